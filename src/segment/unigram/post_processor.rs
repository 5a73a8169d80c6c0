//! The special tokens that a model puts around a text.

use serde_json::Value;

use super::vocabulary::{Kind, Vocabulary};
use crate::segment::tokens::Tokens;

/// The ids before and after a single text.
#[derive(Clone, Default, serde::Serialize, serde::Deserialize)]
pub(in crate::segment) struct Template {
    before: Vec<u32>,
    after: Vec<u32>,
}

impl Template {
    /// SentencePiece's marks for the beginning and the end, each if the model has it.
    pub(super) fn of_controls(vocabulary: &Vocabulary, beginning: &str, end: &str) -> Self {
        let id = |text: &str| {
            let is_it =
                |&id: &u32| vocabulary.kind(id) == Kind::Control && vocabulary.piece(id) == text;
            Vec::from_iter((0..vocabulary.len() as u32).find(is_it))
        };
        Self {
            before: id(beginning),
            after: id(end),
        }
    }

    /// What the steps of a `tokenizer.json` add, or the type of one that cannot be applied.
    pub(super) fn of_post_processors(steps: &[&Value], ids: usize) -> Result<Self, String> {
        let mut whole = Self::default();
        for step in steps {
            let is_known = |&id: &u32| (id as usize) < ids;
            let outer = Self::of_step(step)
                .filter(|outer| outer.before.iter().chain(&outer.after).all(is_known))
                .ok_or_else(|| step["type"].as_str().unwrap_or("with no type").to_owned())?;
            whole.before.splice(..0, outer.before);
            whole.after.extend(outer.after);
        }
        Ok(whole)
    }

    fn of_step(step: &Value) -> Option<Self> {
        let id = |id: &Value| u32::try_from(id.as_u64()?).ok();
        if let "BertProcessing" | "RobertaProcessing" = step["type"].as_str()? {
            return Some(Self {
                before: vec![id(&step["cls"][1])?],
                after: vec![id(&step["sep"][1])?],
            });
        }
        // Format 1.0 names its special tokens, and 2.0 gives their ids in place.
        let ids = |items: &[Value]| {
            let mut ids = Vec::new();
            for item in items {
                let name = item["SpecialToken"]["id"].as_str();
                let token = name.map_or(item, |name| &step["special_tokens"][name]);
                for number in token["ids"].as_array()? {
                    ids.push(id(number)?);
                }
            }
            Some(ids)
        };
        let items = step["single"].as_array()?;
        let is_text = |item: &Value| item["Sequence"]["id"] == "A" || item["seq"] == "A";
        let text = items.iter().position(is_text)?;
        Some(Self {
            before: ids(&items[..text])?,
            after: ids(&items[text + 1..])?,
        })
    }

    pub(super) fn ids(&self) -> impl Iterator<Item = u32> {
        self.before.iter().chain(&self.after).copied()
    }

    pub fn into_ids(self) -> (Vec<u32>, Vec<u32>) {
        (self.before, self.after)
    }

    pub fn is_empty(&self) -> bool {
        self.before.is_empty() && self.after.is_empty()
    }

    /// Adds the special tokens, each with the offsets 0 and 0.
    #[inline]
    pub fn apply(&self, tokens: &mut Tokens) {
        if self.is_empty() {
            return;
        }
        tokens.ids.splice(..0, self.before.iter().copied());
        tokens.ids.extend(&self.after);
        tokens
            .offsets
            .splice(..0, self.before.iter().map(|_| [0; 2]));
        tokens.offsets.resize(tokens.ids.len(), [0; 2]);
        for (token, _) in &mut tokens.unknowns {
            *token += self.before.len() as u32;
        }
    }
}
