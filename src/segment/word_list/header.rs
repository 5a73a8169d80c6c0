//! What stands above a word list's entries.

use super::columns::{Columns, row};
use super::entries::{Heading, Role};
use super::layout::{Layout, filled, is_filled};
use super::lines::{Line, SAMPLE_LINES};
use super::spaced::Spaced;
use crate::input::{Delimiter, Row, find_column, header_key, is_number, is_rule};
use crate::wording::{counted, shown};
use crate::{Error, Note, Result};

pub(super) const WORD: &str = "word words token tokens term piece subword lemma entry phrase ngram \
    bigram unigram text string form vocab word1 w1 first wort mot palabra 词 词语 単語 key name";
const SECOND_WORD: &str = "word2 w2 second next";
const HEADINGS: [(Heading, &str); 3] = [
    (
        Heading::Scores,
        "score scores logprob logp logprobability loglikelihood logfreq",
    ),
    (
        Heading::Counts,
        "count counts freq frequency frequencies freqcount wordcount occurrences n cnt tf prob \
         probability anzahl häufigkeit fréquence frecuencia 词频 频率 頻度",
    ),
    (Heading::Ranks, "rank"),
];
/// Names that leave the meaning to the numbers themselves.
const ANY_NUMBER: &str = "weight value number";

/// How far down a header may be, not counting comments and blank lines.
pub(super) const HEADER_LINES: usize = 30;

#[derive(Default)]
pub(super) struct Header {
    /// How many lines come before the entries.
    pub(super) lines: usize,
    /// Whether the last of them names the fields.
    pub(super) has_names: bool,
    pub(super) heading: Option<Heading>,
    pub(super) notes: Vec<Note>,
}

/// The column of numbers among a header's keys, and what they are.
pub(super) fn number_column(keys: &[String]) -> Option<(usize, Option<Heading>)> {
    let named = |&(heading, names)| Some((find_column(keys, names)?, Some(heading)));
    let unnamed = || Some((find_column(keys, ANY_NUMBER)?, None));
    HEADINGS.iter().find_map(named).or_else(unnamed)
}

impl Header {
    /// The header whose names are on the line with this index, if there is one.
    pub(super) fn above(lines: &[&str], names: Option<usize>) -> Self {
        let Some(index) = names else {
            return Self {
                lines: usize::from(
                    lines
                        .first()
                        .is_some_and(|line| Delimiter::in_sep_line(line).is_some()),
                ),
                ..Self::default()
            };
        };
        let skipped = Some(filled(&lines[..index])).filter(|&count| count > 0);
        let note = |count| {
            Note::skipped(format!(
                "skipped {} above the header",
                counted(count, "line")
            ))
        };
        Self {
            lines: index + 1,
            has_names: true,
            heading: None,
            notes: skipped.map(note).into_iter().collect(),
        }
    }

    /// A line near the top that names the columns, and the layout that it gives.
    pub(super) fn find(head: &[&str], delimiters: &[Delimiter]) -> Option<(Layout, Self)> {
        (0..head.len().min(HEADER_LINES)).find_map(|index| Self::at(head, index, delimiters))
    }

    /// The same further down, below comments. Below more text than a title has, it is refused: that
    /// text may as well be words.
    pub(super) fn find_late(
        text: &str,
        delimiters: &[Delimiter],
    ) -> Result<Option<(Layout, Self)>> {
        let has_digit = |line: &str| line.bytes().any(|byte| byte.is_ascii_digit());
        // A header has no digit, and the row below it has.
        let (mut candidate, mut rows) = (None, 0);
        for (index, line) in text.lines().enumerate().filter(|(_, line)| !is_rule(line)) {
            if !has_digit(line) {
                let may_name = index >= HEADER_LINES && line.contains(['\t', ' ', ',', ';', '|']);
                (candidate, rows) = (may_name.then_some((index, line)), 0);
                continue;
            }
            rows += 1;
            if rows > SAMPLE_LINES {
                break;
            }
            let Some((index, names)) = candidate.take() else {
                continue;
            };
            let start = names.as_ptr().addr() - text.as_ptr().addr();
            let below: Vec<_> = text[start..].lines().take(HEADER_LINES).collect();
            let Some((layout, Self { heading, .. })) = Self::at(&below, 0, delimiters) else {
                continue;
            };
            let above: Vec<_> = text[..start].lines().collect();
            if filled(&above) < HEADER_LINES {
                return Ok(Some((
                    layout,
                    Self {
                        heading,
                        ..Self::above(&above, Some(index))
                    },
                )));
            } else if !is_filled(names) {
                break;
            }
            let cause = format!(
                "the header {} is below {} lines of other text",
                shown(names),
                filled(&above)
            );
            return Err(Error::invalid(cause)
                .at_line(index as u64 + 1)
                .with_hint("delete those lines, or start each with \"# \""));
        }
        Ok(None)
    }

