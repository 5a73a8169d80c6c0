//! Walks up the parent pointers.
//!
//! A parent is set only by an improvement, so a loop of parents is always a negative cycle.

pub(super) use super::dag::viterbi::NO_PARENT;
use crate::stack::VertexStack;

/// The vertices of a negative cycle, each followed by its parent.
#[derive(Debug)]
pub(super) struct Loop(pub(super) Vec<u32>);

/// Follows parents from many vertices, visiting each vertex once.
pub(super) struct Climber {
    path: VertexStack,
    seen: Vec<bool>,
    /// The vertices seen, each after its parent.
    top_down: Vec<u32>,
}

impl Climber {
    pub(super) fn new(vertex_count: usize) -> Self {
        Self {
            path: VertexStack::new(vertex_count),
            seen: vec![false; vertex_count],
            top_down: Vec::new(),
        }
    }

    /// Climbs to a root or to a vertex already seen, and returns the number of steps.
    pub(super) fn climb(&mut self, parent: &[u32], mut vertex: u32) -> Result<usize, Loop> {
        while vertex != NO_PARENT && !self.seen[vertex as usize] {
            if let Some(vertices) = self.path.since(vertex) {
                return Err(Loop(vertices.to_vec()));
            }
            self.path.push(vertex);
            vertex = parent[vertex as usize];
        }
        let steps = self.path.as_slice().len();
        while let Some(vertex) = self.path.pop() {
            self.seen[vertex as usize] = true;
            self.top_down.push(vertex);
        }
        Ok(steps)
    }

    /// Forgets what was seen, because parents are about to change, and returns how much that was.
    pub(super) fn reset(&mut self) -> usize {
        let seen = self.top_down.len();
        self.top_down
            .drain(..)
            .for_each(|vertex| self.seen[vertex as usize] = false);
        seen
    }
}

/// All vertices, each after its parent.
pub(super) fn top_down(parent: &[u32]) -> Result<Vec<u32>, Loop> {
    let mut climber = Climber::new(parent.len());
    for vertex in 0..parent.len() as u32 {
        climber.climb(parent, vertex)?;
    }
    Ok(climber.top_down)
}

/// The loop that the parents of `vertex` are known to run into.
#[cold]
pub(super) fn loop_above(parent: &[u32], vertex: u32) -> Loop {
    Climber::new(parent.len())
        .climb(parent, vertex)
        .expect_err("the caller has proof of a loop")
}
