//! The options of a tokenizer, and the choice of its model.

use std::str::FromStr;

use super::jieba::Jieba;
use super::lexicon::{Given, Lexicon};
use super::model::Model;
use super::unigram::Unigram;
use super::word_list::{Entry, Role, WordList};
use super::words::{Recipe, Words};
use super::{Scores, Tokenizer, english};
use crate::input::Source;
use crate::message::message;
use crate::wording::shown;
use crate::{Engine, Error, Message, Note, Result, Setting};

/// Another tokenizer whose output is to be matched exactly.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Compat {
    /// `jieba.tokens(text, HMM=False)`. As there, each white-space character is a token.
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
    engine: Engine,
}

impl Tokenizer {
    /// The built-in English word counts.
    pub fn english() -> Self {
        Self::builder().build().expect("the built-in list is sound")
    }

    /// Reads a word list, a SentencePiece unigram `.model` or a Unigram `tokenizer.json`.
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
    /// Reads a word list, a SentencePiece unigram `.model` or a Unigram `tokenizer.json`.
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
        let (model, entries) = match self.lexicon.take() {
            None if self.compat.is_some() => {
                return Err(Error::invalid("matching jieba needs its dictionary")
                    .advise(message!("give jieba's dict.txt to {}", Setting::Lexicon)));
            }
            None => self.word_model(&Lexicon::BuiltIn(english::text()), &mut notes)?,
            Some(Given::File(source)) => self.file_model(source, &mut notes)?,
            Some(words) => self.word_model(&words.load(Role::Lexicon)?, &mut notes)?,
        };
        Ok(Tokenizer {
            model: model.into(),
            engine: self.engine,
            entries,
            notes: notes.into(),
            idle: Default::default(),
        })
    }

    fn file_model(&mut self, source: Source, notes: &mut Vec<Note>) -> Result<(Model, usize)> {
        let contents = source.contents()?;
        let unigram = Unigram::recognise(contents.bytes(), source.name(), notes);
        let Some(mut unigram) = unigram.map_err(|error| error.in_file(source.name()))? else {
            let list = WordList::parse(&contents, Role::Lexicon)?;
            drop(contents);
            return self.word_model(&Lexicon::File(list, source), notes);
        };
        let for_lists = [
            (Setting::Scores, self.scores.is_some()),
            (Setting::User, !self.user.is_empty()),
            (Setting::Bigrams, self.bigrams.is_some()),
            (Setting::Compat, self.compat.is_some()),
        ];
        refuse(&for_lists, "a subword model").map_err(|error| error.in_file(source.name()))?;
        unigram.strict |= self.strict;
        let ids = unigram.vocabulary.len();
        Ok((Model::Unigram(unigram), ids))
    }

    fn word_model(&mut self, lexicon: &Lexicon, notes: &mut Vec<Note>) -> Result<(Model, usize)> {
        notes.extend_from_slice(lexicon.notes());
        let mut words = lexicon.entries();
        if words.is_empty() {
            return Err(lexicon.name(Error::invalid("the list holds no words")));
        }
        let scores = self.choose_scores(lexicon, &words, notes)?;
        lexicon.prepare(&mut words, scores)?;
        let user_lists = self
            .user
            .drain(..)
            .map(|given| given.load(Role::UserWords))
            .collect::<Result<Vec<_>>>()?;
        let user = extra_entries(&user_lists, scores, notes)?;
        let entries = words.len() + user.len();
        if self.compat == Some(Compat::Jieba) {
            return Ok((Model::Jieba(Jieba::new(&words, &user)), entries));
        }

        let pair_list = self
            .bigrams
            .clone()
            .map(|source| Given::File(source).load(Role::Bigrams))
            .transpose()?;
        let pairs = extra_entries(pair_list.as_slice(), Scores::Counts, notes)?;
        let (model, used) = Words::new(&Recipe {
            words: &words,
            user: &user,
            pairs: &pairs,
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
        Ok((Model::Words(model), entries))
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
