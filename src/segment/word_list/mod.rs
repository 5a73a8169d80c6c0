//! Word lists: a word a line, with or without a number; the same in JSON; and the dictionaries of
//! other programs.

mod assigned;
mod checks;
mod columns;
mod detect;
mod dictionary;
mod entries;
mod header;
mod json;
mod layout;
mod lines;
mod spaced;
mod table;
#[cfg(test)]
mod tests;

use crate::input::{Contents, Source, json::is_json, without_remarks};
use crate::{Note, Result};
use assigned::Assigned;
pub(crate) use entries::{Entry, Fields, Heading, Role, WordList};

impl WordList {
    pub(crate) fn read(source: &Source, role: Role) -> Result<Self> {
        let contents = source.contents()?;
        let (text, notes) = contents.text()?;
        Self::parse(&contents, &text, notes, role)
    }

    /// Reads contents that turned out to be no model, from their text and the notes on decoding it.
    pub(crate) fn parse(
        contents: &Contents,
        text: &str,
        notes: Vec<Note>,
        role: Role,
    ) -> Result<Self> {
        let mut list = Self::new(text.len(), notes);
        list.fill_from(contents, text, role)
            .map_err(|error| error.in_file(contents.source().name()))?;
        Ok(list)
    }

    fn fill_from(&mut self, contents: &Contents, text: &str, role: Role) -> Result<()> {
        let source = contents.source();
        let assigned = Assigned::of(source)?;
        let assigned = assigned.as_ref();
        checks::refuse_other_formats(text)?;
        let document = without_remarks(text);
        if is_json(&document) {
            json::read(&document, source, assigned, self)?;
        } else if !dictionary::read(text, contents, role, assigned, self)? {
            self.fill(text, source, role, assigned)?;
        }
        self.check(role)?;
        if role != Role::Bigrams && assigned.is_none() {
            self.note_odd_entries(source, role);
        }
        if role == Role::Lexicon {
            self.note_ranks(source);
        }
        Ok(())
    }
}
