//! A subword model in a compiled lexicon.

use super::pipeline::Step;
use super::{Scored, Template, UNKNOWN, Unigram, Vocabulary};
use crate::Result;
use crate::segment::sections::{Reader, Writer};
use crate::segment::trie::Trie;

impl Unigram {
    pub fn store(&self, out: &mut Writer) {
        out.settings(&(
            self.strict,
            self.format,
            self.word_split,
            &self.template,
            &self.steps,
        ));
        out.array(&[self.unknown_cost, self.largest_cost]);
        self.vocabulary.store(out);
        self.trie.store(out);
    }

    pub fn load(input: &mut Reader) -> Result<Self> {
        let (strict, format, word_split, template, steps): (
            _,
            _,
            _,
            Result<Template, _>,
            Vec<Step>,
        ) = input.settings()?;
        let [unknown_cost, largest_cost] = input.numbers::<f32, 2>()?;
        let vocabulary = Vocabulary::load(input)?;
        input.require("special tokens", || {
            let added = steps.iter().flat_map(Step::added_ids);
            let mut ids = template.iter().flat_map(Template::ids).chain(added);
            !steps.is_empty()
                && unknown_cost.abs() <= largest_cost
                && (strict || vocabulary.unknown.is_some())
                && ids.all(|id| vocabulary.has(id))
        })?;
        let is_sound = |Scored { cost, id }| {
            let is_piece = vocabulary.has(id) & (cost.abs() <= largest_cost);
            is_piece | (id == UNKNOWN) & (cost == f32::INFINITY)
        };
        Ok(Self {
            trie: Trie::load(input, is_sound)?,
            vocabulary,
            strict,
            format,
            template,
            steps,
            unknown_cost,
            largest_cost,
            word_split,
        })
    }
}
