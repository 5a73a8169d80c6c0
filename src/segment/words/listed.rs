//! The edges of listed words, and the tags of all others.

use super::symbols::Class;
use crate::segment::trie::Trie;

// An edge's tag is the trie node of its word, or one of these.
/// One symbol that no word covers.
pub(super) const UNKNOWN: u32 = u32::MAX;
/// An unlisted word, or the end of one.
pub(super) const OOV: u32 = u32::MAX - 1;
/// Part of an unlisted word that goes on.
pub(super) const INSIDE: u32 = u32::MAX - 2;
/// White space.
pub(super) const GAP: u32 = u32::MAX - 3;

/// Listed words, white space, and an unknown symbol for each symbol that is no word.
#[derive(Clone, Copy)]
pub(super) struct Listed<'a> {
    pub trie: &'a Trie<f64>,
    pub codes: &'a [u32],
    pub classes: &'a [Class],
    /// The cost of an unknown symbol.
    pub unknown: f64,
}

impl Listed<'_> {
    #[inline(always)]
    pub fn leaving(&self, from: usize, mut edge: impl FnMut(usize, f64, u32)) {
        let mut covered = false;
        self.trie.prefixes(self.codes, from, |to, node, cost| {
            covered |= (to == from + 1) & (cost < f64::INFINITY);
            edge(to, cost, node);
        });
        if !covered {
            match self.classes.get(from) {
                None => {}
                Some(Class::Space) => edge(from + 1, 0.0, GAP),
                Some(_) => edge(from + 1, self.unknown, UNKNOWN),
            }
        }
    }
}
