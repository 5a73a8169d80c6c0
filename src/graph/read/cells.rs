//! What a cell may say beside a plain number.

use crate::input::{DateColumn, header_key, is_number};

/// An infinite weight, which stands for no edge.
pub(super) fn is_infinite(cell: &str) -> bool {
    let cell = cell.strip_prefix('+').unwrap_or(cell);
    let spellings = ["inf", "infinity", "∞", "1.#inf", ".inf"];
    spellings.iter().any(|word| cell.eq_ignore_ascii_case(word))
}

pub(super) fn is_weight(cell: &str) -> bool {
    is_number(cell) || is_infinite(cell)
}

/// A date, or the seconds from 1970 to a time between 1980 and 2100, or thousandths of them.
pub(super) fn is_timestamp(cell: &str) -> bool {
    let is_epoch = |count: f64| {
        let seconds = [1.0, 1e3, 1e6, 1e9].map(|unit| count / unit);
        seconds.iter().any(|time| (3.15e8..4.1e9).contains(time))
    };
    match cell.parse() {
        Ok(count) => is_epoch(count),
        Err(_) => !is_number(cell) && DateColumn::is_date(cell),
    }
}

/// Whether an edge of this type runs both ways, as Gephi words it.
pub(super) fn type_is_two_way(cell: &str) -> Option<bool> {
    match &*header_key(cell) {
        "undirected" | "mutual" | "bidirectional" | "twoway" | "both" => Some(true),
        "directed" | "oneway" | "forward" => Some(false),
        _ => None,
    }
}

pub(super) fn truth(cell: &str) -> Option<bool> {
    match &*cell.to_ascii_lowercase() {
        "true" | "t" | "yes" | "y" | "1" => Some(true),
        "false" | "f" | "no" | "n" | "0" => Some(false),
        _ => None,
    }
}
