//! Numbers exactly as they were written.

use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;

use num_bigint::BigUint;

use crate::wording::{serde_as_text, shown};
use crate::{Error, Result};

const MAX_DIGITS: usize = 400;
/// So many digits always fit in 96 bits.
const INLINE_DIGITS: usize = 28;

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
pub struct Decimal(Form);

/// The sign and exponent are in both variants so that the whole takes 16 bytes. Zero is never
/// negative.
#[derive(Clone)]
enum Form {
    /// 96 bits of digits, which hold most reserves of tokens with 18 decimals.
    Inline {
        negative: bool,
        exponent: i16,
        high: u32,
        low: u64,
    },
    /// Only for more digits than that.
    Boxed {
        negative: bool,
        exponent: i16,
        digits: Box<BigUint>,
    },
}

impl Decimal {
    /// The nearest `f64`, which is finite, and zero only if this is.
    pub fn to_f64(&self) -> f64 {
        let exponent = self.exponent();
        let power = EXACT_POWERS.get(exponent.unsigned_abs() as usize);
        let magnitude = match (&self.0, power) {
            // Both operands are exact, so the one operation rounds correctly.
            (&Form::Inline { high: 0, low, .. }, Some(power)) if low < 1 << 53 => match exponent {
                0.. => low as f64 * power,
                _ => low as f64 / power,
            },
            _ => format!("{}e{exponent}", self.digits())
                .parse()
                .unwrap_or(f64::NAN),
        };
        if self.is_negative() {
            -magnitude
        } else {
            magnitude
        }
    }

    /// How many digits were written after the decimal mark: 2 for `1.10`, 8 for `3e-8`.
    pub fn decimal_places(&self) -> u32 {
        self.exponent().min(0).unsigned_abs()
    }

    /// Whether this is zero.
    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(
            self.0,
            Form::Inline {
                high: 0,
                low: 0,
                ..
            }
        )
    }

    /// Whether this is below zero.
    #[inline]
    pub fn is_negative(&self) -> bool {
        let (Form::Inline { negative, .. } | Form::Boxed { negative, .. }) = self.0;
        negative
    }

    #[cfg(feature = "market")]
    pub(crate) fn require_positive(&self) -> Result<()> {
        if self.is_zero() || self.is_negative() {
            return Err(Error::invalid(format!("{self} is not a positive number")));
        }
        Ok(())
    }

    /// The digits as a whole number: the magnitude is `mantissa * 10^exponent`.
    pub(crate) fn mantissa(&self) -> BigUint {
        match &self.0 {
            &Form::Inline { high, low, .. } => joined(high, low).into(),
            Form::Boxed { digits, .. } => (**digits).clone(),
        }
    }

    /// The mantissa with its sign, if that fits.
    #[inline]
    pub(crate) fn small_mantissa(&self) -> Option<i128> {
        let magnitude = match &self.0 {
            &Form::Inline { high, low, .. } => joined(high, low) as i128,
            Form::Boxed { digits, .. } => i128::try_from(&**digits).ok()?,
        };
        Some(if self.is_negative() {
            -magnitude
        } else {
            magnitude
        })
    }

    fn digits(&self) -> String {
        match &self.0 {
            &Form::Inline { high, low, .. } => joined(high, low).to_string(),
            Form::Boxed { digits, .. } => digits.to_string(),
        }
    }

    /// The power of ten of the last digit written.
    #[inline]
    pub(crate) fn exponent(&self) -> i32 {
        let (Form::Inline { exponent, .. } | Form::Boxed { exponent, .. }) = self.0;
        exponent.into()
    }

    /// This times `10^power`, if that is in range.
    #[inline]
    pub(crate) fn shifted(mut self, power: i32) -> Option<Self> {
        let mut new = self.exponent().checked_add(power)?;
        if self.is_zero() {
            new = new.clamp(-(MAX_DIGITS as i32), 0);
        }
        let (Form::Inline { exponent, .. } | Form::Boxed { exponent, .. }) = &mut self.0;
        *exponent = new.try_into().ok()?;
        let is_modest = matches!(self.0, Form::Inline { .. }) && new.unsigned_abs() < 270;
        let in_range = |value: f64| value.is_finite() && value != 0.0;
        (is_modest || self.is_zero() || in_range(self.to_f64())).then_some(self)
    }

    /// Reads what most cells are: a positive number with no sign, no exponent and few enough digits.
    #[cfg(feature = "market")]
    #[inline(always)]
    pub(crate) fn parse_positive(text: &str) -> Option<Self> {
        let mut rest = text.as_bytes();
        let (digits, count, places) = take_number(&mut rest);
        let is_plain = rest.is_empty() && count <= INLINE_DIGITS && digits != 0;
        is_plain.then(|| Self::inline(false, digits, -(places as i16)))
    }

    /// Reads the plain form, `-12.5e3`.
    #[inline]
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let (negative, unsigned) = match text.as_bytes() {
            [b'-', rest @ ..] => (true, rest),
            [b'+', rest @ ..] | rest => (false, rest),
        };
        let mut rest = unsigned;
        let (digits, count, places) = take_number(&mut rest);
        if rest.is_empty() && (1..=INLINE_DIGITS).contains(&count) {
            return Some(Self::inline(negative, digits, -(places as i16)));
        }
        let power = match rest {
            [] => 0,
            [b'e' | b'E', power @ ..] => str::from_utf8(power).ok()?.parse().ok()?,
            _ => return None,
        };
        let written = &unsigned[..unsigned.len() - rest.len()];
        match count {
            1..=INLINE_DIGITS => Self::inline(negative, digits, -(places as i16)),
            ..=MAX_DIGITS => Self::long(negative, written, -(places as i16))?,
            _ => return None,
        }
        .shifted(power)
    }

    /// `digits` must fit in 96 bits.
    #[inline]
    fn inline(negative: bool, digits: u128, exponent: i16) -> Self {
        Self(Form::Inline {
            negative: negative && digits != 0,
            exponent,
            high: (digits >> 64) as u32,
            low: digits as u64,
        })
    }

    /// `written` has digits, and perhaps a point.
    #[cold]
    fn long(negative: bool, written: &[u8], exponent: i16) -> Option<Self> {
        let digits = Vec::from_iter(written.iter().copied().filter(u8::is_ascii_digit));
        let digits = BigUint::parse_bytes(&digits, 10)?;
        Some(match u128::try_from(&digits) {
            Ok(small) if small >> 96 == 0 => Self::inline(negative, small, exponent),
            _ => Self(Form::Boxed {
                negative,
                exponent,
                digits: digits.into(),
            }),
        })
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
        let common = self.exponent().min(other.exponent());
        let narrow = |number: &Self| {
            let scale = 10_u128.checked_pow(number.exponent().abs_diff(common))?;
            number.small_mantissa()?.unsigned_abs().checked_mul(scale)
        };
        let wide = |number: &Self| {
            number.mantissa() * BigUint::from(10_u8).pow(number.exponent().abs_diff(common))
        };
        match (narrow(self), narrow(other)) {
            (Some(left), Some(right)) => left.cmp(&right),
            _ => wide(self).cmp(&wide(other)),
        }
    }
}

