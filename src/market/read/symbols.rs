//! Splits the name of a pair into its two currencies.
//!
//! `ADAEUR` could end in `EUR` or in `AEUR`. The symbols that split only one way show which
//! names the file trades and which it prices in, and those settle the others.

use std::collections::{HashMap, HashSet};
use std::mem;
use std::sync::Arc;

use indexmap::IndexSet;

use super::label;
use crate::input::mostly;
use crate::market::known::Known;
use crate::market::quote::Quote;
use crate::message::message;
use crate::sorting::Sorting;
use crate::wording::{counted, shown};
use crate::{Error, Message, Note, Setting};

/// No exchange has a longer symbol, and the work grows with the square of the length.
const LONGEST: usize = 40;

fn hint() -> Message {
    message!(
        "write pairs as BASE/QUOTE, or give the exchange's listing with {}",
        Setting::Symbols
    )
}

/// Markets by upper-case symbol.
pub(super) type Listing = foldhash::HashMap<String, Market>;

/// What a symbol stands for.
#[derive(Clone, Debug)]
pub(super) struct Market {
    pub(super) base: Arc<str>,
    pub(super) counter: Arc<str>,
    /// The power of ten of the units that a price is for.
    pub(super) power: i32,
    /// Whether it is certain which of the two is the base.
    pub(super) is_stated: bool,
    pub(super) is_halted: bool,
}

