//! The edges of listed words, and of every other string of letters as a word that is out of
//! vocabulary (OOV).
//!
//! Each position has two vertices: between words, and inside an unlisted word. Once a string has
//! left the trie and is as long as the n-gram's history, the cost of going on is independent of
//! where it began. All such strings share the inner vertices, so the edges stay linear in number.

use std::hint::select_unpredictable;

use super::char_ngram::{CharNgram, History, Letter, MEMORY};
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
    letter: Letter,
    /// For its letter case, unless it starts the word.
    case_penalty: f32,
    /// For following [`MEMORY`] letters of an unlisted word. Infinite if it is no letter.
    going_on: f32,
    /// For ending an unlisted word that has [`MEMORY`] letters or more.
    closing: f32,
    /// Infinite where the script changes, so that an unlisted word can only start there. Else zero.
    script_change: f32,
}

/// The symbols read so far from one start.
struct Word {
    length: usize,
    history: History,
    /// What they cost as the beginning of an unlisted word.
    spelled: f64,
    /// What their letter case costs, listed or not.
    case_penalties: f64,
}

impl Word {
    /// Reads one more, and returns the cost of spelling the word that ends with it.
    #[inline(always)]
    fn extend(&mut self, ngram: &CharNgram, char_cost: &CharCost) -> f64 {
        let (mut going_on, mut closing) = (char_cost.going_on, char_cost.closing);
        if self.length < MEMORY && going_on < f32::INFINITY {
            going_on = ngram.cost(self.history, char_cost.letter);
            self.history = self.history.then(char_cost.letter);
            closing = ngram.closing(self.history);
        }
        going_on += select_unpredictable(self.length > 0, char_cost.script_change, 0.0);
        self.length += 1;
        self.case_penalties += f64::from(char_cost.case_penalty);
        self.spelled += f64::from(going_on);
        self.spelled + f64::from(closing)
    }
}

pub(super) struct OovLattice<'a> {
    pub listed: Listed<'a>,
    ngram: &'a CharNgram,
    char_costs: &'a [CharCost],
    apostrophe: u32,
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
        let mut history = History::default();
        char_costs.clear();
        char_costs.extend(listed.codes.iter().zip(listed.classes).enumerate().map(
            |(at, (&code, class))| {
                let letter = ngram.letter(code);
                let going_on = if class.is_letter() {
                    ngram.cost(history, letter)
                } else {
                    f32::INFINITY
                };
                history = history.then(letter);
                CharCost {
                    letter,
                    case_penalty: case_penalty(listed.classes, at) as f32,
                    going_on,
                    closing: ngram.closing(history),
                    script_change: 0.0,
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
                    char_cost.script_change = f32::INFINITY;
                }
            }
        }
        Self {
            listed,
            ngram,
            char_costs,
            apostrophe: listed.trie.code('\''.into()),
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
            self.end_word(
                at,
                None,
                self.char_costs[at - 1].closing.into(),
                OOV,
                &mut edge,
            );
            if let Some(char_cost) = self.char_costs.get(at) {
                edge(
                    inside(at + 1),
                    f64::from(char_cost.going_on + char_cost.script_change)
                        + f64::from(char_cost.case_penalty),
                    INSIDE,
                );
            }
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
        let (opening, case_penalties) = (
            self.ngram.opening,
            -f64::from(self.char_costs[start].case_penalty),
        );
        let mut word = Word {
            length: 0,
            history: History::default(),
            spelled: opening,
            case_penalties,
        };
        trie.prefixes(
            codes,
            start,
            #[inline(always)]
            |end, node, cost| {
                let unlisted = word.extend(self.ngram, &self.char_costs[end - 1]);
                let fit = self.listed.fit(node, start..end);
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
            let unlisted = word.extend(self.ngram, char_cost);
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
        if self.listed.is_joined(end) {
            return;
        }
        edge(boundary(end), cost, tag);
        if self.listed.codes.get(end) == Some(&self.apostrophe)
            && let Some(end) = self.clitic(end, node)
        {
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
