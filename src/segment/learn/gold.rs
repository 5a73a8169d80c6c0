//! Reads segmented text: lines of words, lines of tagged words, or CoNLL-U.

use foldhash::HashSet;

use super::conllu;
use crate::input::Source;
use crate::wording::shown;
use crate::{Error, Note, Result};

/// How many lines, from all through a file, decide its format.
const SAMPLE_LINES: usize = 1000;
/// In fewer lines, a pattern may be chance.
const FEWEST_FOR_PATTERN: usize = 20;

/// The sentences of a file, each as words with one space between them.
pub(super) fn read(source: &Source, notes: &mut Vec<Note>) -> Result<Vec<String>> {
    let (text, decoding) = source.contents()?.text()?;
    notes.extend(decoding);
    let mut remarks = Vec::new();
    let sentences = parse(&text, &mut remarks).map_err(|error| error.in_file(source.name()))?;
    notes.extend(remarks.into_iter().map(|note| source.note(note)));
    Ok(sentences)
}

fn parse(text: &str, notes: &mut Vec<Note>) -> Result<Vec<String>> {
    let lines: Vec<(u64, &str)> = (1..).zip(text.lines().map(str::trim)).collect();
    let filled = || lines.iter().copied().filter(|(_, line)| !line.is_empty());
    let step = filled().count().div_ceil(SAMPLE_LINES).max(1);
    let sample: Vec<_> = filled().step_by(step).collect();
    let sentences = if conllu::is_conllu(filled().map(|(_, line)| line)) {
        conllu::read(&lines, notes)?
    } else {
        refuse_other_formats(&sample)?;
        let has_tags = has_tags(&sample);
        if has_tags {
            let first = sample[0].1.split_whitespace().next().unwrap_or_default();
            notes.push(Note::assumed(format!(
                "the words have tags, which are left out: {} is read as {}",
                shown(first),
                shown(untagged(first))
            )));
        }
        let words = |(_, line): (u64, &str)| {
            let words = line.split_whitespace();
            let words = words.map(|word| if has_tags { untagged(word) } else { word });
            words.collect::<Vec<_>>().join(" ")
        };
        filled().map(words).collect()
    };
    if sentences.is_empty() {
        return Err(Error::invalid("the file holds no words"));
    }
    Ok(sentences)
}

/// Whether nearly all words look like `word/TAG`.
fn has_tags(sample: &[(u64, &str)]) -> bool {
    let words = || sample.iter().flat_map(|(_, line)| line.split_whitespace());
    let tagged = words().filter(|&word| untagged(word) != word).count();
    tagged * 10 > words().count() * 9
}

/// A word up to the slash of its first tag. People's Daily also opens a phrase with a bracket.
fn untagged(word: &str) -> &str {
    let mut slashes = word.match_indices('/').map(|(at, _)| at);
    match slashes.find(|&at| at > 0 && word[at + 1..].starts_with(char::is_alphabetic)) {
        Some(at) => (word[..at].strip_prefix('['))
            .filter(|rest| !rest.is_empty())
            .unwrap_or(&word[..at]),
        None => word,
    }
}

/// Refuses text from which a model could be learned, but only a useless one.
fn refuse_other_formats(sample: &[(u64, &str)]) -> Result<()> {
    let Some(&(number, first)) = sample.first() else {
        return Ok(());
    };
    let count = |test: &dyn Fn(&str) -> bool| sample.iter().filter(|(_, line)| test(line)).count();
    let nearly_all = |test: &dyn Fn(&str) -> bool| count(test) * 10 > sample.len() * 9;
    let last_field = |line| str::split_whitespace(line).next_back();
    let is_long = sample.len() >= FEWEST_FOR_PATTERN;
    let is_narrow = nearly_all(&|line| line.split_whitespace().count() <= 4);
    let last_fields: HashSet<_> = sample.iter().map(|(_, line)| last_field(line)).collect();
    let is_label = |field: &&str| field.starts_with(|c: char| c.is_ascii_alphanumeric());
    let has_labels = last_fields.len() * 10 <= sample.len().min(300)
        && last_fields.iter().flatten().all(is_label);
    let is_number = |field: &str| field.parse::<f64>().is_ok();
    let what = if nearly_all(&|line| !line.contains(char::is_whitespace)) {
        "hardly any line has a space between words"
    } else if nearly_all(&|line| line.starts_with('{') && line.contains("\":")) {
        "this is JSON"
    } else if is_long && nearly_all(&|line| line.starts_with('<') && line.ends_with('>')) {
        "this is XML"
    } else if nearly_all(&|line| line.split('|').count() > 2 * line.split_whitespace().count()) {
        "the words have bars between them"
    } else if is_long && is_narrow && nearly_all(&|line| line.split_whitespace().any(is_number)) {
        "this is a list of words and numbers"
    } else if is_long && is_narrow && has_labels
        || is_long && nearly_all(&|line| line == "EOS" || is_analysis(line))
    {
        "this has one word or character a line, with its labels"
    } else {
        return Ok(());
    };
    let error = Error::invalid(format!("{what}, as in {}", shown(first))).at_line(number);
    Err(error.with_hint("give a sentence a line with spaces between its words, or CoNLL-U"))
}

/// A line of MeCab's output: a word, a tab and its features.
fn is_analysis(line: &str) -> bool {
    let fields = line.split_once('\t');
    fields.is_some_and(|(word, rest)| !word.contains(' ') && rest.matches([',', '\t']).count() > 3)
        && !line.contains(' ')
}
