//! Tells a table's delimiter from a sample of its lines.

use std::collections::BTreeMap;

use super::Delimiter::{self, Byte, Gaps, Spaces};
use super::{Row, Source, is_number};
use crate::wording::shown;
use crate::{Error, Result};

impl Delimiter {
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

    /// The delimiter that best turns the lines into rows of one width with numbers in them.
    pub(crate) fn sniff(lines: &[&str]) -> Self {
        let fits = Self::USUAL.map(|delimiter| (delimiter, delimiter.fit(lines)));
        let (best, fit) = fits
            .into_iter()
            .rev()
            .max_by_key(|(_, fit)| fit.score)
            .unwrap_or(fits[0]);
        let [(tab, tabs), .., (_, spaces), (_, gaps)] = fits;
        // Prose around a wide table has more numbers between spaces than the table has between tabs.
        let is_padded = lines.iter().any(|line| line.trim().contains("\t\t"));
        if best == Spaces && tabs.width > 3 && 2 * tabs.score > spaces.score && !is_padded {
            return tab;
        }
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
}

#[derive(Clone, Copy)]
struct Fit {
    score: usize,
    width: usize,
}

fn commas_are_in_numbers(line: &str) -> bool {
    line.split_ascii_whitespace()
        .all(|word| !word.contains(',') || is_number(word))
}
