//! Whether reserves are raw integers, as a contract holds them, or whole tokens.

use std::sync::Arc;

use foldhash::HashMap;
use smallvec::SmallVec;

use super::options::Reserves;
use crate::decimal::Decimal;
use crate::market::rational::Rational;
use crate::message::message;
use crate::wording::shown;
use crate::{Error, Message, Note, Result, Setting};

/// One token of a pool, as written.
pub(super) struct Holding {
    pub(super) token: Arc<str>,
    pub(super) balance: Option<Decimal>,
    pub(super) decimals: Option<u8>,
    pub(super) weight: Option<Decimal>,
    /// Whether the pool counts it at a rate of its own, as some do a token that bears interest.
    pub(super) has_rate: bool,
}

pub(super) type Holdings = SmallVec<[Holding; 2]>;

/// What the pools so far have shown, for the updates that leave it unsaid.
#[derive(Clone, Debug, Default)]
pub(super) struct Scale {
    pub(super) reserves: Option<Reserves>,
    decimals: HashMap<Arc<str>, u8>,
}

impl Scale {
    /// Decides for all the pools of a file, if their tokens have decimals. `is_subgraph` says that
    /// they have fields which only a subgraph adds.
    pub(super) fn settle(&mut self, pools: &[Holdings], is_subgraph: bool) -> Option<Note> {
        let all = || pools.iter().flatten();
        // The common logarithms of each balance: as written, and in tokens if it is raw.
        let sizes = |holding: &Holding| {
            let written = holding.balance.as_ref()?.to_f64().log10();
            Some((written, written - f64::from(holding.decimals?)))
        };
        if self.reserves.is_some() || !all().any(|holding| sizes(holding).is_some()) {
            return None;
        }
        let is_dust = |pool: &&Holdings| {
            pool.iter()
                .filter_map(sizes)
                .any(|(_, tokens)| tokens < -9.0)
        };
        let is_vast = |pool: &&Holdings| {
            !is_dust(pool)
                && pool
                    .iter()
                    .filter_map(sizes)
                    .any(|(written, tokens)| written >= 11.0 && tokens >= -4.0)
        };
        let judged = || {
            pools
                .iter()
                .filter(|pool| pool.iter().any(|holding| sizes(holding).is_some()))
        };
        let (reserves, said, other) = if is_subgraph
            || all()
                .filter_map(|holding| holding.balance.as_ref())
                .any(is_fractional)
        {
            self.reserves = Some(Reserves::Whole);
            return None;
        } else if judged().any(|pool| is_vast(&pool)) {
            (
                Reserves::Raw,
                "raw integers, and divided by their tokens' decimals",
                "whole",
            )
        } else if judged().all(|pool| is_dust(&pool)) {
            (
                Reserves::Whole,
                "whole tokens, since as raw integers they would be dust",
                "raw",
            )
        } else {
            return None;
        };
        self.reserves = Some(reserves);
        Some(Note::assumed(message!(
            "reserves are taken as {said}; {} says otherwise",
            Setting::Reserves.to(other)
        )))
    }

    /// A token's decimals: its own, or else those that it had before.
    pub(super) fn decimals(&mut self, holding: &Holding) -> Result<u8> {
        if let Some(decimals) = holding.decimals {
            self.decimals.insert(holding.token.clone(), decimals);
        }
        self.decimals.get(&holding.token).copied().ok_or_else(|| {
            Error::invalid(format!(
                "the pool is in raw units, and {} has no decimals",
                shown(&holding.token)
            ))
            .with_hint("give them as decimals0 and decimals1, or with each token")
        })
    }

    /// A balance in whole tokens.
    pub(super) fn in_tokens(&mut self, holding: &Holding) -> Result<Option<Decimal>> {
        let Some(balance) = holding.balance.clone() else {
            return Ok(None);
        };
        let refusal = |cause: String| Err(Error::invalid(cause).advise(choice()));
        match (self.reserves, holding.decimals) {
            (Some(Reserves::Whole), _) | (None, None | Some(0)) => Ok(Some(balance)),
            (None, Some(_)) => refusal(format!(
                "the reserve {balance} could be whole tokens or a raw integer"
            )),
            (Some(Reserves::Raw), _) if is_fractional(&balance) => refusal(format!(
                "the reserve {balance} has a fraction, among raw integers"
            )),
            (Some(Reserves::Raw), _) => Ok(balance.shifted(-i32::from(self.decimals(holding)?))),
        }
    }
}

fn choice() -> Message {
    message!(
        "say which with {} or {}",
        Setting::Reserves.to("raw"),
        Setting::Reserves.to("whole")
    )
}

fn is_fractional(number: &Decimal) -> bool {
    let exact = Rational::from(number);
    number.decimal_places() > 0 && exact.floor() != exact
}
