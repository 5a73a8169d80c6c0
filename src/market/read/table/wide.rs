//! Tables with a column for each currency, pair or date, whose every cell is a record.

use std::ops::Range;

use foldhash::{HashMap, HashSet};
use indexmap::IndexMap;

use crate::input::records::{Field, Origin};
use crate::input::{DateColumn, NumberColumn, Row, is_missing, is_number, mostly};
use crate::market::known::Known;
use crate::market::quote::read_price;
use crate::market::quote::{BYTES_A_RATE, Quote};
use crate::market::read::context::Context;
use crate::market::read::label;
use crate::market::read::roles::Role;
use crate::market::read::vocabulary::{self, Match, NO_PRICE, Name};
use crate::memory;
use crate::wording::{counted, shown};
use crate::{Error, Note, Result};

/// The most cells in a wide table. Each is a quote, even where a short row omits it.
const MAX_CELLS: usize = 1 << 24;

/// Makes a record of each cell of a series: its row's other cells, its heading, and its value.
#[derive(Clone, Debug)]
pub(in crate::market::read) struct Unpivot {
    pub(in crate::market::read) fields: Vec<Field>,
    /// The columns that every record of a row takes along.
    pub(in crate::market::read) kept: Vec<usize>,
    /// Each column of rates, with the cells that its heading gives.
    pub(super) series: Vec<(usize, Row)>,
    /// Whether the one kept column names the same currencies as the headings.
    pub(super) is_matrix: bool,
}

impl Unpivot {
    /// `keys` name the cells that a heading gives.
    pub(super) fn new(kept: Vec<(usize, &str)>, keys: &[&str], series: Vec<(usize, Row)>) -> Self {
        let field = |name: &str, origin| Field {
            name: name.into(),
            origin,
        };
        let own = kept.iter().map(|(_, name)| field(name, Origin::Own));
        let fields = own
            .chain(keys.iter().map(|name| field(name, Origin::Key)))
            .chain([field("value", Origin::Own)])
            .collect();
        Self {
            fields,
            kept: kept.into_iter().map(|(column, _)| column).collect(),
            series,
            is_matrix: false,
        }
    }

    pub(in crate::market::read) fn len(&self) -> usize {
        self.series.len()
    }

    pub(super) fn width(&self) -> usize {
        self.kept.last().map_or(0, |last| last + 1)
    }

    pub(in crate::market::read) fn columns(&self) -> impl Iterator<Item = usize> {
        self.series.iter().map(|&(column, _)| column)
    }

    pub(super) fn check_size(&self, height: usize) -> Result<()> {
        check_size(self.kept.len() + self.series.len(), height)?;
        let bytes_each = if self.is_matrix {
            BYTES_A_RATE
        } else {
            size_of::<Quote>()
        };
        memory::require(self.series.len() * height, bytes_each, "rates")
    }

    pub(in crate::market::read) fn each(
        &self,
        row: &Row,
        mut visit: impl FnMut(&Row) -> Result<()>,
    ) -> Result<()> {
        // A holiday has no rates, which does not withdraw those of the day before.
        if !self.is_matrix && self.columns().all(|column| is_missing(row.cell(column))) {
            return Ok(());
        }
        let mut record = Row::default();
        for (column, heading) in &self.series {
            if self.is_matrix && heading.cell(0).eq_ignore_ascii_case(row.cell(self.kept[0])) {
                check_diagonal(row.cell(*column), heading.cell(0))?;
                continue;
            }
            record.clear(row.line());
            self.kept
                .iter()
                .for_each(|&column| record.push_from(row, column));
            (0..heading.len()).for_each(|cell| record.push_from(heading, cell));
            record.push_from(row, *column);
            visit(&record)?;
        }
        Ok(())
    }
}

fn check_size(width: usize, height: usize) -> Result<()> {
    if width.saturating_mul(height) > MAX_CELLS {
        return Err(Error::limit(format!(
            "{height} rows of {width} are more than the limit of {MAX_CELLS} cells"
        )));
    }
    Ok(())
}

