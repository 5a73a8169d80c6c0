//! The convex problem, in which cycles are allowed and there are no order rules, by a barrier
//! method on its dual.
//!
//! Each currency has a price, at which each offer trades what suits it best. The dual, which is
//! the value of the supply plus every surplus, is least where the trades balance at each currency.
//! Newton's method finds that point for a falling weight `μ` of the barriers, and a last linear
//! step to `μ = 0` gives the flow.

use std::cmp::Reverse;

use ordered_float::OrderedFloat;

use super::cholesky::Cholesky;
use super::curve::Response;
use super::problem::{Edge, Problem, SOURCE, TARGET};
use crate::market::search::budget::{Budget, Exhausted};
use crate::solve::hop_bounds::HopBounds;

/// The last weight of the barriers that suits most markets, as a share of the value delivered.
pub(super) const LAST_WEIGHT: f64 = 1e-12;

/// Each edge costs up to this share more than it does, so that of equal flows the one with the
/// fewest orders wins. The bound makes no use of it.
pub(super) const TOLL: f64 = 2e-8;

/// Rounds of Bellman-Ford for the first prices, after those that it takes to reach every currency.
const SPARE_ROUNDS: usize = 8;

/// The most steps of Newton's method for one weight.
const MOST_STEPS: usize = 60;

/// What one edge's response counts for in the budget.
const RESPONSE_STEPS: u64 = 2;

#[derive(Clone, Copy)]
pub(super) enum Goal {
    /// To deliver the most for the problem's amount.
    MostOutput,
    /// To deliver the most, less this price for each unit of the source that is spent.
    MostProfit(f64),
}

/// An optimum over some of a problem's edges.
#[derive(Clone)]
pub(super) struct Flow {
    /// The edges that it could use.
    pub(super) usable: Vec<usize>,
    /// What enters each of the problem's edges.
    pub(super) inputs: Vec<f64>,
    /// What a unit of each currency is worth in the target; zero off the usable edges.
    pub(super) prices: Vec<f64>,
    pub(super) spent: f64,
    pub(super) delivered: f64,
    /// Whether more of the source would deliver nothing more.
    pub(super) is_saturated: bool,
}

impl Flow {
    /// Its usable edges, as flags.
    pub(super) fn open(&self) -> Vec<bool> {
        let mut open = vec![false; self.inputs.len()];
        self.usable.iter().for_each(|&edge| open[edge] = true);
        open
    }
}

/// `None` if the open edges do not lead to the target.
pub(super) fn solve(
    problem: &Problem,
    open: &[bool],
    goal: Goal,
    last_weight: f64,
    budget: &Budget,
) -> Result<Option<Flow>, Exhausted> {
    let Some(mut dual) = Dual::new(problem, open, goal, budget)? else {
        return Ok(None);
    };
    dual.evaluate()?;
    loop {
        let steps = dual.centre(0.5)?;
        let last = last_weight * dual.turnover();
        if dual.mu <= 2.0 * last || !last.is_normal() {
            dual.centre(1e-4)?;
            return Ok(Some(dual.into_flow()));
        }
        let ratio = if steps <= 2 { 0.01_f64 } else { 0.1 }.max(last / dual.mu);
        // The prices follow the tangent of the central path, as far as they stay well above zero.
        let direction = dual.direction(ratio);
        let length = room(direction.iter().copied(), 1.0 - ratio / 2.0);
        for (price, change) in dual.prices.iter_mut().zip(direction) {
            *price *= 1.0 + length * change;
        }
        dual.mu *= (1.0 - length * (1.0 - ratio)).min(0.5);
        dual.evaluate()?;
    }
}

/// How much of a step of these relative changes lowers no price by more than `most`, and raises none
/// tenfold.
fn room(changes: impl Iterator<Item = f64>, most: f64) -> f64 {
    changes
        .map(|change| (-change / most).max(change / 9.0))
        .fold(1.0, f64::max)
        .recip()
}

/// The most of each currency that the amount buys along one walk, or zero where none leads.
fn reach(problem: &Problem, usable: &[usize]) -> Vec<f64> {
    let mut is_usable = vec![false; problem.edges.len()];
    usable.iter().for_each(|&edge| is_usable[edge] = true);
    let mut walks = HopBounds::new(problem.currencies.len());
    walks.reset([SOURCE as u32], Reverse(OrderedFloat(problem.amount)));
    let mut is_reached = vec![false; problem.currencies.len()];
    let mut spare = SPARE_ROUNDS;
    while spare > 0 && !walks.is_settled() {
        spare -= 1;
        walks.extend(1, |from, Reverse(OrderedFloat(held))| {
            if !std::mem::replace(&mut is_reached[from as usize], true) {
                spare = SPARE_ROUNDS;
            }
            let edges = problem
                .leaving(from as usize)
                .filter(|&edge| is_usable[edge]);
            edges.map(move |edge| {
                let Edge { to, shape, .. } = &problem.edges[edge];
                (
                    *to as u32,
                    Reverse(OrderedFloat(shape.output(held).clamp(1e-300, 1e300))),
                )
            })
        });
    }
    let most = |currency| {
        walks
            .within(currency, usize::MAX)
            .map_or(0.0, |walk| walk.distance.0.0)
    };
    (0..problem.currencies.len() as u32).map(most).collect()
}

