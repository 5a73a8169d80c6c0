//! A table with one quote a row.

use std::borrow::Cow;

use super::columns::{Columns, NameColumns, PriceColumns};
use super::layout::shown_row;
use super::listing::{Market, is_halted};
use super::reader::Context;
use super::{Fee, Kind, Level, Quote, Terms, currencies};
use crate::decimal::Decimal;
use crate::input::{DateColumn, NumberColumn, Row, header_key, is_missing, is_number};
use crate::market::quote::{read_price, read_size};
use crate::message::message;
use crate::wording::shown;
use crate::{Error, Note, Result, Setting};

const DECIMALS_NOTE: &str = "reserves are taken as written; the decimals columns are not applied";

#[derive(Clone, Debug)]
pub(super) struct Records {
    columns: Columns,
    /// One for each column of the table.
    numbers: Vec<NumberColumn>,
    dates: DateColumn,
    /// The power of ten of the unit in the fee column's name.
    fee_power: i32,
    needed_width: usize,
}

impl Records {
    pub(super) fn new(
        header: &Row,
        mut columns: Columns,
        rows: &[Row],
        context: &mut Context,
    ) -> Result<Self> {
        if let NameColumns::Pair(column) | NameColumns::Currency(column) = columns.names {
            let names = rows.iter().map(|row| row.cell(column));
            columns.names = if currencies::are_pairs(
                names.clone(),
                matches!(columns.names, NameColumns::Pair(_)),
            ) {
                context.symbols.learn(names);
                NameColumns::Pair(column)
            } else {
                NameColumns::Currency(column)
            };
        }
        // A bank's board usually prices each currency in its own, which is the other way round.
        if let (NameColumns::Currency(_), PriceColumns::Book(..)) = (columns.names, columns.prices)
            && !context.options.quote_first
        {
            context.notes.push(Note::assumed(message!("read the prices as those of the base in each currency; for each currency's price in the base, use {}", Setting::QuoteFirst)));
        }
        let has_decimals = header
            .cells()
            .any(|cell| header_key(cell).contains("decimals"));
        if has_decimals && matches!(columns.prices, PriceColumns::Pool(_)) {
            context.notes.push(Note::assumed(DECIMALS_NOTE));
        }
        columns.units = round_units(header, &columns, rows, context)?;
        let mut dates = context.source.date_column();
        if let Some(column) = columns.time {
            rows.iter().for_each(|row| dates.observe(row.cell(column)));
        }
        let needed = columns
            .name_columns()
            .into_iter()
            .chain(columns.price_columns())
            .max();
        Ok(Self {
            columns,
            numbers: number_columns(header.len(), &columns.number_columns(), rows, context),
            dates,
            fee_power: columns.fee.map_or(0, |column| unit_of(header.cell(column))),
            needed_width: needed.map_or(0, |last| last + 1),
        })
    }

    pub(super) fn kind(&self) -> Kind {
        match (self.columns.names, self.columns.prices) {
            (NameColumns::Currency(_), PriceColumns::Single(_)) => Kind::Reference,
            (NameColumns::Pair(_) | NameColumns::TwoWay(..), PriceColumns::Single(_)) => {
                Kind::LastPrices
            }
            _ => Kind::Offers,
        }
    }

    /// How many cells a row must have to reach its names and prices.
    pub(super) fn needed_width(&self) -> usize {
        self.needed_width
    }

    /// Whether a price may run on into the next cell, as `1,5` does between commas.
    pub(super) fn spills(&self, row: &Row) -> bool {
        let is_digits = |column| row.cell(column).parse::<u64>().is_ok();
        self.columns
            .price_columns()
            .into_iter()
            .any(|column| is_digits(column) && is_digits(column + 1))
    }

    /// The row's quote, unless its symbol cannot be split.
    pub(super) fn read(&mut self, row: &Row, context: &mut Context) -> Result<Option<Quote>> {
        let Columns {
            fee,
            venue,
            time,
            clock,
            status,
            frozen,
            ..
        } = self.columns;
        let filled =
            |column: Option<usize>| Some(row.cell(column?)).filter(|cell| !is_missing(cell));
        let mut terms = self.terms(row)?;
        let Some(market) = self.market(row, context)? else {
            return Ok(None);
        };
        let is_frozen =
            filled(frozen).is_some_and(|cell| cell == "1" || cell.eq_ignore_ascii_case("true"));
        if market.is_halted || is_frozen || filled(status).is_some_and(is_halted) {
            terms = terms.withdrawn();
        }
        let mut quote = Quote::new(market.base, market.counter, terms).with_line(row.line());
        quote.venue = filled(venue).map(|name| context.names.get(name));
        if let (Some(column), Some(cell)) = (fee, filled(fee)) {
            quote.fee = Some(Fee::read(cell, self.fee_power, &mut self.numbers[column])?);
        }
        if let Some(date) = filled(time) {
            quote.time = Some(self.dates.read(&with_clock(date, filled(clock)))?);
        }
        Ok(Some(quote))
    }

