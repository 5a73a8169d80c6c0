//! Splits, against a checker of their proof and against a linear program.

use bellford::ErrorKind;
use bellford::market::{Answer, Market, Quote, Search, Split};
use fastrand::Rng;

use crate::model::{Mix, Model, Offer, SHARED, SIZE, peak};
use crate::oracle::name;
use crate::simplex::maximise;
use crate::{assert_close, one_way, table};

fn split(market: &Market, from: &str, to: &str, amount: f64) -> Split {
    market
        .split(from, to, &Search::new().amount(amount))
        .unwrap()
        .split
        .unwrap()
}

fn number(name: &str) -> usize {
    name[1..].parse().unwrap()
}

/// Every offer that does not enter C0 or leave C1.
fn offers(model: &Model) -> impl Iterator<Item = (usize, usize, &Offer)> {
    let pairs = (0..SIZE)
        .filter(|&from| from != 1)
        .flat_map(|from| (1..SIZE).map(move |to| (from, to)));
    pairs.flat_map(|(from, to)| {
        let all = &model.offers[from][to];
        // The market drops an offer whose first unit yields less than another gives for any amount.
        let endless = all
            .iter()
            .filter_map(|offer| Some(offer.output(1e9)? / 1e9))
            .fold(0.0, f64::max);
        let is_kept = move |offer: &&Offer| offer.output(1e-3).unwrap() > 0.999_999e-3 * endless;
        all.iter()
            .filter(is_kept)
            .map(move |offer| (from, to, offer))
    })
}

/// Trades the orders one by one, and works the bound out from the prices.
fn check(model: &Model, answer: &Answer, amount: f64) {
    let split = answer.split.as_ref().unwrap();
    let (mut held, mut has_spent, mut used) = ([0.0; SIZE], [false; SIZE], Vec::new());
    held[0] = amount - split.unused;
    for leg in &split.legs {
        let (from, to, venue) = (
            number(&leg.from),
            number(&leg.to),
            leg.venue.as_deref().unwrap(),
        );
        let offer = model.offers[from][to]
            .iter()
            .find(|offer| offer.venue == venue)
            .unwrap();
        let place = if venue == SHARED {
            (0, 0, venue)
        } else {
            (from.min(to), from.max(to), venue)
        };
        assert!(!used.contains(&place) && !has_spent[to], "{split:#?}");
        used.push(place);
        has_spent[from] = true;
        let (spent, received) = (leg.amount_in.unwrap(), leg.amount_out.unwrap());
        assert!(
            (offer.fill(spent).unwrap() - received).abs() < 1e-9,
            "{leg:?}"
        );
        held[from] -= spent + leg.leftover.as_ref().map_or(0.0, |left| left.to_f64());
        held[to] += received;
    }
    held[1] -= split.amount_out;
    assert!(held.iter().all(|left| left.abs() < 1e-12), "{held:?}");

    let price = |currency| split.prices.get(&name(currency));
    let surplus = |(from, to, offer): (usize, usize, &Offer)| {
        let mut closed = split.closed.iter().map(|closed| {
            (
                number(&closed.from),
                number(&closed.to),
                closed.venue.as_deref(),
            )
        });
        let (p, q) = price(from)
            .zip(price(to))
            .filter(|_| !closed.any(|closed| closed == (from, to, Some(offer.venue))))?;
        Some(peak(1e4, |input| {
            offer
                .output(input)
                .map_or(-1e9 - input, |output| q * output - p * input)
        }))
    };
    let proved = amount * split.prices["C0"] + offers(model).filter_map(surplus).sum::<f64>();
    assert!(
        split.prices["C1"] == 1.0 && proved <= split.bound + 1e-9,
        "{proved} {split:#?}"
    );
    assert!(
        model
            .paths([0, 1], SIZE)
            .concat()
            .into_iter()
            .all(|currency| price(currency).is_some())
    );
    assert!(split.amount_out <= split.bound && split.overall_bound >= Some(split.bound));
    assert!(
        answer
            .routes
            .iter()
            .all(|route| route.amount_out <= Some(split.amount_out))
    );
}

