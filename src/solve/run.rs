//! The state of one solve, and the steps that all engines share.

use std::convert::Infallible;

use super::parents::{Climber, Loop, NO_PARENT, loop_above};
use super::simd::{self, LongRow};
use crate::graph::{Adjacency, Label};
use crate::interrupt::Watched;

/// Below this many edges, a step stays on the calling thread.
pub(super) const PARALLEL_EDGES: usize = 1 << 15;

/// Up to this many vertices, the distances stay in cache.
pub(super) const CACHED_VERTICES: usize = 1 << 17;

/// From how many of a round's changed vertices a loop of parents is sought.
const WITNESSES: usize = 32;

/// How many relaxations pay for one step of that search.
const CALLS_PER_CLIMB: u64 = 16;

/// "The distance of `to` could be `distance`, by way of `from`."
#[derive(Clone, Copy)]
pub(super) struct Offer<L> {
    pub(super) to: u32,
    pub(super) from: u32,
    pub(super) distance: L,
}

/// Tentative distances and parents, and the work spent on them.
///
/// Throughout, `distance[v]` is at least `distance[parent[v]]` extended by an edge between the two.
pub(super) struct Run<'g, L> {
    pub(super) graph: &'g Adjacency<L>,
    pub(super) distance: Vec<L>,
    pub(super) parent: Vec<u32>,
    pub(super) rounds: u64,
    pub(super) calls: u64,
    /// The longest chain of parents that the last search for a loop met.
    pub(super) depth: usize,
    pub(super) interrupt: Watched,
    climber: Climber,
    next_search: u64,
}

impl<'g, L: Label> Run<'g, L> {
    pub(super) fn new(graph: &'g Adjacency<L>, sources: &[u32]) -> Self {
        let vertex_count = graph.vertex_count();
        let mut distance = vec![L::UNREACHED; vertex_count];
        sources
            .iter()
            .for_each(|&source| distance[source as usize] = L::ZERO);
        Self {
            graph,
            distance,
            parent: vec![NO_PARENT; vertex_count],
            rounds: 0,
            calls: 0,
            depth: 0,
            interrupt: Watched::here(),
            climber: Climber::new(vertex_count),
            next_search: 0,
        }
    }

    #[inline]
    pub(super) fn is_reached(&self, vertex: u32) -> bool {
        self.distance[vertex as usize] != L::UNREACHED
    }

    /// The distance of a reached vertex, safe to extend by any edge.
    #[inline]
    pub(super) fn extendable(&self, vertex: u32) -> Result<L, Loop> {
        let distance = self.distance[vertex as usize];
        if distance < L::FLOOR {
            Err(loop_above(&self.parent, vertex))
        } else {
            Ok(distance)
        }
    }

    /// Each of these reached vertices with its present distance.
    pub(super) fn with_distances(&self, vertices: &[u32]) -> Result<Vec<(u32, L)>, Loop> {
        let mut pairs = Vec::with_capacity(vertices.len());
        for &vertex in vertices {
            pairs.push((vertex, self.extendable(vertex)?));
        }
        Ok(pairs)
    }

    /// Takes the offer if it is an improvement.
    #[inline]
    pub(super) fn relax(&mut self, Offer { to, from, distance }: Offer<L>) -> bool {
        let improves = distance < self.distance[to as usize];
        if improves {
            self.distance[to as usize] = distance;
            self.parent[to as usize] = from;
        }
        improves
    }

    /// Calls `visit` with the offer of each edge that leaves `from` at the distance `base`, but for
    /// some that are no improvement.
    #[inline(always)]
    pub(super) fn for_offers<E>(
        &mut self,
        from: u32,
        base: L,
        mut visit: impl FnMut(&mut Self, Offer<L>) -> Result<(), E>,
    ) -> Result<(), E> {
        let (mut heads, mut weights) = self.graph.row(from);
        self.calls += heads.len() as u64;
        let mut long_row = None;
        if heads.len() >= simd::LONG_ROW {
            (heads, long_row) = (&[], Some(LongRow::new(self.graph, from, base)));
        }
        loop {
            for (&to, &weight) in heads.iter().zip(weights) {
                let distance = base.extend(weight);
                visit(self, Offer { to, from, distance })?;
            }
            match long_row
                .as_mut()
                .and_then(|row| row.next_edges(&self.distance))
            {
                Some(next) => (heads, weights) = next,
                None => return Ok(()),
            }
        }
    }

    /// Relaxes the edges that leave `from`, in place.
    #[inline]
    pub(super) fn scan(&mut self, from: u32, improved: impl FnMut(u32)) -> Result<(), Loop> {
        self.scan_from(from, self.extendable(from)?, improved);
        Ok(())
    }

    /// The same from a distance that the vertex has, or once had.
    #[inline]
    pub(super) fn scan_from(&mut self, from: u32, base: L, mut improved: impl FnMut(u32)) {
        let Ok(()) = self.for_offers(from, base, |run, offer| {
            if run.relax(offer) {
                improved(offer.to);
            }
            Ok::<_, Infallible>(())
        });
    }

    /// An interrupt ends the engine as an empty loop, which [`Outcome::of`](super::Outcome::of)
    /// turns into an error.
    #[inline]
    pub(super) fn count_round(&mut self) -> Result<(), Loop> {
        self.rounds += 1;
        if self.interrupt.is_raised() {
            return Err(Loop(Vec::new()));
        }
        Ok(())
    }

    /// Counts a round, and looks for a loop above a sample of the vertices that it changed.
    ///
    /// A negative cycle keeps its descendants changing while the rest settles, so it shows soon
    /// after it forms. From round |V| on, every changed vertex lies below a loop. The search
    /// waits until relaxations have paid for it, or the number of rounds has doubled.
    pub(super) fn end_round(&mut self, changed: &[u32]) -> Result<(), Loop> {
        self.count_round()?;
        if self.calls < self.next_search && !self.rounds.is_power_of_two() {
            return Ok(());
        }
        self.depth = 0;
        for &witness in changed.iter().step_by(changed.len() / WITNESSES + 1) {
            self.depth = self.depth.max(self.climber.climb(&self.parent, witness)?);
        }
        self.next_search = self.calls + CALLS_PER_CLIMB * self.climber.reset() as u64;
        Ok(())
    }
}
