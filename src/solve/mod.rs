//! The solver, its engines and its results.

pub(crate) mod forward;

#[cfg(feature = "market")]
pub(crate) mod bounds;

#[cfg(feature = "market")]
pub(crate) mod repair;

#[cfg(feature = "segment")]
pub(crate) mod ranked;
