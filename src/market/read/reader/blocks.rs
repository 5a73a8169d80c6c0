//! Reads a long file a block of lines at a time.

use super::Reader;
use crate::input::json::{Document, is_json};
use crate::input::records::{Records, is_xml};
use crate::input::{Block, Lines, Row, SIZE_LIMIT, Source, is_remark, without_remarks};
use crate::market::quote::Quote;
use crate::market::read::detect::{Evidence, Refusal};
use crate::market::read::keys::Words;
use crate::market::read::ledger;
use crate::market::read::options::ReadOptions;
use crate::{Error, Note, Result};

/// How much text shows how a file is to be read.
const HEAD_BYTES: usize = 1 << 20;
/// Past this many, the notes of further blocks are dropped.
const MOST_NOTES: usize = 20;

/// The quotes of each block in turn. Only a table or JSON lines come in more than one.
#[derive(Debug)]
pub(in crate::market::read) struct Blocks {
    reader: Reader,
    first: Option<Vec<Quote>>,
    lines: Lines,
    pub(in crate::market::read) notes: Vec<Note>,
}

impl Blocks {
    pub(in crate::market::read) fn open(source: &Source, options: &ReadOptions) -> Result<Self> {
        let mut lines = source.clone().line_limit(SIZE_LIMIT).lines()?;
        let mut text = String::new();
        lines.append_up_to(&mut text, HEAD_BYTES)?;
        if !is_by_lines(&text, source) && lines.append_up_to(&mut text, SIZE_LIMIT)? {
            let error = Error::limit("only a table or JSON lines can be larger than 512 MiB");
            return Err(error.in_file(source.name()));
        }
        let mut reader = Reader::new(source.clone(), options)?;
        let columns = source.columns.clone();
        let first = (reader.read_text(text))
            .and_then(|mut quotes| reader.review(&mut quotes).map(|()| quotes))
            .map_err(|error| error.in_file(source.name()))?;
        reader.context.source.columns = columns;
        let mut notes = lines.take_typed_notes();
        notes.extend(reader.take_notes());
        Ok(Self {
            reader,
            first: Some(first),
            lines,
            notes,
        })
    }

    pub(in crate::market::read) fn is_snapshots(&self) -> bool {
        self.reader.is_snapshots
    }

    fn read(&mut self, block: &Block) -> Result<Vec<Quote>> {
        let reader = &mut self.reader;
        let quotes = match (reader.plan.take(), reader.context.delimiter) {
            (Some(mut plan), Some(delimiter)) => {
                let mut rows = Vec::new();
                for (line, text) in block.lines().filter(|(_, text)| !is_remark(text)) {
                    let mut row = Row::default();
                    if !row.split(line, text, delimiter) {
                        return Err(
                            Error::invalid("a cell opens with \" and is not closed").at_line(line)
                        );
                    }
                    rows.extend(
                        Some(row)
                            .filter(|row| plan.shape.iter().all(|shape| !shape.is_margin(row))),
                    );
                }
                plan.prepare(&rows, &mut reader.context);
                let records = Records {
                    line: 0,
                    path: String::new(),
                    fields: plan.fields.clone(),
                    rows,
                };
                let (plan, reading) = reader.read_records(&records, plan)?;
                reader.plan = Some(plan);
                reading.quotes
            }
            _ => match reader.read_tree(
                "JSON",
                Records::of_json(block.text(), block.first_line(), &Words::OF_RATES)?,
            ) {
                Err(Refusal(_, Evidence::None)) => Vec::new(),
                read => read.map_err(|refusal| refusal.0)?,
            },
        };
        let unsplit = reader.context.symbols.take_unsplit();
        reader
            .context
            .notes
            .extend(unsplit.map(|unsplit| unsplit.note()));
        for note in reader.take_notes() {
            if self.notes.len() < MOST_NOTES && !self.notes.contains(&note) {
                self.notes.push(note);
            }
        }
        Ok(quotes)
    }
}

impl Iterator for Blocks {
    type Item = Result<Vec<Quote>>;

    fn next(&mut self) -> Option<Self::Item> {
        self.first.take().map(Ok).or_else(|| {
            let quotes = self.lines.next()?.and_then(|block| self.read(&block));
            Some(quotes.map_err(|error| error.in_file(self.reader.source().name())))
        })
    }
}

/// Whether each line of a text that starts so is a record of its own.
fn is_by_lines(head: &str, source: &Source) -> bool {
    let inner = without_remarks(head);
    let first = inner.trim_start().lines().next().unwrap_or_default();
    if is_json(&inner) {
        return Document::parse(&Document::without_nan(first), 1).is_ok();
    }
    !is_xml(&inner) && matches!(ledger::records(head, source.name()), Ok(None))
}
