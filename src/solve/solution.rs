//! What a solve returns.

use std::sync::OnceLock;

use super::Engine;
use super::parents::{Loop, NO_PARENT, top_down};
use super::run::Run;
use crate::graph::{Adjacency, Label, Number};
use crate::{Edge, Result, Weight};

/// The answer to one question about one graph.
#[derive(Clone, Debug)]
pub struct Solution<W> {
    pub(super) outcome: Outcome<W>,
    pub(super) stats: Stats,
    pub(super) sources: Vec<u32>,
    pub(super) target: Option<u32>,
}

impl<W> Solution<W> {
    /// The shortest paths, or the reason that there are none.
    pub fn outcome(&self) -> &Outcome<W> {
        &self.outcome
    }

    /// The outcome, owned.
    pub fn into_outcome(self) -> Outcome<W> {
        self.outcome
    }

    /// The shortest paths, unless there is a negative cycle.
    pub fn tree(&self) -> Option<&Tree<W>> {
        match &self.outcome {
            Outcome::Paths(tree) => Some(tree),
            Outcome::NegativeCycle(_) => None,
        }
    }

    /// The negative cycle, if there is one.
    pub fn cycle(&self) -> Option<&Cycle<W>> {
        match &self.outcome {
            Outcome::Paths(_) => None,
            Outcome::NegativeCycle(cycle) => Some(cycle),
        }
    }

    /// Which engines ran, and how much they did.
    pub fn stats(&self) -> &Stats {
        &self.stats
    }
}

/// The two ways in which a solve can end. There is no third, so this enum will not grow.
#[derive(Clone, Debug)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize),
    serde(rename_all = "snake_case", bound = "W: Weight + serde::Serialize")
)]
pub enum Outcome<W> {
    /// No negative cycle is in the way.
    Paths(Tree<W>),
    /// Going round this cycle makes paths as short as one likes.
    NegativeCycle(Cycle<W>),
}

impl<W: Weight> Outcome<W> {
    pub(super) fn of<L: Label>(run: Run<'_, L>, ended: Result<(), Loop>) -> Result<Self> {
        run.interrupt.check()?;
        let graph = run.graph;
        // Rounding can bring a cycle to rest after one lap, so floats may yet hold a loop.
        let ordered = ended.and_then(|()| (!L::EXACT).then(|| top_down(&run.parent)).transpose());
        match ordered {
            Err(found) => {
                Cycle::through(found, |from, to| lightest(graph, from, to)).map(Self::NegativeCycle)
            }
            Ok(order) => {
                let floats = order.map(|order| (order, parent_weights(graph, &run.parent)));
                Tree::new(&run.distance, run.parent, floats).map(Self::Paths)
            }
        }
    }
}

/// The lightest of the parallel edges between two vertices that a solve has joined.
pub(super) fn lightest<L: Label>(graph: &Adjacency<L>, from: u32, to: u32) -> L {
    let weights = graph
        .edges(from)
        .filter(|&(head, _)| head == to)
        .map(|(_, weight)| weight);
    weights.min().expect("parents follow edges")
}

/// For each vertex, the lightest edge from its parent, or [`Label::UNREACHED`].
pub(super) fn parent_weights<L: Label>(graph: &Adjacency<L>, parent: &[u32]) -> Vec<L> {
    let mut weights = vec![L::UNREACHED; parent.len()];
    for tail in graph.vertices() {
        for (head, weight) in graph
            .edges(tail)
            .filter(|&(head, _)| parent[head as usize] == tail)
        {
            weights[head as usize] = weight.min(weights[head as usize]);
        }
    }
    weights
}

/// The distance and parent of every vertex that the sources reach.
///
/// Each method gives `None` for a vertex that is unreached or not in the graph. It serializes as
/// `distances` and `parents`, by vertex.
#[derive(Clone, Debug)]
pub struct Tree<W> {
    pub(super) distance: Vec<W>,
    pub(super) reached: Vec<bool>,
    pub(super) parent: Vec<u32>,
    hops: OnceLock<Vec<u32>>,
}

impl<W: Weight> Tree<W> {
    /// Float labels were rounded up. They come with the vertices from the top down and each one's edge
    /// from its parent, to be added again as a user would add them.
    pub(super) fn new<L: Label>(
        labels: &[L],
        parent: Vec<u32>,
        floats: Option<(Vec<u32>, Vec<L>)>,
    ) -> Result<Self> {
        let reached: Vec<bool> = labels.iter().map(|&label| label != L::UNREACHED).collect();
        let mut distance = vec![W::NOTHING; labels.len()];
        if let Some((top_down, weights)) = floats {
            for to in top_down
                .into_iter()
                .filter(|&vertex| parent[vertex as usize] != NO_PARENT)
            {
                let edge = Edge::stored(parent[to as usize], to, weights[to as usize]);
                distance[edge.to] = distance[edge.from].saturating_sum(edge.weight);
            }
        } else {
            for (distance, label) in distance
                .iter_mut()
                .zip(labels)
                .filter(|(_, label)| **label != L::UNREACHED)
            {
                *distance = label.number().to_weight()?;
            }
        }
        Ok(Self {
            distance,
            reached,
            parent,
            hops: OnceLock::new(),
        })
    }

