//! The market: its current quotes, the questions that it answers, and its updates.

use std::fmt;
use std::sync::Arc;

use super::answer::Answer;
use super::detect::Detector;
use super::thresholds::Age;

use super::network::Network;
use super::quote::Quote;
use super::report::Report;
use super::search::{Allocation, Findings, Query, Search};
use crate::interrupt::Watched;
use crate::note::Notes;
use crate::{Note, Result};

/// The current quotes of any number of venues, ready to be searched and updated.
///
/// Currency names match in any letter case, and `XBT` or `US Dollar` is the same as its usual code.
///
/// It serializes as its current quotes and options, without its notes, in a form that has a version
/// and that later releases read.
#[derive(Clone)]
pub struct Market {
    pub(super) network: Network,
    detector: Detector,
    notes: Notes,
    /// The venue of an update that names none.
    pub(super) home: Option<Arc<str>>,
    /// Currencies numbered from here came by updates, and are forgotten once nothing quotes them.
    pub(super) initial_count: usize,
    pub(super) max_age: Option<Age>,
}

impl Market {
    /// Prices every pair in the network's books.
    pub(super) fn assemble(
        mut network: Network,
        notes: Vec<Note>,
        home: Option<Arc<str>>,
        max_age: Option<Age>,
    ) -> Result<Self> {
        let mut detector = Detector::default();
        network.price_all();
        detector.settle(&network)?;
        Ok(Self {
            initial_count: network.vertex_count(),
            network,
            detector,
            notes: notes.into(),
            home,
            max_age,
        })
    }

    /// The best routes from one currency to another, and any profitable cycles on the way.
    ///
    /// With no such cycle the routes are the best at any length. With one, they are the best of at
    /// most 4 legs, or as many as it takes to arrive. From a currency to itself, this is
    /// [`cycles_through`](Self::cycles_through).
    ///
    /// # Errors
    /// [`NoAnswer`](crate::ErrorKind::NoAnswer) if there is no route, or none that takes the
    /// amount; otherwise as [`cycles_through`](Self::cycles_through).
    pub fn route(&self, from: &str, to: &str, search: &Search) -> Result<Answer> {
        let (from, to) = (self.find(from)?, self.find(to)?);
        self.answer(search, |query| {
            if from == to {
                Ok((None, query.cycles(Some(from))?))
            } else {
                Ok((None, query.routes(from, to)?))
            }
        })
    }

    /// The orders that deliver most for the search's amount, over any number of routes and venues.
    /// [`Answer::split`] has them, with a bound on what any others could deliver.
    ///
    /// ```
    /// use bellford::market::{Market, Quote, Search};
    ///
    /// let bid = |price| Quote::bid_ask("BTC", "USD", price, 0)?.with_sizes(2, 0);
    /// let market = Market::new([bid(64000)?.with_venue("north"), bid(63000)?.with_venue("south")])?;
    /// let split = market.split("BTC", "USD", &Search::new().amount(3.0))?.split.unwrap();
    /// assert_eq!((split.legs.len(), split.amount_out), (2, 191_000.0));
    /// # Ok::<(), bellford::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`NoAnswer`](crate::ErrorKind::NoAnswer) if there is too little depth, or no order meets its
    /// rules. The search must have an amount, and no hop limit, least gain or count.
    pub fn split(&self, from: &str, to: &str, search: &Search) -> Result<Answer> {
        let (from, to) = (self.find(from)?, self.find(to)?);
        self.answer(search, |query| {
            let (allocation, findings) = query.split(from, to)?;
            Ok((Some(allocation), findings))
        })
    }

    /// The most profitable cycles of at most 4 legs, or if there are none, one that is longer.
    ///
    /// # Errors
    /// If the search has an amount, which needs a currency, or reaches its work limit.
    pub fn cycles(&self, search: &Search) -> Result<Answer> {
        self.answer(search, |query| Ok((None, query.cycles(None)?)))
    }

    /// As [`cycles`](Self::cycles), but those that start and end in `currency`.
    ///
    /// # Errors
    /// If the currency is unknown, or the search reaches its work limit.
    pub fn cycles_through(&self, currency: &str, search: &Search) -> Result<Answer> {
        let currency = self.find(currency)?;
        self.answer(search, |query| Ok((None, query.cycles(Some(currency))?)))
    }

