//! Viterbi over pieces, in SentencePiece's arithmetic.
//!
//! SentencePiece sums a whole line in `f32`, so rounding decides near ties, and how it rounds
//! depends on the sum so far. Each word is therefore searched from that sum, and a cached answer is
//! used only where it beats the second best by more than the rounding error.

use std::ops::Range;

use super::cache::{Cache, Entry, Key, MOST_PIECES};
use super::pipeline::Prepared;
use super::rewrite::Claim;
use super::{Output, Scored, UNKNOWN, Unigram, WordSplit};
use crate::segment::trie::ABSENT;
use crate::solve::dag::viterbi::{self, Best, Edges, Label};

/// SentencePiece moves its sums back to zero when they pass this.
const REBASE_ABOVE: f32 = 100_000.0;
/// How many words are looked up in the cache together.
const BATCH: usize = 32;

/// Pieces as edges between the characters of a text, tagged with their trie nodes.
struct Lattice<'a> {
    model: &'a Unigram,
    codes: &'a [u32],
}

impl Edges for Lattice<'_> {
    type Cost = f32;
    type Tag = u32;

    fn vertices(&self) -> usize {
        self.codes.len() + 1
    }

    #[inline]
    fn leaving(&mut self, from: usize, mut edge: impl FnMut(usize, f32, u32)) {
        let mut covered = from == self.codes.len();
        self.model
            .trie
            .prefixes(self.codes, from, |to, node, piece| {
                covered |= (to == from + 1) & (piece.id != UNKNOWN);
                edge(to, piece.cost, node);
            });
        if !covered && self.model.allows_unknown() {
            edge(from + 1, self.model.unknown_cost, UNKNOWN);
        }
    }
}

/// The lattice of a line, tagged with ids, and with one free edge over each added token.
pub(super) struct WholeLine<'a> {
    model: &'a Unigram,
    codes: Vec<u32>,
    /// Those still ahead, by character.
    claims: Vec<Claim>,
}

impl<'a> WholeLine<'a> {
    /// `starts` has the byte at which each character starts, and the end.
    pub fn new(model: &'a Unigram, prepared: &Prepared, starts: &[usize]) -> Self {
        let character = |byte: usize| starts.partition_point(|&start| start < byte);
        let by_character = |claim: &Claim| Claim {
            range: character(claim.range.start)..character(claim.range.end),
            id: claim.id,
        };
        let claims: Vec<_> = prepared.claims().iter().rev().map(by_character).collect();
        let mut codes: Vec<_> = prepared
            .text()
            .chars()
            .map(|c| model.trie.code(c.into()))
            .collect();
        claims
            .iter()
            .for_each(|claim| codes[claim.range.clone()].fill(ABSENT));
        Self {
            model,
            codes,
            claims,
        }
    }
}

impl Edges for WholeLine<'_> {
    type Cost = f32;
    type Tag = u32;

    fn vertices(&self) -> usize {
        self.codes.len() + 1
    }

    fn leaving(&mut self, from: usize, mut edge: impl FnMut(usize, f32, u32)) {
        match self.claims.pop_if(|claim| claim.range.start == from) {
            Some(claim) => edge(claim.range.end, 0.0, claim.id),
            None => Lattice {
                model: self.model,
                codes: &self.codes,
            }
            .leaving(from, |to, cost, node| {
                edge(to, cost, self.model.piece(node).id)
            }),
        }
    }
}

/// The best path to a vertex, and the cost of the best that arrives by another edge.
#[derive(Clone, Copy)]
struct BestTwo {
    best: Best<f32, u32>,
    second: f32,
}

impl BestTwo {
    fn source(cost: f32) -> Self {
        Self {
            best: Best::source(cost),
            second: f32::INFINITY,
        }
    }
}

impl Label<f32, u32> for BestTwo {
    fn unreached() -> Self {
        Self::source(f32::INFINITY)
    }

    fn is_reached(&self) -> bool {
        self.best.is_reached()
    }

    #[inline]
    fn relax(&mut self, tail: &Self, from: u32, cost: f32, node: u32) {
        let arrival = tail.best.cost + cost;
        let loser = if arrival < self.best.cost {
            self.best.cost
        } else {
            arrival
        };
        self.second = if loser < self.second {
            loser
        } else {
            self.second
        };
        self.best.relax(&tail.best, from, cost, node);
    }
}

#[derive(Default)]
pub(super) struct Search {
    cache: Cache,
    /// The cost of the line so far, as SentencePiece has it.
    sum: f32,
    codes: Vec<u32>,
    labels: Vec<BestTwo>,
    /// The byte at which each character of the word starts, and the end.
    starts: Vec<u32>,
    /// The word's best pieces and their bytes, from last to first.
    path: Vec<(Scored, u32)>,
}

impl Search {
    pub fn start_line(&mut self) {
        self.sum = 0.0;
    }

