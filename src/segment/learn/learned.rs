//! What learning gives, and the way to its file.

use std::fmt;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use crate::input::Source;
use crate::segment::{Evaluation, Tokenizer};
use crate::{Error, ErrorKind, Note, Result};

/// A model that has just been learned. It displays as a line that says what it holds.
#[derive(Clone)]
pub struct Learned {
    pub(super) bytes: Vec<u8>,
    pub(super) summary: String,
    pub(super) held_out: Option<Evaluation>,
    pub(super) notes: Vec<Note>,
}

impl Learned {
    /// The content of its file.
    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// For word scores, how a model learned from nine tenths of the text did on the last tenth.
    /// Pieces have no such figure, nor has a text of under 20 sentences.
    pub fn held_out(&self) -> Option<Evaluation> {
        self.held_out
    }

    /// What was assumed or passed over in learning.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }

    /// The model, ready to segment text.
    ///
    /// # Errors
    /// If it is too large to be read.
    pub fn tokenizer(&self) -> Result<Tokenizer> {
        Tokenizer::read(Source::bytes("learned.model", self.bytes.clone()))
    }

    /// Writes the file whole or not at all: one that is there stays until the new one is complete.
    ///
    /// # Errors
    /// If the file cannot be written.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        replace(path, &self.bytes).map_err(|error| {
            let cause = format!("cannot write the model: {}", error.kind());
            (Error::new(ErrorKind::Io, cause).with_source(error))
                .in_file(path.display().to_string())
        })
    }
}

fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    // Renaming would put a file in the place of a pipe or a device.
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return fs::write(path, bytes);
    }
    // A link is followed, and stays a link.
    let path = path.canonicalize().or_else(|_| std::path::absolute(path))?;
    let folder = path.parent().unwrap_or(&path);
    // The crate's own files are for their owner only, and a model should have the usual permissions.
    let mut new = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
    new.write_all(bytes)?;
    if let Some(old) = old {
        new.as_file().set_permissions(old.permissions())?;
    }
    new.as_file().sync_all()?;
    new.persist(&path)?;
    Ok(())
}

impl fmt::Display for Learned {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.summary)
    }
}

impl fmt::Debug for Learned {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut learned = f.debug_struct("Learned");
        learned
            .field("summary", &self.summary)
            .finish_non_exhaustive()
    }
}
