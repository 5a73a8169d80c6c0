//! The ways in which one date or time is written.

use std::str::FromStr;

use jiff::civil::{self, Date};
use jiff::tz::Offset;
use jiff::{SignedDuration, Timestamp};

use crate::decimal::Decimal;
use crate::time::Time;
use crate::wording::shown;
use crate::{Error, Result};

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

/// Each month in English, and then in German, French, Spanish, Portuguese, Italian
/// and Dutch where that differs.
const MONTHS: [&str; 12] = [
    "january januar janvier enero janeiro gennaio januari",
    "february februar février febrero fevereiro febbraio februari",
    "march märz mrz mars marzo março maart mrt",
    "april avril abril aprile",
    "may mai mayo maio maggio mei",
    "june juni juin junio junho giugno",
    "july juli juillet julio julho luglio",
    "august août agosto augustus",
    "september septembre septiembre setembro settembre",
    "october oktober octobre octubre outubro ottobre",
    "november novembre noviembre novembro",
    "december dezember décembre diciembre dezembro dicembre",
];
const WEEKDAYS: &str = "monday tuesday wednesday thursday friday saturday sunday";
const FILLERS: &str = "t st nd rd th of at de m 年 月 日 년 월 일 г";

/// A date, an instant, or the first day of a period such as `2025-Q1`.
pub(super) fn parse(cell: &str, order: DateOrder) -> Option<Time> {
    tick_time(cell.as_bytes()).or_else(|| parse_any(cell, order))
}

/// A short cut for what long files of ticks hold: a time since 1970 in 10, 13, 16 or 19 digits, or
/// `2025-01-31T14:30:00.250Z`.
#[inline]
pub(super) fn tick_time(cell: &[u8]) -> Option<Time> {
    let number = |digits: &[u8]| {
        let digit = |byte: &u8| byte.is_ascii_digit().then(|| i64::from(byte - b'0'));
        (digits.iter()).try_fold(0, |number, byte| Some(10 * number + digit(byte)?))
    };
    let nanoseconds = |digits: &[u8]| {
        let scale = 10_i64.pow(9_u32.checked_sub(digits.len() as u32)?);
        Some((number(digits)? * scale) as i32)
    };
    if let [b'1'..=b'9', _, _, _, b'0'..=b'9', ..] = cell {
        let (seconds, fraction) = cell.split_at_checked(10).filter(|_| cell.len() % 3 == 1)?;
        let timestamp = Timestamp::new(number(seconds)?, nanoseconds(fraction)?).ok()?;
        return Some(Time::instant(Offset::UTC.to_datetime(timestamp)));
    }
    let (head, rest) = cell
        .strip_suffix(b"Z")
        .unwrap_or(cell)
        .split_first_chunk::<19>()?;
    let [
        b'1' | b'2',
        _,
        _,
        _,
        b'-',
        _,
        _,
        b'-',
        _,
        _,
        b'T' | b' ',
        _,
        _,
        b':',
        _,
        _,
        b':',
        _,
        _,
    ] = head
    else {
        return None;
    };
    let fraction = match rest {
        [] => 0,
        [b'.', digits @ ..] if !digits.is_empty() => nanoseconds(digits)?,
        _ => return None,
    };
    let part = |start: usize| Some(number(&head[start..start + 2])? as i8);
    let date = Date::new(number(&head[..4])? as i16, part(5)?, part(8)?).ok()?;
    let clock = civil::Time::new(part(11)?, part(14)?, part(17)?, fraction).ok()?;
    Some(Time::instant(date.to_datetime(clock)))
}

fn parse_any(cell: &str, order: DateOrder) -> Option<Time> {
    if let Some(number) = Decimal::parse(cell) {
        return compact(cell).or_else(|| from_number(&number));
    }
    // .NET writes milliseconds since 1970 so.
    if let Some(inside) = cell.strip_prefix("/Date(") {
        return from_number(&Decimal::parse(runs(inside, char::is_ascii_digit).next()?)?);
    }
    let Some(colon) = cell.find(':') else {
        return match cell.split_once([' ', 'T']) {
            Some((date, clock)) if date.len() == 8 && is_digits(date) => {
                compact(&format!("{date}{}", clock.trim_end_matches('Z')))
            }
            _ => parse_date(cell, order)
                .or_else(|| parse_period(cell))
                .map(Time::day),
        };
    };
    let date = cell[..colon].trim_end_matches(|c: char| c.is_ascii_digit());
    let (clock, offset) = parse_clock(&cell[date.len()..].to_ascii_lowercase())?;
    Time::local(parse_date(date, order)?.to_datetime(clock), offset)
}