    /// Adds the best pieces of `range` to `output`, or gives the byte that they cannot pass.
    pub fn run<const DETAILED: bool>(
        &mut self,
        range: Range<usize>,
        output: &mut Output,
    ) -> Result<(), usize> {
        let bytes = &output.text.as_bytes()[..range.end];
        let (mut start, mut batch) = (range.start, [(0, Key::NONE); BATCH]);
        while start < range.end {
            let (mut next, mut count) = (start, 0);
            while next < range.end && count < BATCH {
                let end = word_end(output.model.word_split, bytes, next);
                batch[count] = (end, Key::new(&bytes[next..], end - next));
                (next, count) = (end, count + 1);
            }
            self.cache.warm(batch[..count].iter().map(|&(_, key)| key));
            for &(end, key) in &batch[..count] {
                match self
                    .cache
                    .get(key)
                    .filter(|entry| self.sum.abs() < entry.holds_below)
                {
                    Some(entry) => {
                        self.sum = output.push_cached::<DETAILED>(start, entry, self.sum)
                    }
                    None => self.solve(start..end, key, output)?,
                }
                start = end;
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn solve(&mut self, word: Range<usize>, key: Key, output: &mut Output) -> Result<(), usize> {
        let model = output.model;
        self.codes.clear();
        self.starts.clear();
        for (at, c) in output.text[word.clone()].char_indices() {
            self.codes.push(model.trie.code(c.into()));
            self.starts.push(at as u32);
        }
        self.starts.push(word.len() as u32);
        let source = [(0, BestTwo::source(self.sum))];
        viterbi::solve_with(
            &mut Lattice {
                model,
                codes: &self.codes,
            },
            source,
            &mut self.labels,
            |pending| {
                let base = pending[0].best.cost;
                if base.abs() > REBASE_ABOVE {
                    pending
                        .iter_mut()
                        .take(model.trie.longest() + 1)
                        .for_each(|label| label.best.cost -= base);
                }
            },
        );
        let last = self
            .labels
            .iter()
            .rposition(BestTwo::is_reached)
            .unwrap_or(0);
        if last < self.codes.len() {
            return Err(word.start + self.starts[last] as usize);
        }
        let lead = self.trace_back(last, model);
        let pieces = self.path.iter().rev().copied();
        if key != Key::NONE && self.path.len() <= MOST_PIECES {
            self.cache.insert(Entry::new(
                key,
                self.holds_below(lead, model),
                pieces.clone(),
            ));
        }
        output.push_word(word.start, pieces, self.sum);
        self.sum = self.labels[last].best.cost;
        Ok(())
    }

    /// Fills `path`, and returns its least margin over a second-best arrival.
    fn trace_back(&mut self, mut vertex: usize, model: &Unigram) -> f32 {
        self.path.clear();
        let mut lead = f32::INFINITY;
        while vertex != 0 {
            let BestTwo { best, second } = self.labels[vertex];
            lead = lead.min(second - best.cost);
            self.path.push((
                model.piece(best.tag),
                self.starts[vertex] - self.starts[best.parent as usize],
            ));
            vertex = best.parent as usize;
        }
        lead
    }

    /// How large a starting sum may be for the word just solved to come out the same.
    ///
    /// No sum inside a word of n characters strays further than `swing` from the start. A path has at
    /// most n additions, each off by at most half of epsilon times the sum, so rounding moves the
    /// difference of two paths by at most n epsilon times the sum. The lead must outlast that twice:
    /// as it was measured, and as it will be used. Nor may a rebase fall inside the word either time.
    fn holds_below(&self, lead: f32, model: &Unigram) -> f32 {
        const SLACK: f32 = 1.01;
        let characters = self.codes.len() as f32 * SLACK;
        let swing = characters * model.largest_cost;
        let measured_at = self.sum.abs() + swing;
        if measured_at > REBASE_ABOVE {
            return 0.0;
        }
        (lead / (characters * f32::EPSILON) - measured_at).min(REBASE_ABOVE) - swing
    }
}

/// The end of the word that begins at `start`.
#[inline]
fn word_end(word_split: WordSplit, bytes: &[u8], start: usize) -> usize {
    let spaces_end = |from: usize| {
        from + bytes[from..]
            .iter()
            .take_while(|&&byte| byte == b' ')
            .count()
    };
    match word_split {
        WordSplit::BeforeSpaces => next_space(bytes, spaces_end(start)),
        WordSplit::AfterSpaces => spaces_end(next_space(bytes, start)),
        WordSplit::Nowhere => bytes.len(),
    }
}

/// Looks at 16 bytes at once, so that the length of a word costs no mispredicted branch.
#[inline]
fn next_space(bytes: &[u8], mut at: usize) -> usize {
    const ONES: u128 = u128::MAX / 0xff;
    while let Some(chunk) = bytes[at..].first_chunk() {
        let zero_at_spaces = u128::from_le_bytes(*chunk) ^ (ONES * u128::from(b' '));
        let spaces = zero_at_spaces.wrapping_sub(ONES) & !zero_at_spaces & (ONES << 7);
        if spaces != 0 {
            return at + spaces.trailing_zeros() as usize / 8;
        }
        at += 16;
    }
    at + bytes[at..].iter().take_while(|&&byte| byte != b' ').count()
}
