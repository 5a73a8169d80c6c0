//! Edge weights: -lg of a rate, in fixed point.
//!
//! A float's 53 bits cannot rank the cycles of a table that was itself printed from floats, since
//! they all lie within 1e-15 of 1. With 80 bits after the point, little but true ties is left for
//! exact arithmetic to settle.

use std::f64::consts::LOG2_E;
use std::sync::LazyLock;

use num_bigint::BigUint;

use super::rational::Rational;

/// -lg of a rate, in units of 2^-80.
pub(super) type Weight = i128;

/// A weight is never below the true value, and less than this above it.
pub(super) const ROUNDING: Weight = 4;

const POINT: u32 = 80;
/// The bits after the point while a logarithm is worked out.
const FINE_POINT: u32 = 126;
/// The leading bits of a logarithm that come from the table; a float supplies the rest.
const TABLE_BITS: u32 = 32;

/// The weight of a positive rate, rounded against the trader.
pub(super) fn weigh(rate: &Rational) -> Weight {
    let (numerator, denominator) = rate.to_fraction();
    lg(&denominator) - lg(&numerator) + ROUNDING / 2
}

/// The rate that has this weight, as nearly as a float holds it.
pub(super) fn rate_of(weight: Weight) -> f64 {
    (-(weight as f64) / (1_u128 << POINT) as f64).exp2()
}

/// The binary logarithm, to within three quarters of a unit.
///
/// The mantissa is driven up towards 2 by factors `1 + 2^-k`, each a shift and an addition.
fn lg(number: &BigUint) -> Weight {
    const TWO: u128 = 2 << FINE_POINT;
    let mut mantissa = leading_bits(number);
    let mut climbed = 0;
    for (k, lg_factor) in (1..).zip(LG_FACTORS.iter()) {
        let raised = mantissa + (mantissa >> k);
        let fits = raised < TWO;
        mantissa = if fits { raised } else { mantissa };
        climbed += if fits { *lg_factor } else { 0 };
    }
    // Two terms of the series of -ln(1 - gap) are enough, as gap < 2^-32.
    let gap = (TWO - mantissa) as f64 / TWO as f64;
    climbed += ((gap + gap * gap / 2.0) * LOG2_E * (1_u128 << FINE_POINT) as f64) as u128;
    let half_unit = 1 << (FINE_POINT - POINT - 1);
    (Weight::from(number.bits()) << POINT)
        - ((climbed + half_unit) >> (FINE_POINT - POINT)) as Weight
}

/// The number scaled into `[1, 2)`.
fn leading_bits(number: &BigUint) -> u128 {
    let excess = number.bits().saturating_sub(u64::from(FINE_POINT) + 1);
    let leading = u128::try_from(number >> excess).expect("127 bits are left");
    leading << (leading.leading_zeros() - 1)
}

/// `lg(1 + 2^-k)` for `k` from 1.
static LG_FACTORS: LazyLock<[u128; TABLE_BITS as usize]> = LazyLock::new(|| {
    let term = |k: u32, power: u32| (1_i128 << (FINE_POINT - k * power)) / i128::from(power);
    let ln_2: i128 = (1..=FINE_POINT).map(|power| term(1, power)).sum();
    std::array::from_fn(|index| {
        let k = index as u32 + 1;
        let ln = (1..=FINE_POINT / k)
            .rev()
            .fold(0, |tail, power| term(k, power) - tail);
        let lg = (BigUint::from(ln.unsigned_abs()) << FINE_POINT) / ln_2.unsigned_abs();
        u128::try_from(lg).expect("it is below 1")
    })
});

#[cfg(test)]
mod tests {
    use super::*;

    /// Each squaring yields one more bit of the logarithm, which is so rounded down.
    fn lg_by_squaring(number: &BigUint) -> Weight {
        let mut mantissa = (number << 400_u32) >> (number.bits() - 1);
        (0..POINT).fold(Weight::from(number.bits() - 1), |lg, _| {
            mantissa = (&mantissa * &mantissa) >> 400_u32;
            let carry = mantissa.bits() - 401;
            mantissa >>= carry;
            2 * lg + Weight::from(carry)
        })
    }

    #[test]
    fn logarithms_are_within_a_unit() {
        let mut random = fastrand::Rng::with_seed(3);
        for _ in 0..500 {
            let number =
                BigUint::from(random.u64(1..) >> random.u32(..64) | 1).pow(random.u32(1..5));
            let error = lg(&number) - lg_by_squaring(&number);
            assert!((0..=1).contains(&error), "lg {number} is out by {error}");
        }
    }

    #[test]
    fn powers_of_two_are_exact_but_for_the_margin() {
        assert_eq!(weigh(&Rational::decimal(1_u32, 0)), ROUNDING / 2);
        assert_eq!(
            weigh(&Rational::decimal(125_u32, -3)),
            (3 << POINT) + ROUNDING / 2
        );
        assert_eq!(rate_of(-3 << POINT), 8.0);
    }
}
