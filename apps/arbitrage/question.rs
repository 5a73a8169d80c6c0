//! What the command line asks of the market.

use bellford::Result;
use bellford::market::{Answer, Gain, Market, Search};

use super::common::{self, progress::Progress};

pub struct Question {
    pub from: Option<String>,
    pub to: Option<String>,
    pub search: Search,
    pub has_max_hops: bool,
    pub has_amount: bool,
    pub is_split: bool,
    /// Whether some currencies are left out.
    pub is_narrowed: bool,
    pub min_gain: Option<Gain>,
}

impl Question {
    /// Spells the currencies as the market does, where it knows them.
    pub fn respell(&mut self, market: &Market) {
        for name in self.from.iter_mut().chain(&mut self.to) {
            *name = market.currency(name).unwrap_or(name).to_owned();
        }
    }

    /// From a currency to itself is a question about cycles.
    pub fn is_route(&self) -> bool {
        self.to.is_some() && self.to != self.from
    }

    /// Ends a sentence on how far an answer holds.
    pub fn qualify(&self, verdict: String) -> String {
        verdict
            + if self.is_narrowed {
                ", among the currencies allowed."
            } else {
                "."
            }
    }

    pub fn names_are_known(&self, market: &Market) -> bool {
        self.from
            .iter()
            .chain(&self.to)
            .all(|name| market.currency(name).is_some())
    }

    /// Asks, showing progress on a terminal.
    pub fn ask(&self, market: &Market) -> Result<Answer> {
        let progress = Progress::start("searching");
        let show = progress.setter();
        let search = self.search.clone().progress(move |steps, limit| {
            show(format!(
                "searching: {:.0}% of the work limit",
                steps as f64 / limit as f64 * 100.0
            ));
        });
        self.ask_with(market, &search)
    }

    /// Asks without the spinner, which costs more than most updates do.
    pub fn ask_again(&self, market: &Market) -> Result<Answer> {
        self.ask_with(market, &self.search)
    }

    fn ask_with(&self, market: &Market, search: &Search) -> Result<Answer> {
        let answer = match (&self.from, &self.to) {
            (Some(from), Some(to)) if self.is_split => market.split(from, to, search),
            (Some(from), Some(to)) => market.route(from, to, search),
            (Some(currency), None) => market.cycles_through(currency, search),
            (None, _) => market.cycles(search),
        };
        Ok(answer?.spelled(common::flag))
    }
}
