//! Reads a record as a quote, by the roles of its fields.

use std::borrow::Cow;
use std::sync::Arc;

use foldhash::HashMap;

use super::context::Context;
use super::numbers::Numbers;
use super::pool::{PoolFields, PoolRecord, token_name};
use super::roles::{Names, Prices, Role, Roles, common_units};
use super::sample::Sample;
use super::scale::Holdings;
use super::spot::{self, Classifier, Message};
use super::symbols::Market;
use super::units::{divide, read_units};
use super::vocabulary::Name;
use super::{label, rules};
use crate::decimal::Decimal;
use crate::input::{DateColumn, Row, UNSAVED_FORMULA, is_missing, is_number};

use crate::market::quote::{Fee, Level, Mark, Quote, Rules, Terms, read_price, read_size};

use crate::message::message;
use crate::time::Time;
use crate::wording::shown;
use crate::{Error, Note, Result, Setting};

/// What a record comes to.
pub(super) enum Entry {
    /// A quote for one unit, and the units that its price was for if they were more.
    Quote(Quote, Option<Decimal>),
    /// A quote for each pair of a pool's tokens.
    Pool(Vec<Quote>),
    /// A record of another kind.
    Other(Message),
    Nothing,
}

#[derive(Clone, Debug)]
pub(super) struct Layout {
    pub(super) roles: Roles,
    pub(super) names: Names,
    pub(super) prices: Prices,
    /// The currency that a list is against, where no field has it.
    pub(super) base: Option<Arc<str>>,
    /// Whether the two currencies change places, unless their label states its direction.
    pub(super) is_turned: bool,
    classifier: Classifier,
    numbers: Numbers,
    /// Set if the records are pools.
    pools: Option<PoolFields>,
    /// Set if the records have order rules: the last that were read, which the next may share.
    rules: Option<Arc<Rules>>,
    dates: DateColumn,
    /// The last date as written and as read, since a wide table has it for every cell of a row.
    last_date: (String, Option<Time>),
    /// The last fee as written, whether as a number by type, and as read.
    last_fee: (String, bool, Fee),
    /// The power of ten of the unit in the fee's heading.
    fee_power: i32,
    /// The power of ten of the units that the user says every price is for.
    common_power: Option<i32>,
    /// Each label of a currency that has been met, with its name and the power of its units.
    labels: HashMap<String, (Arc<str>, i32)>,
    /// Whether a size may be negative, as some books write those of their asks.
    has_signed_sizes: bool,
}

impl Layout {
    /// `None` if the roles have no price.
    pub(super) fn new(
        roles: Roles,
        sample: &Sample,
        path: &str,
        context: &mut Context,
    ) -> Option<Self> {
        let prices = roles.prices()?;
        let fee = roles
            .get(Role::Fee)
            .map(|field| &*sample.fields[field].name);
        let is_levels = matches!(prices, Prices::Level(..));
        let mut layout = Self {
            names: roles.names(),
            prices,
            base: context
                .options
                .base
                .as_deref()
                .map(|base| context.names.get(base.trim())),
            is_turned: false,
            classifier: Classifier::new(sample, path, is_levels),
            numbers: Numbers::new(
                vec![context.source.number_column(); sample.fields.len()],
                number_fields(&roles),
            ),
            pools: matches!(prices, Prices::Pool).then(|| PoolFields::new(sample)),
            rules: Role::RULES
                .iter()
                .find_map(|&role| roles.get(role))
                .map(|_| Arc::default()),
            dates: context.source.date_column(),
            last_date: Default::default(),
            last_fee: Default::default(),
            fee_power: fee.map_or(0, unit_of),
            common_power: common_units(&context.source, sample.fields),
            labels: HashMap::default(),
            has_signed_sizes: is_levels && !path.is_empty(),
            roles,
        };
        if matches!(layout.names, Names::OneWay(..)) {
            layout.classifier.allow_swaps(sample);
        }
        sample.rows.iter().for_each(|row| layout.observe(row));
        Some(layout)
    }

