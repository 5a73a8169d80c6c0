//! Currency names, matched in any letter case, and their vertex numbers.

use std::borrow::Cow;
use std::hash::{BuildHasher, Hasher};
use std::sync::Arc;

use foldhash::fast::RandomState;
use hashbrown::HashTable;
use unicode_normalization::UnicodeNormalization;

use super::known::Known;
use crate::sorting::Sorting;
use crate::wording::shown;
use crate::{Error, Result};

/// A table of names. Each keeps the spelling in which it was first seen.
#[derive(Clone, Debug, Default)]
pub(super) struct Currencies {
    names: Vec<Arc<str>>,
    /// The hash of each name, and its currency.
    table: HashTable<(u32, u32)>,
    hasher: RandomState,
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
        self.look_up(name).ok()
    }

    /// The currency, or else the hash under which it would be.
    fn look_up(&self, name: &str) -> Result<u32, u32> {
        let wanted = canonical(name);
        let hash = self.hash(&wanted);
        let is_it = |&(other, currency): &(u32, u32)| {
            let own = || self.name(currency);
            other == hash && (own() == name || canonical(own()).eq_ignore_ascii_case(&wanted))
        };
        let found = self.table.find(widened(hash), is_it);
        found.map(|&(_, currency)| currency).ok_or(hash)
    }

    /// The same in any case of ASCII letters.
    fn hash(&self, name: &str) -> u32 {
        let mut hasher = self.hasher.build_hasher();
        let (words, rest) = name.as_bytes().as_chunks();
        for word in words {
            hasher.write_u64(u64::from_ne_bytes(
                word.map(|byte: u8| byte.to_ascii_uppercase()),
            ));
        }
        let upper = rest.iter().map(|byte| u64::from(byte.to_ascii_uppercase()));
        hasher.write_u64(upper.fold(1, |word, byte| word << 8 | byte));
        hasher.finish() as u32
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

    pub(super) fn get_or_insert(&mut self, name: &Arc<str>) -> u32 {
        self.look_up(name).unwrap_or_else(|hash| {
            let currency = self.vacant.pop().unwrap_or(self.names.len() as u32);
            match self.names.get_mut(currency as usize) {
                Some(vacant) => *vacant = name.clone(),
                None => self.names.push(name.clone()),
            }
            (self.table).insert_unique(widened(hash), (hash, currency), |entry| widened(entry.0));
            currency
        })
    }

    /// Frees the number for another name.
    pub(super) fn remove(&mut self, currency: u32) {
        let name = std::mem::take(&mut self.names[currency as usize]);
        let hash = self.hash(&canonical(&name));
        if let Ok(entry) = self
            .table
            .find_entry(widened(hash), |entry| entry.1 == currency)
        {
            entry.remove();
        }
        self.vacant.push(currency);
    }

    /// Looks up a name that a user gave. Of equally near names, the most `popular` is suggested.
    pub(super) fn find(&self, name: &str, popular: impl Fn(u32) -> usize) -> Result<u32> {
        self.get_loosely(name).ok_or_else(|| {
            let wanted = fold(name);
            let mut known: Vec<_> = (self.table.iter())
                .map(|&(_, id)| {
                    (
                        typos(&wanted, &fold(self.name(id))),
                        usize::MAX - popular(id),
                        self.name(id),
                    )
                })
                .collect();
            known.order();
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

/// The table takes bits from both ends of a hash.
fn widened(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

/// A name as it is compared: in upper case, and as its code where it can mean nothing else.
pub(super) fn fold(name: &str) -> Cow<'_, str> {
    let mut name = canonical(name);
    if name.bytes().any(|byte| byte.is_ascii_lowercase()) {
        name.to_mut().make_ascii_uppercase();
    }
    name
}

/// As [`fold`], but ASCII letters may keep their case, so that most names need no copy.
fn canonical(name: &str) -> Cow<'_, str> {
    let name = name.trim();
    let is_plain = |byte: u8| !matches!(byte, b' ' | b'$' | 0x80..);
    let all_plain = name.bytes().fold(true, |all, byte| all & is_plain(byte));
    let text = if all_plain || name.is_ascii() {
        Cow::Borrowed(name)
    } else {
        Cow::Owned(name.nfkc().flat_map(char::to_uppercase).collect())
    };
    let may_be_name = ["XBT", "XDG", "EURO"]
        .iter()
        .any(|other| text.eq_ignore_ascii_case(other))
        || !all_plain && !text.bytes().all(is_plain);
    match may_be_name.then(|| Known::by_name(name)).flatten() {
        Some(known) => known.code.into(),
        // Pence differ from pounds by case alone.
        None if name == "GBp" => "GBX".into(),
        None => text,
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
