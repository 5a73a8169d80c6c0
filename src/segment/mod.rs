//! Optimal segmentation of text: into words by a word list, or into a subword model's pieces.
//!
//! Positions in the text are vertices and each word is an edge that costs its score negated, so the
//! best segmentation is a shortest path.
//!
//! ```
//! use bellford::segment::Tokenizer;
//!
//! let tokenizer = Tokenizer::english();
//! assert_eq!(tokenizer.tokenize("Hello,NewYork!")?, ["Hello", ",", "New", "York", "!"]);
//! # Ok::<(), bellford::Error>(())
//! ```

mod array;
mod builder;
mod compiled;
mod container;
mod coverage;
mod english;
mod evaluation;
mod explain;
mod jieba;
mod learn;
mod learned;
mod lexicon;
mod model;
mod recognise;
mod sections;
mod segmentation;
mod tokenizer;
mod tokens;
mod trie;
mod unigram;
mod word_list;
mod words;
mod worker;

pub use builder::{Compat, TokenizerBuilder};
pub use evaluation::Evaluation;
pub use learn::{Learned, PieceLearner, WordLearner, conllu_sentences};
pub use lexicon::Scores;
pub use segmentation::{Candidate, Segmentation};
pub use tokenizer::Tokenizer;
pub use tokens::MAX_TEXT_BYTES;
pub use worker::Worker;
