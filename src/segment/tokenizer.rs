//! The immutable tokenizer, and its one-call methods.

use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rayon::prelude::*;

use super::model::Model;
use super::segmentation::no_ids;
use super::unigram::Template;
use super::worker::Buffers;
use super::{Segmentation, Worker};
use crate::input::Explanation;
use crate::interrupt::Watched;
use crate::note::Notes;
use crate::{Engine, Note, Result};

/// A batch with fewer bytes than this stays on the calling thread.
const PARALLEL_BYTES: usize = 1 << 14;
/// Buffers that a longer text has stretched are not kept.
const KEPT_BYTES: usize = 1 << 20;

/// A lexicon or a subword model, ready to segment text. Any number of threads can share one,
/// and a clone shares its model.
///
/// ```
/// use bellford::segment::Tokenizer;
///
/// let scores = [("no", 2.0), ("now", 4.0), ("where", 6.0), ("here", 5.0), ("nowhere", 7.0)];
/// let tokenizer = Tokenizer::from_scores(scores)?;
/// assert_eq!(tokenizer.tokenize("nowhere")?, ["now", "here"]);
/// assert_eq!(tokenizer.segment("nowhere")?.score(), 9.0);
/// # Ok::<(), bellford::Error>(())
/// ```
pub struct Tokenizer {
    pub(super) model: Arc<Model>,
    pub(super) engine: Engine,
    /// The special tokens to add.
    pub(super) template: Template,
    pub(super) explanation: Arc<Explanation>,
    pub(super) entries: usize,
    pub(super) notes: Notes,
    /// What earlier calls left behind, so that the one-call methods start with a warm cache.
    #[expect(
        clippy::vec_box,
        reason = "buffers are large, and move in and out on every call"
    )]
    pub(super) idle: Mutex<Vec<Box<Buffers>>>,
}

impl Tokenizer {
    /// What was assumed or passed over in reading the files.
    pub fn notes(&self) -> &[String] {
        &self.notes.texts
    }

    /// The same notes, each with its kind and the settings that it mentions.
    pub fn typed_notes(&self) -> &[Note] {
        &self.notes.typed
    }

    /// How the lexicon was read: its format, the role of each field, and its first entries.
    pub fn explanation(&self) -> &Explanation {
        &self.explanation
    }

    /// The number of entries in the word list, or of ids in the subword model.
    pub fn entry_count(&self) -> usize {
        self.entries
    }

    /// Whether this is a subword model, whose tokens have ids.
    pub fn has_ids(&self) -> bool {
        self.model.vocabulary().is_some()
    }

    /// The piece that has this id in a subword model.
    pub fn id_to_piece(&self, id: u32) -> Option<&str> {
        let vocabulary = self.model.vocabulary()?;
        vocabulary.has(id).then(|| vocabulary.piece(id))
    }

    /// The id of a subword model's piece, spelled as the model spells it.
    pub fn piece_to_id(&self, piece: &str) -> Option<u32> {
        self.model.vocabulary()?.id(piece)
    }

