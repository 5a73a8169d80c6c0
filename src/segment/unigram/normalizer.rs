//! SentencePiece's normaliser: the character map and the rules for spaces, in one pass.

use std::ops::Range;

use base64::prelude::{BASE64_STANDARD, Engine};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::SPACE_MARK;
use super::charsmap::Charsmap;
use super::literals::Literals;
use super::rewrite::Rewriter;

/// What a model does with spaces. The default is nothing.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub(super) struct Spacing {
    /// Trim spaces and collapse their runs.
    pub collapse: bool,
    pub prefix: bool,
    pub suffix: bool,
    /// Pieces spell a space as [`SPACE_MARK`]. The output has a plain space for both.
    pub marked: bool,
}

pub(super) struct Normalizer {
    charsmap: Charsmap,
    /// User-defined pieces, which bypass the map.
    protected: Option<Literals>,
    protected_pieces: Vec<String>,
    spacing: Spacing,
    /// The ASCII bytes at which no rule starts, unless something other than ASCII follows.
    inert: [bool; 256],
    /// Whether all printable ASCII is inert.
    is_mild: bool,
}

/// The map is in base 64, as in a `tokenizer.json`.
impl Serialize for Normalizer {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        let map = BASE64_STANDARD.encode(self.charsmap.to_bytes());
        (map, &self.protected_pieces, self.spacing).serialize(to)
    }
}

impl<'de> Deserialize<'de> for Normalizer {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        let (map, protected, spacing) = <(&str, Vec<String>, _)>::deserialize(from)?;
        let map = BASE64_STANDARD.decode(map).map_err(de::Error::custom)?;
        let charsmap = Charsmap::parse(&map).map_err(de::Error::custom)?;
        let protected = Vec::from_iter(protected.iter().map(String::as_str));
        Ok(Self::new(charsmap, &protected, spacing))
    }
}

impl Normalizer {
    pub fn new(charsmap: Charsmap, protected: &[&str], spacing: Spacing) -> Self {
        let protected_pieces = protected.iter().map(|&piece| piece.into()).collect();
        let protected = (!protected.is_empty()).then(|| Literals::new(protected.iter().copied()));
        let inert: [bool; 256] = std::array::from_fn(|byte| {
            let byte = byte as u8;
            byte.is_ascii()
                && !charsmap.touches_ascii(byte)
                && !protected.as_ref().is_some_and(|set| set.may_start(byte))
        });
        Self {
            charsmap,
            protected,
            protected_pieces,
            spacing,
            is_mild: inert[0x20..0x7f].iter().all(|&is_inert| is_inert),
            inert,
        }
    }

    /// Rewrites `range`, which is the whole source where spacing does anything.
    pub fn apply(&self, range: Range<usize>, output: &mut Rewriter) {
        let Spacing {
            collapse,
            prefix,
            suffix,
            marked,
        } = self.spacing;
        let text = &output.source[..range.end];
        let mut at = range.start;
        while collapse && let Some((length, " ")) = self.next(&text[at..]) {
            at += length;
        }
        if at > range.start {
            output.replace(range.start..at, "");
        }
        if at == text.len() {
            return;
        }
        if prefix {
            output.replace(at..at, " ");
        }
        let mut after_space = true;
        loop {
            at += self.unchanged(&text.as_bytes()[at..], &mut after_space);
            let start = at;
            while let Some(length) = self.untouched(&text[at..]) {
                at += length;
            }
            if at > start {
                after_space = false;
                continue;
            }
            let Some((length, mut new)) = self.next(&text[at..]) else {
                break;
            };
            if collapse && after_space {
                new = new.trim_start_matches(' ');
            }
            if !new.is_empty() {
                after_space = new.ends_with(' ');
            }
            if marked && new.chars().any(|c| c == SPACE_MARK) {
                output.replace(at..at + length, &new.replace(SPACE_MARK, " "));
            } else if !std::ptr::eq(new, &text[at..at + length]) {
                output.replace(at..at + length, new);
            }
            at += length;
        }
        if collapse {
            output.trim_output();
        }
        if suffix {
            output.replace(at..at, " ");
        }
    }

    /// How many bytes at the start of `bytes` certainly stay as they are.
    #[inline]
    fn unchanged(&self, bytes: &[u8], after_space: &mut bool) -> usize {
        let skipped = self.printable(bytes, *after_space);
        let mut spaced = bytes[..skipped]
            .last()
            .map_or(*after_space, |&last| last == b' ');
        let stop = bytes[skipped..].iter().position(|&byte| {
            let doubled = self.spacing.collapse & spaced & (byte == b' ');
            spaced = byte == b' ';
            doubled | !self.inert[usize::from(byte)]
        });
        // A letter may combine with an accent that follows it.
        let length = stop.map(|stop| skipped + stop).map_or(bytes.len(), |stop| {
            stop.saturating_sub(usize::from(!bytes[stop].is_ascii()))
        });
        if let Some(&last) = bytes[..length].last() {
            *after_space = last == b' ';
        }
        length
    }

    /// How many bytes at the start are printable ASCII with no two spaces in a row, by whole blocks.
    /// A block is tested with no branch, which lets the compiler take it at once.
    #[inline]
    fn printable(&self, bytes: &[u8], after_space: bool) -> usize {
        const BLOCK: usize = 16;
        let is_printable = |byte: u8| byte.wrapping_sub(b' ') < 0x5f;
        match bytes.first() {
            Some(&first)
                if self.is_mild && is_printable(first) && !(after_space && first == b' ') => {}
            _ => return 0,
        }
        let mut last = 0;
        while let Some(block) = bytes[last..].first_chunk::<{ BLOCK + 1 }>() {
            let is_odd = |at: usize| {
                !is_printable(block[at + 1]) | (block[at] == b' ') & (block[at + 1] == b' ')
            };
            if (0..BLOCK).fold(false, |any, at| any | is_odd(at)) {
                break;
            }
            last += BLOCK;
        }
        last + 1
    }

    /// The length of the character that begins `text`, if it is no space and no rule applies there.
    /// ASCII counts only before another character that is not, since `unchanged` is quicker.
    #[inline(always)]
    fn untouched(&self, text: &str) -> Option<usize> {
        let bytes = text.as_bytes();
        let length = match *bytes {
            _ if text.starts_with(' ') || text.starts_with(SPACE_MARK) => return None,
            [first @ 0x80..=0xff, ..] => first.leading_ones() as usize,
            [_, 0x80..=0xff, ..] => 1,
            _ => return None,
        };
        let is_protected = self
            .protected
            .as_ref()
            .is_some_and(|set| set.may_start(bytes[0]));
        (!is_protected && !self.charsmap.applies(bytes)).then_some(length)
    }

    /// The length of the unit that begins `text`, and what it becomes.
    #[inline]
    fn next<'a>(&'a self, text: &'a str) -> Option<(usize, &'a str)> {
        let kept = |length: usize| (length, &text[..length]);
        let protected = self
            .protected
            .as_ref()
            .and_then(|set| set.longest(text.as_bytes()));
        let unit = protected
            .map(|(length, _)| kept(length))
            .or_else(|| self.charsmap.longest(text));
        unit.or_else(|| text.chars().next().map(|first| kept(first.len_utf8())))
    }
}
