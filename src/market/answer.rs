//! What a search returns. With serde, these types are the schema of every front end.

use std::fmt;

use crate::decimal::Decimal;
use crate::time::Time;
use serde::{Deserialize, Serialize};

use super::quote::Fee;
use super::schema;
use crate::{Note, Setting};

/// The routes and cycles that answer one question.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Answer {
    /// The best routes, best first.
    pub routes: Vec<Trip>,
    /// The most profitable cycles, best first. Beside a route, they are those on its way.
    pub cycles: Vec<Trip>,
    /// The most legs that were tried, unless no limit bears on the answer.
    pub hop_limit: Option<usize>,
    /// The time of the newest quote that a trip uses, or with no trips, of the newest of all.
    #[serde(flatten, with = "schema::as_of")]
    pub as_of: Option<Time>,
    /// Set if some cycle had too many sizes in whole lots to try: the most that one of those
    /// could earn. The cycles are then not proved the best.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub profit_bound: Option<f64>,
    /// What a user should know about the answer, in sentences.
    pub notes: Vec<String>,
    /// The same notes, each with its kind and the settings that it mentions. Not serialized.
    #[serde(skip)]
    pub typed_notes: Vec<Note>,
    /// The work done, in the units of [`Search::work_limit`](super::Search::work_limit). It
    /// varies with the threads, and is not serialized.
    #[serde(skip)]
    pub steps: u64,
}

impl Answer {
    /// Rewrites `notes` with settings as `spell` writes them. See [`Message::spelled`](crate::Message::spelled).
    #[must_use]
    pub fn spelled(mut self, spell: impl Fn(Setting, Option<&str>) -> String) -> Self {
        self.notes = self
            .typed_notes
            .iter()
            .map(|note| note.message.spelled(&spell))
            .collect();
        self
    }

    /// Whether both have the same paths, rates and amounts, wherever their cycles start.
    pub fn same_trips(&self, other: &Self) -> bool {
        let same = |ours: &[Trip], theirs: &[Trip]| {
            ours.len() == theirs.len() && ours.iter().zip(theirs).all(|(a, b)| a.same_as(b))
        };
        same(&self.routes, &other.routes) && same(&self.cycles, &other.cycles)
    }
}

/// A route or a cycle. It visits no currency twice, and its figures are exact but for one final
/// rounding to `f64`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Trip {
    /// The currencies in order. A cycle's last is its first.
    pub path: Vec<String>,
    /// What one unit yields after fees: the first unit, or with an amount, the average one.
    pub rate: f64,
    /// The fraction gained: by a cycle over 1, and by a route over the direct rate if there is one.
    pub gain: Option<f64>,
    /// With an amount, what the trip starts with. Any leftover of its legs counts as spent.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub amount_in: Option<f64>,
    /// With an amount, what is received.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub amount_out: Option<f64>,
    /// With an amount, what a cycle earns.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub profit: Option<f64>,
    /// With an amount, the fraction by which `rate` falls short of the first unit's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub slippage: Option<f64>,
    /// The conversions in order.
    pub legs: Vec<Leg>,
    /// Reasons to doubt it.
    pub warnings: Vec<Warning>,
    /// What `rate` would be for a route of one leg, if that can be made.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub direct_rate: Option<f64>,
    /// `amount_in` in full. Like every exact amount, it is rounded down to 40 digits if it does
    /// not end within 100.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub exact_amount_in: Option<Decimal>,
    /// `amount_out` in full.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub exact_amount_out: Option<Decimal>,
    /// `profit` in full.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub exact_profit: Option<Decimal>,
}

impl Trip {
    fn same_as(&self, other: &Self) -> bool {
        let start = other
            .legs
            .iter()
            .position(|leg| leg.from == self.path[0])
            .unwrap_or(0);
        let turned = other.legs[start..].iter().chain(&other.legs[..start]);
        (self.rate, self.amount_in) == (other.rate, other.amount_in)
            && self
                .legs
                .iter()
                .map(|leg| &leg.to)
                .eq(turned.map(|leg| &leg.to))
    }
}

