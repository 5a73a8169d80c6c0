//! Reads a column of numbers, all with the same decimal mark.

use std::str::FromStr;

use super::Delimiter;
use crate::decimal::Decimal;
use crate::message::message;
use crate::wording::shown;
use crate::{Error, Message, Note, Result, Setting};

/// The character between a number's whole part and its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DecimalMark {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

use DecimalMark::{Comma, Point};

/// Reads `point` or `comma`, or the mark itself.
impl FromStr for DecimalMark {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text {
            "point" | "." => Ok(Point),
            "comma" | "," => Ok(Comma),
            _ => Err(Error::invalid(format!(
                "{} is neither point nor comma",
                shown(text)
            ))),
        }
    }
}

fn hint() -> Message {
    message!(
        "give the decimal mark with {} or {}",
        Setting::DecimalMark.to("point"),
        Setting::DecimalMark.to("comma")
    )
}

/// What people, spreadsheets and data frames write where they have no value. None has over 4 bytes.
const MISSING: [&str; 19] = [
    "", "-", "--", "–", "—", ".", "n/a", "na", "n.a.", "#n/a", "<na>", "nan", "nat", "nd", "null",
    "none", "..", "...", "---",
];

#[inline]
pub(crate) fn is_missing(cell: &str) -> bool {
    let is_one = |missing: &&str| cell.eq_ignore_ascii_case(missing);
    // Most cells are told by their length or their first byte.
    cell.len() <= 4 && !cell.starts_with(|c: char| c.is_ascii_digit()) && MISSING.iter().any(is_one)
}

/// Whether the cell is a number under either decimal mark.
#[inline]
pub(crate) fn is_number(cell: &str) -> bool {
    (1..20).contains(&cell.len()) && cell.bytes().all(|byte| byte.is_ascii_digit())
        || Decimal::parse(cell).is_some()
        || parse(cell, Point).is_some()
        || parse(cell, Comma).is_some()
}

/// The numbers of one column.
///
/// The first cell that reads only one way fixes the column's mark. Cells may be shown to
/// [`observe`](Self::observe) ahead of reading, all of them or only the first few. A cell that
/// contradicts the mark, or an earlier reading, is an error, so a stream needs no second pass.
#[derive(Clone, Debug, Default)]
pub(crate) struct NumberColumn {
    mark: Option<DecimalMark>,
}

impl NumberColumn {
    pub(crate) fn new(mark: Option<DecimalMark>) -> Self {
        Self { mark }
    }

    /// Takes the mark from this cell, if there is none yet and the cell shows it.
    pub(crate) fn observe(&mut self, cell: &str) {
        if self.mark.is_none() && cell.contains(['.', ',']) {
            self.mark = match (parse(cell, Point), parse(cell, Comma)) {
                (Some(_), None) => Some(Point),
                (None, Some(_)) => Some(Comma),
                _ => None,
            };
        }
    }

    pub(crate) fn is_settled(&self) -> bool {
        self.mark.is_some()
    }

    /// Takes the mark of a related column, if there is none yet.
    #[cfg(feature = "market")]
    pub(crate) fn follow(&mut self, other: &Self) {
        self.mark = self.mark.or(other.mark);
    }

    /// The cell's number. An error has no place yet.
    #[inline]
    pub(crate) fn read(&mut self, cell: &str) -> Result<Decimal> {
        match Decimal::parse(cell) {
            Some(number) if self.mark == Some(Point) || !cell.contains('.') => Ok(number),
            _ => self.read_styled(cell),
        }
    }

    /// As [`read`](Self::read), for a plain positive number that settles nothing. `None` for all else.
    #[cfg(feature = "market")]
    #[inline(always)]
    pub(crate) fn read_plain(&self, cell: &str) -> Option<Decimal> {
        Decimal::parse_positive(cell).filter(|_| self.mark == Some(Point) || !cell.contains('.'))
    }

    /// The cell's number, or `None` where the cell says that it has none.
    #[cfg(feature = "market")]
    pub(crate) fn read_optional(&mut self, cell: &str) -> Result<Option<Decimal>> {
        if is_missing(cell) {
            Ok(None)
        } else {
            self.read(cell).map(Some)
        }
    }

