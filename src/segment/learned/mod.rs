//! Learned scores as a model: a semi-Markov conditional random field, decoded by Viterbi.
//!
//! A word scores for its length and its identity, and for the boundary at its end by the character
//! n-grams and classes around that. One trie holds both the n-grams and the words.

pub(super) mod lattice;
mod stored;
pub(super) mod text;
mod user;
pub(super) mod weights;

use std::hint::select_unpredictable;

use bytemuck::{Pod, Zeroable};

use super::array::Array;
use super::tokens::{Span, Tokens, require_short};
use super::trie::{Keys, NOWHERE, ROOT, Trie};
use super::word_list::Entry;
use crate::solve::dag::stored::Stored;
use crate::solve::dag::viterbi::{self, Best, Edges};
use crate::{Note, Result};
use lattice::{Lattice, Step, boundary, is_boundary, position};
use text::{Text, class_trigram};
use weights::{LANES, LEAD, Row, SCALE, Weights};

/// A line is searched whole, at some 50 bytes a character.
const MAX_LINE_BYTES: usize = 32 << 20;

/// The ids of spans: a word that the model lists, any other, and the early parts of a long one.
pub(super) const LISTED: u32 = 0;
const UNLISTED: u32 = 1;
pub(super) const UNFINISHED: u32 = 2;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Node {
    /// What the word costs beside its length. Zero stands for no word.
    cost: f32,
    /// The n-gram's row, or 0.
    row: u32,
}

pub(super) struct Crf {
    trie: Trie<Node>,
    /// Each n-gram's weights plus those of its prefixes, so that a position adds one row. The
    /// first is zero.
    rows: Array<Row<i16>>,
    order: usize,
    classes: Vec<[i16; 3]>,
    /// The costs by length from 1. The last is for all longer words.
    lengths: Vec<f64>,
    short: usize,
}

#[derive(Default)]
pub(super) struct Scratch {
    text: Text,
    /// For the walk from each symbol, its node and the last row on the way.
    walks: Vec<(u32, u32)>,
    /// At each position, the cost of a boundary, and of a word of one character after it.
    costs: Vec<[f32; 2]>,
    labels: Vec<Best<f64, ()>>,
}

impl Crf {
    pub fn new(weights: &Weights, user: &[Entry], notes: &mut Vec<Note>) -> Self {
        let ngrams = || weights.ngrams.split_terminator('\n');
        let mut keys = Keys::default();
        for key in ngrams().chain(weights.words.split_terminator('\n')) {
            keys.push(key.chars().map(u32::from));
        }
        let user = user::add_keys(user, &mut keys, notes);
        let (mut trie, nodes) = Trie::new(&keys, Node { cost: 0.0, row: 0 });
        let (ngram_nodes, nodes) = nodes.split_at(weights.rows.len());
        let (word_nodes, user_nodes) = nodes.split_at(weights.word_weights.len());

        // N-grams are in order, so a stack holds the prefixes of the one at hand.
        let (mut rows, mut prefixes) = (vec![Row::default()], vec![("", 0)]);
        for ((ngram, &node), row) in ngrams().zip(ngram_nodes).zip(&weights.rows) {
            while (prefixes.pop_if(|(prefix, _)| !ngram.starts_with(*prefix))).is_some() {}
            let inherited = rows[prefixes.last().map_or(0, |&(_, row)| row)];
            trie.change(node, |value| value.row = rows.len() as u32);
            prefixes.push((ngram, rows.len()));
            rows.push(add(inherited, row));
        }
        for (&node, &weight) in word_nodes.iter().zip(&weights.word_weights) {
            trie.change(node, |value| value.cost = f32::from(weight) / -SCALE);
        }
        let short = weights.lengths.len() - 1;
        let cost = |index: usize| f64::from(weights.lengths[index]) / f64::from(-SCALE);
        let mut model = Self {
            lengths: (0..=short).map(cost).collect(),
            order: (ngrams().map(|ngram| ngram.chars().count()).max()).unwrap_or(0),
            classes: weights.classes.clone(),
            trie,
            rows: rows.into(),
            short,
        };
        model.score_user_words(&user, user_nodes);
        model
    }

    /// The characters in the longest n-gram.
    pub fn order(&self) -> usize {
        self.order
    }

