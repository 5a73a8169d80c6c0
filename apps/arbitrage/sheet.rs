//! The answer as CSV, one row for each leg. Cells are the fields of the answer's serde schema.

use std::io::Write;

use bellford::input::Time;
use bellford::market::Answer;
use serde_json::{Value, json};

use super::common::{Failure, escape};
use super::question::Question;

/// Whose field a column shows.
#[derive(Clone, Copy, PartialEq)]
enum Of {
    /// What the row's place gives: `kind`, `rank`, `leg` and `date`.
    Row,
    Answer,
    Trip,
    Leg,
}

/// Each column's name and field. Prices and fees are as written.
const COLUMNS: [(&str, Of, &str); 39] = [
    ("kind", Of::Row, "kind"),
    ("rank", Of::Row, "rank"),
    ("path", Of::Trip, "path"),
    ("trip_rate", Of::Trip, "rate"),
    ("gain", Of::Trip, "gain"),
    ("profit", Of::Trip, "profit"),
    ("slippage", Of::Trip, "slippage"),
    ("leg", Of::Row, "leg"),
    ("from", Of::Leg, "from"),
    ("to", Of::Leg, "to"),
    ("side", Of::Leg, "side"),
    ("price", Of::Leg, "exact_price"),
    ("fee", Of::Leg, "exact_fee"),
    ("rate", Of::Leg, "rate"),
    ("amount_in", Of::Leg, "amount_in"),
    ("amount_out", Of::Leg, "amount_out"),
    ("venue", Of::Leg, "venue"),
    ("line", Of::Leg, "line"),
    ("date", Of::Row, "date"),
    ("warnings", Of::Trip, "warnings"),
    ("time", Of::Leg, "time"),
    ("worst_price", Of::Leg, "exact_worst_price"),
    ("exact_amount_in", Of::Leg, "exact_amount_in"),
    ("exact_amount_out", Of::Leg, "exact_amount_out"),
    ("trip_amount_in", Of::Trip, "exact_amount_in"),
    ("trip_amount_out", Of::Trip, "exact_amount_out"),
    ("exact_profit", Of::Trip, "exact_profit"),
    ("direct_rate", Of::Trip, "direct_rate"),
    ("hop_limit", Of::Answer, "hop_limit"),
    ("as_of", Of::Answer, "as_of_time"),
    ("quantity", Of::Leg, "exact_quantity"),
    ("leftover", Of::Leg, "exact_leftover"),
    ("fixed_fee", Of::Leg, "exact_fixed_fee"),
    ("fixed_fee_currency", Of::Leg, "fixed_fee_currency"),
    ("pool", Of::Leg, "pool"),
    ("profit_bound", Of::Answer, "profit_bound"),
    ("bound", Of::Trip, "bound"),
    ("unused", Of::Trip, "exact_unused"),
    ("cycle_profit", Of::Trip, "cycle_profit"),
];

/// The path of a longer trip is on its first row alone, or the size would be quadratic.
const MOST_LEGS_WITH_PATH: usize = 100;

/// In a stream, `serial` counts the answers from 1 and fills a first column.
pub fn write(out: &mut impl Write, answer: &Answer, serial: Option<u64>) -> Result<(), Failure> {
    let mut sheet = csv::Writer::from_writer(out);
    if serial.is_none_or(|serial| serial == 1) {
        let names = COLUMNS.map(|(name, ..)| name);
        sheet.write_record(serial.map(|_| "answer").into_iter().chain(names))?;
    }
    let fields = serde_json::to_value(answer)?;
    let mut write = |row: Value, trip: &Value, leg: &Value| {
        let owners = [&row, &fields, trip, leg];
        let cells = COLUMNS.map(|(name, of, field)| match name {
            "path" if row["omits_path"] == true => String::new(),
            "path" => cell(&trip[field], " > "),
            _ => cell(&owners[of as usize][field], " "),
        });
        sheet.write_record(
            serial
                .map(|serial| serial.to_string())
                .into_iter()
                .chain(cells),
        )
    };
    // A split has the fields of a trip, and stands in place of the route that it is held against.
    let kinds = match &answer.split {
        Some(split) => vec![("split", 0, &fields["split"], &split.legs)],
        None => [
            ("route", "routes", &answer.routes),
            ("cycle", "cycles", &answer.cycles),
        ]
        .into_iter()
        .flat_map(|(kind, name, trips)| {
            let fields = &fields[name];
            (trips.iter().enumerate())
                .map(move |(rank, trip)| (kind, rank, &fields[rank], &trip.legs))
        })
        .collect(),
    };
    for &(kind, rank, trip_fields, legs) in &kinds {
        for (place, leg) in legs.iter().enumerate() {
            let date = leg.time.map(|time| time.to_string());
            let row = json!({
                "kind": kind, "rank": rank + 1, "leg": place + 1, "date": date,
                "omits_path": place > 0 && legs.len() > MOST_LEGS_WITH_PATH,
            });
            write(row, trip_fields, &trip_fields["legs"][place])?;
        }
    }
    // A stream must show that the trips before it are gone.
    if serial.is_some() && kinds.is_empty() {
        write(json!({"kind": "none"}), &Value::Null, &Value::Null)?;
    }
    Ok(sheet.flush()?)
}

