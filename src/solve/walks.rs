//! The best walks within a number of edges, round by round.

use std::cell::Cell;
use std::cmp::Ordering;

use super::hop_bounds::{self, HopBounds};
use super::{Engine, Stats};
use crate::graph::{Adjacency, Label, Number, Stored, Upward, distinct_vertices, sum_out_of_range};
use crate::message::message;
use crate::{Error, Graph, Result, Setting, Weight, memory};

/// Only a negative cycle keeps walks improving for more rounds than there are vertices.
const MOST_EXTRA_ROUNDS: usize = 1_000_000;

const MOST_LABELS: usize = 100_000_000;

/// For each vertex, the lightest walk to it of at most some number of edges.
///
/// A walk may repeat vertices, so this is defined with negative cycles too. Ties fall as in
/// [`Engine::Rounds`]. Each method gives `None` for a vertex that no such walk reaches.
///
/// ```
/// use bellford::{Graph, Walks};
///
/// let graph = Graph::from_edges(3, [(0, 1, 1), (1, 2, -2), (2, 1, 1)])?;
/// let walks = Walks::within(&graph, [0], 4)?;
/// assert_eq!(walks.distance(2), Some(-2));
/// assert_eq!(walks.path(2), Some(vec![0, 1, 2, 1, 2]));
/// # Ok::<(), bellford::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Walks<W> {
    bounds: HopBounds<W>,
    vertex_count: usize,
    stats: Stats,
}

impl<W: Weight> Walks<W> {
    /// Finds the best walks of at most `max_hops` edges from any of `sources`.
    ///
    /// # Errors
    ///
    /// If a source is not in the graph, a sum is out of range, or the walks still improve after 100
    /// million improvements or a million more rounds than there are vertices.
    pub fn within(
        graph: &Graph<W>,
        sources: impl IntoIterator<Item = usize>,
        max_hops: usize,
    ) -> Result<Self> {
        let sources = distinct_vertices(sources, graph.vertex_count())?;
        let (sources, hops) = (&sources, max_hops);
        // Laps of a negative cycle can outgrow a type that holds every simple path.
        let (zero, to_weight) = (0_i128, |sum| Number::Integer(sum).to_weight());
        match &graph.stored {
            Stored::Narrow(graph) => Self::find(graph, sources, hops, zero, add_whole, to_weight),
            Stored::Wide(graph) => Self::find(graph, sources, hops, zero, add_whole, to_weight),
            Stored::Huge(graph) => Self::find(graph, sources, hops, zero, add_whole, to_weight),
            Stored::Float(graph) => {
                let to_weight = |sum: FloatSum| Number::Float(sum.plain).to_weight();
                Self::find(
                    graph,
                    sources,
                    hops,
                    FloatSum::ZERO,
                    FloatSum::add,
                    to_weight,
                )
            }
        }
    }

    /// Sums are made in `D` by `add`, which gives `None` out of range.
    fn find<L: Label, D: Copy + Ord>(
        graph: &Adjacency<L>,
        sources: &[u32],
        max_hops: usize,
        zero: D,
        add: impl Fn(D, L) -> Option<D>,
        to_weight: impl Fn(D) -> Result<W>,
    ) -> Result<Self> {
        let vertex_count = graph.vertex_count();
        let mut bounds = HopBounds::new(vertex_count);
        bounds.reset(sources.iter().copied(), zero);
        let mut stats = Stats {
            engines: vec![Engine::Rounds],
            ..Stats::default()
        };
        let (add, overflowed) = (&add, &Cell::new(false));
        let mut vouched = 0;
        while (stats.rounds as usize) < max_hops && !bounds.is_settled() {
            let rounds = stats.rounds as usize;
            if bounds.label_count() > vouched {
                // The labels double their room as they grow.
                vouched = bounds.label_count().next_power_of_two();
                memory::require(
                    2 * vouched,
                    size_of::<hop_bounds::Label<D>>(),
                    "improvements",
                )
                .map_err(|error| {
                    error.advise(message!("give {} or fewer", Setting::Hops.to(rounds)))
                })?;
            }
            if bounds.label_count() > MOST_LABELS || rounds >= vertex_count + MOST_EXTRA_ROUNDS {
                let cause = format!(
                    "walks of {max_hops} edges are past the limit: they still improve after {rounds} rounds"
                );
                return Err(Error::limit(cause)
                    .advise(message!("give {} or fewer", Setting::Hops.to(rounds))));
            }
            stats.relaxation_calls += bounds.extend(1, |tail, sum| {
                graph.edges(tail).map(move |(head, weight)| {
                    let extended = add(sum, weight).unwrap_or_else(|| {
                        overflowed.set(true);
                        sum
                    });
                    (head, extended)
                })
            });
            if overflowed.get() {
                return Err(sum_out_of_range::<W>());
            }
            bounds.sort_frontier();
            stats.rounds += 1;
        }
        Ok(Self {
            bounds: bounds.try_map(to_weight)?,
            vertex_count,
            stats,
        })
    }

    /// The weight of the best walk to `vertex`.
    pub fn distance(&self, vertex: usize) -> Option<W> {
        Some(self.backwards(vertex).next()?.distance)
    }

    /// The last vertex but one of that walk.
    pub fn parent(&self, vertex: usize) -> Option<usize> {
        Some(self.backwards(vertex).nth(1)?.vertex as usize)
    }

    /// The number of edges on that walk.
    pub fn hops(&self, vertex: usize) -> Option<usize> {
        Some(self.backwards(vertex).next()?.hops as usize)
    }

    /// The vertices of that walk, from its source to `vertex`.
    pub fn path(&self, vertex: usize) -> Option<Vec<usize>> {
        let mut path: Vec<_> = self
            .backwards(vertex)
            .map(|label| label.vertex as usize)
            .collect();
        path.reverse();
        (!path.is_empty()).then_some(path)
    }

    /// For each round, the vertices that it improved and their new distances. Round 0 is the sources.
    pub fn trace(&self) -> impl Iterator<Item = Vec<(usize, W)>> + '_ {
        self.bounds.rounds().map(|labels| {
            labels
                .iter()
                .map(|label| (label.vertex as usize, label.distance))
                .collect()
        })
    }

    /// The work that it took.
    pub fn stats(&self) -> &Stats {
        &self.stats
    }

    fn backwards(&self, vertex: usize) -> impl Iterator<Item = &hop_bounds::Label<W>> {
        let last =
            (vertex < self.vertex_count).then(|| self.bounds.within(vertex as u32, usize::MAX));
        self.bounds.walk(last.flatten())
    }
}

fn add_whole(sum: i128, weight: impl Into<i128>) -> Option<i128> {
    sum.checked_add(weight.into())
}

/// A sum of floats. It is compared rounded up, as in the engines, and reported as a user would add it.
#[derive(Clone, Copy)]
struct FloatSum {
    upward: Upward,
    plain: f64,
}

impl FloatSum {
    const ZERO: Self = Self {
        upward: Upward::ZERO,
        plain: 0.0,
    };

    fn add(self, weight: Upward) -> Option<Self> {
        let sum = Self {
            upward: self.upward.extend(weight),
            plain: self.plain + weight.number().float(),
        };
        sum.plain.is_finite().then_some(sum)
    }
}

impl Ord for FloatSum {
    fn cmp(&self, other: &Self) -> Ordering {
        self.upward.cmp(&other.upward)
    }
}

impl PartialOrd for FloatSum {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for FloatSum {
    fn eq(&self, other: &Self) -> bool {
        self.upward == other.upward
    }
}

impl Eq for FloatSum {}
