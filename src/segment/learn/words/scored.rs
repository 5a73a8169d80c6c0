//! A training sentence's lattice under the weights of the moment, and where each score came from.

use super::corpus::Sentence;
use super::features::NONE;
use super::parameters::{Known, Parameters};
use crate::segment::learned::lattice::{Lattice, Step, boundary, is_boundary, position};
use crate::segment::learned::text::{Text, class_trigram};
use crate::segment::learned::weights::{LANES, LEAD};
use crate::solve::dag::marginals::Factor;
use crate::solve::dag::viterbi::{Best, Label};

/// The edge symbol comes before position 0, and its first lane before that.
pub(super) const OFFSET: usize = LEAD + 1;
/// Keeps exp(score) in the range of a float.
const LARGEST_SCORE: f32 = 80.0;

/// Hides each n-gram and word with some probability, so that no weight leans on another.
pub(super) struct Dropout {
    pub share: f32,
    pub random: fastrand::Rng,
}

impl Dropout {
    #[inline]
    fn keeps(&mut self) -> bool {
        self.random.f32() >= self.share
    }

    /// What makes up for the hidden ones.
    #[inline]
    fn scale(&self) -> f32 {
        1.0 / (1.0 - self.share)
    }
}

pub(super) struct Occurrence {
    pub start: u32,
    pub length: u32,
    pub ngram: u32,
}

#[derive(Default)]
pub(super) struct Scored {
    pub ngrams: Vec<Occurrence>,
    /// The scores of a boundary, and of a word of one character after it. A position's place is
    /// [`OFFSET`] more than itself.
    sides: [Vec<f32>; 2],
    pub edges: Vec<Factor<Step<Known>>>,
}

impl Scored {
    /// What the folds in `unseen` say about words is left out.
    pub fn fill(
        &mut self,
        text: &Text,
        weights: &Parameters,
        unseen: &[usize],
        dropout: &mut Dropout,
    ) {
        self.score_positions(text, weights, dropout);
        self.score_edges(text, weights, unseen, dropout);
    }

    fn score_positions(&mut self, text: &Text, weights: &Parameters, dropout: &mut Dropout) {
        self.ngrams.clear();
        for start in 0..text.codes.len() {
            let codes = &text.codes[..text.codes.len().min(start + weights.features.order)];
            weights
                .features
                .trie
                .prefixes(codes, start, |end, _, node| {
                    if node.ngram != NONE && dropout.keeps() {
                        self.ngrams.push(Occurrence {
                            start: start as u32,
                            length: (end - start) as u32,
                            ngram: node.ngram,
                        });
                    }
                });
        }
        for side in &mut self.sides {
            side.clear();
            side.resize(text.codes.len() + LANES, 0.0);
        }
        let scale = dropout.scale();
        for &Occurrence { start, ngram, .. } in &self.ngrams {
            for (side, row) in self.sides.iter_mut().zip(weights.rows[ngram as usize]) {
                for (sum, weight) in side[start as usize..][..LANES].iter_mut().zip(row) {
                    *sum += scale * weight;
                }
            }
        }
        let [boundaries, singles] = &mut self.sides;
        for (at, classes) in (OFFSET..).zip(text.classes.windows(3)) {
            let [before, after, alone] = weights.class_scores(class_trigram(classes));
            boundaries[at] += before;
            boundaries[at + 1] += after;
            singles[at] += alone;
        }
        boundaries[OFFSET + text.len()] = 0.0;
        for &position in &text.joins {
            boundaries[OFFSET + position as usize] = f32::NEG_INFINITY;
        }
    }

    fn score_edges(
        &mut self,
        text: &Text,
        weights: &Parameters,
        unseen: &[usize],
        dropout: &mut Dropout,
    ) {
        let features = weights.features;
        let (boundaries, singles) = (&self.sides[0][OFFSET..], &self.sides[1][OFFSET..]);
        let mut lattice = Lattice::new(&features.trie, text, features.short);
        let by_length = |length: usize| weights.scalars[weights.length(length)];
        let mut known = |word: u32| {
            let evidence = features.words.get(word as usize)?.evidence(unseen)?;
            Some(Known {
                word,
                evidence,
                identity: f32::from(dropout.keeps()) * dropout.scale(),
            })
        };
        self.edges.clear();
        // The vertices inside words are reached from where the first long word opens.
        let mut first_inside = usize::MAX;
        for from in 0..lattice.last_vertex() {
            let start = position(from);
            let is_reached = match is_boundary(from) {
                true => boundaries[start] > f32::NEG_INFINITY,
                false => from >= first_inside,
            };
            if !is_reached {
                continue;
            }
            lattice.leaving(from, |to, step| {
                let (ending, length) = (boundaries[position(to)], position(to) - start);
                let (tag, score) = match step {
                    Step::Word(_) | Step::Close if ending == f32::NEG_INFINITY => return,
                    Step::Word(node) => {
                        let known = node.and_then(|node| known(node.word));
                        let own = known.map_or(0.0, |known| weights.word_score(&known, length));
                        let alone = if length == 1 { singles[start] } else { 0.0 };
                        (Step::Word(known), by_length(length) + own + alone + ending)
                    }
                    Step::Open => {
                        first_inside = first_inside.min(to);
                        (Step::Open, by_length(usize::MAX))
                    }
                    Step::Continue => (Step::Continue, 0.0),
                    Step::Close => (Step::Close, ending),
                };
                self.edges.push(Factor {
                    from: from as u32,
                    to: to as u32,
                    weight: score.clamp(-LARGEST_SCORE, LARGEST_SCORE).exp().into(),
                    tag,
                });
            });
        }
    }

    /// How many words the best path has, and how many of them are the sentence's.
    pub fn compare(&self, sentence: &Sentence) -> (u64, u64) {
        let mut vertex = boundary(sentence.text.len());
        let mut labels = vec![Best::unreached(); vertex + 1];
        labels[0] = Best::source(0.0);
        for edge in &self.edges {
            let tail = labels[edge.from as usize];
            labels[edge.to as usize].relax(&tail, edge.from, -edge.weight.ln(), ());
        }
        let (mut found, mut correct, mut end) = (0, 0, position(vertex));
        while vertex > 0 {
            vertex = labels[vertex].parent as usize;
            if is_boundary(vertex) {
                let start = position(vertex);
                found += 1;
                correct += u64::from(sentence.word_at(start) == (start..end));
                end = start;
            }
        }
        (found, correct)
    }
}
