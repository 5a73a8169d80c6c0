//! A word list in JSON: `{"now": 4}`, `["now"]`, `[["now", 4]]` or `[{"word": "now", "count": 4}]`.

use std::borrow::Cow;

use super::header::{WORD, number_column};
use super::{WordList, read_number};
use crate::input::json::{Document, Json};
use crate::input::{Source, find_column, header_key};
use crate::wording::shown;
use crate::{Error, Result};

/// A word, its number if it has one, and the value that gives its line.
type Found<'a> = (Cow<'a, str>, Option<Json<'a>>, Json<'a>);

pub(super) fn read(text: &str, source: &Source, list: &mut WordList) -> Result<()> {
    let document = Document::parse(text, 1)?;
    let items = match document.roots[..] {
        [root] => unwrapped(root).items().ok_or(unwrapped(root)),
        _ => Ok(document.roots.clone()),
    };
    let found: Vec<Found> = match items {
        Err(object) => {
            let members = object.members().unwrap_or_default();
            members
                .into_iter()
                .map(|(word, number)| (word, Some(number), number))
                .collect()
        }
        Ok(items) => (items.into_iter())
            .map(|item| {
                entry(item, list).ok_or_else(|| not_an_entry(item).at_line(document.line(item)))
            })
            .collect::<Result<_>>()?,
    };
    let mut numbers = source.number_column();
    found
        .iter()
        .filter_map(|(_, number, _)| *number)
        .for_each(|number| numbers.observe(&number.text()));
    for (word, number, place) in found {
        let (line, cell) = (
            document.line(place),
            number.map(Json::text).filter(|cell| cell != "null"),
        );
        let number = cell
            .map(|cell| read_number(cell.trim(), line, &mut numbers))
            .transpose()?;
        list.push(word.trim(), number, line);
    }
    Ok(())
}

/// The list inside `{"words": ...}`.
fn unwrapped(root: Json) -> Json {
    match root.members().as_deref() {
        Some(&[(_, inner)]) if !inner.is_scalar() => inner,
        _ => root,
    }
}

fn entry<'a>(item: Json<'a>, list: &mut WordList) -> Option<Found<'a>> {
    let (word, number) = if let Some(members) = item.members() {
        let keys: Vec<String> = members.iter().map(|(key, _)| header_key(key)).collect();
        let number = number_column(&keys).map(|(column, heading)| {
            list.heading = heading;
            members[column].1
        });
        (members[find_column(&keys, WORD)?].1, number)
    } else {
        match item.items().as_deref() {
            None => (item, None),
            Some(&[word, number]) => (word, Some(number)),
            Some(_) => return None,
        }
    };
    word.is_scalar().then(|| (word.text(), number, item))
}

fn not_an_entry(item: Json) -> Error {
    Error::invalid(format!(
        "expected a word, or a word and a number, found {}",
        shown(&item.text())
    ))
}
