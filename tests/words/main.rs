//! Segmentation: the library against brute force and the real tokenizers, and the `tokenize` program.
#![cfg(feature = "cli")]

mod brute_force;
#[path = "../common/mod.rs"]
mod common;
mod lexicons;
mod models;
mod program;

use std::sync::LazyLock;

use bellford::segment::Tokenizer;

static ENGLISH: LazyLock<Tokenizer> = LazyLock::new(Tokenizer::english);

fn fixture(name: &str) -> std::path::PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "fixtures", name]
        .iter()
        .collect()
}

/// Up to `most` of `parts`, drawn at random.
fn random_text(random: &mut fastrand::Rng, parts: &[&str], most: usize) -> String {
    (0..random.usize(..=most))
        .map(|_| parts[random.usize(..parts.len())])
        .collect()
}
