//! Reads the words of CoNLL-U, the format of Universal Dependencies.

use crate::wording::{counted, shown};
use crate::{Error, Note, Result};

const FIELDS: usize = 10;

enum Id {
    Word(u32),
    /// A multiword token, with the last of the words that it stands for.
    Range(u32),
    /// An empty node, which is not in the text.
    Empty,
}

fn id(field: &str) -> Option<Id> {
    let number = |text: &str| text.parse::<u32>().ok();
    match (field.split_once('-'), field.split_once('.')) {
        (Some((first, last)), _) => number(first).and(number(last)).map(Id::Range),
        (_, Some((word, node))) => number(word).and(number(node)).map(|_| Id::Empty),
        _ => number(field).map(Id::Word),
    }
}

/// The fields of a row. Editors turn tabs into spaces.
fn fields(line: &str) -> Vec<&str> {
    match line.contains('\t') {
        true => line.split('\t').map(str::trim).collect(),
        false => line.split_whitespace().collect(),
    }
}

/// The sentences of a CoNLL-U text, as the gold lines that an [`Evaluation`](crate::segment::Evaluation)
/// takes. `None` if the text is not CoNLL-U.
///
/// # Errors
/// If a row is malformed.
pub fn conllu_sentences(text: &str) -> Result<Option<Vec<String>>> {
    let lines = || text.lines().map(str::trim);
    is_conllu(lines().filter(|line| !line.is_empty()))
        .then(|| read(&Vec::from_iter((1..).zip(lines())), &mut Vec::new()))
        .transpose()
}

/// Whether most of the first lines that are no comments are rows of it.
pub(super) fn is_conllu<'a>(lines: impl Iterator<Item = &'a str>) -> bool {
    let rows: Vec<_> = lines
        .filter(|line| !line.starts_with('#'))
        .take(50)
        .collect();
    let is_row = |line: &&&str| {
        let fields = fields(line);
        let has_columns = line.contains('\t') || fields.len() == FIELDS && fields.contains(&"_");
        has_columns && fields.len() > 2 && id(fields[0]).is_some()
    };
    2 * rows.iter().filter(is_row).count() > rows.len()
}

/// Each sentence as words with one space between them.
///
/// A multiword token gives its words if they spell it, as for "don't", and else itself, as for "du".
pub(super) fn read(lines: &[(u64, &str)], notes: &mut Vec<Note>) -> Result<Vec<String>> {
    let mut sentences: Vec<Vec<&str>> = vec![Vec::new()];
    // The multiword token at hand: its form, its last word, and where its words begin.
    let mut token = None;
    let mut spaced = Vec::new();
    for &(number, line) in lines.iter().filter(|(_, line)| !line.starts_with('#')) {
        if line.is_empty() {
            sentences.push(Vec::new());
            token = None;
            continue;
        }
        let fields = fields(line);
        let row = id(fields[0]).filter(|_| fields.len() == FIELDS && !fields[1].is_empty());
        let row = row.ok_or_else(|| {
            let cause = "expected a CoNLL-U row of ten fields that begins with an id and a word";
            Error::invalid(format!("{cause}, found {}", shown(line))).at_line(number)
        })?;
        let form = fields[1];
        if form.contains(char::is_whitespace) {
            spaced.push(form);
        }
        // The empty line between two sentences may be missing.
        if token.is_none() && (fields[0] == "1" || fields[0].starts_with("1-")) {
            sentences.push(Vec::new());
        }
        let words = sentences.last_mut().expect("there is always a sentence");
        match row {
            Id::Empty => {}
            Id::Range(last) => token = Some((form, last, words.len())),
            Id::Word(id) => {
                words.push(form);
                if let Some((form, _, first)) = token.take_if(|(_, last, _)| id >= *last)
                    && words[first..].concat() != form
                {
                    words.splice(first.., [form]);
                }
            }
        }
    }
    let forms = || sentences.iter().flatten();
    if forms().filter(|&&form| form == "_").count() * 2 > forms().count() {
        return Err(
            Error::invalid("this treebank has \"_\" in place of its words")
                .with_hint("its README says how to merge the text back in"),
        );
    }
    notes.extend(spaced.first().map(|first| {
        Note::assumed(format!(
            "white space always ends a word, which splits {}, such as {}",
            counted(spaced.len(), "word"),
            shown(first)
        ))
    }));
    let joined = |words: &Vec<&str>| {
        let parts = words.iter().flat_map(|word| word.split_whitespace());
        parts.collect::<Vec<_>>().join(" ")
    };
    let filled = sentences.iter().filter(|words| !words.is_empty());
    Ok(filled.map(joined).collect())
}
