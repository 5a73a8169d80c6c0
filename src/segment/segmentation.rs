//! What a search returns.

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;

use serde::ser::SerializeStruct;
use serde::{Deserialize, Serialize, Serializer};

use super::tokens::Tokens;
use super::unigram::Vocabulary;
use crate::message::message;
use crate::{Error, Result, Setting};

/// A text cut into tokens. It serializes as `tokens`, `offsets`, any `ids`, and `score`.
#[derive(Clone)]
pub struct Segmentation<'a> {
    pub(super) text: &'a str,
    pub(super) vocabulary: Option<&'a Vocabulary>,
    pub(super) tokens: Cow<'a, Tokens>,
}

impl Segmentation<'_> {
    /// The text that was cut.
    pub fn text(&self) -> &str {
        self.text
    }

    /// The tokens in order: stretches of the text for a word list, and pieces for a subword model.
    pub fn tokens(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        let tokens = &*self.tokens;
        let (mut unknowns, mut unknown_start) = (tokens.unknowns.as_slice(), 0);
        self.offsets()
            .enumerate()
            .map(move |(index, range)| match (self.vocabulary, unknowns) {
                (None, _) => &self.text[range],
                (Some(_), &[(token, end), ref later @ ..]) if token as usize == index => {
                    unknowns = later;
                    &tokens.unknown_text
                        [std::mem::replace(&mut unknown_start, end as usize)..end as usize]
                }
                (Some(vocabulary), _) => vocabulary.piece(tokens.ids[index]),
            })
    }

    /// The bytes of the text that each token came from.
    ///
    /// They are in order. Where a SentencePiece model makes several tokens of one character, the
    /// last has the character and the others are empty. With a `tokenizer.json` each has it, as in
    /// Hugging Face's tokenizers; no others overlap. An added special token has `0..0`.
    pub fn offsets(&self) -> impl ExactSizeIterator<Item = Range<usize>> + Clone {
        self.tokens
            .offsets
            .iter()
            .map(|&[start, end]| start as usize..end as usize)
    }

    /// Each token's id.
    ///
    /// # Errors
    /// If the model is a word list, which has no ids.
    pub fn ids(&self) -> Result<&[u32]> {
        self.vocabulary
            .map(|_| self.tokens.ids.as_slice())
            .ok_or_else(no_ids)
    }

    /// The sum of the tokens' scores.
    pub fn score(&self) -> f64 {
        self.tokens.score
    }
}

pub(super) fn no_ids() -> Error {
    Error::invalid("a word list has no ids").advise(message!(
        "give {} a SentencePiece .model or a Unigram tokenizer.json",
        Setting::Lexicon
    ))
}

struct TokenList<'a>(&'a Segmentation<'a>);

impl Serialize for TokenList<'_> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        to.collect_seq(self.0.tokens())
    }
}

impl Serialize for Segmentation<'_> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        let has_ids = self.vocabulary.is_some();
        let mut fields = to.serialize_struct("Segmentation", 3 + usize::from(has_ids))?;
        fields.serialize_field("tokens", &TokenList(self))?;
        fields.serialize_field("offsets", &self.tokens.offsets)?;
        if has_ids {
            fields.serialize_field("ids", &self.tokens.ids)?;
        }
        fields.serialize_field("score", &self.score())?;
        fields.end()
    }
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
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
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
