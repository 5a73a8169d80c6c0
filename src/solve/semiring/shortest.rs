//! The semirings of shortest paths.

use super::Semiring;
use crate::graph::Label;
use crate::{Edge, Weight};

/// Distances alone: the minimum of sums.
///
/// Sums are plain ones that stop at the ends of the type's range. [`Solver`](crate::Solver) is what
/// guards against overflow and rounding.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct MinPlus<W>(Option<W>);

impl<W: Weight> MinPlus<W> {
    /// The value of an edge.
    pub fn edge(weight: W) -> Self {
        Self(Some(weight))
    }

    /// The distance, or `None` where there is no walk.
    pub fn weight(&self) -> Option<W> {
        self.0
    }
}

impl<W: Weight> Semiring for MinPlus<W> {
    fn zero() -> Self {
        Self(None)
    }

    fn one() -> Self {
        Self(Some(W::NOTHING))
    }

    fn plus(&self, other: &Self) -> Self {
        Self(least(self.0, other.0))
    }

    fn times(&self, next: &Self) -> Self {
        Self(
            self.0
                .zip(next.0)
                .map(|(first, next)| first.saturating_sum(next)),
        )
    }
}

/// Distances with their paths: (weight, hops, parent) under the lexicographic minimum.
///
/// Sums are as in [`MinPlus`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct MinPath<W>(Option<Path<W>>);

impl<W: Weight> MinPath<W> {
    /// The value of an edge.
    pub fn edge(edge: Edge<W>) -> Self {
        Self(Path::edge(edge.from as u32, edge.weight))
    }

    /// The distance, or `None` where there is no walk.
    pub fn weight(&self) -> Option<W> {
        Some(self.0?.weight)
    }

    /// The fewest edges among walks of that weight.
    pub fn hops(&self) -> Option<usize> {
        Some(self.0?.hops as usize)
    }

    /// The earliest last-but-one vertex among those walks.
    pub fn parent(&self) -> Option<usize> {
        Some(self.0?.parent? as usize)
    }
}

/// [`MinPath`] in the solver's own arithmetic.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::solve) struct PathLabel<L>(pub(in crate::solve) Option<Path<L>>);

impl<L> PathLabel<L> {
    pub(in crate::solve) fn edge(from: u32, weight: L) -> Self {
        Self(Path::edge(from, weight))
    }
}

macro_rules! path_semiring {
    ($name:ident, $number:ident, $nothing:ident, $sum:ident) => {
        impl<T: $number> Semiring for $name<T> {
            fn zero() -> Self {
                Self(None)
            }

            fn one() -> Self {
                Self(Some(Path {
                    weight: T::$nothing,
                    hops: 0,
                    parent: None,
                }))
            }

            #[inline]
            fn plus(&self, other: &Self) -> Self {
                Self(least(self.0, other.0))
            }

            #[inline]
            fn times(&self, next: &Self) -> Self {
                Self(self.0.zip(next.0).map(|(first, next)| Path {
                    weight: first.weight.$sum(next.weight),
                    hops: first.hops.saturating_add(next.hops),
                    parent: next.parent.or(first.parent),
                }))
            }
        }
    };
}

path_semiring!(MinPath, Weight, NOTHING, saturating_sum);
path_semiring!(PathLabel, Label, ZERO, extend);

/// The order of the fields is the order of comparison.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(in crate::solve) struct Path<T> {
    pub(in crate::solve) weight: T,
    hops: u32,
    pub(in crate::solve) parent: Option<u32>,
}

impl<T> Path<T> {
    fn edge(from: u32, weight: T) -> Option<Self> {
        Some(Self {
            weight,
            hops: 1,
            parent: Some(from),
        })
    }
}

/// `None` is above everything.
#[inline]
fn least<T: PartialOrd>(a: Option<T>, b: Option<T>) -> Option<T> {
    match (a, b) {
        (Some(a), Some(b)) => Some(if b < a { b } else { a }),
        (a, b) => a.or(b),
    }
}