struct Dual<'a> {
    problem: &'a Problem<'a>,
    budget: &'a Budget<'a>,
    usable: Vec<usize>,
    goal: Goal,
    /// More of each currency than a flow with no cycle holds: it is a sum of at most one path an edge.
    caps: Vec<f64>,
    matrix: Cholesky,
    /// Where each usable edge is in the matrix.
    places: Vec<usize>,
    mu: f64,
    prices: Vec<f64>,
    responses: Vec<Response>,
    /// What is left of each currency, less what its own barrier wants: the dual's gradient.
    excess: Vec<f64>,
}

impl<'a> Dual<'a> {
    fn new(
        problem: &'a Problem,
        open: &[bool],
        goal: Goal,
        budget: &'a Budget,
    ) -> Result<Option<Self>, Exhausted> {
        let usable = problem.usable(open);
        if usable.is_empty() {
            return Ok(None);
        }
        let (reach, size) = (reach(problem, &usable), problem.currencies.len());
        // All that can be had of any currency is worth 1 at first, so dust weighs as much as depth.
        let mut prices: Vec<f64> = reach
            .iter()
            .map(|&most| if most > 0.0 { most.recip() } else { 0.0 })
            .collect();
        let ends = || {
            usable
                .iter()
                .map(|&edge| [problem.edges[edge].from, problem.edges[edge].to])
        };
        let matrix = Cholesky::new(size, ends(), budget)?;
        if let Goal::MostProfit(price) = goal {
            prices[SOURCE] = price * prices[TARGET];
        }
        Ok(Some(Self {
            problem,
            budget,
            goal,
            caps: reach
                .iter()
                .map(|most| most * (usable.len() + 2) as f64)
                .collect(),
            places: ends().map(|pair| matrix.place(pair)).collect(),
            matrix,
            mu: 0.1,
            prices,
            responses: vec![Response::default(); usable.len()],
            excess: vec![0.0; size],
            usable,
        }))
    }

    fn trades(&self) -> impl Iterator<Item = (&'a Edge<'a>, &Response)> {
        let edges = self.usable.iter().map(|&edge| &self.problem.edges[edge]);
        edges.zip(&self.responses)
    }

    fn is_free(&self, currency: usize) -> bool {
        let is_fixed =
            currency == TARGET || currency == SOURCE && matches!(self.goal, Goal::MostProfit(_));
        !is_fixed && self.prices[currency] > 0.0
    }

    /// The value that is delivered.
    fn turnover(&self) -> f64 {
        self.excess[TARGET] * self.prices[TARGET]
    }

    fn evaluate(&mut self) -> Result<(), Exhausted> {
        for currency in 0..self.prices.len() {
            let wanted = if self.is_free(currency) {
                self.mu / self.prices[currency]
            } else {
                0.0
            };
            self.excess[currency] = -wanted;
        }
        self.excess[SOURCE] += self.problem.amount;
        for (&edge, response) in self.usable.iter().zip(&mut self.responses) {
            let Edge {
                from,
                to,
                ref shape,
                ..
            } = self.problem.edges[edge];
            // Multiples of the golden ratio spread evenly from 0 to 1.
            let spread = f64::from((edge as u32).wrapping_mul(0x9e37_79b9)) / f64::from(u32::MAX);
            let prices = [
                self.prices[from] * (1.0 + TOLL * (0.4 + 0.6 * spread)),
                self.prices[to],
            ];
            *response = shape.respond(prices, self.mu, self.caps[from], response.input);
            self.excess[from] -= response.input;
            self.excess[to] += response.output;
        }
        self.budget.spend(RESPONSE_STEPS * self.usable.len() as u64)
    }

    fn factor(&mut self) -> Result<(), Exhausted> {
        let mut diagonal = vec![self.mu; self.prices.len()];
        let mut entries = Vec::with_capacity(self.places.len());
        for ((edge, response), &place) in self.trades().zip(&self.places) {
            diagonal[edge.from] += response.hessian[0];
            diagonal[edge.to] += response.hessian[2];
            if self.is_free(edge.from) && self.is_free(edge.to) {
                entries.push((place, -response.hessian[1]));
            }
        }
        self.matrix.factor(&diagonal, entries.into_iter());
        self.budget.spend(self.matrix.steps)
    }

