//! What a search returns.

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;

use super::model::Cut;
use super::pieces::Vocabulary;
use crate::{Error, Result};

/// A text cut into tokens.
#[derive(Clone)]
pub struct Segmentation<'a> {
    pub(super) text: &'a str,
    pub(super) vocabulary: Option<&'a Vocabulary>,
    pub(super) cut: Cow<'a, Cut>,
}

impl Segmentation<'_> {
    /// The text that was cut.
    pub fn text(&self) -> &str {
        self.text
    }

    /// The tokens in order: stretches of the text for a word list, and pieces for a subword model.
    pub fn tokens(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        let cut = &*self.cut;
        let (mut unknowns, mut unknown_start) = (cut.unknowns.as_slice(), 0);
        self.offsets()
            .enumerate()
            .map(move |(index, range)| match (self.vocabulary, unknowns) {
                (None, _) => &self.text[range],
                (Some(_), &[(token, end), ref later @ ..]) if token as usize == index => {
                    unknowns = later;
                    &cut.unknown_text
                        [std::mem::replace(&mut unknown_start, end as usize)..end as usize]
                }
                (Some(vocabulary), _) => vocabulary.piece(cut.ids[index]),
            })
    }

    /// The bytes of the text that each token came from.
    ///
    /// They are in order and never overlap. Where a subword model makes several tokens of one
    /// character, the last has the character and the others are empty.
    pub fn offsets(&self) -> impl ExactSizeIterator<Item = Range<usize>> + Clone {
        self.cut
            .offsets
            .iter()
            .map(|&[start, end]| start as usize..end as usize)
    }

    /// Each token's id, with no special tokens added.
    ///
    /// # Errors
    /// If the model is a word list, which has no ids.
    pub fn ids(&self) -> Result<&[u32]> {
        self.vocabulary
            .map(|_| self.cut.ids.as_slice())
            .ok_or_else(no_ids)
    }

    /// The sum of the tokens' scores.
    pub fn score(&self) -> f64 {
        self.cut.score
    }
}

pub(super) fn no_ids() -> Error {
    Error::invalid("a word list has no ids")
        .with_hint("give --lexicon a SentencePiece .model or a Unigram tokenizer.json")
}

impl fmt::Debug for Segmentation<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let tokens: Vec<_> = self.tokens().collect();
        f.debug_struct("Segmentation")
            .field("tokens", &tokens)
            .field("score", &self.score())
            .finish()
    }
}

/// A token that the search weighed: an edge of the lattice.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Candidate {
    /// Its bytes in the text. For a subword model, that is the text after normalisation.
    pub range: Range<usize>,
    /// The token.
    pub text: String,
    /// Its score. With bigrams, this is in its context on the best path, or else in its best one.
    pub score: f64,
    /// Whether the lexicon has it.
    pub is_listed: bool,
    /// Whether it lies on the best path.
    pub is_best: bool,
}
