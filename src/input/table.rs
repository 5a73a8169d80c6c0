//! Streams the rows of a delimited text.

use memchr::{memchr, memchr_iter};

use super::stream::{SIZE_LIMIT, too_large};
use super::{Block, Delimiter, Lines, Row, Source};
use crate::{Error, Note, Result};

/// How many lines are examined to find the delimiter.
const HEAD_LINES: usize = 1000;
/// How much of the head is examined, if its lines are long.
const HEAD_BYTES: usize = 64 << 10;
/// For the sake of this many lines, it may be that long.
const FEWEST_HEAD_LINES: usize = 8;
const LONGEST_HEAD: usize = 1 << 20;
/// How many lines one quoted cell may span.
const CELL_LINES: usize = 100;

/// The rows of a table, without its empty rows, rules and comments.
///
/// A comment starts with `#`, `%` or `//` and a space, or is made only of such marks. A row
/// such as `#rust,#go,1` is data, as names may be anything.
pub(crate) struct Table {
    source: Source,
    /// Where more text comes from, unless it is all here.
    lines: Option<Lines>,
    text: String,
    position: usize,
    line: u64,
    delimiter: Delimiter,
    row: Row,
}

impl Table {
    pub(crate) fn open(source: &Source) -> Result<Self> {
        let mut lines = source.lines_or_document()?;
        let mut text = String::new();
        let is_short = |text: &str| match memchr_iter(b'\n', text.as_bytes()).count() {
            ..FEWEST_HEAD_LINES => text.len() < LONGEST_HEAD,
            lines => lines < HEAD_LINES && text.len() < HEAD_BYTES,
        };
        while is_short(&text) {
            let Some(block) = lines.next() else { break };
            text.push_str(block?.text());
        }
        Ok(Self {
            lines: Some(lines),
            ..Self::from_text(source, text)?
        })
    }

    /// A table over text that is decoded already.
    pub(crate) fn from_text(source: &Source, text: String) -> Result<Self> {
        let stated = Delimiter::stated(source, text.lines().next().unwrap_or_default())?;
        let delimiter = stated.unwrap_or_else(|| {
            let sample = head_lines(&text)
                .map(|(_, line)| line)
                .filter(|line| !is_remark(line));
            Delimiter::sniff(&sample.take(100).collect::<Vec<_>>())
        });
        let (source, row) = (source.clone(), Row::default());
        Ok(Self {
            source,
            lines: None,
            text,
            position: 0,
            line: 0,
            delimiter,
            row,
        })
    }

    /// The numbered lines at the start of the text, comments included. Call it before any row
    /// is read.
    pub(crate) fn head_lines(&self) -> impl Iterator<Item = (u64, &str)> {
        head_lines(&self.text)
    }

    /// The first rows, which [`next_row`](Self::next_row) will still give. Call it before that.
    pub(crate) fn head(&self) -> Vec<Row> {
        let text = self
            .head_lines()
            .flat_map(|(_, line)| [line, "\n"])
            .collect();
        let (source, row) = (self.source.clone(), Row::default());
        let mut head = Self {
            source,
            lines: None,
            text,
            row,
            ..*self
        };
        std::iter::from_fn(|| head.next_row().ok()?.cloned()).collect()
    }

    /// Whether the text ends within its head.
    pub(crate) fn head_is_all(&self) -> bool {
        self.text.len() < HEAD_BYTES && self.head_lines().count() < HEAD_LINES
    }

    /// The last comment above the rows, if it has as many cells: NumPy writes its header so.
    pub(crate) fn commented_header(&self) -> Option<Row> {
        let comments = self.head_lines().take_while(|(_, text)| is_remark(text));
        let (line, text) = comments
            .filter(|(_, text)| !text.trim().is_empty())
            .last()?;
        let mut row = Row::default();
        row.split(
            line,
            text.trim_start_matches(['#', '%', '/', ' ']),
            self.delimiter,
        );
        (self.head().first()?.len() == row.len()).then_some(row)
    }

