//! Turns the JSON of rate services, exchanges and data frames into rows.

mod frames;
mod records;
mod services;
mod tickers;

use super::Kind;
use crate::input::json::{Document, Json, Members};
use crate::input::{Row, find_column, header_key, is_missing, is_number, mostly};
use crate::wording::shown;
use crate::{Error, Result};
use records::Record;

/// How deep in wrappers the quotes may lie.
pub(super) const MAX_DEPTH: usize = 16;

const HINT: &str =
    r#"expected {"base": ..., "rates": {...}}, or objects with a symbol, a bid and an ask"#;

/// The rows of a text that starts on `first_line`, and their kind where JSON shows it better
/// than they do.
pub(super) fn rows(text: &str, first_line: u64) -> Result<(Vec<Row>, Option<Kind>)> {
    let repaired = Document::without_nan(text);
    let document = Document::parse(&repaired, first_line)?;
    let mut finder = Finder {
        document: &document,
        records: Vec::new(),
        tables: Vec::new(),
        kind: None,
    };
    for &root in &document.roots {
        if !finder.search(root, 0)? {
            let cause = format!(
                "found no rates or tickers within {MAX_DEPTH} levels of {}",
                shown(&root.text())
            );
            return Err(Error::invalid(cause)
                .at_line(document.line(root))
                .with_hint(HINT));
        }
    }
    let Finder {
        records,
        mut tables,
        kind,
        ..
    } = finder;
    tables
        .extend((!records.is_empty()).then(|| records::tabulate(&records, &document, first_line)));
    match <[_; 1]>::try_from(tables) {
        Ok([table]) => Ok((table, kind)),
        Err(tables) => Err(Error::invalid(format!(
            "expected one table of rates, found {}",
            tables.len()
        ))),
    }
}

struct Finder<'a> {
    document: &'a Document<'a>,
    /// Quotes from anywhere in the document, which together make one table.
    records: Vec<Record<'a>>,
    tables: Vec<Vec<Row>>,
    kind: Option<Kind>,
}

impl<'a> Finder<'a> {
    /// Collects the quotes in a value, and says whether there were any.
    fn search(&mut self, value: Json<'a>, depth: usize) -> Result<bool> {
        if depth > MAX_DEPTH {
            return Ok(false);
        }
        match value.members() {
            Some(members) => self.search_object(value, &members, depth),
            None => self.search_array(&value.items().unwrap_or_default(), depth),
        }
    }

    fn search_object(
        &mut self,
        object: Json<'a>,
        members: &Members<'a>,
        depth: usize,
    ) -> Result<bool> {
        if let Some((records, kind)) = services::reference_rates(members, self.document)? {
            self.kind = kind;
            return Ok(self.keep(records));
        }
        if let Some(table) = frames::data_frame(object, members, self.document) {
            self.tables.push(table);
            return Ok(true);
        }
        if self.keep(tickers::ticker(object, members, None))
            || self.keep(tickers::by_symbol(members))
        {
            return Ok(true);
        }
        if let Some(table) = frames::matrix(members, self.document) {
            self.tables.push(table);
            return Ok(true);
        }
        let inside = self.search_all(members.iter().map(|&(_, member)| member), depth)?;
        Ok(inside || self.keep(services::prices_by_name(members)))
    }

    fn search_array(&mut self, items: &[Json<'a>], depth: usize) -> Result<bool> {
        if self.keep(tickers::in_array(items)) {
            return Ok(true);
        }
        if let Some(table) = frames::array_of_rows(items, self.document) {
            self.tables.push(table);
            return Ok(true);
        }
        self.search_all(items.iter().copied(), depth)
    }

    fn search_all(
        &mut self,
        mut values: impl Iterator<Item = Json<'a>>,
        depth: usize,
    ) -> Result<bool> {
        values.try_fold(false, |found, value| {
            Ok(self.search(value, depth + 1)? || found)
        })
    }

    /// Says whether there was anything to keep.
    fn keep(&mut self, records: Vec<Record<'a>>) -> bool {
        let any = !records.is_empty();
        self.records.extend(records);
        any
    }
}

fn member<'a>(members: &Members<'a>, names: &str) -> Option<Json<'a>> {
    let keys: Vec<String> = members.iter().map(|(key, _)| header_key(key)).collect();
    find_column(&keys, names).map(|index| members[index].1)
}

/// Whether the values are mostly numbers or blanks, so that any other is a bad number.
fn are_numbers(members: &Members) -> bool {
    let is_rate = |text: &str| is_number(text) || is_missing(text);
    members.iter().all(|(_, value)| value.is_scalar())
        && mostly(members, |(_, value)| is_rate(value.text().trim()))
}
