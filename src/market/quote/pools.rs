//! Pools as quotes, one for each pair of their tokens, and what tells one pool from another.

use std::fmt::Display;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Quote, Terms, given, read_price};
use crate::decimal::Decimal;
use crate::market::currencies::fold;
use crate::market::liquidity::{
    Concentrated, ConstantProduct, Pool, Solidly, StableSwap, Weighted,
};
use crate::sorting::Sorting;
use crate::wording::{counted, shown};
use crate::{Error, Result};

/// A pool has a quote for each pair of its tokens, so their number needs a limit.
const MOST_TOKENS: usize = 32;

/// What is known of a pool apart from its state.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct PoolLabel {
    pub(crate) name: Option<Arc<str>>,
    /// Its kind, with any weights and further tokens. A constant product has none.
    pub(crate) shape: Option<Arc<str>>,
    /// Whether it has more than two tokens, and so more than one quote.
    pub(crate) is_shared: bool,
}

/// What tells the pools of one venue apart: a name, or else the fee and the shape.
#[derive(
    Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize, serde::Deserialize,
)]
pub(crate) enum PoolKey {
    Named(Arc<str>),
    /// The fee is its bits as a float, so that `0.3%` and `0.0030` are alike.
    Unnamed(Option<u64>, Option<Arc<str>>),
}

/// A pool's invariant, with its parameters.
pub(in crate::market) enum Invariant {
    ConstantProduct,
    Solidly,
    StableSwap(Decimal),
    Weighted(Vec<Decimal>),
}

impl Quote {
    /// A constant-product pool that holds these reserves of its two tokens.
    pub fn pool(
        token0: &str,
        token1: &str,
        reserve0: impl Display,
        reserve1: impl Display,
    ) -> Result<Self> {
        let reserves = given(read_price, reserve0)?.zip(given(read_price, reserve1)?);
        let pool = reserves.map(|reserves| Pool::ConstantProduct(ConstantProduct(reserves.into())));
        Ok(Self::new(token0.into(), token1.into(), Terms::Pool(pool)))
    }

    /// A pool on Solidly's stable curve, `x³y + xy³`, that holds these reserves of whole tokens.
    pub fn solidly_pool(
        token0: &str,
        token1: &str,
        reserve0: impl Display,
        reserve1: impl Display,
    ) -> Result<Self> {
        let reserves = [given(read_price, reserve0)?, given(read_price, reserve1)?];
        let tokens = [token0.into(), token1.into()];
        Ok(Self::of_balances(&tokens, &reserves, &Invariant::Solidly)?.remove(0))
    }

    /// A StableSwap pool, as a quote for each pair of its coins. Balances are in whole coins, and
    /// `amplification` is what Curve's `A()` returns.
    ///
    /// ```
    /// use bellford::market::{Market, Quote, Search};
    ///
    /// let coins = [("DAI", 1e6), ("USDC", 1e6), ("USDT", 1e6)];
    /// let market = Market::new(Quote::stableswap_pool(coins, 2000)?)?;
    /// let best = &market.route("DAI", "USDT", &Search::new().amount(1e5))?.routes[0];
    /// assert!((0.9999..1.0).contains(&best.rate));
    /// # Ok::<(), bellford::Error>(())
    /// ```
    pub fn stableswap_pool<'a>(
        coins: impl IntoIterator<Item = (&'a str, impl Display)>,
        amplification: impl Display,
    ) -> Result<Vec<Self>> {
        let coin = |(name, balance): (&str, _)| Ok((name.into(), given(read_price, balance)?));
        let (coins, balances): (Vec<_>, Vec<_>) =
            coins.into_iter().map(coin).collect::<Result<_>>()?;
        let invariant = Invariant::StableSwap(amplification.to_string().parse()?);
        Self::of_balances(&coins, &balances, &invariant)
    }

    /// A weighted pool, as a quote for each pair of its tokens. Each has a name, a balance in
    /// whole tokens and a weight.
    pub fn weighted_pool<'a>(
        tokens: impl IntoIterator<Item = (&'a str, impl Display, impl Display)>,
    ) -> Result<Vec<Self>> {
        let (mut names, mut balances, mut weights) = (Vec::new(), Vec::new(), Vec::new());
        for (name, balance, weight) in tokens {
            names.push(name.into());
            balances.push(given(read_price, balance)?);
            weights.push(weight.to_string().parse()?);
        }
        Self::of_balances(&names, &balances, &Invariant::Weighted(weights))
    }

    /// A pool of concentrated liquidity, in the raw units of its contract.
    ///
    /// Each token has a name and its decimals, and each of `ticks` an index and its
    /// `liquidityNet`. A swap past the last of those is out of depth.
    pub fn concentrated_pool(
        tokens: [(&str, u8); 2],
        sqrt_price_x96: impl Display,
        liquidity: u128,
        tick: i32,
        ticks: impl IntoIterator<Item = (i32, i128)>,
    ) -> Result<Self> {
        let state = given(read_price, sqrt_price_x96)?.map(|sqrt_price| Concentrated {
            decimals: tokens.map(|token| token.1),
            sqrt_price,
            liquidity,
            tick,
            ticks: ticks.into_iter().collect(),
        });
        Self::of_ticks(tokens.map(|token| token.0.into()), state)
    }

    /// Names the pool, as by its address. A quote then replaces only those of the same name.
    #[must_use]
    pub fn with_pool(mut self, name: &str) -> Self {
        self.name_pool(name);
        self
    }

    pub(in crate::market) fn name_pool(&mut self, name: &str) {
        // An address is the same in any letter case.
        let is_address = name.starts_with("0x");
        let name = if is_address {
            name.to_ascii_lowercase()
        } else {
            name.into()
        };
        Arc::make_mut(self.pool.get_or_insert_default()).name = Some(name.into());
    }

