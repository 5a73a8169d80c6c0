//! Dates and instants.

use std::fmt;

use jiff::civil::{self, DateTime};

use crate::wording::serde_as_text;

/// A date, or an instant in UTC. A date is ordered as its first instant.
///
/// It displays as its ISO date, and with `{:#}` in full.
///
/// ```
/// use bellford::input::Time;
///
/// let day: Time = "14 Jan 2025".parse()?;
/// let noon: Time = "2025-01-14T12:00:00Z".parse()?;
/// assert!(day < noon && noon < day.end());
/// assert_eq!(noon.to_string(), "2025-01-14");
/// # Ok::<(), bellford::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Time {
    utc: DateTime,
    has_clock: bool,
}

impl Time {
    pub(crate) fn day(date: civil::Date) -> Self {
        Self {
            utc: date.into(),
            has_clock: false,
        }
    }

    pub(crate) fn instant(utc: DateTime) -> Self {
        Self {
            utc,
            has_clock: true,
        }
    }

    /// The last instant that this covers: the end of a date, or an instant itself.
    #[must_use]
    pub fn end(self) -> Self {
        if self.has_clock {
            self
        } else {
            Self::instant(self.utc.end_of_day())
        }
    }

    /// The date on which this falls.
    #[must_use]
    pub fn date(self) -> Self {
        Self::day(self.utc.date())
    }
}

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if f.alternate() && self.has_clock {
            write!(f, "{}Z", self.utc)
        } else {
            write!(f, "{}", self.utc.date())
        }
    }
}

serde_as_text!(Time, "{:#}");
