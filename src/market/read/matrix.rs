//! A cross table: a row and a column for each currency.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::currencies::is_money;
use super::layout::shown_row;
use super::reader::Context;
use super::{Quote, Terms};
use crate::input::{NumberColumn, Row, is_missing, is_number, mostly};
use crate::market::quote::read_price;
use crate::wording::shown;
use crate::{Error, Result};

#[derive(Clone, Debug)]
pub(super) struct Matrix {
    pub(super) label: usize,
    columns: Vec<(usize, Arc<str>)>,
    /// Shared by all columns, of which each may be too short to show its mark.
    numbers: NumberColumn,
}

impl Matrix {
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
        if label == 0
            && body.iter().any(is_label)
            && body.iter().any(|row| row.len() > header.len())
        {
            *header = header.prefixed("");
        }
        Some(label)
    }

    pub(super) fn new(
        header: &Row,
        label: usize,
        rows: &[Row],
        context: &mut Context,
    ) -> Result<Self> {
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
        let columns: Vec<_> = rates
            .filter_map(|column| Some((column, context.names.get(name(column)?))))
            .collect();
        let mut numbers = context.source.number_column();
        for row in rows {
            columns
                .iter()
                .for_each(|&(column, _)| numbers.observe(row.cell(column)));
        }
        Ok(Self {
            label,
            columns,
            numbers,
        })
    }

    pub(super) fn read(
        &mut self,
        row: &Row,
        context: &mut Context,
        quotes: &mut Vec<Quote>,
    ) -> Result<()> {
        let label = context.names.get(row.cell(self.label));
        if label.is_empty() {
            return Err(Error::invalid(format!(
                "a currency is missing in {}",
                shown_row(row)
            )));
        }
        for (column, name) in &self.columns {
            if name.eq_ignore_ascii_case(&label) {
                check_diagonal(row.cell(*column), &mut self.numbers, &label)?;
                continue;
            }
            let terms = Terms::Rate(read_price(row.cell(*column), &mut self.numbers)?);
            let (from, to) = if context.options.transpose {
                (name, &label)
            } else {
                (&label, name)
            };
            quotes.push(Quote::new(from.clone(), to.clone(), terms).with_line(row.line()));
        }
        Ok(())
    }
}

/// Any mark may stand on the diagonal, but a rate there shows that the cells are out of place.
fn check_diagonal(cell: &str, numbers: &mut NumberColumn, name: &str) -> Result<()> {
    match read_price(cell, numbers) {
        Ok(Some(rate)) if !(0.5..=1.5).contains(&rate.to_f64()) => Err(Error::invalid(format!(
            "the rate from {} to itself is {rate}, so the row does not line up with the header",
            shown(name)
        ))),
        _ => Ok(()),
    }
}

/// Whether a column of a wide table is a currency's, and not an index or remarks.
pub(super) fn holds_rates(header: &Row, column: usize, rows: &[Row]) -> bool {
    let name = header.cell(column).to_lowercase();
    let is_index = ["", "#", "index", "row", "no.", "level_0"].contains(&&*name)
        || name.starts_with("unnamed:")
        || header.cell(column) == "id";
    let mut cells = rows.iter().map(|row| row.cell(column));
    let is_code = name.len() == 3 && name.bytes().all(|byte| byte.is_ascii_alphabetic());
    !is_index && (cells.clone().any(is_number) || is_code || cells.all(is_missing))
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
    is_money(&name.to_ascii_uppercase())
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
