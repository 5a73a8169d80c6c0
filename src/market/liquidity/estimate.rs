//! A trade in floats: what it yields, and at what marginal rate.

use std::fmt::Debug;
use std::panic::RefUnwindSafe;

/// A point on the curve of a trade.
#[derive(Clone, Copy, Debug)]
pub(in crate::market) struct Point {
    pub(in crate::market) output: f64,
    /// What one more unit would yield.
    pub(in crate::market) slope: f64,
}

/// A concave, rising map from amount in to amount out, good to about 13 digits.
pub(in crate::market) trait Estimate:
    Debug + Send + Sync + RefUnwindSafe
{
    /// Where `input` leads, or `None` if it is plainly past the limit.
    fn at(&self, input: f64) -> Option<Point>;

    /// What `input` yields.
    fn output(&self, input: f64) -> Option<f64> {
        Some(self.at(input)?.output)
    }

    /// What must go in to yield `output`, or `None` if nothing does.
    fn input(&self, output: f64) -> Option<f64> {
        let is_enough = |input| self.output(input).is_none_or(|got| got >= output);
        let input = least_where(f64::MAX, is_enough);
        (self.output(input)? >= output).then_some(input)
    }

    /// The most that can go in, perhaps infinity.
    fn limit(&self) -> f64 {
        f64::INFINITY
    }

    /// What comes out when it is given all that it takes.
    fn most_output(&self) -> f64;
}

/// The least float from 0 to `most` that passes a monotone test, or else `most`.
///
/// Positive floats are ordered as their bits are, so this bisects those.
pub(in crate::market) fn least_where(most: f64, passes: impl Fn(f64) -> bool) -> f64 {
    let (mut low, mut high) = (0, most.to_bits());
    while low < high {
        let middle = low.midpoint(high);
        if passes(f64::from_bits(middle)) {
            high = middle;
        } else {
            low = middle + 1;
        }
    }
    f64::from_bits(high)
}

/// The root of a convex, rising function, by Newton's method from a point above it. `step` gives
/// the function over its derivative.
pub(super) fn newton_from_above(mut above: f64, step: impl Fn(f64) -> f64) -> f64 {
    loop {
        let next = above - step(above);
        if next < above {
            above = next;
        } else {
            return above;
        }
    }
}
