//! Reading files as people save them.
#![cfg(feature = "cli")]

#[path = "../common/mod.rs"]
mod common;
mod dates;
mod direction;
mod hostile;
mod json;
mod limits;
mod programs;
mod records;
mod spot;
mod symbols;
mod tables;
mod text;
mod updates;
mod values;
mod workbooks;

use bellford::input::Source;
use bellford::market::{Quote, Rates, ReadOptions};

fn source(bytes: impl AsRef<[u8]>) -> Source {
    Source::bytes("file", bytes.as_ref())
}

fn fixture(name: &str) -> Vec<u8> {
    std::fs::read(format!(
        "{}/fixtures/layouts/{name}",
        env!("CARGO_MANIFEST_DIR")
    ))
    .unwrap()
}

/// A quote with all that is known of it but its line.
fn described(quote: &Quote) -> String {
    let time = quote.time().map(|time| format!(" on {time:#}"));
    let fee = quote.fee().map(|fee| format!(" less {fee}"));
    let venue = quote.venue().map(|venue| format!(" at {venue}"));
    [Some(quote.to_string()), time, fee, venue]
        .into_iter()
        .flatten()
        .collect()
}

/// The quotes between semicolons, or else the error.
fn quotes_with(source: Source, options: &ReadOptions) -> String {
    match Rates::read(source, options) {
        Ok(rates) => rates
            .quotes()
            .iter()
            .map(described)
            .collect::<Vec<_>>()
            .join("; "),
        Err(error) => error.to_string(),
    }
}

fn quotes(bytes: impl AsRef<[u8]>) -> String {
    quotes_with(source(bytes), &ReadOptions::new())
}

fn notes(bytes: impl AsRef<[u8]>) -> String {
    Rates::read(source(bytes), &ReadOptions::new())
        .unwrap()
        .notes()
        .join("\n")
}

/// The notes and the first lines of what `arbitrage` prints for a file.
fn answer(file: &str, arguments: &str) -> String {
    let ran = common::Run::new(&format!("arbitrage file {arguments}"))
        .file("file", file)
        .finish();
    let yields = ran
        .stdout
        .lines()
        .find(|line| line.contains("yields"))
        .or(ran.stdout.lines().next());
    format!("{}{}", ran.stderr, yields.unwrap_or_default())
}

/// Checks that each file, with these arguments, prints this among its notes and its answer.
#[track_caller]
fn check_answers(cases: &[(&str, &str, &str)]) {
    let wrong = cases.iter().filter_map(|(file, arguments, expected)| {
        let found = answer(file, arguments);
        (!found.contains(expected))
            .then(|| format!("{file:?} {arguments}\n  gave   {found}\n  wanted {expected}"))
    });
    let report = wrong.collect::<Vec<_>>().join("\n");
    assert!(report.is_empty(), "{report}");
}

/// Checks files against what they should give, and reports all that differ.
#[track_caller]
fn check<'a>(cases: impl IntoIterator<Item = (&'a str, &'a str)>) {
    let wrong = cases.into_iter().filter_map(|(file, expected)| {
        let found = quotes(file);
        (found != expected).then(|| format!("{file:?}\n  gave   {found}\n  wanted {expected}"))
    });
    let report = wrong.collect::<Vec<_>>().join("\n");
    assert!(report.is_empty(), "{report}");
}

#[track_caller]
fn check_all(expected: &str, files: &[&str]) {
    check(files.iter().map(|&file| (file, expected)));
}
