//! The depth-first search over simple paths, pruned by k-hop distances to the target.
//!
//! A branch is cut by the cheapest test that decides: its fixed-point bound, then its goal's
//! ceiling in floats, and, only where ties with the bar pile up, an exact bound.

use std::cmp::{Ordering, Reverse};
use std::sync::Arc;

use ordered_float::OrderedFloat;

use super::board::{Bar, Found};
use super::budget::{EXACT_STEP, Exhausted};
use super::goal::{Goal, Prospect, Trade};
use super::hunt::{Errand, Hunt};
use crate::market::curve::MARGIN;
use crate::market::network::Edge;
use crate::market::ratio::Ratio;
use crate::market::weight::{ROUNDING, Weight};
use crate::solve::bounds::Bounds;
use crate::stack::VertexStack;

/// Steps are paid into the shared budget in batches of about this many.
const BATCH: u64 = 1 << 14;

/// Round a profitable cycle the bounds never settle, so their memory needs a limit of its own:
/// this many labels, and 16 more for each currency.
const MAX_LABELS: usize = 1 << 22;

/// A leg that waits to be tried.
struct Step<H> {
    /// The legs up to and including this one.
    legs: usize,
    to: u32,
    weight: Weight,
    /// The least weight of any whole trip by way of this step.
    promise: Weight,
    /// The legs that such a trip has after this one.
    legs_after: u32,
    trade: Trade<H>,
}

/// One thread's search, whose buffers serve errand after errand.
pub(super) struct Walker<'a, G: Goal> {
    hunt: &'a Hunt<'a, G>,
    rank: &'a [u32],
    bounds: Bounds<Weight>,
    /// The same bounds as exact rates, once they are worth their cost.
    exact_bounds: Option<Bounds<Reverse<Ratio>>>,
    /// The work that may go on near-ties before that: about what the exact bounds would take.
    patience: usize,
    path: VertexStack,
    offers: Vec<usize>,
    /// The most promising on top.
    pending: Vec<Step<G::Holding>>,
    bar: Option<Arc<Bar>>,
    edition: u64,
    /// Weights this close may stand for rates in either order.
    tolerance: Weight,
    unpaid: u64,
}

impl<'a, G: Goal> Walker<'a, G> {
    pub(super) fn new(hunt: &'a Hunt<'a, G>) -> Self {
        let vertex_count = hunt.network.vertex_count();
        Self {
            hunt,
            rank: &hunt.network.ranking().rank,
            bounds: Bounds::new(vertex_count),
            exact_bounds: None,
            patience: 0,
            path: VertexStack::new(vertex_count),
            offers: Vec::new(),
            pending: Vec::new(),
            edition: hunt.board.edition(),
            bar: hunt.board.bar(),
            tolerance: ROUNDING * (vertex_count as Weight + 1),
            unpaid: 0,
        }
    }

