//! The steps that prepare a line for the search.

use std::ops::Range;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;
use unicode_segmentation::UnicodeSegmentation;

use super::SPACE_MARK;
use super::literals::AddedTokens;
use super::normalizer::Normalizer;
use super::rewrite::{Claim, Rewriter, Rewritten};
use crate::Result;
use crate::segment::tokens::{MAX_TEXT_BYTES, require_short};

/// Compiled lexicons hold these by name.
#[derive(serde::Serialize, serde::Deserialize)]
pub(super) enum Step {
    Normalize(Box<Normalizer>),
    Claim(Box<AddedTokens>),
    Unicode {
        compose: bool,
        compatibility: bool,
    },
    Lowercase,
    StripAccents,
    /// Drops control characters and turns odd spaces into plain ones.
    Nmt,
    Strip {
        left: bool,
        right: bool,
    },
    Prepend(String),
    Replace {
        pattern: String,
        with: String,
    },
    /// Replaces each run of at least `least` spaces, or of any white space.
    ReplaceRuns {
        any_white: bool,
        least: usize,
        with: String,
    },
    /// Leaves one space before each word and no other white space.
    SpaceWords,
    /// Makes a space and its mark the same, and may put one in front.
    Metaspace(Prefix),
}

/// Which stretches between added tokens get a space in front.
#[derive(Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Prefix {
    Always,
    First,
    Never,
}

impl Step {
    pub fn added_ids(&self) -> impl Iterator<Item = u32> {
        let tokens = match self {
            Self::Claim(added) => added.tokens(),
            _ => &[],
        };
        tokens.iter().map(|token| token.id)
    }

    /// Rewrites one stretch between claims, which is not empty.
    fn apply(&self, range: Range<usize>, output: &mut Rewriter) {
        let (start, end) = (range.start, range.end);
        let text = &output.source[range.clone()];
        match self {
            Self::Normalize(normalizer) => normalizer.apply(range, output),
            Self::Claim(tokens) => tokens.claim(range, output),
            Self::Unicode { .. } | Self::StripAccents if text.is_ascii() => {}
            Self::Unicode {
                compose,
                compatibility,
            } => {
                map_units(&mut clusters(text), start, output, &|unit, new| match (
                    compose,
                    compatibility,
                ) {
                    (true, true) => new.extend(unit.nfkc()),
                    (true, false) => new.extend(unit.nfc()),
                    (false, true) => new.extend(unit.nfkd()),
                    (false, false) => new.extend(unit.nfd()),
                });
            }
            Self::Lowercase => map_chars(range, output, char::to_lowercase),
            Self::StripAccents => {
                map_chars(range, output, |c| (!is_combining_mark(c)).then_some(c))
            }
            Self::Nmt => map_chars(range, output, nmt),
            Self::Strip { left, right } => {
                let first = if *left {
                    end - text.trim_start().len()
                } else {
                    start
                };
                let last = if *right {
                    (start + text.trim_end().len()).max(first)
                } else {
                    end
                };
                output.replace(start..first, "");
                output.trim(last..end);
            }
            Self::Prepend(prefix) => output.replace(start..start, prefix),
            Self::Replace { pattern, with } => replace_all(range, pattern, with, output),
            Self::ReplaceRuns {
                any_white: false,
                least: 2..,
                ..
            } if !text.contains("  ") => {}
            Self::ReplaceRuns {
                any_white,
                least,
                with,
            } => {
                let runs = runs(text, |c| c == ' ' || (*any_white && c.is_whitespace()));
                for run in runs.filter(|run| text[run.clone()].chars().count() >= *least) {
                    output.replace_match(start + run.start..start + run.end, with);
                }
            }
            Self::SpaceWords => space_words(range, output),
            Self::Metaspace(prefix) => {
                let wanted = *prefix == Prefix::Always || (*prefix == Prefix::First && start == 0);
                if wanted && !text.starts_with([' ', SPACE_MARK]) {
                    output.replace(start..start, " ");
                }
                if !text.is_ascii() {
                    replace_all(range, SPACE_MARK.encode_utf8(&mut [0; 4]), " ", output);
                }
            }
        }
    }
}

