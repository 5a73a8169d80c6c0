//! From a question to the trips that answer it: which searches to run, and under what hop limit.

use std::fmt::Display;

use foldhash::HashSet;

use super::no_route::NoRoute;
use super::options::Search;
use super::top_k::{Candidate, MOST_TRIPS};
use crate::market::detect::Detector;
use crate::market::network::{Network, Region};

use crate::market::rational::Rational;
use crate::message::message;
use crate::wording::shown;

use super::budget::{Budget, Exhausted};
use super::cycles::{Cycles, Longer};

use super::objective::{BestRate, MostProfit, Objective};
use super::routes::Routes;
use super::split::{Allocation, Outcome, Splits};
use crate::{Error, Note, Result, Setting};

/// The hop limit where one is needed and none was given.
const DEFAULT_HOPS: usize = 4;
const DEFAULT_ROUTES: usize = 1;
const DEFAULT_CYCLES: usize = 5;
/// The work for long routes that a split is only compared with.
const LONG_ROUTE_STEPS: u64 = 1_000_000;

/// An answer in terms of vertices.
#[derive(Default)]
pub(in crate::market) struct Findings {
    pub(in crate::market) routes: Vec<Candidate>,
    pub(in crate::market) cycles: Vec<Candidate>,
    pub(in crate::market) hop_limit: Option<usize>,
    /// The most that a cycle could earn at a size which was not tried, if that matters.
    pub(in crate::market) profit_bound: Option<f64>,
    pub(in crate::market) notes: Vec<Note>,
}

/// One question put to a market.
pub(in crate::market) struct Query<'a> {
    network: &'a Network,
    detector: &'a Detector,
    search: &'a Search,
    amount: Option<Rational>,
    /// One more than the least gain.
    least_rate: Option<Rational>,
    budget: Budget<'a>,
}

impl<'a> Query<'a> {
    pub(in crate::market) fn new(
        network: &'a Network,
        detector: &'a Detector,
        search: &'a Search,
    ) -> Result<Self> {
        for (setting, value) in [
            (Setting::Top, search.top),
            (Setting::MaxHops, search.max_hops),
        ] {
            if value == Some(0) {
                return Err(Error::invalid(message!(
                    "{} must be at least 1, not 0",
                    setting
                )));
            }
        }
        let refusal = |amount: &dyn Display| {
            Error::invalid(message!(
                "{} must be a positive number, not {amount}",
                Setting::Amount
            ))
        };
        let amount = match &search.amount {
            None => None,
            Some(Ok(amount)) if amount.require_positive().is_ok() => Some(amount.into()),
            Some(Ok(amount)) => return Err(refusal(amount)),
            Some(Err(amount)) => return Err(refusal(amount)),
        };
        let budget = Budget::new(search.work_limit, search.progress.as_deref());
        Ok(Self {
            network,
            detector,
            search,
            amount,
            least_rate: (search.min_gain.as_ref()).map(|gain| &Rational::one() + &(&gain.0).into()),
            budget,
        })
    }

    pub(in crate::market) fn steps(&self) -> u64 {
        self.budget.spent()
    }

    /// Notes on the names to keep or to leave out that are no currency's.
    pub(in crate::market) fn unknown_names(&self) -> impl Iterator<Item = Note> {
        let lists = [
            (
                Setting::Only,
                self.search.only.as_deref().unwrap_or_default(),
            ),
            (Setting::Exclude, &self.search.exclude),
        ];
        lists.into_iter().filter_map(|(setting, names)| {
            let is_unknown = |name: &&String| self.network.currencies().all_called(name).is_empty();
            let unknown: Vec<_> = names
                .iter()
                .filter(is_unknown)
                .map(|name| shown(name))
                .collect();
            let (names, is_any) = (unknown.join(", "), !unknown.is_empty());
            is_any.then(|| Note::doubt(message!("{} names {names}, which no quote has", setting)))
        })
    }

    /// The currencies that the search may pass through, and `ends`.
    fn allowed(&self, ends: &[u32]) -> Region {
        let named = |names: &[String]| -> HashSet<u32> {
            let currencies = self.network.currencies();
            names
                .iter()
                .flat_map(|name| currencies.all_called(name))
                .collect()
        };
        let mut barred = named(&self.search.exclude);
        if let Some(only) = self.search.only.as_deref().map(named) {
            barred.extend(
                self.network
                    .vertices()
                    .filter(|currency| !only.contains(currency)),
            );
        }
        let mut region = Region::default();
        for currency in barred
            .into_iter()
            .filter(|currency| !ends.contains(currency))
        {
            region.remove(currency);
        }
        region
    }

