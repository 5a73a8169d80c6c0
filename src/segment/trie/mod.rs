//! A double-array trie over symbols, which are characters or numbers above them.
//!
//! Symbols are renumbered by frequency into dense codes, and a node's child sits at its base plus
//! the code. A step is then one addition and one load, in any script.

mod build;
mod stored;

use std::hint::{black_box, select_unpredictable};
use std::ops::Range;

use bytemuck::{Pod, Zeroable};

use super::array::Array;
use crate::sorting::Sorting;

/// The root of every trie.
pub(super) const ROOT: u32 = 0;
/// Where a walk is once it has left the trie.
pub(super) const NOWHERE: u32 = u32::MAX;
/// The code of a symbol that no key holds.
pub(super) const ABSENT: u32 = 0;

/// A trie of this size stays in the processor's cache, and needs no prefetching.
const CACHED_BYTES: usize = 1 << 21;
/// How many walks are warmed at once, and at most how far.
const WARMED_WALKS: usize = 32;
const DEEPEST_WARMING: usize = 5;

/// Strings of symbols, end to end.
#[derive(Default)]
pub(super) struct Keys {
    symbols: Vec<u32>,
    ends: Vec<u32>,
}

impl Keys {
    pub fn push(&mut self, key: impl IntoIterator<Item = u32>) {
        self.symbols.extend(key);
        self.ends.push(self.symbols.len() as u32);
    }

    pub fn pop(&mut self) {
        self.ends.pop();
        self.symbols
            .truncate(self.ends.last().map_or(0, |&end| end as usize));
    }

    pub fn get(&self, index: usize) -> &[u32] {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.symbols[start as usize..self.ends[index] as usize]
    }

    fn bounds(&self) -> impl Iterator<Item = Range<u32>> {
        self.ends
            .iter()
            .scan(0, |start, &end| Some(std::mem::replace(start, end)..end))
    }

    /// The code that a trie of these keys has for each symbol, from 1 for the most frequent.
    pub fn codes(&self) -> Vec<u32> {
        let mut table = vec![0_u32; self.symbols.iter().max().map_or(0, |&top| top as usize + 1)];
        let mut seen = Vec::new();
        for &symbol in &self.symbols {
            if table[symbol as usize] == 0 {
                seen.push(symbol as usize);
            }
            table[symbol as usize] += 1;
        }
        seen.order_by_key(|&symbol| std::cmp::Reverse(table[symbol]));
        for (code, symbol) in (1..).zip(seen) {
            table[symbol] = code;
        }
        table
    }
}

/// It is packed only to show that it has no padding, whatever its value.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
struct Node<V> {
    parent: u32,
    /// Added to a code with wrapping, so that any slot can take any child.
    base: u32,
    value: V,
}

/// Every node has a value, also those at which no key ends.
pub(super) struct Trie<V: Copy + 'static> {
    nodes: Array<Node<V>>,
    codes: Vec<u32>,
    longest: usize,
    warm_depth: usize,
}

impl<V: Copy> Trie<V> {
    /// A trie with `blank` at every node, and the node of each key. Equal keys share one.
    pub fn new(keys: &Keys, blank: V) -> (Self, Vec<u32>) {
        Self::with_codes(keys, keys.codes(), blank)
    }

    /// The same, for a caller that has [`Keys::codes`] already.
    pub fn with_codes(keys: &Keys, codes: Vec<u32>, blank: V) -> (Self, Vec<u32>) {
        let (mut trie, nodes) = build::Builder::new(keys, codes, blank).build();
        if size_of_val(&*trie.nodes) > CACHED_BYTES {
            trie.warm_depth = keys
                .symbols
                .len()
                .div_ceil(keys.ends.len())
                .min(DEEPEST_WARMING);
        }
        (trie, nodes)
    }

    /// One more than the highest node.
    pub fn nodes(&self) -> usize {
        self.nodes.len()
    }

    /// The symbols in the longest key.
    pub fn longest(&self) -> usize {
        self.longest
    }

    #[inline]
    pub fn code(&self, symbol: u32) -> u32 {
        self.codes.get(symbol as usize).copied().unwrap_or(ABSENT)
    }

    #[inline]
    pub fn value(&self, node: u32) -> V {
        self.nodes[node as usize].value
    }

    pub fn set(&mut self, node: u32, value: V) {
        self.nodes.to_mut()[node as usize].value = value;
    }

    pub fn change(&mut self, node: u32, change: impl FnOnce(&mut V)) {
        let mut value = self.value(node);
        change(&mut value);
        self.set(node, value);
    }

