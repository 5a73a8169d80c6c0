//! Edge weights: -lg of a rate, in fixed point.
//!
//! A float's 53 bits cannot rank the cycles of a table that was itself printed from floats, since
//! they all lie within 1e-15 of 1. With 80 bits after the point, little but true ties is left for
//! exact arithmetic to settle.

use std::f64::consts::LOG2_E;
use std::hint::select_unpredictable;
use std::sync::LazyLock;

use num_bigint::BigUint;

use super::rational::Rational;
use crate::decimal::Decimal;

/// -lg of a rate, in units of 2^-80.
pub(super) type Weight = i128;

/// A weight is never below the true value, and less than this above it.
pub(super) const ROUNDING: Weight = 4;

const POINT: u32 = 80;
/// The bits after the point while a logarithm is worked out.
const FINE_POINT: u32 = 126;
/// The bits after the point while logarithms are added.
const SUM_POINT: u32 = 100;
const LG_TEN: i128 = 4_211_044_143_398_983_473_606_445_350_867;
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

/// The weight of `(1 - fee) × gives / takes` with no big number, if each has at most 38 digits.
pub(super) fn weigh_ratio(gives: &Decimal, takes: &Decimal, fee: &Decimal) -> Option<Weight> {
    let fee_places = u32::try_from(-fee.exponent()).ok()?;
    let kept = 10_i128.checked_pow(fee_places)? - fee.small_mantissa()?;
    let factors = [takes.small_mantissa()?, gives.small_mantissa()?, kept];
    if factors.iter().any(|&factor| factor <= 0) {
        return None;
    }
    let [takes_lg, gives_lg, kept_lg] = fine_lgs(factors.map(|factor| {
        let bits = i128::BITS - factor.leading_zeros();
        (scaled(factor as u128), bits.into())
    }));
    let tens = takes.exponent() - gives.exponent() - fee.exponent();
    Some(rounded(takes_lg - gives_lg - kept_lg + i128::from(tens) * LG_TEN) + ROUNDING / 2)
}

/// The binary logarithm, to within three quarters of a unit.
fn lg(number: &BigUint) -> Weight {
    let excess = number.bits().saturating_sub(u64::from(FINE_POINT) + 1);
    let leading = u128::try_from(number >> excess).expect("127 bits are left");
    let [lg] = fine_lgs([(scaled(leading), 0)]);
    (Weight::from(number.bits()) << POINT) + rounded(lg)
}

/// The logarithms of numbers, each given as its mantissa and its count of bits, to within a quarter
/// of a weight's unit. They are worked out side by side, since each step waits for the one before.
///
/// A mantissa is driven up towards 2 by factors `1 + 2^-k`, each a shift and an addition.
fn fine_lgs<const N: usize>(numbers: [(u128, i128); N]) -> [i128; N] {
    const TWO: u128 = 2 << FINE_POINT;
    let (mut mantissas, mut climbed) = (numbers.map(|(mantissa, _)| mantissa), [0; N]);
    for (k, &lg_factor) in (1..).zip(LG_FACTORS.iter()) {
        for (mantissa, climbed) in mantissas.iter_mut().zip(&mut climbed) {
            let raised = *mantissa + (*mantissa >> k);
            let fits = raised < TWO;
            *mantissa = select_unpredictable(fits, raised, *mantissa);
            *climbed += select_unpredictable(fits, lg_factor, 0);
        }
    }
    std::array::from_fn(|index| {
        // Two terms of the series of -ln(1 - gap) are enough, as gap < 2^-32.
        let gap = ((TWO - mantissas[index]) >> 33) as i64 as f64 / (TWO >> 33) as f64;
        let rest = ((gap + gap * gap / 2.0) * LOG2_E * (1_u128 << 93) as f64) as i64;
        let climbed = (climbed[index] >> (FINE_POINT - SUM_POINT)) as i128;
        (numbers[index].1 << SUM_POINT) - climbed - (i128::from(rest) << (SUM_POINT - 93))
    })
}

fn rounded(sum: i128) -> Weight {
    (sum + (1 << (SUM_POINT - POINT - 1))) >> (SUM_POINT - POINT)
}

/// A number below 2^127, scaled into `[1, 2)`.
fn scaled(number: u128) -> u128 {
    number << (number.leading_zeros() - 1)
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
    fn the_weight_of_a_ratio_is_just_above_the_truth() {
        let mut random = fastrand::Rng::with_seed(4);
        for _ in 0..300 {
            let mut number = || -> Decimal {
                let digits = random.u128(..10_u128.pow(38)) >> random.u32(..127) | 1;
                format!("{digits}e{}", random.i32(-250..250))
                    .parse()
                    .unwrap()
            };
            let (gives, takes) = (number(), number());
            let fee = random.choice(["0", "0.003", "0.00075000", "0.99"]).unwrap();
            let fee: Decimal = fee.parse().unwrap();
            let kept = Rational::one().saturating_sub(&(&fee).into());
            let rate = &(&kept * &(&gives).into()) / &(&takes).into();
            let (numerator, denominator) = rate.to_fraction();
            // This is within a unit of the truth.
            let near = lg_by_squaring(&denominator) - lg_by_squaring(&numerator);
            let excess = weigh_ratio(&gives, &takes, &fee).unwrap() - near;
            assert!(
                (1..ROUNDING).contains(&excess),
                "{gives} / {takes}: {excess}"
            );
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
