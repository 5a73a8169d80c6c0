//! A Hunspell `.dic`: a count of entries, then `stem/FLAGS` a line. The `.aff` beside it says which
//! forms each flag gives.

use std::borrow::Cow;
use std::path::Path;

use super::affixes::Affixes;
use crate::input::{Contents, Source, is_number, mostly, trim};
use crate::segment::word_list::entries::{Fields, WordList};
use crate::segment::word_list::lines::numbered_lines;
use crate::wording::counted;
use crate::{Note, Result};

/// Languages such as Hungarian have more forms than any list can hold.
const MOST_FORMS: usize = 5_000_000;

/// Whether the first line is a number that counts the others, or stands above some with flags.
pub(super) fn is_dictionary(text: &str, sample: &[&str]) -> bool {
    let [first, below @ ..] = sample else {
        return false;
    };
    let count = first
        .split('#')
        .next()
        .and_then(|count| trim(count).parse::<usize>().ok());
    let Some(count) = count else {
        return false;
    };
    let flagged = below
        .iter()
        .filter(|line| !split(line).1.is_empty())
        .count();
    let is_numbered = |line: &&str| {
        line.rsplit([' ', '\t', ',', ';'])
            .next()
            .is_some_and(is_number)
    };
    let counts_them = || entries(text).count().abs_diff(count) <= count / 100;
    flagged > 0 && flagged * 10 >= below.len()
        || !below.is_empty() && !mostly(below, is_numbered) && counts_them()
}

/// The lines below the count. One that starts with a tab or `#` is a comment.
fn entries(text: &str) -> impl Iterator<Item = (u64, &str)> {
    let lines = numbered_lines(text).filter(|(_, line)| !trim(line).is_empty());
    lines
        .filter(|(_, line)| !line.starts_with(['\t', '#']))
        .skip(1)
}

/// The stem and its flags, without the morphological fields such as `po:noun` that may follow.
fn split(line: &str) -> (Cow<'_, str>, &str) {
    let line = line.split('\t').next().unwrap_or(line);
    let is_field = |&(at, _): &(usize, &str)| line.as_bytes().get(at + 3) == Some(&b':');
    let line = line
        .match_indices(' ')
        .find(is_field)
        .map_or(line, |(at, _)| &line[..at]);
    let is_separator = |&(at, _): &(usize, &str)| at > 0 && !line[..at].ends_with('\\');
    let (stem, flags) = match line.match_indices('/').find(is_separator) {
        Some((at, _)) => (&line[..at], &line[at + 1..]),
        None => (line, ""),
    };
    let flags = flags.split_ascii_whitespace().next().unwrap_or_default();
    match trim(stem) {
        stem if stem.contains('\\') => (stem.replace("\\/", "/").into(), flags),
        stem => (stem.into(), flags),
    }
}

pub(super) fn read(text: &str, contents: &Contents, list: &mut WordList) -> Result<()> {
    let source = contents.source();
    let affix_file = affix_file(contents);
    let affixes = affix_file.as_ref().map(Affixes::read).transpose()?;
    // The .aff states the encoding, where the bytes had only suggested one.
    let stated = affixes.as_ref().and_then(|affixes| affixes.encoding);
    let text: Cow<str> = match stated.filter(|_| str::from_utf8(contents.bytes()).is_err()) {
        Some(encoding) => {
            let again = Source::bytes(source.name(), contents.bytes()).encoding(encoding);
            let text;
            (text, list.notes) = again.contents()?.text()?;
            text.into()
        }
        None => text.into(),
    };
    let usable = affixes.as_ref().filter(|affixes| affixes.is_usable);
    let is_inflected = usable.is_some_and(|affixes| push_forms(&text, affixes, list));
    if !is_inflected {
        list.clear();
        entries(&text).for_each(|(line, entry)| list.push(&split(entry).0, None, line));
    }
    let note = match &affix_file {
        Some(file) if is_inflected => Note::assumed(format!(
            "read as a Hunspell dictionary, which has {} by the rules of {}",
            counted(list.entries().len(), "form"),
            file.name()
        )),
        Some(file) => Note::skipped(format!(
            "read only the stems of a Hunspell dictionary, as {} gives too many forms or has flags that are not text",
            file.name()
        )),
        None => Note::skipped(
            "read only the stems of a Hunspell dictionary, as there is no .aff beside it to inflect them",
        ),
    };
    list.notes.push(source.note(note));
    list.fields = Fields::named("a Hunspell dictionary", &["stem", "flags"], [0], None);
    Ok(())
}

/// The `.aff` beside the dictionary, if that is a file and its name not just a label.
fn affix_file(contents: &Contents) -> Option<Source> {
    let path = Path::new(contents.source().name());
    let is_this_file = path.metadata().ok()?.len() == contents.bytes().len() as u64;
    let beside = path.with_extension("aff");
    (is_this_file && beside.is_file()).then(|| Source::path(beside))
}

/// False if there are more than [`MOST_FORMS`].
fn push_forms(text: &str, affixes: &Affixes, list: &mut WordList) -> bool {
    entries(text).all(|(line, entry)| {
        let (stem, flags) = split(entry);
        let forms = affixes.forms(&stem, flags, MOST_FORMS - list.entries().len());
        forms
            .iter()
            .flatten()
            .for_each(|form| list.push(form, None, line));
        forms.is_some()
    })
}
