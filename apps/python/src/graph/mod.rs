//! Graphs over numbered vertices. Python keeps the keys.

mod edges;
mod tree;

use std::sync::Arc;

use bellford::{Edge, Engine, Outcome, Solution, Solver, Weight};
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::calls::{matrix, parsed};
use crate::threads::{by_size, list, serial};
use edges::{Edges, WeightArray, Weights};
use tree::Distances;
pub use tree::Tree;

/// A few passes over this many vertices and edges take milliseconds.
const BRIEF_SIZE: usize = 1 << 18;
/// No engine takes long while vertices times edges stays below this.
const BRIEF_PRODUCT: usize = 1 << 27;
/// Below this size a solve uses no other thread.
const SERIAL_SIZE: usize = 1 << 14;

/// The two types of weight: integers are added exactly.
trait Number: Weight + for<'py> IntoPyObject<'py> + 'static {
    fn float(self) -> f64;
    fn distances(all: Vec<Option<Self>>) -> Distances;
    fn weights(all: Vec<Self>) -> Weights;
}

impl Number for i128 {
    fn float(self) -> f64 {
        // The processor converts 64 bits itself.
        i64::try_from(self).map_or_else(|_| wide_float(self), |narrow| narrow as f64)
    }

    fn distances(all: Vec<Option<Self>>) -> Distances {
        Distances::Whole(all)
    }

    fn weights(all: Vec<Self>) -> Weights {
        Weights::Whole(all)
    }
}

#[cold]
#[inline(never)]
fn wide_float(number: i128) -> f64 {
    number as f64
}

impl Number for f64 {
    fn float(self) -> f64 {
        self
    }

    fn distances(all: Vec<Option<Self>>) -> Distances {
        Distances::Real(all)
    }

    fn weights(all: Vec<Self>) -> Weights {
        Weights::Real(all)
    }
}

enum Weighted {
    Whole(bellford::Graph<i128>),
    Real(bellford::Graph<f64>),
}

/// Evaluates `$body` for whichever variant of `$kind` holds a value.
macro_rules! either {
    ($kind:ident, $value:expr, $name:pat => $body:expr) => {
        match $value {
            $kind::Whole($name) => $body,
            $kind::Real($name) => $body,
        }
    };
}
use either;

/// A cycle's vertices, with the first repeated at the end, and its weights and their sum.
#[derive(IntoPyObject)]
struct Cycle(Vec<usize>, Weights, Weights);

impl Cycle {
    fn new<W: Number>(path: Vec<usize>, edges: &[Edge<W>], weight: W) -> Self {
        let weights = edges.iter().map(|edge| edge.weight).collect();
        Self(path, W::weights(weights), W::weights(vec![weight]))
    }

    fn negative<W: Number>(cycle: &bellford::Cycle<W>) -> Self {
        Self::new(cycle.path(), cycle.edges(), cycle.weight())
    }
}

#[derive(IntoPyObject)]
enum Found<T> {
    Paths(T),
    Cycle(Cycle),
}

fn found<W: Number>(solution: &Solution<W>, count: usize, target: Option<usize>) -> Found<Tree> {
    match solution.outcome() {
        Outcome::Paths(tree) => Found::Paths(Tree::of(tree, count, target)),
        Outcome::NegativeCycle(cycle) => Found::Cycle(Cycle::negative(cycle)),
    }
}

#[pyclass(frozen, module = "bellford._native")]
#[derive(Clone)]
pub struct Graph {
    graph: Arc<Weighted>,
    vertex_count: usize,
    #[pyo3(get)]
    edge_count: usize,
}

impl Graph {
    fn build(
        py: Python<'_>,
        vertex_count: usize,
        edges: Edges,
        undirected: bool,
    ) -> PyResult<Self> {
        by_size(
            py,
            vertex_count + edges.ends.len() <= BRIEF_SIZE,
            move || {
                let Edges { ends, weights } = edges;
                let graph = match weights {
                    Weights::Whole(all) => {
                        Weighted::Whole(build(vertex_count, ends, all, undirected)?)
                    }
                    Weights::Real(all) => {
                        Weighted::Real(build(vertex_count, ends, all, undirected)?)
                    }
                };
                Ok(Self {
                    vertex_count,
                    edge_count: either!(Weighted, &graph, graph => graph.edge_count()),
                    graph: Arc::new(graph),
                })
            },
        )
    }

    fn size(&self) -> usize {
        self.vertex_count + self.edge_count
    }

    fn is_small(&self) -> bool {
        self.vertex_count.saturating_mul(self.size()) <= BRIEF_PRODUCT
    }

    /// Runs the work of one solve by this engine.
    fn solving<T: Send + 'static>(
        &self,
        py: Python<'_>,
        engine: Engine,
        work: impl FnOnce() -> bellford::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let is_brief = self.is_small() || engine == Engine::Auto && self.size() <= BRIEF_SIZE;
        if is_brief && self.size() < SERIAL_SIZE {
            return serial(py, work);
        }
        by_size(py, is_brief, work)
    }
}

fn build<W: Weight>(
    vertex_count: usize,
    ends: Vec<[usize; 2]>,
    weights: Vec<W>,
    undirected: bool,
) -> bellford::Result<bellford::Graph<W>> {
    let edges = (ends.into_iter().zip(weights)).map(|([from, to], weight)| (from, to, weight));
    if undirected {
        bellford::Graph::undirected(vertex_count, edges)
    } else {
        bellford::Graph::from_edges(vertex_count, edges)
    }
}

