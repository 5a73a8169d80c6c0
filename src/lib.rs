//! Parallel Bellman-Ford, and the reductions that it feeds.

mod error;
mod graph;
#[cfg(feature = "input")]
pub mod input;
#[cfg(feature = "market")]
pub mod market;
#[cfg(feature = "segment")]
pub mod segment;
mod solve;
mod stack;

pub use error::{Error, ErrorKind, Result};
