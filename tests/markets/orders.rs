//! Order rules, the filters on currencies and quotes, and the warnings.

use bellford::ErrorKind;
use bellford::input::Source;
use bellford::market::{Market, Quote, Rates, ReadOptions, Search, Side, Warning};
use fastrand::Rng;
use serde_json::json;

use crate::common::Run;
use crate::{paths, table};

#[test]
fn an_order_is_whole_lots_and_the_rest_is_left_over() {
    let market = table("pair,bid,ask,lot_size,fee,fixed_fee\nA/B,2,4,0.1,1%,0.5\n");
    let leg = |from, to, amount| {
        let answer = market.route(from, to, &Search::new().amount(amount));
        let leg = answer.unwrap().routes.remove(0).legs.remove(0);
        let figures = [
            leg.quantity,
            leg.exact_amount_in,
            leg.exact_amount_out,
            leg.leftover,
        ];
        figures.map(|figure| figure.map_or(0.0, |figure| figure.to_f64()))
    };
    // In floats, 0.3 is a little under three lots of 0.1.
    assert_eq!(leg("A", "B", 0.3), [0.3, 0.3, 0.094, 0.0]);
    assert_eq!(leg("A", "B", 1.27), [1.2, 1.2, 1.876, 0.07]);
    assert_eq!(leg("B", "A", 2.0), [0.3, 1.7, 0.297, 0.3]);
}

#[test]
fn an_order_at_its_minimum_is_allowed_after_rounding_and_no_less() {
    let market = table("pair,bid,ask,lot_size,min_notional\nA/B,2,4,2,6\n");
    let outcome = |from, to, amount| {
        market
            .route(from, to, &Search::new().amount(amount))
            .map(drop)
            .map_err(|error| error.kind())
    };
    assert_eq!(
        (outcome("A", "B", 4.0), outcome("B", "A", 8.0)),
        (Ok(()), Ok(()))
    );
    assert_eq!(
        [outcome("A", "B", 3.9), outcome("B", "A", 7.9)],
        [Err(ErrorKind::NoAnswer); 2]
    );
}

#[test]
fn an_update_keeps_the_rules_that_it_does_not_state() {
    let mut market = table("pair,bid,ask,lot_size\nA/B,2,4,1\n");
    let mut after = |quote: Quote| {
        market.update([quote]).unwrap();
        market
            .route("A", "B", &Search::new().amount(2.5))
            .unwrap()
            .routes[0]
            .amount_out
    };
    let quote = Quote::bid_ask("A", "B", 3, 4).unwrap();
    assert_eq!(after(quote.clone()), Some(6.0));
    assert_eq!(after(quote.with_lot_size(0).unwrap()), Some(7.5));
}

#[test]
fn sizes_too_many_to_try_are_said_to_be_so() {
    let market = table("pair,bid,ask,lot_size\nA/B,1.000001,,1.00001\nB/C,1,,1\nC/A,1,,0.99999\n");
    let answer = market
        .cycles_through("A", &Search::new().amount(2.05e6))
        .unwrap();
    assert!(answer.profit_bound > answer.cycles[0].profit, "{answer:?}");
    assert!(answer.notes[0].contains("not proved the best"));
}

