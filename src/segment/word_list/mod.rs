//! Word lists: a word a line, with or without a number, or the same in JSON.

mod columns;
mod detect;
mod header;
mod json;
mod layout;
mod spaced;
#[cfg(test)]
mod tests;

use std::ops::Range;

use memchr::{memchr_iter, memchr2};

use crate::input::{
    Contents, DecimalMark, NumberColumn, Source, is_number, json::is_json, without_remarks,
};
use crate::message::message;
use crate::wording::{counted, shown};
use crate::{Error, Note, Result, Setting};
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
        let document = without_remarks(&text);
        let filled = if is_json(&document) {
            json::read(&document, source, &mut list)
        } else {
            list.fill(&text, source, role)
        };
        filled
            .and_then(|()| list.check(role))
            .map_err(|error| error.in_file(source.name()))?;
        if role == Role::Lexicon {
            list.note_ranks(source);
        }
        Ok(list)
    }

    pub(crate) fn entries(
        &self,
    ) -> impl ExactSizeIterator<Item = Entry<'_>> + DoubleEndedIterator + Clone {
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
        self.notes
            .extend(header.notes.iter().cloned().map(|note| source.note(note)));
        let body = || numbered_lines(text).skip(header.lines);
        // Most lists hold only whole numbers, and are spared the search for a decimal mark.
        let (mut ahead, mut numbers) = (layout.clone(), None);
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
                Line::Entry(word, "") => self.push(word, None, line),
                Line::Entry(word, cell) => {
                    let number = match (cell.parse::<u64>(), &mut numbers) {
                        (Ok(whole), _) => whole as f64,
                        (_, Some(numbers)) => read_number(cell, line, numbers)?,
                        (_, none) => read_number(
                            cell,
                            line,
                            none.insert(self.number_column(&mut ahead, body(), source)?),
                        )?,
                    };
                    self.push(word, Some(number), line);
                }
                Line::Comment => comments += 1,
                Line::Blank => {}
            }
        }
        if comments > 0 {
            self.notes.push(source.note(Note::skipped(format!(
                "skipped {}",
                counted(comments, "comment line")
            ))));
        }
        self.drop_total(source);
        Ok(())
    }

    /// A reader for the list's numbers, which has seen enough of them to know their mark.
    fn number_column<'a>(
        &mut self,
        layout: &mut Layout,
        lines: impl Iterator<Item = (u64, &'a str)>,
        source: &Source,
    ) -> Result<NumberColumn> {
        let mut numbers = source.number_column();
        let mut first_open = None;
        for (line, text) in lines.filter(|(_, text)| memchr2(b'.', b',', text.as_bytes()).is_some())
        {
            if let Ok(Line::Entry(_, cell)) = layout.split(text, Role::Lexicon) {
                numbers.observe(cell);
                if first_open.is_none() && cell.contains(['.', ',']) && is_number(cell) {
                    first_open = Some((line, cell.to_owned()));
                }
            }
            if numbers.is_settled() {
                return Ok(numbers);
            }
        }
        let Some((line, cell)) = first_open else {
            return Ok(numbers);
        };
        // Counts are whole as a rule, so `1,234` is grouped, and `1.234` may well be.
        match (self.heading, cell.contains(',')) {
            (Some(Heading::Counts), true) => {
                return Ok(NumberColumn::new(Some(DecimalMark::Point)));
            }
            (Some(Heading::Counts), false) => {
                return Err(NumberColumn::ambiguity(&cell).at_line(line));
            }
            _ => {}
        }
        let doubt = numbers
            .clone()
            .doubt(layout.delimiter(), [&*cell].into_iter());
        self.notes.extend(doubt.map(|note| source.note(note)));
        Ok(numbers)
    }

    /// Numbers that count the entries off, as ranks and ids do, are unlikely to be frequencies.
    fn note_ranks(&mut self, source: &Source) {
        let counts_from = |first: u32| {
            (self.entries.iter().zip(first..))
                .all(|(entry, place)| entry.number == f64::from(place))
        };
        if self.heading.is_none() && self.entries.len() >= 20 && (counts_from(0) || counts_from(1))
        {
            self.notes.push(source.note(Note::doubt(message!(
                "the numbers count the lines, so if they are ranks, use {}",
                Setting::Scores.to("rank")
            ))));
        }
    }

    /// A last row `Total` is a spreadsheet's sum, and no word, if it holds the sum.
    fn drop_total(&mut self, source: &Source) {
        let Some(Entry {
            word,
            number: Some(total),
            line,
        }) = self.entries().next_back()
        else {
            return;
        };
        let sum_of_all = || self.entries().filter_map(|entry| entry.number).sum::<f64>();
        let is_sum = word.eq_ignore_ascii_case("total")
            && self.entries.len() > 2
            && (sum_of_all() - 2.0 * total).abs() <= 1e-6 * total.abs();
        if is_sum {
            self.entries.pop();
            self.notes
                .push(source.note(Note::skipped(format!("skipped the total on line {line}"))));
        }
    }

    #[inline]
    fn push(&mut self, word: &str, number: Option<f64>, line: u64) {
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

fn read_number(cell: &str, line: u64, numbers: &mut NumberColumn) -> Result<f64> {
    numbers
        .read(cell)
        .map(|number| number.to_f64())
        .map_err(|error| error.at_line(line))
}

fn numbered_lines(text: &str) -> impl Iterator<Item = (u64, &str)> + Clone {
    let mut start = 0;
    (1..).zip(memchr_iter(b'\n', text.as_bytes()).map(move |end| {
        let line = &text[start..end];
        start = end + 1;
        line
    }))
}
