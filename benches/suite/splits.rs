//! Splitting an order over pools. `--python PATH` adds that interpreter's cvxpy and Clarabel.

use std::fmt::Write;
use std::process::Command;

use bellford::market::{Market, Quote, Search};
use bellford_suite::{figure, heading, median, on_threads, option, row, wanted};
use fastrand::Rng;

const HUBS: usize = 5;
/// Of the first hub, whose price is 1. Its deepest pools hold about ten times as much.
const AMOUNT: f64 = 1e6;

struct Pool {
    tokens: [String; 2],
    reserves: [f64; 2],
}

fn main() {
    let title = "Splitting an order";
    if !wanted(title) {
        return;
    }
    let columns = [
        "Pools",
        "Orders",
        "Building, ms",
        "Split, ms",
        "Gap to the bound",
        "cvxpy, ms",
        "Of which Clarabel, ms",
        "Its error",
        "Ratio",
    ];
    heading(title, &columns);
    for count in [100, 1_000, 10_000] {
        let pools = pools(count);
        let quote = |Pool { tokens, reserves }: &Pool| {
            Quote::pool(&tokens[0], &tokens[1], reserves[0], reserves[1])
                .map(|quote| quote.with_fee("0.3%".parse().unwrap()))
        };
        let quotes: Vec<_> = pools.iter().map(|pool| quote(pool).unwrap()).collect();
        let (market, building) = on_threads(1, || median(|| Market::new(quotes.clone()).unwrap()));
        let search = Search::new().amount(AMOUNT);
        let (answer, splitting) =
            on_threads(1, || median(|| market.split("T0", "T1", &search).unwrap()));
        let split = answer.split.unwrap();
        let gap = split.bound / split.amount_out - 1.0;
        assert!(gap < 1e-6, "{gap}");
        let [whole, solver, error, ratio] = match peer(&pools) {
            Some([delivered, whole, solver]) => {
                let error = delivered / split.amount_out - 1.0;
                assert!(error.abs() < 1e-3, "{error}");
                [
                    figure(whole * 1e3),
                    figure(solver * 1e3),
                    format!("{error:.0e}"),
                    figure(whole / (building + splitting)),
                ]
            }
            None => Default::default(),
        };
        row(&[
            &count,
            &split.legs.len(),
            &figure(building * 1e3),
            &figure(splitting * 1e3),
            &format!("{gap:.0e}"),
            &whole,
            &solver,
            &error,
            &ratio,
        ]);
    }
}

/// The hubs trade with each other, and every other token with two to four of them, so none is a
/// dead end. Prices differ by less than the fee, so there is no arbitrage.
fn pools(count: usize) -> Vec<Pool> {
    let mut random = Rng::with_seed(3);
    let mut prices = vec![1.0];
    prices.extend((1..count).map(|_| (10.0 * (random.f64() - 0.5)).exp()));
    let mut pairs: Vec<_> = (0..HUBS)
        .flat_map(|hub| (0..hub).map(move |other| (other, hub, 1e7)))
        .collect();
    for token in HUBS..count {
        let degree = random.usize(2..=4);
        let hubs = random.choose_multiple(0..HUBS, degree);
        pairs.extend(hubs.into_iter().map(|hub| (hub, token, 1e6)));
    }
    let pool = |(first, second, most): (usize, usize, f64)| {
        let value = most * 1e-3_f64.powf(random.f64());
        let skew = 1.0 + 0.005 * (random.f64() - 0.5);
        Pool {
            tokens: [first, second].map(|token| format!("T{token}")),
            reserves: [value / prices[first], skew * value / prices[second]],
        }
    };
    pairs.into_iter().take(count).map(pool).collect()
}

/// What the peer delivers, its seconds in all, and its solver's.
fn peer(pools: &[Pool]) -> Option<[f64; 3]> {
    let python = option("--python")?;
    let mut text = String::new();
    for Pool { tokens, reserves } in pools {
        writeln!(text, "{},{},{}", tokens.join(","), reserves[0], reserves[1]).unwrap();
    }
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    let output = Command::new(python)
        .arg(concat!(env!("CARGO_MANIFEST_DIR"), "/peers/splits.py"))
        .arg(file.path())
        .args(["T0", "T1", &AMOUNT.to_string()])
        .output()
        .unwrap();
    assert!(output.status.success(), "{output:?}");
    let words = str::from_utf8(&output.stdout).unwrap().split_whitespace();
    let figures: Vec<f64> = words.map(|word| word.parse().unwrap()).collect();
    Some(figures.try_into().unwrap())
}
