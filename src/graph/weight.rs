//! The weight types that users give.

use std::fmt::Debug;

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

    /// The weight of the edge between two vertices, unless it is NaN or infinite.
    #[inline]
    pub(crate) fn finite(self, from: usize, to: usize) -> Result<Self> {
        match self {
            Self::Float(weight) if !weight.is_finite() => Err(Error::invalid(format!(
                "the edge from {from} to {to} weighs {weight}, which is not a finite number"
            ))),
            _ => Ok(self),
        }
    }

    /// The greater magnitude. It stays an integer while all it has met is whole, so that whole floats
    /// take the integers' exact path.
    #[inline]
    pub(crate) fn heavier(self, weight: Self) -> Self {
        match (self, weight.whole()) {
            (Self::Integer(heaviest), Some(weight)) => {
                Self::Integer(heaviest.max(weight.saturating_abs()))
            }
            _ => Self::Float(self.float().max(weight.float().abs())),
        }
    }

    /// The sum of two magnitudes, which stops at the end of the range.
    #[inline]
    pub(crate) fn plus(self, other: Self) -> Self {
        match (self, other) {
            (Self::Integer(a), Self::Integer(b)) => Self::Integer(a.saturating_add(b)),
            _ => Self::Float(self.float() + other.float()),
        }
    }

    /// A multiple of a magnitude, which stops at the end of the range.
    #[cfg(feature = "distributed")]
    pub(crate) fn times(self, count: usize) -> Self {
        match self {
            Self::Integer(integer) => Self::Integer(integer.saturating_mul(count as i128)),
            Self::Float(float) => Self::Float(float * count as f64),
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
