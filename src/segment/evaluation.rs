//! Word precision, recall and F1 against a gold segmentation.

use std::ops::Range;

use super::Segmentation;
use crate::wording::shown;
use crate::{Error, Result};

/// Counts of words over any number of lines. A word is correct if both of its ends are.
///
/// ```
/// use bellford::segment::{Evaluation, Tokenizer};
///
/// let tokenizer = Tokenizer::english();
/// let mut evaluation = Evaluation::new();
/// evaluation.add(&tokenizer.segment("goodmorning")?, "good morning")?;
/// assert_eq!(evaluation.f1(), 1.0);
/// # Ok::<(), bellford::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct Evaluation {
    /// The words in the gold lines.
    pub gold: u64,
    /// The tokens found, other than white space.
    pub found: u64,
    /// The tokens that are gold words.
    pub correct: u64,
}

impl Evaluation {
    /// No lines yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Compares one line with `gold`, the same line with white space between its words.
    ///
    /// # Errors
    /// If the two differ by more than white space.
    pub fn add(&mut self, found: &Segmentation, gold: &str) -> Result<()> {
        let text = found.text();
        if !solid(text).eq(solid(gold)) {
            return Err(Error::invalid(format!(
                "{} is not a segmentation of {}",
                shown(gold),
                shown(text)
            )));
        }
        let gold = spans(
            gold,
            gold.split_whitespace().map(|word| offset_in(gold, word)),
        );
        let found = spans(text, apart(found.offsets()));
        self.gold += gold.len() as u64;
        self.found += found.len() as u64;
        self.correct += found
            .iter()
            .filter(|span| gold.binary_search(span).is_ok())
            .count() as u64;
        Ok(())
    }

    /// The share of tokens that are correct, from 0 to 1.
    pub fn precision(&self) -> f64 {
        share(self.correct, self.found)
    }

    /// The share of gold words that were found, from 0 to 1.
    pub fn recall(&self) -> f64 {
        share(self.correct, self.gold)
    }

    /// The harmonic mean of precision and recall.
    pub fn f1(&self) -> f64 {
        share(2 * self.correct, self.found + self.gold)
    }
}

fn share(part: u64, whole: u64) -> f64 {
    part as f64 / whole.max(1) as f64
}

fn solid(text: &str) -> impl Iterator<Item = char> {
    text.chars().filter(|c| !c.is_whitespace())
}

fn offset_in(text: &str, part: &str) -> Range<usize> {
    let start = part.as_ptr().addr() - text.as_ptr().addr();
    start..start + part.len()
}

/// The ranges that are not empty. What two of them share goes to the later.
fn apart(ranges: impl Iterator<Item = Range<usize>>) -> impl Iterator<Item = Range<usize>> {
    let mut ranges = ranges.filter(|range| !range.is_empty()).peekable();
    std::iter::from_fn(move || {
        let Range { start, end } = ranges.next()?;
        Some(start..ranges.peek().map_or(end, |next| end.min(next.start)))
    })
}

/// Ascending byte ranges as places among the characters that are not white space.
fn spans(text: &str, ranges: impl Iterator<Item = Range<usize>>) -> Vec<(usize, usize)> {
    let (mut byte, mut place) = (0, 0);
    let mut advance = |to: usize| {
        place += solid(&text[std::mem::replace(&mut byte, to)..to]).count();
        place
    };
    ranges
        .map(|range| (advance(range.start), advance(range.end)))
        .filter(|(start, end)| start < end)
        .collect()
}
