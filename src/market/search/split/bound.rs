//! The proof that no split delivers more.
//!
//! Give each currency any price, and the target 1. An order adds no more value than its offer's
//! greatest surplus, so what arrives is at most the value of the amount plus all the surpluses.

use super::barrier::{Flow, TOLL};
use super::problem::{Edge, Problem, SOURCE};
use crate::{Graph, Solver};

/// A rate this near the ratio of its prices earns nothing. Rounding would otherwise give an endless
/// level an endless surplus.
const TOLERANCE: f64 = 1e-13;
/// Covers that tolerance, and the rounding of the sums.
const MARGIN: f64 = 1e-10;

#[derive(Clone)]
pub(super) struct Bound {
    pub(super) prices: Vec<f64>,
    /// Infinite if a cycle of endless levels gains.
    pub(super) value: f64,
}

pub(super) fn surplus(edge: &Edge, prices: &[f64]) -> f64 {
    edge.shape
        .surplus([prices[edge.from] * (1.0 + TOLERANCE), prices[edge.to]])
}

impl Bound {
    /// The bound on all splits over the edges that a flow could use.
    pub(super) fn of(problem: &Problem, flow: &Flow) -> Self {
        let at = |prices: Vec<f64>| {
            let surpluses = flow
                .usable
                .iter()
                .map(|&edge| surplus(&problem.edges[edge], &prices));
            let value = (problem.amount * prices[SOURCE] + surpluses.sum::<f64>()) * (1.0 + MARGIN);
            Self {
                prices,
                value: value.min(f64::INFINITY),
            }
        };
        let plain = at(flow.prices.clone());
        let raised =
            potentials(problem, flow, 1.0 + 2.0 * TOLL).or_else(|| potentials(problem, flow, 0.0));
        raised
            .map(at)
            .filter(|raised| raised.value < plain.value)
            .unwrap_or(plain)
    }
}

/// Raises the flow's prices until no liquidity that it leaves unused would gain, which takes the
/// tolls out of them. These are Bellman-Ford's potentials on -ln of the residual rates, unless a
/// cycle of those gains. Liquidity that returns more than `most` for its price counts as used.
fn potentials(problem: &Problem, flow: &Flow, most: f64) -> Option<Vec<f64>> {
    let residual = flow.usable.iter().filter_map(|&place| {
        let Edge {
            from,
            to,
            ref shape,
            ..
        } = problem.edges[place];
        let par = flow.prices[from] / flow.prices[to];
        let weight =
            TOLERANCE / 4.0 - (shape.next_rate(flow.inputs[place], most * par)? / par).ln();
        weight.is_finite().then_some((to, from, weight))
    });
    let graph = Graph::from_edges(flow.prices.len(), residual).ok()?;
    let solution = Solver::new().potentials(&graph).ok()?;
    let distances = solution.tree()?.distances();
    Some(
        distances
            .map(|(currency, distance)| flow.prices[currency] * (-distance).exp())
            .collect(),
    )
}
