//! Scores a word by the one before it.
//!
//! P(b | a) = w count(a b) / count(a *) + (1 - w) P(b), where the weight w is the share of a's
//! occurrences that its listed pairs account for, up to a limit.

use foldhash::HashMap;

use crate::segment::trie::{ROOT, Trie};

/// The greatest weight of the pairs, which leaves every word possible after any other.
const MOST_WEIGHT: f64 = 0.8;

/// The number of a word that is in some pair, from 1. Zero stands for everything else.
pub(super) type Member = u32;

/// A summary of the bigrams in which a word is first, or of those in which it is second.
#[derive(Clone, Copy, Default)]
pub(super) struct Side {
    /// A Bloom filter of the words on the other side, which spares most lookups.
    partners: u64,
    /// The greatest gain of those pairs, or zero.
    pub most_gain: f32,
    /// For a first word, how much more an unlisted successor costs: -ln(1 - w).
    pub backoff: f32,
}

impl Side {
    #[inline]
    pub fn may_pair_with(&self, word: Member) -> bool {
        self.partners >> (word % 64) & 1 == 1
    }

    fn add(&mut self, partner: Member, gain: f32) {
        self.partners |= 1 << (partner % 64);
        self.most_gain = self.most_gain.max(gain);
    }
}

/// Bitmaps over 32 nodes of the trie. A rank query on them gives a node's [`Member`].
#[derive(Clone, Copy, Default)]
struct Block {
    /// A bit for each member, and for each that is first in some pair.
    members: u32,
    leaders: u32,
    /// The members in earlier blocks.
    before: u32,
}

pub(super) struct Bigrams {
    blocks: Vec<Block>,
    /// By member.
    as_first: Vec<Side>,
    as_second: Vec<Side>,
    /// How much less the second word costs after the first than it does alone.
    gains: HashMap<(Member, Member), f32>,
    /// The members whose contexts a user's word takes: those that begin and end its best split.
    stand_ins: HashMap<Member, (Member, Member)>,
    /// The most leading words that can end at one position.
    pub most_leaders: usize,
}

impl Bigrams {
    /// From `(first, second, count)`, with words as nodes of `trie`, whose costs are -ln(count / `total`).
    /// The nodes in `compounds` may be given [stand-ins](Self::stand_in) later.
    pub fn new(
        trie: &Trie<f64>,
        total: f64,
        pairs: &[(u32, u32, f64)],
        compounds: impl Iterator<Item = u32>,
    ) -> Self {
        let mut blocks = vec![Block::default(); trie.nodes().div_ceil(32)];
        for &(first, second, _) in pairs {
            blocks[first as usize / 32].leaders |= 1 << (first % 32);
            blocks[second as usize / 32].members |= 1 << (second % 32);
        }
        for node in compounds {
            blocks[node as usize / 32].leaders |= 1 << (node % 32);
        }
        let mut nodes = vec![ROOT];
        for (index, block) in (0..).zip(&mut blocks) {
            block.members |= block.leaders;
            block.before = nodes.len() as u32 - 1;
            nodes.extend(
                (0..32)
                    .filter(|bit| block.members >> bit & 1 == 1)
                    .map(|bit| 32 * index + bit),
            );
        }
        let sides = vec![Side::default(); nodes.len()];
        let gains = HashMap::with_capacity_and_hasher(pairs.len(), Default::default());
        let mut bigrams = Self {
            blocks,
            as_first: sides.clone(),
            as_second: sides,
            gains,
            stand_ins: HashMap::default(),
            most_leaders: 0,
        };
        let chances: Vec<_> = nodes
            .iter()
            .map(|&node| (-trie.value(node)).exp())
            .collect();
        bigrams.weigh(pairs, &chances, total);
        bigrams.most_leaders = nodes
            .iter()
            .filter(|&&node| bigrams.member(node).1)
            .map(|&node| bigrams.leading_suffixes(trie, node))
            .max()
            .unwrap_or(0);
        bigrams
    }

    /// `chances` has each member's probability alone.
    fn weigh(&mut self, pairs: &[(u32, u32, f64)], chances: &[f64], total: f64) {
        let mut led = vec![0.0; chances.len()];
        pairs
            .iter()
            .for_each(|&(first, _, count)| led[self.member(first).0 as usize] += count);
        for &(first, second, count) in pairs {
            let pair = (self.member(first).0, self.member(second).0);
            *self.gains.entry(pair).or_default() += (count / led[pair.0 as usize]) as f32;
        }
        let weight = |member: usize| (led[member] / (total * chances[member])).min(MOST_WEIGHT);
        for (&(first, second), gain) in &mut self.gains {
            let (weight, lift) = (
                weight(first as usize),
                f64::from(*gain) / chances[second as usize],
            );
            *gain = (weight * lift + 1.0 - weight).ln() as f32;
            self.as_first[first as usize].add(second, *gain);
            self.as_second[second as usize].add(first, *gain);
        }
        for (member, side) in self.as_first.iter_mut().enumerate().skip(1) {
            side.backoff = -(-weight(member)).ln_1p() as f32;
        }
    }

    fn leading_suffixes(&self, trie: &Trie<f64>, node: u32) -> usize {
        let codes = trie.path(node);
        let suffixes = (0..codes.len()).filter_map(|start| trie.descend(ROOT, &codes[start..]));
        suffixes.filter(|&node| self.member(node).1).count()
    }

    /// The member at a node of the trie, and whether it leads pairs. Any other number gives zero.
    #[inline]
    pub fn member(&self, node: u32) -> (Member, bool) {
        let block = self
            .blocks
            .get(node as usize / 32)
            .copied()
            .unwrap_or_default();
        let up_to_here = block.members << (31 - node % 32);
        let member = (up_to_here >> 31) * (block.before + up_to_here.count_ones());
        (member, block.leaders >> (node % 32) & 1 == 1)
    }

    /// Makes the word at `node` follow others as `first` does, and lead them as `last` does.
    pub fn stand_in(&mut self, node: u32, first: Member, last: Member) {
        let ends = (self.ends(first).0, self.ends(last).1);
        self.stand_ins.insert(self.member(node).0, ends);
    }

    /// The member that a word counts as when it is second in a pair, and when it is first.
    #[inline]
    pub fn ends(&self, word: Member) -> (Member, Member) {
        self.stand_ins.get(&word).copied().unwrap_or((word, word))
    }

    #[inline]
    pub fn as_first(&self, word: Member) -> Option<&Side> {
        self.as_first.get(word as usize)
    }

    #[inline]
    pub fn as_second(&self, word: Member) -> Option<&Side> {
        self.as_second.get(word as usize)
    }

    /// How much less `second` costs after `first`, if the pair is listed.
    #[inline]
    pub fn gain(&self, first: Member, second: Member) -> Option<f32> {
        self.gains.get(&(first, second)).copied()
    }
}
