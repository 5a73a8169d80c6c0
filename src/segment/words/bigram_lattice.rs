//! A lattice whose vertices also remember the last word, so that the search with bigrams stays exact.
//!
//! Each position has a fixed number of vertices. The first lies inside an unlisted word, and the
//! last is free of context. Each of those between is for a word that ends there and is first in
//! some bigram (a leading word). At the start of the text, the first vertex stands for the word
//! before it.
//!
//! A listed word's tag is its [`Member`] here, not its trie node.

use std::hint::select_unpredictable;

use super::bigrams::{Bigrams, Member, Side};
use super::lattice::{Lattice, Positioned};
use super::listed::{GAP, INSIDE};
use super::symbols::Class;
use crate::solve::dag::viterbi::{Best, Edges, Label};

#[derive(Clone, Copy, Default)]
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
    contexts: Vec<Context>,
}

/// A leading word that ends where the search is, and whose bigrams may beat leaving without context.
#[derive(Clone, Copy, Default)]
struct Context {
    vertex: u32,
    word: Member,
    side: Side,
    /// Of the path to its vertex.
    cost: f64,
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
                let (end, plain) = Self::landing(self.classes, to.div_ceil(2), tag, self.shift);
                edge((end << self.shift) + plain, cost, tag);
            },
        );
    }

    /// Viterbi for the best path alone, a position at a time.
    ///
    /// A vertex with context backs off to the context-free one by a single edge. It then needs edges
    /// only for its listed bigrams, and few of those can win.
    pub fn solve(&mut self, labels: &mut Vec<Best<f64, u32>>) {
        labels.clear();
        labels.resize(self.vertices(), Best::unreached());
        labels[0] = Best::source(0.0);
        self.space
            .contexts
            .resize(1 << self.shift, Context::default());
        if self.bigrams.has_stand_ins() {
            let bigrams = self.bigrams;
            self.pass(labels, |word| bigrams.ends(word));
        } else {
            self.pass(labels, |word| (word, word));
        }
    }

    /// `ends` is [`Bigrams::ends`].
    fn pass(
        &mut self,
        labels: &mut [Best<f64, u32>],
        ends: impl Fn(Member) -> (Member, Member) + Copy,
    ) {
        for position in 0..=self.classes.len() {
            let (first, last) = (position << self.shift, ((position + 1) << self.shift) - 1);
            let inside = labels[first];
            if position > 0 && inside.is_reached() {
                self.leaving_inside(
                    position,
                    #[inline(always)]
                    |to, cost, tag| {
                        labels[to].relax(&inside, first as u32, cost, tag);
                    },
                );
            }
            let count = self.back_off(position, &mut labels[first..=last], ends);
            let free = labels[last];
            if free.is_reached() {
                self.gather(position);
                let States {
                    edges, contexts, ..
                } = &*self.space;
                relax_pairs(
                    self.bigrams,
                    &contexts[..count],
                    free.cost,
                    edges,
                    labels,
                    ends,
                );
                for &Edge { cost, to, tag } in edges {
                    labels[to as usize].relax(&free, last as u32, cost, tag);
                }
            }
        }
    }

    /// Settles the last of a position's `labels`, and lists and counts the contexts that may beat it.
    #[inline(always)]
    fn back_off(
        &mut self,
        position: usize,
        labels: &mut [Best<f64, u32>],
        ends: impl Fn(Member) -> (Member, Member),
    ) -> usize {
        let States {
            arrived,
            words,
            contexts,
            ..
        } = &mut *self.space;
        let Some((settled, labels)) = labels.split_last_mut() else {
            return 0;
        };
        let (first, sides) = (position << self.shift, self.bigrams.as_first());
        let (mut free, mut count, contexts) = (*settled, 0, &mut contexts[..]);
        let places = usize::from(position > 0)..1 + arrived[position] as usize;
        let arrivals = labels[places.clone()]
            .iter()
            .zip(&words[first..][places.clone()]);
        for ((label, &word), vertex) in arrivals.zip((first + places.start) as u32..) {
            let (_, word) = ends(word);
            let side = *sides.get(word as usize).unwrap_or(&Side::NONE);
            let backoff = if position == self.classes.len() {
                0.0
            } else {
                side.backoff
            };
            free.relax(label, vertex, backoff.into(), GAP);
            contexts[count] = Context {
                vertex,
                word,
                side,
                cost: label.cost,
            };
            // The free vertex can only get cheaper, so this keeps too many if anything.
            count += usize::from(label.cost - free.cost <= side.most_gain.into());
        }
        *settled = free;
        count
    }
}

/// Relaxes the listed bigrams of a context and an edge, where they may beat a path that costs `free`
/// up to there.
#[inline(always)]
fn relax_pairs(
    bigrams: &Bigrams,
    contexts: &[Context],
    free: f64,
    edges: &[Edge],
    labels: &mut [Best<f64, u32>],
    ends: impl Fn(Member) -> (Member, Member),
) {
    let sides = bigrams.as_second();
    for &Context {
        vertex,
        word,
        side: first,
        cost,
    } in contexts
    {
        let needed = cost - free;
        if needed > first.most_gain.into() {
            continue;
        }
        for edge in edges {
            let (second, _) = ends(edge.tag);
            let side = sides.get(second as usize).unwrap_or(&Side::NONE);
            if first.may_pair_with(second)
                & side.may_pair_with(word)
                & (needed <= side.most_gain.into())
                && let Some(gain) = bigrams.gain(word, second)
            {
                let cost_with_gain = edge.cost - f64::from(gain);
                labels[edge.to as usize].relax(
                    &Best::source(cost),
                    vertex,
                    cost_with_gain,
                    edge.tag,
                );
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
