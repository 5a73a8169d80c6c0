//! A model's own character map: rewriting rules in a darts-clone double array.

use std::collections::BTreeMap;

use foldhash::HashMap;
use yada::builder::DoubleArrayBuilder;

use crate::{Error, Result};

#[derive(Default)]
pub(super) struct Charsmap {
    units: Vec<u32>,
    /// The replacements, each ended by a NUL.
    replacements: String,
}

impl Charsmap {
    /// Reads the array's size in bytes, the array, and the replacements. No bytes are no rules.
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        if bytes.is_empty() {
            return Ok(Self::default());
        }
        let parts = bytes.split_first_chunk().and_then(|(size, rest)| {
            let (array, replacements) = rest.split_at_checked(u32::from_le_bytes(*size) as usize)?;
            let units = array
                .as_chunks()
                .0
                .iter()
                .map(|unit| u32::from_le_bytes(*unit))
                .collect();
            Some(Self {
                units,
                replacements: str::from_utf8(replacements).ok()?.to_owned(),
            })
        });
        parts.ok_or_else(|| Error::invalid("the model's character map is damaged"))
    }

    /// The bytes that [`parse`](Self::parse) reads, for rules with no NUL.
    pub fn compile(rules: &BTreeMap<String, String>) -> Vec<u8> {
        let (mut replacements, mut places) = (String::new(), HashMap::default());
        let mut keys = Vec::new();
        for (text, replacement) in rules {
            let place = places.entry(replacement).or_insert_with(|| {
                let place = replacements.len() as u32;
                replacements.extend([replacement, "\0"]);
                place
            });
            keys.push((format!("{}{text}", char::from(STEM)), *place));
        }
        let array = DoubleArrayBuilder::build(&keys).expect("the rules are sorted and distinct");
        let units = array.as_chunks().0.iter();
        let mut units: Vec<u32> = units.map(|&unit| u32::from_le_bytes(unit)).collect();
        let stem = offset(units[0]) ^ usize::from(STEM);
        units[0] = ((stem ^ offset(units[stem])) as u32) << 10;
        units[stem] = 0;
        // A vacant unit of zero would match a NUL in the text.
        let units = units
            .iter()
            .map(|&unit| if unit == 0 { LEAF } else { unit });
        let units = units.collect();
        Self {
            units,
            replacements,
        }
        .to_bytes()
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let words = [4 * self.units.len() as u32]
            .into_iter()
            .chain(self.units.iter().copied());
        (words
            .flat_map(u32::to_le_bytes)
            .chain(self.replacements.bytes()))
        .collect()
    }

    /// The length of the longest rule that begins `text`, and its replacement.
    #[inline]
    pub fn longest(&self, text: &str) -> Option<(usize, &str)> {
        let mut node = self.root()?;
        let mut found = None;
        for (length, &byte) in (1..).zip(text.as_bytes()) {
            let Some((next, ends_rule)) = self.step(node, byte) else {
                break;
            };
            node = next;
            if ends_rule {
                found = Some((length, node));
            }
        }
        let (length, node) = found.filter(|&(length, _)| text.is_char_boundary(length))?;
        let replacement = self
            .replacements
            .get((self.units.get(node)? & !LEAF) as usize..)?;
        Some((
            length,
            &replacement[..replacement.bytes().position(|byte| byte == 0)?],
        ))
    }

    /// Whether any rule begins `text`.
    #[inline(always)]
    pub fn applies(&self, text: &[u8]) -> bool {
        let Some(mut node) = self.root() else {
            return false;
        };
        for &byte in text {
            match self.step(node, byte) {
                Some((next, false)) => node = next,
                other => return other.is_some(),
            }
        }
        false
    }

    /// Whether some rule could apply at `byte` when ASCII or nothing follows it.
    pub fn touches_ascii(&self, byte: u8) -> bool {
        let first = self.root().and_then(|root| self.step(root, byte));
        first.is_some_and(|(node, ends_rule)| {
            ends_rule || (0..128).any(|next| self.step(node, next).is_some())
        })
    }

    fn root(&self) -> Option<usize> {
        self.units.first().map(|&unit| offset(unit))
    }

    /// The node after `byte`, and whether a rule ends there.
    #[inline]
    fn step(&self, node: usize, byte: u8) -> Option<(usize, bool)> {
        let at = node ^ usize::from(byte);
        let unit = *self.units.get(at)?;
        (byte != 0 && unit & (LEAF | 0xff) == u32::from(byte))
            .then(|| (at ^ offset(unit), unit & HAS_LEAF != 0))
    }
}

/// SentencePiece refuses a root whose offset is 0, as the builder makes it. So all keys are built
/// under this byte, and its node becomes the root.
const STEM: u8 = 1;

const LEAF: u32 = 1 << 31;
const HAS_LEAF: u32 = 1 << 8;
const WIDE_OFFSET: u32 = 1 << 9;

fn offset(unit: u32) -> usize {
    let shift = if unit & WIDE_OFFSET == 0 { 0 } else { 8 };
    ((unit >> 10) as usize) << shift
}
