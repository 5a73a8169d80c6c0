//! HanLP's dictionaries: a word, then a count for each of its tags, as in `研究 vn 1 v 900`.

use super::{Rows, malformed};
use crate::Result;
use crate::input::{mostly, trim};
use crate::segment::word_list::entries::{Fields, Heading, WordList};

/// The word and the sum of its counts, if it has any.
fn split(line: &str) -> Option<(&str, Option<f64>)> {
    // A word may hold spaces where tabs part the fields, and may itself be white space.
    let separator = if line.trim_ascii_end().contains('\t') {
        '\t'
    } else {
        ' '
    };
    let mut fields = line.split(separator).map(trim);
    let word = fields.next()?;
    let (mut fields, mut sum) = (fields.filter(|field| !field.is_empty()), None);
    while let Some(tag) = fields.next() {
        if !(tag.is_ascii() && tag.starts_with(char::is_alphabetic)) {
            return None;
        }
        if let Some(count) = fields.next() {
            *sum.get_or_insert(0.0) += count.parse::<u64>().ok()? as f64;
        }
    }
    Some((word, sum))
}

pub(super) fn is_row(line: &str) -> bool {
    matches!(split(line), Some((_, Some(_))))
}

/// In another script, `new york 5` would fit as well.
pub(super) fn is_chinese(sample: &[&str]) -> bool {
    mostly(sample, |line| {
        line.contains(|c| matches!(c, '\u{3400}'..='\u{9fff}'))
    })
}

pub(super) fn read<'a>(rows: impl Rows<'a>, list: &mut WordList) -> Result<()> {
    for (line, text) in rows {
        let (word, count) = split(text)
            .ok_or_else(|| malformed("a word, then a count after each tag", line, text))?;
        list.push(word, count, line);
    }
    list.heading = Some(Heading::Counts);
    let format = "a HanLP dictionary, with counts summed over each word's tags";
    list.fields = Fields::named(format, &["word", "tag", "count"], [0], Some(2));
    Ok(())
}
