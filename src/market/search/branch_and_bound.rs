//! Depth-first branch and bound over simple paths. The lower bounds are k-hop distances to the
//! target.
//!
//! A branch is cut by the cheapest test that decides: its fixed-point bound, then its objective's
//! upper bound in floats, and, only where ties with the threshold pile up, an exact bound.

use std::cmp::{Ordering, Reverse};
use std::sync::Arc;

use ordered_float::OrderedFloat;

use super::budget::{EXACT_STEP, Exhausted};
use super::objective::{Objective, Proposal, Prospect, Trade};
use super::products::{Products, Rate};
use super::task::{Problem, Task};
use super::top_k::{Candidate, Threshold};
use crate::market::liquidity::curve::MARGIN;
use crate::market::network::Edge;
use crate::market::weight::{ROUNDING, Weight};
use crate::solve::hop_bounds::HopBounds;
use crate::stack::VertexStack;

/// Steps are added to the shared budget in batches of about this many.
const BATCH: u64 = 1 << 14;

/// What a product that is known already counts for.
const LOOK_UP: u64 = 3;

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
    lower_bound: Weight,
    /// The legs that such a trip has after this one.
    legs_after: u32,
    trade: Trade<H>,
}

/// One thread's search, whose buffers serve task after task.
pub(super) struct BranchAndBound<'a, G: Objective> {
    problem: &'a Problem<'a, G>,
    rank: &'a [u32],
    bounds: HopBounds<Weight>,
    /// The same bounds as exact rates, once they are worth their cost.
    exact_bounds: Option<HopBounds<Rate>>,
    products: Products,
    /// The work that may go on near-ties before that: about what the exact bounds would take.
    patience: usize,
    path: VertexStack,
    offers: Vec<usize>,
    /// The branch with the best bound is on top.
    pending: Vec<Step<G::Holding>>,
    /// A buffer for the ways to make one leg.
    ways: Vec<Trade<G::Holding>>,
    threshold: Option<Arc<Threshold>>,
    version: u64,
    /// Weights this close may stand for rates in either order.
    tolerance: Weight,
    unpaid: u64,
}

impl<'a, G: Objective> BranchAndBound<'a, G> {
    pub(super) fn new(problem: &'a Problem<'a, G>) -> Self {
        let vertex_count = problem.network.vertex_count();
        Self {
            problem,
            rank: &problem.network.ranking().rank,
            bounds: HopBounds::new(vertex_count),
            exact_bounds: None,
            products: Products::default(),
            patience: 0,
            path: VertexStack::new(vertex_count),
            offers: Vec::new(),
            pending: Vec::new(),
            ways: Vec::new(),
            version: problem.top_k.version(),
            threshold: problem.top_k.threshold(),
            tolerance: ROUNDING * (vertex_count as Weight + 1),
            unpaid: 0,
        }
    }

