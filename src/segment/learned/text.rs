//! Text as a learned model sees it: folded characters, their classes, and where words must or
//! cannot end. Stored models depend on the folding and the classes, so neither may change.

use std::ops::Range;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use unicode_normalization::UnicodeNormalization;
use unicode_script::{Script, UnicodeScript};
use unicode_segmentation::UnicodeSegmentation;

/// The symbol before and after a text. White space is no symbol, so it is free for this.
pub(in crate::segment) const EDGE: char = ' ';

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::segment) enum Class {
    Edge,
    Small,
    Capital,
    Digit,
    Han,
    HanNumeral,
    Hiragana,
    Katakana,
    /// A letter of any other script without case, or a mark.
    Letter,
    Other,
}

impl Class {
    pub const ALL: [Self; 10] = [
        Self::Edge,
        Self::Small,
        Self::Capital,
        Self::Digit,
        Self::Han,
        Self::HanNumeral,
        Self::Hiragana,
        Self::Katakana,
        Self::Letter,
        Self::Other,
    ];

    fn of(c: char) -> Self {
        match c.script() {
            _ if c.is_whitespace() => Self::Edge,
            _ if "〇○零一二三四五六七八九十百千万萬亿億兆两".contains(c) => {
                Self::HanNumeral
            }
            _ if c.is_numeric() => Self::Digit,
            Script::Han => Self::Han,
            Script::Hiragana => Self::Hiragana,
            script if script == Script::Katakana || matches!(c, 'ー' | 'ｰ') => Self::Katakana,
            _ if c.is_uppercase() => Self::Capital,
            _ if c.is_lowercase() => Self::Small,
            _ if c.is_alphabetic() || unicode_normalization::char::is_combining_mark(c) => {
                Self::Letter
            }
            _ => Self::Other,
        }
    }
}

/// The place of three neighbouring classes in a table of [`CLASS_TRIGRAMS`].
#[inline]
pub(in crate::segment) fn class_trigram(classes: &[u8]) -> usize {
    (classes.iter()).fold(0, |place, &class| place * Class::ALL.len() + class as usize)
}

pub(in crate::segment) const CLASS_TRIGRAMS: usize = Class::ALL.len().pow(3);

/// A character's folded form, its class, and how it forms grapheme clusters.
#[derive(Clone, Copy)]
struct Traits(u32);

/// Filled on first use. Racing threads store the same value, so no ordering is needed.
static TRAITS: [AtomicU32; 0x20000] = [const { AtomicU32::new(0) }; 0x20000];

impl Traits {
    const CLASS_SHIFT: u32 = 24;
    const KNOWN: u32 = 1 << 31;
    /// It goes on with any cluster, as an accent does.
    const EXTENDS: u32 = 1 << 30;
    /// It goes on with some clusters, as an emoji does after a joiner.
    const MAY_EXTEND: u32 = 1 << 29;
    /// The next character may go on with it.
    const PREPENDS: u32 = 1 << 28;

    #[inline]
    fn of(c: char) -> Self {
        let slot = TRAITS.get(c as usize);
        match slot.map(|slot| slot.load(Relaxed)) {
            Some(bits) if bits != 0 => Self(bits),
            _ => {
                let traits = Self::new(c);
                slot.inspect(|slot| slot.store(traits.0, Relaxed));
                traits
            }
        }
    }

    #[cold]
    fn new(c: char) -> Self {
        let is_one = |text: String| text.graphemes(true).count() == 1;
        let joins = |before: &str| is_one(format!("{before}{c}"));
        let flags = if joins("a") {
            Self::EXTENDS
        } else if is_one(format!("{c}a")) {
            Self::PREPENDS
        } else if ["क्", "😀\u{200d}", "🇦", "ᄀ", "가"].into_iter().any(joins) {
            Self::MAY_EXTEND
        } else {
            0
        };
        Self(Self::KNOWN | flags | (Class::of(c) as u32) << Self::CLASS_SHIFT | u32::from(fold(c)))
    }

    fn has(self, flag: u32) -> bool {
        self.0 & flag != 0
    }

    fn symbol(self) -> u32 {
        self.0 & ((1 << Self::CLASS_SHIFT) - 1)
    }

    fn class(self) -> u8 {
        (self.0 >> Self::CLASS_SHIFT) as u8 & 0xf
    }
}

