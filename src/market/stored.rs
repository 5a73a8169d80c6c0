//! The serialized form of a market.

use std::sync::Arc;
use std::time::Duration;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::books::Books;
use super::market::Market;
use super::network::Network;
use super::quote::Quote;
use super::thresholds::Age;
use super::withdrawals::Withdrawal;
use crate::decimal::Decimal;
use crate::time::Time;

const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
struct Stored {
    #[serde(deserialize_with = "known_version")]
    version: u32,
    /// As a fraction, which keeps its digits as a percentage would not.
    fee: Decimal,
    inverse: bool,
    max_age: Option<Duration>,
    home: Option<Arc<str>>,
    /// Those that the market was built with, then those that came by updates.
    currencies: [Vec<String>; 2],
    newest: Option<Time>,
    /// The time and the quotes of each book.
    books: Vec<(Option<Time>, Vec<Arc<Quote>>)>,
    withdrawals: Vec<Withdrawal>,
}

fn known_version<'de, D: Deserializer<'de>>(from: D) -> Result<u32, D::Error> {
    match u32::deserialize(from)? {
        VERSION => Ok(VERSION),
        other => Err(serde::de::Error::custom(format!(
            "the market was stored in version {other}, and this release reads version {VERSION}"
        ))),
    }
}

impl Serialize for Market {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        let (network, books) = (&self.network, &self.network.books);
        let first_added = self.initial_count as u32;
        let names = |numbers: std::ops::Range<u32>| {
            let held = numbers.filter(|&number| number < first_added || network.degree(number) > 0);
            held.map(|number| network.name(number).to_owned()).collect()
        };
        let stored = Stored {
            version: VERSION,
            fee: books.fee.fraction().clone(),
            inverse: books.inverse,
            max_age: self.max_age.map(|Age(age)| age),
            home: self.home.clone(),
            currencies: [0..first_added, first_added..network.vertices().end].map(names),
            newest: books.newest,
            books: books.all().collect(),
            withdrawals: books.withdrawals.all(),
        };
        stored.serialize(to)
    }
}

impl<'de> Deserialize<'de> for Market {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        let stored = Stored::deserialize(from)?;
        let fee = stored
            .fee
            .to_string()
            .parse()
            .map_err(serde::de::Error::custom)?;
        let mut books = Books::new(fee, stored.inverse);
        books.newest = stored.newest;
        books.withdrawals = stored.withdrawals.into_iter().collect();
        let mut network = Network::new(books);
        let [initial_count, _] = stored.currencies.map(|names| {
            for name in names {
                network.add_currency(&name.into());
            }
            network.currencies().span()
        });
        for (time, quotes) in stored.books {
            for quote in quotes {
                let [base, counter] = network.add_currencies(&quote);
                if base != counter {
                    network.books.restore([base, counter], quote, time);
                }
            }
        }
        let max_age = stored.max_age.map(Age);
        let mut market = Self::assemble(network, Vec::new(), stored.home, max_age)
            .map_err(serde::de::Error::custom)?;
        market.initial_count = initial_count;
        Ok(market)
    }
}
