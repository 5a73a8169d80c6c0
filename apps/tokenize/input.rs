//! The text to split, as blocks of lines from one source after another.

use std::io::{self, IsTerminal};
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use bellford::input::{Lines, Source};
use bellford::segment::MAX_TEXT_BYTES;
use bellford::{Error, ErrorKind, Result};

use super::args::Args;
use super::common;

/// The text in a chunk, so that threads share the work evenly and each answer is small.
const CHUNK_BYTES: usize = 1 << 17;

pub struct Input {
    waiting: std::vec::IntoIter<Source>,
    open: Option<(Arc<str>, Lines)>,
    /// What is left of the block that was read last.
    rest: Option<Chunk>,
    chunk_bytes: usize,
    /// Whether someone types the text, so that a pause is no sign of work.
    pub is_typed: bool,
}

/// Whole lines, and the name of the file that they are from.
#[derive(Clone)]
pub struct Chunk {
    pub file: Arc<str>,
    block: Arc<String>,
    range: Range<usize>,
    first_line: u64,
}

impl Chunk {
    pub fn text(&self) -> &str {
        &self.block[self.range.clone()]
    }

    /// Each line with its number.
    pub fn lines(&self) -> impl Iterator<Item = (u64, &str)> {
        let (text, mut start) = (self.text(), 0);
        let ends = memchr::memchr_iter(b'\n', text.as_bytes());
        (self.first_line..)
            .zip(ends.map(move |end| &text[std::mem::replace(&mut start, end + 1)..end]))
    }

    /// Keeps the lines that start in the first `bytes`, and returns any others.
    fn split_off(&mut self, bytes: usize) -> Option<Self> {
        let text = self.text().as_bytes();
        let length = bytes + memchr::memchr(b'\n', text.get(bytes..)?)? + 1;
        let first_line =
            self.first_line + memchr::memchr_iter(b'\n', &text[..length]).count() as u64;
        let range = self.range.start + length..self.range.end;
        self.range.end = range.start;
        (!range.is_empty()).then(|| Self {
            range,
            first_line,
            ..self.clone()
        })
    }
}

impl Input {
    pub fn of_text(args: &Args) -> Self {
        match (&args.text, args.files.as_slice()) {
            (Some(text), _) => {
                let line_end = if text.ends_with('\n') { "" } else { "\n" };
                // The mark says that this is UTF-8, so that nothing is guessed.
                Self::new(vec![Source::bytes(
                    "--text",
                    format!("\u{feff}{text}{line_end}"),
                )])
            }
            (None, []) => Self {
                is_typed: io::stdin().is_terminal(),
                ..Self::of_file(args, Path::new("-"))
            },
            (None, files) => {
                Self::new(files.iter().map(|path| args.reading.source(path)).collect())
            }
        }
    }

    pub fn of_file(args: &Args, path: &Path) -> Self {
        Self::new(vec![args.reading.source(path)])
    }

    fn new(sources: Vec<Source>) -> Self {
        Self {
            waiting: sources.into_iter(),
            open: None,
            rest: None,
            chunk_bytes: CHUNK_BYTES,
            is_typed: false,
        }
    }

    /// Makes chunks smaller, for answers that are `times` the size of plain tokens.
    pub fn for_output(self, times: usize) -> Self {
        Self {
            chunk_bytes: CHUNK_BYTES / times,
            ..self
        }
    }

    fn next_chunk(&mut self) -> Result<Option<Chunk>> {
        let mut chunk = match self.rest.take() {
            None => self.next_block()?,
            rest => rest,
        };
        self.rest = chunk
            .as_mut()
            .and_then(|chunk| chunk.split_off(self.chunk_bytes));
        Ok(chunk)
    }

    fn next_block(&mut self) -> Result<Option<Chunk>> {
        loop {
            if let Some((file, lines)) = &mut self.open {
                let block = lines.next();
                lines.take_typed_notes().iter().for_each(common::note);
                if let Some(block) = block.transpose()? {
                    let (first_line, range) = (block.first_line(), 0..block.text().len());
                    return Ok(Some(Chunk {
                        file: file.clone(),
                        block: Arc::new(block.into_text()),
                        range,
                        first_line,
                    }));
                }
            }
            let Some(source) = self.waiting.next() else {
                return Ok(None);
            };
            let source = source.line_limit(MAX_TEXT_BYTES);
            self.open = Some((
                source.name().into(),
                source
                    .lines()
                    .map_err(|error| suggest_text(error, &source))?,
            ));
        }
    }
}

/// `tokenize helloworld` is an easy mistake.
fn suggest_text(error: Error, source: &Source) -> Error {
    let name = source.name();
    if error.kind() == ErrorKind::Io && !name.contains(['.', '/']) && !Path::new(name).exists() {
        return error.with_hint("to split these characters themselves, give them to --text");
    }
    error
}

impl Iterator for Input {
    type Item = Result<Chunk>;

    fn next(&mut self) -> Option<Result<Chunk>> {
        let chunk = self.next_chunk();
        if chunk.is_err() {
            *self = Self::new(Vec::new());
        }
        chunk.transpose()
    }
}
