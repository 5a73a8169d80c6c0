//! Prices that are for more than one unit.

use super::vocabulary::{Name, UNITS};
use crate::decimal::Decimal;
use crate::market::known::Mentions;
use crate::market::rational::Rational;
use crate::{Error, Result};

/// A positive number; or in words, a power of ten beside a currency or a word for units, else one.
pub(super) fn read_units(cell: &str) -> Option<Decimal> {
    let mentions = Mentions::of(cell);
    let power = mentions.power.map(|(power, _)| power);
    if !cell.contains(char::is_alphabetic) {
        // `1,000` and `1.000` are a thousand, since nobody writes one unit so; but `1.0000` is one.
        let grouped = power.filter(|_| {
            mentions.rest.is_empty()
                && cell
                    .rsplit(['.', ','])
                    .next()
                    .is_some_and(|last| last.len() <= 3)
        });
        let number = grouped.map_or_else(
            || cell.replace(' ', "").replace(',', ".").parse().ok(),
            |power| Decimal::from(1).shifted(power),
        );
        return number.filter(|number| number.require_positive().is_ok());
    }
    let is_count = !mentions.currencies.is_empty() || Name::new(cell).has(UNITS);
    Decimal::from(1).shifted(power.filter(|_| is_count).unwrap_or(0))
}

/// The power, if a number is a power of ten.
pub(super) fn power_of_ten(number: &Decimal) -> Option<i32> {
    let power = number.to_f64().log10().round() as i32;
    (Decimal::from(1).shifted(power).as_ref() == Some(number)).then_some(power)
}

/// Makes a price one for a single unit, exactly.
pub(super) fn divide(price: &mut Decimal, units: &Decimal) -> Result<()> {
    let quotient = match power_of_ten(units) {
        Some(power) => price.clone().shifted(-power),
        None => {
            let exact = &Rational::from(&*price) / &Rational::from(units);
            exact
                .to_decimal()
                .filter(|quotient| Rational::from(quotient) == exact)
        }
    };
    *price = quotient.ok_or_else(|| {
        Error::invalid(format!(
            "{price} for {units} units is no exact price for one"
        ))
    })?;
    Ok(())
}
