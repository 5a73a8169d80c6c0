//! What a trade yields, behind one interface. Each kind of liquidity has a file.
//!
//! A new kind of pool is a file that implements [`PoolKind`] and [`Liquidity`], and a variant of
//! [`Pool`]. Books, searches and reports see only the traits.

mod concentrated;
mod constant_product;
pub(super) mod curve;
pub(super) mod estimate;
mod fixed_rate;
mod order_book;
mod rounded;
mod solidly;
mod stableswap;
mod weighted;

use std::fmt::{Debug, Display};
use std::ops::Range;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

pub(super) use concentrated::Concentrated;
pub(super) use constant_product::ConstantProduct;
use curve::Curve;
use estimate::Estimate;
pub(super) use fixed_rate::FixedRate;
pub(super) use order_book::{OrderBook, PriceLevel};
pub(super) use solidly::Solidly;
pub(super) use stableswap::StableSwap;
pub(super) use weighted::Weighted;

use super::rational::Rational;
use crate::Result;
use crate::decimal::Decimal;

/// One way to turn one currency into another, after its fee. Output is concave and rising in input.
pub(super) trait Liquidity: Debug + Send + Sync + RefUnwindSafe {
    /// What the first unit yields. No later one yields more.
    fn marginal_rate(&self) -> &Rational;

    /// What a positive `input` yields, or `None` past the limit.
    fn output(&self, input: &Rational) -> Option<Rational>;

    /// What must go in to yield a positive `output`, or `None` if nothing does.
    fn input(&self, output: &Rational) -> Option<Rational>;

    /// The most that can go in, if there is such an amount.
    fn limit(&self) -> Option<Rational> {
        None
    }

    /// Pieces that are nowhere below [`output`](Self::output), to steer the search.
    fn curve(&self) -> Curve;

    /// [`output`](Self::output) in floats, where [`curve`](Self::curve) may only bound it and
    /// amounts are rounded.
    fn estimate(&self) -> Option<&dyn Estimate> {
        None
    }

    /// An input within this range that takes some number of whole levels.
    fn level_end_within(&self, _inputs: Range<f64>) -> Option<Rational> {
        None
    }

    /// The last quoted price that `input` reaches, where there are several.
    fn last_price(&self, _input: &Rational) -> Option<&Decimal> {
        None
    }
}

/// A pool's state, as a quote holds it. It displays as that state.
pub(super) trait PoolKind: Display {
    /// Refuses a state that no such pool has. The other methods take it that this has passed.
    fn check(&self) -> Result<()>;

    /// Swaps of the first token for the second or the reverse, of which the fee leaves `kept`.
    /// `None` if the pool has nothing to give that way.
    fn liquidity(&self, sells_first: bool, kept: &Rational) -> Option<Arc<dyn Liquidity>>;

    /// What it holds of both tokens, if its state says.
    fn reserves(&self) -> Option<[&Decimal; 2]>;

    /// So much of the second token for so much of the first, at the margin and before the fee, if
    /// the state has just these figures.
    fn marginal_ratio(&self) -> Option<[&Decimal; 2]> {
        None
    }

    /// Why some contracts of this kind would refuse a swap that the curve allows.
    fn caveat(&self, _sells_first: bool, _input: f64) -> Option<&'static str> {
        None
    }
}

/// Every kind of pool, as two of its tokens see it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Pool {
    ConstantProduct(ConstantProduct),
    Concentrated(Arc<Concentrated>),
    Solidly(Solidly),
    Stableswap(Arc<StableSwap>),
    Weighted(Arc<Weighted>),
}

impl Pool {
    pub(super) fn kind(&self) -> &dyn PoolKind {
        match self {
            Self::ConstantProduct(pool) => pool,
            Self::Concentrated(pool) => &**pool,
            Self::Solidly(pool) => pool,
            Self::Stableswap(pool) => &**pool,
            Self::Weighted(pool) => &**pool,
        }
    }
}

/// The figures of the token that goes in, and of the one that comes out.
fn in_and_out(both: &[Decimal; 2], sells_first: bool) -> [Rational; 2] {
    [!sells_first, sells_first].map(|is_second| Rational::from(&both[usize::from(is_second)]))
}

#[cfg(test)]
mod tests;