    /// The ticks may be in any order. With no state, the pool is withdrawn.
    pub(in crate::market) fn of_ticks(
        [token0, token1]: [Arc<str>; 2],
        mut state: Option<Concentrated>,
    ) -> Result<Self> {
        state.iter_mut().for_each(|state| state.ticks.order());
        let pool = state.map(|state| Pool::Concentrated(state.into()));
        pool.iter().try_for_each(|pool| pool.kind().check())?;
        let label = PoolLabel {
            shape: Some("concentrated".into()),
            ..PoolLabel::default()
        };
        Ok(Self {
            pool: Some(label.into()),
            ..Self::new(token0, token1, Terms::Pool(pool))
        })
    }

    /// A pool that lacks a balance is withdrawn.
    pub(in crate::market) fn of_balances(
        tokens: &[Arc<str>],
        balances: &[Option<Decimal>],
        invariant: &Invariant,
    ) -> Result<Vec<Self>> {
        invariant.check_counts(tokens.len(), balances.len())?;
        let label = invariant.shape(tokens)?.map(|shape| {
            Arc::new(PoolLabel {
                name: None,
                shape: Some(shape.into()),
                is_shared: tokens.len() > 2,
            })
        });
        let mut quotes = Vec::with_capacity(tokens.len() * (tokens.len() - 1) / 2);
        for first in 0..tokens.len() {
            for second in first + 1..tokens.len() {
                let pool = invariant.between([first, second], balances);
                pool.iter().try_for_each(|pool| pool.kind().check())?;
                let (base, counter) = (tokens[first].clone(), tokens[second].clone());
                let mut quote = Self::new(base, counter, Terms::Pool(pool));
                quote.pool.clone_from(&label);
                quotes.push(quote);
            }
        }
        Ok(quotes)
    }

    pub(in crate::market) fn pool_name(&self) -> Option<&Arc<str>> {
        self.pool.as_ref()?.name.as_ref()
    }

    pub(in crate::market) fn pool_shape(&self) -> Option<&Arc<str>> {
        self.pool.as_ref()?.shape.as_ref()
    }

    /// Whether it is one of the quotes of a pool with more than two tokens.
    pub(in crate::market) fn is_of_shared_pool(&self) -> bool {
        self.pool.as_ref().is_some_and(|pool| pool.is_shared)
    }

    /// `None` unless it is a pool.
    pub(in crate::market) fn pool_key(&self) -> Option<PoolKey> {
        matches!(self.terms, Terms::Pool(_)).then(|| match self.pool_name() {
            Some(name) => PoolKey::Named(name.clone()),
            None => PoolKey::Unnamed(
                self.fee().map(|fee| fee.fraction().to_f64().to_bits()),
                self.pool_shape().cloned(),
            ),
        })
    }
}

impl Invariant {
    fn check_counts(&self, tokens: usize, balances: usize) -> Result<()> {
        let (most, weights) = match self {
            Self::ConstantProduct | Self::Solidly => (2, tokens),
            Self::StableSwap(_) => (MOST_TOKENS, tokens),
            Self::Weighted(weights) => (MOST_TOKENS, weights.len()),
        };
        let fault = match tokens {
            ..2 => "and needs at least 2".into(),
            _ if tokens > most => format!("and its kind takes at most {most}"),
            _ if balances != tokens => format!("and {}", counted(balances, "balance")),
            _ if weights != tokens => format!("and {}", counted(weights, "weight")),
            _ => return Ok(()),
        };
        let tokens = counted(tokens, "token");
        Err(Error::invalid(format!("the pool has {tokens}, {fault}")))
    }

    /// The same for any order of the tokens.
    fn shape(&self, tokens: &[Arc<str>]) -> Result<Option<String>> {
        let (kind, weights) = match self {
            Self::ConstantProduct => return Ok(None),
            Self::Solidly => ("solidly", &[][..]),
            Self::StableSwap(_) => ("stableswap", &[][..]),
            Self::Weighted(weights) => ("weighted", &weights[..]),
        };
        let weight = |place: usize| weights.get(place).map_or(1.0, Decimal::to_f64);
        let mut parts: Vec<_> = (tokens.iter().enumerate())
            .map(|(place, token)| (fold(token), weight(place)))
            .collect();
        parts.order_by(|a, b| a.0.cmp(&b.0));
        if let Some(both) = parts.windows(2).find(|both| both[0].0 == both[1].0) {
            let cause = format!("the pool has two tokens called {}", shown(&both[0].0));
            return Err(Error::invalid(cause).with_hint("give each token's address"));
        }
        Ok(Some(format!("{kind} {parts:?}")))
    }

    /// `None` if any token lacks a balance.
    fn between(&self, pair: [usize; 2], all: &[Option<Decimal>]) -> Option<Pool> {
        let balances = [all[pair[0]].clone()?, all[pair[1]].clone()?];
        all.iter().all(Option::is_some).then(|| match self {
            Self::ConstantProduct => Pool::ConstantProduct(ConstantProduct(balances)),
            Self::Solidly => Pool::Solidly(Solidly(balances)),
            Self::StableSwap(amplification) => {
                let others = (0..all.len()).filter(|place| !pair.contains(place));
                Pool::Stableswap(Arc::new(StableSwap {
                    balances,
                    others: others.filter_map(|place| all[place].clone()).collect(),
                    amplification: amplification.clone(),
                }))
            }
            Self::Weighted(weights) => Pool::Weighted(Arc::new(Weighted {
                balances,
                weights: pair.map(|place| weights[place].clone()),
            })),
        })
    }
}
