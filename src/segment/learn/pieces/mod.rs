//! Learns a SentencePiece unigram model from raw text (Kudo, 2018).
//!
//! The text is reduced to counts of distinct words. Their frequent substrings are the first pieces,
//! and rounds of expectation-maximisation and pruning bring those down to the size that is asked for.

mod alphabet;
mod counts;
mod em;
mod seeds;

use std::ops::ControlFlow;

use super::Learned;
use super::progress::Progress;
use crate::input::Source;
use crate::message::message;
use crate::segment::unigram::{Draft, RESERVED};
use crate::wording::{counted, shown};
use crate::{Error, Note, Result, Setting};
use alphabet::Words;
use counts::Counts;
use em::Model;

/// There are so many first pieces for each that is wanted, and at least so many in all.
const SEEDS_PER_PIECE: usize = 12;
const LEAST_SEEDS: usize = 30_000;
const MEMORY_RANGE: std::ops::RangeInclusive<usize> = 1..=100_000;

/// Learns a SentencePiece unigram `.model` from raw text. The same input gives the same model on
/// any number of threads.
///
/// ```
/// use bellford::segment::PieceLearner;
///
/// let learner = PieceLearner::new(400).corpus("fixtures/learning/corpus.txt");
/// let model = learner.byte_fallback(true).learn()?.tokenizer()?;
/// assert_eq!(model.entry_count(), 400);
/// assert_eq!(model.decode(&model.encode("the Ω")?)?, "the Ω");
/// # Ok::<(), bellford::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct PieceLearner {
    size: usize,
    corpus: Vec<Source>,
    byte_fallback: bool,
    character_coverage: f64,
    user_pieces: Vec<String>,
    nfkc: bool,
    max_memory: usize,
}

impl PieceLearner {
    /// The model will have `size` ids, of which `<unk>`, `<s>` and `</s>` are the first.
    pub fn new(size: usize) -> Self {
        Self {
            size,
            corpus: Vec::new(),
            byte_fallback: false,
            character_coverage: 0.9995,
            user_pieces: Vec::new(),
            nfkc: true,
            max_memory: 1024,
        }
    }

    /// Adds a file of text, which is streamed.
    pub fn corpus(mut self, source: impl Into<Source>) -> Self {
        self.corpus.push(source.into());
        self
    }

    /// Gives 256 of the ids to bytes, which spell any character that has no piece.
    pub fn byte_fallback(mut self, byte_fallback: bool) -> Self {
        self.byte_fallback = byte_fallback;
        self
    }

    /// Gives pieces to the commonest characters that make up this share of the text. The default
    /// is 0.9995.
    pub fn character_coverage(mut self, share: f64) -> Self {
        self.character_coverage = share;
        self
    }

    /// Adds pieces that are never normalised, split or part of another, such as `<mask>`.
    pub fn user_pieces(mut self, pieces: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.user_pieces.extend(pieces.into_iter().map(Into::into));
        self
    }

    /// Whether the model normalises text by NFKC and drops control codes, as it does by default.
    pub fn nfkc(mut self, nfkc: bool) -> Self {
        self.nfkc = nfkc;
        self
    }

    /// Caps the memory for the distinct words, in MiB. Past it they are sampled, and a note says so.
    /// The default is 1024.
    pub fn max_memory(mut self, mebibytes: usize) -> Self {
        self.max_memory = mebibytes;
        self
    }

    /// Reads the text and learns the model.
    ///
    /// # Errors
    /// If a file cannot be read, an option is out of range, or the text cannot give that many or
    /// that few pieces.
    pub fn learn(self) -> Result<Learned> {
        self.learn_with(|_| ControlFlow::Continue(()))
    }

