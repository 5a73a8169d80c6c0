//! Learning. Python may be told the progress, on the calling thread.

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::{Arc, mpsc};

use bellford::Interrupt;
use bellford::input::Source;
use bellford::segment::{self, PieceLearner, WordLearner};
use pyo3::prelude::*;

use crate::calls::{Reading, With, parsed, spelled};
use crate::threads::{parallel, polling, serial};
use crate::tokenizer::{Tokenizer, Words};

/// A file, or the text itself in UTF-8.
#[derive(FromPyObject)]
enum Text {
    Lines(Vec<u8>),
    File(PathBuf),
}

impl Text {
    fn source(self, reading: &Reading) -> Source {
        match self {
            Self::Lines(bytes) => Source::bytes("text", bytes),
            Self::File(path) => reading.source(path),
        }
        .line_limit(segment::MAX_TEXT_BYTES)
    }
}

#[derive(FromPyObject)]
struct WordOptions {
    gold: Text,
    lexicon: Option<Words>,
    scores: Option<String>,
}

#[derive(FromPyObject)]
struct PieceOptions {
    size: usize,
    corpus: Vec<Text>,
    byte_fallback: bool,
    character_coverage: Option<f64>,
    user_pieces: Vec<String>,
    nfkc: bool,
    max_memory: Option<usize>,
}

#[pyclass(frozen, module = "bellford._native")]
pub struct Learned(segment::Learned);

#[pymethods]
impl Learned {
    #[staticmethod]
    fn words(
        py: Python<'_>,
        options: WordOptions,
        reading: &Reading,
        progress: Option<Py<PyAny>>,
    ) -> PyResult<Self> {
        let learner = WordLearner::new(options.gold.source(reading))
            .with(options.lexicon, |learner, words| match words {
                Words::File(path) => learner.lexicon(reading.with_columns(reading.source(path))),
                Words::Listed(words) => learner.words(words),
            })
            .with(parsed(options.scores.as_deref())?, WordLearner::scores);
        learn(py, progress, move |step| learner.learn_with(step))
    }

    #[staticmethod]
    fn pieces(
        py: Python<'_>,
        options: PieceOptions,
        reading: &Reading,
        progress: Option<Py<PyAny>>,
    ) -> PyResult<Self> {
        let learner = PieceLearner::new(options.size)
            .byte_fallback(options.byte_fallback)
            .with(options.character_coverage, PieceLearner::character_coverage)
            .user_pieces(options.user_pieces)
            .nfkc(options.nfkc)
            .with(options.max_memory, PieceLearner::max_memory);
        let corpus = options.corpus.into_iter().map(|text| text.source(reading));
        let learner = corpus.fold(learner, PieceLearner::corpus);
        learn(py, progress, move |step| learner.learn_with(step))
    }

    fn content(&self) -> &[u8] {
        self.0.as_bytes()
    }

    fn f1(&self) -> Option<f64> {
        self.0.held_out().map(|score| score.f1())
    }

    fn notes(&self) -> Vec<String> {
        spelled(self.0.notes())
    }

    fn summary(&self) -> String {
        self.0.to_string()
    }

    fn tokenizer(&self, py: Python<'_>) -> PyResult<Tokenizer> {
        parallel(py, || self.0.tokenizer().map(Arc::new).map(Tokenizer))
    }

    fn write(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        serial(py, || self.0.write(path))
    }
}

/// An exception from a signal or from `progress` stops the work, and is raised in place of its error.
fn learn(
    py: Python<'_>,
    progress: Option<Py<PyAny>>,
    work: impl FnOnce(&mut dyn FnMut(&str) -> ControlFlow<()>) -> bellford::Result<segment::Learned>
    + Send
    + 'static,
) -> PyResult<Learned> {
    let (interrupt, (sender, steps)) = (Interrupt::new(), mpsc::channel());
    let watched = interrupt.clone();
    let mut tell = move |step: &str| {
        if watched.is_raised() || sender.send(step.to_owned()).is_err() {
            return ControlFlow::Break(());
        }
        ControlFlow::Continue(())
    };
    let show = |step: String| (progress.iter()).try_for_each(|to| to.call1(py, (&step,)).map(drop));
    let poll = || steps.try_iter().try_for_each(show);
    polling(py, interrupt, move || work(&mut tell), poll).map(Learned)
}
