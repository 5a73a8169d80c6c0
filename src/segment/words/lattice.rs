//! A word list's edges over the symbols of a text. Each segmentation is exactly one path.

use super::spelled::{Spelled, Spot, boundary};
use super::symbols::{Class, Symbols};
use super::{Unlisted, Words};
use crate::segment::trie::Trie;
use crate::solve::forward::{self, Best, Edges};

// An edge's tag is the trie node of its word, or one of these.
/// One symbol that no word covers.
pub(super) const STRAY: u32 = u32::MAX;
/// An unlisted word, or the end of one.
pub(super) const SPELLED: u32 = u32::MAX - 1;
/// Part of an unlisted word that goes on.
pub(super) const INSIDE: u32 = u32::MAX - 2;
/// White space.
pub(super) const GAP: u32 = u32::MAX - 3;

/// Edges whose vertices lie in order along a text.
pub(super) trait Positioned: Edges<Cost = f64, Tag = u32> {
    /// How many symbols precede `vertex`.
    fn position(&self, vertex: usize) -> usize;
}

/// The working space of a [`Lattice`].
#[derive(Default)]
pub(super) struct Tables {
    strays: Vec<Best<i32, ()>>,
    spots: Vec<Spot>,
}

/// The lattice of any word list, before bigrams.
pub(super) enum Lattice<'a> {
    Listed(Listed<'a>),
    Covering(Listed<'a>, &'a [Best<i32, ()>]),
    Spelled(Spelled<'a>),
}

impl<'a> Lattice<'a> {
    /// `symbols` holds codes of the model's trie.
    pub fn new(model: &'a Words, symbols: &'a Symbols, tables: &'a mut Tables) -> Self {
        let Tables { strays, spots } = tables;
        let listed = |stray| Listed {
            trie: &model.trie,
            codes: &symbols.values,
            classes: &symbols.classes,
            stray,
        };
        match model.unlisted {
            Unlisted::Refused => Self::Listed(listed(f64::INFINITY)),
            Unlisted::Costs(stray, None) => Self::Listed(listed(stray)),
            Unlisted::Costs(stray, Some(ref spelling)) => {
                Self::Spelled(Spelled::new(listed(stray), spelling, spots))
            }
            Unlisted::Fewest => {
                forward::solve(
                    &mut CountingStrays(listed(0.0)),
                    [(0, Best::source(0))],
                    strays,
                );
                Self::Covering(listed(0.0), strays)
            }
        }
    }

    pub fn classes(&self) -> &'a [Class] {
        match self {
            Self::Listed(listed) | Self::Covering(listed, _) => listed.classes,
            Self::Spelled(spelled) => spelled.listed.classes,
        }
    }

    /// The vertex between words at `position`. Any vertex inside a word there comes just before it.
    #[inline]
    pub fn boundary(&self, position: usize) -> usize {
        match self {
            Self::Spelled(_) => boundary(position),
            _ => position,
        }
    }

    #[inline(always)]
    pub fn out_of(&self, from: usize, mut edge: impl FnMut(usize, f64, u32)) {
        match self {
            Self::Listed(listed) => listed.leaving(from, edge),
            // A path has the fewest strays exactly if each of its edges is tight in their count.
            Self::Covering(listed, strays) => listed.leaving(from, |to, cost, tag| {
                if strays[from].cost + i32::from(tag == STRAY) == strays[to].cost {
                    edge(to, cost, tag);
                }
            }),
            Self::Spelled(spelled) => spelled.leaving(from, edge),
        }
    }
}

impl Edges for Lattice<'_> {
    type Cost = f64;
    type Tag = u32;

    fn vertices(&self) -> usize {
        self.boundary(self.classes().len()) + 1
    }

    #[inline(always)]
    fn leaving(&mut self, from: usize, edge: impl FnMut(usize, f64, u32)) {
        self.out_of(from, edge);
    }
}

impl Positioned for Lattice<'_> {
    #[inline]
    fn position(&self, vertex: usize) -> usize {
        match self {
            Self::Spelled(_) => vertex.div_ceil(2),
            _ => vertex,
        }
    }
}

/// Listed words, white space, and a stray for each symbol that is no word.
#[derive(Clone, Copy)]
pub(super) struct Listed<'a> {
    pub trie: &'a Trie<f64>,
    pub codes: &'a [u32],
    pub classes: &'a [Class],
    /// The cost of a stray.
    pub stray: f64,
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
                Some(_) => edge(from + 1, self.stray, STRAY),
            }
        }
    }
}

/// The same edges, at a cost of one for each stray.
struct CountingStrays<'a>(Listed<'a>);

impl Edges for CountingStrays<'_> {
    type Cost = i32;
    type Tag = ();

    fn vertices(&self) -> usize {
        self.0.codes.len() + 1
    }

    #[inline]
    fn leaving(&mut self, from: usize, mut edge: impl FnMut(usize, i32, ())) {
        self.0.leaving(from, |to, cost, tag| {
            if cost < f64::INFINITY {
                edge(to, i32::from(tag == STRAY), ());
            }
        });
    }
}
