//! In-place passes over all edges in order of their tails, until one changes nothing.
//!
//! After pass k, no distance is above that of the best walk of k edges.

use crate::graph::Label;
use crate::solve::parents::Loop;
use crate::solve::run::Run;
use crate::solve::worklist::Worklist;

pub(super) fn solve<L: Label>(run: &mut Run<'_, L>) -> Result<(), Loop> {
    let mut improved = Worklist::new(run.graph.vertex_count(), &[]);
    loop {
        for tail in run.graph.vertices() {
            if run.is_reached(tail) {
                run.scan(tail, |head| improved.insert(head))?;
            } else {
                // The textbook calls relax on these edges too, and its counts are the yardstick.
                run.calls += run.graph.span(tail).len() as u64;
            }
        }
        let changed = improved.drain();
        run.end_round(&changed)?;
        if changed.is_empty() {
            return Ok(());
        }
    }
}
