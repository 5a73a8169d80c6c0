//! Concentrated liquidity, as in Uniswap v3 and v4.
//!
//! Between two initialised ticks the pool is a constant-product one, whose virtual reserves are
//! `L / √P` and `L √P`. So each range is one piece of a curve.

use std::fmt;
use std::sync::Arc;

use num_bigint::BigUint;
use serde::{Deserialize, Serialize};

use super::curve::{Curve, Piece};
use super::rounded::{Rounded, rate_below};
use super::{Liquidity, PoolKind};
use crate::decimal::Decimal;
use crate::market::rational::Rational;
use crate::{Error, Result};

/// No tick is further from zero.
const MAX_TICK: i32 = 887_272;
/// ln √1.0001: what one tick adds to the logarithm of √P.
const TICK: f64 = 4.999_750_016_665_417e-5;
/// A price this near a tick is on it, and differs only by the contract's rounding.
const ON_TICK: f64 = 1e-17;

/// The state as the contract holds it, in raw units.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Concentrated {
    pub(in crate::market) decimals: [u8; 2],
    /// √P times 2^96, where P is the second token's raw units for one of the first's.
    pub(in crate::market) sqrt_price: Decimal,
    pub(in crate::market) liquidity: u128,
    /// The ticks up to this one have been crossed upwards. Only on a tick does the price not say.
    pub(in crate::market) tick: i32,
    /// Each known tick and its `liquidityNet`, in rising order.
    pub(in crate::market) ticks: Vec<(i32, i128)>,
}

impl Concentrated {
    /// The highest tick that is not above a price.
    pub(in crate::market) fn tick_at(sqrt_price: &Decimal) -> i32 {
        let ticks = (sqrt_price.to_f64() / 2_f64.powi(96)).ln() / TICK;
        let nearest = ticks.round().clamp(-1e6, 1e6) as i32;
        nearest - i32::from(height_above(nearest, sqrt_price) < -ON_TICK)
    }

    /// The ticks that a swap meets in turn, each with the liquidity before it, which is `None` if
    /// it would be negative.
    fn ranges(&self, sells_first: bool) -> impl Iterator<Item = (i32, Option<u128>)> {
        let crossed = self.ticks.partition_point(|&(tick, _)| tick <= self.tick);
        let (below, above) = self.ticks.split_at(crossed);
        let mut ahead: Vec<(i32, i128)> = if sells_first {
            let turned = |&(tick, net): &(i32, i128)| (tick, net.saturating_neg());
            below.iter().rev().map(turned).collect()
        } else {
            above.to_vec()
        };
        // With no tick known, the liquidity still holds to the end of the present one.
        if ahead.is_empty() {
            ahead.push((self.tick + i32::from(!sells_first), 0));
        }
        let cross = |held: &mut Option<u128>, (tick, net)| {
            let before = *held;
            *held = before.and_then(|liquidity| liquidity.checked_add_signed(net));
            Some((tick, before))
        };
        ahead.into_iter().scan(Some(self.liquidity), cross)
    }
}

/// `P` in raw units.
fn raw_price(sqrt_price: &Decimal) -> Rational {
    let root = &Rational::from(sqrt_price) / &Rational::decimal(1_u128 << 96, 0);
    &root * &root
}

/// How far the logarithm of √P is above that at a tick, to about 20 places.
fn height_above(tick: i32, sqrt_price: &Decimal) -> f64 {
    const POINT: u32 = 192;
    let one = || BigUint::from(1_u32) << POINT;
    let (mut power, mut square) = (one(), one() * 10_001_u32 / 10_000_u32);
    for bit in 0..u32::BITS - tick.unsigned_abs().leading_zeros() {
        if (tick.unsigned_abs() >> bit) & 1 == 1 {
            power = (power * &square) >> POINT;
        }
        square = (&square * &square) >> POINT;
    }
    let power = &Rational::decimal(power, 0) / &Rational::decimal(one(), 0);
    let price = raw_price(sqrt_price);
    let ratio = if tick < 0 {
        &price * &power
    } else {
        &price / &power
    };
    ratio.signed_difference(&Rational::one()).ln_1p() / 2.0
}

