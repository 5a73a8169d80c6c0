//! The weight types that users give, and the narrowest form in which a graph can hold them.

use std::fmt::Debug;

use ordered_float::OrderedFloat;

use super::{Adjacency, Label, Upward};
use crate::{Error, Result};

/// A type of edge weight: `i32`, `i64`, `i128` or `f64`.
///
/// Integers are added exactly, in a wider type where needed; only an answer that does not fit is an
/// error. Floats must be finite. With floats, a cycle counts as negative only if it is so by more
/// than rounding can explain.
pub trait Weight: Copy + PartialOrd + Debug + Send + Sync + 'static + Convert {}

/// Any weight or distance.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Number {
    Integer(i128),
    Float(f64),
}

/// Seals [`Weight`].
pub trait Convert: Sized {
    const NOTHING: Self;

    fn into_number(self) -> Number;

    /// `None` if it is out of range.
    fn from_number(number: Number) -> Option<Self>;

    /// `None` if the sum is out of range.
    fn checked_sum(self, other: Self) -> Option<Self>;

    fn saturating_sum(self, other: Self) -> Self;
}

macro_rules! integer_weight {
    ($($integer:ty),*) => {$(
        impl Weight for $integer {}

        impl Convert for $integer {
            const NOTHING: Self = 0;

            #[inline]
            fn into_number(self) -> Number {
                Number::Integer(self.into())
            }

            #[inline]
            fn from_number(number: Number) -> Option<Self> {
                number.whole()?.try_into().ok()
            }

            #[inline]
            fn checked_sum(self, other: Self) -> Option<Self> {
                self.checked_add(other)
            }

            #[inline]
            fn saturating_sum(self, other: Self) -> Self {
                self.saturating_add(other)
            }
        }
    )*};
}

integer_weight!(i32, i64, i128);

impl Weight for f64 {}

impl Convert for f64 {
    const NOTHING: Self = 0.0;

    #[inline]
    fn into_number(self) -> Number {
        Number::Float(self)
    }

    #[inline]
    fn from_number(number: Number) -> Option<Self> {
        Some(number.float())
    }

    #[inline]
    fn checked_sum(self, other: Self) -> Option<Self> {
        Some(self + other).filter(|sum| sum.is_finite())
    }

    #[inline]
    fn saturating_sum(self, other: Self) -> Self {
        (self + other).clamp(Self::MIN, Self::MAX)
    }
}

impl Number {
    /// The value, if it is an integer or a float that is small enough to be exactly one.
    #[inline]
    pub(crate) fn whole(self) -> Option<i128> {
        const EXACT_UP_TO: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;
        match self {
            Self::Integer(integer) => Some(integer),
            Self::Float(float) => (float.abs() <= EXACT_UP_TO && float as i64 as f64 == float)
                .then_some((float as i64).into()),
        }
    }

    #[inline]
    pub(crate) fn float(self) -> f64 {
        match self {
            Self::Integer(integer) => integer as f64,
            Self::Float(float) => float,
        }
    }

    /// A distance or a cycle's weight as the type that the user asked for.
    pub(crate) fn to_weight<W: Weight>(self) -> Result<W> {
        W::from_number(self).ok_or_else(sum_out_of_range::<W>)
    }

    /// The sum of `numbers`. Floats are compensated, so that a sum near zero keeps its sign.
    pub(crate) fn total<W: Weight>(numbers: impl Iterator<Item = W>) -> Result<W> {
        let (mut whole, mut float, mut lost) = (0i128, 0.0, 0.0);
        for number in numbers {
            match number.into_number() {
                Self::Integer(integer) => {
                    whole = whole
                        .checked_add(integer)
                        .ok_or_else(sum_out_of_range::<W>)?;
                }
                Self::Float(term) => {
                    let sum = float + term;
                    let kept = sum - float;
                    lost += (float - (sum - kept)) + (term - kept);
                    float = sum;
                }
            }
        }
        if whole == 0 {
            Self::Float(float + lost)
        } else {
            Self::Integer(whole)
        }
        .to_weight()
    }
}

pub(crate) fn sum_out_of_range<W>() -> Error {
    let name = std::any::type_name::<W>();
    Error::limit(format!("a sum of weights is out of range for {name}"))
}

/// A graph's edges, in the narrowest [`Label`] that rules out overflow.
#[derive(Clone, Debug)]
pub(crate) enum Stored {
    Narrow(Adjacency<i32>),
    Wide(Adjacency<i64>),
    Huge(Adjacency<i128>),
    Float(Adjacency<Upward>),
}

/// Evaluates an expression on the [`Adjacency`] inside a [`Stored`], whatever its label type.
macro_rules! with_stored {
    ($stored:expr, $graph:ident => $body:expr) => {
        match $stored {
            $crate::graph::Stored::Narrow($graph) => $body,
            $crate::graph::Stored::Wide($graph) => $body,
            $crate::graph::Stored::Huge($graph) => $body,
            $crate::graph::Stored::Float($graph) => $body,
        }
    };
}
pub(crate) use with_stored;

impl Stored {
    /// Floats that are all whole take the integers' exact path.
    pub(crate) fn narrowest<W: Weight>(graph: Adjacency<W>) -> Result<Self> {
        let whole = |weight: W| weight.into_number().whole();
        if !graph.weights.iter().all(|&weight| whole(weight).is_some()) {
            return Self::floats(graph.map(|weight| weight.into_number().float()));
        }
        let whole = |weight: W| whole(weight).unwrap_or_default();
        // A simple path leaves each vertex at most once.
        let reach = graph
            .vertices()
            .filter_map(|tail| {
                graph
                    .edges(tail)
                    .map(|edge| whole(edge.1).unsigned_abs())
                    .max()
            })
            .fold(0, u128::saturating_add);
        if reach <= i32::REACH as u128 {
            Ok(Self::Narrow(graph.map(|weight| whole(weight) as i32)))
        } else if reach <= i64::REACH as u128 {
            Ok(Self::Wide(graph.map(|weight| whole(weight) as i64)))
        } else if reach <= i128::REACH as u128 {
            Ok(Self::Huge(graph.map(whole)))
        } else {
            Err(sum_out_of_range::<i128>())
        }
    }

    fn floats(graph: Adjacency<f64>) -> Result<Self> {
        let mut reach = 0.0;
        for from in graph.vertices() {
            let mut heaviest = 0.0f64;
            for (to, weight) in graph.edges(from) {
                if !weight.is_finite() {
                    return Err(Error::invalid(format!(
                        "the edge from {from} to {to} weighs {weight}, which is not a finite number"
                    )));
                }
                heaviest = heaviest.max(weight.abs());
            }
            reach += heaviest;
        }
        if reach > Upward::REACH.0.0 {
            return Err(sum_out_of_range::<f64>());
        }
        Ok(Self::Float(
            graph.map(|weight| Upward(OrderedFloat(weight))),
        ))
    }
}
