//! An exchange's list of its markets.

use super::keys::Words;
use super::roles::Role;
use super::sample::Sample;
use super::spot::{self, Classifier, Message};
use super::symbols::{Listing, Market};
use super::vocabulary::Match;
use crate::input::json::is_json;
use crate::input::records::{Origin, Records};
use crate::input::{Document, Row, Source, Table, is_missing};
use crate::message::message;
use crate::{Error, Result, Setting};

pub(super) fn read(source: &Source) -> Result<Listing> {
    let of_rows = |mut rows: Vec<_>| {
        (!rows.is_empty())
            .then(|| Records::of_table(&rows.remove(0), rows))
            .into_iter()
            .collect()
    };
    let groups: Vec<Records> = match source.document()?.0 {
        Document::Text(text) if is_json(&text) => {
            Records::of_json(&text, 1, &Words).map_err(|error| error.in_file(source.name()))?
        }
        Document::Text(text) => of_rows(Table::from_text(source, text)?.into_rows()?),
        #[cfg(feature = "xlsx")]
        Document::Sheet(rows) => of_rows(rows),
    };
    let listing: Listing = groups.iter().filter_map(markets).flatten().collect();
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

fn markets(records: &Records) -> Option<Vec<(String, Market)>> {
    let sample = Sample::new(&records.fields, records.rows.iter().collect());
    let own = |role| {
        sample
            .named(role)
            .into_iter()
            .filter(|&(field, _)| sample.origin(field) == Origin::Own)
    };
    let settled = |role| {
        Some(
            own(role)
                .find(|&(_, how)| matches!(how, Match::Whole(_)))?
                .0,
        )
    };
    let (base, counter) = (settled(Role::Base)?, settled(Role::Quote)?);
    let other = |name: &str| records.fields.iter().position(|field| field.name == name);
    let symbol = settled(Role::Pair)
        .or_else(|| other("id"))
        .or_else(|| other("key"))?;
    let is_status = |&field: &usize| {
        spot::is_of_trading(&sample.names[field]) && spot::is_status(sample.cells(field))
    };
    let statuses: Vec<usize> = own(Role::Status)
        .map(|(field, _)| field)
        .filter(is_status)
        .collect();
    let classifier = Classifier::new(&sample, &records.path, false);
    let listed = records.rows.iter().filter(|row| {
        [symbol, base, counter]
            .iter()
            .all(|&field| !row.cell(field).is_empty())
    });
    // A derivative may share its symbol with a spot market, whose entry must not be lost.
    let spot = listed.filter(|row| classifier.classify(row) != Message::Derivative);
    let market = |row: &Row| {
        let is_halted = statuses
            .iter()
            .map(|&field| row.cell(field))
            .any(|status| !is_missing(status) && !spot::is_live(status));
        (
            row.cell(symbol).to_ascii_uppercase(),
            Market {
                is_halted,
                is_stated: true,
                ..Market::new(row.cell(base), row.cell(counter))
            },
        )
    };
    Some(spot.map(market).collect())
}
