//! Edge weights: -lg of a rate, in fixed point.
//!
//! A float's 53 bits cannot rank the cycles of a table that was itself printed from floats, since
//! they all lie within 1e-15 of 1. With 80 bits after the point, little but true ties is left for
//! exact arithmetic to settle.

use std::f64::consts::LOG2_E;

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
/// lg e, with [`FINE_POINT`] bits after the point.
const LG_E: u128 = 122_730_920_814_699_141_436_592_336_571_523_309_380;
/// So many look-ups give 8 bits of a logarithm each, and a float supplies the rest.
const LOOK_UPS: usize = 4;

/// The weight of a positive rate, rounded against the trader.
pub(super) fn weigh(rate: &Rational) -> Weight {
    let (numerator, denominator) = rate.to_fraction();
    lg(&denominator) - lg(&numerator) + ROUNDING / 2
}

/// The rate that has this weight, as nearly as a float holds it.
pub(super) fn rate_of(weight: Weight) -> f64 {
    (-(weight as f64) / (1_u128 << POINT) as f64).exp2()
}

/// Weighs rates from their own digits, with no big number.
#[derive(Default)]
pub(super) struct Weigher {
    /// The last fee, and the logarithm of what it leaves.
    kept: Option<(Decimal, i128)>,
}

impl Weigher {
    /// The weights of `(1 - fee) × gives / takes` and of the ratio turned round, if each number has
    /// at most 38 digits.
    pub(super) fn both_ways(
        &mut self,
        [gives, takes]: [&Decimal; 2],
        fee: &Decimal,
    ) -> Option<[Weight; 2]> {
        let lg = |number: &Decimal| decimal_lg(number.small_mantissa()?, number.exponent());
        let (ratio, kept) = (lg(gives)? - lg(takes)?, self.kept_lg(fee)?);
        Some([ratio, -ratio].map(|ratio| rounded(-ratio - kept) + ROUNDING / 2))
    }

    fn kept_lg(&mut self, fee: &Decimal) -> Option<i128> {
        let digits = |fee: &Decimal| (fee.small_mantissa(), fee.exponent());
        if let Some((last, lg)) = &self.kept
            && digits(last) == digits(fee)
        {
            return Some(*lg);
        }
        let whole = 10_i128.checked_pow(u32::try_from(-fee.exponent()).ok()?)?;
        let lg = decimal_lg(whole - fee.small_mantissa()?, fee.exponent())?;
        self.kept = Some((fee.clone(), lg));
        Some(lg)
    }
}

/// The logarithm of `digits × 10^exponent` if that is positive, to [`SUM_POINT`].
fn decimal_lg(digits: i128, exponent: i32) -> Option<i128> {
    let bits = i128::from(digits.checked_ilog2()? + 1);
    Some((bits << SUM_POINT) - lg_below_power(digits as u128) + i128::from(exponent) * LG_TEN)
}

/// The binary logarithm, to within three quarters of a unit.
fn lg(number: &BigUint) -> Weight {
    let excess = number.bits().saturating_sub(u64::from(FINE_POINT) + 1);
    let leading = u128::try_from(number >> excess).expect("127 bits are left");
    (Weight::from(number.bits()) << POINT) + rounded(-lg_below_power(leading))
}

/// lg(p / number), where p is the next power of two above a positive number of at most 127 bits.
/// It has [`SUM_POINT`] bits after the point, and is within a quarter of a weight's unit.
///
/// The mantissa is driven up to 2 by factors `1 + j / 256^k`, whose logarithms are in a table.
fn lg_below_power(number: u128) -> i128 {
    const TWO: u128 = 2 << FINE_POINT;
    let (mut mantissa, mut climbed) = (number << (number.leading_zeros() - 1), 0);
    // What is left to climb is a factor of 1 + shortfall / 256^k.
    let mut shortfall = (TWO >> 65) as f64 / (mantissa >> 65) as i64 as f64 - 1.0;
    for (k, lg_factors) in (1..).zip(&LG_FACTORS) {
        shortfall *= 256.0;
        let j = (shortfall as u32).min(256);
        mantissa += (mantissa >> (8 * k)) * u128::from(j);
        climbed += lg_factors[j as usize];
        shortfall = (shortfall - f64::from(j)) / (1.0 + f64::from(j) / (1_u64 << (8 * k)) as f64);
    }
    // Two terms of the series of -ln(1 - gap) are enough, as |gap| is at most about 2^-32.
    let gap = (TWO.wrapping_sub(mantissa) >> 33) as i64 as f64 / (TWO >> 33) as f64;
    let rest = ((gap + gap * gap / 2.0) * LOG2_E * (1_u128 << 93) as f64) as i64;
    (climbed >> (FINE_POINT - SUM_POINT)) as i128 + (i128::from(rest) << (SUM_POINT - 93))
}

fn rounded(sum: i128) -> Weight {
    (sum + (1 << (SUM_POINT - POINT - 1))) >> (SUM_POINT - POINT)
}

/// `lg(1 + j / 256^k)` for `k` from 1. From one entry to the next is a step of `lg(1 + 1/n)`, whose
/// series is `lg e × (1/n - 1/2n² + 1/3n³ - …)`.
static LG_FACTORS: [[u128; 257]; LOOK_UPS] = {
    let mut table = [[0; 257]; LOOK_UPS];
    let mut entry = 0;
    while entry < 256 * LOOK_UPS {
        let (row, j) = (entry / 256, entry % 256);
        let n = (256 << (8 * row)) + j as u128;
        let (mut sum, mut power, mut index) = (table[row][j], LG_E / n, 1);
        while power > 0 {
            sum = sum + power / index - power / n / (index + 1);
            (power, index) = (power / n / n, index + 2);
        }
        table[row][j + 1] = sum;
        entry += 1;
    }
    table
};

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
    fn so_are_those_at_the_ends_of_the_tables_steps() {
        for (j, shift) in (0..=256_u64).flat_map(|j| [(j, 0), (j, 8), (j, 24)]) {
            let edge = (BigUint::from(1_u8) << 120_u32) / ((256 << shift) + j);
            for number in [&edge - 1_u8, edge.clone(), edge + 1_u8] {
                let error = lg(&number) - lg_by_squaring(&number);
                assert!((0..=1).contains(&error), "lg {number} is out by {error}");
            }
        }
    }

    #[test]
    fn the_weight_of_a_ratio_is_just_above_the_truth() {
        let (mut random, mut weigher) = (fastrand::Rng::with_seed(4), Weigher::default());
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
            let [weight, _] = weigher.both_ways([&gives, &takes], &fee).unwrap();
            assert_eq!(
                weigher.both_ways([&takes, &gives], &fee).unwrap()[1],
                weight
            );
            let excess = weight - near;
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
