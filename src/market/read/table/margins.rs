//! What surrounds a table's data: titles, footers, comments and row numbers.

use super::wide::is_period;
use crate::Note;
use crate::input::{Row, is_missing, is_number};
use crate::market::read::context::Context;
use crate::market::read::layout::shown_row;
use crate::market::read::roles::Role;
use crate::market::read::vocabulary::Name;
use crate::wording::counted;

const TOTALS: [&str; 4] = ["total", "totals", "sum", "average"];

/// Removes the header, the titles above it and the footers below the data.
pub(super) fn take_header(rows: &mut Vec<Row>, index: usize, context: &mut Context) -> Row {
    let header = rows.remove(index);
    // Below rows that start with a date, one that starts with words is about the columns.
    let is_dated = rows
        .get(index)
        .is_some_and(|row| is_period(row.cell(0)) && row.cell(0).len() > 4);
    let is_legend = |row: &Row| {
        is_dated
            && row.cell(0).len() > 3
            && !row.cell(0).contains(|c: char| c.is_ascii_digit())
            && !is_missing(row.cell(0))
            && !row
                .cells()
                .any(|cell| is_number(cell) && cell.contains(['.', ',']))
    };
    let footers = rows[index..]
        .iter()
        .rev()
        .take_while(|row| is_footer(row) || is_legend(row))
        .count();
    let footers = rows.split_off(rows.len() - footers);
    // A title needs no remark, unless it has a number or no header below it, and so might be data.
    let is_invented = header.line() == 0;
    let may_be_data = |row: &Row| row.width() > 1 && (is_invented || row.cells().any(is_number));
    let skipped: Vec<Row> = rows
        .drain(..index)
        .filter(may_be_data)
        .chain(footers)
        .collect();
    if let Some(first) = skipped.first() {
        let (count, line, cells) = (
            counted(skipped.len(), "row"),
            first.line(),
            shown_row(first),
        );
        let note = format!("skipped {count} outside the table, such as line {line}, {cells}");
        context.notes.push(Note::skipped(note));
    }
    header
}

/// A row of totals, or a remark such as `Source: ECB`.
fn is_footer(row: &Row) -> bool {
    let mut texts = row
        .cells()
        .filter(|cell| !is_missing(cell) && !is_number(cell));
    let (Some(text), None) = (texts.next(), texts.next()) else {
        return false;
    };
    let is_total = TOTALS.contains(&&*text.trim_end_matches(':').to_lowercase());
    // A row with the wrong separator is one cell too, but ends in its number.
    let ends_in_word = text
        .rsplit([' ', ',', ';'])
        .next()
        .is_some_and(|last| !is_number(last));
    is_total || row.width() == 1 && text.contains(' ') && ends_in_word
}

/// A spreadsheet's errors, such as `#REF!` and `#N/A`, and row numbers start as comments do.
pub(in crate::market::read) fn is_commented_out(row: &Row) -> bool {
    let Some(rest) = row.cell(0).strip_prefix('#') else {
        return false;
    };
    !(rest.ends_with(['!', '?']) || rest == "N/A" || is_number(rest))
}

/// R and pandas print row numbers with no heading above them.
pub(super) fn has_unnamed_index(header: &Row, rows: &[Row]) -> bool {
    let is_indexed = |row: &Row| row.len() == header.len() + 1 && is_number(row.cell(0));
    let starts_count = |row: &Row| matches!(row.cell(0), "0" | "1") && row.width() > header.width();
    let first = Name::new(header.cell(0));
    Role::NAMES
        .iter()
        .chain(&[Role::Date, Role::Venue])
        .any(|&role| first.matches(role).is_some())
        && rows.first().is_some_and(starts_count)
        && rows.iter().all(is_indexed)
}
