//! Names the columns of a table that has no header, from what its cells hold.

use super::matrix::has_unit_diagonal;
use super::{HEADER_ROWS, no_quotes};
use crate::Setting;
use crate::input::{DateColumn, Delimiter, Row, commonest, is_missing, is_number, mostly};
use crate::market::read::context::Context;
use crate::market::read::label;
use crate::market::read::layout::shown_row;
use crate::market::read::vocabulary::is_field;
use crate::message::message;
use crate::wording::shown;
use crate::{Error, Note, Result};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Content {
    Name,
    Number,
    Date,
    Clock,
    Nothing,
}

/// A header on line 0, and the row at which the data starts.
pub(super) fn invent_header(rows: &mut [Row], context: &mut Context) -> Result<(usize, Row)> {
    let (start, width) = find_data(rows)?;
    let body = &mut rows[start..];
    let is_bare_matrix = body.len() == width
        && body.iter().all(|row| {
            row.len() == width && row.cells().all(|cell| is_number(cell) || is_missing(cell))
        });
    if is_bare_matrix && has_unit_diagonal(body, 0) {
        context.notes.push(Note::assumed(format!(
            "the matrix has no labels, so its currencies are called C1 to C{width}"
        )));
        (1..)
            .zip(&mut *body)
            .for_each(|(number, row)| *row = row.prefixed(&format!("C{number}")));
        return Ok((
            start,
            Row::new(0, body.iter().map(|row| row.cell(0))).prefixed(""),
        ));
    }
    let first = &body[0];
    let sample: Vec<&Row> = body
        .iter()
        .take(100)
        .filter(|row| row.width() == width)
        .collect();
    let contents: Vec<Content> = (0..width).map(|column| content(&sample, column)).collect();
    if is_square(&contents, body) {
        return Ok((
            start,
            Row::new(0, body.iter().map(|row| row.cell(0))).prefixed(""),
        ));
    }
    // Fields that the user numbers are counted in the rows as they are.
    let widest = body
        .iter()
        .take(1000)
        .map(Row::width)
        .max()
        .unwrap_or(width);
    let unnamed = Row::new(0, (1..=widest).map(|position| position.to_string()));
    if !context.source.columns.is_empty() {
        return Ok((start, unnamed));
    }
    let prices = |column| {
        sample
            .iter()
            .filter_map(|row| {
                Some(
                    context
                        .source
                        .number_column()
                        .read(row.cell(column))
                        .ok()?
                        .to_f64(),
                )
            })
            .collect()
    };
    let Some(names) = name_columns(&contents, first, prices) else {
        return Ok((start, unnamed));
    };
    if context.delimiter.is_some() && !is_plausible(&names, &sample, context) {
        return Err(refusal(first));
    }
    if !first
        .cells()
        .any(|cell| is_number(cell) || is_missing(cell))
    {
        let (last, cells) = (shown(first.cell(first.len() - 1)), shown_row(first));
        return Err(Error::invalid(format!(
            "{last} is neither a number nor a column's name, in {cells}"
        ))
        .at_line(first.line()));
    }
    if !names.contains(&"from") {
        let names = names.join(",");
        let names = names.trim_end_matches(',');
        context.notes.push(Note::assumed(format!(
            "there is no header, so the columns are read as {names}"
        )));
    }
    // The other columns need a name too, or their cells would be too many.
    let names = names
        .into_iter()
        .chain(std::iter::repeat(""))
        .zip(unnamed.cells())
        .take(if width > 4 { widest } else { width });
    Ok((
        start,
        Row::new(
            0,
            names.map(|(name, position)| if name.is_empty() { position } else { name }),
        ),
    ))
}

/// Whether a row with no number is data with a bad one, like the `next`, and so no header.
pub(super) fn is_data(row: &Row, next: &Row) -> bool {
    let is_name = |cell: &str| {
        next.cells().any(|other| other == cell && !cell.is_empty()) || label::is_known(cell)
    };
    row.cells().any(is_number) || row.cells().any(is_name) && !row.cells().any(is_field)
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

fn refusal(row: &Row) -> Error {
    let cause = format!("cannot tell what the cells of {} mean", shown_row(row));
    Error::invalid(cause).at_line(row.line()).advise(message!(
        "add a header such as from,to,rate or pair,bid,ask, or number the fields with {}",
        Setting::Column
    ))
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
    } else if mostly(filled(), |cell| {
        cell.len() >= 8 && DateColumn::is_numeric_date(cell)
    }) && column == 0
    {
        Content::Date
    } else if mostly(filled(), |cell| {
        cell.len() <= 12
            && cell.get(1..3).is_some_and(|start| start.contains(':'))
            && cell.starts_with(|c: char| c.is_ascii_digit())
    }) {
        Content::Clock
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

/// `prices` gives the numbers of a column.
fn name_columns(
    contents: &[Content],
    first: &Row,
    prices: impl Fn(usize) -> Vec<f64>,
) -> Option<Vec<&'static str>> {
    use Content::{Clock, Date, Name, Nothing, Number};
    let mut names = vec![""; contents.len()];
    let mut columns: Vec<usize> = (0..contents.len())
        .filter(|&column| contents[column] != Nothing)
        .collect();
    for (content, name) in [(Date, "date"), (Clock, "time")] {
        if let Some(place) = columns
            .iter()
            .position(|&column| contents[column] == content)
        {
            names[columns.remove(place)] = name;
        }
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
    // Whether one number of the shape is always at or a little below another.
    let is_below = |low: usize, high: usize| {
        let (lows, highs) = (prices(columns[low]), prices(columns[high]));
        !lows.is_empty()
            && lows
                .iter()
                .zip(highs)
                .all(|(low, high)| (1.0..1.5).contains(&(high / low)))
    };
    let is_bar = |open: usize| {
        [open, open + 3]
            .iter()
            .all(|&end| is_below(open + 2, end) && is_below(end, open + 1))
    };
    let meaning: &[&str] = match shape[..] {
        [Name, Name, Number] => &["from", "to", "rate"],
        [Name, Name, Number, Name] => &["from", "to", "rate", "note"],
        [Name, Name, Number, Number] => &["base", "quote", "bid", "ask"],
        [Name, Number] => &["pair", "price"],
        [Name, Number, Number] => &["pair", "bid", "ask"],
        [Name, Number, Number, Number, Number, ..] if is_bar(1) => {
            &["pair", "open", "high", "low", "close"]
        }
        [Name, Number, Number, Number, Number, ..] if is_below(1, 3) && !is_below(1, 2) => {
            &["pair", "bid", "bid_size", "ask", "ask_size"]
        }
        [Number, Number, Number, Number, ..] if is_bar(0) => &["open", "high", "low", "close"],
        [Number, Number] | [Number, Number, Number] if is_below(0, 1) => &["bid", "ask"],
        [Number] => &["price"],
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
