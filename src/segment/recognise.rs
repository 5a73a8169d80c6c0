//! Tells by its content what a file given as a lexicon is.

use super::container;
use super::lexicon::Lexicon;
use super::unigram::Unigram;
use super::word_list::{Role, WordList};
use crate::input::{Contents, Source};
use crate::{Error, Note, Result};

pub(super) enum Recognised {
    /// A learned model or a compiled lexicon, not yet opened.
    Stored(Contents),
    Subword(Box<Unigram>),
    List(Lexicon),
}

pub(super) fn recognise(source: &Source, notes: &mut Vec<Note>) -> Result<Recognised> {
    let contents = source.contents()?;
    let in_file = |error: Error| error.in_file(source.name());
    if container::is_container(contents.bytes()) {
        return Ok(Recognised::Stored(contents));
    }
    if let Some(unigram) =
        Unigram::recognise(contents.bytes(), source.name(), notes).map_err(in_file)?
    {
        return Ok(Recognised::Subword(unigram.into()));
    }
    let (text, decoding) = contents.text()?;
    if source.columns.is_empty()
        && let Some(unigram) = Unigram::recognise_text(&text, source, notes).map_err(in_file)?
    {
        notes.extend(decoding);
        return Ok(Recognised::Subword(unigram.into()));
    }
    let list = WordList::parse(&contents, &text, decoding, Role::Lexicon)?;
    Ok(Recognised::List(Lexicon::File(list.into(), source.clone())))
}
