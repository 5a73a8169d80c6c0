//! Pools as files hold them, and as updates change them.

use bellford::input::Source;
use bellford::market::{Market, Quote, Rates, ReadOptions, Reserves, Search};

use crate::common::Run;
use crate::{assert_close, paths, table};

fn swap(market: &Market, from: &str, to: &str, amount: f64) -> f64 {
    let answer = market.route(from, to, &Search::new().amount(amount).max_hops(1));
    answer.unwrap().routes[0].amount_out.unwrap()
}

#[test]
fn each_kind_is_read_as_its_constructor_makes_it() {
    let stable = Quote::stableswap_pool([("A", 900.5), ("B", 1200.0), ("C", 700.0)], 50).unwrap();
    let weighted = Quote::weighted_pool([("A", 900.5, 0.8), ("B", 1200.0, 0.2)]).unwrap();
    let solidly = vec![Quote::solidly_pool("A", "B", 900.5, 1200).unwrap()];
    let ticks = [(-6000, 4000000), (6000, -4000000)];
    let concentrated = vec![
        Quote::concentrated_pool([("A", 3), ("B", 2)], 1_u128 << 96, 4000000, 0, ticks).unwrap(),
    ];
    let files = [
        (
            &stable,
            r#"[{"coins": ["A", "B", "C"], "balances": [900.5, 1200, 700], "A": 50}]"#,
        ),
        (&stable, "tokens,balances,amp\nA|B|C,900.5|1200|700,50\n"),
        (
            &weighted,
            "token0,token1,reserve0,reserve1,weight0,weight1\nA,B,900.5,1200,80,20\n",
        ),
        (
            &weighted,
            r#"{"data": {"pools": [{"poolType": "Weighted", "tokens": [
            {"symbol": "A", "balance": "900.5", "weight": "0.8", "decimals": 18},
            {"symbol": "B", "balance": "1200", "weight": "0.2", "decimals": 6}]}]}}"#,
        ),
        (
            &solidly,
            "token0,token1,reserve0,reserve1,stable\nA,B,900.5,1200,TRUE\n",
        ),
        (
            &concentrated,
            r#"[{"token0": {"symbol": "A", "decimals": "3"}, "token1": {"symbol": "B", "decimals": "2"},
            "sqrtPrice": "79228162514264337593543950336", "liquidity": "4000000", "tick": "0",
            "ticks": [{"tickIdx": "6000", "liquidityNet": "-4000000"}, {"tickIdx": "-6000", "liquidityNet": "4000000"}]}]"#,
        ),
    ];
    for (quotes, file) in files {
        let (made, read) = (Market::new(quotes.clone()).unwrap(), table(file));
        assert_close(swap(&read, "A", "B", 300.0), swap(&made, "A", "B", 300.0));
        assert_close(swap(&read, "B", "A", 300.0), swap(&made, "B", "A", 300.0));
    }
}

#[test]
fn raw_reserves_are_scaled_and_doubtful_ones_refused() {
    let rate = |reserves: &str, options: ReadOptions| {
        let rows = format!("token0,token1,decimals0,decimals1,reserve0,reserve1\nA,B,{reserves}\n");
        let market = Market::builder()
            .rates(Rates::read(Source::bytes("pools", rows), &options)?)
            .build()?;
        market
            .route("A", "B", &Search::new())
            .map(|answer| answer.routes[0].rate)
    };
    for reserves in [
        "18,6,1000000000000000000000,3000000000000",
        "18,6,1000,3000000",
        "18,6,0.5,1500",
    ] {
        assert_eq!(
            rate(reserves, ReadOptions::new()).unwrap(),
            3000.0,
            "{reserves}"
        );
    }
    let unclear = "8,6,1000000,3000000";
    assert!(
        rate(unclear, ReadOptions::new())
            .unwrap_err()
            .to_string()
            .contains("raw integer")
    );
    for (reserves, expected) in [(Reserves::Raw, 300.0), (Reserves::Whole, 3.0)] {
        assert_eq!(
            rate(unclear, ReadOptions::new().reserves(reserves)).unwrap(),
            expected
        );
    }
}

