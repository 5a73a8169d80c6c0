//! The most profitable size of a cycle, once its offers are chosen.
//!
//! Without lots, profit is concave in size, and peaks where the marginal rate is 1. Lots make it a
//! sawtooth under that curve. Its teeth are then tried from the peak outward, until the curve
//! falls below the best of them.

use crate::market::liquidity::curve::{Curve, MARGIN, Piece};
use crate::market::liquidity::estimate::{Point, least_where};
use crate::market::offer::Offer;
use crate::market::order::Misfit;
use crate::market::rational::Rational;

/// The most teeth that are tried on each side of the peak.
const MOST_TEETH: u64 = 1 << 14;
/// Sizes and profits that differ by less than this share of the size are not told apart.
const RESOLUTION: f64 = 10.0 * MARGIN;

/// What the search for a size came to.
#[derive(Default)]
pub(super) struct Sizing {
    /// The size and its profit, which may be zero.
    pub(super) best: Option<(Rational, Rational)>,
    /// The most that a size which was not tried could earn, if that may be more.
    pub(super) untried: Option<f64>,
    /// How many times a size was taken round the cycle in floats.
    pub(super) rounds: u64,
}

pub(super) struct Cycle<'a> {
    pub(super) offers: &'a [&'a Offer],
    /// The most to spend.
    pub(super) limit: &'a Rational,
}