/// One row of a replay: the best trip at a time. With no cycle, the gain and the profit are 0.
pub fn write_series(
    out: &mut impl Write,
    answer: &Answer,
    question: &Question,
    time: Time,
    is_first: bool,
) -> Result<(), Failure> {
    const FIELDS: [&str; 7] = [
        "gain",
        "rate",
        "profit",
        "amount_in",
        "amount_out",
        "path",
        "warnings",
    ];
    let mut sheet = csv::Writer::from_writer(Vec::new());
    if is_first {
        sheet.write_record(["time", "cycles"].into_iter().chain(FIELDS))?;
    }
    let best = match (question.is_route(), answer.cycles.first()) {
        (true, _) if question.is_split => json!(answer.split),
        (true, _) => json!(answer.routes.first()),
        (false, Some(cycle)) => json!(cycle),
        (false, None) => json!({"gain": 0.0, "profit": question.has_amount.then_some(0.0)}),
    };
    let cells = FIELDS.map(|field| cell(&best[field], if field == "path" { " > " } else { " " }));
    sheet.write_record(
        [format!("{time:#}"), answer.cycles.len().to_string()]
            .into_iter()
            .chain(cells),
    )?;
    sheet.flush()?;
    Ok(out.write_all(sheet.get_ref())?)
}

/// A list's items are joined by `joint`.
fn cell(value: &Value, joint: &str) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => escape::cell(text).into_owned(),
        Value::Array(items) => {
            let texts: Vec<_> = items.iter().filter_map(Value::as_str).collect();
            escape::cell(&texts.join(joint)).into_owned()
        }
        // Unlike Display, Debug turns to an exponent for very large and very small numbers.
        _ if value.is_f64() => format!("{:?}", value.as_f64().unwrap_or_default()),
        _ => value.to_string(),
    }
}

#[cfg(test)]
mod tests {
    use bellford::input::Source;
    use bellford::market::{Market, Search};

    use super::*;

    #[test]
    fn every_field_of_the_schema_has_a_column() {
        let book = "pair,bid,bidsize,ask,date,lot_size,fixed_fee\nA/B,3,1,,2025-01-02,0.3,0.1\nA/B,2,9,,2025-01-02\nB/A,0.9,,,2025-01-02\n";
        let market = Market::read(Source::bytes("book", book)).unwrap();
        let search = Search::new().amount(5.0);
        for answer in [
            market.route("A", "B", &search),
            market.cycles_through("A", &search),
        ] {
            let answer = answer.unwrap();
            let trip = json!(answer.routes.iter().chain(&answer.cycles).next());
            for (owner, fields) in [
                (Of::Answer, &json!(answer)),
                (Of::Trip, &trip),
                (Of::Leg, &trip["legs"][0]),
            ] {
                for field in fields.as_object().unwrap().keys() {
                    let forms = [
                        field.clone(),
                        format!("exact_{field}"),
                        format!("{field}_time"),
                    ];
                    let is_shown = COLUMNS
                        .iter()
                        .any(|&(_, of, name)| of == owner && forms.contains(&name.into()));
                    // Trips and legs are the rows, and notes go to standard error.
                    assert!(
                        is_shown || ["routes", "cycles", "legs", "notes"].contains(&&**field),
                        "{field}"
                    );
                }
            }
        }
    }
}
