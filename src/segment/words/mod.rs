//! Word lists as models: what each word costs, and what becomes of text that no word covers.

mod bigrams;
mod folding;
mod lattice;
mod paired;
mod search;
mod spelled;
mod spelling;
mod symbols;

use super::Scores;
use super::model::{Cut, Span};
use super::trie::{Keys, ROOT, Trie};
use super::word_list::Entry;
use bigrams::Bigrams;
use folding::Folding;
pub(super) use search::Scratch;
use spelling::{FEWEST_WORDS, Spelling};
use symbols::{Alphabet, Symbols};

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

/// What a model is made from. Under [`Scores::Rank`], the numbers are counts made from the ranks.
pub(super) struct Recipe<'a> {
    pub words: &'a [Entry<'a>],
    pub user: &'a [Entry<'a>],
    pub pairs: &'a [Entry<'a>],
    pub scores: Scores,
    pub strict: bool,
}

impl Words {
    /// The model, and how many of the pairs it could use.
    pub fn new(recipe: &Recipe) -> (Self, usize) {
        let &Recipe {
            words,
            user,
            pairs,
            scores,
            strict,
        } = recipe;
        let is_statistical = scores.are_frequencies() && words.len() >= FEWEST_WORDS;
        let folding = Folding::of(words.iter().map(|entry| entry.word));
        let mut alphabet = Alphabet::new(folding, is_statistical && !strict);
        let (mut keys, mut symbols, mut of_letters) =
            (Keys::default(), Symbols::default(), Vec::new());
        for (index, entry) in words.iter().chain(user).enumerate() {
            if alphabet.learn(entry.word, &mut keys, &mut symbols) && index < words.len() {
                of_letters.push(index);
            }
        }
        // Hashtags and domain names drop apostrophes, so `dont` stands for `don't` unless it is listed itself.
        let has_apostrophe = |&index: &usize| {
            is_statistical && !strict && words[index].word.bytes().any(|byte| byte == b'\'')
        };
        let contractions: Vec<_> = (0..words.len()).filter(has_apostrophe).collect();
        for &index in &contractions {
            alphabet.learn(
                &words[index].word.replace('\'', ""),
                &mut keys,
                &mut symbols,
            );
        }
        // These are no words, but their characters need codes.
        spelled::CLITICS
            .iter()
            .for_each(|clitic| keys.push(clitic.chars().map(u32::from)));

        let (mut trie, nodes) = Trie::new(&keys, f64::INFINITY);
        let (word_nodes, user_nodes) = nodes.split_at(words.len());
        let total = set_costs(&mut trie, recipe, word_nodes, user_nodes);
        for (&index, &node) in contractions.iter().zip(&user_nodes[user.len()..]) {
            if node != ROOT && trie.value(node).is_infinite() {
                *trie.value_mut(node) = trie.value(word_nodes[index]);
            }
        }
        let unlisted = if is_statistical {
            let spelled = of_letters
                .iter()
                .map(|&index| keys.get(index).iter().map(|&symbol| trie.code(symbol)));
            let spelling =
                (of_letters.len() >= FEWEST_WORDS).then(|| Spelling::new(spelled, &trie));
            let costs = word_nodes
                .iter()
                .map(|&node| trie.value(node))
                .filter(|cost| cost.is_finite());
            // A stray is half as likely as the rarest word.
            Unlisted::Costs(costs.fold(0.0, f64::max) + std::f64::consts::LN_2, spelling)
        } else {
            Unlisted::Fewest
        };

        let mut model = Self {
            alphabet,
            trie,
            unlisted,
            bigrams: None,
        };
        let pairs = model.pair_nodes(pairs);
        model.bigrams = (!pairs.is_empty()).then(|| Bigrams::new(&model.trie, total, &pairs));
        if scores != Scores::Fewest {
            let mut bare: Vec<_> = user
                .iter()
                .zip(user_nodes)
                .filter(|(entry, _)| entry.number.is_none())
                .collect();
            bare.sort_by_key(|(entry, _)| entry.word.len());
            let mut scratch = Scratch::default();
            bare.into_iter()
                .for_each(|(entry, &node)| model.keep_whole(entry.word, node, &mut scratch));
        }
        if strict {
            model.unlisted = Unlisted::Refused;
        }
        (model, pairs.len())
    }

    /// Whether an edge of the lattice is a listed word.
    pub fn is_word(span: &Span) -> bool {
        span.id < lattice::GAP
    }

    /// Whether an edge of the lattice ends inside an unlisted word.
    pub fn is_unfinished(span: &Span) -> bool {
        span.id == lattice::INSIDE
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

    /// Gives a user's word a score just above that of its best split, and no lower than a stray's.
    fn keep_whole(&mut self, word: &str, node: u32, scratch: &mut Scratch) {
        const MARGIN: f64 = 1e-6;
        let listed = self.trie.value(node);
        let mut best_with = |model: &mut Self, cost: f64| {
            *model.trie.value_mut(node) = cost;
            let mut cut = Cut::default();
            model
                .best(word, scratch, &mut cut)
                .map_or(0.0, |()| -cut.score)
        };
        let split = best_with(self, f64::INFINITY);
        // At a cost that surely wins, whatever else the word pays is for its letter case.
        let winning = split - spelled::HUMP * word.len() as f64;
        let surcharge = best_with(self, winning) - winning;
        let mut cost = listed.min(split - surcharge - MARGIN * split.abs().max(1.0));
        if let Unlisted::Costs(stray, _) = self.unlisted {
            cost = cost.min(stray);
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
