//! Markets. Answers go back as the JSON of their serde schema, which Python makes into records.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, RwLock};

use bellford::input::Source;
use bellford::market::{
    self, Age, Answer, History, MarketBuilder, Rates, ReadOptions, Search, Updates,
};
use bellford::{Error, ErrorKind, Interrupt};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::calls::{Reading, With, keyword, parsed, spelled};
use crate::fork::postponed;
use crate::threads::{by_size, interruptible, polling};

const UNPOISONED: &str = "an earlier call panicked";
/// An update of this many rows, or bytes of JSON, takes milliseconds.
const BRIEF_ROWS: usize = 1 << 8;
const BRIEF_BYTES: usize = 1 << 15;

#[derive(FromPyObject)]
enum Document {
    Json(PyBackedBytes),
    File(PathBuf),
}

#[derive(FromPyObject)]
enum Input {
    Document(Document),
    Rows(Vec<Vec<String>>),
}

impl Input {
    fn read(
        self,
        venue: Option<&str>,
        is_main: bool,
        reading: &Reading,
        layout: &ReadOptions,
    ) -> bellford::Result<Rates> {
        let name = venue.unwrap_or("rows");
        let (source, rows) = match self {
            Self::Rows(rows) => (Source::bytes(name, []), Some(rows)),
            Self::Document(Document::Json(json)) => (Source::bytes(name, &*json), None),
            Self::Document(Document::File(path)) => (reading.source(path), None),
        };
        let source = if is_main {
            reading.with_columns(source)
        } else {
            source
        };
        match rows {
            Some(rows) => Rates::from_rows(source, rows, layout),
            None => Rates::read(source, layout),
        }
    }
}

#[derive(FromPyObject)]
enum Update {
    Json(String),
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
    symbols: Option<Document>,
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
            .latest(parsed(self.on.as_deref())?)
            .transpose(self.transpose)
            .quote_first(self.quote_first)
            .base_first(self.base_first)
            .with(parsed(self.reserves.as_deref())?, ReadOptions::reserves)
            .with(self.pair, ReadOptions::pair)
            .with(self.base, ReadOptions::base)
            .with(self.symbols, |options, listing| match listing {
                Document::Json(json) => options.symbols(Source::bytes("symbols", &*json)),
                Document::File(path) => options.symbols(path),
            }))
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

struct State {
    market: RwLock<market::Market>,
    /// A restored market has none until it is told its columns.
    updates: Mutex<Option<Updates>>,
}

#[pyclass(frozen, module = "bellford._native")]
pub struct Market {
    state: Arc<State>,
    #[pyo3(get)]
    explanation: String,
    #[pyo3(get)]
    notes: Vec<String>,
}

impl Market {
    fn of(market: market::Market, updates: Option<Updates>, explanation: String) -> Self {
        Self {
            explanation,
            notes: spelled(market.typed_notes()),
            state: Arc::new(State {
                market: RwLock::new(market),
                updates: Mutex::new(updates),
            }),
        }
    }

    fn reading<T: Send + 'static>(
        &self,
        py: Python<'_>,
        job: impl FnOnce(&market::Market) -> bellford::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let state = Arc::clone(&self.state);
        interruptible(py, move || {
            postponed(|| job(&state.market.read().expect(UNPOISONED)))
        })
    }
}

