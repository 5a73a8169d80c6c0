//! Turns what a search found into names, floats and warnings.

use std::collections::BTreeSet;

use super::answer::{Answer, ClosedOffer, Split, Trip, Warning};
use super::leg::{Leg, Side};
use super::network::Network;
use super::offer::{Directed, Offer};
use super::order::Fill;
use super::quote::Terms;
use super::rational::Rational;
use super::search::{Allocation, Candidate, Findings};
use super::warnings::{Doubts, explain};
use crate::message::message;
use crate::note::Notes;
use crate::{Error, Message, Note, Result, Setting};

const OUT_OF_RANGE: &str = "comes to a figure outside the range of 1e-307 to 1e308";

pub(super) struct Report<'a> {
    network: &'a Network,
    doubts: Doubts<'a>,
}

impl<'a> Report<'a> {
    pub(super) fn new(network: &'a Network) -> Self {
        Self {
            network,
            doubts: Doubts::new(&network.books),
        }
    }

    pub(super) fn answer(
        &self,
        findings: Findings,
        allocation: Option<Allocation>,
    ) -> Result<Answer> {
        let trips = |candidate: &[Candidate]| {
            candidate
                .iter()
                .map(|candidate| self.trip(candidate))
                .collect::<Result<Vec<_>>>()
        };
        let (routes, cycles) = (trips(&findings.routes)?, trips(&findings.cycles)?);
        let split = allocation
            .as_ref()
            .map(|allocation| self.split(allocation, findings.routes.first()))
            .transpose()?;
        let shown: Vec<_> = match &split {
            Some(split) => vec![(&split.legs, &split.warnings)],
            None => (routes.iter().chain(&cycles))
                .map(|trip| (&trip.legs, &trip.warnings))
                .collect(),
        };
        let newest_used = shown
            .iter()
            .flat_map(|each| each.0)
            .map(|leg| leg.time)
            .max();
        let warnings: BTreeSet<Warning> = shown.iter().flat_map(|each| each.1).copied().collect();
        let mut notes = findings.notes;
        notes.extend(warnings.into_iter().filter_map(explain).map(Note::doubt));
        let mut caveat = |offer: &Offer, fill: Option<&Fill<Rational>>| {
            for note in caveats(offer, fill).into_iter().flatten().map(Note::doubt) {
                if !notes.contains(&note) {
                    notes.push(note);
                }
            }
        };
        if let Some(Allocation { orders, .. }) = &allocation {
            orders
                .iter()
                .for_each(|order| caveat(order.offer, Some(&order.fill)));
        } else {
            for Candidate { path, value, .. } in if routes.is_empty() {
                &findings.cycles
            } else {
                &findings.routes
            } {
                let offers = self.network.chosen(path, &value.offers);
                let fills = fills(&offers, value.amount_in.as_ref());
                (offers.iter().enumerate())
                    .for_each(|(place, offer)| caveat(offer, fills.get(place)));
            }
        }
        let (hop_limit, notes) = (findings.hop_limit, Notes::from(notes));
        Ok(Answer {
            as_of: newest_used.unwrap_or(self.network.books.newest),
            split,
            routes,
            cycles,
            hop_limit,
            profit_bound: findings.profit_bound,
            notes: notes.texts,
            typed_notes: notes.typed,
            steps: 0,
        })
    }

