//! Scans only the vertices that changed, a batch at a time.
//!
//! Threads read the distances to collect a batch's offers, and the offers are then taken in order.
//! Later batches of a round gain from earlier ones, and no result depends on the number of threads.

use super::GiveUp;
use crate::graph::Label;
use crate::solve::parents::Loop;
use crate::solve::run::{PARALLEL_EDGES, Run};
use crate::solve::worklist::Worklist;

/// Larger batches wake the threads less often; smaller ones see fresher distances.
const BATCH_EDGES: usize = 1 << 18;

pub(super) fn resume<L: Label>(
    run: &mut Run<'_, L>,
    pending: &[u32],
    mut give_up: impl GiveUp<L>,
) -> Result<Vec<u32>, Loop> {
    let degree = run.graph.mean_degree();
    let mut worklist = Worklist::new(run.graph.vertex_count(), pending);
    let mut active = worklist.next_round();
    while !active.is_empty() && !give_up(run, &active) {
        for batch in active.chunks(BATCH_EDGES.div_ceil(degree)) {
            if batch.len() * degree < PARALLEL_EDGES {
                scan_in_place(run, batch, &mut worklist)?;
            } else {
                scan_in_parallel(run, batch, &mut worklist)?;
            }
        }
        active = worklist.next_round();
        run.end_round(&active)?;
    }
    Ok(active)
}

fn scan_in_place<L: Label>(
    run: &mut Run<'_, L>,
    batch: &[u32],
    worklist: &mut Worklist,
) -> Result<(), Loop> {
    for &tail in batch {
        worklist.release(tail);
        run.scan(tail, |head| worklist.insert(head))?;
    }
    Ok(())
}

fn scan_in_parallel<L: Label>(
    run: &mut Run<'_, L>,
    batch: &[u32],
    worklist: &mut Worklist,
) -> Result<(), Loop> {
    batch.iter().for_each(|&tail| worklist.release(tail));
    for offer in run.offers_from(batch)?.into_iter().flatten() {
        if run.relax(offer) {
            worklist.insert(offer.to);
        }
    }
    Ok(())
}
