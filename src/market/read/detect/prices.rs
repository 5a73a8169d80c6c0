//! Which fields hold the prices.

use super::{Detector, Evidence};
use crate::Note;
use crate::input::records::Origin;
use crate::input::{DateColumn, mostly};
use crate::market::read::layout::read_side;
use crate::market::read::roles::Role::{self, Ask, Bid, Rate, Side};
use crate::market::read::roles::{Names, assignment, label};
use crate::market::read::units::{power_of_ten, read_units};
use crate::market::read::vocabulary::{CASH, Match, NO_PRICE, RATE};
use crate::message::message;
use crate::sorting::Sorting;

/// The most fields that are tried as prices.
const MOST_CANDIDATES: usize = 16;

pub(super) struct Candidate {
    roles: Vec<(Role, usize)>,
    pub(super) evidence: Evidence,
}

impl Detector<'_, '_> {
    /// Gives the roles of the prices and their units, and says on what evidence.
    pub(super) fn find_prices(&mut self) -> Option<Evidence> {
        let candidates = self.price_candidates();
        let evidence = candidates.first()?.evidence;
        let mut chosen = &candidates[0].roles;
        let merged;
        if evidence < Evidence::Name {
            let mut fits = Vec::new();
            for candidate in &candidates {
                let roles = self.with_units(self.roles.clone().with(&candidate.roles)).0;
                fits.push((candidate, self.fit(roles)));
            }
            let is_only = candidates.len() == 1;
            let is_given = matches!(self.roles.names(), Names::Given);
            // What is only suggested must be borne out, where there is anything to judge by.
            fits.retain(|(candidate, fit)| {
                let is_likely = candidate.evidence == Evidence::Word
                    && (is_only || !fit.is_judged())
                    || is_only && is_given;
                fit.is_plausible()
                    || is_likely && !fit.is_absurd() && !self.holds_serials(candidate.roles[0].1)
            });
            let best = fits.iter().map(|(_, fit)| fit.score()).max()?;
            fits.retain(|(_, fit)| 10 * fit.score() >= 8 * best);
            let (first, _) = fits[0];
            fits.retain(|(candidate, _)| {
                candidate.evidence == first.evidence && candidate.roles.len() == first.roles.len()
            });
            chosen = &first.roles;
            if first.evidence == Evidence::Contents && fits.len() > 1 {
                merged = self.spread(
                    fits.iter()
                        .map(|(candidate, _)| candidate.roles[0].1)
                        .collect(),
                )?;
                chosen = &merged;
            }
            if first.evidence == Evidence::Contents || fits.len() > 1 {
                self.notes.push(self.choice_note(chosen));
            }
        }
        self.roles = self.roles.clone().with(chosen);
        if self.roles.get(Rate).is_some() {
            self.roles.set(Side, self.side_field());
        }
        let (roles, note) = self.with_units(self.roles.clone());
        self.roles = roles;
        self.notes.extend(note);
        Some(evidence)
    }

    fn choice_note(&self, chosen: &[(Role, usize)]) -> Note {
        let fields = self.sample.fields;
        let taken: Vec<String> = chosen
            .iter()
            .map(|&(role, field)| format!("{} for the {}", label(fields, field), role.name()))
            .collect();
        Note::assumed(message!(
            "took {}; a setting such as {} names another field",
            taken.join(" and "),
            assignment(chosen[0].0, fields, chosen[0].1)
        ))
    }