    pub(crate) fn delimiter(&self) -> Delimiter {
        self.delimiter
    }

    pub(crate) fn next_row(&mut self) -> Result<Option<&Row>> {
        while let Some(range) = self.next_line()? {
            let text = &self.text[range.clone()];
            if is_remark(text) {
                continue;
            }
            self.source
                .check_length(text)
                .map_err(|error| error.at_line(self.line))?;
            if !self.row.split(self.line, text, self.delimiter) {
                self.finish_quoted_cell(text.to_owned())?;
            }
            if self.row.width() > 0 {
                return Ok(Some(&self.row));
            }
        }
        Ok(None)
    }

    #[cfg(feature = "market")]
    pub(crate) fn into_rows(mut self) -> Result<Vec<Row>> {
        std::iter::from_fn(|| self.next_row().map(Option::<&Row>::cloned).transpose()).collect()
    }

    /// The next line as it is, with its number, for formats that are not tables after all.
    pub(crate) fn next_text(&mut self) -> Result<Option<(u64, &str)>> {
        Ok(self
            .next_line()?
            .map(|range| (self.line, &self.text[range])))
    }

    /// The text that is left, a block at a time. No row or line may be read after it.
    pub(crate) fn next_block(&mut self) -> Result<Option<Block>> {
        match self
            .text
            .get(std::mem::replace(&mut self.position, usize::MAX)..)
        {
            Some(rest) => Ok(Some(Block {
                text: rest.into(),
                first_line: self.line + 1,
            })),
            None => self.lines.as_mut().and_then(Lines::next).transpose(),
        }
    }

    /// The start of the text, which holds at least its first line.
    pub(crate) fn start(&self) -> &str {
        &self.text
    }

    /// All the text, for a format that cannot be streamed. No row or line may be read before it.
    pub(crate) fn whole_text(&mut self) -> Result<String> {
        let mut text = std::mem::take(&mut self.text);
        for block in self.lines.iter_mut().flatten() {
            text.push_str(block?.text());
            if text.len() > SIZE_LIMIT {
                return Err(too_large());
            }
        }
        Ok(text)
    }

    pub(crate) fn take_notes(&mut self) -> Vec<Note> {
        self.lines
            .as_mut()
            .map(Lines::take_typed_notes)
            .unwrap_or_default()
    }

    #[inline]
    fn next_line(&mut self) -> Result<Option<std::ops::Range<usize>>> {
        if self.position >= self.text.len() {
            let Some(block) = self.lines.as_mut().and_then(Lines::next) else {
                return Ok(None);
            };
            self.text = block?.into_text();
            self.position = 0;
        }
        let (start, rest) = (self.position, &self.text.as_bytes()[self.position..]);
        let end = start + memchr(b'\n', rest).unwrap_or(rest.len());
        self.position = end + 1;
        self.line += 1;
        Ok(Some(start..end))
    }

    fn finish_quoted_cell(&mut self, mut text: String) -> Result<()> {
        let first_line = self.line;
        for _ in 1..CELL_LINES {
            let Some((_, more)) = self.next_text()? else {
                break;
            };
            let may_close = more.contains('"');
            text.extend(["\n", more]);
            if text.len() > self.source.line_limit {
                break;
            }
            if may_close && self.row.split(first_line, &text, self.delimiter) {
                return Ok(());
            }
        }
        let error = Error::invalid("a cell opens with \" and is not closed");
        Err(error.in_file(self.source.name()).at_line(first_line))
    }
}

fn head_lines(text: &str) -> impl Iterator<Item = (u64, &str)> {
    let mut seen = 0;
    (1..)
        .zip(text.lines())
        .take(HEAD_LINES)
        .take_while(move |&(number, line)| {
            seen += line.len();
            seen <= HEAD_BYTES || number <= FEWEST_HEAD_LINES as u64 && seen <= LONGEST_HEAD
        })
}

