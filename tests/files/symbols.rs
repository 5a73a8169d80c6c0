//! Splitting the names of pairs.

use bellford::market::{Rates, ReadOptions};

use crate::{notes, quotes, source};

fn table(symbols: &str) -> String {
    symbols
        .split(' ')
        .fold("symbol,price\n".into(), |table, symbol| {
            table + symbol + ",2\n"
        })
}

fn split_with(symbols: &str, options: &ReadOptions) -> String {
    let rates = Rates::read(source(table(symbols)), options).unwrap();
    let pairs = rates.quotes().iter().filter(|quote| !quote.is_empty());
    pairs
        .map(|quote| format!("{}/{}", quote.base(), quote.counter()))
        .collect::<Vec<_>>()
        .join(" ")
}

#[test]
fn the_rest_of_the_file_settles_a_symbol() {
    for expected in [
        "EUR/USD usd/jpy",
        "BTC/BUSD XTZ/BTC ADA/EUR BTC/EUR EUR/BUSD",
        "GALA/EUR GALA/USDT BTC/AEUR BTC/EUR",
        "BNB/USD DOT/USD BTC/TUSD USDT/USD",
        "BTCB/BTC BTC/BUSD XRP/BUSD",
        "BTC/USDT BTCUP/USDT ETHUP/USDT ETH/USDT",
        "BTC/NEWQ ETH/NEWQ ZZZ/NEWQ ETH/BTC",
        "1INCH/USDT T/USDT",
    ] {
        assert_eq!(
            split_with(&expected.replace('/', ""), &ReadOptions::new()),
            expected
        );
    }
    assert_eq!(
        split_with("A-B C_D USDC.e/W-ETH E:F", &ReadOptions::new()),
        "A/B C/D USDC.e/W-ETH E/F"
    );
    assert_eq!(
        split_with("BTC_ETH USDTBTC", &ReadOptions::new().quote_first(true)),
        "ETH/BTC BTC/USDT"
    );
}

#[test]
fn what_cannot_be_split_is_never_guessed_in_silence() {
    let skipped = notes(table(
        "ETHBTC QQQWWWW BTC/USDT:USDT BTC-USD-SWAP BTCUSDT_250328",
    ));
    assert!(skipped.starts_with(
        "file: skipped 4 symbols that could not be split into two currencies, such as \"QQQWWWW\""
    ));
    assert_eq!(
        quotes(table("QQQWWWW")),
        "file:2: cannot split \"QQQWWWW\" into two currencies"
    );
    assert_eq!(quotes(table("AAABBB BBBCCC")), "AAA/BBB 2; BBB/CCC 2");
    assert!(notes(table("AAABBB BBBCCC")).contains("split each six-letter symbol in half"));
}

#[test]
fn pairs_that_look_reversed_are_noted() {
    let reversed: Vec<String> = (0..40).map(|coin| format!("BTC_C{coin}")).collect();
    assert!(notes(table(&reversed.join(" "))).ends_with("use `quote_first`"));
}

#[test]
fn a_listing_splits_symbols_and_halts_markets() {
    let json = r#"{"symbols": [
        {"symbol": "QQQWWWW", "status": "TRADING", "baseAsset": "QQQW", "quoteAsset": "WWW"},
        {"symbol": "VENBTC", "status": "BREAK", "baseAsset": "VEN", "quoteAsset": "BTC"}]}"#;
    for listing in [
        json,
        "symbol,base,quote,active\nQQQWWWW,QQQW,WWW,true\nVENBTC,VEN,BTC,false\n",
        "Our markets,,,\n\nsymbol,base,quote,active\nQQQWWWW,QQQW,WWW,true\nVENBTC,VEN,BTC,false\n",
    ] {
        let options = ReadOptions::new().symbols(source(listing));
        assert_eq!(
            split_with("QQQWWWW VENBTC NEWWWW", &options),
            "QQQW/WWW NEW/WWW"
        );
    }
    let error =
        Rates::read(source("A/B,2"), &ReadOptions::new().symbols(source("[]"))).unwrap_err();
    assert!(error.to_string().starts_with("file: found no markets"));
}