#[test]
fn a_trip_uses_a_pool_of_three_tokens_once() {
    let mut quotes = Quote::weighted_pool([("A", 100, 1), ("B", 100, 1), ("C", 100, 1)]).unwrap();
    quotes.push(Quote::rate("B", "D", 2).unwrap());
    quotes.push(Quote::rate("D", "C", 2).unwrap());
    let cycles = Market::new(quotes)
        .unwrap()
        .cycles(&Search::new())
        .unwrap()
        .cycles;
    assert_eq!(paths(&cycles), ["B D C B"]);
}

#[test]
fn an_update_replaces_only_its_own_pool() {
    let rates = |header: &str, first: &str, second: &str| {
        let rows = format!(
            "token0,token1,reserve0,reserve1,{header}\nA,B,100,300,{first}\nA,B,100,200,{second}\n"
        );
        let updates = format!("A,B,100,100,{first}\nA,B,100,400,{second}\n");
        let run = Run::new("arbitrage pools.csv A B --follow --format json --max-hops 1");
        let ran = run.file("pools.csv", rows).stdin(updates).finish();
        let rate = |line| {
            serde_json::from_str::<serde_json::Value>(line).unwrap()["routes"][0]["rate"]
                .as_f64()
                .unwrap()
                .round()
        };
        ran.stdout.lines().map(rate).collect::<Vec<_>>()
    };
    for (header, first, second) in [
        ("pool", "0xaa", "0xbb"),
        ("feeTier", "500", "3000"),
        ("venue", "north", "south"),
    ] {
        assert_eq!(rates(header, first, second), [3.0, 2.0, 4.0], "{header}");
    }
}

#[test]
fn a_curve_that_is_not_modelled_is_never_priced_as_another() {
    let header = "token0,token1,reserve0,reserve1,kind\nA,B,100,200,v2\n";
    let market = table(&format!("{header}B,C,100,200,gyro\n"));
    assert!(
        market.notes()[0].starts_with("rates: skipped 1"),
        "{:?}",
        market.notes()
    );
    assert_eq!(market.rate_count(), 2);
    for kind in ["stableswap", "weighted", "uniswap_v3"] {
        let error = Market::read(Source::bytes(
            "pools",
            format!("{header}B,C,100,200,{kind}\n"),
        ))
        .unwrap_err()
        .to_string();
        assert!(
            error.starts_with("pools:3") && error.contains(kind),
            "{error}"
        );
    }
}

#[test]
fn a_symbol_names_its_token_unless_two_have_it() {
    let token = |symbol: &str, digit: &str| {
        format!(
            r#"{{"symbol": "{symbol}", "id": "0x{}"}}"#,
            digit.repeat(40)
        )
    };
    let pool = |other: String| {
        format!(
            r#"{{"token0": {}, "token1": {other}, "reserve0": 1, "reserve1": 2}}"#,
            token("WETH", "a")
        )
    };
    let market = table(&format!(
        "[{}]",
        [("DAI", "b"), ("USD", "c"), ("USD", "d")]
            .map(|(symbol, digit)| pool(token(symbol, digit)))
            .join(",")
    ));
    assert_eq!(swap(&market, "weth", "DAI", 1.0), 1.0);
    let error = market.route("WETH", "USD", &Search::new()).unwrap_err();
    assert!(
        format!("{error} {:?}", error.hint()).contains("USD@cccccccc"),
        "{error}"
    );
}

#[test]
fn a_fee_tier_is_grouped_as_the_other_numbers_are() {
    for row in ["1.000.000;2.000.000;3.000", "1,000,000;2,000,000;3,000"] {
        let market = table(&format!(
            "token0;token1;reserve0;reserve1;feeTier\nA;B;{row}\n"
        ));
        assert_close(
            market.route("A", "B", &Search::new()).unwrap().routes[0].rate,
            1.994,
        );
    }
}
