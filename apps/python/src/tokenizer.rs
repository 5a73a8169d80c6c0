//! Tokenizers. Offsets go back in characters, so that they index a Python string.

use std::path::PathBuf;
use std::sync::Arc;

use bellford::segment::{self, Segmentation, TokenizerBuilder};
use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use pyo3::types::PyList;
use rayon::prelude::*;

use crate::calls::{Reading, With, exception, matrix, parsed, spelled};
use crate::fork::postponed;
use crate::threads::{by_size, heed_signals, interruptible, list, serial};

/// The slowest model takes a tenth of a second for this much text.
const BRIEF_BYTES: usize = 1 << 18;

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

type List<'py> = PyResult<Bound<'py, PyList>>;
type Array<'py, T> = Bound<'py, PyArray1<T>>;

/// How texts become the rows of a matrix.
#[derive(FromPyObject)]
struct Rows {
    /// The ids to take off each end of an encoded text, and the most to keep of the rest.
    strip: (usize, usize),
    keep: Option<usize>,
    before: Vec<u32>,
    after: Vec<u32>,
    least_width: usize,
    pad_id: i64,
}

#[pyclass(frozen, module = "bellford._native")]
pub struct Tokenizer(pub Arc<segment::Tokenizer>);

impl Tokenizer {
    /// Decoding nothing fails only for a word list, and with the library's own advice.
    fn require_ids(&self) -> PyResult<()> {
        self.0.decode(&[]).map(drop).map_err(exception)
    }

