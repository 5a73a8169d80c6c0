//! What a search maximises: a rate, an amount delivered, or a profit.

use super::min_amounts::MinAmounts;
use crate::market::liquidity::curve::{Curve, MARGIN, Piece};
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
    pub(in crate::market) fn offers_along<'a>(
        &self,
        network: &'a Network,
        path: &[u32],
    ) -> Vec<&'a Offer> {
        chosen(network, path, &self.offers)
    }
}

fn chosen<'a>(network: &'a Network, path: &[u32], offers: &[usize]) -> Vec<&'a Offer> {
    path.windows(2)
        .zip(offers)
        .map(|(leg, &index)| &network.offers(leg[0], leg[1])[index])
        .collect()
}

/// A leg, and the best that can follow it.
#[derive(Clone, Copy)]
pub(super) struct Prospect {
    pub(super) from: u32,
    pub(super) to: u32,
    pub(super) hops_left: usize,
    /// The least weight from `to` on to the target.
    pub(super) rest: Weight,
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

    /// The ways to make a leg that are worth following.
    fn trades(
        &self,
        network: &Network,
        holding: &Self::Holding,
        leg: Prospect,
    ) -> impl Iterator<Item = Trade<Self::Holding>>;

    /// The worth of a whole trip by the offers that `trades` chose, if it can be made.
    fn value(&self, network: &Network, path: &[u32], offers: Vec<usize>) -> Option<Valuation>;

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
    fn trades(&self, _: &Network, (): &(), _: Prospect) -> impl Iterator<Item = Trade<()>> {
        std::iter::once(Trade {
            offer: 0,
            holding: (),
            upper_bound: f64::INFINITY,
        })
    }

    fn value(&self, network: &Network, path: &[u32], offers: Vec<usize>) -> Option<Valuation> {
        Some(Valuation {
            score: network.rate_along(path)?,
            amount_in: None,
            offers,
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

    fn trades(
        &self,
        network: &Network,
        &held: &f64,
        leg: Prospect,
    ) -> impl Iterator<Item = Trade<f64>> {
        let outputs = network
            .offers(leg.from, leg.to)
            .iter()
            .filter_map(|offer| offer.curve().output(held));
        let best = outputs
            .reduce(f64::max)
            .filter(|&amount| self.min_amounts.are_met(leg.to, leg.hops_left, amount));
        let trade = |holding| Trade {
            offer: 0,
            holding,
            upper_bound: holding * rate_of(leg.rest) * (1.0 + MARGIN),
        };
        best.map(trade).into_iter()
    }

    fn value(&self, network: &Network, path: &[u32], mut offers: Vec<usize>) -> Option<Valuation> {
        let mut held = self.amount.clone();
        for (leg, choice) in path.windows(2).zip(&mut offers) {
            (*choice, held) = Offer::best_for(network.offers(leg[0], leg[1]), &held)?;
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
}

impl Objective for MostProfit<'_> {
    /// What is held here, as a function of what was put in.
    type Holding = Curve;
    const COST: u64 = 32;

    fn start(&self) -> Curve {
        Curve(vec![Piece::straight(self.limit.to_f64(), 1.0)])
    }

    fn trades(
        &self,
        network: &Network,
        held: &Curve,
        leg: Prospect,
    ) -> impl Iterator<Item = Trade<Curve>> {
        let rest_rate = rate_of(leg.rest) * (1.0 + MARGIN);
        let trade = move |(index, offer): (usize, &Offer)| {
            let holding = held.then(offer.curve());
            let upper_bound = holding.best_profit(rest_rate)?;
            let is_enough = self
                .min_amounts
                .are_met(leg.to, leg.hops_left, holding.most_output());
            is_enough.then_some(Trade {
                offer: index,
                holding,
                upper_bound,
            })
        };
        let offers = network.offers(leg.from, leg.to);
        offers.iter().enumerate().filter_map(trade)
    }

    fn value(&self, network: &Network, path: &[u32], offers: Vec<usize>) -> Option<Valuation> {
        let chosen = chosen(network, path, &offers);
        let gain = Offer::rate_through(&chosen)
            .saturating_sub(&Rational::one())
            .to_f64();
        let curve = chosen
            .iter()
            .fold(self.start(), |curve, offer| curve.then(offer.curve()));
        let best = curve.best_size(gain);

        // Where the thinnest leg or the limit decides the size, it is met exactly.
        let room = chosen
            .iter()
            .rev()
            .fold(None, |room, offer| offer.room(room));
        let most = room
            .filter(|room| room < self.limit)
            .unwrap_or_else(|| self.limit.clone());
        let size = if best < most.to_f64() * (1.0 - MARGIN) {
            Rational::from_f64(best)?
        } else {
            most
        };
        let back = chosen
            .iter()
            .try_fold(size.clone(), |held, offer| offer.liquidity.output(&held))?;
        Some(Valuation {
            score: back.saturating_sub(&size),
            amount_in: Some(size),
            offers,
        })
    }

    fn rate_needed(&self, score: &Rational) -> Rational {
        &Rational::one() + &(score / self.limit)
    }

    fn break_even(&self) -> Rational {
        Rational::zero()
    }
}
