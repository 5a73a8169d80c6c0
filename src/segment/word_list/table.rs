//! Reads a word list that has an entry a line.

use memchr::memchr2;

use super::assigned::Assigned;
use super::entries::{Entry, Heading, Role, WordList};
use super::layout::{Layout, is_filled};
use super::lines::{Line, numbered_lines};
use crate::input::{DecimalMark, NumberColumn, Source, is_number};
use crate::wording::counted;
use crate::{Note, Result};

impl WordList {
    pub(super) fn fill(
        &mut self,
        text: &str,
        source: &Source,
        role: Role,
        assigned: Option<&Assigned>,
    ) -> Result<()> {
        let (mut layout, header) = Layout::detect(text, source, role, assigned)?;
        self.heading = header.heading;
        self.notes
            .extend(header.notes.iter().cloned().map(|note| source.note(note)));
        let body = || numbered_lines(text).skip(header.lines);
        // Most lists hold only whole numbers, and are spared the search for a decimal mark.
        let (mut ahead, mut numbers) = (layout.clone(), None);
        let header_line = header
            .lines
            .checked_sub(1)
            .and_then(|last| text.lines().nth(last));
        let first_row = body().map(|(_, text)| text).find(|text| is_filled(text));
        self.fields = layout.fields(header_line.filter(|_| header.has_names), first_row);
        let mut comments = 0;
        for (line, text) in body().filter(|&(_, text)| Some(text) != header_line) {
            source
                .check_length(text)
                .map_err(|error| error.at_line(line))?;
            match layout
                .split(text, role)
                .map_err(|error| error.at_line(line))?
            {
                Line::Entry(word, "") => self.push(word, None, line),
                Line::Entry(word, cell) => {
                    let number = match (cell.parse::<u64>(), &mut numbers) {
                        (Ok(whole), _) => whole as f64,
                        (_, Some(numbers)) => read_number(cell, line, numbers)?,
                        (_, none) => read_number(
                            cell,
                            line,
                            none.insert(self.number_column(&mut ahead, body(), source)?),
                        )?,
                    };
                    self.push(word, Some(number), line);
                }
                Line::Comment => comments += 1,
                Line::Blank => {}
            }
        }
        if comments > 0 {
            self.notes.push(source.note(Note::skipped(format!(
                "skipped {}",
                counted(comments, "comment line")
            ))));
        }
        self.drop_total(source);
        Ok(())
    }

    /// A reader for the list's numbers, which has seen enough of them to know their mark.
    fn number_column<'a>(
        &mut self,
        layout: &mut Layout,
        lines: impl Iterator<Item = (u64, &'a str)>,
        source: &Source,
    ) -> Result<NumberColumn> {
        let mut numbers = source.number_column();
        let mut first_open = None;
        for (line, text) in lines.filter(|(_, text)| memchr2(b'.', b',', text.as_bytes()).is_some())
        {
            if let Ok(Line::Entry(_, cell)) = layout.split(text, Role::Lexicon) {
                numbers.observe(cell);
                if first_open.is_none() && cell.contains(['.', ',']) && is_number(cell) {
                    first_open = Some((line, cell.to_owned()));
                }
            }
            if numbers.is_settled() {
                return Ok(numbers);
            }
        }
        let Some((line, cell)) = first_open else {
            return Ok(numbers);
        };
        // Counts are whole as a rule, so `1,234` is grouped, and `1.234` may well be.
        match (self.heading, cell.contains(',')) {
            (Some(Heading::Counts), true) => {
                return Ok(NumberColumn::new(Some(DecimalMark::Point)));
            }
            (Some(Heading::Counts), false) => {
                return Err(NumberColumn::ambiguity(&cell).at_line(line));
            }
            _ => {}
        }
        let doubt = numbers
            .clone()
            .doubt(layout.delimiter(), [&*cell].into_iter());
        self.notes.extend(doubt.map(|note| source.note(note)));
        Ok(numbers)
    }

    /// A last row `Total` is a spreadsheet's sum, and no word, if it holds the sum.
    fn drop_total(&mut self, source: &Source) {
        let Some(Entry {
            word,
            number: Some(total),
            line,
        }) = self.entries().next_back()
        else {
            return;
        };
        let sum_of_all = || self.entries().filter_map(|entry| entry.number).sum::<f64>();
        let is_sum = word.eq_ignore_ascii_case("total")
            && self.entries().len() > 2
            && (sum_of_all() - 2.0 * total).abs() <= 1e-6 * total.abs();
        if is_sum {
            self.pop();
            self.notes
                .push(source.note(Note::skipped(format!("skipped the total on line {line}"))));
        }
    }
}

pub(super) fn read_number(cell: &str, line: u64, numbers: &mut NumberColumn) -> Result<f64> {
    numbers
        .read(cell)
        .map(|number| number.to_f64())
        .map_err(|error| error.at_line(line))
}
