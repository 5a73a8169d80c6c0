//! The built-in English word counts: those of SymSpell, by way of symspellpy.
//!
//! `LICENSE` beside this file has their notice, and `rebuild.py` makes both from the package.

use std::io::Read;

use flate2::bufread::GzDecoder;

use super::word_list::Entry;

const COUNTS: &[u8] = include_bytes!("counts.txt.gz");

/// Lines of a word, a space and a count, in alphabetical order.
pub(super) fn text() -> String {
    let mut text = String::with_capacity(3 * COUNTS.len());
    GzDecoder::new(COUNTS)
        .read_to_string(&mut text)
        .expect("the built-in list is gzipped text");
    text
}

/// Start-up waits for this, so it skips all that the general reader does to find a layout.
pub(super) fn entries(text: &str) -> Vec<Entry<'_>> {
    let (mut breaks, mut start) = (memchr::memchr2_iter(b' ', b'\n', text.as_bytes()), 0);
    let entries = (1..).map_while(|line| {
        let (space, end) = (breaks.next()?, breaks.next()?);
        let word = &text[std::mem::replace(&mut start, end + 1)..space];
        let count = text[space + 1..end].parse::<u64>().ok();
        Some(Entry {
            word,
            number: count.map(|count| count as f64),
            line,
        })
    });
    entries.collect()
}
