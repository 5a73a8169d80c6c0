//! Routes and cycles for an amount.

use bellford::ErrorKind;
use bellford::market::{Market, Quote, Search};
use fastrand::Rng;

use crate::oracle::{name, numbers, simple_paths};
use crate::{assert_close, paths};

const SIZE: usize = 5;

/// One direction of a market, as plainly as it can be put.
#[derive(Clone, Debug)]
enum Depth {
    /// Rate and capacity, best first.
    Levels(Vec<(f64, f64)>),
    Pool {
        incoming: f64,
        outgoing: f64,
    },
}

impl Depth {
    fn fill(&self, mut input: f64, kept: f64) -> Option<f64> {
        match self {
            Self::Pool { incoming, outgoing } => {
                Some(outgoing * input * kept / (incoming + input * kept))
            }
            Self::Levels(levels) => {
                let mut output = 0.0;
                for &(rate, capacity) in levels {
                    output += input.min(capacity) * rate * kept;
                    input -= input.min(capacity);
                }
                (input == 0.0).then_some(output)
            }
        }
    }
}

struct Model {
    offers: [[Vec<Depth>; SIZE]; SIZE],
    kept: f64,
}

impl Model {
    /// Books, pools and unlimited quotes on up to two venues, mispriced by up to `noise`.
    fn random(random: &mut Rng, noise: f64) -> (Market, Self) {
        let fee = random.choice([0.0, 0.003]).unwrap();
        let mut model = Self {
            offers: Default::default(),
            kept: 1.0 - fee,
        };
        let prices: [f64; SIZE] = std::array::from_fn(|_| 0.5 + 2.0 * random.f64());
        let mut quotes: Vec<_> = (0..SIZE)
            .map(|currency| Quote::rate(&name(currency), "void", 0).unwrap())
            .collect();
        for (base, counter) in
            (0..SIZE).flat_map(|base| (0..base).map(move |counter| (base, counter)))
        {
            for venue in ["x", "y"].into_iter().take(random.usize(..3)) {
                let mid = prices[base] / prices[counter] * (1.0 + noise * (random.f64() - 0.5));
                let market = if random.bool() {
                    Self::add_pool
                } else {
                    Self::add_book
                };
                let added = market(&mut model, random, [base, counter], mid);
                quotes.extend(added.into_iter().map(|quote| quote.with_venue(venue)));
            }
        }
        random.shuffle(&mut quotes);
        (
            Market::builder()
                .quotes(quotes)
                .fee(fee.try_into().unwrap())
                .build()
                .unwrap(),
            model,
        )
    }

    fn add_pool(&mut self, random: &mut Rng, [base, counter]: [usize; 2], mid: f64) -> Vec<Quote> {
        let reserve = 20.0 + 2000.0 * random.f64();
        self.offers[base][counter].push(Depth::Pool {
            incoming: reserve,
            outgoing: reserve * mid,
        });
        self.offers[counter][base].push(Depth::Pool {
            incoming: reserve * mid,
            outgoing: reserve,
        });
        vec![Quote::pool(&name(base), &name(counter), reserve, reserve * mid).unwrap()]
    }

    fn add_book(&mut self, random: &mut Rng, [base, counter]: [usize; 2], mid: f64) -> Vec<Quote> {
        let (mut bids, mut asks, mut quotes, mut spread) =
            (Vec::new(), Vec::new(), Vec::new(), 1.0);
        for _ in 0..random.usize(1..4) {
            spread += 0.03 * random.f64();
            let (bid, ask, size) = (mid / spread, mid * spread, 20.0 * random.f64());
            let quote = Quote::bid_ask(&name(base), &name(counter), bid, ask).unwrap();
            let is_unlimited = random.u8(..8) == 0;
            quotes.push(if is_unlimited {
                quote
            } else {
                quote.with_sizes(size, size).unwrap()
            });
            let size = if is_unlimited { f64::INFINITY } else { size };
            bids.push((bid, size));
            asks.push((1.0 / ask, size * ask));
        }
        self.offers[base][counter].push(Depth::Levels(bids));
        self.offers[counter][base].push(Depth::Levels(asks));
        quotes
    }

    fn paths(&self, ends: [usize; 2], hops: usize) -> Vec<Vec<usize>> {
        simple_paths(SIZE, ends, hops, &|from, to| {
            !self.offers[from][to].is_empty()
        })
    }

