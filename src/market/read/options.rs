//! The options for reading rates.

use std::str::FromStr;

use crate::input::Source;
use crate::time::Time;
use crate::wording::shown;
use crate::{Error, Result};

/// The unit of pools' reserves. It is written as `raw` or `whole`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reserves {
    /// Integers as a contract holds them, to be divided by ten to each token's decimals.
    Raw,
    /// Whole tokens.
    Whole,
}

impl FromStr for Reserves {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text {
            "raw" => Ok(Self::Raw),
            "whole" => Ok(Self::Whole),
            _ => Err(Error::invalid(format!(
                "reserves are raw or whole, not {}",
                shown(text)
            ))),
        }
    }
}

/// What a file of rates cannot say for itself.
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    pub(super) base: Option<String>,
    pub(super) pair: Option<String>,
    pub(super) base_first: bool,
    pub(super) transpose: bool,
    pub(super) quote_first: bool,
    pub(super) symbols: Option<Source>,
    pub(super) reserves: Option<Reserves>,
    pub(super) latest: Option<Option<Time>>,
}

impl ReadOptions {
    /// The options that suit most files.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the currency against which rates are quoted, for a file that does not name it.
    #[must_use]
    pub fn base(mut self, currency: impl Into<String>) -> Self {
        self.base = Some(currency.into());
        self
    }

    /// Names the pair, as `EUR/USD`, of a file that holds one and does not name it.
    #[must_use]
    pub fn pair(mut self, pair: impl Into<String>) -> Self {
        self.pair = Some(pair.into());
        self
    }

    /// Reads pair names as `BASE_QUOTE`, a list of currencies as what one base buys of each, and a
    /// matrix from row to column, whatever the rates suggest.
    #[must_use]
    pub fn base_first(mut self, yes: bool) -> Self {
        self.base_first = yes;
        self
    }

    /// Reads a matrix from column to row.
    #[must_use]
    pub fn transpose(mut self, yes: bool) -> Self {
        self.transpose = yes;
        self
    }

    /// Reads pair names as `QUOTE_BASE`, and a list of currencies as their prices in the base.
    #[must_use]
    pub fn quote_first(mut self, yes: bool) -> Self {
        self.quote_first = yes;
        self
    }

    /// Sets the unit of pools' reserves, where their size leaves it open.
    #[must_use]
    pub fn reserves(mut self, unit: Reserves) -> Self {
        self.reserves = Some(unit);
        self
    }

    /// Splits symbols, drops halted markets and takes order rules from an exchange's list of its
    /// markets, such as Binance's `exchangeInfo` or ccxt's `markets`.
    #[must_use]
    pub fn symbols(mut self, listing: impl Into<Source>) -> Self {
        self.symbols = Some(listing.into());
        self
    }

    /// Lets a long table of ticks be read in memory that follows its markets and not its rows.
    ///
    /// Quotes that a newer one replaces may then be left out. The market that the rest make is the
    /// same, provided that `on` is what its [builder](crate::market::MarketBuilder::on) is given.
    #[must_use]
    pub fn latest(mut self, on: Option<Time>) -> Self {
        self.latest = Some(on);
        self
    }

    /// The same options without [`latest`](Self::latest).
    pub(super) fn keeping_every_quote(&self) -> Self {
        Self {
            latest: None,
            ..self.clone()
        }
    }
}
