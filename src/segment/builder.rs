//! The options of a tokenizer, and the choice of its model.

use std::str::FromStr;

use super::array::Backing;
use super::compiled::{self, Compiled, MADE_FROM};
use super::container::{self, Container, Kind};
use super::jieba::Jieba;
use super::learned::{Crf, weights::Weights};
use super::lexicon::{Given, Lexicon};
use super::model::Model;
use super::recognise::{Recognised, recognise};
use super::unigram::{Template, Unigram};
use super::word_list::{Entry, Role};
use super::words::{Pairs, Recipe, Words};
use super::{Scores, Tokenizer, english, explain};
use crate::input::{Explanation, Source};
use crate::message::message;
use crate::wording::shown;
use crate::{Engine, Error, Message, Note, Result, Setting};

/// Another tokenizer whose output is to be matched exactly.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Compat {
    /// `jieba.cut(text, HMM=False)`. As there, each white-space character is a token.
    Jieba,
}

impl FromStr for Compat {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name {
            "jieba" => Ok(Self::Jieba),
            _ => Err(Error::invalid(format!(
                "only jieba can be matched, not {}",
                shown(name)
            ))),
        }
    }
}

/// The options of a [`Tokenizer`]. With none, it is built-in English.
///
/// ```
/// use bellford::segment::Tokenizer;
///
/// let tokenizer = Tokenizer::builder().user_words([("bellford", None)]).build()?;
/// assert_eq!(tokenizer.tokenize("installbellfordnow")?, ["install", "bellford", "now"]);
/// # Ok::<(), bellford::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct TokenizerBuilder {
    lexicon: Option<Given>,
    scores: Option<Scores>,
    user: Vec<Given>,
    bigrams: Option<Source>,
    compat: Option<Compat>,
    strict: bool,
    special: bool,
    engine: Engine,
}

/// A model, with its count of entries and how its file was read.
type Loaded = (Model, usize, Explanation);

impl Tokenizer {
    /// Built-in English, which has counts of words and of pairs of words.
    pub fn english() -> Self {
        Self::builder().build().expect("the built-in list is sound")
    }

    /// Reads a word list or a dictionary, a SentencePiece unigram `.model` or `.vocab`, a Unigram
    /// `tokenizer.json`, a [learned](super::WordLearner) model, or a [compiled](Tokenizer::compile)
    /// lexicon.
    ///
    /// # Errors
    /// As for [`TokenizerBuilder::build`].
    pub fn read(source: impl Into<Source>) -> Result<Self> {
        Self::builder().lexicon(source).build()
    }

    /// Words with [raw](super::Scores::Raw) scores.
    ///
    /// # Errors
    /// If there is no word, or a score is not finite.
    pub fn from_scores(scores: impl IntoIterator<Item = (impl Into<String>, f64)>) -> Result<Self> {
        Self::builder().words(scores).build()
    }

    /// The way to every option.
    pub fn builder() -> TokenizerBuilder {
        TokenizerBuilder::default()
    }
}

impl TokenizerBuilder {
    /// Reads a word list or a dictionary, a SentencePiece unigram `.model` or `.vocab`, a Unigram
    /// `tokenizer.json`, a [learned](super::WordLearner) model, or a [compiled](Tokenizer::compile)
    /// lexicon.
    pub fn lexicon(mut self, source: impl Into<Source>) -> Self {
        self.lexicon = Some(Given::File(source.into()));
        self
    }

    /// Takes the word list from memory. Its numbers are [`Scores::Raw`] unless set otherwise.
    pub fn words(
        mut self,
        words: impl IntoIterator<Item = (impl Into<String>, impl Into<Option<f64>>)>,
    ) -> Self {
        self.lexicon = Some(Given::memory(words));
        self
    }

    /// Says what the word list's numbers mean.
    ///
    /// Otherwise a header decides. With none, whole numbers that are not negative are counts, other
    /// numbers are raw, and a list with no numbers gives the fewest tokens.
    pub fn scores(mut self, scores: Scores) -> Self {
        self.scores = Some(scores);
        self
    }

