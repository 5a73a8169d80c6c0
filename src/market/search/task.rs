//! What a search is to solve, and the part of it that one thread takes.

use super::budget::Budget;
use super::top_k::TopK;
use crate::market::network::{Edge, Network, Region};

/// What the threads of one search share.
pub(super) struct Problem<'a, G> {
    pub(super) network: &'a Network,
    pub(super) objective: &'a G,
    pub(super) top_k: &'a TopK,
    pub(super) budget: &'a Budget<'a>,
}

/// The trips that one thread is to try.
#[derive(Clone, Copy)]
pub(super) struct Task<'a> {
    pub(super) start: u32,
    /// The same as `start` for cycles.
    pub(super) target: u32,
    pub(super) hops: usize,
    pub(super) region: &'a Region,
    /// Currencies ranked before this are not visited.
    pub(super) first_rank: u32,
    /// Which currencies the first leg may go to.
    pub(super) first_leg: &'a (dyn Fn(u32) -> bool + Sync),
}

impl<'a> Task<'a> {
    pub(super) fn new(start: u32, target: u32, hops: usize, region: &'a Region) -> Self {
        Self {
            start,
            target,
            hops,
            region,
            first_rank: 0,
            first_leg: &|_| true,
        }
    }

    /// Whether a trip may pass through `currency`.
    #[inline]
    pub(super) fn passes(&self, currency: u32, rank: &[u32]) -> bool {
        let is_end = currency == self.start || currency == self.target;
        rank[currency as usize] >= self.first_rank && !is_end && self.region.contains(currency)
    }

    /// The edges into `to` from currencies that a trip may pass through.
    #[inline]
    pub(super) fn edges_into(
        self,
        to: u32,
        network: &'a Network,
        rank: &'a [u32],
    ) -> impl Iterator<Item = &'a Edge> {
        network
            .incoming(to)
            .iter()
            .filter(move |edge| self.passes(edge.end, rank))
    }
}
