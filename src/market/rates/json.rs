//! Turns the JSON of rate services and exchanges into rows.

use std::borrow::Cow;
use std::collections::HashMap;

use indexmap::IndexSet;

use super::Kind;
use super::columns::{self, Columns, TIME};
use crate::input::json::{Document, Json, Members};
use crate::input::{DateColumn, Row, find_column, header_key, is_missing, is_number, shown};
use crate::{Error, Result};

/// How deep in wrappers the quotes may lie.
pub(super) const MAX_DEPTH: usize = 16;

const RATES: &str = "rates quotes conversionrates results data";
const BASE: &str = "base basecode basecurrency source currency from";

type Fields<'a> = Vec<(Cow<'a, str>, Cow<'a, str>)>;

/// The rows of a text that starts on `first_line`, and their kind where JSON shows it better
/// than they do.
pub(super) fn rows(text: &str, first_line: u64) -> Result<(Vec<Row>, Option<Kind>)> {
    let repaired = Document::without_nan(text);
    let document = Document::parse(&repaired, first_line)?;
    let mut finder = Finder {
        document: &document,
        records: Vec::new(),
        table: Vec::new(),
        kind: None,
    };
    for &root in &document.roots {
        if !finder.search(root, 0)? {
            let cause = format!(
                "found no rates or tickers within {MAX_DEPTH} levels of {}",
                shown(&root.text())
            );
            let hint = r#"expected {"base": ..., "rates": {...}}, or objects with a symbol, a bid and an ask"#;
            return Err(Error::invalid(cause)
                .at_line(document.line(root))
                .with_hint(hint));
        }
    }
    let Finder {
        records,
        table,
        kind,
        ..
    } = finder;
    Ok((
        if records.is_empty() {
            table
        } else {
            tabulate(&records, first_line)
        },
        kind,
    ))
}

struct Finder<'a> {
    document: &'a Document<'a>,
    /// The line and the fields of each quote.
    records: Vec<(u64, Fields<'a>)>,
    /// Rows that need no header made for them.
    table: Vec<Row>,
    kind: Option<Kind>,
}

impl<'a> Finder<'a> {
    /// Collects the quotes in a value, and says whether there were any.
    fn search(&mut self, value: Json<'a>, depth: usize) -> Result<bool> {
        if depth > MAX_DEPTH || value.is_scalar() {
            return Ok(false);
        }
        let Some(members) = value.members() else {
            return self.search_array(&value.items().unwrap_or_default(), depth);
        };
        if self.reference(&members)?
            || self.order_book(&members)
            || self.ticker(value, &members, None)
            || self.tickers_by_symbol(&members)
            || self.matrix(&members)
        {
            return Ok(true);
        }
        for &(_, member) in &members {
            if self.search(member, depth + 1)? {
                return Ok(true);
            }
        }
        Ok(self.prices_by_name(&members))
    }

