//! An exchange's list of its markets, such as Binance's `exchangeInfo`.

use std::sync::Arc;

use foldhash::HashMap;

use super::columns::{BASE, COUNTER, PAIR, STATUS};
use super::json::MAX_DEPTH;
use crate::input::json::{Document, Json, is_json};
use crate::input::{Row, Source, Table, find_column, header_key};
use crate::message::message;
use crate::{Error, Result, Setting};

/// Markets by upper-case symbol.
pub(super) type Listing = HashMap<String, Market>;

#[derive(Clone, Debug)]
pub(super) struct Market {
    pub(super) base: Arc<str>,
    pub(super) counter: Arc<str>,
    pub(super) is_halted: bool,
}

/// Whether a `status` or `trading` cell says that a market cannot be traded.
pub(super) fn is_halted(status: &str) -> bool {
    const HALTED: &str = "false break halt halted closed delisted offline suspend suspended \
        disabled inactive untradable pretrading posttrading endofday auctionmatch cancelonly";
    find_column(&[header_key(status)], HALTED).is_some()
}

pub(super) fn read(source: &Source) -> Result<Listing> {
    let (text, _) = source.contents()?.text()?;
    let mut listing = Listing::default();
    if is_json(&text) {
        let document = Document::parse(&text, 1).map_err(|error| error.in_file(source.name()))?;
        document
            .roots
            .iter()
            .for_each(|&root| collect(root, None, 0, &mut listing));
    } else {
        let mut table = Table::from_text(source, text)?;
        let keys: Vec<String> = table
            .next_row()?
            .iter()
            .flat_map(|header| header.cells().map(header_key))
            .collect();
        while let Some(row) = table.next_row()? {
            listing.extend(market(&keys, row, None));
        }
    }
    if listing.is_empty() {
        let error =
            Error::invalid("found no markets with a symbol, a base asset and a quote asset");
        return Err(error.in_file(source.name()).advise(message!(
            "{} takes a listing such as Binance's exchangeInfo",
            Setting::Symbols
        )));
    }
    Ok(listing)
}

fn collect(value: Json, key: Option<&str>, depth: usize, listing: &mut Listing) {
    if depth > MAX_DEPTH {
        return;
    }
    for item in value.items().unwrap_or_default() {
        collect(item, None, depth + 1, listing);
    }
    let members = value.members().unwrap_or_default();
    let keys: Vec<String> = members.iter().map(|(key, _)| header_key(key)).collect();
    match market(
        &keys,
        &Row::new(0, members.iter().map(|(_, value)| value.text())),
        key,
    ) {
        Some(found) => listing.extend([found]),
        None => members
            .iter()
            .for_each(|(key, value)| collect(*value, Some(key), depth + 1, listing)),
    }
}

fn market(keys: &[String], row: &Row, key: Option<&str>) -> Option<(String, Market)> {
    let cell = |names| {
        find_column(keys, names)
            .map(|column| row.cell(column))
            .filter(|cell| !cell.is_empty())
    };
    let (base, counter) = (cell(BASE)?.into(), cell(COUNTER)?.into());
    let symbol = cell(PAIR)
        .or_else(|| cell("id"))
        .or(key)?
        .to_ascii_uppercase();
    Some((
        symbol,
        Market {
            base,
            counter,
            is_halted: cell(STATUS).is_some_and(is_halted),
        },
    ))
}
