//! A market that is updated.

use std::collections::BTreeMap;

use bellford::market::{Market, Quote, Search};
use fastrand::Rng;

use crate::oracle::name;
use crate::{one_way, paths};

fn random_quote(random: &mut Rng, base: &str, counter: &str) -> Quote {
    // Mostly fair prices, so that arbitrage comes and goes, and ties are common.
    let mid = if random.u8(..12) == 0 {
        random.i32(97..104)
    } else {
        100
    };
    let price = |spread: i32| f64::from(mid + spread) / 100.0;
    let quote = match random.u8(..8) {
        0 | 1 => Quote::price(base, counter, 0),
        2 => Quote::price(base, counter, price(0)),
        3 => Quote::pool(base, counter, 100, mid),
        _ => Quote::bid_ask(base, counter, price(-1), price(random.i32(0..2)))
            .and_then(|quote| quote.with_sizes(5, 7)),
    };
    quote.unwrap()
}

#[test]
fn after_any_updates_the_answer_equals_a_fresh_solve() {
    let mut random = Rng::with_seed(7);
    let mut with_arbitrage = 0;
    for _ in 0..10 {
        let mut market = Market::new([]).unwrap();
        let mut current = BTreeMap::new();
        for _ in 0..60 {
            let mut batch = BTreeMap::new();
            for _ in 0..random.u8(1..3) {
                let (base, counter, venue) = (
                    random.usize(..7),
                    random.usize(..7),
                    random.choice(["x", "y"]).unwrap(),
                );
                let quote =
                    random_quote(&mut random, &name(base), &name(counter)).with_venue(venue);
                batch.insert((base.min(counter), base.max(counter), venue), quote);
            }
            market.update(batch.values().cloned()).unwrap();
            current.extend(batch);
            let fresh = Market::new(current.values().cloned()).unwrap();
            let answers = |market: &Market| {
                let (by_rate, sized) = (Search::new().top(3), Search::new().amount(6.0));
                let routes = [&by_rate, &sized].map(|search| market.route("C0", "C1", search));
                let answers = [market.cycles(&by_rate), market.cycles_through("C2", &sized)]
                    .into_iter()
                    .chain(routes);
                answers
                    .map(Result::unwrap_or_default)
                    .map(|answer| (answer.routes, answer.cycles))
                    .collect::<Vec<_>>()
            };
            let updated = answers(&market);
            assert_eq!(updated, answers(&fresh));
            with_arbitrage += usize::from(!updated[0].1.is_empty());
        }
    }
    assert!((100..500).contains(&with_arbitrage), "{with_arbitrage}");
}

#[test]
fn a_one_way_update_leaves_the_other_way_alone() {
    let mut market = one_way("A B 2, B A 0.4");
    market
        .update([Quote::rate("b", "a", 0.6).unwrap()])
        .unwrap();
    assert_eq!(market.cycles(&Search::new()).unwrap().cycles[0].rate, 1.2);
}

#[test]
fn an_update_older_than_its_book_is_passed_over() {
    let quote = |price, time: &str| {
        Quote::price("A", "B", price)
            .unwrap()
            .with_time(time.parse().unwrap())
    };
    let mut market = Market::new([quote(2, "2025-01-02")]).unwrap();
    for (update, passed_over, rate) in [
        (quote(3, "2025-01-01"), 1, 2.0),
        (quote(1, "2025-01-02"), 0, 1.0),
    ] {
        assert_eq!(market.update([update]).unwrap(), passed_over);
        assert!(market.rates_from("A").eq([("B", rate)]));
    }
}

#[test]
fn currencies_that_come_and_go_leave_nothing_behind() {
    let mut market = one_way("A B 2");
    for token in (0..50).map(name) {
        market
            .update([Quote::price(&token, "A", 1).unwrap()])
            .unwrap();
        assert_eq!(
            paths(&market.route(&token, "B", &Search::new()).unwrap().routes),
            [format!("{token} A B")]
        );
        market
            .update([Quote::price(&token, "A", 0).unwrap()])
            .unwrap();
        assert_eq!((market.currency(&token), market.rate_count()), (None, 1));
    }
}

#[test]
fn a_cycle_is_the_same_wherever_it_starts() {
    let market = one_way("A B 2, B C 2, C A 0.3");
    let through = |currency| market.cycles_through(currency, &Search::new()).unwrap();
    assert!(through("A").same_trips(&through("C")));
    let reversed = one_way("A C 2, C B 2, B A 0.3")
        .cycles(&Search::new())
        .unwrap();
    assert!(!through("A").same_trips(&reversed));
}
