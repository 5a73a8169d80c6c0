//! The least that must be held in each currency to end a trip with enough.
//!
//! Marginal rates say little about a large amount: a pool of dust may offer any rate at all. So
//! once some good trips are known, Bellman-Ford runs back from the target through the real depth.

use ordered_float::OrderedFloat;

use super::board::Found;
use super::goal::Prospect;
use crate::market::curve::MARGIN;
use crate::market::network::{Network, Region};
use crate::solve::bounds::Bounds;

/// Enough for the needs of a market with no arbitrage to settle; with some, they may never.
const MAX_ROUNDS: usize = 32;

/// The default asks for nothing.
#[derive(Default)]
pub(super) struct Needs(Option<Bounds<OrderedFloat<f64>>>);

impl Needs {
    /// What it takes to end with as much as `rival` scores, where `rival` ends, within `hops`.
    pub(super) fn to_match(
        rival: Option<&Found>,
        network: &Network,
        region: &Region,
        hops: usize,
    ) -> Self {
        let Some(rival) = rival else {
            return Self::default();
        };
        let target = rival.path[rival.path.len() - 1];
        let mut needs = Bounds::new(network.vertex_count());
        needs.reset(
            [target],
            OrderedFloat(rival.value.score.to_f64() * (1.0 - 2.0 * MARGIN)),
        );
        needs.extend(MAX_ROUNDS.min(hops - 1), |to, OrderedFloat(need)| {
            let sources = network.incoming(to).iter().map(|edge| edge.end);
            sources
                .filter(|&from| from != target && region.contains(from))
                .flat_map(move |from| {
                    let costs = network
                        .offers(from, to)
                        .iter()
                        .filter_map(move |offer| offer.curve().input(need));
                    // Rounded up, so that a cycle which breaks even cannot lower a need for ever.
                    costs.map(move |cost| (from, OrderedFloat(cost * (1.0 + 16.0 * f64::EPSILON))))
                })
        });
        needs.tabulate();
        Self(Some(needs))
    }

    /// Whether holding `amount` after this leg could be enough.
    pub(super) fn are_met(&self, leg: Prospect, amount: f64) -> bool {
        let needs = self.0.as_ref().filter(|needs| needs.covers(leg.hops_left));
        needs.is_none_or(|needs| {
            needs
                .within(leg.to, leg.hops_left)
                .is_some_and(|need| amount >= need.distance.0)
        })
    }
}
