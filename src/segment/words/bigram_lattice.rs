//! A lattice whose vertices also remember the last word, so that the search with bigrams stays exact.
//!
//! Each position has a fixed number of vertices. The first lies inside an unlisted word, and the
//! last is free of context. Each of those between is for a word that ends there and is first in
//! some bigram (a leading word). At the start of the text, the first vertex stands for the word
//! before it.
//!
//! A listed word's tag is its [`Member`] here, not its trie node.

use std::cell::Cell;
use std::hint::select_unpredictable;

use super::bigrams::{Bigrams, Member, Side};
use super::lattice::{Lattice, Positioned};
use super::listed::{GAP, INSIDE};
use super::symbols::Class;
use crate::solve::dag::viterbi::{Best, Edges};

#[derive(Clone, Copy)]
struct Edge {
    cost: f64,
    to: u32,
    tag: u32,
}

/// The working space of a [`BigramLattice`] lattice.
#[derive(Default)]
pub(super) struct States {
    /// The edges from one position, without context.
    edges: Vec<Edge>,
    /// By position, how many leading words have arrived.
    arrived: Vec<u32>,
    /// By vertex, the tag of the edge that leads there.
    words: Vec<Member>,
}

/// Which paths a [`BigramLattice`] lattice must have.
#[derive(Clone, Copy)]
pub(super) enum Paths<'a> {
    /// Exactly one for each segmentation.
    All,
    /// The best. A vertex with context then has one back-off edge to the context-free vertex, and
    /// edges only for the bigrams that gain at least the [`ContextCost`].
    Best(&'a ContextCost),
}

/// cost(v) - cost(u), where v is the vertex being left and u the context-free vertex at its
/// position. A bigram from v can beat the same word from u only if it gains at least this.
pub(super) struct ContextCost {
    cost: Cell<f64>,
    /// The vertices to a position, less one.
    mask: usize,
}

impl ContextCost {
    pub fn new(bigrams: &Bigrams) -> Self {
        Self {
            cost: Cell::new(0.0),
            mask: (1 << shift(bigrams)) - 1,
        }
    }

    /// To be called with the labels from that vertex on. The free one can only get cheaper later.
    #[inline]
    pub fn measure(&self, pending: &[Best<f64, u32>]) {
        self.cost
            .set(pending[0].cost - pending[(pending.len() - 1) & self.mask].cost);
    }
}

/// The logarithm of the vertices to a position.
fn shift(bigrams: &Bigrams) -> u32 {
    (bigrams.most_leaders + 2).next_power_of_two().ilog2()
}

pub(super) struct BigramLattice<'a> {
    bigrams: &'a Bigrams,
    lattice: Lattice<'a>,
    classes: &'a [Class],
    paths: Paths<'a>,
    space: &'a mut States,
    /// The position whose edges are in `space`.
    gathered: usize,
    shift: u32,
}

impl<'a> BigramLattice<'a> {
    /// `before` is the tag of the edge before the text, which must not begin with white space then.
    pub fn new(
        bigrams: &'a Bigrams,
        lattice: Lattice<'a>,
        before: u32,
        paths: Paths<'a>,
        space: &'a mut States,
    ) -> Self {
        let (classes, shift) = (lattice.classes(), shift(bigrams));
        space.arrived.clear();
        space.arrived.resize(classes.len() + 1, 0);
        space.words.resize((classes.len() + 1) << shift, 0);
        space.words[0] = before;
        Self {
            bigrams,
            lattice,
            classes,
            paths,
            space,
            gathered: usize::MAX,
            shift,
        }
    }

    /// The position that a plain edge leads to, and its vertex there if it leaves no context.
    ///
    /// Context carries over white space, so a word takes that along.
    #[inline]
    fn landing(classes: &[Class], end: usize, tag: u32, shift: u32) -> (usize, usize) {
        let is_inside = tag == INSIDE;
        let is_spaced = !is_inside & (classes.get(end) == Some(&Class::Space));
        (
            end + usize::from(is_spaced),
            select_unpredictable(is_inside, 0, (1 << shift) - 1),
        )
    }

