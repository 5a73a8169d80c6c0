//! Text under normalisation, with the way back to where each part came from.

use std::ops::Range;

/// A stretch that an added token has claimed, which later steps leave alone.
#[derive(Clone, Debug)]
pub(super) struct Claim {
    pub range: Range<usize>,
    pub id: u32,
}

/// A stretch of the output and the stretch of the source that it replaces.
struct Edit {
    output: Range<u32>,
    source: Range<u32>,
}

/// The output of one step. Only changes are recorded, so most lines cost one copy.
#[derive(Default)]
pub(super) struct Rewritten {
    pub text: String,
    pub claims: Vec<Claim>,
    edits: Vec<Edit>,
    /// Where the source ends, once what was trimmed is left out.
    source_end: u32,
}

impl Rewritten {
    /// Moves ascending offsets from the output to the source.
    ///
    /// An offset inside a replacement goes to its start, and deleted text falls to what precedes it.
    pub fn trace<'a>(&self, offsets: impl Iterator<Item = &'a mut u32>) {
        let (mut edits, mut shift) = (self.edits.as_slice(), 0_u32);
        for offset in offsets {
            while let [edit, later @ ..] = edits
                && edit.output.end <= *offset
            {
                (edits, shift) = (later, edit.source.end.wrapping_sub(edit.output.end));
            }
            *offset = match edits.first() {
                Some(edit) if edit.output.start <= *offset => edit.source.start,
                _ => offset.wrapping_add(shift),
            }
            .min(self.source_end);
        }
    }
}

/// Writes a [`Rewritten`] from left to right. What is not replaced is copied.
pub(super) struct Rewriter<'a> {
    pub source: &'a str,
    output: &'a mut Rewritten,
    /// How much of the source is dealt with.
    done: usize,
}

impl<'a> Rewriter<'a> {
    pub fn new(source: &'a str, output: &'a mut Rewritten) -> Self {
        output.text.clear();
        output.claims.clear();
        output.edits.clear();
        output.source_end = source.len() as u32;
        Self {
            source,
            output,
            done: 0,
        }
    }

    pub fn copy_to(&mut self, end: usize) {
        self.output.text.push_str(&self.source[self.done..end]);
        self.done = end;
    }

    pub fn replace(&mut self, range: Range<usize>, with: &str) {
        self.copy_to(range.start);
        let start = self.output.text.len() as u32;
        self.output.text.push_str(with);
        let output = start..self.output.text.len() as u32;
        self.output.edits.push(Edit {
            output,
            source: range.start as u32..range.end as u32,
        });
        self.done = range.end;
    }

    /// Deletes the end of a stretch. At the end of the line, it falls in no token's offsets.
    pub fn trim(&mut self, range: Range<usize>) {
        if range.end == self.source.len() {
            self.output.source_end = range.start as u32;
        }
        self.replace(range, "");
    }

    pub fn claim(&mut self, range: Range<usize>, id: u32) {
        self.copy_to(range.start);
        let start = self.output.text.len();
        self.copy_to(range.end);
        self.output.claims.push(Claim {
            range: start..self.output.text.len(),
            id,
        });
    }

    /// Copies the rest of the source, and drops the spaces that end the output.
    pub fn trim_output(&mut self) {
        self.copy_to(self.source.len());
        let kept = self.output.text.trim_end_matches(' ').len();
        if kept < self.output.text.len() {
            let mut source_end = kept as u32;
            self.output.trace(std::iter::once(&mut source_end));
            self.output.source_end = source_end;
            self.output.text.truncate(kept);
        }
    }
}
