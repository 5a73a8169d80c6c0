//! Strings that are taken as they stand: user-defined pieces and added tokens.

use std::ops::Range;

use serde::{Deserialize, Serialize, Serializer};
use unicode_segmentation::UnicodeSegmentation;

use super::rewrite::Rewriter;
use crate::segment::trie::{Keys, ROOT, Trie};

/// Finds the longest of a set of strings at a given place.
pub(super) struct Literals(Trie<Option<u32>>);

impl Literals {
    pub fn new<'a>(strings: impl IntoIterator<Item = &'a str>) -> Self {
        let mut keys = Keys::default();
        strings
            .into_iter()
            .for_each(|string| keys.push(string.bytes().map(u32::from)));
        let (mut trie, nodes) = Trie::new(&keys, None);
        (0..)
            .zip(nodes)
            .for_each(|(index, node)| trie.set(node, Some(index)));
        Self(trie)
    }

    pub fn may_start(&self, byte: u8) -> bool {
        self.0.child(ROOT, self.0.code(byte.into())).is_some()
    }

    /// The length and index of the longest string that begins `text`.
    pub fn longest(&self, text: &[u8]) -> Option<(usize, usize)> {
        let nodes = text.iter().scan(ROOT, |node, &byte| {
            *node = self.0.child(*node, self.0.code(byte.into()))?;
            Some(*node)
        });
        (1..)
            .zip(nodes)
            .filter_map(|(length, node)| Some((length, self.0.value(node)? as usize)))
            .last()
    }
}

/// A token of a `tokenizer.json` that is cut out of the text before the search.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct AddedToken {
    pub id: u32,
    pub content: String,
    pub special: bool,

    /// It is looked for after normalisation, not before.
    pub normalized: bool,
    single_word: bool,
    lstrip: bool,
    rstrip: bool,
}

#[derive(Deserialize)]
#[serde(from = "Vec<AddedToken>")]
pub(super) struct AddedTokens {
    tokens: Vec<AddedToken>,
    contents: Literals,
    first_bytes: [bool; 256],
    /// Set if all tokens begin alike, as they usually do.
    only_first_byte: Option<u8>,
}

impl Serialize for AddedTokens {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        self.tokens.serialize(to)
    }
}

impl From<Vec<AddedToken>> for AddedTokens {
    fn from(tokens: Vec<AddedToken>) -> Self {
        let contents = Literals::new(tokens.iter().map(|token| token.content.as_str()));
        let first_bytes = std::array::from_fn(|byte| contents.may_start(byte as u8));
        let mut starts = (0..=u8::MAX).filter(|&byte| contents.may_start(byte));
        Self {
            only_first_byte: starts.next().filter(|_| starts.next().is_none()),
            tokens,
            contents,
            first_bytes,
        }
    }
}

impl AddedTokens {
    pub fn tokens(&self) -> &[AddedToken] {
        &self.tokens
    }

    #[inline]
    fn next_start(&self, bytes: &[u8]) -> Option<usize> {
        match self.only_first_byte {
            Some(byte) => memchr::memchr(byte, bytes),
            None => (bytes.iter()).position(|&byte| self.first_bytes[usize::from(byte)]),
        }
    }

    /// Claims the leftmost longest tokens in `range`, with the white space that each takes along.
    pub fn claim(&self, range: Range<usize>, output: &mut Rewriter) {
        let text = &output.source[..range.end];
        let bytes = text.as_bytes();
        let (mut at, mut free) = (range.start, range.start);
        while let Some(skipped) = self.next_start(&bytes[at..]) {
            let start = at + skipped;
            let Some((length, index)) = self.contents.longest(&bytes[start..]) else {
                at = start + 1;
                continue;
            };
            at = start + length;
            let token = &self.tokens[index];
            let (before, after) = (&text[range.start..start], &text[at..]);
            if token.single_word && (before.ends_with(in_word) || after.starts_with(in_word)) {
                continue;
            }
            let start = if token.lstrip {
                free + text[free..start].trim_end().len()
            } else {
                start
            };
            if token.rstrip {
                at = text.len() - after.trim_start().len();
            }
            output.claim(start..at, token.id);
            free = at;
        }
    }
}

/// A letter, or what Unicode lets a word go on with after a digit: a digit, a mark or a connector.
fn in_word(c: char) -> bool {
    c.is_alphabetic() || format!("1{c}").split_word_bounds().count() == 1
}
