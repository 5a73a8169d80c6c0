//! The most that any number of routes and venues deliver together.
//!
//! That is a generalised flow with concave gains. `barrier` solves it, `acyclic` keeps cycles out
//! of it, `orders` and `rules` turn it into orders, and `bound` proves how near the best they are.

mod acyclic;
mod barrier;
mod bound;
mod cholesky;
mod conflicts;
mod curve;
mod orders;
mod problem;
mod rules;

use super::budget::{Budget, Exhausted};
use super::top_k::Candidate;
use crate::market::network::{Network, Region};
use crate::market::offer::Offer;
use crate::market::rational::Rational;
use acyclic::{Acyclic, Node};
use barrier::{Flow, Goal, LAST_WEIGHT};
use conflicts::ways_out;
use orders::{Order, Orders};
use problem::Problem;

/// Figures that differ by less than this share are the same to a user.
const SAME: f64 = 5e-7;

/// The last weights to try where the usual one leaves a gap: for ties, and for dust.
const OTHER_WEIGHTS: [f64; 3] = [1e-10, 1e-15, 1e-18];

/// A split in terms of vertices and offers.
pub(in crate::market) struct Allocation<'a> {
    pub(in crate::market) amount: Rational,
    pub(in crate::market) orders: Vec<Order<'a>>,
    pub(in crate::market) delivered: Rational,
    /// What `prices` prove of the splits that avoid `closed`.
    pub(in crate::market) bound: f64,
    pub(in crate::market) prices: Vec<(u32, f64)>,
    pub(in crate::market) closed: Vec<([u32; 2], &'a Offer)>,
    /// What is proved of all splits, perhaps infinity.
    pub(in crate::market) overall_bound: f64,
    /// The part of `delivered` that a cycle through both ends would keep as profit.
    pub(in crate::market) cycle_profit: f64,
}

pub(super) enum Outcome<'a> {
    Split(Allocation<'a>),
    /// More than this much of the source delivers nothing more.
    TooShallow(Rational),
    /// No orders were found that meet the rules.
    TooSmall,
    NoRoute,
}

/// A request to split amounts of one currency into another.
#[derive(Clone, Copy)]
pub(super) struct Splits<'a, 'r> {
    pub(super) network: &'a Network,
    pub(super) ends: [u32; 2],
    pub(super) region: &'r Region,
    pub(super) budget: &'r Budget<'r>,
}

