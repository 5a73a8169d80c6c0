//! Answers in terms of a graph's keys.

use std::borrow::Borrow;
use std::fmt::Debug;
use std::hash::Hash;

use super::{Solution, Solver};
use crate::{Error, KeyedGraph, Result, Weight};

impl<K: Hash + Eq, W: Weight> KeyedGraph<K, W> {
    /// Shortest paths from `source`, or a negative cycle that it reaches, by the default [`Solver`].
    ///
    /// # Errors
    ///
    /// If no vertex has that key, or as [`Solver::solve`].
    pub fn shortest_paths<Q>(&self, source: &Q) -> Result<KeyedSolution<'_, K, W>>
    where
        K: Borrow<Q>,
        Q: Hash + Eq + Debug + ?Sized,
    {
        let unknown = || Error::invalid(format!("the graph has no vertex {source:?}"));
        let source = self.vertex(source).ok_or_else(unknown)?;
        Ok(self.with_keys(Solver::new().solve(self.graph(), [source])?))
    }

    /// Reads any solution for [`graph`](Self::graph) by key.
    pub fn with_keys(&self, solution: Solution<W>) -> KeyedSolution<'_, K, W> {
        KeyedSolution {
            graph: self,
            solution,
        }
    }
}

/// A [`Solution`] that is read by key.
#[derive(Clone, Debug)]
pub struct KeyedSolution<'g, K, W> {
    graph: &'g KeyedGraph<K, W>,
    solution: Solution<W>,
}

impl<'g, K: Hash + Eq, W: Weight> KeyedSolution<'g, K, W> {
    /// The weight of a shortest path. `None` if `key` is unknown or unreached, or if there is a
    /// [`cycle`](Self::cycle).
    pub fn distance<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> Option<W>
    where
        K: Borrow<Q>,
    {
        self.solution.tree()?.distance(self.graph.vertex(key)?)
    }

    /// The keys along that path, from its source on.
    pub fn path<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> Option<Vec<&'g K>>
    where
        K: Borrow<Q>,
    {
        self.keys(self.solution.tree()?.path(self.graph.vertex(key)?)?)
    }

    /// The keys round the negative cycle, if there is one, with the first repeated at the end.
    pub fn cycle(&self) -> Option<Vec<&'g K>> {
        self.keys(self.solution.cycle()?.path())
    }

    /// The edges of the path to `key`, as [`Graph::edge_indices`](crate::Graph::edge_indices) has them.
    pub fn path_edges<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> Option<Vec<usize>>
    where
        K: Borrow<Q>,
    {
        let path = self.solution.tree()?.path(self.graph.vertex(key)?)?;
        self.graph.graph().edge_indices(&path)
    }

    /// The edges of the negative cycle, likewise.
    pub fn cycle_edges(&self) -> Option<Vec<usize>> {
        self.graph
            .graph()
            .edge_indices(&self.solution.cycle()?.path())
    }

    /// The same answer by vertex number.
    pub fn solution(&self) -> &Solution<W> {
        &self.solution
    }

    fn keys(&self, vertices: Vec<usize>) -> Option<Vec<&'g K>> {
        vertices
            .into_iter()
            .map(|vertex| self.graph.key(vertex))
            .collect()
    }
}
