//! A cross table: a row and a column for each currency.

use foldhash::{HashMap, HashSet};

use super::wide::{Unpivot, holds_rates};
use crate::input::{Row, is_missing, is_number, mostly};
use crate::market::known::Known;
use crate::wording::shown;
use crate::{Error, Result};

/// The column of labels, if the first of `rows` is a matrix's header. Gives the header a
/// corner, or the rows labels, where they lack them.
pub(super) fn recognise(rows: &mut [Row]) -> Option<usize> {
    let (header, body) = rows.split_first_mut()?;
    if header.width() < 2 || header.cells().any(is_number) {
        return None;
    }
    let size = header.width();
    let is_unlabelled = |row: &Row| row.len() == size && row.cells().all(is_rate);
    if body.len() == size && body.iter().all(is_unlabelled) && has_unit_diagonal(body, 0) {
        for (row, label) in body.iter_mut().zip(header.cells()) {
            *row = row.prefixed(label);
        }
    }
    let label = label_column(header, &body[..body.len().min(1000)])?;
    let is_label = |row: &Row| row.cell(0).eq_ignore_ascii_case(header.cell(0));
    if label == 0 && body.iter().any(is_label) && body.iter().any(|row| row.len() > header.len()) {
        *header = header.prefixed("");
    }
    Some(label)
}

pub(super) fn unpivot(header: &Row, label: usize, rows: &[Row]) -> Result<Unpivot> {
    let rates = (0..header.width()).filter(|&column| column != label);
    let is_unnamed = |&column: &usize| {
        column > label
            && header.cell(column).is_empty()
            && rows.iter().any(|row| is_number(row.cell(column)))
    };
    if let Some(column) = rates.clone().find(is_unnamed) {
        let cause = format!("column {} has rates and no currency", column + 1);
        return Err(Error::invalid(cause).at_line(header.line()));
    }
    // The names may start one column early, with a stray word after them.
    let is_shifted = label + rows.len() + 1 == header.width()
        && (label..)
            .zip(rows)
            .all(|(column, row)| header.cell(column) == row.cell(label));
    if is_shifted {
        let cause = format!(
            "the header names the rows' currencies from its corner on, and then {}",
            shown(header.cell(header.width() - 1))
        );
        return Err(Error::invalid(cause).at_line(header.line()));
    }
    // A currency is spelled as its row has it, since headers are often put in another case.
    let spellings: HashMap<String, &str> = rows
        .iter()
        .map(|row| (row.cell(label).to_uppercase(), row.cell(label)))
        .collect();
    let name = |column| {
        let own = header.cell(column);
        let as_label = spellings
            .get(&own.to_uppercase())
            .copied()
            .filter(|_| !own.is_empty());
        as_label.or_else(|| holds_rates(header, column, rows).then_some(own))
    };
    let series = rates
        .filter_map(|column| Some((column, Row::new(0, [name(column)?]))))
        .collect();
    Ok(Unpivot {
        is_matrix: true,
        ..Unpivot::new(vec![(label, "from")], &["to"], series)
    })
}

/// Whether each row has 1, 0 or nothing in its own column, the first row's being `first`.
pub(super) fn has_unit_diagonal(rows: &[Row], first: usize) -> bool {
    let is_unit =
        |cell: &str| is_missing(cell) || matches!(cell.replace(',', ".").parse(), Ok(0.0 | 1.0));
    (first..)
        .zip(rows)
        .all(|(column, row)| is_unit(row.cell(column)))
}

fn is_rate(cell: &str) -> bool {
    is_number(cell) || is_missing(cell)
}

/// The column that repeats the header's names, where the columns so named hold rates.
fn label_column(header: &Row, body: &[Row]) -> Option<usize> {
    let (names, first) = (folded(header.cells()), body.first()?);
    let texts = (0..first.width())
        .rev()
        .filter(|&column| !is_rate(first.cell(column)));
    let overlap = |&column: &usize| labels(body, column).intersection(&names).count();
    let label = texts.take(16).max_by_key(overlap)?;
    let columns = currency_columns(header, body, label);
    let cells = body
        .iter()
        .flat_map(|row| columns.iter().map(|&column| row.cell(column)));
    // Rows `from,to,rate` with no header repeat their first row's names too.
    let is_name = |cell: &str| is_code(cell) || names.contains(&cell.to_uppercase());
    let is_matrix = mostly(cells, is_rate)
        && body.iter().any(|row| row.cells().any(is_number))
        && !mostly(body, |row| is_name(row.cell(label + 1)));
    is_matrix.then_some(label)
}

/// The columns named as some row is, or else all, if rows and columns are well-known currencies.
fn currency_columns(header: &Row, body: &[Row], label: usize) -> Vec<usize> {
    let labels = labels(body, label);
    let others = (0..header.width()).filter(|&column| column != label);
    let all_known = labels.iter().all(|name| is_code(name))
        && others.clone().all(|column| is_code(header.cell(column)));
    let is_label = |column| labels.contains(&header.cell(column).to_uppercase());
    others
        .filter(|&column| all_known || is_label(column))
        .collect()
}

fn is_code(name: &str) -> bool {
    Known::by_code(&name.to_ascii_uppercase()).is_some()
}

fn labels(rows: &[Row], column: usize) -> HashSet<String> {
    folded(rows.iter().map(|row| row.cell(column)))
}

fn folded<'a>(names: impl Iterator<Item = &'a str>) -> HashSet<String> {
    names
        .filter(|name| !name.is_empty())
        .map(str::to_uppercase)
        .collect()
}
