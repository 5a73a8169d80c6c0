//! What every model hands back: spans of a lattice, tokens, and the reasons for having none.

use std::ops::Range;

use crate::wording::shown;
use crate::{Error, ErrorKind, Result, memory};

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
pub(super) struct Tokens {
    pub offsets: Vec<[u32; 2]>,
    /// Empty for a word list.
    pub ids: Vec<u32>,
    /// For each unknown subword token, its index and where its text ends in `unknown_text`.
    pub unknowns: Vec<(u32, u32)>,
    pub unknown_text: String,
    pub score: f64,
}

impl Tokens {
    pub fn clear(&mut self) {
        self.offsets.clear();
        self.ids.clear();
        self.unknowns.clear();
        self.unknown_text.clear();
        self.score = 0.0;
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

/// Refuses a line whose search would not fit in memory. `searched` gives its longest stretch that is
/// searched at once.
#[inline]
pub(super) fn require_memory<'a>(line: &'a str, searched: impl FnOnce() -> &'a str) -> Result<()> {
    const SHORT_BYTES: usize = 1 << 20;
    /// For a byte of the line, with its tokens; and for a character that is searched.
    const LINE_BYTES: usize = 16;
    const SEARCHED_BYTES: usize = 45;
    if line.len() < SHORT_BYTES {
        return Ok(());
    }
    let bytes_each = LINE_BYTES + SEARCHED_BYTES * searched().chars().count() / line.len();
    memory::require(line.len(), bytes_each, "bytes on one line")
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