/// Any mark may stand on the diagonal, but a rate there shows that the cells are out of place.
fn check_diagonal(cell: &str, name: &str) -> Result<()> {
    match read_price(cell, &mut NumberColumn::default()) {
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
    !is_index
        && (cells.clone().any(is_number)
            || is_code && !vocabulary::is_field(&name)
            || cells.all(is_missing))
}

pub(super) fn is_period(cell: &str) -> bool {
    DateColumn::is_date(cell)
        || matches!(cell.len(), 4 | 6 | 8) && DateColumn::is_numeric_date(cell)
}

/// Whether a header goes on with dates.
pub(super) fn has_dated_headings(header: &Row) -> bool {
    let dates = header
        .cells()
        .skip_while(|cell| !is_period(cell))
        .filter(|cell| !cell.is_empty());
    !is_period(header.cell(0)) && dates.clone().count() >= 2 && mostly(dates, is_period)
}

/// Joins the blocks of a table whose dates go on below it, under the same first heading. Titles
/// between the blocks and notes below them are dropped.
pub(super) fn join_blocks(rows: &mut Vec<Row>, index: usize) -> Result<()> {
    let corner = rows[index].cell(0).to_owned();
    let is_header =
        |row: &Row| row.cell(0) == corner && has_dated_headings(row) && is_period(row.cell(1));
    if !is_header(&rows[index]) || !rows[index + 1..].iter().any(is_header) {
        return Ok(());
    }
    let mut joined = IndexMap::<(String, usize), Row>::new();
    let (mut start, mut end, mut seen) = (1, 1, HashMap::<String, usize>::default());
    for row in rows
        .split_off(index)
        .into_iter()
        .filter(|row| row.width() > 1)
    {
        if is_header(&row) {
            (start, end) = (end, end + row.width() - 1);
            seen.clear();
        }
        check_size(end, joined.len())?;
        // Namesakes within a block stay apart.
        let count = seen.entry(row.cell(0).into()).or_default();
        *count += 1;
        let whole = joined
            .entry((row.cell(0).into(), *count))
            .or_insert_with(|| Row::new(row.line(), [row.cell(0)]));
        (whole.len()..start).for_each(|_| whole.push_typed("", false));
        (1..row.width()).for_each(|column| whole.push_from(&row, column));
    }
    rows.extend(joined.into_values());
    Ok(())
}

/// A currency a row and a date a column, if the first of `rows` heads such a table.
pub(super) fn by_dates(rows: &[Row]) -> Option<Unpivot> {
    let (header, body) = rows
        .split_first()
        .filter(|(header, _)| has_dated_headings(header))?;
    let (dated, kept): (Vec<_>, Vec<_>) = header
        .cells()
        .enumerate()
        .partition(|(_, cell)| is_period(cell));
    let cells = body
        .iter()
        .take(20)
        .flat_map(|row| dated.iter().map(|&(column, _)| row.cell(column)))
        .filter(|cell| !is_missing(cell));
    let is_data = !header
        .cells()
        .any(|cell| is_number(cell) && !is_period(cell) || label::is_known(cell))
        && !mostly(body.iter().take(20), |row| DateColumn::is_date(row.cell(0)));
    let series = dated
        .iter()
        .map(|&(column, date)| (column, Row::new(0, [date])))
        .collect();
    (is_data && mostly(cells, |cell| is_number(cell) && !is_period(cell)))
        .then(|| Unpivot::new(kept, &["date"], series))
}

/// A date a row and a currency or a pair a column: the header among `headings`, and how to read it.
pub(super) fn by_currencies(
    rows: &[Row],
    headings: Range<usize>,
    start: usize,
    context: &mut Context,
) -> Option<(usize, Unpivot)> {
    let body = &rows[start..];
    let is_label = |cell: &str| {
        label::is_known(cell)
            || label::pair(cell, true).is_some()
            || Known::identify(cell).is_some() && Name::new(cell).matches(Role::Rate).is_none()
    };
    let score = |row: &Row| {
        row.cells()
            .map(|cell| {
                usize::from(is_label(cell))
                    + usize::from(Known::by_code(cell).is_some())
                    + usize::from(label::is_known_pair(cell))
            })
            .sum::<usize>()
    };
    let index = headings
        .clone()
        .rev()
        .max_by_key(|&index| score(&rows[index]))?;
    let index = if score(&rows[index]) == 0 {
        headings.clone().last()?
    } else {
        index
    };
    let header = &rows[index];
    let has_date = |column: usize| {
        let first = body[0].cell(column);
        DateColumn::is_date(first)
            || column == 0 && first.len() == 8 && is_period(first) && !is_label(header.cell(0))
            || Name::new(header.cell(column))
                .matches(Role::Date)
                .is_some_and(|how| how != Match::Word)
                && (header.cell(column).len() != 3 || column == 0)
    };
    let is_about_row = |name: &str| {
        [Role::Base, Role::Year, Role::Month, Role::Day, Role::Time]
            .iter()
            .any(|&role| matches!(Name::new(name).matches(role), Some(Match::Whole(_))))
    };
    let columns: Vec<usize> = (0..header.width())
        .filter(|&column| {
            !has_date(column)
                && !is_about_row(header.cell(column))
                && holds_rates(header, column, body)
        })
        .collect();

    // Unknown names pass in a dated table, unless they say that it is one pair's or a list.
    let known = columns
        .iter()
        .filter(|&&column| is_label(header.cell(column)))
        .count();
    let is_ticker = |name: &str| {
        !name.contains(char::is_lowercase)
            && name.len() <= 12
            && (name.len() <= 3
                || !vocabulary::is_field(name) && !Name::new(name).has_exactly(NO_PRICE))
    };
    let has_list = (0..header.width()).any(|column| {
        !is_about_row(header.cell(column))
            && mostly(body.iter().take(20), |row| {
                label::is_known(row.cell(column))
            })
    });
    let is_priced = columns
        .iter()
        .map(|&column| header.cell(column))
        .any(|name| {
            !is_ticker(name)
                && !is_label(name)
                && [Role::Rate, Role::Bid]
                    .iter()
                    .any(|&role| Name::new(name).matches(role).is_some())
        });
    let is_mostly_known = 2 * known > columns.len();
    let is_dated =
        (0..header.len()).any(|column| has_date(column) || is_about_row(header.cell(column)));
    let is_wide = if context.options.pair.is_some() {
        known > 1
    } else {
        is_mostly_known || is_dated && !is_priced
    };
    if has_list || !is_wide || columns.is_empty() {
        return None;
    }

    let (mut series, mut skipped, mut seen) = (Vec::new(), Vec::new(), HashSet::default());
    for &column in &columns {
        let heading = header.cell(column);
        // The rows above and below a heading may say that its column is a high, a volume or a side.
        let short = rows[headings.clone()]
            .iter()
            .map(|row| row.cell(column))
            .filter(|cell| cell.len() <= 24);
        let words = Name::new(
            &short
                .filter(|&cell| !is_ticker(cell) || cell != heading)
                .collect::<Vec<_>>()
                .join(" "),
        );
        let side = words
            .is_bid()
            .map_or("", |is_bid| if is_bid { "bid" } else { "ask" });
        let is_rate = !words.has_exactly("high low open volume change")
            && (!is_mostly_known
                || is_label(heading)
                || is_ticker(heading)
                || !heading.contains(' '));
        if is_rate && (seen.insert((heading, side)) || headings.len() == 1) {
            series.push((column, Row::new(0, [heading, side])));
        } else {
            skipped.push(heading);
        }
    }
    if let Some(first) = skipped.first() {
        context.notes.push(Note::skipped(format!(
            "skipped {} of no current rate, such as {}",
            counted(skipped.len(), "column"),
            shown(first)
        )));
    }
    // A mid price beside bids and asks is passed over.
    let has_sides = series
        .iter()
        .any(|(_, heading)| !heading.cell(1).is_empty());
    series.retain(|(_, heading)| has_sides != heading.cell(1).is_empty());
    let name = |column: usize| {
        if has_date(column) && !vocabulary::is_field(header.cell(column)) {
            "date"
        } else {
            header.cell(column)
        }
    };
    let kept = (0..header.width())
        .filter(|column| columns.binary_search(column).is_err())
        .map(|column| (column, name(column)));
    Some((
        index,
        Unpivot::new(kept.collect(), &["heading", "side"], series),
    ))
}
