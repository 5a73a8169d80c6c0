//! What is no spot quote stays out, of a file and of a stream.

use crate::common::Run;
use crate::{check, check_answers};

#[test]
fn derivatives_trades_and_closed_markets_stay_out() {
    check([
        ("pair,type,price\nA/B,spot,2\nA/B,future,3", "A/B 2"),
        ("pair,price,lastFundingRate\nA/B,2,\nA/C,3,0.01", "A/B 2"),
        (
            "pair,price,status\nA/B,2,TRADING\nA/C,3,PRE_OPEN",
            "A/B 2; A/C -",
        ),
        ("pair,bid,ask,last,size\nA/B,1,2,2,0.001", "A/B bid 1 ask 2"),
        ("from,to,rate,type\nA,B,2,swap", "A>B 2"),
    ]);
}

#[test]
fn prices_that_would_cross_are_refused() {
    check_answers(&[
        (
            r#"{"levels": [[{"px": "2", "sz": "7"}], [{"px": "3", "sz": "7"}]]}"#,
            "--pair A/B",
            "and no side",
        ),
        (
            "pair,desk,bid,ask\nA/B,one,1,2\nA/B,two,3,4\n",
            "",
            "--column venue=desk",
        ),
    ]);
}

/// What `--follow` says that one BTC yields, answer after answer.
fn followed(file: &str, stream: &str) -> Vec<String> {
    let ran = Run::new("arbitrage file BTC USDT --follow")
        .file("file", file)
        .stdin(stream)
        .finish();
    assert!(!ran.stderr.contains("<stdin>:"), "{}", ran.stderr);
    ran.stdout
        .lines()
        .filter_map(|line| Some(line.strip_prefix("1 BTC yields ")?.to_owned()))
        .collect()
}

#[test]
fn deltas_are_merged_and_other_messages_passed_over() {
    let book =
        r#"{"symbol": "BTCUSDT", "bids": [["100", "1"], ["99", "1"]], "asks": [["101", "1"]]}"#;
    let stream = r#"{"result": null, "id": 1}
{"e": "depthUpdate", "s": "BTCUSDT", "b": [["98", "1"]], "a": []}
{"e": "trade", "s": "BTCUSDT", "p": "500", "q": "1"}
{"e": "depthUpdate", "s": "BTCUSDT", "b": [["100", "0"]], "a": []}
{"e": "depthUpdate", "s": "BTCUSDT", "b": [["99.5", "2"]], "a": []}
"#;
    assert_eq!(followed(book, stream), ["100 USDT", "99 USDT", "99.5 USDT"]);
}

#[test]
fn an_older_update_never_revives_a_withdrawn_market() {
    let file = "date,pair,bid,ask\n2025-01-10,BTC/USDT,100,101\n";
    let stream = "2025-01-14,BTC/USDT,0,0\n2025-01-12,BTC/USDT,50,51\n2025-01-15,BTC/USDT,70,71\n";
    assert_eq!(followed(file, stream), ["100 USDT", "70 USDT"]);
}

#[test]
fn a_delta_that_the_book_holds_already_is_passed_over() {
    let book = r#"{"symbol": "BTCUSDT", "lastUpdateId": 160, "bids": [["100", "1"], ["99", "1"]], "asks": [["101", "1"]]}"#;
    let stream = r#"{"e": "depthUpdate", "s": "BTCUSDT", "U": 150, "u": 155, "b": [["100.5", "3"]], "a": []}
{"stream": "btcusdt@depth", "data": {"e": "depthUpdate", "s": "BTCUSDT", "U": 156, "u": 162, "b": [["100", "0"]], "a": []}}
"#;
    assert_eq!(followed(book, stream), ["100 USDT", "99 USDT"]);
}
