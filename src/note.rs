//! What the library has to say beside an answer.

use std::fmt;

use crate::Message;

/// Something that a user should know, though it did not stop the work.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Note {
    /// Why it is said.
    pub kind: NoteKind,
    /// What is said.
    pub message: Message,
}

/// The reason for a [`Note`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum NoteKind {
    /// The input left something open, and it was settled this way.
    Assumed,
    /// Part of the input, or of a search, was left out.
    Skipped,
    /// The input or the answer may not be what it seems.
    Doubt,
}

impl Note {
    pub(crate) fn assumed(message: impl Into<Message>) -> Self {
        Self {
            kind: NoteKind::Assumed,
            message: message.into(),
        }
    }

    pub(crate) fn skipped(message: impl Into<Message>) -> Self {
        Self {
            kind: NoteKind::Skipped,
            message: message.into(),
        }
    }

    pub(crate) fn doubt(message: impl Into<Message>) -> Self {
        Self {
            kind: NoteKind::Doubt,
            message: message.into(),
        }
    }

    /// Names the file that it is about, as an error would.
    pub(crate) fn in_file(self, name: &str) -> Self {
        Self {
            message: crate::message::message!("{name}: {}", self.message),
            ..self
        }
    }
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.message.fmt(f)
    }
}

/// Notes, beside their texts for the methods that lend strings.
#[derive(Clone, Debug, Default)]
pub(crate) struct Notes {
    pub(crate) typed: Vec<Note>,
    pub(crate) texts: Vec<String>,
}

impl From<Vec<Note>> for Notes {
    fn from(typed: Vec<Note>) -> Self {
        Self {
            texts: typed.iter().map(Note::to_string).collect(),
            typed,
        }
    }
}
