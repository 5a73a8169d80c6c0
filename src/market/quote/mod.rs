//! One offer to exchange two currencies.

mod fee;
mod pools;
mod rules;
mod terms;

use std::fmt::Display;
use std::sync::Arc;

use crate::decimal::Decimal;
use crate::time::Time;
use crate::wording::shown;
use serde::{Deserialize, Serialize};

pub use fee::Fee;
pub(super) use pools::{Invariant, PoolKey, PoolLabel};
pub(super) use rules::Rules;
pub(super) use terms::{Level, Mark, Terms};

use crate::input::NumberColumn;
use crate::{Error, Result};

/// One offer to exchange two currencies.
///
/// Numbers may be floats, integers, strings or [`Decimal`]s, and count exactly as they print.
/// A price that is zero, NaN or empty says that there is no market, and so withdraws an older
/// quote. The constructors fail on a number that is negative, infinite or unreadable.
///
/// ```
/// use bellford::market::Quote;
///
/// let quote = Quote::bid_ask("BTC", "USD", 99.5, "100.25")?
///     .with_sizes(2, 0.5)?
///     .with_fee("10bp".parse()?)
///     .with_venue("north");
/// assert_eq!((quote.base(), quote.venue()), ("BTC", Some("north")));
/// # Ok::<(), bellford::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Quote {
    pub(crate) base: Arc<str>,
    pub(crate) counter: Arc<str>,
    #[serde(deserialize_with = "Terms::deserialize_checked")]
    pub(crate) terms: Terms,
    pub(crate) fee: Option<Fee>,
    pub(crate) venue: Option<Arc<str>>,
    pub(crate) time: Option<Time>,
    pub(crate) line: Option<u64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) mark: Option<Mark>,
    /// `None` says nothing, so that an update keeps the rules of its market.
    #[serde(
        default,
        skip_serializing_if = "Option::is_none",
        deserialize_with = "Rules::deserialize_checked"
    )]
    pub(crate) rules: Option<Arc<Rules>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) pool: Option<Arc<PoolLabel>>,
}

/// What a market takes for each quote of a pair of its own, while it is built and searched.
pub(super) const BYTES_A_RATE: usize = 700;

impl Quote {
    /// One `from` buys `rate` of `to`, and not the other way round.
    pub fn rate(from: &str, to: &str, rate: impl Display) -> Result<Self> {
        Ok(Self::new(
            from.into(),
            to.into(),
            Terms::Rate(given(read_price, rate)?),
        ))
    }

    /// One `base` is bought and sold for `price` of `counter`.
    pub fn price(base: &str, counter: &str, price: impl Display) -> Result<Self> {
        Ok(Self::new(
            base.into(),
            counter.into(),
            Terms::Price(given(read_price, price)?),
        ))
    }

    /// One `base` sells for `bid` of `counter`, and costs `ask`.
    pub fn bid_ask(
        base: &str,
        counter: &str,
        bid: impl Display,
        ask: impl Display,
    ) -> Result<Self> {
        let bid = Level::new(given(read_price, bid)?, None);
        let ask = Level::new(given(read_price, ask)?, None);
        Ok(Self::new(
            base.into(),
            counter.into(),
            Terms::Book { bid, ask },
        ))
    }

    pub(super) fn new(base: Arc<str>, counter: Arc<str>, terms: Terms) -> Self {
        Self {
            base,
            counter,
            terms,
            fee: None,
            venue: None,
            time: None,
            line: None,
            mark: None,
            rules: None,
            pool: None,
        }
    }

    /// Limits how much of the base the bid and the ask are good for. NaN sets no limit.
    ///
    /// # Errors
    /// If a size is negative or unreadable, or the quote is not from [`Quote::bid_ask`].
    pub fn with_sizes(mut self, bid_size: impl Display, ask_size: impl Display) -> Result<Self> {
        let Terms::Book { bid, ask } = self.terms else {
            return Err(Error::invalid(
                "only a quote with a bid and an ask has sizes",
            ));
        };
        let bid = Level::new(bid.map(|level| level.price), given(read_size, bid_size)?);
        let ask = Level::new(ask.map(|level| level.price), given(read_size, ask_size)?);
        self.terms = Terms::Book { bid, ask };
        Ok(self)
    }

    /// Sets a fee, which this quote pays in place of the market's.
    #[must_use]
    pub fn with_fee(mut self, fee: Fee) -> Self {
        self.fee = Some(fee);
        self
    }

    /// Rounds each order down to a multiple of this much of the base. As with the other rules, zero
    /// or NaN is no rule, and an update that sets none keeps those of its market.
    pub fn with_lot_size(self, size: impl Display) -> Result<Self> {
        self.with_rule(|rules| &mut rules.lot_size, size)
    }

    /// Allows no order for less of the base.
    pub fn with_min_size(self, size: impl Display) -> Result<Self> {
        self.with_rule(|rules| &mut rules.min_size, size)
    }

    /// Allows no order that is worth less of the counter currency.
    pub fn with_min_notional(self, value: impl Display) -> Result<Self> {
        self.with_rule(|rules| &mut rules.min_notional, value)
    }

    /// Charges this much of the counter currency for each order, beside the share of [`Fee`].
    pub fn with_fixed_fee(self, fee: impl Display) -> Result<Self> {
        self.with_rule(|rules| &mut rules.fixed_fee, fee)
    }

    fn with_rule(
        mut self,
        rule: fn(&mut Rules) -> &mut Option<Decimal>,
        value: impl Display,
    ) -> Result<Self> {
        *rule(Arc::make_mut(self.rules.get_or_insert_default())) = given(read_price, value)?;
        Ok(self)
    }

