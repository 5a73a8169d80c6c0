//! Word lists as models: what each word costs, and what becomes of text that no word covers.

mod alphabet;
mod bigram_lattice;
mod bigrams;
mod build;
mod cases;
mod char_ngram;
mod costs;
mod folding;
mod lattice;
mod listed;
mod numerals;
mod oov_lattice;
mod script;
mod search;
mod stored;
mod symbols;

use super::tokens::Span;
use super::trie::Trie;
use alphabet::Alphabet;
use bigrams::Bigrams;
pub(super) use build::{Pairs, Recipe};
use cases::Cases;
use char_ngram::CharNgram;
pub(super) use search::Scratch;

pub(super) struct Words {
    alphabet: Alphabet,
    /// Each word's cost, which is its score negated. It is infinite where no word ends.
    trie: Trie<f64>,
    cases: Option<Cases>,
    unlisted: Unlisted,
    is_english: bool,
    /// Whether a run of letters that have case is never cut, as `Linux` in Japanese.
    keeps_loanwords: bool,
    bigrams: Option<Bigrams>,
    /// Whether the user gave the bigrams, so that no stretch may be searched without them.
    needs_bigrams: bool,
}

/// What becomes of text that no word covers.
enum Unlisted {
    Refused,
    /// As little of it as possible is kept, and it scores nothing.
    Fewest,
    /// It competes with the words: at this cost a symbol, or for letters at that of the n-gram.
    Costs(f64, Option<CharNgram>),
}

impl Words {
    pub fn is_strict(&self) -> bool {
        matches!(self.unlisted, Unlisted::Refused)
    }

    /// Whether an edge of the lattice is a listed word.
    pub fn is_word(span: &Span) -> bool {
        span.id < listed::GAP
    }

    /// Whether an edge of the lattice ends inside an unlisted word.
    pub fn is_unfinished(span: &Span) -> bool {
        span.id == listed::INSIDE
    }
}
