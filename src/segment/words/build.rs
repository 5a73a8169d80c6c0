//! Makes a model from word lists.

use std::thread;

use super::alphabet::Alphabet;
use super::bigrams::Bigrams;
use super::char_ngram::{CharNgram, FEWEST_WORDS};
use super::costs::{self, Placed};
use super::folding::Folding;
use super::symbols::{Capitals, Symbols};
use super::{Scratch, Unlisted, Words, oov_lattice};
use crate::segment::Scores;
use crate::segment::tokens::Tokens;
use crate::segment::trie::{Keys, ROOT, Trie};
use crate::segment::word_list::Entry;
use crate::sorting::Sorting;

/// What a model is made from. Under [`Scores::Rank`], the numbers are counts made from the ranks.
pub(in crate::segment) struct Recipe<'a> {
    pub words: &'a [Entry<'a>],
    pub user: &'a [Entry<'a>],
    pub pairs: Pairs<'a>,
    pub scores: Scores,
    pub strict: bool,
}

/// Counts of pairs of words.
#[derive(Clone, Copy)]
pub(in crate::segment) enum Pairs<'a> {
    /// Each entry's word is two, with a space between them.
    Listed(&'a [Entry<'a>]),
    /// Two places in the list of words, and a count.
    BuiltIn(&'a [(u32, u32, f64)]),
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
    /// Of the list's words, and then of the user's.
    capitals: Vec<Capitals>,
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
        let mut capitals = Vec::with_capacity(words.len() + user.len());
        for (index, entry) in words.iter().enumerate() {
            let (case, is_letters) = learn(entry.word);
            capitals.push(case);
            if is_letters {
                of_letters.push(index);
            } else if is_lenient && entry.word.bytes().any(|byte| byte == b'\'') {
                contractions.push(index);
            }
        }
        capitals.extend(user.iter().map(|entry| learn(entry.word).0));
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
            capitals,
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
        let (word_capitals, user_capitals) = trie_keys.capitals.split_at(recipe.words.len());
        let (total, cases) = costs::set(
            &mut trie,
            recipe.scores,
            placed(recipe.words, word_nodes, word_capitals),
            placed(recipe.user, user_nodes, user_capitals),
        );
        // Hashtags and domain names drop apostrophes, so `dont` stands for `don't` unless it is listed.
        for (&index, &node) in trie_keys.contractions.iter().zip(contraction_nodes) {
            if node != ROOT && trie.value(node).is_infinite() {
                trie.set(node, trie.value(word_nodes[index]));
            }
        }
        // With a model of spelling, a foreign word competes with its letters as an unlisted word.
        let keeps_loanwords = ngram.is_none() && lists_foreign_letters(recipe.words);
        let unlisted = if recipe.is_sample() {
            Unlisted::Costs(unknown_cost(&trie, word_nodes), ngram)
        } else {
            Unlisted::Fewest
        };

        let mut model = Self {
            alphabet: trie_keys.alphabet,
            is_english: is_english(&trie),
            keeps_loanwords,
            trie,
            cases,
            unlisted,
            bigrams: None,
            needs_bigrams: false,
        };
        let mut bare: Vec<_> = (recipe.user.iter().zip(user_nodes))
            .filter(|(entry, _)| entry.number.is_none() && recipe.scores != Scores::Fewest)
            .map(|(entry, &node)| (entry.word, node))
            .collect();
        let pairs = match recipe.pairs {
            Pairs::Listed(pairs) => model.pair_nodes(pairs),
            Pairs::BuiltIn(pairs) => model.built_in_pair_nodes(pairs, word_nodes),
        };
        if !pairs.is_empty() {
            let compounds = bare.iter().map(|&(_, node)| node);
            model.bigrams = Some(Bigrams::new(&model.trie, total, &pairs, compounds));
            model.needs_bigrams = matches!(recipe.pairs, Pairs::Listed(_));
        }
        // The shortest come first, since longer ones may hold them.
        bare.order_by_key(|(word, _)| word.len());
        let mut scratch = Scratch::default();
        for (word, node) in bare {
            model.keep_whole(word, node, &mut scratch);
        }
        if recipe.strict {
            model.unlisted = Unlisted::Refused;
        }
        (model, pairs.len())
    }

    /// The pairs as nodes, less those with a word that the user has struck out.
    fn built_in_pair_nodes(
        &self,
        pairs: &[(u32, u32, f64)],
        nodes: &[u32],
    ) -> Vec<(u32, u32, f64)> {
        let node = |place: u32| {
            Some(nodes[place as usize]).filter(|&node| self.trie.value(node).is_finite())
        };
        let as_nodes = |&(first, second, count)| Some((node(first)?, node(second)?, count));
        pairs.iter().filter_map(as_nodes).collect()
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
    /// It takes over that split's bigrams, so that it wins in any context.
    fn keep_whole(&mut self, word: &str, node: u32, scratch: &mut Scratch) {
        const MARGIN: f64 = 1e-6;
        let listed = self.trie.value(node);
        let mut best_with = |model: &mut Self, cost: f64| {
            model.trie.set(node, cost);
            let mut tokens = Tokens::default();
            let found = model.best(word, scratch, &mut tokens);
            (found.map_or(0.0, |()| -tokens.score), scratch.outer_tags())
        };
        let (split, outer_tags) = best_with(self, f64::INFINITY);
        // With a cost so low that the word is chosen, the rest of the total is its case penalty.
        let winning = split - oov_lattice::CASE_PENALTY * word.len() as f64;
        let surcharge = best_with(self, winning).0 - winning;
        let mut cost = listed.min(split - surcharge - MARGIN * split.abs().max(1.0));
        if let Unlisted::Costs(unknown, _) = self.unlisted {
            cost = cost.min(unknown);
        }
        self.trie.set(node, cost);
        // A listed word that wins as it is keeps its own bigrams.
        if let (Some(bigrams), Some((first, last))) = (&mut self.bigrams, outer_tags)
            && cost < listed
        {
            bigrams.stand_in(node, first, last);
        }
    }
}

fn placed<'a>(
    entries: &'a [Entry],
    nodes: &'a [u32],
    capitals: &'a [Capitals],
) -> impl ExactSizeIterator<Item = Placed> + Clone {
    let all = entries.iter().zip(nodes).zip(capitals);
    all.map(|((entry, &node), &capitals)| Placed {
        node,
        capitals,
        number: entry.number,
    })
}

/// Whether one word in a hundred is `the`, where costs are those of counts.
fn is_english(trie: &Trie<f64>) -> bool {
    let the = ['t', 'h', 'e'].map(|c| trie.code(c.into()));
    trie.descend(ROOT, &the)
        .is_some_and(|node| trie.value(node) < 100_f64.ln())
}

/// Whether a large list in a script with no case has single letters of one with case. Those would
/// cover any word of that script, and cut it to pieces.
fn lists_foreign_letters(words: &[Entry]) -> bool {
    const ENTRIES_PER_FOREIGN: usize = 20;
    let is_cased =
        |c: char| !matches!(c, '\u{3000}'..='\u{9fff}') && (c.is_lowercase() || c.is_uppercase());
    let most = words.len() / ENTRIES_PER_FOREIGN;
    let foreign = words
        .iter()
        .filter(|entry| entry.word.starts_with(is_cased));
    let foreign: Vec<_> = foreign.take(most).collect();
    words.len() >= FEWEST_WORDS
        && foreign.len() < most
        && foreign.iter().any(|entry| entry.word.chars().count() == 1)
}
