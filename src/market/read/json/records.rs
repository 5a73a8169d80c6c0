//! JSON objects as the rows of one table.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use indexmap::IndexSet;

use super::member;
use crate::input::json::{Document, Json, Members};
use crate::input::{Row, header_key};
use crate::market::read::columns::{Columns, is_known};

/// Cells by the name of their column.
#[derive(Clone)]
pub(super) struct Record<'a> {
    /// The value whose line is the record's.
    place: Json<'a>,
    fields: Vec<(Cow<'a, str>, Cow<'a, str>)>,
}

impl<'a> Record<'a> {
    pub(super) fn new(place: Json<'a>) -> Self {
        Self {
            place,
            fields: Vec::new(),
        }
    }

    /// An object's plain values, under names that a header could have.
    pub(super) fn of(object: Json<'a>, members: &Members<'a>) -> Self {
        members
            .iter()
            .fold(Self::new(object), |record, (key, value)| {
                record.with_member(key, *value)
            })
    }

    /// Of two fields with one name, the first counts.
    pub(super) fn with(
        mut self,
        name: impl Into<Cow<'a, str>>,
        cell: impl Into<Option<Cow<'a, str>>>,
    ) -> Self {
        self.fields
            .extend(cell.into().map(|cell| (name.into(), cell)));
        self
    }

    /// Only the first of each field that matters, so that copies of the record are small.
    pub(super) fn essentials(mut self) -> Self {
        let mut seen = HashSet::new();
        self.fields
            .retain(|(name, _)| is_known(name) && seen.insert(header_key(name)));
        self
    }

    pub(super) fn followed_by(mut self, other: &Self) -> Self {
        self.fields.extend_from_slice(&other.fields);
        self
    }

    pub(super) fn is_quote(&self) -> bool {
        Columns::find(&Row::new(0, self.fields.iter().map(|(name, _)| name))).is_some()
    }

    fn with_member(self, key: &Cow<'a, str>, value: Json<'a>) -> Self {
        let name = match &**key {
            // Exchanges' streams use single letters, and tell a price from its size by case.
            "s" => "symbol".into(),
            "b" => "bid".into(),
            "a" => "ask".into(),
            "B" => "bidsize".into(),
            "A" => "asksize".into(),
            // An exchange's list price for fees is not what each of its users pays.
            "feeRate" => return self,
            _ => key.clone(),
        };
        match value.items().as_deref() {
            _ if value.is_scalar() => self.with(name, value.text()),
            // Kraken and Huobi give a side as its price first and its size last.
            Some([price, .., size]) if matches!(&*name, "ask" | "bid") && price.is_scalar() => self
                .with(format!("{name}size"), size.text())
                .with(name, price.text()),
            _ if name.starts_with("token") => self.with(name, token(value)),
            _ => self,
        }
    }
}

/// A token as subgraphs give it. Anyone can give a token any symbol, so the start of its address
/// is part of its name.
fn token(value: Json<'_>) -> Option<Cow<'_, str>> {
    let members = value.members()?;
    let [symbol, address] =
        ["symbol", "id address"].map(|names| member(&members, names).map(Json::text));
    match (symbol, address) {
        (Some(symbol), Some(address)) => {
            Some(format!("{symbol}@{:.8}", address.trim_start_matches("0x")).into())
        }
        (symbol, address) => symbol.or(address),
    }
}

/// A header of the fields that matter, and a row for each record.
pub(super) fn tabulate<'a>(
    records: &[Record<'a>],
    document: &Document<'a>,
    header_line: u64,
) -> Vec<Row> {
    let mut header = IndexSet::new();
    let mut places = HashMap::new();
    for (name, _) in records.iter().flat_map(|record| &record.fields) {
        let place = || is_known(name).then(|| header.insert_full(header_key(name)).0);
        places.entry(&**name).or_insert_with(place);
    }
    let rows = records.iter().map(|record| {
        let mut cells = vec![""; header.len()];
        for (name, cell) in record.fields.iter().rev() {
            if let Some(place) = places[&**name] {
                cells[place] = cell;
            }
        }
        Row::new(document.line(record.place), cells)
    });
    [Row::new(header_line, &header)]
        .into_iter()
        .chain(rows)
        .collect()
}
