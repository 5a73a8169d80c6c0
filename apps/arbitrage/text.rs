//! The answer as instructions.

use std::io::{self, Write};

use bellford::input::Decimal;
use bellford::market::{Answer, Leg, Side, Trip, Warning};

use super::common::escape;
use super::common::style::{self, paint};
use super::common::table::{self, Align, Cell, cell, styled};
use super::figures::{amount, exact_amount, legs, share};
use super::question::Question;

pub fn write(out: &mut impl Write, answer: &Answer, question: &Question) -> io::Result<()> {
    for (rank, route) in (1..).zip(&answer.routes) {
        let title = if answer.routes.len() == 1 {
            "Best route".into()
        } else {
            format!("Route {rank}")
        };
        write_trip(out, &title, route, &route_yield(route))?;
    }
    if !answer.routes.is_empty() && !answer.cycles.is_empty() {
        writeln!(
            out,
            "{}\n",
            paint(style::WARNING, why_limited(answer, question))
        )?;
    }
    for (rank, cycle) in (1..).zip(&answer.cycles) {
        write_trip(out, &format!("Cycle {rank}"), cycle, &cycle_yield(cycle))?;
    }
    write_verdict(out, &verdict(answer, question), answer)
}

pub fn write_verdict(out: &mut impl Write, verdict: &str, answer: &Answer) -> io::Result<()> {
    let date = answer
        .as_of
        .map_or_else(String::new, |time| format!(" Quotes as of {time:#}."));
    writeln!(out, "{}{date}", escape::terminal(verdict))
}

fn write_trip(out: &mut impl Write, title: &str, trip: &Trip, result: &str) -> io::Result<()> {
    let path = trip.to_string();
    writeln!(
        out,
        "{title}: {}",
        paint(style::STRONG, escape::terminal(&path))
    )?;
    writeln!(out, "{}", paint(style::GOOD, escape::terminal(result)))?;
    // Without an amount, one unit is followed from leg to leg, unless it would pass out of range.
    let held = trip.legs.iter().scan(1.0, |held, leg| {
        Some(std::mem::replace(held, *held * leg.rate))
    });
    let in_range = held.clone().all(f64::is_normal);
    let rows = || {
        trip.legs
            .iter()
            .zip(held.clone())
            .map(|(leg, held)| instruction(leg, if in_range { held } else { 1.0 }))
    };
    table::write(out, "  ", &[Align::Left; 3], rows)?;
    write_warnings(out, &trip.warnings)?;
    writeln!(out)
}

pub fn write_warnings(out: &mut impl Write, warnings: &[Warning]) -> io::Result<()> {
    for warning in warnings {
        writeln!(
            out,
            "  {}",
            paint(style::WARNING, format!("! This {warning}."))
        )?;
    }
    Ok(())
}

/// `1 EUR yields 170.28 JPY`.
pub fn conversion(trip: &Trip) -> String {
    let (spent, received) = (
        amount_or(&trip.exact_amount_in, 1.0),
        amount_or(&trip.exact_amount_out, trip.rate),
    );
    let (from, to) = (&trip.path[0], &trip.path[trip.legs.len()]);
    format!("{spent} {from} yields {received} {to}")
}

/// The amount traded, or with none, what comes of one unit.
pub fn amount_or(exact: &Option<Decimal>, of_one: f64) -> String {
    exact.as_ref().map_or_else(|| amount(of_one), exact_amount)
}

pub fn route_yield(route: &Trip) -> String {
    let mut text = conversion(route);
    if route.amount_in.is_some() {
        text += &format!(" ({} each)", amount(route.rate));
    }
    if let (Some(gain), Some(direct), 2..) = (route.gain, route.direct_rate, route.legs.len()) {
        let comparison = match gain {
            0.0 => "the same as".into(),
            ..0.0 => format!("{} less than", share(gain)),
            _ => format!("{} more than", share(gain)),
        };
        text += &format!(", {comparison} the direct rate of {}", amount(direct));
    }
    text + &slippage(route)
}

pub fn cycle_yield(cycle: &Trip) -> String {
    let gain = share(cycle.gain.unwrap_or(cycle.rate));
    let outcome = match &cycle.exact_profit {
        Some(profit) => format!(
            "a profit of {} {} ({gain})",
            exact_amount(profit),
            cycle.path[0]
        ),
        None => format!("a gain of {gain}"),
    };
    format!("{}, {outcome}{}", conversion(cycle), slippage(cycle))
}

