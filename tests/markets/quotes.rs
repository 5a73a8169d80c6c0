//! Which quotes count: dates, venues, inverses, fees and names.

use bellford::ErrorKind;
use bellford::input::Source;
use bellford::market::{Market, MarketBuilder, Quote, Rates, ReadOptions, Search, Warning};
use fastrand::Rng;

use crate::oracle::name;
use crate::{one_way, paths};

fn rates(text: &str) -> Rates {
    Rates::read(Source::bytes("rates.csv", text), &ReadOptions::new()).unwrap()
}

fn builder(text: &str) -> MarketBuilder {
    Market::builder().rates(rates(text))
}

fn rate(market: &Market, from: &str, to: &str) -> f64 {
    market.route(from, to, &Search::new()).unwrap().routes[0].rate
}

#[test]
fn no_day_of_a_consistent_history_shows_arbitrage() {
    let mut random = Rng::with_seed(8);
    let mut history = String::from("date,base,quote,rate\n");
    for day in 10..30 {
        let prices: Vec<u32> = (0..6).map(|_| random.u32(1..5000)).collect();
        for (base, counter) in (1..6).flat_map(|base| (0..base).map(move |counter| (base, counter)))
        {
            // Each price is a product of the day's steps, so that every cross is exact.
            let price: u64 = prices[counter..base]
                .iter()
                .map(|&step| u64::from(step))
                .product();
            history += &format!(
                "2025-03-{day},{},{},{price}e-{}\n",
                name(base),
                name(counter),
                3 * (base - counter)
            );
        }
    }
    for date in (10..30).map(|day| format!("2025-03-{day}")) {
        let answer = builder(&history)
            .on(date.parse().unwrap())
            .build()
            .unwrap()
            .cycles(&Search::new())
            .unwrap();
        assert_eq!(
            (answer.cycles, answer.as_of.unwrap().to_string()),
            (vec![], date)
        );
    }
}

#[test]
fn a_discontinued_currency_is_not_carried_forward() {
    let history = "Date,EUR,USD,CYP\n2008-01-02,1,1.5,N/A\n2007-12-31,1,1.25,0.5\n";
    let then = builder(history)
        .on("2008-01-01".parse().unwrap())
        .build()
        .unwrap();
    assert_eq!(rate(&then, "CYP", "USD"), 2.5);
    let error = builder(history)
        .build()
        .unwrap()
        .route("CYP", "USD", &Search::new())
        .unwrap_err();
    assert_eq!(
        (error.kind(), error.hint()),
        (ErrorKind::NoAnswer, Some("CYP has no current quote"))
    );
}

#[test]
fn a_date_takes_in_its_whole_day() {
    let ticks = "timestamp,pair,price\n2025-01-02T23:59:59Z,A/B,2\n2025-01-03T00:00:00Z,A/B,3\n";
    let on = |time: &str| builder(ticks).on(time.parse().unwrap()).build();
    assert_eq!(rate(&on("2025-01-02").unwrap(), "A", "B"), 2.0);
    assert_eq!(
        on("2025-01-02T12:00:00Z").unwrap_err().kind(),
        ErrorKind::NoAnswer
    );
}

#[test]
fn a_price_runs_backwards_only_where_that_way_has_no_row() {
    let pairs = builder("pair,price\nA/B,2\nB/A,0.4\nB/C,4\n")
        .build()
        .unwrap();
    let inverted = builder("from,to,rate\nA,B,2\nB,A,0.4\nB,C,4\n")
        .inverse(true)
        .build()
        .unwrap();
    for market in [pairs, inverted] {
        assert_eq!(
            (rate(&market, "A", "C"), rate(&market, "C", "A")),
            (8.0, 0.1)
        );
        assert_eq!(market.cycles(&Search::new()).unwrap().cycles, []);
    }
}

