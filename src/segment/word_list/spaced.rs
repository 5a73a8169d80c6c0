//! `word 12` and jieba's `word 12 tag`, where the word may itself hold spaces.

use super::columns::is_quoted;
use crate::input::{commonest, is_number};

#[derive(Clone)]
pub(super) struct Spaced {
    /// How many fields follow the number on most lines.
    pub(super) trailing: usize,
    all_quoted: bool,
}

impl Spaced {
    pub(super) fn new(trailing: usize, sample: &[&str]) -> Self {
        let mut words = sample
            .iter()
            .filter_map(|line| Some(split_last(line.trim())?.0))
            .peekable();
        Self {
            trailing,
            all_quoted: words.peek().is_some() && words.all(is_quoted),
        }
    }

    pub(super) fn infer(sample: &[&str]) -> Self {
        let trailing = sample.iter().filter_map(|line| {
            let mut fields = line.split_ascii_whitespace().skip(1);
            fields
                .find(|field| is_number(field))
                .map(|_| fields.count())
        });
        Self::new(commonest(trailing).unwrap_or(0), sample)
    }

    /// The word and the number of a trimmed line.
    #[inline]
    pub(super) fn split<'a>(&self, line: &'a str) -> (&'a str, &'a str) {
        let (word, cell) = (with_trailing(line, self.trailing))
            .or_else(|| with_trailing(line, 0))
            .or_else(|| {
                with_trailing(line, 1)
                    .filter(|_| split_last(line).is_some_and(|(_, last)| is_tag(last)))
            })
            .unwrap_or_else(|| without_number(line));
        let is_wrapped = is_quoted(word) && (self.all_quoted || word.contains(' '));
        (
            if is_wrapped {
                &word[1..word.len() - 1]
            } else {
                word
            },
            cell,
        )
    }
}

#[inline]
fn with_trailing(line: &str, trailing: usize) -> Option<(&str, &str)> {
    let rest = (0..trailing).try_fold(line, |rest, _| Some(split_last(rest)?.0))?;
    split_last(rest).filter(|(_, cell)| is_number(cell))
}

/// jieba's user dictionaries may have a tag and no count: `凱特琳 nz`.
fn without_number(line: &str) -> (&str, &str) {
    match split_last(line) {
        Some((word, last))
            if is_tag(last) && word.ends_with(|c| matches!(c, '\u{3400}'..='\u{9FFF}')) =>
        {
            (word, "")
        }
        // A number that is malformed or out of range must be refused, not made part of the word.
        Some((word, last)) if last.parse::<f64>().is_ok() => (word, last),
        _ => (line, ""),
    }
}

fn is_tag(field: &str) -> bool {
    field.len() <= 4 && field.bytes().all(|byte| byte.is_ascii_alphabetic())
}

#[inline]
fn split_last(text: &str) -> Option<(&str, &str)> {
    match text.bytes().rposition(|byte| matches!(byte, b' ' | b'\t')) {
        Some(blank) => Some((text[..blank].trim_ascii_end(), &text[blank + 1..])),
        // Only as a last resort, since a no-break space may also group thousands.
        None => text.rsplit_once(['\u{A0}', '\u{3000}']),
    }
}
