//! Markets. Trips go back as dictionaries, which Python makes into records.

use std::path::PathBuf;
use std::sync::{Mutex, RwLock};

use bellford::input::{Decimal, Source};
use bellford::market::{self, MarketBuilder, Rates, ReadOptions, Search, Updates};
use pyo3::prelude::*;

use crate::calls::{Reading, With, parallel, parsed};

const UNPOISONED: &str = "an earlier call panicked";

#[derive(FromPyObject)]
enum Input {
    File(PathBuf),
    Rows(Vec<Vec<String>>),
}

#[derive(FromPyObject)]
struct Options {
    fee: Option<String>,
    inverse: bool,
    on: Option<String>,
    base: Option<String>,
    transpose: bool,
    quote_first: bool,
    symbols: Option<PathBuf>,
}

#[pyclass(frozen, module = "bellford._native")]
pub struct Market {
    market: RwLock<market::Market>,
    updates: Mutex<Updates>,
}

#[pymethods]
impl Market {
    /// Updates come in the columns of the first input.
    #[new]
    fn new(
        py: Python<'_>,
        first: (Option<String>, Input),
        others: Vec<(Option<String>, Input)>,
        options: Options,
        reading: &Reading,
    ) -> PyResult<Self> {
        let builder = market::Market::builder()
            .inverse(options.inverse)
            .with(parsed(options.fee.as_deref())?, MarketBuilder::fee)
            .with(parsed(options.on.as_deref())?, MarketBuilder::on);
        let layout = ReadOptions::new()
            .transpose(options.transpose)
            .quote_first(options.quote_first)
            .with(options.base, ReadOptions::base)
            .with(options.symbols, ReadOptions::symbols);
        let read = |venue: &Option<String>, input| match input {
            Input::File(path) => Rates::read(reading.source(path), &layout),
            Input::Rows(rows) => {
                Rates::from_table(venue.as_deref().unwrap_or("rows"), rows, &layout)
            }
        };
        let add = |builder: MarketBuilder, venue: Option<String>, rates| match venue {
            Some(venue) => builder.venue(&venue, rates),
            None => builder.rates(rates),
        };
        parallel(py, || {
            let rates = read(&first.0, first.1)?;
            let updates = Mutex::new(rates.updates(Source::bytes("rows", [])));
            let mut builder = add(builder, first.0, rates);
            for (venue, input) in others {
                let rates = read(&venue, input)?;
                builder = add(builder, venue, rates);
            }
            Ok(Self {
                market: RwLock::new(builder.build()?),
                updates,
            })
        })
    }

    /// Routes between two currencies, or cycles through one or none.
    fn search(
        &self,
        py: Python<'_>,
        currencies: Vec<String>,
        top: Option<usize>,
        max_hops: Option<usize>,
        amount: Option<f64>,
        work_limit: Option<u64>,
    ) -> PyResult<Answer> {
        let search = Search::new()
            .with(top, Search::top)
            .with(max_hops, Search::max_hops)
            .with(amount, Search::amount)
            .with(work_limit, Search::work_limit);
        parallel(py, || {
            let market = self.market.read().expect(UNPOISONED);
            let answer = match &currencies[..] {
                [] => market.cycles(&search),
                [currency] => market.cycles_through(currency, &search),
                [from, to, ..] => market.route(from, to, &search),
            }?;
            Ok(Answer {
                routes: answer.routes.into_iter().map(Trip::from).collect(),
                cycles: answer.cycles.into_iter().map(Trip::from).collect(),
                hop_limit: answer.hop_limit,
                as_of: answer.as_of.map(|time| time.to_string()),
                notes: answer.notes,
            })
        })
    }

    fn update(&self, py: Python<'_>, rows: Vec<Vec<String>>) -> PyResult<usize> {
        parallel(py, || {
            let quotes = self.updates.lock().expect(UNPOISONED).read_table(rows)?;
            self.market.write().expect(UNPOISONED).update(quotes)
        })
    }

    fn currencies(&self, py: Python<'_>) -> Vec<String> {
        py.detach(|| {
            self.market
                .read()
                .expect(UNPOISONED)
                .currencies()
                .map(Into::into)
                .collect()
        })
    }

    fn notes(&self, py: Python<'_>) -> Vec<String> {
        py.detach(|| self.market.read().expect(UNPOISONED).notes().to_vec())
    }
}

#[derive(IntoPyObject)]
struct Answer {
    routes: Vec<Trip>,
    cycles: Vec<Trip>,
    hop_limit: Option<usize>,
    as_of: Option<String>,
    notes: Vec<String>,
}

#[derive(IntoPyObject)]
struct Trip {
    path: Vec<String>,
    rate: f64,
    legs: Vec<Leg>,
    gain: Option<f64>,
    amount_in: Option<f64>,
    amount_out: Option<f64>,
    profit: Option<f64>,
    slippage: Option<f64>,
    warnings: Vec<&'static str>,
}

impl From<market::Trip> for Trip {
    fn from(trip: market::Trip) -> Self {
        let market::Trip {
            path,
            rate,
            gain,
            amount_in,
            amount_out,
            profit,
            slippage,
            ..
        } = trip;
        let legs = trip.legs.into_iter().map(Leg::from).collect();
        let warnings = trip.warnings.iter().map(|warning| warning.name()).collect();
        Self {
            path,
            rate,
            legs,
            gain,
            amount_in,
            amount_out,
            profit,
            slippage,
            warnings,
        }
    }
}

#[derive(IntoPyObject)]
struct Leg {
    source: String,
    target: String,
    rate: f64,
    side: Option<String>,
    price: Option<f64>,
    line: Option<u64>,
    venue: Option<String>,
    amount_in: Option<f64>,
    amount_out: Option<f64>,
}

impl From<market::Leg> for Leg {
    fn from(leg: market::Leg) -> Self {
        let market::Leg {
            from: source,
            to: target,
            rate,
            line,
            venue,
            amount_in,
            amount_out,
            ..
        } = leg;
        let (side, price) = (
            leg.side.map(|side| side.to_string()),
            leg.price.as_ref().map(Decimal::to_f64),
        );
        Self {
            source,
            target,
            rate,
            side,
            price,
            line,
            venue,
            amount_in,
            amount_out,
        }
    }
}
