//! Quotes, and the files that hold them.

mod fee;
mod quote;

pub use fee::Fee;
pub use quote::Quote;
pub(crate) use quote::{Level, Terms};
