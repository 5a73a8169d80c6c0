//! What a search returns. With serde, these types are the schema of every front end.

use std::collections::BTreeMap;
use std::fmt;

use crate::decimal::Decimal;
use crate::time::Time;
use serde::{Deserialize, Serialize};

use super::leg::Leg;
use super::schema;
use crate::{Note, Setting};

/// The routes and cycles that answer one question.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Answer {
    /// What [`Market::split`](super::Market::split) found. `routes` then has the best single route.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub split: Option<Split>,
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
        let orders = |answer: &Self| -> Vec<_> {
            let legs = answer.split.iter().flat_map(|split| &split.legs);
            legs.map(|leg| (leg.to.clone(), leg.amount_in, leg.amount_out))
                .collect()
        };
        same(&self.routes, &other.routes)
            && same(&self.cycles, &other.cycles)
            && orders(self) == orders(other)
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

/// Orders on any number of routes and venues that convert an amount together.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Split {
    /// The amount to convert, with any of it that is unused.
    pub amount_in: f64,
    /// What is received.
    pub amount_out: f64,
    /// No split that avoids `closed` delivers more. `prices` prove it.
    pub bound: f64,
    /// The orders, each paid for by those before it. They form no cycle.
    pub legs: Vec<Leg>,
    /// What no order spends of `amount_in`.
    pub unused: f64,
    /// What one unit yields on average.
    pub rate: f64,
    /// The fraction gained over the best single route, if one takes the amount.
    pub gain: Option<f64>,
    /// At least this much of `amount_out` is arbitrage and not conversion: the rest of it converts
    /// back to `amount_in`. It is zero unless a cycle through both ends gains.
    pub cycle_profit: f64,
    /// Reasons to doubt it.
    pub warnings: Vec<Warning>,
    /// No split at all delivers more, if that is proved of any figure. It is `bound` unless
    /// too many offers conflict to try every choice among them.
    pub overall_bound: Option<f64>,
    /// The dual prices: what a unit of each currency on the way is worth in the last.
    pub prices: BTreeMap<String, f64>,
    /// The offers that would gain at `prices`, but close a cycle or use a pool a second time.
    pub closed: Vec<ClosedOffer>,
    /// `amount_in` in full.
    pub exact_amount_in: Option<Decimal>,
    /// `amount_out` in full.
    pub exact_amount_out: Option<Decimal>,
    /// `unused` in full.
    pub exact_unused: Option<Decimal>,
}

/// One direction of a book or a pool that a [`Split`] leaves out. The fields are those of a [`Leg`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ClosedOffer {
    /// The currency that it takes.
    pub from: String,
    /// The currency that it gives.
    pub to: String,
    /// The line of its best quote.
    pub line: Option<u64>,
    /// Its venue.
    pub venue: Option<String>,
    /// The name or address of its pool.
    pub pool: Option<String>,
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
