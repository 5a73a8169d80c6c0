//! The state of one solve, and the steps that all engines share.

use rayon::prelude::*;

use super::parents::{Climber, Loop, NO_PARENT, loop_above};
use super::vector;
use crate::graph::{Adjacency, Label};

/// Below this many edges, a step stays on the calling thread.
pub(super) const PARALLEL_EDGES: usize = 1 << 15;

/// About how many edges one parallel task examines.
pub(super) const TASK_EDGES: usize = 1 << 12;

/// From how many of a round's changed vertices a loop of parents is sought.
const WITNESSES: usize = 128;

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

    /// Calls `visit` with the offer of each edge that leaves `from`, but for some that are no
    /// improvement.
    #[inline]
    pub(super) fn for_offers(
        &mut self,
        from: u32,
        mut visit: impl FnMut(&mut Self, Offer<L>) -> Result<(), Loop>,
    ) -> Result<(), Loop> {
        let base = self.extendable(from)?;
        let (heads, weights) = self.graph.row(from);
        self.calls += heads.len() as u64;
        let mut done = 0;
        while done < heads.len() {
            let (heads, weights) = (&heads[done..], &weights[done..]);
            let block = vector::next_block(base, heads, weights, &self.distance);
            for (&to, &weight) in heads[block.clone()].iter().zip(&weights[block.clone()]) {
                visit(
                    self,
                    Offer {
                        to,
                        from,
                        distance: base.extend(weight),
                    },
                )?;
            }
            done += block.end;
        }
        Ok(())
    }

    /// Relaxes the edges that leave `from`, in place.
    #[inline]
    pub(super) fn scan(&mut self, from: u32, mut improved: impl FnMut(u32)) -> Result<(), Loop> {
        self.for_offers(from, |run, offer| {
            if run.relax(offer) {
                improved(offer.to);
            }
            Ok(())
        })
    }

    /// The improvements that the edges leaving `tails` offer, in order, with nothing changed yet.
    pub(super) fn offers_from(&mut self, tails: &[u32]) -> Result<Vec<Vec<Offer<L>>>, Loop> {
        let degree = self.graph.mean_degree();
        let tasks: Vec<_> = if tails.len() * degree < PARALLEL_EDGES {
            vec![self.gather(tails)?]
        } else {
            let tasks = tails.par_chunks(TASK_EDGES.div_ceil(degree));
            tasks
                .map(|tails| self.gather(tails))
                .collect::<Result<_, _>>()?
        };
        self.calls += tasks.iter().map(|(_, calls)| *calls as u64).sum::<u64>();
        Ok(tasks.into_iter().map(|(offers, _)| offers).collect())
    }

    /// Every offer is written and only an improvement is kept. With no branch to mispredict, the
    /// processor overlaps the cache misses of many edges.
    fn gather(&self, tails: &[u32]) -> Result<(Vec<Offer<L>>, usize), Loop> {
        let calls = tails.iter().map(|&tail| self.graph.span(tail).len()).sum();
        let mut offers = vec![
            Offer {
                to: 0,
                from: 0,
                distance: L::ZERO
            };
            calls
        ];
        let mut kept = 0;
        for &from in tails {
            let base = self.extendable(from)?;
            for (to, weight) in self.graph.edges(from) {
                let distance = base.extend(weight);
                offers[kept] = Offer { to, from, distance };
                kept += usize::from(distance < self.distance[to as usize]);
            }
        }
        Ok((offers[..kept].to_vec(), calls))
    }

    /// Counts a round, and looks for a loop above a sample of the vertices that it changed.
    ///
    /// A negative cycle keeps its descendants changing while the rest settles, so it shows soon
    /// after it forms. From round |V| on, every changed vertex lies below a loop. The search
    /// waits until relaxations have paid for it, or the number of rounds has doubled.
    pub(super) fn end_round(&mut self, changed: &[u32]) -> Result<(), Loop> {
        self.rounds += 1;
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
