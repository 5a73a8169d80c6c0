//! CC-CEDICT: `漢語 汉语 [Han4 yu3] /Chinese/`.

use super::{Rows, malformed};
use crate::Result;
use crate::input::trim;
use crate::segment::word_list::assigned::Assigned;
use crate::segment::word_list::entries::{Fields, WordList};

const FIELDS: [&str; 4] = ["traditional", "simplified", "pinyin", "glosses"];

fn spellings(line: &str) -> Option<[&str; 2]> {
    let mut fields = trim(line).split_whitespace();
    let words = [fields.next()?, fields.next()?];
    fields.next()?.starts_with('[').then_some(words)
}

pub(super) fn is_row(line: &str) -> bool {
    spellings(line).is_some() && line.contains(']') && line.contains('/')
}

/// Takes both spellings of each word, unless one is assigned.
pub(super) fn read<'a>(
    rows: impl Rows<'a>,
    assigned: Option<&Assigned>,
    list: &mut WordList,
) -> Result<()> {
    let chosen = assigned
        .map(|assigned| assigned.word_among(&FIELDS[..2]))
        .transpose()?;
    let columns = chosen.map_or(0..2, |column| column..column + 1);
    for (line, text) in rows {
        let words = spellings(text).ok_or_else(|| malformed("a CC-CEDICT entry", line, text))?;
        let words = &words[columns.clone()];
        for same in words.chunk_by(|a, b| a == b) {
            list.push(same[0], None, line);
        }
    }
    list.fields = Fields::named("a CC-CEDICT dictionary", &FIELDS, columns, None);
    Ok(())
}
