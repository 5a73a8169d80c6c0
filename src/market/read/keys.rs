//! Which keys of JSON and XML are currencies, pairs or sides, and which are names of fields.

use super::label;
use super::roles::Role;
use super::vocabulary::{self, Name};
use crate::input::records::Vocabulary;

/// It holds any further names of fields.
pub(super) struct Words(&'static [&'static str]);

impl Words {
    pub(super) const OF_RATES: Self = Self(&[]);
    /// ccxt's limits have these keys, which could pass for a map of currencies.
    pub(super) const OF_LISTINGS: Self = Self(&["amount", "cost", "min", "max"]);
}

impl Vocabulary for Words {
    fn is_field(&self, key: &str) -> bool {
        vocabulary::is_field(key) || self.0.contains(&key)
    }

    fn is_name(&self, key: &str) -> bool {
        // `priceUsd`, `usd_rate` and `Gold` are fields that mention a currency.
        let is_word = key.len() > 3
            && key.chars().all(char::is_alphabetic)
            && key != key.to_lowercase()
            && !key.contains(' ');
        key.len() >= 3 && (label::is_known_pair(key) || !is_word && label::is_known_currency(key))
    }

    fn is_side(&self, key: &str) -> bool {
        matches!(
            &*key.to_ascii_lowercase(),
            "bids"
                | "asks"
                | "bid"
                | "ask"
                | "buy"
                | "sell"
                | "buys"
                | "sells"
                | "offers"
                | "b"
                | "a"
        )
    }

    fn is_amount(&self, key: &str) -> bool {
        Name::new(key).has_exactly("amount amt")
    }

    /// The lists that make up a pool's state are read with the pool, and are no records.
    fn is_one_cell(&self, key: &str, json: &str, keys: &[&str]) -> bool {
        let has = |role| keys.iter().any(|key| vocabulary::rank(key, role).is_some());
        let is = |role| vocabulary::rank(key, role).is_some();
        let is_list = [Role::Tokens, Role::Balances, Role::Weights, Role::Decimals]
            .into_iter()
            .any(is);
        is(Role::Ticks) && (has(Role::Liquidity) || has(Role::SqrtPrice))
            || is_list
                && json.starts_with('[')
                && (has(Role::Tokens) && has(Role::Balances)
                    || is(Role::Tokens) && json.contains("alance\"")
                    || !is(Role::Tokens) && has(Role::Token0))
    }

    fn holds_values(&self, key: &str) -> bool {
        Name::new(key.rsplit('.').next().unwrap_or(key)).has_exactly("rates quotes prices results")
    }
}
