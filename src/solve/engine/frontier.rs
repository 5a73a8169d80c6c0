//! Scans only the vertices that changed, a batch at a time.
//!
//! Later batches of a round gain from earlier ones, and no result depends on the number of threads.

use rayon::prelude::*;

use super::GiveUp;
use crate::graph::Label;
use crate::solve::batch::Batches;
use crate::solve::parents::Loop;
use crate::solve::run::{PARALLEL_EDGES, Run};
use crate::solve::worklist::Worklist;

pub(super) fn resume<L: Label>(
    run: &mut Run<'_, L>,
    pending: &[u32],
    mut give_up: impl GiveUp<L>,
) -> Result<Vec<u32>, Loop> {
    let mut batches = Batches::new(run.graph);
    let mut worklist = Worklist::new(run.graph.vertex_count(), pending);
    let mut active = worklist.next_round();
    // What waits at first may not have improved since its last scan, so nothing is skipped for it.
    let mut may_skip = false;
    while !active.is_empty() && !give_up(run, &active) {
        if active.len() * run.graph.mean_degree() < PARALLEL_EDGES {
            for &tail in &active {
                if release(run, tail, &mut worklist, may_skip) {
                    run.scan(tail, |head| worklist.insert(head))?;
                }
            }
        } else {
            for batch in active.chunks(batches.size) {
                let tails = release_all(run, batch, &mut worklist, may_skip)?;
                batches.relax(run, &tails, &mut worklist);
            }
        }
        (active, may_skip) = (worklist.next_round(), true);
        run.end_round(&active)?;
    }
    Ok(active)
}

/// Takes a vertex off the list, and tells whether it is worth a scan.
///
/// It is not if its parent waits: the parent has improved since, and will improve it again. Rounding
/// can swallow that improvement, so floats are always scanned.
#[inline]
fn release<L: Label>(run: &Run<'_, L>, tail: u32, worklist: &mut Worklist, may_skip: bool) -> bool {
    worklist.release(tail);
    !(L::EXACT && may_skip && worklist.contains(run.parent[tail as usize]))
}

/// [`release`] for ascending vertices, on all threads. Gives those worth a scan, with their distances.
fn release_all<L: Label>(
    run: &Run<'_, L>,
    batch: &[u32],
    worklist: &mut Worklist,
    may_skip: bool,
) -> Result<Vec<(u32, L)>, Loop> {
    const SHARE: usize = 1 << 13;
    let (waiting, first) = (&*worklist, batch[0]);
    let worthwhile = |share: &[u32]| {
        let (mut kept, mut count) = (vec![0; share.len()], 0);
        for &tail in share {
            let parent = run.parent[tail as usize];
            // A parent that comes earlier in the batch has been released by now.
            let waits = waiting.contains(parent) & !(first..=tail).contains(&parent);
            kept[count] = tail;
            count += usize::from(!(L::EXACT & may_skip & waits));
        }
        run.with_distances(&kept[..count])
    };
    let shares: Vec<_> = batch.par_chunks(SHARE).map(worthwhile).collect();
    batch.iter().for_each(|&tail| worklist.release(tail));
    Ok(shares.into_iter().collect::<Result<Vec<_>, _>>()?.concat())
}
