//! One conversion of a trip or a split.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::quote::Fee;
use super::schema;
use crate::decimal::Decimal;
use crate::time::Time;

/// One conversion, and the quote that it takes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Leg {
    /// The currency spent.
    pub from: String,
    /// The currency received.
    pub to: String,
    /// What one unit yields after the fee, in the sense of [`Trip::rate`](super::Trip::rate).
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
    /// `amount_in` in full, as [`Trip::exact_amount_in`](super::Trip::exact_amount_in).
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
