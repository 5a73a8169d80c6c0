//! Exact arithmetic on rates and amounts.

use crate::decimal::Decimal;
use std::borrow::Cow;
use std::cmp::Ordering;
use std::ops::{Add, Div, Mul};

use num_bigint::BigUint;

/// `numerator / denominator * 10^exponent`, never negative.
///
/// It is never reduced: the products here have few factors, and a greatest common divisor would
/// cost more than it saves. Keeping the power of ten apart lets decimals add without growing.
#[derive(Clone, Debug)]
pub(super) struct Rational {
    numerator: BigUint,
    denominator: BigUint,
    exponent: i64,
}

impl Rational {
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

    /// The greatest whole number that is no more.
    pub(super) fn floor(&self) -> Self {
        let (numerator, denominator) = self.to_fraction();
        Self::decimal(&*numerator / &*denominator, 0)
    }

    /// Rounded down to a decimal of about so many significant digits.
    pub(super) fn with_digits(&self, digits: u32) -> Self {
        let bits = self.numerator.bits() as i64 - self.denominator.bits() as i64;
        let shift = i64::from(digits) - (bits as f64 * std::f64::consts::LOG10_2).ceil() as i64;
        let numerator = times_ten_to(Cow::Borrowed(&self.numerator), shift);
        let denominator = times_ten_to(Cow::Borrowed(&self.denominator), -shift);
        Self::decimal(&*numerator / &*denominator, self.exponent - shift)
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

    /// Every digit if the expansion ends within 100, and otherwise the first 40, rounded down.
    /// `None` out of a decimal's range.
    pub(super) fn to_decimal(&self) -> Option<Decimal> {
        const WHOLE: usize = 100;
        const CUT: usize = 40;
        if self.is_zero() {
            return Some(0.into());
        }
        let bits = self.numerator.bits() as i64 - self.denominator.bits() as i64;
        let shift = WHOLE as i64 + 2 - (bits as f64 * std::f64::consts::LOG10_2) as i64;
        let numerator = times_ten_to(Cow::Borrowed(&self.numerator), shift);
        let denominator = times_ten_to(Cow::Borrowed(&self.denominator), -shift);
        let quotient = &*numerator / &*denominator;
        let all = quotient.to_string();
        let ends =
            quotient * &*denominator == *numerator && all.trim_end_matches('0').len() <= WHOLE;
        let digits = if ends { &all } else { &all[..CUT] }.trim_end_matches('0');
        let exponent = self.exponent - shift + (all.len() - digits.len()) as i64;
        Decimal::parse(&format!("{digits}e{exponent}"))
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
impl From<&Decimal> for Rational {
    fn from(number: &Decimal) -> Self {
        Self::decimal(number.mantissa(), number.exponent().into())
    }
}

impl Mul for &Rational {
    type Output = Rational;

    fn mul(self, other: Self) -> Rational {
        Rational {
            numerator: &self.numerator * &other.numerator,
            denominator: &self.denominator * &other.denominator,
            exponent: self.exponent + other.exponent,
        }
    }
}

impl Div for &Rational {
    type Output = Rational;

    fn div(self, other: Self) -> Rational {
        debug_assert!(!other.is_zero());
        Rational {
            numerator: &self.numerator * &other.denominator,
            denominator: &self.denominator * &other.numerator,
            exponent: self.exponent - other.exponent,
        }
    }
}

impl Add for &Rational {
    type Output = Rational;

    fn add(self, other: Self) -> Rational {
        self.combine(other, |left, right| left + right)
    }
}

impl Ord for Rational {
    fn cmp(&self, other: &Self) -> Ordering {
        let (left, right) = self.aligned(other);
        left.cmp(&right)
    }
}

impl PartialOrd for Rational {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Rational {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Rational {}

#[cfg(test)]
mod tests {
    use super::*;

    fn exact(value: f64) -> Rational {
        Rational::from_f64(value).unwrap()
    }

    #[test]
    fn decimals_are_exact() {
        assert_eq!(&exact(0.1) + &exact(0.2), exact(0.3));
        assert_eq!(&exact(1.1) * &exact(1.3), exact(1.43));
        let third = &exact(1.0) / &exact(3.0);
        assert_eq!(&third + &(&exact(4e50) / &exact(6e50)), Rational::one());
        assert!(third > exact(0.3333333333333333) && third.saturating_sub(&exact(1.0)).is_zero());
        assert_eq!(exact(0.1).signed_difference(&exact(0.3)), -0.2);
    }

    #[test]
    fn decimals_come_back_whole_and_other_fractions_round_down() {
        for text in [
            "0",
            "0.125",
            "1200",
            "1234567890123456789.000000000000000001",
            "1e-300",
        ] {
            let number = Rational::from(&text.parse::<Decimal>().unwrap());
            let same = &(&number * &exact(7.0)) / &exact(7.0);
            assert_eq!(same.to_decimal().unwrap().to_string(), text);
        }
        let two_thirds = (&exact(2.0) / &exact(3.0)).to_decimal().unwrap();
        assert_eq!(two_thirds.to_string(), format!("0.{}", "6".repeat(40)));
    }

    #[test]
    fn floats_come_back_unchanged_and_quotients_round_to_nearest() {
        let mut random = fastrand::Rng::with_seed(4);
        for _ in 0..2000 {
            let value = f64::from_bits(random.u64(1 << 52..0x7ff << 52));
            assert_eq!(exact(value).to_f64(), value);
            let (above, below) = (f64::from(random.u32(1..)), f64::from(random.u32(1..)));
            assert_eq!((&exact(above) / &exact(below)).to_f64(), above / below);
        }
        assert_eq!(Rational::decimal(1_u32, 4000).to_f64(), f64::INFINITY);
        assert_eq!(Rational::decimal(1_u32, -4000).to_f64(), 0.0);
    }
}