    /// Adds a file of words, over the lexicon's own and those added before.
    ///
    /// Their numbers mean what the lexicon's do. A word without one scores just enough to stay whole.
    pub fn user(mut self, source: impl Into<Source>) -> Self {
        self.user.push(Given::File(source.into()));
        self
    }

    /// As [`user`](Self::user), from memory.
    pub fn user_words(
        mut self,
        words: impl IntoIterator<Item = (impl Into<String>, impl Into<Option<f64>>)>,
    ) -> Self {
        self.user.push(Given::memory(words));
        self
    }

    /// Reads `word word count` rows, by which each word's score depends on the word before it.
    ///
    /// They replace those of built-in English.
    pub fn bigrams(mut self, source: impl Into<Source>) -> Self {
        self.bigrams = Some(source.into());
        self
    }

    /// Gives exactly another tokenizer's output.
    pub fn compat(mut self, compat: Compat) -> Self {
        self.compat = Some(compat);
        self
    }

    /// Fails on text that the words cannot cover, where the default is to keep it.
    pub fn strict(mut self, strict: bool) -> Self {
        self.strict = strict;
        self
    }

    /// Adds a subword model's special tokens, such as `</s>`, to every segmentation.
    pub fn special(mut self, special: bool) -> Self {
        self.special = special;
        self
    }

    /// Builds each lattice as a graph for this engine. The default makes one pass and builds none.
    pub fn engine(mut self, engine: Engine) -> Self {
        self.engine = engine;
        self
    }

    /// Reads the files and builds the model.
    ///
    /// # Errors
    /// If a file cannot be read, a model has a step that is not implemented, or options conflict.
    pub fn build(mut self) -> Result<Tokenizer> {
        let mut notes = Vec::new();
        let (model, entries, explanation) = match self.lexicon.take() {
            None if self.compat.is_some() => {
                return Err(Error::invalid("matching jieba needs its dictionary")
                    .advise(message!("give jieba's dict.txt to {}", Setting::Lexicon)));
            }
            None if self.takes_compiled_english() => {
                let Compiled {
                    model,
                    entries,
                    explanation,
                    ..
                } = compiled_english()?;
                let file = english::NAME.into();
                (
                    model,
                    entries,
                    Explanation {
                        file,
                        ..explanation
                    },
                )
            }
            None => self.word_model(&Lexicon::BuiltIn(english::text()), &mut notes)?,
            Some(Given::File(source)) => self.file_model(source, &mut notes)?,
            Some(words) => self.word_model(&words.load(Role::Lexicon)?, &mut notes)?,
        };
        let template = match &model {
            Model::Unigram(unigram) if self.special => {
                let file = &explanation.file;
                let template = unigram.template().map_err(|error| error.in_file(file))?;
                if template.is_empty() {
                    notes.push(
                        Note::skipped("the model has no special tokens to add").in_file(file),
                    );
                }
                template
            }
            _ => Template::default(),
        };
        Ok(Tokenizer {
            template,
            explanation: explanation.into(),
            model: model.into(),
            engine: self.engine,
            entries,
            notes: notes.into(),
            idle: Default::default(),
        })
    }

    /// Any option that changes the model has it built from the list.
    fn takes_compiled_english(&self) -> bool {
        let is_changed = self.scores.is_some() || self.bigrams.is_some() || !self.user.is_empty();
        !(is_changed || self.strict || self.special) && cfg!(target_endian = "little")
    }

    fn file_model(&mut self, source: Source, notes: &mut Vec<Note>) -> Result<Loaded> {
        if let Some(backing) = compiled::mapped(&source) {
            return self.stored_model(&backing, &source, notes);
        }
        match recognise(&source, notes)? {
            Recognised::Stored(contents) => {
                self.stored_model(&Backing::Borrowed(contents.bytes()), &source, notes)
            }
            Recognised::Subword(unigram) => self.subword_model(*unigram, &source),
            Recognised::List(lexicon) => self.word_model(&lexicon, notes),
        }
    }

