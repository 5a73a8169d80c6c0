//! A model's pieces by id, and the way from ids back to text.

use std::sync::OnceLock;

use super::SPACE_MARK;
use super::pipeline::{Prepared, Step};
use crate::segment::array::Array;
use crate::segment::sections::{Reader, Writer, every};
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
    /// In a compiled lexicon, the others are numbered after the bytes, in this order.
    const NOT_BYTES: [Self; 5] = [
        Self::Normal,
        Self::UserDefined,
        Self::Unknown,
        Self::Control,
        Self::Unused,
    ];

    fn number(self) -> u16 {
        let place = Self::NOT_BYTES.iter().take_while(|&&kind| kind != self);
        match self {
            Self::Byte(byte) => byte.into(),
            _ => 256 + place.count() as u16,
        }
    }

    fn of_number(number: u16) -> Self {
        u8::try_from(number).map_or_else(|_| Self::NOT_BYTES[usize::from(number - 256)], Self::Byte)
    }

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
#[derive(Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub(super) enum Trim {
    Nothing,
    FirstSpace,
    LeadingSpaces,
}

pub(in crate::segment) struct Vocabulary {
    /// The pieces end to end, where each starts and the last ends, and the number of each one's kind.
    text: String,
    starts: Array<u32>,
    kinds: Array<u16>,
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
    pub(super) fn new(pieces: &[Piece], unknown: Option<u32>, byte_fallback: bool) -> Result<Self> {
        let bytes = byte_fallback.then(|| byte_ids(pieces)).transpose()?;
        let unknown_surface = " ⁇ ".to_owned();
        let (mut text, mut starts) = (String::new(), vec![0]);
        for piece in pieces {
            text.push_str(&piece.text);
            starts.push(text.len() as u32);
        }
        Ok(Self {
            text,
            starts: starts.into(),
            kinds: Vec::from_iter(pieces.iter().map(|piece| piece.kind.number())).into(),
            unknown,
            bytes,
            marked: true,
            trim: Trim::Nothing,
            unknown_surface,
            denormalizer: None,
            by_text: OnceLock::new(),
        })
    }

    pub(super) fn store(&self, out: &mut Writer) {
        let Self {
            unknown,
            marked,
            trim,
            unknown_surface,
            denormalizer,
            ..
        } = self;
        out.settings(&(unknown, marked, trim, unknown_surface, denormalizer));
        out.array(self.bytes.as_ref().map_or(&[][..], |ids| &ids[..]));
        out.array(self.text.as_bytes());
        out.array(&self.starts);
        out.array(&self.kinds);
    }

    pub(super) fn load(input: &mut Reader) -> Result<Self> {
        let (unknown, marked, trim, unknown_surface, denormalizer) = input.settings()?;
        let (bytes, text) = (input.array::<u32>()?, input.array::<u8>()?);
        // A copy, since a string must stay valid whatever becomes of the file.
        let text = simdutf8::basic::from_utf8(&text)
            .unwrap_or_default()
            .to_owned();
        let vocabulary = Self {
            bytes: bytes.to_vec().try_into().ok(),
            starts: input.array()?,
            kinds: input.array()?,
            by_text: OnceLock::new(),
            text,
            unknown,
            marked,
            trim,
            unknown_surface,
            denormalizer,
        };
        let Self {
            text,
            starts,
            kinds,
            ..
        } = &vocabulary;
        input.require("pieces", || {
            !kinds.is_empty()
                && starts.len() == kinds.len() + 1
                && starts.is_sorted()
                && every(&**starts, |&start| text.is_char_boundary(start as usize))
                && every(&**kinds, |&kind| {
                    usize::from(kind) < 256 + Kind::NOT_BYTES.len()
                })
                && every(bytes.iter().chain(&unknown), |&id| vocabulary.has(id))
        })?;
        Ok(vocabulary)
    }

    pub fn len(&self) -> usize {
        self.kinds.len()
    }

    pub fn has(&self, id: u32) -> bool {
        (id as usize) < self.len()
    }

    #[inline]
    pub fn piece(&self, id: u32) -> &str {
        &self.text[self.starts[id as usize] as usize..self.starts[id as usize + 1] as usize]
    }

    pub(super) fn kind(&self, id: u32) -> Kind {
        Kind::of_number(self.kinds[id as usize])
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
            if !self.has(id) {
                return Err(Error::invalid(format!(
                    "the model has no id {id}: its ids end at {}",
                    self.len() - 1
                )));
            }
            let (piece, kind) = (self.piece(id), self.kind(id));
            if let Kind::Byte(byte) = kind {
                bytes.push(byte);
                continue;
            }
            append_bytes(&mut text, &mut bytes);
            match kind {
                Kind::Control | Kind::Unknown if keeps_special => text.push_str(piece),
                Kind::Control => {}
                Kind::Unknown => text.push_str(&self.unknown_surface),
                _ => {
                    let trims = trim != Trim::Nothing && text.is_empty();
                    let rest = piece
                        .strip_prefix(SPACE_MARK)
                        .filter(|_| trims)
                        .unwrap_or(piece);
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
