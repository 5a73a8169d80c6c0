//! What every part of the reader needs beside its records.

use std::sync::Arc;

use foldhash::HashSet;

use super::listing::ListedPairs;
use super::options::ReadOptions;
use super::scale::Scale;
use super::symbols::Symbols;
use crate::Note;
use crate::input::{Delimiter, Source};
use crate::market::known::Known;
use crate::wording::shown;

#[derive(Clone, Debug)]
pub(super) struct Context {
    pub(super) source: Source,
    pub(super) options: ReadOptions,
    /// What separated the cells, if they came from text.
    pub(super) delimiter: Option<Delimiter>,
    pub(super) symbols: Symbols,
    pub(super) names: Interner,
    pub(super) scale: Scale,
    /// What an exchange's listing says of each pair.
    pub(super) listed: Arc<ListedPairs>,
    pub(super) notes: Vec<Note>,
    /// Whether the file's pair names were turned round, as an update's are unless its rates differ.
    pub(super) turns_pairs: bool,
}

/// One shared string for each name.
#[derive(Clone, Debug, Default)]
pub(super) struct Interner(HashSet<Arc<str>>);

impl Interner {
    pub(super) fn get(&mut self, name: &str) -> Arc<str> {
        self.0.get(name).cloned().unwrap_or_else(|| {
            let name = Arc::<str>::from(name);
            self.0.insert(name.clone());
            name
        })
    }

    /// A note, if a name looks like another with a stray mark after it.
    pub(super) fn doubts(&self) -> Option<Note> {
        let slips = self.0.iter().filter_map(|name| {
            let bare = name.strip_suffix(['.', ',', ';', ':'])?;
            (self.0.contains(bare) || Known::by_code(bare).is_some()).then_some((name, bare))
        });
        let (name, bare) = slips.min()?;
        Some(Note::doubt(format!(
            "{} and {} count as different currencies",
            shown(name),
            shown(bare)
        )))
    }
}
