//! Word lists as models: what each word costs, and what becomes of text that no word covers.

mod bigrams;
mod build;
mod folding;
mod lattice;
mod paired;
mod search;
mod spelled;
mod spelling;
mod symbols;

use super::model::Span;
use super::trie::Trie;
use bigrams::Bigrams;
pub(super) use build::Recipe;
pub(super) use search::Scratch;
use spelling::Spelling;
use symbols::Alphabet;

pub(super) struct Words {
    alphabet: Alphabet,
    /// Each word's cost, which is its score negated. It is infinite where no word ends.
    trie: Trie<f64>,
    unlisted: Unlisted,
    bigrams: Option<Bigrams>,
}

/// What becomes of text that no word covers.
enum Unlisted {
    Refused,
    /// As little of it as possible is kept, and it scores nothing.
    Fewest,
    /// It competes with the words: at this cost a symbol, or for letters by their spelling.
    Costs(f64, Option<Spelling>),
}

impl Words {
    /// Whether an edge of the lattice is a listed word.
    pub fn is_word(span: &Span) -> bool {
        span.id < lattice::GAP
    }

    /// Whether an edge of the lattice ends inside an unlisted word.
    pub fn is_unfinished(span: &Span) -> bool {
        span.id == lattice::INSIDE
    }
}
