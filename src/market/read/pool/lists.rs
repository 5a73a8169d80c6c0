//! Cells that hold lists: a pool's tokens, their balances, and its ticks.

use std::borrow::Cow;

use crate::decimal::Decimal;
use crate::input::header_key;
use crate::input::json::{Document, Json};
use crate::wording::shown;
use crate::{Error, Result};

/// One item of a list: a plain value under the empty key, or an object's members.
pub(super) struct Item(Vec<(String, String)>);

impl Item {
    fn of(json: Json) -> Self {
        let plain = |(key, json): (Cow<str>, Json)| (header_key(&key), json.text().into_owned());
        Self(match (json.members(), json.items()) {
            (Some(members), _) => {
                // A token's own fields may be an object beside its balance.
                let inner = members
                    .iter()
                    .filter(|(key, _)| key == "token")
                    .filter_map(|(_, json)| json.members());
                let inner: Vec<_> = inner.flatten().collect();
                inner.into_iter().chain(members).map(plain).collect()
            }
            (_, Some(items)) => (0..)
                .zip(items)
                .map(|(place, json)| plain((place.to_string().into(), json)))
                .collect(),
            _ => vec![plain(("".into(), json))],
        })
    }

    /// The value of the first of these keys that it has.
    pub(super) fn get(&self, keys: &[&str]) -> Option<&str> {
        let value = |key: &&str| {
            self.0
                .iter()
                .find(|(own, value)| own == key && value != "null")
        };
        Some(&keys.iter().find_map(value)?.1)
    }
}

/// The items of a JSON list, or of plain values between separators. An object is a list of its
/// values, each with its key as `key`.
pub(super) fn items(cell: &str) -> Result<Vec<Item>> {
    if !cell.starts_with(['[', '{']) {
        let separator = [';', '|', ',', '/']
            .into_iter()
            .find(|&mark| cell.contains(mark));
        let values = cell
            .split(separator.unwrap_or(' '))
            .map(str::trim)
            .filter(|value| !value.is_empty());
        return Ok(values
            .map(|value| Item(vec![(String::new(), value.into())]))
            .collect());
    }
    // Python writes its lists with single quotes.
    let requoted = cell.replace('\'', "\"");
    let document = Document::parse(cell, 1).or_else(|_| Document::parse(&requoted, 1));
    let Ok(&[root]) = document.as_ref().map(|document| &document.roots[..]) else {
        return Err(Error::invalid(format!("{} is not a list", shown(cell))));
    };
    let keyed = |(key, json): (Cow<str>, Json)| {
        let mut item = Item::of(json);
        item.0.push(("key".into(), key.into()));
        item
    };
    Ok(match root.members() {
        Some(members) => members.into_iter().map(keyed).collect(),
        None => root.items().into_iter().flatten().map(Item::of).collect(),
    })
}

/// Each tick's index and `liquidityNet`.
pub(super) fn ticks(cell: &str) -> Result<Vec<(i32, i128)>> {
    let tick = |item: &Item| {
        let index = item.get(&["tickidx", "tickindex", "tick", "index", "key", "0"]);
        // A longer list may be in the contract's order, which has the gross amount first.
        let second = if item.get(&["2"]).is_none() && item.get(&["key"]).is_none() {
            "1"
        } else {
            ""
        };
        let net = item.get(&["liquiditynet", "net", second, ""]);
        let (index, net) = index.zip(net).ok_or_else(|| {
            Error::invalid(format!(
                "a tick has no tickIdx or no liquidityNet, in {}",
                shown(cell)
            ))
        })?;
        Ok((whole(index, "a tick")?, whole(net, "a liquidityNet")?))
    };
    items(cell)?.iter().map(tick).collect()
}

/// A whole number, which may be written as `18.0` or `1e21`. `what` names it in a refusal.
pub(super) fn whole<T: std::str::FromStr>(text: &str, what: &str) -> Result<T> {
    let spelled_out = || {
        let digits = Decimal::parse(text)?.to_string();
        let (whole, fraction) = digits.split_once('.').unwrap_or((&digits, ""));
        whole
            .parse()
            .ok()
            .filter(|_| fraction.bytes().all(|digit| digit == b'0'))
    };
    let number = text.parse().ok().or_else(spelled_out);
    number.ok_or_else(|| {
        Error::invalid(format!(
            "{} is not a whole number that {what} can be",
            shown(text)
        ))
    })
}
