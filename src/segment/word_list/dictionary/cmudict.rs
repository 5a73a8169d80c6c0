//! A pronouncing dictionary in ARPAbet, such as CMUdict: `the(2) DH IY0`.

use super::Rows;
use crate::Note;
use crate::input::{Source, trim};
use crate::segment::word_list::entries::{Fields, WordList};

const PHONES: &str = "AA AE AH AO AW AX AY B CH D DH EH ER EY F G HH IH IY JH K L M N NG OW OY P R \
    S SH T TH UH UW V W Y Z ZH";

fn phones(line: &str) -> impl Iterator<Item = &str> {
    let fields = line.split_ascii_whitespace().skip(1);
    fields.take_while(|field| !field.starts_with('#'))
}

pub(super) fn is_row(line: &str) -> bool {
    let is_phone = |field: &str| {
        let unstressed = field.strip_suffix(['0', '1', '2']).unwrap_or(field);
        PHONES.split(' ').any(|phone| phone == unstressed)
    };
    phones(line).next().is_some() && phones(line).all(is_phone)
}

/// Whether some line spells out a word, as none does in a list such as `vitamin B`.
pub(super) fn has_words(sample: &[&str]) -> bool {
    sample.iter().any(|line| phones(line).count() > 1)
}

pub(super) fn read<'a>(rows: impl Rows<'a>, source: &Source, list: &mut WordList) {
    for (line, text) in rows {
        let head = trim(text)
            .split_ascii_whitespace()
            .next()
            .unwrap_or_default();
        let variant = head
            .strip_suffix(')')
            .and_then(|rest| rest.rsplit_once('('));
        let word = variant.filter(|(_, number)| number.parse::<u8>().is_ok());
        // Capitals throughout are this format's habit, and no spelling.
        list.push(
            &word.map_or(head, |(word, _)| word).to_lowercase(),
            None,
            line,
        );
    }
    list.fields = Fields::named("a pronouncing dictionary", &["word", "phones"], [0], None);
    list.notes.push(source.note(Note::assumed(
        "read the head words of a pronouncing dictionary",
    )));
}
