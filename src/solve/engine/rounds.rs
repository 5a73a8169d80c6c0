//! Synchronous rounds: each vertex takes the best that its in-neighbours had a round ago.
//!
//! After round k, each distance is exactly that of the best walk of at most k edges. Offers are taken
//! in order of their tails and only when strictly better, so ties go to the fewest hops and then to
//! the earliest parent, on any number of threads.

use crate::graph::Label;
use crate::solve::batch::Batches;
use crate::solve::parents::Loop;
use crate::solve::run::Run;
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
    batches: Batches<L>,
}

impl<L: Label> Rounds<L> {
    pub(in crate::solve) fn new(run: &Run<'_, L>, sources: &[u32]) -> Self {
        let mut improved = Worklist::new(run.graph.vertex_count(), sources);
        Self {
            changed: improved.drain(),
            improved,
            batches: Batches::new(run.graph),
        }
    }

    /// Only an in-neighbour that changed has anything new to offer, so the others are not asked.
    pub(in crate::solve) fn step(&mut self, run: &mut Run<'_, L>) -> Result<(), Loop> {
        for batch in run.with_distances(&self.changed)?.chunks(self.batches.size) {
            self.batches.relax(run, batch, &mut self.improved);
        }
        self.changed = self.improved.drain();
        Ok(())
    }
}
