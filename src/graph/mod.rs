//! Directed graphs with weighted edges.

mod adjacency;
mod edge_order;
mod keyed;
mod label;
#[cfg(feature = "petgraph")]
mod petgraph;
#[cfg(feature = "input")]
pub(crate) mod read;
mod runs;
#[cfg(feature = "distributed")]
pub(crate) mod share;
mod stored;
mod weight;

use std::marker::PhantomData;

pub(crate) use adjacency::{Adjacency, Columns};
use edge_order::EdgeOrder;
pub use keyed::KeyedGraph;
pub(crate) use label::{ByLabel, Family, Label, Upward};
pub(crate) use stored::{Stored, with_stored};
pub use weight::Weight;
pub(crate) use weight::{Number, sum_out_of_range};

use crate::{Error, Result};

/// The most vertices that a graph may have.
pub const MAX_VERTICES: usize = i32::MAX as usize;

/// The most edges that a graph may have.
pub const MAX_EDGES: usize = u32::MAX as usize;

/// One directed edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Edge<W> {
    /// The vertex that it leaves.
    pub from: usize,
    /// The vertex that it enters.
    pub to: usize,
    /// Its weight, which may be negative.
    pub weight: W,
}

impl<W: Weight> Edge<W> {
    /// An edge of a `Graph<W>`, as the user gave it.
    pub(crate) fn stored(from: u32, to: u32, weight: impl Label) -> Self {
        let weight = W::from_number(weight.number()).expect("it was given as a W");
        Self {
            from: from as usize,
            to: to as usize,
            weight,
        }
    }
}

/// An immutable directed graph over the vertices `0..n`.
///
/// Negative weights, parallel edges and self-loops are all allowed.
///
/// ```
/// let graph = bellford::Graph::from_edges(3, [(0, 1, 4), (1, 2, -1)])?;
/// assert_eq!((graph.vertex_count(), graph.edge_count()), (3, 2));
/// # Ok::<(), bellford::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Graph<W> {
    pub(crate) stored: Stored,
    order: EdgeOrder,
    weight: PhantomData<W>,
}

impl<W: Weight> Graph<W> {
    /// Builds a graph from `(from, to, weight)` triples.
    ///
    /// # Errors
    ///
    /// If an end is not below `vertex_count`, a weight is NaN or infinite, the graph is past
    /// [`MAX_VERTICES`] or [`MAX_EDGES`], or sums of its weights could overflow `i128` or `f64`.
    pub fn from_edges(
        vertex_count: usize,
        edges: impl IntoIterator<Item = (usize, usize, W)>,
    ) -> Result<Self> {
        let mut columns = Columns::default();
        for (from, to, weight) in edges {
            columns.push(
                checked_vertex(from, vertex_count)?,
                checked_vertex(to, vertex_count)?,
                weight,
            );
        }
        Self::from_columns(vertex_count, columns)
    }

    /// Like [`from_edges`](Self::from_edges), with every edge running both ways.
    ///
    /// A negative edge is then a negative cycle.
    pub fn undirected(
        vertex_count: usize,
        edges: impl IntoIterator<Item = (usize, usize, W)>,
    ) -> Result<Self> {
        Self::from_edges(vertex_count, both_ways(edges)).map(Self::doubled)
    }

    /// Records that the edges came from [`both_ways`].
    fn doubled(mut self) -> Self {
        self.order.is_doubled = true;
        self
    }

    /// Every end in `columns` must be below `vertex_count`, and every weight must fit a `W`.
    pub(crate) fn from_columns<T: Weight>(
        vertex_count: usize,
        columns: Columns<T>,
    ) -> Result<Self> {
        within_limit("vertices", vertex_count as u64, MAX_VERTICES)?;
        within_limit("edges", columns.len() as u64, MAX_EDGES)?;
        let Columns {
            tails,
            heads,
            weights,
        } = columns;
        Ok(Self {
            stored: Stored::narrowest(Adjacency::of(vertex_count, &tails, heads, weights))?,
            order: EdgeOrder::new(tails),
            weight: PhantomData,
        })
    }

