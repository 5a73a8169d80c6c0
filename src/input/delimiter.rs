//! What separates cells, and how it is told from a sample of lines.

use std::collections::BTreeMap;

use super::{Row, Source, is_number, shown};
use crate::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Delimiter {
    /// One ASCII character.
    Byte(u8),
    /// Any run of spaces and tabs.
    Spaces,
    /// A run of two or more spaces, so that aligned cells may hold single ones.
    Gaps,
}

use Delimiter::{Byte, Gaps, Spaces};

impl Delimiter {
    /// In order of preference: the earlier a character, the less often it is part of a cell.
    pub(crate) const USUAL: [Self; 6] = [
        Byte(b'\t'),
        Byte(b';'),
        Byte(b'|'),
        Byte(b','),
        Spaces,
        Gaps,
    ];

    /// The delimiter that the options or a `sep=` line give.
    pub(crate) fn stated(source: &Source, first_line: &str) -> Result<Option<Self>> {
        match source.delimiter.or_else(|| Self::in_sep_line(first_line)) {
            None => Ok(None),
            Some(' ') => Ok(Some(Spaces)),
            Some(c) if c.is_ascii() && !matches!(c, '"' | '\n' | '\r') => Ok(Some(Byte(c as u8))),
            Some(c) => {
                let cause = format!("{} cannot separate cells", shown(&c.to_string()));
                Err(Error::invalid(cause).in_file(source.name()))
            }
        }
    }

    /// The character in Excel's `sep=;`.
    pub(crate) fn in_sep_line(line: &str) -> Option<char> {
        let (prefix, rest) = line.trim_start_matches('"').split_at_checked(4)?;
        let stated = rest.chars().next().filter(|c| !c.is_alphanumeric())?;
        let is_all = rest
            .chars()
            .all(|c| c == stated || matches!(c, '"' | ' ' | ','));
        (prefix.eq_ignore_ascii_case("sep=") && is_all).then_some(stated)
    }

    /// The delimiter that best turns the lines into rows of one width with numbers in them.
    pub(crate) fn sniff(lines: &[&str]) -> Self {
        let fits = Self::USUAL.map(|delimiter| (delimiter, delimiter.fit(lines)));
        let (best, fit) = fits
            .into_iter()
            .rev()
            .max_by_key(|(_, fit)| fit.score)
            .unwrap_or(fits[0]);
        let [.., (_, spaces), (_, gaps)] = fits;
        if best == Spaces && gaps.score == spaces.score && (3..spaces.width).contains(&gaps.width) {
            return Gaps;
        }
        // `A B 1,5` and `A B<tab>1` split as evenly at the comma or the tab, but into too little.
        let is_too_coarse = fit.width == 2 && spaces.width > 2
            || best == Byte(b',') && lines.iter().all(|line| commas_are_in_numbers(line));
        if spaces.score == fit.score && fit.score > 0 && is_too_coarse {
            Spaces
        } else {
            best
        }
    }

    fn fit(self, lines: &[&str]) -> Fit {
        let mut row = Row::default();
        let mut scores = BTreeMap::<usize, usize>::new();
        let (mut split_rows, mut numeric_rows) = (0, 0);
        for line in lines {
            row.split(0, line, self);
            let cuts_another = match self {
                Spaces | Gaps if row.cells().any(|cell| cell.ends_with([',', ';', '|'])) => true,
                Gaps => row.cells().any(|cell| {
                    cell.rsplit_once(' ')
                        .is_some_and(|(_, last)| is_number(last))
                }),
                Byte(b',') => row.cell(0).contains(['\t', ';']),
                _ => false,
            };
            if row.len() > 1 && !cuts_another {
                let is_numeric = row.cells().any(is_number);
                split_rows += 1;
                numeric_rows += usize::from(is_numeric);
                *scores.entry(row.len()).or_default() += 1 + usize::from(is_numeric);
            }
        }
        let is_unanimous = numeric_rows > 0 && split_rows == lines.len() && scores.len() == 1;
        let (width, score) = scores
            .into_iter()
            .max_by_key(|&(_, score)| score)
            .unwrap_or_default();
        Fit {
            score: (score + 3 * numeric_rows) * (1 + usize::from(is_unanimous)),
            width,
        }
    }

    /// The first cell, and what follows its delimiter if it has one.
    #[inline]
    pub(super) fn split_first(self, text: &str) -> (&str, Option<&str>) {
        let bytes = text.as_bytes();
        let end = match self {
            Byte(delimiter) => bytes.iter().position(|&byte| byte == delimiter),
            Spaces => bytes.iter().position(is_blank),
            Gaps => bytes
                .windows(2)
                .position(|pair| pair[0] == b'\t' || pair.iter().all(is_blank)),
        };
        match (end, self) {
            (None, _) => (text, None),
            (Some(end), Byte(_)) => (&text[..end], Some(&text[end + 1..])),
            (Some(end), _) => (&text[..end], Some(text[end..].trim_ascii_start())),
        }
    }

    /// A line without the margins of aligned text or the outer bars of a Markdown table.
    #[inline]
    pub(super) fn without_frame(self, line: &str) -> &str {
        match self {
            Byte(b'|') => {
                let inner = line
                    .trim()
                    .strip_prefix('|')
                    .and_then(|rest| rest.strip_suffix('|'));
                inner.unwrap_or(line)
            }
            Byte(_) => line,
            Spaces | Gaps => line.trim_ascii(),
        }
    }
}

#[derive(Clone, Copy)]
struct Fit {
    score: usize,
    width: usize,
}

fn is_blank(byte: &u8) -> bool {
    matches!(byte, b' ' | b'\t')
}

fn commas_are_in_numbers(line: &str) -> bool {
    line.split_ascii_whitespace()
        .all(|word| !word.contains(',') || is_number(word))
}
