//! Quotes that arrive after a file has been read.

use std::collections::VecDeque;

use super::reader::Reader;
use super::{Quote, numbered};
use crate::Result;
use crate::input::{Lines, Source};

/// The quotes of each line of a stream, as it arrives. See [`Rates::updates`](super::Rates::updates).
///
/// A bad line gives an error and the stream goes on. The stream ends after an error only if it
/// cannot be read. It is UTF-8 unless it has a byte-order mark or its source names an encoding.
#[derive(Debug)]
pub struct Updates {
    source: Source,
    reader: Reader,
    /// Opened on first use, since opening a pipe waits for its first bytes.
    lines: Option<Option<Lines>>,
    pending: VecDeque<(u64, String)>,
}

impl Updates {
    pub(super) fn new(source: Source, reader: Reader) -> Self {
        Self {
            source,
            reader,
            lines: None,
            pending: VecDeque::new(),
        }
    }

    /// Reads rows of cells from memory, in the file's own columns unless they bring a header.
    ///
    /// # Errors
    /// If a row is malformed, which its number in `rows` names.
    pub fn read_table(
        &mut self,
        rows: impl IntoIterator<Item = impl IntoIterator<Item = impl AsRef<str>>>,
    ) -> Result<Vec<Quote>> {
        let quotes = self.reader.read_update_table(numbered(rows));
        quotes.map_err(|error| error.in_file(self.source.name()))
    }

    /// Reads one line of a stream from memory, such as a JSON ticker or order book.
    ///
    /// # Errors
    /// If it is malformed.
    pub fn read_line(&mut self, text: &str) -> Result<Vec<Quote>> {
        let quotes = self.reader.read_update(1, text);
        quotes.map_err(|error| error.in_file(self.source.name()))
    }

    fn next_line(&mut self) -> Result<Option<(u64, String)>> {
        if self.lines.is_none() {
            self.lines = Some(None);
            self.lines = Some(Some(self.source.lines()?.going_on()));
        }
        if self.pending.is_empty()
            && let Some(block) = self.lines.iter_mut().flatten().flatten().next()
        {
            self.pending
                .extend(block?.lines().map(|(line, text)| (line, text.to_owned())));
        }
        Ok(self.pending.pop_front())
    }
}

impl Iterator for Updates {
    type Item = Result<Vec<Quote>>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let quotes = self.next_line().transpose()?.and_then(|(line, text)| {
                let quotes =
                    Lines::check(&text).and_then(|()| self.reader.read_update(line, &text));
                quotes.map_err(|error| error.in_file(self.source.name()).at_line(line))
            });
            if !quotes.as_ref().is_ok_and(Vec::is_empty) {
                return Some(quotes);
            }
        }
    }
}
