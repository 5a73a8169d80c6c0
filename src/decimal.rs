//! Numbers exactly as they were written.

use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;

use num_bigint::BigUint;

use crate::wording::{serde_as_text, shown};
use crate::{Error, Result};

const MAX_DIGITS: usize = 400;

/// The powers of ten that `f64` holds exactly.
const EXACT_POWERS: [f64; 23] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
    1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
];

/// A decimal number exactly as written, of up to 400 digits and within the range of `f64`.
///
/// It keeps its trailing zeros, since they state a precision, but compares by value. It
/// serializes as a string, so that no digit is lost.
///
/// ```
/// use bellford::input::Decimal;
///
/// let price: Decimal = "1.10".parse()?;
/// assert_eq!((price.to_string(), price.decimal_places()), ("1.10".into(), 2));
/// assert_eq!(price, Decimal::try_from(1.1)?);
/// # Ok::<(), bellford::Error>(())
/// ```
#[derive(Clone)]
pub struct Decimal {
    digits: Digits,
    exponent: i32,
    /// Never set for zero.
    negative: bool,
}

/// Each holds only what those before it cannot. `More` has room for most reserves of tokens with 18
/// decimals.
#[derive(Clone)]
enum Digits {
    Few(u64),
    More { high: u32, low: u64 },
    Many(Box<BigUint>),
}

impl Decimal {
    /// The nearest `f64`, which is finite, and zero only if this is.
    pub fn to_f64(&self) -> f64 {
        let power = EXACT_POWERS.get(self.exponent.unsigned_abs() as usize);
        let magnitude = match (&self.digits, power) {
            // Both operands are exact, so the one operation rounds correctly.
            (&Digits::Few(digits), Some(power)) if digits < 1 << 53 => match self.exponent {
                0.. => digits as f64 * power,
                _ => digits as f64 / power,
            },
            _ => format!("{}e{}", self.digits, self.exponent)
                .parse()
                .unwrap_or(f64::NAN),
        };
        if self.negative { -magnitude } else { magnitude }
    }

    /// How many digits were written after the decimal mark: 2 for `1.10`, 8 for `3e-8`.
    pub fn decimal_places(&self) -> u32 {
        self.exponent.min(0).unsigned_abs()
    }

    /// Whether this is zero.
    pub fn is_zero(&self) -> bool {
        matches!(self.digits, Digits::Few(0))
    }

    /// Whether this is below zero.
    pub fn is_negative(&self) -> bool {
        self.negative
    }

    #[cfg(feature = "market")]
    pub(crate) fn require_positive(&self) -> Result<()> {
        if self.is_zero() || self.negative {
            return Err(Error::invalid(format!("{self} is not a positive number")));
        }
        Ok(())
    }

    /// The digits as a whole number: the magnitude is `mantissa * 10^exponent`.
    pub(crate) fn mantissa(&self) -> BigUint {
        match &self.digits {
            Digits::Few(digits) => BigUint::from(*digits),
            &Digits::More { high, low } => joined(high, low).into(),
            Digits::Many(digits) => (**digits).clone(),
        }
    }

    /// The mantissa with its sign, if that fits.
    pub(crate) fn small_mantissa(&self) -> Option<i128> {
        let magnitude = match &self.digits {
            Digits::Few(digits) => i128::from(*digits),
            &Digits::More { high, low } => joined(high, low) as i128,
            Digits::Many(digits) => i128::try_from(&**digits).ok()?,
        };
        Some(if self.negative { -magnitude } else { magnitude })
    }

    /// The power of ten of the last digit written.
    pub(crate) fn exponent(&self) -> i32 {
        self.exponent
    }

    /// This times `10^power`, if that is in range.
    pub(crate) fn shifted(mut self, power: i32) -> Option<Self> {
        self.exponent = self.exponent.checked_add(power)?;
        if self.is_zero() {
            self.exponent = self.exponent.clamp(-(MAX_DIGITS as i32), 0);
            return Some(self);
        }
        let is_modest =
            !matches!(self.digits, Digits::Many(_)) && self.exponent.unsigned_abs() < 270;
        let in_range = |value: f64| value.is_finite() && value != 0.0;
        (is_modest || in_range(self.to_f64())).then_some(self)
    }

