//! The edges of listed words, and of every other string of letters as a word that is out of
//! vocabulary (OOV).
//!
//! Each position has two vertices: between words, and inside an unlisted word. Once a string has
//! left the trie and is as long as the n-gram's history, the cost of going on is independent of
//! where it began. All such strings share the inner vertices, so the edges stay linear in number.

use std::hint::select_unpredictable;

use super::cases::Written;
use super::char_ngram::{CharNgram, LetterCosts, MEMORY};
use super::listed::{INSIDE, Listed, OOV};
use super::symbols::{Class, Symbols};
use super::{numerals, script};
use crate::segment::trie::ROOT;

/// The cost of running on from a small letter into a capital, as in `camelCase`.
pub(super) const CASE_PENALTY: f64 = 8.0;
/// The cost of running on from capitals into a capitalised word, as in `HTMLParser`.
const CASE_PENALTY_AFTER_CAPITALS: f64 = 3.0;
/// The cost of a number's ending, as in `21st`.
const NUMERAL_ENDING: f64 = 3.0;
/// Endings that any word can take.
pub(super) const CLITICS: [&str; 7] = ["'s", "'t", "'d", "'m", "'ll", "'re", "'ve"];

/// What one symbol adds to the cost of a word.
#[derive(Clone, Copy)]
pub(super) struct CharCost {
    /// In an unlisted word. Infinite if it is no letter, or if the script changes within the word.
    spelling: LetterCosts,
    /// For its letter case, unless it starts the word.
    case_penalty: f32,
    /// Whether the next symbol is joined to it, or is an apostrophe.
    is_special_end: bool,
}

/// The symbols read so far from one start.
struct Word {
    length: usize,
    /// What they cost as the beginning of an unlisted word.
    spelled: f64,
    /// What their letter case costs, listed or not.
    case_penalties: f64,
}

impl Word {
    /// Reads one more, and returns the cost of spelling the word that ends with it.
    #[inline(always)]
    fn extend(&mut self, char_cost: &CharCost) -> f64 {
        let [going_on, closing] = char_cost.spelling[self.length.min(MEMORY)];
        self.length += 1;
        self.case_penalties += f64::from(char_cost.case_penalty);
        self.spelled += f64::from(going_on);
        self.spelled + f64::from(closing)
    }
}

pub(super) struct OovLattice<'a> {
    pub listed: Listed<'a>,
    /// The cost of any unlisted word, before its letters.
    opening: f64,
    char_costs: &'a [CharCost],
    text: &'a str,
    starts: &'a [u32],
    has_numerals: bool,
}

pub(super) fn boundary(position: usize) -> usize {
    2 * position
}

fn inside(position: usize) -> usize {
    2 * position - 1
}

impl<'a> OovLattice<'a> {
    /// `char_costs` is working space.
    pub fn new(
        listed: Listed<'a>,
        ngram: &'a CharNgram,
        text: &'a str,
        symbols: &'a Symbols,
        char_costs: &'a mut Vec<CharCost>,
    ) -> Self {
        let (mut speller, apostrophe) = (ngram.speller(), listed.trie.code('\''.into()));
        char_costs.clear();
        char_costs.extend(listed.codes.iter().zip(listed.classes).enumerate().map(
            |(at, (&code, class))| {
                let mut spelling = speller.costs(ngram.letter(code));
                if !class.is_letter() {
                    forbid(&mut spelling);
                }
                CharCost {
                    spelling,
                    case_penalty: case_penalty(listed.classes, at) as f32,
                    is_special_end: listed.is_joined(at + 1)
                        | (listed.codes.get(at + 1) == Some(&apostrophe)),
                }
            },
        ));
        let starts = &symbols.starts;
        if !text[starts[0] as usize..starts[char_costs.len()] as usize].is_ascii() {
            let first_char = |at| symbols.first_char(text, at);
            for (at, char_cost) in char_costs.iter_mut().enumerate().skip(1) {
                if listed.classes[at - 1..=at]
                    .iter()
                    .all(|class| class.is_letter())
                    && !listed.is_joined(at)
                    && script::changes(first_char(at - 1), first_char(at))
                {
                    forbid(&mut char_cost.spelling[1..]);
                }
            }
        }
        Self {
            listed,
            opening: ngram.opening,
            char_costs,
            text,
            starts,
            has_numerals: false,
        }
    }

    /// Lets numbers take the endings of English ordinals and decades.
    pub fn with_numerals(self, has_numerals: bool) -> Self {
        Self {
            has_numerals,
            ..self
        }
    }

    #[inline(always)]
    pub fn leaving(&self, from: usize, mut edge: impl FnMut(usize, f64, u32)) {
        let at = from.div_ceil(2);
        if from != boundary(at) {
            self.leaving_inside(at, edge);
        } else if self
            .listed
            .classes
            .get(at)
            .is_some_and(|class| class.is_letter())
        {
            self.words_from(at, edge);
        } else {
            self.listed
                .leaving(at, |to, cost, tag| edge(boundary(to), cost, tag));
            if self.has_numerals
                && self.listed.classes.get(at) == Some(&Class::Digit)
                && let Some(end) = self.numeral(at)
            {
                edge(boundary(end), self.listed.unknown + NUMERAL_ENDING, OOV);
            }
        }
    }