/// Small letters, ordinary widths, straight apostrophes, and 0 for every digit.
fn fold(c: char) -> char {
    let c = match c {
        '\u{ff01}'..='\u{ff9f}' => c.nfkc().next().unwrap_or(c),
        _ => c,
    };
    match c {
        '0'..='9' => '0',
        'ς' => 'σ',
        'ʼ' => '\'',
        _ => c.to_lowercase().next().unwrap_or(c),
    }
}

/// The symbols of a word, or none if it holds white space.
pub(in crate::segment) fn symbols(word: &str) -> Option<impl Iterator<Item = u32>> {
    (!word.contains(char::is_whitespace)).then(|| word.chars().map(|c| Traits::of(c).symbol()))
}

/// A line without its white space. Position p lies before its character p, counted from 0.
#[derive(Default)]
pub(in crate::segment) struct Text {
    /// One for each character, between two for the [`EDGE`].
    pub codes: Vec<u32>,
    /// Likewise.
    pub classes: Vec<u8>,
    /// The byte at each position.
    pub starts: Vec<u32>,
    /// The positions at which a word must end: at white space, and last of all at the end.
    pub breaks: Vec<u32>,
    /// The positions inside grapheme clusters.
    pub joins: Vec<u32>,
}

impl Text {
    /// `code` renumbers each symbol.
    #[inline]
    pub fn read(&mut self, line: &str, code: impl Fn(u32) -> u32) {
        let Self {
            codes,
            classes,
            starts,
            breaks,
            joins,
        } = self;
        for list in [&mut *codes, starts, breaks, joins] {
            list.clear();
        }
        classes.clear();
        codes.push(code(EDGE.into()));
        classes.push(Class::Edge as u8);
        // The cluster at hand, as far as it is known to go.
        let (mut cluster, mut before) = (0..0, None);
        for (at, c) in line.char_indices() {
            let (traits, position) = (Traits::of(c), starts.len() as u32);
            if traits.class() == Class::Edge as u8 {
                breaks.extend(before.take().map(|_| position));
                continue;
            }
            let is_joined = before.replace(traits).is_some_and(|before: Traits| {
                let is_open = traits.has(Traits::MAY_EXTEND) || before.has(Traits::PREPENDS);
                if is_open && cluster.is_empty() {
                    let whole = line[cluster.start..].graphemes(true).next();
                    cluster.end += whole.map_or(0, str::len);
                }
                traits.has(Traits::EXTENDS) || at < cluster.end
            });
            if is_joined {
                joins.push(position);
            } else {
                cluster = at..at;
            }
            codes.push(code(traits.symbol()));
            classes.push(traits.class());
            starts.push(at as u32);
        }
        breaks.extend(before.map(|_| starts.len() as u32));
        starts.push(line.len() as u32);
        codes.push(codes[0]);
        classes.push(classes[0]);
    }

    /// The number of characters.
    #[inline]
    pub fn len(&self) -> usize {
        self.codes.len() - 2
    }

    /// The bytes of `line` between two positions, with no white space.
    #[inline]
    pub fn bytes(&self, line: &str, positions: Range<usize>) -> Range<usize> {
        let [start, end] = [positions.start, positions.end].map(|at| self.starts[at] as usize);
        if self.breaks.len() == 1 && positions.end < self.len() {
            return start..end;
        }
        start..start + line[start..end].trim_end().len()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn joins_are_the_insides_of_grapheme_clusters() {
        let parts: Vec<char> =
            "aก\u{e49}ำ\u{301}क\u{94d}ष😀\u{200d}🇩🇪ᄀ\u{1161}\u{11a8}가각\u{600}中"
                .chars()
                .collect();
        let (mut random, mut text) = (fastrand::Rng::with_seed(1), Text::default());
        for _ in 0..20_000 {
            let line: String = (0..8).map(|_| parts[random.usize(..parts.len())]).collect();
            text.read(&line, |symbol| symbol);
            let open = (0..8).filter(|position| !text.joins.contains(position));
            let starts = open.map(|position| text.starts[position as usize] as usize);
            let expected = line.grapheme_indices(true).map(|(start, _)| start);
            assert!(starts.eq(expected), "{line:?}");
        }
    }
}
