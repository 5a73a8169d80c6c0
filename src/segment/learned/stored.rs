//! A learned model in a compiled lexicon.

use super::text::CLASS_TRIGRAMS;
use super::weights::{MAX_ORDER, MAX_WORD};
use super::{Crf, Node};
use crate::Result;
use crate::segment::sections::{Reader, Writer};
use crate::segment::trie::Trie;

impl Crf {
    pub fn store(&self, out: &mut Writer) {
        out.array(&[self.order as u32]);
        out.array(&self.classes);
        out.array(&self.lengths);
        out.array(&self.rows);
        self.trie.store(out);
    }

    pub fn load(input: &mut Reader) -> Result<Self> {
        let [order] = input.numbers::<u32, 1>()?;
        let (classes, lengths) = (input.array()?.to_vec(), input.array::<f64>()?.to_vec());
        let rows = input.array()?;
        let is_weight = |cost: f64| cost.abs() < 1e6;
        input.require("weights", || {
            order as usize <= MAX_ORDER
                && classes.len() == CLASS_TRIGRAMS
                && (2..=MAX_WORD).contains(&lengths.len())
                && lengths.iter().copied().all(is_weight)
        })?;
        let is_sound =
            |node: Node| is_weight(node.cost.into()) & ((node.row as usize) < rows.len());
        Ok(Self {
            trie: Trie::load(input, is_sound)?,
            order: order as usize,
            short: lengths.len() - 1,
            classes,
            lengths,
            rows,
        })
    }
}
