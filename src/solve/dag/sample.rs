//! Random paths, by forward filtering and backward sampling.
//!
//! The forward pass sums exp(-cost) over the paths to each vertex. A path is then drawn from the last
//! vertex back, each edge by its share of that sum.

use super::stored::{Arrivals, Edge, Stored};
use super::viterbi::{self, Label};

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
pub(crate) struct Sampler<'a, T> {
    graph: &'a Stored<T>,
    arrivals: Arrivals,
    masses: Vec<Mass>,
    random: fastrand::Rng,
}

impl<'a, T> Sampler<'a, T> {
    pub fn new(mut graph: &'a Stored<T>, seed: u64) -> Self {
        let mut masses = Vec::new();
        viterbi::solve(&mut graph, [(0, Mass(0.0))], &mut masses);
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

impl<T> Iterator for Sampler<'_, T> {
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
