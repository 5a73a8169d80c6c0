//! Routes and cycles by rate.

use std::collections::HashSet;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use bellford::ErrorKind;
use bellford::market::{Answer, Market, Quote, Search, Trip, Warning};
use fastrand::Rng;

use crate::oracle::{Fraction, Table, name, numbers};
use crate::{one_way, paths};

const ANY: usize = usize::MAX;

/// A price whose every ratio to another is a finite decimal.
fn round_price(random: &mut Rng) -> u128 {
    2_u128.pow(random.u32(..5)) * 5_u128.pow(random.u32(..4))
}

/// Consistent prices, some nudged by 1e-2, 1e-12 or 1e-30, on two venues.
fn random_market(random: &mut Rng) -> (Market, Table) {
    let size = random.usize(3..8);
    let prices: Vec<_> = (0..size).map(|_| round_price(random)).collect();
    let mut table = Table(vec![vec![None; size]; size]);
    let mut quotes: Vec<_> = (0..size)
        .map(|currency| Quote::rate(&name(currency), "void", 0).unwrap())
        .collect();
    let (may_gain, density) = (random.bool(), random.f64() * 0.5 + 0.15);
    for (from, to, venue) in
        (0..size * size * 2).map(|i| (i / 2 / size, i / 2 % size, ["x", "y"][i % 2]))
    {
        if from == to || random.f64() > density {
            continue;
        }
        let whole = 10_u128.pow(random.choice([2, 12, 30]).unwrap());
        let nudged = whole
            + random
                .choice([0, 1, 1, 1, 1 + u128::from(may_gain)])
                .unwrap()
            - 1;
        let rate = Fraction::new(prices[from], prices[to]).times(&Fraction::new(nudged, whole));
        let (base, counter) = (name(from), name(to));
        let quote = if random.bool() {
            table.offer(from, to, rate.clone());
            Quote::rate(&base, &counter, rate.decimal())
        } else {
            let ask = Fraction::new(prices[to], prices[from])
                .times(&Fraction::new(2 * whole - nudged, whole));
            table.offer(from, to, ask.inverse());
            Quote::bid_ask(&counter, &base, 0, ask.decimal())
        };
        quotes.push(quote.unwrap().with_venue(venue));
    }
    (Market::new(quotes).unwrap(), table)
}

/// The trips must be distinct members of `all`, and rank for rank as good as its best.
#[track_caller]
fn assert_best(found: &[Trip], mut all: Vec<Vec<usize>>, top: usize, table: &Table) {
    let legs = |path: &[usize]| {
        let mut legs: Vec<_> = path.windows(2).map(<[usize]>::to_vec).collect();
        legs.sort();
        legs
    };
    let mut unused: HashSet<_> = all.iter().map(|path| legs(path)).collect();
    all.sort_by(|a, b| table.compare(a, b));
    assert_eq!(
        found.len(),
        all.len().min(top),
        "{:?} against {all:?}",
        paths(found)
    );
    for (trip, expected) in found.iter().zip(all) {
        let path = numbers(&trip.path);
        assert!(
            unused.remove(&legs(&path)),
            "{trip} is repeated or not allowed"
        );
        assert!(
            table.compare(&path, &expected).is_eq(),
            "{trip} is not as good as {expected:?}"
        );
        assert_eq!(trip.rate, table.rate(&path).to_f64());
    }
}

/// With no limit given: the best short ones, or else the best of the shortest.
#[track_caller]
fn assert_default_cycles(found: &[Trip], mut all: Vec<Vec<usize>>, top: usize, table: &Table) {
    let shortest = all.iter().map(|cycle| cycle.len() - 1).min().unwrap_or(0);
    all.retain(|cycle| cycle.len() - 1 <= shortest.max(4));
    assert_best(found, all, if shortest > 4 { 1 } else { top }, table);
}

#[test]
fn cycles_equal_exhaustive_search() {
    let mut random = Rng::with_seed(1);
    let mut with_arbitrage = 0;
    for _ in 0..250 {
        let (market, table) = random_market(&mut random);
        let (top, hops) = (random.usize(1..9), random.usize(1..8));
        let (open, limited) = (
            Search::new().top(top),
            Search::new().top(top).max_hops(hops),
        );
        assert_best(
            &market.cycles(&limited).unwrap().cycles,
            table.cycles(hops),
            top,
            &table,
        );
        assert_default_cycles(
            &market.cycles(&open).unwrap().cycles,
            table.cycles(ANY),
            top,
            &table,
        );

        let through = |search| market.cycles_through("c0", search).unwrap().cycles;
        assert_best(
            &through(&limited),
            table.cycles_through(0, hops),
            top,
            &table,
        );
        assert_default_cycles(&through(&open), table.cycles_through(0, ANY), top, &table);
        assert!(through(&open).iter().all(|cycle| cycle.path[0] == "C0"));
        with_arbitrage += usize::from(!through(&open).is_empty());
    }
    assert!(with_arbitrage > 50, "{with_arbitrage}");
}

