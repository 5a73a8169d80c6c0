//! The price directives of Ledger, hledger and Beancount.

use crate::input::records::Records;
use crate::input::{DateColumn, Row, is_number};
use crate::wording::shown;
use crate::{Error, Result};

/// How far down a file's first price may be, unless its name says that it is a journal.
const HEAD_LINES: usize = 200;

/// The prices of a text, if it is a journal. Its other entries are passed over.
pub(super) fn records(text: &str, name: &str) -> Result<Option<Records>> {
    let is_journal = [".journal", ".ledger", ".hledger", ".beancount", ".bean"]
        .iter()
        .any(|end| name.ends_with(end));
    let mut head = text
        .lines()
        .take(if is_journal { usize::MAX } else { HEAD_LINES });
    if !head.any(|line| directive(line).is_some_and(|(date, rest)| row(0, date, rest).is_some())) {
        return Ok(None);
    }
    let (mut rows, mut is_comment) = (Vec::new(), false);
    for (line, text) in (1..).zip(text.lines()) {
        is_comment = text.trim_end() == "comment" || is_comment && text.trim_end() != "end comment";
        if let Some((date, rest)) = directive(text).filter(|_| !is_comment) {
            let malformed = || {
                Error::invalid(format!("{} is not a commodity and its price", shown(rest)))
                    .at_line(line)
            };
            rows.push(row(line, date, rest).ok_or_else(malformed)?);
        }
    }
    Ok(Some(Records::of_table(
        &Row::new(1, ["date", "time", "base", "quote", "price"]),
        rows,
    )))
}

/// The date of `P DATE …` or `DATE price …`, and what follows.
fn directive(line: &str) -> Option<(&str, &str)> {
    let (first, rest) = word(line.split(';').next()?)?;
    let (second, rest) = word(rest)?;
    let date = match (first, second) {
        ("P", date) | (date, "price") => date,
        _ => return None,
    };
    (DateColumn::is_date(date) && !line.starts_with([' ', '\t'])).then_some((date, rest))
}

/// `[TIME] COMMODITY PRICE`, where the price has its currency on either side.
fn row(line: u64, date: &str, text: &str) -> Option<Row> {
    let (first, rest) = word(text)?;
    let (time, (base, price)) =
        if first.contains(':') && first.starts_with(|c: char| c.is_ascii_digit()) {
            (first, word(rest)?)
        } else {
            ("", (first, rest))
        };
    let is_numeric = |c: char| c.is_ascii_digit() || ".,-".contains(c);
    let (number, counter) = match price.starts_with(is_numeric) {
        true => price.split_at(price.find(|c| !is_numeric(c) && c != ' ')?),
        false => {
            let counter = price.trim_end_matches(|c| is_numeric(c) || c == ' ');
            (&price[counter.len()..], counter)
        }
    };
    is_number(number.trim()).then(|| {
        Row::new(
            line,
            [date, time, base, counter.trim().trim_matches('"'), number],
        )
    })
}

/// The first word, which may be quoted, and the rest.
fn word(text: &str) -> Option<(&str, &str)> {
    let text = text.trim();
    let (word, rest) = match text.strip_prefix('"') {
        Some(quoted) => quoted.split_once('"')?,
        None => text.split_once([' ', '\t'])?,
    };
    Some((word, rest.trim_start()))
}
