//! From a question to the trips that answer it: which searches to run, and under what hop limit.

mod board;
mod budget;
mod cycles;
mod goal;
mod hunt;
mod needs;
mod options;
mod routes;
mod walk;

pub(super) use board::Found;
pub use options::Search;

use super::balance::Balance;
use super::network::{Edge, Network, Region};
use super::offer::Offer;
use super::ratio::Ratio;
use crate::input::counted;
use crate::{Error, ErrorKind, Result};
use budget::{Budget, Exhausted};
use cycles::{Cycles, Longer};
use goal::{BestRate, Goal, MostProfit};
use needs::Needs;
use routes::Routes;

/// The hop limit where one is needed and none was given.
const DEFAULT_HOPS: usize = 4;
const DEFAULT_ROUTES: usize = 1;
const DEFAULT_CYCLES: usize = 5;

/// An answer in terms of vertices.
#[derive(Default)]
pub(super) struct Findings {
    pub(super) routes: Vec<Found>,
    pub(super) cycles: Vec<Found>,
    pub(super) hop_limit: Option<usize>,
    pub(super) notes: Vec<String>,
}

/// One question put to a market.
pub(super) struct Inquiry<'a> {
    network: &'a Network,
    balance: &'a Balance,
    search: &'a Search,
    amount: Option<Ratio>,
    budget: Budget<'a>,
}

impl<'a> Inquiry<'a> {
    pub(super) fn new(
        network: &'a Network,
        balance: &'a Balance,
        search: &'a Search,
    ) -> Result<Self> {
        for (flag, value) in [("--top", search.top), ("--max-hops", search.max_hops)] {
            if value == Some(0) {
                return Err(Error::invalid(format!("{flag} must be at least 1, not 0")));
            }
        }
        let exact = |amount: f64| {
            Ratio::from_f64(amount).ok_or_else(|| {
                Error::invalid(format!("--amount must be a positive number, not {amount}"))
            })
        };
        let amount = search.amount.map(exact).transpose()?;
        let budget = Budget::new(search.work_limit, search.progress.as_deref());
        Ok(Self {
            network,
            balance,
            search,
            amount,
            budget,
        })
    }

    pub(super) fn steps(&self) -> u64 {
        self.budget.spent()
    }

    pub(super) fn cycles(&self, through: Option<u32>) -> Result<Findings> {
        if through.is_none() && self.amount.is_some() {
            let error = Error::invalid("--amount needs a currency to be counted in");
            return Err(error.with_hint("name the currency in which the cycles start and end"));
        }
        let region = through.map_or_else(Region::default, |root| self.region_between(root, root));
        let Some(witness) = self.balance.cycle_within(self.network, &region)? else {
            return Ok(Findings {
                hop_limit: self.search.max_hops,
                ..Findings::default()
            });
        };
        let request = self.cycles_in(&region, through, &witness);
        let Some(limit) = &self.amount else {
            return self.best_cycles(&request, &BestRate);
        };
        let mut goal = MostProfit {
            limit,
            needs: Needs::default(),
        };
        // The best of the short cycles prunes most of the long.
        if let Some(hops) = self.search.max_hops.filter(|&hops| hops > DEFAULT_HOPS) {
            let short = request
                .best(&goal, DEFAULT_HOPS, &self.budget)
                .map_err(|Exhausted| self.too_much_work(hops))?;
            goal.needs = Needs::to_match(short.get(request.top - 1), self.network, &region, hops);
        }
        self.best_cycles(&request, &goal)
    }

    pub(super) fn routes(&self, from: u32, to: u32) -> Result<Findings> {
        let region = self.region_between(from, to);
        let witness = self.balance.cycle_within(self.network, &region)?;
        let top = self.search.top.unwrap_or(DEFAULT_ROUTES);
        let request = Routes {
            network: self.network,
            from,
            to,
            region: &region,
            top,
        };
        let short = || {
            self.network.legs_from(from)[to as usize]
                .unwrap_or(0)
                .max(DEFAULT_HOPS)
        };
        let hop_limit = self
            .search
            .max_hops
            .or_else(|| witness.as_ref().map(|_| short()));
        let hops = self.hops(hop_limit.unwrap_or(usize::MAX));

        let mut findings = Findings {
            hop_limit,
            ..Findings::default()
        };
        let routes = match (&self.amount, &witness) {
            (Some(amount), _) => {
                self.deliver(request, amount, short().min(hops), hops, &mut findings)
            }
            (None, Some(_)) => request.by_rate(hops, &self.budget),
            (None, None) => request.by_deviation(hops, &self.budget),
        };
        findings.routes = routes.map_err(|Exhausted| self.too_much_work(hops))?;
        if findings.routes.is_empty() {
            return Err(self.no_route(from, to, findings.hop_limit));
        }
        if let Some(witness) = witness {
            findings.cycles = self
                .best_cycles(&self.cycles_in(&region, None, &witness), &BestRate)?
                .cycles;
        }
        Ok(findings)
    }

