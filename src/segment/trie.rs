//! A double-array trie over symbols, which are characters or numbers above them.
//!
//! Symbols are renumbered by frequency into dense codes, and a node's child sits at its base plus
//! the code. A step is then one addition and one load, in any script.

use std::ops::Range;

/// The root of every trie.
pub(super) const ROOT: u32 = 0;
/// The code of a symbol that no key holds.
pub(super) const ABSENT: u32 = 0;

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

    pub fn get(&self, index: usize) -> &[u32] {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.symbols[start as usize..self.ends[index] as usize]
    }

    /// A code for each symbol, from 1 for the most frequent.
    fn codes(&self) -> Vec<u32> {
        let mut table = vec![0_u32; self.symbols.iter().max().map_or(0, |&top| top as usize + 1)];
        let mut seen = Vec::new();
        for &symbol in &self.symbols {
            if table[symbol as usize] == 0 {
                seen.push(symbol as usize);
            }
            table[symbol as usize] += 1;
        }
        seen.sort_by_key(|&symbol| std::cmp::Reverse(table[symbol]));
        for (code, symbol) in (1..).zip(seen) {
            table[symbol] = code;
        }
        table
    }
}

#[derive(Clone, Copy)]
struct Node<V> {
    parent: u32,
    /// Added to a code with wrapping, so that any slot can take any child.
    base: u32,
    value: V,
}

/// Every node has a value, also those at which no key ends.
pub(super) struct Trie<V> {
    nodes: Vec<Node<V>>,
    codes: Vec<u32>,
    longest: usize,
}

impl<V: Copy> Trie<V> {
    /// A trie with `blank` at every node, and the node of each key. Equal keys share one.
    pub fn new(keys: &Keys, blank: V) -> (Self, Vec<u32>) {
        let vacant = Node {
            parent: u32::MAX,
            base: 0,
            value: blank,
        };
        let mut trie = Self {
            nodes: vec![vacant],
            codes: keys.codes(),
            longest: 0,
        };
        let mut node_of = vec![ROOT; keys.ends.len()];
        let mut cursors = Cursor::at_starts(keys);
        let mut slots = Slots::new();
        let mut pending = vec![(ROOT, 0..cursors.len(), 0)];
        let (mut codes, mut groups) = (Vec::new(), Vec::<Range<usize>>::new());
        while let Some((parent, below, depth)) = pending.pop() {
            trie.longest = trie.longest.max(depth);
            let mut start = below.start;
            let cursors = &mut cursors[below];
            cursors.iter_mut().for_each(|cursor| cursor.advance(keys));
            cursors.sort_unstable_by_key(|cursor| cursor.symbol);
            for group in cursors.chunk_by(|a, b| a.symbol == b.symbol) {
                if let Some(symbol) = group[0].symbol.checked_sub(1) {
                    codes.push(trie.code(symbol));
                    groups.push(start..start + group.len());
                } else {
                    group
                        .iter()
                        .for_each(|cursor| node_of[cursor.key as usize] = parent);
                }
                start += group.len();
            }
            let base = slots.place(&codes);
            trie.nodes.resize(slots.end, vacant);
            trie.nodes[parent as usize].base = base;
            for (code, group) in codes.drain(..).zip(groups.drain(..)).rev() {
                let child = base.wrapping_add(code);
                trie.nodes[child as usize].parent = parent;
                pending.push((child, group, depth + 1));
            }
        }
        (trie, node_of)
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

    pub fn value_mut(&mut self, node: u32) -> &mut V {
        &mut self.nodes[node as usize].value
    }

    #[inline]
    pub fn child(&self, parent: u32, code: u32) -> Option<u32> {
        let child = self.nodes[parent as usize].base.wrapping_add(code);
        (self.nodes.get(child as usize)?.parent == parent).then_some(child)
    }

    /// The node that `codes` lead to from `node`.
    pub fn descend(&self, node: u32, codes: &[u32]) -> Option<u32> {
        codes
            .iter()
            .try_fold(node, |node, &code| self.child(node, code))
    }

    /// Calls `visit(end, node, value)` for each `codes[start..end]` that begins a key.
    #[inline]
    pub fn prefixes(&self, codes: &[u32], start: usize, mut visit: impl FnMut(usize, u32, V)) {
        let (mut parent, mut base) = (ROOT, self.nodes[ROOT as usize].base);
        let mut end = start;
        while let Some(&code) = codes.get(end) {
            let child = base.wrapping_add(code);
            let Some(node) = self
                .nodes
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

/// How far a key has been entered.
struct Cursor {
    /// One more than the symbol last read, or 0 at the key's end.
    symbol: u32,
    key: u32,
    rest: Range<u32>,
}

impl Cursor {
    fn at_starts(keys: &Keys) -> Vec<Self> {
        let starts = std::iter::once(&0).chain(&keys.ends);
        let bounds = (0..).zip(starts.zip(&keys.ends));
        bounds
            .map(|(key, (&start, &end))| Self {
                symbol: 0,
                key,
                rest: start..end,
            })
            .collect()
    }

    fn advance(&mut self, keys: &Keys) {
        self.symbol = self
            .rest
            .next()
            .map_or(0, |at| keys.symbols[at as usize] + 1);
    }
}

/// Finds room for each node's children, trying 64 places at a time.
struct Slots {
    taken: Vec<u64>,
    /// For each size of family, by its logarithm, the word at which the last one found room.
    /// Searches never go back, which keeps building linear at the price of a few holes.
    resume: [usize; 32],
    end: usize,
}

impl Slots {
    fn new() -> Self {
        Self {
            taken: vec![1 << ROOT],
            resume: [0; 32],
            end: 1,
        }
    }

    /// Takes a slot for each code, and returns the base that leads to them.
    fn place(&mut self, codes: &[u32]) -> u32 {
        let Some(&lowest) = codes.iter().min() else {
            return 0;
        };
        let size = codes.len().ilog2() as usize;
        let first = loop {
            let start = self.resume[size] * 64;
            let room = codes.iter().try_fold(u64::MAX, |room, &code| {
                Some(room & self.free(start + (code - lowest) as usize)).filter(|&room| room != 0)
            });
            match room {
                Some(room) => break start + room.trailing_zeros() as usize,
                None => self.resume[size] += 1,
            }
        };
        for &code in codes {
            self.take(first + (code - lowest) as usize);
        }
        (first as u32).wrapping_sub(lowest)
    }

    /// One bit for each of the 64 slots from `start`, set where it is free.
    fn free(&self, start: usize) -> u64 {
        let word = |index: usize| u128::from(self.taken.get(index).copied().unwrap_or(0));
        !(((word(start / 64) | word(start / 64 + 1) << 64) >> (start % 64)) as u64)
    }

    fn take(&mut self, slot: usize) {
        self.end = self.end.max(slot + 1);
        self.taken.resize(self.end.div_ceil(64), 0);
        self.taken[slot / 64] |= 1 << (slot % 64);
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
            nodes.iter().for_each(|&node| *trie.value_mut(node) = true);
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
