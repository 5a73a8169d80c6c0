//! The library's one error type.

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use crate::Message;
use crate::message::message;

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What sort of thing went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input or an argument is malformed, ambiguous or unsupported.
    Invalid,
    /// The question is sound, but what it asks for does not exist.
    NoAnswer,
    /// A stated limit on size, range or work was passed.
    Limit,
    /// A file or a connection failed.
    Io,
    /// An [`Interrupt`](crate::Interrupt) stopped the work.
    Interrupted,
}

/// A failure, with its place in the input where it has one.
///
/// It displays as `FILE:LINE: cause`.
#[derive(Clone, Debug)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    kind: ErrorKind,
    cause: Message,
    file: Option<String>,
    line: Option<u64>,
    hint: Option<Message>,
    /// It is only ever read, so a panic cannot leave it half changed.
    source: Option<Arc<AssertUnwindSafe<Box<dyn std::error::Error + Send + Sync>>>>,
}

impl Error {
    /// An error with no place and no hint.
    pub fn new(kind: ErrorKind, cause: impl Into<String>) -> Self {
        Self::of_kind(kind, cause.into())
    }

    pub(crate) fn of_kind(kind: ErrorKind, cause: impl Into<Message>) -> Self {
        Self(Box::new(Details {
            kind,
            cause: cause.into(),
            file: None,
            line: None,
            hint: None,
            source: None,
        }))
    }

    pub(crate) fn invalid(cause: impl Into<Message>) -> Self {
        Self::of_kind(ErrorKind::Invalid, cause)
    }

    pub(crate) fn limit(cause: impl Into<Message>) -> Self {
        Self::of_kind(ErrorKind::Limit, cause)
    }

    /// Keeps the error that led to this one, as its [`source`](std::error::Error::source).
    #[must_use]
    pub fn with_source(
        mut self,
        source: impl Into<Box<dyn std::error::Error + Send + Sync>>,
    ) -> Self {
        self.0.source = Some(Arc::new(AssertUnwindSafe(source.into())));
        self
    }

    /// Names the file, unless one is named already.
    #[must_use]
    pub fn in_file(mut self, file: impl Into<String>) -> Self {
        self.0.file.get_or_insert_with(|| file.into());
        self
    }

    /// Names the line, counted from 1, unless one is named already.
    #[must_use]
    pub fn at_line(mut self, line: u64) -> Self {
        self.0.line.get_or_insert(line);
        self
    }

    /// Adds advice on how to mend it.
    #[must_use]
    pub fn with_hint(self, hint: impl Into<String>) -> Self {
        self.advise(hint.into())
    }

    /// Adds a hint that may mention settings.
    pub(crate) fn advise(mut self, hint: impl Into<Message>) -> Self {
        self.0.hint = Some(hint.into());
        self
    }

    /// What sort of failure this is.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The name of the input at fault.
    pub fn file(&self) -> Option<&str> {
        self.0.file.as_deref()
    }

    /// The line at fault, counted from 1.
    pub fn line(&self) -> Option<u64> {
        self.0.line
    }

    /// Advice on how to mend it.
    pub fn hint(&self) -> Option<&str> {
        self.typed_hint().map(Message::as_str)
    }

    /// The same advice, for a front end that spells settings in its own way.
    pub fn typed_hint(&self) -> Option<&Message> {
        self.0.hint.as_ref()
    }

    /// What this displays as, for such a front end.
    pub fn message(&self) -> Message {
        let cause = self.0.cause.clone();
        match (self.file(), self.line()) {
            (Some(file), Some(line)) => message!("{file}:{line}: {}", cause),
            (Some(file), None) => message!("{file}: {}", cause),
            (None, Some(line)) => message!("line {line}: {}", cause),
            (None, None) => cause,
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.message().fmt(f)
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        Some(&*self.0.source.as_ref()?.0)
    }
}
