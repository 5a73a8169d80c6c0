//! Quotes that follow a file.

use bellford::input::Source;
use bellford::market::{Rates, ReadOptions};

use crate::{described, fixture, source};

fn follow(file: impl AsRef<[u8]>, stream: &str) -> Vec<String> {
    let rates = Rates::read(source(file), &ReadOptions::new()).unwrap();
    let items = rates.updates(Source::bytes("stream", stream));
    items
        .map(|item| match item {
            Ok(quotes) => quotes.iter().map(described).collect::<Vec<_>>().join("; "),
            Err(error) => error.to_string(),
        })
        .collect()
}

#[test]
fn rows_take_the_files_columns_until_a_header_changes_them() {
    let stream = "2,5;ADAEUR;1,250\n\n# pause\nx;BTC/EUR;1\nask;pair;bid\n3;QQQWWWW;2\npair,price\nADAEUR,7\n";
    assert_eq!(
        follow("ask;pair;bid\n1,2;ADA/BTC;1,1\n9;BTC/EUR;8\n", stream),
        [
            "ADA/EUR bid 1.250 ask 2.5",
            "stream:4: \"x\" is not a number",
            "stream:6: cannot split \"QQQWWWW\" into two currencies",
            "ADA/EUR 7",
        ]
    );
}

#[test]
fn tickers_follow_as_json_lines() {
    let stream = "{\"s\":\"ETHBTC\",\"b\":\"1\",\"a\":\"2\"}\n{\"s\":\nETHBTC,3,4\n[{\"symbol\":\"BTCUSDT\",\"price\":5},{\"symbol\":\"ETHBTC\",\"price\":0}]\nETHBTC,6\n";
    assert_eq!(
        follow(fixture("tickers.json"), stream),
        [
            "ETH/BTC bid 1 ask 2",
            "stream:2: invalid JSON: EOF while parsing a value, at column 5",
            "ETH/BTC bid 3 ask 4",
            "BTC/USDT 5; ETH/BTC -",
            "ETH/BTC 6",
        ]
    );
}

#[test]
fn a_matrix_is_updated_a_row_at_a_time() {
    assert_eq!(
        follow(fixture("matrix.txt"), "USD EUR JPY\nEUR 1.2 - 170\n"),
        ["EUR>USD 1.2; EUR>JPY 170"]
    );
}

#[test]
fn a_stream_that_cannot_be_opened_ends_after_its_error() {
    let rates = Rates::read(source("A,B,2"), &ReadOptions::new()).unwrap();
    let errors: Vec<_> = rates
        .updates("no-such-file")
        .map(|item| item.unwrap_err().to_string())
        .collect();
    assert_eq!(errors, ["no-such-file: no such file"]);
}

#[test]
fn rows_in_memory_update_any_file() {
    let update = |file: &str, rows: &[&[&str]]| {
        let rates = Rates::read(source(fixture(file)), &ReadOptions::new()).unwrap();
        let quotes = rates
            .updates(Source::bytes("rows", []))
            .read_table(rows.iter().copied());
        quotes.map_or_else(|error| error.to_string(), |quotes| described(&quotes[0]))
    };
    for file in ["one-way.csv", "matrix.txt", "ecb.xml", "tickers.json"] {
        assert_eq!(
            update(file, &[&["EUR", "USD", "1e-08"]]),
            "EUR>USD 0.00000001"
        );
        assert_eq!(
            update(file, &[&["ask", "bid", "pair"], &["2", "nan", "A/B"]]),
            "A/B bid - ask 2"
        );
    }
    assert_eq!(
        update("matrix.txt", &[&["A", "B", "1", "5"]]),
        "A/B bid 1 ask 5"
    );
    assert_eq!(
        update("one-way.csv", &[&["A/B", "1", "2"]]),
        "rows:1: a currency is missing in \"A/B,1,2\""
    );
}

#[test]
fn a_garbled_or_endless_line_spoils_only_itself() {
    let rates = Rates::read(source("A,B,2"), &ReadOptions::new()).unwrap();
    let long = [b'x'; 1 << 20];
    let stream = [b"A,\xFF,3\nA,\xC3\xA9,4\nA,B,9", &long[..], b"\nA,B,5\n"].concat();
    let outcomes: Vec<_> = rates
        .updates(source(stream).line_limit(1000))
        .map(|item| {
            item.map(|quotes| described(&quotes[0]))
                .map_err(|error| error.line())
        })
        .collect();
    assert_eq!(
        outcomes,
        [
            Err(Some(1)),
            Ok("A>é 4".into()),
            Err(Some(3)),
            Ok("A>B 5".into())
        ]
    );
}
