//! The layouts of a word list, and how each splits a line.

use super::columns::{Columns, row};
use super::entries::{Fields, Role};
use super::lines::Line;
use super::spaced::Spaced;
use crate::Result;
use crate::input::{Delimiter, is_number, is_rule, trim};

#[derive(Clone)]
pub(super) enum Layout {
    /// Each line is a word.
    Bare,
    Spaced(Spaced),
    Columns(Columns),
}

impl Layout {
    /// How many of the lines are a word with a number.
    pub(super) fn numbered(&mut self, lines: &[&str]) -> usize {
        let has_number = |line: &&&str| match self.split(line, Role::Lexicon) {
            Ok(Line::Entry(word, cell)) => !word.is_empty() && is_number(cell),
            // A row with too many cells still shows the delimiter, and must not pass for a word.
            Err(_) => {
                line.rsplit([',', ';', '|']).next().is_some_and(is_number)
                    && !line.contains([' ', '\t'])
            }
            Ok(_) => false,
        };
        lines.iter().filter(has_number).count()
    }

    pub(super) fn delimiter(&self) -> Delimiter {
        match self {
            Self::Columns(columns) => columns.delimiter,
            _ => Delimiter::Spaces,
        }
    }

    /// The fields, by the line that names them or else by the first row.
    pub(super) fn fields(&self, header: Option<&str>, first_row: Option<&str>) -> Fields {
        let cells = |line: &str| row(line.trim_start_matches("# "), self.delimiter());
        let (width, word, second_word, number) = match self {
            Self::Bare => (1, 0, None, None),
            Self::Spaced(spaced) => {
                let number = header.map_or(1, |line| {
                    cells(line).width().saturating_sub(1 + spaced.trailing)
                });
                (
                    number + 1 + spaced.trailing,
                    0,
                    (number > 1).then_some(1),
                    Some(number),
                )
            }
            Self::Columns(columns) => {
                let width = first_row.map_or(0, |line| cells(line).width());
                (width, columns.word, columns.second_word, columns.number)
            }
        };
        let format = match (self, self.delimiter()) {
            (Self::Bare, _) => "a word list with one entry a line".to_owned(),
            (_, Delimiter::Byte(b'\t')) => "a word list with tabs between its fields".to_owned(),
            (_, Delimiter::Byte(byte)) => format!(
                "a word list with \"{}\" between its fields",
                char::from(byte)
            ),
            _ => "a word list with spaces between its fields".to_owned(),
        };
        Fields {
            format,
            is_dictionary: false,
            names: match header {
                Some(line) => cells(line).cells().map(String::from).collect(),
                None => vec![String::new(); width],
            },
            words: vec![word],
            second_word,
            number,
        }
    }

    #[inline]
    pub(super) fn split<'a>(&'a mut self, line: &'a str, role: Role) -> Result<Line<'a>> {
        let trimmed = trim(line);
        let is_marked = trimmed.starts_with("# ") || trimmed.starts_with("```");
        let split = match self {
            _ if trimmed.is_empty() => return Ok(Line::Blank),
            Self::Bare => Ok((trimmed, "")),
            Self::Spaced(spaced) => Ok(spaced.split(trimmed)),
            Self::Columns(columns) => columns.split(line),
        };
        // `# 120` is the word `#`, and `# of 120` a bigram.
        let words = if role == Role::Bigrams { 2 } else { 1 };
        match split {
            Ok((word, cell)) if cell.starts_with(['-', ':']) && is_rule(word) && is_rule(cell) => {
                Ok(Line::Blank)
            }
            Ok((word, cell))
                if !is_marked || is_number(cell) && word.split(' ').count() == words =>
            {
                Ok(Line::Entry(word, cell))
            }
            Err(error) if !is_marked => Err(error),
            _ => Ok(Line::Comment),
        }
    }
}

pub(super) fn filled(lines: &[&str]) -> usize {
    lines.iter().filter(|line| is_filled(line)).count()
}

/// Whether a line is neither blank nor a comment.
pub(super) fn is_filled(line: &str) -> bool {
    !trim(line).is_empty() && !line.starts_with("# ")
}
