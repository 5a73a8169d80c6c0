//! A lattice whose vertices also remember the last word, so that the search with bigrams stays exact.
//!
//! Each position has a fixed number of vertices. The first lies inside an unlisted word, and the
//! last is free of context. Each of those between is for a word that ends there and is first in
//! some bigram (a leading word). At the start of the text, the first vertex stands for the word
//! before it.
//!
//! A listed word's tag is its [`Member`] here, not its trie node.

mod best;

use std::hint::select_unpredictable;

use super::bigrams::{Bigrams, Member};
use super::lattice::{Lattice, Positioned};
use super::listed::{GAP, INSIDE};
use super::symbols::Class;
use crate::solve::dag::viterbi::Edges;
use best::Context;

#[derive(Clone, Copy)]
struct Edge {
    cost: f64,
    to: u32,
    tag: u32,
}

/// The working space of a [`BigramLattice`].
#[derive(Default)]
pub(super) struct States {
    /// The edges from one position, without context.
    edges: Vec<Edge>,
    /// By position, how many leading words have arrived.
    arrived: Vec<u32>,
    /// By vertex, the tag of the edge that leads there.
    words: Vec<Member>,
    contexts: Vec<Context>,
}

/// The logarithm of the vertices to a position.
fn shift(bigrams: &Bigrams) -> u32 {
    (bigrams.most_leaders + 2).next_power_of_two().ilog2()
}

/// As [`Edges`], it has exactly one path for each segmentation.
pub(super) struct BigramLattice<'a> {
    bigrams: &'a Bigrams,
    lattice: Lattice<'a>,
    classes: &'a [Class],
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

    /// Finds the edges from `position`, without context, and gives each leading word a vertex.
    ///
    /// Two short loops keep their values in registers, as one would not.
    #[inline(never)]
    fn gather(&mut self, position: usize) {
        let States {
            edges,
            arrived,
            words,
            ..
        } = self.space;
        let Self {
            classes,
            shift,
            ref lattice,
            ..
        } = *self;
        edges.clear();
        lattice.out_of(
            lattice.boundary(position),
            #[inline(always)]
            |to, cost, tag| {
                edges.push(Edge {
                    cost,
                    to: lattice.position(to) as u32,
                    tag,
                });
            },
        );
        let (members, arrived, words) = (self.bigrams.members(), &mut arrived[..], &mut words[..]);
        let room = (1 << shift) - 2;
        for Edge { to, tag, .. } in edges {
            let (end, plain) = Self::landing(classes, *to as usize, *tag, shift);
            let (member, leads) = members.at(*tag);
            // Only a damaged lexicon has more leading words than room.
            let leads = leads & (arrived[end] < room);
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

    fn edges(&mut self, position: usize) -> &[Edge] {
        if self.gathered != position {
            self.gather(position);
        }
        &self.space.edges
    }

    #[inline(always)]
    fn leaving_inside(&self, position: usize, mut edge: impl FnMut(usize, f64, u32)) {
        let Lattice::Oov(oov) = &self.lattice else {
            return;
        };
        oov.leaving_inside(
            position,
            #[inline(always)]
            |to, cost, tag| {
                let (end, plain) =
                    Self::landing(self.classes, self.lattice.position(to), tag, self.shift);
                edge((end << self.shift) + plain, cost, tag);
            },
        );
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

    fn leaving(&mut self, from: usize, mut edge: impl FnMut(usize, f64, u32)) {
        let (position, free) = (self.position(from), from | ((1 << self.shift) - 1));
        if from == position << self.shift && position > 0 {
            self.leaving_inside(position, edge);
        } else if from == free {
            for plain in self.edges(position) {
                edge(plain.to as usize, plain.cost, plain.tag);
            }
        } else if position == self.classes.len() {
            edge(free, 0.0, GAP);
        } else {
            let bigrams = self.bigrams;
            let (_, word) = bigrams.ends(self.space.words[from]);
            let backoff = bigrams
                .as_first()
                .get(word as usize)
                .map_or(0.0, |side| side.backoff);
            for plain in self.edges(position) {
                let gain = bigrams
                    .gain(word, bigrams.ends(plain.tag).0)
                    .unwrap_or(-backoff);
                edge(plain.to as usize, plain.cost - f64::from(gain), plain.tag);
            }
        }
    }
}

impl Positioned for BigramLattice<'_> {
    #[inline]
    fn position(&self, vertex: usize) -> usize {
        vertex >> self.shift
    }
}