    /// Reads a line, and costs each of its positions.
    fn prepare(&self, line: &str, scratch: &mut Scratch) {
        let Scratch {
            text, walks, costs, ..
        } = scratch;
        text.read(line, |symbol| self.trie.code(symbol));
        // All walks take each step together and with no branch, so that their loads overlap.
        walks.clear();
        walks.resize(text.codes.len(), (ROOT, 0));
        for depth in 0..self.order.min(text.codes.len()) {
            for ((node, row), &code) in walks.iter_mut().zip(&text.codes[depth..]) {
                let (child, value) = self.trie.step(*node, code);
                let has_row = (child != NOWHERE) & (value.row != 0);
                (*node, *row) = (child, select_unpredictable(has_row, value.row, *row));
            }
        }

        // The sums slide along the text. A position is complete when it leaves them.
        costs.clear();
        let mut sums = Row::default();
        let rows = walks.iter().map(|&(_, row)| row).chain([0; LEAD]);
        costs.extend(rows.map(|row| {
            let complete = add(sums, &self.rows[row as usize]);
            sums = [slide(complete[0]), slide(complete[1])];
            [complete[0][0].into(), complete[1][0].into()]
        }));
        costs.drain(..=LEAD);
        let mut after_last = 0.0;
        for (cost, classes) in costs.iter_mut().zip(text.classes.windows(3)) {
            let [before, after, alone] = self.classes[class_trigram(classes)];
            cost[0] = (cost[0] + f32::from(before) + after_last) / -SCALE;
            cost[1] = (cost[1] + f32::from(alone)) / -SCALE;
            after_last = after.into();
        }
        for &position in &text.breaks {
            costs[position as usize][0] = 0.0;
        }
        for &position in &text.joins {
            costs[position as usize][0] = f32::INFINITY;
        }
    }

    fn edges<'a>(&'a self, text: &'a Text, costs: &'a [[f32; 2]]) -> Costed<'a> {
        Costed {
            lattice: Lattice::new(&self.trie, text, self.short),
            lengths: &self.lengths,
            long: self.lengths[self.short],
            costs,
        }
    }

    pub fn best(&self, line: &str, scratch: &mut Scratch, tokens: &mut Tokens) -> Result<()> {
        require_short(line, MAX_LINE_BYTES, "with a learned model")?;
        self.prepare(line, scratch);
        let Scratch {
            text,
            costs,
            labels,
            ..
        } = scratch;
        let source = [(0, Best::source(0.0))];
        viterbi::solve(&mut self.edges(text, costs), source, labels);
        let (mut vertex, mut end) = (boundary(text.len()), text.len());
        tokens.score = 0.0 - labels[vertex].cost;
        while vertex > 0 {
            vertex = labels[vertex].parent as usize;
            if is_boundary(vertex) {
                let bytes = text.bytes(line, position(vertex)..end);
                tokens.offsets.push([bytes.start as u32, bytes.end as u32]);
                end = position(vertex);
            }
        }
        tokens.offsets.reverse();
        Ok(())
    }

    pub fn lattice(&self, line: &str, scratch: &mut Scratch) -> Stored<Span> {
        self.prepare(line, scratch);
        let text = &scratch.text;
        Stored::new(&mut self.edges(text, &scratch.costs)).retag(|edge| {
            let (from, to) = (edge.from as usize, edge.to as usize);
            let positions = position(from)..position(to);
            let node = self.trie.descend(ROOT, &text.codes[1..][positions.clone()]);
            let id = match node.filter(|&node| self.trie.value(node).cost != 0.0) {
                _ if !is_boundary(to) => UNFINISHED,
                Some(_) if is_boundary(from) => LISTED,
                _ => UNLISTED,
            };
            Span::new(text.bytes(line, positions), id)
        })
    }
}

/// Makes tokens of the spans along a path.
pub(super) fn follow(spans: impl Iterator<Item = Span>, tokens: &mut Tokens) {
    let mut start = None;
    for span in spans {
        let first = *start.get_or_insert(span.start);
        if span.id != UNFINISHED {
            tokens.offsets.push([first, span.end]);
            start = None;
        }
    }
}

#[inline]
fn add(mut sums: Row<i16>, row: &Row<i16>) -> Row<i16> {
    for side in 0..2 {
        for lane in 0..LANES {
            sums[side][lane] = sums[side][lane].saturating_add(row[side][lane]);
        }
    }
    sums
}

#[inline]
fn slide([_, a, b, c, d, e, f, g]: [i16; LANES]) -> [i16; LANES] {
    [a, b, c, d, e, f, g, 0]
}

/// A text's lattice with the model's costs.
struct Costed<'a> {
    lattice: Lattice<'a, Node>,
    lengths: &'a [f64],
    long: f64,
    costs: &'a [[f32; 2]],
}

impl Edges for Costed<'_> {
    type Cost = f64;
    type Tag = ();

    fn vertices(&self) -> usize {
        self.lattice.last_vertex() + 1
    }

    #[inline(always)]
    fn leaving(&mut self, from: usize, mut edge: impl FnMut(usize, f64, ())) {
        let (start, costs) = (position(from), self.costs);
        // The first edge is the word of one character.
        let mut alone = costs[start][1];
        self.lattice.leaving(
            from,
            #[inline(always)]
            |to, step| {
                let end = position(to);
                let cost = match step {
                    Step::Word(node) => {
                        let own = node.map_or(0.0, |node| node.cost) + std::mem::take(&mut alone);
                        self.lengths[(end - start).min(self.lengths.len()) - 1]
                            + f64::from(own + costs[end][0])
                    }
                    Step::Open => self.long,
                    Step::Continue => 0.0,
                    Step::Close => costs[end][0].into(),
                };
                edge(to, cost, ());
            },
        );
    }
}