impl Cycle<'_> {
    /// A cycle that cannot earn `to_beat` may get no size.
    pub(super) fn size(&self, to_beat: f64) -> Sizing {
        let mut sizing = Sizing::default();
        if self.offers.iter().all(|offer| offer.is_plain()) {
            sizing.best = self.in_closed_form();
        } else if let Some(size) = self.search(to_beat, &mut sizing) {
            sizing.best = self.settle(size);
        }
        sizing
    }

    fn in_closed_form(&self) -> Option<(Rational, Rational)> {
        let gain = Offer::rate_through(self.offers).saturating_sub(&Rational::one());
        let start = Curve(vec![Piece::straight(self.limit.to_f64(), 1.0)]);
        let curve = (self.offers.iter()).fold(start, |curve, offer| curve.then(offer.curve()));
        let (best, most) = (curve.best_size(gain.to_f64()), self.most());
        // Where the thinnest leg or the limit decides the size, it is met exactly.
        let size = if best < most.to_f64() * (1.0 - MARGIN) {
            Rational::from_f64(best)?
        } else {
            most
        };
        let profit = self.back(&size)?.saturating_sub(&size);
        Some((size, profit))
    }

    /// The best size in floats.
    fn search(&self, to_beat: f64, sizing: &mut Sizing) -> Option<f64> {
        let (least, limit) = (self.rough_cost(0.0)?, self.limit.to_f64());
        let is_too_large = |size| self.rough_back(size) == Err(Misfit::TooLarge);
        let most = if is_too_large(limit) {
            least_where(limit, is_too_large).next_down()
        } else {
            limit
        };
        sizing.rounds = 128;
        if least * (1.0 - MARGIN) > most {
            return None;
        }
        let peak = least_where(most, |size| self.relaxed(size).slope <= 1.0)
            .max(least)
            .min(most);
        let bound = |size: f64| self.relaxed(size).output - size;
        if bound(peak) + peak * MARGIN < to_beat {
            return None;
        }
        let has_lots = |offer: &&Offer| offer.rules().is_some_and(|rules| rules.lot_size.is_some());
        if !self.offers.iter().any(has_lots) {
            return Some(peak);
        }

        // A tooth is the least size that brings back some amount.
        let tooth_below = |size: f64| {
            let back = self.rough_back(size).ok()?;
            Some((
                self.rough_cost(back).map_or(size, |cost| cost.min(size)),
                back,
            ))
        };
        let tooth_above = |back: f64| {
            let size = self
                .rough_cost(back)
                .filter(|&size| size <= most * (1.0 + MARGIN))?;
            Some((size, self.rough_back(size).ok()?.max(back)))
        };
        let first = tooth_below(peak)?;
        let mut best = first;
        for goes_up in [false, true] {
            let (mut size, mut back) = first;
            for tried in 0.. {
                let next = match goes_up {
                    true => tooth_above(back * (1.0 + RESOLUTION)),
                    false => tooth_below(size * (1.0 - RESOLUTION)),
                };
                let Some(next) = next else { break };
                (size, back) = next;
                let slack = size * RESOLUTION;
                if bound(size) <= (best.1 - best.0 + slack).max(to_beat - slack) {
                    break;
                }
                if tried == MOST_TEETH {
                    sizing.untried = Some(bound(size).max(sizing.untried.unwrap_or(0.0)));
                    break;
                }
                if back - size > best.1 - best.0 {
                    best = next;
                }
                sizing.rounds += 3;
            }
        }
        let (size, back) = best;
        (back - size + size * RESOLUTION >= to_beat).then_some(size)
    }

    /// The best of the exact sizes that a float may stand for.
    fn settle(&self, rough: f64) -> Option<(Rational, Rational)> {
        let is_near = |size: &Rational| (size.to_f64() / rough - 1.0).abs() < RESOLUTION;
        let edges = [Some(self.most()), self.cost(&Rational::zero())];
        let nearby = [0.0, 3.0, -3.0].map(|off| Rational::from_f64(rough * (1.0 + off * MARGIN)));
        let sizes = (edges.into_iter().flatten().filter(is_near))
            .chain(nearby.into_iter().flatten())
            .filter(|size| size <= self.limit);
        let priced = sizes.filter_map(|size| {
            let back = self.back(&size)?;
            let is_enough = |less: &Rational| self.back(less).is_some_and(|own| own >= back);
            let size = (self
                .cost(&back)
                .filter(|less| *less < size)
                .filter(is_enough))
            .unwrap_or(size);
            let profit = self.back(&size)?.saturating_sub(&size);
            Some((size, profit))
        });
        priced.min_by(|a, b| b.1.cmp(&a.1))
    }

    /// The size that the thinnest leg or the limit allows, lots apart.
    fn most(&self) -> Rational {
        let room = self.offers.iter().rev().fold(None, |room, offer| {
            let orders = offer.orders();
            let by_next = room.and_then(|room| orders.cost(&room));
            by_next.into_iter().chain(orders.limit()).min()
        });
        room.filter(|room| room < self.limit)
            .unwrap_or_else(|| self.limit.clone())
    }

    fn back(&self, size: &Rational) -> Option<Rational> {
        let leg = |held, offer: &&Offer| Some(offer.orders().fill(&held).ok()?.received);
        self.offers.iter().try_fold(size.clone(), leg)
    }

    fn cost(&self, back: &Rational) -> Option<Rational> {
        (self.offers.iter()).try_rfold(back.clone(), |wanted, offer| offer.orders().cost(&wanted))
    }

    fn rough_back(&self, size: f64) -> Result<f64, Misfit> {
        let leg = |held, offer: &&Offer| Ok(offer.rough_orders().fill(&held)?.received);
        self.offers.iter().try_fold(size, leg)
    }

    fn rough_cost(&self, back: f64) -> Option<f64> {
        (self.offers.iter()).try_rfold(back, |wanted, offer| offer.rough_orders().cost(&wanted))
    }

    /// The concave bound on what a size brings back: fixed fees are paid, and nothing is rounded.
    fn relaxed(&self, size: f64) -> Point {
        let (mut output, mut slope) = (size, 1.0);
        for offer in self.offers {
            let (fee, trade) = (offer.rough_orders().fixed_fee(), offer.estimate());
            let [before, after] = if offer.top.sells_base {
                [0.0, fee]
            } else {
                [fee, 0.0]
            };
            let full = || Point {
                output: trade.most_output(),
                slope: 0.0,
            };
            let point = trade.at((output - before).max(0.0)).unwrap_or_else(full);
            if output < before || point.output < after {
                return Point {
                    output: 0.0,
                    slope: f64::INFINITY,
                };
            }
            (output, slope) = (point.output - after, slope * point.slope);
        }
        Point { output, slope }
    }
}
