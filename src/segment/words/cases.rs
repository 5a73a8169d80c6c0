//! Letter case in a list that has capitals: the exact spelling is preferred, and any other matches.
//!
//! The trie holds each word once, in small letters, at the cost of all its spellings together.
//! This holds what a given spelling costs more.

use foldhash::HashMap;

use super::symbols::{Capitals, Class};

pub(super) struct Cases {
    /// A bit for each node of the trie that is in `spellings`.
    has_spellings: Vec<u64>,
    /// For each word that is listed with a capital, all its spellings and their extra costs.
    spellings: HashMap<u32, Vec<(Capitals, f64)>>,
    /// The extra cost of a spelling that is not listed.
    mismatch: f64,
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
        let mut has_spellings = vec![0; nodes.div_ceil(64)];
        for &node in spellings.keys() {
            has_spellings[node as usize / 64] |= 1 << (node % 64);
        }
        Self {
            has_spellings,
            spellings,
            mismatch,
        }
    }

    /// For the word at `node`, where the text's symbols have these classes.
    #[inline(always)]
    pub fn fit(&self, node: u32, classes: &[Class]) -> Fit {
        if self.has_spellings[node as usize / 64] >> (node % 64) & 1 == 1 {
            return self.look_up(node, classes);
        }
        let differs = self.mismatch > 0.0 && classes.contains(&Class::Capital);
        Fit {
            extra_cost: if differs { self.mismatch } else { 0.0 },
            is_listed: false,
        }
    }

    #[inline(never)]
    fn look_up(&self, node: u32, classes: &[Class]) -> Fit {
        let capitals = Capitals::of(classes);
        let mut spellings = self.spellings[&node].iter();
        let exact = spellings.find(|(listed, _)| *listed == capitals);
        Fit {
            extra_cost: exact.map_or(self.mismatch, |&(_, cost)| cost),
            is_listed: exact.is_some(),
        }
    }
}
