//! One rate for any amount.

use super::Liquidity;
use super::curve::{Curve, Piece};
use crate::market::rational::Rational;

#[derive(Debug)]
pub(in crate::market) struct FixedRate(pub(in crate::market) Rational);

impl Liquidity for FixedRate {
    fn marginal_rate(&self) -> &Rational {
        &self.0
    }

    fn output(&self, input: &Rational) -> Option<Rational> {
        Some(&self.0 * input)
    }

    fn input(&self, output: &Rational) -> Option<Rational> {
        Some(output / &self.0)
    }

    fn curve(&self) -> Curve {
        Curve(vec![Piece::straight(f64::INFINITY, self.0.to_f64())])
    }
}
