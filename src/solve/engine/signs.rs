//! Cheap samples of a graph and of a solve, by which `auto` chooses.

use foldhash::HashSet;

use crate::graph::{Adjacency, Label};
use crate::solve::parents::NO_PARENT;
use crate::solve::run::Run;

/// About `count` of the items, evenly spaced.
pub(super) fn spread<I: ExactSizeIterator>(
    items: I,
    count: usize,
) -> impl Iterator<Item = I::Item> {
    // An odd step does not keep to one column of a grid, or to the even vertices.
    let step = (items.len() / count) | 1;
    items.step_by(step).take(count)
}

/// Whether at most about one vertex in 32 has a negative edge.
pub(super) fn has_few_negative_edges<L: Label>(graph: &Adjacency<L>) -> bool {
    const SAMPLE: usize = 256;
    let has_one = |&tail: &u32| spread(graph.row(tail).1.iter(), 16).any(|&w| w < L::ZERO);
    let mut found = spread(graph.vertices(), SAMPLE).filter(has_one);
    found.nth(SAMPLE.min(graph.vertex_count()) / 32).is_none()
}

/// Whether breadth-first levels grow by a steady factor around these vertices, as they do in a
/// graph of small diameter and do not in a road network.
pub(super) fn expands<T>(graph: &Adjacency<T>, vertices: &[u32]) -> bool {
    const STARTS: usize = 4;
    const BALL: usize = 2048;
    let mut level: Vec<u32> = spread(vertices.iter().copied(), STARTS).collect();
    let mut ball: HashSet<u32> = level.iter().copied().collect();
    while ball.len() < BALL && !level.is_empty() {
        let heads = level.iter().flat_map(|&tail| graph.row(tail).0);
        let new = heads
            .copied()
            .take(8 * BALL)
            .filter(|&head| ball.insert(head));
        level = new.collect();
    }
    3 * level.len() > ball.len()
}

/// Whether fewer than `depth` parents lie above the vertex.
pub(super) fn is_within<L>(run: &Run<'_, L>, vertex: u32, depth: usize) -> bool {
    let parent = |&vertex: &u32| Some(run.parent[vertex as usize]).filter(|&p| p != NO_PARENT);
    std::iter::successors(Some(vertex), parent)
        .nth(depth)
        .is_none()
}

/// Notices rounds that only repeat themselves.
pub(super) struct Repeats<L> {
    /// Some vertices that were waiting, each with its parent and distance then.
    states: Vec<(usize, u32, L)>,
    /// The sample is kept while fewer than this wait. It starts at the number that did, and halves.
    patience: usize,
}

impl<L: Label> Repeats<L> {
    const SIZE: usize = 64;

    pub(super) fn new() -> Self {
        Self {
            states: Vec::new(),
            patience: 0,
        }
    }

    /// Whether nearly all have improved again through the same parent. Then the parents are
    /// settled, and each round only moves the same improvement one level down the tree. Takes the
    /// next sample when one is due.
    pub(super) fn seen(&mut self, run: &Run<'_, L>, waiting: &[u32]) -> bool {
        let again = self.states.iter().filter(|&&(vertex, parent, distance)| {
            run.parent[vertex] == parent && run.distance[vertex] < distance
        });
        let repeats = again.count() > Self::SIZE * 7 / 8;
        // The waiting set may narrow for a few rounds, as at a hub, before the sampled vertices
        // improve again.
        self.patience /= 2;
        if waiting.len() >= self.patience {
            self.patience = waiting.len();
            self.states.clear();
            if waiting.len() >= Self::SIZE {
                let state = |v: usize| (v, run.parent[v], run.distance[v]);
                let sample = spread(waiting.iter(), Self::SIZE);
                self.states.extend(sample.map(|&v| state(v as usize)));
            }
        }
        repeats
    }
}
