//! Names the columns of a table that has no header, from what its cells hold.

use super::columns::{is_price, unknown_layout};
use super::layout::{HEADER_ROWS, no_quotes, shown_row};
use super::matrix::has_unit_diagonal;
use super::reader::Context;
use crate::input::{DateColumn, Delimiter, Row, commonest, is_missing, is_number, mostly};
use crate::wording::shown;
use crate::{Error, Note, Result};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Content {
    Name,
    Number,
    Date,
    Nothing,
}

/// A header on line 0, and the row at which the data starts.
pub(super) fn invent_header(rows: &[Row], context: &mut Context) -> Result<(usize, Row)> {
    let (start, width) = find_data(rows)?;
    let (body, first) = (&rows[start..], &rows[start]);
    let sample: Vec<&Row> = body
        .iter()
        .take(100)
        .filter(|row| row.width() == width)
        .collect();
    let contents: Vec<Content> = (0..width).map(|column| content(&sample, column)).collect();
    if is_square(&contents, body) {
        let labels = body.iter().map(|row| row.cell(0));
        return Ok((start, Row::new(0, labels).prefixed("")));
    }
    let names = name_columns(&contents, first).ok_or_else(|| refusal(first))?;
    if context.delimiter.is_some() && !is_plausible(&names, &sample, context) {
        return Err(refusal(first));
    }
    if !names.contains(&"from") {
        let names = names.join(",");
        context.notes.push(Note::assumed(format!(
            "there is no header, so the columns are read as {names}"
        )));
    }
    let start = start + usize::from(is_own_header(first)? && body.len() > 1);
    Ok((start, Row::new(0, names)))
}

/// The first row below any titles, and the usual width of the rows with numbers.
fn find_data(rows: &[Row]) -> Result<(usize, usize)> {
    let first = rows.first().ok_or_else(no_quotes)?;
    let head = || rows.iter().take(HEADER_ROWS - 1);
    let data = head().filter(|row| row.width() > 1 && row.cells().any(is_number));
    let width = commonest(data.map(Row::width)).ok_or_else(|| refusal(first))?;
    // A row as long as the data is data, however wrong; only a shorter one can be a title.
    let is_title = |row: &&Row| row.width() < 2 || row.len() < width;
    Ok((head().take_while(is_title).count(), width))
}

/// Whether a row is a header such as `a,b,rate`. Any other row with no number is a fault.
fn is_own_header(row: &Row) -> Result<bool> {
    let last = row.cell(row.len() - 1);
    if is_price(last) || row.cells().any(|cell| is_number(cell) || is_missing(cell)) {
        return Ok(is_price(last));
    }
    let (last, cells) = (shown(last), shown_row(row));
    let cause = format!("{last} is neither a number nor a column's name, in {cells}");
    Err(unknown_layout(cause).at_line(row.line()))
}

pub(super) fn refusal(row: &Row) -> Error {
    let cause = format!("cannot tell what the cells of {} mean", shown_row(row));
    unknown_layout(cause).at_line(row.line())
}

/// What most of a column's cells are.
fn content(rows: &[&Row], column: usize) -> Content {
    let filled = || {
        rows.iter()
            .map(|row| row.cell(column))
            .filter(|cell| !is_missing(cell))
    };
    if filled().next().is_none() {
        Content::Nothing
    } else if mostly(filled(), is_number) {
        Content::Number
    } else if mostly(filled(), DateColumn::is_date) {
        Content::Date
    } else {
        Content::Name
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
    let read = |row: &Row, column| context.source.number_column().read(row.cell(column)).ok();
    let quoted = |row: &&Row| Some((read(row, bid)?.to_f64(), read(row, bid + 1)?.to_f64()));
    let prices = || {
        rows.iter()
            .filter_map(quoted)
            .filter(|(bid, ask)| bid * ask > 0.0)
    };
    let has_commas = context.delimiter == Some(Delimiter::Byte(b','));
    let may_be_halves = has_commas && prices().any(|(bid, ask)| bid == ask && bid.fract() == 0.0);
    !may_be_halves && mostly(prices(), |(bid, ask)| (1.0..2.0).contains(&(ask / bid)))
}
