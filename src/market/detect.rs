//! Negative-cycle detection: whether a market holds any arbitrage, decided exactly and kept up
//! under updates.

use super::near_tie::TightEdges;
use super::network::{Network, Region};
use super::weight::{ROUNDING, Weight};
use crate::graph::Columns;
use crate::solve::incremental::{Potentials, Repair};
use crate::{Graph, Outcome, Result, Solver};

/// A path whose first and last currencies are the same.
pub(super) type Cycle = Vec<u32>;

#[derive(Clone, Debug, Default)]
pub(super) struct Detector {
    /// For weights rounded in the trader's favour, so that feasible ones rule arbitrage out.
    potentials: Option<Potentials>,
    /// Any one profitable cycle. While updates leave it so, nothing needs solving.
    witness: Option<Cycle>,
}

impl Detector {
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
        self.witness.take_if(|cycle| !network.is_profitable(cycle));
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
            Some(Repair::OutOfRange) | None => match solve(network, &everywhere, ROUNDING)? {
                Ok(values) => self.potentials = Some(Potentials::new(values)),
                Err(cycle) if network.is_profitable(&cycle) => self.witness = Some(cycle),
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

fn find_cycle(network: &Network, region: &Region) -> Result<Option<Cycle>> {
    Ok(match solve(network, region, 0)? {
        Ok(potentials) => TightEdges::new(network, region, &potentials).profitable_cycle(),
        Err(cycle) => Some(cycle),
    })
}

/// Feasible potentials, or else a negative cycle, with `favour` taken off every weight.
fn solve(network: &Network, region: &Region, favour: Weight) -> Result<Result<Vec<Weight>, Cycle>> {
    let mut edges = Columns::with_capacity(network.edge_count());
    for from in network.vertices().filter(|&from| region.contains(from)) {
        for edge in network
            .outgoing(from)
            .iter()
            .filter(|edge| region.contains(edge.end))
        {
            edges.push(from, edge.end, edge.weight - favour);
        }
    }
    let graph = Graph::<Weight>::from_columns(network.vertex_count(), edges)?;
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