    fn find(&self, name: &str) -> Result<u32> {
        self.network
            .currencies()
            .find(name, |currency| self.network.degree(currency))
    }

    fn answer<'a>(
        &'a self,
        search: &'a Search,
        ask: impl FnOnce(&Query<'a>) -> Result<(Option<Allocation<'a>>, Findings)>,
    ) -> Result<Answer> {
        let query = Query::new(&self.network, &self.detector, search)?;
        let found = ask(&query);
        // An interrupt looks like the work limit, past which a search may settle for less.
        Watched::here().check()?;
        let (allocation, mut findings) = found?;
        findings.notes.extend(query.unknown_names());
        let answer = Report::new(&self.network).answer(findings, allocation)?;
        Ok(Answer {
            steps: query.steps(),
            ..answer
        })
    }

    /// Replaces the quotes of these markets, and returns how many were passed over as out of date.
    ///
    /// Quotes of one market and time in one call are the levels of its book. One with no price
    /// removes its market. Only the edges named are weighed again, and the proof that there is no
    /// arbitrage is repaired where they touch it.
    pub fn update(&mut self, quotes: impl IntoIterator<Item = Quote>) -> Result<usize> {
        self.network.books.begin_batch();
        let (mut pairs, mut named, mut out_of_date) = (Vec::new(), Vec::new(), 0);
        for mut quote in quotes {
            quote.venue = quote.venue.or_else(|| self.home.clone());
            let [base, counter] = self.network.add_currencies(&quote);
            named.extend([base, counter]);
            if base != counter {
                let pair = self.network.books.enter([base, counter], quote);
                out_of_date += usize::from(pair.is_none());
                pairs.extend(pair);
            }
        }
        if let Some((now, Age(max_age))) = self.network.books.newest.zip(self.max_age) {
            for (pair, _) in self.network.books.expire(now, max_age) {
                pairs.push(pair);
                named.extend(pair);
            }
        }
        pairs.sort_unstable();
        pairs.dedup();

        let changed = |from, to, weight| self.detector.change(from, to, weight);
        self.network.reprice(&pairs, changed);
        self.detector.settle(&self.network)?;
        self.forget_unquoted(named);
        Ok(out_of_date)
    }

    fn forget_unquoted(&mut self, mut currencies: Vec<u32>) {
        currencies.retain(|&currency| {
            currency as usize >= self.initial_count && self.network.degree(currency) == 0
        });
        currencies.sort_unstable();
        currencies.dedup();
        currencies
            .into_iter()
            .for_each(|currency| self.network.remove_currency(currency));
    }

    /// What a user should know about the quotes that the market was built from, in sentences.
    pub fn notes(&self) -> &[String] {
        &self.notes.texts
    }

    /// The same notes, each with its kind and the settings that it mentions.
    pub fn typed_notes(&self) -> &[Note] {
        &self.notes.typed
    }

    /// The currencies that have a current quote.
    pub fn currencies(&self) -> impl Iterator<Item = &str> {
        let quoted = self
            .network
            .vertices()
            .filter(|&currency| self.network.degree(currency) > 0);
        quoted.map(|currency| self.network.name(currency))
    }

    /// A currency's name as the quotes spell it, if it is known.
    pub fn currency(&self, name: &str) -> Option<&str> {
        self.network
            .currencies()
            .get_loosely(name)
            .map(|currency| self.network.name(currency))
    }

    /// The number of ordered pairs of currencies that have a rate.
    pub fn rate_count(&self) -> usize {
        self.network.edge_count()
    }

    /// Each currency that `from` converts to in one leg, with the best rate after fees.
    pub fn rates_from(&self, from: &str) -> impl Iterator<Item = (&str, f64)> + use<'_> {
        self.network
            .currencies()
            .get_loosely(from)
            .into_iter()
            .flat_map(move |from| {
                let ends = self.network.outgoing(from).iter().map(|edge| edge.end);
                ends.map(move |to| (self.network.name(to), self.network.rate(from, to).to_f64()))
            })
    }
}

impl fmt::Debug for Market {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Market")
            .field("currencies", &self.currencies().count())
            .field("rates", &self.rate_count())
            .finish_non_exhaustive()
    }
}
