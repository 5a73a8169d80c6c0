//! NetworkX's default edge list: two names and a Python dictionary, `a b {'weight': 5}`.

use super::cells::is_weight;
use super::collector::Collector;
use super::roles::Sample;
use super::rows::{Defaults, RowReader};
use crate::input::{Row, Source, Table, is_remark};
use crate::wording::shown;
use crate::{Error, Result};

/// The most attributes that are told apart.
const MOST_KEYS: usize = 256;

struct Line<'a> {
    ends: [&'a str; 2],
    attributes: Vec<(&'a str, &'a str)>,
}

pub(super) fn fits(table: &Table) -> bool {
    let has_attributes =
        |text: &str| text.contains("{'") || text.contains("{\"") || text.ends_with("{}");
    let mut first = lines(table).take(5);
    first.any(|(_, text)| has_attributes(text) && parse(text).is_some())
}

pub(super) fn read(source: &Source, table: &mut Table, edges: &mut Collector) -> Result<()> {
    edges.explanation.format = "NetworkX's edge list".into();
    let head: Vec<_> = lines(table)
        .filter_map(|(number, text)| Some((number, parse(text)?)))
        .collect();
    let attributes = || head.iter().flat_map(|(_, line)| &line.attributes);
    // Later lines may have a weight though the first have none.
    let weight = (!attributes().any(|(_, value)| is_weight(value))).then_some("weight");
    let mut names = vec![String::from("from"), String::from("to")];
    for key in attributes().map(|&(key, _)| key).chain(weight) {
        if names.len() < MOST_KEYS && !names[2..].iter().any(|name| name == key) {
            names.push(key.into());
        }
    }
    let rows: Vec<_> = head
        .iter()
        .map(|(number, line)| line.row(*number, &names))
        .collect();
    let sample = Sample {
        names: &names,
        rows: &rows,
        line: rows.first().map_or(1, Row::line),
    };
    let defaults = Defaults {
        two_way: false,
        unit_weight: true,
    };
    let mut reader = RowReader::new(source, sample, defaults, edges)?;
    while let Some((number, text)) = table.next_text()? {
        if !is_comment(text) {
            let line = parse(text).ok_or_else(|| {
                let cause = format!("expected \"FROM TO {{...}}\", found {}", shown(text));
                Error::invalid(cause).at_line(number)
            })?;
            reader.read(&line.row(number, &names), edges)?;
        }
    }
    reader.finish(edges);
    Ok(())
}

impl Line<'_> {
    fn row(&self, number: u64, names: &[String]) -> Row {
        let value = |name: &String| {
            let found = self.attributes.iter().find(|(key, _)| key == name);
            found.map_or("", |&(_, value)| value)
        };
        Row::new(
            number,
            self.ends.into_iter().chain(names[2..].iter().map(value)),
        )
    }
}

fn is_comment(text: &str) -> bool {
    is_remark(text) || text.starts_with('#') && !text.contains('{')
}

fn lines(table: &Table) -> impl Iterator<Item = (u64, &str)> {
    table.head_lines().filter(|(_, text)| !is_comment(text))
}

/// What comes before the dictionary, and what is inside it.
fn split(text: &str) -> Option<(&str, &str)> {
    text.trim()
        .trim_end_matches([',', ';'])
        .strip_suffix('}')?
        .split_once('{')
}

fn parse(text: &str) -> Option<Line<'_>> {
    let (names, inside) = split(text)?;
    // The character before the brace is the separator.
    let separator = names.chars().next_back()?;
    let names = outside_brackets(names, separator).filter(|name| !name.is_empty());
    let pairs = outside_brackets(inside, ',').filter(|pair| !pair.is_empty());
    let attribute = |pair| match outside_brackets(pair, ':').collect::<Vec<_>>()[..] {
        [key, value] => Some((unwrapped(key), unwrapped(value))),
        _ => None,
    };
    Some(Line {
        ends: names.collect::<Vec<_>>().try_into().ok()?,
        attributes: pairs.map(attribute).collect::<Option<_>>()?,
    })
}

/// Splits at each `separator` that is in no string and no brackets.
fn outside_brackets(text: &str, separator: char) -> impl Iterator<Item = &str> {
    let (mut depth, mut quote, mut previous) = (0, None, ' ');
    let is_split = move |c: char| {
        match (quote, c) {
            (Some(open), _) if c == open && previous != '\\' => quote = None,
            // An apostrophe inside a name opens no string.
            (None, '\'' | '"') if !previous.is_alphanumeric() => quote = Some(c),
            (None, '(' | '[' | '{') => depth += 1,
            (None, ')' | ']' | '}') => depth -= 1,
            _ => {}
        }
        previous = if previous == '\\' { ' ' } else { c };
        c == separator && depth == 0 && quote.is_none()
    };
    text.split(is_split).map(str::trim)
}

/// A value without its quotes, or the call around it in `np.float64(2.5)` or `Decimal('2.5')`.
fn unwrapped(value: &str) -> &str {
    let call = value
        .strip_suffix(')')
        .and_then(|rest| rest.split_once('('));
    let is_number_type = |name: &str| name.starts_with("np.") || name == "Decimal";
    let inner = call.filter(|(name, _)| is_number_type(name));
    inner
        .map_or(value, |(_, inner)| inner)
        .trim_matches(['\'', '"'])
}
