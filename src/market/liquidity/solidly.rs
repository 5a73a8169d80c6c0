//! A pool that keeps `x³y + xy³` constant, as the stable pools of Solidly and Aerodrome do.

use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::estimate::{Estimate, Point, newton_from_above};
use super::rounded::Rounded;
use super::{Liquidity, PoolKind};
use crate::Result;
use crate::decimal::Decimal;
use crate::market::rational::Rational;

/// The two reserves.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Solidly(pub(in crate::market) [Decimal; 2]);

impl fmt::Display for Solidly {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {} stable", self.0[0], self.0[1])
    }
}

impl PoolKind for Solidly {
    fn check(&self) -> Result<()> {
        self.0.iter().try_for_each(Decimal::require_positive)
    }

    fn liquidity(&self, sells_first: bool, kept: &Rational) -> Option<Arc<dyn Liquidity>> {
        let [x, y] = super::in_and_out(&self.0, sells_first);
        let three = Rational::decimal(3_u32, 0);
        let partial = |x: &Rational, y: &Rational| y * &(&(&three * &(x * x)) + &(y * y));
        let rate = kept * &(&partial(&x, &y) / &partial(&y, &x));
        let swap = Swap {
            incoming: x.to_f64(),
            outgoing: y.to_f64(),
            kept: kept.to_f64(),
        };
        Some(Rounded::smooth(rate, swap))
    }

    fn reserves(&self) -> Option<[&Decimal; 2]> {
        Some(self.0.each_ref())
    }
}

/// The fee is taken from what goes in.
#[derive(Debug)]
struct Swap {
    incoming: f64,
    outgoing: f64,
    kept: f64,
}

impl Estimate for Swap {
    fn at(&self, input: f64) -> Option<Point> {
        let added = input * self.kept;
        // In these units no power overflows. The reserves go from (x, y) to (u, v).
        let unit = self.outgoing.max(self.incoming + added);
        let [x, y, dx] = [self.incoming, self.outgoing, added].map(|amount| amount / unit);
        let u = x + dx;
        let level = x * y * (x * x + y * y) / u;
        let v = newton_from_above(y.min(level / (u * u)).min(level.cbrt() * 1.001), |v| {
            (v * (v * v + u * u) - level) / (3.0 * v * v + u * u)
        });
        // What dx adds to the invariant, y - v takes off. Both differences factor.
        let average = y * (u * u + u * x + x * x + y * y) / (u * (u * u + y * y + y * v + v * v));
        let point = Point {
            output: added * average,
            slope: self.kept * v * (3.0 * u * u + v * v) / (u * (u * u + 3.0 * v * v)),
        };
        point.output.is_finite().then_some(point)
    }

    fn most_output(&self) -> f64 {
        self.outgoing
    }
}