    fn market(&self, row: &Row, context: &mut Context) -> Result<Option<Market>> {
        let missing = || Error::invalid(format!("a currency is missing in {}", shown_row(row)));
        let name = |column| {
            Some(row.cell(column))
                .filter(|name| !matches!(*name, "" | "null"))
                .ok_or_else(missing)
        };
        let (base, counter) = match self.columns.names {
            NameColumns::Pair(symbol) => {
                return Ok(context.symbols.split(name(symbol)?, row.line()));
            }
            NameColumns::Currency(base) if context.options.quote_first => {
                let (base, counter) = (context.names.get(name(base)?), context.given_base()?);
                return Ok(Some(Market {
                    base,
                    counter,
                    is_halted: false,
                }));
            }
            NameColumns::Currency(counter) => (context.given_base()?, name(counter)?),
            NameColumns::OneWay(base, counter) | NameColumns::TwoWay(base, counter) => {
                (context.names.get(name(base)?), name(counter)?)
            }
        };
        // A row `pair,bid,ask` among rows `from,to,rate`.
        if base.contains('/') && is_number(counter) {
            return Err(missing());
        }
        Ok(Some(Market {
            base,
            counter: context.names.get(counter),
            is_halted: false,
        }))
    }

    fn terms(&mut self, row: &Row) -> Result<Terms> {
        Ok(match self.columns.prices {
            PriceColumns::Single(price) => match self.columns.names {
                NameColumns::OneWay(..) => Terms::Rate(self.price(row, price)?),
                _ => Terms::Price(self.price(row, price)?),
            },
            PriceColumns::Book([bid, ask], [bid_size, ask_size]) => Terms::Book {
                bid: self.level(row, bid, bid_size)?,
                ask: self.level(row, ask, ask_size)?,
            },
            PriceColumns::Sided { side, price, size } => {
                let level = self.level(row, price, size)?;
                match row.cell(side).to_ascii_lowercase().as_str() {
                    "bid" | "bids" | "buy" | "b" => Terms::Book {
                        bid: level,
                        ask: None,
                    },
                    "ask" | "asks" | "offer" | "sell" | "a" | "s" => Terms::Book {
                        bid: None,
                        ask: level,
                    },
                    _ => {
                        return Err(Error::invalid(format!(
                            "the side {} is neither bid nor ask",
                            shown(row.cell(side))
                        )));
                    }
                }
            }
            PriceColumns::Pool([first, second]) => Terms::Pool(
                self.price(row, first)?
                    .zip(self.price(row, second)?)
                    .map(|reserves| {
                        crate::market::liquidity::ConstantProduct::pool(reserves.into())
                    }),
            ),
        })
    }

    fn level(&mut self, row: &Row, price: usize, size: Option<usize>) -> Result<Option<Level>> {
        let size = size.map(|column| read_size(row.cell(column), &mut self.numbers[column]));
        Ok(Level::new(
            self.price(row, price)?,
            size.transpose()?.flatten(),
        ))
    }

    fn price(&mut self, row: &Row, column: usize) -> Result<Option<Decimal>> {
        let price = read_price(row.cell(column), &mut self.numbers[column])?;
        let (Some(price), Some(units)) = (&price, self.columns.units) else {
            return Ok(price);
        };
        let divided = power_of_ten(row.cell(units)).and_then(|power| price.clone().shifted(-power));
        let refusal = || {
            Error::invalid(format!(
                "cannot divide {price} by {}",
                shown(row.cell(units))
            ))
        };
        divided.map(Some).ok_or_else(refusal)
    }
}

/// The column of units, if they are powers of ten and not all 1. Others are some other quantity.
fn round_units(
    header: &Row,
    columns: &Columns,
    rows: &[Row],
    context: &mut Context,
) -> Result<Option<usize>> {
    let Some(column) = columns.units else {
        return Ok(None);
    };
    let powers: Option<Vec<i32>> = rows
        .iter()
        .map(|row| power_of_ten(row.cell(column)))
        .collect();
    if !powers.is_some_and(|powers| powers.iter().any(|&power| power > 0)) {
        return Ok(None);
    }
    let units = shown(header.cell(column));
    if matches!(columns.names, NameColumns::Currency(_)) && !context.options.quote_first {
        let error = Error::invalid(format!("the column {units} could count either currency"));
        let hint = message!(
            "if each row prices its currency in the base, use {}",
            Setting::QuoteFirst
        );
        return Err(error.at_line(header.line()).advise(hint));
    }
    context
        .notes
        .push(Note::assumed(format!("divided each price by its {units}")));
    Ok(Some(column))
}

fn power_of_ten(cell: &str) -> Option<i32> {
    let number: u32 = cell.parse().ok()?;
    number
        .checked_ilog10()
        .filter(|&power| 10_u32.pow(power) == number)
        .map(u32::cast_signed)
}

/// A reader for each column. One whose own cells leave the mark open follows the others.
pub(super) fn number_columns(
    width: usize,
    used: &[usize],
    rows: &[Row],
    context: &Context,
) -> Vec<NumberColumn> {
    let mut numbers = vec![context.source.number_column(); width];
    let mut any = context.source.number_column();
    for &column in used {
        let open = &mut numbers[column];
        for row in rows {
            if open.is_settled() {
                break;
            }
            open.observe(Fee::split_unit(row.cell(column)).0);
        }
        any.follow(open);
    }
    numbers.iter_mut().for_each(|column| column.follow(&any));
    numbers
}

fn unit_of(heading: &str) -> i32 {
    let heading = heading.to_lowercase();
    let has = |units: &[&str]| units.iter().any(|unit| heading.contains(unit));
    if has(&["%", "pct", "percent"]) {
        -2
    } else if has(&["bp"]) {
        -4
    } else {
        0
    }
}

fn with_clock<'a>(date: &'a str, clock: Option<&str>) -> Cow<'a, str> {
    match clock {
        Some(clock) if DateColumn::is_date(clock) => clock.to_owned().into(),
        Some(clock) if clock.contains(':') && DateColumn::is_date(date) && !date.contains(':') => {
            format!("{date} {clock}").into()
        }
        _ => date.into(),
    }
}
