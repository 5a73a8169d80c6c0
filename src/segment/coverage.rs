//! Notices a word list that does not fit the text: one of another language, or one that was misread.

use super::{Candidate, Tokenizer};
use crate::message::message;
use crate::{Note, Setting};

/// How much of a text is looked at.
const SAMPLE_BYTES: usize = 2048;
/// Fewer bytes of letters may well be one name.
const FEWEST_BYTES: usize = 12;
/// Below this percentage of the letters, hardly any are covered.
const LEAST_PERCENT: usize = 20;

impl Tokenizer {
    /// A note if the list's words cover hardly any of the letters at the start of `text`.
    ///
    /// ```
    /// let english = bellford::segment::Tokenizer::english();
    /// assert!(english.coverage_note("他们喜欢学习汉语").is_some());
    /// assert!(english.coverage_note("theylikelearningchinese").is_none());
    /// ```
    pub fn coverage_note(&self, text: &str) -> Option<Note> {
        if self.has_ids() {
            return None;
        }
        let end = (0..=SAMPLE_BYTES.min(text.len())).rfind(|&end| text.is_char_boundary(end))?;
        let mut tokens = self.worker().candidates(&text[..end]).ok()?;
        tokens.retain(|token| token.is_best);
        let letters = |token: &Candidate| -> usize {
            let letters = token.text.chars().filter(|c| c.is_alphabetic());
            letters.map(char::len_utf8).sum()
        };
        // Many lists have each letter of their alphabet, and so cover any text. A Chinese character
        // is a word, and has three bytes.
        let is_word = |token: &&Candidate| {
            token.is_listed && (token.text.len() > 2 || token.text.chars().count() > 1)
        };
        let all: usize = tokens.iter().map(letters).sum();
        let percent = 100 * tokens.iter().filter(is_word).map(letters).sum::<usize>() / all.max(1);
        (all >= FEWEST_BYTES && percent < LEAST_PERCENT).then(|| {
            let note = Note::doubt(message!(
                "its words cover {percent} % of the letters that begin the text; does {} name a list of that language?",
                Setting::Lexicon
            ));
            note.in_file(&self.explanation.file)
        })
    }
}
