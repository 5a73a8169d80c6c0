//! The solver, its engines and its results.

mod all_pairs;
mod batch;
mod check;
mod components;
pub mod dag;
#[cfg(feature = "distributed")]
pub(crate) mod distributed;
mod engine;
mod heap;
pub(crate) mod hop_bounds;
#[cfg(feature = "market")]
pub(crate) mod incremental;
mod keyed;
mod mean_cycle;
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

pub use all_pairs::AllPairs;
pub use keyed::KeyedSolution;
pub use mean_cycle::MeanCycle;
pub use options::Engine;
pub use solution::{Cycle, Outcome, Solution, Stats, Tree};
pub use solver::Solver;
pub use walks::Walks;
