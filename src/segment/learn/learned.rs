//! What learning gives, and the way to its file.

use std::fmt;
use std::path::Path;

use crate::input::Source;
use crate::segment::{Evaluation, Tokenizer, container};
use crate::{Note, Result};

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
        container::save(path.as_ref(), &self.bytes)
    }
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