    /// Runs a job that goes through the text `times` over.
    fn one<T: Send + 'static>(
        &self,
        py: Python<'_>,
        text: PyBackedStr,
        times: usize,
        job: impl FnOnce(&segment::Tokenizer, &str) -> bellford::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        if (text.len() + 1).saturating_mul(times) <= BRIEF_BYTES {
            return serial(py, || postponed(|| job(&self.0, &text)));
        }
        let tokenizer = Arc::clone(&self.0);
        interruptible(py, move || postponed(|| job(&tokenizer, &text)))
    }

    fn many<T: Send + 'static>(
        &self,
        texts: &Bound<'_, PyList>,
        job: impl FnOnce(&segment::Tokenizer, &[PyBackedStr]) -> bellford::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let (py, mut held, mut bytes) = (texts.py(), Vec::with_capacity(texts.len()), 0);
        for text in texts {
            heed_signals(py, held.len())?;
            let text: PyBackedStr = text.extract()?;
            bytes += text.len() + 1;
            held.push(text);
        }
        // The last owner stays here, where the GIL makes letting go of the strings cheap.
        let held = Arc::new(held);
        let (tokenizer, texts) = (Arc::clone(&self.0), Arc::clone(&held));
        by_size(py, bytes <= BRIEF_BYTES, move || {
            postponed(|| job(&tokenizer, &texts))
        })
    }
}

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
        interruptible(py, || postponed(|| builder.build().map(Arc::new).map(Self)))
    }

    fn tokenize<'py>(&self, py: Python<'py>, text: PyBackedStr) -> List<'py> {
        list(
            py,
            self.one(py, text, 1, |model, text| model.tokenize(text))?,
        )
    }

    fn encode<'py>(&self, py: Python<'py>, text: PyBackedStr) -> List<'py> {
        list(py, self.one(py, text, 1, |model, text| model.encode(text))?)
    }

    fn decode(&self, py: Python<'_>, ids: Vec<u32>, special: bool) -> PyResult<String> {
        serial(py, || decode(&self.0, &ids, special))
    }

    fn segment(&self, py: Python<'_>, text: PyBackedStr) -> PyResult<Parts> {
        self.one(py, text, 1, |model, text| Ok(parts(&model.segment(text)?)))
    }

    fn nbest<'py>(&self, py: Python<'py>, text: PyBackedStr, count: usize) -> List<'py> {
        let found = self.one(py, text, count, move |model, text| {
            Ok(model.nbest(text, count)?.iter().map(parts).collect())
        });
        list(py, found?)
    }

    fn sample<'py>(
        &self,
        py: Python<'py>,
        text: PyBackedStr,
        count: usize,
        seed: u64,
        alpha: f64,
    ) -> List<'py> {
        let found = self.one(py, text, count, move |model, text| {
            let drawn = model.sample_with_alpha(text, count, seed, alpha)?;
            Ok(drawn.iter().map(parts).collect())
        });
        list(py, found?)
    }

    fn tokenize_batch<'py>(&self, texts: &Bound<'py, PyList>) -> List<'py> {
        list(
            texts.py(),
            self.many(texts, |model, texts| model.tokenize_batch(texts))?,
        )
    }

    fn encode_batch<'py>(&self, texts: &Bound<'py, PyList>) -> List<'py> {
        list(
            texts.py(),
            self.many(texts, |model, texts| model.encode_batch(texts))?,
        )
    }

    fn segment_batch<'py>(&self, texts: &Bound<'py, PyList>) -> List<'py> {
        let found = self.many(texts, |model, texts| {
            Ok(model.segment_batch(texts)?.iter().map(parts).collect())
        });
        list(texts.py(), found?)
    }

    fn encode_flat<'py>(
        &self,
        texts: &Bound<'py, PyList>,
    ) -> PyResult<(Array<'py, u32>, Array<'py, usize>)> {
        let (ids, bounds) = self.many(texts, |model, texts| model.encode_flat(texts))?;
        Ok((
            ids.into_pyarray(texts.py()),
            bounds.into_pyarray(texts.py()),
        ))
    }

    /// The ids and the mask, a row after another, and the width of a row.
    fn encode_rows<'py>(
        &self,
        texts: &Bound<'py, PyList>,
        rows: Rows,
    ) -> PyResult<(Array<'py, i64>, Array<'py, i64>, usize)> {
        let (ids, mask, width) = self.many(texts, move |model, texts| {
            let (ids, bounds) = model.encode_flat(texts)?;
            Ok(rows.pad(&ids, &bounds))
        })??;
        Ok((
            ids.into_pyarray(texts.py()),
            mask.into_pyarray(texts.py()),
            width,
        ))
    }

    fn decode_batch<'py>(&self, rows: &Bound<'py, PyList>, special: bool) -> List<'py> {
        let (py, mut held) = (rows.py(), Vec::<Vec<u32>>::with_capacity(rows.len()));
        for row in rows {
            heed_signals(py, held.len())?;
            held.push(row.extract()?);
        }
        let is_brief = held.iter().map(Vec::len).sum::<usize>() <= BRIEF_BYTES;
        let tokenizer = Arc::clone(&self.0);
        let texts = by_size(py, is_brief, move || {
            let rows = held.par_iter().with_min_len(256);
            rows.map(|ids| decode(&tokenizer, ids, special)).collect()
        });
        list::<String>(py, texts?)
    }

    fn compile(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        let tokenizer = Arc::clone(&self.0);
        interruptible(py, move || tokenizer.compile(path))
    }

    fn special_ids(&self) -> PyResult<(Vec<u32>, Vec<u32>)> {
        self.0.special_ids().map_err(exception)
    }

    fn token_to_id(&self, py: Python<'_>, token: &str) -> PyResult<Option<u32>> {
        self.require_ids()?;
        Ok(py.detach(|| postponed(|| self.0.piece_to_id(token))))
    }

    fn id_to_token(&self, id: i64) -> PyResult<Option<&str>> {
        self.require_ids()?;
        Ok(id.try_into().ok().and_then(|id| self.0.id_to_piece(id)))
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

impl Rows {
    fn pad(&self, ids: &[u32], bounds: &[usize]) -> PyResult<(Vec<i64>, Vec<i64>, usize)> {
        let texts = bounds.windows(2).map(|ends| {
            let own = &ids[ends[0] + self.strip.0..ends[1] - self.strip.1];
            &own[..own.len().min(self.keep.unwrap_or(usize::MAX))]
        });
        let added = self.before.len() + self.after.len();
        let width =
            (texts.clone()).fold(self.least_width, |width, own| width.max(own.len() + added));
        let (mut cells, mut mask) = (matrix(texts.len(), width)?, matrix(texts.len(), width)?);
        for own in texts {
            let end = cells.len() + width;
            for part in [&self.before, own, &self.after] {
                cells.extend(part.iter().map(|&id| i64::from(id)));
            }
            mask.resize(cells.len(), 1);
            cells.resize(end, self.pad_id);
            mask.resize(end, 0);
        }
        Ok((cells, mask, width))
    }
}

fn decode(tokenizer: &segment::Tokenizer, ids: &[u32], special: bool) -> bellford::Result<String> {
    if special {
        tokenizer.decode_with_special(ids)
    } else {
        tokenizer.decode(ids)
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