#[test]
fn the_checker_accepts_every_answer() {
    let mut random = Rng::with_seed(13);
    for mix in [Mix::Books, Mix::Pools, Mix::Ruled(2)] {
        let (mut better, mut with_closed, mut unproved) = (0, 0, 0);
        for _ in 0..150 {
            let noise = random.choice([0.0, 0.02, 0.2]).unwrap();
            let (market, model) = Model::random(&mut random, mix, noise);
            let amount = 60.0 * random.f64().powi(2);
            let search = Search::new().amount(amount);
            match market.split("C0", "C1", &search) {
                Ok(answer) => {
                    check(&model, &answer, amount);
                    let split = answer.split.unwrap();
                    let is_tight =
                        |bound| mix == Mix::Ruled(2) || bound < split.amount_out * (1.0 + 1e-6);
                    assert!(is_tight(split.bound), "{split:#?}");
                    // Where cycles abound, branch and bound may stop before it has proved the rest.
                    unproved += usize::from(!is_tight(split.overall_bound.unwrap()));
                    better += usize::from(split.gain != Some(0.0));
                    with_closed += usize::from(!split.closed.is_empty());
                }
                Err(error) => assert!(
                    error.kind() == ErrorKind::NoAnswer
                        && market.route("C0", "C1", &search).is_err(),
                    "{error}"
                ),
            }
        }
        assert!(
            better > 30 && with_closed > 3 && unproved < 3,
            "{better} {with_closed} {unproved}"
        );
    }
}

/// The most that books deliver, where `allowed` says from which currency to which they may trade.
fn linear_program(model: &Model, amount: f64, allowed: impl Fn(usize, usize) -> bool) -> f64 {
    let offers = offers(model).filter(|&(from, to, _)| allowed(from, to));
    let levels: Vec<_> = offers
        .flat_map(|(from, to, offer)| {
            offer
                .levels()
                .into_iter()
                .map(move |level| (from, to, level))
        })
        .collect();
    let net = |currency| {
        levels.iter().map(move |&(from, to, (rate, _))| {
            f64::from(from == currency) - rate * f64::from(to == currency)
        })
    };
    let balances = (0..SIZE).filter(|&currency| currency != 1).map(|currency| {
        net(currency)
            .chain([amount * f64::from(currency == 0)])
            .collect()
    });
    let depths = levels
        .iter()
        .enumerate()
        .filter(|(_, level)| level.2.1.is_finite());
    let depths = depths.map(|(own, level)| {
        (0..levels.len())
            .map(|other| f64::from(other == own))
            .chain([level.2.1])
            .collect()
    });
    maximise(
        &net(1).map(|net| -net).collect::<Vec<_>>(),
        &balances.chain(depths).collect::<Vec<_>>(),
    )
}

/// With arbitrage, the best flow with no cycle is the best over every order of the currencies.
#[test]
fn books_agree_with_an_exact_linear_program() {
    let mut random = Rng::with_seed(14);
    let (mut answered, mut too_shallow) = (0, 0);
    for round in 0..40 {
        let (market, model) = Model::random(
            &mut random,
            Mix::Books,
            if round % 4 == 0 { 0.2 } else { 0.0 },
        );
        let best = |amount| {
            if round % 4 > 0 {
                return linear_program(&model, amount, |_, _| true);
            }
            let orders = [
                [1, 2, 3],
                [1, 3, 2],
                [2, 1, 3],
                [2, 3, 1],
                [3, 1, 2],
                [3, 2, 1],
            ]
            .map(|[a, b, c]| [0, 4, a, b, c]);
            orders
                .map(|turns| linear_program(&model, amount, |from, to| turns[from] < turns[to]))
                .into_iter()
                .fold(0.0, f64::max)
        };
        let amount = 80.0 * random.f64();
        let found = match market.split("C0", "C1", &Search::new().amount(amount)) {
            Ok(answer) => {
                answered += 1;
                answer.split.unwrap().amount_out
            }
            Err(error) => error
                .to_string()
                .split_once("at most ")
                .map_or(0.0, |(_, rest)| {
                    too_shallow += 1;
                    let most = rest.trim_end_matches(" C0").parse().unwrap();
                    assert!(
                        most < amount
                            && (round % 4 == 0 || best(most * 0.999) < best(most) * 0.9999)
                    );
                    split(&market, "C0", "C1", most).amount_out
                }),
        };
        let expected = best(amount);
        assert!(
            (found - expected).abs() <= 1e-6 * expected,
            "round {round}: {found} is not {expected}"
        );
    }
    assert!(answered > 10 && too_shallow > 3, "{answered} {too_shallow}");
}

