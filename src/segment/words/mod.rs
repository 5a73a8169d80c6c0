//! Word lists as models: what each word costs, and what becomes of text that no word covers.

mod bigram_lattice;
mod bigrams;
mod build;
mod char_ngram;
mod folding;
mod lattice;
mod listed;
mod oov_lattice;
mod search;
mod symbols;

use super::tokens::Span;
use super::trie::Trie;
use bigrams::Bigrams;
pub(super) use build::Recipe;
use char_ngram::CharNgram;
pub(super) use search::Scratch;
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
    /// It competes with the words: at this cost a symbol, or for letters at that of the n-gram.
    Costs(f64, Option<CharNgram>),
}

impl Words {
    /// Whether an edge of the lattice is a listed word.
    pub fn is_word(span: &Span) -> bool {
        span.id < listed::GAP
    }

    /// Whether an edge of the lattice ends inside an unlisted word.
    pub fn is_unfinished(span: &Span) -> bool {
        span.id == listed::INSIDE
    }
}
