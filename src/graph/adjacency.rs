//! Edges in compressed sparse row (CSR) form, which is what the engines read.

use std::ops::Range;

use rayon::prelude::*;

use super::runs::Runs;

/// Below this many edges, sorting them on one thread is quicker than waking others.
const PARALLEL_EDGES: usize = 1 << 18;

/// Each sorting thread reads all the edges, so more than a few gain nothing.
const MOST_SORTERS: usize = 8;

/// Edges in any order.
#[derive(Clone, Debug)]
pub(crate) struct Columns<T> {
    pub(crate) tails: Vec<u32>,
    pub(crate) heads: Vec<u32>,
    pub(crate) weights: Vec<T>,
}

impl<T> Default for Columns<T> {
    fn default() -> Self {
        Self::with_capacity(0)
    }
}

impl<T> Columns<T> {
    pub(crate) fn with_capacity(edges: usize) -> Self {
        Self {
            tails: Vec::with_capacity(edges),
            heads: Vec::with_capacity(edges),
            weights: Vec::with_capacity(edges),
        }
    }

    #[inline]
    pub(crate) fn push(&mut self, tail: u32, head: u32, weight: T) {
        self.tails.push(tail);
        self.heads.push(head);
        self.weights.push(weight);
    }

    pub(crate) fn len(&self) -> usize {
        self.tails.len()
    }
}

/// The edges that leave `v` lie at `offsets[v]..offsets[v + 1]`.
#[derive(Clone, Debug)]
pub(crate) struct Adjacency<T> {
    offsets: Vec<u32>,
    pub(crate) heads: Vec<u32>,
    pub(crate) weights: Vec<T>,
    /// The heads again, if the graph is dense.
    pub(crate) runs: Option<Runs>,
}

impl<T> Adjacency<T> {
    fn from_rows(offsets: Vec<u32>, heads: Vec<u32>, weights: Vec<T>) -> Self {
        let rows = (offsets.windows(2)).map(|ends| &heads[ends[0] as usize..ends[1] as usize]);
        Self {
            runs: Runs::of(rows, heads.len()),
            offsets,
            heads,
            weights,
        }
    }

    pub(crate) fn vertex_count(&self) -> usize {
        self.offsets.len() - 1
    }

    pub(crate) fn edge_count(&self) -> usize {
        self.heads.len()
    }

    pub(crate) fn vertices(&self) -> Range<u32> {
        0..self.vertex_count() as u32
    }

    /// Edges per vertex, at least 1.
    pub(crate) fn mean_degree(&self) -> usize {
        (self.edge_count() / self.vertex_count().max(1)).max(1)
    }

    /// Adds vertices that have no edges.
    pub(super) fn grow_to(&mut self, vertex_count: usize) {
        self.offsets
            .resize(vertex_count + 1, self.edge_count() as u32);
        self.runs
            .iter_mut()
            .for_each(|runs| runs.grow_to(vertex_count));
    }

    /// Where the start of a vertex's row is kept.
    #[inline]
    pub(crate) fn offset(&self, vertex: u32) -> &u32 {
        &self.offsets[vertex as usize]
    }

    #[inline]
    pub(crate) fn span(&self, vertex: u32) -> Range<usize> {
        let vertex = vertex as usize;
        self.offsets[vertex] as usize..self.offsets[vertex + 1] as usize
    }

    /// The heads and weights of the edges that leave `vertex`.
    #[inline]
    pub(crate) fn row(&self, vertex: u32) -> (&[u32], &[T]) {
        let span = self.span(vertex);
        (&self.heads[span.clone()], &self.weights[span])
    }

    /// Whether every edge enters a later vertex than it leaves.
    pub(crate) fn points_forward(&self) -> bool {
        self.vertices()
            .all(|tail| self.row(tail).0.iter().all(|&head| head > tail))
    }

    pub(crate) fn map<U>(self, convert: impl FnMut(T) -> U) -> Adjacency<U> {
        let mut weights: Vec<U> = self.weights.into_iter().map(convert).collect();
        weights.shrink_to_fit();
        Adjacency {
            offsets: self.offsets,
            heads: self.heads,
            weights,
            runs: self.runs,
        }
    }

    /// The same edges with other weights, given in the order of `heads`.
    pub(crate) fn with_weights<U>(self, weights: Vec<U>) -> Adjacency<U> {
        assert_eq!(weights.len(), self.edge_count());
        Adjacency {
            offsets: self.offsets,
            heads: self.heads,
            weights,
            runs: self.runs,
        }
    }

