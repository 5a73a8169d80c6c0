//! One row of a table, and how a line is split into it.
//!
//! The `csv` crate knows neither runs of spaces, nor a quoted cell after `, `, nor a lone `"` as a
//! cell's text, and a file shows that it is plain only once it has been read. So there is one
//! splitter, and a test in `table.rs` holds it to `csv` on plain tables.

use super::Delimiter;

/// Trimmed cells, and the line on which they start. Refilling a row allocates nothing.
#[derive(Clone, Debug, Default)]
pub(crate) struct Row {
    line: u64,
    text: String,
    /// Where each cell ends in `text`.
    ends: Vec<usize>,
    /// Which cells are numbers by their type, as in a workbook or JSON. It may be short.
    numbers: Vec<bool>,
}

impl Row {
    pub(crate) fn new(line: u64, cells: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let mut row = Self {
            line,
            ..Self::default()
        };
        cells.into_iter().for_each(|cell| row.push(cell.as_ref()));
        row
    }

    #[cfg(feature = "segment")]
    pub(crate) fn refill(&mut self, cells: impl IntoIterator<Item = impl AsRef<str>>) {
        self.clear(self.line);
        cells.into_iter().for_each(|cell| self.push(cell.as_ref()));
    }

    /// Empties the row, to be filled from `line`.
    pub(crate) fn clear(&mut self, line: u64) {
        self.line = line;
        self.text.clear();
        self.ends.clear();
        self.numbers.clear();
    }

    /// Adds a cell. A number by type has a decimal point, whatever its column's text has.
    pub(crate) fn push_typed(&mut self, cell: &str, is_number: bool) {
        if is_number {
            self.numbers.resize(self.len(), false);
            self.numbers.push(true);
        }
        self.push(cell);
    }

    pub(crate) fn is_typed_number(&self, column: usize) -> bool {
        self.numbers.get(column) == Some(&true)
    }

    /// Adds a cell of another row.
    pub(crate) fn push_from(&mut self, other: &Self, column: usize) {
        self.push_typed(other.cell(column), other.is_typed_number(column));
    }

    /// The row with one more cell at its start.
    pub(crate) fn prefixed(&self, cell: &str) -> Self {
        let mut row = Self::new(self.line, [cell]);
        (0..self.len()).for_each(|column| row.push_from(self, column));
        row
    }

    pub(crate) fn line(&self) -> u64 {
        self.line
    }

    /// The number of cells, empty ones included.
    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    /// The number of cells up to the last that is not empty.
    pub(crate) fn width(&self) -> usize {
        self.cells()
            .rposition(|cell| !cell.is_empty())
            .map_or(0, |last| last + 1)
    }

    /// A cell, which is empty past the end of the row.
    #[inline]
    pub(crate) fn cell(&self, column: usize) -> &str {
        let start = self.ends.get(column.wrapping_sub(1)).copied().unwrap_or(0);
        self.ends
            .get(column)
            .map_or("", |&end| &self.text[start..end])
    }

    pub(crate) fn cells(
        &self,
    ) -> impl DoubleEndedIterator<Item = &str> + ExactSizeIterator + Clone {
        (0..self.len()).map(|column| self.cell(column))
    }

    /// Refills the row from `text`. Returns false if a quote was opened and not closed, in
    /// which case it has been taken as plain text.
    pub(crate) fn split(&mut self, line: u64, text: &str, delimiter: Delimiter) -> bool {
        self.clear(line);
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
        self.text.push_str(trim(cell));
        self.ends.push(self.text.len());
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
