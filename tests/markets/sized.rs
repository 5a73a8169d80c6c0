//! Routes and cycles for an amount.

use bellford::ErrorKind;
use bellford::market::{Market, Quote, Search};
use fastrand::Rng;

use crate::model::{Mix, Model, Offer, SHARED, SIZE, peak, through};
use crate::oracle::name;
use crate::{assert_close, paths};

/// Each leg takes the offer that gives most, but for one that may take the shared pool.
fn deliver(model: &Model, path: &[usize], amount: f64) -> Option<f64> {
    let with_shared_at = |shared: usize| {
        (path.windows(2).enumerate()).try_fold(amount, |held, (place, leg)| {
            let offers = model.offers[leg[0]][leg[1]].iter();
            let open = offers.filter(|offer| offer.venue != SHARED || place == shared);
            open.filter_map(|offer| offer.fill(held)).reduce(f64::max)
        })
    };
    (0..path.len()).filter_map(with_shared_at).reduce(f64::max)
}

/// Profit is concave in size, unless there are lots. Then every order of the first leg is tried.
fn profit(offers: &[&Offer], limit: f64) -> f64 {
    let profit = |size: f64| through(offers, size).map_or(-1e9 - size, |back| back - size);
    let (first, lot) = (offers[0], offers[0].rules.lot);
    if lot == 0.0 {
        return if profit(1e-4) > 0.0 {
            peak(limit, profit)
        } else {
            0.0
        };
    }
    let sizes = (1..).map_while(|lots| {
        first
            .cost(f64::from(lots) * lot)
            .filter(|&size| size <= limit)
    });
    sizes.map(profit).fold(0.0, f64::max)
}

#[track_caller]
fn assert_best(found: &[f64], mut all: Vec<f64>, top: usize) {
    all.sort_by(|a, b| b.total_cmp(a));
    all.truncate(top);
    let are_close = found
        .iter()
        .zip(&all)
        .all(|(found, expected)| (found - expected).abs() < 1e-8);
    assert!(
        found.len() == all.len() && are_close,
        "{found:?} against {all:?}"
    );
}

#[test]
fn routes_deliver_as_much_as_brute_force() {
    let mut random = Rng::with_seed(5);
    for mix in [Mix::Pools, Mix::Ruled(2)] {
        let mut refused = 0;
        for _ in 0..300 {
            let noise = random.choice([0.0, 0.1]).unwrap();
            let (market, model) = Model::random(&mut random, mix, noise);
            let (amount, top) = (40.0 * random.f64().powi(2), random.usize(1..5));
            let (max_hops, barred) = (
                random.choice([None, Some(2), Some(4)]).unwrap(),
                random.usize(2..2 * SIZE),
            );
            let search = Search::new().top(top).amount(amount);
            let search = match random.bool() {
                true => search.exclude([name(barred)]),
                false => search.only((2..SIZE).filter(|&other| other != barred).map(name)),
            };
            let mut all = model.paths([0, 1], max_hops.unwrap_or(SIZE));
            all.retain(|path| !path.contains(&barred));
            let delivered: Vec<_> = all
                .iter()
                .filter_map(|path| deliver(&model, path, amount))
                .collect();
            refused += all.len() - delivered.len();
            match market.route(
                "C0",
                "C1",
                &max_hops.into_iter().fold(search, Search::max_hops),
            ) {
                Err(error) => assert_eq!((error.kind(), delivered.len()), (ErrorKind::NoAnswer, 0)),
                Ok(answer) => {
                    let found: Vec<_> = answer
                        .routes
                        .iter()
                        .flat_map(|route| route.amount_out)
                        .collect();
                    assert_best(&found, delivered, top);
                }
            }
        }
        assert!(refused > 50, "{refused}");
    }
}

#[test]
fn cycles_earn_as_much_as_brute_force() {
    let mut random = Rng::with_seed(6);
    for mix in [Mix::Pools, Mix::Ruled(4)] {
        let mut profitable = 0;
        for _ in 0..120 {
            let (market, model) = Model::random(&mut random, mix, 0.2);
            let (limit, top, hops) = (40.0 * random.f64(), random.usize(1..5), random.usize(2..6));
            let best = |cycle: &Vec<usize>| {
                model
                    .choices(cycle)
                    .iter()
                    .map(|offers| profit(offers, limit))
                    .fold(0.0, f64::max)
            };
            let profits = model
                .paths([0, 0], hops)
                .iter()
                .map(best)
                .filter(|&profit| profit > 1e-12)
                .collect();
            let search = Search::new().top(top).max_hops(hops).amount(limit);
            let answer = market.cycles_through("C0", &search).unwrap();
            let found: Vec<_> = answer
                .cycles
                .iter()
                .flat_map(|cycle| cycle.profit)
                .collect();
            assert_best(&found, profits, top);
            assert!(
                answer
                    .cycles
                    .iter()
                    .all(|cycle| cycle.amount_in.unwrap() <= limit)
            );
            assert_eq!(answer.profit_bound, None);
            profitable += found.len();
        }
        assert!(profitable > 50, "{profitable}");
    }
}

