//! Which fields name the currencies.

use super::Detector;
use crate::input::records::Origin;
use crate::input::{DateColumn, is_number, mostly};
use crate::market::known::Known;
use crate::market::read::label;
use crate::market::read::roles::Role::{
    self, Base, Currency, From, Pair, Quote, To, Token0, Token1,
};
use crate::market::read::symbols::are_pairs;
use crate::market::read::vocabulary::Match;

impl Detector<'_, '_> {
    /// Says whether a record's two currencies are known, given a base for a list.
    pub(super) fn find_names(&mut self) -> bool {
        // Fields of identifiers give way to those in which currencies are known.
        let is_known = |found: &Vec<(Role, usize)>| {
            found
                .iter()
                .any(|&(_, field)| self.sample.mostly(field, label::is_known))
        };
        let is_id = |found: &Vec<(Role, usize)>| {
            found.iter().all(|&(role, field)| {
                self.is_open(role)
                    && self
                        .sample
                        .mostly(field, |cell| cell.len() == 36 || cell.contains('.'))
            })
        };
        let found = match self.two_fields().or_else(|| self.pair_field()) {
            Some(ids) if is_id(&ids) && !is_known(&ids) => {
                let list = || self.list().filter(|_| self.context.options.base.is_some());
                self.pair_field()
                    .into_iter()
                    .chain(list())
                    .find(is_known)
                    .or(Some(ids))
            }
            found => found.or_else(|| self.list()),
        };
        // A field that is always one currency is the unit of the one pair's prices.
        let is_one_pair = |found: &[(Role, usize)]| matches!(*found, [(Currency, field)] if self.is_open(Currency) && !self.sample.varies(field));
        match found {
            Some(found) if self.context.options.pair.is_none() || !is_one_pair(&found) => {
                self.roles = self.roles.clone().with(&found);
                true
            }
            _ => self.context.options.pair.is_some(),
        }
    }

    pub(super) fn is_text(&self, field: usize) -> bool {
        !self
            .sample
            .mostly(field, |cell| is_number(cell) || DateColumn::is_date(cell))
    }

    fn holds_currencies(&self, field: usize) -> bool {
        self.sample.mostly(field, label::is_known_currency)
    }

    fn holds_codes(&self, field: usize) -> bool {
        self.sample.mostly(field, |cell| {
            Known::by_code(&label::currency(cell).0.to_ascii_uppercase()).is_some()
        })
    }

    /// A field of currencies that a whole name gives a role, or that a word and its contents do.
    fn name_field(&self, role: Role) -> Option<usize> {
        let suits = |&(field, how): &(usize, Match)| match how {
            _ if !self.is_open(role) => true,
            // Currencies may be numbered, but `sell` and `quote` above numbers are prices.
            Match::Whole(_) if self.sample.is_numeric(field) => {
                let is_price = [Role::Rate, Role::Bid, Role::Ask]
                    .iter()
                    .any(|&role| self.sample.names[field].matches(role).is_some());
                !is_price
                    && self.sample.origin(field) == Origin::Own
                    && self
                        .sample
                        .cells(field)
                        .all(|cell| cell.len() < 8 && cell.parse::<u32>().is_ok())
            }
            Match::Whole(_) => self.is_text(field),
            Match::Last(_) | Match::Word => self.holds_codes(field),
        };
        Some(self.named(role).into_iter().find(suits)?.0)
    }

