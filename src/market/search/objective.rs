//! What a search maximises: a rate, an amount delivered, or a profit.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use super::min_amounts::MinAmounts;
use super::sizing::Cycle;
use crate::market::liquidity::curve::{Curve, MARGIN, Piece};
use crate::market::liquidity::estimate::Estimate;
use crate::market::network::Network;
use crate::market::offer::Offer;
use crate::market::rational::Rational;
use crate::market::weight::{Weight, rate_of};

/// A trip's worth, in exact arithmetic.
#[derive(Clone, Debug)]
pub(in crate::market) struct Valuation {
    pub(in crate::market) score: Rational,
    pub(in crate::market) amount_in: Option<Rational>,
    /// Which of its edge's offers each leg takes.
    pub(in crate::market) offers: Vec<usize>,
}

impl Valuation {
    /// What a cycle yields for each unit put in.
    pub(super) fn cycle_rate(&self) -> Rational {
        match &self.amount_in {
            Some(size) => &Rational::one() + &(&self.score / size),
            None => self.score.clone(),
        }
    }
}

/// A whole trip that is to be valued.
pub(super) struct Proposal<'a> {
    pub(super) path: &'a [u32],
    /// The offers that [`Objective::trades`] chose.
    pub(super) offers: Vec<usize>,
    /// A trip that scores less than this is of no use.
    pub(super) to_beat: f64,
}

/// A leg, the trip before it, and the best that can follow it.
#[derive(Clone, Copy)]
pub(super) struct Prospect<'a> {
    /// It ends where the leg starts.
    pub(super) path: &'a [u32],
    pub(super) offers: &'a [usize],
    pub(super) to: u32,
    pub(super) hops_left: usize,
    /// The least weight from `to` on to the target.
    pub(super) rest: Weight,
}

impl Prospect<'_> {
    /// The leg's offers and their places, without those of a pool that the trip has used.
    fn open_offers(self, network: &Network) -> impl Iterator<Item = (usize, &Offer)> {
        let is_used = move |offer: &Offer| {
            let taken = network.chosen(self.path, self.offers);
            taken.iter().any(|taken| taken.shares_pool_with(offer))
        };
        let offers = network.offers(self.path[self.path.len() - 1], self.to);
        (offers.iter().enumerate()).filter(move |(_, offer)| !offer.is_shared() || !is_used(offer))
    }
}

/// One way to make a leg.
pub(super) struct Trade<H> {
    pub(super) offer: usize,
    pub(super) holding: H,
    /// No trip that goes on from here scores more.
    pub(super) upper_bound: f64,
}

pub(super) trait Objective: Sync {
    /// What the trader has part of the way along.
    type Holding;

    /// What weighing up one trade counts for in the budget.
    const COST: u64;

    fn start(&self) -> Self::Holding;

    /// Lists the ways to make a leg that are worth following, in `ways`, which is empty.
    fn trades(
        &self,
        network: &Network,
        holding: &Self::Holding,
        leg: Prospect,
        ways: &mut Vec<Trade<Self::Holding>>,
    );

    /// The worth of a whole trip, if it can be made. Any long search adds its steps to `work`.
    fn value(&self, network: &Network, trip: Proposal, work: &mut u64) -> Option<Valuation>;

    /// The least marginal rate with which a trip could reach `score`.
    fn rate_needed(&self, score: &Rational) -> Rational;

    /// The score of a cycle that neither gains nor loses.
    fn break_even(&self) -> Rational;
}

/// The most for the first unit.
pub(super) struct BestRate;

impl Objective for BestRate {
    type Holding = ();
    const COST: u64 = 4;

    fn start(&self) {}

    #[inline]
    fn trades(&self, network: &Network, (): &(), leg: Prospect, ways: &mut Vec<Trade<()>>) {
        let trade = |offer| Trade {
            offer,
            holding: (),
            upper_bound: f64::INFINITY,
        };
        if !network.has_shared_pools() {
            return ways.push(trade(0));
        }
        // A worse offer may leave a shared pool free for a later leg.
        for (place, offer) in leg.open_offers(network) {
            ways.push(trade(place));
            if !offer.is_shared() {
                break;
            }
        }
    }

    fn value(&self, network: &Network, trip: Proposal, _: &mut u64) -> Option<Valuation> {
        Some(Valuation {
            score: Offer::rate_through(&network.chosen(trip.path, &trip.offers)),
            amount_in: None,
            offers: trip.offers,
        })
    }

    fn rate_needed(&self, score: &Rational) -> Rational {
        score.clone()
    }

    fn break_even(&self) -> Rational {
        Rational::one()
    }
}

/// The most for all of an amount, each leg taking the offer that gives most for what arrives.
pub(super) struct MostDelivered<'a> {
    pub(super) amount: &'a Rational,
    pub(super) min_amounts: MinAmounts,
}

