//! Which currency is priced in which, and for how many units.

use bellford::market::ReadOptions;

use crate::{check, check_answers, quotes_with, source};

const BANK: &str = "currency,rate\nUSD,4.1\nEUR,4.3\nJPY,0.026\n";

#[test]
fn the_rates_decide_where_the_file_is_silent() {
    check_answers(&[
        (BANK, "USD PLN --base PLN", "1 USD yields 4.1 PLN"),
        (
            BANK,
            "USD PLN --base PLN",
            "the size of the rates shows that 1 USD costs 4.1 PLN",
        ),
        (
            BANK,
            "PLN USD --base PLN --base-first",
            "1 PLN yields 4.1 USD",
        ),
        (
            "market,price\nKRW-BTC,140000000\n",
            "BTC KRW",
            "1 BTC yields 140000000 KRW",
        ),
        // The crosses decide, whatever the base is worth.
        (
            BANK.replace("\nJPY", "\nGBP,5\nINR,0.047\nJPY").as_str(),
            "USD ZZZ --base ZZZ",
            "1 USD yields 4.1 ZZZ",
        ),
    ]);
}

#[test]
fn stated_and_made_up_rates_are_never_turned() {
    check([
        ("from,to,rate\nJPY,USD,150", "JPY>USD 150"),
        ("base,quote,rate\nJPY,USD,150", "JPY/USD 150"),
        ("pair,price\nETHBTC,6", "ETH/BTC 6"),
        ("pair,price\nUSD/GBP,2.5", "USD/GBP 2.5"),
        (
            r#"{"base": "BTC", "rates": {"USD": 12.5, "EUR": 10.5}}"#,
            "BTC/USD 12.5; BTC/EUR 10.5",
        ),
        (
            r#"{"base": "USD", "rates": {"EUR": 2, "GBP": 3}}"#,
            "USD/EUR 2; USD/GBP 3",
        ),
    ]);
}

#[test]
fn a_list_in_both_directions_loses_the_doubtful_part() {
    let list = "currency,rate\nEUR,1.1\nGBP,1.3042\nJPY,150\nCHF,0.9\n";
    check_answers(&[
        (list, "USD JPY --base USD", "1 USD yields 150 JPY"),
        (
            list,
            "EUR USD --base USD",
            "skipped USD/EUR, USD/GBP, which may be quoted the other way",
        ),
        (list, "EUR USD --base USD", "no route"),
    ]);
}

#[test]
fn units_count_under_any_name() {
    for file in [
        "kod,liczba,kurs\nUSD,1,4.1\nJPY,100,2.6",
        "currency,units,rate\nUSD,,4.1\nJPY,100,2.6",
        "currency,unit_mult,rate\nUSD,0,4.1\nJPY,2,2.6",
        "currency,rate\n1 USD,4.1\n100 JPY,2.6",
        "currency,rate\nUSD,4.1\nJPY(100),2.6",
    ] {
        let found = quotes_with(source(file), &ReadOptions::new().base("PLN"));
        assert_eq!(found, "USD/PLN 4.1; JPY/PLN 0.026", "{file}");
    }
}

#[test]
fn units_that_the_file_does_not_state_are_refused() {
    let list = "currency,rate\nUSD,728\nEUR,746\nGBP,885\nJPY,4.6\n";
    check_answers(&[
        (
            list,
            "USD DKK --base DKK",
            "try: arbitrage file USD DKK --base DKK --column units=100",
        ),
        (
            list,
            "USD DKK --base DKK --column units=100",
            "1 USD yields 7.28 DKK",
        ),
        (
            list,
            "USD DKK --base DKK --column units=",
            "1 USD yields 728 DKK",
        ),
    ]);
}

#[test]
fn names_meet_and_pence_stay_pence() {
    check_answers(&[
        (
            "pair,price\nXBT/USD,100000\nETH/BTC,0.03\n",
            "ETH USD",
            "1 ETH yields 3000 USD",
        ),
        (
            "from,to,rate\nEuro,US Dollar,1.1\nUSD,JPY,150\n",
            "EUR JPY",
            "yields 165 JPY",
        ),
        (
            "base,quote,rate\nVOD,GBp,70\nGBP,USD,1.25\n",
            "VOD USD",
            "1 VOD yields 0.875 USD",
        ),
    ]);
}
