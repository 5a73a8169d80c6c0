//! A word list as a table.

use super::entries::Role;
use crate::input::{Delimiter, Row, commonest, is_number, mostly};
use crate::message::message;
use crate::wording::shown;
use crate::{Error, Result, Setting};

#[derive(Clone)]
pub(super) struct Columns {
    pub(super) delimiter: Delimiter,
    pub(super) word: usize,
    pub(super) second_word: Option<usize>,
    pub(super) number: Option<usize>,
    width: usize,
    /// Whether a cell in quotes is CSV's quoting, and not a word such as `"a"`.
    unquotes: bool,
    /// Whether, with no header, the cell after the number could be its fraction.
    may_be_split: bool,
    row: Row,
    joined: String,
}

impl Columns {
    pub(super) fn new(
        delimiter: Delimiter,
        (word, second_word): (usize, Option<usize>),
        number: Option<usize>,
        width: usize,
        sample: &[&str],
    ) -> Self {
        let is_in_quotes = |line: &&str| line.starts_with('"') || line.trim().is_empty();
        let unquotes = delimiter != Delimiter::Byte(b'\t') || sample.iter().all(is_in_quotes);
        let (row, joined) = Default::default();
        Self {
            delimiter,
            word,
            second_word,
            number,
            width,
            unquotes,
            may_be_split: false,
            row,
            joined,
        }
    }

    /// The word is the first column that is mostly text, and the number the next that is not,
    /// or else the one before it, as `uniq -c` writes.
    pub(super) fn infer(sample: &[&str], delimiter: Delimiter, role: Role) -> Option<Self> {
        let rows: Vec<Row> = sample
            .iter()
            .map(|line| row(line, delimiter))
            .filter(|row| row.width() > 1)
            .collect();
        let width = commonest(rows.iter().map(Row::width))?;
        let is_numeric = |&column: &usize| mostly(&rows, |row| is_number(row.cell(column)));
        let word = (0..width).find(|column| !is_numeric(column)).unwrap_or(0);
        let has_second = role == Role::Bigrams && width - word > 1 + usize::from(word == 0);
        let after = word + 1 + usize::from(has_second);
        let number = (after..width).find(is_numeric).or(word.checked_sub(1))?;
        let columns = Self::new(
            delimiter,
            (word, has_second.then_some(word + 1)),
            Some(number),
            width,
            sample,
        );
        Some(Self {
            may_be_split: delimiter == Delimiter::Byte(b',') && number + 2 == width,
            ..columns
        })
    }

    pub(super) fn split<'a>(&'a mut self, line: &'a str) -> Result<(&'a str, &'a str)> {
        if !self.unquotes {
            self.row.refill(line.split('\t'));
        }
        // Between tabs, a spreadsheet quotes only a cell that holds a quote or a tab.
        let is_escaped = || {
            line.starts_with('"')
                && (self
                    .number
                    .is_some_and(|number| !is_number(self.row.cell(number)))
                    || line.contains("\"\"\"") && !line.starts_with("\"\"\"\t"))
        };
        if self.unquotes || is_escaped() {
            self.row.split(0, line, self.delimiter);
        }
        let row = &self.row;
        // A tab is never part of a word or a number, so what follows one is a further column.
        if row.width() > self.width && self.delimiter != Delimiter::Byte(b'\t') {
            return self.split_overlong(line);
        }
        let is_whole = |column| row.cell(column).parse::<i64>().is_ok();
        if self.may_be_split
            && self
                .number
                .is_some_and(|number| is_whole(number) && is_whole(number + 1))
        {
            let cause = format!("{} has either a decimal comma or two numbers", shown(line));
            return Err(Error::invalid(cause).advise(message!(
                "add a header, put quotes around the numbers, or choose one with {}",
                Setting::Column.to("count=FIELD")
            )));
        }
        let word = match self.second_word {
            None => row.cell(self.word),
            Some(second) => {
                self.joined.clear();
                self.joined
                    .extend([row.cell(self.word), " ", row.cell(second)]);
                self.joined.trim()
            }
        };
        Ok((word, self.number.map_or("", |number| row.cell(number))))
    }

    /// `,,120` is the word `,`, but `now,4,5` may be a decimal comma.
    fn split_overlong<'a>(&self, line: &'a str) -> Result<(&'a str, &'a str)> {
        let (word, cell) = match self.delimiter {
            Delimiter::Byte(byte) if (self.word, self.width) == (0, 2) => {
                line.rsplit_once(char::from(byte))
            }
            _ => None,
        }
        .unwrap_or_default();
        if !word.is_empty() && !word.chars().any(char::is_alphanumeric) {
            return Ok((word.trim(), cell.trim()));
        }
        let cause = format!(
            "expected {} cells, found {} in {}",
            self.width,
            self.row.width(),
            shown(line)
        );
        Err(Error::invalid(cause)
            .with_hint("put quotes around a word or a number that holds the separator"))
    }
}

pub(super) fn row(line: &str, delimiter: Delimiter) -> Row {
    let mut row = Row::default();
    row.split(0, line, delimiter);
    row
}

pub(super) fn is_quoted(word: &str) -> bool {
    word.len() > 2 && word.starts_with('"') && word.ends_with('"')
}
