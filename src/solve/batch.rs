//! Relaxes the edges of many vertices at once, on all threads.
//!
//! Threads first find the offers that are improvements, and sort them into bins by the block of
//! vertices that they enter. Then each block takes its own. A vertex meets its offers in the order of
//! their tails, so the result is that of one thread going through them one by one.

use std::hint::select_unpredictable;

use rayon::prelude::*;

use super::prefetch;
use super::run::{Offer, PARALLEL_EDGES, Run};
use super::worklist::Worklist;
use crate::graph::{Adjacency, Label};

/// The vertices are divided into about so many blocks, each of at least so many.
const BLOCKS: usize = 16;
const LEAST_BLOCK: usize = 1 << 12;

/// Larger batches wake the threads less often. Smaller ones gain more from those before them.
const BATCH_EDGES: usize = 1 << 18;

/// More tasks than threads, so that uneven ones even out.
const TASKS_PER_THREAD: usize = 4;

/// How many offers in a bin ahead of the present one memory is asked for.
const AHEAD: usize = 16;

/// The edges that are filtered together, and those of a row that are listed in one step.
const STAGE: usize = 512;
const STEP: usize = 16;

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
        let block = LEAST_BLOCK.max(graph.vertex_count() / BLOCKS);
        Self {
            size: BATCH_EDGES.div_ceil(graph.mean_degree()),
            block_bits: block.next_power_of_two().ilog2(),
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
        self.bins.iter_mut().flatten().for_each(Vec::clear);
    }

    /// Returns the number of edges examined.
    fn sort_offers(&mut self, run: &Run<'_, L>, tails: &[Tail<L>]) -> u64 {
        let block_bits = self.block_bits;
        let sort = |(tails, bins): (&[Tail<L>], &mut Bins<L>)| {
            improving_offers(run, tails, |offer| {
                bins[(offer.to >> block_bits) as usize].push(offer)
            })
        };
        let shares = tails.par_chunks(tails.len().div_ceil(self.bins.len()));
        shares.zip(&mut self.bins).map(sort).sum()
    }

    fn take_offers(&self, run: &mut Run<'_, L>, improved: &mut Worklist) {
        let size = 1 << self.block_bits;
        let take = |(block, ((known, parent), waiting)): (usize, Block<L>)| {
            let bins = self.bins.iter().map(|bins| &bins[block]);
            for bin in bins {
                for (index, &Offer { to, from, distance }) in bin.iter().enumerate() {
                    if let Some(later) = bin.get(index + AHEAD) {
                        prefetch::item(known, later.to & (size as u32 - 1));
                        prefetch::item(parent, later.to & (size as u32 - 1));
                    }
                    let at = to as usize & (size - 1);
                    let better = distance < known[at];
                    known[at] = select_unpredictable(better, distance, known[at]);
                    parent[at] = select_unpredictable(better, from, parent[at]);
                    waiting[at / 64] |= u64::from(better) << (at % 64);
                }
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

/// Gives `take` the offers of these tails that are improvements, in order, and counts all.
///
/// Nearly every step waits for memory, and a mispredicted branch would keep those waits from
/// overlapping. So edges are listed and then filtered, a stage at a time, with no branch on the length
/// of a row or on a distance.
fn improving_offers<L: Label>(
    run: &Run<'_, L>,
    tails: &[Tail<L>],
    mut take: impl FnMut(Offer<L>),
) -> u64 {
    let (heads, weights, known) = (
        &run.graph.heads[..],
        &run.graph.weights[..],
        &run.distance[..],
    );
    let spans = Vec::from_iter(tails.iter().map(|&(from, _)| run.graph.span(from)));
    let mut offers = [Offer {
        to: 0,
        from: 0,
        distance: L::ZERO,
    }; STAGE + STEP];
    let mut filter = |edges: &[u32], owners: &[u32]| {
        for ((offer, &edge), &owner) in offers.iter_mut().zip(edges).zip(owners) {
            let ((from, base), to) = (tails[owner as usize], heads[edge as usize]);
            prefetch::item(known, to);
            *offer = Offer {
                to,
                from,
                distance: base.extend(weights[edge as usize]),
            };
        }
        let mut improving = 0;
        for at in 0..edges.len() {
            let offer = offers[at];
            offers[improving] = offer;
            improving += usize::from(offer.distance < known[offer.to as usize]);
        }
        offers[..improving].iter().copied().for_each(&mut take);
    };
    // Each edge's place in the graph, and that of its tail in `tails`. A step lists edges past the end
    // of its row, and the next writes over them.
    let (mut edges, mut owners, mut count) = ([0; STAGE + STEP], [0; STAGE + STEP], 0);
    for (owner, span) in (0..).zip(&spans) {
        prefetch::row((&heads[span.clone()], &weights[span.clone()]));
        for start in span.clone().step_by(STEP) {
            let step: [u32; STEP] = std::array::from_fn(|at| (start + at) as u32);
            edges[count..][..STEP].copy_from_slice(&step);
            owners[count..][..STEP].fill(owner);
            count += STEP.min(span.end - start);
            if count >= STAGE {
                filter(&edges[..count], &owners);
                count = 0;
            }
        }
    }
    filter(&edges[..count], &owners);
    spans.iter().map(|span| span.len() as u64).sum()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::Columns;

    #[test]
    fn a_batch_does_what_one_thread_does_edge_by_edge() {
        let mut rng = fastrand::Rng::with_seed(1);
        for count in [1000, 70_000, 140_000] {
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
