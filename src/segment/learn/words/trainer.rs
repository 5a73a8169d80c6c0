//! Trains a semi-Markov conditional random field (Sarawagi and Cohen, 2004) by averaged AdaGrad.
//!
//! A weight's gradient is its count on the gold path less its expected count over the lattice.

use super::corpus::Sentence;
use super::features::{self, Features, IDENTITY};
use super::parameters::Parameters;
use super::scored::{Dropout, OFFSET, Occurrence, Scored};
use crate::segment::Evaluation;
use crate::segment::learned::lattice::{Step, boundary, is_boundary, position};
use crate::segment::learned::text::{Text, class_trigram};
use crate::segment::learned::weights::{LANES, LEAD, MAX_ORDER, Row};
use crate::solve::dag::marginals::ForwardBackward;

const RATE: f32 = 0.15;
const DROPOUT: f32 = 0.35;
/// A smaller gradient is not worth its update.
const NEGLIGIBLE: f32 = 5e-3;
/// After n rounds the average moves this much over n of the way, so that early weights fade.
const RECENCY: f32 = 3.0;

/// By an n-gram's length, 1 in the lanes where it has a weight: from the character before it to
/// the character after it.
const MASKS: [Row<f32>; MAX_ORDER + 1] = {
    let mut masks = [[[0.0; LANES]; 2]; MAX_ORDER + 1];
    let mut index = 0;
    while index < masks.len() * 2 * LANES {
        let (length, side, lane) = (index / (2 * LANES), index / LANES % 2, index % LANES);
        if lane + 1 >= LEAD && lane + side <= LEAD + length + 1 {
            masks[length][side][lane] = 1.0;
        }
        index += 1;
    }
    masks
};

pub(super) struct Trainer<'a> {
    /// The fold that is never trained on.
    held: Option<usize>,
    adagrad: AdaGrad<'a>,
    /// The weights wander with the last few sentences, and their average does not.
    pub average: Parameters<'a>,
    rounds: f32,
    dropout: Dropout,
    scored: Scored,
    /// Laid out as the scores of the positions are.
    gradients: [Vec<f32>; 2],
    forward_backward: ForwardBackward,
}

struct AdaGrad<'a> {
    weights: Parameters<'a>,
    /// The sums of the squared gradients.
    squares: Parameters<'a>,
}

#[inline]
fn ascend(weight: &mut f32, squares: &mut f32, gradient: f32) {
    *squares += gradient * gradient;
    *weight += RATE * gradient / (*squares + 1.0).sqrt();
}

impl AdaGrad<'_> {
    #[inline]
    fn scalar(&mut self, index: usize, gradient: f32) {
        let (weight, squares) = (
            &mut self.weights.scalars[index],
            &mut self.squares.scalars[index],
        );
        ascend(weight, squares, gradient);
    }

    #[inline]
    fn row(&mut self, index: usize, gradients: &[f32]) {
        let weights = self.weights.rows[index].as_flattened_mut().iter_mut();
        let squares = self.squares.rows[index].as_flattened_mut();
        for ((weight, squares), &gradient) in weights.zip(squares).zip(gradients) {
            ascend(weight, squares, gradient);
        }
    }
}

impl<'a> Trainer<'a> {
    pub fn new(features: &'a Features, held: Option<usize>) -> Self {
        Self {
            held,
            adagrad: AdaGrad {
                weights: Parameters::zero(features),
                squares: Parameters::zero(features),
            },
            average: Parameters::zero(features),
            rounds: 0.0,
            dropout: Dropout {
                share: DROPOUT,
                random: fastrand::Rng::with_seed(0),
            },
            scored: Scored::default(),
            gradients: Default::default(),
            forward_backward: ForwardBackward::default(),
        }
    }