    /// Newton's relative change in each price, as the weight is multiplied by `ratio`.
    fn direction(&self, ratio: f64) -> Vec<f64> {
        let mut drift = vec![-self.mu; self.prices.len()];
        if ratio < 1.0 {
            for (edge, response) in self.trades() {
                drift[edge.from] -= response.drift[0];
                drift[edge.to] += response.drift[1];
            }
        }
        self.matrix.solve(
            (0..drift.len()).map(|currency| match self.is_free(currency) {
                true => {
                    (1.0 - ratio) * drift[currency] - self.prices[currency] * self.excess[currency]
                }
                false => 0.0,
            }),
        )
    }

    /// Takes Newton steps for this weight until the square of the decrement is within `tolerance`,
    /// and counts them. The matrix is left factored.
    fn centre(&mut self, tolerance: f64) -> Result<usize, Exhausted> {
        for steps in 0..MOST_STEPS {
            self.factor()?;
            let changes: Vec<f64> = self
                .direction(1.0)
                .iter()
                .zip(&self.prices)
                .map(|(change, price)| change * price)
                .collect();
            let decrement = -self.slope(&changes) / self.mu;
            if decrement.is_nan() || decrement < tolerance {
                return Ok(steps);
            }
            if !self.search_line(&changes)? {
                break;
            }
        }
        self.factor().map(|()| MOST_STEPS)
    }

    fn slope(&self, changes: &[f64]) -> f64 {
        changes
            .iter()
            .zip(&self.excess)
            .map(|(change, excess)| change * excess)
            .sum()
    }

    /// Moves the prices along `changes`, to where the dual has all but stopped falling. It is convex,
    /// so its slope is enough to go by. Gives `false` if rounding hides that point.
    fn search_line(&mut self, changes: &[f64]) -> Result<bool, Exhausted> {
        let (start, first) = (self.prices.clone(), self.slope(changes));
        let mut length = room(
            changes
                .iter()
                .zip(&start)
                .map(|(change, price)| change / price),
            0.9,
        );
        let (mut low, mut high) = (0.0, length);
        for round in 0..40 {
            for (currency, price) in self.prices.iter_mut().enumerate() {
                *price = start[currency] + length * changes[currency];
            }
            self.evaluate()?;
            let left = self.slope(changes) / first;
            if left > -0.1 && (round == 0 || left < 0.7) {
                return Ok(true);
            }
            *(if left > 0.0 { &mut low } else { &mut high }) = length;
            length = if low > 0.0 {
                low.midpoint(high)
            } else {
                high / 3.0
            };
        }
        self.prices = start;
        self.evaluate().map(|()| false)
    }

    fn into_flow(self) -> Flow {
        let (problem, direction) = (self.problem, self.direction(0.0));
        let (mut inputs, mut spent, mut delivered) = (vec![0.0; problem.edges.len()], 0.0, 0.0);
        for (&place, (edge, response)) in self.usable.iter().zip(self.trades()) {
            let ([pp, pq, qq], [from, to]) = (response.hessian, [edge.from, edge.to]);
            let input = response.input
                + (pq * direction[to] - pp * direction[from] - response.drift[0])
                    / self.prices[from];
            let output = response.output
                + (qq * direction[to] - pq * direction[from] - response.drift[1]) / self.prices[to];
            spent += if from == SOURCE { input } else { 0.0 };
            // What only a barrier keeps up shrinks with it, or is worth no more than its weight.
            if output > 0.6 * response.output && output * self.prices[to] > 100.0 * self.mu {
                inputs[place] = if input > 0.0 { input } else { response.input };
                delivered += if to == TARGET { output } else { 0.0 };
            }
        }
        self.feed_dust(&mut inputs);
        Flow {
            spent,
            delivered,
            inputs,
            prices: self
                .prices
                .iter()
                .map(|price| price / self.prices[TARGET])
                .collect(),
            is_saturated: direction[SOURCE] < -0.9,
            usable: self.usable,
        }
    }

    /// A currency that costs next to nothing may still be needed, to empty a mispriced pool. Such
    /// a one keeps the largest of the trades that the barriers made into it.
    fn feed_dust(&self, inputs: &mut [f64]) {
        let edges = &self.problem.edges;
        let mut needed: Vec<usize> = self
            .usable
            .iter()
            .filter(|&&edge| inputs[edge] > 0.0)
            .map(|&edge| edges[edge].from)
            .collect();
        needed.dedup();
        while let Some(currency) = needed.pop() {
            if self
                .problem
                .entering(currency)
                .any(|edge| inputs[edge] > 0.0)
            {
                continue;
            }
            let trade = |edge| {
                Some((
                    edge,
                    &self.responses[self.usable.binary_search(&edge).ok()?],
                ))
            };
            let trades = self.problem.entering(currency).filter_map(trade);
            if let Some((edge, response)) =
                trades.max_by_key(|(_, response)| OrderedFloat(response.output))
            {
                inputs[edge] = response.input;
                needed.push(edges[edge].from);
            }
        }
    }
}
