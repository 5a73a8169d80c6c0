//! Character encodings, and how one is told from the bytes.

use std::fmt;
use std::str::FromStr;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{GBK, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::wording::shown;
use crate::{Error, Result};

/// Fewer bytes outside ASCII than this are too few for statistics.
const SCANT: usize = 24;

/// A character encoding, parsed from a label such as `utf-8`, `windows-1252`, `gbk` or
/// `shift_jis`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding(pub(super) &'static encoding_rs::Encoding);

impl FromStr for Encoding {
    type Err = Error;

    fn from_str(label: &str) -> Result<Self> {
        let lower = label.to_ascii_lowercase();
        // Names from Windows and Python that the WHATWG list lacks.
        let standard = match lower.replace(['-', '_'], "").as_str() {
            "cp932" | "shiftjis" => "shift_jis",
            "cp936" => "gbk",
            "cp949" | "euckr" => "euc-kr",
            "cp950" => "big5",
            "eucjp" => "euc-jp",
            "latin1" => "latin1",
            "macroman" => "macintosh",
            "utf8" | "utf8sig" => "utf-8",
            "utf16" | "utf16le" => "utf-16le",
            "utf16be" => "utf-16be",
            _ => &lower,
        };
        let encoding = encoding_rs::Encoding::for_label_no_replacement(standard.as_bytes());
        encoding.map(Self).ok_or_else(|| {
            Error::invalid(format!("unknown encoding {}", shown(label)))
                .with_hint("try utf-8, utf-16, windows-1252, gbk or shift_jis")
        })
    }
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0.name())
    }
}

impl Encoding {
    pub(super) const UTF_8: Self = Self(UTF_8);

    /// The encoding that a byte-order mark names, and the length of the mark.
    pub(super) fn marked(head: &[u8]) -> Option<(Self, usize)> {
        encoding_rs::Encoding::for_bom(head).map(|(encoding, length)| (Self(encoding), length))
    }

    /// UTF-16 without a mark, told by the zero half of its ASCII characters.
    pub(super) fn unmarked_utf16(head: &[u8]) -> Option<Self> {
        let units = head[..head.len().min(4096)].chunks_exact(2);
        let zeros = |half: usize| units.clone().filter(|unit| unit[half] == 0).count();
        let dominates = |half: usize| {
            zeros(half) >= 2.max(units.len() / 4) && zeros(half) > 8 * zeros(1 - half)
        };
        [(1, UTF_16LE), (0, UTF_16BE)]
            .into_iter()
            .find_map(|(half, encoding)| dominates(half).then_some(Self(encoding)))
    }

    /// The encoding that an XML declaration names.
    pub(super) fn declared(head: &[u8]) -> Option<Self> {
        let declaration = head
            .strip_prefix(b"<?xml")?
            .split(|&byte| byte == b'>')
            .next()?;
        let (_, rest) = str::from_utf8(declaration).ok()?.split_once("encoding")?;
        let encoding: Self = rest.split(['"', '\'']).nth(1)?.parse().ok()?;
        encoding.0.is_ascii_compatible().then_some(encoding)
    }

    /// The likeliest legacy encoding, unless the sample is UTF-8, damaged UTF-8 or not text.
    pub(super) fn legacy(sample: &[u8], is_whole: bool) -> Option<Self> {
        match str::from_utf8(sample) {
            Ok(_) => return None,
            Err(error) if error.error_len().is_none() && !is_whole => return None,
            Err(_) => {}
        }
        let (mut sound, mut broken) = (0, 0);
        for chunk in sample.utf8_chunks() {
            sound += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
            broken += chunk.invalid().len();
        }
        if sound >= broken || sample.contains(&0) {
            return None;
        }
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        detector.feed(sample, is_whole);
        let guess = detector.guess(None, Utf8Detection::Deny);
        Some(Self(if broken < SCANT {
            commonest_that_fits(sample).unwrap_or(guess)
        } else {
            guess
        }))
    }
}

/// On a word or two the detector's statistics are little better than chance, so the commonest
/// encodings go first, where the bytes are those of their everyday characters.
fn commonest_that_fits(sample: &[u8]) -> Option<&'static encoding_rs::Encoding> {
    // A second byte of Shift-JIS may be ASCII, but is never below `@`.
    let words = || {
        sample
            .split(|&byte| byte < b'@')
            .filter(|word| !word.is_ascii())
    };
    if words().all(is_everyday_gbk) && !words().all(is_accented_latin) {
        Some(GBK)
    } else if words().all(is_everyday_shift_jis) {
        Some(SHIFT_JIS)
    } else {
        words().all(is_accented_latin).then_some(WINDOWS_1252)
    }
}

/// Punctuation, pinyin and the first level of characters.
fn is_everyday_gbk(word: &[u8]) -> bool {
    let mut pairs = word.split(u8::is_ascii).flat_map(|run| run.chunks(2));
    pairs.all(|pair| matches!(pair, [0xA1..=0xA8 | 0xB0..=0xD7, 0xA1..=0xFE]))
}

/// Punctuation, kana and the first level of kanji. Two bytes such as `’s` are likelier Latin.
fn is_everyday_shift_jis(word: &[u8]) -> bool {
    let is_everyday = |pair: &[u8]| matches!(pair, [0x81..=0x83 | 0x88..=0x98, 0x40..=0xFC]);
    word.chunks(2).all(is_everyday) && !matches!(word, [0x91..=0x94, b'A'..=b'z'])
}

/// A lone sign, or a word in which no more than two accented letters stand together.
fn is_accented_latin(word: &[u8]) -> bool {
    let letters = word
        .iter()
        .filter(|byte| byte.is_ascii_alphabetic())
        .count();
    let longest_run = word.split(u8::is_ascii).map(<[u8]>::len).max().unwrap_or(0);
    word.len() == 1 || letters >= longest_run && longest_run <= 2 && !matches!(word[0], 0x81..=0x83)
}
