//! The text to split, as blocks of lines from one source after another.

use std::io::{self, IsTerminal};
use std::path::Path;

use bellford::input::{Block, Lines, Source};
use bellford::segment::MAX_TEXT_BYTES;
use bellford::{Error, ErrorKind, Result};

use crate::args::Args;
use crate::common;

pub struct Input {
    waiting: std::vec::IntoIter<Source>,
    open: Option<(String, Lines)>,
    /// Whether someone types the text, so that a pause is no sign of work.
    pub is_typed: bool,
}

/// Whole lines, and the name of the file that they are from.
pub struct Chunk {
    pub file: String,
    pub block: Block,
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
            is_typed: false,
        }
    }

    fn next_chunk(&mut self) -> Result<Option<Chunk>> {
        loop {
            if let Some((file, lines)) = &mut self.open {
                let block = lines.next();
                lines.take_notes().iter().for_each(common::note);
                if let Some(block) = block {
                    return Ok(Some(Chunk {
                        file: file.clone(),
                        block: block?,
                    }));
                }
            }
            let Some(source) = self.waiting.next() else {
                return Ok(None);
            };
            let source = source.line_limit(MAX_TEXT_BYTES);
            self.open = Some((
                source.name().to_owned(),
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
