//! Shortest paths from every vertex, by Johnson's method.
//!
//! One Bellman-Ford solve gives potentials. They make every reduced weight non-negative, so that one
//! round of Dijkstra's method serves each source.

use rayon::prelude::*;

use super::engine::dijkstra::{self, Reduced};
use super::run::Run;
use super::{Cycle, Engine, Outcome, Solution, Solver, Stats, engine};
use crate::graph::{Adjacency, Label, checked_vertex, with_stored};
use crate::interrupt::Watched;
use crate::{Graph, Result, Weight};

/// A batch of sources has about this many vertices and edges to go through, for each thread.
const BATCH_WORK: usize = 1 << 18;

/// A graph that is ready to be solved from each of its vertices. It holds no distances.
///
/// ```
/// use bellford::{Graph, Solver};
///
/// let graph = Graph::from_edges(3, [(0, 1, 3), (1, 2, -2), (2, 0, 4)])?;
/// let pairs = Solver::new().all_pairs(&graph)?;
/// assert_eq!(pairs.cycle(), None);
/// let mut to_last = Vec::new();
/// for solution in pairs.solutions() {
///     to_last.extend(solution?.tree().unwrap().distance(2));
/// }
/// assert_eq!(to_last, [1, -2, 0]);
/// # Ok::<(), bellford::Error>(())
/// ```
pub struct AllPairs<'g, W> {
    graph: &'g Graph<W>,
    prepared: Result<Box<dyn FromEach<W> + 'g>, Cycle<W>>,
    stats: Stats,
}

impl Solver {
    /// Prepares shortest paths from every vertex, or finds a negative cycle anywhere in the graph.
    pub fn all_pairs<'g, W: Weight>(&self, graph: &'g Graph<W>) -> Result<AllPairs<'g, W>> {
        let mut stats = Stats::default();
        let prepared = with_stored!(&graph.stored, stored => self.prepare(stored, &mut stats))?;
        Ok(AllPairs {
            graph,
            prepared,
            stats,
        })
    }

    fn prepare<'g, W: Weight, L: Label>(
        &self,
        graph: &'g Adjacency<L>,
        stats: &mut Stats,
    ) -> Result<Result<Box<dyn FromEach<W> + 'g>, Cycle<W>>> {
        let all: Vec<u32> = graph.vertices().collect();
        let mut run = Run::new(graph, &all);
        let ended = engine::solve(&self.options, &mut run, &all, &mut stats.engines)?;
        stats.add(&run);
        let potentials = run.distance.clone();
        Ok(match Outcome::of(run, ended)? {
            Outcome::Paths(_) => Ok(Box::new(Johnson { graph, potentials })),
            Outcome::NegativeCycle(cycle) => Err(cycle),
        })
    }
}

impl<W: Weight> AllPairs<'_, W> {
    /// A negative cycle, if there is one. Then some pairs have no shortest path.
    pub fn cycle(&self) -> Option<&Cycle<W>> {
        self.prepared.as_ref().err()
    }

    /// The work that the potentials took.
    pub fn stats(&self) -> &Stats {
        &self.stats
    }

    /// What [`Solver::solve`] gives for this source, but for how ties fall.
    ///
    /// # Errors
    ///
    /// If the source is not in the graph, or a distance does not fit the weight type.
    pub fn solve(&self, source: usize) -> Result<Solution<W>> {
        match &self.prepared {
            Ok(johnson) => johnson.solve(checked_vertex(source, self.graph.vertex_count())?),
            Err(_) => Solver::new().solve(self.graph, [source]),
        }
    }

    /// The solution from each vertex in turn. Only a few are made ahead, on rayon's current pool.
    pub fn solutions(&self) -> impl Iterator<Item = Result<Solution<W>>> + '_ {
        self.map(0..self.graph.vertex_count(), |_, solution| solution)
    }

    /// The same for some sources, with `convert` applied on the thread that solved each.
    pub fn map<'a, T: Send + 'a>(
        &'a self,
        sources: impl IntoIterator<Item = usize, IntoIter: 'a>,
        convert: impl Fn(usize, Solution<W>) -> T + Sync + 'a,
    ) -> impl Iterator<Item = Result<T>> + 'a {
        let work = self.graph.vertex_count() + self.graph.edge_count();
        let for_each_thread = (BATCH_WORK / work.max(1)).max(2);
        let mut sources = sources.into_iter();
        let next_batch = move || {
            let interrupt = Watched::here();
            let one = |&source: &usize| {
                interrupt.check()?;
                Ok(convert(source, self.solve(source)?))
            };
            let solved: Vec<_> = if self.graph.vertex_count() <= for_each_thread {
                sources.next().iter().map(one).collect()
            } else {
                let size = for_each_thread * rayon::current_num_threads();
                let batch: Vec<usize> = sources.by_ref().take(size).collect();
                batch.par_iter().map(one).collect()
            };
            (!solved.is_empty()).then_some(solved)
        };
        std::iter::from_fn(next_batch).flatten()
    }
}

impl<W: Weight> std::fmt::Debug for AllPairs<'_, W> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut fields = f.debug_struct("AllPairs");
        fields.field("cycle", &self.cycle()).finish_non_exhaustive()
    }
}

/// Hides the type in which the graph is stored.
trait FromEach<W>: Send + Sync {
    fn solve(&self, source: u32) -> Result<Solution<W>>;
}

struct Johnson<'g, L> {
    graph: &'g Adjacency<L>,
    potentials: Vec<L>,
}

impl<W: Weight, L: Label> FromEach<W> for Johnson<'_, L> {
    /// Potentials only order the scans. Where floats put two out of order, another round mends it.
    fn solve(&self, source: u32) -> Result<Solution<W>> {
        let mut run = Run::new(self.graph, &[source]);
        let never = |_: &Run<'_, L>, _: &[u32]| false;
        let ended = dijkstra::resume(&mut run, &[source], Reduced(&self.potentials), never);
        let mut stats = Stats::default();
        stats.engines.push(Engine::Dijkstra);
        stats.add(&run);
        Ok(Solution {
            outcome: Outcome::of(run, ended.map(drop))?,
            stats,
            sources: vec![source],
            target: None,
        })
    }
}