    /// Submits every trip of these errands that could be among the best.
    pub(super) fn run<'e>(
        mut self,
        errands: impl IntoIterator<Item = Errand<'e>>,
    ) -> Result<(), Exhausted> {
        for errand in errands {
            self.measure(errand)?;
            self.explore(errand)?;
        }
        self.hunt.budget.spend(self.unpaid)
    }

    /// Finds the bounds for all but the first two legs; [`Self::rest`] adds the second.
    fn measure(&mut self, errand: Errand) -> Result<(), Exhausted> {
        let (network, rank) = (self.hunt.network, self.rank);
        self.bounds.reset([errand.target], 0);
        self.exact_bounds = None;
        self.patience = 256;
        while !self.bounds.covers(errand.hops.saturating_sub(2)) {
            let examined = self.bounds.extend(1, |to, rest| {
                errand
                    .edges_into(to, network, rank)
                    .map(move |edge| (edge.end, edge.weight + rest))
            });
            self.patience += 4 * examined as usize;
            self.pay(examined)?;
            if self.bounds.label_count() > MAX_LABELS + 16 * rank.len() {
                return Err(Exhausted);
            }
        }
        self.bounds.tabulate();
        Ok(())
    }

    fn measure_exactly(&mut self, errand: Errand) -> Result<(), Exhausted> {
        let (network, rank) = (self.hunt.network, self.rank);
        let mut bounds = Bounds::new(rank.len());
        bounds.reset([errand.target], Reverse(Ratio::one()));
        let mut rounds = 0;
        while !bounds.covers(errand.hops - 1) {
            let examined = bounds.extend(1, |to, Reverse(rest)| {
                let edges = errand.edges_into(to, network, rank);
                edges.map(move |edge| (edge.end, Reverse(network.rate(edge.end, to) * &rest)))
            });
            // The numbers grow with every round.
            rounds += 1;
            self.pay(examined * (EXACT_STEP + rounds * rounds / 16))?;
        }
        self.exact_bounds = Some(bounds);
        Ok(())
    }

    fn explore(&mut self, errand: Errand) -> Result<(), Exhausted> {
        self.retreat(0);
        self.path.push(errand.start);
        self.branch(errand, 0, &self.hunt.goal.start())?;
        while let Some(step) = self.pending.pop() {
            self.watch_bar();
            if step.promise > self.cutoff() || self.is_below_bar(&step.trade) {
                continue;
            }
            self.retreat(step.legs);
            self.offers.push(step.trade.offer);
            if step.to == errand.target {
                self.finish(step.to)?;
                continue;
            }
            self.path.push(step.to);
            if !self.loses_exactly(errand, &step)? {
                self.branch(errand, step.weight, &step.trade.holding)?;
            }
        }
        Ok(())
    }

    /// Cuts the path back to its first `currencies`.
    fn retreat(&mut self, currencies: usize) {
        while self.path.as_slice().len() > currencies {
            self.path.pop();
        }
        self.offers.truncate(currencies.saturating_sub(1));
    }

    /// Queues the legs from the end of the path that could still clear the bar.
    fn branch(
        &mut self,
        errand: Errand,
        weight: Weight,
        holding: &G::Holding,
    ) -> Result<(), Exhausted> {
        let Hunt { network, goal, .. } = *self.hunt;
        let legs = self.path.as_slice().len();
        let (from, hops_left) = (self.path.as_slice()[legs - 1], errand.hops - legs);
        let (cutoff, first_new) = (self.cutoff(), self.pending.len());
        let mut work = network.outgoing(from).len() as u64;
        for edge in network.outgoing(from) {
            let (to, weight) = (edge.end, weight + edge.weight);
            if legs == 1 && !(errand.first_leg)(to) {
                continue;
            }
            let Some((rest, legs_after)) = self.rest(errand, to, hops_left, &mut work) else {
                continue;
            };
            let promise = weight + rest;
            if promise > cutoff || (self.path.contains(to) && to != errand.target) {
                continue;
            }
            let leg = Prospect {
                from,
                to,
                hops_left,
                rest,
            };
            for trade in goal.trades(network, holding, leg) {
                if !self.is_below_bar(&trade) {
                    self.pending.push(Step {
                        legs,
                        to,
                        weight,
                        promise,
                        legs_after,
                        trade,
                    });
                }
            }
            work += G::COST;
        }
        self.put_best_on_top(first_new);
        self.pay(work)
    }

    /// Steps that tie go in the order that breaks ties, so that the first trip found holds the bar
    /// against the rest. In any other order, exponentially many might each beat the last.
    fn put_best_on_top(&mut self, first: usize) {
        let steps = &mut self.pending[first..];
        steps
            .sort_unstable_by_key(|step| (OrderedFloat(step.trade.ceiling), Reverse(step.promise)));
        let ties = |low: &Step<_>, high: &Step<_>| {
            (low.promise - high.promise).abs() < self.tolerance
                && low.trade.ceiling >= high.trade.ceiling * (1.0 - MARGIN)
        };
        for tied in steps.chunk_by_mut(ties) {
            tied.sort_unstable_by_key(|step| {
                Reverse((step.legs_after, self.rank[step.to as usize]))
            });
        }
    }

    /// The least weight from `from` to the target in at most `hops`, and the hops that it takes.
    ///
    /// One hop past the bounds, it looks along `from`'s own edges. That spares the widest round,
    /// of which only the start's neighbours would be read.
    #[inline]
    fn rest(
        &self,
        errand: Errand,
        from: u32,
        hops: usize,
        work: &mut u64,
    ) -> Option<(Weight, u32)> {
        if self.bounds.covers(hops) || !errand.passes(from, self.rank) {
            let label = self.bounds.within(from, hops)?;
            return Some((label.distance, label.hops));
        }
        let by_way_of = |edge: &Edge| {
            let label = self.bounds.within(edge.end, hops - 1)?;
            Some((edge.weight + label.distance, label.hops + 1))
        };
        let edges = self.hunt.network.outgoing(from);
        *work += edges.len() as u64;
        edges.iter().filter_map(by_way_of).min()
    }

    /// Whether exact arithmetic rules out a step that the weights leave in doubt.
    fn loses_exactly(
        &mut self,
        errand: Errand,
        step: &Step<G::Holding>,
    ) -> Result<bool, Exhausted> {
        let near = |bar: &&Arc<Bar>| step.promise >= bar.weight - self.tolerance;
        let Some(bar) = self.bar.as_ref().filter(near).cloned() else {
            return Ok(false);
        };
        let work = step.legs + self.hunt.network.outgoing(step.to).len();
        self.patience = self.patience.saturating_sub(work);
        if self.patience == 0 && self.exact_bounds.is_none() {
            self.measure_exactly(errand)?;
        }
        let Some(bounds) = &self.exact_bounds else {
            return Ok(false);
        };
        let path = self.path.as_slice();
        let rest = bounds.within(step.to, errand.hops - step.legs);
        let loses = rest
            .zip(self.hunt.network.rate_along(path))
            .is_none_or(|(rest, so_far)| {
                let ranks = path.iter().map(|&currency| self.rank[currency as usize]);
                match (&so_far * &rest.distance.0).cmp(&bar.rate) {
                    Ordering::Equal => !bar.admits_tie(step.legs + rest.hops as usize, ranks),
                    order => order.is_lt(),
                }
            });
        self.pay(EXACT_STEP * step.legs as u64)?;
        Ok(loses)
    }

    fn finish(&mut self, target: u32) -> Result<(), Exhausted> {
        let Hunt {
            network,
            goal,
            board,
            ..
        } = *self.hunt;
        let path = [self.path.as_slice(), &[target]].concat();
        if let Some(value) = goal.value(network, &path, self.offers.clone()) {
            let found = Found::new(network, path, value);
            // Losers are turned away without taking the lock.
            if self.bar.as_ref().is_none_or(|bar| bar.admits(&found)) {
                board.submit(found, goal);
            }
        }
        self.pay(G::COST * EXACT_STEP / 4 * self.offers.len() as u64)
    }

    fn watch_bar(&mut self) {
        let edition = self.hunt.board.edition();
        if edition != self.edition {
            (self.edition, self.bar) = (edition, self.hunt.board.bar());
        }
    }

    /// No trip that weighs more than this clears the bar.
    fn cutoff(&self) -> Weight {
        self.bar
            .as_ref()
            .map_or(Weight::MAX, |bar| bar.weight + self.tolerance)
    }

    fn is_below_bar(&self, trade: &Trade<G::Holding>) -> bool {
        self.bar
            .as_ref()
            .is_some_and(|bar| trade.ceiling < bar.score)
    }

    fn pay(&mut self, steps: u64) -> Result<(), Exhausted> {
        self.unpaid += steps;
        if self.unpaid < BATCH {
            return Ok(());
        }
        self.hunt.budget.spend(std::mem::take(&mut self.unpaid))
    }
}
