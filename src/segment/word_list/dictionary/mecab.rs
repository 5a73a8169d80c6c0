//! MeCab's CSV: the surface form, two context ids, a cost, and features.

use super::{Rows, malformed};
use crate::input::{DecimalMark, Delimiter, NumberColumn, Row, Source, is_number, mostly};
use crate::segment::word_list::entries::{Fields, Heading, Role, WordList};
use crate::segment::word_list::table::read_number;
use crate::{Note, Result};

const FIELDS: [&str; 5] = ["surface", "left id", "right id", "cost", "features"];
const COST: usize = 3;
/// The cost of one nat: the `cost-factor` of IPADIC and of the JUMAN dictionary.
const COST_FACTOR: f64 = 800.0;

/// MeCab's own, and those with which a spreadsheet may save the file.
pub(super) const DELIMITERS: [Delimiter; 3] = [
    Delimiter::Byte(b','),
    Delimiter::Byte(b';'),
    Delimiter::Byte(b'\t'),
];

/// Whether the line has a cost after two ids, which a user's dictionary may leave empty.
fn split(row: &mut Row, line: &str, delimiter: Delimiter) -> bool {
    row.split(0, line, delimiter);
    let is_id = |column| row.cell(column).is_empty() || is_number(row.cell(column));
    is_id(1) && is_id(2) && is_number(row.cell(COST))
}

/// The features start with a part of speech. Where they are few, as in a user's dictionary, it must
/// be in Japanese or the like, and the two ids alike.
pub(super) fn is_row(line: &str, delimiter: Delimiter) -> bool {
    let mut row = Row::default();
    let has_features = |row: &Row| {
        let first = row.cell(COST + 1);
        let is_wide = row.width() > 2 * COST + 1;
        !first.is_empty()
            && !is_number(first)
            && (is_wide || !first.is_ascii() && row.cell(1) == row.cell(2))
    };
    split(&mut row, line, delimiter) && has_features(&row)
}

/// In another script, any table with three columns of numbers would fit as well.
pub(super) fn is_east_asian(sample: &[&str]) -> bool {
    mostly(sample, |line| {
        line.contains(|c| matches!(c, '\u{3000}'..='\u{d7ff}'))
    })
}

/// A user's words get no numbers, since a cost means nothing beside another lexicon's.
pub(super) fn read<'a>(
    rows: impl Rows<'a>,
    delimiter: Delimiter,
    source: &Source,
    role: Role,
    list: &mut WordList,
) -> Result<()> {
    let mut row = Row::default();
    for (line, text) in rows {
        if !split(&mut row, text, delimiter) {
            return Err(malformed(
                "a word, two ids and a cost, as MeCab has them",
                line,
                text,
            ));
        }
        // Costs are whole, so a mark before the last three digits groups thousands.
        let cell = row.cell(COST);
        let mark = match cell.rsplit_once('.') {
            Some((_, digits)) if digits.len() == 3 && digits.parse::<u16>().is_ok() => {
                DecimalMark::Comma
            }
            _ => DecimalMark::Point,
        };
        let cost = read_number(cell, line, &mut NumberColumn::new(Some(mark)))?;
        // A score of zero would mean "not a word".
        let score = -(if cost == 0.0 { 1.0 } else { cost }) / COST_FACTOR;
        list.push(row.cell(0), (role == Role::Lexicon).then_some(score), line);
    }
    list.heading = Some(Heading::Scores);
    list.fields = Fields::named("a MeCab dictionary", &FIELDS, [0], Some(COST));
    list.notes.push(source.note(Note::assumed(match role {
        Role::Lexicon => "read as a MeCab dictionary, by the words' own costs; MeCab adds connection costs, and may split otherwise",
        _ => "read the words of a MeCab dictionary, without their costs",
    })));
    Ok(())
}
