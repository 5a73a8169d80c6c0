//! The best routes from one currency to another.

use std::collections::BTreeSet;

use super::budget::{Budget, Exhausted};
use super::objective::{BestRate, MostDelivered, Objective};
use super::task::{Problem, Task};
use super::top_k::{Candidate, TopK};

use super::branch_and_bound::BranchAndBound;
use crate::market::network::{Network, Region};
use crate::market::rational::Rational;

/// A request for the `top` best routes.
#[derive(Clone, Copy)]
pub(super) struct Routes<'a> {
    pub(super) network: &'a Network,
    pub(super) from: u32,
    pub(super) to: u32,
    pub(super) region: &'a Region,
    pub(super) top: usize,
}

impl Routes<'_> {
    /// The best by rate, whatever cycles there are.
    pub(super) fn by_rate(self, hops: usize, budget: &Budget) -> Result<Vec<Candidate>, Exhausted> {
        self.best(&BestRate, &[], hops, budget)
    }

    /// The best for all of `amount`. Any routes `known` already make the search far shorter.
    pub(super) fn by_delivery(
        self,
        amount: &Rational,
        known: &[Candidate],
        hops: usize,
        budget: &Budget,
    ) -> Result<Vec<Candidate>, Exhausted> {
        let min_amounts = known
            .get(self.top - 1)
            .map(|last| last.min_amounts(self.network, self.region, hops))
            .unwrap_or_default();
        let objective = MostDelivered {
            amount,
            min_amounts,
        };
        self.best(&objective, known, hops, budget)
    }

    fn best(
        self,
        objective: &impl Objective,
        known: &[Candidate],
        hops: usize,
        budget: &Budget,
    ) -> Result<Vec<Candidate>, Exhausted> {
        let top_k = TopK::for_routes(self.top);
        known
            .iter()
            .for_each(|candidate| top_k.submit(candidate.clone(), objective));
        let problem = Problem {
            network: self.network,
            objective,
            top_k: &top_k,
            budget,
        };
        problem.share(Task::new(self.from, self.to, hops, self.region))?;
        Ok(top_k.trips())
    }

    /// The best by rate where no cycle is profitable, in polynomial time (Yen, with Lawler's split).
    ///
    /// The best walk is then a simple path, so a search for the one best goes straight to it. A
    /// search for several could lose itself among paths that lead only back to a currency already
    /// visited. So each next best is found as the best that leaves a known route at some point.
    pub(super) fn by_deviation(
        self,
        hops: usize,
        budget: &Budget,
    ) -> Result<Vec<Candidate>, Exhausted> {
        let mut routes = Vec::new();
        let mut candidates = BTreeSet::new();
        candidates.extend(self.deviate(&[self.from], Vec::new(), hops, budget)?);
        while let Some(Deviation {
            route,
            fork,
            barred,
        }) = candidates.pop_first()
        {
            let forks = if routes.len() + 1 < self.top {
                fork..route.path.len() - 1
            } else {
                0..0
            };
            for place in forks {
                let mut barred = if place == fork {
                    barred.clone()
                } else {
                    Vec::new()
                };
                barred.push(route.path[place + 1]);
                candidates.extend(self.deviate(&route.path[..=place], barred, hops, budget)?);
            }
            routes.push(route);
            while candidates.len() > self.top - routes.len() {
                candidates.pop_last();
            }
        }
        Ok(routes)
    }

    /// The best route that begins with `stem` and does not go on to one of `barred`.
    fn deviate(
        self,
        stem: &[u32],
        barred: Vec<u32>,
        hops: usize,
        budget: &Budget,
    ) -> Result<Option<Deviation>, Exhausted> {
        let (network, fork) = (self.network, stem.len() - 1);
        let (behind, start) = (&stem[..fork], stem[fork]);
        let first_leg = |to: u32| !barred.contains(&to) && behind.last() != Some(&to);
        if !network
            .outgoing(start)
            .iter()
            .any(|edge| first_leg(edge.end))
        {
            return Ok(None);
        }
        let mut region = self.region.clone();
        behind.iter().for_each(|&currency| region.remove(currency));
        let top_k = TopK::for_routes(1);
        let task = Task {
            first_leg: &first_leg,
            ..Task::new(start, self.to, hops - fork, &region)
        };
        BranchAndBound::new(&Problem {
            network,
            objective: &BestRate,
            top_k: &top_k,
            budget,
        })
        .run([task])?;
        Ok(top_k.trips().pop().and_then(|rest| {
            let route =
                Candidate::by_best_offers(network, &BestRate, [behind, &rest.path].concat())?;
            Some(Deviation {
                route,
                fork,
                barred,
            })
        }))
    }
}

/// The best of the routes that share `route`'s path up to `fork`, then avoid `barred` for a leg.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Deviation {
    route: Candidate,
    fork: usize,
    barred: Vec<u32>,
}
