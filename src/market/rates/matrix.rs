//! A cross table: a row and a column for each currency.

use std::collections::HashSet;
use std::sync::Arc;

use super::layout::{HEADER_ROWS, shown_row};
use super::quote::read_price;
use super::reader::Context;
use super::{Quote, Terms};
use crate::input::{DateColumn, NumberColumn, Row, is_missing, is_number, shown};
use crate::{Error, Result};

#[derive(Clone, Debug)]
pub(super) struct Matrix {
    label: usize,
    columns: Vec<(usize, Arc<str>)>,
    /// Shared by all columns, of which each may be too short to show its mark.
    numbers: NumberColumn,
}

impl Matrix {
    /// Finds a row of names that the rows below it have as labels, and gives it a cell above
    /// those labels if it lacks one.
    pub(super) fn find_header(rows: &mut [Row]) -> Option<usize> {
        let first_data = rows
            .iter()
            .take(HEADER_ROWS)
            .position(|row| row.cells().any(is_number))?;
        let index = (0..first_data)
            .rev()
            .find(|&index| label_column(&rows[index], &rows[index + 1..]).is_some())?;
        let (header, body) = rows[index..].split_first_mut()?;
        if body.iter().any(|row| row.width() > header.width())
            && label_column(header, body) == Some(0)
            && lacks_corner(header, body)
        {
            *header = Row::new(header.line(), [""].into_iter().chain(header.cells()));
        }
        Some(index)
    }

    pub(super) fn new(header: &Row, rows: &[Row], context: &mut Context) -> Result<Self> {
        let label = label_column(header, rows).unwrap_or(0);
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
        if let Some(column) = (label + 1..header.width())
            .find(is_unnamed)
            .filter(|_| label + 1 < header.width())
        {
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

/// The first or last column of text, if the header has its cells as names.
fn label_column(header: &Row, body: &[Row]) -> Option<usize> {
    let body = &body[..body.len().min(1000)];
    let names = folded(header.cells());
    let first = body.first()?;
    let is_text =
        |&column: &usize| !is_missing(first.cell(column)) && !is_number(first.cell(column));
    let matches = |column| {
        body.iter()
            .filter(|row| names.contains(&row.cell(column).to_uppercase()))
            .count()
    };
    let candidates = (0..first.width()).filter(is_text).take(8);
    let (matched, column) = candidates
        .map(|column| (matches(column), column))
        .max_by_key(|&(matched, column)| (matched, std::cmp::Reverse(column)))?;
    let has_empty_corner = column == 0
        && header.cell(0).is_empty()
        && !is_text(&1)
        && !DateColumn::is_date(first.cell(0));
    // A row whose price is unreadable has no number either, but it is no header.
    let is_all_numbers = body.iter().any(|row| {
        (0..row.width()).all(|other| {
            other == column || is_number(row.cell(other)) || is_missing(row.cell(other))
        })
    });
    let is_square = matched >= 2
        && matched * 2 >= body.len().min(names.len())
        && folded(body.iter().map(|row| row.cell(column))).len() + 1 >= body.len()
        && header.width() > 2;
    (names.len() >= 2
        && (matched > 0 && is_all_numbers
            || is_square && !is_text(&(column + 1))
            || has_empty_corner))
        .then_some(column)
}

fn lacks_corner(header: &Row, body: &[Row]) -> bool {
    folded(body.iter().map(|row| row.cell(0))).contains(&header.cell(0).to_uppercase())
}

fn folded<'a>(names: impl Iterator<Item = &'a str>) -> HashSet<String> {
    names
        .filter(|name| !name.is_empty())
        .map(str::to_uppercase)
        .collect()
}
