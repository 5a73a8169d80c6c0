//! A trie in a compiled lexicon.

use bytemuck::Pod;

use super::{ABSENT, DEEPEST_WARMING, NOWHERE, Trie};
use crate::Result;
use crate::segment::sections::{Reader, Writer, every};
use crate::sorting::Sorting;

/// Above every character, and every number that is given to a cluster of them.
const SYMBOLS: u32 = 1 << 26;

impl<V: Pod> Trie<V> {
    /// The table of codes is mostly empty, so the file has the symbol of each code instead.
    pub fn store(&self, out: &mut Writer) {
        let mut symbols: Vec<u32> = (0..self.codes.len() as u32).collect();
        symbols.retain(|&symbol| self.code(symbol) != ABSENT);
        symbols.order_by_key(|&symbol| self.code(symbol));
        out.array(&[self.longest as u32, self.warm_depth as u32]);
        out.array(&symbols);
        out.array(&self.nodes);
    }

    pub fn load(input: &mut Reader, is_sound: impl Fn(V) -> bool) -> Result<Self> {
        let [longest, warm_depth] = input.numbers::<u32, 2>()?.map(|number| number as usize);
        let symbols = input.array::<u32>()?;
        let mut trie = Self {
            nodes: input.array()?,
            codes: Vec::new(),
            longest,
            warm_depth: warm_depth.min(DEEPEST_WARMING),
        };
        let top = symbols.iter().copied().max().unwrap_or(0);
        // With no parent at the root, no walk comes to a node twice.
        input.require("words", || {
            top < SYMBOLS
                && longest < trie.nodes.len()
                && trie.nodes[0].parent == NOWHERE
                && every(&*trie.nodes, |node| is_sound(node.value))
        })?;
        trie.codes = vec![ABSENT; top as usize + 1];
        for (code, &symbol) in (1..).zip(&*symbols) {
            trie.codes[symbol as usize] = code;
        }
        Ok(trie)
    }
}
