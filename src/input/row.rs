//! One row of a table, and how a line is split into it.
//!
//! The `csv` crate knows neither runs of spaces, nor a quoted cell after `, `, nor a lone `"` as a
//! cell's text, and a file shows that it is plain only once it has been read. So there is one
//! splitter, and a test in `table.rs` holds it to `csv` on plain tables.

use std::ops::Range;

use super::Delimiter;

/// Trimmed cells, and the line on which they start. Refilling a row allocates nothing.
#[derive(Clone, Debug, Default)]
pub(crate) struct Row {
    line: u64,
    text: String,
    cells: Vec<Range<usize>>,
}

impl Row {
    pub(crate) fn new(line: u64, cells: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let mut row = Self {
            line,
            ..Self::default()
        };
        row.refill(cells);
        row
    }

    pub(crate) fn refill(&mut self, cells: impl IntoIterator<Item = impl AsRef<str>>) {
        self.text.clear();
        self.cells.clear();
        cells.into_iter().for_each(|cell| self.push(cell.as_ref()));
    }

    /// The row with one more cell at its start.
    pub(crate) fn prefixed(&self, cell: &str) -> Self {
        Self::new(self.line, [cell].into_iter().chain(self.cells()))
    }

    pub(crate) fn line(&self) -> u64 {
        self.line
    }

    /// The number of cells, empty ones included.
    pub(crate) fn len(&self) -> usize {
        self.cells.len()
    }

    /// The number of cells up to the last that is not empty.
    pub(crate) fn width(&self) -> usize {
        self.cells
            .iter()
            .rposition(|cell| !cell.is_empty())
            .map_or(0, |last| last + 1)
    }

    /// A cell, which is empty past the end of the row.
    #[inline]
    pub(crate) fn cell(&self, column: usize) -> &str {
        self.cells
            .get(column)
            .map_or("", |cell| &self.text[cell.clone()])
    }

    pub(crate) fn cells(
        &self,
    ) -> impl DoubleEndedIterator<Item = &str> + ExactSizeIterator + Clone {
        self.cells.iter().map(|cell| &self.text[cell.clone()])
    }

    /// Refills the row from `text`. Returns false if a quote was opened and not closed, in
    /// which case it has been taken as plain text.
    pub(crate) fn split(&mut self, line: u64, text: &str, delimiter: Delimiter) -> bool {
        self.line = line;
        self.text.clear();
        self.cells.clear();
        let mut rest = Some(delimiter.without_frame(text));
        let mut is_closed = true;
        while let Some(text) = rest {
            rest = match self.push_quoted(text.trim_start_matches(' '), delimiter) {
                Quoted::Cell(rest) => rest,
                other => {
                    is_closed &= !matches!(other, Quoted::Unclosed);
                    let (cell, rest) = delimiter.split_first(text);
                    self.push(cell);
                    rest
                }
            };
        }
        is_closed
    }

    #[inline]
    fn push(&mut self, cell: &str) {
        let start = self.text.len();
        self.text.push_str(trim(cell));
        self.cells.push(start..self.text.len());
    }

    #[inline]
    fn push_quoted<'a>(&mut self, text: &'a str, delimiter: Delimiter) -> Quoted<'a> {
        let Some(inside) = text.strip_prefix('"') else {
            return Quoted::Plain;
        };
        let mut end = 0;
        loop {
            let Some(quote) = inside[end..].find('"') else {
                return Quoted::Unclosed;
            };
            end += quote;
            if !inside[end + 1..].starts_with('"') {
                break;
            }
            end += 2;
        }
        let (after, rest) = delimiter.split_first(&inside[end + 1..]);
        if !trim(after).is_empty() {
            return Quoted::Plain;
        }
        match &inside[..end] {
            cell if cell.contains('"') => self.push(&cell.replace("\"\"", "\"")),
            cell => self.push(cell),
        }
        Quoted::Cell(rest)
    }
}

enum Quoted<'a> {
    /// A quoted cell was taken, and this follows its delimiter.
    Cell(Option<&'a str>),
    Plain,
    Unclosed,
}

/// Also drops the padding of fixed-width exports, and the marks left where files were joined.
#[inline]
pub(crate) fn trim(cell: &str) -> &str {
    match cell.as_bytes() {
        // The bytes from E4 to EE start CJK characters, of which none is trimmed.
        [b'!'..=b'~'] | [b'!'..=b'~' | 0xE4..=0xEE, .., b'!'..=b'~'] => cell,
        _ => cell.trim_matches(|c: char| {
            c.is_whitespace() || matches!(c, '\0' | '\x1A' | '\u{200B}' | '\u{FEFF}')
        }),
    }
}
