//! Decimal weights as whole numbers of one common last place.

use crate::decimal::Decimal;
use crate::message::message;
use crate::wording::shown;
use crate::{Error, Message, Result, Setting};

/// Leaves room below 2^126 for a path of a few hundred of the heaviest edges.
const HEAVIEST: i128 = 10i128.pow(35);

/// `digits` over ten to the power `places`.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Fixed {
    pub(super) digits: i128,
    pub(super) places: u32,
}

impl Fixed {
    pub(super) const fn whole(digits: i128) -> Self {
        Self { digits, places: 0 }
    }

    /// Without trailing zeros, which would only narrow the range.
    pub(super) fn new(number: &Decimal) -> Result<Self> {
        let too_long = || {
            Error::limit(format!(
                "the weight {} has too many digits",
                shown(&number.to_string())
            ))
        };
        let mut digits = number.small_mantissa().ok_or_else(too_long)?;
        let mut exponent = number.exponent();
        while exponent < 0 && digits % 10 == 0 {
            (digits, exponent) = (digits / 10, exponent + 1);
        }
        let digits = times_ten_to(digits, exponent.max(0) as u32).ok_or_else(too_long)?;
        Ok(Self {
            digits,
            places: exponent.min(0).unsigned_abs(),
        })
    }

    pub(super) fn negated(self) -> Self {
        Self {
            digits: -self.digits,
            ..self
        }
    }

    pub(super) fn rounded_up(self, places: u32) -> Self {
        let Some(excess @ 1..) = self.places.checked_sub(places) else {
            return self;
        };
        let unit = 10i128.checked_pow(excess).unwrap_or(i128::MAX);
        Self {
            digits: self.digits / unit + i128::from(self.digits % unit > 0),
            places,
        }
    }
}

fn times_ten_to(digits: i128, power: u32) -> Option<i128> {
    let product = if power == 0 || digits == 0 {
        digits
    } else {
        digits.checked_mul(10i128.checked_pow(power)?)?
    };
    (-HEAVIEST..=HEAVIEST).contains(&product).then_some(product)
}

/// Weights in 64 bits for as long as they fit.
pub(super) enum Values {
    Small(Vec<i64>),
    Large(Vec<i128>),
}

/// The weights so far, which are scaled up whenever one comes with more decimal places.
pub(super) struct Scaled {
    pub(super) values: Values,
    pub(super) places: u32,
    /// The greatest magnitude of all that were admitted, whether kept or not.
    pub(super) heaviest: i128,
}

impl Scaled {
    pub(super) fn new() -> Self {
        Self {
            values: Values::Small(Vec::new()),
            places: 0,
            heaviest: 0,
        }
    }

    /// Makes room for a weight, and gives it in the common scale.
    #[inline]
    pub(super) fn admit(&mut self, weight: Fixed) -> Result<i128> {
        let places = self.places.max(weight.places);
        let value = times_ten_to(weight.digits, places - weight.places);
        let (value, heaviest) = value
            .zip(times_ten_to(self.heaviest, places - self.places))
            .ok_or_else(too_wide)?;
        let factor = if places == self.places || heaviest == 0 {
            1
        } else {
            heaviest / self.heaviest
        };
        (self.places, self.heaviest) = (places, heaviest.max(value.abs()));
        if let Values::Small(small) = &self.values
            && self.heaviest > i64::MAX.into()
        {
            self.values = Values::Large(small.iter().map(|&value| value.into()).collect());
        }
        match &mut self.values {
            _ if factor == 1 => {}
            Values::Small(values) => values.iter_mut().for_each(|value| *value *= factor as i64),
            Values::Large(values) => values.iter_mut().for_each(|value| *value *= factor),
        }
        Ok(value)
    }

    /// Keeps the value that [`admit`](Self::admit) has just given.
    #[inline]
    pub(super) fn keep(&mut self, value: i128) {
        match &mut self.values {
            Values::Small(values) => values.push(value as i64),
            Values::Large(values) => values.push(value),
        }
    }
}

pub(super) fn round_hint() -> Message {
    message!(
        "{} keeps only N decimal places of each weight",
        Setting::Round.to("N")
    )
}

fn too_wide() -> Error {
    Error::limit("the weights span more than 35 digits, too many to add exactly")
        .advise(round_hint())
}