    fn search_array(&mut self, items: &[Json<'a>], depth: usize) -> Result<bool> {
        let objects: Vec<_> = items
            .iter()
            .filter_map(|&item| Some((item, item.members()?)))
            .collect();
        if objects
            .iter()
            .take(100)
            .any(|(_, members)| is_quote(&fields(members)))
        {
            for (item, members) in objects {
                self.push(item, fields(&members));
            }
            return Ok(true);
        }
        let cells = |item: &Json<'a>| {
            item.items()
                .filter(|cells| cells.len() > 1 && cells.iter().all(|cell| cell.is_scalar()))
        };
        if let Some(rows) = items
            .iter()
            .map(cells)
            .collect::<Option<Vec<_>>>()
            .filter(|rows| !rows.is_empty())
        {
            let row = |cells: Vec<Json<'a>>| {
                Row::new(
                    self.document.line(cells[0]),
                    cells.iter().map(|cell| cell.text()),
                )
            };
            self.table.extend(rows.into_iter().map(row));
            return Ok(true);
        }
        items.iter().try_fold(false, |found, &item| {
            Ok(self.search(item, depth + 1)? || found)
        })
    }

    fn push(&mut self, place: Json<'a>, fields: Fields<'a>) {
        self.records.push((self.document.line(place), fields));
    }

    /// `{"symbol": "BTC/USD", "bid": 1, "ask": 2}`, or the same with its symbol outside it.
    fn ticker(
        &mut self,
        value: Json<'a>,
        members: &Members<'a>,
        symbol: Option<&Cow<'a, str>>,
    ) -> bool {
        let mut fields = fields(members);
        if let Some(symbol) = symbol.filter(|_| !is_quote(&fields)) {
            fields.push(("symbol".into(), symbol.clone()));
        }
        let found = is_quote(&fields);
        if found {
            self.push(value, fields);
        }
        found
    }

    fn tickers_by_symbol(&mut self, members: &Members<'a>) -> bool {
        let mut found = false;
        for (symbol, value) in members {
            found |= value.members().is_some_and(|members| {
                self.order_book(&members) || self.ticker(*value, &members, Some(symbol))
            });
        }
        found
    }

    /// `{"symbol": "BTC/USD", "bids": [[price, size]], "asks": [[price, size]]}`
    fn order_book(&mut self, members: &Members<'a>) -> bool {
        let (Some(bids), Some(asks)) = (member(members, "bids"), member(members, "asks")) else {
            return false;
        };
        let mut shared = fields(members);
        shared.extend([("side".into(), "".into()), ("price".into(), "".into())]);
        if !is_quote(&shared) {
            return false;
        }
        shared.truncate(shared.len() - 2);
        for (side, levels) in [("bid", bids), ("ask", asks)] {
            for level in levels.items().unwrap_or_default() {
                let cells = level
                    .items()
                    .unwrap_or_else(|| vec![level])
                    .into_iter()
                    .map(Json::text);
                let own = ["price", "size"].map(Cow::from).into_iter().zip(cells);
                self.push(
                    level,
                    own.chain([("side".into(), side.into())])
                        .chain(shared.clone())
                        .collect(),
                );
            }
        }
        true
    }

    /// `{"base": "EUR", "rates": {"USD": 1.1}}`, or with a level of dates inside `rates`.
    fn reference(&mut self, members: &Members<'a>) -> Result<bool> {
        let Some(rates) = member(members, RATES).and_then(Json::members) else {
            return Ok(false);
        };
        let scalar = |names| {
            member(members, names)
                .filter(|value| value.is_scalar() && !is_missing(value.text().trim()))
        };
        let mut days = Vec::new();
        for (key, value) in &rates {
            days.extend(
                value
                    .members()
                    .filter(|_| DateColumn::is_date(key))
                    .map(|rates| (Some(key.clone()), rates)),
            );
        }
        if days.is_empty() && are_numbers(&rates) && !is_quote(&fields(&rates)) {
            days.push((
                scalar("date")
                    .or_else(|| scalar(TIME))
                    .or_else(|| scalar("timelastupdateunix"))
                    .map(Json::text),
                rates,
            ));
        }
        if let Some(amount) =
            scalar("amount").filter(|amount| !days.is_empty() && amount.text().parse() != Ok(1.0))
        {
            let cause = format!(
                "the rates are for an amount of {}, not 1",
                shown(&amount.text())
            );
            return Err(Error::invalid(cause).at_line(self.document.line(amount)));
        }
        let base = scalar(BASE).map(|base| Cow::from(base.text().trim().to_owned()));
        for (date, rates) in &days {
            rates
                .iter()
                .for_each(|(name, rate)| self.push_rate(date.as_ref(), base.as_ref(), name, *rate));
            self.kind = base.as_ref().map(|_| Kind::Reference);
        }
        Ok(!days.is_empty())
    }

    fn push_rate(
        &mut self,
        date: Option<&Cow<'a, str>>,
        base: Option<&Cow<'a, str>>,
        name: &str,
        rate: Json<'a>,
    ) {
        // currencylayer writes the base before each currency: `USDJPY`.
        let is_prefixed = |prefix: &str| {
            name.len() == 6
                && base.is_some_and(|base| base.len() == 3 && prefix.eq_ignore_ascii_case(base))
        };
        let name = name
            .split_at_checked(3)
            .filter(|(prefix, _)| is_prefixed(prefix))
            .map_or(name, |(_, rest)| rest);
        if base.is_some_and(|base| base.eq_ignore_ascii_case(name)) {
            return;
        }
        let mut fields = vec![
            ("currency".into(), name.to_owned().into()),
            ("rate".into(), rate.text()),
        ];
        fields.extend(base.map(|base| ("base".into(), base.clone())));
        fields.extend(date.map(|date| ("date".into(), date.clone())));
        self.push(rate, fields);
    }

    /// `{"USD": {"EUR": 0.9}, "EUR": {"USD": 1.1}}`, with the outer key as the row.
    fn matrix(&mut self, members: &Members<'a>) -> bool {
        let rows = members.iter().map(|(_, row)| {
            row.members()
                .filter(|row| row.is_empty() || are_numbers(row))
        });
        let Some(rows) = rows.collect::<Option<Vec<_>>>() else {
            return false;
        };
        let names: IndexSet<&str> = rows.iter().flatten().map(|(name, _)| &**name).collect();
        let is_sparse = names.len() * rows.len() > 1 << 24;
        if is_sparse || !members.iter().any(|(label, _)| names.contains(&**label)) {
            return false;
        }
        self.table
            .push(Row::new(0, [""].into_iter().chain(names.iter().copied())));
        for ((label, value), row) in members.iter().zip(&rows) {
            let rates: HashMap<&str, _> = row
                .iter()
                .map(|(name, rate)| (&**name, rate.text()))
                .collect();
            let cells = names
                .iter()
                .map(|name| rates.get(name).map_or("", |rate| rate));
            self.table.push(Row::new(
                self.document.line(*value),
                [&**label].into_iter().chain(cells),
            ));
        }
        true
    }

    /// `{"EUR/USD": 1.1}`, or `{"USD": 1.1}` against a base given elsewhere.
    fn prices_by_name(&mut self, members: &Members<'a>) -> bool {
        let is_code = |name: &str| {
            name.len() == 3 || name.contains('/') || !name.contains(char::is_lowercase)
        };
        let found = are_numbers(members)
            && members.iter().filter(|(name, _)| is_code(name)).count() * 2 > members.len();
        if found {
            members
                .iter()
                .for_each(|(name, rate)| self.push_rate(None, None, name, *rate));
        }
        found
    }
}

