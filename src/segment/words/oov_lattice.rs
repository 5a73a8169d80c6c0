//! The edges of listed words, and of every other string of letters as a word that is out of
//! vocabulary (OOV).
//!
//! Each position has two vertices: between words, and inside an unlisted word. Once a string has
//! left the trie and is as long as the n-gram's history, the cost of going on is independent of
//! where it began. All such strings share the inner vertices, so the edges stay linear in number.

use std::hint::select_unpredictable;

use super::char_ngram::{CharNgram, History, Letter, MEMORY};
use super::listed::{INSIDE, Listed, OOV};
use super::symbols::Class;

/// The cost of running on from a small letter into a capital, as in `camelCase`.
pub(super) const CASE_PENALTY: f64 = 8.0;
/// The cost of running on from capitals into a capitalised word, as in `HTMLParser`.
const CASE_PENALTY_AFTER_CAPITALS: f64 = 3.0;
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
                }
            },
        ));
        Self {
            listed,
            ngram,
            char_costs,
            apostrophe: listed.trie.code('\''.into()),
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
                    f64::from(char_cost.going_on) + f64::from(char_cost.case_penalty),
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
        }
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
                let unlisted = (word.extend(self.ngram, &self.char_costs[end - 1]), OOV);
                let (cost, tag) =
                    select_unpredictable(cost < f64::INFINITY, (cost, node), unlisted);
                self.end_word(end, Some(node), cost + word.case_penalties, tag, &mut edge);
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
            (matches && !is_listed()).then_some(end + clitic.len())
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
