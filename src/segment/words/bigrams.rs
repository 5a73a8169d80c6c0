//! Scores a word by the one before it.
//!
//! P(b | a) = w count(a b) / count(a *) + (1 - w) P(b), where the weight w is the share of a's
//! occurrences that its listed pairs account for, up to a limit.

use foldhash::HashMap;

use crate::segment::trie::{ROOT, Trie};

/// The greatest weight of the pairs, which leaves every word possible after any other.
const MOST_WEIGHT: f64 = 0.8;

/// A word that is in some pair, numbered from 1. The default stands for everything else.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Member(u32);

impl Member {
    #[inline]
    fn bit(self) -> u64 {
        1 << (self.0 % 64)
    }
}

#[derive(Clone, Copy, Default)]
struct Profile {
    /// The bits of the words that follow and that precede it, which rule out most pairs unseen.
    followers: u64,
    leaders: u64,
    /// How much more an unlisted successor costs: -ln(1 - w).
    backoff: f32,
    /// The greatest gain of its pairs, or zero.
    most_gain: f32,
}

pub(super) struct Bigrams {
    /// For each 32 trie nodes, a bit for each member, and the number of members before them.
    members: Vec<(u32, u32)>,
    profiles: Vec<Profile>,
    /// How much less the second word costs after the first than it does alone.
    gains: HashMap<(Member, Member), f32>,
    most_leaders: usize,
}

impl Bigrams {
    /// From `(first, second, count)`, with words as nodes of `trie`, whose costs are -ln(count / `total`).
    pub fn new(trie: &Trie<f64>, total: f64, pairs: &[(u32, u32, f64)]) -> Self {
        let mut members = vec![(0_u32, 0); trie.nodes().div_ceil(32)];
        for node in pairs.iter().flat_map(|&(first, second, _)| [first, second]) {
            members[node as usize / 32].0 |= 1 << (node % 32);
        }
        let mut nodes = Vec::new();
        for (block, (bits, before)) in (0..).zip(&mut members) {
            *before = nodes.len() as u32;
            nodes.extend(
                (0..32)
                    .filter(|bit| *bits >> bit & 1 == 1)
                    .map(|bit| 32 * block + bit),
            );
        }
        let chances: Vec<_> = std::iter::once(1.0)
            .chain(nodes.iter().map(|&node| (-trie.value(node)).exp()))
            .collect();
        let gains = HashMap::with_capacity_and_hasher(pairs.len(), Default::default());
        let mut bigrams = Self {
            members,
            profiles: vec![Profile::default(); chances.len()],
            gains,
            most_leaders: 0,
        };
        bigrams.weigh(pairs, &chances, total);
        let leaders = nodes
            .into_iter()
            .filter(|&node| bigrams.leads(bigrams.member(node)));
        bigrams.most_leaders = leaders
            .map(|node| bigrams.leading_suffixes(trie, node))
            .max()
            .unwrap_or(0);
        bigrams
    }

    fn leading_suffixes(&self, trie: &Trie<f64>, node: u32) -> usize {
        let codes = trie.path(node);
        let suffixes = (0..codes.len()).filter_map(|start| trie.descend(ROOT, &codes[start..]));
        suffixes
            .filter(|&node| self.leads(self.member(node)))
            .count()
    }

    /// `chances` has each member's probability alone.
    fn weigh(&mut self, pairs: &[(u32, u32, f64)], chances: &[f64], total: f64) {
        let mut led = vec![0.0; chances.len()];
        pairs
            .iter()
            .for_each(|&(first, _, count)| led[self.member(first).0 as usize] += count);
        let weight = |member: usize| (led[member] / (total * chances[member])).min(MOST_WEIGHT);
        for &(first, second, count) in pairs {
            let (first, second) = (self.member(first), self.member(second));
            self.profiles[first.0 as usize].followers |= second.bit();
            self.profiles[second.0 as usize].leaders |= first.bit();
            *self.gains.entry((first, second)).or_default() +=
                (count / led[first.0 as usize]) as f32;
        }
        for (&(first, second), gain) in &mut self.gains {
            let (weight, lift) = (
                weight(first.0 as usize),
                f64::from(*gain) / chances[second.0 as usize],
            );
            *gain = (weight * lift + 1.0 - weight).ln() as f32;
            let most = &mut self.profiles[first.0 as usize].most_gain;
            *most = most.max(*gain);
        }
        for (member, profile) in self.profiles.iter_mut().enumerate() {
            profile.backoff = -(-weight(member)).ln_1p() as f32;
        }
    }

    /// The member that an edge with this tag stands for.
    #[inline]
    pub fn member(&self, tag: u32) -> Member {
        let (bits, before) = self
            .members
            .get(tag as usize / 32)
            .copied()
            .unwrap_or_default();
        let up_to_here = bits << (31 - tag % 32);
        Member((up_to_here >> 31) * (before + up_to_here.count_ones()))
    }

    /// Whether what follows this word depends on it.
    #[inline]
    pub fn leads(&self, word: Member) -> bool {
        self.profiles[word.0 as usize].followers != 0
    }

    #[inline]
    pub fn backoff(&self, word: Member) -> f64 {
        self.profiles[word.0 as usize].backoff.into()
    }

    #[inline]
    pub fn most_gain(&self, word: Member) -> f64 {
        self.profiles[word.0 as usize].most_gain.into()
    }

    /// The most leading words that can end at one position.
    #[inline]
    pub fn most_leaders(&self) -> usize {
        self.most_leaders
    }

    /// How much less `second` costs after `first`, if the pair is listed.
    #[inline]
    pub fn gain(&self, first: Member, second: Member) -> Option<f64> {
        let followers = self.profiles[first.0 as usize].followers;
        let leaders = self.profiles[second.0 as usize].leaders;
        if (followers & second.bit() == 0) | (leaders & first.bit() == 0) {
            return None;
        }
        self.gains.get(&(first, second)).map(|&gain| gain.into())
    }
}
