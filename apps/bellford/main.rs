//! The `bellford` program.

fn main() {}