impl Market {
    pub(super) fn new(base: impl Into<Arc<str>>, counter: impl Into<Arc<str>>) -> Self {
        Self {
            base: base.into(),
            counter: counter.into(),
            power: 0,
            is_stated: false,
            is_halted: false,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Symbols {
    /// The listed markets by upper-case symbol, and the symbols split since.
    markets: Listing,
    quote_first: bool,
    /// The upper-case names on either side of the symbols that are settled.
    names: HashSet<String>,
    counters: HashSet<String>,
    /// Whether the file is all six-letter symbols, with nothing else to split them by.
    by_halves: bool,
    was_used: bool,
    unsplit: Unsplit,
}

/// The symbols that could not be split, and the line of the first.
#[derive(Clone, Debug, Default)]
pub(super) struct Unsplit(IndexSet<String>, u64);

impl Symbols {
    pub(super) fn new(listing: Listing, quote_first: bool) -> Self {
        let mut symbols = Self {
            quote_first,
            ..Self::default()
        };
        listing
            .values()
            .for_each(|market| symbols.settle(&market.base, &market.counter));
        Self {
            markets: listing,
            ..symbols
        }
    }

    /// Copies the names, so that threads with a clone each do not contend for their counts.
    pub(super) fn unshare(&mut self) {
        for Market { base, counter, .. } in self.markets.values_mut() {
            (*base, *counter) = (Arc::from(&**base), Arc::from(&**counter));
        }
    }

    /// Gathers the evidence of a file's symbols.
    pub(super) fn learn<'a>(&mut self, symbols: impl Iterator<Item = &'a str>) {
        let is_first_file = !mem::replace(&mut self.was_used, true);
        let mut open: Vec<&str> = symbols.collect::<IndexSet<_>>().into_iter().collect();
        let total = open.len();
        // Each pass may settle names that the next can use; real files need two.
        for _ in 0..4 {
            let markets: Vec<_> = open.iter().map(|symbol| self.resolve(symbol)).collect();
            let mut is_open = markets.iter().map(Option::is_none);
            open.retain(|_| is_open.next().unwrap_or(true));
            for market in markets.iter().flatten() {
                self.settle(&market.base, &market.counter);
            }
            self.learn_counters(&open);
        }
        let is_six_letters = |symbol: &&str| {
            symbol.len() == 6 && symbol.bytes().all(|byte| byte.is_ascii_alphabetic())
        };
        self.by_halves |=
            is_first_file && total > 0 && open.len() == total && open.iter().all(is_six_letters);
    }

    fn settle(&mut self, base: &str, counter: &str) {
        self.names
            .extend([base.to_uppercase(), counter.to_uppercase()]);
        self.counters.insert(counter.to_uppercase());
    }

    /// An unknown ending that follows two known names is a currency in which things are priced.
    fn learn_counters(&mut self, open: &[&str]) {
        let mut endings = HashMap::<String, usize>::new();
        for symbol in open.iter().map(|symbol| symbol.to_ascii_uppercase()) {
            if !symbol.chars().all(char::is_alphanumeric)
                || self.cuts(&symbol).any(|(_, counter)| is_money(counter))
            {
                continue;
            }
            for (_, counter) in self
                .cuts(&symbol)
                .filter(|(base, _)| base.len() >= 3 && self.is_known(base))
            {
                *endings.entry(counter.into()).or_default() += 1;
            }
        }
        self.counters.extend(
            endings
                .into_iter()
                .filter(|&(_, count)| count >= 2)
                .map(|(ending, _)| ending),
        );
    }

    /// Splits a symbol, or records that it cannot be split.
    pub(super) fn split(&mut self, symbol: &str, line: u64) -> Option<Market> {
        if let Some(market) = self.markets.get(symbol) {
            return Some(market.clone());
        }
        let Some(market) = self.resolve(symbol) else {
            let Unsplit(symbols, first_line) = &mut self.unsplit;
            if symbols.is_empty() {
                *first_line = line;
            }
            symbols.insert(symbol.into());
            return None;
        };
        self.markets.insert(symbol.into(), market.clone());
        Some(market)
    }

    fn resolve(&self, symbol: &str) -> Option<Market> {
        if let Some(market) = self.markets.get(&symbol.to_ascii_uppercase()) {
            return Some(market.clone());
        }
        let labelled = |in_prose| {
            let label::Pair {
                base,
                counter,
                power,
                is_stated,
            } = label::pair(symbol, in_prose)?;
            let (base, counter) = if is_stated {
                (base, counter)
            } else {
                self.oriented((base, counter))
            };
            Some(Market {
                power,
                is_stated,
                ..Market::new(base, counter)
            })
        };
        let plain = || {
            let symbol = symbol.strip_suffix("=X").unwrap_or(symbol);
            let (base, counter) = match separator(symbol) {
                Some(separator) => self.oriented(split_at_separator(symbol, separator)?),
                None => split_by_class(symbol).or_else(|| self.split_by_evidence(symbol))?,
            };
            Some(Market::new(base, counter))
        };
        labelled(false).or_else(plain).or_else(|| labelled(true))
    }

    fn split_by_evidence<'a>(&self, symbol: &'a str) -> Option<(&'a str, &'a str)> {
        if self.by_halves && symbol.len() == 6 {
            return symbol
                .split_at_checked(3)
                .map(|halves| self.oriented(halves));
        }
        let upper = symbol.to_ascii_uppercase();
        let weigh = |(base, counter): (&str, &str)| {
            let (is_traded, is_priced_in) = (self.is_known(base), self.counters.contains(counter));
            let is_possible =
                is_priced_in || is_money(counter) || is_traded && self.names.contains(counter);
            // A coin is priced in a national currency more often than the other way round.
            let is_usual = !is_national(base) || is_national(counter);
            is_possible.then_some((is_traded, is_priced_in, is_usual))
        };
        let mut ranked: Vec<_> = (self.cuts(&upper).zip(self.cuts(symbol)))
            .filter_map(|(folded, written)| Some((weigh(folded)?, written)))
            .collect();
        ranked.order();
        match ranked[..] {
            [.., (second, _), (first, _)] if first == second => None,
            [.., (_, best)] => Some(best),
            [] => None,
        }
    }

    /// Every way to cut a symbol into a base and a counter currency.
    fn cuts<'a>(&self, symbol: &'a str) -> impl Iterator<Item = (&'a str, &'a str)> {
        let places = if symbol.len() <= LONGEST {
            1..symbol.len()
        } else {
            0..0
        };
        let cuts = places.filter_map(|place| symbol.split_at_checked(place));
        cuts.map(|halves| self.oriented(halves))
            .filter(|(_, counter)| counter.len() >= 2)
    }

    fn oriented<'a>(&self, (first, second): (&'a str, &'a str)) -> (&'a str, &'a str) {
        if self.quote_first {
            (second, first)
        } else {
            (first, second)
        }
    }

    fn is_known(&self, name: &str) -> bool {
        self.names.contains(name) || is_money(name)
    }

    pub(super) fn take_unsplit(&mut self) -> Option<Unsplit> {
        Some(mem::take(&mut self.unsplit)).filter(|unsplit| !unsplit.0.is_empty())
    }

    /// A note, if the symbols were split on weak evidence or look reversed.
    pub(super) fn doubts(&self, quotes: &[Quote], is_turned: bool) -> Option<Note> {
        if self.by_halves {
            return Some(Note::assumed(message!(
                "split each six-letter symbol in half; to be sure, {}",
                hint()
            )));
        }
        let bases = self.names.len().saturating_sub(self.counters.len());
        // The dollar is priced in every national currency, but no coin in every other.
        let is_priced_in_many = !is_turned
            && self.counters.len() > 20 + 4 * bases
            && mostly(quotes, |quote| !is_national(quote.counter()));
        let remedy = if self.quote_first { "drop" } else { "use" };
        is_priced_in_many.then(|| {
            Note::doubt(message!("a few currencies are priced in very many, so the pairs may be reversed: if so, {remedy} {}", Setting::QuoteFirst))
        })
    }
}

