//! The best flow with no conflict in it, which is NP-hard to find where there is arbitrage.
//!
//! A heuristic keeps the edges that carry most once cycles are cancelled. In a small market, branch
//! and bound on the conflicts then finds the best of all.

use foldhash::HashSet;

use super::barrier::{self, Flow, Goal, LAST_WEIGHT};
use super::bound::{Bound, surplus};
use super::conflicts::{compatible, ways_out};
use super::problem::{Edge, Problem};
use crate::market::search::budget::{Budget, Exhausted};
use crate::sorting::Sorting;

/// A gain of less than this share is not pursued.
const NEGLIGIBLE: f64 = 2e-7;
/// How often the heuristic chooses its edges again.
const MOST_ROUNDS: usize = 6;
/// The most edges for branch and bound, and the most flows that it solves.
const MOST_EDGES: usize = 200;
const MOST_NODES: usize = 500;

#[derive(Clone)]
pub(super) struct Node {
    pub(super) flow: Flow,
    pub(super) bound: Bound,
}

pub(super) struct Acyclic<'a> {
    problem: &'a Problem<'a>,
    budget: &'a Budget<'a>,
    /// The optimum over all edges, conflicts and all.
    pub(super) root: Node,
}

impl<'a> Acyclic<'a> {
    pub(super) fn new(problem: &'a Problem, budget: &'a Budget) -> Result<Option<Self>, Exhausted> {
        let root = solve(problem, &vec![true; problem.edges.len()], budget)?;
        Ok(root.map(|root| Self {
            problem,
            budget,
            root,
        }))
    }

    /// The best that was found, and the most that any split can deliver. It does no worse than
    /// `route`, whose edges deliver `floor`.
    pub(super) fn best(&self, route: &[usize], floor: f64) -> Result<(Node, f64), Exhausted> {
        if self.is_sound(&self.root) {
            return Ok((self.root.clone(), self.root.bound.value));
        }
        let mut best = self.climb(&[])?;
        if best
            .as_ref()
            .is_none_or(|best| best.flow.delivered < floor * (1.0 - NEGLIGIBLE))
        {
            let shortest = self.problem.shortest_route();
            best = self.climb(if route.is_empty() { &shortest } else { route })?;
        }
        let best = best.ok_or(Exhausted)?;
        if self.problem.edges.len() > MOST_EDGES {
            return Ok((best, self.root.bound.value));
        }
        self.branch(best)
    }

    fn is_sound(&self, node: &Node) -> bool {
        node.bound.value.is_finite() && ways_out(self.problem, &node.flow.inputs).is_none()
    }

    /// A node's prices, and the root's for the currencies that it could not use.
    pub(super) fn prices(&self, node: &Node) -> Vec<f64> {
        let both = node.bound.prices.iter().zip(&self.root.bound.prices);
        both.map(|(&own, &root)| if own > 0.0 { own } else { root })
            .collect()
    }

    /// Edges with no conflict among them. `kept` come first, then those that the node uses, those
    /// that would gain at its prices, and those that come nearest to that.
    pub(super) fn around(&self, node: &Node, kept: &[usize]) -> Vec<bool> {
        const RANK: f64 = 1e80;
        let (prices, total) = (self.prices(node), node.flow.delivered);
        let weight = |(edge, &input): (&Edge, &f64)| {
            let within_rank = |share: f64| share.clamp(1e-30, 1e30);
            let (p, q) = (prices[edge.from], prices[edge.to]);
            match (input, surplus(edge, &prices)) {
                (input, _) if input > 0.0 => within_rank(q * edge.shape.output(input) / total),
                (_, gain) if gain > 0.0 => within_rank(gain / total) / RANK,
                _ => within_rank(q * edge.shape.output(1e-3 * total / p) / total) / (RANK * RANK),
            }
        };
        let mut weights: Vec<f64> = self
            .problem
            .edges
            .iter()
            .zip(&node.flow.inputs)
            .map(weight)
            .map(|weight| weight.max(f64::MIN_POSITIVE))
            .collect();
        kept.iter().for_each(|&edge| weights[edge] = RANK);
        compatible(self.problem, &weights)
    }

    fn climb(&self, kept: &[usize]) -> Result<Option<Node>, Exhausted> {
        let Some(mut best) = solve(self.problem, &self.around(&self.root, kept), self.budget)?
        else {
            return Ok(None);
        };
        for _ in 0..MOST_ROUNDS {
            let enough = best.flow.delivered * (1.0 + NEGLIGIBLE);
            if enough >= self.root.bound.value {
                break;
            }
            match solve(self.problem, &self.around(&best, &[]), self.budget)? {
                Some(next) if next.flow.delivered > enough => best = next,
                _ => break,
            }
        }
        Ok(Some(best))
    }

    /// Best first. Each child closes one way out of its parent's conflict.
    fn branch(&self, mut best: Node) -> Result<(Node, f64), Exhausted> {
        let (mut waiting, mut seen, mut ceiling) =
            (vec![self.root.clone()], HashSet::default(), 0.0_f64);
        while let Some(node) = waiting.pop() {
            let is_promising = node.flow.delivered > best.flow.delivered * (1.0 + NEGLIGIBLE);
            let ways = ways_out(self.problem, &node.flow.inputs)
                .filter(|_| is_promising && seen.len() < MOST_NODES);
            let Some(ways) = ways else {
                ceiling = ceiling.max(node.bound.value);
                if is_promising && self.is_sound(&node) {
                    best = node;
                }
                continue;
            };
            for closed in ways {
                let mut open = node.flow.open();
                closed.into_iter().for_each(|edge| open[edge] = false);
                if seen.insert(open.clone()) {
                    waiting.extend(solve(self.problem, &open, self.budget)?);
                }
            }
            waiting.order_by(|a, b| a.flow.delivered.total_cmp(&b.flow.delivered));
        }
        Ok((best, ceiling.min(self.root.bound.value)))
    }
}

fn solve(problem: &Problem, open: &[bool], budget: &Budget) -> Result<Option<Node>, Exhausted> {
    let flow = barrier::solve(problem, open, Goal::MostOutput, LAST_WEIGHT, budget)?;
    Ok(flow.map(|flow| Node {
        bound: Bound::of(problem, &flow),
        flow,
    }))
}