    /// Finds the edges from `position`, and gives each leading word a vertex.
    #[inline(never)]
    fn gather(&mut self, position: usize) {
        let Self {
            bigrams,
            classes,
            shift,
            ref lattice,
            ..
        } = *self;
        let States {
            edges,
            arrived,
            words,
        } = self.space;
        edges.clear();
        lattice.out_of(lattice.boundary(position), |to, cost, tag| {
            edges.push(Edge {
                cost,
                to: lattice.position(to) as u32,
                tag,
            });
        });
        let (arrived, words) = (arrived.as_mut_slice(), words.as_mut_slice());
        for Edge { to, tag, .. } in edges {
            let (end, plain) = Self::landing(classes, *to as usize, *tag, shift);
            let (member, leads) = bigrams.member(*tag);
            // Only a damaged lexicon has more leading words than room.
            let leads = leads & ((arrived[end] as usize) + 2 < 1 << shift);
            arrived[end] += u32::from(leads);
            let vertex = (end << shift) + select_unpredictable(leads, arrived[end] as usize, plain);
            words[vertex] = member;
            (*to, *tag) = (
                vertex as u32,
                select_unpredictable(*tag < GAP, member, *tag),
            );
        }
        self.gathered = position;
    }

    #[inline]
    fn edges(&mut self, position: usize) -> &[Edge] {
        if self.gathered != position {
            self.gather(position);
        }
        &self.space.edges
    }

    #[inline]
    fn leaving_word(&mut self, from: usize, free: usize, mut edge: impl FnMut(usize, f64, u32)) {
        let (bigrams, position) = (self.bigrams, self.position(from));
        let (_, word) = bigrams.ends(self.space.words[from]);
        let first = bigrams.as_first(word).copied().unwrap_or_default();
        let Paths::Best(context_cost) = self.paths else {
            for plain in self.edges(position) {
                let (second, _) = bigrams.ends(plain.tag);
                let gain = bigrams.gain(word, second).unwrap_or(-first.backoff);
                edge(plain.to as usize, plain.cost - f64::from(gain), plain.tag);
            }
            return;
        };
        let context_cost = context_cost.cost.get();
        edge(free, first.backoff.into(), GAP);
        if f64::from(first.most_gain) < context_cost {
            return;
        }
        let may_win = |second: &Side| {
            second.may_pair_with(word) & (f64::from(second.most_gain) >= context_cost)
        };
        for plain in self.edges(position) {
            let (second, _) = bigrams.ends(plain.tag);
            if first.may_pair_with(second) & bigrams.as_second(second).is_some_and(may_win)
                && let Some(gain) = bigrams.gain(word, second)
            {
                edge(plain.to as usize, plain.cost - f64::from(gain), plain.tag);
            }
        }
    }
}

impl Edges for BigramLattice<'_> {
    type Cost = f64;
    type Tag = u32;

    fn vertices(&self) -> usize {
        self.space.words.len()
    }

    /// Past the leading words that have arrived, the next that can be reached is the free one.
    #[inline]
    fn after(&self, vertex: usize) -> usize {
        let mask = (1 << self.shift) - 1;
        let is_last = vertex & mask == self.space.arrived[self.position(vertex)] as usize;
        select_unpredictable(is_last, vertex | mask, vertex + 1)
    }

    #[inline]
    fn leaving(&mut self, from: usize, mut edge: impl FnMut(usize, f64, u32)) {
        let Self {
            classes,
            shift,
            ref lattice,
            ..
        } = *self;
        let (position, free) = (self.position(from), from | ((1 << shift) - 1));
        if from == position << shift && position > 0 {
            lattice.out_of(lattice.boundary(position) - 1, |to, cost, tag| {
                let (end, plain) = Self::landing(classes, lattice.position(to), tag, shift);
                edge((end << shift) + plain, cost, tag);
            });
        } else if from == free {
            self.edges(position)
                .iter()
                .for_each(|plain| edge(plain.to as usize, plain.cost, plain.tag));
        } else if position == classes.len() {
            edge(free, 0.0, GAP);
        } else {
            self.leaving_word(from, free, edge);
        }
    }
}

impl Positioned for BigramLattice<'_> {
    #[inline]
    fn position(&self, vertex: usize) -> usize {
        vertex >> self.shift
    }
}
