//! Reads a column of dates, all with day and month in the same order.

use std::str::FromStr;

use super::DateOrder::{self, DayFirst, MonthFirst};
use super::date_forms::{is_digits, parse, parse_period, since_1970, tick_time};
use crate::decimal::Decimal;
use crate::message::message;
use crate::time::Time;
use crate::wording::shown;
use crate::{Error, Result, Setting};

/// The dates of one column. The first cell that reads only one way fixes the order.
#[derive(Clone, Debug)]
pub(crate) struct DateColumn {
    order: Option<DateOrder>,
    /// Whether small numbers count steps, as in 1, 2, 3, so that the 2022nd is no year.
    is_counter: bool,
}

impl DateColumn {
    pub(super) fn new(order: Option<DateOrder>) -> Self {
        Self {
            order,
            is_counter: false,
        }
    }

    /// Whether the cell is a date, and could not be a price or a count instead.
    pub(crate) fn is_date(cell: &str) -> bool {
        cell.bytes().any(|byte| byte.is_ascii_digit())
            && Decimal::parse(cell).is_none()
            && [DayFirst, MonthFirst]
                .iter()
                .any(|&order| parse(cell, order).is_some())
    }

    /// Whether the cell is digits that spell a year, a month or a day, or a time since 1970 that
    /// falls after 1995. It may yet be some other number.
    pub(crate) fn is_numeric_date(cell: &str) -> bool {
        use super::date_forms::compact;
        let is_recent = || {
            let seconds = cell.parse::<f64>().map(|number| {
                number / 1e3_f64.powi((cell.split('.').next().map_or(0, str::len) as i32 - 9) / 3)
            });
            seconds.is_ok_and(|seconds| (8e8..4e9).contains(&seconds))
        };
        compact(cell).is_some() && (cell.len() != 6 || compact(&cell[..4]).is_some()) || is_recent()
    }

    /// Takes the order from this cell, if there is none yet and the cell shows it.
    pub(crate) fn observe(&mut self, cell: &str) {
        self.is_counter |= cell.len() < 4 && is_digits(cell);
        if self.order.is_none() && !is_year_first(cell) {
            self.order = match (parse(cell, DayFirst), parse(cell, MonthFirst)) {
                (Some(_), None) => Some(DayFirst),
                (None, Some(_)) => Some(MonthFirst),
                _ => None,
            };
        }
    }

    /// The cell's date. An error has no place yet.
    #[inline]
    pub(crate) fn read(&mut self, cell: &str) -> Result<Time> {
        tick_time(cell.as_bytes()).map_or_else(|| self.read_any(cell), Ok)
    }

    fn read_any(&mut self, cell: &str) -> Result<Time> {
        self.observe(cell);
        if self.is_counter
            && cell.len() < 8
            && let Some(step) = Decimal::parse(cell).as_ref().and_then(since_1970)
        {
            return Ok(step);
        }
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

    /// Reads a date that someone typed, where a short number or a month is more likely a slip.
    fn read_alone(text: &str) -> Result<Time> {
        let is_slip =
            text.parse::<f64>().is_ok_and(|number| number < 1e7) || parse_period(text).is_some();
        let time = Self::new(None).read(text).ok().filter(|_| !is_slip);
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

/// Reads any form of date that files may hold, unless its day and month could be swapped.
impl FromStr for Time {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        DateColumn::read_alone(text.trim())
    }
}
