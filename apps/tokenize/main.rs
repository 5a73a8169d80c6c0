//! The `tokenize` program.

fn main() {}
