//! A learned model's weights, and their sections in its file.

use super::text::CLASS_TRIGRAMS;
use crate::Result;
use crate::segment::container::{self, Kind, damaged};

/// A weight counts this many to 1. Sums of weights are exact in a float, in any order.
pub(in crate::segment) const SCALE: f32 = 256.0;
/// The positions that an n-gram speaks for, of which the first lies [`LEAD`] before its start.
pub(in crate::segment) const LANES: usize = 8;
pub(in crate::segment) const LEAD: usize = 2;
pub(in crate::segment) const MAX_ORDER: usize = 5;
/// The most characters in a word, and the most lengths with a weight of their own.
pub(in crate::segment) const MAX_WORD: usize = 64;

/// For each position, a weight for a boundary there, and one for a word of one character after it.
pub(in crate::segment) type Row<T> = [[T; LANES]; 2];

pub(in crate::segment) struct Weights {
    /// By a word's length from 1. The last is for all longer words.
    pub lengths: Vec<i16>,
    /// By the classes of a character and its neighbours: for a boundary before it, for one after
    /// it, and for both.
    pub classes: Vec<[i16; 3]>,
    /// Folded n-grams, each ended by a line feed.
    pub ngrams: String,
    pub rows: Vec<Row<i16>>,
    /// Folded words, likewise.
    pub words: String,
    pub word_weights: Vec<i16>,
}

impl Weights {
    pub fn to_bytes(&self) -> Vec<u8> {
        let bytes = |numbers: &[i16]| numbers.iter().flat_map(|n| n.to_le_bytes()).collect();
        let sections = [
            bytes(&self.lengths),
            bytes(self.classes.as_flattened()),
            self.ngrams.clone().into(),
            bytes(self.rows.as_flattened().as_flattened()),
            self.words.clone().into(),
            bytes(&self.word_weights),
        ];
        container::write(Kind::Learned, &sections)
    }

    pub fn from_sections(sections: &[&[u8]]) -> Result<Self> {
        let &[lengths, classes, ngrams, rows, words, word_weights] = sections else {
            return Err(damaged("it does not have six sections"));
        };
        let (ngrams, ngram_count) = strings(ngrams, MAX_ORDER, "n-grams")?;
        let (words, word_count) = strings(words, MAX_WORD, "words")?;
        let length_count = (lengths.len() / 2).clamp(2, MAX_WORD);
        let classes = numbers(classes, 3 * CLASS_TRIGRAMS, "classes")?;
        let rows = numbers(rows, 2 * LANES * ngram_count, "n-grams")?;
        Ok(Self {
            lengths: numbers(lengths, length_count, "lengths")?,
            classes: classes.as_chunks().0.to_vec(),
            ngrams,
            rows: rows.as_chunks().0.as_chunks().0.to_vec(),
            words,
            word_weights: numbers(word_weights, word_count, "words")?,
        })
    }
}

fn numbers(bytes: &[u8], count: usize, what: &str) -> Result<Vec<i16>> {
    if bytes.len() != 2 * count {
        let how = format!("its {what} have the wrong number of weights");
        return Err(damaged(&how));
    }
    let pairs = bytes.as_chunks().0.iter();
    Ok(pairs.map(|&pair| i16::from_le_bytes(pair)).collect())
}

/// Lines of 1 to `longest` characters in strictly ascending order, and how many there are.
fn strings(bytes: &[u8], longest: usize, what: &str) -> Result<(String, usize)> {
    let fault = || damaged(&format!("its {what} are malformed"));
    let text = str::from_utf8(bytes).map_err(|_| fault())?;
    let (mut count, mut last) = (0, "");
    for line in text.split_terminator('\n') {
        if line <= last || line.chars().count() > longest {
            return Err(fault());
        }
        (count, last) = (count + 1, line);
    }
    Ok((text.to_owned(), count))
}
