//! The least gain and the greatest age that a user accepts, as they are typed.

use std::fmt;
use std::str::FromStr;
use std::time::Duration;

use super::quote::Fee;
use crate::decimal::Decimal;
use crate::input::NumberColumn;
use crate::wording::shown;
use crate::{Error, Result};

/// A share of what is put in, for [`Search::min_gain`](super::Search::min_gain). It is written as
/// `0.1%`, `10bp` or `0.001`, and displays as a percentage.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Gain(pub(super) Decimal);

impl FromStr for Gain {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (number, power) = Fee::split_unit(text.trim());
        let gain = NumberColumn::default().read(number).ok();
        let gain = gain.and_then(|gain| gain.shifted(power.unwrap_or(0)));
        let is_sound = |gain: &Decimal| !gain.is_negative() && gain.to_f64() < 1e300;
        gain.filter(is_sound).map(Self).ok_or_else(|| {
            Error::invalid(format!(
                "{} is not a gain such as 0.1%, 10bp or 0.001",
                shown(text)
            ))
        })
    }
}

impl fmt::Display for Gain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}%", self.0.clone().shifted(2).ok_or(fmt::Error)?)
    }
}

/// A span of time, for [`MarketBuilder::max_age`](super::MarketBuilder::max_age). It is written as
/// `500ms`, `30s`, `5m`, `1.5h` or `3d`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Age(pub(super) Duration);

impl From<Duration> for Age {
    fn from(span: Duration) -> Self {
        Self(span)
    }
}

impl FromStr for Age {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let number = text.trim().trim_end_matches(char::is_alphabetic);
        let seconds = match &text.trim()[number.len()..] {
            "ms" => 0.001,
            "s" | "sec" => 1.0,
            "m" | "min" => 60.0,
            "h" => 3600.0,
            "d" => 86_400.0,
            _ => f64::NAN,
        };
        let count = number.trim_end().parse::<f64>().unwrap_or(f64::NAN);
        Duration::try_from_secs_f64(count * seconds)
            .map(Self)
            .map_err(|_| {
                Error::invalid(format!(
                    "{} is not an age such as 30s, 5m, 2h or 3d",
                    shown(text)
                ))
            })
    }
}
