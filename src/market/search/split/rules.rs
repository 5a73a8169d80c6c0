//! A local search for the offers to leave out, where order rules and fixed fees make the problem
//! non-convex. Each trial solves the convex problem without some, and rounds its flow to orders.

use ordered_float::OrderedFloat;

use super::barrier::{self, Flow, Goal, LAST_WEIGHT};
use super::bound::surplus;
use super::orders::Orders;
use super::problem::Problem;
use crate::market::rational::Rational;
use crate::market::search::budget::{Budget, Exhausted};
use crate::sorting::Sorting;

/// The trials have about this many edges in all, within these numbers of trials.
const EDGES: usize = 50_000;
const TRIALS: [usize; 2] = [16, 200];

struct Trial<'a> {
    open: Vec<bool>,
    flow: Flow,
    orders: Orders<'a>,
}

struct Search<'p, 'a> {
    problem: &'p Problem<'a>,
    amount: &'p Rational,
    budget: &'p Budget<'p>,
    trials_left: usize,
}

/// The best orders that are found over the `open` edges, which have no conflict.
pub(super) fn best_orders<'a>(
    problem: &Problem<'a>,
    mut open: Vec<bool>,
    amount: &Rational,
    budget: &Budget,
) -> Result<Option<Orders<'a>>, Exhausted> {
    for (edge, is_open) in problem.edges.iter().zip(&mut open) {
        let orders = edge.offer.rough_orders();
        let least = orders
            .cost(&0.0)
            .map_or(f64::INFINITY, |least| least * (1.0 - 1e-9));
        *is_open &= least < orders.limit().unwrap_or(f64::MAX);
    }
    let trials_left = (EDGES / open.len()).clamp(TRIALS[0], TRIALS[1]);
    let mut search = Search {
        problem,
        amount,
        budget,
        trials_left,
    };
    let Some(first) = search.without(&open, &[])? else {
        return Ok(None);
    };
    let best = search.drop_losers(first)?;
    Ok(Some(search.drop_singly(best)?.orders))
}

impl<'a> Search<'_, 'a> {
    fn without(&mut self, open: &[bool], closed: &[usize]) -> Result<Option<Trial<'a>>, Exhausted> {
        let Some(left) = self.trials_left.checked_sub(1) else {
            return Ok(None);
        };
        self.trials_left = left;
        let mut open = open.to_vec();
        closed.iter().for_each(|&edge| open[edge] = false);
        let flow = barrier::solve(
            self.problem,
            &open,
            Goal::MostOutput,
            LAST_WEIGHT,
            self.budget,
        )?;
        Ok(flow.map(|flow| Trial {
            orders: Orders::of_flow(self.problem, &flow.inputs, self.amount),
            open,
            flow,
        }))
    }

    /// Sorts edges from the one that carries the least value.
    fn sort(&self, edges: &mut [usize], flow: &Flow) {
        edges.order_by_key(|&edge| {
            OrderedFloat(flow.inputs[edge] * flow.prices[self.problem.edges[edge].from])
        });
    }

    /// The smaller half of the edges that make no order, or whose surplus does not pay their fee.
    fn losers(&self, Trial { flow, orders, .. }: &Trial) -> Vec<usize> {
        let is_unpaid = |&&edge: &&usize| {
            let edge = &self.problem.edges[edge];
            let counter = if edge.offer.top.sells_base {
                edge.to
            } else {
                edge.from
            };
            surplus(edge, &flow.prices)
                < edge.offer.rough_orders().fixed_fee() * flow.prices[counter]
        };
        let mut losers: Vec<usize> = orders
            .edges
            .iter()
            .filter(is_unpaid)
            .chain(&orders.misfits)
            .copied()
            .collect();
        self.sort(&mut losers, flow);
        losers.truncate(losers.len().div_ceil(2));
        losers
    }

    /// Goes on past a trial that does worse, since the next best offer may have the same fault.
    fn drop_losers(&mut self, mut best: Trial<'a>) -> Result<Trial<'a>, Exhausted> {
        let (mut open, mut losers, reserve) =
            (best.open.clone(), self.losers(&best), self.trials_left / 2);
        while !losers.is_empty()
            && self.trials_left > reserve
            && let Some(next) = self.without(&open, &losers)?
        {
            (open, losers) = (next.open.clone(), self.losers(&next));
            if next.orders.delivered > best.orders.delivered {
                best = next;
            }
        }
        Ok(best)
    }

    fn drop_singly(&mut self, mut best: Trial<'a>) -> Result<Trial<'a>, Exhausted> {
        let mut tried = vec![false; best.open.len()];
        while self.trials_left > 0 {
            let Orders { edges, misfits, .. } = &best.orders;
            let is_new =
                |&edge: &usize| !tried[edge] && self.problem.edges[edge].offer.rules().is_some();
            let mut edges: Vec<usize> = edges
                .iter()
                .chain(misfits)
                .copied()
                .filter(is_new)
                .collect();
            self.sort(&mut edges, &best.flow);
            let Some(&edge) = edges.first() else { break };
            tried[edge] = true;
            let next = self.without(&best.open, &[edge])?;
            best = next
                .filter(|next| next.orders.delivered > best.orders.delivered)
                .unwrap_or(best);
        }
        Ok(best)
    }
}