fn updates_like(rates: &Rates) -> Option<Updates> {
    Some(rates.updates(Source::bytes("rows", [])))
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
        reading: Reading,
    ) -> PyResult<Self> {
        let (builder, layout) = (options.builder()?, options.layout()?);
        let add = |builder: MarketBuilder, venue: Option<String>, rates| match venue {
            Some(venue) => builder.venue(&venue, rates),
            None => builder.rates(rates),
        };
        let build = move || {
            let rates = first.1.read(first.0.as_deref(), true, &reading, &layout)?;
            let (explanation, updates) = (rates.explanation().to_string(), updates_like(&rates));
            let mut builder = add(builder, first.0, rates);
            for (venue, input) in others {
                let rates = input.read(venue.as_deref(), false, &reading, &layout)?;
                builder = add(builder, venue, rates);
            }
            Ok(Self::of(builder.build()?, updates, explanation))
        };
        interruptible(py, || postponed(build))
    }

    fn stored(&self, py: Python<'_>) -> PyResult<String> {
        self.reading(py, |market| {
            Ok(serde_json::to_string(market).expect("a market is JSON"))
        })
    }

    #[staticmethod]
    fn restore(py: Python<'_>, stored: String) -> PyResult<Self> {
        interruptible(py, move || {
            match postponed(|| serde_json::from_str(&stored)) {
                Ok(market) => Ok(Self::of(market, None, String::new())),
                Err(error) => Err(Error::new(ErrorKind::Invalid, error.to_string())),
            }
        })
    }

    /// Reads the first input again, for the columns that updates come in.
    fn restore_columns(
        &self,
        py: Python<'_>,
        first: Input,
        options: Options,
        reading: Reading,
    ) -> PyResult<()> {
        let (state, layout) = (Arc::clone(&self.state), options.layout()?);
        let restore = move || {
            let rates = first.read(None, true, &reading, &layout)?;
            *state.updates.lock().expect(UNPOISONED) = updates_like(&rates);
            Ok(())
        };
        interruptible(py, || postponed(restore))
    }

    fn search(&self, py: Python<'_>, question: Question) -> PyResult<String> {
        let search = question.search()?;
        self.reading(py, move |market| {
            let answer = question.ask(market, &search)?;
            Ok(serde_json::to_string(&answer).expect("an answer is JSON"))
        })
    }

    fn update(&self, py: Python<'_>, update: Update) -> PyResult<usize> {
        let is_small = match &update {
            Update::Json(text) => text.len() <= BRIEF_BYTES,
            Update::Rows(rows) => rows.len() <= BRIEF_ROWS,
        };
        // Waiting for another thread's search may take long too.
        let is_brief = is_small && self.state.market.try_write().is_ok();
        let state = Arc::clone(&self.state);
        let apply = move || {
            let mut updates = state.updates.lock().expect(UNPOISONED);
            let updates = updates.as_mut().expect("the columns are restored first");
            let quotes = match update {
                Update::Json(text) => updates.read_line(&text),
                Update::Rows(rows) => updates.read_table(rows),
            }?;
            // An update that has begun must end, so it watches a flag that nobody raises.
            Interrupt::new().watch(|| state.market.write().expect(UNPOISONED).update(quotes))
        };
        by_size(py, is_brief, || postponed(apply))
    }

    fn currencies(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        self.reading(py, |market| {
            Ok(market.currencies().map(Into::into).collect())
        })
    }
}

struct Backtest {
    replay: Mutex<market::Replay>,
    question: Question,
    search: Search,
}

#[pyclass(frozen, module = "bellford._native")]
pub struct Replay {
    backtest: Arc<Backtest>,
    /// The moment at which it was stopped is lost, so it cannot go on.
    was_interrupted: AtomicBool,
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
        reading: Reading,
        question: Question,
    ) -> PyResult<Self> {
        let (builder, layout, search) = (options.builder()?, options.layout()?, question.search()?);
        interruptible(py, move || {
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
                was_interrupted: AtomicBool::new(false),
                backtest: Arc::new(Backtest {
                    replay: Mutex::new(market::Replay::new(builder.build()?, all)),
                    question,
                    search,
                }),
            })
        })
    }

    /// The next time at which the answer changes, and that answer.
    fn advance(&self, py: Python<'_>) -> PyResult<Option<(String, String)>> {
        if self.was_interrupted.load(Relaxed) {
            return Err(PyValueError::new_err(
                "this replay was interrupted; start another",
            ));
        }
        let (backtest, interrupt) = (Arc::clone(&self.backtest), Interrupt::new());
        let advance = move || {
            let Backtest {
                replay,
                question,
                search,
            } = &*backtest;
            let mut replay = replay.lock().expect(UNPOISONED);
            let change = replay.advance(|market| question.ask(market, search))?;
            Ok(change.map(|(time, answer)| {
                (
                    format!("{time:#}"),
                    serde_json::to_string(&answer).expect("an answer is JSON"),
                )
            }))
        };
        let change = polling(py, interrupt.clone(), advance, || Ok(()));
        self.was_interrupted
            .fetch_or(interrupt.is_raised(), Relaxed);
        change
    }

    fn summary(&self, py: Python<'_>) -> String {
        py.detach(|| {
            serde_json::to_string(self.backtest.replay.lock().expect(UNPOISONED).summary())
                .expect("a summary is JSON")
        })
    }
}
