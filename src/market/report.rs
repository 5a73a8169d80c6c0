//! Turns what a search found into names, floats and warnings.

use std::cell::OnceCell;
use std::collections::BTreeSet;

use super::answer::{Answer, Leg, Side, Trip, Warning};
use super::books::Books;
use super::network::Network;
use super::offer::{Directed, Offer};
use super::precision::Precision;
use super::quote::Terms;
use super::rational::Rational;
use super::search::{Candidate, Findings};
use crate::message::message;
use crate::note::Notes;
use crate::time::Time;

use crate::{Error, Note, Result, Setting};

pub(super) struct Report<'a> {
    network: &'a Network,
    books: &'a Books,
    precision: OnceCell<Precision>,
}

impl<'a> Report<'a> {
    pub(super) fn new(network: &'a Network, books: &'a Books) -> Self {
        Self {
            network,
            books,
            precision: OnceCell::new(),
        }
    }

    /// `newest` dates an answer that has no trips.
    pub(super) fn answer(&self, findings: Findings, newest: Option<Time>) -> Result<Answer> {
        let trips = |candidate: &[Candidate]| {
            candidate
                .iter()
                .map(|candidate| self.trip(candidate))
                .collect::<Result<Vec<_>>>()
        };
        let (routes, cycles) = (trips(&findings.routes)?, trips(&findings.cycles)?);
        let all = || routes.iter().chain(&cycles);
        let newest_used = all().flat_map(|trip| &trip.legs).map(|leg| leg.time).max();
        let warnings: BTreeSet<Warning> = all()
            .flat_map(|trip| trip.warnings.iter().copied())
            .collect();
        let mut notes = findings.notes;
        notes.extend(warnings.into_iter().filter_map(explain).map(Note::doubt));
        let is_unsized_swap = |leg: &Leg| leg.price.is_none() && leg.amount_in.is_none();
        let asked_for = if routes.is_empty() { &cycles } else { &routes };
        if asked_for
            .iter()
            .flat_map(|trip| &trip.legs)
            .any(is_unsized_swap)
        {
            notes.push(Note::doubt(message!(
                "a pool's rate holds only for a very small trade; {} shows what a real one gets",
                Setting::Amount
            )));
        }
        let (hop_limit, notes) = (findings.hop_limit, Notes::from(notes));
        Ok(Answer {
            as_of: newest_used.unwrap_or(newest),
            routes,
            cycles,
            hop_limit,
            notes: notes.texts,
            typed_notes: notes.typed,
            steps: 0,
        })
    }

    fn trip(&self, candidate: &Candidate) -> Result<Trip> {
        let (first, last) = (candidate.path[0], candidate.path[candidate.path.len() - 1]);
        let offers = candidate.value.offers_along(self.network, &candidate.path);
        let spent = candidate.value.amount_in.as_ref();
        let mut held = spent.cloned();
        let legs = candidate
            .path
            .windows(2)
            .zip(&offers)
            .map(|(ends, offer)| self.leg(ends, offer, &mut held));
        let legs: Vec<Leg> = legs.collect();

        let marginal = Offer::rate_through(&offers);
        let rate = held
            .as_ref()
            .zip(spent)
            .map_or_else(|| marginal.clone(), |(held, spent)| held / spent);
        let is_cycle = first == last;
        let direct = self.direct_rate(first, last, spent);
        let baseline = if is_cycle {
            Some(Rational::one())
        } else {
            direct.clone()
        };
        let gain = baseline.map(|baseline| (&rate / &baseline).signed_difference(&Rational::one()));
        let profit = (is_cycle && spent.is_some()).then_some(&candidate.value.score);
        let trip = Trip {
            path: candidate
                .path
                .iter()
                .map(|&currency| self.network.name(currency).to_owned())
                .collect(),
            rate: rate.to_f64(),
            gain: gain.filter(|gain| gain.is_finite()),
            direct_rate: direct
                .map(|rate| rate.to_f64())
                .filter(|rate| rate.is_normal()),
            amount_in: spent.map(Rational::to_f64),
            amount_out: held.as_ref().map(Rational::to_f64),
            profit: profit.map(Rational::to_f64),
            exact_amount_in: spent.and_then(Rational::to_decimal),
            exact_amount_out: held.as_ref().and_then(Rational::to_decimal),
            exact_profit: profit.and_then(Rational::to_decimal),
            slippage: spent.map(|_| Rational::one().signed_difference(&(&rate / &marginal))),
            warnings: self.warnings(&offers, is_cycle),
            legs,
        };
        within_range(trip)
    }

