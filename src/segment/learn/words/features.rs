//! What can have a weight: the n-grams and words of the text and the lexicon, and their traits.

use foldhash::HashMap;

use super::corpus::{Corpus, FOLDS, MAX_SHORT, Sentence};
use super::ranks::Ranks;
use crate::Note;
use crate::segment::learned::text::{CLASS_TRIGRAMS, Class};
use crate::segment::learned::weights::MAX_WORD;
use crate::segment::trie::{Keys, Trie};
use crate::sorting::Sorting;

/// An n-gram must occur this often, and be among the most frequent so many of its length.
const LEAST_COUNT: u32 = 2;
const MOST_NGRAMS: usize = 1_000_000;
/// A lexicon that has less than this percentage of the text's words is of another language.
const LEAST_PERCENT: usize = 10;

pub(super) const NONE: u32 = u32::MAX;

/// The n-gram and the word that end at a node of the trie, or [`NONE`].
#[derive(Clone, Copy)]
pub(super) struct Node {
    pub ngram: u32,
    pub word: u32,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Word {
    counts: Tally,
    /// How often it is written as several words.
    splits: Tally,
    /// The logarithm of its rank in the lexicon, plus 1; or 0.
    rarity: f32,
}

/// A count in each fold.
#[derive(Clone, Copy, Default)]
struct Tally {
    folds: [u16; FOLDS],
    total: u32,
}

impl Tally {
    fn add(&mut self, fold: usize) {
        if let Some(count) = self.folds[fold].checked_add(1) {
            (self.folds[fold], self.total) = (count, self.total + 1);
        }
    }

    #[inline]
    fn without(&self, folds: &[usize]) -> u32 {
        (folds.iter()).fold(self.total, |count, &fold| {
            count - u32::from(self.folds[fold])
        })
    }
}

/// What the lexicon and a part of the text say about a word. Counts are in steps that double.
#[derive(Clone, Copy, Default)]
pub(super) struct Evidence {
    count: u8,
    splits: u8,
    rarity: f32,
}

impl Word {
    /// The evidence outside these folds, unless the word is unknown there.
    #[inline]
    pub fn evidence(&self, without: &[usize]) -> Option<Evidence> {
        let step = |count: u32| (u32::BITS - count.leading_zeros()).min(COUNTS as u32 - 1) as u8;
        let count = step(self.counts.without(without));
        (count > 0 || self.is_in_lexicon()).then(|| Evidence {
            count,
            splits: step(self.splits.without(without)),
            rarity: self.rarity,
        })
    }

    #[inline]
    fn is_in_lexicon(&self) -> bool {
        self.rarity > 0.0
    }
}

pub(super) struct Features {
    pub trie: Trie<Node>,
    /// The symbols of the n-grams and then of the words, each in ascending order.
    pub keys: Keys,
    pub ngrams: usize,
    pub words: Vec<Word>,
    pub order: usize,
    pub short: usize,
    /// How often each class follows each.
    pub class_pairs: [[u32; CLASSES]; CLASSES],
}

impl Features {
    /// Leaves the corpus in the codes of the trie.
    pub fn new(corpus: &mut Corpus, ranks: &Ranks, notes: &mut Vec<Note>) -> Self {
        let (order, short) = (corpus.order(), corpus.short());
        let (ngrams, words) = rayon::join(|| ngrams(corpus, order), || words(corpus, ranks));
        let mut keys = Keys::default();
        for key in ngrams.iter().chain(words.iter().map(|(key, _)| key)) {
            keys.push(key.iter().copied());
        }
        let (ngrams, words) = (ngrams.len(), words.into_iter().map(|(_, word)| word));
        let mut words: Vec<_> = words.collect();
        notes.extend(coverage_note(&words).filter(|_| !ranks.is_empty()));
        let blank = Node {
            ngram: NONE,
            word: NONE,
        };
        let (mut trie, nodes) = Trie::new(&keys, blank);
        for (index, &node) in (0..).zip(&nodes[..ngrams]) {
            trie.change(node, |value| value.ngram = index);
        }
        for (index, &node) in (0..).zip(&nodes[ngrams..]) {
            trie.change(node, |value| value.word = index);
        }
        let mut class_pairs = [[0; CLASSES]; CLASSES];
        for sentence in &mut corpus.sentences {
            for symbol in &mut sentence.text.codes {
                *symbol = trie.code(*symbol);
            }
            count_splits(sentence, &trie, &mut words);
            for pair in sentence.text.classes.windows(2) {
                class_pairs[pair[0] as usize][pair[1] as usize] += 1;
            }
        }
        Self {
            trie,
            keys,
            ngrams,
            words,
            order,
            short,
            class_pairs,
        }
    }
}

fn ngrams(corpus: &Corpus, order: usize) -> Vec<&[u32]> {
    let mut all = Vec::new();
    for length in 1..=order {
        let mut counts = HashMap::<&[u32], u32>::default();
        for sentence in &corpus.sentences {
            for ngram in sentence.text.codes.windows(length) {
                *counts.entry(ngram).or_default() += 1;
            }
        }
        let frequent = counts
            .into_iter()
            .filter(|&(_, count)| count >= LEAST_COUNT);
        let mut frequent: Vec<_> = frequent.collect();
        if frequent.len() > MOST_NGRAMS {
            frequent.select_nth_unstable_by_key(MOST_NGRAMS, |&(key, count)| (!count, key));
            frequent.truncate(MOST_NGRAMS);
        }
        all.extend(frequent.into_iter().map(|(ngram, _)| ngram));
    }
    all.sort_unstable();
    all
}

fn words<'a>(corpus: &'a Corpus, ranks: &'a Ranks) -> Vec<(&'a [u32], Word)> {
    let mut words = HashMap::<&[u32], Word>::default();
    for (key, rank) in ranks {
        words.entry(key).or_default().rarity = 1.0 + (*rank as f32).log2();
    }
    for sentence in &corpus.sentences {
        for key in sentence.words().filter(|key| key.len() <= MAX_WORD) {
            words.entry(key).or_default().counts.add(sentence.fold);
        }
    }
    let mut words: Vec<_> = words.into_iter().collect();
    words.order_by_key(|&(key, _)| key);
    words
}

