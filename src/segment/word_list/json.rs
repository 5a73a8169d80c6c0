//! A word list in JSON: `{"now": 4}`, `["now"]`, `[["now", 4]]` or `[{"word": "now", "count": 4}]`.

use std::borrow::Cow;

use super::assigned::Assigned;
use super::entries::{Fields, WordList};
use super::header::{WORD, number_column};
use super::table::read_number;
use crate::input::json::{Document, Json};
use crate::input::{Source, find_column, header_key};
use crate::message::message;
use crate::wording::shown;
use crate::{Error, Result, Setting};

/// A word, its number if it has one, and the value that gives its line.
type Found<'a> = (Cow<'a, str>, Option<Json<'a>>, Json<'a>);

pub(super) fn read(
    text: &str,
    source: &Source,
    assigned: Option<&Assigned>,
    list: &mut WordList,
) -> Result<()> {
    let document = Document::parse(text, 1)?;
    let items = match document.roots[..] {
        [root] => unwrapped(root).items().ok_or(unwrapped(root)),
        _ => Ok(document.roots.clone()),
    };
    let found: Vec<Found> = match items {
        Err(object) => {
            let names = ["key", "value"];
            let (word, number) = choose(&names, (Some(0), Some(1)), assigned, list)?;
            if (word, number) != (Some(0), Some(1)) {
                return Err(Error::invalid(
                    "in a JSON object, each key is a word and its value the number",
                ));
            }
            let members = object.members().unwrap_or_default();
            members
                .into_iter()
                .map(|(word, number)| (word, Some(number), number))
                .collect()
        }
        Ok(items) => (items.into_iter())
            .map(|item| {
                entry(item, assigned, list).map_err(|error| error.at_line(document.line(item)))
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

fn entry<'a>(
    item: Json<'a>,
    assigned: Option<&Assigned>,
    list: &mut WordList,
) -> Result<Found<'a>> {
    let (names, values, found): (Vec<_>, Vec<_>, _) = if let Some(members) = item.members() {
        let keys: Vec<String> = members.iter().map(|(key, _)| header_key(key)).collect();
        let number = number_column(&keys).map(|(column, heading)| {
            list.heading = heading;
            column
        });
        let (names, values) = members.into_iter().unzip();
        (names, values, (find_column(&keys, WORD), number))
    } else {
        let (values, found) = match item.items() {
            None => (vec![item], (Some(0), None)),
            Some(values) if values.len() == 2 || assigned.is_some() => (values, (Some(0), Some(1))),
            Some(_) => return Err(not_an_entry(item)),
        };
        (vec![Cow::from(""); values.len()], values, found)
    };
    let (word, number) = choose(&names, found, assigned, list)?;
    let value = |place: Option<usize>| values.get(place?).copied();
    let word = value(word).filter(|word| word.is_scalar());
    Ok((
        word.ok_or_else(|| not_an_entry(item))?.text(),
        value(number),
        item,
    ))
}

/// The places of the word and the number: those assigned, or else those `found`.
fn choose(
    names: &[impl AsRef<str>],
    found: (Option<usize>, Option<usize>),
    assigned: Option<&Assigned>,
    list: &mut WordList,
) -> Result<(Option<usize>, Option<usize>)> {
    let (mut word, mut number) = found;
    if let Some(assigned) = assigned {
        let places = assigned.places(names)?;
        if places.second_word.is_some() {
            return Err(Error::invalid(
                "in JSON, a pair of words is one string with a space in it",
            ));
        }
        word = places
            .word
            .or(word.filter(|&word| Some(word) != places.number));
        number = places
            .number
            .or(number.filter(|&number| Some(number) != word));
        list.heading = assigned.heading.or(list.heading);
    }
    if list.fields.format.is_empty() {
        list.fields = Fields {
            format: "a word list in JSON".to_owned(),
            names: names.iter().map(|name| name.as_ref().to_owned()).collect(),
            words: Vec::from_iter(word),
            number,
            ..Fields::default()
        };
    }
    Ok((word, number))
}

fn not_an_entry(item: Json) -> Error {
    Error::invalid(format!(
        "expected a word, or a word and a number, found {}",
        shown(&item.text())
    ))
    .advise(message!(
        "name the word's field with {}",
        Setting::Column.to("word=FIELD")
    ))
}