    #[inline]
    pub fn child(&self, parent: u32, code: u32) -> Option<u32> {
        let child = self.nodes[parent as usize].base.wrapping_add(code);
        (self.nodes.get(child as usize)?.parent == parent).then_some(child)
    }

    /// As [`child`](Self::child) with its value, but with no branch. Where there is no child, and
    /// from there on, the node is [`NOWHERE`] and the value is arbitrary.
    #[inline]
    pub fn step(&self, parent: u32, code: u32) -> (u32, V) {
        let last = self.nodes.len() - 1;
        let base = self.nodes[(parent as usize).min(last)].base;
        let child = base.wrapping_add(code);
        let is_inside = (parent != NOWHERE) & (child as usize <= last);
        let node = &self.nodes[select_unpredictable(is_inside, child as usize, 0)];
        let is_child = is_inside & (node.parent == parent);
        (select_unpredictable(is_child, child, NOWHERE), node.value)
    }

    /// The codes that lead from the root to `node`.
    pub fn path(&self, mut node: u32) -> Vec<u32> {
        let mut codes = Vec::new();
        while node != ROOT {
            let parent = self.nodes[node as usize].parent;
            codes.push(node.wrapping_sub(self.nodes[parent as usize].base));
            node = parent;
        }
        codes.reverse();
        codes
    }

    /// The node that `codes` lead to from `node`.
    pub fn descend(&self, node: u32, codes: &[u32]) -> Option<u32> {
        codes
            .iter()
            .try_fold(node, |node, &code| self.child(node, code))
    }

    /// Brings the nodes of the walks from the first few `codes` into the processor's cache.
    ///
    /// A real walk ends on a branch that waits for memory, so walks cannot overlap. These have no
    /// branch, and the processor fetches for many of them at once.
    #[inline(never)]
    fn warm(&self, codes: &[u32]) {
        let nodes = &*self.nodes;
        let mut walks = [(ROOT, nodes[ROOT as usize].base); WARMED_WALKS];
        let last = nodes.len() - 1;
        for depth in 0..self.warm_depth.min(codes.len()) {
            for ((parent, base), &code) in walks.iter_mut().zip(&codes[depth..]) {
                let child = base.wrapping_add(code);
                let node = &nodes[last.min(child as usize)];
                // A walk that has ended goes on among the first nodes, which are in the cache already.
                *base = select_unpredictable(node.parent == *parent, node.base, 0);
                *parent = child;
            }
        }
        black_box(&walks);
    }

    /// Calls `visit(end, node, value)` for each `codes[start..end]` that begins a key.
    #[inline(always)]
    pub fn prefixes(&self, codes: &[u32], start: usize, mut visit: impl FnMut(usize, u32, V)) {
        if start.is_multiple_of(WARMED_WALKS) && self.warm_depth > 0 {
            self.warm(&codes[start..]);
        }
        let nodes = &*self.nodes;
        let (mut parent, mut base) = (ROOT, nodes[ROOT as usize].base);
        let mut end = start;
        while let Some(&code) = codes.get(end) {
            let child = base.wrapping_add(code);
            let Some(node) = nodes
                .get(child as usize)
                .filter(|node| node.parent == parent)
            else {
                break;
            };
            (parent, base, end) = (child, node.base, end + 1);
            visit(end, child, node.value);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_exactly_the_keys_that_begin_a_text() {
        let mut random = fastrand::Rng::with_seed(1);
        for alphabet in [2, 30, 3000] {
            let mut string = || {
                (0..random.usize(1..6))
                    .map(|_| random.u32(0..alphabet))
                    .collect()
            };
            let strings: Vec<Vec<u32>> = (0..3000).map(|_| string()).collect();
            let listed: std::collections::HashSet<_> =
                strings[..2000].iter().map(Vec::as_slice).collect();
            let mut keys = Keys::default();
            strings[..2000]
                .iter()
                .for_each(|key| keys.push(key.iter().copied()));
            let (mut trie, nodes) = Trie::new(&keys, false);
            nodes.iter().for_each(|&node| trie.set(node, true));
            for text in &strings {
                let codes: Vec<u32> = text.iter().map(|&symbol| trie.code(symbol)).collect();
                let mut found = Vec::new();
                trie.prefixes(&codes, 0, |end, _, is_key| {
                    found.extend(is_key.then_some(end))
                });
                let expected = (1..=text.len()).filter(|&end| listed.contains(&text[..end]));
                assert_eq!(found, expected.collect::<Vec<_>>());
            }
        }
    }
}
