//! What a trade yields, behind one interface. Each kind of liquidity has a file.
//!
//! A new kind of pool is a file that implements [`PoolKind`] and [`Liquidity`], and a variant of
//! [`Pool`]. Books, searches and reports see only the traits.

mod constant_product;
pub(super) mod curve;
mod fixed_rate;
mod order_book;

use std::fmt::{Debug, Display};
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

pub(super) use constant_product::ConstantProduct;
use curve::Curve;
pub(super) use fixed_rate::FixedRate;
pub(super) use order_book::{OrderBook, PriceLevel};

use super::rational::Rational;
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

    /// [`output`](Self::output) in floats, to steer the search.
    fn curve(&self) -> Curve;

    /// The last quoted price that `input` reaches, where there are several.
    fn last_price(&self, _input: &Rational) -> Option<&Decimal> {
        None
    }
}

/// A pool's state, as a quote holds it. It displays as that state.
pub(super) trait PoolKind: Display {
    /// Swaps of the first token for the second or the reverse, of which the fee leaves `kept`.
    fn liquidity(&self, sells_first: bool, kept: &Rational) -> Arc<dyn Liquidity>;

    /// What it holds of both tokens, if its state says.
    fn reserves(&self) -> Option<[&Decimal; 2]>;
}

/// Every kind of pool.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Pool {
    ConstantProduct(ConstantProduct),
}

impl Pool {
    pub(super) fn kind(&self) -> &dyn PoolKind {
        match self {
            Self::ConstantProduct(pool) => pool,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn exact(number: i64) -> Rational {
        Rational::from(&Decimal::from(number))
    }

    #[test]
    fn every_kind_agrees_with_its_inverse_its_curve_and_its_limit() {
        let kept = &exact(99) / &exact(100);
        let level = |price: i64| PriceLevel::new(&price.into(), Some(&5.into()), false, &kept);
        let kinds: [Arc<dyn Liquidity>; 3] = [
            Arc::new(FixedRate(exact(3))),
            Arc::new(OrderBook::new(vec![level(2), level(3)])),
            ConstantProduct::pool([40.into(), 90.into()])
                .kind()
                .liquidity(true, &kept),
        ];
        for kind in kinds {
            for input in [1, 10, 11, 25, 26, 1000].map(exact) {
                let (output, rough) = (kind.output(&input), kind.curve().output(input.to_f64()));
                assert_eq!(
                    output.is_some(),
                    kind.limit().is_none_or(|limit| input <= limit)
                );
                assert_eq!(output.is_some(), rough.is_some());
                let Some((output, rough)) = output.zip(rough) else {
                    continue;
                };
                assert!(output <= &input * kind.marginal_rate());
                assert!((rough / output.to_f64() - 1.0).abs() < curve::MARGIN);
                assert_eq!(kind.input(&output), Some(input));
            }
        }
    }
}
