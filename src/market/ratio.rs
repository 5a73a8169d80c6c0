//! Exact arithmetic on rates and amounts.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::ops::{Add, Div, Mul};

use num_bigint::BigUint;

use crate::input::Decimal;

/// `numerator / denominator * 10^exponent`, never negative.
///
/// It is never reduced: the products here have few factors, and a greatest common divisor would
/// cost more than it saves. Keeping the power of ten apart lets decimals add without growing.
#[derive(Clone, Debug)]
pub(super) struct Ratio {
    numerator: BigUint,
    denominator: BigUint,
    exponent: i64,
}

impl Ratio {
    pub(super) fn decimal(digits: impl Into<BigUint>, exponent: i64) -> Self {
        Self {
            numerator: digits.into(),
            denominator: 1_u32.into(),
            exponent,
        }
    }

    pub(super) fn zero() -> Self {
        Self::decimal(0_u32, 0)
    }

    pub(super) fn one() -> Self {
        Self::decimal(1_u32, 0)
    }

    /// The shortest decimal that reads back as this float, if it is finite and above zero.
    pub(super) fn from_f64(value: f64) -> Option<Self> {
        Decimal::try_from(value)
            .ok()
            .filter(|_| value > 0.0)
            .map(|number| Self::from(&number))
    }

    /// Multiplies in halves, so that a long product costs little more than its last step.
    pub(super) fn product(factors: &[&Self]) -> Self {
        match factors {
            [] => Self::one(),
            [only] => (*only).clone(),
            [first, second] => *first * *second,
            _ => {
                let (left, right) = factors.split_at(factors.len() / 2);
                &Self::product(left) * &Self::product(right)
            }
        }
    }

    pub(super) fn is_zero(&self) -> bool {
        self.numerator == BigUint::ZERO
    }

    /// `self - other`, or zero if that is negative.
    pub(super) fn saturating_sub(&self, other: &Self) -> Self {
        self.combine(other, |left, right| {
            if left > right {
                left - right
            } else {
                BigUint::ZERO
            }
        })
    }

    /// `self - other`, rounded only at the end.
    pub(super) fn signed_difference(&self, other: &Self) -> f64 {
        self.saturating_sub(other).to_f64() - other.saturating_sub(self).to_f64()
    }

    /// A numerator and a denominator with the power of ten multiplied in.
    pub(super) fn to_fraction(&self) -> (Cow<'_, BigUint>, Cow<'_, BigUint>) {
        let numerator = times_ten_to(Cow::Borrowed(&self.numerator), self.exponent);
        (
            numerator,
            times_ten_to(Cow::Borrowed(&self.denominator), -self.exponent),
        )
    }

    /// The nearest float, which is zero or infinite out of a float's range.
    pub(super) fn to_f64(&self) -> f64 {
        let (numerator, denominator) = self.to_fraction();
        let shift = 66 + denominator.bits() as i64 - numerator.bits() as i64;
        let numerator = &*numerator << shift.max(0);
        let denominator = &*denominator << (-shift).max(0);
        let quotient = &numerator / &denominator;
        // A remainder sets the last bit, so that the one rounding below sees it.
        let inexact = u128::from(&quotient * denominator != numerator);
        let leading = u128::try_from(quotient).expect("it has at most 67 bits") | inexact;
        let power = -shift.clamp(-2000, 2000) as i32;
        leading as f64 * 2_f64.powi(power / 2) * 2_f64.powi(power - power / 2)
    }

    /// Both numerators over one denominator and one power of ten.
    fn aligned<'a>(&'a self, other: &'a Self) -> (Cow<'a, BigUint>, Cow<'a, BigUint>) {
        let raise = |this: &'a Self, that: &'a Self| {
            let numerator = if this.denominator == that.denominator {
                Cow::Borrowed(&this.numerator)
            } else {
                Cow::Owned(&this.numerator * &that.denominator)
            };
            times_ten_to(numerator, this.exponent - that.exponent)
        };
        (raise(self, other), raise(other, self))
    }

    fn combine(&self, other: &Self, operation: impl Fn(&BigUint, &BigUint) -> BigUint) -> Self {
        let (left, right) = self.aligned(other);
        let denominator = if self.denominator == other.denominator {
            self.denominator.clone()
        } else {
            &self.denominator * &other.denominator
        };
        let exponent = self.exponent.min(other.exponent);
        Self {
            numerator: operation(&left, &right),
            denominator,
            exponent,
        }
    }
}

/// Leaves the number as it is unless the power is positive.
fn times_ten_to(number: Cow<'_, BigUint>, power: i64) -> Cow<'_, BigUint> {
    match power {
        ..=0 => number,
        1..=38 => Cow::Owned(&*number * 10_u128.pow(power as u32)),
        _ => Cow::Owned(&*number * BigUint::from(10_u32).pow(power as u32)),
    }
}

/// The magnitude.
impl From<&Decimal> for Ratio {
    fn from(number: &Decimal) -> Self {
        Self::decimal(number.mantissa(), number.exponent().into())
    }
}

impl Mul for &Ratio {
    type Output = Ratio;

    fn mul(self, other: Self) -> Ratio {
        Ratio {
            numerator: &self.numerator * &other.numerator,
            denominator: &self.denominator * &other.denominator,
            exponent: self.exponent + other.exponent,
        }
    }
}

impl Div for &Ratio {
    type Output = Ratio;

    fn div(self, other: Self) -> Ratio {
        debug_assert!(!other.is_zero());
        Ratio {
            numerator: &self.numerator * &other.denominator,
            denominator: &self.denominator * &other.numerator,
            exponent: self.exponent - other.exponent,
        }
    }
}

impl Add for &Ratio {
    type Output = Ratio;

    fn add(self, other: Self) -> Ratio {
        self.combine(other, |left, right| left + right)
    }
}

impl Ord for Ratio {
    fn cmp(&self, other: &Self) -> Ordering {
        let (left, right) = self.aligned(other);
        left.cmp(&right)
    }
}

impl PartialOrd for Ratio {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Ratio {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Ratio {}

#[cfg(test)]
mod tests {
    use super::*;

    fn ratio(value: f64) -> Ratio {
        Ratio::from_f64(value).unwrap()
    }

    #[test]
    fn decimals_are_exact() {
        assert_eq!(&ratio(0.1) + &ratio(0.2), ratio(0.3));
        assert_eq!(&ratio(1.1) * &ratio(1.3), ratio(1.43));
        let third = &ratio(1.0) / &ratio(3.0);
        assert_eq!(&third + &(&ratio(4e50) / &ratio(6e50)), Ratio::one());
        assert!(third > ratio(0.3333333333333333) && third.saturating_sub(&ratio(1.0)).is_zero());
        assert_eq!(ratio(0.1).signed_difference(&ratio(0.3)), -0.2);
    }

    #[test]
    fn floats_come_back_unchanged_and_quotients_round_to_nearest() {
        let mut random = fastrand::Rng::with_seed(4);
        for _ in 0..2000 {
            let value = f64::from_bits(random.u64(1 << 52..0x7ff << 52));
            assert_eq!(ratio(value).to_f64(), value);
            let (above, below) = (f64::from(random.u32(1..)), f64::from(random.u32(1..)));
            assert_eq!((&ratio(above) / &ratio(below)).to_f64(), above / below);
        }
        assert_eq!(Ratio::decimal(1_u32, 4000).to_f64(), f64::INFINITY);
        assert_eq!(Ratio::decimal(1_u32, -4000).to_f64(), 0.0);
    }
}
