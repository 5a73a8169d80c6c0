//! A pool that keeps the product of its two reserves constant, as Uniswap v2 does.

use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::curve::{Curve, Piece};
use super::{Liquidity, Pool, PoolKind};
use crate::decimal::Decimal;
use crate::market::rational::Rational;
use crate::{Error, Result};

/// The two reserves, which are positive.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "[Decimal; 2]")]
pub(crate) struct ConstantProduct([Decimal; 2]);

impl ConstantProduct {
    pub(in crate::market) fn pool(reserves: [Decimal; 2]) -> Pool {
        Pool::ConstantProduct(Self(reserves))
    }
}

impl TryFrom<[Decimal; 2]> for ConstantProduct {
    type Error = Error;

    fn try_from(reserves: [Decimal; 2]) -> Result<Self> {
        reserves.iter().try_for_each(Decimal::require_positive)?;
        Ok(Self(reserves))
    }
}

impl fmt::Display for ConstantProduct {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.0[0], self.0[1])
    }
}

impl PoolKind for ConstantProduct {
    fn liquidity(&self, sells_first: bool, kept: &Rational) -> Arc<dyn Liquidity> {
        let [incoming, outgoing] = [!sells_first, sells_first]
            .map(|is_second| Rational::from(&self.0[usize::from(is_second)]));
        // The fee is taken from what goes in, before that moves the price.
        let bend = kept / &incoming;
        Arc::new(Swap {
            rate: &bend * &outgoing,
            bend,
        })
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
