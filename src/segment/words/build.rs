//! Makes a model from word lists.

use std::thread;

use super::bigrams::Bigrams;
use super::char_ngram::{CharNgram, FEWEST_WORDS};
use super::folding::Folding;
use super::symbols::{Alphabet, Symbols};
use super::{Scratch, Unlisted, Words, oov_lattice};
use crate::segment::Scores;
use crate::segment::tokens::Tokens;
use crate::segment::trie::{Keys, ROOT, Trie};
use crate::segment::word_list::Entry;

/// What a model is made from. Under [`Scores::Rank`], the numbers are counts made from the ranks.
pub(in crate::segment) struct Recipe<'a> {
    pub words: &'a [Entry<'a>],
    pub user: &'a [Entry<'a>],
    pub pairs: &'a [Entry<'a>],
    pub scores: Scores,
    pub strict: bool,
}

impl Recipe<'_> {
    /// Whether the list has frequencies for enough words to give out-of-vocabulary text a cost.
    fn is_sample(&self) -> bool {
        self.scores.are_frequencies() && self.words.len() >= FEWEST_WORDS
    }
}

/// The keys of a trie: the list's words, the user's, the contractions, and the clitics.
struct TrieKeys {
    alphabet: Alphabet,
    keys: Keys,
    /// The indices of the list's words that are all letters.
    of_letters: Vec<usize>,
    /// The indices of the list's words that have a second key, without their apostrophe.
    contractions: Vec<usize>,
}

impl TrieKeys {
    fn new(recipe: &Recipe) -> Self {
        let &Recipe {
            words,
            user,
            strict,
            ..
        } = recipe;
        let is_lenient = recipe.is_sample() && !strict;
        let mut alphabet = Alphabet::new(
            Folding::of(words.iter().map(|entry| entry.word)),
            is_lenient,
        );
        let (mut keys, mut symbols) = (Keys::default(), Symbols::default());
        let mut learn = |word: &str| alphabet.learn(word, &mut keys, &mut symbols);
        let (mut of_letters, mut contractions) = (Vec::new(), Vec::new());
        for (index, entry) in words.iter().enumerate() {
            if learn(entry.word) {
                of_letters.push(index);
            } else if is_lenient && entry.word.bytes().any(|byte| byte == b'\'') {
                contractions.push(index);
            }
        }
        for entry in user {
            learn(entry.word);
        }
        for &index in &contractions {
            learn(&words[index].word.replace('\'', ""));
        }
        // These are no words, but their characters need codes.
        for clitic in oov_lattice::CLITICS {
            learn(clitic);
        }
        Self {
            alphabet,
            keys,
            of_letters,
            contractions,
        }
    }

    /// The trie with each key's node, and beside it a model of spelling if the list can teach one.
    fn learn(&self, recipe: &Recipe) -> ((Trie<f64>, Vec<u32>), Option<CharNgram>) {
        let codes = self.keys.codes();
        let trie = || Trie::with_codes(&self.keys, codes.clone(), f64::INFINITY);
        if !recipe.is_sample() || self.of_letters.len() < FEWEST_WORDS {
            return (trie(), None);
        }
        let words = self.of_letters.iter().map(|&index| self.keys.get(index));
        let spell = || CharNgram::new(words.clone(), &codes);
        // Not rayon: while it waits it runs other tasks, which may wait for this very tokenizer.
        thread::scope(|scope| {
            let aside = thread::Builder::new().spawn_scoped(scope, spell);
            let trie = trie();
            let finished = aside.ok().and_then(|aside| aside.join().ok());
            (trie, Some(finished.unwrap_or_else(spell)))
        })
    }
}

/// An unknown symbol is half as likely as the rarest word.
fn unknown_cost(trie: &Trie<f64>, word_nodes: &[u32]) -> f64 {
    let costs = word_nodes.iter().map(|&node| trie.value(node));
    costs.filter(|cost| cost.is_finite()).fold(0.0, f64::max) + std::f64::consts::LN_2
}

