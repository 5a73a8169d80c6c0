//! Word lists: a word a line, with or without a number, or the same in JSON.

mod columns;
mod json;
mod layout;
mod spaced;
#[cfg(test)]
mod tests;

use std::ops::Range;

use crate::input::{Contents, NumberColumn, Source, counted, json::is_json, shown};
use crate::{Error, Result};
use layout::Layout;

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
    pub(crate) notes: Vec<String>,
}

/// The size limit on contents keeps offsets and lines within 32 bits.
#[derive(Debug)]
struct Stored {
    word: Range<u32>,
    /// NaN for none.
    number: f64,
    line: u32,
}

impl WordList {
    pub(crate) fn read(source: &Source, role: Role) -> Result<Self> {
        Self::parse(&source.contents()?, role)
    }

    /// Reads contents that turned out to be no model.
    pub(crate) fn parse(contents: &Contents, role: Role) -> Result<Self> {
        let source = contents.source();
        let (text, notes) = contents.text()?;
        let mut list = Self {
            words: String::with_capacity(text.len()),
            notes,
            ..Self::default()
        };
        let filled = if is_json(&text) {
            json::read(&text, source, &mut list)
        } else {
            list.fill(&text, source, role)
        };
        filled
            .and_then(|()| list.check(role))
            .map_err(|error| error.in_file(source.name()))?;
        Ok(list)
    }

    pub(crate) fn entries(&self) -> impl ExactSizeIterator<Item = Entry<'_>> + Clone {
        self.entries
            .iter()
            .map(|Stored { word, number, line }| Entry {
                word: &self.words[word.start as usize..word.end as usize],
                number: Some(*number).filter(|number| !number.is_nan()),
                line: u64::from(*line),
            })
    }

    fn fill(&mut self, text: &str, source: &Source, role: Role) -> Result<()> {
        let (mut layout, header) = Layout::detect(text, source, role)?;
        self.heading = header.heading;
        self.notes.extend(header.note.map(|note| source.note(note)));
        let body = || numbered_lines(text).skip(header.lines);
        let mut numbers = layout.numbers(body(), source, self.heading)?;
        let header_line = header
            .lines
            .checked_sub(1)
            .and_then(|last| text.lines().nth(last));
        let mut comments = 0;
        for (line, text) in body().filter(|&(_, text)| Some(text) != header_line) {
            source
                .check_length(text)
                .map_err(|error| error.at_line(line))?;
            match layout
                .split(text, role)
                .map_err(|error| error.at_line(line))?
            {
                Line::Entry(word, cell) => self.push(word, cell, line, &mut numbers)?,
                Line::Comment => comments += 1,
                Line::Blank => {}
            }
        }
        if comments > 0 {
            self.notes
                .push(source.note(format!("skipped {}", counted(comments, "comment line"))));
        }
        Ok(())
    }

    #[inline]
    fn push(
        &mut self,
        word: &str,
        cell: &str,
        line: u64,
        numbers: &mut NumberColumn,
    ) -> Result<()> {
        let number = match cell {
            "" => f64::NAN,
            _ => numbers
                .read(cell)
                .map_err(|error| error.at_line(line))?
                .to_f64(),
        };
        // A list counted from real text may have an entry for white space, which matches nothing.
        if !word.is_empty() {
            let start = self.words.len() as u32;
            self.words.push_str(word);
            let word = start..self.words.len() as u32;
            self.entries.push(Stored {
                word,
                number,
                line: line as u32,
            });
        }
        Ok(())
    }

    fn check(&self, role: Role) -> Result<()> {
        if self.entries.is_empty() && role != Role::UserWords {
            return Err(Error::invalid("the file holds no words"));
        }
        let is_bigram =
            |entry: &Entry| entry.number.is_some() && entry.word.split(' ').count() == 2;
        match (role == Role::Bigrams).then(|| self.entries().find(|entry| !is_bigram(entry))) {
            Some(Some(Entry { word, line, .. })) => {
                let cause = format!("expected two words and a count, found {}", shown(word));
                Err(Error::invalid(cause).at_line(line))
            }
            _ => Ok(()),
        }
    }
}

/// What one line of a list holds.
enum Line<'a> {
    /// A word, and its number as written or else nothing.
    Entry(&'a str, &'a str),
    Comment,
    Blank,
}

fn numbered_lines(text: &str) -> impl Iterator<Item = (u64, &str)> + Clone {
    let mut start = 0;
    (1..).zip(memchr::memchr_iter(b'\n', text.as_bytes()).map(move |end| {
        let line = &text[start..end];
        start = end + 1;
        line
    }))
}