    /// The number of vertices.
    pub fn vertex_count(&self) -> usize {
        with_stored!(&self.stored, graph => graph.vertex_count())
    }

    /// The number of edges.
    pub fn edge_count(&self) -> usize {
        with_stored!(&self.stored, graph => graph.edge_count())
    }

    /// Every edge, by the vertex that it leaves and then in the order given.
    pub fn edges(&self) -> impl Iterator<Item = Edge<W>> + '_ {
        (0..self.vertex_count()).flat_map(|vertex| self.edges_from(vertex))
    }

    /// The edges that a path or a cycle takes, as their indices in the order given.
    ///
    /// Of parallel edges it takes the lightest, and of those the first. `None` if two vertices in a
    /// row have no edge between them.
    ///
    /// ```
    /// use bellford::{Graph, Solver};
    ///
    /// let graph = Graph::from_edges(2, [(1, 0, 2), (0, 1, 9), (0, 1, -3)])?;
    /// let solution = Solver::new().solve(&graph, [0])?;
    /// assert_eq!(graph.edge_indices(&solution.cycle().unwrap().path()), Some(vec![2, 0]));
    /// # Ok::<(), bellford::Error>(())
    /// ```
    pub fn edge_indices(&self, path: &[usize]) -> Option<Vec<usize>> {
        let index = |step: &[usize]| {
            let from = checked_vertex(step[0], self.vertex_count()).ok()?;
            with_stored!(&self.stored, graph => {
                let parallel = graph.span(from).filter(|&edge| graph.heads[edge] as usize == step[1]);
                Some(self.order.index(graph, parallel.min_by_key(|&edge| graph.weights[edge])?))
            })
        };
        path.windows(2).map(index).collect()
    }

    /// The edges that leave `from`, in the order given. A vertex outside the graph has none.
    pub fn edges_from(&self, from: usize) -> impl Iterator<Item = Edge<W>> + '_ {
        let span = match checked_vertex(from, self.vertex_count()) {
            Ok(vertex) => with_stored!(&self.stored, graph => graph.span(vertex)),
            Err(_) => 0..0,
        };
        span.map(move |index| {
            with_stored!(&self.stored, graph => {
                Edge::stored(from as u32, graph.heads[index], graph.weights[index])
            })
        })
    }
}

fn both_ways<V: Clone + PartialEq, W: Copy>(
    edges: impl IntoIterator<Item = (V, V, W)>,
) -> impl Iterator<Item = (V, V, W)> {
    edges.into_iter().flat_map(|(from, to, weight)| {
        let back = (from != to).then(|| (to.clone(), from.clone(), weight));
        std::iter::once((from, to, weight)).chain(back)
    })
}

pub(crate) fn checked_vertex(vertex: usize, vertex_count: usize) -> Result<u32> {
    if vertex < vertex_count {
        Ok(vertex as u32)
    } else {
        Err(Error::invalid(format!(
            "vertex {vertex} is not in a graph of {vertex_count} vertices"
        )))
    }
}

/// Ascending, without repeats.
pub(crate) fn distinct_vertices(
    vertices: impl IntoIterator<Item = usize>,
    vertex_count: usize,
) -> Result<Vec<u32>> {
    let checked = vertices
        .into_iter()
        .map(|vertex| checked_vertex(vertex, vertex_count));
    let mut vertices = checked.collect::<Result<Vec<_>>>()?;
    vertices.sort_unstable();
    vertices.dedup();
    Ok(vertices)
}

pub(crate) fn within_limit(what: &str, count: u64, limit: usize) -> Result<()> {
    if count <= limit as u64 {
        Ok(())
    } else {
        Err(Error::limit(format!(
            "{count} {what} are more than the limit of {limit}"
        )))
    }
}