    /// As [`learn`](Self::learn), and tells `progress` of each step in a few words.
    ///
    /// # Errors
    /// Also [`Limit`](crate::ErrorKind::Limit) if `progress` breaks off.
    pub fn learn_with(self, mut progress: impl FnMut(&str) -> ControlFlow<()>) -> Result<Learned> {
        let (mut progress, mut notes) = (Progress(&mut progress), Vec::new());
        self.check()?;
        let draft = Draft::new(&self.user_pieces, self.byte_fallback, self.nfkc)?;
        let mut counts = Counts::new(self.max_memory << 20);
        for source in &self.corpus {
            counts.read(source, &draft, &mut notes, &mut progress)?;
        }
        let (lines, is_sampled) = (counts.lines, counts.threshold > 1.0);
        if is_sampled {
            notes.push(Note::skipped(message!(
                "the distinct words need more than {} MiB, so those seen under {} times were sampled; {} raises the cap",
                self.max_memory.to_string(),
                counts.threshold.ceil().to_string(),
                Setting::MaxMemory
            )));
        }
        let words = Words::new(counts, self.character_coverage);
        let wanted = self.ordinary_pieces(&draft, &words)?;
        if words.left_out > 0 && !self.byte_fallback {
            notes.push(Note::skipped(message!(
                "{} will be unknown; {} or {} keeps them",
                counted(words.left_out, "rare character"),
                Setting::ByteFallback,
                Setting::CharacterCoverage.to(1)
            )));
        }

        progress.report("finding substrings")?;
        let seeds = wanted.saturating_mul(SEEDS_PER_PIECE).max(LEAST_SEEDS);
        let mut model = Model::new(&words, seeds);
        if model.len() < wanted {
            let most = model.len() + draft.fixed_pieces();
            return Err(self
                .about_text(format!(
                    "the text repeats enough for {most} pieces, and {} are asked for",
                    self.size
                ))
                .with_hint(format!("ask for at most {most}, or give more text")));
        }
        model.step();
        while model.len() > wanted {
            progress.report(counted(model.len() + draft.fixed_pieces(), "piece"))?;
            model.prune(wanted);
            model.step();
        }
        model.step();
        Ok(Learned {
            bytes: draft.to_bytes(model.pieces(), self.character_coverage),
            summary: format!(
                "{} from {} ({}, {})",
                counted(self.size, "piece"),
                counted(lines, "line"),
                counted(words.weights.len(), "distinct word"),
                counted(words.alphabet.len(), "character"),
            ),
            held_out: None,
            notes,
        })
    }

    fn check(&self) -> Result<()> {
        let out_of_range = |setting: Setting, range: &str, value: String| {
            Err(Error::invalid(message!(
                "{} must be {range}, not {value}",
                setting
            )))
        };
        if !(self.character_coverage > 0.0 && self.character_coverage <= 1.0) {
            let value = self.character_coverage.to_string();
            return out_of_range(Setting::CharacterCoverage, "above 0 and at most 1", value);
        }
        if !MEMORY_RANGE.contains(&self.max_memory) {
            let range = format!("from 1 to {} MiB", MEMORY_RANGE.end());
            return out_of_range(Setting::MaxMemory, &range, self.max_memory.to_string());
        }
        for (index, piece) in self.user_pieces.iter().enumerate() {
            let is_byte = piece.len() == 6 && piece.starts_with("<0x") && piece.ends_with('>');
            let fault = if piece.is_empty() || piece.contains([' ', '▁', '\n', '\0']) {
                "is empty, or has a space, a line end or a NUL"
            } else if RESERVED.contains(&piece.as_str()) || is_byte && self.byte_fallback {
                "is in the model already"
            } else if self.user_pieces[..index].contains(piece) {
                "is given twice"
            } else {
                continue;
            };
            let cause = format!("the user piece {} {fault}", shown(piece));
            return Err(Error::invalid(cause));
        }
        Ok(())
    }

    /// How many pieces are to be learned, the characters among them.
    fn ordinary_pieces(&self, draft: &Draft, words: &Words) -> Result<usize> {
        if words.weights.is_empty() {
            return Err(self.about_text("there is no text to learn from".into()));
        }
        let (fixed, characters) = (draft.fixed_pieces(), words.alphabet.len());
        if self.size < fixed + characters {
            let error = self.about_text(format!(
                "{} cannot hold the text's {} and the {fixed} special pieces",
                counted(self.size, "piece"),
                counted(characters, "character")
            ));
            return Err(error.advise(message!(
                "ask for at least {}, or lower {}",
                (fixed + characters).to_string(),
                Setting::CharacterCoverage
            )));
        }
        Ok(self.size - fixed)
    }

    fn about_text(&self, cause: String) -> Error {
        match self.corpus.as_slice() {
            [only] => Error::invalid(cause).in_file(only.name()),
            _ => Error::invalid(cause),
        }
    }
}
