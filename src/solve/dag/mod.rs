//! Shortest paths in one pass, for reductions whose edges all point forward.
//!
//! The vertices are `0..=last`, and paths run from 0 to `last`. A function lists the edges out of a
//! vertex as `(to, cost, tag)`, and a path is the tags of its edges. It is asked in ascending order,
//! and only about vertices before `last` that 0 reaches. An infinite cost is no edge.
//!
//! ```
//! use bellford::dag::{self, Lattice};
//!
//! // Pay 6 with the fewest coins of 1, 3 and 4.
//! let coins = |paid: usize| {
//!     let fitting = [1, 3, 4].into_iter().filter(move |coin| paid + coin <= 6);
//!     fitting.map(move |coin| (paid + coin, 1.0, coin))
//! };
//! assert_eq!(dag::shortest_path(6, coins)?.unwrap().tags, [3, 3]);
//!
//! let lattice = Lattice::new(6, coins)?;
//! assert!(lattice.nbest(3).map(|path| path.cost).eq([2.0, 3.0, 3.0]));
//! assert!(lattice.samples(7).take(10).all(|path| path.tags.iter().sum::<usize>() == 6));
//! # Ok::<(), bellford::Error>(())
//! ```

pub(crate) mod k_best;
mod lattice;
#[cfg(feature = "segment")]
pub(crate) mod marginals;
pub(crate) mod sample;
pub(crate) mod stored;
pub(crate) mod viterbi;

pub use lattice::{Lattice, Path, shortest_path};