    fn two_fields(&self) -> Option<Vec<(Role, usize)>> {
        let both = |named: [Role; 2], roles: [Role; 2]| {
            let fields = [self.name_field(named[0])?, self.name_field(named[1])?];
            (fields[0] != fields[1] && self.keeps_given(&Role::NAMES, &named))
                .then(|| vec![(roles[0], fields[0]), (roles[1], fields[1])])
        };
        // Beside a base, a `source` that is no currency is the publisher.
        let has_from = self.name_field(Base).is_none()
            || self
                .name_field(From)
                .is_some_and(|field| self.holds_currencies(field));
        let keyed = self.keys().next().is_some() && self.is_open(From) && self.is_open(Base);
        (both([Base, Quote], [Base, Quote]).or_else(|| both([Token0, Token1], [Token0, Token1])))
            .or_else(|| both([From, To], [From, To]).filter(|_| has_from))
            .or_else(|| both([Base, To], [Base, Quote]))
            .filter(|found| {
                !keyed
                    || found
                        .iter()
                        .any(|&(_, field)| self.sample.origin(field) == Origin::Own)
            })
            .or_else(|| self.keys_of_matrix())
    }

    /// The keys and headings that are names, the innermost first.
    fn keys(&self) -> impl Iterator<Item = usize> {
        self.free().filter(|&field| {
            self.sample.origin(field) == Origin::Key
                && !self.sample.names[field].has_exactly("date side")
        })
    }

    /// `{"USD": {"EUR": 0.9}, "EUR": {"USD": 1.1}}`: the same names within and without.
    fn keys_of_matrix(&self) -> Option<Vec<(Role, usize)>> {
        let [inner, outer] = self.keys().collect::<Vec<_>>()[..] else {
            return None;
        };
        let overlap = self.sample.cells(outer).take(100).any(|name| {
            self.sample
                .cells(inner)
                .any(|other| other.eq_ignore_ascii_case(name))
        });
        (overlap && self.keeps_given(&Role::NAMES, &[])).then(|| vec![(From, outer), (To, inner)])
    }

    fn pair_field(&self) -> Option<Vec<(Role, usize)>> {
        if !self.is_open(Pair) || !self.keeps_given(&Role::NAMES, &[]) {
            return self.roles.get(Pair).map(|field| vec![(Pair, field)]);
        }
        let cells = |field| self.sample.cells(field);
        let named = |role| self.named(role).into_iter().map(|(field, _)| field);
        let is_sure =
            |&field: &usize| self.sample.names[field].matches(Currency) != Some(Match::Word);
        let by_name = named(Pair).map(|field| (field, true)).chain(
            named(Currency)
                .filter(is_sure)
                .chain(self.keys())
                .map(|field| (field, false)),
        );
        let by_name = by_name.filter(|&(field, is_expected)| {
            let is_label =
                |cell: &str| label::is_known_currency(cell) && !label::is_known_pair(cell);
            self.is_text(field)
                && !self.sample.mostly(field, is_label)
                && (self.sample.mostly(field, label::is_known_pair)
                    || are_pairs(cells(field), is_expected))
                && (self.sample.rows.is_empty() || !self.sample.is_empty(field))
        });
        let by_contents = self
            .free()
            .filter(|&field| self.sample.mostly(field, label::is_known_pair));
        let field = by_name.map(|(field, _)| field).chain(by_contents).next()?;
        // `USDJPY` under the base `USD` is one of a list.
        let base = self
            .name_field(Base)
            .or(self.name_field(From))
            .filter(|_| self.sample.origin(field) == Origin::Key);
        let is_prefixed = base.is_some_and(|base| {
            self.sample.rows.iter().all(|row| {
                row.cell(field).len() == 6 && row.cell(field).starts_with(row.cell(base))
            })
        });
        (!is_prefixed).then(|| vec![(Pair, field)])
    }