    pub(in crate::market) fn cycles(&self, through: Option<u32>) -> Result<Findings> {
        if through.is_none() && self.amount.is_some() {
            let error = Error::invalid(message!(
                "{} needs a currency to be counted in",
                Setting::Amount
            ));
            return Err(error.with_hint("name the currency in which the cycles start and end"));
        }
        let region =
            through.map_or_else(|| self.allowed(&[]), |root| self.region_between(root, root));
        let Some(witness) = self.detector.cycle_within(self.network, &region)? else {
            return Ok(Findings {
                hop_limit: self.search.max_hops,
                ..Findings::default()
            });
        };
        let request = self.cycles_in(&region, through, &witness);
        let Some(limit) = &self.amount else {
            return self.best_cycles(&request, &BestRate);
        };
        let mut objective = MostProfit::new(limit);
        // The best of the short cycles prunes most of the long.
        if let Some(hops) = self.search.max_hops.filter(|&hops| hops > DEFAULT_HOPS) {
            let short = request
                .best(&objective, DEFAULT_HOPS, &self.budget)
                .map_err(|Exhausted| self.too_much_work(hops))?;
            if let Some(last) = short.get(request.top - 1) {
                objective.min_amounts = last.min_amounts(self.network, &region, hops);
            }
        }
        let mut findings = self.best_cycles(&request, &objective)?;
        let last = findings.cycles.get(request.top - 1);
        if objective.untried() > last.map_or(0.0, |last| last.value.score.to_f64()) {
            findings.profit_bound = Some(objective.untried());
            findings.notes.push(Note::doubt(
                "some cycles have too many sizes in whole lots to try, so the profits shown are not proved the best",
            ));
        } else if findings.cycles.is_empty()
            && objective.has_met_rules()
            && self.least_rate.is_none()
        {
            findings.notes.push(Note::skipped(
                "some cycles gain by their rates, but not in orders that meet the rules and pay the fixed fees",
            ));
        }
        Ok(findings)
    }

    pub(in crate::market) fn routes(&self, from: u32, to: u32) -> Result<Findings> {
        let region = self.region_between(from, to);
        let witness = self.detector.cycle_within(self.network, &region)?;
        let request = self.routes_in(&region, [from, to]);
        let mut findings = self.best_routes(request, witness.is_some())?;
        if findings.routes.is_empty() {
            return Err(self.failure().error(request, findings.hop_limit));
        }
        if let Some(witness) = witness {
            findings.cycles = self
                .best_cycles(&self.cycles_in(&region, None, &witness), &BestRate)?
                .cycles;
        }
        Ok(findings)
    }

    /// The split, and the best single route to hold it against.
    pub(in crate::market) fn split(
        &self,
        from: u32,
        to: u32,
    ) -> Result<(Allocation<'a>, Findings)> {
        let amount = self.amount_to_split(from, to)?;
        let region = self.region_between(from, to);
        let has_cycle = self.detector.cycle_within(self.network, &region)?.is_some();
        let request = self.routes_in(&region, [from, to]);
        // With no rules the split beats any route, so long ones are not worth a long search.
        if !self.network.has_rules() {
            self.budget.limit_optional(LONG_ROUTE_STEPS);
        }
        let mut findings = self.best_routes(request, has_cycle)?;
        findings.notes.clear();
        let splits = Splits {
            network: self.network,
            ends: [from, to],
            region: &region,
            budget: &self.budget,
        };
        match splits.best(amount, findings.routes.first()) {
            Ok(Outcome::Split(mut allocation)) => {
                if has_cycle {
                    allocation.cycle_profit = self.profit_within(&allocation, [from, to], &region);
                    findings.notes.push(arbitrage_note(&allocation));
                }
                Ok((allocation, findings))
            }
            Ok(Outcome::TooShallow(most)) => Err(self.failure().too_shallow([from, to], &most)),
            Ok(Outcome::TooSmall) => Err(self.failure().too_small([from, to])),
            Ok(Outcome::NoRoute) => Err(self.failure().error(request, None)),
            Err(Exhausted) => Err(Error::limit(format!(
                "the split is too large for the work limit of {} steps",
                self.search.work_limit
            ))
            .advise(message!(
                "name the currencies to use with {}, or raise {}",
                Setting::Only,
                Setting::WorkLimit
            ))),
        }
    }

    /// What a split delivers beyond the share that one short route turns back into its amount.
    fn profit_within(&self, split: &Allocation, [from, to]: [u32; 2], region: &Region) -> f64 {
        let home = |budget: &Budget| {
            let request = self.routes_in(region, [to, from]);
            request.by_delivery(&split.delivered, &[], self.hops(DEFAULT_HOPS), budget)
        };
        let back = self.budget.optional(home).unwrap_or_default().pop();
        back.map_or(0.0, |back| {
            let back = back.value.score;
            (&split.delivered * &(&back.saturating_sub(&split.amount) / &back)).to_f64()
        })
    }

    fn amount_to_split(&self, from: u32, to: u32) -> Result<&Rational> {
        let unsuited = [
            (Setting::MaxHops, self.search.max_hops.is_some()),
            (Setting::Top, self.search.top.is_some_and(|top| top > 1)),
            (Setting::MinGain, self.least_rate.is_some()),
        ];
        let cause = match (unsuited.into_iter().find(|setting| setting.1), &self.amount) {
            (Some((setting, _)), _) => message!(
                "{} finds one set of orders over routes of any length, so it takes no {}",
                Setting::Split,
                setting
            ),
            (None, None) => message!("{} needs {}", Setting::Split, Setting::Amount),
            (None, Some(_)) if from == to => {
                message!("{} needs two different currencies", Setting::Split)
            }
            (None, Some(amount)) => return Ok(amount),
        };
        Err(Error::invalid(cause))
    }

