//! Tells how a word list's lines are laid out.

use super::assigned::Assigned;
use super::columns::{Columns, row};
use super::entries::Role;
use super::header::{Header, WORD};
use super::layout::{Layout, filled, is_filled};
use super::lines::{SAMPLE_LINES, numbered_lines, sample};
use super::spaced::Spaced;
use crate::input::{Delimiter, Source, find_column, header_key, is_number, mostly};
use crate::message::message;
use crate::{Note, Result, Setting};

impl Layout {
    pub(super) fn detect(
        text: &str,
        source: &Source,
        role: Role,
        assigned: Option<&Assigned>,
    ) -> Result<(Self, Header)> {
        let mut head = Vec::new();
        for (line, text) in numbered_lines(text).take(SAMPLE_LINES) {
            source
                .check_length(text)
                .map_err(|error| error.at_line(line))?;
            head.push(text);
        }
        let first = head.first().copied().unwrap_or_default();
        let delimiters = match Delimiter::stated(source, first)? {
            Some(stated) => vec![stated],
            None => Delimiter::USUAL.into(),
        };
        if let Some(assigned) = assigned {
            return assigned.layout(&head, &sample(text, 0), &delimiters);
        }
        if let Some(found) = Header::find(&head, &delimiters) {
            return Ok(found);
        }
        if let Some(found) = Header::find_late(text, &delimiters)? {
            return Ok(found);
        }
        let mut header = Header::above(&head, None);
        let sample = sample(text, header.lines);
        let Some(mut layout) = Self::with_numbers(&sample, &delimiters, role) else {
            return Ok((
                Self::without_numbers(&sample, &delimiters, &mut header),
                header,
            ));
        };
        if role == Role::Lexicon {
            header.skip_title(&head, &mut layout);
        }
        header.skip_unknown(&head, &mut layout);
        if role == Role::Lexicon {
            header.notes.extend(layout.note_other_numbers(&sample));
        }
        Ok((layout, header))
    }

    /// With no header to go by, the first of several numbers may be the wrong one.
    fn note_other_numbers(&self, sample: &[&str]) -> Option<Note> {
        let number = self.fields(None, None).number?;
        let has_more = |line: &&str| {
            let row = row(line, self.delimiter());
            is_number(row.cell(number)) && row.cells().skip(number + 1).any(is_number)
        };
        mostly(sample, has_more).then(|| {
            Note::assumed(message!(
                "of several columns of numbers, read column {}; {} chooses another",
                (number + 1).to_string(),
                Setting::Column.to("count=FIELD")
            ))
        })
    }

    /// The layout in which the most lines have a number, if enough do.
    fn with_numbers(sample: &[&str], delimiters: &[Delimiter], role: Role) -> Option<Self> {
        let mut candidates = Vec::new();
        for &delimiter in delimiters
            .iter()
            .filter(|&&delimiter| delimiter != Delimiter::Gaps)
        {
            if delimiter == Delimiter::Spaces
                && !mostly(sample, |line| starts_with_rank(line, role))
            {
                candidates.push(Self::Spaced(Spaced::infer(sample)));
            }
            candidates.extend(Columns::infer(sample, delimiter, role).map(Self::Columns));
        }
        let mut needed = 1;
        if role == Role::Lexicon {
            needed = filled(sample).div_ceil(2).max(1);
            let rare = [b':', b'='].map(|byte| Columns::infer(sample, Delimiter::Byte(byte), role));
            candidates.splice(..0, rare.into_iter().flatten().map(Self::Columns));
        }
        let scored = candidates
            .into_iter()
            .map(|mut layout| (layout.numbered(sample), layout));
        let (numbered, layout) = scored.rev().max_by_key(|&(numbered, _)| numbered)?;
        (numbered >= needed).then_some(layout)
    }

    /// A word a line, unless every line is quoted or has more columns, such as a definition.
    fn without_numbers(sample: &[&str], delimiters: &[Delimiter], header: &mut Header) -> Self {
        let is_row = |line: &str, byte| line.contains(char::from(byte)) || line.starts_with('"');
        let lines = || sample.iter().filter(|line| is_filled(line));
        let is_common = |delimiter: &&Delimiter| match **delimiter {
            Delimiter::Byte(byte) => lines().all(|line| is_row(line, byte)),
            Delimiter::Spaces | Delimiter::Gaps => false,
        };
        let (Some(&delimiter), 2..) = (delimiters.iter().find(is_common), lines().count()) else {
            return Self::Bare;
        };
        let first = row(sample[0], delimiter);
        let keys: Vec<String> = first.cells().map(header_key).collect();
        let named = find_column(&keys, WORD).filter(|_| first.width() > 1);
        header.lines += usize::from(named.is_some());
        header.has_names = named.is_some();
        let word = named.unwrap_or(0);
        if first.width() > 1 {
            header.notes.push(Note::assumed(format!(
                "found no numbers, and read the words from column {}",
                word + 1
            )));
        }
        Self::Columns(Columns::new(
            delimiter,
            (word, None),
            None,
            usize::MAX,
            sample,
        ))
    }
}

/// `1 the 500`, as opposed to a word that starts with a number.
fn starts_with_rank(line: &str, role: Role) -> bool {
    let mut fields = line.split_ascii_whitespace();
    let words = if role == Role::Bigrams { 2 } else { 1 };
    fields.next().is_some_and(is_number) && fields.count() > words
}
