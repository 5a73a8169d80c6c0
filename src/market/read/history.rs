//! A date a row, and a column for each currency or pair, as the ECB publishes.

use std::sync::Arc;

use super::columns::{BASE, TIME, is_among};
use super::layout::HEADER_ROWS;
use super::matrix::holds_rates;
use super::reader::Context;
use super::records::number_columns;
use super::{Kind, Quote, Terms, currencies};
use crate::decimal::Decimal;
use crate::input::{DateColumn, NumberColumn, Row, is_missing, is_number};
use crate::market::quote::read_price;
use crate::message::message;
use crate::wording::shown;
use crate::{Error, Note, Result, Setting};

/// With no column for the euro, these mark a table as the ECB's.
const ECB_CURRENCIES: [&str; 10] = [
    "USD", "JPY", "CZK", "DKK", "GBP", "HUF", "PLN", "SEK", "CHF", "NOK",
];

#[derive(Clone, Debug)]
pub(super) struct History {
    date: usize,
    dates: DateColumn,
    base: Base,
    series: Vec<Series>,
    numbers: Vec<NumberColumn>,
}

#[derive(Clone, Debug)]
enum Base {
    Fixed(Arc<str>),
    Column(usize),
    /// Each column is a pair.
    Own,
}

#[derive(Clone, Debug)]
struct Series {
    column: usize,
    base: Option<Arc<str>>,
    counter: Arc<str>,
}

impl History {
    /// The header's row and its column of dates.
    pub(super) fn find_header(rows: &[Row]) -> Option<(usize, usize)> {
        let mut pairs = rows.windows(2).take(HEADER_ROWS).enumerate();
        pairs.find_map(|(index, pair)| Some((index, date_column(&pair[0], &pair[1])?)))
    }

    pub(super) fn new(
        header: &Row,
        date: usize,
        rows: &[Row],
        context: &mut Context,
    ) -> Result<Self> {
        let base_column = header.cells().position(|name| is_among(name, &[BASE]));
        let is_series = |&column: &usize| {
            column != date && Some(column) != base_column && holds_rates(header, column, rows)
        };
        let columns: Vec<usize> = (0..header.width()).filter(is_series).collect();
        let names = columns.iter().map(|&column| header.cell(column));
        let base = match base_column {
            Some(column) => Base::Column(column),
            None if currencies::are_pairs(names.clone(), false) => Base::Own,
            None => Base::Fixed(
                implied_base(header, &columns, rows, context)
                    .map_err(|error| error.at_line(header.line()))?,
            ),
        };
        if matches!(base, Base::Own) {
            context.symbols.learn(names);
        }
        let series = columns.iter().filter_map(|&column| {
            let (base, counter) = match base {
                Base::Own => {
                    let market = context.symbols.split(header.cell(column), header.line())?;
                    (Some(market.base), market.counter)
                }
                _ => (None, context.names.get(header.cell(column))),
            };
            Some(Series {
                column,
                base,
                counter,
            })
        });
        let series = series.collect();
        let mut dates = context.source.date_column();
        rows.iter().for_each(|row| dates.observe(row.cell(date)));
        Ok(Self {
            date,
            dates,
            base,
            series,
            numbers: number_columns(header.len(), &columns, rows, context),
        })
    }

    pub(super) fn kind(&self) -> Kind {
        if matches!(self.base, Base::Own) {
            Kind::LastPrices
        } else {
            Kind::Reference
        }
    }

    pub(super) fn read(
        &mut self,
        row: &Row,
        context: &mut Context,
        quotes: &mut Vec<Quote>,
    ) -> Result<()> {
        let time = self.dates.read(row.cell(self.date))?;
        // A holiday has no rates, which does not withdraw those of the day before.
        if self
            .series
            .iter()
            .all(|series| is_missing(row.cell(series.column)))
        {
            return Ok(());
        }
        let row_base = match &self.base {
            Base::Fixed(base) => Some(base.clone()),
            Base::Column(column) => Some(row.cell(*column))
                .filter(|base| !base.is_empty())
                .map(|base| context.names.get(base)),
            Base::Own => None,
        };
        for Series {
            column,
            base,
            counter,
        } in &self.series
        {
            let base = base
                .as_ref()
                .or(row_base.as_ref())
                .ok_or_else(|| Error::invalid("the base currency is missing"))?;
            if base.eq_ignore_ascii_case(counter) {
                check_base(
                    base,
                    read_price(row.cell(*column), &mut self.numbers[*column])?,
                )?;
            } else {
                let terms =
                    Terms::Price(read_price(row.cell(*column), &mut self.numbers[*column])?);
                quotes.push(
                    Quote::new(base.clone(), counter.clone(), terms)
                        .with_time(time)
                        .with_line(row.line()),
                );
            }
        }
        Ok(())
    }
}

/// The base that the options give, else the euro for the ECB, else the one currency worth 1.
fn implied_base(
    header: &Row,
    columns: &[usize],
    rows: &[Row],
    context: &mut Context,
) -> Result<Arc<str>> {
    let has = |code: &str| header.cells().any(|name| name.eq_ignore_ascii_case(code));
    let is_ecb = !has("EUR")
        && (ECB_CURRENCIES.into_iter().all(has) || context.source.name().contains("eurofxref"));
    let is_one = |cell: &str| {
        cell.parse::<Decimal>()
            .is_ok_and(|rate| rate == Decimal::from(1))
    };
    let mut ones = columns
        .iter()
        .filter(|&&column| rows.iter().all(|row| is_one(row.cell(column))));
    match (ones.next(), ones.next()) {
        (Some(&column), None) if context.options.base.is_none() && !is_ecb => {
            let base = header.cell(column);
            context.notes.push(Note::assumed(message!(
                "took {} for the base, as its rate is 1; {} sets another",
                shown(base),
                Setting::Base
            )));
            Ok(context.names.get(base))
        }
        _ if is_ecb && context.options.base.is_none() => Ok(context.names.get("EUR")),
        _ => context.given_base(),
    }
}

fn check_base(base: &str, own_rate: Option<Decimal>) -> Result<()> {
    own_rate
        .filter(|rate| *rate != Decimal::from(1))
        .map_or(Ok(()), |rate| {
            let cause = format!(
                "{} cannot be the base, as its own rate is {rate}",
                shown(base)
            );
            Err(Error::invalid(cause).advise(message!(
                "{} names the currency that the rates are against",
                Setting::Base
            )))
        })
}

/// The column of dates, if `header` is a history's header and `first` its first row.
fn date_column(header: &Row, first: &Row) -> Option<usize> {
    let is_data = |cell| is_number(cell) || DateColumn::is_date(cell);
    if header.width() < 2 || header.cells().any(is_data) {
        return None;
    }
    let named = header.cells().position(|name| is_among(name, &[TIME]));
    let unnamed = || {
        first
            .cells()
            .position(DateColumn::is_date)
            .filter(|_| first.cells().any(is_number))
    };
    named
        .filter(|&column| is_data(first.cell(column)))
        .or_else(unnamed)
}
