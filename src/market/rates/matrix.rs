//! A cross table: a row and a column for each currency.

use std::collections::HashSet;
use std::sync::Arc;

use super::currencies::is_money;
use super::layout::shown_row;
use super::quote::read_price;
use super::reader::Context;
use super::{Quote, Terms};
use crate::input::{NumberColumn, Row, is_missing, is_number, shown};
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
        let labels = folded(rows.iter().map(|row| row.cell(label)));
        let columns: Vec<_> = (0..header.width())
            .filter(|&column| column != label)
            .filter(|&column| {
                labels.contains(&header.cell(column).to_uppercase())
                    || holds_rates(header, column, rows)
            })
            .map(|column| (column, context.names.get(header.cell(column))))
            .collect();
        let is_unnamed = |&column: &usize| {
            header.cell(column).is_empty() && rows.iter().any(|row| is_number(row.cell(column)))
        };
        if let Some(column) = (label + 1..header.width()).find(is_unnamed) {
            return Err(
                Error::invalid(format!("column {} has rates and no currency", column + 1))
                    .at_line(header.line()),
            );
        }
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
        let label = match row.cell(self.label) {
            "" => {
                return Err(Error::invalid(format!(
                    "the row {} has no currency",
                    shown_row(row)
                )));
            }
            label => context.names.get(label),
        };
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
    let labels = |column| folded(body.iter().map(|row| row.cell(column)));
    let candidates = (0..first.width())
        .rev()
        .filter(|&column| !is_rate(first.cell(column)));
    let label = candidates
        .take(16)
        .max_by_key(|&column| labels(column).intersection(&names).count())?;
    let labels = labels(label);
    let is_shared = |&column: &usize| labels.contains(&header.cell(column).to_uppercase());
    let mut shared: Vec<usize> = (0..header.width())
        .filter(|&column| column != label)
        .filter(is_shared)
        .collect();
    let is_code = |name: &str| is_money(&name.to_ascii_uppercase());
    if shared.is_empty()
        && label == 0
        && is_code(first.cell(0))
        && header.cells().take(header.width()).skip(1).all(is_code)
    {
        shared.extend(1..header.width());
    }
    let cells = || {
        body.iter()
            .flat_map(|row| shared.iter().map(|&column| row.cell(column)))
    };
    let is_numeric = !shared.is_empty()
        && cells().filter(|cell| is_rate(cell)).count() * 2 >= cells().count()
        && body.iter().any(|row| row.cells().any(is_number));
    let has_names_beside = body
        .iter()
        .filter(|row| {
            is_code(row.cell(label + 1)) || names.contains(&row.cell(label + 1).to_uppercase())
        })
        .count()
        * 2
        >= body.len();
    (is_numeric && !has_names_beside).then_some(label)
}

fn folded<'a>(names: impl Iterator<Item = &'a str>) -> HashSet<String> {
    names
        .filter(|name| !name.is_empty())
        .map(str::to_uppercase)
        .collect()
}
