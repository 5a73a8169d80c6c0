//! The best walks within a number of edges, round by round.
//!
//! One parent per vertex cannot hold these: the best walk of k edges goes on from a best walk of
//! k - 1, which that vertex may since have replaced. So every improvement is kept.

use super::engine::rounds::Rounds;
use super::run::Run;
use super::solver::distinct_vertices;
use super::{Engine, Stats};
use crate::graph::{Adjacency, Label, Stored, sum_out_of_range, with_stored};
use crate::{Edge, Error, Graph, Result, Weight};

const NO_STEP: u32 = u32::MAX;

/// Only a negative cycle keeps walks improving for more rounds than there are vertices.
const MOST_EXTRA_ROUNDS: usize = 1_000_000;

const MOST_STEPS: usize = 100_000_000;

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
    steps: Vec<Step<W>>,
    /// Round k's steps end at `round_ends[k]`. Round 0 holds the sources.
    round_ends: Vec<usize>,
    latest: Vec<u32>,
    stats: Stats,
}

/// One improvement: a walk, as its last vertex and the walk before that.
#[derive(Clone, Copy, Debug)]
struct Step<W> {
    vertex: u32,
    before: u32,
    distance: W,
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
        let found = with_stored!(&graph.stored, stored => Self::find(stored, &sources, max_hops))?;
        // Laps of a negative cycle can outgrow a type that holds every simple path.
        let widened = match (found, &graph.stored) {
            (Some(walks), _) => return Ok(walks),
            (None, Stored::Narrow(narrow)) => narrow.clone().map(i128::from),
            (None, Stored::Wide(wide)) => wide.clone().map(i128::from),
            (None, _) => return Err(sum_out_of_range::<W>()),
        };
        Self::find(&widened, &sources, max_hops)?.ok_or_else(sum_out_of_range::<W>)
    }

    /// `None` if the labels are too narrow.
    fn find<L: Label>(
        graph: &Adjacency<L>,
        sources: &[u32],
        max_hops: usize,
    ) -> Result<Option<Self>> {
        let mut run = Run::new(graph, sources);
        let mut rounds = Rounds::new(&run, sources);
        let mut walks = Self {
            steps: Vec::new(),
            round_ends: Vec::new(),
            latest: vec![NO_STEP; graph.vertex_count()],
            stats: Stats {
                engines: vec![Engine::Rounds],
                ..Stats::default()
            },
        };
        let start = |&vertex: &u32| Step {
            vertex,
            before: NO_STEP,
            distance: W::NOTHING,
        };
        walks.record(sources.iter().map(start).collect());
        while walks.round_ends.len() <= max_hops && !rounds.changed.is_empty() {
            walks.check_limits(max_hops)?;
            let tails = rounds.changed.clone();
            if rounds.step(&mut run).is_err() {
                return Ok(None);
            }
            walks.record(walks.steps_taken(&run, &tails, &rounds.changed)?);
            walks.stats.rounds += 1;
        }
        walks.stats.relaxation_calls = run.calls;
        Ok(Some(walks))
    }

    /// The steps by which the round just ended led from `tails` to the `changed` vertices.
    fn steps_taken<L: Label>(
        &self,
        run: &Run<'_, L>,
        tails: &[u32],
        changed: &[u32],
    ) -> Result<Vec<Step<W>>> {
        let mut weights = vec![L::UNREACHED; changed.len()];
        for &tail in tails {
            for (head, weight) in run.graph.edges(tail) {
                if run.parent[head as usize] == tail
                    && let Ok(place) = changed.binary_search(&head)
                {
                    weights[place] = weight.min(weights[place]);
                }
            }
        }
        let step = |(&vertex, weight): (&u32, L)| {
            let edge = Edge::stored(run.parent[vertex as usize], vertex, weight);
            let before = self.latest[edge.from];
            let sum = self.steps[before as usize]
                .distance
                .checked_sum(edge.weight);
            Ok(Step {
                vertex,
                before,
                distance: sum.ok_or_else(sum_out_of_range::<W>)?,
            })
        };
        changed.iter().zip(weights).map(step).collect()
    }

    fn record(&mut self, round: Vec<Step<W>>) {
        for step in round {
            self.latest[step.vertex as usize] = self.steps.len() as u32;
            self.steps.push(step);
        }
        self.round_ends.push(self.steps.len());
    }

    fn check_limits(&self, max_hops: usize) -> Result<()> {
        let rounds = self.round_ends.len() - 1;
        if self.steps.len() <= MOST_STEPS && rounds < self.latest.len() + MOST_EXTRA_ROUNDS {
            return Ok(());
        }
        let cause = format!(
            "walks of {max_hops} edges are past the limit: they still improve after {rounds} rounds"
        );
        Err(Error::limit(cause).with_hint(format!("give --hops {rounds} or fewer")))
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
        let step = *self.latest.get(vertex).filter(|&&step| step != NO_STEP)?;
        Some(self.round_ends.partition_point(|&end| end <= step as usize))
    }

    /// The vertices of that walk, from its source to `vertex`.
    pub fn path(&self, vertex: usize) -> Option<Vec<usize>> {
        let mut path: Vec<_> = self
            .backwards(vertex)
            .map(|step| step.vertex as usize)
            .collect();
        path.reverse();
        (!path.is_empty()).then_some(path)
    }

    /// For each round, the vertices that it improved and their new distances. Round 0 is the sources.
    pub fn trace(&self) -> impl Iterator<Item = Vec<(usize, W)>> + '_ {
        let starts = std::iter::once(&0).chain(&self.round_ends);
        starts.zip(&self.round_ends).map(|(&start, &end)| {
            self.steps[start..end]
                .iter()
                .map(|step| (step.vertex as usize, step.distance))
                .collect()
        })
    }

    /// The work that it took.
    pub fn stats(&self) -> &Stats {
        &self.stats
    }

    fn backwards(&self, vertex: usize) -> impl Iterator<Item = &Step<W>> {
        let last = self
            .latest
            .get(vertex)
            .and_then(|&step| self.steps.get(step as usize));
        std::iter::successors(last, |step| self.steps.get(step.before as usize))
    }
}
