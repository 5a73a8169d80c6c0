//! The best cycles, overall or through one currency.

use super::board::{Board, Found};
use super::budget::{Budget, Exhausted};
use super::goal::Goal;
use super::hunt::{Errand, Hunt};
use crate::market::network::{Network, Region};

/// A request for cycles in a region that is known to hold one.
#[derive(Clone, Copy)]
pub(super) struct Cycles<'a> {
    pub(super) network: &'a Network,
    pub(super) region: &'a Region,
    pub(super) through: Option<u32>,
    /// A profitable cycle in the region, of any length, and perhaps not through `through`.
    pub(super) witness: &'a [u32],
    pub(super) top: usize,
}

/// What a search past the hop limit came to.
pub(super) enum Longer {
    Found(Found),
    None,
    /// There is none of at most this many legs, and the search got no further.
    NoneWithin(usize),
}

impl Cycles<'_> {
    pub(super) fn best(
        &self,
        goal: &impl Goal,
        hops: usize,
        budget: &Budget,
    ) -> Result<Vec<Found>, Exhausted> {
        let board = Board::for_cycles(self.top, goal);
        let hunt = Hunt {
            network: self.network,
            goal,
            board: &board,
            budget,
        };
        let errand = |root| Errand::new(root, root, hops, self.region);
        match self.through {
            Some(root) => hunt.share(errand(root))?,
            // Each cycle is met once, from its best-connected currency. With the hubs done and out
            // of the way, little of the market is left within reach of the others.
            None => {
                let order = &self.network.ranking().order;
                hunt.deal(order.len(), hops, |rank| {
                    let errand = Errand {
                        first_rank: rank as u32,
                        ..errand(order[rank])
                    };
                    self.region.contains(errand.start).then_some(errand)
                })?;
            }
        }
        Ok(board.trips())
    }

    /// One cycle of more than `searched` legs: the best of the shortest, if a little work finds it.
    ///
    /// Whether any passes through a given currency is NP-hard, hence the third outcome.
    pub(super) fn longer(&self, goal: &impl Goal, mut searched: usize, budget: &Budget) -> Longer {
        let known = self.witness_as_answer(goal);
        let longest = known
            .as_ref()
            .map_or_else(|| self.most_legs(), |known| known.path.len() - 1);
        let just_one = Self { top: 1, ..*self };
        budget.on_the_side(|budget| {
            while searched < longest {
                let hops = longest.min(searched + 1 + searched / 8);
                match just_one.best(goal, hops, budget).map(|mut best| best.pop()) {
                    Ok(Some(found)) => return Longer::Found(found),
                    Ok(None) => searched = hops,
                    Err(Exhausted) => {
                        return known.map_or(Longer::NoneWithin(searched), Longer::Found);
                    }
                }
            }
            Longer::None
        })
    }

    /// The witness, turned to start where a search would have started it.
    fn witness_as_answer(&self, goal: &impl Goal) -> Option<Found> {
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
        Found::by_best_offers(self.network, goal, path)
            .filter(|found| found.value.score > goal.break_even())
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
