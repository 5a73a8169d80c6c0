//! Tells spot quotes from what only looks like them: derivatives, trades and halted markets.

use super::roles::Role;
use super::sample::Sample;
use super::symbols::is_contract;
use super::vocabulary::Name;
use crate::input::{Row, header_key, is_missing};

/// Fields whose value says what a record is.
const KINDS: &str = "e event type kind category insttype instrumenttype instrumentkind contracttype markettype producttype channel topic stream subject action tenor";
const DERIVATIVES: &str =
    "future futures perpetual perpetuals perp perps swap option options linear forward";
const TRADES: &str = "trade trades match kline candle mark funding execution liquidation";
const DELTAS: &str = "update delta diff change changes";
const SNAPSHOTS: &str = "snapshot partial";
/// Fields that only a derivative fills.
const TERMS: &str = "strike strikeprice optiontype deliverydate deliverytime openinterest contract future option swap";
const TRADE_IDS: &str = "tradeid tid execid matchid isbuyermaker";
const SEQUENCES: &str = "nonce sequence seq";

const LIVE: &str = "1 true yes y ok open opened online live active enabled enable trading tradable tradeable normal listed running working available limitonly success valid firm indicative current final confirmed approved published official";
/// Only for a field in which no value is known to be live, and which so may be no status at all.
const NEGATIVE: &str = "false no break halt halted closed delisted offline suspend suspended disabled inactive untradable pretrading posttrading endofday auctionmatch cancelonly";

fn is_among(key: &str, list: &str) -> bool {
    list.split(' ').any(|known| known == key)
}

/// Whether a status says that a market can be traded.
pub(super) fn is_live(status: &str) -> bool {
    is_among(&header_key(status), LIVE)
}

/// Whether a field's name is about trading at all, unlike `margin_enabled` and `obs_status`.
pub(super) fn is_of_trading(name: &Name) -> bool {
    const GENERAL: &str = "is status state enable enabled active tradable tradeable trade trading market symbol pair spot";
    name.words.iter().all(|word| is_among(word, GENERAL))
}

/// Whether a field of these values tells which markets can be traded.
pub(super) fn is_status<'a>(mut values: impl Iterator<Item = &'a str>) -> bool {
    values.any(|value| is_live(value) || is_among(&header_key(value), NEGATIVE))
}

/// Whether a flag or a number is set.
pub(super) fn is_set(cell: &str) -> bool {
    !is_missing(cell)
        && !is_among(&cell.to_ascii_lowercase(), "false no n")
        && cell.parse() != Ok(0.0)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Message {
    Quote,
    /// A change to some levels of a book.
    Delta,
    Derivative,
    Trade,
    /// A pool whose curve is not modelled.
    OtherPool,
}

/// The fields that tell what a record is.
#[derive(Clone, Debug, Default)]
pub(super) struct Classifier {
    kinds: Vec<usize>,
    terms: Vec<usize>,
    /// Other names of the market than the one that is read.
    symbols: Vec<usize>,
    is_levels: bool,
    has_trade_id: bool,
    has_sequence: bool,
    /// What the keys that lead to the records say of them all.
    by_path: Option<Message>,
}

impl Classifier {
    /// `is_levels` says whether each record is one level of a book.
    pub(super) fn new(sample: &Sample, path: &str, is_levels: bool) -> Self {
        let keys: Vec<String> = sample
            .fields
            .iter()
            .map(|field| header_key(field.name.rsplit('.').next().unwrap_or_default()))
            .collect();
        let among = |list: &str| {
            (0..keys.len())
                .filter(|&field| is_among(&keys[field], list))
                .collect::<Vec<_>>()
        };
        let mut terms = among(TERMS);
        terms.extend((0..keys.len()).filter(|&field| keys[field].ends_with("fundingrate")));
        // A token's `contract` is its address.
        terms.retain(|&field| {
            keys[field] != "contract" || sample.mostly(field, |cell| cell.len() <= 5)
        });
        Self {
            kinds: among(KINDS),
            terms,
            symbols: sample
                .named(Role::Pair)
                .into_iter()
                .map(|(field, _)| field)
                .collect(),
            is_levels,
            has_trade_id: !among(TRADE_IDS).is_empty(),
            has_sequence: !among(SEQUENCES).is_empty(),
            by_path: Self::by_words(&Name::new(path), is_levels),
        }
    }

    fn by_words(words: &Name, is_levels: bool) -> Option<Message> {
        let lists = [
            (DERIVATIVES, Message::Derivative),
            (if is_levels { SNAPSHOTS } else { "" }, Message::Quote),
            (if is_levels { DELTAS } else { "" }, Message::Delta),
            (TRADES, Message::Trade),
        ];
        Some(
            lists
                .into_iter()
                .find(|(list, _)| words.has_exactly(list))?
                .1,
        )
    }

    /// From one currency to another, a swap is a conversion and no derivative.
    pub(super) fn allow_swaps(&mut self, sample: &Sample) {
        self.kinds
            .retain(|&field| !sample.mostly(field, |cell| cell.eq_ignore_ascii_case("swap")));
    }

    pub(super) fn has_trade_id(&self) -> bool {
        self.has_trade_id
    }

    pub(super) fn classify(&self, row: &Row) -> Message {
        let names_contract = self.symbols.len() > 1
            && self
                .symbols
                .iter()
                .any(|&field| is_contract(row.cell(field)));
        if names_contract || self.terms.iter().any(|&field| is_set(row.cell(field))) {
            return Message::Derivative;
        }
        let by_kind = (!self.kinds.is_empty()).then(|| {
            let kinds: Vec<&str> = self.kinds.iter().map(|&field| row.cell(field)).collect();
            Self::by_words(&Name::new(&kinds.join(" ")), self.is_levels)
        });
        match by_kind.flatten().or(self.by_path) {
            Some(message) => message,
            None if self.is_levels && self.has_trade_id => Message::Trade,
            // An event with a number is one of a series, each of which builds on the last.
            None if self.is_levels && self.has_sequence && !self.kinds.is_empty() => Message::Delta,
            None => Message::Quote,
        }
    }
}