impl Words {
    /// The model, and how many of the pairs it could use.
    pub fn new(recipe: &Recipe) -> (Self, usize) {
        let trie_keys = TrieKeys::new(recipe);
        let ((mut trie, nodes), ngram) = trie_keys.learn(recipe);
        let (word_nodes, rest) = nodes.split_at(recipe.words.len());
        let (user_nodes, contraction_nodes) = rest.split_at(recipe.user.len());
        let total = set_costs(&mut trie, recipe, word_nodes, user_nodes);
        // Hashtags and domain names drop apostrophes, so `dont` stands for `don't` unless it is listed.
        for (&index, &node) in trie_keys.contractions.iter().zip(contraction_nodes) {
            if node != ROOT && trie.value(node).is_infinite() {
                *trie.value_mut(node) = trie.value(word_nodes[index]);
            }
        }
        let unlisted = if recipe.is_sample() {
            Unlisted::Costs(unknown_cost(&trie, word_nodes), ngram)
        } else {
            Unlisted::Fewest
        };

        let mut model = Self {
            alphabet: trie_keys.alphabet,
            trie,
            unlisted,
            bigrams: None,
        };
        let pairs = model.pair_nodes(recipe.pairs);
        model.bigrams = (!pairs.is_empty()).then(|| Bigrams::new(&model.trie, total, &pairs));
        if recipe.scores != Scores::Fewest {
            model.keep_all_whole(recipe.user, user_nodes);
        }
        if recipe.strict {
            model.unlisted = Unlisted::Refused;
        }
        (model, pairs.len())
    }

    /// Scores the user's words that have no number, the shortest first, since longer ones may hold them.
    fn keep_all_whole(&mut self, user: &[Entry], nodes: &[u32]) {
        let mut bare: Vec<_> = user
            .iter()
            .zip(nodes)
            .filter(|(entry, _)| entry.number.is_none())
            .collect();
        bare.sort_by_key(|(entry, _)| entry.word.len());
        let mut scratch = Scratch::default();
        bare.into_iter()
            .for_each(|(entry, &node)| self.keep_whole(entry.word, node, &mut scratch));
    }

    /// The pairs whose words are both listed, as nodes with their count.
    fn pair_nodes(&self, pairs: &[Entry]) -> Vec<(u32, u32, f64)> {
        let mut symbols = Symbols::default();
        let mut node = |word: &str| {
            self.read(word, 0, usize::MAX, &mut symbols);
            self.trie
                .descend(ROOT, &symbols.values)
                .filter(|&node| self.trie.value(node).is_finite())
        };
        // Files list a word's pairs together.
        let mut leader = ("", None);
        let nodes = pairs.iter().filter_map(|entry| {
            let (first, second) = entry.word.split_once(' ')?;
            if first != leader.0 {
                leader = (first, node(first));
            }
            Some((
                leader.1?,
                node(second)?,
                entry.number.filter(|&count| count > 0.0)?,
            ))
        });
        nodes.collect()
    }

    /// Gives a user's word a score just above that of its best split, and no lower than an unknown symbol's.
    fn keep_whole(&mut self, word: &str, node: u32, scratch: &mut Scratch) {
        const MARGIN: f64 = 1e-6;
        let listed = self.trie.value(node);
        let mut best_with = |model: &mut Self, cost: f64| {
            *model.trie.value_mut(node) = cost;
            let mut tokens = Tokens::default();
            model
                .best(word, scratch, &mut tokens)
                .map_or(0.0, |()| -tokens.score)
        };
        let split = best_with(self, f64::INFINITY);
        // With a cost so low that the word is chosen, the rest of the total is its case penalty.
        let winning = split - oov_lattice::CASE_PENALTY * word.len() as f64;
        let surcharge = best_with(self, winning) - winning;
        let mut cost = listed.min(split - surcharge - MARGIN * split.abs().max(1.0));
        if let Unlisted::Costs(unknown, _) = self.unlisted {
            cost = cost.min(unknown);
        }
        *self.trie.value_mut(node) = cost;
    }
}

/// Gives each word its cost, and returns the total of the counts.
///
/// A word listed twice adds its counts or keeps its higher score. A user's number replaces the list's.
fn set_costs(trie: &mut Trie<f64>, recipe: &Recipe, word_nodes: &[u32], user_nodes: &[u32]) -> f64 {
    let scores = recipe.scores;
    // Zero is no word, under any kind of score.
    let mut numbers = vec![0.0; trie.nodes()];
    let number = |entry: &Entry| {
        if scores == Scores::Fewest {
            Some(-1.0)
        } else {
            entry.number
        }
    };
    for (entry, &node) in recipe.words.iter().zip(word_nodes) {
        let (old, new) = (
            &mut numbers[node as usize],
            number(entry).unwrap_or_default(),
        );
        *old = if scores.are_frequencies() || *old == 0.0 || new == 0.0 {
            *old + new
        } else {
            new.max(*old)
        };
    }
    for (entry, &node) in recipe.user.iter().zip(user_nodes) {
        numbers[node as usize] = number(entry).unwrap_or(numbers[node as usize]);
    }
    numbers[ROOT as usize] = 0.0;
    let total: f64 = numbers.iter().sum();
    for (node, &number) in (0..).zip(&numbers).filter(|(_, number)| **number != 0.0) {
        *trie.value_mut(node) = if scores.are_frequencies() {
            -(number / total).ln()
        } else {
            -number
        };
    }
    total
}
