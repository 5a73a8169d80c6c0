//! Built-in English: counts of words and of pairs of words.
//!
//! `LICENSE` beside this file credits their sources, and `rebuild.py` makes them from those.
//! `compiled.model` is the same model, compiled. The lists serve where an option changes it.

use std::io::Read;

use flate2::bufread::GzDecoder;

use super::word_list::Entry;

pub(super) const NAME: &str = "built-in English";

const WORDS: &[u8] = include_bytes!("words.txt.gz");
/// Little-endian records of 64 bits: two places in the list of words, then a count in thousands.
const PAIRS: &[u8] = include_bytes!("pairs.bin");
const PLACE_BITS: u32 = 20;

pub(super) fn compiled() -> &'static [u8] {
    #[repr(C, align(16))]
    struct Aligned<Bytes: ?Sized>(Bytes);
    static COMPILED: &Aligned<[u8]> = &Aligned(*include_bytes!("compiled.model"));
    &COMPILED.0
}

/// Lines of a word, a space and a count, in alphabetical order.
pub(super) fn text() -> String {
    let mut text = String::with_capacity(4 * WORDS.len());
    GzDecoder::new(WORDS)
        .read_to_string(&mut text)
        .expect("the built-in list is gzipped text");
    text
}

/// This skips all that the general reader does to find a layout.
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

/// The places of two words among the [`entries`], and how often the second follows the first.
pub(super) fn pairs() -> Vec<(u32, u32, f64)> {
    let place = |bits: u64| bits as u32 % (1 << PLACE_BITS);
    let records = PAIRS.as_chunks().0.iter().copied().map(u64::from_le_bytes);
    records
        .map(|bits| {
            let thousands = bits >> (2 * PLACE_BITS);
            (
                place(bits),
                place(bits >> PLACE_BITS),
                1e3 * thousands as f64,
            )
        })
        .collect()
}