/// Writes the path, as `EUR > USD > JPY`.
impl fmt::Display for Trip {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.path.join(" > "))
    }
}

/// One conversion, and the quote that it takes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Leg {
    /// The currency spent.
    pub from: String,
    /// The currency received.
    pub to: String,
    /// What one unit yields after the fee, in the sense of [`Trip::rate`].
    pub rate: f64,
    /// What is done with the pair's base. A pool has no sides, nor has a rate taken its own way.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub side: Option<Side>,
    /// The best price, as quoted. A pool has none.
    #[serde(flatten, with = "schema::price")]
    pub price: Option<Decimal>,
    /// The last price that an amount reaches, if it goes past the best.
    #[serde(flatten, with = "schema::worst_price")]
    pub worst_price: Option<Decimal>,
    /// With an amount, what is spent.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub amount_in: Option<f64>,
    /// With an amount, what is received.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub amount_out: Option<f64>,
    /// The fee at the best price.
    #[serde(flatten, with = "schema::fee")]
    pub fee: Fee,
    /// The line of the quote.
    pub line: Option<u64>,
    /// The venue of the quote.
    pub venue: Option<String>,
    /// The time of the quote.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time: Option<Time>,
    /// `amount_in` in full, as [`Trip::exact_amount_in`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub exact_amount_in: Option<Decimal>,
    /// `amount_out` in full.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub exact_amount_out: Option<Decimal>,
    /// With an amount and order rules, the size of the order in the pair's base, before any fee.
    #[serde(flatten, with = "schema::quantity")]
    pub quantity: Option<Decimal>,
    /// What rounding to whole lots leaves of `from`, beside `amount_in`, if anything.
    #[serde(flatten, with = "schema::leftover")]
    pub leftover: Option<Decimal>,
    /// With an amount, the fixed fee that is paid, which the amounts allow for.
    #[serde(flatten, with = "schema::fixed_fee")]
    pub fixed_fee: Option<Decimal>,
    /// The currency of `fixed_fee`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub fixed_fee_currency: Option<String>,
    /// The name or address of the pool, if it has one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub pool: Option<String>,
}

/// What a leg does with the base currency of its pair. It displays as `buy` or `sell`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Side {
    /// Buys it, at the ask.
    Buy,
    /// Sells it, at the bid.
    Sell,
}

impl fmt::Display for Side {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Buy => "buy",
            Self::Sell => "sell",
        })
    }
}

/// A reason why a trip that is right by the quotes may not be there to trade. It displays as a
/// short phrase.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Warning {
    /// The cycle's gain is no more than the rounding of its rates' printed digits could cause.
    Rounding,
    /// The cycle buys and sells at single prices, such as last trades.
    NoSpread,
    /// A leg is in a book that bids more than it asks.
    CrossedBook,
    /// The legs were quoted on different days.
    MixedDates,
    /// A leg was quoted much earlier than another: by more than 5 minutes, or where a quote has only
    /// a date, by more than a week.
    Stale,
    /// It gains more than 10%, or has a rate far from any that its currencies have had.
    Implausible,
}

impl Warning {
    /// A name for programs, such as `crossed_book`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Rounding => "rounding",
            Self::NoSpread => "no_spread",
            Self::CrossedBook => "crossed_book",
            Self::MixedDates => "mixed_dates",
            Self::Stale => "stale",
            Self::Implausible => "implausible",
        }
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Rounding => "could be only the rounding of the printed rates",
            Self::NoSpread => "rests on last-trade or mid prices, with no spread",
            Self::CrossedBook => "trades in a crossed book",
            Self::MixedDates => "mixes quotes of different dates",
            Self::Stale => "has a leg quoted long before the others",
            Self::Implausible => "is too good to be true, or has a rate that no market offers",
        })
    }
}
