//! The edges of listed words, and the tags of all others.

use super::cases::{Cases, Fit, Written};
use super::symbols::Class;
use crate::segment::trie::Trie;

// An edge's tag is the trie node of its word, or one of these.
/// One symbol that no word covers, with any that are joined to it.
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
    pub cases: Option<&'a Cases>,
    pub codes: &'a [u32],
    pub classes: &'a [Class],
    pub joined: &'a [bool],
    /// The cost of an unknown symbol.
    pub unknown: f64,
}

impl Listed<'_> {
    /// Whether no word may end before the symbol at `position`.
    #[inline(always)]
    pub fn is_joined(&self, position: usize) -> bool {
        self.joined.get(position) == Some(&true)
    }

    /// Adds the symbol before `end` to what is `written`, and tells how that fits the word at `node`.
    #[inline(always)]
    pub fn fit(&self, node: u32, end: usize, written: &mut Written) -> Fit {
        let Some(cases) = self.cases else {
            return Fit::default();
        };
        written.push(self.classes[end - 1]);
        cases.fit(node, *written)
    }

    #[inline(always)]
    pub fn leaving(&self, from: usize, mut edge: impl FnMut(usize, f64, u32)) {
        let mut next = from + 1;
        while self.is_joined(next) {
            next += 1;
        }
        let (mut covered, mut written) = (false, Written::NOTHING);
        self.trie.prefixes(
            self.codes,
            from,
            #[inline(always)]
            |to, node, cost| {
                let cost = cost + self.fit(node, to, &mut written).extra_cost;
                if !self.is_joined(to) {
                    covered |= (to == next) & (cost < f64::INFINITY);
                    edge(to, cost, node);
                }
            },
        );
        if !covered {
            match self.classes.get(from) {
                None => {}
                Some(Class::Space) => edge(next, 0.0, GAP),
                Some(_) => edge(next, self.unknown * (next - from) as f64, UNKNOWN),
            }
        }
    }
}