fn replace_all(range: Range<usize>, pattern: &str, with: &str, output: &mut Rewriter) {
    let text = &output.source[range.clone()];
    if text.contains(pattern) {
        for (at, _) in text.match_indices(pattern) {
            output.replace_match(range.start + at..range.start + at + pattern.len(), with);
        }
    }
}

/// The longest runs of characters that pass `test`.
fn runs(text: &str, test: impl Fn(char) -> bool) -> impl Iterator<Item = Range<usize>> {
    let mut end = 0;
    std::iter::from_fn(move || {
        let start = end + text[end..].find(&test)?;
        end = text.len() - text[start..].trim_start_matches(&test).len();
        Some(start..end)
    })
}

fn space_words(range: Range<usize>, output: &mut Rewriter) {
    let text = &output.source[range.clone()];
    if is_single_spaced(text) {
        output.replace(range.start..range.start, " ");
        return output.trim(range.end..range.end);
    }
    let mut gap = 0;
    for word in runs(text, |c| !c.is_whitespace()) {
        let space = if text[word.clone()].starts_with(SPACE_MARK) {
            ""
        } else {
            " "
        };
        if text[gap..word.start] != *space {
            output.replace(range.start + gap..range.start + word.start, space);
        }
        gap = word.end;
    }
    output.trim(range.start + gap..range.end);
}

/// Whether `text` certainly has no white space but one space between words, and no space mark.
///
/// It looks at every byte, with no branch, which lets the compiler take many at once.
fn is_single_spaced(text: &str) -> bool {
    let bytes = text.as_bytes();
    // Each pair that begins white space in UTF-8, or a mark.
    let is_odd = |(&first, &second): (&u8, &u8)| {
        (first < b' ')
            | (first == b' ') & (second == b' ')
            | (first == 0xc2) & ((second == 0x85) | (second == 0xa0))
            | (first == 0xe1) & (second == 0x9a)
            | (first == 0xe2) & ((second & 0xfe == 0x80) | (second == 0x96))
            | (first == 0xe3) & (second == 0x80)
    };
    let is_solid = |byte: Option<&u8>| byte.is_some_and(|&byte| byte > b' ');
    is_solid(bytes.first())
        && is_solid(bytes.last())
        && !bytes
            .iter()
            .zip(&bytes[1..])
            .fold(false, |any, pair| any | is_odd(pair))
}

/// Stretches that Unicode normalisation treats apart from each other.
///
/// These are grapheme clusters, except that compatibility forms of Hangul letters join the one before.
fn clusters(text: &str) -> impl Iterator<Item = &str> {
    let joins = |cluster: &&str| {
        cluster
            .nfkd()
            .next()
            .is_some_and(|c| matches!(c, '\u{1161}'..='\u{11c2}') || is_combining_mark(c))
    };
    let mut clusters = text.graphemes(true).peekable();
    let mut rest = text;
    std::iter::from_fn(move || {
        let mut length = clusters.next()?.len();
        while let Some(cluster) = clusters.next_if(joins) {
            length += cluster.len();
        }
        let unit;
        (unit, rest) = rest.split_at(length);
        Some(unit)
    })
}

fn map_chars<I: IntoIterator<Item = char>>(
    range: Range<usize>,
    output: &mut Rewriter,
    map: impl Fn(char) -> I,
) {
    let mut units = output.source[range.clone()].split_inclusive(|_| true);
    map_units(&mut units, range.start, output, &|unit, new| {
        new.extend(unit.chars().flat_map(&map))
    });
}

fn map_units(
    units: &mut dyn Iterator<Item = &str>,
    mut at: usize,
    output: &mut Rewriter,
    map: &dyn Fn(&str, &mut String),
) {
    let mut new = String::new();
    for unit in units {
        new.clear();
        map(unit, &mut new);
        if new != unit {
            // Where the characters do not interact, each keeps its own offsets.
            let chars = || unit.split_inclusive(|_| true);
            let mut apart = String::new();
            if chars().nth(1).is_some() {
                chars().for_each(|c| map(c, &mut apart));
            }
            if apart == new && !new.is_empty() {
                map_units(&mut chars(), at, output, map);
            } else {
                output.replace(at..at + unit.len(), &new);
            }
        }
        at += unit.len();
    }
}

