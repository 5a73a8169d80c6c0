//! Edges from Python's objects and from NumPy's arrays.

use numpy::PyReadonlyArray1;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyFloat, PyInt, PyString, PyTuple};

use crate::threads::heed_signals;

/// Integer keys below this are looked up in a table before the dict.
const TABLE_KEYS: usize = 1 << 22;

#[derive(IntoPyObject)]
pub enum Weights {
    Whole(Vec<i128>),
    Real(Vec<f64>),
}

#[derive(FromPyObject)]
pub enum WeightArray<'py> {
    Whole(PyReadonlyArray1<'py, i64>),
    Real(PyReadonlyArray1<'py, f64>),
}

pub struct Edges {
    pub ends: Vec<[usize; 2]>,
    pub weights: Weights,
}

impl Edges {
    pub fn numbered(
        tails: &PyReadonlyArray1<'_, usize>,
        heads: &PyReadonlyArray1<'_, usize>,
        weights: &WeightArray<'_>,
    ) -> Self {
        let ends = tails.as_array().into_iter().zip(heads.as_array());
        Self {
            ends: ends.map(|(&tail, &head)| [tail, head]).collect(),
            weights: match weights {
                WeightArray::Whole(all) => {
                    Weights::Whole(all.as_array().iter().map(|&weight| weight.into()).collect())
                }
                WeightArray::Real(all) => Weights::Real(all.as_array().to_vec()),
            },
        }
    }

    /// Numbers the keys as they appear. Given other numbers and the count of vertices, `plain`
    /// gives ints or floats.
    pub fn keyed<'py>(
        known: &Bound<'py, PyAny>,
        triples: &Bound<'py, PyAny>,
        plain: &Bound<'py, PyAny>,
    ) -> PyResult<(Self, Bound<'py, PyDict>)> {
        let py = known.py();
        let mut numbers = Numbers {
            by_key: PyDict::new(py),
            by_integer: Vec::new(),
        };
        for (index, key) in known.try_iter()?.enumerate() {
            heed_signals(py, index)?;
            let key = key?;
            numbers
                .of(&key)?
                .ok_or_else(|| refusal(format!("{key:?} cannot be a vertex")))?;
        }
        let (mut ends, mut weights) = (Vec::new(), Vec::new());
        for edge in triples.try_iter()? {
            heed_signals(py, ends.len())?;
            let edge = edge?;
            let [tail, head, weight] = triple(&edge)?;
            let Some((from, to)) = numbers.of(&tail)?.zip(numbers.of(&head)?) else {
                let cause = "a missing value cannot be a vertex";
                return Err(refusal(format!(
                    "{cause}, as in the edge {edge:?} at index {}",
                    ends.len()
                )));
            };
            ends.push([from, to]);
            weights.push(weight);
        }
        let is_plain = |weight: &Bound<'_, PyAny>| {
            weight.is_instance_of::<PyInt>() || weight.is_instance_of::<PyFloat>()
        };
        if !weights.iter().all(is_plain) {
            weights = plain.call1((weights, numbers.by_key.len()))?.extract()?;
        }
        Ok((
            Self::weighed(ends, &weights, &numbers.by_key)?,
            numbers.by_key,
        ))
    }

    /// An infinite weight is no edge, and leaves the others whole.
    fn weighed(
        mut ends: Vec<[usize; 2]>,
        weights: &[Bound<'_, PyAny>],
        numbers: &Bound<'_, PyDict>,
    ) -> PyResult<Self> {
        let (mut kept, mut is_whole) = (Vec::with_capacity(weights.len()), true);
        for (index, weight) in weights.iter().enumerate() {
            match weight.cast::<PyFloat>().map(|float| float.value()) {
                Ok(f64::INFINITY) => continue,
                Ok(float) if !float.is_finite() => {
                    let [tail, head] = ends[index].map(|end| numbers.keys().get_item(end));
                    let edge = format!("the edge from {:?} to {:?}", tail?, head?);
                    return Err(refusal(format!("{edge} has the weight {float}")));
                }
                float => is_whole &= float.is_err(),
            }
            ends[kept.len()] = ends[index];
            kept.push(weight);
        }
        ends.truncate(kept.len());
        let weights = if is_whole {
            // Python hands over 64 bits far more quickly.
            let whole = |weight: &Bound<'_, PyAny>| {
                (weight.extract::<i64>().map(i128::from)).or_else(|_| weight.extract())
            };
            Weights::Whole(kept.into_iter().map(whole).collect::<PyResult<_>>()?)
        } else {
            Weights::Real(
                kept.into_iter()
                    .map(|weight| weight.extract())
                    .collect::<PyResult<_>>()?,
            )
        };
        Ok(Self { ends, weights })
    }
}

fn refusal(cause: String) -> PyErr {
    PyValueError::new_err(cause)
}

fn triple<'py>(edge: &Bound<'py, PyAny>) -> PyResult<[Bound<'py, PyAny>; 3]> {
    if let Ok(tuple) = edge.cast::<PyTuple>()
        && tuple.len() == 3
    {
        return Ok([tuple.get_item(0)?, tuple.get_item(1)?, tuple.get_item(2)?]);
    }
    let items: Vec<_> = edge.try_iter()?.take(4).collect::<PyResult<_>>()?;
    items
        .try_into()
        .map_err(|_| refusal(format!("expected (from, to, weight), not {edge:?}")))
}

struct Numbers<'py> {
    by_key: Bound<'py, PyDict>,
    /// What the dict has said of small integers, plus one.
    by_integer: Vec<usize>,
}

impl<'py> Numbers<'py> {
    /// `None` for a missing value: Python's own, or one that is not equal to itself, as NaN.
    fn of(&mut self, key: &Bound<'py, PyAny>) -> PyResult<Option<usize>> {
        let is_integer = key.is_exact_instance_of::<PyInt>();
        let place = (is_integer.then(|| key.extract::<i64>().ok()).flatten())
            .and_then(|integer| usize::try_from(integer).ok())
            .filter(|&place| place < TABLE_KEYS);
        if let Some(number) = place.and_then(|place| self.by_integer.get(place)?.checked_sub(1)) {
            return Ok(Some(number));
        }
        let number = match self.by_key.get_item(key)? {
            Some(number) => number.extract()?,
            None => {
                let is_present = is_integer
                    || key.is_exact_instance_of::<PyString>()
                    || !key.is_none() && key.eq(key).unwrap_or(false);
                if !is_present {
                    return Ok(None);
                }
                self.by_key.set_item(key, self.by_key.len())?;
                self.by_key.len() - 1
            }
        };
        // The table grows with the graph, and not with one large key.
        if let Some(place) = place.filter(|&place| place < 1024 * self.by_key.len()) {
            self.by_integer
                .resize(self.by_integer.len().max(place + 1), 0);
            self.by_integer[place] = number + 1;
        }
        Ok(Some(number))
    }
}
