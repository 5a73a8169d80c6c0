//! The three kinds of model behind one face, and what they hand back.

use std::borrow::Cow;
use std::ops::Range;

use super::jieba::{self, Jieba};
use super::pieces::{self, Pieces, Vocabulary};
use super::words::{self, Words};
use crate::input::shown;
use crate::solve::ranked::Stored;
use crate::{Error, ErrorKind, Result};

/// The bytes in the longest text that can be segmented at once: 1 GiB.
pub const MAX_TEXT_BYTES: usize = 1 << 30;

/// The bytes under an edge, and the model's own number for what it stands for.
#[derive(Clone, Copy, Default)]
pub(super) struct Span {
    pub start: u32,
    pub end: u32,
    pub id: u32,
}

impl Span {
    pub fn new(range: Range<usize>, id: u32) -> Self {
        Self {
            start: range.start as u32,
            end: range.end as u32,
            id,
        }
    }

    pub fn range(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// One segmentation.
#[derive(Clone, Default)]
pub(super) struct Cut {
    pub offsets: Vec<[u32; 2]>,
    /// Empty for a word list.
    pub ids: Vec<u32>,
    /// For each unknown subword token, its index and where its text ends in `unknown_text`.
    pub unknowns: Vec<(u32, u32)>,
    pub unknown_text: String,
    pub score: f64,
}

impl Cut {
    pub fn clear(&mut self) {
        self.offsets.clear();
        self.ids.clear();
        self.unknowns.clear();
        self.unknown_text.clear();
        self.score = 0.0;
    }
}

pub(super) enum Model {
    Words(Words),
    Jieba(Jieba),
    Pieces(Pieces),
}

/// Buffers and caches, for use with one model only.
#[derive(Default)]
pub(super) struct Scratch {
    words: words::Scratch,
    jieba: jieba::Scratch,
    pieces: pieces::Scratch,
}

impl Model {
    pub fn vocabulary(&self) -> Option<&Vocabulary> {
        match self {
            Self::Pieces(pieces) => Some(&pieces.vocabulary),
            _ => None,
        }
    }

    /// Adds the best segmentation to an empty `cut`, with no graph built.
    pub fn best(&self, text: &str, scratch: &mut Scratch, cut: &mut Cut) -> Result<()> {
        match self {
            Self::Words(words) => words.best(text, &mut scratch.words, cut)?,
            Self::Jieba(jieba) => jieba.best(text, &mut scratch.jieba, cut),
            Self::Pieces(pieces) => pieces.best(text, &mut scratch.pieces, cut)?,
        }
        Ok(())
    }

    /// The graph that [`best`](Self::best) searches. Its last vertex is reached.
    pub fn lattice(&self, text: &str, scratch: &mut Scratch) -> Result<Stored<Span>> {
        match self {
            Self::Words(words) => words.lattice(text, &mut scratch.words),
            Self::Jieba(jieba) => Ok(jieba.lattice(text, &mut scratch.jieba)),
            Self::Pieces(pieces) => pieces.lattice(text, &mut scratch.pieces),
        }
    }

    /// The segmentation along the edges `path` of the lattice that was built last.
    pub fn follow(
        &self,
        text: &str,
        lattice: &Stored<Span>,
        path: &[u32],
        scratch: &Scratch,
    ) -> Cut {
        let edges = path.iter().map(|&edge| &lattice.edges()[edge as usize]);
        let mut cut = Cut {
            score: edges.clone().fold(0.0, |score, edge| score - edge.cost),
            ..Cut::default()
        };
        let spans = edges.map(|edge| edge.tag);
        match self {
            Self::Words(words) => words.follow(text, spans, &mut cut),
            Self::Jieba(_) => jieba::follow(text, spans.rev(), &mut cut),
            Self::Pieces(pieces) => pieces.follow(spans, &scratch.pieces, &mut cut),
        }
        cut
    }

    /// The text under a span of the lattice that was built last, as the model spells it.
    pub fn spell<'a>(&self, text: &'a str, span: &Span, scratch: &'a Scratch) -> Cow<'a, str> {
        match self {
            Self::Pieces(pieces) => pieces.spell(&scratch.pieces.text()[span.range()]),
            _ => text[span.range()].into(),
        }
    }

    /// Whether a span of the lattice is an entry of the model.
    pub fn lists(&self, span: &Span) -> bool {
        match self {
            Self::Words(_) => Words::is_word(span),
            Self::Jieba(_) => span.id == jieba::WORD,
            Self::Pieces(_) => span.id != pieces::UNKNOWN,
        }
    }

    /// Whether a span of the lattice is part of a token that the next span goes on with.
    pub fn continues(&self, span: &Span) -> bool {
        matches!(self, Self::Words(_)) && Words::is_unfinished(span)
    }
}

/// `purpose` ends the sentence "the text is past the limit…".
pub(super) fn require_short(text: &str, limit: usize, purpose: &str) -> Result<()> {
    if text.len() > limit {
        return Err(Error::limit(format!(
            "the text has {} bytes, and the limit {purpose} is {limit}",
            text.len()
        )));
    }
    Ok(())
}

/// No path gets past the byte `at`.
pub(super) fn uncovered(text: &str, at: usize) -> Error {
    let column = text[..at].chars().count() + 1;
    let rest: String = text[at..].chars().take(20).collect();
    let cause = format!(
        "the lexicon cannot cover the text at byte {at} (column {column}): {}",
        shown(&rest)
    );
    Error::new(ErrorKind::NoAnswer, cause)
}
