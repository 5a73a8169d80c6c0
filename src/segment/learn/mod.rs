//! Learns models: word scores from segmented text, and subword pieces from raw text.

mod conllu;
mod gold;
mod learned;
mod pieces;
mod progress;
mod words;

pub use conllu::conllu_sentences;
pub use learned::Learned;
pub use pieces::PieceLearner;
pub use words::WordLearner;