impl Objective for MostDelivered<'_> {
    type Holding = f64;
    const COST: u64 = 16;

    fn start(&self) -> f64 {
        self.amount.to_f64()
    }

    fn trades(&self, network: &Network, held: &f64, leg: Prospect, ways: &mut Vec<Trade<f64>>) {
        let trade = |(offer, holding): (usize, f64)| Trade {
            offer,
            holding,
            upper_bound: holding * rate_of(leg.rest) * (1.0 + MARGIN),
        };
        let mut best = None;
        for (place, offer) in leg.open_offers(network) {
            match offer.rough_orders().fill(held) {
                Ok(fill) if offer.is_shared() => ways.push(trade((place, fill.received))),
                Ok(fill) if best.is_none_or(|(_, most)| fill.received > most) => {
                    best = Some((place, fill.received));
                }
                _ => {}
            }
        }
        // A shared pool is one more way, since to take it bars it from later legs.
        ways.retain(|way| best.is_none_or(|(_, most)| way.holding > most));
        ways.extend(best.map(trade));
        ways.retain(|way| self.min_amounts.are_met(leg.to, leg.hops_left, way.holding));
    }

    fn value(&self, network: &Network, trip: Proposal, _: &mut u64) -> Option<Valuation> {
        let (mut held, mut offers) = (self.amount.clone(), trip.offers);
        for (leg, choice) in trip.path.windows(2).zip(&mut offers) {
            let all = network.offers(leg[0], leg[1]);
            let shared = Some(&all[*choice]).filter(|offer| offer.is_shared());
            let qualifies = |offer: &Offer| {
                shared.map_or(!offer.is_shared(), |shared| std::ptr::eq(shared, offer))
            };
            (*choice, held) = Offer::best_for(all, &held, qualifies)?;
        }
        Some(Valuation {
            score: held,
            amount_in: Some(self.amount.clone()),
            offers,
        })
    }

    fn rate_needed(&self, score: &Rational) -> Rational {
        score / self.amount
    }

    fn break_even(&self) -> Rational {
        self.amount.clone()
    }
}

/// The greatest profit round a cycle, at the best size up to a limit.
pub(super) struct MostProfit<'a> {
    pub(super) limit: &'a Rational,
    /// A cycle must bring back at least its profit.
    pub(super) min_amounts: MinAmounts,
    /// The bits of the most that a size which was not tried could earn.
    untried: AtomicU64,
    /// Whether a cycle with order rules gained by its rates.
    met_rules: AtomicBool,
}

impl<'a> MostProfit<'a> {
    pub(super) fn new(limit: &'a Rational) -> Self {
        Self {
            limit,
            min_amounts: MinAmounts::default(),
            untried: AtomicU64::new(0),
            met_rules: AtomicBool::new(false),
        }
    }

    /// The most that any cycle could earn at a size which was not tried; zero if all were.
    pub(super) fn untried(&self) -> f64 {
        f64::from_bits(self.untried.load(Relaxed))
    }

    pub(super) fn has_met_rules(&self) -> bool {
        self.met_rules.load(Relaxed)
    }
}

impl Objective for MostProfit<'_> {
    /// What is held here, as a function of what was put in.
    type Holding = Curve;
    const COST: u64 = 32;

    fn start(&self) -> Curve {
        Curve(vec![Piece::straight(self.limit.to_f64(), 1.0)])
    }

    fn trades(&self, network: &Network, held: &Curve, leg: Prospect, ways: &mut Vec<Trade<Curve>>) {
        let rest_rate = rate_of(leg.rest) * (1.0 + MARGIN);
        // The ways whose curves are exact. What one of them dominates, no later leg can redeem.
        let mut plain: Vec<usize> = Vec::new();
        for (place, offer) in leg.open_offers(network) {
            let holding = held.then(offer.curve());
            let Some(upper_bound) = holding.best_profit(rest_rate) else {
                // The offers that follow have no better rate.
                break;
            };
            if self
                .min_amounts
                .are_met(leg.to, leg.hops_left, holding.most_output())
                && !plain
                    .iter()
                    .any(|&way| ways[way].holding.dominates(&holding))
            {
                plain.extend(offer.is_plain().then_some(ways.len()));
                ways.push(Trade {
                    offer: place,
                    holding,
                    upper_bound,
                });
            }
        }
    }

    fn value(&self, network: &Network, trip: Proposal, work: &mut u64) -> Option<Valuation> {
        let offers = &network.chosen(trip.path, &trip.offers);
        if offers.iter().any(|offer| offer.rules().is_some())
            && !self.has_met_rules()
            && Offer::rate_through(offers) > Rational::one()
        {
            self.met_rules.store(true, Relaxed);
        }
        let sizing = Cycle {
            offers,
            limit: self.limit,
        }
        .size(trip.to_beat);
        *work += 2 * sizing.rounds * offers.len() as u64;
        // Positive floats are ordered as their bits are.
        self.untried
            .fetch_max(sizing.untried.map_or(0, f64::to_bits), Relaxed);
        let (size, profit) = sizing.best?;
        Some(Valuation {
            score: profit,
            amount_in: Some(size),
            offers: trip.offers,
        })
    }

    fn rate_needed(&self, score: &Rational) -> Rational {
        &Rational::one() + &(score / self.limit)
    }

    fn break_even(&self) -> Rational {
        Rational::zero()
    }
}
