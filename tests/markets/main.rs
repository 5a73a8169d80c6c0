//! The market library against exhaustive search, and the `arbitrage` program on real command lines.
#![cfg(feature = "cli")]

#[path = "../common/mod.rs"]
mod common;

mod exact;
mod model;
mod oracle;
mod orders;
mod pools;
mod program;
mod quotes;
mod replay;
mod simplex;
mod sized;
mod splits;
mod stored;
mod ticks;
mod updates;

use bellford::input::Source;
use bellford::market::{Market, Quote, Trip};

/// A market of one-way rates, written as `A B 1.1, B C 2`.
fn one_way(rates: &str) -> Market {
    let quote = |row: &str| match row.split_whitespace().collect::<Vec<_>>()[..] {
        [from, to, rate] => Quote::rate(from, to, rate).unwrap(),
        _ => panic!("bad row {row}"),
    };
    Market::new(rates.split(',').map(quote)).unwrap()
}

fn table(content: &str) -> Market {
    Market::read(Source::bytes("rates", content)).unwrap()
}

fn paths(trips: &[Trip]) -> Vec<String> {
    trips.iter().map(|trip| trip.path.join(" ")).collect()
}

#[track_caller]
fn assert_close(found: f64, expected: f64) {
    assert!(
        (found / expected - 1.0).abs() < 1e-9,
        "{found} is not {expected}"
    );
}