#[test]
fn inverse_is_suggested_only_where_it_would_help() {
    let mut market = one_way("A B 2, C D 2");
    market
        .update([Quote::bid_ask("E", "A", 1, 0).unwrap()])
        .unwrap();
    let has_hint = |from, to| {
        market
            .route(from, to, &Search::new())
            .unwrap_err()
            .hint()
            .is_some()
    };
    assert_eq!(
        [has_hint("B", "A"), has_hint("A", "D"), has_hint("B", "E")],
        [true, false, false]
    );
}

#[test]
fn each_leg_takes_the_best_venue_after_fees_and_updates_go_to_the_first() {
    let north = rates("pair,bid,ask,fee\nA/B,100,104,2%\n");
    let south = rates("pair,bid,ask\nA/B,99,110\n");
    let mut market = Market::builder()
        .venue("north", north)
        .venue("south", south)
        .build()
        .unwrap();
    let venue = |market: &Market, from, to| {
        market.route(from, to, &Search::new()).unwrap().routes[0].legs[0]
            .venue
            .clone()
            .unwrap()
    };
    assert_eq!(
        [venue(&market, "A", "B"), venue(&market, "B", "A")],
        ["south", "north"]
    );
    market
        .update([Quote::bid_ask("A", "B", 0, 0).unwrap()])
        .unwrap();
    assert_eq!(venue(&market, "B", "A"), "south");
}

#[test]
fn doubtful_cycles_are_marked() {
    let cases = [
        ("pair,price\nA/B,2\nB/C,2\nC/A,0.3\n", Warning::NoSpread),
        ("pair,bid,ask\nA/B,2.1,2\n", Warning::CrossedBook),
        (
            "from,to,rate\nA,B,150.1234\nB,A,0.0067\n",
            Warning::Rounding,
        ),
        (
            "date,from,to,rate\n2025-01-01,A,B,2\n2025-01-02,B,C,2\n2025-01-02,C,A,0.3\n",
            Warning::MixedDates,
        ),
    ];
    for (text, warning) in cases {
        let answer = builder(text)
            .build()
            .unwrap()
            .cycles(&Search::new())
            .unwrap();
        let mut warnings = answer.cycles[0].warnings.clone();
        warnings.retain(|&other| other != Warning::Implausible);
        assert_eq!(warnings, [warning]);
    }
}

#[test]
fn names_match_in_any_case_and_slips_get_a_suggestion() {
    let market = one_way("Zürich usd 2, USD WETH@C02a 3, USD JPY 150");
    assert_eq!(
        paths(
            &market
                .route("ZU\u{308}RICH", "weth@c02A", &Search::new())
                .unwrap()
                .routes
        ),
        ["Zürich usd WETH@C02a"]
    );
    let hint = |name| {
        market
            .cycles_through(name, &Search::new())
            .unwrap_err()
            .hint()
            .unwrap()
            .to_owned()
    };
    assert_eq!(hint("jyp"), "did you mean JPY?");
    assert_eq!(market.currency("weth"), Some("WETH@C02a"));
    assert_eq!(
        hint("dollar"),
        "the most quoted are usd, JPY, WETH@C02a, Zürich"
    );
}

#[test]
fn a_route_from_a_currency_to_itself_is_a_cycle() {
    let answer = one_way("A B 2, B A 0.6")
        .route("B", "b", &Search::new())
        .unwrap();
    assert_eq!(
        (answer.routes, paths(&answer.cycles)),
        (vec![], vec!["B A B".into()])
    );
}

#[test]
fn senseless_options_are_refused() {
    let amounts = [0.0, -1.0, f64::NAN, f64::INFINITY].map(|amount| Search::new().amount(amount));
    for search in amounts
        .into_iter()
        .chain([Search::new().top(0), Search::new().max_hops(0)])
    {
        assert_eq!(
            one_way("A B 2")
                .route("A", "B", &search)
                .unwrap_err()
                .kind(),
            ErrorKind::Invalid
        );
    }
}