/// Prices are whole millionths and lots whole thousandths, so the filters are checked in integers.
#[test]
fn every_order_passes_the_filters_of_either_kind_of_listing() {
    let mut random = Rng::with_seed(10);
    let coins = [
        ("USDT", 1.0),
        ("BTC", 640.0),
        ("ETH", 32.0),
        ("BNB", 6.0),
        ("XRP", 0.5),
        ("SOL", 1.5),
    ];
    let (mut tickers, mut binance, mut ccxt, mut filters) = (vec![], vec![], json!({}), vec![]);
    for (place, (base, worth)) in coins.into_iter().enumerate() {
        for (quote, unit) in &coins[..place] {
            let price = (1e6 * worth / unit * (0.97 + 0.06 * random.f64())) as u64;
            let (lot, symbol) = (10_u64.pow(random.u32(..3)), format!("{base}{quote}"));
            let (least, notional) = (lot * random.u64(1..4), (1e7 / unit) as u64);
            let [bid, ask, value] = [price, price + 1, notional].map(|number| number as f64 / 1e6);
            let [step, size] = [lot, least].map(|number| number as f64 / 1e3);
            let depth = (200.0 * random.f64().powi(2) / worth).to_string();
            tickers.push(json!({"symbol": symbol, "bidPrice": bid, "askPrice": ask, "bidQty": depth, "askQty": depth}));
            binance.push(json!({"symbol": symbol, "status": "TRADING", "baseAsset": base, "quoteAsset": quote, "filters": [
                {"filterType": "PRICE_FILTER", "minPrice": "0.000001", "tickSize": "0.000001"},
                {"filterType": "LOT_SIZE", "minQty": size.to_string(), "maxQty": "90000", "stepSize": step.to_string()},
                {"filterType": "MARKET_LOT_SIZE", "minQty": "0", "maxQty": "0.001", "stepSize": "0"},
                {"filterType": "NOTIONAL", "minNotional": value.to_string()},
            ]}));
            ccxt[format!("{base}/{quote}")] = json!({
                "id": symbol, "symbol": format!("{base}/{quote}"), "base": base, "quote": quote, "spot": true, "active": true,
                "precision": {"amount": step, "price": 0.000001},
                "limits": {"amount": {"min": size, "max": 90000}, "cost": {"min": value, "max": null}},
            });
            filters.push(((base, *quote), lot, least, notional));
        }
    }
    let cycles = |listing: serde_json::Value| {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("listing.json");
        std::fs::write(&path, listing.to_string()).unwrap();
        let tickers = Source::bytes("tickers", json!(tickers).to_string());
        let rates = Rates::read(tickers, &ReadOptions::new().symbols(path)).unwrap();
        let market = Market::builder()
            .rates(rates)
            .fee("0.1%".parse().unwrap())
            .build()
            .unwrap();
        market
            .cycles_through("USDT", &Search::new().amount(1000.0).top(100))
            .unwrap()
            .cycles
    };
    let found = cycles(json!({"symbols": binance}));
    assert!(found.len() > 3, "{}", found.len());
    assert_eq!(found, cycles(ccxt));
    for leg in found.iter().flat_map(|cycle| &cycle.legs) {
        let pair = if leg.side == Some(Side::Sell) {
            (&*leg.from, &*leg.to)
        } else {
            (&*leg.to, &*leg.from)
        };
        let &(_, lot, least, notional) = filters.iter().find(|filter| filter.0 == pair).unwrap();
        let quantity = leg.quantity.as_ref().unwrap().to_f64();
        let (thousandths, price) = (
            (quantity * 1e3).round() as u64,
            (leg.price.as_ref().unwrap().to_f64() * 1e6).round() as u64,
        );
        assert_eq!(
            (thousandths as f64 / 1e3, thousandths % lot),
            (quantity, 0),
            "{leg:?}"
        );
        assert!(
            thousandths >= least && thousandths * price >= notional * 1000,
            "{leg:?}"
        );
    }
}

#[test]
fn old_quotes_are_marked_or_dropped_as_time_passes() {
    let rows = "time,from,to,rate\n2025-01-14T09:00:00Z,A,B,2\n2025-01-14T09:10:00Z,B,C,2\n2025-01-14T09:10:00Z,A,C,3\n";
    let best = |market: &Market| market.route("A", "C", &Search::new()).unwrap().routes;
    assert_eq!(best(&table(rows))[0].warnings, [Warning::Stale]);
    let rates = Rates::read(Source::bytes("rates", rows), &ReadOptions::new()).unwrap();
    let mut market = Market::builder()
        .rates(rates)
        .max_age(std::time::Duration::from_secs(600))
        .build()
        .unwrap();
    assert_eq!(paths(&best(&market)), ["A B C"]);
    let later = "2025-01-14T09:10:01Z".parse().unwrap();
    market
        .update([Quote::rate("D", "E", 1).unwrap().with_time(later)])
        .unwrap();
    assert_eq!(paths(&best(&market)), ["A C"]);
}

#[test]
fn gains_and_rates_that_no_market_offers_are_marked() {
    let warnings = |rows: &str, to| {
        let answer = table(&format!("pair,bid,ask\n{rows}"))
            .route("USD", to, &Search::new())
            .unwrap();
        answer
            .routes
            .iter()
            .chain(&answer.cycles)
            .next()
            .unwrap()
            .warnings
            .clone()
    };
    assert_eq!(
        warnings("X/USD,1,1.01\nX/Y,1.05,1.06\nY/USD,1,1.01\n", "USD"),
        []
    );
    assert_eq!(
        warnings("X/USD,1,1.01\nX/Y,2.05,2.06\nY/USD,1,1.01\n", "USD"),
        [Warning::Implausible]
    );
    assert_eq!(warnings("USD/JPY,150,151\n", "JPY"), []);
    assert_eq!(
        warnings("USD/JPY,150000000,151000000\n", "JPY"),
        [Warning::Implausible]
    );
}

#[test]
fn bad_rules_name_their_line_and_value() {
    for (column, value) in [
        ("lot_size", "-1"),
        ("fixed_fee", "1%"),
        ("min_notional", "ten"),
    ] {
        let rows = format!("pair,bid,ask,{column}\nA/B,1,2,1\nB/C,1,2,{value}\n");
        let ran = Run::new("arbitrage rates.csv")
            .file("rates.csv", rows)
            .finish();
        assert!(
            ran.code == 2 && ran.stderr.contains("rates.csv:3:") && ran.stderr.contains(value),
            "{}",
            ran.stderr
        );
    }
}
