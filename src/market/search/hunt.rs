//! A search's errands, and how they are spread over threads.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;

use super::board::Board;
use super::budget::{Budget, Exhausted};
use super::goal::Goal;
use super::walk::Walker;
use crate::market::network::{Edge, Network, Region};

/// Edges times hops squared, below which threads cost more than they save.
const PARALLEL_SIZE: usize = 100_000;

/// What the threads of one search share.
pub(super) struct Hunt<'a, G> {
    pub(super) network: &'a Network,
    pub(super) goal: &'a G,
    pub(super) board: &'a Board,
    pub(super) budget: &'a Budget<'a>,
}

impl<G: Goal> Hunt<'_, G> {
    /// Runs one errand, its first legs dealt out between the threads.
    pub(super) fn share(&self, errand: Errand) -> Result<(), Exhausted> {
        // Every thread finds the same bounds, so a short search has nothing to share.
        let threads = if errand.hops > 2 {
            self.threads(errand.hops)
        } else {
            1
        };
        in_parallel(threads, |thread| {
            let first_leg = |to: u32| to as usize % threads == thread && (errand.first_leg)(to);
            Walker::new(self).run([Errand {
                first_leg: &first_leg,
                ..errand
            }])
        })
    }

    /// Runs errands in order, each on the next thread that is free.
    pub(super) fn deal<'e>(
        &self,
        count: usize,
        hops: usize,
        errand: impl Fn(usize) -> Option<Errand<'e>> + Sync,
    ) -> Result<(), Exhausted> {
        let taken = AtomicUsize::new(0);
        let next = || {
            // The first errands are by far the longest, and the last too short to take one by one.
            let batch = 1 + taken.load(Relaxed) / 64;
            let first = taken.fetch_add(batch, Relaxed);
            (first < count).then(|| first..count.min(first + batch))
        };
        in_parallel(self.threads(hops), |_| {
            Walker::new(self).run(std::iter::from_fn(next).flatten().filter_map(&errand))
        })
    }

    fn threads(&self, hops: usize) -> usize {
        let size = self
            .network
            .edge_count()
            .saturating_mul(hops)
            .saturating_mul(hops);
        if self.budget.is_shared() && size >= PARALLEL_SIZE {
            rayon::current_num_threads()
        } else {
            1
        }
    }
}

fn in_parallel(
    threads: usize,
    work: impl Fn(usize) -> Result<(), Exhausted> + Sync + Send,
) -> Result<(), Exhausted> {
    if threads == 1 {
        work(0)
    } else {
        (0..threads).into_par_iter().try_for_each(work)
    }
}

/// The trips that one thread is to try.
#[derive(Clone, Copy)]
pub(super) struct Errand<'a> {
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

impl<'a> Errand<'a> {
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
