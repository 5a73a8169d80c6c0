//! Segmentation: the library against brute force and the real tokenizers, and the `tokenize` program.
#![cfg(feature = "cli")]

mod brute_force;
#[path = "../common/mod.rs"]
mod common;
mod compiled;
mod dictionaries;
mod english;
mod learned;
mod lexicons;
mod models;
mod pieces;
mod program;
mod spelling;
mod stored;

use std::sync::LazyLock;

use bellford::segment::Tokenizer;

static ENGLISH: LazyLock<Tokenizer> = LazyLock::new(Tokenizer::english);

fn fixture(name: &str) -> std::path::PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "fixtures", name]
        .iter()
        .collect()
}

fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads);
    pool.build().unwrap().install(work)
}

fn list(words: &[&str]) -> Tokenizer {
    let words = words.iter().map(|&word| (word, None));
    Tokenizer::builder().words(words).build().unwrap()
}

#[track_caller]
fn assert_cut(tokenizer: &Tokenizer, text: &str, expected: &str) {
    assert_eq!(tokenizer.tokenize(text).unwrap().join("|"), expected);
}

/// The text is `expected` without its bars.
#[track_caller]
fn assert_restores(tokenizer: &Tokenizer, expected: &str) {
    assert_cut(tokenizer, &expected.replace('|', ""), expected);
}

/// Up to `most` of `parts`, drawn at random.
fn random_text(random: &mut fastrand::Rng, parts: &[&str], most: usize) -> String {
    (0..random.usize(..=most))
        .map(|_| parts[random.usize(..parts.len())])
        .collect()
}
