//! The solver, its engines and its results.

mod batch;
mod check;
#[cfg(feature = "distributed")]
pub(crate) mod distributed;
mod engine;
mod keyed;
mod parents;
mod prefetch;
mod run;
pub mod semiring;
mod solution;
mod solver;
mod vector;
mod walks;
mod worklist;

pub(crate) mod forward;

#[cfg(feature = "market")]
pub(crate) mod bounds;

#[cfg(feature = "market")]
pub(crate) mod repair;

#[cfg(feature = "segment")]
pub(crate) mod ranked;

pub use engine::Engine;
pub use keyed::KeyedSolution;
pub use solution::{Cycle, Outcome, Solution, Stats, Tree};
pub use solver::Solver;
pub use walks::Walks;
