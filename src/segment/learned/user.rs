//! A user's words over a learned model.

use super::weights::SCALE;
use super::{Crf, Scratch, text};
use crate::Note;
use crate::segment::trie::Keys;
use crate::segment::word_list::Entry;
use crate::solve::dag::viterbi::{self, Best, Edges};
use crate::sorting::Sorting;
use crate::wording::{counted, shown};

/// How far a word with no number leads its best split: by this much, and this much more for each
/// character. A long match is seldom chance, so it may overrule more of its context.
const LEAD: f64 = 2.0;
const LEAD_PER_CHARACTER: f64 = 2.0;
/// Up to this size, a cost keeps the precision of the weights.
const LARGEST_SCORE: f64 = 1e4;

/// Adds the words that can match to `keys`, and returns them.
pub(super) fn add_keys<'a>(
    words: &'a [Entry<'a>],
    keys: &mut Keys,
    notes: &mut Vec<Note>,
) -> Vec<&'a Entry<'a>> {
    let (kept, spaced): (Vec<&Entry>, Vec<&Entry>) = words.iter().partition(|entry| {
        let symbols = text::symbols(entry.word.trim());
        symbols.map(|symbols| keys.push(symbols)).is_some()
    });
    notes.extend(spaced.first().map(|first| {
        Note::skipped(format!(
            "a learned model always cuts at white space, which leaves out {}, such as {}",
            counted(spaced.len(), "user word"),
            shown(first.word)
        ))
    }));
    kept
}

impl Crf {
    /// Short words go first, since they may be part of a longer one's best split.
    pub(super) fn score_user_words(&mut self, words: &[&Entry], nodes: &[u32]) {
        let mut words: Vec<_> = words.iter().zip(nodes).collect();
        words.order_by_key(|(entry, _)| entry.word.trim().chars().count());
        let mut scratch = Scratch::default();
        for (entry, &node) in words {
            let score = match entry.number {
                Some(0.0) => -LARGEST_SCORE,
                Some(number) => number,
                None => {
                    let own = f64::from(-self.trie.value(node).cost);
                    own + self.shortfall(entry.word.trim(), &mut scratch)
                }
            };
            let score = score.clamp(-LARGEST_SCORE, LARGEST_SCORE) as f32;
            self.trie
                .change(node, |value| value.cost = (score * SCALE).round() / -SCALE);
        }
    }

    /// What a word must gain to stay whole, judged by the word on its own.
    fn shortfall(&self, word: &str, scratch: &mut Scratch) -> f64 {
        self.prepare(word, scratch);
        let mut edges = self.edges(&scratch.text, &scratch.costs);
        let (last, mut whole) = (edges.vertices() - 1, 0.0);
        edges.leaving(0, |to, cost, ()| {
            whole = if to == last { cost } else { whole }
        });
        viterbi::solve(&mut edges, [(0, Best::source(0.0))], &mut scratch.labels);
        whole - scratch.labels[last].cost + LEAD + LEAD_PER_CHARACTER * scratch.text.len() as f64
    }
}