    /// Which vertices some start leads to, the starts included.
    pub(crate) fn reachable_from(&self, starts: &[u32]) -> Vec<bool> {
        let mut reached = vec![false; self.vertex_count()];
        let mut waiting = starts.to_vec();
        while let Some(vertex) = waiting.pop() {
            if !std::mem::replace(&mut reached[vertex as usize], true) {
                waiting.extend(
                    self.row(vertex)
                        .0
                        .iter()
                        .filter(|&&head| !reached[head as usize]),
                );
            }
        }
        reached
    }
}

impl<T: Copy + Send + Sync> Adjacency<T> {
    /// Edges that leave the same vertex keep their order.
    pub(crate) fn new(vertex_count: usize, columns: Columns<T>) -> Self {
        let Columns {
            tails,
            heads,
            weights,
        } = columns;
        Self::of(vertex_count, &tails, heads, weights)
    }

    /// As [`new`](Self::new), for a caller that keeps the tails.
    pub(super) fn of(vertex_count: usize, tails: &[u32], heads: Vec<u32>, weights: Vec<T>) -> Self {
        if tails.is_sorted() {
            Self::from_rows(offsets_of(vertex_count, tails), heads, weights)
        } else {
            Self::sorted(vertex_count, tails, &heads, &weights)
        }
    }

    #[inline]
    pub(crate) fn edges(&self, vertex: u32) -> impl Iterator<Item = (u32, T)> + '_ {
        let (heads, weights) = self.row(vertex);
        heads.iter().copied().zip(weights.iter().copied())
    }

    /// Every edge turned round. Each row comes out in ascending order.
    pub(crate) fn reversed(&self) -> Self {
        let mut tails = Vec::with_capacity(self.edge_count());
        for tail in self.vertices() {
            tails.resize(self.span(tail).end, tail);
        }
        Self::sorted(self.vertex_count(), &self.heads, &tails, &self.weights)
    }

    /// The same vertices, with only the edges that enter a kept one.
    pub(crate) fn entering(&self, kept: &[bool]) -> Self {
        let mut columns = Columns::default();
        for tail in self.vertices() {
            for (head, weight) in self.edges(tail).filter(|&(head, _)| kept[head as usize]) {
                columns.push(tail, head, weight);
            }
        }
        Self::new(self.vertex_count(), columns)
    }

    /// A stable counting sort in which each thread fills the rows of its own range of tails.
    fn sorted(vertex_count: usize, tails: &[u32], heads: &[u32], weights: &[T]) -> Self {
        let offsets = offsets_of(vertex_count, tails);
        let (mut new_heads, mut new_weights) = (vec![0; heads.len()], weights.to_vec());
        let fill = |(rows, new_heads, new_weights): (Range<usize>, &mut [u32], &mut [T])| {
            let base = offsets[rows.start];
            let mut free: Vec<u32> = offsets[rows.clone()].iter().map(|at| at - base).collect();
            for ((&tail, &head), &weight) in tails.iter().zip(heads).zip(weights) {
                if let Some(at) = free.get_mut((tail as usize).wrapping_sub(rows.start)) {
                    (new_heads[*at as usize], new_weights[*at as usize]) = (head, weight);
                    *at += 1;
                }
            }
        };
        if tails.len() < PARALLEL_EDGES {
            fill((0..vertex_count, &mut new_heads, &mut new_weights));
        } else {
            let sorters = rayon::current_num_threads().min(MOST_SORTERS);
            let mut rest = (&mut new_heads[..], &mut new_weights[..]);
            let shares: Vec<_> = (0..sorters)
                .map(|i| {
                    let rows = vertex_count * i / sorters..vertex_count * (i + 1) / sorters;
                    let edges = ..(offsets[rows.end] - offsets[rows.start]) as usize;
                    let share = rest.0.split_off_mut(edges).zip(rest.1.split_off_mut(edges));
                    let (heads, weights) = share.expect("the rows' lengths add up to all edges");
                    (rows, heads, weights)
                })
                .collect();
            shares.into_par_iter().for_each(fill);
        }
        Self::from_rows(offsets, new_heads, new_weights)
    }
}

fn offsets_of(vertex_count: usize, tails: &[u32]) -> Vec<u32> {
    let mut offsets = vec![0; vertex_count + 1];
    for &tail in tails {
        offsets[tail as usize + 1] += 1;
    }
    for vertex in 0..vertex_count {
        offsets[vertex + 1] += offsets[vertex];
    }
    offsets
}
