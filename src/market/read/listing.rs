//! An exchange's list of its markets: their symbols, their status and their order rules.

use std::sync::Arc;

use foldhash::HashMap;

use super::keys::Words;
use super::numbers::Numbers;
use super::roles::{Role, Roles};
use super::rules;
use super::sample::Sample;
use super::spot::{self, Classifier, Message};
use super::symbols::{Listing, Market};
use super::vocabulary::Match;
use crate::decimal::Decimal;
use crate::input::json::is_json;
use crate::input::records::{Origin, Records};
use crate::input::{Document, Row, Source, Table, is_missing};
use crate::market::currencies::fold;
use crate::market::quote::Rules;
use crate::message::message;
use crate::{Error, Result, Setting};

/// Filters that bind market orders or icebergs only. A leg is a limit order at its worst price.
const OTHER_FILTERS: [&str; 2] = ["MARKET_LOT_SIZE", "ICEBERG_PARTS"];

/// The most rows above a header.
const MOST_TITLES: usize = 49;

pub(super) struct Listed {
    pub(super) symbols: Listing,
    pub(super) pairs: ListedPairs,
}

/// The listed markets by their currencies, however a file of rates spells their symbols.
#[derive(Debug, Default)]
pub(super) struct ListedPairs(HashMap<[String; 2], ListedPair>);

#[derive(Debug, Default)]
pub(super) struct ListedPair {
    pub(super) rules: Arc<Rules>,
    /// Whether any market of the pair can be traded.
    pub(super) is_open: bool,
}

impl ListedPairs {
    pub(super) fn get(&self, base: &str, counter: &str) -> Option<&ListedPair> {
        (!self.0.is_empty()).then(|| self.0.get(&key(base, counter)))?
    }
}

fn key(base: &str, counter: &str) -> [String; 2] {
    [base, counter].map(|name| fold(name).into_owned())
}

pub(super) fn read(source: &Source) -> Result<Listed> {
    let groups: Vec<Records> = match source.document()? {
        Document::Text(mut lines) => {
            let mut text = String::new();
            lines.append_all(&mut text)?;
            if is_json(&text) {
                Records::of_json(&text, 1, &Words::OF_LISTINGS)
                    .map_err(|error| error.in_file(source.name()))?
            } else {
                of_rows(Table::from_text(source, text)?.into_rows()?)
            }
        }
        #[cfg(feature = "xlsx")]
        Document::Sheet(rows, _) => of_rows(rows),
    };
    let markets: Vec<_> = groups.iter().filter_map(markets).flatten().collect();
    if markets.is_empty() {
        let error =
            Error::invalid("found no markets with a symbol, a base asset and a quote asset");
        return Err(error.in_file(source.name()).advise(message!(
            "{} takes a listing such as Binance's exchangeInfo",
            Setting::Symbols
        )));
    }
    let mut pairs = ListedPairs::default();
    for (_, market) in &markets {
        pairs
            .0
            .entry(key(&market.base, &market.counter))
            .or_default()
            .is_open |= !market.is_halted;
    }
    let symbols: Listing = markets.into_iter().collect();
    for records in &groups {
        add_rules(records, source, &symbols, &mut pairs)
            .map_err(|error| error.in_file(source.name()))?;
    }
    Ok(Listed { symbols, pairs })
}

/// A table, from the first row that can be its header.
fn of_rows(mut rows: Vec<Row>) -> Vec<Records> {
    let is_header = |place: &usize| {
        let below = rows[place + 1..].iter().take(MOST_TITLES).cloned();
        markets(&Records::of_table(&rows[*place], below.collect())).is_some()
    };
    let header = (0..rows.len().min(MOST_TITLES + 1)).find(is_header);
    Vec::from_iter(header.map(|place| {
        let below = rows.split_off(place + 1);
        Records::of_table(&rows[place], below)
    }))
}

