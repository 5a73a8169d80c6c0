//! Lays keys out as a double array, in time close to linear.

use std::collections::VecDeque;
use std::ops::Range;

use super::{Keys, Node, ROOT, Trie};

/// A node with this many keys below it is placed early, among the others that many walks pass.
const BUSY: usize = 8;

/// How far a key has been entered.
struct Cursor {
    /// One more than the symbol last read, or 0 at the key's end.
    symbol: u32,
    key: u32,
    rest: Range<u32>,
}

pub(super) struct Builder<'a, V: Copy + 'static> {
    keys: &'a Keys,
    trie: Trie<V>,
    vacant: Node<V>,
    slots: Slots,
    node_of: Vec<u32>,
    /// The children of the node at hand.
    codes: Vec<u32>,
    groups: Vec<Range<usize>>,
}

impl<'a, V: Copy> Builder<'a, V> {
    pub fn new(keys: &'a Keys, codes: Vec<u32>, blank: V) -> Self {
        let vacant = Node {
            parent: u32::MAX,
            base: 0,
            value: blank,
        };
        let mut nodes = Vec::with_capacity(keys.symbols.len() / 2);
        nodes.push(vacant);
        let longest = keys.bounds().map(|key| key.len()).max().unwrap_or(0);
        let trie = Trie {
            nodes: nodes.into(),
            codes,
            longest,
            warm_depth: 0,
        };
        Self {
            keys,
            trie,
            vacant,
            slots: Slots::new(),
            node_of: vec![ROOT; keys.ends.len()],
            codes: Vec::new(),
            groups: Vec::new(),
        }
    }

    /// The trie, and the node of each key.
    pub fn build(mut self) -> (Trie<V>, Vec<u32>) {
        let at_start = |(key, rest)| Cursor {
            symbol: 0,
            key,
            rest,
        };
        let mut cursors: Vec<_> = (0..).zip(self.keys.bounds()).map(at_start).collect();
        // Busy nodes go level by level and the rest depth first, so that each kind lies close together.
        // Both meet the keys in order, which for a sorted list is the order of memory.
        let (mut busy, mut quiet) = (VecDeque::from([(ROOT, 0..cursors.len())]), Vec::new());
        while let Some((parent, below)) = busy.pop_front() {
            for (child, group) in self.branch(parent, below, &mut cursors) {
                if group.len() >= BUSY {
                    busy.push_back((child, group));
                } else {
                    quiet.push((child, group));
                }
            }
        }
        quiet.sort_by_key(|(_, group)| group.start);
        quiet.reverse();
        while let Some((parent, below)) = quiet.pop() {
            match &cursors[below.clone()] {
                [only] => self.add_tail(parent, only),
                _ => quiet.extend(self.branch(parent, below, &mut cursors).rev()),
            }
        }
        (self.trie, self.node_of)
    }

    /// Places the children of `parent`, and gives each with its stretch of the cursors `below`.
    #[inline]
    fn branch(
        &mut self,
        parent: u32,
        below: Range<usize>,
        cursors: &mut [Cursor],
    ) -> impl DoubleEndedIterator<Item = (u32, Range<usize>)> + use<'_, 'a, V> {
        let mut start = below.start;
        self.codes.clear();
        for group in self.advance(&mut cursors[below]) {
            if let Some(symbol) = group[0].symbol.checked_sub(1) {
                self.codes.push(self.trie.code(symbol));
                self.groups.push(start..start + group.len());
            } else {
                group
                    .iter()
                    .for_each(|cursor| self.node_of[cursor.key as usize] = parent);
            }
            start += group.len();
        }
        let base = self.slots.place(&self.codes);
        for index in 0..self.codes.len() {
            self.link(parent, base, self.codes[index]);
        }
        let children = self.codes.iter().map(move |&code| base.wrapping_add(code));
        children.zip(self.groups.drain(..))
    }

    /// Reads one more symbol of each key, and groups the keys by it.
    fn advance<'c>(
        &self,
        cursors: &'c mut [Cursor],
    ) -> impl Iterator<Item = &'c [Cursor]> + use<'c, V> {
        for cursor in cursors.iter_mut() {
            cursor.symbol = cursor
                .rest
                .next()
                .map_or(0, |at| self.keys.symbols[at as usize] + 1);
        }
        cursors.sort_unstable_by_key(|cursor| cursor.symbol);
        cursors.chunk_by(|a, b| a.symbol == b.symbol)
    }

    /// Adds the part of a key that it shares with no other.
    fn add_tail(&mut self, mut node: u32, cursor: &Cursor) {
        for at in cursor.rest.clone() {
            let code = self.trie.code(self.keys.symbols[at as usize]);
            let base = self.slots.take_first().wrapping_sub(code);
            node = self.link(node, base, code);
        }
        self.node_of[cursor.key as usize] = node;
    }

    #[inline]
    fn link(&mut self, parent: u32, base: u32, code: u32) -> u32 {
        let (nodes, child) = (self.trie.nodes.to_mut(), base.wrapping_add(code));
        if child as usize >= nodes.len() {
            nodes.resize((child as usize + 1).next_multiple_of(64), self.vacant);
        }
        nodes[parent as usize].base = base;
        nodes[child as usize].parent = parent;
        child
    }
}

/// Finds room for each node's children, trying 64 places at a time.
struct Slots {
    taken: Vec<u64>,
    /// By the logarithm of the number of children, the word of the bitmap at which the last such
    /// node found room. Searches never go back, which keeps building linear at the price of a few
    /// holes.
    resume: [usize; 32],
}

impl Slots {
    fn new() -> Self {
        Self {
            taken: vec![1 << ROOT],
            resume: [0; 32],
        }
    }

    /// Takes a slot for each code, and returns the base that leads to them.
    fn place(&mut self, codes: &[u32]) -> u32 {
        let lowest = match codes {
            [] => return 0,
            [code] => return self.take_first().wrapping_sub(*code),
            _ => codes
                .iter()
                .fold(u32::MAX, |lowest, &code| lowest.min(code)),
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

    #[inline]
    fn take_first(&mut self) -> u32 {
        while self.word(self.resume[0]) == u64::MAX {
            self.resume[0] += 1;
        }
        let slot = self.resume[0] * 64 + self.word(self.resume[0]).trailing_ones() as usize;
        self.take(slot);
        slot as u32
    }

    fn word(&self, index: usize) -> u64 {
        self.taken.get(index).copied().unwrap_or(0)
    }

    /// One bit for each of the 64 slots from `start`, set where it is free.
    fn free(&self, start: usize) -> u64 {
        let two_words =
            u128::from(self.word(start / 64)) | u128::from(self.word(start / 64 + 1)) << 64;
        !((two_words >> (start % 64)) as u64)
    }

    #[inline]
    fn take(&mut self, slot: usize) {
        if slot / 64 >= self.taken.len() {
            self.taken.resize(slot / 64 + 1, 0);
        }
        self.taken[slot / 64] |= 1 << (slot % 64);
    }
}
