//! JSON in the shapes that rate services and exchanges answer with.

use bellford::market::{Rates, ReadOptions};

use crate::{check, check_all, fixture, quotes_with, source};

#[test]
fn rate_services() {
    check_all(
        "USD/JPY 150.50 on 2025-01-14",
        &[
            r#"{"amount": 1.0, "base": "USD", "date": "2025-01-14", "rates": {"USD": 1, "JPY": 150.50}}"#,
            r#"{"source": "USD", "timestamp": 1736899199, "date": "2025-01-14", "quotes": {"USDJPY": 150.50}}"#,
            r#"{"base": "USD", "start_date": "2025-01-01", "rates": {"2025-01-14": {"JPY": 150.50}}}"#,
            r#"{"date": "2025-01-14", "usd": {}, "data": {"currency": "USD", "date": "2025-01-14", "rates": {"JPY": "150.50"}}}"#,
            r#"[{"date": "2025-01-14", "base": "USD", "quote": "JPY", "rate": 150.50}]"#,
            "// saved by hand\n{\"base_code\": \"USD\", \"date\": \"14 Jan 2025\", \"conversion_rates\": {\"JPY\": 150.50}}",
        ],
    );
    let bare = source(r#"{"USD": 1.1, "JPY": NaN}"#);
    assert_eq!(
        quotes_with(bare, &ReadOptions::new().base("EUR")),
        "EUR/USD 1.1; EUR/JPY -"
    );
}

#[test]
fn exchange_tickers() {
    check_all(
        "BTC/USDT bid 99.5 for 2 ask 100 for 3",
        &[
            r#"[{"symbol": "BTCUSDT", "bidPrice": "99.5", "bidQty": "2", "askPrice": "100", "askQty": "3", "lastPrice": "1"}]"#,
            r#"{"stream": "x", "data": {"u": 1, "s": "BTCUSDT", "b": "99.5", "B": "2", "a": "100", "A": "3"}}"#,
            r#"{"BTC/USDT": {"symbol": "BTC/USDT", "timestamp": null, "bid": 99.5, "bidVolume": 2, "ask": 100, "askVolume": 3, "info": {"bid": 1}}}"#,
            r#"{"error": [], "result": {"BTCUSDT": {"a": ["100", "1", "3"], "b": ["99.5", "1", "2"], "c": ["1", "1"]}}}"#,
            r#"{"code": "0", "data": [{"instId": "BTC-USDT", "last": "1", "askPx": "100", "askSz": "3", "bidPx": "99.5", "bidSz": "2"}]}"#,
            r#"{"retCode": 0, "result": {"category": "spot", "list": [{"symbol": "BTCUSDT", "bid1Price": "99.5", "bid1Size": "2", "ask1Price": "100", "ask1Size": "3"}]}}"#,
            r#"{"data": {"ticker": [{"symbol": "BTC-USDT", "buy": "99.5", "bestBidSize": "2", "sell": "100", "bestAskSize": "3", "takerFeeRate": "0.001"}]}}"#,
            r#"{"type": "ticker", "product_id": "BTC-USDT", "price": "1", "side": "buy", "best_bid": "99.5", "best_bid_size": "2", "best_ask": "100", "best_ask_size": "3"}"#,
            r#"[["pair", "bid", "bid_size", "ask", "ask_size"], ["BTC_USDT", 99.5, 2, 100, 3]]"#,
            r#"{"columns": ["pair", "bid", "bid_size", "ask", "ask_size"], "index": [0], "data": [["BTC_USDT", 99.5, 2, 100, 3]]}"#,
            r#"{"pair": {"0": "BTC/USDT"}, "bid": {"0": 99.5}, "bid_size": {"0": 2}, "ask": {"0": 100}, "ask_size": {"0": 3}}"#,
            r#"{"pair": ["BTC/USDT"], "bid": [99.5], "bid_size": [2], "ask": [100], "ask_size": [3]}"#,
        ],
    );
    check([
        (
            r#"{"XXBTZUSD": {"a": ["2", "1", "5"], "b": ["1", "1", "4"]}}"#,
            "XBT/USD bid 1 for 4 ask 2 for 5",
        ),
        (
            r#"{"A_B": {"id": 7, "highestBid": "1", "lowestAsk": "2", "isFrozen": "1"}}"#,
            "A/B bid - ask -",
        ),
        (
            r#"{"symbol": "A/B", "bids": [[2, 5], [1, 6]], "asks": [[3, 7]]}"#,
            "A/B bid 2 for 5 ask -; A/B bid 1 for 6 ask -; A/B bid - ask 3 for 7",
        ),
        (
            "{\"from\": \"A\", \"to\": \"B\", \"rate\": 2}\n{\"to\": \"C\", \"from\": \"B\", \"rate\": 3, \"fee\": 0.01}",
            "A>B 2; B>C 3 less 1%",
        ),
        (
            r#"{"EUR/USD": 1.1, "USD/JPY": 150}"#,
            "EUR/USD 1.1; USD/JPY 150",
        ),
        (
            r#"{"data": {"pairs": [{"token0": {"id": "0x1234567890", "symbol": "A"}, "token1": {"symbol": "B"}, "reserve0": "1", "reserve1": "2"}]}}"#,
            "A@12345678/B pool 1 2",
        ),
    ]);
}

#[test]
fn quotes_and_faults_have_their_lines() {
    let rates = Rates::read(source(fixture("tickers.json")), &ReadOptions::new()).unwrap();
    assert_eq!(
        rates
            .quotes()
            .iter()
            .map(|quote| quote.line())
            .collect::<Vec<_>>(),
        [Some(2), Some(3)]
    );
    check([
        (
            "{\"base\": \"A\", \"rates\": {\n\"B\": 1,\n\"C\": \"x\"}}",
            "file:3: \"x\" is not a number",
        ),
        (
            "{\"base\": \"A\",\n\"rates\": {\"B\": 1,}}",
            "file:2: invalid JSON: key must be a string, at column 18",
        ),
        (
            r#"{"amount": 10, "base": "A", "rates": {"B": 2}}"#,
            "A/B 0.2",
        ),
        (
            r#"{"rates": {"USD": 2}}"#,
            "file:1: the file does not say which currency its rates are against",
        ),
        (
            r#"{"error": "no key"}"#,
            r#"file:1: cannot tell which fields hold both currencies; the fields are "error""#,
        ),
    ]);
}
