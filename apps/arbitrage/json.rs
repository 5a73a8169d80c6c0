//! The answer as one line of JSON.

use bellford::market::{Answer, Leg, Trip};
use serde::Serialize;

use crate::output::Stats;

#[derive(Serialize)]
pub struct AnswerRecord<'a> {
    routes: Vec<TripRecord<'a>>,
    cycles: Vec<TripRecord<'a>>,
    hop_limit: Option<usize>,
    as_of: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    stats: Option<&'a Stats>,
}

#[derive(Serialize)]
struct TripRecord<'a> {
    path: &'a [String],
    rate: f64,
    gain: Option<f64>,
    #[serde(flatten)]
    amounts: Option<Amounts>,
    #[serde(skip_serializing_if = "Option::is_none")]
    profit: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    slippage: Option<f64>,
    legs: Vec<LegRecord<'a>>,
    warnings: Vec<&'static str>,
}

#[derive(Serialize)]
struct LegRecord<'a> {
    from: &'a str,
    to: &'a str,
    rate: f64,
    #[serde(flatten)]
    order: Option<Order>,
    #[serde(flatten)]
    amounts: Option<Amounts>,
    fee: f64,
    line: Option<u64>,
    venue: Option<&'a str>,
}

#[derive(Serialize)]
struct Order {
    side: String,
    price: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    worst_price: Option<f64>,
}

#[derive(Serialize)]
struct Amounts {
    amount_in: f64,
    amount_out: f64,
}

pub fn record<'a>(answer: &'a Answer, stats: Option<&'a Stats>) -> AnswerRecord<'a> {
    AnswerRecord {
        routes: answer.routes.iter().map(trip).collect(),
        cycles: answer.cycles.iter().map(trip).collect(),
        hop_limit: answer.hop_limit,
        as_of: answer.as_of.map(|time| time.to_string()),
        stats,
    }
}

fn trip(trip: &Trip) -> TripRecord<'_> {
    TripRecord {
        path: &trip.path,
        rate: trip.rate,
        gain: trip.gain,
        amounts: amounts(trip.amount_in, trip.amount_out),
        profit: trip.profit,
        slippage: trip.slippage,
        legs: trip.legs.iter().map(leg).collect(),
        warnings: trip.warnings.iter().map(|warning| warning.name()).collect(),
    }
}

fn leg(leg: &Leg) -> LegRecord<'_> {
    let order = leg.side.zip(leg.price.as_ref()).map(|(side, price)| Order {
        side: side.to_string(),
        price: price.to_f64(),
        worst_price: leg.worst_price.as_ref().map(|price| price.to_f64()),
    });
    LegRecord {
        from: &leg.from,
        to: &leg.to,
        rate: leg.rate,
        order,
        amounts: amounts(leg.amount_in, leg.amount_out),
        fee: leg.fee.fraction().to_f64(),
        line: leg.line,
        venue: leg.venue.as_deref(),
    }
}

fn amounts(spent: Option<f64>, received: Option<f64>) -> Option<Amounts> {
    Some(Amounts {
        amount_in: spent?,
        amount_out: received?,
    })
}
