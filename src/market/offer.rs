//! One venue's liquidity from one currency to another, with the quote that it comes from.

use std::sync::{Arc, OnceLock};

use super::liquidity::curve::Curve;
use super::liquidity::{FixedRate, Liquidity, OrderBook, PriceLevel};
use super::quote::{Fee, Quote, Terms};
use super::rational::Rational;
use super::weight::{Weight, weigh};
use crate::decimal::Decimal;

/// A quote, taken in one direction.
#[derive(Clone, Debug)]
pub(super) struct Directed {
    pub(super) quote: Arc<Quote>,
    /// Whether the quote's base is what goes in.
    pub(super) sells_base: bool,
}

impl Directed {
    /// The price as quoted. A pool has none.
    pub(super) fn price(&self) -> Option<&Decimal> {
        Some(self.quote.terms.side(self.sells_base)?.0)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Offer {
    pub(super) liquidity: Arc<dyn Liquidity>,
    /// The quote that the first unit takes.
    pub(super) top: Directed,
    weight: Weight,
    /// Whether its book bids more than it asks.
    pub(super) is_crossed: bool,
    /// Whether any amount gets the marginal rate.
    is_fixed_rate: bool,
    curve: OnceLock<Curve>,
}

impl Offer {
    fn new(liquidity: Arc<dyn Liquidity>, top: Directed) -> Self {
        Self {
            weight: weigh(liquidity.marginal_rate()),
            liquidity,
            top,
            is_crossed: false,
            is_fixed_rate: false,
            curve: OnceLock::new(),
        }
    }

    /// Adds the offers of one venue's quotes: one for each pool, and one for all the prices.
    pub(super) fn gather(
        quotes: impl Iterator<Item = Directed>,
        default_fee: &Fee,
        is_crossed: bool,
        offers: &mut Vec<Self>,
    ) {
        let mut levels = Vec::new();
        for directed in quotes {
            let Directed { quote, sells_base } = &directed;
            let fee = quote.fee().unwrap_or(default_fee).fraction();
            let kept = Rational::one().saturating_sub(&fee.into());
            if let Terms::Pool(Some(pool)) = &quote.terms {
                offers.push(Self::new(
                    pool.kind().liquidity(*sells_base, &kept),
                    directed,
                ));
            } else if let Some((price, size)) = quote.terms.side(*sells_base) {
                levels.push((PriceLevel::new(price, size, *sells_base, &kept), directed));
            }
        }
        levels.sort_by(|a, b| b.0.rate.cmp(&a.0.rate));
        let mut levels = levels.into_iter();
        let Some((best, top)) = levels.next() else {
            return;
        };
        let is_fixed_rate = best.is_endless();
        let liquidity: Arc<dyn Liquidity> = if is_fixed_rate {
            Arc::new(FixedRate(best.rate))
        } else {
            let deeper = levels.map(|(level, _)| level);
            Arc::new(OrderBook::new([best].into_iter().chain(deeper).collect()))
        };
        offers.push(Self {
            is_crossed,
            is_fixed_rate,
            ..Self::new(liquidity, top)
        });
    }

    /// Puts the offers of an edge best first, and drops those that no amount would take.
    pub(super) fn rank(offers: &mut Vec<Self>) {
        offers.sort_by(|a, b| b.rate().cmp(a.rate()));
        if let Some(place) = offers.iter().position(|offer| offer.is_fixed_rate) {
            offers.truncate(place + 1);
        }
        offers.shrink_to_fit();
    }

    /// Which of `offers` gives most for all of `input`, and how much.
    pub(super) fn best_for(offers: &[Self], input: &Rational) -> Option<(usize, Rational)> {
        let outputs = offers
            .iter()
            .enumerate()
            .filter_map(|(index, offer)| Some((index, offer.liquidity.output(input)?)));
        outputs.min_by(|a, b| b.1.cmp(&a.1))
    }

    /// What the first unit yields through all of `offers` in turn.
    pub(super) fn rate_through(offers: &[&Self]) -> Rational {
        Rational::product(&offers.iter().map(|offer| offer.rate()).collect::<Vec<_>>())
    }

    pub(super) fn rate(&self) -> &Rational {
        self.liquidity.marginal_rate()
    }

    pub(super) fn is_one_way(&self) -> bool {
        matches!(self.top.quote.terms, Terms::Rate(_))
    }

    pub(super) fn weight(&self) -> Weight {
        self.weight
    }

    pub(super) fn curve(&self) -> &Curve {
        self.curve.get_or_init(|| self.liquidity.curve())
    }

    /// The most that can go in if no more than `most_out` may come out. `None` is no limit.
    pub(super) fn room(&self, most_out: Option<Rational>) -> Option<Rational> {
        most_out
            .and_then(|output| self.liquidity.input(&output))
            .or_else(|| self.liquidity.limit())
    }
}