    /// Names where the quote is offered.
    #[must_use]
    pub fn with_venue(mut self, venue: &str) -> Self {
        self.venue = Some(venue.into());
        self
    }

    /// Sets when the quote was made.
    #[must_use]
    pub fn with_time(mut self, time: Time) -> Self {
        self.time = Some(time);
        self
    }

    /// Sets the line or record number by which answers refer to the quote.
    #[must_use]
    pub fn with_line(mut self, line: u64) -> Self {
        self.line = Some(line);
        self
    }

    /// The currency that is priced: `from`, the base of a pair, or a pool's first token.
    pub fn base(&self) -> &str {
        &self.base
    }

    /// The currency in which it is priced.
    pub fn counter(&self) -> &str {
        &self.counter
    }

    /// What one base buys, for a quote from [`Quote::rate`].
    pub fn one_way_rate(&self) -> Option<&Decimal> {
        match &self.terms {
            Terms::Rate(rate) => rate.as_ref(),
            _ => None,
        }
    }

    /// The price that holds both ways, for a quote from [`Quote::price`].
    pub fn single_price(&self) -> Option<&Decimal> {
        match &self.terms {
            Terms::Price(price) => price.as_ref(),
            _ => None,
        }
    }

    /// What one base sells for, for a quote from [`Quote::bid_ask`].
    pub fn bid(&self) -> Option<&Decimal> {
        Some(self.book_side(true)?.0)
    }

    /// What one base costs, for such a quote.
    pub fn ask(&self) -> Option<&Decimal> {
        Some(self.book_side(false)?.0)
    }

    /// How much of the base the bid is good for, if that is limited.
    pub fn bid_size(&self) -> Option<&Decimal> {
        self.book_side(true)?.1
    }

    /// How much of the base the ask is good for, if that is limited.
    pub fn ask_size(&self) -> Option<&Decimal> {
        self.book_side(false)?.1
    }

    fn book_side(&self, sells_base: bool) -> Option<(&Decimal, Option<&Decimal>)> {
        self.terms
            .side(sells_base)
            .filter(|_| matches!(self.terms, Terms::Book { .. }))
    }

    /// What a pool holds of the base and of the counter currency.
    pub fn reserves(&self) -> Option<[&Decimal; 2]> {
        match &self.terms {
            Terms::Pool(pool) => pool.as_ref()?.kind().reserves(),
            _ => None,
        }
    }

    /// The quote's own fee.
    pub fn fee(&self) -> Option<&Fee> {
        self.fee.as_ref()
    }

    /// Where the quote is offered.
    pub fn venue(&self) -> Option<&str> {
        self.venue.as_deref()
    }

    /// When the quote was made.
    pub fn time(&self) -> Option<Time> {
        self.time
    }

    /// The line of its file.
    pub fn line(&self) -> Option<u64> {
        self.line
    }

    /// Whether the quote offers nothing in either direction.
    pub fn is_empty(&self) -> bool {
        matches!(
            self.terms,
            Terms::Rate(None)
                | Terms::Price(None)
                | Terms::Book {
                    bid: None,
                    ask: None
                }
                | Terms::Pool(None)
        )
    }

    /// The price of selling the base, or else that of buying it.
    pub(crate) fn any_price(&self) -> Option<&Decimal> {
        Some(self.terms.side(true).or_else(|| self.terms.side(false))?.0)
    }

    /// Withdraws the market, for a reason that has a note of its own.
    pub(crate) fn halt(&mut self) {
        (self.terms, self.mark) = (self.terms.withdrawn(), Some(Mark::Halted));
    }
}

/// Writes the offer alone, as `EUR>USD 1.1`, `EUR/USD 1.1`, `EUR/USD bid 1.1 ask 1.2 for 5` or
/// `ETH/DAI pool 10 20000`. A `-` stands for no market.
impl Display for Quote {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let price = |price: &Option<Decimal>| price.as_ref().map_or("-".into(), Decimal::to_string);
        let level = |level: &Option<Level>| match level {
            None => "-".into(),
            Some(Level { price, size: None }) => price.to_string(),
            Some(Level {
                price,
                size: Some(size),
            }) => format!("{price} for {size}"),
        };
        let Self { base, counter, .. } = self;
        match &self.terms {
            Terms::Rate(rate) => write!(f, "{base}>{counter} {}", price(rate)),
            Terms::Price(mid) => write!(f, "{base}/{counter} {}", price(mid)),
            Terms::Book { bid, ask } => {
                write!(f, "{base}/{counter} bid {} ask {}", level(bid), level(ask))
            }
            Terms::Pool(Some(pool)) => write!(f, "{base}/{counter} pool {}", pool.kind()),
            Terms::Pool(None) => write!(f, "{base}/{counter} pool -"),
        }
    }
}

/// A size, which may be zero or absent.
pub(super) fn read_size(cell: &str, numbers: &mut NumberColumn) -> Result<Option<Decimal>> {
    match numbers.read_optional(cell)? {
        Some(number) if number.is_negative() => Err(Error::invalid(format!(
            "{} is negative, which no price or size can be",
            shown(cell)
        ))),
        number => Ok(number),
    }
}

/// A positive price, or `None` for no market.
pub(super) fn read_price(cell: &str, numbers: &mut NumberColumn) -> Result<Option<Decimal>> {
    Ok(read_size(cell, numbers)?.filter(|price| !price.is_zero()))
}

fn given(
    read: fn(&str, &mut NumberColumn) -> Result<Option<Decimal>>,
    number: impl Display,
) -> Result<Option<Decimal>> {
    read(number.to_string().trim(), &mut NumberColumn::default())
}