#[test]
fn the_least_gain_only_shortens_the_list() {
    let mut random = Rng::with_seed(8);
    let mut dropped = 0;
    for _ in 0..100 {
        let (market, _) = Model::random(&mut random, Mix::Pools, 0.2);
        let (search, least) = (Search::new().max_hops(4), 0.1 * random.f64());
        let mut all = market.cycles(&search.clone().top(1000)).unwrap().cycles;
        dropped += all.extract_if(.., |cycle| cycle.gain < Some(least)).count();
        all.truncate(5);
        let search = search.min_gain(least.to_string().parse().unwrap());
        assert_eq!(market.cycles(&search).unwrap().cycles, all);
    }
    assert!(dropped > 100, "{dropped}");
}

#[test]
fn many_venues_of_few_currencies_need_little_work() {
    let mut random = Rng::with_seed(9);
    let mut quotes = Vec::new();
    for venue in 0..100 {
        for (base, counter, mid) in [
            ("BTC", "USD", 60000.0),
            ("BTC", "EUR", 58000.0),
            ("EUR", "USD", 1.08),
        ] {
            let [bid, ask] = [-0.01, 0.01].map(|most| mid * (1.0 + most * random.f64()));
            let [bid_size, ask_size] =
                [(); 2].map(|()| random.u32(1..100) * if base == "EUR" { 60000 } else { 1 });
            let quote = Quote::bid_ask(base, counter, bid, ask)
                .unwrap()
                .with_sizes(bid_size, ask_size);
            quotes.push(quote.unwrap().with_venue(&name(venue)));
        }
    }
    let search = Search::new()
        .amount(1e7)
        .work_limit(Search::DEFAULT_WORK_LIMIT / 100);
    let answer = Market::new(quotes)
        .unwrap()
        .cycles_through("USD", &search)
        .unwrap();
    assert_eq!(paths(&answer.cycles), ["USD BTC EUR USD"]);
}

#[test]
fn an_amount_that_just_fits_is_taken_and_a_hair_more_is_not() {
    let level = |bid, size| {
        Quote::bid_ask("A", "B", bid, 0)
            .unwrap()
            .with_sizes(size, 0)
            .unwrap()
    };
    let market = Market::new([level(3, 0.1), level(2, 0.7)]).unwrap();
    let route = |amount| market.route("A", "B", &Search::new().amount(amount));
    let best = &route(0.8).unwrap().routes[0];
    assert_eq!((best.amount_out, best.rate), (Some(1.7), 2.125));
    assert_close(best.slippage.unwrap(), 1.0 - 2.125 / 3.0);
    assert_eq!(
        route(0.8000000000000002).unwrap_err().kind(),
        ErrorKind::NoAnswer
    );
}

/// A thin direct pool, and a chain of deep ones, among many pools at consistent prices.
fn long_way_round() -> Market {
    let pool = |base: &str, counter: &str, depth| Quote::pool(base, counter, depth, depth).unwrap();
    let mut quotes: Vec<_> = (0..8)
        .map(|place| pool(&name(place), &name(place + 1), 1e6))
        .collect();
    quotes.extend(
        (0..30).flat_map(|base| {
            (0..base).map(move |counter| pool(&name(base), &name(counter), 500.0))
        }),
    );
    Market::builder()
        .quotes(quotes)
        .fee("0.3%".parse().unwrap())
        .build()
        .unwrap()
}

#[test]
fn a_large_amount_takes_a_long_route_where_that_is_deeper() {
    let answer = long_way_round()
        .route("C0", "C8", &Search::new().amount(100.0))
        .unwrap();
    assert_eq!(
        (paths(&answer.routes), answer.hop_limit),
        (vec!["C0 C1 C2 C3 C4 C5 C6 C7 C8".into()], None)
    );
}

#[test]
fn a_search_for_an_amount_that_cannot_finish_says_how_far_it_holds() {
    let answer = long_way_round()
        .route(
            "C0",
            "C8",
            &Search::new().amount(100.0).top(200).work_limit(4_000_000),
        )
        .unwrap();
    let legs = answer.hop_limit.unwrap();
    assert!(legs < 30 && answer.notes[0].contains(&format!("more than {legs} legs")));
}

#[test]
fn a_profit_too_slight_for_floats_is_still_sized() {
    let book = Quote::bid_ask("A", "B", "1.00000000000000000001", 0)
        .unwrap()
        .with_sizes(30, 0)
        .unwrap();
    let market = Market::new([book, Quote::rate("B", "A", 1).unwrap()]).unwrap();
    let cycle = &market
        .cycles_through("A", &Search::new().amount(50.0))
        .unwrap()
        .cycles[0];
    assert_eq!((cycle.amount_in, cycle.profit), (Some(30.0), Some(3e-19)));
}