#[pymethods]
impl Graph {
    /// The graph of these triples, and the number of each key. `known` are numbered first.
    #[staticmethod]
    fn keyed<'py>(
        known: &Bound<'py, PyAny>,
        triples: &Bound<'py, PyAny>,
        undirected: bool,
        plain: &Bound<'py, PyAny>,
    ) -> PyResult<(Self, Bound<'py, PyDict>)> {
        let (edges, numbers) = Edges::keyed(known, triples, plain)?;
        Ok((
            Self::build(known.py(), numbers.len(), edges, undirected)?,
            numbers,
        ))
    }

    #[staticmethod]
    fn numbered(
        py: Python<'_>,
        vertex_count: usize,
        tails: PyReadonlyArray1<'_, usize>,
        heads: PyReadonlyArray1<'_, usize>,
        weights: WeightArray<'_>,
        undirected: bool,
    ) -> PyResult<Self> {
        Self::build(
            py,
            vertex_count,
            Edges::numbered(&tails, &heads, &weights),
            undirected,
        )
    }

    /// The tails, the heads and the weights.
    fn columns(&self, py: Python<'_>) -> PyResult<Py<PyAny>> {
        either!(Weighted, &*self.graph, graph => {
            let (tails, heads, weights): (Vec<_>, Vec<_>, Vec<_>) =
                graph.edges().map(|edge| (edge.from, edge.to, edge.weight)).collect();
            (list(py, tails)?, list(py, heads)?, list(py, weights)?).into_py_any(py)
        })
    }

    /// With no `sources`, every vertex is one.
    fn solve(
        &self,
        py: Python<'_>,
        sources: Option<Vec<usize>>,
        target: Option<usize>,
        engine: &str,
        seed: u64,
    ) -> PyResult<Found<Tree>> {
        let engine = parsed(Some(engine))?.unwrap_or_default();
        let solver = Solver::new().engine(engine).seed(seed);
        let (graph, count) = (Arc::clone(&self.graph), self.vertex_count);
        self.solving(py, engine, move || {
            let sources = sources.unwrap_or_else(|| (0..count).collect());
            either!(Weighted, &*graph, graph => {
                let solution = match target {
                    Some(target) => solver.solve_to(graph, sources, target),
                    None => solver.solve(graph, sources),
                };
                Ok(found(&solution?, count, target))
            })
        })
    }

    fn all_pairs(&self, py: Python<'_>) -> PyResult<Found<AllPairs>> {
        let graph = self.clone();
        self.solving(py, Engine::Auto, move || {
            let prepared = Prepared::try_new(graph, |graph| match &*graph.graph {
                Weighted::Whole(graph) => Solver::new().all_pairs(graph).map(Johnson::Whole),
                Weighted::Real(graph) => Solver::new().all_pairs(graph).map(Johnson::Real),
            })?;
            let cycle = prepared.with_dependent(
                |_, pairs| either!(Johnson, pairs, pairs => pairs.cycle().map(Cycle::negative)),
            );
            Ok(cycle.map_or_else(|| Found::Paths(AllPairs(Arc::new(prepared))), Found::Cycle))
        })
    }

    fn min_mean_cycle(&self, py: Python<'_>) -> PyResult<Option<Cycle>> {
        let graph = Arc::clone(&self.graph);
        by_size(py, self.size() < SERIAL_SIZE, move || {
            either!(Weighted, &*graph, graph => {
                let least = Solver::new().min_mean_cycle(graph)?;
                Ok(least.map(|least| Cycle::new(least.path(), least.edges(), least.weight())))
            })
        })
    }
}

enum Johnson<'g> {
    Whole(bellford::AllPairs<'g, i128>),
    Real(bellford::AllPairs<'g, f64>),
}

self_cell::self_cell!(
    /// A graph with the potentials that borrow it.
    struct Prepared {
        owner: Graph,
        #[not_covariant]
        dependent: Johnson,
    }
);

#[pyclass(frozen, module = "bellford._native")]
pub struct AllPairs(Arc<Prepared>);

#[pymethods]
impl AllPairs {
    fn solve(&self, py: Python<'_>, source: usize) -> PyResult<Found<Tree>> {
        let prepared = Arc::clone(&self.0);
        self.0.borrow_owner().solving(py, Engine::Auto, move || {
            prepared.with_dependent(|graph, pairs| {
                either!(Johnson, pairs, pairs => {
                    Ok(found(&pairs.solve(source)?, graph.vertex_count, None))
                })
            })
        })
    }

    /// The distances from each source in turn, as floats.
    fn distances<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyArray1<f64>>> {
        let (graph, prepared) = (self.0.borrow_owner(), Arc::clone(&self.0));
        let count = graph.vertex_count;
        let mut cells = matrix(count, count)?;
        let cells = by_size(
            py,
            count.saturating_mul(graph.size()) <= BRIEF_SIZE,
            move || {
                prepared.with_dependent(|_, pairs| {
                    either!(Johnson, pairs, pairs => {
                        for row in pairs.map(0..count, |_, solution| row(&solution, count)) {
                            cells.extend(row??);
                        }
                    });
                    Ok(cells)
                })
            },
        );
        Ok(cells?.into_pyarray(py))
    }
}

/// Rounding can close a cycle of floats that the potentials passed.
fn row<W: Number>(solution: &Solution<W>, count: usize) -> bellford::Result<Vec<f64>> {
    let cycle = || bellford::Error::new(bellford::ErrorKind::Invalid, "a cycle is negative");
    let tree = solution.tree().ok_or_else(cycle)?;
    let distance = |vertex| tree.distance(vertex).map_or(f64::INFINITY, W::float);
    Ok((0..count).map(distance).collect())
}
