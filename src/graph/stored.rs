//! The narrowest form in which a graph can hold its weights.

use ordered_float::OrderedFloat;

use super::{Adjacency, Label, Number, Upward, Weight, sum_out_of_range};
use crate::Result;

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
    pub(crate) fn narrowest<W: Weight>(graph: Adjacency<W>) -> Result<Self> {
        // A simple path leaves each vertex at most once.
        let mut reach = Number::Integer(0);
        for from in graph.vertices() {
            let mut heaviest = Number::Integer(0);
            for (to, weight) in graph.edges(from) {
                heaviest =
                    heaviest.heavier(weight.into_number().finite(from as usize, to as usize)?);
            }
            reach = reach.plus(heaviest);
        }
        Self::reaching(graph, reach)
    }

    /// No simple path may weigh more than `reach`, which is an integer if all the weights are whole.
    pub(crate) fn reaching<W: Weight>(graph: Adjacency<W>, reach: Number) -> Result<Self> {
        let whole = |weight: W| weight.into_number().whole().unwrap_or_default();
        let float = |weight: W| Upward(OrderedFloat(weight.into_number().float()));
        match reach {
            Number::Integer(reach) if reach <= i32::REACH.into() => {
                Ok(Self::Narrow(graph.map(|weight| whole(weight) as i32)))
            }
            Number::Integer(reach) if reach <= i64::REACH.into() => {
                Ok(Self::Wide(graph.map(|weight| whole(weight) as i64)))
            }
            Number::Integer(reach) if reach <= i128::REACH => Ok(Self::Huge(graph.map(whole))),
            Number::Integer(_) => Err(sum_out_of_range::<i128>()),
            Number::Float(reach) if reach <= Upward::REACH.0.0 => Ok(Self::Float(graph.map(float))),
            Number::Float(_) => Err(sum_out_of_range::<f64>()),
        }
    }
}