    /// A field of currencies, and the field of what they are against if there is one.
    fn list(&self) -> Option<Vec<(Role, usize)>> {
        let base = self.name_field(Base);
        let counter = self.name_field(Quote).or_else(|| self.name_field(To));
        let mut singles = self.single_currencies();
        singles.retain(|&field| ![base, counter].contains(&Some(field)));
        let currency = self.roles.get(Currency).or(singles.first().copied());
        let Some(currency) = currency.filter(|_| !self.off.contains(&Currency)) else {
            // A lone `base` that varies is the currency that is priced.
            return base
                .filter(|&field| {
                    self.is_open(Base)
                        && self.sample.varies(field)
                        && self.context.options.base.is_some()
                })
                .map(|field| vec![(Currency, field)]);
        };
        let differs = |&field: &usize| {
            let identity = |cell: &str| {
                Known::identify(cell).map_or(cell.to_uppercase(), |known| known.code.into())
            };
            field != currency
                && mostly(self.sample.rows.iter().take(60), |row| {
                    !row.cell(field).is_empty()
                        && identity(row.cell(field)) != identity(row.cell(currency))
                })
        };
        let is_key = self.sample.origin(currency) == Origin::Key;
        let from = self.name_field(From).filter(|&field| {
            is_key
                && self.sample.mostly(field, |cell| {
                    !cell.contains(char::is_lowercase) || cell.len() <= 3
                })
        });
        let is_second = |&field: &usize| {
            let by_key = self.sample.origin(field) == Origin::Key
                && self
                    .sample
                    .cells(field)
                    .any(|name| label::is_known(name) || !name.contains(char::is_lowercase));
            let is_base_of_keys = is_key && self.sample.names[field].matches(Currency).is_some();
            (self.holds_codes(field) || by_key || is_base_of_keys)
                && (self.context.options.base.is_none() || self.sample.varies(field))
                && self.is_open(Currency)
        };
        let second = || singles.iter().copied().filter(differs).find(is_second);
        let other = match (base.filter(differs), counter.filter(differs)) {
            (Some(base), _) => Some((Base, base)),
            (_, Some(counter)) => Some((Quote, counter)),
            // Where nothing decides, what encloses a list is its base, and else the first is priced.
            _ => from.or_else(second).map(|field| {
                (
                    if self.sample.origin(field) > self.sample.origin(currency)
                        || is_key
                        || field < currency
                    {
                        Base
                    } else {
                        Quote
                    },
                    field,
                )
            }),
        };
        // With only the base's own row, the base is still that field.
        let other = other.or(base.map(|base| (Base, base)));
        // Two columns of currencies under unknown headings promise no more than `from,to,rate` does.
        let is_unnamed = |field: usize| {
            self.sample.origin(field) == Origin::Own
                && Role::NAMES
                    .iter()
                    .all(|&role| self.sample.names[field].matches(role).is_none())
        };
        if let Some((_, field)) = other
            && is_unnamed(field)
            && is_unnamed(currency)
            && self.is_open(Currency)
            && self.sample.fields.len() == 3
        {
            return Some(vec![(From, field.min(currency)), (To, field.max(currency))]);
        }
        Some([(Currency, currency)].into_iter().chain(other).collect())
    }

    /// The free fields that hold one currency each, the likeliest to be the listed one first.
    fn single_currencies(&self) -> Vec<usize> {
        let sample = self.sample;
        let is_named = |field: usize| {
            [Currency, Pair].iter().any(|&role| {
                matches!(
                    sample.names[field].matches(role),
                    Some(Match::Whole(_) | Match::Last(_))
                )
            }) || self.context.options.base.is_some()
                && sample.names[field].matches(Currency).is_some()
                && sample.varies(field)
        };
        let is_key = |field| self.keys().any(|key| key == field);
        let is_single = |&field: &usize| {
            let is_own = sample.origin(field) == Origin::Own;
            self.is_text(field)
                && (sample.rows.is_empty() || !sample.is_empty(field))
                && (is_key(field)
                    || is_named(field)
                        && (is_own
                            || sample.mostly(field, |cell| {
                                cell.len() <= 5 && !cell.eq_ignore_ascii_case("ok")
                            }))
                    || self.holds_currencies(field))
        };
        let mut fields: Vec<usize> = self.free().filter(is_single).collect();
        fields.sort_by_cached_key(|&field| {
            let place = sample.names[field].matches(Currency).unwrap_or(Match::Word);
            let is_listed = sample.varies(field) || is_key(field);
            (
                !is_listed,
                !self.holds_codes(field),
                sample.origin(field),
                !is_named(field),
                place,
            )
        });
        fields
    }
}
