//! The four kinds of model behind one interface.

use std::borrow::Cow;

use super::jieba::{self, Jieba};
use super::learned::{self, Crf};
use super::tokens::{Span, Tokens, require_memory};
use super::unigram::{self, Unigram, Vocabulary};
use super::words::{self, Words};

use crate::Result;
use crate::solve::dag::stored::Stored;

pub(super) enum Model {
    Words(Words),
    Jieba(Jieba),
    Unigram(Unigram),
    Learned(Crf),
}

/// Buffers and caches, for use with one model only.
#[derive(Default)]
pub(super) struct Scratch {
    words: words::Scratch,
    jieba: jieba::Scratch,
    pub unigram: unigram::Scratch,
    learned: learned::Scratch,
}

impl Model {
    pub fn vocabulary(&self) -> Option<&Vocabulary> {
        match self {
            Self::Unigram(unigram) => Some(&unigram.vocabulary),
            _ => None,
        }
    }

    pub fn is_strict(&self) -> bool {
        matches!(self, Self::Words(words) if words.is_strict())
    }

    /// Adds the best segmentation to an empty `tokens`, with no graph built.
    pub fn best(&self, text: &str, scratch: &mut Scratch, tokens: &mut Tokens) -> Result<()> {
        match self {
            // A word list goes through a line a window at a time.
            Self::Words(_) => require_memory(text, || "")?,
            Self::Jieba(_) | Self::Learned(_) => require_memory(text, || text)?,
            // It checks the line as normalised, which may be much longer.
            Self::Unigram(_) => {}
        }
        match self {
            Self::Words(words) => words.best(text, &mut scratch.words, tokens)?,
            Self::Jieba(jieba) => jieba.best(text, &mut scratch.jieba, tokens),
            Self::Unigram(unigram) => unigram.best(text, &mut scratch.unigram, tokens)?,
            Self::Learned(crf) => crf.best(text, &mut scratch.learned, tokens)?,
        }
        Ok(())
    }

    /// The graph that [`best`](Self::best) searches. Its last vertex is reached.
    pub fn lattice(&self, text: &str, scratch: &mut Scratch) -> Result<Stored<Span>> {
        match self {
            Self::Words(words) => words.lattice(text, &mut scratch.words),
            Self::Jieba(jieba) => Ok(jieba.lattice(text, &mut scratch.jieba)),
            Self::Unigram(unigram) => unigram.lattice(text, &mut scratch.unigram),
            Self::Learned(crf) => Ok(crf.lattice(text, &mut scratch.learned)),
        }
    }

    /// The segmentation along the edges `path` of the lattice that was built last.
    pub fn follow(
        &self,
        text: &str,
        lattice: &Stored<Span>,
        path: &[u32],
        scratch: &Scratch,
    ) -> Tokens {
        let edges = path.iter().map(|&edge| &lattice.edges()[edge as usize]);
        let mut tokens = Tokens {
            score: edges.clone().fold(0.0, |score, edge| score - edge.cost),
            ..Tokens::default()
        };
        let spans = edges.map(|edge| edge.tag);
        match self {
            Self::Words(words) => words.follow(text, spans, &mut tokens),
            Self::Jieba(_) => jieba::follow(text, spans.rev(), &mut tokens),
            Self::Unigram(unigram) => unigram.follow(text, spans, &scratch.unigram, &mut tokens),
            Self::Learned(_) => learned::follow(spans, &mut tokens),
        }
        tokens
    }

    /// The text under a span of the lattice that was built last, as the model spells it.
    pub fn spell<'a>(&self, text: &'a str, span: &Span, scratch: &'a Scratch) -> Cow<'a, str> {
        match self {
            Self::Unigram(unigram) => unigram.spell(&scratch.unigram.text()[span.range()]),
            _ => text[span.range()].into(),
        }
    }

    /// Whether a span of the lattice is an entry of the model.
    pub fn lists(&self, span: &Span) -> bool {
        match self {
            Self::Words(_) => Words::is_word(span),
            Self::Jieba(_) => span.id == jieba::WORD,
            Self::Unigram(_) => span.id != unigram::UNKNOWN,
            Self::Learned(_) => span.id == learned::LISTED,
        }
    }

    /// Whether a span of the lattice is part of a token that the next span goes on with.
    pub fn continues(&self, span: &Span) -> bool {
        match self {
            Self::Words(_) => Words::is_unfinished(span),
            Self::Learned(_) => span.id == learned::UNFINISHED,
            Self::Jieba(_) | Self::Unigram(_) => false,
        }
    }
}
