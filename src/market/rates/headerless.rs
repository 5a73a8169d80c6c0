//! Names the columns of a table that has no header, from what its cells hold.

use super::columns::unknown_layout;
use super::layout::{HEADER_ROWS, no_quotes, shown_row};
use super::matrix::has_unit_diagonal;
use super::reader::Context;
use crate::input::{DateColumn, Delimiter, Row, is_missing, is_number, shown};
use crate::{Error, Result};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Content {
    Name,
    Number,
    Date,
    Nothing,
}

/// A header on line 0, and the row at which the data starts.
pub(super) fn invent_header(rows: &[Row], context: &mut Context) -> Result<(usize, Row)> {
    let sample = &rows[..rows.len().min(2 * HEADER_ROWS)];
    let is_data = |row: &&Row| row.width() > 1 && row.cells().any(is_number);
    let widths: Vec<usize> = sample.iter().filter(is_data).map(Row::width).collect();
    let commonest = widths
        .iter()
        .rev()
        .max_by_key(|&width| widths.iter().filter(|&other| other == width).count());
    let Some(&width) = commonest else {
        return Err(refusal(sample.first().ok_or_else(no_quotes)?));
    };
    // A row as long as the data is data, however wrong; only a shorter one can be a title.
    let is_title = |row: &&Row| row.width() < width && (row.width() < 2 || row.len() < width);
    let start = sample
        .iter()
        .take(HEADER_ROWS - 1)
        .take_while(is_title)
        .count();
    let data: Vec<&Row> = sample[start..]
        .iter()
        .filter(|row| row.width() == width)
        .collect();
    let contents: Vec<Content> = (0..width).map(|column| content(&data, column)).collect();
    let body = &rows[start..];
    let first = body.first().ok_or_else(no_quotes)?;
    if is_square(&contents, body) {
        let labels = body.iter().map(|row| row.cell(0));
        return Ok((start, Row::new(0, [""].into_iter().chain(labels))));
    }
    let names = name_columns(&contents, first)
        .filter(|names| context.delimiter.is_none() || is_plausible(names, &data, context));
    let names = names.ok_or_else(|| refusal(first))?;
    if !first
        .cells()
        .any(|cell| is_number(cell) || is_missing(cell))
    {
        let last = first.cell(width - 1);
        let cause = format!(
            "{} is neither a number nor a column's name, in {}",
            shown(last),
            shown_row(first)
        );
        return Err(unknown_layout(cause).at_line(first.line()));
    }
    let header = Row::new(0, &names);
    if !names.contains(&"from") {
        context.notes.push(format!(
            "there is no header, so the columns are read as {}",
            names.join(",")
        ));
    }
    Ok((start, header))
}

pub(super) fn refusal(row: &Row) -> Error {
    unknown_layout(format!(
        "cannot tell what the cells of {} mean",
        shown_row(row)
    ))
    .at_line(row.line())
}

/// What most of a column's cells are.
fn content(rows: &[&Row], column: usize) -> Content {
    let cells: Vec<&str> = rows
        .iter()
        .map(|row| row.cell(column))
        .filter(|cell| !is_missing(cell))
        .collect();
    let most =
        |is: fn(&str) -> bool| cells.iter().filter(|cell| is(cell)).count() * 2 >= cells.len();
    match () {
        () if cells.is_empty() => Content::Nothing,
        () if most(is_number) => Content::Number,
        () if most(DateColumn::is_date) => Content::Date,
        () => Content::Name,
    }
}

/// A label and then a rate for each row, with 1 or nothing on the diagonal.
fn is_square(contents: &[Content], rows: &[Row]) -> bool {
    rows.len() >= 2
        && rows.len() + 1 == contents.len()
        && contents[0] == Content::Name
        && !contents[1..].contains(&Content::Name)
        && has_unit_diagonal(rows, 1)
}

fn name_columns(contents: &[Content], first: &Row) -> Option<Vec<&'static str>> {
    use Content::{Date, Name, Nothing, Number};
    let mut names = vec![""; contents.len()];
    let mut columns: Vec<usize> = (0..contents.len())
        .filter(|&column| contents[column] != Nothing)
        .collect();
    if let Some(date) = columns.iter().position(|&column| contents[column] == Date) {
        names[columns.remove(date)] = "date";
    }
    // A number before the names is a row number or a time.
    if let [leading, _, _, ..] = columns[..]
        && contents[leading] == Number
        && contents[columns[1]] == Name
    {
        let number: f64 = first.cell(leading).parse().ok()?;
        names[columns.remove(0)] = if number > 2e4 { "date" } else { "index" };
    }
    let shape: Vec<Content> = columns.iter().map(|&column| contents[column]).collect();
    let meaning: &[&str] = match shape[..] {
        [Name, Name, Number] => &["from", "to", "rate"],
        [Name, Name, Number, Name] => &["from", "to", "rate", "note"],
        [Name, Name, Number, Number] => &["base", "quote", "bid", "ask"],
        [Name, Number] => &["pair", "price"],
        [Name, Number, Number] => &["pair", "bid", "ask"],
        _ => return None,
    };
    columns
        .into_iter()
        .zip(meaning)
        .for_each(|(column, name)| names[column] = name);
    Some(names)
}

/// Two numbers are a bid and an ask only if they are close, and are not the halves of `1,1`.
fn is_plausible(names: &[&str], rows: &[&Row], context: &Context) -> bool {
    let Some(bid) = names.iter().position(|&name| name == "bid") else {
        return true;
    };
    let read = |cell| {
        context
            .source
            .number_column()
            .read(cell)
            .ok()
            .map(|number| number.to_f64())
    };
    let prices = rows
        .iter()
        .filter_map(|row| read(row.cell(bid)).zip(read(row.cell(bid + 1))));
    let (close, far): (Vec<_>, Vec<_>) = prices
        .filter(|&(bid, ask)| bid * ask > 0.0)
        .partition(|&(bid, ask)| (1.0..2.0).contains(&(ask / bid)));
    let may_be_halves = context.delimiter == Some(Delimiter::Byte(b','))
        && close
            .iter()
            .any(|&(bid, ask)| bid == ask && bid.fract() == 0.0);
    close.len() > far.len() && !may_be_halves
}