    /// Takes decimal marks and the order of dates from a record, ahead of reading.
    pub(super) fn observe(&mut self, row: &Row) {
        self.numbers.observe(row);
        if let Some(field) = self.roles.get(Role::Date) {
            self.dates.observe(row.cell(field));
        }
    }

    pub(super) fn settle_marks(&mut self) {
        self.numbers.settle_marks();
    }

    /// As [`Symbols::unshare`](super::symbols::Symbols::unshare).
    pub(super) fn unshare(&mut self) {
        self.labels.clear();
        self.base = self.base.as_deref().map(Arc::from);
    }

    /// Decides from some of the records whether the reserves of pools are raw.
    pub(super) fn settle_scale(&mut self, rows: &[&Row], context: &mut Context) -> Option<Note> {
        let fields = self.pools.clone()?;
        // A record that is at fault is reported when it is read.
        let pools = rows
            .iter()
            .filter_map(|row| self.holdings(row, context).ok()?);
        let pools: Vec<_> = pools.collect();
        fields.settle_scale(&pools, context)
    }

    /// The quotes of those records that can be read.
    pub(super) fn trial(&self, rows: &[&Row], context: &mut Context) -> Vec<Quote> {
        let mut layout = self.clone();
        layout.settle_marks();
        // A date that is in doubt has no bearing on a price, nor has the name of the base.
        layout.roles = layout.roles.without(Role::Date).without(Role::Status);
        layout.base.get_or_insert_with(|| "?".into());
        let quotes = rows
            .iter()
            .filter_map(|row| match layout.read(row, context) {
                Ok(Entry::Quote(quote, _)) => Some(quote),
                _ => None,
            });
        let quotes = quotes.collect();
        context.symbols.take_unsplit();
        quotes
    }

    /// An error has no line yet.
    pub(super) fn read(&mut self, row: &Row, context: &mut Context) -> Result<Entry> {
        let message = self.classifier.classify(row);
        if matches!(message, Message::Derivative | Message::Trade)
            && !matches!(self.prices, Prices::Pool)
        {
            return Ok(Entry::Other(message));
        }
        if row
            .columns_with(UNSAVED_FORMULA)
            .any(|field| self.roles.of(field).is_some())
        {
            let error = Error::invalid("a cell has a formula and no saved value");
            return Err(error.with_hint("open the workbook in a spreadsheet program, and save it"));
        }
        if self.pools.is_some() {
            return self.read_pool(row, context);
        }
        let Some((mut terms, mark)) = self.terms(row, message == Message::Delta)? else {
            return Ok(Entry::Nothing);
        };
        // A holiday in the history of one pair does not withdraw the price of the day before.
        if matches!((self.names, &terms), (Names::Given, Terms::Price(None)))
            && self.roles.get(Role::Date).is_some()
        {
            return Ok(Entry::Nothing);
        }
        let Some(market) = self.market(row, context)? else {
            return Ok(Entry::Nothing);
        };
        let units = self.units(row, self.common_power.unwrap_or(market.power))?;
        if let Some(units) = &units {
            terms
                .prices_mut()
                .try_for_each(|price| divide(price, units))?;
        }
        let (base, counter) = match self.is_turned && !market.is_stated {
            true => (market.counter, market.base),
            false => (market.base, market.counter),
        };
        let mut quote = Quote::new(base, counter, terms);
        quote.mark = mark;
        self.add_details(&mut quote, row, context)?;
        let listed = context.listed.get(quote.base(), quote.counter());
        if let Some(listed) = listed.filter(|listed| !listed.rules.is_empty()) {
            let own = quote.rules.as_ref().map(|own| own.or(&listed.rules).into());
            quote.rules = own.or_else(|| Some(listed.rules.clone()));
        }
        if market.is_halted || listed.is_some_and(|listed| !listed.is_open) {
            quote.halt();
        }
        Ok(Entry::Quote(quote, units))
    }

