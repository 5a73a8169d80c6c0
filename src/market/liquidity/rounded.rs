//! Liquidity whose curve is irrational: worked out in floats, and rounded against the trader.
//!
//! Each kind's formulas are free of cancellation, so their error is far below [`HAIRCUT`].

use std::sync::Arc;

use super::Liquidity;
use super::curve::Curve;
use super::estimate::Estimate;
use crate::market::rational::Rational;

/// The share taken off every output.
const HAIRCUT: f64 = 1e-12;

/// A marginal rate that is known as a float. It is cut by less than outputs are, so it bounds them.
pub(super) fn rate_below(rate: f64) -> Option<Rational> {
    Rational::from_f64(rate * (1.0 - HAIRCUT / 4.0))
}

#[derive(Debug)]
pub(super) struct Rounded<E> {
    rate: Rational,
    swap: E,
    to_curve: fn(&E) -> Curve,
}

impl<E: Estimate + 'static> Rounded<E> {
    /// A swap with no limit and a smooth curve, which its tangents bound.
    pub(super) fn smooth(rate: Rational, swap: E) -> Arc<dyn Liquidity> {
        Arc::new(Self {
            rate,
            swap,
            to_curve: Curve::of_tangents,
        })
    }
}

impl Rounded<Curve> {
    pub(super) fn piecewise(rate: Rational, swap: Curve) -> Arc<dyn Liquidity> {
        Arc::new(Self {
            rate,
            swap,
            to_curve: Curve::clone,
        })
    }
}

impl<E: Estimate> Liquidity for Rounded<E> {
    fn marginal_rate(&self) -> &Rational {
        &self.rate
    }

    fn output(&self, input: &Rational) -> Option<Rational> {
        if self.limit().is_some_and(|limit| *input > limit) {
            return None;
        }
        Rational::from_f64(self.swap.output(input.to_f64())? * (1.0 - HAIRCUT))
    }

    fn input(&self, output: &Rational) -> Option<Rational> {
        let input = self.swap.input(output.to_f64() * (1.0 + 1.5 * HAIRCUT))?;
        let input = Rational::from_f64(input)?;
        let input = self.limit().filter(|limit| *limit < input).unwrap_or(input);
        (self.output(&input)? >= *output).then_some(input)
    }

    fn limit(&self) -> Option<Rational> {
        Rational::from_f64(self.swap.limit() * (1.0 - HAIRCUT))
    }

    fn curve(&self) -> Curve {
        (self.to_curve)(&self.swap)
    }

    fn estimate(&self) -> Option<&dyn Estimate> {
        Some(&self.swap)
    }
}
