//! Files that read as word lists, but are not, or may not be.

use super::entries::{Entry, Role, WordList};
use crate::input::{Source, is_number};
use crate::message::message;
use crate::wording::shown;
use crate::{Error, Note, Result, Setting};

/// How many entries, from all through a list, stand for the rest.
const SAMPLE_ENTRIES: usize = 1000;
/// In a shorter list, a pattern may be chance.
const FEWEST_FOR_PATTERN: usize = 20;

/// Refuses the text files of language models and of BPE tokenizers.
pub(super) fn refuse_other_formats(text: &str) -> Result<()> {
    let head = || text.lines().take(100).map(str::trim);
    if head().any(|line| line == "\\data\\") && head().any(|line| line.starts_with("ngram ")) {
        return Err(
            Error::invalid("this is an ARPA language model, and not a word list").advise(message!(
                "write its 1-grams as rows of a word and a score, and give those to {}",
                Setting::Lexicon
            )),
        );
    }
    let is_token_rank =
        |(line, (token, rank)): (&str, (&str, u8))| line == format!("{token} {rank}");
    let tiktoken = [("IQ==", 0), ("Ig==", 1)];
    match head().next() {
        Some(first) if first.starts_with("#version: 0.") => {
            Err(subwords("the merges of a BPE model"))
        }
        _ if head()
            .zip(tiktoken)
            .filter(|&row| is_token_rank(row))
            .count()
            == 2 =>
        {
            Err(subwords("a tiktoken BPE vocabulary"))
        }
        _ => Ok(()),
    }
}

fn subwords(what: &str) -> Error {
    Error::invalid(format!("this is {what}, and not a word list")).advise(message!(
        "of subword models, {} takes a SentencePiece unigram .model or .vocab, or a Unigram tokenizer.json",
        Setting::Lexicon
    ))
}

impl WordList {
    fn sample(&self) -> impl ExactSizeIterator<Item = Entry<'_>> + Clone {
        let step = self.entries().len().div_ceil(SAMPLE_ENTRIES).max(1);
        (0..self.entries().len())
            .step_by(step)
            .map(|index| self.entry(index))
    }

    pub(super) fn check(&self, role: Role) -> Result<()> {
        if self.entries().len() == 0 && role != Role::UserWords {
            return Err(Error::invalid("the file holds no words"));
        }
        if role != Role::Bigrams {
            return self.refuse_subwords();
        }
        let is_bigram =
            |entry: &Entry| entry.number.is_some() && entry.word.split(' ').count() == 2;
        match self.entries().find(|entry| !is_bigram(entry)) {
            Some(Entry { word, line, .. }) => {
                let cause = format!("expected two words and a count, found {}", shown(word));
                Err(Error::invalid(cause).at_line(line))
            }
            None => Ok(()),
        }
    }

    /// Subword vocabularies mark where a word starts, ends or goes on, and no text has those marks.
    fn refuse_subwords(&self) -> Result<()> {
        let count = |is_marked: fn(&str) -> bool| {
            self.sample().filter(|entry| is_marked(entry.word)).count()
        };
        let are_many = |is_marked| count(is_marked) * 8 >= self.sample().len().max(9);
        let goes_on = |word: &str| {
            word.strip_prefix("##")
                .is_some_and(|rest| rest.starts_with(char::is_alphanumeric))
        };
        let has_unknown = || self.entries().any(|entry| entry.word == "[UNK]");
        if are_many(goes_on) || count(goes_on) > 0 && has_unknown() {
            Err(subwords("a WordPiece vocabulary"))
        } else if are_many(|word| {
            word.starts_with('Ġ') || word.ends_with("@@") || word.ends_with("</w>")
        }) {
            Err(subwords("a BPE vocabulary"))
        } else if are_many(|word| word.starts_with('▁')) {
            Err(subwords(
                "a list of SentencePiece's pieces without their log-probabilities",
            ))
        } else {
            Ok(())
        }
    }

    /// Notes entries that look like whole rows, or like the wrong column.
    pub(super) fn note_odd_entries(&mut self, source: &Source, role: Role) {
        let is_odd = |entry: &Entry| {
            let word = entry.word;
            let most_spaces = if role == Role::Lexicon { 0 } else { 3 };
            is_number(word)
                || word.matches(' ').count() > most_spaces
                || word.contains(char::is_alphanumeric)
                    && word.contains(|c| "/\\|,;:=<>[]{}\"".contains(c))
        };
        let odd: Vec<_> = self.sample().filter(is_odd).collect();
        let (what, example) = match self.first_with_tab().or_else(|| self.first_of_rows()) {
            Some(entry) => ("some entries look like rows of a table", entry),
            None if odd.len() * 2 > self.sample().len() => {
                ("most entries do not look like words", odd[odd.len() / 2])
            }
            None => return,
        };
        let (word, line) = (shown(example.word), example.line);
        self.notes.push(source.note(Note::doubt(message!(
            "{what}: line {line} gives {word}; if the words are one field of a table, name it with {}",
            Setting::Column.to("word=FIELD")
        ))));
    }

    /// The first of two neighbours that are different words with a number, but were read whole.
    fn first_of_rows(&self) -> Option<Entry<'_>> {
        fn word_of_row<'a>(entry: &Entry<'a>) -> Option<&'a str> {
            let may_be =
                entry.number.is_none() && entry.word.ends_with(|c: char| c.is_ascii_digit());
            let (word, cell) =
                may_be.then(|| entry.word.rsplit_once([',', ';', '|', ':', '=', ' ']))??;
            (is_number(cell) && word.contains(char::is_alphabetic)).then_some(word)
        }
        if self.fields.is_dictionary || self.fields.number.is_some() {
            return None;
        }
        let mut pairs = self.entries().zip(self.entries().skip(1));
        let found = pairs
            .find(|(a, b)| word_of_row(a).is_some_and(|a| word_of_row(b).is_some_and(|b| a != b)));
        found.map(|(first, _)| first)
    }

    /// Numbers that count the entries off, as ranks and ids do, are unlikely to be frequencies.
    pub(super) fn note_ranks(&mut self, source: &Source) {
        let counts_from = |first: u32| {
            (self.entries().zip(first..)).all(|(entry, place)| entry.number == Some(place.into()))
        };
        if self.heading.is_none()
            && self.entries().len() >= FEWEST_FOR_PATTERN
            && (counts_from(0) || counts_from(1))
        {
            self.notes.push(source.note(Note::doubt(message!(
                "the numbers count the lines, so if they are ranks, use {}",
                Setting::Scores.to("rank")
            ))));
        }
    }

    /// Whether the words may be in order of frequency: about as many neighbours rise as fall.
    ///
    /// Other alphabets and ways of sorting leave a few out of order in a sorted list too.
    pub(crate) fn may_be_ranked(&self) -> bool {
        let count = self.entries().len();
        let lower = |index: usize| self.entry(index).word.chars().flat_map(char::to_lowercase);
        // The tail of a ranked list is alphabetical, among words of one frequency.
        let pairs = 1..count.min(SAMPLE_ENTRIES);
        let falls = pairs
            .clone()
            .filter(|&index| lower(index - 1).gt(lower(index)))
            .count();
        !self.fields.is_dictionary
            && count >= FEWEST_FOR_PATTERN
            && (1..4).contains(&(5 * falls / pairs.len()))
    }
}
