//! Other programs' dictionaries, each told by the shape of its lines.

mod affixes;
mod cedict;
mod cmudict;
mod hanlp;
mod hunspell;
mod mecab;

use super::assigned::Assigned;
use super::entries::{Role, WordList};
use super::header::Header;
use super::lines::{SAMPLE_LINES, numbered_lines, sample};
use crate::input::{Contents, Delimiter, is_number, is_rule, trim};
use crate::wording::shown;
use crate::{Error, Note, Result};

const MOST_TITLE_LINES: usize = 4;

/// The lines of a dictionary's entries, each with its number.
trait Rows<'a>: Iterator<Item = (u64, &'a str)> {}
impl<'a, T: Iterator<Item = (u64, &'a str)>> Rows<'a> for T {}

/// Reads `text` into `list` if it is one of these dictionaries, and says whether it was.
///
/// A user who assigns columns wants a plain table, except to choose among CC-CEDICT's two scripts.
pub(super) fn read(
    text: &str,
    contents: &Contents,
    role: Role,
    assigned: Option<&Assigned>,
    list: &mut WordList,
) -> Result<bool> {
    let source = contents.source();
    let mut sample = sample(text, 0);
    sample.retain(|line| is_entry(line));
    let head: Vec<_> = text.lines().take(SAMPLE_LINES).collect();
    if role == Role::Bigrams || Header::find(&head, &Delimiter::USUAL).is_some() {
        return Ok(false);
    }
    // The lines that are entries, if most of the sample pass a test.
    let mut title = None;
    let mut rows = |is_row: &dyn Fn(&str) -> bool| {
        let lines = title_lines(&sample, is_row)?;
        title = lines.checked_sub(1).map(|last| sample[last]);
        Some(
            numbered_lines(text)
                .filter(|(_, line)| is_entry(line))
                .skip(lines),
        )
    };
    let may_be_mecab = assigned.is_none() && mecab::is_east_asian(&sample);
    let as_mecab =
        |&delimiter: &Delimiter| Some((delimiter, rows(&|line| mecab::is_row(line, delimiter))?));
    if let Some((delimiter, rows)) = mecab::DELIMITERS
        .iter()
        .filter(|_| may_be_mecab)
        .find_map(as_mecab)
    {
        mecab::read(rows, delimiter, source, role, list)?;
    } else if let Some(rows) = rows(&cedict::is_row) {
        cedict::read(rows, assigned, list)?;
    } else if assigned.is_some() {
        return Ok(false);
    } else if hunspell::is_dictionary(text, &sample) {
        hunspell::read(text, contents, list)?;
    } else if hanlp::is_chinese(&sample)
        && let Some(rows) = rows(&hanlp::is_row)
    {
        hanlp::read(rows, list)?;
    } else if cmudict::has_words(&sample)
        && let Some(rows) = rows(&cmudict::is_row)
    {
        cmudict::read(rows, source, list);
    } else {
        return Ok(false);
    }
    let note = |title| source.note(Note::assumed(format!("took {} for a title", shown(title))));
    list.notes.extend(title.map(note));
    Ok(true)
}

/// How many lines stand above the first row, if they are few and three in four of the rest are rows.
fn title_lines(sample: &[&str], is_row: &dyn Fn(&str) -> bool) -> Option<usize> {
    let first = sample
        .iter()
        .take(MOST_TITLE_LINES + 1)
        .position(|line| is_row(line))?;
    // A line with several numbers is a damaged row, which the reader must see.
    let has_numbers = |line: &&str| {
        line.split([',', ';'])
            .filter(|cell| is_number(cell))
            .count()
            > 1
    };
    let first = sample[..first]
        .iter()
        .position(has_numbers)
        .unwrap_or(first);
    let (above, below) = sample.split_at(first);
    let is_counted = |line: &&str| {
        line.rsplit_once('\t')
            .is_some_and(|(_, last)| is_number(last))
    };
    let rows = below.iter().filter(|line| is_row(line)).count();
    (rows * 4 >= below.len() * 3 && rows > first && !above.iter().any(is_counted)).then_some(first)
}

/// Whether a line is more than a comment, a rule or a row of empty cells.
fn is_entry(line: &str) -> bool {
    let line = trim(line);
    let is_comment = ["# ", "#!", ";;;", "```", "sep="]
        .iter()
        .any(|mark| line.starts_with(mark));
    !(is_comment || line == "#" || is_rule(line) || line.bytes().all(|byte| b",;".contains(&byte)))
}

fn malformed(expected: &str, line: u64, text: &str) -> Error {
    Error::invalid(format!("expected {expected}, found {}", shown(text))).at_line(line)
}
