//! Whether a market holds any arbitrage at all: decided exactly, and kept up under updates.

use std::cmp::Reverse;

use super::network::{Network, Region};
use super::ratio::Ratio;
use super::weight::{ROUNDING, Weight};
use crate::solve::bounds::Bounds;
use crate::solve::repair::{Potentials, Repair};
use crate::stack::VertexStack;
use crate::{Graph, Outcome, Result, Solver};

/// A path whose first and last currencies are the same.
pub(super) type Cycle = Vec<u32>;

#[derive(Clone, Debug, Default)]
pub(super) struct Balance {
    /// For weights rounded in the trader's favour, so that feasible ones rule arbitrage out.
    potentials: Option<Potentials>,
    /// Any one profitable cycle. While updates leave it so, nothing needs solving.
    witness: Option<Cycle>,
}

impl Balance {
    pub(super) fn has_arbitrage(&self) -> bool {
        self.witness.is_some()
    }

    /// Records an edge's new weight, or its removal, for the next [`Self::settle`].
    pub(super) fn change(&mut self, from: u32, to: u32, weight: Option<Weight>) {
        if let Some(potentials) = &mut self.potentials {
            potentials.change(from, to, weight.map(|weight| weight - ROUNDING));
        }
    }

    pub(super) fn settle(&mut self, network: &Network) -> Result<()> {
        self.witness.take_if(|cycle| !is_profitable(network, cycle));
        if self.witness.is_some() {
            return Ok(());
        }
        let favourable = |from| {
            network
                .outgoing(from)
                .iter()
                .map(|edge| (edge.end, edge.weight - ROUNDING))
        };
        let everywhere = Region::default();
        match self
            .potentials
            .as_mut()
            .map(|potentials| potentials.repair(favourable))
        {
            Some(Repair::Feasible) => {}
            Some(Repair::NegativeCycle) => self.witness = find_cycle(network, &everywhere)?,
            Some(Repair::WornOut) | None => match solve(network, &everywhere, ROUNDING)? {
                Ok(values) => self.potentials = Some(Potentials::new(values)),
                Err(cycle) if is_profitable(network, &cycle) => self.witness = Some(cycle),
                Err(_) => self.witness = find_cycle(network, &everywhere)?,
            },
        }
        Ok(())
    }

    /// Any one profitable cycle that stays within `region`.
    pub(super) fn cycle_within(&self, network: &Network, region: &Region) -> Result<Option<Cycle>> {
        match &self.witness {
            Some(cycle) if !cycle.iter().all(|&currency| region.contains(currency)) => {
                find_cycle(network, region)
            }
            witness => Ok(witness.clone()),
        }
    }
}

fn is_profitable(network: &Network, cycle: &[u32]) -> bool {
    network
        .rate_along(cycle)
        .is_some_and(|rate| rate > Ratio::one())
}

fn find_cycle(network: &Network, region: &Region) -> Result<Option<Cycle>> {
    Ok(match solve(network, region, 0)? {
        Ok(potentials) => cycle_lost_in_rounding(network, region, &potentials),
        Err(cycle) => Some(cycle),
    })
}

/// Feasible potentials, or else a negative cycle, with `favour` taken off every weight.
fn solve(network: &Network, region: &Region, favour: Weight) -> Result<Result<Vec<Weight>, Cycle>> {
    let edges = network
        .vertices()
        .filter(|&from| region.contains(from))
        .flat_map(|from| {
            let inside = network
                .outgoing(from)
                .iter()
                .filter(|edge| region.contains(edge.end));
            inside.map(move |edge| (from as usize, edge.end as usize, edge.weight - favour))
        });
    let graph = Graph::from_edges(network.vertex_count(), edges)?;
    Ok(match Solver::new().potentials(&graph)?.outcome() {
        Outcome::Paths(tree) => Ok((0..network.vertex_count())
            .map(|vertex| tree.distance(vertex).unwrap_or(0))
            .collect()),
        Outcome::NegativeCycle(cycle) => Err(cycle
            .path()
            .into_iter()
            .map(|vertex| vertex as u32)
            .collect()),
    })
}

/// A cycle that gains less than the weights were rounded by.
///
/// Its reduced weights are not negative and sum to less than that rounding, so each of its edges
/// is all but tight. Those few edges are solved again in exact arithmetic, starting where the
/// tight edges start, at potential zero.
fn cycle_lost_in_rounding(
    network: &Network,
    region: &Region,
    potentials: &[Weight],
) -> Option<Cycle> {
    let tolerance = ROUNDING * network.vertex_count() as Weight;
    let potential = |currency: u32| potentials[currency as usize];
    let onward = |from: u32, Reverse(held): Reverse<Ratio>| {
        let tight = network.outgoing(from).iter().filter(move |edge| {
            region.contains(edge.end)
                && edge.weight + potential(from) - potential(edge.end) < tolerance
        });
        tight.map(move |edge| (edge.end, Reverse(&held * network.rate(from, edge.end))))
    };
    let roots = network
        .vertices()
        .filter(|&root| region.contains(root) && potential(root) == 0);
    let mut best = Bounds::new(network.vertex_count());
    best.reset(roots, Reverse(Ratio::one()));
    let mut stack = VertexStack::new(network.vertex_count());
    let mut rounds = 1;
    while !best.is_settled() {
        best.extend(rounds, onward);
        if let Some(mut cycle) = best.negative_cycle(&mut stack) {
            // The rounds ran along the edges, so their walks lead against them.
            cycle.reverse();
            cycle.push(cycle[0]);
            return Some(cycle);
        }
        rounds += rounds / 4 + 1;
    }
    None
}
