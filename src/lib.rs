//! Parallel Bellman-Ford, and the reductions that it feeds.

mod error;
mod graph;
#[cfg(feature = "input")]
mod graph_file;
#[cfg(feature = "input")]
pub mod input;
#[cfg(feature = "market")]
pub mod market;
#[cfg(feature = "segment")]
pub mod segment;
mod solve;
mod stack;

pub use error::{Error, ErrorKind, Result};
pub use graph::{Edge, Graph, KeyedGraph, MAX_EDGES, MAX_VERTICES, Weight};
#[cfg(feature = "input")]
pub use graph_file::{GraphOptions, Legend};
#[cfg(feature = "distributed")]
pub use solve::distributed::{Cluster, Share};
pub use solve::{
    Cycle, Engine, KeyedSolution, Outcome, Solution, Solver, Stats, Tree, Walks, semiring,
};
