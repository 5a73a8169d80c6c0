//! The public face of the one-pass engine, which checks what the engine takes on trust.

use super::k_best::KBest;
use super::sample::Sampler;
use super::stored::Stored;
use super::viterbi::{self, Best, Edges, Label};
use crate::graph::within_limit;
use crate::{Error, MAX_EDGES, MAX_VERTICES, Result};

/// No path of costs this large overflows.
const LARGEST_COST: f64 = 1e200;

/// A path from the first vertex to the last.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Path<T> {
    /// The tags of its edges, in order.
    pub tags: Vec<T>,
    /// The sum of their costs.
    pub cost: f64,
}

/// The cheapest path, if there is any, by Viterbi's algorithm. No edge is stored.
///
/// Of equal ways into a vertex, the one that is listed first wins.
///
/// # Errors
/// If an edge does not lead to a later vertex up to `last`, or its cost is NaN or, unless it is
/// positive infinity, past 1e200 in size.
pub fn shortest_path<T: Copy, I>(
    last: usize,
    leaving: impl FnMut(usize) -> I,
) -> Result<Option<Path<T>>>
where
    I: IntoIterator<Item = (usize, f64, T)>,
{
    let mut labels: Vec<Best<f64, Option<T>>> = Vec::new();
    let mut edges = Checked::new(last, leaving)?;
    viterbi::solve(&mut edges, [(0, Best::source(0.0))], &mut labels);
    edges.fault?;
    let backwards = std::iter::successors(labels.last(), |label| labels.get(label.parent as usize));
    let mut tags: Vec<T> = backwards.filter_map(|label| label.tag).collect();
    tags.reverse();
    Ok(labels[last].is_reached().then_some(Path {
        tags,
        cost: labels[last].cost,
    }))
}

/// A stored graph of forward edges, for paths other than the best.
#[derive(Clone, Debug)]
pub struct Lattice<T>(Stored<Option<T>>);

impl<T: Copy> Lattice<T> {
    /// Stores the edges that vertex 0 reaches.
    ///
    /// # Errors
    /// As for [`shortest_path`], and past [`MAX_EDGES`].
    pub fn new<I>(last: usize, leaving: impl FnMut(usize) -> I) -> Result<Self>
    where
        I: IntoIterator<Item = (usize, f64, T)>,
    {
        let mut edges = Checked::new(last, leaving)?;
        let stored = Stored::new(&mut edges);
        edges.fault?;
        within_limit("edges", stored.edges().len() as u64, MAX_EDGES)?;
        Ok(Self(stored))
    }

    /// The `count` cheapest paths, cheapest first, or all if there are fewer.
    pub fn nbest(&self, count: usize) -> impl Iterator<Item = Path<T>> {
        self.paths(KBest::new(&self.0, count))
    }

    /// Independent paths without end, each drawn in proportion to exp(-cost); none if there is no path.
    pub fn samples(&self, seed: u64) -> impl Iterator<Item = Path<T>> {
        self.paths(Sampler::new(&self.0, seed))
    }

    fn paths(&self, indices: impl Iterator<Item = Vec<u32>>) -> impl Iterator<Item = Path<T>> {
        let has_path = self.0.last_reached() == self.0.last_vertex();
        has_path
            .then_some(indices)
            .into_iter()
            .flatten()
            .map(|path| {
                let edges = path.iter().map(|&edge| &self.0.edges()[edge as usize]);
                Path {
                    cost: edges.clone().fold(0.0, |sum, edge| sum + edge.cost),
                    tags: edges.filter_map(|edge| edge.tag).collect(),
                }
            })
    }
}

/// A caller's edges, up to the first that is wrong.
struct Checked<F> {
    last: usize,
    leaving: F,
    fault: Result<()>,
}

impl<F> Checked<F> {
    fn new(last: usize, leaving: F) -> Result<Self> {
        within_limit("vertices", (last as u64).saturating_add(1), MAX_VERTICES)?;
        Ok(Self {
            last,
            leaving,
            fault: Ok(()),
        })
    }
}

impl<T: Copy, I: IntoIterator<Item = (usize, f64, T)>, F: FnMut(usize) -> I> Edges for Checked<F> {
    type Cost = f64;
    type Tag = Option<T>;

    fn vertices(&self) -> usize {
        self.last + 1
    }

    fn leaving(&mut self, from: usize, mut edge: impl FnMut(usize, f64, Option<T>)) {
        if from == self.last || self.fault.is_err() {
            return;
        }
        for (to, cost, tag) in (self.leaving)(from) {
            let fault = if to <= from || to > self.last {
                format!("does not lead to a later vertex up to {}", self.last)
            } else if cost.abs() <= LARGEST_COST || cost == f64::INFINITY {
                edge(to, cost, Some(tag));
                continue;
            } else {
                format!("costs {cost:e}, which is out of range")
            };
            self.fault = Err(Error::invalid(format!(
                "the edge from {from} to {to} {fault}"
            )));
            return;
        }
    }
}