    fn stored_model(
        &mut self,
        backing: &Backing,
        source: &Source,
        notes: &mut Vec<Note>,
    ) -> Result<Loaded> {
        let stored =
            container::read(backing.bytes()).map_err(|error| error.in_file(source.name()))?;
        match stored.kind {
            Kind::Learned => self.learned_model(backing.bytes(), &stored, source, notes),
            Kind::Compiled => (self.compiled_model(backing, stored, source))
                .map_err(|error| error.in_file(source.name())),
        }
    }

    fn compiled_model(
        &mut self,
        backing: &Backing,
        stored: Container,
        source: &Source,
    ) -> Result<Loaded> {
        let version = stored.version;
        let Compiled {
            mut model,
            entries,
            special,
            mut explanation,
        } = Compiled::load(backing, stored)?;
        let has_ids = model.vocabulary().is_some();
        let fixed = [
            (Setting::Scores, self.scores.is_some()),
            (Setting::User, !self.user.is_empty()),
            (Setting::Bigrams, self.bigrams.is_some()),
            (
                Setting::Compat,
                self.compat.is_some() && !matches!(model, Model::Jieba(_)),
            ),
            (Setting::Column, !source.columns.is_empty()),
            (
                Setting::Strict,
                self.strict && !has_ids && !model.is_strict(),
            ),
        ];
        refuse(&fixed, "a compiled lexicon")
            .map_err(|error| error.with_hint("give it when the lexicon is compiled"))?;
        refuse(
            &[(Setting::Special, self.special && !has_ids)],
            "a word list",
        )?;
        if let Model::Unigram(unigram) = &mut model {
            unigram.strict |= self.strict;
            self.special |= special;
        }
        explanation.file = source.name().into();
        let own = format!("a compiled lexicon of format version {version}{MADE_FROM}");
        explanation.format.insert_str(0, &own);
        Ok((model, entries, explanation))
    }

    fn subword_model(&self, mut unigram: Unigram, source: &Source) -> Result<Loaded> {
        let for_lists = [
            (Setting::Scores, self.scores.is_some()),
            (Setting::User, !self.user.is_empty()),
            (Setting::Bigrams, self.bigrams.is_some()),
            (Setting::Compat, self.compat.is_some()),
            (Setting::Column, !source.columns.is_empty()),
        ];
        refuse(&for_lists, "a subword model").map_err(|error| error.in_file(source.name()))?;
        unigram.strict |= self.strict;
        let ids = unigram.vocabulary.len();
        let explanation = explain::subword_model(&unigram, source);
        Ok((Model::Unigram(unigram), ids, explanation))
    }

    fn learned_model(
        &mut self,
        bytes: &[u8],
        stored: &Container,
        source: &Source,
        notes: &mut Vec<Note>,
    ) -> Result<Loaded> {
        let in_file = |error: Error| error.in_file(source.name());
        let for_others = [
            (Setting::Scores, self.scores.is_some()),
            (Setting::Bigrams, self.bigrams.is_some()),
            (Setting::Compat, self.compat.is_some()),
            (Setting::Column, !source.columns.is_empty()),
            (Setting::Strict, self.strict),
            (Setting::Special, self.special),
        ];
        refuse(&for_others, "a learned model").map_err(in_file)?;
        let sections = Vec::from_iter(stored.sections.iter().map(|range| &bytes[range.clone()]));
        let weights = Weights::from_sections(&sections).map_err(in_file)?;
        let user_lists = self.user_lists()?;
        let user = extra_entries(&user_lists, Scores::Raw, notes)?;
        let crf = Crf::new(&weights, &user, notes);
        let explanation = explain::learned_model(&weights, crf.order(), stored.version, source);
        let entries = weights.word_weights.len() + user.len();
        Ok((Model::Learned(crf), entries, explanation))
    }

    fn user_lists(&mut self) -> Result<Vec<Lexicon>> {
        let lists = self.user.drain(..);
        lists.map(|given| given.load(Role::UserWords)).collect()
    }