    /// Reads the plain form, `-12.5e3`.
    #[inline]
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let (negative, unsigned) = match text.as_bytes() {
            [b'-', rest @ ..] => (true, rest),
            [b'+', rest @ ..] | rest => (false, rest),
        };
        let (mut few, mut count, mut point, mut end) = (0_u64, 0, None, 0);
        for &byte in unsigned {
            match byte {
                b'0'..=b'9' => {
                    few = few.wrapping_mul(10).wrapping_add(u64::from(byte - b'0'));
                    count += 1;
                }
                b'.' if point.is_none() => point = Some(count),
                _ => break,
            }
            end += 1;
        }
        let power = match &unsigned[end..] {
            [] => 0,
            [b'e' | b'E', power @ ..] => str::from_utf8(power).ok()?.parse().ok()?,
            _ => return None,
        };
        let digits = match count {
            1..=19 => Digits::Few(few),
            20..=MAX_DIGITS => Digits::many(&unsigned[..end])?,
            _ => return None,
        };
        let exponent = point.map_or(0, |point| point as i32 - count as i32);
        let negative = negative && !matches!(digits, Digits::Few(0));
        let number = Self {
            digits,
            exponent,
            negative,
        };
        if power == 0 && count <= 19 {
            Some(number)
        } else {
            number.shifted(power)
        }
    }

    /// Says why `text`, which did not parse, is no `Decimal`.
    pub(crate) fn refusal(text: &str) -> Error {
        let value = shown(text);
        match text.parse::<f64>() {
            Ok(_) if text.bytes().any(|byte| byte.is_ascii_digit()) => Error::limit(format!(
                "{value} is out of range: numbers have at most {MAX_DIGITS} digits and lie \
                 between 1e-323 and 1e308 in size"
            )),
            Ok(_) => Error::invalid(format!("{value} is not a finite number")),
            Err(_) => Error::invalid(format!("{value} is not a number")),
        }
    }

    fn cmp_magnitude(&self, other: &Self) -> Ordering {
        let common = self.exponent.min(other.exponent);
        let narrow = |number: &Self| {
            let scale = 10_u128.checked_pow(number.exponent.abs_diff(common))?;
            number.small_mantissa()?.unsigned_abs().checked_mul(scale)
        };
        let wide = |number: &Self| {
            number.mantissa() * BigUint::from(10_u8).pow(number.exponent.abs_diff(common))
        };
        match (narrow(self), narrow(other)) {
            (Some(left), Some(right)) => left.cmp(&right),
            _ => wide(self).cmp(&wide(other)),
        }
    }
}

impl Digits {
    fn many(written: &[u8]) -> Option<Self> {
        let digits = written.iter().copied().filter(u8::is_ascii_digit);
        let small: u128 = if written.len() <= u128::MAX.ilog10() as usize {
            digits.fold(0, |number, digit| number * 10 + u128::from(digit - b'0'))
        } else {
            let number = BigUint::parse_bytes(&Vec::from_iter(digits), 10)?;
            match u128::try_from(&number) {
                Ok(small) => small,
                Err(_) => return Some(Self::Many(Box::new(number))),
            }
        };
        Some(match (u32::try_from(small >> 64), small as u64) {
            (Ok(0), low) => Self::Few(low),
            (Ok(high), low) => Self::More { high, low },
            (Err(_), _) => Self::Many(Box::new(small.into())),
        })
    }
}

fn joined(high: u32, low: u64) -> u128 {
    u128::from(high) << 64 | u128::from(low)
}

impl fmt::Display for Digits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Few(digits) => digits.fmt(f),
            &Self::More { high, low } => joined(high, low).fmt(f),
            Self::Many(digits) => digits.fmt(f),
        }
    }
}

/// Reads digits with an optional sign, decimal point and exponent.
impl FromStr for Decimal {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(text.trim()).ok_or_else(|| Self::refusal(text.trim()))
    }
}

/// The shortest decimal that rounds to the float, so `0.1` is one tenth. It must be finite.
impl TryFrom<f64> for Decimal {
    type Error = Error;

    fn try_from(value: f64) -> Result<Self> {
        format!("{value:e}").parse()
    }
}

impl From<i64> for Decimal {
    fn from(value: i64) -> Self {
        Self {
            digits: Digits::Few(value.unsigned_abs()),
            exponent: 0,
            negative: value < 0,
        }
    }
}

/// Writes every digit, with an exponent only in place of more than 30 zeros.
impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = self.digits.to_string();
        let places = self.decimal_places() as usize;
        let text = if self.exponent > 30 || places > digits.len() + 30 {
            format!("{digits}e{}", self.exponent)
        } else if places == 0 {
            digits + &"0".repeat(self.exponent as usize)
        } else {
            let mut padded = format!("{digits:0>width$}", width = places + 1);
            padded.insert(padded.len() - places, '.');
            padded
        };
        f.pad_integral(!self.negative, "", &text)
    }
}

impl fmt::Debug for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl Ord for Decimal {
    fn cmp(&self, other: &Self) -> Ordering {
        match (self.negative, other.negative) {
            (false, false) => self.cmp_magnitude(other),
            (true, true) => other.cmp_magnitude(self),
            (left, right) => right.cmp(&left),
        }
    }
}

impl PartialOrd for Decimal {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Decimal {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Decimal {}

serde_as_text!(Decimal, "{}");
