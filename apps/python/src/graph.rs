//! Shortest paths over numbered vertices. Python keeps the keys.

use bellford::{Engine, Graph, Outcome, Solver, Weight};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

use crate::calls::{parallel, parsed};

#[derive(FromPyObject)]
pub struct Question {
    vertices: usize,
    tails: Vec<usize>,
    heads: Vec<usize>,
    undirected: bool,
    sources: Vec<usize>,
    target: Option<usize>,
    engine: String,
    seed: u64,
}

/// `((distances, parents), None)`, or `(None, (path, weights, weight))` for a negative cycle.
#[pyfunction]
pub fn solve(
    py: Python<'_>,
    question: Question,
    weights: &Bound<'_, PyAny>,
    whole: bool,
) -> PyResult<Py<PyAny>> {
    if whole {
        answer::<i128>(py, question, weights.extract()?)
    } else {
        answer::<f64>(py, question, weights.extract()?)
    }
}

fn answer<W>(py: Python<'_>, question: Question, weights: Vec<W>) -> PyResult<Py<PyAny>>
where
    W: Weight + for<'py> IntoPyObject<'py>,
{
    let Question {
        vertices,
        tails,
        heads,
        undirected,
        sources,
        target,
        engine,
        seed,
    } = question;
    let solver = Solver::new()
        .engine(parsed::<Engine>(Some(&engine))?.unwrap_or_default())
        .seed(seed);
    let answer = parallel(py, || {
        let edges = tails
            .into_iter()
            .zip(heads)
            .zip(weights)
            .map(|((from, to), weight)| (from, to, weight));
        let graph = if undirected {
            Graph::undirected(vertices, edges)
        } else {
            Graph::from_edges(vertices, edges)
        }?;
        let solution = match target {
            Some(target) => solver.solve_to(&graph, sources, target),
            None => solver.solve(&graph, sources),
        }?;
        Ok(match solution.outcome() {
            Outcome::Paths(tree) => {
                let columns: (Vec<_>, Vec<_>) = (0..vertices)
                    .map(|v| (tree.distance(v), tree.parent(v)))
                    .unzip();
                (Some(columns), None)
            }
            Outcome::NegativeCycle(cycle) => {
                let weights: Vec<W> = cycle.edges().iter().map(|edge| edge.weight).collect();
                (None, Some((cycle.path(), weights, cycle.weight())))
            }
        })
    })?;
    answer.into_py_any(py)
}
