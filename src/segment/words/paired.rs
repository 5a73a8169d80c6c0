//! A lattice whose vertices also remember the last word, so that the search with bigrams stays exact.
//!
//! Each position has a fixed number of vertices. The first lies inside an unlisted word, and the
//! last is free of context. Those between go to the leading words that end there, as they arrive.
//! At the start of the text, the first vertex stands for the word before it.

use super::bigrams::{Bigrams, Member};
use super::lattice::{GAP, INSIDE, Lattice, Positioned};
use super::symbols::Class;
use crate::solve::forward::{Best, Edges};

#[derive(Clone, Copy)]
struct Edge {
    cost: f64,
    to: usize,
    tag: u32,
    word: Member,
}

/// The working space of a [`Paired`] lattice.
#[derive(Default)]
pub(super) struct States {
    /// The edges from one position, without context.
    edges: Vec<Edge>,
    /// By position, how many leading words have arrived.
    arrived: Vec<u32>,
    /// By vertex, the word that led there.
    words: Vec<Member>,
}

/// How a vertex with context reaches the words that it has no pair with.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Backoff {
    /// By one edge to the free vertex. A listed pair gets a second path that way, but never a better one.
    Shared,
    /// By an edge each, so that each segmentation is exactly one path.
    Separate,
}

pub(super) struct Paired<'a> {
    bigrams: &'a Bigrams,
    lattice: Lattice<'a>,
    classes: &'a [Class],
    backoff: Backoff,
    space: &'a mut States,
    /// The position whose edges are in `space`.
    gathered: Option<usize>,
    /// The logarithm of the vertices to a position.
    shift: u32,
}

fn shift(bigrams: &Bigrams) -> u32 {
    (bigrams.most_leaders() + 2).next_power_of_two().ilog2()
}

impl<'a> Paired<'a> {
    /// `before` is the tag of the edge before the text, which must not begin with white space then.
    pub fn new(
        bigrams: &'a Bigrams,
        lattice: Lattice<'a>,
        before: u32,
        backoff: Backoff,
        space: &'a mut States,
    ) -> Self {
        let (classes, shift) = (lattice.classes(), shift(bigrams));
        space.arrived.clear();
        space.arrived.resize(classes.len() + 1, 0);
        space
            .words
            .resize((classes.len() + 1) << shift, Member::default());
        space.words[0] = bigrams.member(before);
        Self {
            bigrams,
            lattice,
            classes,
            backoff,
            space,
            gathered: None,
            shift,
        }
    }

    /// Finds the edges from `position`, and gives each leading word a vertex.
    fn gather(&mut self, position: usize) {
        let Self {
            bigrams,
            classes,
            shift,
            ..
        } = *self;
        let States {
            edges,
            arrived,
            words,
        } = self.space;
        let plain = &self.lattice;
        edges.clear();
        plain.out_of(plain.boundary(position), |to, cost, tag| {
            let (end, word) = (landing(plain, classes, to, tag), bigrams.member(tag));
            let leads = bigrams.leads(word);
            arrived[end] += u32::from(leads);
            let slot = std::hint::select_unpredictable(
                leads,
                arrived[end] as usize,
                plain_slot(tag, shift),
            );
            let to = (end << shift) + slot;
            words[to] = word;
            edges.push(Edge {
                cost,
                to,
                tag,
                word,
            });
        });
        self.gathered = Some(position);
    }
}

/// The position that a plain edge leads to. Context carries over white space, so a word takes that along.
#[inline]
fn landing(lattice: &Lattice, classes: &[Class], to: usize, tag: u32) -> usize {
    let end = lattice.position(to);
    end + usize::from((tag != INSIDE) & (classes.get(end) == Some(&Class::Space)))
}

/// Which of a position's vertices an edge leads to if it leaves no context.
#[inline]
fn plain_slot(tag: u32, shift: u32) -> usize {
    if tag == INSIDE { 0 } else { (1 << shift) - 1 }
}

/// Drops the vertex at the head of `pending` if no pair could make up its lag behind the free one.
#[inline]
pub(super) fn drop_hopeless(bigrams: &Bigrams, pending: &mut [Best<f64, u32>]) {
    let free = (pending.len() - 1) % (1 << shift(bigrams));
    let word = bigrams.member(pending[0].tag);
    if bigrams.leads(word) && pending[0].cost - bigrams.most_gain(word) > pending[free].cost {
        pending[0].cost = f64::INFINITY;
    }
}

impl Edges for Paired<'_> {
    type Cost = f64;
    type Tag = u32;

    fn vertices(&self) -> usize {
        self.space.words.len()
    }

    #[inline]
    fn leaving(&mut self, from: usize, mut edge: impl FnMut(usize, f64, u32)) {
        let (shift, position) = (self.shift, self.position(from));
        let free = from | ((1 << shift) - 1);
        if from == position << shift && position > 0 {
            let (plain, classes) = (&self.lattice, self.classes);
            return plain.out_of(plain.boundary(position) - 1, |to, cost, tag| {
                edge(
                    (landing(plain, classes, to, tag) << shift) + plain_slot(tag, shift),
                    cost,
                    tag,
                );
            });
        }
        if position == self.classes.len() {
            if from != free {
                edge(free, 0.0, GAP);
            }
            return;
        }
        if self.gathered != Some(position) {
            self.gather(position);
        }
        if from == free {
            return self
                .space
                .edges
                .iter()
                .for_each(|plain| edge(plain.to, plain.cost, plain.tag));
        }
        let word = self.space.words[from];
        let backoff = self.bigrams.backoff(word);
        let unpaired = (self.backoff == Backoff::Separate).then_some(-backoff);
        for plain in &self.space.edges {
            if let Some(gain) = self.bigrams.gain(word, plain.word).or(unpaired) {
                edge(plain.to, plain.cost - gain, plain.tag);
            }
        }
        if self.backoff == Backoff::Shared {
            edge(free, backoff, GAP);
        }
    }
}

impl Positioned for Paired<'_> {
    #[inline]
    fn position(&self, vertex: usize) -> usize {
        vertex >> self.shift
    }
}
