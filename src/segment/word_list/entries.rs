//! What a word list holds, once it is read.

use std::ops::Range;

use crate::Note;

/// What a file is read as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// Words that all have numbers or all have none, so `Windows 10` among bare words is a word.
    Lexicon,
    /// Words of which any may have a number.
    UserWords,
    /// Two words and a count. An entry's word is the two, with one space between them.
    Bigrams,
}

/// What a header says that the numbers are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Heading {
    Scores,
    Counts,
    /// Places in order of frequency, so the lower the commoner.
    Ranks,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Entry<'a> {
    /// Never empty.
    pub(crate) word: &'a str,
    /// Finite.
    pub(crate) number: Option<f64>,
    pub(crate) line: u64,
}

/// A file's entries in their order, duplicates included.
#[derive(Debug, Default)]
pub(crate) struct WordList {
    words: String,
    entries: Vec<Stored>,
    pub(crate) heading: Option<Heading>,
    pub(crate) fields: Fields,
    pub(crate) notes: Vec<Note>,
}

/// The size limit on contents keeps offsets and lines within 32 bits, even once decoded.
#[derive(Debug)]
struct Stored {
    word: Range<u32>,
    /// NaN for none.
    number: f64,
    line: u32,
}

/// A file's format, and which of its fields were read.
#[derive(Debug, Default)]
pub(crate) struct Fields {
    pub(crate) format: String,
    /// Whether it is another program's dictionary, whose order says nothing of frequency.
    pub(crate) is_dictionary: bool,
    /// Each is empty if the file gives none.
    pub(crate) names: Vec<String>,
    pub(crate) words: Vec<usize>,
    pub(crate) second_word: Option<usize>,
    pub(crate) number: Option<usize>,
}

impl Fields {
    /// Those of a dictionary, whose format names them.
    pub(super) fn named(
        format: &str,
        names: &[&str],
        words: impl IntoIterator<Item = usize>,
        number: Option<usize>,
    ) -> Self {
        Self {
            format: format.to_owned(),
            is_dictionary: true,
            names: names.iter().map(|&name| name.to_owned()).collect(),
            words: words.into_iter().collect(),
            second_word: None,
            number,
        }
    }
}

impl WordList {
    /// An empty list with room for words of so many bytes.
    pub(super) fn new(bytes: usize, notes: Vec<Note>) -> Self {
        Self {
            words: String::with_capacity(bytes),
            notes,
            ..Self::default()
        }
    }

    pub(crate) fn entries(
        &self,
    ) -> impl ExactSizeIterator<Item = Entry<'_>> + DoubleEndedIterator + Clone {
        (0..self.entries.len()).map(|index| self.entry(index))
    }

    #[inline]
    pub(super) fn entry(&self, index: usize) -> Entry<'_> {
        let Stored { word, number, line } = &self.entries[index];
        Entry {
            word: &self.words[word.start as usize..word.end as usize],
            number: Some(*number).filter(|number| !number.is_nan()),
            line: u64::from(*line),
        }
    }

    pub(super) fn first_with_tab(&self) -> Option<Entry<'_>> {
        let tab = memchr::memchr(b'\t', self.words.as_bytes())?;
        let index = self
            .entries
            .partition_point(|entry| entry.word.end as usize <= tab);
        Some(self.entry(index))
    }

    #[inline]
    pub(super) fn push(&mut self, word: &str, number: Option<f64>, line: u64) {
        // A list counted from real text may have an entry for white space, which matches nothing.
        if !word.is_empty() {
            let start = self.words.len() as u32;
            self.words.push_str(word);
            let word = start..self.words.len() as u32;
            self.entries.push(Stored {
                word,
                number: number.unwrap_or(f64::NAN),
                line: line as u32,
            });
        }
    }

    pub(super) fn pop(&mut self) {
        if let Some(last) = self.entries.pop() {
            self.words.truncate(last.word.start as usize);
        }
    }

    pub(super) fn clear(&mut self) {
        self.words.clear();
        self.entries.clear();
    }
}
