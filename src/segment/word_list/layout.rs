//! The layouts of a word list, and how each splits a line.

use super::columns::Columns;
use super::spaced::Spaced;
use super::{Line, Role};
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
