//! The best routes from one currency to another.

use std::collections::BTreeSet;

use super::board::{Board, Found};
use super::budget::{Budget, Exhausted};
use super::goal::{BestRate, Goal, MostDelivered};
use super::hunt::{Errand, Hunt};
use super::needs::Needs;
use super::walk::Walker;
use crate::market::network::{Network, Region};
use crate::market::ratio::Ratio;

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
    pub(super) fn by_rate(self, hops: usize, budget: &Budget) -> Result<Vec<Found>, Exhausted> {
        self.best(&BestRate, &[], hops, budget)
    }

    /// The best for all of `amount`. Any routes `known` already make the search far shorter.
    pub(super) fn by_delivery(
        self,
        amount: &Ratio,
        known: &[Found],
        hops: usize,
        budget: &Budget,
    ) -> Result<Vec<Found>, Exhausted> {
        let needs = Needs::to_match(known.get(self.top - 1), self.network, self.region, hops);
        let goal = MostDelivered { amount, needs };
        self.best(&goal, known, hops, budget)
    }

    fn best(
        self,
        goal: &impl Goal,
        known: &[Found],
        hops: usize,
        budget: &Budget,
    ) -> Result<Vec<Found>, Exhausted> {
        let board = Board::for_routes(self.top);
        known
            .iter()
            .for_each(|found| board.submit(found.clone(), goal));
        let hunt = Hunt {
            network: self.network,
            goal,
            board: &board,
            budget,
        };
        hunt.share(Errand::new(self.from, self.to, hops, self.region))?;
        Ok(board.trips())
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
    ) -> Result<Vec<Found>, Exhausted> {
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
        let board = Board::for_routes(1);
        let errand = Errand {
            first_leg: &first_leg,
            ..Errand::new(start, self.to, hops - fork, &region)
        };
        Walker::new(&Hunt {
            network,
            goal: &BestRate,
            board: &board,
            budget,
        })
        .run([errand])?;
        Ok(board.trips().pop().and_then(|rest| {
            let route = Found::by_best_offers(network, &BestRate, [behind, &rest.path].concat())?;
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
    route: Found,
    fork: usize,
    barred: Vec<u32>,
}
