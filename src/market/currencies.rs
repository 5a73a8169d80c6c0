//! Currency names, matched in any letter case, and their vertex numbers.

use std::borrow::Cow;

use foldhash::HashMap;
use unicode_normalization::UnicodeNormalization;

use super::known::Known;
use crate::wording::shown;
use crate::{Error, Result};

/// A table of names. Each keeps the spelling in which it was first seen.
#[derive(Clone, Debug, Default)]
pub(super) struct Currencies {
    names: Vec<Box<str>>,
    by_folded_name: HashMap<Box<str>, u32>,
    vacant: Vec<u32>,
}

impl Currencies {
    /// One more than the highest vertex number.
    pub(super) fn span(&self) -> usize {
        self.names.len()
    }

    pub(super) fn name(&self, currency: u32) -> &str {
        &self.names[currency as usize]
    }

    pub(super) fn get(&self, name: &str) -> Option<u32> {
        self.by_folded_name.get(&*fold(name)).copied()
    }

    /// The tokens whose names are this symbol and an address, as `WETH@C02aaA39`.
    fn with_symbol(&self, symbol: &str) -> Vec<u32> {
        let symbol = fold(symbol);
        let has_it = |name: &str| {
            name.rsplit_once('@')
                .is_some_and(|(own, _)| fold(own) == symbol)
        };
        let named = (0..).zip(&self.names).filter(|(_, name)| has_it(name));
        named.map(|(currency, _)| currency).collect()
    }

    /// Every currency that a user may mean by a name.
    pub(super) fn all_called(&self, name: &str) -> Vec<u32> {
        let mut all = self.with_symbol(name);
        all.extend(self.get_loosely(name));
        all
    }

    /// As [`get`](Self::get), or else the one token with this symbol, or the one currency that is
    /// called by some other label.
    pub(super) fn get_loosely(&self, name: &str) -> Option<u32> {
        self.get(name).or_else(|| {
            match self.with_symbol(name)[..] {
                [] => {}
                [only] => return Some(only),
                _ => return None,
            }
            let wanted = Known::identify(name)?;
            // A coin may be called `BITCOIN` or `GOLD` and be neither.
            let is_label = |other: &str| {
                other.contains([' ', '('])
                    || other.contains(char::is_lowercase)
                    || other == wanted.code
            };
            let mut alike = (0..)
                .zip(&self.names)
                .filter(|(_, other)| is_label(other) && Known::identify(other) == Some(wanted));
            alike
                .next()
                .filter(|_| alike.next().is_none())
                .map(|(currency, _)| currency)
        })
    }

    pub(super) fn get_or_insert(&mut self, name: &str) -> u32 {
        let folded = fold(name);
        self.by_folded_name
            .get(&*folded)
            .copied()
            .unwrap_or_else(|| {
                let currency = self.vacant.pop().unwrap_or_else(|| {
                    self.names.push(Box::default());
                    self.names.len() as u32 - 1
                });
                self.names[currency as usize] = name.into();
                self.by_folded_name.insert(folded.into(), currency);
                currency
            })
    }

    /// Frees the number for another name.
    pub(super) fn remove(&mut self, currency: u32) {
        let name = std::mem::take(&mut self.names[currency as usize]);
        self.by_folded_name.remove(&*fold(&name));
        self.vacant.push(currency);
    }

    /// Looks up a name that a user gave. Of equally near names, the most `popular` is suggested.
    pub(super) fn find(&self, name: &str, popular: impl Fn(u32) -> usize) -> Result<u32> {
        self.get_loosely(name).ok_or_else(|| {
            let wanted = fold(name);
            let mut known: Vec<_> = (self.by_folded_name.iter())
                .map(|(folded, &id)| {
                    (
                        typos(&wanted, folded),
                        usize::MAX - popular(id),
                        self.name(id),
                    )
                })
                .collect();
            known.sort_unstable();
            let nearest = known.first().and_then(|first| first.0.checked_add(1));
            let (opening, count) = match nearest {
                Some(beyond) => (
                    "did you mean",
                    known.partition_point(|name| name.0 < beyond).min(3),
                ),
                None => ("the most quoted are", 6),
            };
            let names: Vec<_> = known.iter().take(count).map(|name| name.2).collect();
            let error = Error::invalid(match self.with_symbol(name).len() {
                0 => format!("unknown currency {}", shown(name)),
                count => format!("{count} tokens have the symbol {}", shown(name)),
            });
            match nearest {
                _ if names.is_empty() => error,
                Some(_) => error.with_hint(format!("{opening} {}?", names.join(" or "))),
                None => error.with_hint(format!("{opening} {}", names.join(", "))),
            }
        })
    }
}

/// A name as it is compared: in upper case, and as its code where it can mean nothing else.
pub(super) fn fold(name: &str) -> Cow<'_, str> {
    let name = name.trim();
    let is_plain = name
        .bytes()
        .all(|byte| byte.is_ascii() && !byte.is_ascii_lowercase());
    let upper = if is_plain {
        Cow::Borrowed(name)
    } else if name.is_ascii() {
        Cow::Owned(name.to_ascii_uppercase())
    } else {
        Cow::Owned(name.nfkc().flat_map(char::to_uppercase).collect())
    };
    let may_be_name = matches!(&*upper, "XBT" | "XDG" | "EURO")
        || upper.contains([' ', '$'])
        || !upper.is_ascii();
    match may_be_name.then(|| Known::by_name(name)).flatten() {
        Some(known) => known.code.into(),
        // Pence differ from pounds by case alone.
        None if name == "GBp" => "GBX".into(),
        None => upper,
    }
}

/// The slips that turn one name into the other, or `usize::MAX` if they are not alike.
fn typos(wanted: &str, known: &str) -> usize {
    // Tokens are often told apart by a suffix, as in WETH@C02aaA39.
    let suffix = known.strip_prefix(wanted);
    if suffix.is_some_and(|suffix| !suffix.starts_with(char::is_alphanumeric)) {
        return 0;
    }
    let allowed = 1 + wanted.len() / 5;
    let slips = (wanted.len().abs_diff(known.len()) <= allowed)
        .then(|| strsim::osa_distance(wanted, known));
    slips
        .filter(|&slips| slips <= allowed)
        .unwrap_or(usize::MAX)
}
