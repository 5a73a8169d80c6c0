//! Chooses the characters that get pieces, and lays the words out in them.

use std::cmp::Reverse;

use foldhash::HashMap;
use rayon::prelude::*;

use super::counts::Counts;
use crate::sorting::Sorting;

/// Follows each word in [`Words::symbols`].
pub(super) const END: u32 = u32::MAX;

/// The distinct words, cut at characters that get no piece.
pub(super) struct Words {
    /// The characters and their counts, commonest first. A symbol is a place in this list.
    pub alphabet: Vec<(char, u64)>,
    /// How many characters get no piece.
    pub left_out: usize,
    pub symbols: Vec<u32>,
    /// Where each word begins, and then the end.
    pub starts: Vec<u32>,
    pub weights: Vec<f64>,
    /// What one occurrence of a word can weigh.
    pub unit: f64,
}

impl Words {
    pub fn new(counts: Counts, coverage: f64) -> Self {
        let mut alphabet: Vec<_> = counts.characters.into_iter().collect();
        // SentencePiece cannot load a piece with a NUL, and needs one for the space.
        alphabet.retain(|&(c, _)| c != '\0');
        alphabet.order_by_key(|&(c, count)| (c != ' ', Reverse(count), c));
        let total: u64 = alphabet.iter().map(|&(_, count)| count).sum();
        let (all, mut covered) = (alphabet.len(), 0);
        alphabet.retain(|&(_, count)| {
            covered += count;
            ((covered - count) as f64) < coverage * total as f64
        });
        let codes: HashMap<char, u32> = alphabet.iter().map(|&(c, _)| c).zip(0..).collect();

        let mut sorted: Vec<_> = counts.words.into_iter().collect();
        sorted.par_sort_unstable_by(|a, b| a.0.cmp(&b.0));
        let mut words = Self {
            left_out: all - alphabet.len(),
            alphabet,
            symbols: Vec::with_capacity(sorted.iter().map(|(w, _)| w.chars().count() + 1).sum()),
            starts: vec![0],
            weights: Vec::new(),
            unit: counts.threshold.round(),
        };
        for (word, weight) in sorted {
            let symbols = word.chars().map(|c| codes.get(&c).copied().unwrap_or(END));
            for symbol in symbols.chain([END]) {
                if symbol != END {
                    words.symbols.push(symbol);
                } else if words.symbols.last().is_some_and(|&last| last != END) {
                    words.symbols.push(END);
                    words.starts.push(words.symbols.len() as u32);
                    words.weights.push(weight);
                }
            }
        }
        words
    }
}
