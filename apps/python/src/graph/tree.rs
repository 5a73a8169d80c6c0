//! A tree of shortest paths, which becomes Python's objects only as far as it is asked for.

use numpy::{IntoPyArray, PyArray1};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList};

use super::{Number, either};
use crate::threads::heed_signals;

#[derive(Clone, FromPyObject, IntoPyObject)]
pub enum Distances {
    Whole(Vec<Option<i128>>),
    Real(Vec<Option<f64>>),
}

#[pyclass(frozen, module = "bellford._native")]
pub struct Tree {
    distances: Distances,
    parents: Vec<Option<u32>>,
}

impl Tree {
    /// With a `target`, it holds the path to that alone.
    pub(super) fn of<W: Number>(
        tree: &bellford::Tree<W>,
        count: usize,
        target: Option<usize>,
    ) -> Self {
        let (mut distances, mut parents) = (vec![None; count], vec![None; count]);
        let copy = |vertex: usize| {
            distances[vertex] = tree.distance(vertex);
            parents[vertex] = tree.parent(vertex).map(|parent| parent as u32);
        };
        match target {
            Some(target) => tree.path(target).into_iter().flatten().for_each(copy),
            None => (0..count).for_each(copy),
        }
        Self {
            distances: W::distances(distances),
            parents,
        }
    }

    fn is_reached(&self, vertex: usize) -> bool {
        either!(Distances, &self.distances, all => all[vertex].is_some())
    }

    /// A dict from the key of each reached vertex to `value` of its number.
    fn by_key<'py>(
        &self,
        keys: &Bound<'py, PyList>,
        value: impl Fn(usize) -> PyResult<Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyDict>> {
        let dict = PyDict::new(keys.py());
        for (vertex, key) in keys.iter().enumerate() {
            heed_signals(keys.py(), vertex)?;
            if self.is_reached(vertex) {
                dict.set_item(key, value(vertex)?)?;
            }
        }
        Ok(dict)
    }
}

#[pymethods]
impl Tree {
    #[new]
    fn new(distances: Distances, parents: Vec<Option<u32>>) -> Self {
        Self { distances, parents }
    }

    fn columns(&self) -> (Distances, Vec<Option<u32>>) {
        (self.distances.clone(), self.parents.clone())
    }

    fn distance<'py>(&self, py: Python<'py>, vertex: usize) -> PyResult<Bound<'py, PyAny>> {
        match &self.distances {
            // Python takes 64 bits far more quickly.
            Distances::Whole(all) => match all[vertex].map(i64::try_from) {
                Some(Ok(narrow)) => narrow.into_bound_py_any(py),
                _ => all[vertex].into_bound_py_any(py),
            },
            Distances::Real(all) => all[vertex].into_bound_py_any(py),
        }
    }

    fn path(&self, vertex: usize) -> Option<Vec<usize>> {
        let parent = |&vertex: &usize| Some(self.parents[vertex]? as usize);
        let upward = std::iter::successors(Some(vertex), parent).take(self.parents.len());
        let mut path: Vec<_> = upward.collect();
        path.reverse();
        self.is_reached(vertex).then_some(path)
    }

    fn distances<'py>(&self, keys: &Bound<'py, PyList>) -> PyResult<Bound<'py, PyDict>> {
        self.by_key(keys, |vertex| self.distance(keys.py(), vertex))
    }

    fn parents<'py>(&self, keys: &Bound<'py, PyList>) -> PyResult<Bound<'py, PyDict>> {
        self.by_key(keys, |vertex| match self.parents[vertex] {
            Some(parent) => keys.get_item(parent as usize),
            None => Ok(keys.py().None().into_bound(keys.py())),
        })
    }

    fn distance_array<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<f64>> {
        either!(Distances, &self.distances, all => {
            PyArray1::from_iter(py, all.iter().map(|each| each.map_or(f64::INFINITY, Number::float)))
        })
    }

    fn parent_array<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<i64>> {
        let parents = self
            .parents
            .iter()
            .map(|parent| parent.map_or(-1, i64::from));
        parents.collect::<Vec<_>>().into_pyarray(py)
    }
}
