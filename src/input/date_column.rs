//! Reads a column of dates, all with day and month in the same order.

use std::str::FromStr;

use jiff::civil::{self, Date};
use jiff::tz::Offset;
use jiff::{SignedDuration, Timestamp};

use crate::decimal::Decimal;
use crate::message::message;
use crate::time::Time;
use crate::wording::shown;
use crate::{Error, Result, Setting};

/// Which comes first in a date such as `03/02/2025`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DateOrder {
    /// The third of February.
    DayFirst,
    /// The second of March.
    MonthFirst,
}

use DateOrder::{DayFirst, MonthFirst};

/// Reads `day-first` or `month-first`.
impl FromStr for DateOrder {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text {
            "day-first" => Ok(DayFirst),
            "month-first" => Ok(MonthFirst),
            _ => Err(Error::invalid(format!(
                "{} is neither day-first nor month-first",
                shown(text)
            ))),
        }
    }
}

const MONTHS: &str =
    "january february march april may june july august september october november december";
const WEEKDAYS: &str = "monday tuesday wednesday thursday friday saturday sunday";

/// The dates of one column. The first cell that reads only one way fixes the order.
#[derive(Clone, Debug)]
pub(crate) struct DateColumn {
    order: Option<DateOrder>,
}

impl DateColumn {
    pub(super) fn new(order: Option<DateOrder>) -> Self {
        Self { order }
    }

    /// Whether the cell is a date, and could not be a price or a count instead.
    pub(crate) fn is_date(cell: &str) -> bool {
        Decimal::parse(cell).is_none()
            && [DayFirst, MonthFirst]
                .iter()
                .any(|&order| parse(cell, order).is_some())
    }

    /// Takes the order from this cell, if there is none yet and the cell shows it.
    pub(crate) fn observe(&mut self, cell: &str) {
        if self.order.is_none() && !is_year_first(cell) {
            self.order = match (parse(cell, DayFirst), parse(cell, MonthFirst)) {
                (Some(_), None) => Some(DayFirst),
                (None, Some(_)) => Some(MonthFirst),
                _ => None,
            };
        }
    }

    /// The cell's date. An error has no place yet.
    pub(crate) fn read(&mut self, cell: &str) -> Result<Time> {
        self.observe(cell);
        let fault = |cause: &str| Error::invalid(format!("{} {cause}", shown(cell)));
        let hint = || {
            message!(
                "give the order with {} or {}",
                Setting::DateOrder.to("day-first"),
                Setting::DateOrder.to("month-first")
            )
        };
        let Some(time) = parse(cell, self.order.unwrap_or(DayFirst)) else {
            return Err(if Self::is_date(cell) {
                fault("has day and month in the other order than this column").advise(hint())
            } else {
                fault("is not a date")
                    .with_hint("write dates as 2025-01-31 or 2025-01-31T14:30:00Z")
            });
        };
        // Nobody who writes dates with points puts the month first.
        let has_points = cell
            .trim_start_matches(|c: char| c.is_ascii_digit())
            .starts_with('.');
        let is_open = self.order.is_none() && !has_points && !is_year_first(cell);
        if is_open && parse(cell, MonthFirst) != Some(time) {
            return Err(fault("could be day-first or month-first").advise(hint()));
        }
        Ok(time)
    }

    /// Reads a date that someone typed, where a short number is more likely a slip than a time.
    fn read_alone(text: &str) -> Result<Time> {
        let is_short_number = text.parse::<f64>().is_ok_and(|number| number < 1e7);
        let time = Self::new(None).read(text).ok().filter(|_| !is_short_number);
        time.ok_or_else(|| {
            Error::invalid(format!(
                "{} is not a date that reads only one way",
                shown(text)
            ))
            .with_hint("write it as 2025-01-31")
        })
    }
}

fn is_year_first(cell: &str) -> bool {
    cell.bytes().take_while(u8::is_ascii_digit).count() > 2
}

fn parse(cell: &str, order: DateOrder) -> Option<Time> {
    if let Some(number) = Decimal::parse(cell) {
        return from_number(&number);
    }
    let Some(colon) = cell.find(':') else {
        return parse_date(cell, order).map(Time::day);
    };
    let date = cell[..colon].trim_end_matches(|c: char| c.is_ascii_digit());
    let (clock, offset) = parse_clock(&cell[date.len()..].to_ascii_lowercase())?;
    let local = parse_date(date, order)?.to_datetime(clock);
    local.checked_sub(offset).ok().map(Time::instant)
}

