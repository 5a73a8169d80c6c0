//! Letter case in a list that has capitals: the exact spelling is preferred, and any other matches.
//!
//! The trie holds each word once, in small letters, at the cost of all its spellings together.
//! This holds what a given spelling costs more.

use bytemuck::{Pod, Zeroable};
use foldhash::HashMap;

use super::symbols::{Capitals, Class};
use crate::Result;
use crate::segment::array::Array;
use crate::segment::sections::{Reader, Writer, every, is_cost};
use crate::sorting::Sorting;

pub(super) struct Cases {
    blocks: Array<Block>,
    /// For each word that is listed with a capital, where its spellings start; and then the end.
    starts: Array<u32>,
    spellings: Array<Spelling>,
    /// The extra cost of a spelling that is not listed.
    mismatch: f64,
}

/// A bit for each of 32 nodes of the trie that has spellings, and how many earlier nodes have.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
struct Block {
    bits: u32,
    before: u32,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Spelling {
    capitals: Capitals,
    extra_cost: f64,
}

/// The case of the symbols read so far.
#[derive(Clone, Copy)]
pub(super) struct Written {
    capitals: Capitals,
    has_capital: bool,
}

impl Written {
    pub const NOTHING: Self = Self {
        capitals: Capitals::NONE,
        has_capital: false,
    };

    #[inline(always)]
    pub fn push(&mut self, class: Class) {
        self.capitals = self.capitals.then(class);
        self.has_capital |= class == Class::Capital;
    }
}

/// How the case of some text compares with the list's.
#[derive(Clone, Copy, Default)]
pub(super) struct Fit {
    pub extra_cost: f64,
    /// Whether the list has these very capitals, as it may in `iPhone`.
    pub is_listed: bool,
}

impl Cases {
    pub fn new(nodes: usize, spellings: HashMap<u32, Vec<(Capitals, f64)>>, mismatch: f64) -> Self {
        let mut words = Vec::from_iter(spellings);
        words.order_by_key(|&(node, _)| node);
        let mut blocks = vec![Block::default(); nodes.div_ceil(32)];
        let (mut starts, mut spellings) = (vec![0], Vec::new());
        for (place, (node, own)) in (0..).zip(words) {
            let block = &mut blocks[node as usize / 32];
            block.before = place - block.bits.count_ones();
            block.bits |= 1 << (node % 32);
            let spelling = |(capitals, extra_cost)| Spelling {
                capitals,
                extra_cost,
            };
            spellings.extend(own.into_iter().map(spelling));
            starts.push(spellings.len() as u32);
        }
        Self {
            blocks: blocks.into(),
            starts: starts.into(),
            spellings: spellings.into(),
            mismatch,
        }
    }

    pub fn store(&self, out: &mut Writer) {
        out.array(&[self.mismatch]);
        out.array(&self.blocks);
        out.array(&self.starts);
        out.array(&self.spellings);
    }

    pub fn load(input: &mut Reader, nodes: usize) -> Result<Self> {
        let [mismatch] = input.numbers()?;
        let cases = Self {
            mismatch,
            blocks: input.array()?,
            starts: input.array()?,
            spellings: input.array()?,
        };
        let Self {
            blocks,
            starts,
            spellings,
            ..
        } = &cases;
        let end = |block: &Block| block.before as usize + block.bits.count_ones() as usize;
        input.require("spellings", || {
            is_cost(mismatch)
                && blocks.len() == nodes.div_ceil(32)
                && every(&**blocks, |block| end(block) < starts.len())
                && starts.is_sorted()
                && starts
                    .last()
                    .is_some_and(|&last| last as usize == spellings.len())
                && every(&**spellings, |spelling| is_cost(spelling.extra_cost))
        })?;
        Ok(cases)
    }

    /// For the word at `node`, where the text is written so.
    #[inline(always)]
    pub fn fit(&self, node: u32, written: Written) -> Fit {
        if self.blocks[node as usize / 32].bits >> (node % 32) & 1 == 1 {
            return self.look_up(node, written.capitals);
        }
        Fit {
            extra_cost: if written.has_capital {
                self.mismatch
            } else {
                0.0
            },
            is_listed: false,
        }
    }

    #[inline(never)]
    fn look_up(&self, node: u32, capitals: Capitals) -> Fit {
        let Block { bits, before } = self.blocks[node as usize / 32];
        let place = before as usize + (bits & ((1 << (node % 32)) - 1)).count_ones() as usize;
        let own = &self.spellings[self.starts[place] as usize..self.starts[place + 1] as usize];
        let exact = own.iter().find(|spelling| spelling.capitals == capitals);
        Fit {
            extra_cost: exact.map_or(self.mismatch, |spelling| spelling.extra_cost),
            is_listed: exact.is_some(),
        }
    }
}
