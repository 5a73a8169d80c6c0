//! Paths other than the best through a forward graph: the cheapest in order, and random ones.
//!
//! Both run the forward pass once and then walk back from the last vertex, which must be reached.
//! A path is the indices of its edges, from first to last.

mod stored;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use ordered_float::OrderedFloat;

use super::forward::{self, Best, Label};
use stored::Arrivals;
pub(crate) use stored::{Edge, Stored};

/// Up to `wanted` paths, cheapest first, each found in time linear in the edges that touch it.
///
/// Every path but the best shares its last edges with an earlier one, arrives at those by another
/// edge, and comes to that edge by the best way. These detours wait in a heap.
pub(crate) struct Cheapest<'a, T> {
    graph: &'a Stored<T>,
    arrivals: Arrivals,
    best: Vec<Best<f64, u32>>,
    /// The paths given so far, each from its last edge to its first.
    given: Vec<Vec<u32>>,
    waiting: BinaryHeap<Reverse<Detour>>,
    wanted: usize,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Detour {
    /// The cost above the best path's.
    excess: OrderedFloat<f64>,
    /// The earlier path, and how many of its last edges are shared.
    path: usize,
    shared: usize,
    edge: u32,
}

impl<'a, T> Cheapest<'a, T> {
    pub fn new(mut graph: &'a Stored<T>, wanted: usize) -> Self {
        let mut best = Vec::new();
        forward::solve(&mut graph, [(0, Best::source(0.0))], &mut best);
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

    /// Completes `path` by the best way to `vertex`, and queues each detour from that stretch.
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
                self.waiting.push(Reverse(Detour {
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

    /// Drops the detours whose turn can never come.
    fn prune(&mut self) {
        if self.waiting.len() / 2 > self.wanted {
            let mut waiting = std::mem::take(&mut self.waiting).into_vec();
            waiting.select_nth_unstable_by(self.wanted, |a, b| b.cmp(a));
            waiting.truncate(self.wanted);
            self.waiting = waiting.into();
        }
    }
}

impl<T> Iterator for Cheapest<'_, T> {
    type Item = Vec<u32>;

    fn next(&mut self) -> Option<Vec<u32>> {
        self.wanted = self.wanted.checked_sub(1)?;
        let mut path = Vec::new();
        if self.given.is_empty() {
            self.complete(&mut path, self.graph.last_vertex() as u32, 0.0);
        } else {
            let Reverse(detour) = self.waiting.pop()?;
            path.extend(&self.given[detour.path][..detour.shared]);
            path.push(detour.edge);
            self.complete(
                &mut path,
                self.graph.edges()[detour.edge as usize].from,
                detour.excess.0,
            );
        }
        self.prune();
        let forwards = path.iter().rev().copied().collect();
        self.given.push(path);
        Some(forwards)
    }
}

/// The logarithm of the sum of exp(-cost) over all the paths to a vertex.
#[derive(Clone, Copy)]
struct Mass(f64);

impl Label<f64, u32> for Mass {
    fn unreached() -> Self {
        Self(f64::MIN)
    }

    fn is_reached(&self) -> bool {
        self.0 > f64::MIN
    }

    fn relax(&mut self, tail: &Self, _: u32, cost: f64, _: u32) {
        let added = tail.0 - cost;
        self.0 = self.0.max(added) + (-(self.0 - added).abs()).exp().ln_1p();
    }
}

/// Endless independent paths, each drawn in proportion to exp(-cost).
pub(crate) struct Random<'a, T> {
    graph: &'a Stored<T>,
    arrivals: Arrivals,
    masses: Vec<Mass>,
    random: fastrand::Rng,
}

impl<'a, T> Random<'a, T> {
    pub fn new(mut graph: &'a Stored<T>, seed: u64) -> Self {
        let mut masses = Vec::new();
        forward::solve(&mut graph, [(0, Mass(0.0))], &mut masses);
        Self {
            graph,
            arrivals: Arrivals::new(graph),
            masses,
            random: fastrand::Rng::with_seed(seed),
        }
    }

    /// An edge into `vertex`, drawn by its share of the mass there.
    fn draw(&mut self, vertex: u32) -> Option<u32> {
        let share = |&edge: &u32| {
            let Edge { from, cost, .. } = self.graph.edges()[edge as usize];
            (self.masses[from as usize].0 - cost - self.masses[vertex as usize].0).exp()
        };
        let edges = self.arrivals.at(vertex);
        // Huge costs round the shares, so that they need not sum to 1.
        let mut left = self.random.f64() * edges.iter().map(share).sum::<f64>();
        let drawn = edges.iter().find(|edge| {
            left -= share(edge);
            left < 0.0
        });
        drawn.or(edges.last()).copied()
    }
}

impl<T> Iterator for Random<'_, T> {
    type Item = Vec<u32>;

    fn next(&mut self) -> Option<Vec<u32>> {
        let mut path = Vec::new();
        let mut vertex = self.graph.last_vertex() as u32;
        while let Some(edge) = self.draw(vertex) {
            path.push(edge);
            vertex = self.graph.edges()[edge as usize].from;
        }
        path.reverse();
        Some(path)
    }
}