#[test]
fn routes_equal_exhaustive_search() {
    let mut random = Rng::with_seed(2);
    for _ in 0..300 {
        let (market, table) = random_market(&mut random);
        let (top, max_hops) = (
            random.usize(1..9),
            random.bool().then(|| random.usize(1..7)),
        );
        let search = max_hops
            .into_iter()
            .fold(Search::new().top(top), Search::max_hops);
        let mut on_the_way = table.cycles(max_hops.unwrap_or(ANY));
        on_the_way.retain(|cycle| table.reaches(0, cycle[0]) && table.reaches(cycle[0], 1));
        let fewest_legs = table
            .routes(0, 1, ANY)
            .iter()
            .map(|route| route.len() - 1)
            .min();
        let limit = max_hops.or(fewest_legs
            .filter(|_| !on_the_way.is_empty())
            .map(|legs| legs.max(4)));
        let routes = table.routes(0, 1, limit.unwrap_or(ANY));
        match market.route("C0", "C1", &search) {
            Err(error) => assert_eq!((error.kind(), routes.len()), (ErrorKind::NoAnswer, 0)),
            Ok(answer) => {
                assert_eq!(answer.hop_limit, limit);
                assert_best(&answer.routes, routes, top, &table);
                let check = if max_hops.is_some() {
                    assert_best
                } else {
                    assert_default_cycles
                };
                check(&answer.cycles, on_the_way, top, &table);
            }
        }
    }
}

/// Every currency quoted in every other, at `rate(price of from, price of to)`.
fn cross_table<P: Copy>(prices: &[P], rate: impl Fn(P, P) -> String) -> Vec<Quote> {
    let ends = (0..prices.len()).flat_map(|from| (0..prices.len()).map(move |to| (from, to)));
    let quote =
        |(from, to)| Quote::rate(&name(from), &name(to), rate(prices[from], prices[to])).unwrap();
    ends.filter(|(from, to)| from != to).map(quote).collect()
}

fn tied_table(size: usize) -> Vec<Quote> {
    let mut random = Rng::with_seed(3);
    let prices: Vec<_> = (0..size).map(|_| round_price(&mut random)).collect();
    cross_table(&prices, |from, to| (from as f64 / to as f64).to_string())
}

fn rounded_table(size: usize, digits: usize) -> Market {
    let mut random = Rng::with_seed(4);
    let prices: Vec<_> = (0..size).map(|_| (random.f64() * 12.0).exp()).collect();
    Market::new(cross_table(&prices, |from, to| {
        format!("{:.*e}", digits - 1, from / to)
    }))
    .unwrap()
}

#[test]
fn a_table_where_everything_ties_takes_little_work() {
    let search = Search::new().top(3).max_hops(12).work_limit(20_000_000);
    let mut market = Market::new(tied_table(40)).unwrap();
    assert_eq!(market.cycles(&Search::new()).unwrap().cycles, []);
    for search in [search.clone(), search.clone().amount(7.0)] {
        let routes = market.route("C5", "C6", &search).unwrap().routes;
        assert_eq!(paths(&routes), ["C5 C6", "C5 C0 C6", "C5 C1 C6"]);
    }
    // With one cycle off to the side, the whole table must be searched for a second.
    market
        .update([Quote::bid_ask("X", "C0", 2, 1).unwrap()])
        .unwrap();
    assert_eq!(
        paths(&market.cycles(&search.max_hops(2)).unwrap().cycles),
        ["C0 X C0"]
    );
}

#[test]
fn a_grid_of_tied_routes_takes_little_work() {
    const SIDE: usize = 14;
    let east = (0..SIDE * SIDE)
        .filter(|cell| cell % SIDE != 0)
        .map(|cell| (cell - 1, cell, 1.1));
    let south = (SIDE..SIDE * SIDE).map(|cell| (cell - SIDE, cell, 1.3));
    let mut quotes: Vec<_> = east
        .chain(south)
        .map(|(from, to, price)| Quote::price(&name(from), &name(to), price).unwrap())
        .collect();
    Rng::with_seed(9).shuffle(&mut quotes);
    let search = Search::new().top(2).work_limit(10_000_000);
    let routes = Market::new(quotes)
        .unwrap()
        .route("C0", &name(SIDE * SIDE - 1), &search)
        .unwrap()
        .routes;
    assert!(routes.iter().map(|route| route.legs.len()).eq([26, 26]));
}

#[test]
fn a_cycle_planted_in_a_consistent_table_is_found_however_slight() {
    let mut quotes = tied_table(30);
    quotes.push(Quote::price("X", "C7", 1).unwrap());
    quotes.push(Quote::price("Y", "X", 1).unwrap());
    quotes.push(Quote::rate("C7", "Y", format!("1.{:0>50}", 1)).unwrap());
    let search = Search::new().max_hops(9).work_limit(50_000_000);
    let cycles = Market::new(quotes).unwrap().cycles(&search).unwrap().cycles;
    assert_eq!(
        (paths(&cycles), cycles[0].gain),
        (vec!["C7 Y X C7".into()], Some(1e-50))
    );
}

