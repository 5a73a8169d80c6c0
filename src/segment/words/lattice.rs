//! A word list's edges over the symbols of a text. Each segmentation is exactly one path.

use super::listed::{Listed, UNKNOWN};
use super::oov_lattice::{CharCost, OovLattice, boundary};
use super::symbols::{Class, Symbols};
use super::{Unlisted, Words};
use crate::solve::dag::viterbi::{self, Best, Edges};

/// Edges whose vertices lie in order along a text.
pub(super) trait Positioned: Edges<Cost = f64, Tag = u32> {
    /// How many symbols precede `vertex`.
    fn position(&self, vertex: usize) -> usize;
}

/// The working space of a [`Lattice`].
#[derive(Default)]
pub(super) struct Tables {
    unknowns: Vec<Best<i32, ()>>,
    char_costs: Vec<CharCost>,
}

/// The lattice of any word list, before bigrams.
pub(super) enum Lattice<'a> {
    Listed(Listed<'a>),
    Covering(Listed<'a>, &'a [Best<i32, ()>]),
    Oov(OovLattice<'a>),
}

impl<'a> Lattice<'a> {
    /// `symbols` holds a stretch of `text` as codes of the model's trie.
    pub fn new(
        model: &'a Words,
        text: &'a str,
        symbols: &'a Symbols,
        tables: &'a mut Tables,
    ) -> Self {
        let Tables {
            unknowns,
            char_costs,
        } = tables;
        let listed = |unknown| Listed {
            trie: &model.trie,
            cases: model.cases.as_ref(),
            codes: &symbols.values,
            classes: &symbols.classes,
            joined: &symbols.joined,
            unknown,
        };
        match model.unlisted {
            Unlisted::Refused => Self::Listed(listed(f64::INFINITY)),
            Unlisted::Costs(unknown, None) => Self::Listed(listed(unknown)),
            Unlisted::Costs(unknown, Some(ref ngram)) => {
                let oov = OovLattice::new(listed(unknown), ngram, text, symbols, char_costs);
                Self::Oov(oov.with_numerals(model.is_english))
            }
            Unlisted::Fewest => {
                viterbi::solve(
                    &mut CountingUnknowns(listed(0.0)),
                    [(0, Best::source(0))],
                    unknowns,
                );
                Self::Covering(listed(0.0), unknowns)
            }
        }
    }

    pub fn classes(&self) -> &'a [Class] {
        match self {
            Self::Listed(listed) | Self::Covering(listed, _) => listed.classes,
            Self::Oov(oov) => oov.listed.classes,
        }
    }

    /// The vertex between words at `position`. Any vertex inside a word there comes just before it.
    #[inline]
    pub fn boundary(&self, position: usize) -> usize {
        match self {
            Self::Oov(_) => boundary(position),
            _ => position,
        }
    }

    #[inline(always)]
    pub fn out_of(&self, from: usize, mut edge: impl FnMut(usize, f64, u32)) {
        match self {
            Self::Listed(listed) => listed.leaving(from, edge),
            // A path has the fewest unknown symbols exactly if each of its edges is tight in their count.
            Self::Covering(listed, unknowns) => listed.leaving(from, |to, cost, tag| {
                if unknowns[from].cost + unknown_symbols(from, to, tag) == unknowns[to].cost {
                    edge(to, cost, tag);
                }
            }),
            Self::Oov(oov) => oov.leaving(from, edge),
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
            Self::Oov(_) => vertex.div_ceil(2),
            _ => vertex,
        }
    }
}

#[inline]
fn unknown_symbols(from: usize, to: usize, tag: u32) -> i32 {
    i32::from(tag == UNKNOWN) * (to - from) as i32
}

/// The same edges, at a cost of one for each unknown symbol.
struct CountingUnknowns<'a>(Listed<'a>);

impl Edges for CountingUnknowns<'_> {
    type Cost = i32;
    type Tag = ();

    fn vertices(&self) -> usize {
        self.0.codes.len() + 1
    }

    #[inline]
    fn leaving(&mut self, from: usize, mut edge: impl FnMut(usize, i32, ())) {
        self.0.leaving(from, |to, cost, tag| {
            if cost < f64::INFINITY {
                edge(to, unknown_symbols(from, to, tag), ());
            }
        });
    }
}
