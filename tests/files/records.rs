//! Lists of rates in any format, whatever their fields are called.

use crate::common::Run;
use crate::{check_answers, fixture, notes, quotes};

#[test]
fn xml_and_json_in_other_languages() {
    check_answers(&[
        (
            r#"<Nap datum="2025-01-14"><Ar egyseg="100" penz="JPY">254,11</Ar><Ar egyseg="1" penz="USD">401,22</Ar></Nap>"#,
            "JPY HUF --base HUF",
            "yields 2.5411 HUF",
        ),
        (
            r#"[{"valuta": "JPY", "kupovni": "160,6", "prodajni": "160,1"}, {"valuta": "AUD", "kupovni": "1,67", "prodajni": "1,65"}]"#,
            "EUR JPY --base EUR",
            "yields 160.1 JPY",
        ),
        (
            r#"{"buy": {"eur": "4.2", "usd": "4"}, "sell": {"eur": "4.4", "usd": "4.2"}}"#,
            "EUR PLN --base PLN",
            "yields 4.2 PLN",
        ),
        (
            "<a><r><s><Ccy>EUR</Ccy><Amt>1</Amt></s><s><Ccy>JPY</Ccy><Amt>160.5</Amt></s></r></a>",
            "EUR JPY",
            "yields 160.5 JPY",
        ),
        (
            "<a><r><code>Code</code><units>Per</units><rate>Price</rate></r><r><code>USD</code><units>1</units><rate>4.1</rate></r><r><code>JPY</code><units>100</units><rate>2.6</rate></r></a>",
            "JPY PLN --base PLN",
            "yields 0.026 PLN",
        ),
        (
            "data;1USD;100JPY\n20250113;4,1;2,6\n20250114;4,1658;2,6394\nkod ISO;USD;JPY\n",
            "JPY PLN --base PLN",
            "yields 0.026394 PLN",
        ),
    ]);
}

#[test]
fn sdmx_in_each_of_its_forms() {
    let csv = "FREQ,CURRENCY,CURRENCY_DENOM,TIME_PERIOD,OBS_VALUE\nD,JPY,EUR,2025-01-14,161.5\n";
    let xml = r#"<Data><Series><SeriesKey><Value id="CURRENCY" value="JPY"/><Value id="CURRENCY_DENOM" value="EUR"/></SeriesKey>
        <Obs><ObsDimension value="2025-01-14"/><ObsValue value="161.5"/></Obs><Obs><ObsDimension value="2025-01-13"/><ObsValue value="160"/></Obs></Series></Data>"#;
    let json = r#"{"dataSets": [{"series": {"0:0": {"observations": {"0": [160], "1": [161.5]}}}}], "structure": {"dimensions": {
        "series": [{"id": "CURRENCY", "values": [{"id": "JPY"}]}, {"id": "CURRENCY_DENOM", "values": [{"id": "EUR"}]}],
        "observation": [{"id": "TIME_PERIOD", "values": [{"id": "2025-01-13"}, {"id": "2025-01-14"}]}]}}}"#;
    check_answers(&[csv, xml, json].map(|file| (file, "EUR JPY", "1 EUR yields 161.5 JPY")));
}

#[test]
fn journals_and_bare_matrices() {
    assert_eq!(
        quotes(fixture("prices.ledger")),
        "EUR/USD 1.09 on 2025-01-13; EUR/USD 1.1 on 2025-01-14; USD/JPY 150.5 on 2025-01-14"
    );
    assert_eq!(
        quotes("1 2 4\n0.5 1 2\n0.25 0.5 1\n").split("; ").next(),
        Some("C1>C2 2")
    );
}

#[test]
fn a_stray_word_never_shifts_a_matrix() {
    assert!(quotes("USD EUR mid\nUSD 1 0.9\nEUR 1.1 1\n").contains("and then \"mid\""));
}

#[test]
fn files_of_one_pair() {
    let files = [
        "Date,Open,High,Low,Close,Adj Close,Volume\n2025-01-14,1.02,1.04,1.01,1.03,1.03,0\n",
        "<DATE>\t<TIME>\t<OPEN>\t<HIGH>\t<LOW>\t<CLOSE>\n2025.01.14\t10:00:00\t1.02\t1.04\t1.01\t1.03\n",
        "20250114 100000;1.02;1.04;1.01;1.03;0\n",
        "Gmt time,Ask,Bid,AskVolume,BidVolume\n14.01.2025 10:00:00.123,1.031,1.03,1.5,2\n",
        r#"{"bids": [{"price": "1.03", "amount": "5"}], "asks": [{"price": "1.04", "amount": "5"}]}"#,
        r#"{"bids": [["1.03", "500", []]], "asks": [["1.04", "500", []]]}"#,
        r#"{"data": {"bid": {"price": "1.03"}, "ask": {"price": "1.04"}, "close": "1.04"}}"#,
        r#"{"result": {"bars": [[1736861400, "1.02", "1.04", "1.01", "1.03", "7"]], "last": 1736861400}}"#,
    ];
    check_answers(&files.map(|file| (file, "EUR USD --pair EUR/USD", "1 EUR yields 1.03 USD")));
}

#[test]
fn a_valid_book_gets_no_note() {
    assert_eq!(notes(fixture("books.csv")), "");
    assert_eq!(notes(fixture("ecb.xml")), "");
    let book = r#"{"symbol": "A/B", "bids": [[1, 5], [0.5, 5]], "asks": [[2, 5]]}"#;
    assert_eq!(crate::answer(book, "A B"), "1 A yields 1 B");
}

#[test]
fn a_refusal_lists_the_fields_and_a_command_that_works() {
    let run = |line: &str| {
        Run::new(line)
            .file("file", "x,y,z,w\nA,B,2.5,7\nB,C,4.5,9\n")
            .finish()
    };
    let refused = run("arbitrage file A C");
    let command = refused
        .stderr
        .lines()
        .find_map(|line| line.strip_prefix("try: "))
        .unwrap();
    let explained = run(&format!("{command} --explain"));
    insta::assert_snapshot!(
        [
            refused.transcript(),
            run(command).transcript(),
            explained.transcript()
        ]
        .join("\n\n")
    );
}