impl<'a> Splits<'a, '_> {
    /// `single` is the best one route that takes the amount.
    pub(super) fn best(
        self,
        amount: &Rational,
        single: Option<&Candidate>,
    ) -> Result<Outcome<'a>, Exhausted> {
        let outcome = self.attempt(amount, single)?;
        let Outcome::TooShallow(mut most) = outcome else {
            return Ok(outcome);
        };
        // Another amount may keep other cycles out, so the one that is named is tried first.
        for shrink in (0..).map(|tried| 1.0 - 1e-3 * f64::from(tried)) {
            let Outcome::TooShallow(less) = self.attempt(&most, None)? else {
                break;
            };
            most = rounded(less.to_f64() * shrink);
        }
        Ok(Outcome::TooShallow(most))
    }

    fn attempt(
        self,
        amount: &Rational,
        single: Option<&Candidate>,
    ) -> Result<Outcome<'a>, Exhausted> {
        let problem = Problem::new(self.network, self.ends, self.region, amount.to_f64());
        let Some(search) = Acyclic::new(&problem, self.budget)? else {
            return Ok(Outcome::NoRoute);
        };
        let offers = single.map(|single| self.network.chosen(&single.path, &single.value.offers));
        let route = problem.edges_of(&offers.unwrap_or_default());
        let single = Orders::of_route(&problem, &route, amount);
        let floor = single
            .as_ref()
            .map_or(0.0, |single| single.delivered.to_f64());
        let (best, overall) = search.best(&route, floor)?;

        let mut orders = Orders::of_flow(&problem, &best.flow.inputs, amount);
        let mut goal = Goal::MostOutput;
        if best.flow.is_saturated
            && let Some((thrifty, flow)) = self.least_input(&problem, &search, &best)?
        {
            let enough = rounded(flow.spent);
            if single.is_none() && enough.to_f64() < problem.amount * (1.0 - 1e-8) {
                return Ok(Outcome::TooShallow(enough));
            }
            let fewer = Orders::of_flow(&problem, &flow.inputs, amount.min(&enough));
            if fewer.delivered.to_f64() > orders.delivered.to_f64() * (1.0 - SAME) {
                (orders, goal) = (fewer, thrifty);
            }
        }
        let mut tried = orders.edges.iter().chain(&orders.misfits);
        if tried.any(|&edge| problem.edges[edge].offer.rules().is_some()) {
            let open = search.around(&best, &[]);
            orders = orders.or(rules::best_orders(&problem, open, amount, self.budget)?);
        } else {
            for weight in OTHER_WEIGHTS {
                if orders.delivered.to_f64().max(floor) < best.bound.value * (1.0 - SAME) {
                    let flow =
                        barrier::solve(&problem, &best.flow.open(), goal, weight, self.budget)?;
                    let flow = flow.filter(|flow| ways_out(&problem, &flow.inputs).is_none());
                    orders =
                        orders.or(flow.map(|flow| Orders::of_flow(&problem, &flow.inputs, amount)));
                }
            }
        }
        // One route is simpler to trade, so it wins unless the split gains more than its own rounding.
        let is_enough = floor * (1.0 + 1e-9) >= orders.delivered.to_f64();
        let orders = single.filter(|_| is_enough).unwrap_or(orders);
        Ok(if orders.delivered.is_zero() {
            Outcome::TooSmall
        } else {
            Outcome::Split(proved(&problem, &search, (&best, overall), orders, amount))
        })
    }

    /// A flow that delivers what a saturated one does for the least of the source. It comes of
    /// giving the source a price far below what it fetches on average.
    fn least_input(
        self,
        problem: &Problem,
        search: &Acyclic,
        best: &Node,
    ) -> Result<Option<(Goal, Flow)>, Exhausted> {
        const PRICE: f64 = 1e-3;
        let (mut open, mut spent) = (search.root.flow.open(), problem.amount);
        loop {
            let goal = Goal::MostProfit(PRICE * best.flow.delivered / spent);
            match barrier::solve(problem, &open, goal, LAST_WEIGHT, self.budget)? {
                Some(flow) if flow.spent < spent / 8.0 && spent > 1e-300 => {
                    spent = flow.spent.max(spent * 1e-6)
                }
                Some(flow) if ways_out(problem, &flow.inputs).is_some() => {
                    open = search.around(best, &[])
                }
                flow => return Ok(flow.map(|flow| (goal, flow))),
            }
        }
    }
}

/// A few digits of an amount. A float a hair under a round number stands for that number.
fn rounded(amount: f64) -> Rational {
    Rational::from_f64(amount * (1.0 + 1e-10))
        .map_or_else(Rational::zero, |exact| exact.with_digits(9))
}

/// Adds the proof to the orders: the root's if that is as tight, since it leaves nothing out.
fn proved<'a>(
    problem: &Problem<'a>,
    search: &Acyclic,
    (best, overall): (&Node, f64),
    orders: Orders<'a>,
    amount: &Rational,
) -> Allocation<'a> {
    let is_as_tight = |value: f64| value <= best.bound.value * (1.0 + SAME / 2.0);
    let proof = if is_as_tight(search.root.bound.value) {
        &search.root
    } else {
        best
    };
    let (prices, open) = (search.prices(proof), proof.flow.open());
    let is_closed =
        |&edge: &usize| !open[edge] && bound::surplus(&problem.edges[edge], &prices) > 0.0;
    let closed = search.root.flow.usable.iter().copied().filter(is_closed);
    let closed = closed
        .map(|edge| (problem.ends(edge), problem.edges[edge].offer))
        .collect();
    let bound = proof.bound.value.max(orders.delivered.to_f64());
    let bound = if is_as_tight(overall) {
        bound.max(overall)
    } else {
        bound
    };
    let prices = problem.currencies.iter().copied().zip(prices);
    Allocation {
        amount: amount.clone(),
        orders: orders.orders,
        delivered: orders.delivered,
        bound,
        prices: prices.filter(|&(_, price)| price > 0.0).collect(),
        closed,
        overall_bound: overall.max(bound),
        cycle_profit: 0.0,
    }
}
