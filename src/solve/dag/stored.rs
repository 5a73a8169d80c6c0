//! A forward graph held in memory, for the searches that look at an edge more than once.

use crate::solve::dag::viterbi::Edges;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge<T> {
    pub from: u32,
    pub to: u32,
    pub cost: f64,
    pub tag: T,
}

/// The edges that vertex 0 reaches, in order of their source. Paths end at the last vertex.
#[derive(Clone, Debug)]
pub(crate) struct Stored<T> {
    edges: Vec<Edge<T>>,
    /// Where each vertex's edges begin, and then their number.
    first: Vec<u32>,
    reached: Vec<bool>,
}

impl<T> Stored<T> {
    pub fn new<E: Edges<Tag = T, Cost: Into<f64>>>(source: &mut E) -> Self {
        let (mut edges, mut first) = (Vec::new(), Vec::new());
        let mut reached = vec![false; source.vertices()];
        reached[0] = true;
        for from in 0..reached.len() {
            first.push(edges.len() as u32);
            if reached[from] {
                source.leaving(from, |to, cost, tag| {
                    let cost: f64 = cost.into();
                    if cost.is_finite() {
                        reached[to] = true;
                        edges.push(Edge {
                            from: from as u32,
                            to: to as u32,
                            cost,
                            tag,
                        });
                    }
                });
            }
        }
        first.push(edges.len() as u32);
        Self {
            edges,
            first,
            reached,
        }
    }

    pub fn edges(&self) -> &[Edge<T>] {
        &self.edges
    }

    /// The indices of the edges out of `vertex`.
    pub fn out_of(&self, vertex: usize) -> std::ops::Range<usize> {
        self.first[vertex] as usize..self.first[vertex + 1] as usize
    }

    pub fn last_vertex(&self) -> usize {
        self.reached.len() - 1
    }

    pub fn last_reached(&self) -> usize {
        self.reached
            .iter()
            .rposition(|&reached| reached)
            .unwrap_or(0)
    }

    /// The same graph, with each edge's tag made anew.
    #[cfg(feature = "segment")]
    pub fn retag<U>(self, mut tag: impl FnMut(&Edge<T>) -> U) -> Stored<U> {
        let retagged = |edge: &Edge<T>| Edge {
            from: edge.from,
            to: edge.to,
            cost: edge.cost,
            tag: tag(edge),
        };
        Stored {
            edges: self.edges.iter().map(retagged).collect(),
            first: self.first,
            reached: self.reached,
        }
    }
}

/// As a source, the graph tags each edge with its index.
impl<T> Edges for &Stored<T> {
    type Cost = f64;
    type Tag = u32;

    fn vertices(&self) -> usize {
        self.reached.len()
    }

    fn leaving(&mut self, from: usize, mut edge: impl FnMut(usize, f64, u32)) {
        for index in self.out_of(from) {
            edge(
                self.edges[index].to as usize,
                self.edges[index].cost,
                index as u32,
            );
        }
    }
}

/// The edges into each vertex.
pub(super) struct Arrivals {
    edges: Vec<u32>,
    first: Vec<u32>,
}

impl Arrivals {
    pub fn new<T>(graph: &Stored<T>) -> Self {
        let mut first = vec![0; graph.reached.len() + 1];
        for edge in &graph.edges {
            first[edge.to as usize] += 1;
        }
        for vertex in 1..first.len() {
            first[vertex] += first[vertex - 1];
        }
        let mut edges = vec![0; graph.edges.len()];
        for (index, edge) in graph.edges.iter().enumerate().rev() {
            first[edge.to as usize] -= 1;
            edges[first[edge.to as usize] as usize] = index as u32;
        }
        Self { edges, first }
    }

    pub fn at(&self, vertex: u32) -> &[u32] {
        let vertex = vertex as usize;
        &self.edges[self.first[vertex] as usize..self.first[vertex + 1] as usize]
    }
}