    fn split(&self, allocation: &Allocation, single: Option<&Candidate>) -> Result<Split> {
        let Allocation {
            amount,
            orders,
            delivered,
            ..
        } = allocation;
        let (first, last) = (orders[0].ends[0], orders[orders.len() - 1].ends[1]);
        let name = |currency| self.network.name(currency).to_owned();
        let from_first = orders.iter().filter(|order| order.ends[0] == first);
        let unused = from_first.fold(amount.clone(), |left, order| {
            left.saturating_sub(&order.fill.spent)
        });
        let legs = orders.iter().map(|order| {
            let held = if order.ends[0] == first {
                order.fill.spent.clone()
            } else {
                &order.fill.spent + &order.leftover
            };
            self.leg(order.ends, order.offer, Some((&held, &order.fill)))
        });
        let closed = allocation
            .closed
            .iter()
            .map(|&([from, to], offer)| ClosedOffer {
                from: name(from),
                to: name(to),
                line: offer.top.quote.line(),
                venue: offer.top.quote.venue().map(str::to_owned),
                pool: offer.top.quote.pool_name().map(|name| name.to_string()),
            });
        let (rate, offers): (_, Vec<_>) = (
            delivered / amount,
            orders.iter().map(|order| order.offer).collect(),
        );
        let round_trip = self
            .network
            .offers(last, first)
            .first()
            .map(|home| (home.rate() * &rate).to_f64());
        let split = Split {
            amount_in: amount.to_f64(),
            amount_out: delivered.to_f64(),
            bound: allocation.bound,
            legs: legs.collect(),
            unused: unused.to_f64(),
            rate: rate.to_f64(),
            gain: single.map(|single| {
                (delivered / &single.value.score).signed_difference(&Rational::one())
            }),
            cycle_profit: allocation.cycle_profit,
            warnings: self.doubts.about(&offers, false, round_trip),
            overall_bound: Some(allocation.overall_bound).filter(|bound| bound.is_finite()),
            prices: allocation
                .prices
                .iter()
                .map(|&(currency, price)| (name(currency), price))
                .collect(),
            closed: closed.collect(),
            exact_amount_in: amount.to_decimal(),
            exact_amount_out: delivered.to_decimal(),
            exact_unused: unused.to_decimal(),
        };
        if are_in_range(&split.legs, [Some(split.rate), Some(split.bound)]) {
            return Ok(split);
        }
        Err(Error::limit(format!("the split {OUT_OF_RANGE}"))
            .with_hint("check the rates and the amount"))
    }

    fn trip(&self, candidate: &Candidate) -> Result<Trip> {
        let (first, last) = (candidate.path[0], candidate.path[candidate.path.len() - 1]);
        let offers = self
            .network
            .chosen(&candidate.path, &candidate.value.offers);
        let spent = candidate.value.amount_in.as_ref();
        let fills = fills(&offers, spent);
        let mut orders = spent
            .into_iter()
            .chain(fills.iter().map(|fill| &fill.received))
            .zip(&fills);
        let legs = (candidate.path.windows(2).zip(&offers))
            .map(|(ends, offer)| self.leg([ends[0], ends[1]], offer, orders.next()));
        let legs: Vec<Leg> = legs.collect();
        let held = fills.last().map(|fill| fill.received.clone());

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
        let home = self.network.offers(last, first).first().map(Offer::rate);
        let round_trip = if is_cycle {
            Some(rate.clone())
        } else {
            home.map(|home| home * &rate)
        };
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
            warnings: self
                .doubts
                .about(&offers, is_cycle, round_trip.map(|rate| rate.to_f64())),
            legs,
        };
        within_range(trip)
    }

    /// The leg that takes an offer. With an amount, `order` has what is held and what comes of it.
    fn leg(
        &self,
        ends: [u32; 2],
        offer: &Offer,
        order: Option<(&Rational, &Fill<Rational>)>,
    ) -> Leg {
        let fill = order.map(|(_, fill)| fill);
        let (spent, held) = (
            fill.map(|fill| &fill.spent),
            fill.map(|fill| &fill.received),
        );
        let average = fill.map(|fill| &fill.received / &fill.spent);
        let leftover = order.map(|(held, fill)| held.saturating_sub(&fill.spent));
        let fixed_fee = fill.and_then(|_| offer.rules()?.fixed_fee.clone());
        let (top, quote) = (&offer.top, &offer.top.quote);
        let counter = self.network.name(ends[usize::from(top.sells_base)]);
        let worst_price = fill.and_then(|fill| offer.liquidity().last_price(&fill.traded));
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
            fee: quote.fee().unwrap_or(&self.network.books.fee).clone(),
            line: quote.line(),
            venue: quote.venue().map(str::to_owned),
            time: quote.time(),
            amount_in: spent.map(Rational::to_f64),
            amount_out: held.map(Rational::to_f64),
            exact_amount_in: spent.and_then(Rational::to_decimal),
            exact_amount_out: held.and_then(Rational::to_decimal),
            quantity: fill.and_then(|fill| fill.quantity.as_ref()?.to_decimal()),
            leftover: leftover
                .filter(|left| !left.is_zero())
                .and_then(|left| left.to_decimal()),
            fixed_fee_currency: fixed_fee.as_ref().map(|_| counter.to_owned()),
            fixed_fee,
            pool: quote.pool_name().map(|name| name.to_string()),
        }
    }

    fn direct_rate(&self, from: u32, to: u32, amount: Option<&Rational>) -> Option<Rational> {
        let offers = self.network.offers(from, to);
        match amount {
            Some(amount) => {
                Offer::best_for(offers, amount, |_| true).map(|(_, output)| &output / amount)
            }
            None => offers.first().map(|offer| offer.rate().clone()),
        }
    }
}

