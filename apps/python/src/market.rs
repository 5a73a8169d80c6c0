//! Markets. Answers go back as the JSON of their serde schema, which Python makes into records.

use std::path::PathBuf;
use std::sync::{Mutex, RwLock};

use bellford::input::Source;
use bellford::market::{self, MarketBuilder, Rates, ReadOptions, Search, Updates};
use pyo3::prelude::*;

use crate::calls::{Reading, With, keyword, parallel, parsed, spelled};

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
    pair: Option<String>,
    base_first: bool,
}

#[pyclass(frozen, module = "bellford._native")]
pub struct Market {
    market: RwLock<market::Market>,
    updates: Mutex<Updates>,
    #[pyo3(get)]
    explanation: String,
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
            .base_first(options.base_first)
            .with(options.pair, ReadOptions::pair)
            .with(options.base, ReadOptions::base)
            .with(options.symbols, ReadOptions::symbols);
        let read = |venue: &Option<String>, input, is_main| {
            let with_columns = |source| {
                if is_main {
                    reading.with_columns(source)
                } else {
                    source
                }
            };
            match input {
                Input::File(path) => Rates::read(with_columns(reading.source(path)), &layout),
                Input::Rows(rows) => {
                    let source = Source::bytes(venue.as_deref().unwrap_or("rows"), []);
                    Rates::from_rows(with_columns(source), rows, &layout)
                }
            }
        };
        let add = |builder: MarketBuilder, venue: Option<String>, rates| match venue {
            Some(venue) => builder.venue(&venue, rates),
            None => builder.rates(rates),
        };
        parallel(py, || {
            let rates = read(&first.0, first.1, true)?;
            let explanation = rates.explanation().to_string();
            let updates = Mutex::new(rates.updates(Source::bytes("rows", [])));
            let mut builder = add(builder, first.0, rates);
            for (venue, input) in others {
                let rates = read(&venue, input, false)?;
                builder = add(builder, venue, rates);
            }
            Ok(Self {
                market: RwLock::new(builder.build()?),
                updates,
                explanation,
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
        amount: Option<&str>,
        work_limit: Option<u64>,
    ) -> PyResult<String> {
        let search = Search::new()
            .with(top, Search::top)
            .with(max_hops, Search::max_hops)
            .with(parsed(amount)?, Search::exact_amount)
            .with(work_limit, Search::work_limit);
        parallel(py, || {
            let market = self.market.read().expect(UNPOISONED);
            let answer = match &currencies[..] {
                [] => market.cycles(&search),
                [currency] => market.cycles_through(currency, &search),
                [from, to, ..] => market.route(from, to, &search),
            }?;
            Ok(serde_json::to_string(&answer.spelled(keyword)).expect("an answer is JSON"))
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
        py.detach(|| spelled(self.market.read().expect(UNPOISONED).typed_notes()))
    }
}