/// Takes digits, perhaps with a point, off `rest`. Gives them as a whole number, which may have
/// wrapped, how many they are, and how many follow the point.
#[inline(always)]
fn take_number(rest: &mut &[u8]) -> (u128, usize, usize) {
    let mut digits = 0;
    let whole = take_digits(rest, &mut digits);
    let places = rest.strip_prefix(b".").map_or(0, |fraction| {
        *rest = fraction;
        take_digits(rest, &mut digits)
    });
    (digits, whole + places, places)
}

/// Moves the digits that begin `rest` to the end of `number`, which may wrap, and counts them.
#[inline(always)]
fn take_digits(rest: &mut &[u8], number: &mut u128) -> usize {
    const ONES: u64 = u64::MAX / 0xff;
    let length = rest.len();
    while let Some((eight, after)) = rest.split_first_chunk() {
        let digits = u64::from_le_bytes(*eight) ^ (ONES * u64::from(b'0'));
        if (digits | digits.wrapping_add(ONES * 6)) & (ONES * 0xf0) != 0 {
            break;
        }
        // Neighbours are joined side by side in one word: into twos, fours and the eight.
        let twos = (digits * 10 + (digits >> 8)) & 0x00ff_00ff_00ff_00ff;
        let fours = (twos * 100 + (twos >> 16)) & 0x0000_ffff_0000_ffff;
        let eight = u64::from(fours as u32) * 10_000 + (fours >> 32);
        *number = number.wrapping_mul(100_000_000).wrapping_add(eight.into());
        *rest = after;
    }
    let (mut few, mut scale) = (0_u64, 1_u64);
    while let [digit @ b'0'..=b'9', after @ ..] = *rest {
        (few, scale, *rest) = (few * 10 + u64::from(digit - b'0'), scale * 10, after);
    }
    *number = number.wrapping_mul(scale.into()).wrapping_add(few.into());
    length - rest.len()
}

#[inline]
fn joined(high: u32, low: u64) -> u128 {
    u128::from(high) << 64 | u128::from(low)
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
        Self::inline(value < 0, value.unsigned_abs().into(), 0)
    }
}

/// Writes every digit, with an exponent only in place of more than 30 zeros.
impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (digits, exponent) = (self.digits(), self.exponent());
        let places = self.decimal_places() as usize;
        let text = if exponent > 30 || places > digits.len() + 30 {
            format!("{digits}e{exponent}")
        } else if places == 0 {
            digits + &"0".repeat(exponent as usize)
        } else {
            let mut padded = format!("{digits:0>width$}", width = places + 1);
            padded.insert(padded.len() - places, '.');
            padded
        };
        f.pad_integral(!self.is_negative(), "", &text)
    }
}

impl fmt::Debug for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl Ord for Decimal {
    fn cmp(&self, other: &Self) -> Ordering {
        match (self.is_negative(), other.is_negative()) {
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_number_of_digits_reads_as_written_and_any_other_byte_is_refused() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..3000 {
            let [whole, fraction] = [1, 0].map(|least| {
                String::from_iter((0..random.usize(least..24)).map(|_| random.digit(10)))
            });
            let text = format!("{whole}.{fraction}");
            let number = Decimal::parse(&text).unwrap();
            assert_eq!(
                number.mantissa(),
                format!("{whole}{fraction}").parse().unwrap()
            );
            assert_eq!(number.decimal_places() as usize, fraction.len());
            assert_eq!(number.to_f64(), text.parse::<f64>().unwrap());
            let mut spoiled = text;
            let stray = random
                .choice(['/', ':', '?', ' ', 'p', 'é', 'ÿ', '.'])
                .unwrap();
            spoiled.insert(random.usize(..=spoiled.len()), stray);
            assert_eq!(Decimal::parse(&spoiled), None, "{spoiled}");
        }
        for text in ["", ".", "-", "e5", "1e40000", "1e-40000"] {
            assert_eq!(Decimal::parse(text), None, "{text}");
        }
    }
}
