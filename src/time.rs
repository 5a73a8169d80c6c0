//! Dates and instants.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};

use jiff::SignedDuration;
use jiff::civil::{self, DateTime};

use crate::wording::serde_as_text;

/// A date, or an instant in UTC. A date is ordered as its first instant.
///
/// It displays as its ISO date where it was written, and with `{:#}` in full, in UTC.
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
#[derive(Clone, Copy, Debug)]
pub struct Time {
    utc: DateTime,
    has_clock: bool,
    /// The date as it was written, which an offset can part from that in UTC. It is not compared.
    written: civil::Date,
}

impl Time {
    pub(crate) fn day(date: civil::Date) -> Self {
        Self {
            utc: date.into(),
            has_clock: false,
            written: date,
        }
    }

    pub(crate) fn instant(utc: DateTime) -> Self {
        Self {
            utc,
            has_clock: true,
            written: utc.date(),
        }
    }

    /// The instant at which a clock that is `offset` ahead of UTC shows `local`.
    pub(crate) fn local(local: DateTime, offset: SignedDuration) -> Option<Self> {
        Some(Self {
            written: local.date(),
            ..Self::instant(local.checked_sub(offset).ok()?)
        })
    }

    /// Whether this is no later than an instant, or is written with a date no later than a date.
    #[cfg(feature = "market")]
    pub(crate) fn is_by(self, limit: Self) -> bool {
        if limit.has_clock {
            self <= limit
        } else {
            self.written <= limit.written
        }
    }

    /// The whole days from `earlier` to this.
    #[cfg(feature = "market")]
    pub(crate) fn days_since(self, earlier: Self) -> i64 {
        self.utc.duration_since(earlier.utc).as_hours() / 24
    }

    /// The time from `earlier` to this, or zero if that is later.
    #[cfg(feature = "market")]
    pub(crate) fn since(self, earlier: Self) -> std::time::Duration {
        let span = self.utc.duration_since(earlier.utc);
        span.try_into().unwrap_or_default()
    }

    /// Whether it is an instant, and not only a date.
    #[cfg(feature = "market")]
    pub(crate) fn has_clock(self) -> bool {
        self.has_clock
    }

    fn key(self) -> (DateTime, bool) {
        (self.utc, self.has_clock)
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

    /// The date on which this falls, where it was written.
    #[must_use]
    pub fn date(self) -> Self {
        Self::day(self.written)
    }
}

impl Ord for Time {
    fn cmp(&self, other: &Self) -> Ordering {
        self.key().cmp(&other.key())
    }
}

impl PartialOrd for Time {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Time {
    fn eq(&self, other: &Self) -> bool {
        self.key() == other.key()
    }
}

impl Eq for Time {}

impl Hash for Time {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.key().hash(state);
    }
}

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if f.alternate() && self.has_clock {
            write!(f, "{}Z", self.utc)
        } else {
            write!(f, "{}", self.written)
        }
    }
}

serde_as_text!(Time, "{:#}");
