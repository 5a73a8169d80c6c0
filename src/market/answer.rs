//! What a search returns.

use std::fmt;

use super::rates::Fee;
use crate::input::{Decimal, Time};

/// The routes and cycles that answer one question.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Answer {
    /// The best routes, best first.
    pub routes: Vec<Trip>,
    /// The most profitable cycles, best first. Beside a route, they are those on its way.
    pub cycles: Vec<Trip>,
    /// The most legs that were tried, unless no limit bears on the answer.
    pub hop_limit: Option<usize>,
    /// The time of the newest quote that a trip uses, or with no trips, of the newest of all.
    pub as_of: Option<Time>,
    /// What a user should know about the answer, in sentences.
    pub notes: Vec<String>,
    /// The work done, in the units of [`Search::work_limit`](super::Search::work_limit).
    pub steps: u64,
}

impl Answer {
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
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Trip {
    /// The currencies in order. A cycle's last is its first.
    pub path: Vec<String>,
    /// What one unit yields after fees: the first unit, or with an amount, the average one.
    pub rate: f64,
    /// The conversions in order.
    pub legs: Vec<Leg>,
    /// The fraction gained: by a cycle over 1, and by a route over the direct rate if there is one.
    pub gain: Option<f64>,
    /// What `rate` would be for a route of one leg, if that can be made.
    pub direct_rate: Option<f64>,
    /// With an amount, what is spent.
    pub amount_in: Option<f64>,
    /// With an amount, what is received.
    pub amount_out: Option<f64>,
    /// With an amount, what a cycle earns.
    pub profit: Option<f64>,
    /// With an amount, the fraction by which `rate` falls short of the first unit's.
    pub slippage: Option<f64>,
    /// Reasons to doubt it.
    pub warnings: Vec<Warning>,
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
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Leg {
    /// The currency spent.
    pub from: String,
    /// The currency received.
    pub to: String,
    /// What one unit yields after the fee, in the sense of [`Trip::rate`].
    pub rate: f64,
    /// What is done with the pair's base. A pool has no sides, nor has a rate taken its own way.
    pub side: Option<Side>,
    /// The best price, as quoted. A pool has none.
    pub price: Option<Decimal>,
    /// The last price that an amount reaches, if it goes past the best.
    pub worst_price: Option<Decimal>,
    /// The fee at the best price.
    pub fee: Fee,
    /// The line of the quote.
    pub line: Option<u64>,
    /// The venue of the quote.
    pub venue: Option<String>,
    /// The time of the quote.
    pub time: Option<Time>,
    /// With an amount, what is spent.
    pub amount_in: Option<f64>,
    /// With an amount, what is received.
    pub amount_out: Option<f64>,
}

/// What a leg does with the base currency of its pair. It displays as `buy` or `sell`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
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
}

impl Warning {
    /// A name for programs: `rounding`, `no_spread`, `crossed_book` or `mixed_dates`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Rounding => "rounding",
            Self::NoSpread => "no_spread",
            Self::CrossedBook => "crossed_book",
            Self::MixedDates => "mixed_dates",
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
        })
    }
}
