//! The edges over a text, which learning and decoding share. Each segmentation is exactly one path.
//!
//! Every short substring is an edge, and so is every one that the trie holds. A longer word has no
//! score of its own, so all such words share a chain of vertices, one inside the word at each position.

use super::text::Text;
use crate::segment::trie::Trie;

/// The vertex between words at a position. The vertex inside a word there comes just before it.
#[inline]
pub(in crate::segment) fn boundary(position: usize) -> usize {
    2 * position
}

#[inline]
pub(in crate::segment) fn position(vertex: usize) -> usize {
    vertex.div_ceil(2)
}

#[inline]
pub(in crate::segment) fn is_boundary(vertex: usize) -> bool {
    vertex.is_multiple_of(2)
}

/// What an edge stands for.
#[derive(Clone, Copy)]
pub(in crate::segment) enum Step<V> {
    /// A whole word, with its value if the trie has a node for it.
    Word(Option<V>),
    /// The start of a long word.
    Open,
    /// One more character of it.
    Continue,
    /// Its last character.
    Close,
}

pub(in crate::segment) struct Lattice<'a, V: Copy + 'static> {
    trie: &'a Trie<V>,
    codes: &'a [u32],
    /// The breaks that have not been passed.
    breaks: &'a [u32],
    /// Substrings up to this length are edges.
    short: usize,
}

impl<'a, V: Copy> Lattice<'a, V> {
    pub fn new(trie: &'a Trie<V>, text: &'a Text, short: usize) -> Self {
        Self {
            trie,
            codes: &text.codes[1..=text.len()],
            breaks: &text.breaks,
            short,
        }
    }

    pub fn last_vertex(&self) -> usize {
        boundary(self.codes.len())
    }

    /// Calls `edge(to, step)` for each edge out of `from`. Vertices must come in ascending order.
    #[inline(always)]
    pub fn leaving(&mut self, from: usize, mut edge: impl FnMut(usize, Step<V>)) {
        let start = position(from);
        if self.breaks.first() == Some(&(start as u32)) {
            self.breaks = &self.breaks[1..];
        }
        let Some(limit) = self.breaks.first().map(|&limit| limit as usize) else {
            return;
        };
        if !is_boundary(from) {
            edge(boundary(start + 1), Step::Close);
            if start + 1 < limit {
                edge(boundary(start + 1) - 1, Step::Continue);
            }
            return;
        }
        let mut reach = start;
        (self.trie).prefixes(&self.codes[..limit], start, |end, _, value| {
            reach = end;
            edge(boundary(end), Step::Word(Some(value)));
        });
        while reach < limit.min(start + self.short) {
            reach += 1;
            edge(boundary(reach), Step::Word(None));
        }
        if reach < limit {
            edge(boundary(reach) - 1, Step::Open);
        }
    }
}
