//! Graphs whose vertices are names, or any other hashable keys.

use std::borrow::Borrow;
use std::hash::Hash;

use foldhash::fast::RandomState;
use indexmap::IndexSet;

use super::{Columns, Graph, MAX_VERTICES, Weight, both_ways, with_stored, within_limit};
use crate::Result;

/// A [`Graph`] whose vertices have keys. They are numbered in order of first appearance.
///
/// ```
/// use bellford::KeyedGraph;
///
/// let roads = KeyedGraph::from_edges([("s", "a", 3), ("s", "b", 2), ("a", "b", -2)])?;
/// let found = roads.shortest_paths(&"s")?;
/// assert_eq!(found.distance(&"b"), Some(1));
/// assert_eq!(found.path(&"b"), Some(vec![&"s", &"a", &"b"]));
/// # Ok::<(), bellford::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct KeyedGraph<K, W> {
    keys: IndexSet<K, RandomState>,
    graph: Graph<W>,
}

impl<K: Hash + Eq, W: Weight> KeyedGraph<K, W> {
    /// Builds a graph from `(from, to, weight)` triples.
    ///
    /// # Errors
    ///
    /// As [`Graph::from_edges`].
    pub fn from_edges(edges: impl IntoIterator<Item = (K, K, W)>) -> Result<Self> {
        let mut keys = IndexSet::default();
        let mut columns = Columns::default();
        for (from, to, weight) in edges {
            let [from, to] = [from, to].map(|key| keys.insert_full(key).0 as u32);
            columns.push(from, to, weight);
        }
        let graph = Graph::from_columns(keys.len(), columns)?;
        Ok(Self { keys, graph })
    }

    /// Like [`from_edges`](Self::from_edges), with every edge running both ways.
    pub fn undirected(edges: impl IntoIterator<Item = (K, K, W)>) -> Result<Self>
    where
        K: Clone,
    {
        let Self { keys, graph } = Self::from_edges(both_ways(edges))?;
        Ok(Self {
            keys,
            graph: graph.doubled(),
        })
    }

    /// Adds a vertex with no edges for each of these keys that is new.
    ///
    /// # Errors
    ///
    /// If that makes more than [`MAX_VERTICES`].
    pub fn with_vertices(mut self, keys: impl IntoIterator<Item = K>) -> Result<Self> {
        self.keys.extend(keys);
        within_limit("vertices", self.keys.len() as u64, MAX_VERTICES)?;
        with_stored!(&mut self.graph.stored, graph => graph.grow_to(self.keys.len()));
        Ok(self)
    }

    /// Every key, in the order of their vertices.
    pub fn keys(&self) -> impl ExactSizeIterator<Item = &K> {
        self.keys.iter()
    }

    /// The number of the vertex with this key.
    pub fn vertex<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> Option<usize>
    where
        K: Borrow<Q>,
    {
        self.keys.get_index_of(key)
    }

    /// The key of the vertex with this number.
    pub fn key(&self, vertex: usize) -> Option<&K> {
        self.keys.get_index(vertex)
    }

    /// The numbered graph, for any question that a [`Solver`](crate::Solver) answers.
    pub fn graph(&self) -> &Graph<W> {
        &self.graph
    }
}