    /// Submits every trip of these tasks that could be among the best.
    pub(super) fn run<'e>(
        mut self,
        tasks: impl IntoIterator<Item = Task<'e>>,
    ) -> Result<(), Exhausted> {
        for task in tasks {
            self.find_bounds(task)?;
            self.explore(task)?;
        }
        self.problem.budget.spend(self.unpaid)
    }

    /// Finds the bounds for all but the first two legs; [`Self::rest`] adds the second.
    fn find_bounds(&mut self, task: Task) -> Result<(), Exhausted> {
        let (network, rank) = (self.problem.network, self.rank);
        self.bounds.reset([task.target], 0);
        self.exact_bounds = None;
        self.patience = 256;
        while !self.bounds.covers(task.hops.saturating_sub(2)) {
            let examined = self.bounds.extend(1, |to, rest| {
                task.edges_into(to, network, rank)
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

    fn find_exact_bounds(&mut self, task: Task) -> Result<(), Exhausted> {
        let (network, rank) = (self.problem.network, self.rank);
        let mut bounds = HopBounds::new(rank.len());
        bounds.reset([task.target], Rate::one());
        let mut rounds = 0;
        while !bounds.covers(task.hops - 1) {
            let examined = bounds.extend(1, |to, rest| {
                let rates = self.products.rates_into(to, network);
                let edges = network.incoming(to).iter().zip(rates.iter());
                let passable = edges.filter(|(edge, _)| task.passes(edge.end, rank));
                let onward =
                    passable.map(|(edge, rate)| (edge.end, self.products.product(rate, &rest)));
                onward.collect::<Vec<_>>().into_iter()
            });
            // The numbers grow with every round.
            rounds += 1;
            let misses = std::mem::take(&mut self.products.misses);
            self.pay(examined * LOOK_UP + misses * (EXACT_STEP + rounds * rounds / 16))?;
        }
        self.exact_bounds = Some(bounds);
        Ok(())
    }

    fn explore(&mut self, task: Task) -> Result<(), Exhausted> {
        self.backtrack(0);
        self.path.push(task.start);
        self.branch(task, 0, &self.problem.objective.start())?;
        while let Some(step) = self.pending.pop() {
            self.refresh_threshold();
            if step.lower_bound > self.cutoff() || self.is_below_threshold(&step.trade) {
                continue;
            }
            self.backtrack(step.legs);
            self.offers.push(step.trade.offer);
            if step.to == task.target {
                self.finish(step.to, step.trade.upper_bound)?;
                continue;
            }
            self.path.push(step.to);
            if !self.loses_exactly(task, &step)? {
                self.branch(task, step.weight, &step.trade.holding)?;
            }
        }
        Ok(())
    }

    /// Cuts the path back to its first `currencies`.
    fn backtrack(&mut self, currencies: usize) {
        while self.path.as_slice().len() > currencies {
            self.path.pop();
        }
        self.offers.truncate(currencies.saturating_sub(1));
    }

    /// Queues the legs from the end of the path that could still clear the threshold.
    fn branch(
        &mut self,
        task: Task,
        weight: Weight,
        holding: &G::Holding,
    ) -> Result<(), Exhausted> {
        let Problem {
            network, objective, ..
        } = *self.problem;
        let legs = self.path.as_slice().len();
        let (from, hops_left) = (self.path.as_slice()[legs - 1], task.hops - legs);
        let (cutoff, first_new) = (self.cutoff(), self.pending.len());
        let mut work = network.outgoing(from).len() as u64;
        let mut ways = std::mem::take(&mut self.ways);
        for edge in network.outgoing(from) {
            let (to, weight) = (edge.end, weight + edge.weight);
            if legs == 1 && !(task.first_leg)(to) {
                continue;
            }
            let Some((rest, legs_after)) = self.rest(task, to, hops_left, &mut work) else {
                continue;
            };
            let lower_bound = weight + rest;
            if lower_bound > cutoff || (self.path.contains(to) && to != task.target) {
                continue;
            }
            let leg = Prospect {
                path: self.path.as_slice(),
                offers: &self.offers,
                to,
                hops_left,
                rest,
            };
            objective.trades(network, holding, leg, &mut ways);
            work += G::COST * ways.len().max(1) as u64;
            for trade in ways.drain(..) {
                if !self.is_below_threshold(&trade) {
                    self.pending.push(Step {
                        legs,
                        to,
                        weight,
                        lower_bound,
                        legs_after,
                        trade,
                    });
                }
            }
        }
        self.ways = ways;
        self.put_best_on_top(first_new);
        self.pay(work)
    }

    /// Steps that tie go in the order that breaks ties, so that the first trip found prunes the
    /// rest. In any other order, exponentially many might each beat the last.
    fn put_best_on_top(&mut self, first: usize) {
        let steps = &mut self.pending[first..];
        steps.sort_unstable_by_key(|step| {
            (
                OrderedFloat(step.trade.upper_bound),
                Reverse(step.lower_bound),
            )
        });
        let ties = |low: &Step<_>, high: &Step<_>| {
            (low.lower_bound - high.lower_bound).abs() < self.tolerance
                && low.trade.upper_bound >= high.trade.upper_bound * (1.0 - MARGIN)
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
    fn rest(&self, task: Task, from: u32, hops: usize, work: &mut u64) -> Option<(Weight, u32)> {
        if self.bounds.covers(hops) || !task.passes(from, self.rank) {
            let label = self.bounds.within(from, hops)?;
            return Some((label.distance, label.hops));
        }
        let by_way_of = |edge: &Edge| {
            let label = self.bounds.within(edge.end, hops - 1)?;
            Some((edge.weight + label.distance, label.hops + 1))
        };
        let edges = self.problem.network.outgoing(from);
        *work += edges.len() as u64;
        edges.iter().filter_map(by_way_of).min()
    }

    /// Whether exact arithmetic rules out a step that the weights leave in doubt.
    fn loses_exactly(&mut self, task: Task, step: &Step<G::Holding>) -> Result<bool, Exhausted> {
        let near =
            |threshold: &&Arc<Threshold>| step.lower_bound >= threshold.weight - self.tolerance;
        let Some(threshold) = self.threshold.as_ref().filter(near).cloned() else {
            return Ok(false);
        };
        // Each branch from here may tie too, and costs more to settle the deeper it is.
        let work = step.legs
            + self.problem.network.outgoing(step.to).len() * step.legs.saturating_sub(2).max(1);
        self.patience = self.patience.saturating_sub(work);
        if self.patience == 0 && self.exact_bounds.is_none() {
            self.find_exact_bounds(task)?;
        }
        let Some(bounds) = &self.exact_bounds else {
            return Ok(false);
        };
        let path = self.path.as_slice();
        let rest = bounds.within(step.to, task.hops - step.legs);
        let loses = rest
            .zip(self.problem.network.rate_along(path))
            .is_none_or(|(rest, so_far)| {
                let ranks = path.iter().map(|&currency| self.rank[currency as usize]);
                match (&so_far * rest.distance.value()).cmp(&threshold.rate) {
                    Ordering::Equal => !threshold.admits_tie(step.legs + rest.hops as usize, ranks),
                    order => order.is_lt(),
                }
            });
        self.pay(EXACT_STEP * step.legs as u64)?;
        Ok(loses)
    }

    fn finish(&mut self, target: u32, upper_bound: f64) -> Result<(), Exhausted> {
        let Problem {
            network,
            objective,
            top_k,
            ..
        } = *self.problem;
        let path = [self.path.as_slice(), &[target]].concat();
        // Other offers along the same path may have done better already.
        let by_path = upper_bound
            .is_finite()
            .then(|| top_k.score_of(&path))
            .flatten();
        let by_rank = self.threshold.as_ref().map(|threshold| threshold.score);
        let to_beat = by_path.unwrap_or(0.0).max(by_rank.unwrap_or(0.0));
        if upper_bound < to_beat {
            return self.pay(G::COST);
        }
        let trip = Proposal {
            path: &path,
            offers: self.offers.clone(),
            to_beat,
        };
        if let Some(value) = objective.value(network, trip, &mut self.unpaid) {
            let candidate = Candidate::new(network, path, value);
            // Losers are turned away without taking the lock.
            if self
                .threshold
                .as_ref()
                .is_none_or(|threshold| threshold.admits(&candidate))
            {
                top_k.submit(candidate, objective);
                if top_k.is_overfull() {
                    return Err(Exhausted);
                }
            }
        }
        self.pay(G::COST * EXACT_STEP / 4 * self.offers.len() as u64)
    }

    fn refresh_threshold(&mut self) {
        let version = self.problem.top_k.version();
        if version != self.version {
            (self.version, self.threshold) = (version, self.problem.top_k.threshold());
        }
    }

    /// No trip that weighs more than this clears the threshold.
    fn cutoff(&self) -> Weight {
        self.threshold
            .as_ref()
            .map_or(Weight::MAX, |threshold| threshold.weight + self.tolerance)
    }

    fn is_below_threshold(&self, trade: &Trade<G::Holding>) -> bool {
        self.threshold
            .as_ref()
            .is_some_and(|threshold| trade.upper_bound < threshold.score)
    }

    fn pay(&mut self, steps: u64) -> Result<(), Exhausted> {
        self.unpaid += steps;
        if self.unpaid < BATCH {
            return Ok(());
        }
        self.problem.budget.spend(std::mem::take(&mut self.unpaid))
    }
}
