//! A number for each feature: its weight, or what training keeps about that.

use super::features::{self, Evidence, Features, IDENTITY, LENGTH};
use crate::segment::learned::weights::Row;

pub(super) struct Parameters<'a> {
    pub features: &'a Features,
    /// By n-gram.
    pub rows: Vec<Row<f32>>,
    /// All others, in the places that [`features`] gives them.
    pub scalars: Vec<f32>,
}

impl<'a> Parameters<'a> {
    pub fn zero(features: &'a Features) -> Self {
        Self {
            features,
            rows: vec![Row::default(); features.ngrams],
            scalars: vec![0.0; IDENTITY + features.words.len()],
        }
    }

    /// Moves a share of the way to `other`.
    pub fn approach(&mut self, other: &Self, share: f32) {
        let approach = |own: &mut [f32], other: &[f32]| {
            (own.iter_mut().zip(other)).for_each(|(own, other)| *own += share * (other - *own));
        };
        approach(&mut self.scalars, &other.scalars);
        approach(
            self.rows.as_flattened_mut().as_flattened_mut(),
            other.rows.as_flattened().as_flattened(),
        );
    }

    /// The place of the weight for words of this length.
    #[inline]
    pub fn length(&self, length: usize) -> usize {
        LENGTH + (length - 1).min(self.features.short)
    }

    /// For a boundary before the middle class, one after it, and both.
    #[inline]
    pub fn class_scores(&self, trigram: usize) -> [f32; 3] {
        let sum = |[a, b]: [usize; 2]| self.scalars[a] + self.scalars[b];
        let [before, after, alone] = features::of_classes(trigram);
        [sum(before), sum(after), sum(alone)]
    }

    /// What a known word scores beside its length.
    #[inline]
    pub fn word_score(&self, known: &Known, length: usize) -> f32 {
        let mut score = known.identity * self.scalars[IDENTITY + known.word as usize];
        features::of_word(known.evidence, length, |index, value| {
            score += value * self.scalars[index];
        });
        score
    }
}

/// A word that the lexicon or the rest of the text has.
#[derive(Clone, Copy)]
pub(super) struct Known {
    pub word: u32,
    pub evidence: Evidence,
    /// What its own weight is multiplied by.
    pub identity: f32,
}
