//! Dates of every precision, and what `--on` makes of them.

use crate::{check, check_answers};

#[test]
fn periods_and_compact_dates_are_not_seconds() {
    check([
        ("date,pair,price\n2024,A/B,2", "A/B 2 on 2024-01-01"),
        ("date,pair,price\n2024-03,A/B,2", "A/B 2 on 2024-03-01"),
        ("date,pair,price\n202403,A/B,2", "A/B 2 on 2024-03-01"),
        ("date,pair,price\n20240305,A/B,2", "A/B 2 on 2024-03-05"),
    ]);
}

#[test]
fn the_newest_quote_by_the_files_own_dates_counts() {
    let clocked = "date,time,pair,price\n2025-01-14,10:00,A/B,3\n2025-01-14,09:00,A/B,2\n";
    let zoned =
        "date,pair,price\n2025-01-14T00:00:00+07:00,A/B,2\n2025-01-15T00:00:00+07:00,A/B,3\n";
    let unnamed = r#"[{"xq": "2025-01-14", "pair": "A/B", "bid": 2, "ask": 3}, {"xq": "2025-01-13", "pair": "A/B", "bid": 5, "ask": 6}]"#;
    let holiday = "Date,Close\n2025-01-13,1.02\n2025-01-14,\n";
    check_answers(&[
        (clocked, "A B", "1 A yields 3 B"),
        (zoned, "A B --on 2025-01-14", "1 A yields 2 B"),
        (zoned, "A B --on 2030-01-01", "note:"),
        (unnamed, "", "No arbitrage"),
        (unnamed, "A B", "1 A yields 2 B"),
        (holiday, "EUR USD --pair EUR/USD", "1 EUR yields 1.02 USD"),
    ]);
}

#[test]
fn dates_may_head_the_columns_of_several_blocks() {
    let blocks = "Currency\t2025-01-13\t2025-01-14\nJPY\t150\t151\nCHF\t0.9\t0.91\n\
                  Continued\nCurrency\t2025-01-15\t2025-01-16\nJPY\t152\t153\nCHF\t0.92\t0.93\n";
    check_answers(&[
        (blocks, "USD JPY --base USD", "1 USD yields 153 JPY"),
        (
            blocks,
            "USD JPY --base USD --on 2025-01-14",
            "1 USD yields 151 JPY",
        ),
    ]);
}