fn member<'a>(members: &Members<'a>, names: &str) -> Option<Json<'a>> {
    let keys: Vec<String> = members.iter().map(|(key, _)| header_key(key)).collect();
    find_column(&keys, names).map(|index| members[index].1)
}

/// Whether the values are mostly numbers or blanks, so that any other is a bad number.
fn are_numbers(members: &Members) -> bool {
    let is_rate = |text: &str| is_number(text.trim()) || is_missing(text);
    let numbers = members
        .iter()
        .filter(|(_, value)| is_rate(&value.text()))
        .count();
    members.iter().all(|(_, value)| value.is_scalar())
        && numbers > 0
        && numbers * 2 >= members.len()
}

fn is_quote(fields: &Fields) -> bool {
    Columns::find(&Row::new(0, fields.iter().map(|(key, _)| key))).is_some()
}

/// An object's plain values, under names that a header could have.
fn fields<'a>(members: &Members<'a>) -> Fields<'a> {
    let mut fields = Fields::new();
    for (key, value) in members {
        let name = match &**key {
            // Binance's streams tell a price from its size by case alone.
            "B" => "bidsize".into(),
            "A" => "asksize".into(),
            // An exchange's list price for fees is not what each of its users pays.
            "feeRate" => continue,
            _ => key.clone(),
        };
        match value.items().as_deref() {
            _ if value.is_scalar() => fields.push((name, value.text())),
            // Kraken and Huobi give a side as its price first and its size last.
            Some([price, .., size])
                if matches!(&*name, "a" | "b" | "ask" | "bid") && price.is_scalar() =>
            {
                let size_name = if name.starts_with('a') {
                    "asksize"
                } else {
                    "bidsize"
                };
                fields.extend([(name, price.text()), (size_name.into(), size.text())]);
            }
            // Subgraphs give a pool's token as an object.
            _ if name.starts_with("token") => {
                fields.extend(token(*value).map(|token| (name, token)))
            }
            _ => {}
        }
    }
    fields
}

/// Anyone can give a token any symbol, so the start of its address is part of its name.
fn token(value: Json) -> Option<Cow<str>> {
    let members = value.members()?;
    let address = member(&members, "id address").map(Json::text);
    Some(
        match (member(&members, "symbol").map(Json::text), address) {
            (Some(symbol), Some(address)) => {
                format!("{symbol}@{:.8}", address.trim_start_matches("0x")).into()
            }
            (symbol, address) => symbol.or(address)?,
        },
    )
}

/// A header of the fields that matter, and a row for each record.
fn tabulate(records: &[(u64, Fields)], header_line: u64) -> Vec<Row> {
    let mut header = IndexSet::new();
    let mut places = HashMap::new();
    for (key, _) in records.iter().flat_map(|(_, fields)| fields) {
        places.entry(&**key).or_insert_with(|| {
            columns::is_known(key).then(|| header.insert_full(header_key(key)).0)
        });
    }
    let rows = records.iter().map(|(line, fields)| {
        let mut cells = vec![""; header.len()];
        // Of two fields with one name, the first counts.
        for (key, cell) in fields.iter().rev() {
            if let Some(place) = places[&**key] {
                cells[place] = cell;
            }
        }
        Row::new(*line, cells)
    });
    [Row::new(header_line, &header)]
        .into_iter()
        .chain(rows)
        .collect()
}
