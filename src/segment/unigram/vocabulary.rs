//! A model's pieces by id, and the way from ids back to text.

use std::sync::OnceLock;

use super::SPACE_MARK;
use super::pipeline::{Prepared, Step};
use crate::{Error, Result};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Normal,
    UserDefined,
    Unknown,
    Control,
    /// Has an id and decodes, but the search never chooses it.
    Unused,
    Byte(u8),
}

impl Kind {
    /// The kind of a piece spelled like `<0x0A>`.
    pub fn byte(text: &str) -> Option<Self> {
        let digits = text.strip_prefix("<0x")?.strip_suffix('>')?;
        let byte = u8::from_str_radix(digits, 16).ok()?;
        (digits == format!("{byte:02X}")).then_some(Self::Byte(byte))
    }
}

pub(super) struct Piece {
    pub text: String,
    pub score: f32,
    pub kind: Kind,
}

impl Piece {
    /// SentencePiece ignores the stored score of a user-defined piece and favours the longest.
    pub fn new(text: String, score: f32, kind: Kind) -> Self {
        let score = match kind {
            Kind::UserDefined => (0.1 * (text.len() as f64 - 1.0)) as f32,
            _ => score,
        };
        Self { text, score, kind }
    }
}

/// Which spaces decoding drops, because normalisation added them or would remove them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Trim {
    Nothing,
    FirstSpace,
    LeadingSpaces,
}

pub(in crate::segment) struct Vocabulary {
    pub(super) pieces: Vec<Piece>,
    pub(super) unknown: Option<u32>,
    /// The id of each byte, under byte fallback.
    pub(super) bytes: Option<Box<[u32; 256]>>,
    /// Pieces spell a space as [`SPACE_MARK`].
    pub(super) marked: bool,
    pub(super) trim: Trim,
    /// What the unknown piece decodes to.
    pub(super) unknown_surface: String,
    /// Rewrites decoded text.
    pub(super) denormalizer: Option<Step>,
    /// The ids in order of their pieces, sorted on first use.
    by_text: OnceLock<Vec<u32>>,
}

impl Vocabulary {
    pub(super) fn new(
        pieces: Vec<Piece>,
        unknown: Option<u32>,
        byte_fallback: bool,
    ) -> Result<Self> {
        let bytes = byte_fallback.then(|| byte_ids(&pieces)).transpose()?;
        let unknown_surface = " ⁇ ".to_owned();
        Ok(Self {
            pieces,
            unknown,
            bytes,
            marked: true,
            trim: Trim::Nothing,
            unknown_surface,
            denormalizer: None,
            by_text: OnceLock::new(),
        })
    }

    pub fn len(&self) -> usize {
        self.pieces.len()
    }

    pub fn piece(&self, id: u32) -> &str {
        &self.pieces[id as usize].text
    }

    /// Of equal pieces the last counts, as it does in the search.
    pub fn id(&self, piece: &str) -> Option<u32> {
        let ids = self.by_text.get_or_init(|| {
            let mut ids: Vec<u32> = (0..self.len() as u32).collect();
            ids.sort_by_key(|&id| self.piece(id));
            ids
        });
        let end = ids.partition_point(|&id| self.piece(id) <= piece);
        ids[..end]
            .last()
            .copied()
            .filter(|&id| self.piece(id) == piece)
    }

    /// With `keeps_special`, control pieces and the unknown one are spelled out.
    pub fn decode(&self, ids: &[u32], keeps_special: bool) -> Result<String> {
        let (mut text, mut bytes) = (String::new(), Vec::new());
        let mut trim = self.trim;
        for &id in ids {
            let no_such = || {
                Error::invalid(format!(
                    "the model has no id {id}: its ids end at {}",
                    self.len() - 1
                ))
            };
            let piece = self.pieces.get(id as usize).ok_or_else(no_such)?;
            if let Kind::Byte(byte) = piece.kind {
                bytes.push(byte);
                continue;
            }
            append_bytes(&mut text, &mut bytes);
            match piece.kind {
                Kind::Control | Kind::Unknown if keeps_special => text.push_str(&piece.text),
                Kind::Control => {}
                Kind::Unknown => text.push_str(&self.unknown_surface),
                _ => {
                    let trims = trim != Trim::Nothing && text.is_empty();
                    let rest = piece
                        .text
                        .strip_prefix(SPACE_MARK)
                        .filter(|_| trims)
                        .unwrap_or(&piece.text);
                    text.extend(rest.chars().map(|c| if c == SPACE_MARK { ' ' } else { c }));
                    if trim == Trim::FirstSpace {
                        trim = Trim::Nothing;
                    }
                }
            }
        }
        append_bytes(&mut text, &mut bytes);
        let Some(step) = &self.denormalizer else {
            return Ok(text);
        };
        let mut rewritten = Prepared::default();
        rewritten.run(std::slice::from_ref(step), &text)?;
        Ok(rewritten.text().to_owned())
    }
}

fn byte_ids(pieces: &[Piece]) -> Result<Box<[u32; 256]>> {
    let mut ids = Box::new([u32::MAX; 256]);
    for (id, piece) in (0..).zip(pieces) {
        if let Kind::Byte(byte) = piece.kind {
            ids[usize::from(byte)] = id;
        }
    }
    match ids.iter().position(|&id| id == u32::MAX) {
        Some(byte) => Err(Error::invalid(format!(
            "the model has byte fallback but no piece <0x{byte:02X}>"
        ))),
        None => Ok(ids),
    }
}

/// Moves `bytes` to the end of `text`, with U+FFFD for each one that is not UTF-8.
fn append_bytes(text: &mut String, bytes: &mut Vec<u8>) {
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(|_| char::REPLACEMENT_CHARACTER));
    }
    bytes.clear();
}