    /// Fresh buffers for one thread: the quickest way through many texts.
    pub fn worker(&self) -> Worker<'_> {
        self.worker_with(Box::default())
    }

    /// The best segmentation, with offsets and score.
    ///
    /// # Errors
    /// As for [`Worker::segment`].
    pub fn segment<'a>(&'a self, text: &'a str) -> Result<Segmentation<'a>> {
        self.with_worker(text, |worker| worker.segment_owned(text))
    }

    /// The tokens of the best segmentation.
    ///
    /// # Errors
    /// As for [`Worker::segment`].
    pub fn tokenize(&self, text: &str) -> Result<Vec<String>> {
        self.with_worker(text, |worker| {
            Ok(worker.segment(text)?.tokens().map(str::to_owned).collect())
        })
    }

    /// The ids of the best segmentation. Special tokens are added only if the builder was
    /// [told to](super::TokenizerBuilder::special).
    ///
    /// # Errors
    /// As for [`Worker::segment`], and if this is a word list.
    pub fn encode(&self, text: &str) -> Result<Vec<u32>> {
        self.with_worker(text, |worker| Ok(worker.encode(text)?.to_vec()))
    }

    /// The text that `ids` stand for. Control tokens are left out.
    ///
    /// # Errors
    /// If the model has no such id, or is a word list.
    pub fn decode(&self, ids: &[u32]) -> Result<String> {
        self.model
            .vocabulary()
            .ok_or_else(no_ids)?
            .decode(ids, false)
    }

    /// As [`decode`](Self::decode), but special tokens such as `</s>` and `<unk>` are spelled out.
    ///
    /// # Errors
    /// As for [`decode`](Self::decode).
    pub fn decode_with_special(&self, ids: &[u32]) -> Result<String> {
        self.model
            .vocabulary()
            .ok_or_else(no_ids)?
            .decode(ids, true)
    }

    /// The `count` best segmentations, best first.
    ///
    /// # Errors
    /// As for [`Worker::nbest`].
    pub fn nbest<'a>(&'a self, text: &'a str, count: usize) -> Result<Vec<Segmentation<'a>>> {
        self.with_worker(text, |worker| worker.nbest(text, count))
    }

    /// `count` segmentations, each drawn in proportion to exp(score).
    ///
    /// # Errors
    /// As for [`Worker::nbest`].
    pub fn sample<'a>(
        &'a self,
        text: &'a str,
        count: usize,
        seed: u64,
    ) -> Result<Vec<Segmentation<'a>>> {
        self.with_worker(text, |worker| worker.sample(text, count, seed))
    }

    /// `count` segmentations, each drawn in proportion to exp(`alpha` × score).
    ///
    /// # Errors
    /// As for [`Worker::sample_with_alpha`].
    pub fn sample_with_alpha<'a>(
        &'a self,
        text: &'a str,
        count: usize,
        seed: u64,
        alpha: f64,
    ) -> Result<Vec<Segmentation<'a>>> {
        self.with_worker(text, |worker| {
            worker.sample_with_alpha(text, count, seed, alpha)
        })
    }

    /// [`segment`](Self::segment) for many texts, in parallel and in order.
    ///
    /// # Errors
    /// That of the first text to fail, with its place in the batch as the line.
    pub fn segment_batch<'a>(
        &'a self,
        texts: &'a [impl AsRef<str> + Sync],
    ) -> Result<Vec<Segmentation<'a>>> {
        self.batch(texts, |worker, text| worker.segment_owned(text))
    }

    /// [`tokenize`](Self::tokenize) for many texts, in parallel and in order.
    ///
    /// # Errors
    /// As for [`segment_batch`](Self::segment_batch).
    pub fn tokenize_batch(&self, texts: &[impl AsRef<str> + Sync]) -> Result<Vec<Vec<String>>> {
        self.batch(texts, |worker, text| {
            Ok(worker.segment(text)?.tokens().map(str::to_owned).collect())
        })
    }

    /// [`encode`](Self::encode) for many texts, in parallel and in order.
    ///
    /// # Errors
    /// As for [`segment_batch`](Self::segment_batch), and if this is a word list.
    pub fn encode_batch(&self, texts: &[impl AsRef<str> + Sync]) -> Result<Vec<Vec<u32>>> {
        self.model.vocabulary().ok_or_else(no_ids)?;
        self.batch(texts, |worker, text| Ok(worker.encode(text)?.to_vec()))
    }

    /// [`encode_batch`](Self::encode_batch) as two arrays: all the ids, and bounds such that text
    /// `i` has the ids `bounds[i]..bounds[i + 1]`.
    ///
    /// # Errors
    /// As for [`encode_batch`](Self::encode_batch).
    pub fn encode_flat(&self, texts: &[impl AsRef<str> + Sync]) -> Result<(Vec<u32>, Vec<usize>)> {
        self.model.vocabulary().ok_or_else(no_ids)?;
        let parts = self.in_parts(
            texts,
            |worker, text, (ids, ends): &mut (Vec<u32>, Vec<usize>)| {
                ids.extend_from_slice(worker.encode(text)?);
                ends.push(ids.len());
                Ok(())
            },
        )?;
        let mut all = Vec::with_capacity(parts.iter().map(|(ids, _)| ids.len()).sum());
        let mut bounds = Vec::with_capacity(texts.len() + 1);
        bounds.push(0);
        for (ids, ends) in parts {
            bounds.extend(ends.iter().map(|end| all.len() + end));
            all.extend(ids);
        }
        Ok((all, bounds))
    }

    /// The ids that a subword model puts before and after a text, whether or not this tokenizer was
    /// [told to](super::TokenizerBuilder::special) add them.
    ///
    /// # Errors
    /// If this is a word list, or the model's post-processor is not supported.
    pub fn special_ids(&self) -> Result<(Vec<u32>, Vec<u32>)> {
        match &*self.model {
            Model::Unigram(unigram) => Ok(unigram.template()?.into_ids()),
            _ => Err(no_ids()),
        }
    }

    fn batch<'a, T: Send>(
        &'a self,
        texts: &'a [impl AsRef<str> + Sync],
        job: impl Fn(&mut Worker<'a>, &'a str) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let parts = self.in_parts(texts, |worker, text, results: &mut Vec<T>| {
            job(worker, text).map(|result| results.push(result))
        })?;
        let mut results = Vec::with_capacity(texts.len());
        parts.into_iter().for_each(|part| results.extend(part));
        Ok(results)
    }

    /// Shares runs of texts among threads. `job` adds each text to the result of its run.
    fn in_parts<'a, Part: Default + Send>(
        &'a self,
        texts: &'a [impl AsRef<str> + Sync],
        job: impl Fn(&mut Worker<'a>, &'a str, &mut Part) -> Result<()> + Sync,
    ) -> Result<Vec<Part>> {
        let interrupt = Watched::here();
        let run = |first: usize, texts: &'a [_]| -> Result<Part> {
            interrupt.check()?;
            let texts = texts.iter().map(AsRef::<str>::as_ref);
            let longest = texts.clone().max_by_key(|text| text.len());
            self.with_worker(longest.unwrap_or_default(), |worker| {
                let mut part = Part::default();
                for (line, text) in (first as u64 + 1..).zip(texts) {
                    job(worker, text, &mut part).map_err(|error| error.at_line(line))?;
                }
                Ok(part)
            })
        };
        let shares = texts.iter().map(|text| text.as_ref().len()).sum::<usize>() / PARALLEL_BYTES;
        if shares < 2 {
            return Ok(vec![run(0, texts)?]);
        }
        let size = texts.len().div_ceil(shares);
        let parts: Vec<_> = texts
            .par_chunks(size)
            .enumerate()
            .map(|(part, texts)| run(part * size, texts))
            .collect();
        parts.into_iter().collect()
    }

    fn worker_with(&self, buffers: Box<Buffers>) -> Worker<'_> {
        Worker {
            model: &self.model,
            template: &self.template,
            engine: self.engine,
            buffers,
        }
    }

    /// Lends a worker with warm buffers to a job whose longest text is `longest`.
    fn with_worker<'a, T>(&'a self, longest: &str, job: impl FnOnce(&mut Worker<'a>) -> T) -> T {
        let idle =
            || -> MutexGuard<'_, _> { self.idle.lock().unwrap_or_else(PoisonError::into_inner) };
        let buffers = idle().pop().unwrap_or_default();
        let mut worker = self.worker_with(buffers);
        let result = job(&mut worker);
        if longest.len() <= KEPT_BYTES {
            idle().push(worker.buffers);
        }
        result
    }
}

impl Clone for Tokenizer {
    fn clone(&self) -> Self {
        Self {
            model: Arc::clone(&self.model),
            template: self.template.clone(),
            explanation: Arc::clone(&self.explanation),
            notes: self.notes.clone(),
            idle: Mutex::default(),
            ..*self
        }
    }
}

impl fmt::Debug for Tokenizer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut tokenizer = f.debug_struct("Tokenizer");
        tokenizer
            .field("entries", &self.entries)
            .field("has_ids", &self.has_ids())
            .finish_non_exhaustive()
    }
}