    /// A note, if a table between semicolons has numbers such as `1.234` and none that show its
    /// mark: semicolons come from the places that group thousands with points.
    pub(crate) fn doubt<'a>(
        mut self,
        delimiter: Delimiter,
        cells: impl Iterator<Item = &'a str>,
    ) -> Option<Note> {
        let mut open = None;
        for cell in cells.take_while(|_| delimiter == Delimiter::Byte(b';')) {
            self.observe(cell);
            if self.is_settled() {
                return None;
            }
            open = open.or((cell.contains('.') && is_number(cell)).then_some(cell));
        }
        let cell = shown(open?);
        Some(Note::assumed(message!(
            "read {cell} with a decimal point; if that groups thousands, use {}",
            Setting::DecimalMark.to("comma")
        )))
    }

    /// The error for a number such as `1,234` that reads both ways.
    pub(crate) fn ambiguity(cell: &str) -> Error {
        let mark = if cell.contains(',') { "comma" } else { "point" };
        let cause = format!(
            "{} has either a decimal {mark} or a thousands {mark}",
            shown(cell)
        );
        Error::invalid(cause).advise(hint())
    }

    fn read_styled(&mut self, cell: &str) -> Result<Decimal> {
        self.observe(cell);
        if self.mark.is_none() && is_number(cell) {
            if cell.contains(',') {
                return Err(Self::ambiguity(cell));
            }
            // With nothing to say otherwise, `1.234` is what it is to most of the world.
            self.mark = cell.contains('.').then_some(Point);
        }
        let mark = self.mark.unwrap_or(Point);
        parse(cell, mark).ok_or_else(|| {
            if !is_number(cell) {
                return Decimal::refusal(cell);
            }
            let name = if mark == Point { "point" } else { "comma" };
            let cause = format!("{} does not fit this column's decimal {name}", shown(cell));
            Error::invalid(cause).advise(message!("write the column one way, or {}", hint()))
        })
    }
}

/// Reads a number with the given mark, in any of the styles that spreadsheets show.
fn parse(cell: &str, mark: DecimalMark) -> Option<Decimal> {
    if !cell.chars().any(char::is_numeric) {
        return None;
    }
    let cell: String = cell.chars().map(plain_char).collect();
    let (cell, power) = cell
        .strip_suffix('%')
        .map_or((&*cell, 0), |rest| (rest, -2));
    let (sign, unsigned) = split_sign(cell);
    let (digits, exponent) = unsigned.split_at(unsigned.find(['e', 'E']).unwrap_or(unsigned.len()));
    let (mark, other) = if mark == Point {
        ('.', ',')
    } else {
        (',', '.')
    };
    let (whole, fraction) = digits.split_once(mark).unwrap_or((digits, ""));
    let whole = ungroup(whole, other)?;
    Decimal::parse(&format!("{sign}{whole}.{fraction}{exponent}"))?.shifted(power)
}

fn plain_char(c: char) -> char {
    match c {
        '−' | '–' => '-',
        '’' => '\'',
        '\u{A0}' | '\u{2009}' | '\u{202F}' => ' ',
        '！'..='～' => char::from((c as u32 - '！' as u32) as u8 + b'!'),
        _ => c,
    }
}

/// Drops a currency sign too. Accountants write a negative number as `(2)` or `2-`.
fn split_sign(number: &str) -> (&str, &str) {
    const DECORATION: [char; 7] = ['$', '€', '£', '¥', '₹', '₩', ' '];
    let number = number.trim_matches(DECORATION);
    let bracketed = number
        .strip_prefix('(')
        .and_then(|rest| rest.strip_suffix(')'));
    match bracketed
        .or(number.strip_prefix('-'))
        .or(number.strip_suffix('-'))
    {
        Some(unsigned) => ("-", unsigned.trim_matches(DECORATION)),
        None => ("+", number.strip_prefix('+').unwrap_or(number)),
    }
}

/// The digits of `1,234,567` or the Indian `12,34,567`, if the groups are well formed.
fn ungroup(whole: &str, punctuation: char) -> Option<String> {
    let Some(separator) = whole
        .chars()
        .find(|&c| [punctuation, ' ', '\''].contains(&c))
    else {
        return Some(whole.into());
    };
    let groups: Vec<&str> = whole.split(separator).collect();
    let [first, middle @ .., last] = &groups[..] else {
        return None;
    };
    let all_of = |size| first.len() <= size && middle.iter().all(|group| group.len() == size);
    let is_grouped = first.starts_with(|c| matches!(c, '1'..='9'))
        && last.len() == 3
        && (all_of(3) || all_of(2));
    is_grouped.then(|| groups.concat())
}
