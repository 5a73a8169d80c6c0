//! The numbers that engines add and compare.

use std::fmt::Debug;

use ordered_float::OrderedFloat;

use super::Number;

/// A weight or a tentative distance inside an engine.
///
/// A graph is stored in a type only if no simple path can weigh more than [`Label::REACH`] either
/// way. A distance below [`Label::FLOOR`] therefore proves a negative cycle, and extending one that
/// is not cannot overflow: engines test once per vertex scanned, never per edge.
pub(crate) trait Label: Copy + Ord + Debug + Send + Sync + 'static {
    const ZERO: Self;
    /// Above every distance. It is never extended.
    const UNREACHED: Self;
    const FLOOR: Self;
    const REACH: Self;
    /// Whether `extend` is free of rounding.
    const EXACT: bool;

    /// The distance one edge further on. Never below the true sum, and monotone in `self`.
    fn extend(self, weight: Self) -> Self;

    /// The difference, good only for ordering: it may be rounded, or stop at the end of the range.
    fn minus(self, other: Self) -> Self;

    fn number(self) -> Number;

    /// In the lowest `size_of::<Self>()` bytes.
    #[cfg(feature = "distributed")]
    fn to_bits(self) -> u128;

    #[cfg(feature = "distributed")]
    fn from_bits(bits: u128) -> Self;

    fn wrap<F: Family>(value: F::Of<Self>) -> ByLabel<F>;
}

/// Some type for each label.
pub(crate) trait Family {
    type Of<L: Label>;
}

/// A value of one of them. Generic code passes it to a function that is not generic, which is then
/// compiled once in this crate, and not again in every crate that calls it.
pub(crate) enum ByLabel<F: Family> {
    Narrow(F::Of<i32>),
    Wide(F::Of<i64>),
    Huge(F::Of<i128>),
    Float(F::Of<Upward>),
}

macro_rules! integer_label {
    ($integer:ty, $variant:ident) => {
        impl Label for $integer {
            const ZERO: Self = 0;
            const UNREACHED: Self = Self::MAX;
            const FLOOR: Self = -Self::REACH;
            const REACH: Self = Self::MAX / 2;
            const EXACT: bool = true;

            #[inline]
            fn extend(self, weight: Self) -> Self {
                self + weight
            }

            #[inline]
            fn minus(self, other: Self) -> Self {
                self.saturating_sub(other)
            }

            #[inline]
            fn number(self) -> Number {
                Number::Integer(self.into())
            }

            #[cfg(feature = "distributed")]
            fn to_bits(self) -> u128 {
                self as u128
            }

            #[cfg(feature = "distributed")]
            fn from_bits(bits: u128) -> Self {
                bits as Self
            }

            fn wrap<F: Family>(value: F::Of<Self>) -> ByLabel<F> {
                ByLabel::$variant(value)
            }
        }
    };
}

integer_label!(i32, Narrow);
integer_label!(i64, Wide);
integer_label!(i128, Huge);

/// A float whose sums are rounded up.
///
/// Each step lies above the sum of any real numbers that round to its operands. So going round a
/// cycle lowers a distance only if the cycle is negative by more than rounding can explain, and
/// 0.3, -0.1, -0.2 is not. Reported distances are added again, plainly, along the finished tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Upward(pub(crate) OrderedFloat<f64>);

impl Label for Upward {
    const ZERO: Self = Self(OrderedFloat(0.0));
    const UNREACHED: Self = Self(OrderedFloat(f64::INFINITY));
    const FLOOR: Self = Self(OrderedFloat(f64::MIN / 4.0));
    const REACH: Self = Self(OrderedFloat(f64::MAX / 8.0));
    const EXACT: bool = false;

    #[inline]
    fn extend(self, weight: Self) -> Self {
        Self(OrderedFloat((self.0.0 + weight.0.next_up()).next_up()))
    }

    #[inline]
    fn minus(self, other: Self) -> Self {
        Self(self.0 - other.0)
    }

    #[inline]
    fn number(self) -> Number {
        Number::Float(self.0.0)
    }

    #[cfg(feature = "distributed")]
    fn to_bits(self) -> u128 {
        self.0.to_bits().into()
    }

    #[cfg(feature = "distributed")]
    fn from_bits(bits: u128) -> Self {
        Self(f64::from_bits(bits as u64).into())
    }

    fn wrap<F: Family>(value: F::Of<Self>) -> ByLabel<F> {
        ByLabel::Float(value)
    }
}
