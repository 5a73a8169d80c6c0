//! Synchronous rounds: each vertex takes the best that its in-neighbours had a round ago.
//!
//! After round k, each distance is exactly that of the best walk of at most k edges. Offers are taken
//! in order of their tails and only when strictly better, so ties go to the fewest hops and then to
//! the earliest parent, on any number of threads.

use rayon::prelude::*;

use crate::graph::{Adjacency, Label};
use crate::solve::parents::Loop;
use crate::solve::run::{Offer, PARALLEL_EDGES, Run, TASK_EDGES};
use crate::solve::worklist::Worklist;

pub(super) fn solve<L: Label>(run: &mut Run<'_, L>, sources: &[u32]) -> Result<(), Loop> {
    let mut rounds = Rounds::new(run, sources);
    while !rounds.changed.is_empty() {
        rounds.step(run)?;
        run.end_round(&rounds.changed)?;
    }
    Ok(())
}

pub(in crate::solve) struct Rounds<L> {
    /// The vertices that the last round improved, ascending.
    pub(in crate::solve) changed: Vec<u32>,
    improved: Worklist,
    incoming: Option<Adjacency<L>>,
}

impl<L: Label> Rounds<L> {
    pub(in crate::solve) fn new(run: &Run<'_, L>, sources: &[u32]) -> Self {
        let mut improved = Worklist::new(run.graph.vertex_count(), sources);
        Self {
            changed: improved.drain(),
            improved,
            incoming: None,
        }
    }

    pub(in crate::solve) fn step(&mut self, run: &mut Run<'_, L>) -> Result<(), Loop> {
        let graph = run.graph;
        // Only a changed vertex has anything new to offer. While those are few, asking them gives
        // the same minima for less work than asking every in-neighbour.
        let offers = if 2 * self.changed.len() < graph.vertex_count() {
            run.offers_from(&self.changed)?
        } else {
            self.changed
                .iter()
                .try_for_each(|&vertex| run.extendable(vertex).map(drop))?;
            run.calls += graph.edge_count() as u64;
            best_offers(
                self.incoming.get_or_insert_with(|| graph.reversed()),
                &run.distance,
            )
        };
        for offer in offers.into_iter().flatten() {
            if run.relax(offer) {
                self.improved.insert(offer.to);
            }
        }
        self.changed = self.improved.drain();
        Ok(())
    }
}

fn best_offers<L: Label>(incoming: &Adjacency<L>, distance: &[L]) -> Vec<Vec<Offer<L>>> {
    let best = |to| best_offer(incoming, distance, to);
    if incoming.edge_count() < PARALLEL_EDGES {
        return vec![incoming.vertices().filter_map(best).collect()];
    }
    let (count, task) = (
        incoming.vertices().end,
        TASK_EDGES.div_ceil(incoming.mean_degree()),
    );
    let starts = incoming.vertices().into_par_iter().step_by(task);
    starts
        .map(|start| {
            (start..count.min(start + task as u32))
                .filter_map(best)
                .collect()
        })
        .collect()
}

#[inline]
fn best_offer<L: Label>(incoming: &Adjacency<L>, distance: &[L], to: u32) -> Option<Offer<L>> {
    let mut best = Offer {
        to,
        from: to,
        distance: L::UNREACHED,
    };
    for (from, weight) in incoming.edges(to) {
        let base = distance[from as usize];
        let distance = if base == L::UNREACHED {
            base
        } else {
            base.extend(weight)
        };
        if distance < best.distance {
            best = Offer { to, from, distance };
        }
    }
    (best.distance < distance[to as usize]).then_some(best)
}
