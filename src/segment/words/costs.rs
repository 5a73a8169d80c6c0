//! Turns the numbers of a word list into costs.

use foldhash::HashMap;

use super::cases::Cases;
use super::symbols::Capitals;
use crate::segment::Scores;
use crate::segment::trie::{ROOT, Trie};

/// A word in another case than the list's is a tenth as likely.
const MISMATCH: f64 = std::f64::consts::LN_10;
/// Where every word costs 1, the case must cost much less than a word.
const MISMATCH_AMONG_FEWEST: f64 = 0.25;
/// A list shows case if at least one entry in so many has a capital. Fewer are strays.
const ENTRIES_PER_CAPITAL: usize = 100;

/// An entry with its place in the trie.
#[derive(Clone, Copy)]
pub(super) struct Placed {
    pub node: u32,
    pub capitals: Capitals,
    pub number: Option<f64>,
}

/// Gives each word its cost, and returns the total of the counts and what case costs.
///
/// A word listed twice adds its counts or keeps its higher score. A user's number replaces the list's.
pub(super) fn set(
    trie: &mut Trie<f64>,
    scores: Scores,
    words: impl ExactSizeIterator<Item = Placed> + Clone,
    user: impl Iterator<Item = Placed> + Clone,
) -> (f64, Option<Cases>) {
    let number = |entry: Placed| match scores {
        Scores::Fewest => Some(-1.0),
        _ => entry.number,
    };
    // Zero is no word, under any kind of score.
    let merged = |old: f64, new: f64| {
        if scores.are_frequencies() || old == 0.0 || new == 0.0 {
            old + new
        } else {
            new.max(old)
        }
    };
    let user = user.filter_map(|entry| Some((entry, number(entry)?)));
    let has_capitals = |entry: &Placed| entry.capitals != Capitals::NONE;
    let mut capitalised: Vec<_> = words.clone().filter(has_capitals).collect();
    let shows_case = capitalised.len() * ENTRIES_PER_CAPITAL >= words.len();
    if shows_case {
        capitalised.extend(user.clone().map(|(entry, _)| entry).filter(has_capitals));
    }
    let mut spellings: HashMap<_, _> = (capitalised.iter())
        .map(|entry| (entry.node, Vec::new()))
        .collect();

    let mut numbers = vec![0.0; trie.nodes()];
    for entry in words {
        let listed = match spellings.get_mut(&entry.node) {
            Some(spellings) => number_of(spellings, entry.capitals),
            None => &mut numbers[entry.node as usize],
        };
        *listed = merged(*listed, number(entry).unwrap_or_default());
    }
    for (entry, number) in user {
        if !shows_case {
            spellings.remove(&entry.node);
        }
        match spellings.get_mut(&entry.node) {
            Some(spellings) => *number_of(spellings, entry.capitals) = number,
            None => numbers[entry.node as usize] = number,
        }
    }
    for (&node, spellings) in &spellings {
        numbers[node as usize] = spellings.iter().map(|&(_, new)| new).fold(0.0, merged);
    }
    numbers[ROOT as usize] = 0.0;

    let total: f64 = numbers.iter().sum();
    let cost = |number: f64| match number {
        0.0 => f64::INFINITY,
        _ if scores.are_frequencies() => -(number / total).ln(),
        _ => -number,
    };
    for (node, &number) in (0..).zip(&numbers).filter(|(_, number)| **number != 0.0) {
        trie.set(node, cost(number));
    }
    spellings.retain(|&node, _| trie.value(node).is_finite());
    for (&node, spellings) in &mut spellings {
        for (_, number) in spellings {
            *number = cost(*number) - trie.value(node);
        }
    }
    let mismatch = match scores {
        _ if !shows_case => 0.0,
        Scores::Fewest => MISMATCH_AMONG_FEWEST,
        _ => MISMATCH,
    };
    let cases = (!capitalised.is_empty()).then(|| Cases::new(trie.nodes(), spellings, mismatch));
    (total, cases)
}

fn number_of(spellings: &mut Vec<(Capitals, f64)>, capitals: Capitals) -> &mut f64 {
    let known = spellings.iter().position(|&(listed, _)| listed == capitals);
    let place = known.unwrap_or_else(|| {
        spellings.push((capitals, 0.0));
        spellings.len() - 1
    });
    &mut spellings[place].1
}