    fn deliver(&self, path: &[usize], amount: f64) -> Option<f64> {
        path.windows(2).try_fold(amount, |held, leg| {
            self.offers[leg[0]][leg[1]]
                .iter()
                .filter_map(|offer| offer.fill(held, self.kept))
                .reduce(f64::max)
        })
    }

    /// Tries every choice of offers, and for each narrows down the size, as profit is concave.
    fn profit(&self, cycle: &[usize], limit: f64) -> f64 {
        let choices = cycle
            .windows(2)
            .fold(vec![vec![]], |choices: Vec<Vec<&Depth>>, leg| {
                let offers = self.offers[leg[0]][leg[1]].iter();
                offers
                    .flat_map(|offer| {
                        choices
                            .iter()
                            .map(move |chosen| [chosen, &[offer][..]].concat())
                    })
                    .collect()
            });
        let best = |chosen: &Vec<&Depth>| {
            let back = |size| {
                chosen
                    .iter()
                    .try_fold(size, |held, offer| offer.fill(held, self.kept))
            };
            let profit = |size: f64| back(size).map_or(-1e9 - size, |back| back - size);
            let (mut low, mut high) = (0.0, limit);
            for _ in 0..100 {
                let (left, right) = (low + (high - low) / 3.0, high - (high - low) / 3.0);
                (low, high) = if profit(left) < profit(right) {
                    (left, high)
                } else {
                    (low, right)
                };
            }
            profit(low)
        };
        choices.iter().map(best).fold(0.0, f64::max)
    }
}

#[track_caller]
fn assert_best(found: &[f64], mut all: Vec<f64>, top: usize) {
    all.sort_by(|a, b| b.total_cmp(a));
    assert_eq!(found.len(), all.len().min(top), "{found:?} against {all:?}");
    found
        .iter()
        .zip(all)
        .for_each(|(&found, expected)| assert_close(found, expected));
}

#[test]
fn routes_deliver_as_much_as_brute_force() {
    let mut random = Rng::with_seed(5);
    let mut too_large = 0;
    for _ in 0..500 {
        let noise = random.choice([0.0, 0.1]).unwrap();
        let (market, model) = Model::random(&mut random, noise);
        let (amount, top, max_hops) = (
            40.0 * random.f64(),
            random.usize(1..5),
            random.choice([None, Some(2), Some(4)]).unwrap(),
        );
        let search = max_hops
            .into_iter()
            .fold(Search::new().top(top).amount(amount), Search::max_hops);
        let all = model.paths([0, 1], max_hops.unwrap_or(SIZE));
        let delivered: Vec<_> = all
            .iter()
            .filter_map(|path| model.deliver(path, amount))
            .collect();
        too_large += all.len() - delivered.len();
        match market.route("C0", "C1", &search) {
            Err(error) => assert_eq!((error.kind(), delivered.len()), (ErrorKind::NoAnswer, 0)),
            Ok(answer) => {
                let found: Vec<_> = answer
                    .routes
                    .iter()
                    .map(|route| route.amount_out.unwrap())
                    .collect();
                assert_best(&found, delivered, top);
                assert_close(
                    found[0],
                    model
                        .deliver(&numbers(&answer.routes[0].path), amount)
                        .unwrap(),
                );
            }
        }
    }
    assert!(too_large > 200, "{too_large}");
}

#[test]
fn cycles_earn_as_much_as_brute_force() {
    let mut random = Rng::with_seed(6);
    let mut profitable = 0;
    for _ in 0..150 {
        let (market, model) = Model::random(&mut random, 0.2);
        let (limit, top, hops) = (40.0 * random.f64(), random.usize(1..5), random.usize(2..6));
        let profits = model
            .paths([0, 0], hops)
            .into_iter()
            .map(|cycle| model.profit(&cycle, limit));
        let cycles = market
            .cycles_through("C0", &Search::new().top(top).max_hops(hops).amount(limit))
            .unwrap()
            .cycles;
        let found: Vec<_> = cycles.iter().map(|cycle| cycle.profit.unwrap()).collect();
        assert_best(
            &found,
            profits.filter(|&profit| profit > 1e-12).collect(),
            top,
        );
        assert!(cycles.iter().all(|cycle| cycle.amount_in.unwrap() <= limit));
        profitable += cycles.len();
    }
    assert!(profitable > 100, "{profitable}");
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
