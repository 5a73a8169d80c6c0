//! Cycle search beside exhaustive search, its growth, a dense table, and updates.

use std::collections::HashMap;
use std::io::{BufWriter, Write};
use std::process::{Command, Stdio};

use bellford::market::{Fee, Market, Quote, Rates, ReadOptions, Search};
use bellford_suite::{
    data_file, figure, heading, measured, median, on_threads, peak_bytes, program, row, timed,
    wanted,
};
use fastrand::Rng;

const TOP: usize = 5;

fn main() {
    let sections = [
        (
            "Cycles beside exhaustive search",
            against_exhaustive as fn(&str),
        ),
        ("Cycles in hub-and-spoke markets", growth),
        ("Cycles in a full cross table", cross_table),
        ("Updates", updates),
        ("The whole arbitrage program", whole_program),
    ];
    sections
        .into_iter()
        .filter(|(title, _)| wanted(title))
        .for_each(|(title, run)| run(title));
}

fn against_exhaustive(title: &str) {
    const HOPS: usize = 6;
    let columns = [
        "Market",
        "Exhaustive, ms",
        "Building, ms",
        "Search, 1 thread, ms",
        "Ratio",
        "Ratio, search alone",
        "Search, 2 threads, ms",
    ];
    heading(
        &format!("{title}: the top {TOP} of at most {HOPS} legs"),
        &columns,
    );
    for (name, quotes) in [exchange(), pools()] {
        let (market, building) = on_threads(1, || median(|| Market::new(quotes.clone()).unwrap()));
        let peer = Exhaustive::new(&market);
        let (expected, exhaustive) = median(|| peer.best_cycles(HOPS));
        let [one, two] = [1, 2].map(|threads| {
            let (rates, seconds) = on_threads(threads, || median(|| best_cycles(&market, HOPS)));
            assert_same(&rates, &expected);
            seconds
        });
        row(&[
            &name,
            &ms(exhaustive),
            &ms(building),
            &ms(one),
            &figure(exhaustive / (building + one)),
            &figure(exhaustive / one),
            &ms(two),
        ]);
    }
}

fn growth(title: &str) {
    const HOPS: usize = 5;
    let columns = [
        "Tokens",
        "Edges",
        "Building, ms",
        "First search, ms",
        "Again, 1 thread, ms",
        "Again, 2 threads, ms",
        "Peak MB",
    ];
    heading(
        &format!("{title}: the top {TOP} of at most {HOPS} legs"),
        &columns,
    );
    for tokens in [36_000, 360_000, 3_600_000] {
        let quotes = hub_and_spoke(tokens, tokens * 367 / 360);
        let (market, building) = timed(|| Market::new(quotes).unwrap());
        let (rates, first) = timed(|| best_cycles(&market, HOPS));
        let peak = peak_megabytes().map_or("unknown".into(), figure);
        assert_same(&rates, &Exhaustive::new(&market).best_cycles(HOPS));
        let [one, two] =
            [1, 2].map(|threads| on_threads(threads, || median(|| best_cycles(&market, HOPS)).1));
        row(&[
            &tokens,
            &market.rate_count(),
            &ms(building),
            &ms(first),
            &ms(one),
            &ms(two),
            &peak,
        ]);
    }
}

