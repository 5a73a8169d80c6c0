//! The way back from a graph's rows to the order in which its edges were given.

use std::sync::OnceLock;

use super::Adjacency;

#[derive(Clone, Debug)]
pub(super) struct EdgeOrder {
    /// The tails as given, unless they ascend. The sort into rows is stable, so they fix the order.
    tails: Option<Vec<u32>>,
    /// Whether each edge given, but for a self-loop, is followed by its reverse.
    pub(super) is_doubled: bool,
    /// By stored edge, its index as given.
    indices: OnceLock<Vec<u32>>,
}

impl EdgeOrder {
    pub(super) fn new(tails: Vec<u32>) -> Self {
        Self {
            tails: (!tails.is_sorted()).then_some(tails),
            is_doubled: false,
            indices: OnceLock::new(),
        }
    }

    pub(super) fn index<T>(&self, graph: &Adjacency<T>, stored: usize) -> usize {
        if self.tails.is_none() && !self.is_doubled {
            return stored;
        }
        self.indices.get_or_init(|| self.all_indices(graph))[stored] as usize
    }

    fn all_indices<T>(&self, graph: &Adjacency<T>) -> Vec<u32> {
        let ascending = || {
            graph
                .vertices()
                .flat_map(|tail| graph.span(tail).map(move |_| tail))
                .collect()
        };
        let tails = self.tails.clone().unwrap_or_else(ascending);
        let mut next: Vec<usize> = graph
            .vertices()
            .map(|tail| graph.span(tail).start)
            .collect();
        let mut indices = vec![0; tails.len()];
        let (mut index, mut reverse_follows) = (0, false);
        for tail in tails {
            let stored = next[tail as usize];
            next[tail as usize] += 1;
            indices[stored] = index;
            reverse_follows = self.is_doubled && !reverse_follows && graph.heads[stored] != tail;
            index += u32::from(!reverse_follows);
        }
        indices
    }
}
