//! The least that must be held in each currency to end a trip with enough.
//!
//! Marginal rates say little about a large amount: a pool of dust may offer any rate at all. So
//! once some good trips are known, Bellman-Ford runs back from the target through the real depth.

use ordered_float::OrderedFloat;

use crate::market::liquidity::curve::MARGIN;
use crate::market::liquidity::estimate::Estimate;
use crate::market::network::{Network, Region};
use crate::solve::hop_bounds::HopBounds;

/// Enough for the amounts of a market with no arbitrage to settle; with some, they may never.
const MAX_ROUNDS: usize = 32;

/// The default asks for nothing.
#[derive(Default)]
pub(super) struct MinAmounts(Option<HopBounds<OrderedFloat<f64>>>);

impl MinAmounts {
    /// What it takes to arrive at `target` with `amount`, within `hops`.
    pub(super) fn to_reach(
        target: u32,
        amount: f64,
        network: &Network,
        region: &Region,
        hops: usize,
    ) -> Self {
        let mut min_amounts = HopBounds::new(network.vertex_count());
        min_amounts.reset([target], OrderedFloat(amount * (1.0 - 2.0 * MARGIN)));
        min_amounts.extend(MAX_ROUNDS.min(hops - 1), |to, OrderedFloat(need)| {
            let sources = network.incoming(to).iter().map(|edge| edge.end);
            sources
                .filter(|&from| from != target && region.contains(from))
                .flat_map(move |from| {
                    let costs = network
                        .offers(from, to)
                        .iter()
                        .filter_map(move |offer| offer.curve().input(need));
                    // Rounded up, so that a cycle which breaks even cannot lower an amount for
                    // ever.
                    costs.map(move |cost| (from, OrderedFloat(cost * (1.0 + 16.0 * f64::EPSILON))))
                })
        });
        min_amounts.tabulate();
        Self(Some(min_amounts))
    }

    /// Whether holding `amount` of `currency`, with `hops_left` to go, could be enough.
    pub(super) fn are_met(&self, currency: u32, hops_left: usize, amount: f64) -> bool {
        let min_amounts = self
            .0
            .as_ref()
            .filter(|min_amounts| min_amounts.covers(hops_left));
        min_amounts.is_none_or(|min_amounts| {
            min_amounts
                .within(currency, hops_left)
                .is_some_and(|need| amount >= need.distance.0)
        })
    }
}