    fn at(lines: &[&str], index: usize, delimiters: &[Delimiter]) -> Option<(Layout, Self)> {
        let names = lines[index].trim_start_matches(['#', ' ']);
        let (layout, heading) = (delimiters.iter()).find_map(|&delimiter| {
            named_layout(&row(names, delimiter), delimiter, &lines[index + 1..])
        })?;
        Some((
            layout,
            Self {
                heading,
                ..Self::above(lines, Some(index))
            },
        ))
    }

    /// A few lines with no numbers, set off by an empty one from lines with numbers, are a title.
    pub(super) fn skip_title(&mut self, head: &[&str], layout: &mut Layout) {
        let is_empty = |line: &&str| line.trim_matches([',', ';', ' ', '\t']).is_empty();
        let Some(gap) = head.iter().take(5).position(is_empty) else {
            return;
        };
        let (above, below) = head.split_at(gap);
        if filled(above) > self.lines && layout.numbered(above) == 0 && layout.numbered(below) > 0 {
            self.lines = gap + 1;
            self.notes.push(Note::assumed(format!(
                "took {} for a title",
                shown(head[gap - 1])
            )));
        }
    }

    /// A first row with a capitalised word where the others have numbers is a header in other terms.
    pub(super) fn skip_unknown(&mut self, head: &[&str], layout: &mut Layout) {
        let [first, below @ ..] = &head[self.lines..] else {
            return;
        };
        let Ok(Line::Entry(_, cell)) = layout.split(first, Role::Lexicon) else {
            return;
        };
        let is_name = cell.starts_with(char::is_uppercase) && cell.parse::<f64>().is_err();
        if is_name && cell.contains(char::is_lowercase) && layout.numbered(below) > 0 {
            self.lines += 1;
            self.has_names = true;
            self.notes
                .push(Note::assumed(format!("took {} for a header", shown(first))));
        }
    }
}

/// The layout that `row` names, if it is a header: `word count` may be just a phrase.
fn named_layout(
    row: &Row,
    delimiter: Delimiter,
    below: &[&str],
) -> Option<(Layout, Option<Heading>)> {
    let keys: Vec<String> = row.cells().map(header_key).collect();
    let (number, heading) = number_column(&keys).filter(|_| !row.cells().any(is_number))?;
    let is_spaced = matches!(delimiter, Delimiter::Spaces | Delimiter::Gaps);
    let named_word = find_column(&keys, WORD);
    let word = named_word.or((row.width() == 2 && !is_spaced).then(|| 1 - number))?;
    let repeated = (keys.get(word + 1) == Some(&keys[word])).then_some(word + 1);
    let second = find_column(&keys, SECOND_WORD).or(repeated);
    let mut layout = if is_spaced && word == 0 && number == 1 + usize::from(second.is_some()) {
        Layout::Spaced(Spaced::new(row.width() - number - 1, below))
    } else {
        Layout::Columns(Columns::new(
            delimiter,
            (word, second),
            Some(number),
            row.width(),
            below,
        ))
    };
    let is_certain = named_word.is_some() && !is_spaced;
    (is_certain || layout.numbered(below) * 2 >= filled(below).max(1)).then_some((layout, heading))
}
