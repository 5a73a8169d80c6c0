//! Spreads a search's tasks over threads.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;

use super::branch_and_bound::BranchAndBound;
use super::budget::Exhausted;
use super::objective::Objective;
use super::task::{Problem, Task};

/// Edges times hops squared, below which threads cost more than they save.
const PARALLEL_SIZE: usize = 100_000;

impl<G: Objective> Problem<'_, G> {
    /// Runs one task, its first legs divided between the threads.
    pub(super) fn share(&self, task: Task) -> Result<(), Exhausted> {
        // Every thread finds the same bounds, so a short search has nothing to share.
        let threads = if task.hops > 2 {
            self.threads(task.hops)
        } else {
            1
        };
        in_parallel(threads, |thread| {
            let first_leg = |to: u32| to as usize % threads == thread && (task.first_leg)(to);
            BranchAndBound::new(self).run([Task {
                first_leg: &first_leg,
                ..task
            }])
        })
    }

    /// Runs tasks in order, each on the next thread that is free.
    pub(super) fn deal<'e>(
        &self,
        count: usize,
        hops: usize,
        task: impl Fn(usize) -> Option<Task<'e>> + Sync,
    ) -> Result<(), Exhausted> {
        let taken = AtomicUsize::new(0);
        let next = || {
            // The first tasks are by far the longest, and the last too short to take one by one.
            let batch = 1 + taken.load(Relaxed) / 64;
            let first = taken.fetch_add(batch, Relaxed);
            (first < count).then(|| first..count.min(first + batch))
        };
        in_parallel(self.threads(hops), |_| {
            BranchAndBound::new(self).run(std::iter::from_fn(next).flatten().filter_map(&task))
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
