//! Accounts for what a reading leaves over: fields that are not used, and names that look alike.

use std::collections::HashMap;

use unicode_normalization::UnicodeNormalization;

use super::cells::is_timestamp;
use super::legend::Names;
use super::roles::{Role, Roles, Sample, names_weight, shown_row};
use crate::input::{Row, header_key};
use crate::message::message;
use crate::wording::shown;
use crate::{Error, Note, Result, Setting};

pub(super) fn of_fields(roles: &Roles, sample: Sample) -> Result<Vec<Note>> {
    let ends = [Role::From, Role::To].map(|role| roles.get(role).unwrap_or_default());
    refuse_tuples(ends, sample)?;
    if roles.is_given(Role::Weight) {
        return Ok(Vec::new());
    }
    let instead = |field: usize| Setting::Column.to(format!("weight={}", field + 1));
    let mut unused = roles
        .spare(sample)
        .filter(|&field| sample.is_measure(field));
    let Some(weight) = roles.get(Role::Weight) else {
        let plain = "there is no weight column, so every edge weighs 1";
        return Ok(vec![Note::assumed(match unused.next() {
            None => plain.into(),
            Some(field) => message!(
                "{plain}; {} looks like a time, but {} weighs by it",
                sample.shown(field),
                instead(field)
            ),
        })]);
    };
    let mut notes = Vec::new();
    let is_time = |field| sample.all(field, is_timestamp);
    if let Some(field) = unused.find(|&field| names_weight(&sample.names[field]) && !is_time(field))
    {
        notes.push(Note::doubt(message!(
            "edges weigh their {}, and {} is not used; {} weighs by that",
            sample.shown(weight),
            sample.shown(field),
            instead(field)
        )));
    }
    if sample.names[weight].is_empty() && sample.rows.len() > 3 && is_time(weight) {
        notes.push(Note::doubt(message!(
            "the weights could be timestamps; {} gives every edge the weight 1",
            Setting::Column.to("weight=")
        )));
    }
    notes.extend(mixed_layers(roles, ends, weight, sample));
    Ok(notes)
}

/// `(0, 1)` splits into the names `(0` and `1)`.
fn refuse_tuples([from, to]: [usize; 2], sample: Sample) -> Result<()> {
    let opens = |cell: &str| cell.starts_with(['(', '[']) && !cell.contains([')', ']']);
    let closes = |cell: &str| cell.ends_with([')', ']']) && !cell.contains(['(', '[']);
    match sample.rows.first() {
        Some(row) if sample.all(from, opens) && sample.all(to, closes) => {
            let cause = format!("{} is a tuple, and not two names", shown_row(row));
            let error = Error::invalid(cause).at_line(row.line());
            Err(error.with_hint("remove the brackets, or put each name in double quotes"))
        }
        _ => Ok(()),
    }
}

/// A note if an unused field, such as a year, is what tells parallel edges apart.
fn mixed_layers(roles: &Roles, ends: [usize; 2], weight: usize, sample: Sample) -> Option<Note> {
    let mut first: HashMap<[&str; 2], &Row> = HashMap::new();
    let is_id = |field: usize| ["", "id", "key"].contains(&&*header_key(&sample.names[field]));
    sample.rows.iter().find_map(|row| {
        let other = *first.entry(ends.map(|end| row.cell(end))).or_insert(row);
        let differs = |field: usize| row.cell(field) != other.cell(field);
        let mut spare = roles.spare(sample);
        let field = spare.find(|&field| differs(weight) && differs(field) && !is_id(field))?;
        Some(Note::doubt(format!(
            "lines {} and {} give one edge for different values of {}; paths take the lightest",
            other.line(),
            row.line(),
            sample.shown(field)
        )))
    })
}

/// A note, if two names differ only as slips in typing do. Larger graphs are not typed.
pub(super) fn look_alikes(names: &Names) -> Option<Note> {
    let mut seen = HashMap::new();
    let is_typed = matches!(names, Names::Texts(texts) if texts.len() <= 50_000);
    let typed = (0..names.len()).take_while(|_| is_typed);
    typed.map(|vertex| names.name(vertex)).find_map(|name| {
        // `#a` may be a row commented out, but `a` and `A` are meant to differ.
        let bare: String = name
            .trim_start_matches('#')
            .trim_end_matches('.')
            .nfkc()
            .collect();
        let folded = if bare.len() > 2 {
            bare.to_lowercase()
        } else {
            bare
        };
        let other = seen.insert(folded, name.clone())?;
        Some(Note::doubt(format!(
            "{} and {} count as different vertices",
            shown(&other),
            shown(&name)
        )))
    })
}
