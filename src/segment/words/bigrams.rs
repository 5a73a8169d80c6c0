//! Scores a word by the one before it.
//!
//! P(b | a) = w count(a b) / count(a *) + (1 - w) P(b), where the weight w is the share of a's
//! occurrences that its listed pairs account for, up to a limit.

use bytemuck::{Pod, Zeroable};
use foldhash::HashMap;

use crate::Result;
use crate::segment::array::Array;
use crate::segment::sections::{Reader, Writer, every};
use crate::segment::trie::{ROOT, Trie};
use crate::sorting::Sorting;

/// The greatest weight of the pairs, which leaves every word possible after any other.
const MOST_WEIGHT: f64 = 0.8;

/// The number of a word that is in some pair, from 1. Zero stands for everything else.
pub(super) type Member = u32;

/// A summary of the bigrams in which a word is first, or of those in which it is second.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Side {
    /// A Bloom filter of the words on the other side, which spares most lookups.
    partners: u64,
    /// The greatest gain of those pairs, or zero.
    pub most_gain: f32,
    /// For a first word, how much more an unlisted successor costs: -ln(1 - w).
    pub backoff: f32,
}

impl Side {
    pub const NONE: Self = Self {
        partners: 0,
        most_gain: 0.0,
        backoff: 0.0,
    };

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
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
struct Block {
    /// A bit for each member, and for each that is first in some pair.
    members: u32,
    leaders: u32,
    /// The members in earlier blocks.
    before: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Members<'a>(&'a [Block]);

impl Members<'_> {
    /// As [`Bigrams::member`].
    #[inline(always)]
    pub fn at(self, node: u32) -> (Member, bool) {
        const NONE: Block = Block {
            members: 0,
            leaders: 0,
            before: 0,
        };
        let block = self.0.get(node as usize / 32).unwrap_or(&NONE);
        let up_to_here = block.members << (31 - node % 32);
        let member = (up_to_here >> 31) * (block.before + up_to_here.count_ones());
        (member, block.leaders >> (node % 32) & 1 == 1)
    }
}

/// A place in a hash table with linear probing. It is vacant if its first member is zero.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
struct Slot {
    pair: [Member; 2],
    /// How much less the second word costs after the first than it does alone.
    gain: f32,
}

/// Where the search for a pair starts among `homes` slots. Stored lexicons depend on it.
#[inline]
fn home([first, second]: [Member; 2], homes: u32) -> usize {
    let hash = (u64::from(first) << 32 | u64::from(second)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (((hash >> 32) * u64::from(homes)) >> 32) as usize
}

pub(super) struct Bigrams {
    blocks: Array<Block>,
    /// By member.
    as_first: Array<Side>,
    as_second: Array<Side>,
    /// Probing runs on past the last of the `homes`, and never wraps round.
    slots: Array<Slot>,
    homes: u32,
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
        let mut bigrams = Self {
            blocks: blocks.into(),
            as_first: sides.clone().into(),
            as_second: sides.into(),
            slots: Vec::new().into(),
            homes: 2 * pairs.len() as u32,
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
        let mut slots = vec![Slot::default(); self.homes as usize + 1];
        for &(first, second, count) in pairs {
            let pair = [first, second].map(|node| self.member(node).0);
            let mut place = home(pair, self.homes);
            while slots[place].pair[0] != 0 && slots[place].pair != pair {
                place += 1;
            }
            slots[place].pair = pair;
            slots[place].gain += (count / led[pair[0] as usize]) as f32;
            slots.resize(slots.len().max(place + 2), Slot::default());
        }
        let weight = |member: usize| (led[member] / (total * chances[member])).min(MOST_WEIGHT);
        let (as_first, as_second) = (self.as_first.to_mut(), self.as_second.to_mut());
        for Slot { pair, gain } in slots.iter_mut().filter(|slot| slot.pair[0] != 0) {
            let [first, second] = *pair;
            let (weight, lift) = (
                weight(first as usize),
                f64::from(*gain) / chances[second as usize],
            );
            *gain = (weight * lift + 1.0 - weight).ln() as f32;
            as_first[first as usize].add(second, *gain);
            as_second[second as usize].add(first, *gain);
        }
        for (member, side) in as_first.iter_mut().enumerate().skip(1) {
            side.backoff = -(-weight(member)).ln_1p() as f32;
        }
        self.slots = slots.into();
    }

    pub fn store(&self, out: &mut Writer) {
        let stand_ins = self.stand_ins.iter();
        let mut stand_ins = Vec::from_iter(stand_ins.map(|(&word, ends)| [word, ends.0, ends.1]));
        stand_ins.order();
        out.array(&[self.homes, self.most_leaders as u32]);
        out.array(&stand_ins);
        out.array(&self.blocks);
        out.array(&self.as_first);
        out.array(&self.as_second);
        out.array(&self.slots);
    }

    pub fn load(input: &mut Reader, trie: &Trie<f64>) -> Result<Self> {
        let [homes, most_leaders] = input.numbers::<u32, 2>()?;
        let stand_in = |&[word, first, last]: &[Member; 3]| (word, (first, last));
        let bigrams = Self {
            homes,
            most_leaders: most_leaders as usize,
            stand_ins: input.array()?.iter().map(stand_in).collect(),
            blocks: input.array()?,
            as_first: input.array()?,
            as_second: input.array()?,
            slots: input.array()?,
        };
        let Self {
            blocks,
            as_first,
            slots,
            ..
        } = &bigrams;
        let end = |block: &Block| block.before as usize + block.members.count_ones() as usize;
        input.require("bigrams", || {
            bigrams.most_leaders <= trie.longest()
                && (homes as usize) < slots.len()
                && blocks.len() == trie.nodes().div_ceil(32)
                && every(&**blocks, |block| end(block) < as_first.len())
                && every(&**as_first, |side| side.backoff.abs() < 1e6)
                && every(&**slots, |slot| slot.gain.abs() < 1e6)
        })?;
        Ok(bigrams)
    }

    fn leading_suffixes(&self, trie: &Trie<f64>, node: u32) -> usize {
        let codes = trie.path(node);
        let suffixes = (0..codes.len()).filter_map(|start| trie.descend(ROOT, &codes[start..]));
        suffixes.filter(|&node| self.member(node).1).count()
    }

    /// The member at a node of the trie, and whether it leads pairs. Any other number gives zero.
    pub fn member(&self, node: u32) -> (Member, bool) {
        self.members().at(node)
    }

    #[inline]
    pub fn members(&self) -> Members<'_> {
        Members(&self.blocks)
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

    pub fn has_stand_ins(&self) -> bool {
        !self.stand_ins.is_empty()
    }

    /// By member.
    #[inline]
    pub fn as_first(&self) -> &[Side] {
        &self.as_first
    }

    #[inline]
    pub fn as_second(&self) -> &[Side] {
        &self.as_second
    }

    /// How much less `second` costs after `first`, if the pair is listed.
    #[inline]
    pub fn gain(&self, first: Member, second: Member) -> Option<f32> {
        let slots = self.slots[home([first, second], self.homes)..].iter();
        let mut taken = slots.take_while(|slot| slot.pair[0] != 0);
        Some(taken.find(|slot| slot.pair == [first, second])?.gain)
    }
}