    /// Only a market with arbitrage needs narrowing down.
    fn region_between(&self, from: u32, to: u32) -> Region {
        if self.balance.has_arbitrage() {
            self.network.between(from, to)
        } else {
            Region::default()
        }
    }

    /// No trip has more legs than there are currencies.
    fn hops(&self, limit: usize) -> usize {
        limit.min(self.network.vertex_count())
    }

    fn cycles_in(
        &self,
        region: &'a Region,
        through: Option<u32>,
        witness: &'a [u32],
    ) -> Cycles<'a> {
        let top = self.search.top.unwrap_or(DEFAULT_CYCLES);
        Cycles {
            network: self.network,
            region,
            through,
            witness,
            top,
        }
    }

    fn best_cycles(&self, request: &Cycles, goal: &impl Goal) -> Result<Findings> {
        let limit = self.search.max_hops.unwrap_or(DEFAULT_HOPS);
        let hops = self.hops(limit);
        let cycles = request
            .best(goal, hops, &self.budget)
            .map_err(|Exhausted| self.too_much_work(hops))?;
        let mut findings = Findings {
            cycles,
            hop_limit: Some(limit),
            ..Findings::default()
        };
        if findings.cycles.is_empty() && self.search.max_hops.is_none() {
            findings.hop_limit = None;
            match request.longer(goal, hops, &self.budget) {
                Longer::Found(cycle) => findings.cycles.push(cycle),
                Longer::NoneWithin(searched) => findings.hop_limit = Some(searched),
                Longer::None => {}
            }
        }
        Ok(findings)
    }

    /// Searches the `short` routes first, since the best of them prunes most of the rest.
    ///
    /// A leg can be too thin for a large amount and yet take a smaller one, which makes the search
    /// NP-hard even with no cycle. With no hop limit, it may settle for as far as it gets.
    fn deliver(
        &self,
        request: Routes,
        amount: &Ratio,
        short: usize,
        hops: usize,
        findings: &mut Findings,
    ) -> Result<Vec<Found>, Exhausted> {
        let known = request.by_delivery(amount, &[], short, &self.budget)?;
        let all = |budget: &Budget| request.by_delivery(amount, &known, hops, budget);
        if short == hops {
            return Ok(known);
        } else if findings.hop_limit.is_some() {
            return all(&self.budget);
        }
        Ok(self.budget.on_the_side(all).unwrap_or_else(|Exhausted| {
            let (mut searched, mut routes) = (short, known.clone());
            self.budget.on_the_side(|budget| {
                while searched < hops
                    && let Ok(longer) = request.by_delivery(amount, &routes, searched + 1, budget)
                {
                    (searched, routes) = (searched + 1, longer);
                }
            });
            findings.hop_limit = Some(searched);
            findings.notes.push(format!(
                "routes of more than {searched} legs are too many to try for this amount"
            ));
            routes
        }))
    }

    fn too_much_work(&self, hops: usize) -> Error {
        let limit = self.search.work_limit;
        let error = Error::limit(format!(
            "the search for trips of up to {hops} legs is too large for the work limit of {limit} steps"
        ));
        error.with_hint("lower --max-hops or --top, or raise --work-limit")
    }

    fn no_route(&self, from: u32, to: u32, hop_limit: Option<usize>) -> Error {
        let (source, target) = (self.network.name(from), self.network.name(to));
        let failure = |cause: String| Error::new(ErrorKind::NoAnswer, cause);
        let within = hop_limit.map_or_else(String::new, |limit| {
            format!(" of at most {}", counted(limit, "leg"))
        });
        match (
            self.network.legs_from(from)[to as usize],
            self.search.amount,
        ) {
            (Some(legs), Some(amount)) if hop_limit.is_none_or(|limit| legs <= limit) => {
                let error = failure(format!(
                    "no route{within} from {source} to {target} can take {amount} {source}"
                ));
                error.with_hint("the books are not deep enough; try a smaller --amount")
            }
            (Some(legs), _) => failure(format!("no route{within} from {source} to {target}"))
                .with_hint(format!("the shortest has {legs}; raise --max-hops")),
            (None, _) => {
                let error = failure(format!("no route from {source} to {target}"));
                match [from, to]
                    .into_iter()
                    .find(|&end| self.network.degree(end) == 0)
                {
                    Some(end) => {
                        error.with_hint(format!("{} has no current quote", self.network.name(end)))
                    }
                    None if self.connects_by_inverse(from, to) => error.with_hint(
                        "there is one if rates also run backwards at 1/rate: add --inverse",
                    ),
                    None => error,
                }
            }
        }
    }

    fn connects_by_inverse(&self, from: u32, to: u32) -> bool {
        let network = self.network;
        let next = |here: u32| {
            let is_one_way =
                move |edge: &&Edge| network.offers(edge.end, here).iter().any(Offer::is_one_way);
            let backwards = network.incoming(here).iter().filter(is_one_way);
            network
                .outgoing(here)
                .iter()
                .chain(backwards)
                .map(|edge| edge.end)
        };
        network.steps_from(from, next)[to as usize].is_some()
    }
}
