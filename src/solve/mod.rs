//! The solver, its engines and its results.

mod batch;
mod check;
pub mod dag;
#[cfg(feature = "distributed")]
pub(crate) mod distributed;
mod engine;
pub(crate) mod hop_bounds;
#[cfg(feature = "market")]
pub(crate) mod incremental;
mod keyed;
mod options;
mod parents;
mod prefetch;
mod run;
pub mod semiring;
mod simd;
mod solution;
mod solver;
mod walks;
mod worklist;

pub use keyed::KeyedSolution;
pub use options::Engine;
pub use solution::{Cycle, Outcome, Solution, Stats, Tree};
pub use solver::Solver;
pub use walks::Walks;