pub(super) fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// `YYYY`, `YYYYMM`, `YYMMDD`, or `YYYYMMDD` with as much of `HHMMSSmmm` as there is.
pub(super) fn compact(digits: &str) -> Option<Time> {
    if !is_digits(digits) || !matches!(digits.len(), 4 | 6 | 8 | 12 | 14 | 17) {
        return None;
    }
    let part = |start: usize| {
        digits
            .get(start..start + 2)
            .and_then(|pair| pair.parse::<i8>().ok())
    };
    let year = digits[..4]
        .parse()
        .ok()
        .filter(|year| (1900..2200).contains(year));
    let date =
        year.and_then(|year| Date::new(year, part(4).unwrap_or(1), part(6).unwrap_or(1)).ok());
    match (digits.len(), date) {
        (6, None) => Date::strptime("%y%m%d", digits).ok().map(Time::day),
        (..=8, _) => date.map(Time::day),
        _ => {
            let milliseconds: i32 = digits
                .get(14..)
                .and_then(|rest| rest.parse().ok())
                .unwrap_or(0);
            let clock = civil::Time::new(
                part(8)?,
                part(10)?,
                part(12).unwrap_or(0),
                milliseconds * 1_000_000,
            );
            Some(Time::instant(date?.to_datetime(clock.ok()?)))
        }
    }
}

/// A spreadsheet's serial day, or else a time since 1970.
fn from_number(number: &Decimal) -> Option<Time> {
    match number.to_f64() {
        days @ 2e4..8e4 => from_serial(days),
        // A compact date, perhaps with `.0` after it, or no date at all.
        digits @ 1e7..1e8 => Date::strptime("%Y%m%d", digits.to_string())
            .ok()
            .map(Time::day),
        _ => since_1970(number),
    }
}

/// The unit is the one that the number's size implies.
pub(super) fn since_1970(number: &Decimal) -> Option<Time> {
    let unit = match number.to_f64() {
        ..0.0 => return None,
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

/// The numbers in a date, and its month if that is named. `None` if it has any other word.
fn parts(text: &str) -> Option<(Vec<&str>, Option<i8>)> {
    let mut named_month = None;
    for word in runs(text, |c| c.is_alphabetic()) {
        let word = word.to_lowercase();
        let begins = |names: &str| {
            let names_it = || names.split(' ').any(|name| name.starts_with(&word));
            word.len() >= 3 && names.contains(&word) && names_it()
        };
        match MONTHS.into_iter().position(begins) {
            Some(month) if named_month.is_none() => named_month = Some(month as i8 + 1),
            _ if FILLERS.split(' ').any(|filler| filler == word) || begins(WEEKDAYS) => {}
            _ => return None,
        }
    }
    Some((runs(text, char::is_ascii_digit).collect(), named_month))
}

/// `2025-01`, `2025M01`, `Jan 2025`, `2025-Q1`.
pub(super) fn parse_period(text: &str) -> Option<Date> {
    let (year, month) = match text.split_once('Q') {
        Some((year, quarter @ ("1" | "2" | "3" | "4"))) => (
            year.trim_end_matches(['-', ' ']),
            3 * quarter.parse::<i8>().ok()? - 2,
        ),
        _ => match parts(text)? {
            (numbers, Some(month)) if numbers.len() == 1 => (numbers[0], month),
            (numbers, None) => match numbers[..] {
                [year, month] | [month, year]
                    if year.len() == 4 && month.len() <= 2 && !text.contains([',', ' ']) =>
                {
                    (year, month.parse().ok()?)
                }
                _ => return None,
            },
            _ => return None,
        },
    };
    let year = year
        .parse()
        .ok()
        .filter(|year| (1900..2200).contains(year))?;
    Date::new(year, month, 1).ok()
}

fn parse_date(text: &str, order: DateOrder) -> Option<Date> {
    let (numbers, named_month) = parts(text)?;
    let (year, month, day) = match (&numbers[..], named_month, order) {
        (&[compact], None, _) if compact.len() == 8 => {
            (&compact[..4], compact[4..6].parse().ok()?, &compact[6..])
        }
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_short_cut_agrees_with_the_general_reader() {
        let (mut random, mut taken) = (fastrand::Rng::with_seed(1), 0);
        let forms = [
            "2025-01-21T14:30:00",
            "1999-11-11 00:00:59.250Z",
            "1735812000",
            "1735812000123456789",
        ];
        for _ in 0..20_000 {
            let mut cell = Vec::from(random.choice(forms).unwrap());
            for _ in 0..random.usize(..3) {
                let place = random.usize(..cell.len());
                cell[place] = random.choice(*b"0123456789-:. TZ").unwrap();
            }
            cell.truncate(random.usize(8..40));
            if let Some(time) = tick_time(&cell) {
                let cell = str::from_utf8(&cell).unwrap();
                let general = parse_any(cell, MonthFirst);
                assert_eq!(
                    format!("{:?}", Some(time)),
                    format!("{general:?}"),
                    "{cell}"
                );
                taken += 1;
            }
        }
        assert!(taken > 5000, "{taken}");
    }
}