/// Whether the line is blank, a comment, a rule, a code fence or a `sep=` line.
#[inline]
pub(crate) fn is_remark(line: &str) -> bool {
    let line = line.trim_ascii_start();
    match line.as_bytes() {
        [] | [b'`', b'`', b'`', ..] => true,
        [b's' | b'S', _, _, b'=', ..] | [b'"', _, _, _, b'=', ..] => {
            Delimiter::in_sep_line(line).is_some()
        }
        [b'#' | b'%', ..] | [b'/', b'/', ..] => {
            let rest = line.trim_start_matches(['#', '%', '/']);
            rest.is_empty() || rest.starts_with(' ') || is_rule(rest)
        }
        [b'-' | b'=' | b'+' | b'|' | b':', ..] => is_rule(line),
        _ => false,
    }
}

/// The text with the remarks before and after it blanked, which leaves its lines numbered alike.
pub(crate) fn without_remarks(text: &str) -> std::borrow::Cow<'_, str> {
    let leading = text
        .split_inclusive('\n')
        .take_while(|line| is_remark(line.trim_end()));
    let (lines, start) = leading.fold((0, 0), |(lines, bytes), line| {
        (lines + 1, bytes + line.len())
    });
    let rest = text[start..].trim_end();
    match (lines, rest.strip_suffix("```").unwrap_or(rest)) {
        (0, rest) => rest.into(),
        (_, rest) => ("\n".repeat(lines) + rest).into(),
    }
}

/// Whether the text is only a line drawn across a table.
pub(crate) fn is_rule(line: &str) -> bool {
    line.bytes().all(|byte| b"-=+|: \t".contains(&byte))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn plain_tables_split_as_the_csv_crate_splits_them() {
        let mut random = fastrand::Rng::with_seed(5);
        let parts = [
            "a", "Zß", "語", "1.5", " ", ",", ";", "\t", "\"", "\"\"", "\n", "'", "\\",
        ];
        for _ in 0..500 {
            let delimiter = random.choice(*b",;\t").unwrap();
            let mut writer = csv::WriterBuilder::new()
                .delimiter(delimiter)
                .quote_style(
                    random
                        .choice([csv::QuoteStyle::Necessary, csv::QuoteStyle::Always])
                        .unwrap(),
                )
                .terminator(
                    random
                        .choice([csv::Terminator::CRLF, csv::Terminator::Any(b'\n')])
                        .unwrap(),
                )
                .from_writer(Vec::new());
            let width = random.usize(1..5);
            for _ in 0..random.usize(1..6) {
                let cell = |_| {
                    (0..random.usize(..5))
                        .map(|_| parts[random.usize(..parts.len())])
                        .collect()
                };
                let cells: Vec<String> = (0..width).map(cell).collect();
                writer.write_record(cells).unwrap();
            }
            let bytes = writer.into_inner().unwrap();

            // Cells are trimmed here, and empty rows dropped.
            let theirs = csv::ReaderBuilder::new()
                .delimiter(delimiter)
                .has_headers(false)
                .trim(csv::Trim::All)
                .from_reader(&*bytes);
            let mut theirs: Vec<Vec<String>> =
                theirs.into_deserialize().map(Result::unwrap).collect();
            theirs.retain(|row| !row.concat().is_empty());
            let source = Source::bytes("table", &*bytes).delimiter(delimiter.into());
            let mut table = Table::open(&source).unwrap();
            let ours = std::iter::from_fn(|| {
                Some(
                    table
                        .next_row()
                        .unwrap()?
                        .cells()
                        .map(String::from)
                        .collect(),
                )
            });
            assert_eq!(
                ours.collect::<Vec<Vec<_>>>(),
                theirs,
                "{}",
                bytes.escape_ascii()
            );
        }
    }
}
