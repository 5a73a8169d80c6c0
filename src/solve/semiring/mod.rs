//! Path problems as repeated matrix-vector products over any [`Semiring`].
//!
//! ```
//! use bellford::Graph;
//! use bellford::semiring::{MinPlus, Products};
//!
//! let graph = Graph::from_edges(3, [(0, 1, 3), (0, 2, 2), (1, 2, -2)])?;
//! let mut products = Products::new(&graph, [0], |edge| MinPlus::edge(edge.weight))?;
//! assert!(products.converge(graph.vertex_count()));
//! assert_eq!(products.values()[2].weight(), Some(1));
//! # Ok::<(), bellford::Error>(())
//! ```

mod shortest;

use rayon::prelude::*;
pub(super) use shortest::PathLabel;
pub use shortest::{MinPath, MinPlus};

use super::run::PARALLEL_EDGES;
use crate::graph::distinct_vertices;

use crate::graph::{Adjacency, Label, with_stored};
use crate::{Edge, Graph, Result, Weight};

/// How to extend a walk by an edge ([`times`](Self::times)) and choose among or combine walks
/// ([`plus`](Self::plus)).
///
/// [`Products`] relies on these laws:
/// - `plus` is associative and commutative, and `zero` is its identity;
/// - `times` is associative, `one` is its identity, and `zero` times anything is `zero`;
/// - `(a + b) × c = a × c + b × c`.
pub trait Semiring: Clone + PartialEq + Send + Sync {
    /// The value of no walk at all.
    fn zero() -> Self;
    /// The value of the walk with no edges.
    fn one() -> Self;
    /// The value of two alternatives.
    fn plus(&self, other: &Self) -> Self;
    /// The value of `self` followed by `next`.
    fn times(&self, next: &Self) -> Self;
}

/// The iteration `x ← sources + x × A`, where `A` has an entry for each edge.
///
/// After k steps, the value of a vertex is the sum over all walks of at most k edges that lead to it
/// from a source. Large graphs are multiplied in parallel.
#[derive(Clone, Debug)]
pub struct Products<S> {
    incoming: Adjacency<S>,
    is_source: Vec<bool>,
    values: Vec<S>,
    previous: Vec<S>,
}

impl<S: Semiring> Products<S> {
    /// Starts with `one` at the sources. `entry` gives each edge its value.
    ///
    /// # Errors
    ///
    /// If a source is not in the graph.
    pub fn new<W: Weight>(
        graph: &Graph<W>,
        sources: impl IntoIterator<Item = usize>,
        mut entry: impl FnMut(Edge<W>) -> S,
    ) -> Result<Self> {
        let sources = distinct_vertices(sources, graph.vertex_count())?;
        Ok(with_stored!(&graph.stored, stored => {
            Self::over(stored, &sources, |from, to, weight| entry(Edge::stored(from, to, weight)))
        }))
    }

    pub(super) fn over<L: Label>(
        graph: &Adjacency<L>,
        sources: &[u32],
        mut entry: impl FnMut(u32, u32, L) -> S,
    ) -> Self {
        let incoming = graph.reversed();
        let mut entries = Vec::with_capacity(incoming.edge_count());
        for to in incoming.vertices() {
            entries.extend(
                incoming
                    .edges(to)
                    .map(|(from, weight)| entry(from, to, weight)),
            );
        }
        let mut is_source = vec![false; graph.vertex_count()];
        sources
            .iter()
            .for_each(|&source| is_source[source as usize] = true);
        let values: Vec<S> = is_source
            .iter()
            .map(|&is_source| start(is_source))
            .collect();
        let incoming = incoming.with_weights(entries);
        Self {
            incoming,
            is_source,
            previous: values.clone(),
            values,
        }
    }

    /// Takes one product, and tells whether any value changed.
    pub fn step(&mut self) -> bool {
        std::mem::swap(&mut self.values, &mut self.previous);
        let multiply = |(vertex, value): (usize, &mut S)| {
            let (tails, entries) = self.incoming.row(vertex as u32);
            let edges = tails.iter().zip(entries);
            *value = edges.fold(start(self.is_source[vertex]), |sum: S, (&tail, entry)| {
                sum.plus(&self.previous[tail as usize].times(entry))
            });
        };
        if self.incoming.edge_count() < PARALLEL_EDGES {
            self.values.iter_mut().enumerate().for_each(multiply);
        } else {
            self.values.par_iter_mut().enumerate().for_each(multiply);
        }
        self.values != self.previous
    }

    /// Steps until nothing changes, at most `max_steps` times, and tells whether that point came.
    ///
    /// Where the best walks are simple paths, as many steps as there are vertices suffice.
    #[must_use]
    pub fn converge(&mut self, max_steps: usize) -> bool {
        (0..max_steps).any(|_| !self.step())
    }

    /// The value of each vertex.
    pub fn values(&self) -> &[S] {
        &self.values
    }
}

fn start<S: Semiring>(is_source: bool) -> S {
    if is_source { S::one() } else { S::zero() }
}
