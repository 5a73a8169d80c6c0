//! The arithmetic of orders: exact for what is reported, and in floats for the search.

use crate::market::liquidity::Liquidity;
use crate::market::liquidity::estimate::Estimate;
use crate::market::rational::Rational;

/// Floats this near count as equal, so that rounding never costs a lot or misses a minimum.
const SLACK: f64 = 1e-12;

/// An amount that is never negative.
pub(in crate::market) trait Amount: Clone + PartialOrd {
    fn zero() -> Self;
    fn plus(&self, other: &Self) -> Self;
    /// Zero if `other` is more.
    fn minus(&self, other: &Self) -> Self;
    fn is_below(&self, other: &Self) -> bool;
    /// The greatest multiple of `lot` that is no more.
    fn round_down(&self, lot: &Self) -> Self;

    fn round_up(&self, lot: &Self) -> Self {
        let down = self.round_down(lot);
        if down.is_below(self) {
            down.plus(lot)
        } else {
            down
        }
    }

    fn is_nothing(&self) -> bool {
        *self <= Self::zero()
    }
}

impl Amount for Rational {
    fn zero() -> Self {
        Self::zero()
    }

    fn plus(&self, other: &Self) -> Self {
        self + other
    }

    fn minus(&self, other: &Self) -> Self {
        self.saturating_sub(other)
    }

    fn is_below(&self, other: &Self) -> bool {
        self < other
    }

    fn round_down(&self, lot: &Self) -> Self {
        &(self / lot).floor() * lot
    }
}

impl Amount for f64 {
    fn zero() -> Self {
        0.0
    }

    fn plus(&self, other: &Self) -> Self {
        self + other
    }

    /// A small difference has the error of its terms, so it is rounded up by as much.
    fn minus(&self, other: &Self) -> Self {
        if self > other {
            self - other + other * 8.0 * Self::EPSILON
        } else {
            0.0
        }
    }

    fn is_below(&self, other: &Self) -> bool {
        self * (1.0 + SLACK) < *other
    }

    fn round_down(&self, lot: &Self) -> Self {
        let lots = self / lot;
        (lots * (1.0 + SLACK)).floor().min(lots.ceil()) * lot
    }
}

/// A book or a pool, in one arithmetic. Nothing yields nothing.
pub(in crate::market) trait Depth<T>: Copy {
    fn output(self, input: &T) -> Option<T>;
    fn input(self, output: &T) -> Option<T>;
    fn limit(self) -> Option<T>;
}

impl Depth<Rational> for &dyn Liquidity {
    fn output(self, input: &Rational) -> Option<Rational> {
        if input.is_zero() {
            Some(Rational::zero())
        } else {
            Liquidity::output(self, input)
        }
    }

    fn input(self, output: &Rational) -> Option<Rational> {
        if output.is_zero() {
            Some(Rational::zero())
        } else {
            Liquidity::input(self, output)
        }
    }

    fn limit(self) -> Option<Rational> {
        Liquidity::limit(self)
    }
}

impl Depth<f64> for &dyn Estimate {
    fn output(self, input: &f64) -> Option<f64> {
        Estimate::output(self, *input)
    }

    fn input(self, output: &f64) -> Option<f64> {
        Estimate::input(self, *output).filter(|input| input.is_finite())
    }

    fn limit(self) -> Option<f64> {
        Some(Estimate::limit(self)).filter(|limit| limit.is_finite())
    }
}
