//! The fields that a user has given the roles of word and number.

use super::columns::{Columns, row};
use super::entries::Heading;
use super::header::{HEADER_LINES, Header, WORD, number_column};
use super::layout::{Layout, is_filled};
use crate::input::{
    Delimiter, Row, Source, commonest, find_column, header_key, is_number, mostly, named_field,
    no_such_field,
};
use crate::message::message;
use crate::wording::shown;
use crate::{Error, Note, Result, Setting};

#[derive(Default)]
pub(super) struct Assigned<'a> {
    word: Option<&'a str>,
    second_word: Option<&'a str>,
    number: Option<&'a str>,
    pub heading: Option<Heading>,
}

/// The places of the assigned fields among others.
pub(super) struct Places {
    pub word: Option<usize>,
    pub second_word: Option<usize>,
    pub number: Option<usize>,
}

impl<'a> Assigned<'a> {
    /// `None` if the source assigns nothing.
    pub fn of(source: &'a Source) -> Result<Option<Self>> {
        let mut assigned = Self::default();
        for (role, field) in &source.columns {
            let (slot, heading) = match role.as_str() {
                "word" => (&mut assigned.word, None),
                "word2" => (&mut assigned.second_word, None),
                "count" => (&mut assigned.number, Some(Heading::Counts)),
                "score" => (&mut assigned.number, Some(Heading::Scores)),
                "rank" => (&mut assigned.number, Some(Heading::Ranks)),
                _ => {
                    let cause = format!("a word list has no role {}", shown(role));
                    return Err(Error::invalid(cause)
                        .with_hint("its roles are word, word2, and one of count, score and rank"));
                }
            };
            if let Some(earlier) = slot.replace(field) {
                let what = if heading.is_some() { "number" } else { role };
                return Err(Error::invalid(format!(
                    "the {what} cannot be both {} and {}",
                    shown(earlier),
                    shown(field)
                )));
            }
            assigned.heading = heading.or(assigned.heading);
        }
        Ok((!source.columns.is_empty()).then_some(assigned))
    }

