//! What the command line asks of the market.

use bellford::Result;
use bellford::market::{Answer, Market, Search};

use crate::common::progress::Progress;

pub struct Question {
    pub from: Option<String>,
    pub to: Option<String>,
    pub search: Search,
    pub has_max_hops: bool,
}

impl Question {
    /// From a currency to itself is a question about cycles.
    pub fn is_route(&self) -> bool {
        let names = self.from.as_ref().zip(self.to.as_ref());
        names.is_some_and(|(from, to)| from.trim().to_uppercase() != to.trim().to_uppercase())
    }

    pub fn names_are_known(&self, market: &Market) -> bool {
        self.from
            .iter()
            .chain(&self.to)
            .all(|name| market.currency(name).is_some())
    }

    pub fn ask(&self, market: &Market) -> Result<Answer> {
        let progress = Progress::start("searching");
        let show = progress.setter();
        let search = self.search.clone().progress(move |steps, limit| {
            show(format!(
                "searching: {:.0}% of the work limit",
                steps as f64 / limit as f64 * 100.0
            ));
        });
        match (&self.from, &self.to) {
            (Some(from), Some(to)) => market.route(from, to, &search),
            (Some(currency), None) => market.cycles_through(currency, &search),
            (None, _) => market.cycles(&search),
        }
    }
}
