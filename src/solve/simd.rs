//! Skips the edges of a long row that improve nothing, 16 at a time with SIMD.
//!
//! In a dense graph nearly every edge is such an edge.

use std::ops::Range;

use super::prefetch;
use crate::graph::{Adjacency, Label};

const BLOCK: usize = 16;
pub(super) const LONG_ROW: usize = 4 * BLOCK;
/// How far ahead weights are asked for.
const AHEAD_BYTES: usize = 1024;

/// A scan of one row from the distance `base`.
pub(super) struct LongRow<'g, L> {
    base: L,
    heads: &'g [u32],
    weights: &'g [L],
    /// The edges that are dealt with.
    done: usize,
    /// In a dense graph, what is left of the present run of heads, and the later runs.
    runs: Option<(Range<u32>, &'g [Range<u32>])>,
    /// The heads of a block within a run, which spare reading those in memory.
    counted: [u32; BLOCK],
}

impl<'g, L: Label> LongRow<'g, L> {
    pub(super) fn new(graph: &'g Adjacency<L>, tail: u32, base: L) -> Self {
        let (heads, weights) = graph.row(tail);
        Self {
            base,
            heads,
            weights,
            done: 0,
            runs: graph.runs.as_ref().map(|runs| (0..0, runs.row(tail))),
            counted: [0; BLOCK],
        }
    }

    /// The heads and weights of the next edges that must be tried one by one. Those skipped offer
    /// more than `distance` has, or in integers as much.
    #[inline(never)]
    pub(super) fn next_edges(&mut self, distance: &[L]) -> Option<(&[u32], &[L])> {
        let block = self.next_block(distance)?;
        let heads = match &self.runs {
            Some((run, _)) => {
                self.counted = std::array::from_fn(|at| run.start - block.len() as u32 + at as u32);
                &self.counted[..block.len()]
            }
            None => &self.heads[block.clone()],
        };
        Some((heads, &self.weights[block]))
    }

    #[cfg_attr(target_arch = "x86_64", expect(unsafe_code))]
    fn next_block(&mut self, distance: &[L]) -> Option<Range<usize>> {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2") {
            // SAFETY: the processor has AVX2.
            return unsafe { self.with_avx2(distance) };
        }
        self.portable(distance)
    }

    /// The same safe code, compiled for wider registers.
    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx2")]
    fn with_avx2(&mut self, distance: &[L]) -> Option<Range<usize>> {
        self.portable(distance)
    }

    #[inline(always)]
    fn portable(&mut self, distance: &[L]) -> Option<Range<usize>> {
        while self.done < self.weights.len() {
            let (base, weights) = (self.base, self.weights[self.done..].as_chunks().0.iter());
            let (blocks, left) = match &mut self.runs {
                Some((run, later)) => {
                    if run.start == run.end {
                        *run = later.split_off_first()?.clone();
                    }
                    let known = distance[run.start as usize..run.end as usize].as_chunks().0;
                    (useless(base, weights.zip(known.iter().copied())), run.len())
                }
                None => {
                    let heads = self.heads[self.done..].as_chunks().0.iter();
                    let known = heads.map(|heads| heads.map(|head| distance[head as usize]));
                    (
                        useless(base, weights.zip(known)),
                        self.weights.len() - self.done,
                    )
                }
            };
            let (skipped, passed) = (blocks * BLOCK, left.min((blocks + 1) * BLOCK));
            self.runs
                .iter_mut()
                .for_each(|(run, _)| run.start += passed as u32);
            let block = self.done + skipped..self.done + passed;
            self.done = block.end;
            if !block.is_empty() {
                return Some(block);
            }
        }
        None
    }
}

/// How many blocks at the start improve nothing. Each has weights, and the distances of their heads.
#[inline(always)]
fn useless<'a, L: Label>(
    base: L,
    blocks: impl Iterator<Item = (&'a [L; BLOCK], [L; BLOCK])>,
) -> usize {
    let mut count = 0;
    for (weights, known) in blocks {
        prefetch::at(weights.as_ptr().wrapping_byte_add(AHEAD_BYTES));
        // Rounding can turn an improvement into a tie.
        let may_improve = |at: usize| match base.extend(weights[at]) {
            offer if L::EXACT => offer < known[at],
            offer => offer <= known[at],
        };
        if (0..BLOCK).fold(false, |any, at| any | may_improve(at)) {
            break;
        }
        count += 1;
    }
    count
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::Columns;

    #[test]
    fn the_blocks_hold_every_improvement_and_little_else() {
        let mut rng = fastrand::Rng::with_seed(1);
        for case in 0..40 {
            let count = rng.u32(150..300);
            let mut heads = Vec::from_iter(0..count);
            if case % 2 == 0 {
                rng.shuffle(&mut heads);
            }
            let mut columns = Columns::default();
            for (tail, &head) in
                (0..count).flat_map(|tail| heads.iter().map(move |head| (tail, head)))
            {
                if tail != head {
                    columns.push(tail, head, rng.i32(-5..1000));
                }
            }
            let graph = Adjacency::new(count as usize, columns);
            assert_eq!(graph.runs.is_some(), case % 2 == 1);
            let distance: Vec<i32> = (0..count).map(|_| rng.i32(0..10)).collect();
            for tail in graph.vertices() {
                let [mut quick, mut plain, mut row] =
                    [(); 3].map(|()| LongRow::new(&graph, tail, 3));
                let blocks = Vec::from_iter(std::iter::from_fn(|| quick.next_block(&distance)));
                assert_eq!(
                    blocks,
                    Vec::from_iter(std::iter::from_fn(|| plain.portable(&distance)))
                );
                for block in &blocks {
                    let (heads, weights) = graph.row(tail);
                    assert_eq!(
                        row.next_edges(&distance),
                        Some((&heads[block.clone()], &weights[block.clone()]))
                    );
                }
                let edges = graph.edges(tail).enumerate();
                let improving =
                    edges.filter(|&(_, (head, weight))| 3 + weight < distance[head as usize]);
                let improving = Vec::from_iter(improving.map(|(edge, _)| edge));
                assert!(
                    improving
                        .iter()
                        .all(|edge| blocks.iter().any(|block| block.contains(edge)))
                );
                assert!(blocks.len() <= improving.len() + 2);
            }
        }
    }
}