    /// Passes `held` through the offer, if there is an amount.
    fn leg(&self, ends: &[u32], offer: &Offer, held: &mut Option<Rational>) -> Leg {
        let spent = held.take();
        *held = spent
            .as_ref()
            .and_then(|spent| offer.liquidity.output(spent));
        let average = held
            .as_ref()
            .zip(spent.as_ref())
            .map(|(held, spent)| held / spent);
        let (top, quote) = (&offer.top, &offer.top.quote);
        let worst_price = spent
            .as_ref()
            .and_then(|spent| offer.liquidity.last_price(spent));
        let worst_price = worst_price
            .filter(|&price| Some(price) != top.price())
            .cloned();
        Leg {
            from: self.network.name(ends[0]).to_owned(),
            to: self.network.name(ends[1]).to_owned(),
            rate: average.as_ref().unwrap_or(offer.rate()).to_f64(),
            side: side(top),
            price: top.price().cloned(),
            worst_price,
            fee: quote.fee().unwrap_or(&self.books.fee).clone(),
            line: quote.line(),
            venue: quote.venue().map(str::to_owned),
            time: quote.time(),
            amount_in: spent.as_ref().map(Rational::to_f64),
            amount_out: held.as_ref().map(Rational::to_f64),
            exact_amount_in: spent.as_ref().and_then(Rational::to_decimal),
            exact_amount_out: held.as_ref().and_then(Rational::to_decimal),
        }
    }

    fn direct_rate(&self, from: u32, to: u32, amount: Option<&Rational>) -> Option<Rational> {
        let offers = self.network.offers(from, to);
        match amount {
            Some(amount) => Offer::best_for(offers, amount).map(|(_, output)| &output / amount),
            None => offers.first().map(|offer| offer.rate().clone()),
        }
    }

    fn warnings(&self, offers: &[&Offer], is_cycle: bool) -> Vec<Warning> {
        let quotes = || offers.iter().map(|offer| &offer.top.quote);
        let days = || quotes().filter_map(|quote| quote.time().map(Time::date));
        let precision = || {
            self.precision
                .get_or_init(|| Precision::of(self.books.quotes()))
        };
        let is_from_table = is_cycle && quotes().all(|quote| Precision::figure(quote).is_some());
        let checks = [
            (
                Warning::Rounding,
                is_from_table && precision().could_explain(offers),
            ),
            (
                Warning::NoSpread,
                is_cycle && quotes().any(|quote| matches!(quote.terms, Terms::Price(_))),
            ),
            (
                Warning::CrossedBook,
                offers.iter().any(|offer| offer.is_crossed),
            ),
            (Warning::MixedDates, days().min() != days().max()),
        ];
        checks
            .into_iter()
            .filter_map(|(warning, applies)| applies.then_some(warning))
            .collect()
    }
}

fn side(level: &Directed) -> Option<Side> {
    match (&level.quote.terms, level.sells_base) {
        (Terms::Pool(_), _) | (Terms::Rate(_), true) => None,
        (_, true) => Some(Side::Sell),
        (_, false) => Some(Side::Buy),
    }
}

/// The other warnings are about the quotes themselves, and are among the market's own notes.
fn explain(warning: Warning) -> Option<&'static str> {
    match warning {
        Warning::Rounding => {
            Some("a gain shown is within the rounding of the printed rates, so it may not be real")
        }
        Warning::MixedDates => {
            Some("a trip shown mixes quotes of different dates, which may never have held together")
        }
        Warning::NoSpread | Warning::CrossedBook => None,
    }
}

/// Refuses a trip rather than show one of its figures as zero or infinite.
fn within_range(trip: Trip) -> Result<Trip> {
    let of_legs = trip
        .legs
        .iter()
        .flat_map(|leg| [Some(leg.rate), leg.amount_in, leg.amount_out]);
    if of_legs
        .chain([Some(trip.rate), trip.profit])
        .flatten()
        .all(f64::is_normal)
    {
        return Ok(trip);
    }
    let (first, last) = (&trip.path[0], &trip.path[trip.legs.len()]);
    let name = if trip.legs.len() <= 8 {
        trip.to_string()
    } else {
        format!("{first} > ... > {last}")
    };
    let cause = format!("the trip {name} comes to a figure outside the range of 1e-307 to 1e308");
    Err(Error::limit(cause).advise(message!(
        "check the rates on it, or lower {}",
        Setting::MaxHops
    )))
}
