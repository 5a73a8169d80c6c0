//! Whole tables written as JSON.

use std::collections::HashMap;

use indexmap::IndexSet;

use super::{are_numbers, member};
use crate::input::Row;
use crate::input::json::{Document, Json, Members};
use crate::market::read::columns::Columns;
use crate::market::read::layout::MAX_CELLS;

/// `[["EUR", "USD", 1.1]]`, with or without a header.
pub(super) fn array_of_rows<'a>(items: &[Json<'a>], document: &Document<'a>) -> Option<Vec<Row>> {
    let rows = items
        .iter()
        .map(|item| row(&item.items()?, document).filter(|row| row.len() > 1));
    rows.collect::<Option<Vec<Row>>>()
        .filter(|rows| !rows.is_empty())
}

/// `{"columns": [...], "data": [[...]]}`, or `{"pair": [...], "price": [...]}`, where a column
/// may also be an object by row number.
pub(super) fn data_frame<'a>(
    object: Json<'a>,
    members: &Members<'a>,
    document: &Document<'a>,
) -> Option<Vec<Row>> {
    if let Some((header, rows)) = member(members, "columns").zip(member(members, "data")) {
        return array_of_rows(&[&[header], &rows.items()?[..]].concat(), document);
    }
    let header = Row::new(document.line(object), members.iter().map(|(name, _)| name));
    Columns::find(&header)?;
    let cells = |column: Json<'a>| {
        column.items().or_else(|| {
            Some(
                column
                    .members()?
                    .into_iter()
                    .map(|(_, cell)| cell)
                    .collect(),
            )
        })
    };
    let columns: Vec<_> = members
        .iter()
        .map(|&(_, column)| cells(column))
        .collect::<Option<_>>()?;
    let height = columns.iter().map(Vec::len).max()?;
    let rows = (0..height).map(|index| {
        let cells = columns.iter().map(|column| column.get(index).copied());
        row(&cells.collect::<Option<Vec<_>>>()?, document)
    });
    [Some(header)].into_iter().chain(rows).collect()
}

/// `{"USD": {"EUR": 0.9}, "EUR": {"USD": 1.1}}`, with the outer key as the row.
pub(super) fn matrix<'a>(members: &Members<'a>, document: &Document<'a>) -> Option<Vec<Row>> {
    let rows = members.iter().map(|(_, row)| {
        row.members()
            .filter(|row| row.is_empty() || are_numbers(row))
    });
    let rows: Vec<Members> = rows.collect::<Option<_>>()?;
    let names: IndexSet<&str> = rows.iter().flatten().map(|(name, _)| &**name).collect();
    if names.len() * rows.len() > MAX_CELLS
        || !members.iter().any(|(label, _)| names.contains(&**label))
    {
        return None;
    }
    let body = members.iter().zip(&rows).map(|((label, place), row)| {
        let rates: HashMap<&str, _> = row
            .iter()
            .map(|(name, rate)| (&**name, rate.text()))
            .collect();
        let cells = names
            .iter()
            .map(|name| rates.get(name).map_or("", |rate| rate));
        Row::new(document.line(*place), cells).prefixed(label)
    });
    Some(
        [Row::new(0, &names).prefixed("")]
            .into_iter()
            .chain(body)
            .collect(),
    )
}

fn row<'a>(cells: &[Json<'a>], document: &Document<'a>) -> Option<Row> {
    let line = document.line(*cells.first()?);
    cells
        .iter()
        .all(|cell| cell.is_scalar())
        .then(|| Row::new(line, cells.iter().map(|cell| cell.text())))
}