    #[inline(always)]
    pub fn leaving_inside(&self, at: usize, mut edge: impl FnMut(usize, f64, u32)) {
        let [_, closing] = self.char_costs[at - 1].spelling[MEMORY];
        self.end_word(at, None, closing.into(), OOV, &mut edge);
        if let Some(CharCost {
            spelling,
            case_penalty,
            ..
        }) = self.char_costs.get(at)
        {
            let [going_on, _] = spelling[MEMORY];
            edge(
                inside(at + 1),
                f64::from(going_on) + f64::from(*case_penalty),
                INSIDE,
            );
        }
    }

    /// Where the number at `at` ends with an ending, unless the list has that form.
    fn numeral(&self, at: usize) -> Option<usize> {
        let Listed { trie, codes, .. } = self.listed;
        let (number, rest) = self.text.split_at(self.starts[at + 1] as usize);
        let ending = numerals::ending(&number[self.starts[at] as usize..], rest)?;
        let end = at + 1 + ending.chars().count();
        let is_whole = *self.starts.get(end)? as usize == number.len() + ending.len();
        let node = trie.descend(ROOT, &codes[at..end]);
        (is_whole && node.is_none_or(|node| trie.value(node).is_infinite())).then_some(end)
    }

    #[inline(always)]
    fn words_from(&self, start: usize, mut edge: impl FnMut(usize, f64, u32)) {
        let Listed { trie, codes, .. } = self.listed;
        let mut word = Word {
            length: 0,
            spelled: self.opening,
            case_penalties: -f64::from(self.char_costs[start].case_penalty),
        };
        let mut written = Written::NOTHING;
        trie.prefixes(
            codes,
            start,
            #[inline(always)]
            |end, node, cost| {
                let unlisted = word.extend(&self.char_costs[end - 1]);
                let fit = self.listed.fit(node, end, &mut written);
                let penalties = if fit.is_listed {
                    0.0
                } else {
                    word.case_penalties
                };
                let listed = cost + fit.extra_cost + penalties;
                let (cost, tag) = select_unpredictable(
                    listed < f64::INFINITY,
                    (listed, node),
                    (unlisted + word.case_penalties, OOV),
                );
                self.end_word(end, Some(node), cost, tag, &mut edge);
            },
        );
        for char_cost in &self.char_costs[start + word.length..] {
            let unlisted = word.extend(char_cost);
            if word.length >= MEMORY {
                return edge(
                    inside(start + word.length),
                    word.spelled + word.case_penalties,
                    INSIDE,
                );
            }
            self.end_word(
                start + word.length,
                None,
                unlisted + word.case_penalties,
                OOV,
                &mut edge,
            );
        }
    }

    #[inline(always)]
    fn end_word(
        &self,
        end: usize,
        node: Option<u32>,
        cost: f64,
        tag: u32,
        edge: &mut impl FnMut(usize, f64, u32),
    ) {
        let is_special = self.char_costs[end - 1].is_special_end;
        if is_special && self.listed.is_joined(end) {
            return;
        }
        edge(boundary(end), cost, tag);
        if is_special && let Some(end) = self.clitic(end, node) {
            // An ending costs what its apostrophe would alone.
            edge(boundary(end), cost + self.listed.unknown, OOV);
        }
    }

    /// Where the word that ends at `end` could end with a clitic, unless the list has that form.
    #[cold]
    fn clitic(&self, end: usize, node: Option<u32>) -> Option<usize> {
        let Listed { trie, codes, .. } = self.listed;
        CLITICS.iter().find_map(|clitic| {
            let ending = codes.get(end..end + clitic.len())?;
            let matches = clitic
                .chars()
                .zip(ending)
                .all(|(c, &code)| trie.code(c.into()) == code);
            let is_listed = || {
                node.and_then(|node| trie.descend(node, ending))
                    .is_some_and(|node| trie.value(node).is_finite())
            };
            let end = end + clitic.len();
            (matches && !is_listed() && !self.listed.is_joined(end)).then_some(end)
        })
    }
}

fn forbid(spelling: &mut [[f32; 2]]) {
    spelling
        .iter_mut()
        .for_each(|[going_on, _]| *going_on = f32::INFINITY);
}

/// The cost of not starting a word at `at`, by the letter case around it.
#[inline]
fn case_penalty(classes: &[Class], at: usize) -> f64 {
    if classes[at] != Class::Capital {
        return 0.0;
    }
    match (classes[..at].last(), classes.get(at + 1)) {
        (Some(Class::Letter), _) => CASE_PENALTY,
        (Some(Class::Capital), Some(Class::Letter)) => CASE_PENALTY_AFTER_CAPITALS,
        _ => 0.0,
    }
}