#[test]
fn a_long_cycle_is_found_only_if_it_gains() {
    for (last, expected) in [
        ("1", 0),
        ("0.99999999999999999999999999999999", 0),
        ("1.00000000000000000000000000000001", 1),
    ] {
        let rate = |place: usize| {
            if place == 300 {
                last
            } else {
                ["1.6", "0.625"][place % 2]
            }
        };
        let ring = (0..=300)
            .map(|place| Quote::rate(&name(place), &name((place + 1) % 301), rate(place)).unwrap());
        let market = Market::new(ring).unwrap();
        // The lower limit is too little to search that deep, so the solver's own cycle is shown.
        for search in [Search::new(), Search::new().work_limit(100_000)] {
            assert_eq!(market.cycles(&search).unwrap().cycles.len(), expected);
            let cycles = market.cycles_through("C9", &search).unwrap().cycles;
            assert!(
                cycles
                    .iter()
                    .map(|cycle| (&*cycle.path[0], cycle.legs.len()))
                    .eq(vec![("C9", 301); expected])
            );
        }
    }
}

#[test]
fn asking_for_more_routes_than_exist_does_not_search_the_rest_of_the_market() {
    let mut quotes = tied_table(25);
    quotes.extend(["IN", "OUT"].map(|leaf| Quote::price(leaf, "C0", 2).unwrap()));
    let answer = Market::new(quotes).unwrap().route(
        "IN",
        "OUT",
        &Search::new().top(5).work_limit(1_000_000),
    );
    assert_eq!(paths(&answer.unwrap().routes), ["IN C0 OUT"]);
}

#[test]
fn rounded_tables_are_ranked_with_little_work_and_marked() {
    for digits in [4, 6, 17] {
        let answer = rounded_table(40, digits)
            .cycles(&Search::new().work_limit(1_000_000))
            .unwrap();
        assert_eq!(answer.cycles.len(), 5);
        assert!(
            answer
                .cycles
                .iter()
                .all(|cycle| cycle.warnings == [Warning::Rounding])
        );
    }
    let real = one_way("A B 2, B C 2, C A 0.2505")
        .cycles(&Search::new())
        .unwrap();
    assert_eq!(
        (&real.cycles[0].warnings[..], &real.notes[..]),
        (&[][..], &[][..])
    );
}

#[test]
fn answers_are_the_same_on_any_number_of_threads() {
    let (market, search) = (rounded_table(70, 2), Search::new().top(40).max_hops(5));
    let trips = |answer: bellford::Result<Answer>| {
        answer.map(|answer| (answer.routes, answer.cycles)).unwrap()
    };
    let on_threads = |threads| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        pool.install(|| {
            [
                market.route("C1", "C2", &search),
                market.cycles_through("C3", &search),
            ]
            .map(trips)
        })
    };
    assert_eq!(on_threads(1), on_threads(5));
}

#[test]
fn a_runaway_search_shows_progress_and_stops() {
    let reported = Arc::new(AtomicU64::new(0));
    let seen = Arc::clone(&reported);
    let search = Search::new().max_hops(30).work_limit(5_000_000);
    let search = search.progress(move |steps, _| seen.store(steps, Ordering::Relaxed));
    let error = rounded_table(40, 6).cycles(&search).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
    assert!(error.hint().unwrap().contains("`max_hops`") && reported.load(Ordering::Relaxed) > 0);
}

#[test]
fn extreme_rates_are_right_or_refused() {
    let market = one_way("A B 1e300, B C 1e300, C D 1e-300, D E 1e-300, E F 1e-300");
    let rate = |from, to| {
        market
            .route(from, to, &Search::new())
            .map(|answer| answer.routes[0].rate)
    };
    assert_eq!(rate("A", "F").unwrap(), 1e-300);
    for (from, to) in [("A", "C"), ("C", "E")] {
        assert_eq!(rate(from, to).unwrap_err().kind(), ErrorKind::Limit);
    }
}

#[test]
fn ties_in_a_full_table_take_no_more_than_cubic_work() {
    let ends = (0..80).flat_map(|from| (0..80).map(move |to| (from, to)));
    let quotes = ends
        .filter(|(from, to)| from != to)
        .map(|(from, to)| Quote::rate(&name(from), &name(to), "1.01").unwrap());
    let search = Search::new().work_limit(20 * 80_u64.pow(3));
    let answer = Market::new(quotes).unwrap().cycles(&search).unwrap();
    let rates: Vec<_> = answer.cycles.iter().map(|cycle| cycle.rate).collect();
    assert_eq!(rates, [1.04060401; 5]);
}
