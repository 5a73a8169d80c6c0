//! Matches names loosely.

use crate::Error;
use crate::wording::shown;

/// A column's name as it is compared: lower case, letters and digits only, without a remark in
/// brackets. `Bid Price (USD)` and `bid_price` are both `bidprice`.
pub(crate) fn header_key(name: &str) -> String {
    let name = name
        .split(['(', '['])
        .next()
        .filter(|start| !start.is_empty())
        .unwrap_or(name);
    name.chars()
        .filter(|c| c.is_alphanumeric())
        .flat_map(char::to_lowercase)
        .collect()
}

/// The column called by the earliest of `synonyms`, which are [`header_key`]s between spaces.
pub(crate) fn find_column(keys: &[String], synonyms: &str) -> Option<usize> {
    synonyms
        .split_whitespace()
        .find_map(|synonym| keys.iter().position(|key| key == synonym))
}

/// The candidate that `name` is most likely a slip for, if any is near.
pub(crate) fn closest<'a>(
    name: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let name = name.to_lowercase();
    let tolerance = name.chars().count().div_ceil(3).min(3);
    let letters = |text: &str| {
        let mut letters: Vec<char> = text.chars().collect();
        letters.sort_unstable();
        letters
    };
    let near = candidates.into_iter().filter_map(|candidate| {
        let lower = candidate.to_lowercase();
        if name.len() > 256 || lower.len().abs_diff(name.len()) > 4 * tolerance {
            return None;
        }
        let distance = strsim::osa_distance(&name, &lower);
        // Among equally near names, swapped letters are the likeliest slip.
        (distance <= tolerance).then(|| ((distance, letters(&lower) != letters(&name)), candidate))
    });
    near.min_by_key(|&(rank, _)| rank)
        .map(|(_, candidate)| candidate)
}

/// The place of the field that a user names: as written, loosely, or by its position from 1.
pub(crate) fn named_field(names: &[impl AsRef<str>], wanted: &str) -> Option<usize> {
    let names = || names.iter().map(AsRef::as_ref);
    let position = wanted.parse::<usize>().ok();
    let key = header_key(wanted);
    (position.and_then(|position| position.checked_sub(1)))
        .filter(|&place| place < names().len())
        .or_else(|| names().position(|name| name == wanted))
        .or_else(|| names().position(|name| name.eq_ignore_ascii_case(wanted)))
        .or_else(|| names().position(|name| !key.is_empty() && header_key(name) == key))
}

/// The error for a field that [`named_field`] does not find.
pub(crate) fn no_such_field(field: &str, names: &[impl AsRef<str>]) -> Error {
    let known = || {
        names
            .iter()
            .map(AsRef::as_ref)
            .filter(|name| !name.is_empty())
    };
    let hint = match closest(field, known()) {
        Some(name) => format!("did you mean {}?", shown(name)),
        None if known().next().is_none() => format!(
            "the fields have no names, and the positions 1 to {}",
            names.len()
        ),
        None => format!(
            "the fields are {}",
            known().take(20).map(shown).collect::<Vec<_>>().join(", ")
        ),
    };
    Error::invalid(format!("there is no field {}", shown(field))).with_hint(hint)
}