    fn read_pool(&mut self, row: &Row, context: &mut Context) -> Result<Entry> {
        let (Some(holdings), Some(fields)) = (self.holdings(row, context)?, &self.pools) else {
            return Ok(Entry::Nothing);
        };
        let mut record = PoolRecord {
            row,
            roles: &self.roles,
            numbers: &mut self.numbers,
        };
        let Some(mut quotes) = record.quotes(&holdings, fields, context)? else {
            return Ok(Entry::Other(Message::OtherPool));
        };
        let tier = record.fee_tier()?;
        for quote in &mut quotes {
            quote.fee.clone_from(&tier);
            self.add_details(quote, row, context)?;
            if let Some(name) = self.cell(row, Role::Pool) {
                quote.name_pool(name);
            }
        }
        if quotes.len() > 1
            && quotes[0]
                .rules
                .as_ref()
                .is_some_and(|rules| !rules.is_empty())
        {
            return Err(Error::invalid(format!(
                "a pool of {} tokens has no base and quote currency for order rules or a fixed fee",
                holdings.len()
            )));
        }
        Ok(Entry::Pool(quotes))
    }

    /// `None` if the name of the pool's pair cannot be split.
    fn holdings(&mut self, row: &Row, context: &mut Context) -> Result<Option<Holdings>> {
        let is_listed =
            self.cell(row, Role::Tokens).is_some() && self.cell(row, Role::Token0).is_none();
        let pair = match is_listed {
            true => None,
            false if matches!(self.names, Names::Given) && context.options.pair.is_none() => {
                return Err(Error::invalid(format!(
                    "the tokens are missing in {}",
                    shown_row(row)
                )));
            }
            false => match self.market(row, context)? {
                Some(market) => Some([market.base, market.counter]),
                None => return Ok(None),
            },
        };
        let mut record = PoolRecord {
            row,
            roles: &self.roles,
            numbers: &mut self.numbers,
        };
        record.holdings(pair, context).map(Some)
    }

    /// Gives a quote its line, status, venue, fee, order rules and time.
    fn add_details(&mut self, quote: &mut Quote, row: &Row, context: &mut Context) -> Result<()> {
        let cells = |role| {
            self.roles
                .all(role)
                .map(|field| row.cell(field))
                .filter(|cell| !is_missing(cell))
        };
        if cells(Role::Halted).any(spot::is_set) || !cells(Role::Status).all(spot::is_live) {
            quote.halt();
        }
        quote.line = Some(row.line());
        quote.venue = self
            .cell(row, Role::Venue)
            .map(|name| context.names.get(name));
        let fee = self.roles.get(Role::Fee).zip(self.cell(row, Role::Fee));
        if let Some((field, cell)) = fee.filter(|_| quote.fee.is_none()) {
            let (power, is_typed) = (self.fee_power, row.is_typed_number(field));
            let (text, was_typed, fee) = &mut self.last_fee;
            if (text.as_str(), *was_typed) != (cell, is_typed) {
                *fee = (self.numbers)
                    .read(row, field, |_, numbers| Fee::read(cell, power, numbers))?;
                *was_typed = is_typed;
                cell.clone_into(text);
            }
            quote.fee = Some(fee.clone());
        }
        if let Some(last) = &mut self.rules {
            let own = rules::read(row, &self.roles, &mut self.numbers)?;
            if own != **last {
                *last = own.into();
            }
            quote.rules = Some(last.clone());
        }
        quote.time = self.time(row)?;
        Ok(())
    }

