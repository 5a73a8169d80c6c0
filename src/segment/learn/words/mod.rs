//! Learns word scores from segmented text.
//!
//! Two models are trained side by side. One never sees the last tenth of the text, and its F1 there
//! says when to stop. The other sees all of it, and is the result.

mod corpus;
mod export;
mod features;
mod parameters;
mod ranks;
mod scored;
mod trainer;

use std::ops::ControlFlow;

use super::progress::Progress;
use super::{Learned, gold};
use crate::input::Source;
use crate::segment::lexicon::Given;
use crate::segment::{Evaluation, Scores};
use crate::wording::counted;
use crate::{Note, Result};
use corpus::{Corpus, FOLDS};
use features::Features;
use parameters::Parameters;
use trainer::Trainer;

/// With fewer sentences, a tenth of them says nothing.
const FEWEST_TO_HOLD_OUT: usize = 20;
const MOST_EPOCHS: usize = 30;
/// Training stops after so many epochs in which F1 gains less than [`LEAST_GAIN`].
const PATIENCE: usize = 2;
const LEAST_GAIN: f64 = 0.001;
/// A short text's F1 is too noisy to stop on, so training first reads this many characters.
const LEAST_CHARACTERS: usize = 1_000_000;
/// An epoch has at least so many rounds, of at most about so many characters. Each reports progress.
const LEAST_ROUNDS: usize = 8;
const ROUND_CHARACTERS: usize = 500_000;

/// Learns word scores from segmented text. It needs no tuning, and the same input gives the same
/// model on any number of threads.
///
/// ```
/// use bellford::segment::WordLearner;
///
/// let learned = WordLearner::new("fixtures/learning/gold.txt").learn()?;
/// assert_eq!(learned.tokenizer()?.tokenize("我们喜欢学习")?, ["我们", "喜欢", "学习"]);
/// # Ok::<(), bellford::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct WordLearner {
    gold: Source,
    lexicon: Option<Given>,
    scores: Option<Scores>,
}

impl WordLearner {
    /// Takes a sentence a line with white space between its words, or CoNLL-U.
    pub fn new(gold: impl Into<Source>) -> Self {
        Self {
            gold: gold.into(),
            lexicon: None,
            scores: None,
        }
    }

    /// Learns also how far to trust a word list or dictionary. The model keeps what it needs of it.
    pub fn lexicon(mut self, source: impl Into<Source>) -> Self {
        self.lexicon = Some(Given::File(source.into()));
        self
    }

    /// As [`lexicon`](Self::lexicon), from memory.
    pub fn words(
        mut self,
        words: impl IntoIterator<Item = (impl Into<String>, impl Into<Option<f64>>)>,
    ) -> Self {
        self.lexicon = Some(Given::memory(words));
        self
    }

    /// Says what the word list's numbers mean, as for a [tokenizer](crate::segment::TokenizerBuilder::scores).
    pub fn scores(mut self, scores: Scores) -> Self {
        self.scores = Some(scores);
        self
    }

    /// Reads the files and learns the model.
    ///
    /// # Errors
    /// If a file cannot be read, the text is not segmented, or it has over 50 million characters.
    pub fn learn(self) -> Result<Learned> {
        self.learn_with(|_| ControlFlow::Continue(()))
    }

    /// As [`learn`](Self::learn), and tells `progress` of each step in a few words.
    ///
    /// # Errors
    /// Also [`Limit`](crate::ErrorKind::Limit) if `progress` breaks off.
    pub fn learn_with(self, mut progress: impl FnMut(&str) -> ControlFlow<()>) -> Result<Learned> {
        let (mut progress, mut notes) = (Progress(&mut progress), Vec::new());
        progress.report("reading")?;
        let sentences = gold::read(&self.gold, &mut notes)?;
        let mut corpus = Corpus::new(&sentences, &self.gold, &mut notes)?;
        drop(sentences);
        let ranks = ranks::read(self.lexicon, self.scores, &mut notes)?;
        progress.report("finding features")?;
        let features = Features::new(&mut corpus, &ranks, &mut notes);
        drop(ranks);
        if corpus.sentences.len() < FEWEST_TO_HOLD_OUT {
            notes.push(self.gold.note(Note::doubt(format!(
                "with only {}, none is held out, and the model will know little",
                counted(corpus.sentences.len(), "sentence")
            ))));
        }
        let (trained, epochs, held_out) = train(&corpus, &features, &mut progress)?;
        let weights = export::weights(&trained);
        Ok(Learned {
            bytes: weights.to_bytes(),
            summary: format!(
                "{} and {} from {} in {} (n-grams up to {}, word lengths up to {})",
                counted(weights.word_weights.len(), "word"),
                counted(weights.rows.len(), "n-gram"),
                counted(corpus.sentences.len(), "sentence"),
                counted(epochs, "epoch"),
                features.order,
                features.short,
            ),
            held_out,
            notes,
        })
    }
}

/// The model of the whole text, its epochs, and the other model's score.
fn train<'a>(
    corpus: &Corpus,
    features: &'a Features,
    progress: &mut Progress,
) -> Result<(Parameters<'a>, usize, Option<Evaluation>)> {
    let held = FOLDS - 1;
    let mut whole = Trainer::new(features, None);
    let mut probe =
        (corpus.sentences.len() >= FEWEST_TO_HOLD_OUT).then(|| Trainer::new(features, Some(held)));
    let mut order: Vec<_> = corpus.sentences.iter().collect();
    let round = order
        .len()
        .div_ceil(LEAST_ROUNDS.max(corpus.characters / ROUND_CHARACTERS));
    let least_epochs = LEAST_CHARACTERS.div_ceil(corpus.characters);
    let mut random = fastrand::Rng::with_seed(0);
    let (mut epoch, mut best, mut best_epoch, mut score) = (0, 0.0, 0, None::<Evaluation>);
    while epoch < MOST_EPOCHS && (epoch < least_epochs || epoch < best_epoch + PATIENCE) {
        epoch += 1;
        random.shuffle(&mut order);
        for sentences in order.chunks(round) {
            progress.report(match score {
                Some(score) => format!("epoch {epoch}, held-out F1 {:.2} %", 100.0 * score.f1()),
                None => format!("epoch {epoch}"),
            })?;
            rayon::join(
                || whole.train(sentences),
                || probe.as_mut().map(|probe| probe.train(sentences)),
            );
        }
        score = probe
            .as_mut()
            .map(|probe| probe.evaluate(&corpus.sentences));
        if let Some(score) = score.filter(|score| score.f1() > best + LEAST_GAIN) {
            (best, best_epoch) = (score.f1(), epoch);
        }
    }
    Ok((whole.average, epoch, score))
}