pub(super) fn nmt(c: char) -> Option<char> {
    match u32::from(c) {
        0x1..=0x8 | 0xb | 0xe..=0x1f | 0x7f | 0x8f | 0x9f => None,
        0x9
        | 0xa
        | 0xc
        | 0xd
        | 0x1680
        | 0x200b..=0x200f
        | 0x2028
        | 0x2029
        | 0x2581
        | 0xfeff
        | 0xfffd => Some(' '),
        _ => Some(c),
    }
}

/// A line after each step of a pipeline, of which there is at least one.
#[derive(Default)]
pub(super) struct Prepared(Vec<Rewritten>);

impl Prepared {
    pub fn run(&mut self, steps: &[Step], line: &str) -> Result<()> {
        self.0.resize_with(steps.len(), Rewritten::default);
        let (mut source, mut claims): (&str, &[Claim]) = (line, &[]);
        for (step, stage) in steps.iter().zip(&mut self.0) {
            let mut output = Rewriter::new(source, stage);
            for (free, claim) in stretches(source, claims) {
                if !free.is_empty() {
                    step.apply(free, &mut output);
                }
                match claim {
                    Some(claim) => output.claim(claim.range.clone(), claim.id),
                    None => output.copy_to(source.len()),
                }
            }
            (source, claims) = (&stage.text, &stage.claims);
            require_short(source, MAX_TEXT_BYTES, "after normalisation")?;
        }
        Ok(())
    }

    pub fn text(&self) -> &str {
        self.0.last().map_or("", |stage| &stage.text)
    }

    pub fn claims(&self) -> &[Claim] {
        self.0.last().map_or(&[], |stage| &stage.claims)
    }

    /// Moves ascending offsets from the prepared text to the line.
    pub fn trace(&self, offsets: &mut [u32]) {
        self.0
            .iter()
            .rev()
            .for_each(|stage| stage.trace(offsets.iter_mut()));
    }

    /// Moves tokens from the prepared text to `line`, by [`Rewritten::align`].
    pub fn align(&self, steps: &[Step], line: &str, tokens: &mut [[u32; 2]]) {
        for (index, (step, stage)) in steps.iter().zip(&self.0).enumerate().rev() {
            if matches!(step, Step::SpaceWords) {
                leave_out_spaces(stage, tokens);
            }
            let source = index
                .checked_sub(1)
                .map_or(line, |before| &self.0[before].text);
            stage.align(source, tokens);
        }
    }
}

/// After [`Step::SpaceWords`], a space stands for the start of the word after it, and so for that
/// word's first character.
fn leave_out_spaces(stage: &Rewritten, tokens: &mut [[u32; 2]]) {
    let mut claims = stage.claims.as_slice();
    for [start, end] in tokens {
        let at = *start as usize;
        if let [claim, later @ ..] = claims
            && claim.range.start == at
        {
            claims = later;
        } else if stage.text.as_bytes()[at] == b' ' {
            *start += 1;
            if start == end {
                *end += stage.text[at + 1..]
                    .chars()
                    .next()
                    .map_or(0, char::len_utf8) as u32;
            }
        }
    }
}

/// Each stretch of `text` that no token has claimed, with the claim that follows it.
pub(super) fn stretches<'a>(
    text: &str,
    claims: &'a [Claim],
) -> impl Iterator<Item = (Range<usize>, Option<&'a Claim>)> + use<'a> {
    let length = text.len();
    claims
        .iter()
        .map(Some)
        .chain([None])
        .scan(0, move |start, claim| {
            let claimed = claim.map_or(length..length, |claim| claim.range.clone());
            Some((std::mem::replace(start, claimed.end)..claimed.start, claim))
        })
}