impl fmt::Display for Concentrated {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (liquidity, tick, count) = (self.liquidity, self.tick, self.ticks.len());
        write!(f, "liquidity {liquidity} at tick {tick}, {count} ticks")
    }
}

impl PoolKind for Concentrated {
    fn check(&self) -> Result<()> {
        self.sqrt_price.require_positive()?;
        let invalid = |cause: String| Err(Error::invalid(cause));
        let mut indexes = self.ticks.iter().map(|&(tick, _)| tick).chain([self.tick]);
        if let Some(tick) = indexes.find(|tick| !(-MAX_TICK..=MAX_TICK).contains(tick)) {
            return invalid(format!("the tick {tick} is not within {MAX_TICK} of zero"));
        }
        if let Some(both) = self.ticks.windows(2).find(|both| both[0].0 >= both[1].0) {
            return invalid(format!("the tick {} is listed twice", both[1].0));
        }
        let slack = TICK / 1000.0;
        if !(-slack..=TICK + slack).contains(&height_above(self.tick, &self.sqrt_price)) {
            let (price, own) = (&self.sqrt_price, Self::tick_at(&self.sqrt_price));
            return invalid(format!(
                "the square-root price {price} is at tick {own}, not {}",
                self.tick
            ));
        }
        let mut ranges = self.ranges(true).chain(self.ranges(false));
        match ranges.find(|(_, liquidity)| liquidity.is_none()) {
            Some((tick, _)) => Err(Error::invalid(format!(
                "the liquidity falls below zero on the way to tick {tick}"
            ))
            .with_hint("list every initialised tick from the price outward, all of one block")),
            None => Ok(()),
        }
    }

    fn liquidity(&self, sells_first: bool, kept: &Rational) -> Option<Arc<dyn Liquidity>> {
        let (price, height) = (
            raw_price(&self.sqrt_price),
            height_above(self.tick, &self.sqrt_price),
        );
        let [first, second] = self
            .decimals
            .map(|places| Rational::decimal(1_u32, places.into()));
        let (raw_rate, unit_in, unit_out, sign) = if sells_first {
            (price, first, second, -1.0)
        } else {
            (&Rational::one() / &price, second, first, 1.0)
        };
        let rate = &(kept * &raw_rate) * &(&unit_in / &unit_out);
        // The virtual reserve of what goes in, for each unit of liquidity and before the fee.
        let reserve = 1.0 / (raw_rate.to_f64().sqrt() * (&unit_in * kept).to_f64());
        let slope = rate.to_f64();

        // A range starts where the logarithm of √P has moved by `moved`.
        let distance = |tick: i32| (sign * (f64::from(tick - self.tick) * TICK - height)).max(0.0);
        let (mut pieces, mut last) = (Vec::new(), None);
        for (tick, liquidity) in self.ranges(sells_first) {
            let moved = last.map_or(0.0, distance);
            let span = match last.replace(tick) {
                Some(last) => f64::from(tick.abs_diff(last)) * TICK,
                None => distance(tick),
            };
            let reserve = liquidity? as f64 * reserve * moved.exp();
            if reserve > 0.0 && span > ON_TICK {
                pieces.push(Piece {
                    width: reserve * span.exp_m1(),
                    slope: slope * (-2.0 * moved).exp(),
                    bend: reserve.recip(),
                });
            }
        }
        // With no liquidity at the price, the first unit trades at the nearest tick that has some.
        let first = pieces.first()?.slope;
        let rate = if first < slope {
            rate_below(first)?
        } else {
            rate
        };
        Some(Rounded::piecewise(rate, Curve(pieces)))
    }

    fn reserves(&self) -> Option<[&Decimal; 2]> {
        None
    }
}