    #[inline(always)]
    fn cell<'r>(&self, row: &'r Row, role: Role) -> Option<&'r str> {
        self.roles.cell(row, role)
    }

    fn market(&mut self, row: &Row, context: &mut Context) -> Result<Option<Market>> {
        let missing = || Error::invalid(format!("a currency is missing in {}", shown_row(row)));
        let text = |field| {
            Some(row.cell(field))
                .filter(|name| !matches!(*name, "" | "null"))
                .ok_or_else(missing)
        };
        let ((base, base_power), (counter, counter_power)) = match self.names {
            Names::Pair(field) => return Ok(context.symbols.split(text(field)?, row.line())),
            Names::Given => {
                return Ok(context
                    .options
                    .pair
                    .clone()
                    .and_then(|pair| context.symbols.split(&pair, row.line())));
            }
            Names::OneWay(first, second)
            | Names::Stated(first, second)
            | Names::PricedIn(first, second) => {
                // A row `pair,bid,ask` among rows `from,to,rate`.
                if text(first)?.contains('/') && is_number(text(second)?) {
                    return Err(missing());
                }
                let base = self.token(text(first)?, self.cell(row, Role::Address0), context);
                (
                    base,
                    self.token(text(second)?, self.cell(row, Role::Address1), context),
                )
            }
            Names::Listed(currency, base) => {
                let base = match base {
                    Some(field) => self.label(text(field)?, context),
                    None => (self.base.clone().ok_or_else(no_base)?, 0),
                };
                // `USDJPY` under the base `USD`.
                let halves = text(currency)?
                    .split_at_checked(3)
                    .filter(|(prefix, rest)| {
                        rest.len() == 3 && prefix.eq_ignore_ascii_case(&base.0)
                    });
                (
                    base,
                    self.label(halves.map_or(text(currency)?, |(_, rest)| rest), context),
                )
            }
        };
        Ok(Some(Market {
            power: base_power + counter_power,
            ..Market::new(base, counter)
        }))
    }

    fn token(
        &mut self,
        symbol: &str,
        address: Option<&str>,
        context: &mut Context,
    ) -> (Arc<str>, i32) {
        if address.is_some() || self.pools.is_some() {
            (token_name(symbol, address, context), 0)
        } else {
            self.label(symbol, context)
        }
    }

    fn label(&mut self, text: &str, context: &mut Context) -> (Arc<str>, i32) {
        if let Some(known) = self.labels.get(text) {
            return known.clone();
        }
        let (name, power) = label::currency(text);
        let known = (context.names.get(name), power);
        self.labels.insert(text.into(), known.clone());
        known
    }

    /// `None` for a record that is on neither side of a book.
    fn terms(&mut self, row: &Row, is_delta: bool) -> Result<Option<(Terms, Option<Mark>)>> {
        let terms = match self.prices {
            Prices::Single(price) => match self.names {
                Names::OneWay(..) => Terms::Rate(self.numbers.amount(row, price, read_price)?),
                _ => Terms::Price(self.numbers.amount(row, price, read_price)?),
            },
            Prices::BidAsk(bid, ask) => Terms::Book {
                bid: Level::new(
                    self.numbers.amount(row, bid, read_price)?,
                    self.size(row, Role::BidSize)?,
                ),
                ask: Level::new(
                    self.numbers.amount(row, ask, read_price)?,
                    self.size(row, Role::AskSize)?,
                ),
            },
            Prices::Pool => return Ok(None),
            Prices::Level(side, price) => {
                let Some(is_bid) = read_side(row.cell(side))? else {
                    return Ok(None);
                };
                let price = self.numbers.amount(row, price, read_price)?;
                let level = Level::new(price.clone(), self.size(row, Role::Size)?);
                let (bid, ask) = if is_bid { (level, None) } else { (None, level) };
                let mark = match price {
                    Some(price) if is_delta => Mark::Delta {
                        is_bid,
                        price: price.into(),
                    },
                    None if is_delta => return Ok(None),
                    _ => Mark::Level,
                };
                return Ok(Some((Terms::Book { bid, ask }, Some(mark))));
            }
        };
        Ok(Some((terms, None)))
    }

    #[inline(always)]
    fn size(&mut self, row: &Row, role: Role) -> Result<Option<Decimal>> {
        let Some(field) = self.roles.get(role) else {
            return Ok(None);
        };
        let is_signed = self.has_signed_sizes;
        self.numbers.read(row, field, |cell, numbers| {
            read_size(
                cell.strip_prefix('-').filter(|_| is_signed).unwrap_or(cell),
                numbers,
            )
        })
    }

    /// The units that a price is for, unless that is one. `power` is that of its label.
    fn units(&self, row: &Row, power: i32) -> Result<Option<Decimal>> {
        let bad = |cell| Error::invalid(format!("{} is not a number of units", shown(cell)));
        let units = match (self.cell(row, Role::Units), self.cell(row, Role::UnitMult)) {
            // A label's units are the same ones over again.
            _ if power > 0 => Decimal::from(1).shifted(power),
            (Some(cell), _) => Some(read_units(cell).ok_or_else(|| bad(cell))?),
            (_, Some(cell)) => Some(
                cell.parse()
                    .ok()
                    .and_then(|power: i8| Decimal::from(1).shifted(power.into()))
                    .ok_or_else(|| bad(cell))?,
            ),
            (None, None) => None,
        };
        Ok(units.filter(|units| *units != Decimal::from(1)))
    }

    fn time(&mut self, row: &Row) -> Result<Option<Time>> {
        let part = |role| self.cell(row, role);
        let date: Cow<str> = match (part(Role::Date), part(Role::Year), part(Role::Month)) {
            (Some(date), ..) => date.into(),
            (_, Some(year), None) => year.into(),
            (_, Some(year), Some(month)) => {
                format!("{year}-{month}-{}", part(Role::Day).unwrap_or("1")).into()
            }
            _ => return Ok(None),
        };
        let joined = with_clock(&date, part(Role::Time));
        if self.last_date.0 != joined {
            self.last_date.1 = Some(self.dates.read(&joined)?);
            joined.as_ref().clone_into(&mut self.last_date.0);
        }
        Ok(self.last_date.1)
    }
}

