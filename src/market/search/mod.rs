//! The best simple paths and cycles, by branch and bound.

mod branch_and_bound;
mod budget;
mod cycles;
mod min_amounts;
mod no_route;
mod objective;
mod options;
mod parallel;
mod products;
mod query;
mod routes;
mod sizing;
mod split;
mod task;
mod top_k;

pub use options::Search;
pub(super) use query::{Findings, Query};
pub(super) use split::Allocation;
pub(super) use top_k::Candidate;
