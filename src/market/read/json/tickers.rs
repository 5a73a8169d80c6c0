//! Exchanges' tickers and order books.

use std::borrow::Cow;

use super::member;
use super::records::Record;
use crate::input::json::{Json, Members};

/// `{"symbol": "BTC/USD", "bid": 1, "ask": 2}`, or the same with its symbol outside it, or with
/// `"bids": [[price, size]]` and `"asks"`.
pub(super) fn ticker<'a>(
    object: Json<'a>,
    members: &Members<'a>,
    symbol: Option<Cow<'a, str>>,
) -> Vec<Record<'a>> {
    let own = Record::of(object, members).with("symbol", symbol);
    if own.is_quote() {
        return vec![own];
    }
    let sides = ["bids", "asks"].map(|side| (side, member(members, side).and_then(Json::items)));
    if sides.iter().all(|(_, levels)| levels.is_none()) {
        return Vec::new();
    }
    let (own, mut levels) = (own.essentials(), Vec::new());
    for (side, items) in sides {
        for level in items.unwrap_or_default() {
            let mut cells = level
                .items()
                .unwrap_or_else(|| vec![level])
                .into_iter()
                .map(Json::text);
            let record = Record::new(level).with("side", Cow::from(side));
            levels.push(
                record
                    .with("price", cells.next())
                    .with("size", cells.next())
                    .followed_by(&own),
            );
        }
    }
    if levels.first().is_some_and(Record::is_quote) {
        levels
    } else {
        Vec::new()
    }
}

/// `{"BTC/USD": {"bid": 1, "ask": 2}}`
pub(super) fn by_symbol<'a>(members: &Members<'a>) -> Vec<Record<'a>> {
    let tickers = members.iter().filter_map(|(symbol, value)| {
        Some(ticker(*value, &value.members()?, Some(symbol.clone())))
    });
    tickers.flatten().collect()
}

/// An array of tickers. Once some objects are quotes, all are, so that none is lost unnoticed.
pub(super) fn in_array<'a>(items: &[Json<'a>]) -> Vec<Record<'a>> {
    let records: Vec<Record> = items
        .iter()
        .filter_map(|&item| Some(Record::of(item, &item.members()?)))
        .collect();
    if records.iter().any(Record::is_quote) {
        records
    } else {
        Vec::new()
    }
}