/// Takes rules from the records of markets, or from the filters within them.
fn add_rules(
    records: &Records,
    source: &Source,
    symbols: &Listing,
    pairs: &mut ListedPairs,
) -> Result<()> {
    let sample = Sample::new(&records.fields, records.rows.iter().collect());
    let called = |name: &str| records.fields.iter().position(|field| field.name == name);
    let mut roles = Roles::default();
    for role in Role::RULES {
        let mut fields = sample.called(role).into_iter();
        roles.set(
            role,
            fields.find(|&field| sample.origin(field) == Origin::Own),
        );
    }
    let places = places_field(&sample);
    if places.is_none() {
        roles.set(
            Role::LotSize,
            called("precision.amount").filter(|&field| sample.origin(field) == Origin::Own),
        );
    }
    let fields = Role::RULES
        .iter()
        .filter_map(|&role| roles.get(role))
        .collect();
    let mut numbers = Numbers::new(vec![source.number_column(); records.fields.len()], fields);
    records.rows.iter().for_each(|row| numbers.observe(row));
    numbers.settle_marks();
    let names: Vec<usize> = sample
        .called(Role::Pair)
        .into_iter()
        .chain(called("id"))
        .chain(called("key"))
        .collect();
    let (classifier, filter) = (
        Classifier::new(&sample, &records.path, false),
        called("filterType"),
    );
    for row in &records.rows {
        let market = names
            .iter()
            .find_map(|&field| symbols.get(&row.cell(field).to_ascii_uppercase()));
        let binds = classifier.classify(row) != Message::Derivative
            && filter.is_none_or(|field| !OTHER_FILTERS.contains(&row.cell(field)));
        let Some(market) = market.filter(|_| binds) else {
            continue;
        };
        let mut own =
            rules::read(row, &roles, &mut numbers).map_err(|error| error.at_line(row.line()))?;
        let places = places.and_then(|field| row.cell(field).parse::<f64>().ok());
        own.lot_size = own
            .lot_size
            .or_else(|| Decimal::from(1).shifted(-(places? as i32).max(-300)));
        let listed = pairs
            .0
            .entry(key(&market.base, &market.counter))
            .or_default();
        listed.rules = listed.rules.and(&own).into();
    }
    Ok(())
}

/// The field that gives a lot as a number of decimal places. ccxt's `precision` is that for some
/// exchanges and the lot itself for others, which shows in whether all its values could be steps.
fn places_field(sample: &Sample) -> Option<usize> {
    let called = |name: &str| {
        (0..sample.fields.len())
            .find(|&field| sample.fields[field].name == name && sample.origin(field) == Origin::Own)
    };
    let Some(amount) = called("precision.amount") else {
        return ["lot_decimals", "amount_precision", "amount-precision"]
            .into_iter()
            .find_map(called);
    };
    let cells = [amount]
        .into_iter()
        .chain(called("precision.price"))
        .flat_map(|field| sample.cells(field));
    let values: Vec<f64> = cells.filter_map(|cell| cell.parse().ok()).collect();
    let are_places = values.iter().all(|value| value.fract() == 0.0)
        && values.iter().any(|value| value.log10().fract() != 0.0);
    are_places.then_some(amount)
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
    // ccxt has the exchange's own symbol beside its own.
    let names = [
        Some(symbol),
        other("id").filter(|&id| !sample.is_numeric(id)),
        other("altname"),
    ];
    let market = |(row, name): (&Row, usize)| {
        let is_halted = statuses
            .iter()
            .map(|&field| row.cell(field))
            .any(|status| !is_missing(status) && !spot::is_live(status));
        (
            row.cell(name).to_ascii_uppercase(),
            Market {
                is_halted,
                is_stated: true,
                ..Market::new(row.cell(base), row.cell(counter))
            },
        )
    };
    let named = spot.flat_map(|row| names.into_iter().flatten().map(move |name| (row, name)));
    Some(
        named
            .filter(|&(row, name)| !row.cell(name).is_empty())
            .map(market)
            .collect(),
    )
}
