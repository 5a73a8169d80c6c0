//! The `arbitrage` program.

fn main() {}
