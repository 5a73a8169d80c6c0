//! One row of a table, and how a line is split into it.
//!
//! The `csv` crate knows neither runs of spaces, nor a quoted cell after `, `, nor a lone `"` as a
//! cell's text, and a file shows that it is plain only once it has been read. So there is one
//! splitter, and a test in `table.rs` holds it to `csv` on plain tables.

use std::ops::Range;

use smallvec::SmallVec;

use super::Delimiter;

/// Marks the end of a cell that is a number by its type, as in a workbook or JSON.
const IS_NUMBER: usize = 1 << (usize::BITS - 1);

/// Trimmed cells, and the line on which they start. Refilling a row allocates nothing.
#[derive(Clone, Debug, Default)]
pub(crate) struct Row {
    line: u64,
    /// The cells, with one byte between each and the next. A plain line is so its own text.
    text: String,
    /// Where each cell ends in `text`.
    ends: SmallVec<[usize; 5]>,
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
    }

    /// Adds a cell. A number by type has a decimal point, whatever its column's text has.
    pub(crate) fn push_typed(&mut self, cell: &str, is_number: bool) {
        self.push(cell);
        if is_number && let Some(end) = self.ends.last_mut() {
            *end |= IS_NUMBER;
        }
    }

    #[inline]
    pub(crate) fn is_typed_number(&self, column: usize) -> bool {
        self.ends
            .get(column)
            .is_some_and(|end| end & IS_NUMBER != 0)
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
    #[inline]
    pub(crate) fn width(&self) -> usize {
        let last = (0..self.len()).rfind(|&column| !self.span(column).is_empty());
        last.map_or(0, |last| last + 1)
    }

    /// A cell, which is empty past the end of the row.
    #[inline]
    pub(crate) fn cell(&self, column: usize) -> &str {
        &self.text[self.span(column)]
    }

    #[inline]
    fn span(&self, column: usize) -> Range<usize> {
        match self.ends.get(..=column) {
            Some([.., before, end]) => (before & !IS_NUMBER) + 1..end & !IS_NUMBER,
            Some([end]) => 0..end & !IS_NUMBER,
            _ => 0..0,
        }
    }

    /// The columns whose cell is this text.
    #[cfg(feature = "market")]
    #[inline]
    pub(crate) fn columns_with(&self, text: &str) -> impl Iterator<Item = usize> {
        let is_it = move |&column: &usize| {
            self.span(column).len() == text.len() && self.cell(column) == text
        };
        (0..self.len()).filter(is_it)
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
        let text = delimiter.without_frame(text);
        // A space or a quote between cells may yet be the start of a quoted cell.
        if let Delimiter::Byte(byte) = delimiter
            && !matches!(byte, b' ' | b'"')
            && self.split_plain(text, byte)
        {
            return true;
        }
        let mut rest = Some(text);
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

    /// Fills an empty row, if no cell of the line is quoted or padded. Looks at 8 bytes at once.
    #[inline]
    fn split_plain(&mut self, text: &str, delimiter: u8) -> bool {
        const LOW_BITS: u64 = u64::MAX / 0xff * 0x7f;
        let (words, rest) = text.as_bytes().as_chunks();
        for (word, at) in words.iter().zip((0..).step_by(8)) {
            let differs = u64::from_le_bytes(*word) ^ u64::from_le_bytes([delimiter; 8]);
            let mut found = !(((differs & LOW_BITS) + LOW_BITS) | differs | LOW_BITS);
            while found != 0 {
                self.ends.push(at + found.trailing_zeros() as usize / 8);
                found &= found - 1;
            }
        }
        for (&byte, at) in rest.iter().zip(8 * words.len()..) {
            if byte == delimiter {
                self.ends.push(at);
            }
        }
        self.ends.push(text.len());
        let mut start = 0;
        let is_plain = self.ends.iter().all(|&end| {
            let cell = &text[std::mem::replace(&mut start, end + 1)..end];
            !cell.starts_with('"') && trim(cell).len() == cell.len()
        });
        if is_plain {
            self.text.push_str(text);
        } else {
            self.ends.clear();
        }
        is_plain
    }

    #[inline]
    fn push(&mut self, cell: &str) {
        if !self.ends.is_empty() {
            self.text.push(',');
        }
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
#[inline(always)]
pub(crate) fn trim(cell: &str) -> &str {
    match cell.as_bytes() {
        // The bytes from E4 to EE start CJK characters, of which none is trimmed.
        [] | [b'!'..=b'~'] | [b'!'..=b'~' | 0xE4..=0xEE, .., b'!'..=b'~'] => cell,
        _ => trim_any(cell),
    }
}

fn trim_any(cell: &str) -> &str {
    cell.trim_matches(|c: char| {
        c.is_whitespace() || matches!(c, '\0' | '\x1A' | '\u{200B}' | '\u{FEFF}')
    })
}