    fn failure(&self) -> NoRoute<'_> {
        NoRoute {
            network: self.network,
            search: self.search,
            budget: &self.budget,
        }
    }

    fn routes_in<'r>(&'r self, region: &'r Region, [from, to]: [u32; 2]) -> Routes<'r> {
        Routes {
            network: self.network,
            from,
            to,
            region,
            top: self.search.top.unwrap_or(DEFAULT_ROUTES),
        }
    }

    /// `has_cycle` says whether a profitable one is on the way.
    fn best_routes(&self, request: Routes, has_cycle: bool) -> Result<Findings> {
        let short = || {
            self.network.legs_from(request.from, request.region)[request.to as usize]
                .unwrap_or(0)
                .max(DEFAULT_HOPS)
        };
        let hop_limit = self.search.max_hops.or_else(|| has_cycle.then(short));
        let hops = self.hops(hop_limit.unwrap_or(usize::MAX));

        let mut findings = Findings {
            hop_limit,
            ..Findings::default()
        };
        let routes = match &self.amount {
            Some(amount) => self.deliver(request, amount, short().min(hops), hops, &mut findings),
            // A pool that one leg bars to another would spoil the joining of deviations.
            None if !has_cycle && !self.network.has_shared_pools() => {
                request.by_deviation(hops, &self.budget)
            }
            None => request.by_rate(hops, &self.budget),
        };
        findings.routes = routes.map_err(|Exhausted| self.too_much_work(hops))?;
        Ok(findings)
    }

    /// Only a market with arbitrage needs narrowing down.
    fn region_between(&self, from: u32, to: u32) -> Region {
        let allowed = self.allowed(&[from, to]);
        if self.detector.has_arbitrage() {
            self.network.between(from, to, &allowed)
        } else {
            allowed
        }
    }

    /// No trip has more legs than there are currencies.
    fn hops(&self, limit: usize) -> usize {
        limit.min(self.network.vertex_count())
    }

    fn cycles_in(
        &'a self,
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
            least_rate: self.least_rate.as_ref(),
        }
    }

    fn best_cycles(&self, request: &Cycles, objective: &impl Objective) -> Result<Findings> {
        let limit = self.search.max_hops.unwrap_or(DEFAULT_HOPS);
        let hops = self.hops(limit);
        let cycles = request
            .best(objective, hops, &self.budget)
            .map_err(|Exhausted| self.too_much_work(hops))?;
        let mut findings = Findings {
            cycles,
            hop_limit: Some(limit),
            ..Findings::default()
        };
        if findings.cycles.is_empty() && self.search.max_hops.is_none() {
            findings.hop_limit = None;
            match request.longer(objective, hops, &self.budget) {
                Longer::Some(cycle) => findings.cycles.push(cycle),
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
        amount: &Rational,
        short: usize,
        hops: usize,
        findings: &mut Findings,
    ) -> Result<Vec<Candidate>, Exhausted> {
        let known = request.by_delivery(amount, &[], short, &self.budget)?;
        let all = |budget: &Budget| request.by_delivery(amount, &known, hops, budget);
        if short == hops {
            return Ok(known);
        } else if findings.hop_limit.is_some() {
            return all(&self.budget);
        }
        Ok(self.budget.optional(all).unwrap_or_else(|Exhausted| {
            let (mut searched, mut routes) = (short, known.clone());
            self.budget.optional(|budget| {
                while searched < hops
                    && let Ok(longer) = request.by_delivery(amount, &routes, searched + 1, budget)
                {
                    (searched, routes) = (searched + 1, longer);
                }
            });
            findings.hop_limit = Some(searched);
            findings.notes.push(Note::skipped(format!(
                "routes of more than {searched} legs are too many to try for this amount"
            )));
            routes
        }))
    }

    fn too_much_work(&self, hops: usize) -> Error {
        let limit = self.search.work_limit;
        if self.budget.spent() <= limit && self.search.top.is_some_and(|top| top > MOST_TRIPS) {
            let cause =
                format!("there are more trips than the limit of {MOST_TRIPS} in one answer");
            return Error::limit(cause).advise(message!(
                "lower {} or {}",
                Setting::Top,
                Setting::MaxHops
            ));
        }
        let error = Error::limit(format!(
            "the search for trips of up to {hops} legs is too large for the work limit of {limit} steps"
        ));
        error.advise(message!(
            "lower {} or {}, or raise {}",
            Setting::MaxHops,
            Setting::Top,
            Setting::WorkLimit
        ))
    }
}

fn arbitrage_note(split: &Allocation) -> Note {
    Note::skipped(if split.cycle_profit > 0.0 {
        "there is arbitrage on the way; no orders of the split form a cycle, but its result converts back to more than the amount, and that profit is reported apart"
    } else {
        "there is arbitrage on the way; the split keeps it out, so none of its orders form a cycle"
    })
}
