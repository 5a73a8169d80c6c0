//! Tells a table's layout, and reads its rows.

use super::columns::{self, Columns};
use super::history::History;
use super::margins::{has_unnamed_index, is_commented_out, take_header};
use super::matrix::Matrix;
use super::reader::Context;
use super::records::Records;
use super::{Kind, Quote, headerless};
use crate::input::{Delimiter, Row};
use crate::wording::shown;
use crate::{Error, Result};

/// How far down a header may be.
pub(super) const HEADER_ROWS: usize = 50;

/// The most cells in a matrix or a history. Each is a quote, even where a short row omits it.
pub(super) const MAX_CELLS: usize = 1 << 24;

#[derive(Clone, Debug)]
pub(super) struct Layout {
    header: Row,
    shape: Shape,
}

#[derive(Clone, Debug)]
enum Shape {
    Records(Box<Records>),
    Matrix(Matrix),
    History(History),
}

impl Layout {
    /// Finds the layout, leaving only its data in `rows`.
    pub(super) fn detect(rows: &mut Vec<Row>, context: &mut Context) -> Result<Self> {
        if rows.is_empty() {
            return Err(no_quotes());
        }
        if let Some(layout) = Self::with_header(rows, context)? {
            return Ok(layout);
        }
        rows.retain(|row| !is_commented_out(row));
        let (index, header) = headerless::invent_header(rows, context)?;
        let refusal = headerless::refusal(&rows[index]);
        rows.insert(index, header);
        Self::with_header(rows, context)?.ok_or(refusal)
    }

    fn with_header(rows: &mut Vec<Row>, context: &mut Context) -> Result<Option<Self>> {
        for index in 0..rows.len().min(HEADER_ROWS) {
            // A matrix goes first, since a coin may be called FX or BID.
            if let Some(label) = Matrix::recognise(&mut rows[index..]) {
                let header = take_header(rows, index, context);
                check_size(&header, rows)?;
                let shape = Shape::Matrix(Matrix::new(&header, label, rows, context)?);
                return Ok(Some(Self { header, shape }));
            }
            if let Some(columns) = Columns::find(&rows[index]) {
                let header = take_header(rows, index, context);
                return Self::records(header, columns, rows, context).map(Some);
            }
        }
        columns::check_no_partial_header(rows)?;
        let Some((index, date)) = History::find_header(rows) else {
            return Ok(None);
        };
        let header = take_header(rows, index, context);
        check_size(&header, rows)?;
        let shape = Shape::History(History::new(&header, date, rows, context)?);
        Ok(Some(Self { header, shape }))
    }

    fn records(
        mut header: Row,
        mut columns: Columns,
        rows: &[Row],
        context: &mut Context,
    ) -> Result<Self> {
        if has_unnamed_index(&header, rows) {
            header = header.prefixed("");
            columns = Columns::find(&header).unwrap_or(columns);
        }
        columns.check_distinct(&header)?;
        let shape = Shape::Records(Box::new(Records::new(&header, columns, rows, context)?));
        Ok(Self { header, shape })
    }

    /// Appends the quotes of one row.
    pub(super) fn read(
        &mut self,
        row: &Row,
        context: &mut Context,
        quotes: &mut Vec<Quote>,
    ) -> Result<()> {
        if is_commented_out(row) || row.width() == 0 || self.is_header(row) {
            return Ok(());
        }
        let at_line = |error: Error| error.at_line(row.line());
        self.check_width(row, context.delimiter).map_err(at_line)?;
        let read = match &mut self.shape {
            Shape::Records(records) => records.read(row, context).map(|quote| quotes.extend(quote)),
            Shape::Matrix(matrix) => matrix.read(row, context, quotes),
            Shape::History(history) => history.read(row, context, quotes),
        };
        read.map_err(at_line)
    }

    /// Files that were joined repeat their header, and so may a stream of updates.
    fn is_header(&self, row: &Row) -> bool {
        let is_filled = |cell: &&str| !cell.is_empty();
        row.cells()
            .filter(is_filled)
            .eq(self.header.cells().filter(is_filled))
    }

    fn check_width(&self, row: &Row, delimiter: Option<Delimiter>) -> Result<()> {
        let width = self.header.width();
        let has_commas = delimiter == Some(Delimiter::Byte(b','));
        // Between spaces an empty cell leaves no trace, so the cells after it would shift.
        let is_spaced = matches!(delimiter, Some(Delimiter::Spaces | Delimiter::Gaps));
        let least = if is_spaced { width } else { 0 };
        let (least, most, spills) = match &self.shape {
            Shape::Records(records) => {
                let spills = has_commas && row.len() > self.header.len() && records.spills(row);
                (records.needed_width(), width, spills)
            }
            Shape::Matrix(matrix) => (least, width.max(matrix.label + 1), false),
            Shape::History(_) => (least, width, false),
        };
        let found = match row.width() {
            found if found > most => found,
            _ if spills || row.len() < least => row.len(),
            _ => return Ok(()),
        };
        let cells = shown_row(row);
        let error = Error::invalid(format!("expected {most} cells, found {found} in {cells}"));
        if has_commas && found > most {
            return Err(error.with_hint("put quotes around a cell with a comma in it: \"1,5\""));
        }
        Err(error)
    }

    pub(super) fn is_records(&self) -> bool {
        matches!(self.shape, Shape::Records(_))
    }

    pub(super) fn kind(&self) -> Kind {
        match &self.shape {
            Shape::Records(records) => records.kind(),
            Shape::Matrix(_) => Kind::Matrix,
            Shape::History(history) => history.kind(),
        }
    }

    pub(super) fn is_snapshots(&self) -> bool {
        matches!(self.shape, Shape::History(_)) && self.kind() == Kind::Reference
    }
}

fn check_size(header: &Row, rows: &[Row]) -> Result<()> {
    let (width, height) = (header.width(), rows.len());
    if width.saturating_mul(height) > MAX_CELLS {
        let cause =
            format!("{height} rows of {width} are more than the limit of {MAX_CELLS} cells");
        return Err(Error::limit(cause));
    }
    Ok(())
}

pub(super) fn shown_row(row: &Row) -> String {
    let cells: Vec<&str> = row.cells().take(row.width().min(64)).collect();
    shown(&cells.join(","))
}

pub(super) fn no_quotes() -> Error {
    Error::invalid("the file holds no quotes")
}