    /// The ways to read prices, the surest first.
    pub(super) fn price_candidates(&self) -> Vec<Candidate> {
        let sample = self.sample;
        let is_own = |field: usize| sample.origin(field) != Origin::Inherited;
        let could_be_price = |field: usize| {
            is_own(field) && sample.is_numeric(field) && !sample.names[field].has_exactly(NO_PRICE)
        };
        let sure = |role| {
            let suits = |&(field, how): &(usize, Match)| match how {
                _ if !self.is_open(role) => true,
                Match::Whole(_) => is_own(field),
                Match::Last(_) => {
                    could_be_price(field) && (role != Rate || !self.holds_serials(field))
                }
                Match::Word => false,
            };
            let mut fields = self
                .named(role)
                .into_iter()
                .filter(suits)
                .map(|(field, _)| field);
            fields
                .clone()
                .find(|&field| sample.is_numeric(field))
                .or_else(|| fields.next())
        };
        let by_name = |roles: &[Role]| {
            let fields: Option<Vec<_>> = roles
                .iter()
                .map(|&role| Some((role, sure(role)?)))
                .collect();
            fields.filter(|_| self.keeps_given(&Role::PRICES, roles))
        };
        // A service with no bids or asks may still list the fields.
        let is_unused = |book: &Vec<(Role, usize)>| {
            book.iter().all(|&(_, field)| sample.is_empty(field))
                && sure(Rate).is_some_and(|field| !sample.is_empty(field))
        };
        let book = || by_name(&[Bid, Ask]).filter(|book| !is_unused(book));
        if let Some(roles) = book().or_else(|| by_name(&[Rate])) {
            return vec![Candidate {
                roles,
                evidence: Evidence::Name,
            }];
        }

        let mut fields: Vec<usize> = self
            .free()
            .filter(|&field| could_be_price(field) && !self.is_whole_number_field(field))
            .collect();
        fields.order_by_key(|&field| {
            (
                sample.names[field].has(CASH),
                !sample.names[field].has(RATE),
                sample.names[field]
                    .is_bid()
                    .map(|_| sample.names[field].words.len()),
            )
        });
        fields.truncate(MOST_CANDIDATES);
        let side = |is_bid, role| match self.roles.get(role) {
            Some(given) => vec![given],
            None => fields
                .iter()
                .copied()
                .filter(|&field| sample.names[field].is_bid() == Some(is_bid))
                .collect(),
        };
        let books = side(true, Bid)
            .into_iter()
            .zip(side(false, Ask))
            .map(|(bid, ask)| (vec![(Bid, bid), (Ask, ask)], Evidence::Word));
        let singles = fields.iter().filter(|&&field| {
            sample.names[field].is_bid().is_none() && self.keeps_given(&Role::PRICES, &[])
        });
        let singles = singles.map(|&field| {
            (
                vec![(Rate, field)],
                if sample.names[field].has(RATE) {
                    Evidence::Word
                } else {
                    Evidence::Contents
                },
            )
        });
        let mut all: Vec<_> = books
            .chain(singles)
            .map(|(roles, evidence)| Candidate { roles, evidence })
            .collect();
        all.order_by_key(|candidate| std::cmp::Reverse(candidate.evidence));
        all
    }

    /// Whether a field holds whole numbers as long as times, cursors and scaled prices are.
    fn holds_serials(&self, field: usize) -> bool {
        self.sample.mostly(field, |cell| {
            cell.len() >= 10 && cell.parse::<u64>().is_ok()
        })
    }

    /// Dates and units are numbers, and no prices.
    fn is_whole_number_field(&self, field: usize) -> bool {
        let mut cells = self.sample.cells(field);
        let is_units = |cell| {
            read_units(cell)
                .as_ref()
                .and_then(power_of_ten)
                .is_some_and(|power| power >= 0)
        };
        !self.sample.names[field].has(RATE)
            && (cells.clone().all(is_units)
                || cells.all(|cell| cell.len() >= 8 && DateColumn::is_numeric_date(cell)))
    }

    /// Of two or three prices that lie close together in one order, the bid and the ask.
    fn spread(&self, fields: Vec<usize>) -> Option<Vec<(Role, usize)>> {
        let mut numbers = self.context.source.number_column();
        fields
            .iter()
            .flat_map(|&field| self.sample.cells(field))
            .for_each(|cell| numbers.observe(cell));
        let is_just_below = |low: usize, high: usize| {
            let prices = self.sample.rows.iter().filter_map(|row| {
                let [low, high] = [low, high]
                    .map(|field| Some(numbers.clone().read(row.cell(field)).ok()?.to_f64()));
                Some(high? / low?).filter(|ratio| ratio.is_normal())
            });
            prices.clone().all(|ratio| ratio >= 1.0) && mostly(prices, |ratio| ratio < 1.3)
        };
        let bid = *fields
            .iter()
            .find(|&&low| fields.iter().all(|&other| is_just_below(low, other)))?;
        let ask = *fields
            .iter()
            .find(|&&high| high != bid && fields.iter().all(|&other| is_just_below(other, high)))?;
        (fields.len() <= 3).then(|| vec![(Bid, bid), (Ask, ask)])
    }

    /// The field that says which side of a book a price is on.
    fn side_field(&self) -> Option<usize> {
        let sample = self.sample;
        let is_side = |cell: &str| read_side(cell).is_ok();
        let by_contents = |&field: &usize| {
            let is_flag = sample.mostly(field, |cell| matches!(cell, "true" | "false"));
            let has = |wanted| {
                sample.cells(field).any(|cell| {
                    cell.len() > 2 && matches!(read_side(cell), Ok(Some(side)) if side == wanted)
                })
            };
            let says_so = if is_flag {
                sample.names[field].has_exactly("buy bid")
            } else {
                has(true) && has(false)
            };
            sample.cells(field).all(is_side) && says_so
        };
        let is_filled = |field| sample.rows.is_empty() || !sample.is_empty(field);
        self.settled(Side, is_filled)
            .or_else(|| self.free().find(by_contents).filter(|_| self.is_open(Side)))
    }
}
