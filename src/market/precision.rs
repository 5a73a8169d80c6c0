//! How far a table's printed rates may lie from the ones that were rounded to make them.

use super::offer::Offer;
use super::quote::Quote;
use super::rational::Rational;
use crate::decimal::Decimal;

/// The most that any rate in the table shows.
///
/// A rate's own digits say too little, since 1.1 may be 1.1000 with its zeros dropped. A table is
/// printed either to so many places or to so many digits, so the coarser of the two is taken.
pub(super) struct Precision {
    places: i64,
    digits: i64,
}

impl Precision {
    /// Figures as round as 2 and 0.6 were chosen, not rounded.
    const COARSEST: Self = Self {
        places: 2,
        digits: 3,
    };

    pub(super) fn of<'a>(quotes: impl Iterator<Item = &'a Quote>) -> Self {
        quotes
            .filter_map(Self::figure)
            .fold(Self::COARSEST, |finest, figure| Self {
                places: finest.places.max(figure.decimal_places().into()),
                digits: finest.digits.max(digits(figure)),
            })
    }

    /// The number in a cell of a table. Bids, asks and reserves are exact, and give `None`.
    pub(super) fn figure(quote: &Quote) -> Option<&Decimal> {
        quote.one_way_rate().or(quote.single_price())
    }

    /// Whether rates that print the same as these could make a cycle that gains nothing.
    pub(super) fn could_explain(&self, cycle: &[&Offer]) -> bool {
        let least = cycle.iter().map(|offer| {
            let level = &offer.top;
            let Some(figure) = Self::figure(&level.quote) else {
                return offer.rate().clone();
            };
            let (printed, error) = (Rational::from(figure), self.error(figure));
            let shrunk = if level.sells_base {
                &printed.saturating_sub(&error) / &printed
            } else {
                &printed / &(&printed + &error)
            };
            offer.rate() * &shrunk
        });
        let least: Vec<Rational> = least.collect();
        Rational::product(&least.iter().collect::<Vec<_>>()) <= Rational::one()
    }

    /// Half a unit in the last place, or what the float that was printed may itself be out by.
    fn error(&self, figure: &Decimal) -> Rational {
        const FLOAT_DIGITS: i64 = 15;
        let magnitude = digits(figure) + i64::from(figure.exponent());
        let last_place = (-self.places).max(magnitude - self.digits.min(FLOAT_DIGITS));
        Rational::decimal(5_u32, last_place - 1)
    }
}

fn digits(figure: &Decimal) -> i64 {
    figure.mantissa().to_string().len() as i64
}
