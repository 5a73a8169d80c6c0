//! A pool that keeps the product of its two reserves constant, as Uniswap v2 does.

use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::curve::{Curve, Piece};
use super::{Liquidity, PoolKind};
use crate::Result;
use crate::decimal::Decimal;
use crate::market::rational::Rational;

/// The two reserves.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct ConstantProduct(pub(in crate::market) [Decimal; 2]);

impl fmt::Display for ConstantProduct {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.0[0], self.0[1])
    }
}

impl PoolKind for ConstantProduct {
    fn check(&self) -> Result<()> {
        self.0.iter().try_for_each(Decimal::require_positive)
    }

    fn liquidity(&self, sells_first: bool, kept: &Rational) -> Option<Arc<dyn Liquidity>> {
        let [incoming, outgoing] = super::in_and_out(&self.0, sells_first);
        // The fee is taken from what goes in, before that moves the price.
        let bend = kept / &incoming;
        Some(Arc::new(Swap {
            rate: &bend * &outgoing,
            bend,
        }))
    }

    fn marginal_ratio(&self) -> Option<[&Decimal; 2]> {
        Some([&self.0[1], &self.0[0]])
    }

    fn reserves(&self) -> Option<[&Decimal; 2]> {
        Some(self.0.each_ref())
    }
}

/// `x` yields `rate x / (1 + bend x)`.
#[derive(Debug)]
struct Swap {
    rate: Rational,
    bend: Rational,
}

impl Liquidity for Swap {
    fn marginal_rate(&self) -> &Rational {
        &self.rate
    }

    fn output(&self, input: &Rational) -> Option<Rational> {
        Some(&self.rate / &(&(&Rational::one() / input) + &self.bend))
    }

    fn input(&self, output: &Rational) -> Option<Rational> {
        let inverse = (&self.rate / output).saturating_sub(&self.bend);
        (!inverse.is_zero()).then(|| &Rational::one() / &inverse)
    }

    fn curve(&self) -> Curve {
        Curve(vec![Piece {
            width: f64::INFINITY,
            slope: self.rate.to_f64(),
            bend: self.bend.to_f64(),
        }])
    }
}
