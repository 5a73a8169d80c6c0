//! Turns what a search found into names, floats and warnings.

use std::cell::OnceCell;
use std::collections::BTreeSet;

use super::answer::{Answer, Leg, Side, Trip, Warning};
use super::ledger::Ledger;
use super::network::Network;
use super::offer::{Level, Offer};
use super::precision::Precision;
use super::rates::Terms;
use super::ratio::Ratio;
use super::search::{Findings, Found};
use crate::input::Time;
use crate::{Error, Result};

pub(super) struct Report<'a> {
    network: &'a Network,
    ledger: &'a Ledger,
    precision: OnceCell<Precision>,
}

impl<'a> Report<'a> {
    pub(super) fn new(network: &'a Network, ledger: &'a Ledger) -> Self {
        Self {
            network,
            ledger,
            precision: OnceCell::new(),
        }
    }

    /// `newest` dates an answer that has no trips.
    pub(super) fn answer(&self, findings: Findings, newest: Option<Time>) -> Result<Answer> {
        let trips = |found: &[Found]| {
            found
                .iter()
                .map(|found| self.trip(found))
                .collect::<Result<Vec<_>>>()
        };
        let (routes, cycles) = (trips(&findings.routes)?, trips(&findings.cycles)?);
        let all = || routes.iter().chain(&cycles);
        let newest_used = all().flat_map(|trip| &trip.legs).map(|leg| leg.time).max();
        let warnings: BTreeSet<Warning> = all()
            .flat_map(|trip| trip.warnings.iter().copied())
            .collect();
        let mut notes = findings.notes;
        notes.extend(warnings.into_iter().filter_map(explain).map(str::to_owned));
        let is_unsized_swap = |leg: &Leg| leg.price.is_none() && leg.amount_in.is_none();
        let asked_for = if routes.is_empty() { &cycles } else { &routes };
        if asked_for
            .iter()
            .flat_map(|trip| &trip.legs)
            .any(is_unsized_swap)
        {
            notes.push("a pool's rate holds only for a very small trade; --amount shows what a real one gets".into());
        }
        let hop_limit = findings.hop_limit;
        Ok(Answer {
            as_of: newest_used.unwrap_or(newest),
            routes,
            cycles,
            hop_limit,
            notes,
            steps: 0,
        })
    }

    fn trip(&self, found: &Found) -> Result<Trip> {
        let (first, last) = (found.path[0], found.path[found.path.len() - 1]);
        let offers = found.value.offers_along(self.network, &found.path);
        let spent = found.value.amount_in.as_ref();
        let mut held = spent.cloned();
        let legs = found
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
            Some(Ratio::one())
        } else {
            direct.clone()
        };
        let gain = baseline.map(|baseline| (&rate / &baseline).signed_difference(&Ratio::one()));
        let trip = Trip {
            path: found
                .path
                .iter()
                .map(|&currency| self.network.name(currency).to_owned())
                .collect(),
            rate: rate.to_f64(),
            gain: gain.filter(|gain| gain.is_finite()),
            direct_rate: direct
                .map(|rate| rate.to_f64())
                .filter(|rate| rate.is_normal()),
            amount_in: spent.map(Ratio::to_f64),
            amount_out: held.as_ref().map(Ratio::to_f64),
            profit: (is_cycle && spent.is_some()).then(|| found.value.score.to_f64()),
            slippage: spent.map(|_| Ratio::one().signed_difference(&(&rate / &marginal))),
            warnings: self.warnings(&offers, is_cycle),
            legs,
        };
        within_range(trip)
    }

    /// Passes `held` through the offer, if there is an amount.
    fn leg(&self, ends: &[u32], offer: &Offer, held: &mut Option<Ratio>) -> Leg {
        let spent = held.take();
        let fill = spent.as_ref().and_then(|spent| offer.fill(spent));
        let average = fill
            .as_ref()
            .zip(spent.as_ref())
            .map(|(fill, spent)| &fill.output / spent);
        let (top, quote) = (offer.top(), &offer.top().quote);
        let worst_price = fill.as_ref().and_then(|fill| fill.deepest.price());
        let worst_price = worst_price
            .filter(|&price| Some(price) != top.price())
            .cloned();
        *held = fill.map(|fill| fill.output);
        Leg {
            from: self.network.name(ends[0]).to_owned(),
            to: self.network.name(ends[1]).to_owned(),
            rate: average.as_ref().unwrap_or(offer.rate()).to_f64(),
            side: side(top),
            price: top.price().cloned(),
            worst_price,
            fee: quote.fee().unwrap_or(&self.ledger.fee).clone(),
            line: quote.line(),
            venue: quote.venue().map(str::to_owned),
            time: quote.time(),
            amount_in: spent.as_ref().map(Ratio::to_f64),
            amount_out: held.as_ref().map(Ratio::to_f64),
        }
    }

    fn direct_rate(&self, from: u32, to: u32, amount: Option<&Ratio>) -> Option<Ratio> {
        let offers = self.network.offers(from, to);
        match amount {
            Some(amount) => Offer::best_for(offers, amount).map(|(_, output)| &output / amount),
            None => offers.first().map(|offer| offer.rate().clone()),
        }
    }

    fn warnings(&self, offers: &[&Offer], is_cycle: bool) -> Vec<Warning> {
        let quotes = || offers.iter().map(|offer| &offer.top().quote);
        let days = || quotes().filter_map(|quote| quote.time().map(Time::date));
        let precision = || {
            self.precision
                .get_or_init(|| Precision::of(self.ledger.quotes()))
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

fn side(level: &Level) -> Option<Side> {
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
    Err(Error::limit(cause).with_hint("check the rates on it, or lower --max-hops"))
}
