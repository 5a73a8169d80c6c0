//! The one way in to every engine.

use super::options::Options;
use super::run::Run;
use super::{Engine, Outcome, Solution, Stats, engine};
use crate::graph::{Adjacency, Label, checked_vertex, distinct_vertices, with_stored};
use crate::{Graph, Result, Weight};

/// Finds shortest paths or a negative cycle.
///
/// Large graphs are solved on rayon's current thread pool; small ones never touch it. The answer is
/// the same on any number of threads.
///
/// ```
/// use bellford::{Engine, Graph, Outcome, Solver};
///
/// let graph = Graph::from_edges(3, [(0, 1, 3), (0, 2, 2), (1, 2, -2)])?;
/// let solution = Solver::new().engine(Engine::Rounds).solve(&graph, [0])?;
/// match solution.outcome() {
///     Outcome::Paths(tree) => assert_eq!(tree.path(2), Some(vec![0, 1, 2])),
///     Outcome::NegativeCycle(cycle) => panic!("{:?}", cycle.path()),
/// }
/// solution.verify(&graph)?;
/// # Ok::<(), bellford::Error>(())
/// ```
///
/// # Errors
///
/// Each question fails if a vertex is not in the graph, if a distance or the cycle's weight does not
/// fit the weight type, or if [`Engine::Forward`] is given an edge that does not point forward.
#[derive(Clone, Debug, Default)]
pub struct Solver {
    pub(super) options: Options,
}

impl Solver {
    /// A solver that uses [`Engine::Auto`].
    pub fn new() -> Self {
        Self::default()
    }

    /// Chooses the engine.
    #[must_use]
    pub fn engine(mut self, engine: Engine) -> Self {
        self.options.engine = engine;
        self
    }

    /// Seeds the order of [`Engine::Random`]. The default is 0.
    #[must_use]
    pub fn seed(mut self, seed: u64) -> Self {
        self.options.seed = seed;
        self
    }

    /// Sets the number of workers for [`Engine::Distributed`]. The default is one for each thread.
    #[cfg(feature = "distributed")]
    #[must_use]
    pub fn workers(mut self, workers: usize) -> Self {
        self.options.workers = Some(workers);
        self
    }

    /// Shortest paths from the nearest of `sources`, or a negative cycle that one of them reaches.
    pub fn solve<W: Weight>(
        &self,
        graph: &Graph<W>,
        sources: impl IntoIterator<Item = usize>,
    ) -> Result<Solution<W>> {
        self.answer(
            graph,
            distinct_vertices(sources, graph.vertex_count())?,
            None,
        )
    }

    /// Like [`solve`](Self::solve), but a cycle that cannot reach `target` does not matter.
    ///
    /// The tree may lack vertices that do not lead to `target`.
    pub fn solve_to<W: Weight>(
        &self,
        graph: &Graph<W>,
        sources: impl IntoIterator<Item = usize>,
        target: usize,
    ) -> Result<Solution<W>> {
        let sources = distinct_vertices(sources, graph.vertex_count())?;
        self.answer(
            graph,
            sources,
            Some(checked_vertex(target, graph.vertex_count())?),
        )
    }

    /// Any negative cycle, or else distances `d` with `d(to) <= d(from) + weight` on every edge.
    ///
    /// Every vertex is a source.
    pub fn potentials<W: Weight>(&self, graph: &Graph<W>) -> Result<Solution<W>> {
        self.solve(graph, 0..graph.vertex_count())
    }

    fn answer<W: Weight>(
        &self,
        graph: &Graph<W>,
        sources: Vec<u32>,
        target: Option<u32>,
    ) -> Result<Solution<W>> {
        let mut stats = Stats::default();
        let outcome = with_stored!(&graph.stored, stored => {
            self.outcome_for_target(stored, &sources, target, &mut stats)
        })?;
        Ok(Solution {
            outcome,
            stats,
            sources,
            target,
        })
    }

    /// Finding what leads to the target costs as much as many a solve, so it waits for a reason.
    fn outcome_for_target<W: Weight, L: Label>(
        &self,
        graph: &Adjacency<L>,
        sources: &[u32],
        target: Option<u32>,
        stats: &mut Stats,
    ) -> Result<Outcome<W>> {
        let first = self.outcome(graph, sources, stats);
        let Some(target) = target.filter(|_| !matches!(first, Ok(Outcome::Paths(_)))) else {
            return first;
        };
        let leads_there = graph.reversed().reachable_from(&[target]);
        match &first {
            Ok(Outcome::NegativeCycle(cycle)) if leads_there[cycle.edges[0].from] => first,
            _ => self.outcome(&graph.entering(&leads_there), sources, stats),
        }
    }

    pub(super) fn outcome<W: Weight, L: Label>(
        &self,
        graph: &Adjacency<L>,
        sources: &[u32],
        stats: &mut Stats,
    ) -> Result<Outcome<W>> {
        let mut run = Run::new(graph, sources);
        let ended = engine::solve(&self.options, &mut run, sources, &mut stats.engines)?;
        stats.add(&run);
        Outcome::of(run, ended)
    }
}