#[test]
fn orders_end_exactly_where_levels_do() {
    let market = table(
        "pair,bid,bid_size,ask\nA/B,1,10,\nB/C,2,3,\nB/C,0.1,99,\nB/D,1,99,\nA/C,1.7,2.5,\nC/D,1,99,\n",
    );
    let legs = split(&market, "A", "D", 9.0).legs;
    let orders: Vec<_> = legs
        .iter()
        .map(|leg| {
            format!(
                "{} {} {}",
                leg.exact_amount_in.as_ref().unwrap(),
                leg.from,
                leg.to
            )
        })
        .collect();
    assert_eq!(
        orders,
        ["6.5 A B", "2.5 A C", "3.5 B D", "3 B C", "10.25 C D"]
    );
}

#[test]
fn a_cycle_beside_the_way_adds_nothing() {
    let sized =
        table("pair,bid,bid_size,ask\nA/B,1,99,\nB/C,1,999,\nB/X,2,50,\nX/Y,2,500,\nY/B,2,500,\n");
    for market in [sized, one_way("A B 1, B C 1, B X 2, X Y 2, Y B 2")] {
        let answer = market.split("A", "C", &Search::new().amount(10.0)).unwrap();
        let split = answer.split.unwrap();
        assert!(answer.notes[0].contains("keeps it out"));
        assert_eq!((split.amount_out, split.cycle_profit), (10.0, 0.0));
        assert_close(split.overall_bound.unwrap(), 10.0);
    }
}

#[test]
fn the_profit_of_a_cycle_through_both_ends_is_reported_apart() {
    let split = split(&one_way("A B 1, B A 1, A X 2, X B 2"), "A", "B", 10.0);
    assert_eq!((split.amount_out, split.cycle_profit), (40.0, 30.0));
}

#[test]
fn ties_take_few_orders() {
    let mut quotes = vec![
        Quote::bid_ask("C0", "C1", 2, 0)
            .unwrap()
            .with_sizes(3, 0)
            .unwrap()
            .with_venue("x"),
    ];
    quotes.extend((0..12).flat_map(|base| {
        (0..base).map(move |counter| Quote::price(&name(base), &name(counter), 1).unwrap())
    }));
    let split = split(&Market::new(quotes).unwrap(), "C0", "C1", 10.0);
    assert_eq!((split.legs.len(), split.amount_out), (2, 13.0));
}

#[test]
fn a_fixed_fee_that_a_second_order_does_not_earn_is_not_paid() {
    let orders = |fee: f64| {
        let rows = format!(
            "pair,bid,bid_size,ask,fixed_fee,venue\nA/B,10,5,,{fee},x\nA/B,9,99,,{fee},y\nA/B,9.9,1,,{fee},z\n"
        );
        let split = split(&table(&rows), "A", "B", 20.0);
        (split.legs.len(), split.amount_out)
    };
    assert_eq!(
        [0.5, 2.0, 6.0].map(orders),
        [(3, 184.4), (2, 181.0), (1, 174.0)]
    );
}

/// Pools of every size from dust up, in tokens of every worth, some of them far off their price.
#[test]
fn dust_and_dead_ends_leave_no_gap() {
    let mut random = Rng::with_seed(15);
    for _ in 0..12 {
        let prices: Vec<f64> = (0..60)
            .map(|_| 10_f64.powf(24.0 * random.f64() - 12.0))
            .collect();
        let pool = |token: usize| {
            let ends = [
                token % 59 + 1,
                (random.f64().powi(3) * (token % 59 + 1) as f64) as usize,
            ];
            let worth = 10_f64.powf(9.0 - 20.0 * random.f64().powi(2));
            let error = (random.f64() - 0.5) * if worth < 1.0 { 8.0 } else { 0.01 };
            Quote::pool(
                &name(ends[0]),
                &name(ends[1]),
                worth / prices[ends[0]],
                error.exp() * worth / prices[ends[1]],
            )
            .unwrap()
        };
        let market = Market::builder()
            .quotes((0..200).map(pool).collect::<Vec<_>>())
            .fee("0.3%".parse().unwrap())
            .build()
            .unwrap();
        let split = split(
            &market,
            "C1",
            "C2",
            10_f64.powf(9.0 * random.f64() - 2.0) / prices[1],
        );
        assert!(
            split.bound < split.amount_out * (1.0 + 1e-6) && split.gain >= Some(0.0),
            "{split:#?}"
        );
    }
}
