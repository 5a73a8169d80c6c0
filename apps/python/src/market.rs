//! Markets. Answers go back as the JSON of their serde schema, which Python makes into records.

use std::path::PathBuf;
use std::sync::{Mutex, RwLock};

use bellford::input::Source;
use bellford::market::{
    self, Age, Answer, History, MarketBuilder, Rates, ReadOptions, Search, Updates,
};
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
    max_age: Option<String>,
    reserves: Option<String>,
}

impl Options {
    fn builder(&self) -> PyResult<MarketBuilder> {
        Ok(market::Market::builder()
            .inverse(self.inverse)
            .with(parsed(self.fee.as_deref())?, MarketBuilder::fee)
            .with(parsed(self.on.as_deref())?, MarketBuilder::on)
            .with(
                parsed::<Age>(self.max_age.as_deref())?,
                MarketBuilder::max_age,
            ))
    }

    fn layout(self) -> PyResult<ReadOptions> {
        Ok(ReadOptions::new()
            .transpose(self.transpose)
            .quote_first(self.quote_first)
            .base_first(self.base_first)
            .with(parsed(self.reserves.as_deref())?, ReadOptions::reserves)
            .with(self.pair, ReadOptions::pair)
            .with(self.base, ReadOptions::base)
            .with(self.symbols, ReadOptions::symbols))
    }
}

/// Routes between two currencies, or cycles through one or none.
#[derive(FromPyObject)]
struct Question {
    currencies: Vec<String>,
    top: Option<usize>,
    max_hops: Option<usize>,
    amount: Option<String>,
    work_limit: Option<u64>,
    only: Option<Vec<String>>,
    exclude: Option<Vec<String>>,
    min_gain: Option<String>,
    split: bool,
}

impl Question {
    fn search(&self) -> PyResult<Search> {
        Ok(Search::new()
            .with(self.top, Search::top)
            .with(self.max_hops, Search::max_hops)
            .with(parsed(self.amount.as_deref())?, Search::exact_amount)
            .with(self.work_limit, Search::work_limit)
            .with(self.only.as_ref(), Search::only)
            .with(self.exclude.as_ref(), Search::exclude)
            .with(parsed(self.min_gain.as_deref())?, Search::min_gain))
    }

    fn ask(&self, market: &market::Market, search: &Search) -> bellford::Result<Answer> {
        let answer = match &self.currencies[..] {
            [] => market.cycles(search),
            [currency] => market.cycles_through(currency, search),
            [from, to, ..] if self.split => market.split(from, to, search),
            [from, to, ..] => market.route(from, to, search),
        };
        Ok(answer?.spelled(keyword))
    }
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
        let (builder, layout) = (options.builder()?, options.layout()?);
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

    fn search(&self, py: Python<'_>, question: Question) -> PyResult<String> {
        let search = question.search()?;
        parallel(py, || {
            let answer = question.ask(&self.market.read().expect(UNPOISONED), &search)?;
            Ok(serde_json::to_string(&answer).expect("an answer is JSON"))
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

#[pyclass(frozen, module = "bellford._native")]
pub struct Replay {
    replay: Mutex<market::Replay>,
    question: Question,
    search: Search,
    #[pyo3(get)]
    notes: Vec<String>,
}

#[pymethods]
impl Replay {
    #[new]
    fn new(
        py: Python<'_>,
        files: Vec<(Option<String>, PathBuf)>,
        options: Options,
        reading: &Reading,
        question: Question,
    ) -> PyResult<Self> {
        let (builder, layout, search) = (options.builder()?, options.layout()?, question.search()?);
        parallel(py, || {
            let mut all = History::default();
            for (place, (venue, path)) in files.into_iter().enumerate() {
                let source = reading.source(path);
                let source = if place == 0 {
                    reading.with_columns(source)
                } else {
                    source
                };
                all = all
                    .merge(History::read(source, &layout)?.with(venue.as_deref(), History::venue));
            }
            Ok(Self {
                notes: spelled(all.typed_notes()),
                replay: Mutex::new(market::Replay::new(builder.build()?, all)),
                question,
                search,
            })
        })
    }

    /// The next time at which the answer changes, and that answer.
    fn advance(&self, py: Python<'_>) -> PyResult<Option<(String, String)>> {
        parallel(py, || {
            let mut replay = self.replay.lock().expect(UNPOISONED);
            let change = replay.advance(|market| self.question.ask(market, &self.search))?;
            Ok(change.map(|(time, answer)| {
                (
                    format!("{time:#}"),
                    serde_json::to_string(&answer).expect("an answer is JSON"),
                )
            }))
        })
    }

    fn summary(&self, py: Python<'_>) -> String {
        py.detach(|| {
            serde_json::to_string(self.replay.lock().expect(UNPOISONED).summary())
                .expect("a summary is JSON")
        })
    }
}