    fn fields(&self) -> impl Iterator<Item = &'a str> + Clone {
        [self.word, self.second_word, self.number]
            .into_iter()
            .flatten()
    }

    pub fn places(&self, names: &[impl AsRef<str>]) -> Result<Places> {
        let place = |field: Option<&str>| {
            field
                .map(|field| named_field(names, field).ok_or_else(|| no_such_field(field, names)))
                .transpose()
        };
        let (word, number) = (place(self.word)?, place(self.number)?);
        if let Some(field) = self.word.filter(|_| word == number) {
            let cause = format!(
                "the field {} cannot be both the word and the number",
                shown(field)
            );
            return Err(Error::invalid(cause));
        }
        Ok(Places {
            word,
            second_word: place(self.second_word)?,
            number,
        })
    }

    /// The word's place in a file that has only these fields to choose from.
    pub fn word_among(&self, names: &[&str]) -> Result<usize> {
        let word = self
            .places(names)?
            .word
            .filter(|_| self.fields().count() == 1);
        word.ok_or_else(|| Error::invalid("only the word can be chosen in this format"))
    }

    /// The layout of a table. What is not assigned is found from the header or the cells.
    pub fn layout(
        &self,
        head: &[&str],
        sample: &[&str],
        delimiters: &[Delimiter],
    ) -> Result<(Layout, Header)> {
        let (delimiter, header_line) = match self.named_header(head, delimiters) {
            Some((delimiter, line)) => (delimiter, Some(line)),
            None => self.by_shape(head, sample, delimiters),
        };
        let rows = rows(sample, delimiter);
        let names: Vec<String> = match header_line {
            Some(line) => header_row(head[line], delimiter)
                .cells()
                .map(String::from)
                .collect(),
            None => vec![String::new(); commonest(rows.iter().map(Row::len)).unwrap_or(1)],
        };
        let places = self.places(&names)?;
        let keys: Vec<String> = names.iter().map(|name| header_key(name)).collect();
        let is_numeric = |&column: &usize| mostly(&rows, |row| is_number(row.cell(column)));
        let is_free = |column: &usize| {
            ![places.word, places.second_word, places.number].contains(&Some(*column))
        };
        let word = (places.word)
            .or(find_column(&keys, WORD).filter(is_free))
            .or((0..names.len())
                .filter(is_free)
                .find(|column| !is_numeric(column)))
            .ok_or_else(|| {
                Error::invalid("no field holds words").advise(message!(
                    "name it with {}",
                    Setting::Column.to("word=FIELD")
                ))
            })?;
        let mut header = Header::above(head, header_line);
        let named = number_column(&keys).filter(|(column, _)| is_free(column));
        let number = match (places.number, named) {
            (Some(number), _) => Some((number, self.heading)),
            (None, Some(named)) => Some(named),
            (None, None) => {
                let mut others = (word + 1..names.len()).chain(word.checked_sub(1));
                let found = others.find(|column| is_free(column) && is_numeric(column));
                header.notes.extend(found.map(|column| {
                    Note::assumed(format!("read the numbers from column {}", column + 1))
                }));
                found.map(|column| (column, None))
            }
        };
        header.heading = number.and_then(|(_, heading)| heading);
        // In a row with too many cells, the number may have moved.
        let width = number.map_or(usize::MAX, |_| names.len());
        let columns = Columns::new(
            delimiter,
            (word, places.second_word),
            number.map(|(column, _)| column),
            width,
            sample,
        );
        Ok((Layout::Columns(columns), header))
    }

    /// The first line that has all the assigned fields, if any is given by name.
    fn named_header(&self, head: &[&str], delimiters: &[Delimiter]) -> Option<(Delimiter, usize)> {
        self.fields()
            .find(|field| field.parse::<usize>().is_err())?;
        let lines = 0..head.len().min(HEADER_LINES);
        let mut all =
            lines.flat_map(|line| delimiters.iter().map(move |&delimiter| (delimiter, line)));
        all.find(|&(delimiter, line)| {
            let row = header_row(head[line], delimiter);
            let is_whole = row.width() > 1 || !head[line].contains([',', ';', '|', ' ']);
            is_whole && self.places(&row.cells().collect::<Vec<_>>()).is_ok()
        })
    }

    /// The first delimiter that splits most rows, and the header: one that is known, or a first row
    /// with no number above rows that have one, or with a usual name for words.
    fn by_shape(
        &self,
        head: &[&str],
        sample: &[&str],
        delimiters: &[Delimiter],
    ) -> (Delimiter, Option<usize>) {
        if let Some((layout, header)) = Header::find(head, delimiters) {
            return (layout.delimiter(), Some(header.lines - 1));
        }
        let splits =
            |&&delimiter: &&Delimiter| mostly(rows(sample, delimiter), |row| row.width() > 1);
        let delimiter = *delimiters.iter().find(splits).unwrap_or(&delimiters[0]);
        let first = head.iter().position(|line| is_row(line)).filter(|&line| {
            let has_number = |row: &Row| row.cells().any(is_number);
            let row = header_row(head[line], delimiter);
            let keys: Vec<String> = row.cells().map(header_key).collect();
            let is_named = self.fields().any(|field| field.parse::<usize>().is_err());
            !has_number(&row)
                && (is_named
                    || mostly(&rows(sample, delimiter), has_number)
                    || row.width() > 1 && find_column(&keys, WORD).is_some())
        });
        (delimiter, first)
    }
}

fn is_row(line: &str) -> bool {
    is_filled(line) && Delimiter::in_sep_line(line).is_none()
}

fn rows(lines: &[&str], delimiter: Delimiter) -> Vec<Row> {
    let rows = lines.iter().filter(|line| is_row(line));
    rows.map(|line| row(line, delimiter)).collect()
}

fn header_row(line: &str, delimiter: Delimiter) -> Row {
    row(line.trim_start_matches(['#', ' ']), delimiter)
}