fn count_splits(sentence: &Sentence, trie: &Trie<Node>, words: &mut [Word]) {
    let codes = &sentence.text.codes[1..=sentence.text.len()];
    for first in sentence.spans() {
        trie.prefixes(codes, first.start, |end, _, node| {
            if end > first.end
                && let Some(word) = words.get_mut(node.word as usize)
                && sentence.ends.binary_search(&(end as u32)).is_ok()
            {
                word.splits.add(sentence.fold);
            }
        });
    }
}

fn coverage_note(words: &[Word]) -> Option<Note> {
    let seen = || words.iter().filter(|word| word.counts.total > 0);
    let percent = 100 * seen().filter(|word| word.is_in_lexicon()).count() / seen().count().max(1);
    (percent < LEAST_PERCENT).then(|| {
        Note::doubt(format!(
            "the lexicon has {percent} % of the text's words, so little is learned about it"
        ))
    })
}

const CLASSES: usize = Class::ALL.len();
/// The steps of a word's length, of its count in the text, and of its rank in the lexicon.
const LENGTHS: usize = 12;
const COUNTS: usize = 16;
const RANKS: usize = 32;
/// The weights in the straight lines of one length. The next two bring their values near 1.
const TERMS: usize = 5;
const STEPS_TO_ONE: f32 = 4.0;
const RARE: f32 = 18.0;

// Where each family begins among the weights that are not an n-gram's.
pub(super) const LENGTH: usize = 0;
const CLASS_PAIR: usize = LENGTH + MAX_SHORT + 1;
const CLASS_ALONE: usize = CLASS_PAIR + CLASSES * CLASSES;
const CLASS_TRIGRAM: usize = CLASS_ALONE + CLASSES;
const BY_LENGTH_AND_COUNT: usize = CLASS_TRIGRAM + 3 * CLASS_TRIGRAMS;
const BY_LENGTH_AND_RANK: usize = BY_LENGTH_AND_COUNT + LENGTHS * COUNTS;
const BY_COUNT_AND_RANK: usize = BY_LENGTH_AND_RANK + LENGTHS * RANKS;
const BY_COUNT_AND_SPLITS: usize = BY_COUNT_AND_RANK + COUNTS * RANKS;
const LINES: usize = BY_COUNT_AND_SPLITS + COUNTS * COUNTS;
pub(super) const IDENTITY: usize = LINES + TERMS * (LENGTHS + 1);

/// The weights, by a trigram of classes, for a boundary before its middle, after it, and for both.
#[inline]
pub(super) fn of_classes(trigram: usize) -> [[usize; 2]; 3] {
    let own = CLASS_TRIGRAM + 3 * trigram;
    [
        [own, CLASS_PAIR + trigram / CLASSES],
        [own + 1, CLASS_PAIR + trigram % (CLASSES * CLASSES)],
        [own + 2, CLASS_ALONE + trigram / CLASSES % CLASSES],
    ]
}

/// Calls `visit(weight, value)` for each trait of a word that the text or the lexicon has.
///
/// The steps fit any curve. Straight lines, for this length and for all, carry over to rare steps.
#[inline(always)]
pub(super) fn of_word(evidence: Evidence, length: usize, mut visit: impl FnMut(usize, f32)) {
    let length = length.min(LENGTHS) - 1;
    let (count, splits) = (usize::from(evidence.count), usize::from(evidence.splits));
    let rank = (evidence.rarity as usize).min(RANKS - 1);
    visit(BY_COUNT_AND_RANK + count * RANKS + rank, 1.0);
    visit(BY_COUNT_AND_SPLITS + count * COUNTS + splits, 1.0);
    let lines = [LINES + TERMS * length, LINES + TERMS * LENGTHS];
    if count > 0 {
        visit(BY_LENGTH_AND_COUNT + length * COUNTS + count, 1.0);
        for line in lines {
            visit(line, 1.0);
            visit(line + 1, count as f32 / STEPS_TO_ONE);
        }
    }
    if rank > 0 {
        visit(BY_LENGTH_AND_RANK + length * RANKS + rank, 1.0);
        for line in lines {
            visit(line + 2, 1.0);
            visit(line + 3, (RARE - evidence.rarity) / STEPS_TO_ONE);
        }
    }
    if splits > 0 {
        for line in lines {
            visit(line + 4, splits as f32 / STEPS_TO_ONE);
        }
    }
}