fn slippage(trip: &Trip) -> String {
    match trip.slippage {
        None => String::new(),
        Some(0.0) => "; no slippage".into(),
        Some(slippage) => format!("; slippage {}", share(slippage)),
    }
}

pub fn instruction(leg: &Leg, held: f64) -> Vec<Cell> {
    let Leg { from, to, .. } = leg;
    let spent = amount_or(&leg.exact_amount_in, held);
    let received = amount_or(&leg.exact_amount_out, held * leg.rate);
    // An order is placed for its quantity, so that keeps every digit if it has an end.
    let quantity = leg
        .quantity
        .as_ref()
        .map(|quantity| match quantity.to_string() {
            digits if digits.len() <= 24 => digits,
            _ => exact_amount(quantity),
        });
    let action = match (price(leg), leg.side, quantity) {
        (None, ..) => format!("swap {spent} {from} for {to} in the pool"),
        (Some(price), Some(Side::Buy), Some(quantity)) => {
            format!("buy {quantity} {to} at {price} with {spent} {from}")
        }
        (Some(price), Some(Side::Buy), None) => format!("buy {to} at {price} with {spent} {from}"),
        (Some(price), _, quantity) => format!(
            "sell {} {from} for {to} at {price}",
            quantity.unwrap_or(spent)
        ),
    };
    let leftover = leg
        .leftover
        .as_ref()
        .map(|left| format!(", leaving {} {from}", exact_amount(left)));
    let share = (!leg.fee.fraction().is_zero()).then(|| leg.fee.to_string());
    let fixed = (leg.fixed_fee.as_ref().zip(leg.fixed_fee_currency.as_ref()))
        .map(|(fee, currency)| format!("{fee} {currency}"));
    let fees = share
        .into_iter()
        .chain(fixed)
        .reduce(|share, fixed| format!("{share} + {fixed}"));
    let source = [
        fees.map(|fees| format!("fee {fees}")),
        leg.venue.clone(),
        leg.pool.clone(),
        leg.line.map(|line| format!("line {line}")),
    ];
    let source: Vec<String> = source.into_iter().flatten().collect();
    vec![
        cell(action),
        cell(format!(
            "get {received} {to}{}",
            leftover.unwrap_or_default()
        )),
        styled(style::FAINT, source.join(", ")),
    ]
}

fn price(leg: &Leg) -> Option<String> {
    let best = leg.price.as_ref()?;
    Some(match &leg.worst_price {
        None => best.to_string(),
        Some(worst) => format!(
            "{best} {} to {worst}",
            if worst < best { "down" } else { "up" }
        ),
    })
}

fn why_limited(answer: &Answer, question: &Question) -> String {
    match answer.hop_limit.filter(|_| !question.has_max_hops) {
        Some(limit) => format!(
            "There is arbitrage on the way. Going round it again would improve any route,\n\
             so routes visit no currency twice and have at most {} (see --max-hops).",
            legs(limit)
        ),
        None => "There is arbitrage on the way.".into(),
    }
}

/// The last line: how far the answer holds.
pub fn verdict(answer: &Answer, question: &Question) -> String {
    let within = answer
        .hop_limit
        .map_or_else(String::new, |limit| format!(" of at most {}", legs(limit)));
    let through = question
        .from
        .as_ref()
        .map_or_else(String::new, |from| format!(" through {from}"));
    let (routes, cycles) = (answer.routes.len(), answer.cycles.len());
    let enough = question
        .min_gain
        .as_ref()
        .map_or_else(String::new, |gain| format!(" of {gain} or more"));
    let verdict = match (question.is_route(), routes, cycles, answer.profit_bound) {
        (true, 0, ..) => "No route".into(),
        (true, _, 0, _) if within.is_empty() => {
            "No other route of any length is better, and no arbitrage is on the way".into()
        }
        (true, ..) => format!("No other route{within} is better"),
        (false, _, _, Some(bound)) => format!(
            "Not every size was tried. No other size of a cycle{through}{within} earns more than {}",
            amount(bound)
        ),
        (false, _, 0, _) if within.is_empty() => format!("No arbitrage{enough}{through}"),
        (false, _, 0, _) => format!("No arbitrage{enough}{through} in cycles{within}"),
        (false, ..) if within.is_empty() => {
            return format!(
                "No short cycle{through} gains{}. To rank long ones, set --max-hops.",
                if enough.is_empty() { "" } else { " as much" }
            );
        }
        (false, ..) => format!("No other cycle{through}{within} is better"),
    };
    question.qualify(verdict)
}
