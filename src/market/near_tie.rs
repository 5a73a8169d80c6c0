//! Finds a cycle that gains less than the weights were rounded by.
//!
//! Under feasible potentials, such a cycle's reduced weights are not negative and sum to less than
//! that rounding, so each of its edges is all but tight. Only those edges are solved again, in
//! exact arithmetic.

use std::cmp::Reverse;

use super::network::{Network, Region};
use super::rational::Rational;
use super::weight::{ROUNDING, Weight};
use crate::solve::hop_bounds::HopBounds;
use crate::stack::VertexStack;

pub(super) struct TightEdges<'a> {
    network: &'a Network,
    potentials: &'a [Weight],
    region: Region,
}

impl<'a> TightEdges<'a> {
    pub(super) fn new(network: &'a Network, region: &Region, potentials: &'a [Weight]) -> Self {
        Self {
            network,
            potentials,
            region: region.clone(),
        }
    }

    /// A closed path whose exact rate is above 1.
    pub(super) fn profitable_cycle(mut self) -> Option<Vec<u32>> {
        // Tight edges lead from the currencies at potential zero to all the others.
        let mut roots: Vec<u32> = self
            .network
            .vertices()
            .filter(|&root| self.potentials[root as usize] == 0)
            .collect();
        for [leaf, stem] in self.leaves() {
            let there_and_back = vec![stem, leaf, stem];
            if self.network.is_profitable(&there_and_back) {
                return Some(there_and_back);
            }
            roots.extend(self.onward(leaf));
            self.region.remove(leaf);
        }
        roots.retain(|&root| self.region.contains(root));
        self.solve_exactly(roots)
    }

    fn onward(&self, from: u32) -> impl Iterator<Item = u32> {
        let tolerance = ROUNDING * self.network.vertex_count() as Weight;
        let potential = |currency: u32| self.potentials[currency as usize];
        let tight =
            self.network.outgoing(from).iter().filter(move |edge| {
                edge.weight + potential(from) - potential(edge.end) < tolerance
            });
        tight
            .map(|edge| edge.end)
            .filter(|&to| self.region.contains(to))
    }

    /// Peels off the trees, listing each leaf with its one neighbour.
    ///
    /// A tree holds no cycle of more than two legs, and products along a deep one grow large.
    fn leaves(&self) -> Vec<[u32; 2]> {
        let inside = self
            .network
            .vertices()
            .filter(|&from| self.region.contains(from));
        let mut pairs: Vec<_> = inside
            .flat_map(|from| {
                self.onward(from)
                    .map(move |to| (from.min(to), from.max(to)))
            })
            .collect();
        pairs.sort_unstable();
        pairs.dedup();
        // Each currency's count of neighbours, and their exclusive or, which names the last one.
        let mut neighbours = vec![(0_u32, 0_u32); self.network.vertex_count()];
        for (currency, other) in pairs
            .into_iter()
            .flat_map(|(low, high)| [(low, high), (high, low)])
        {
            let (count, all) = neighbours[currency as usize];
            neighbours[currency as usize] = (count + 1, all ^ other);
        }
        let mut leaves = Vec::new();
        for mut leaf in self.network.vertices() {
            while let (1, stem) = neighbours[leaf as usize] {
                let (count, all) = neighbours[stem as usize];
                (neighbours[leaf as usize], neighbours[stem as usize]) =
                    ((0, 0), (count - 1, all ^ leaf));
                leaves.push([leaf, stem]);
                leaf = stem;
            }
        }
        leaves
    }

    fn solve_exactly(&self, roots: Vec<u32>) -> Option<Vec<u32>> {
        let mut best = HopBounds::new(self.network.vertex_count());
        let mut stack = VertexStack::new(self.network.vertex_count());
        best.reset(roots, Reverse(Rational::one()));
        let mut rounds = 1;
        while !best.is_settled() {
            best.extend(rounds, |from, Reverse(held)| {
                self.onward(from)
                    .map(move |to| (to, Reverse(&held * self.network.rate(from, to))))
            });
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
}
