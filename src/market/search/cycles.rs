//! The best cycles, overall or through one currency.

use super::budget::{Budget, Exhausted};
use super::objective::Objective;
use super::task::{Problem, Task};
use super::top_k::{Candidate, TopK};
use crate::market::network::{Network, Region};
use crate::market::rational::Rational;

/// A request for cycles in a region that is known to hold one.
#[derive(Clone, Copy)]
pub(super) struct Cycles<'a> {
    pub(super) network: &'a Network,
    pub(super) region: &'a Region,
    pub(super) through: Option<u32>,
    /// A profitable cycle in the region, of any length, and perhaps not through `through`.
    pub(super) witness: &'a [u32],
    pub(super) top: usize,
    /// What a cycle must yield for each unit, if more than to gain at all.
    pub(super) least_rate: Option<&'a Rational>,
}

/// What a search past the hop limit came to.
pub(super) enum Longer {
    Some(Candidate),
    None,
    /// There is none of at most this many legs, and the search got no further.
    NoneWithin(usize),
}

impl Cycles<'_> {
    pub(super) fn best(
        &self,
        objective: &impl Objective,
        hops: usize,
        budget: &Budget,
    ) -> Result<Vec<Candidate>, Exhausted> {
        let top_k = TopK::for_cycles(self.top, objective, self.least_rate);
        let problem = Problem {
            network: self.network,
            objective,
            top_k: &top_k,
            budget,
        };
        let task = |root| Task::new(root, root, hops, self.region);
        match self.through {
            Some(root) => problem.share(task(root))?,
            // Each cycle is met once, from its best-connected currency. Later searches leave out
            // the earlier roots, which are the hubs, and so reach few currencies.
            None => {
                let order = &self.network.ranking().order;
                problem.deal(order.len(), hops, |rank| {
                    let task = Task {
                        first_rank: rank as u32,
                        ..task(order[rank])
                    };
                    self.region.contains(task.start).then_some(task)
                })?;
            }
        }
        Ok(top_k.trips())
    }

    /// One cycle of more than `searched` legs: the best of the shortest, if a little work finds it.
    ///
    /// Whether any passes through a given currency is NP-hard, hence the third outcome.
    pub(super) fn longer(
        &self,
        objective: &impl Objective,
        mut searched: usize,
        budget: &Budget,
    ) -> Longer {
        let known = self.witness_as_answer(objective);
        let longest = known
            .as_ref()
            .map_or_else(|| self.most_legs(), |known| known.path.len() - 1);
        let just_one = Self { top: 1, ..*self };
        budget.optional(|budget| {
            while searched < longest {
                let hops = longest.min(searched + 1 + searched / 8);
                match just_one
                    .best(objective, hops, budget)
                    .map(|mut best| best.pop())
                {
                    Ok(Some(candidate)) => return Longer::Some(candidate),
                    Ok(None) => searched = hops,
                    Err(Exhausted) => {
                        return known.map_or(Longer::NoneWithin(searched), Longer::Some);
                    }
                }
            }
            Longer::None
        })
    }

    /// The witness, turned to start where a search would have started it.
    fn witness_as_answer(&self, objective: &impl Objective) -> Option<Candidate> {
        let ring = &self.witness[1..];
        let rank = &self.network.ranking().rank;
        let best_connected = || {
            ring.iter()
                .copied()
                .min_by_key(|&currency| rank[currency as usize])
        };
        let start = self.through.or_else(best_connected)?;
        let place = ring.iter().position(|&currency| currency == start)?;
        let path = [&ring[place..], &ring[..=place]].concat();
        Candidate::by_best_offers(self.network, objective, path)
            .filter(|candidate| candidate.value.score > objective.break_even())
            .filter(|candidate| {
                self.least_rate
                    .is_none_or(|least| candidate.value.cycle_rate() >= *least)
            })
    }

    /// A currency that trades with only one other lies on no cycle of more than two legs.
    fn most_legs(&self) -> usize {
        let is_leaf = |root| {
            let edges = self
                .network
                .outgoing(root)
                .iter()
                .chain(self.network.incoming(root));
            let mut ends = edges
                .map(|edge| edge.end)
                .filter(|&end| self.region.contains(end));
            let first = ends.next();
            ends.all(|end| Some(end) == first)
        };
        if self.through.is_some_and(is_leaf) {
            return 2;
        }
        self.network
            .vertices()
            .filter(|&currency| self.region.contains(currency))
            .count()
    }
}
