//! Curve's StableSwap: `a Σx + D = a D + K`, where `K = D^(n+1) / (n^n Πx)` and `a = A n`.

use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::estimate::{Estimate, Point, newton_from_above};
use super::rounded::{Rounded, rate_below};
use super::{Liquidity, PoolKind};
use crate::decimal::Decimal;
use crate::market::rational::Rational;
use crate::{Error, Result};

/// The pool as two of its coins see it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct StableSwap {
    pub(in crate::market) balances: [Decimal; 2],
    /// The balances of the other coins.
    pub(in crate::market) others: Vec<Decimal>,
    /// `A`, as the contract reports it.
    pub(in crate::market) amplification: Decimal,
}

impl StableSwap {
    fn all(&self) -> impl Iterator<Item = &Decimal> {
        self.balances.iter().chain(&self.others)
    }

    fn swap(&self, sells_first: bool, kept: f64) -> Swap {
        let balances: Vec<f64> = self.all().map(Decimal::to_f64).collect();
        let n = balances.len() as f64;
        let (a, sum) = (
            self.amplification.to_f64() * n,
            balances.iter().sum::<f64>(),
        );
        let k = |d: f64| balances.iter().fold(d, |k, x| k * (d / (n * x)));
        let d = newton_from_above(sum, |d| {
            (k(d) + (a - 1.0) * d - a * sum) / ((n + 1.0) * k(d) / d + a - 1.0)
        });
        Swap {
            incoming: balances[usize::from(!sells_first)],
            outgoing: balances[usize::from(sells_first)],
            k: k(d) / a,
            kept,
        }
    }
}

impl fmt::Display for StableSwap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.all().try_for_each(|balance| write!(f, "{balance} "))?;
        write!(f, "A {}", self.amplification)
    }
}

impl PoolKind for StableSwap {
    fn check(&self) -> Result<()> {
        self.all().try_for_each(Decimal::require_positive)?;
        if self.amplification < 1.into() {
            let cause = format!("A must be at least 1, not {}", self.amplification);
            return Err(Error::invalid(cause));
        }
        let first = self.swap(true, 1.0).at(0.0);
        if !first.is_some_and(|point| point.slope.is_normal()) {
            return Err(Error::limit(format!("the pool {self} is out of range")));
        }
        Ok(())
    }

    fn liquidity(&self, sells_first: bool, kept: &Rational) -> Option<Arc<dyn Liquidity>> {
        let swap = self.swap(sells_first, kept.to_f64());
        Some(Rounded::smooth(rate_below(swap.at(0.0)?.slope)?, swap))
    }

    fn reserves(&self) -> Option<[&Decimal; 2]> {
        Some(self.balances.each_ref())
    }
}

/// The fee is taken from what comes out.
#[derive(Debug)]
struct Swap {
    incoming: f64,
    outgoing: f64,
    /// `K / a`
    k: f64,
    kept: f64,
}

impl Estimate for Swap {
    /// With D fixed, `dx - dy = k (x y / (u v) - 1)` as the balances go from (x, y) to (u, v).
    /// That is a quadratic in `dy`, and another in `v`.
    fn at(&self, dx: f64) -> Option<Point> {
        let (x, y, k) = (self.incoming, self.outgoing, self.k);
        let u = x + dx;
        let (linear, constant) = (dx - y + k, k * y * (x / u));
        let root = linear.hypot(2.0 * constant.sqrt());
        let dy = 2.0 * y * ((dx + k * (dx / u)) / (dx + y + k + root));
        let v = if linear > 0.0 {
            2.0 * constant / (linear + root)
        } else {
            (root - linear) / 2.0
        };
        let k_after = constant / v;
        let point = Point {
            output: self.kept * dy,
            slope: self.kept * (1.0 + k_after / u) / (1.0 + k_after / v),
        };
        (dy.is_finite() && point.slope.is_finite()).then_some(point)
    }

    fn most_output(&self) -> f64 {
        self.kept * self.outgoing
    }
}
