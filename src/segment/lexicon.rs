//! A word list on its way into a model: where it comes from, and what its numbers mean.

use std::fmt;
use std::str::FromStr;

use super::word_list::{Entry, Heading, Role, WordList};
use crate::input::Source;
use crate::message::message;
use crate::sorting::Sorting;
use crate::wording::shown;
use crate::{Error, Note, Result, Setting};

/// No sum of numbers this large overflows.
const LARGEST_NUMBER: f64 = 1e200;

/// What a word list's numbers mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scores {
    /// They are scores, whose sum is maximised. They may be negative, and zero means "not a word".
    Raw,
    /// They are counts, and a word scores ln(count / total).
    Counts,
    /// The words come in order of frequency, and the n-th counts 1 / n.
    Rank,
    /// Every word scores -1, so that the fewest tokens win.
    Fewest,
}

impl Scores {
    const NAMES: [(Self, &str); 4] = [
        (Self::Raw, "raw"),
        (Self::Counts, "counts"),
        (Self::Rank, "rank"),
        (Self::Fewest, "fewest"),
    ];

    pub(super) fn are_frequencies(self) -> bool {
        matches!(self, Self::Counts | Self::Rank)
    }
}

impl FromStr for Scores {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let found = Self::NAMES.iter().find(|(_, known)| *known == name);
        let unknown = || {
            Error::invalid(format!(
                "scores are raw, counts, rank or fewest, not {}",
                shown(name)
            ))
        };
        found.map(|&(scores, _)| scores).ok_or_else(unknown)
    }
}

impl fmt::Display for Scores {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(Self::NAMES[*self as usize].1)
    }
}

/// Words as a user gave them.
#[derive(Clone, Debug)]
pub(super) enum Given {
    File(Source),
    Memory(Vec<(String, Option<f64>)>),
}

impl Given {
    pub fn memory(
        words: impl IntoIterator<Item = (impl Into<String>, impl Into<Option<f64>>)>,
    ) -> Self {
        Self::Memory(
            words
                .into_iter()
                .map(|(word, number)| (word.into(), number.into()))
                .collect(),
        )
    }

    pub fn load(self, role: Role) -> Result<Lexicon> {
        Ok(match self {
            Self::File(source) => Lexicon::File(WordList::read(&source, role)?.into(), source),
            Self::Memory(words) => Lexicon::Memory(words),
        })
    }
}

pub(super) enum Lexicon {
    /// Lines of a word, a space and a count.
    BuiltIn(String),
    File(Box<WordList>, Source),
    Memory(Vec<(String, Option<f64>)>),
}

impl Lexicon {
    pub fn notes(&self) -> &[Note] {
        match self {
            Self::File(list, _) => &list.notes,
            _ => &[],
        }
    }

    pub fn entries(&self) -> Vec<Entry<'_>> {
        match self {
            Self::BuiltIn(text) => super::english::entries(text),
            Self::File(list, _) => list.entries().collect(),
            Self::Memory(words) => {
                let entries = words.iter().map(|(word, number)| Entry {
                    word,
                    number: *number,
                    line: 0,
                });
                entries
                    .filter(|entry| !entry.word.trim().is_empty())
                    .collect()
            }
        }
    }

    /// What the numbers mean when the user has not said.
    pub fn guess_scores(&self, entries: &[Entry], notes: &mut Vec<Note>) -> Scores {
        let is_count = |entry: &Entry| {
            entry
                .number
                .is_none_or(|number| number >= 0.0 && number.fract() == 0.0)
        };
        match self {
            _ if entries.iter().all(|entry| entry.number.is_none()) => {
                if let Self::File(list, source) = self
                    && list.may_be_ranked()
                {
                    notes.push(source.note(Note::doubt(message!(
                        "the words are not in alphabetical order; if the commonest come first, use {}",
                        Setting::Scores.to("rank")
                    ))));
                }
                Scores::Fewest
            }
            Self::BuiltIn(_) => Scores::Counts,
            Self::Memory(_) => Scores::Raw,
            Self::File(list, source) => match list.heading {
                Some(Heading::Scores) => Scores::Raw,
                Some(Heading::Counts) => Scores::Counts,
                Some(Heading::Ranks) => Scores::Rank,
                None if entries.iter().all(is_count) => {
                    notes.push(source.note(Note::assumed(message!(
                        "the numbers are read as counts; {} adds them as they are",
                        Setting::Scores.to("raw")
                    ))));
                    Scores::Counts
                }
                None => Scores::Raw,
            },
        }
    }

    /// Makes the lexicon's own entries fit for a model: each has a number in range, unless none is needed.
    pub fn prepare(&self, entries: &mut [Entry], scores: Scores) -> Result<()> {
        if scores == Scores::Rank {
            if matches!(self, Self::File(list, _) if list.heading == Some(Heading::Ranks)) {
                let rank = |entry: &Entry| entry.number.unwrap_or(f64::INFINITY);
                entries.order_by(|a, b| rank(a).total_cmp(&rank(b)));
            }
            (1..)
                .zip(entries.iter_mut())
                .for_each(|(rank, entry)| entry.number = Some(f64::from(rank)));
        }
        if let Some(bare) = entries
            .iter()
            .find(|entry| entry.number.is_none() && scores != Scores::Fewest)
        {
            let error = Error::invalid(format!("{} has no number", shown(bare.word)));
            return Err(self.locate(error, bare).advise(message!(
                "{} and {} need no numbers",
                Setting::Scores.to("rank"),
                Setting::Scores.to("fewest")
            )));
        }
        self.convert(entries, scores)?;
        if entries
            .iter()
            .all(|entry| entry.number == Some(0.0) && scores != Scores::Fewest)
        {
            return Err(self.name(Error::invalid(
                "the list has no word with a number other than zero",
            )));
        }
        Ok(())
    }

    /// Checks the numbers that are there, and turns ranks into counts.
    pub fn convert(&self, entries: &mut [Entry], scores: Scores) -> Result<()> {
        for entry in entries.iter_mut().filter(|_| scores != Scores::Fewest) {
            let Some(number) = entry.number else { continue };
            let fault = |what: &str| {
                self.locate(
                    Error::invalid(format!("{} has {what}: {number:?}", shown(entry.word))),
                    entry,
                )
            };
            if number.is_nan() || number.abs() > LARGEST_NUMBER {
                return Err(fault("a number out of range"));
            }
            if scores.are_frequencies() && number < 0.0 {
                return Err(fault("a negative count").advise(message!(
                    "{} takes negative scores",
                    Setting::Scores.to("raw")
                )));
            }
            if scores == Scores::Rank && number != 0.0 {
                entry.number = Some(number.max(1.0).recip());
            }
        }
        Ok(())
    }

    pub fn name(&self, error: Error) -> Error {
        match self {
            Self::File(_, source) => error.in_file(source.name()),
            _ => error,
        }
    }

    fn locate(&self, error: Error, entry: &Entry) -> Error {
        match self {
            Self::File(..) => self.name(error).at_line(entry.line),
            _ => error,
        }
    }
}