    fn word_model(&mut self, lexicon: &Lexicon, notes: &mut Vec<Note>) -> Result<Loaded> {
        refuse(&[(Setting::Special, self.special)], "a word list")?;
        notes.extend_from_slice(lexicon.notes());
        let mut words = lexicon.entries();
        if words.is_empty() {
            return Err(lexicon.name(Error::invalid("the list holds no words")));
        }
        let scores = self.choose_scores(lexicon, &words, notes)?;
        let explanation = explain::word_list(lexicon, &words, scores);
        lexicon.prepare(&mut words, scores)?;
        let user_lists = self.user_lists()?;
        let user = extra_entries(&user_lists, scores, notes)?;
        let entries = words.len() + user.len();
        if self.compat == Some(Compat::Jieba) {
            return Ok((
                Model::Jieba(Jieba::new(&words, &user)),
                entries,
                explanation,
            ));
        }

        let pair_list = self
            .bigrams
            .clone()
            .map(|source| Given::File(source).load(Role::Bigrams))
            .transpose()?;
        let pairs = extra_entries(pair_list.as_slice(), Scores::Counts, notes)?;
        let is_built_in = matches!(lexicon, Lexicon::BuiltIn(_)) && scores == Scores::Counts;
        let built_in_pairs = (is_built_in && self.bigrams.is_none()).then(english::pairs);
        let (model, used) = Words::new(&Recipe {
            words: &words,
            user: &user,
            pairs: built_in_pairs
                .as_deref()
                .map_or(Pairs::Listed(&pairs), Pairs::BuiltIn),
            scores,
            strict: self.strict,
        });
        if let Some(source) = self.bigrams.as_ref().filter(|_| used < pairs.len()) {
            notes.push(source.note(Note::skipped(format!(
                "{} of {} pairs are unused, for a word that the lexicon lacks or a count of zero",
                pairs.len() - used,
                pairs.len()
            ))));
        }
        Ok((Model::Words(model), entries, explanation))
    }

    fn choose_scores(
        &self,
        lexicon: &Lexicon,
        words: &[Entry],
        notes: &mut Vec<Note>,
    ) -> Result<Scores> {
        if self.compat.is_some() {
            let other_scores = self.scores.is_some_and(|scores| scores != Scores::Counts);
            refuse(
                &[
                    (Setting::Scores, other_scores),
                    (Setting::Bigrams, self.bigrams.is_some()),
                    (Setting::Strict, self.strict),
                ],
                Setting::Compat.to("jieba"),
            )?;
            return Ok(Scores::Counts);
        }
        let scores = self
            .scores
            .unwrap_or_else(|| lexicon.guess_scores(words, notes));
        if self.bigrams.is_some() && !scores.are_frequencies() {
            let error = Error::invalid(format!(
                "bigrams need a lexicon of counts or ranks, and its scores are {scores}"
            ));
            return Err(lexicon.name(error).advise(message!(
                "if it has counts, say so with {}",
                Setting::Scores.to("counts")
            )));
        }
        Ok(scores)
    }
}

fn compiled_english() -> Result<Compiled> {
    let bytes = english::compiled();
    Compiled::load(&Backing::BuiltIn(bytes), container::read_trusted(bytes)?)
}

/// The entries of lists that go with the lexicon.
fn extra_entries<'a>(
    lists: &'a [Lexicon],
    scores: Scores,
    notes: &mut Vec<Note>,
) -> Result<Vec<Entry<'a>>> {
    let mut all = Vec::new();
    for list in lists {
        notes.extend_from_slice(list.notes());
        let mut entries = list.entries();
        list.convert(&mut entries, scores)?;
        all.append(&mut entries);
    }
    Ok(all)
}

/// Refuses the first option that is set.
fn refuse(options: &[(Setting, bool)], reason: impl Into<Message>) -> Result<()> {
    match options.iter().find(|(_, is_set)| *is_set) {
        Some(&(setting, _)) => Err(Error::invalid(message!(
            "{} does not go with {}",
            setting,
            reason
        ))),
        None => Ok(()),
    }
}