fn whole_program(title: &str) {
    if !program("arbitrage").is_file() {
        return eprintln!("skipping the whole program: build it first");
    }
    heading(title, &["Work", "Seconds", "Peak MB"]);
    let run = |work: &str, file: &std::path::Path| {
        // The shell puts the notes aside, since standard error must hold only the peak.
        let mut command = Command::new("sh");
        command.args(["-c", r#"exec "$0" "$1" --max-hops 6 2>&1"#]);
        command.arg(program("arbitrage")).arg(file);
        let peak = peak_bytes(&measured(&command).output().expect("GNU time is installed"));
        let (status, seconds) = median(|| command.stdout(Stdio::null()).status().unwrap());
        assert!(status.success());
        row(&[&work, &figure(seconds), &figure(peak / 1e6)]);
    };
    if let Some(pools) = data_file("uniswap-v2-pools.csv") {
        run("Uniswap", &pools);
    }
    for millions in [1, 10] {
        let (file, mut random) = (tempfile::NamedTempFile::new().unwrap(), Rng::with_seed(1));
        let mut out = BufWriter::new(file.as_file());
        writeln!(out, "time,pair,bid,ask").unwrap();
        let pairs = [("EUR/USD", 1.085), ("USD/JPY", 150.2), ("EUR/JPY", 162.97)];
        for (time, (pair, price)) in (1_700_000_000..)
            .zip(pairs.iter().cycle())
            .take(millions * 1_000_000)
        {
            let bid = price * (1.0 + random.f64() / 1e4);
            writeln!(out, "{time},{pair},{bid:.4},{:.4}", bid * 1.0002).unwrap();
        }
        out.flush().unwrap();
        run(
            &format!("{millions} million ticks of three pairs"),
            file.path(),
        );
    }
}

/// The most memory that this process has held so far, on Linux.
fn peak_megabytes() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let mut words = status.split_once("VmHWM:")?.1.split_whitespace();
    Some(words.next()?.parse::<f64>().ok()? * 1024.0 / 1e6)
}

fn cross_table(title: &str) {
    const HOPS: usize = 4;
    heading(
        &format!("{title}: the top {TOP} of at most {HOPS} legs"),
        &[
            "Currencies",
            "Digits",
            "Building, ms",
            "Search, ms",
            "Exhaustive, ms",
        ],
    );
    let mut random = Rng::with_seed(1);
    let prices: Vec<_> = (0..170).map(|_| (12.0 * random.f64()).exp()).collect();
    let ends = (0..prices.len()).flat_map(|from| (0..prices.len()).map(move |to| (from, to)));
    let quote = |(from, to): (usize, usize)| {
        Quote::rate(
            &token(from),
            &token(to),
            format!("{:.5e}", prices[from] / prices[to]),
        )
        .unwrap()
    };
    let quotes: Vec<_> = ends.filter(|(from, to)| from != to).map(quote).collect();
    let (market, building) = median(|| Market::new(quotes.clone()).unwrap());
    let (rates, search) = median(|| best_cycles(&market, HOPS));
    let peer = Exhaustive::new(&market);
    let (expected, exhaustive) = timed(|| peer.best_cycles(HOPS));
    assert_same(&rates, &expected);
    row(&[
        &prices.len(),
        &6,
        &ms(building),
        &ms(search),
        &ms(exhaustive),
    ]);
}

/// Each update is timed with its answer; a fresh solve builds the market from parsed quotes.
fn updates(title: &str) {
    let (name, quotes) = exchange();
    let columns = [
        "Question",
        "Fresh solve, µs",
        "Median update, µs",
        "99th percentile, µs",
        "Fresh over median",
    ];
    heading(&format!("{title}: {name}, with a fee of 0.1 %"), &columns);
    let fee: Fee = "0.1%".parse().unwrap();
    let build = |quotes: &[Quote]| {
        Market::builder()
            .quotes(quotes.to_vec())
            .fee(fee.clone())
            .build()
            .unwrap()
    };
    let (from, to, search) = (
        quotes[0].base(),
        quotes[quotes.len() / 2].base(),
        Search::new(),
    );
    for is_route in [false, true] {
        let ask = |market: &Market| {
            if is_route {
                market.route(from, to, &search)
            } else {
                market.cycles(&search)
            }
            .unwrap()
        };
        let (mut market, mut current) = (build(&quotes), quotes.clone());
        let (mut fresh_times, mut update_times) = (Vec::new(), Vec::new());
        for (count, (place, quote)) in ticks(&quotes).into_iter().enumerate() {
            current[place] = quote.clone();
            let (answer, seconds) = timed(|| market.update([quote]).map(|_| ask(&market)).unwrap());
            update_times.push(seconds);
            if count % 100 == 0 {
                let (fresh, seconds) = timed(|| ask(&build(&current)));
                assert!(answer.same_trips(&fresh));
                fresh_times.push(seconds);
            }
        }
        let (fresh, typical, slow) = (
            percentile(&mut fresh_times, 50),
            percentile(&mut update_times, 50),
            percentile(&mut update_times, 99),
        );
        let question = if is_route {
            format!("{from} to {to}")
        } else {
            "cycles".into()
        };
        row(&[
            &question,
            &figure(fresh * 1e6),
            &figure(typical * 1e6),
            &figure(slow * 1e6),
            &figure(fresh / typical),
        ]);
    }
}

/// Moves random markets by up to 5 basis points from where they began.
fn ticks(quotes: &[Quote]) -> Vec<(usize, Quote)> {
    let (market, mut random) = (Market::new(quotes.to_vec()).unwrap(), Rng::with_seed(2));
    let rate = |from, to| {
        market
            .rates_from(from)
            .find(|rate| rate.0 == to)
            .map_or(f64::NAN, |rate| rate.1)
    };
    let tick = |_| {
        let (place, shift) = (
            random.usize(..quotes.len()),
            1.0 + 1e-3 * (random.f64() - 0.5),
        );
        let (base, counter) = (quotes[place].base(), quotes[place].counter());
        let [bid, ask] = [rate(base, counter), rate(counter, base).recip()]
            .map(|price| format!("{:.7e}", price * shift));
        (
            place,
            Quote::bid_ask(base, counter, bid, ask)
                .and_then(|quote| quote.with_sizes(10, 10))
                .unwrap(),
        )
    };
    (0..20_000).map(tick).collect()
}

fn percentile(times: &mut [f64], percent: usize) -> f64 {
    times.sort_by(f64::total_cmp);
    times[times.len() * percent / 100]
}

fn ms(seconds: f64) -> String {
    figure(seconds * 1e3)
}

fn best_cycles(market: &Market, hops: usize) -> Vec<f64> {
    let answer = market
        .cycles(&Search::new().top(TOP).max_hops(hops))
        .unwrap();
    answer.cycles.iter().map(|cycle| cycle.rate).collect()
}

fn assert_same(rates: &[f64], expected: &[f64]) {
    let is_close = |(rate, expected): (&f64, &f64)| (rate / expected - 1.0).abs() < 1e-12;
    assert!(
        rates.len() == TOP && expected.len() == TOP && rates.iter().zip(expected).all(is_close),
        "{rates:?} is not {expected:?}"
    );
}

/// The peer: every simple cycle once, from its best-connected currency, in floats.
///
/// Dead ends are trimmed first, the last leg is looked up instead of searched for, and nothing
/// is allocated on the way.
struct Exhaustive {
    /// Currencies are numbered from the best connected, and each list runs from the highest number.
    edges: Vec<Vec<(usize, f64)>>,
    edges_into: Vec<Vec<(usize, f64)>>,
}

/// The state of one exhaustive search.
struct Tour {
    root: usize,
    on_path: Vec<bool>,
    rate_home: Vec<f64>,
    best: [f64; TOP],
}

impl Exhaustive {
    fn new(market: &Market) -> Self {
        let mut names: Vec<_> = market.currencies().collect();
        names.sort_by_cached_key(|name| std::cmp::Reverse(market.rates_from(name).count()));
        let numbers: HashMap<_, _> = names.iter().copied().zip(0..).collect();
        let rates = |name: &&str| {
            market
                .rates_from(name)
                .map(|(to, rate)| (numbers[to], rate))
                .collect()
        };
        let mut edges: Vec<Vec<_>> = names.iter().map(rates).collect();
        let mut edges_into = vec![Vec::new(); names.len()];
        for (from, list) in edges.iter().enumerate() {
            list.iter()
                .for_each(|&(to, rate)| edges_into[to].push((from, rate)));
        }
        // A currency that leads only back again is a dead end, unless that round trip gains.
        let only_exit: Vec<_> = edges
            .iter()
            .map(|list| (list.len() == 1).then(|| list[0]))
            .collect();
        for (from, list) in edges.iter_mut().enumerate() {
            list.retain(|&(to, rate)| {
                only_exit[to].is_none_or(|(exit, back)| exit != from || rate * back > 1.0)
            });
            list.sort_by_key(|edge| std::cmp::Reverse(edge.0));
        }
        Self { edges, edges_into }
    }

    fn best_cycles(&self, hops: usize) -> Vec<f64> {
        let count = self.edges.len();
        let mut tour = Tour {
            root: 0,
            on_path: vec![false; count],
            rate_home: vec![0.0; count],
            best: [1.0; TOP],
        };
        for (root, into) in self.edges_into.iter().enumerate() {
            tour.root = root;
            into.iter()
                .for_each(|&(from, rate)| tour.rate_home[from] = rate);
            self.visit(&mut tour, root, 1.0, hops - 1);
            into.iter()
                .for_each(|&(from, _)| tour.rate_home[from] = 0.0);
        }
        tour.best.into_iter().filter(|&rate| rate > 1.0).collect()
    }

    fn visit(&self, tour: &mut Tour, here: usize, held: f64, legs_before_last: usize) {
        for &(next, rate) in &self.edges[here] {
            if next <= tour.root {
                break;
            } else if tour.on_path[next] {
                continue;
            }
            let closed = held * rate * tour.rate_home[next];
            if closed > tour.best[TOP - 1] {
                tour.best[TOP - 1] = closed;
                tour.best.sort_by(|a, b| b.total_cmp(a));
            }
            if legs_before_last > 1 {
                tour.on_path[next] = true;
                self.visit(tour, next, held * rate, legs_before_last - 1);
                tour.on_path[next] = false;
            }
        }
    }
}

fn exchange() -> (&'static str, Vec<Quote>) {
    read("binance-2020.csv").map_or_else(
        || ("generated exchange", generated_exchange()),
        |quotes| ("Binance", quotes),
    )
}

fn pools() -> (&'static str, Vec<Quote>) {
    read("uniswap-v2-pools.csv").map_or_else(
        || ("generated pools", hub_and_spoke(9_000, 10_800)),
        |quotes| ("Uniswap", quotes),
    )
}

fn read(name: &str) -> Option<Vec<Quote>> {
    Some(
        Rates::read(data_file(name)?, &ReadOptions::new())
            .unwrap()
            .into_quotes(),
    )
}

fn token(number: usize) -> String {
    format!("T{number}")
}

/// 220 coins, each quoted in some of 8 others, with spreads that leave thin cycles before fees.
fn generated_exchange() -> Vec<Quote> {
    let mut random = Rng::with_seed(3);
    let prices: Vec<_> = (0..220).map(|_| (8.0 * random.f64()).exp()).collect();
    let mut quotes = Vec::new();
    for (base, counter) in
        (1..prices.len()).flat_map(|base| (0..base.min(8)).map(move |counter| (base, counter)))
    {
        if base < 8 || random.f64() < 1.4 / (1 + counter) as f64 {
            let mid = prices[base] / prices[counter] * (1.0 + 2e-3 * (random.f64() - 0.5));
            let [bid, ask] = [0.9995, 1.0005].map(|side| format!("{:.6e}", mid * side));
            quotes.push(Quote::bid_ask(&token(base), &token(counter), bid, ask).unwrap());
        }
    }
    quotes
}

/// Each token has a pool with one of a few hubs, mostly the first. The other pools join tokens
/// that are drawn so that low numbers are far more popular. Prices are off by up to 2 %.
fn hub_and_spoke(tokens: usize, pools: usize) -> Vec<Quote> {
    let mut random = Rng::with_seed(4);
    let prices: Vec<_> = (0..tokens).map(|_| (20.0 * random.f64()).exp()).collect();
    let mut pairs = std::collections::BTreeSet::new();
    pairs.extend((1..tokens).map(|spoke| {
        (
            ((random.f64().powi(16) * 8.0) as usize).min(spoke - 1),
            spoke,
        )
    }));
    while pairs.len() < pools {
        let [a, b] = [2, 1].map(|skew| (tokens as f64).powf(random.f64().powi(skew)) as usize - 1);
        pairs.extend((a != b).then_some((a.min(b), a.max(b))));
    }
    let fee: Fee = "0.3%".parse().unwrap();
    let pool = |(a, b): (usize, usize)| {
        let (worth, error) = (1e9 * random.f64() + 1e3, 1.0 + 0.04 * (random.f64() - 0.5));
        Quote::pool(
            &token(a),
            &token(b),
            worth / prices[a],
            error * worth / prices[b],
        )
        .unwrap()
        .with_fee(fee.clone())
    };
    pairs.into_iter().map(pool).collect()
}
