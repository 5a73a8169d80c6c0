//! The k cheapest paths, in order.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use ordered_float::OrderedFloat;

use super::stored::{Arrivals, Edge, Stored};
use super::viterbi::{self, Best};

/// Up to `wanted` paths, cheapest first, each found in time linear in the edges that touch it.
///
/// Every path but the best shares its last edges with an earlier one, arrives at those by another
/// edge, and comes to that edge by the best way. These sidetracks, as Eppstein calls them, wait in
/// a heap.
pub(crate) struct KBest<'a, T> {
    graph: &'a Stored<T>,
    arrivals: Arrivals,
    best: Vec<Best<f64, u32>>,
    /// The paths given so far, each from its last edge to its first.
    given: Vec<Vec<u32>>,
    waiting: BinaryHeap<Reverse<Sidetrack>>,
    wanted: usize,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Sidetrack {
    /// The cost above the best path's.
    excess: OrderedFloat<f64>,
    /// The earlier path, and how many of its last edges are shared.
    path: usize,
    shared: usize,
    edge: u32,
}

impl<'a, T> KBest<'a, T> {
    pub fn new(mut graph: &'a Stored<T>, wanted: usize) -> Self {
        let mut best = Vec::new();
        viterbi::solve(&mut graph, [(0, Best::source(0.0))], &mut best);
        let arrivals = Arrivals::new(graph);
        Self {
            graph,
            arrivals,
            best,
            given: Vec::new(),
            waiting: BinaryHeap::new(),
            wanted,
        }
    }

    /// Completes `path` by the best way to `vertex`, and queues each sidetrack from that stretch.
    fn complete(&mut self, path: &mut Vec<u32>, mut vertex: u32, excess: f64) {
        while vertex != 0 {
            let label = self.best[vertex as usize];
            for &edge in self
                .arrivals
                .at(vertex)
                .iter()
                .filter(|&&edge| edge != label.tag)
            {
                let Edge { from, cost, .. } = self.graph.edges()[edge as usize];
                let slack = self.best[from as usize].cost + cost - label.cost;
                let excess = OrderedFloat(excess + slack);
                self.waiting.push(Reverse(Sidetrack {
                    excess,
                    path: self.given.len(),
                    shared: path.len(),
                    edge,
                }));
            }
            path.push(label.tag);
            vertex = label.parent;
        }
    }

    /// Drops the sidetracks whose turn can never come.
    fn prune(&mut self) {
        if self.waiting.len() / 2 > self.wanted {
            let mut waiting = std::mem::take(&mut self.waiting).into_vec();
            waiting.select_nth_unstable_by(self.wanted, |a, b| b.cmp(a));
            waiting.truncate(self.wanted);
            self.waiting = waiting.into();
        }
    }
}

impl<T> Iterator for KBest<'_, T> {
    type Item = Vec<u32>;

    fn next(&mut self) -> Option<Vec<u32>> {
        self.wanted = self.wanted.checked_sub(1)?;
        let mut path = Vec::new();
        if self.given.is_empty() {
            self.complete(&mut path, self.graph.last_vertex() as u32, 0.0);
        } else {
            let Reverse(sidetrack) = self.waiting.pop()?;
            path.extend(&self.given[sidetrack.path][..sidetrack.shared]);
            path.push(sidetrack.edge);
            self.complete(
                &mut path,
                self.graph.edges()[sidetrack.edge as usize].from,
                sidetrack.excess.0,
            );
        }
        self.prune();
        let forwards = path.iter().rev().copied().collect();
        self.given.push(path);
        Some(forwards)
    }
}
