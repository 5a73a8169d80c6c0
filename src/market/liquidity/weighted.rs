//! A pool that keeps `Π x^w` constant, as Balancer's do.

use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::estimate::{Estimate, Point};
use super::rounded::Rounded;
use super::{Liquidity, PoolKind};
use crate::Result;
use crate::decimal::Decimal;
use crate::market::rational::Rational;

/// Two of the pool's tokens. The others have no bearing on a swap between these.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Weighted {
    pub(in crate::market) balances: [Decimal; 2],
    pub(in crate::market) weights: [Decimal; 2],
}

impl fmt::Display for Weighted {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ([x, y], [v, w]) = (&self.balances, &self.weights);
        write!(f, "{x} {y} weights {v} {w}")
    }
}

impl PoolKind for Weighted {
    fn check(&self) -> Result<()> {
        (self.balances.iter().chain(&self.weights)).try_for_each(Decimal::require_positive)
    }

    fn liquidity(&self, sells_first: bool, kept: &Rational) -> Option<Arc<dyn Liquidity>> {
        let [x, y] = super::in_and_out(&self.balances, sells_first);
        let [v, w] = super::in_and_out(&self.weights, sells_first);
        let (growth, power) = (kept / &x, &v / &w);
        let swap = Swap {
            growth: growth.to_f64(),
            power: power.to_f64(),
            outgoing: y.to_f64(),
        };
        Some(Rounded::smooth(&(&growth * &power) * &y, swap))
    }

    fn reserves(&self) -> Option<[&Decimal; 2]> {
        Some(self.balances.each_ref())
    }

    fn caveat(&self, sells_first: bool, input: f64) -> Option<&'static str> {
        (input > 0.3 * self.balances[usize::from(!sells_first)].to_f64()).then_some(
            "a swap shown adds more than 30% to a weighted pool's balance, which Balancer refuses",
        )
    }
}

/// `x` yields `outgoing (1 - (1 + growth x)^-power)`. The fee is taken from `x`.
#[derive(Debug)]
struct Swap {
    growth: f64,
    power: f64,
    outgoing: f64,
}

impl Estimate for Swap {
    fn at(&self, input: f64) -> Option<Point> {
        let log = (self.growth * input).ln_1p();
        Some(Point {
            output: -self.outgoing * (-self.power * log).exp_m1(),
            slope: self.outgoing * self.power * self.growth * (-(self.power + 1.0) * log).exp(),
        })
    }

    fn most_output(&self) -> f64 {
        self.outgoing
    }
}
