//! The share of a trade that the venue keeps.

use std::fmt;
use std::str::FromStr;

use crate::decimal::Decimal;
use crate::input::NumberColumn;
use crate::wording::serde_as_text;
use crate::wording::shown;
use crate::{Error, Result};

/// The share taken from what a trade receives: at least 0 and below 1.
///
/// ```
/// use bellford::market::Fee;
///
/// let fee: Fee = "0.1%".parse()?;
/// assert_eq!(fee, "10bp".parse()?);
/// assert_eq!(fee, Fee::try_from(0.001)?);
/// # Ok::<(), bellford::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Fee(Decimal);

impl Fee {
    /// The fee as a fraction of 1.
    pub fn fraction(&self) -> &Decimal {
        &self.0
    }

    /// A cell without its unit, and the power of ten that the unit stands for.
    pub(in crate::market) fn split_unit(cell: &str) -> (&str, Option<i32>) {
        if cell.ends_with(|c: char| c.is_ascii_digit()) {
            return (cell, None);
        }
        let number = cell.trim_end_matches(|c: char| c.is_alphabetic() || c == '%');
        match cell[number.len()..].to_ascii_lowercase().as_str() {
            "%" => (number.trim_end(), Some(-2)),
            "bp" | "bps" => (number.trim_end(), Some(-4)),
            _ => (cell, None),
        }
    }

    /// Reads a cell in units of `10^power`, unless it has a unit of its own.
    pub(in crate::market) fn read(
        cell: &str,
        power: i32,
        numbers: &mut NumberColumn,
    ) -> Result<Self> {
        let (number, unit) = Self::split_unit(cell);
        let fraction = numbers.read(number)?.shifted(unit.unwrap_or(power));
        let in_range = |fraction: &Decimal| !fraction.is_negative() && *fraction < Decimal::from(1);
        fraction.filter(in_range).map(Self).ok_or_else(|| {
            Error::invalid(format!(
                "the fee {} is not from 0 to below 100%",
                shown(cell)
            ))
            .with_hint("write a fee as 0.1%, 10bp or 0.001")
        })
    }
}

/// No fee.
impl Default for Fee {
    fn default() -> Self {
        Self(Decimal::from(0))
    }
}

/// Reads a percentage, basis points or a fraction: `0.1%`, `10bp`, `0.001`.
impl FromStr for Fee {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::read(text.trim(), 0, &mut NumberColumn::default())
    }
}

/// From a fraction of 1.
impl TryFrom<f64> for Fee {
    type Error = Error;

    fn try_from(fraction: f64) -> Result<Self> {
        fraction.to_string().parse()
    }
}

/// Writes a percentage.
impl fmt::Display for Fee {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}%", self.0.clone().shifted(2).ok_or(fmt::Error)?)
    }
}

serde_as_text!(Fee, "{}");
