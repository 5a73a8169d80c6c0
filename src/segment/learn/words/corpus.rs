//! Segmented text in the form that training reads, and the sizes that suit it.

use std::ops::Range;

use foldhash::{HashMap, HashSet};

use crate::input::Source;
use crate::segment::learned::text::Text;
use crate::segment::learned::weights::MAX_ORDER;
use crate::sorting::Sorting;
use crate::wording::counted;
use crate::{Error, Note, Result};

/// The text is cut into this many stretches, and a word's count leaves out the one at hand.
/// Otherwise every word would look known, and nothing be learned about new ones.
pub(super) const FOLDS: usize = 10;
/// A longer line is cut, so that weights are updated often and every fold has text.
const MOST_WORDS: usize = 200;
const MAX_CHARACTERS: usize = 50_000_000;
/// The longest n-grams carry about this many bits: two Chinese characters, or four or five letters.
const NGRAM_BITS: f64 = 19.0;
/// The most lengths with weights of their own.
pub(super) const MAX_SHORT: usize = 8;

pub(super) struct Sentence {
    pub text: Text,
    /// The position at which each word ends.
    pub ends: Vec<u32>,
    pub fold: usize,
}

impl Sentence {
    /// The positions at the ends of each word.
    pub fn spans(&self) -> impl DoubleEndedIterator<Item = Range<usize>> {
        (0..self.ends.len()).map(|index| self.span(index))
    }

    /// Those of the word that has the character after a position.
    pub fn word_at(&self, position: usize) -> Range<usize> {
        self.span(self.ends.partition_point(|&end| end as usize <= position))
    }

    #[inline]
    fn span(&self, index: usize) -> Range<usize> {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        start as usize..self.ends[index] as usize
    }

    /// The codes of each word.
    pub fn words(&self) -> impl Iterator<Item = &[u32]> {
        self.spans().map(|span| &self.text.codes[1..][span])
    }
}

pub(super) struct Corpus {
    pub sentences: Vec<Sentence>,
    pub characters: usize,
}

impl Corpus {
    /// A line that is repeated counts once, or it would be learned from and held out too.
    pub fn new(lines: &[String], source: &Source, notes: &mut Vec<Note>) -> Result<Self> {
        let (mut sentences, mut seen) = (Vec::new(), HashSet::default());
        let (mut characters, mut inside_clusters) = (0, 0);
        for line in lines.iter().filter(|line| seen.insert(line.as_str())) {
            characters += line.chars().filter(|&c| c != ' ').count();
            if characters > MAX_CHARACTERS {
                let cause = format!("the text is past the limit of {MAX_CHARACTERS} characters");
                return Err(Error::limit(cause).in_file(source.name()));
            }
            for words in line.split(' ').collect::<Vec<_>>().chunks(MOST_WORDS) {
                let mut text = Text::default();
                text.read(&words.concat(), |symbol| symbol);
                text.starts = Vec::new();
                let ends = words.iter().scan(0, |end, word| {
                    *end += word.chars().count() as u32;
                    Some(*end)
                });
                let is_open = |end: &u32| text.joins.binary_search(end).is_err();
                let ends: Vec<_> = ends.filter(is_open).collect();
                inside_clusters += words.len() - ends.len();
                sentences.push(Sentence {
                    text,
                    ends,
                    fold: 0,
                });
            }
        }
        if inside_clusters > 0 {
            notes.push(source.note(Note::skipped(format!(
                "no grapheme cluster is split, which joins {} to the one before",
                counted(inside_clusters, "word")
            ))));
        }
        let count = sentences.len();
        for (index, sentence) in sentences.iter_mut().enumerate() {
            sentence.fold = index * FOLDS / count;
        }
        Ok(Self {
            sentences,
            characters,
        })
    }

    /// The length of the longest n-grams, from the entropy of one character.
    pub fn order(&self) -> usize {
        let mut counts = HashMap::<u32, u32>::default();
        for &symbol in self.words().flatten() {
            *counts.entry(symbol).or_default() += 1;
        }
        // The order of a sum of floats must not depend on the hasher.
        let mut counts: Vec<_> = counts.into_values().collect();
        counts.order();
        let shares = (counts.iter()).map(|&count| f64::from(count) / self.characters as f64);
        let entropy: f64 = shares.map(|share| -share * share.log2()).sum();
        ((NGRAM_BITS / entropy).round() as usize).clamp(2, MAX_ORDER)
    }

    /// The length up to which every substring is an edge: the median word's. More is slower and no
    /// better.
    pub fn short(&self) -> usize {
        let mut lengths: Vec<_> = self.words().map(<[u32]>::len).collect();
        let place = lengths.len() / 2;
        (*lengths.select_nth_unstable(place).1).clamp(2, MAX_SHORT)
    }

    fn words(&self) -> impl Iterator<Item = &[u32]> {
        self.sentences.iter().flat_map(Sentence::words)
    }
}
