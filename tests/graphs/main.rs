//! The `bellford` program and the graph files that it reads.
#![cfg(feature = "cli")]

mod cluster;
#[path = "../common/mod.rs"]
mod common;
mod files;
mod program;
