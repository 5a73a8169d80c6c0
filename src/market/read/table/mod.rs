//! Finds the table among rows of cells: its header, its margins, and whether it is wide.

mod headerless;
mod margins;
mod matrix;
mod wide;

pub(super) use margins::is_commented_out;
pub(super) use wide::Unpivot;

use super::context::Context;
use super::detect::is_header;
use super::layout::shown_row;
use crate::input::records::Records;
use crate::input::{DateColumn, Delimiter, Row, commonest, is_number};
use crate::{Error, Result};
use margins::{has_unnamed_index, take_header};

/// How far down a header may be.
pub(super) const HEADER_ROWS: usize = 50;

/// What a table is apart from its rows, and so how further rows are to be read.
#[derive(Clone, Debug)]
pub(super) struct Shape {
    pub(super) header: Row,
    /// How each row makes several records, if it does.
    pub(super) unpivot: Option<Unpivot>,
}

/// The shape of a table, and its rows of data.
pub(super) fn find(mut rows: Vec<Row>, context: &mut Context) -> Result<(Shape, Records)> {
    if rows.is_empty() {
        return Err(no_quotes());
    }
    // Only a history, with a currency a column, may be wider.
    let mut head = rows.iter().take(HEADER_ROWS);
    if !head.clone().any(|row| DateColumn::is_date(row.cell(0))) {
        head.try_for_each(|row| {
            check_columns(row.width()).map_err(|error| error.at_line(row.line()))
        })?;
    }
    let shape = find_shape(&mut rows, context)?;
    if let Some(unpivot) = &shape.unpivot {
        unpivot.check_size(rows.len())?;
    }
    rows.retain(|row| !shape.is_margin(row));
    let records = Records::of_table(&shape.header, rows);
    Ok((shape, records))
}

fn find_shape(rows: &mut Vec<Row>, context: &mut Context) -> Result<Shape> {
    for index in 0..HEADER_ROWS {
        if index >= rows.len() {
            break;
        }
        // A matrix goes first, since a coin may be called FX or BID.
        if let Some(label) = matrix::recognise(&mut rows[index..]) {
            let header = take_header(rows, index, context);
            return Ok(Shape {
                unpivot: Some(matrix::unpivot(&header, label, rows)?),
                header,
            });
        }
        if is_header(&rows[index]) && !wide::has_dated_headings(&rows[index]) {
            return Ok(long(take_header(rows, index, context), rows));
        }
        wide::join_blocks(rows, index)?;
        if let Some(unpivot) = wide::by_dates(&rows[index..]) {
            return Ok(Shape {
                header: take_header(rows, index, context),
                unpivot: Some(unpivot),
            });
        }
    }
    if let Some((headings, start)) = find_headings(rows) {
        let (index, unpivot) = wide::by_currencies(rows, headings.clone(), start, context).unzip();
        // Rows of units or sources may lie between the header and the data.
        let index = index.unwrap_or_else(|| {
            headings
                .rev()
                .max_by_key(|&index| rows[index].cells().filter(|cell| !cell.is_empty()).count())
                .unwrap_or_default()
        });
        if unpivot.is_some() || !headerless::is_data(&rows[index], &rows[start]) {
            rows[index..start].rotate_left(1);
            let header = take_header(rows, start - 1, context);
            return Ok(if unpivot.is_some() {
                Shape { header, unpivot }
            } else {
                long(header, rows)
            });
        }
    }
    rows.retain(|row| !is_commented_out(row));
    let (index, header) = headerless::invent_header(rows, context)?;
    rows.insert(index, header);
    let label = matrix::recognise(&mut rows[index..]);
    let header = take_header(rows, index, context);
    let unpivot = label
        .map(|label| matrix::unpivot(&header, label, rows))
        .transpose()?;
    Ok(Shape { header, unpivot })
}

fn long(header: Row, rows: &[Row]) -> Shape {
    let header = if has_unnamed_index(&header, rows) {
        header.prefixed("")
    } else {
        header
    };
    Shape {
        header,
        unpivot: None,
    }
}

/// The rows of words that could head the data, and the row at which that starts.
fn find_headings(rows: &[Row]) -> Option<(std::ops::Range<usize>, usize)> {
    let head = &rows[..rows.len().min(HEADER_ROWS + 20)];
    let has_number = |row: &Row| row.width() > 1 && row.cells().any(is_number);
    let width = commonest(head.iter().filter(|row| has_number(row)).map(Row::len))?;
    // Where rows start with a date, one that does not is about the columns, whatever it holds.
    let is_dated = |row: &Row| DateColumn::is_date(row.cell(0));
    let has_dates = head
        .iter()
        .rev()
        .find(|row| has_number(row))
        .is_some_and(is_dated);
    let is_data = |row: &Row| {
        row.len() >= width.min(3)
            && if has_dates {
                is_dated(row) && row.width() > 1 || is_dated(row) && row.len() == width
            } else {
                has_number(row) && 2 * row.len() > width
            }
    };
    let start = head.iter().position(is_data)?;
    let is_heading = |row: &Row| row.width() > 1 && row.len() + 1 >= width;
    Some((head[..start].iter().position(is_heading)?..start, start))
}

impl Shape {
    /// Whether a row is empty, a comment, or the header again, as where files were joined.
    pub(super) fn is_margin(&self, row: &Row) -> bool {
        let is_filled = |cell: &&str| !cell.is_empty();
        is_commented_out(row)
            || row.width() == 0
            || row
                .cells()
                .filter(is_filled)
                .eq(self.header.cells().filter(is_filled))
    }

    /// Refuses a row whose cells may have shifted. `needed` lists the columns of names and prices.
    pub(super) fn check_width(
        &self,
        row: &Row,
        needed: &[usize],
        delimiter: Option<Delimiter>,
    ) -> Result<()> {
        let has_commas = delimiter == Some(Delimiter::Byte(b','));
        // Between spaces an empty cell leaves no trace, so the cells after it would shift.
        let is_spaced = matches!(delimiter, Some(Delimiter::Spaces | Delimiter::Gaps));
        let (least, most) = match &self.unpivot {
            None => (
                needed.iter().max().map_or(0, |last| last + 1),
                self.header.width(),
            ),
            Some(unpivot) => (
                if is_spaced { self.header.width() } else { 0 },
                self.header.width().max(unpivot.width()),
            ),
        };
        // A price may run on into the next cell, as `1,5` does between commas.
        let is_digits = |column: usize| row.cell(column).parse::<u64>().is_ok();
        let spills = has_commas
            && row.len() > self.header.len()
            && needed
                .iter()
                .any(|&column| is_digits(column) && is_digits(column + 1));
        let found = match row.width() {
            found if found > most => found,
            _ if spills || row.len() < least => row.len(),
            _ => return Ok(()),
        };
        let error = Error::invalid(format!(
            "expected {most} cells, found {found} in {}",
            shown_row(row)
        ));
        if has_commas && found > most {
            return Err(error.with_hint("put quotes around a cell with a comma in it: \"1,5\""));
        }
        Err(error)
    }
}

pub(super) fn check_columns(count: usize) -> Result<()> {
    /// Room for the largest matrix.
    const MOST: usize = 5000;
    match count {
        ..=MOST => Ok(()),
        _ => Err(Error::limit(format!(
            "{count} columns are more than the limit of {MOST}"
        ))),
    }
}

pub(super) fn no_quotes() -> Error {
    Error::invalid("the file holds no quotes")
}
