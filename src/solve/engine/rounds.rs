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
    let mut improved = Worklist::new(run.graph.vertex_count(), sources);
    let mut batches = Batches::new(run.graph);
    // Only an in-neighbour that changed has anything new to offer, so the others are not asked.
    let mut changed = improved.drain();
    while !changed.is_empty() {
        for batch in run.with_distances(&changed)?.chunks(batches.size) {
            batches.relax(run, batch, &mut improved);
        }
        changed = improved.drain();
        run.end_round(&changed)?;
    }
    Ok(())
}
