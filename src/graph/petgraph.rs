//! Conversion from and to petgraph's graphs.

use petgraph::graph::DiGraph;
use petgraph::visit::{EdgeRef, GraphProp, IntoEdgeReferences, NodeIndexable};

use super::{Graph, Weight};
use crate::Result;

impl<W: Weight> Graph<W> {
    /// Copies any of petgraph's graphs, with the weights that `weight` gives its edges.
    ///
    /// A vertex is its node's index. [`edge_indices`](Self::edge_indices) counts along
    /// `edge_references`, which for a `petgraph::Graph` gives its own edge indices.
    ///
    /// ```
    /// use bellford::{Graph, Solver};
    ///
    /// let roads = petgraph::graph::DiGraph::<(), i32>::from_edges([(1, 2, -2), (0, 1, 3)]);
    /// let graph = Graph::from_petgraph(&roads, |edge| *edge.weight())?;
    /// let path = Solver::new().solve(&graph, [0])?.tree().unwrap().path(2).unwrap();
    /// assert_eq!(graph.edge_indices(&path), Some(vec![1, 0]));
    /// assert_eq!(graph.to_petgraph().edge_count(), 2);
    /// # Ok::<(), bellford::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`from_edges`](Self::from_edges).
    pub fn from_petgraph<G>(graph: G, mut weight: impl FnMut(G::EdgeRef) -> W) -> Result<Self>
    where
        G: IntoEdgeReferences + NodeIndexable + GraphProp,
    {
        let edges = graph.edge_references().map(|edge| {
            (
                graph.to_index(edge.source()),
                graph.to_index(edge.target()),
                weight(edge),
            )
        });
        if graph.is_directed() {
            Self::from_edges(graph.node_bound(), edges)
        } else {
            Self::undirected(graph.node_bound(), edges)
        }
    }

    /// A copy for petgraph, with the same vertex numbers and the edges in the order of [`edges`](Self::edges).
    pub fn to_petgraph(&self) -> DiGraph<(), W> {
        let mut graph = DiGraph::with_capacity(self.vertex_count(), self.edge_count());
        for _ in 0..self.vertex_count() {
            graph.add_node(());
        }
        graph.extend_with_edges(
            self.edges()
                .map(|edge| (edge.from as u32, edge.to as u32, edge.weight)),
        );
        graph
    }
}
