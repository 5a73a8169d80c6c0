//! Strong components in topological order, by Gabow's path-based depth-first search.

use crate::graph::{Adjacency, Columns};

/// A component of up to this many vertices is small.
pub(super) const SMALL: usize = 64;

/// A graph is nearly acyclic while at most one edge in this many closes a cycle in a large component.
const EDGES_PER_BACK_EDGE: u64 = 256;

/// Back edges that are allowed whatever the number of edges.
const SPARE_BACK_EDGES: u64 = 8;

const UNSEEN: u32 = 0;
const CLOSED: u32 = u32::MAX;
/// Set in the rank of a vertex that the search has left, while its component is open.
const LEFT: u32 = 1 << 31;

/// The components that some roots lead to.
pub(super) struct Components {
    /// In reverse postorder within each component, so only back edges point to an earlier vertex.
    order: Vec<u32>,
    /// In the order in which they closed, which is the reverse of `order`.
    sizes: Vec<u32>,
}

impl Components {
    /// Adds the edges examined to `calls`.
    pub(super) fn of<T>(graph: &Adjacency<T>, roots: &[u32], calls: &mut u64) -> Self {
        Self::search(graph, roots, calls, |_, _| true).expect("it was never told to stop")
    }

    /// The same, unless large components have many back edges. That shows early in most graphs.
    pub(super) fn if_nearly_acyclic<T>(
        graph: &Adjacency<T>,
        roots: &[u32],
        calls: &mut u64,
    ) -> Option<Self> {
        Self::search(graph, roots, calls, |back_edges, edges| {
            back_edges <= SPARE_BACK_EDGES + edges / EDGES_PER_BACK_EDGE
        })
    }

    fn search<T>(
        graph: &Adjacency<T>,
        roots: &[u32],
        calls: &mut u64,
        go_on: impl Fn(u64, u64) -> bool,
    ) -> Option<Self> {
        // The vertices of open components are ranked from 1 in preorder.
        let mut rank = vec![UNSEEN; graph.vertex_count()];
        let mut open = 0;
        // The least rank in each open component, and the open vertices that the search has left.
        let (mut starts, mut left) = (Vec::new(), Vec::new());
        let mut path: Vec<(u32, &[u32])> = Vec::new();
        let (mut order, mut sizes) = (Vec::new(), Vec::new());
        let (mut back_edges, calls_before) = (0, *calls);
        let mut roots = roots.iter();
        loop {
            let next = match path.last_mut() {
                Some((_, heads)) => heads.split_off_first().inspect(|_| *calls += 1),
                None => roots.next(),
            };
            if let Some(&head) = next {
                match rank[head as usize] {
                    CLOSED => {}
                    UNSEEN => {
                        open += 1;
                        rank[head as usize] = open;
                        starts.push(open);
                        path.push((head, graph.row(head).0));
                    }
                    seen => {
                        while starts.pop_if(|start| *start > seen & !LEFT).is_some() {}
                        let size = open + 1 - starts.last().expect("the head's component");
                        back_edges += u64::from(seen & LEFT == 0 && size as usize > SMALL);
                        if !go_on(back_edges, *calls - calls_before) {
                            return None;
                        }
                    }
                }
            } else if let Some((vertex, _)) = path.pop() {
                left.push(vertex);
                match starts.pop_if(|start| *start == rank[vertex as usize]) {
                    None => rank[vertex as usize] |= LEFT,
                    Some(start) => {
                        let size = open + 1 - start;
                        for member in left.drain(left.len() - size as usize..) {
                            rank[member as usize] = CLOSED;
                            order.push(member);
                        }
                        sizes.push(size);
                        open -= size;
                    }
                }
            } else {
                order.reverse();
                return Some(Self { order, sizes });
            }
        }
    }

    /// Each component's vertices. No edge enters an earlier component.
    pub(super) fn iter(&self) -> impl Iterator<Item = &[u32]> {
        let mut rest = &self.order[..];
        let sizes = self.sizes.iter().rev();
        sizes.map_while(move |&size| rest.split_off(..size as usize))
    }
}

/// Copies components out as graphs of their own, with each vertex numbered by its place.
#[derive(Default)]
pub(super) struct Subgraphs {
    place: Vec<u32>,
}

impl Subgraphs {
    pub(super) fn of<T: Copy + Send + Sync>(
        &mut self,
        graph: &Adjacency<T>,
        members: &[u32],
    ) -> Adjacency<T> {
        self.place.resize(graph.vertex_count(), 0);
        for (place, &member) in (0..).zip(members) {
            self.place[member as usize] = place;
        }
        let mut columns = Columns::default();
        for (tail, &member) in (0..).zip(members) {
            for (head, weight) in graph.edges(member) {
                if let Some(head) = self.place_in(members, head) {
                    columns.push(tail, head, weight);
                }
            }
        }
        Adjacency::new(members.len(), columns)
    }

    /// The number of `vertex` in the latest subgraph, which had these members.
    pub(super) fn place_in(&self, members: &[u32], vertex: u32) -> Option<u32> {
        let place = *self.place.get(vertex as usize)?;
        (members.get(place as usize) == Some(&vertex)).then_some(place)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn components_are_the_classes_of_mutual_reach_in_topological_order() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let count = rng.u32(1..12);
            let mut columns = Columns::default();
            for _ in 0..rng.u32(..2 * count) {
                columns.push(rng.u32(..count), rng.u32(..count), ());
            }
            let graph = Adjacency::new(count as usize, columns);
            let all: Vec<u32> = graph.vertices().collect();
            let mut number = vec![usize::MAX; all.len()];
            for (index, members) in Components::of(&graph, &all, &mut 0).iter().enumerate() {
                members.iter().for_each(|&v| number[v as usize] = index);
            }
            let reach: Vec<_> = all.iter().map(|&v| graph.reachable_from(&[v])).collect();
            for (u, v) in (0..all.len()).flat_map(|u| (0..all.len()).map(move |v| (u, v))) {
                assert_eq!(number[u] == number[v], reach[u][v] && reach[v][u]);
                assert!(!reach[u][v] || number[u] <= number[v]);
            }
        }
    }
}