/// What the figures of a leg leave out.
fn caveats(offer: &Offer, fill: Option<&Fill<Rational>>) -> [Option<Message>; 2] {
    let pool = match &offer.top.quote.terms {
        Terms::Pool(pool) => pool.as_ref(),
        _ => None,
    };
    if let Some(fill) = fill {
        let caveat = pool.and_then(|pool| {
            pool.kind()
                .caveat(offer.top.sells_base, fill.traded.to_f64())
        });
        return [caveat.map(Message::from), None];
    }
    let amount = Setting::Amount;
    [
        pool.map(|_| {
            message!(
                "a pool's rate holds only for a very small trade; {} shows what a real one gets",
                amount
            )
        }),
        offer
            .rules()
            .map(|_| message!("order rules and fixed fees count only with {}", amount)),
    ]
}

/// The orders that take an amount through offers which the search has found to accept it.
fn fills(offers: &[&Offer], amount: Option<&Rational>) -> Vec<Fill<Rational>> {
    let next = |held: &mut Option<Rational>, offer: &&Offer| {
        let fill = offer.orders().fill(held.as_ref()?).ok()?;
        *held = Some(fill.received.clone());
        Some(fill)
    };
    offers.iter().scan(amount.cloned(), next).collect()
}

fn side(level: &Directed) -> Option<Side> {
    match (&level.quote.terms, level.sells_base) {
        (Terms::Pool(_), _) | (Terms::Rate(_), true) => None,
        (_, true) => Some(Side::Sell),
        (_, false) => Some(Side::Buy),
    }
}

fn are_in_range(legs: &[Leg], totals: [Option<f64>; 2]) -> bool {
    let of_legs = legs
        .iter()
        .flat_map(|leg| [Some(leg.rate), leg.amount_in, leg.amount_out]);
    of_legs.chain(totals).flatten().all(f64::is_normal)
}

/// Refuses a trip rather than show one of its figures as zero or infinite.
fn within_range(trip: Trip) -> Result<Trip> {
    if are_in_range(&trip.legs, [Some(trip.rate), trip.profit]) {
        return Ok(trip);
    }
    let (first, last) = (&trip.path[0], &trip.path[trip.legs.len()]);
    let name = if trip.legs.len() <= 8 {
        trip.to_string()
    } else {
        format!("{first} > ... > {last}")
    };
    let cause = format!("the trip {name} {OUT_OF_RANGE}");
    Err(Error::limit(cause).advise(message!(
        "check the rates on it, or lower {}",
        Setting::MaxHops
    )))
}
