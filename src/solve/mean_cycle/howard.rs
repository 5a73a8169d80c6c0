//! Howard's policy iteration on one strong component, in exact integers.
//!
//! A policy gives each vertex one edge that enters it. Its best cycle has some mean, and a vertex's
//! value is the weight of its path from that cycle, less the mean for each edge. Edges that lower a
//! value join the policy, so any cycle that they close has a lower mean. When none does, the values
//! are potentials that prove the mean the least.

use crate::Result;
use crate::graph::{Adjacency, Columns};
use crate::interrupt::Watched;

/// The sum of a cycle's weights over the number of its edges.
#[derive(Clone, Copy, Debug)]
pub(super) struct Mean {
    pub(super) weight: i128,
    pub(super) length: i128,
}

impl Mean {
    /// An edge's weight less the mean, times the length.
    #[inline]
    pub(super) fn excess(self, weight: i128) -> i128 {
        self.length * weight - self.weight
    }

    pub(super) fn is_below(self, other: Self) -> bool {
        self.weight * other.length < other.weight * self.length
    }
}

pub(super) struct Howard<'g> {
    graph: &'g Adjacency<i128>,
    /// For each vertex, the tail and the weight of its edge.
    policy: Vec<(u32, i128)>,
    /// A vertex on the best cycle.
    root: u32,
    pub(super) mean: Mean,
    /// Times the cycle's length.
    pub(super) values: Vec<i128>,
    pub(super) rounds: u64,
}

impl<'g> Howard<'g> {
    /// Starts from each vertex's lightest edge. The graph must be strongly connected, with an edge.
    pub(super) fn new(graph: &'g Adjacency<i128>) -> Self {
        let mut policy = vec![(0, i128::MAX); graph.vertex_count()];
        for tail in graph.vertices() {
            for (head, weight) in graph.edges(tail) {
                if weight < policy[head as usize].1 {
                    policy[head as usize] = (tail, weight);
                }
            }
        }
        let (root, mean) = best_cycle(&policy);
        Self {
            graph,
            values: vec![0; policy.len()],
            policy,
            root,
            mean,
            rounds: 0,
        }
    }

    /// The best cycle's vertices, each followed by the tail of its edge.
    pub(super) fn cycle(&self) -> Vec<u32> {
        round_from(&self.policy, self.root).collect()
    }

    /// Takes a better cycle that was found in another way, as `(from, to, weight)`.
    pub(super) fn adopt(&mut self, edges: impl Iterator<Item = (u32, u32, i128)>) {
        edges.for_each(|(from, to, weight)| self.policy[to as usize] = (from, weight));
        (self.root, self.mean) = best_cycle(&self.policy);
    }

    /// Iterates up to `limit` times, and tells whether the mean is then proved the least.
    pub(super) fn iterate(&mut self, limit: u64) -> Result<bool> {
        for _ in 0..limit {
            Watched::here().check()?;
            self.rounds += 1;
            let order = self.evaluate();
            if !self.improve(&order) {
                return Ok(true);
            }
            let (root, mean) = best_cycle(&self.policy);
            // Values fall from round to round only while they are measured from the same root.
            if mean.is_below(self.mean) {
                (self.root, self.mean) = (root, mean);
            }
        }
        Ok(false)
    }

    /// Gives every vertex its value, and returns them each after its parent. Those that the policy
    /// does not lead to from the root are joined to one that it does.
    fn evaluate(&mut self) -> Vec<u32> {
        let mut edges = Columns::default();
        (0..)
            .zip(&self.policy)
            .for_each(|(child, &(parent, _))| edges.push(parent, child, ()));
        let children = Adjacency::new(self.policy.len(), edges);
        let mut is_valued = vec![false; self.policy.len()];
        let mut order = vec![self.root];
        is_valued[self.root as usize] = true;
        let (mut descended, mut searched) = (0, 0);
        loop {
            while let Some(&parent) = order.get(descended) {
                descended += 1;
                self.values[parent as usize] = self.value_by_policy(parent);
                let unvalued =
                    |child: &&u32| !std::mem::replace(&mut is_valued[**child as usize], true);
                order.extend(children.row(parent).0.iter().filter(unvalued));
            }
            if order.len() == self.policy.len() {
                return order;
            }
            let tail = order[searched];
            searched += 1;
            for (head, weight) in self.graph.edges(tail) {
                if !std::mem::replace(&mut is_valued[head as usize], true) {
                    self.policy[head as usize] = (tail, weight);
                    order.push(head);
                }
            }
        }
    }

    fn value_by_policy(&self, vertex: u32) -> i128 {
        let (parent, weight) = self.policy[vertex as usize];
        if vertex == self.root {
            0
        } else {
            self.values[parent as usize] + self.mean.excess(weight)
        }
    }

    /// One Bellman-Ford pass in place. Tells whether any value fell.
    fn improve(&mut self, order: &[u32]) -> bool {
        let mut has_improved = false;
        for &tail in order {
            let base = self.values[tail as usize];
            for (head, weight) in self.graph.edges(tail) {
                let value = base + self.mean.excess(weight);
                if value < self.values[head as usize] {
                    self.values[head as usize] = value;
                    self.policy[head as usize] = (tail, weight);
                    has_improved = true;
                }
            }
        }
        has_improved
    }
}

/// The vertices of the policy's cycle through `start`.
fn round_from(policy: &[(u32, i128)], start: u32) -> impl Iterator<Item = u32> {
    let parent = move |&vertex: &u32| Some(policy[vertex as usize].0).filter(|&next| next != start);
    std::iter::successors(Some(start), parent)
}

/// A vertex on the policy's cycle of least mean, and that mean.
fn best_cycle(policy: &[(u32, i128)]) -> (u32, Mean) {
    let mut first_met_from = vec![u32::MAX; policy.len()];
    let cycles = (0..policy.len() as u32).filter_map(|start| {
        let mut vertex = start;
        while first_met_from[vertex as usize] == u32::MAX {
            first_met_from[vertex as usize] = start;
            vertex = policy[vertex as usize].0;
        }
        (first_met_from[vertex as usize] == start).then(|| {
            let weights = round_from(policy, vertex).map(|member| policy[member as usize].1);
            let (weight, length) = weights.fold((0, 0), |(sum, count), w| (sum + w, count + 1));
            (vertex, Mean { weight, length })
        })
    });
    let best = cycles.reduce(|best, other| {
        if other.1.is_below(best.1) {
            other
        } else {
            best
        }
    });
    best.expect("every vertex has a parent")
}