    /// The weight of a shortest path to `vertex`.
    pub fn distance(&self, vertex: usize) -> Option<W> {
        self.reached.get(vertex)?.then(|| self.distance[vertex])
    }

    /// The vertex before `vertex` on that path. A path of no edges has none.
    pub fn parent(&self, vertex: usize) -> Option<usize> {
        let parent = *self.parent.get(vertex)?;
        (parent != NO_PARENT).then_some(parent as usize)
    }

    /// The number of edges on that path.
    pub fn hops(&self, vertex: usize) -> Option<usize> {
        self.distance(vertex)?;
        let hops = self.hops.get_or_init(|| {
            let mut hops = vec![0; self.parent.len()];
            for vertex in top_down(&self.parent).expect("a tree has no loop") {
                if let Some(parent) = self.parent(vertex as usize) {
                    hops[vertex as usize] = hops[parent] + 1;
                }
            }
            hops
        });
        Some(hops[vertex] as usize)
    }

    /// The vertices of that path, from its source to `vertex`.
    pub fn path(&self, vertex: usize) -> Option<Vec<usize>> {
        self.distance(vertex)?;
        let mut path: Vec<_> = std::iter::successors(Some(vertex), |&v| self.parent(v)).collect();
        path.reverse();
        Some(path)
    }

    /// Each reached vertex with its distance, in ascending order of vertex.
    pub fn distances(&self) -> impl Iterator<Item = (usize, W)> + '_ {
        (0..self.distance.len()).filter_map(|vertex| Some((vertex, self.distance(vertex)?)))
    }
}

#[cfg(feature = "serde")]
impl<W: Weight + serde::Serialize> serde::Serialize for Tree<W> {
    fn serialize<S: serde::Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        use serde::ser::SerializeStruct;
        let columns =
            (0..self.parent.len()).map(|vertex| (self.distance(vertex), self.parent(vertex)));
        let (distances, parents): (Vec<_>, Vec<_>) = columns.unzip();
        let mut fields = to.serialize_struct("Tree", 2)?;
        fields.serialize_field("distances", &distances)?;
        fields.serialize_field("parents", &parents)?;
        fields.end()
    }
}

/// A cycle of negative weight that visits no vertex twice. It starts at its lowest vertex.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Cycle<W> {
    pub(super) edges: Vec<Edge<W>>,
    pub(super) weight: W,
}

impl<W: Weight> Cycle<W> {
    pub(super) fn through<L: Label>(
        Loop(mut vertices): Loop,
        weight: impl Fn(u32, u32) -> L,
    ) -> Result<Self> {
        vertices.reverse();
        let lowest = (0..vertices.len()).min_by_key(|&place| vertices[place]);
        vertices.rotate_left(lowest.unwrap_or(0));
        let steps = vertices.iter().zip(vertices.iter().cycle().skip(1));
        let edges: Vec<_> = steps
            .map(|(&from, &to)| Edge::stored(from, to, weight(from, to)))
            .collect();
        let weight = Number::total(edges.iter().map(|edge| edge.weight))?;
        Ok(Self { edges, weight })
    }

    /// Its edges in order. The last ends where the first starts.
    pub fn edges(&self) -> &[Edge<W>] {
        &self.edges
    }

    /// Its vertices in order, with the first repeated at the end.
    pub fn path(&self) -> Vec<usize> {
        self.edges
            .iter()
            .chain(self.edges.first())
            .map(|edge| edge.from)
            .collect()
    }

    /// The sum of its weights.
    pub fn weight(&self) -> W {
        self.weight
    }
}

/// The work that a solve took.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Stats {
    /// The engines that ran, in order: the one asked for, or those that [`Engine::Auto`] chose.
    pub engines: Vec<Engine>,
    /// Passes over the edges or over the waiting vertices, the one that confirms included.
    pub rounds: u64,
    /// Edges examined.
    pub relaxation_calls: u64,
}

impl Stats {
    /// Counts a finished run, whose engines are listed already.
    pub(super) fn add<L>(&mut self, run: &Run<'_, L>) {
        self.engines.dedup();
        self.rounds += run.rounds;
        self.relaxation_calls += run.calls;
    }

    /// Adds the work of another solve, and those of its engines that are not yet listed.
    pub fn merge(&mut self, other: &Self) {
        for engine in &other.engines {
            if !self.engines.contains(engine) {
                self.engines.push(*engine);
            }
        }
        self.rounds += other.rounds;
        self.relaxation_calls += other.relaxation_calls;
    }
}
