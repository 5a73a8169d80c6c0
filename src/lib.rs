//! Parallel Bellman-Ford, and the reductions that it feeds.
//!
//! # Shortest paths
//!
//! Weights may be negative. A solve gives a tree of shortest paths, or the negative cycle that rules
//! one out. [`KeyedGraph`] names its vertices; [`Graph`] numbers them, and [`Solver`] has the options.
//!
//! ```
//! use bellford::KeyedGraph;
//!
//! let graph = KeyedGraph::from_edges([("s", "a", 3), ("s", "b", 2), ("a", "b", -2)])?;
//! let found = graph.shortest_paths("s")?;
//! assert_eq!(found.distance("b"), Some(1));
//! assert_eq!(found.cycle(), None);
//! # Ok::<(), bellford::Error>(())
//! ```
//!
//! # Arbitrage
//!
//! ```
//! # #[cfg(feature = "market")] {
//! use bellford::market::{Market, Search};
//!
//! let market = Market::read("fixtures/rates.csv")?;
//! let answer = market.route("EUR", "JPY", &Search::new())?;
//! assert_eq!(answer.routes[0].path, ["EUR", "USD", "CNY", "JPY"]);
//! # }
//! # Ok::<(), bellford::Error>(())
//! ```
//!
//! # Segmentation
//!
//! ```
//! # #[cfg(feature = "segment")] {
//! use bellford::segment::Tokenizer;
//!
//! assert_eq!(Tokenizer::english().tokenize("shortestpath")?, ["shortest", "path"]);
//! # }
//! # Ok::<(), bellford::Error>(())
//! ```
//!
//! # Your own reduction
//!
//! Build a [`Graph`], or where all edges point forward, list them for [`dag`].
//!
//! # Features
//!
//! With `default-features = false`, only graphs and their solvers are built.
//!
//! | Feature | Adds |
//! |---|---|
//! | `input` | reading text, tables and graph files |
//! | `market` | exchange rates, routes and arbitrage, with `input` |
//! | `segment` | tokenizers and built-in English, with `input` |
//! | `xlsx` | workbooks, and zip and tar archives, with `input` |
//! | `distributed` | the engine that runs across processes |
//! | `serde` | serialization of results; part of `input` and `distributed` |
//! | `petgraph` | conversion from and to petgraph's graphs |
//! | `cli` | the three programs, with all of the above but `petgraph`; the default |

#[cfg(feature = "input")]
mod decimal;
mod error;
mod graph;
#[cfg(feature = "input")]
pub mod input;
mod interrupt;
#[cfg(feature = "market")]
pub mod market;
mod memory;
mod message;
#[cfg(feature = "input")]
mod note;
#[cfg(feature = "segment")]
pub mod segment;
mod solve;
#[cfg(any(feature = "market", feature = "segment"))]
mod sorting;
mod stack;
#[cfg(feature = "input")]
mod time;
#[cfg(feature = "input")]
mod wording;

pub use error::{Error, ErrorKind, Result};
#[cfg(feature = "input")]
pub use graph::read::{GraphOptions, Legend};
pub use graph::{Edge, Graph, KeyedGraph, MAX_EDGES, MAX_VERTICES, Weight};
pub use interrupt::Interrupt;
pub use message::{Message, Setting};
#[cfg(feature = "input")]
pub use note::{Note, NoteKind};
pub use solve::{
    AllPairs, Cycle, Engine, KeyedSolution, MeanCycle, Outcome, Solution, Solver, Stats, Tree,
    Walks, dag, semiring,
};
#[cfg(feature = "distributed")]
pub use {graph::share::Share, solve::distributed::Cluster};

/// Runs the Rust examples of the manual.
#[cfg(all(doctest, feature = "cli"))]
#[doc = include_str!("../README.md")]
#[doc = include_str!("../docs/graphs.md")]
#[doc = include_str!("../docs/arbitrage.md")]
#[doc = include_str!("../docs/tokenize.md")]
#[doc = include_str!("../docs/learning.md")]
mod manual {}