/// A spreadsheet's serial day, `YYYYMMDD`, or a time since 1970 in the unit that its size implies.
fn from_number(number: &Decimal) -> Option<Time> {
    let value = number.to_f64();
    let unit = match value {
        ..0.0 => return None,
        2e4..8e4 => return from_serial(value),
        1e7..1e8 => {
            return Date::strptime("%Y%m%d", value.to_string())
                .ok()
                .map(Time::day);
        }
        1.9e13..2.2e13 => {
            let utc = civil::DateTime::strptime("%Y%m%d%H%M%S", value.to_string());
            return utc.ok().map(Time::instant);
        }
        ..1e11 => 9,
        ..1e14 => 6,
        ..1e17 => 3,
        ..1e20 => 0,
        _ => return None,
    };
    let power = number.exponent() + unit;
    let (digits, scale) = (
        number.small_mantissa()?,
        10_i128.checked_pow(power.unsigned_abs())?,
    );
    let nanoseconds = if power < 0 {
        digits / scale
    } else {
        digits * scale
    };
    let timestamp = Timestamp::from_nanosecond(nanoseconds).ok()?;
    Some(Time::instant(Offset::UTC.to_datetime(timestamp)))
}

fn from_serial(days: f64) -> Option<Time> {
    let elapsed = SignedDuration::from_millis((days * 86_400_000.0).round() as i64);
    let utc = civil::datetime(1899, 12, 30, 0, 0, 0, 0)
        .checked_add(elapsed)
        .ok()?;
    Some(if days.fract() == 0.0 {
        Time::day(utc.date())
    } else {
        Time::instant(utc)
    })
}

fn parse_date(text: &str, order: DateOrder) -> Option<Date> {
    let numbers: Vec<&str> = runs(text, char::is_ascii_digit).collect();
    let mut named_month = None;
    for word in runs(text, |c| c.is_alphabetic()) {
        let word = word.to_lowercase();
        let position = |names: &str| {
            names
                .split(' ')
                .position(|name| word.len() >= 3 && name.starts_with(&word))
        };
        let is_filler =
            ["t", "st", "nd", "rd", "th", "of", "at", "年", "月", "日"].contains(&&*word);
        match position(MONTHS) {
            Some(month) if named_month.is_none() => named_month = Some(month as i8 + 1),
            _ if is_filler || position(WEEKDAYS).is_some() => {}
            _ => return None,
        }
    }
    let (year, month, day) = match (&numbers[..], named_month, order) {
        (&[year, day], Some(month), _) if year.len() == 4 => (year, month, day),
        (&[day, year], Some(month), _) => (year, month, day),
        (&[year, month, day], None, _) if year.len() == 4 => (year, month.parse().ok()?, day),
        (&[day, month, year], None, DayFirst) | (&[month, day, year], None, MonthFirst) => {
            (year, month.parse().ok()?, day)
        }
        _ => return None,
    };
    let year = match (year.len(), year.parse().ok()?) {
        (4, year) => year,
        (2, year @ 69..) => 1900 + year,
        (2, year) => 2000 + year,
        _ => return None,
    };
    Date::new(year, month, day.parse().ok()?).ok()
}

fn runs(text: &str, belongs: fn(&char) -> bool) -> impl Iterator<Item = &str> {
    text.split(move |c| !belongs(&c))
        .filter(|run| !run.is_empty())
}

/// Reads `2:30:05.25 pm +01:00`, of which only the hour and the minute are needed.
fn parse_clock(text: &str) -> Option<(civil::Time, SignedDuration)> {
    let rest = text.trim_start_matches(|c| matches!(c, '0'..='9' | ':' | '.' | ','));
    let digits = &text[..text.len() - rest.len()];
    let (hour, minutes) = digits.split_once(':')?;
    let (hour, rest): (u8, _) = (hour.parse().ok()?, rest.trim_start());
    let (hour, zone) = match rest.split_at_checked(2) {
        Some(("am", zone)) if hour <= 12 => (hour % 12, zone),
        Some(("pm", zone)) if hour <= 12 => (hour % 12 + 12, zone),
        _ => (hour, rest),
    };
    Some((
        format!("{hour:02}:{minutes}").parse().ok()?,
        parse_zone(zone.trim())?,
    ))
}

fn parse_zone(zone: &str) -> Option<SignedDuration> {
    let offset = zone.trim_start_matches(char::is_alphabetic);
    let named_hours = match &zone[..zone.len() - offset.len()] {
        "" | "z" | "utc" | "gmt" => 0,
        "cet" => 1,
        "cest" => 2,
        "jst" => 9,
        "edt" => -4,
        "est" => -5,
        _ => return None,
    };
    let (sign, digits) = match offset.trim_start().split_at_checked(1) {
        None if offset.is_empty() => return Some(SignedDuration::from_hours(named_hours)),
        Some(("+", digits)) => (1, digits.replace(':', "")),
        Some(("-", digits)) => (-1, digits.replace(':', "")),
        _ => return None,
    };
    let number = i64::from(digits.parse::<u16>().ok()?);
    let minutes = if digits.len() <= 2 {
        number * 60
    } else {
        number / 100 * 60 + number % 100
    };
    Some(SignedDuration::from_mins(sign * minutes))
}

/// Reads any form of date that files may hold, unless its day and month could be swapped.
impl FromStr for Time {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        DateColumn::read_alone(text.trim())
    }
}