fn number_fields(roles: &Roles) -> Vec<usize> {
    use Role::*;
    let own = [
        Rate, Bid, Ask, Reserve0, Reserve1, Balances, Size, BidSize, AskSize, Fee, Weight0,
        Weight1, Weights, FeeTier,
    ];
    own.into_iter()
        .chain(Role::RULES)
        .flat_map(|role| roles.all(role))
        .collect()
}

/// Whether a side is the bid. `None` for a mid price, which some tables list beside the two.
pub(super) fn read_side(cell: &str) -> Result<Option<bool>> {
    match &*cell.to_ascii_lowercase() {
        "bid" | "bids" | "buy" | "b" | "true" => Ok(Some(true)),
        "ask" | "asks" | "offer" | "sell" | "a" | "s" | "false" => Ok(Some(false)),
        "mid" | "middle" | "average" => Ok(None),
        _ => Name::new(cell).is_bid().map(Some).ok_or_else(|| {
            Error::invalid(format!("the side {} is neither bid nor ask", shown(cell)))
        }),
    }
}

/// The power of ten of a fee under this heading.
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

/// A date with its time of day, which may be `9:30`, `0930` or `093000`, or a whole date itself.
fn with_clock<'a>(date: &'a str, clock: Option<&'a str>) -> Cow<'a, str> {
    let is_day =
        clock.is_some() && !date.contains(':') && (DateColumn::is_date(date) || date.len() == 8);
    match clock {
        Some(clock)
            if DateColumn::is_date(clock)
                || clock.len() > 9 && DateColumn::is_numeric_date(clock) =>
        {
            clock.into()
        }
        Some(clock) if is_day && clock.contains(':') => format!("{date} {clock}").into(),
        Some(clock)
            if is_day && clock.len() <= 6 && clock.bytes().all(|byte| byte.is_ascii_digit()) =>
        {
            let digits: u32 = clock.parse().unwrap_or_default();
            let seconds = if clock.len() <= 4 {
                digits * 100
            } else {
                digits
            };
            format!(
                "{date} {}:{:02}:{:02}",
                seconds / 10_000,
                seconds / 100 % 100,
                seconds % 100
            )
            .into()
        }
        _ => date.into(),
    }
}

pub(super) fn no_base() -> Error {
    Error::invalid("the file does not say which currency its rates are against")
        .advise(message!("name it with {}", Setting::Base.to("CURRENCY")))
}

pub(super) fn shown_row(row: &Row) -> String {
    let cells: Vec<&str> = row.cells().take(row.width().min(64)).collect();
    shown(&cells.join(","))
}
