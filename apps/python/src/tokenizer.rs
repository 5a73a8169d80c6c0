//! Tokenizers. Offsets go back in characters, so that they index a Python string.

use std::path::PathBuf;

use bellford::segment::{self, Segmentation, TokenizerBuilder};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;

use crate::calls::{Reading, With, parallel, parsed, serial, spelled};

#[derive(FromPyObject)]
pub enum Words {
    File(PathBuf),
    Listed(Vec<(String, Option<f64>)>),
}

#[derive(FromPyObject)]
struct Options {
    lexicon: Option<Words>,
    scores: Option<String>,
    user: Option<Words>,
    bigrams: Option<PathBuf>,
    compat: Option<String>,
    strict: bool,
    special: bool,
}

/// Tokens, offsets, score and ids.
type Parts = (Vec<String>, Vec<(usize, usize)>, f64, Option<Vec<u32>>);

#[pyclass(frozen, module = "bellford._native")]
pub struct Tokenizer(pub segment::Tokenizer);

#[pymethods]
impl Tokenizer {
    #[new]
    fn new(py: Python<'_>, options: Options, reading: &Reading) -> PyResult<Self> {
        let builder = segment::Tokenizer::builder()
            .with(options.lexicon, |builder, words| match words {
                Words::File(path) => builder.lexicon(reading.with_columns(reading.source(path))),
                Words::Listed(words) => builder.words(words),
            })
            .with(options.user, |builder, words| match words {
                Words::File(path) => builder.user(reading.source(path)),
                Words::Listed(words) => builder.user_words(words),
            })
            .with(
                options.bigrams.map(|path| reading.source(path)),
                TokenizerBuilder::bigrams,
            )
            .with(parsed(options.scores.as_deref())?, TokenizerBuilder::scores)
            .with(parsed(options.compat.as_deref())?, TokenizerBuilder::compat)
            .strict(options.strict)
            .special(options.special);
        parallel(py, || builder.build().map(Self))
    }

    fn tokenize(&self, py: Python<'_>, text: &str) -> PyResult<Vec<String>> {
        serial(py, || self.0.tokenize(text))
    }

    fn encode(&self, py: Python<'_>, text: &str) -> PyResult<Vec<u32>> {
        serial(py, || self.0.encode(text))
    }

    fn decode(&self, py: Python<'_>, ids: Vec<u32>, special: bool) -> PyResult<String> {
        serial(py, || {
            if special {
                self.0.decode_with_special(&ids)
            } else {
                self.0.decode(&ids)
            }
        })
    }

    fn segment(&self, py: Python<'_>, text: &str) -> PyResult<Parts> {
        serial(py, || self.0.segment(text).map(|found| parts(&found)))
    }

    fn nbest(&self, py: Python<'_>, text: &str, count: usize) -> PyResult<Vec<Parts>> {
        serial(py, || {
            Ok(self.0.nbest(text, count)?.iter().map(parts).collect())
        })
    }

    fn sample(
        &self,
        py: Python<'_>,
        text: &str,
        count: usize,
        seed: u64,
        alpha: f64,
    ) -> PyResult<Vec<Parts>> {
        serial(py, || {
            Ok(self
                .0
                .sample_with_alpha(text, count, seed, alpha)?
                .iter()
                .map(parts)
                .collect())
        })
    }

    fn tokenize_batch(
        &self,
        py: Python<'_>,
        texts: Vec<PyBackedStr>,
    ) -> PyResult<Vec<Vec<String>>> {
        parallel(py, || self.0.tokenize_batch(&texts))
    }

    fn encode_batch(&self, py: Python<'_>, texts: Vec<PyBackedStr>) -> PyResult<Vec<Vec<u32>>> {
        parallel(py, || self.0.encode_batch(&texts))
    }

    fn segment_batch(&self, py: Python<'_>, texts: Vec<PyBackedStr>) -> PyResult<Vec<Parts>> {
        parallel(py, || {
            Ok(self.0.segment_batch(&texts)?.iter().map(parts).collect())
        })
    }

    fn entry_count(&self) -> usize {
        self.0.entry_count()
    }

    fn explain(&self) -> String {
        self.0.explanation().to_string()
    }

    fn coverage_notes(&self, text: &str) -> Vec<String> {
        spelled(self.0.coverage_note(text).as_slice())
    }

    fn notes(&self) -> Vec<String> {
        spelled(self.0.typed_notes())
    }
}

fn parts(found: &Segmentation<'_>) -> Parts {
    let (text, mut byte, mut character) = (found.text(), 0, 0);
    // Each offset is counted from the one before, which is near.
    let mut index = |to: usize| {
        let between = text[byte.min(to)..byte.max(to)].chars().count();
        (character, byte) = (
            if to < byte {
                character - between
            } else {
                character + between
            },
            to,
        );
        character
    };
    let offsets = found
        .offsets()
        .map(|span| (index(span.start), index(span.end)))
        .collect();
    (
        found.tokens().map(Into::into).collect(),
        offsets,
        found.score(),
        found.ids().ok().map(Into::into),
    )
}
