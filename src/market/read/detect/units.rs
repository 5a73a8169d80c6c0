//! Which field says how many units a price is for.

use super::Detector;
use crate::Note;
use crate::decimal::Decimal;
use crate::input::records::Origin;
use crate::market::read::roles::Role::{self, UnitMult, Units};
use crate::market::read::roles::{Names, Prices, Roles, assignment, label};
use crate::market::read::units::{power_of_ten, read_units};
use crate::market::read::vocabulary::Match;
use crate::message::message;
use crate::sorting::Sorting;

impl Detector<'_, '_> {
    /// `roles` with the units, and a note on a field that is taken for them or looks like them.
    ///
    /// A whole name is trusted. Any other field counts if the rates fit better for it, or where
    /// they say nothing, if it is part of a list of currencies and has a word for units.
    pub(super) fn with_units(&mut self, roles: Roles) -> (Roles, Option<Note>) {
        let sample = self.sample;
        if !self.is_open(Units)
            || !self.is_open(UnitMult)
            || matches!(roles.prices(), Some(Prices::Pool))
        {
            return (roles, None);
        }
        let is_list = matches!(roles.names(), Names::Listed(..) | Names::PricedIn(..));
        let is_level = self.side_is_named();
        let (mut plain, mut doubt) = (None, None);
        for (role, field, is_round) in self.unit_candidates(&roles) {
            let with = roles.clone().with(&[(role, field)]);
            let (how, name) = (
                sample.names[field].matches(role),
                label(sample.fields, field),
            );
            let is_named_price = Role::PRICES
                .iter()
                .filter_map(|&price| Some((price, roles.get(price)?)))
                .all(|(price, field)| {
                    matches!(sample.names[field].matches(price), Some(Match::Whole(_)))
                });
            let is_trusted =
                is_round && is_named_price && matches!(how, Some(Match::Whole(_) | Match::Last(_)));
            if !is_trusted {
                let before = *plain.get_or_insert_with(|| self.fit(roles.clone()).score());
                let after = self.fit(with.clone()).score();
                let is_likely = how.is_some()
                    && is_list
                    && !is_level
                    && (is_round || sample.origin(field) == Origin::Inherited);
                if after < before || after == before && !is_likely {
                    let is_open = after == before && matches!(how, Some(Match::Whole(_)));
                    doubt = doubt.or(is_open.then(|| {
                        Note::doubt(message!(
                            "{name} is not used; if prices are for so many units, give {}",
                            assignment(role, sample.fields, field)
                        ))
                    }));
                    continue;
                }
            }
            let power = if role == UnitMult {
                "ten to the power of "
            } else {
                ""
            };
            return (
                with,
                Some(Note::assumed(format!(
                    "divided each price by {power}its {name}"
                ))),
            );
        }
        (roles, doubt)
    }

    /// Beside a side, an amount is a size.
    fn side_is_named(&self) -> bool {
        !self.named(Role::Side).is_empty()
    }

    /// The fields that could be units other than one, each with whether all are powers of ten.
    fn unit_candidates(&self, roles: &Roles) -> Vec<(Role, usize, bool)> {
        let sample = self.sample;
        let candidate = |field: usize| {
            let name = &sample.names[field];
            if name.matches(UnitMult).is_some()
                || name.has_exactly("unit") && name.has_exactly("mult")
            {
                let powers: Vec<i8> = sample
                    .cells(field)
                    .map(|cell| cell.parse().ok())
                    .collect::<Option<_>>()?;
                return powers
                    .iter()
                    .any(|&power| power != 0)
                    .then_some((UnitMult, field, true));
            }
            let is_named = name.matches(Units).is_some();
            // Most fields are ruled out by their first cells.
            let is_possible = |cell: &str| {
                is_named || cell.starts_with('1') || cell.contains(char::is_alphabetic)
            };
            if !sample.cells(field).all(is_possible)
                || !is_named
                    && !sample
                        .cells(field)
                        .any(|cell| cell.contains("10") || cell.contains("000"))
            {
                return None;
            }
            let units: Vec<Decimal> = sample.cells(field).map(read_units).collect::<Option<_>>()?;
            let is_round = units
                .iter()
                .all(|units| power_of_ten(units).is_some_and(|power| power >= 0));
            let matters = units.iter().any(|units| *units != Decimal::from(1));
            let is_whole = units.iter().all(|units| units.to_f64().fract() == 0.0);
            (matters && (is_round || is_named && (is_whole || !sample.varies(field))))
                .then_some((Units, field, is_round))
        };
        let mut found: Vec<_> = (0..sample.fields.len())
            .filter(|&field| roles.of(field).is_none())
            .filter_map(candidate)
            .collect();
        found.order_by_key(|&(role, field, _)| {
            (
                sample.names[field].matches(role).is_none(),
                sample.names[field].matches(role),
                !sample.is_numeric(field),
            )
        });
        found.truncate(4);
        found
    }
}
