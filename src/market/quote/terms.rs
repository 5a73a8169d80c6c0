//! What a quote offers.

use serde::{Deserialize, Serialize};

use crate::decimal::Decimal;
use crate::market::liquidity::Pool;

/// What a quote offers. Prices are positive, or `None` for no market.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Terms {
    /// One base buys this much of the counter currency, one way only.
    Rate(Option<Decimal>),
    /// The base is bought and sold at this price.
    Price(Option<Decimal>),
    /// The base is sold at the bid and bought at the ask.
    Book {
        bid: Option<Level>,
        ask: Option<Level>,
    },
    /// The base is the pool's first token.
    Pool(Option<Pool>),
}

/// A price, and how much of the base it is good for if that is known. Both are positive.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Level {
    pub(crate) price: Decimal,
    pub(crate) size: Option<Decimal>,
}

/// What a quote is, beyond its terms.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Mark {
    /// One level of a book, which says nothing of the other side.
    Level,
    /// Replaces the level at this price, and leaves the rest of the book.
    Delta { is_bid: bool, price: Box<Decimal> },
    /// It had a price, which the reader has dropped.
    Halted,
}

impl Terms {
    pub(crate) fn prices_mut(&mut self) -> impl Iterator<Item = &mut Decimal> {
        let prices = match self {
            Self::Rate(price) | Self::Price(price) => [price.as_mut(), None],
            Self::Book { bid, ask } => [bid, ask].map(|side| Some(&mut side.as_mut()?.price)),
            Self::Pool(_) => [None, None],
        };
        prices.into_iter().flatten()
    }

    /// The price at which the base is sold or bought, and the size that it is good for.
    pub(crate) fn side(&self, sells_base: bool) -> Option<(&Decimal, Option<&Decimal>)> {
        match self {
            Self::Rate(price) | Self::Price(price) => Some((price.as_ref()?, None)),
            Self::Book { bid, ask } => {
                let Level { price, size } = if sells_base { bid } else { ask }.as_ref()?;
                Some((price, size.as_ref()))
            }
            Self::Pool(_) => None,
        }
    }

    /// Holds deserialized terms to what the constructors allow.
    pub(super) fn deserialize_checked<'de, D: serde::Deserializer<'de>>(
        from: D,
    ) -> Result<Self, D::Error> {
        let terms = Self::deserialize(from)?;
        if let Self::Pool(Some(pool)) = &terms {
            pool.kind().check().map_err(serde::de::Error::custom)?;
        }
        let sides = [true, false]
            .into_iter()
            .filter_map(|sells_base| terms.side(sells_base));
        sides
            .flat_map(|(price, size)| size.into_iter().chain([price]))
            .try_for_each(Decimal::require_positive)
            .map_err(serde::de::Error::custom)?;
        Ok(terms)
    }

    /// The same sort of terms, with no market.
    pub(crate) fn withdrawn(&self) -> Self {
        match self {
            Self::Rate(_) => Self::Rate(None),
            Self::Price(_) => Self::Price(None),
            Self::Book { .. } => Self::Book {
                bid: None,
                ask: None,
            },
            Self::Pool(_) => Self::Pool(None),
        }
    }
}

impl Level {
    /// A level with no price, or a size of zero, offers nothing.
    #[inline(always)]
    pub(crate) fn new(price: Option<Decimal>, size: Option<Decimal>) -> Option<Self> {
        let is_empty = size.as_ref().is_some_and(Decimal::is_zero);
        price
            .filter(|_| !is_empty)
            .map(|price| Self { price, size })
    }
}