    /// One round: a step for each sentence that is not held out, and then one for the average.
    pub fn train(&mut self, sentences: &[&Sentence]) {
        let mut unseen = Vec::new();
        for sentence in sentences {
            if self.held == Some(sentence.fold) {
                continue;
            }
            unseen.splice(.., self.held.into_iter().chain([sentence.fold]));
            (self.scored).fill(
                &sentence.text,
                &self.adagrad.weights,
                &unseen,
                &mut self.dropout,
            );
            self.update_words(sentence);
            self.update_positions(&sentence.text);
        }
        let share = RECENCY / (RECENCY + self.rounds);
        self.average.approach(&self.adagrad.weights, share);
        self.rounds += 1.0;
    }

    /// The average's score on the fold that is held out.
    pub fn evaluate(&mut self, sentences: &[Sentence]) -> Evaluation {
        let mut evaluation = Evaluation::new();
        let mut none = Dropout {
            share: 0.0,
            random: fastrand::Rng::with_seed(0),
        };
        for sentence in sentences.iter().filter(|one| Some(one.fold) == self.held) {
            (self.scored).fill(&sentence.text, &self.average, &[sentence.fold], &mut none);
            let (found, correct) = self.scored.compare(sentence);
            evaluation.gold += sentence.ends.len() as u64;
            evaluation.found += found;
            evaluation.correct += correct;
        }
        evaluation
    }

    /// Updates the weights of words and lengths, and finds the gradients of the positions.
    fn update_words(&mut self, sentence: &Sentence) {
        for side in &mut self.gradients {
            side.clear();
            side.resize(sentence.text.codes.len() + LANES, 0.0);
        }
        let [boundaries, singles] = &mut self.gradients;
        for &end in &sentence.ends {
            boundaries[OFFSET + end as usize] = 1.0;
        }
        // Edges come from last to first, and so do the gold words.
        let (mut gold_words, mut gold) = (sentence.spans().rev(), usize::MAX..usize::MAX);
        let (adagrad, last) = (&mut self.adagrad, boundary(sentence.text.len()));
        (self.forward_backward).run(last, &self.scored.edges, |edge, probability| {
            let (start, end) = (position(edge.from as usize), position(edge.to as usize));
            if is_boundary(edge.to as usize) {
                boundaries[OFFSET + end] -= probability as f32;
            }
            while gold.start > start {
                gold = gold_words.next().unwrap_or_default();
            }
            let (fits, length) = match edge.tag {
                Step::Word(_) => (gold.end == end, end - start),
                Step::Open => (gold.end > end, usize::MAX),
                Step::Continue | Step::Close => return,
            };
            let gradient = f32::from(fits && gold.start == start) - probability as f32;
            if length == 1 {
                singles[OFFSET + start] = gradient;
            }
            if gradient.abs() < NEGLIGIBLE {
                return;
            }
            adagrad.scalar(adagrad.weights.length(length), gradient);
            if let Step::Word(Some(known)) = edge.tag {
                adagrad.scalar(IDENTITY + known.word as usize, gradient * known.identity);
                features::of_word(known.evidence, length, |index, value| {
                    adagrad.scalar(index, gradient * value);
                });
            }
        });
        boundaries[OFFSET + sentence.text.len()] = 0.0;
    }

    fn update_positions(&mut self, text: &Text) {
        for &Occurrence {
            start,
            length,
            ngram,
        } in &self.scored.ngrams
        {
            let mut row = MASKS[length as usize];
            for (lanes, side) in row.iter_mut().zip(&self.gradients) {
                for (lane, gradient) in lanes.iter_mut().zip(&side[start as usize..][..LANES]) {
                    *lane *= gradient;
                }
            }
            let row = row.as_flattened();
            if (row.iter()).fold(false, |any, gradient| any | (gradient.abs() >= NEGLIGIBLE)) {
                self.adagrad.row(ngram as usize, row);
            }
        }
        let [boundaries, singles] = &self.gradients;
        for (at, classes) in (OFFSET..).zip(text.classes.windows(3)) {
            let gradients = [boundaries[at], boundaries[at + 1], singles[at]];
            let indices = features::of_classes(class_trigram(classes));
            for ([own, shared], gradient) in indices.into_iter().zip(gradients) {
                if gradient.abs() >= NEGLIGIBLE {
                    self.adagrad.scalar(own, gradient);
                    self.adagrad.scalar(shared, gradient);
                }
            }
        }
    }
}