impl Unsplit {
    pub(super) fn note(&self) -> Note {
        let examples: Vec<String> = self.0.iter().take(3).map(|symbol| shown(symbol)).collect();
        let count = counted(self.0.len(), "symbol");
        Note::skipped(message!(
            "skipped {count} that could not be split into two currencies, such as {}; {}",
            examples.join(", "),
            hint()
        ))
    }

    pub(super) fn refusal(&self) -> Error {
        let first = self
            .0
            .first()
            .map(|symbol| shown(symbol))
            .unwrap_or_default();
        Error::invalid(format!("cannot split {first} into two currencies"))
            .at_line(self.1)
            .advise(hint())
    }
}

fn is_national(code: &str) -> bool {
    Known::by_code(code).is_some_and(Known::is_national)
}

fn is_money(code: &str) -> bool {
    Known::by_code(code).is_some_and(Known::is_money)
}

/// Whether most of the names are pairs and not single currencies. Under a heading such as
/// `symbol`, any long name counts as a pair.
pub(super) fn are_pairs<'a>(names: impl Iterator<Item = &'a str>, is_expected: bool) -> bool {
    let is_pair = |name: &str| {
        let upper = name.trim_end_matches("=X").to_ascii_uppercase();
        let ends_in_money = || {
            (3..=5).any(|length| {
                upper.len() >= length + 2 && upper.get(upper.len() - length..).is_some_and(is_money)
            })
        };
        name.contains(['/', '-', '_']) || name.len() >= 5 && (is_expected || ends_in_money())
    };
    let mut names = names.peekable();
    if names.peek().is_none() {
        is_expected
    } else {
        mostly(names, is_pair)
    }
}

fn separator(symbol: &str) -> Option<char> {
    ['/', '-', '_', ':', ' ']
        .into_iter()
        .find(|&c| symbol.contains(c))
}

/// Whether a symbol has the form of a derivative's.
pub(super) fn is_contract(symbol: &str) -> bool {
    let is_dated = symbol.bytes().filter(u8::is_ascii_digit).count() >= 4;
    let is_marked = is_dated
        || ["PERP", "SWAP", ":"]
            .iter()
            .any(|mark| symbol.contains(mark));
    is_marked
        && separator(symbol).is_some_and(|separator| {
            separator != ':' && separator != ' ' && split_at_separator(symbol, separator).is_none()
        })
}

/// Derivatives (`BTC/USDT:USDT`, `BTC-USD-SWAP`, `BTC-PERP`) exchange no currencies, and
/// `VENUE:BTCUSDT` names a venue.
fn split_at_separator(symbol: &str, separator: char) -> Option<(&str, &str)> {
    let (first, second) = symbol.split_once(separator)?;
    let (first, second) = (first.trim(), second.trim());
    let is_contract = second.contains([separator, ':'])
        || separator != '/' && matches!(second, "PERP" | "PERPETUAL")
        || second.bytes().all(|byte| byte.is_ascii_digit());
    let is_prefixed = separator == ':' && second.len() > 5;
    (!first.is_empty() && !is_contract && !is_prefixed).then_some((first, second))
}

/// Some symbols put `X` before a coin and `Z` before a national currency.
fn split_by_class(symbol: &str) -> Option<(&str, &str)> {
    let (base, counter) = symbol.split_at_checked(4).filter(|_| symbol.len() == 8)?;
    let counter = counter
        .strip_prefix('Z')
        .filter(|code| is_national(code))
        .or_else(|| {
            counter
                .strip_prefix('X')
                .filter(|code| matches!(*code, "XBT" | "ETH"))
        })?;
    Some((
        base.strip_prefix(['X', 'Z'])
            .or((base == "USDT").then_some(base))?,
        counter,
    ))
}
