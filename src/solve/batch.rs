//! Relaxes the edges of many vertices at once, on all threads.
//!
//! Threads first sort the offers into bins by the block of vertices that they enter. Then each block
//! takes its own, while its distances stay in one core's cache. A vertex meets its offers in the order
//! of their tails, so the result is that of one thread going through them one by one.

use std::hint::select_unpredictable;

use rayon::prelude::*;

use super::prefetch;
use super::run::{CACHED_VERTICES, Offer, PARALLEL_EDGES, Run};
use super::worklist::Worklist;
use crate::graph::{Adjacency, Label};

/// The distances and parents of a block this size fit a second-level cache.
const BLOCK_VERTICES: usize = 1 << 15;

/// Writing to many more bins than this at once misses the cache again.
const MOST_BLOCKS: usize = 512;

/// Larger batches wake the threads less often; smaller ones take less memory.
const LEAST_BATCH_EDGES: usize = 1 << 18;

/// More tasks than threads, so that uneven ones even out.
const TASKS_PER_THREAD: usize = 4;

/// How many rows, or offers in a bin, ahead of the present one memory is asked for.
const AHEAD: usize = 16;

/// A vertex to scan, and the distance to extend.
type Tail<L> = (u32, L);

/// The distances and parents of a block's vertices, and the bits of those that wait.
type Block<'a, L> = ((&'a mut [L], &'a mut [u32]), &'a mut [u64]);

/// The offers that one task has for each block.
type Bins<L> = Vec<Vec<Offer<L>>>;

/// Keeps the bins' memory from one batch to the next.
pub(super) struct Batches<L> {
    /// How many tails a batch should have, for its edges to enter each block many times.
    pub(super) size: usize,
    block_bits: u32,
    bins: Vec<Bins<L>>,
}

impl<L: Label> Batches<L> {
    pub(super) fn new(graph: &Adjacency<L>) -> Self {
        let vertex_count = graph.vertex_count();
        Self {
            size: LEAST_BATCH_EDGES
                .max(2 * vertex_count)
                .div_ceil(graph.mean_degree()),
            block_bits: BLOCK_VERTICES.max(vertex_count / MOST_BLOCKS).ilog2(),
            bins: Vec::new(),
        }
    }

    pub(super) fn relax(
        &mut self,
        run: &mut Run<'_, L>,
        tails: &[Tail<L>],
        improved: &mut Worklist,
    ) {
        if tails.len() * run.graph.mean_degree() < PARALLEL_EDGES {
            for &(tail, base) in tails {
                run.scan_from(tail, base, |head| improved.insert(head));
            }
        } else {
            self.empty_bins(run.graph);
            run.calls += self.sort_offers(run, tails);
            self.take_offers(run, improved);
        }
    }

    fn empty_bins(&mut self, graph: &Adjacency<L>) {
        let tasks = TASKS_PER_THREAD * rayon::current_num_threads();
        let blocks = graph.vertex_count().div_ceil(1 << self.block_bits);
        self.bins.resize_with(tasks, || vec![Vec::new(); blocks]);
        // Where edges are local, each bin in turn takes all of a task's offers, and would keep that
        // capacity.
        let usual = self.size * graph.mean_degree() / (tasks * blocks);
        for bin in self.bins.iter_mut().flatten() {
            bin.clear();
            bin.shrink_to(4 * usual);
        }
    }

    /// Returns the number of edges examined.
    fn sort_offers(&mut self, run: &Run<'_, L>, tails: &[Tail<L>]) -> u64 {
        let (known, block_bits) = (&run.distance[..], self.block_bits);
        // Storing a useless offer is cheaper than a cache miss to tell that it is one.
        let keep_all = known.len() > CACHED_VERTICES;
        let sort = |(tails, bins): (&[Tail<L>], &mut Bins<L>)| {
            let rows: Vec<_> = tails.iter().map(|&(from, _)| run.graph.row(from)).collect();
            for (index, (&(from, base), &(heads, weights))) in tails.iter().zip(&rows).enumerate() {
                if let Some(&row) = rows.get(index + AHEAD) {
                    prefetch::row(row);
                }
                for (&to, &weight) in heads.iter().zip(weights) {
                    let distance = base.extend(weight);
                    if keep_all || distance < known[to as usize] {
                        let bin = &mut bins[(to >> block_bits) as usize];
                        prefetch::at(bin.as_ptr_range().end.wrapping_add(AHEAD));
                        bin.push(Offer { to, from, distance });
                    }
                }
            }
            rows.iter()
                .map(|(heads, _)| heads.len() as u64)
                .sum::<u64>()
        };
        let shares = tails.par_chunks(tails.len().div_ceil(self.bins.len()));
        shares.zip(&mut self.bins).map(sort).sum()
    }

    fn take_offers(&self, run: &mut Run<'_, L>, improved: &mut Worklist) {
        let size = 1 << self.block_bits;
        let take = |(block, ((known, parent), waiting)): (usize, Block<L>)| {
            let bins = self.bins.iter().map(|bins| &bins[block]);
            if bins.clone().map(Vec::len).sum::<usize>() > size / 16 {
                prefetch::all(known);
                prefetch::all(parent);
            }
            for &Offer { to, from, distance } in bins.flatten() {
                let at = to as usize & (size - 1);
                let better = distance < known[at];
                known[at] = select_unpredictable(better, distance, known[at]);
                parent[at] = select_unpredictable(better, from, parent[at]);
                waiting[at / 64] |= u64::from(better) << (at % 64);
            }
        };
        let blocks = run
            .distance
            .par_chunks_mut(size)
            .zip(run.parent.par_chunks_mut(size));
        let waiting = improved.bitmap().par_chunks_mut(size / 64);
        blocks.zip(waiting).enumerate().for_each(take);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::Columns;

    #[test]
    fn a_batch_does_what_one_thread_does_edge_by_edge() {
        let mut rng = fastrand::Rng::with_seed(1);
        for count in [1000, 70_000, CACHED_VERTICES as u32 + 1] {
            let mut columns = Columns::default();
            for _ in 0..200_000 {
                // Few weights, so that there are ties to settle.
                columns.push(rng.u32(..count), rng.u32(..count), rng.i32(-2..2));
            }
            let graph = Adjacency::new(count as usize, columns);
            let all: Vec<_> = graph.vertices().collect();
            let [mut batched, mut plain] =
                [(); 2].map(|()| (Run::new(&graph, &all), Worklist::new(all.len(), &[])));
            let mut batches = Batches::new(&graph);
            for _ in 0..2 {
                let tails: Vec<_> = all.iter().copied().zip(plain.0.distance.clone()).collect();
                batches.relax(&mut batched.0, &tails, &mut batched.1);
                for (tail, base) in tails {
                    plain.0.scan_from(tail, base, |head| plain.1.insert(head));
                }
            }
            assert!(!batches.bins.is_empty());
            let state = |(run, mut improved): (Run<'_, i32>, Worklist)| {
                (run.distance, run.parent, run.calls, improved.drain())
            };
            assert!(state(batched) == state(plain));
        }
    }
}
