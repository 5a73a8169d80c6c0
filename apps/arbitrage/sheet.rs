//! The answer as CSV, one row for each leg.

use std::fmt::Display;
use std::io::Write;

use bellford::market::{Answer, Leg, Trip};

use crate::common::{Failure, escape};

const COLUMNS: [&str; 20] = [
    "kind",
    "rank",
    "path",
    "trip_rate",
    "gain",
    "profit",
    "slippage",
    "leg",
    "from",
    "to",
    "side",
    "price",
    "fee",
    "rate",
    "amount_in",
    "amount_out",
    "venue",
    "line",
    "date",
    "warnings",
];

/// In a stream, `serial` counts the answers from 1 and fills a first column.
pub fn write(out: &mut impl Write, answer: &Answer, serial: Option<u64>) -> Result<(), Failure> {
    let mut sheet = csv::Writer::from_writer(out);
    if serial.is_none_or(|serial| serial == 1) {
        sheet.write_record(serial.map(|_| "answer").into_iter().chain(COLUMNS))?;
    }
    let mut write = |row: [String; COLUMNS.len()]| {
        sheet.write_record(
            serial
                .map(|serial| serial.to_string())
                .into_iter()
                .chain(row),
        )
    };
    for (kind, trips) in [("route", &answer.routes), ("cycle", &answer.cycles)] {
        for (rank, trip) in (1..).zip(trips) {
            for (place, leg) in (1..).zip(&trip.legs) {
                write(row(kind, rank, trip, place, leg))?;
            }
        }
    }
    // A stream must show that the trips before it are gone.
    if serial.is_some() && answer.routes.is_empty() && answer.cycles.is_empty() {
        write(COLUMNS.map(|column| if column == "kind" { "none" } else { "" }.into()))?;
    }
    Ok(sheet.flush()?)
}

fn row(kind: &str, rank: usize, trip: &Trip, place: usize, leg: &Leg) -> [String; COLUMNS.len()] {
    let text = |text: &str| escape::cell(text).into_owned();
    // Unlike Display, Debug turns to an exponent for very large and very small numbers.
    let number = |number: Option<f64>| or_empty(number.map(|number| format!("{number:?}")));
    let warnings: Vec<_> = trip.warnings.iter().map(|warning| warning.name()).collect();
    [
        kind.into(),
        rank.to_string(),
        text(&trip.to_string()),
        number(Some(trip.rate)),
        number(trip.gain),
        number(trip.profit),
        number(trip.slippage),
        place.to_string(),
        text(&leg.from),
        text(&leg.to),
        or_empty(leg.side),
        or_empty(leg.price.as_ref()),
        leg.fee.fraction().to_string(),
        number(Some(leg.rate)),
        number(leg.amount_in),
        number(leg.amount_out),
        or_empty(leg.venue.as_deref().map(text)),
        or_empty(leg.line),
        or_empty(leg.time),
        warnings.join(" "),
    ]
}

fn or_empty(value: Option<impl Display>) -> String {
    value.map_or_else(String::new, |value| value.to_string())
}
