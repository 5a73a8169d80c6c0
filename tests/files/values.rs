//! Numbers and dates.

use bellford::input::{DateOrder, Decimal, DecimalMark, Source, Time};
use bellford::market::{Fee, Quote, Rates, ReadOptions};

use crate::source;

/// Reads the cells, which are between bars, as one column, and writes them the same way.
fn column(name: &str, cells: &str, options: fn(Source) -> Source) -> String {
    let rest = if name == "date" { "\t1" } else { "" };
    let rows: String = cells
        .split('|')
        .map(|cell| format!("A/B\t{cell}{rest}\n"))
        .collect();
    let header = if name == "date" {
        "pair\tdate\tprice"
    } else {
        "pair\tprice"
    };
    let value = |quote: &Quote| {
        quote
            .time()
            .map_or_else(|| quote.to_string()[4..].into(), |time| format!("{time:#}"))
    };
    match Rates::read(
        options(source(format!("{header}\n{rows}"))),
        &ReadOptions::new(),
    ) {
        Ok(rates) => rates
            .quotes()
            .iter()
            .map(value)
            .collect::<Vec<String>>()
            .join("|"),
        Err(error) => error.to_string(),
    }
}

#[test]
fn a_column_of_numbers_has_one_decimal_mark() {
    for (cells, expected) in [
        ("1,234|0.5", "1234|0.5"),
        ("1,234|0,5", "1.234|0.5"),
        ("1.234|0,5", "1234|0.5"),
        ("1.234|7", "1.234|7"),
        ("1,234|0,123", "1.234|0.123"),
        ("1,234|1,234,567|12,34,567.5", "1234|1234567|1234567.5"),
        ("1.234.567,5|1 234,5|1\u{202F}234", "1234567.5|1234.5|1234"),
        (
            "1'234.5|1’234|$1,234.50|.5|5.|+2|１．５",
            "1234.5|1234|1234.50|0.5|5|2|1.5",
        ),
        ("1,5E−3|50 %|2,5 €", "0.0015|0.50|2.5"),
        ("0||N/A|NaN|-|−0", "-|-|-|-|-|-"),
        (
            "7|1,234",
            "file:3: \"1,234\" has either a decimal comma or a thousands comma",
        ),
        (
            "1.5|2,5",
            "file:3: \"2,5\" does not fit this column's decimal point",
        ),
        ("1,23,4", "file:2: \"1,23,4\" is not a number"),
        ("7|7|1 2", "file:4: \"1 2\" is not a number"),
        ("1$2", "file:2: \"1$2\" is not a number"),
        (
            "−2",
            "file:2: \"−2\" is negative, which no price or size can be",
        ),
    ] {
        assert_eq!(column("price", cells, |source| source), expected);
    }
    assert_eq!(
        column("price", "1,234", |source| source
            .decimal_mark(DecimalMark::Point)),
        "1234"
    );
    assert_eq!(
        column("price", "1,234", |source| source
            .decimal_mark(DecimalMark::Comma)),
        "1.234"
    );
}

#[test]
fn a_column_of_dates_has_one_order() {
    for (cells, expected) in [
        ("03/02/2025|14/01/2025", "2025-02-03|2025-01-14"),
        ("3/2/25|1/14/25", "2025-03-02|2025-01-14"),
        ("03.02.2025|02/02/2025", "2025-02-03|2025-02-02"),
        ("45671|45671.5", "2025-01-14|2025-01-14T12:00:00Z"),
        (
            "03/02/2025|02/03/2025",
            "file:2: \"03/02/2025\" could be day-first or month-first",
        ),
        (
            "14/01/2025|01/15/2025",
            "file:3: \"01/15/2025\" has day and month in the other order than this column",
        ),
        ("2025-02-30", "file:2: \"2025-02-30\" is not a date"),
    ] {
        assert_eq!(column("date", cells, |source| source), expected);
    }
    assert_eq!(
        column("date", "03/02/2025", |source| source
            .date_order(DateOrder::MonthFirst)),
        "2025-03-02"
    );
}

#[test]
fn each_form_of_a_date_is_the_same_date() {
    let read = |text: &str| text.parse::<Time>().map(|time| format!("{time:#}")).ok();
    for text in [
        "2025-01-14",
        "2025/1/14",
        "20250114",
        "14 January 2025",
        "Jan 14th, 2025",
        "14-JAN-25",
        "2025年1月14日",
    ] {
        assert_eq!(read(text).as_deref(), Some("2025-01-14"), "{text}");
    }
    for text in [
        "2025-01-14T13:30:00Z",
        "2025-01-14 14:30:00.000+01:00",
        "1/14/2025 1:30 PM",
        "Tue, 14 Jan 2025 08:30:00 -0500",
        "14.01.2025 14:30 CET",
        "1736861400",
        "1736861400.0",
        "1736861400000",
        "1736861400000000000",
        "20250114133000",
    ] {
        assert_eq!(
            read(text).as_deref(),
            Some("2025-01-14T13:30:00Z"),
            "{text}"
        );
    }
    for text in [
        "",
        "2025",
        "2025-01",
        "today",
        "03/02/2025",
        "2025-01-14 25:00",
        "2025-01-14 10:00 XYZ",
    ] {
        assert_eq!(read(text), None, "{text}");
    }
}

#[test]
fn decimals_round_and_compare_as_their_text_does() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut draw = || {
        let digits: String = (0..random.usize(1..45)).map(|_| random.digit(10)).collect();
        let (whole, fraction) = digits.split_at(random.usize(..=digits.len()));
        let text = format!(
            "{}{whole}.{fraction}e{}",
            ["", "-"][random.usize(..2)],
            random.i32(-40..40)
        );
        (
            text.parse::<Decimal>().unwrap(),
            text.parse::<f64>().unwrap(),
        )
    };
    for _ in 0..3000 {
        let ((first, first_float), (second, second_float)) = (draw(), draw());
        assert_eq!(first.to_f64(), first_float);
        assert_eq!(first.to_string().parse::<Decimal>().unwrap(), first);
        assert_eq!(
            Decimal::try_from(first_float).unwrap().to_f64(),
            first_float
        );
        assert_eq!(
            first.partial_cmp(&second),
            first_float.partial_cmp(&second_float)
        );
    }
}

#[test]
fn numbers_out_of_range_are_refused() {
    for text in [
        "1e309",
        "1e-400",
        "1e99999999999",
        "0.1e-2147483648",
        &"1".repeat(401),
        "inf",
        "NaN",
        "",
        "1e",
        "--1",
    ] {
        assert!(text.parse::<Decimal>().is_err(), "{text}");
    }
    assert_eq!("0e999999".parse::<Decimal>().unwrap().to_string(), "0");
    assert!(
        ["100%", "-1bp", "1", "lots"]
            .iter()
            .all(|fee| fee.parse::<Fee>().is_err())
    );
    assert!(Quote::rate("A", "B", f64::INFINITY).is_err() && Quote::price("A", "B", -1).is_err());
    assert!(Quote::pool("A", "B", f64::NAN, 1).unwrap().is_empty());
    assert_eq!(
        Quote::rate("A", "B", 1e-300).unwrap().to_string(),
        "A>B 1e-300"
    );
}
