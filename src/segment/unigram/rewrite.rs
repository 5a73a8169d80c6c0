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

impl Rewritten {
    /// Moves tokens from the output to `source` as Hugging Face's tokenizers does: a token runs from
    /// the origin of its first character to that of its last, so two tokens may share one.
    pub fn align(&self, source: &str, tokens: &mut [[u32; 2]]) {
        if self.edits.is_empty() {
            return;
        }
        let mut origins = [(); 2].map(|()| Origins {
            stage: self,
            source,
            edits: &self.edits,
            shift: 0,
        });
        for [start, end] in tokens {
            *start = origins[0].of(*start).start;
            *end = origins[1].of(*end - 1).end;
        }
    }
}

/// How many characters of one replacement are told apart, which bounds the work for each token.
const MOST_ALIGNED: usize = 64;

/// Finds where bytes of the output came from, asked in ascending order.
struct Origins<'a> {
    stage: &'a Rewritten,
    source: &'a str,
    /// Those that are not yet passed, and the distance to the source after those that are.
    edits: &'a [Edit],
    shift: u32,
}

impl Origins<'_> {
    /// For a copied byte, that byte. For any other, a whole character.
    ///
    /// The n-th character of a replacement comes from the n-th of what it replaces, or from the
    /// last. What is inserted comes from the character after it.
    #[inline]
    fn of(&mut self, byte: u32) -> Range<u32> {
        while let [edit, later @ ..] = self.edits
            && edit.output.end <= byte
        {
            (self.edits, self.shift) = (later, edit.source.end.wrapping_sub(edit.output.end));
        }
        let Some(edit) = self.edits.first().filter(|edit| edit.output.start <= byte) else {
            let copied = byte.wrapping_add(self.shift);
            return copied..copied + 1;
        };
        let written = self.stage.text[edit.output.start as usize..].char_indices();
        let written = written.take_while(|&(at, _)| edit.output.start + at as u32 <= byte);
        let replaced = self.source[edit.source.start as usize..].char_indices();
        let replaced = replaced.map(|(at, c)| (edit.source.start + at as u32, c.len_utf8() as u32));
        let replaced =
            replaced.take_while(|&(at, _)| at < edit.source.end.max(edit.source.start + 1));
        let (at, length) = written
            .zip(replaced)
            .take(MOST_ALIGNED)
            .last()
            .map_or((edit.source.start, 0), |(_, origin)| origin);
        at..at + length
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

    /// Replaces a match, all of which counts as coming from its last character.
    pub fn replace_match(&mut self, range: Range<usize>, with: &str) {
        let last = self.source[range.clone()].char_indices().next_back();
        let last = range.start + last.map_or(0, |(at, _)| at);
        if last > range.start {
            self.replace(range.start..last, "");
        }
        self.replace(last..range.end, with);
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
