//! Reads files of rates, in four steps.
//!
//! 1. Every format becomes records with named fields: `table`, `ledger` and `input::records`.
//! 2. `detect` gives each field a role, from its name and its contents.
//! 3. Where the file is silent on direction, the `magnitudes` of its rates decide.
//! 4. `layout` reads each record as a quote, and `checks` accounts for what is left over.

mod checks;
mod context;
mod detect;
mod explain;
mod history;
mod keys;
mod label;
mod layout;
mod ledger;
mod listing;
mod magnitudes;
mod numbers;
mod options;
mod plan;
mod pool;
mod prepare;
mod reader;
mod roles;
mod rules;
mod sample;
mod scale;
mod sequence;
mod spot;
mod symbols;
mod table;
mod units;
mod updates;
mod vocabulary;

pub use history::History;
pub use options::{ReadOptions, Reserves};
pub use updates::Updates;

use super::quote::Quote;
use crate::input::{Document, Explanation, Lines, Row, SIZE_LIMIT, Source, too_large};
use crate::note::Notes;
use crate::{Note, Result};
use reader::Reader;
use reader::ticks::{self, Sieve};

/// The quotes of one file, in the order written.
///
/// ```
/// use bellford::input::Source;
/// use bellford::market::{Rates, ReadOptions};
///
/// let file = Source::bytes("desk.csv", "Pair;Bid;Ask\nEURUSD;1,10;1,12\n");
/// let rates = Rates::read(file, &ReadOptions::new())?;
/// assert_eq!(rates.quotes()[0].to_string(), "EUR/USD bid 1.10 ask 1.12");
/// # Ok::<(), bellford::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Rates {
    quotes: Vec<Quote>,
    notes: Notes,
    reader: Reader,
}

impl Rates {
    /// Reads a table, a workbook, JSON, XML or a journal of prices, telling the layout from the content.
    ///
    /// # Errors
    /// If the input is unreadable, malformed or ambiguous, or holds no quotes.
    pub fn read(source: impl Into<Source>, options: &ReadOptions) -> Result<Self> {
        let source = source.into();
        #[cfg_attr(not(feature = "xlsx"), expect(clippy::infallible_destructuring_match))]
        let mut lines = match source.document()? {
            Document::Text(lines) => lines,
            #[cfg(feature = "xlsx")]
            Document::Sheet(rows, notes) => {
                return Self::build(source, options, notes, |reader| reader.read_sheet(rows));
            }
        };
        let mut text = String::new();
        if lines.append_up_to(&mut text, ticks::LONG_BYTES)?
            && let Some(on) = options.latest
            && let Some(sieve) = Sieve::new(&source, options, &text, on)
        {
            return Self::read_latest(source, options, sieve, text, *lines);
        }
        lines.append_all(&mut text)?;
        let notes = lines.take_typed_notes();
        drop(lines);
        Self::build(source, options, notes, |reader| reader.read_text(text))
    }

    /// Reads what the sieve keeps. If those rows show that the head was misleading, it reads all.
    fn read_latest(
        source: Source,
        options: &ReadOptions,
        mut sieve: Sieve,
        start: String,
        mut lines: Lines,
    ) -> Result<Self> {
        // A pipe cannot be opened again, so its text is held while it is within the limit.
        let mut held = (!source.can_reopen()).then(|| start.clone());
        let rest = lines.by_ref().inspect(|block| {
            held.take_if(|held| held.len() > SIZE_LIMIT);
            if let (Some(held), Ok(block)) = (&mut held, block) {
                held.push_str(block.text());
            }
        });
        let kept = sieve
            .sift(start, rest)
            .map_err(|error| error.in_file(source.name()))?;
        let notes = lines.take_typed_notes();
        if let Some(rows) = kept {
            let rates = Self::build(source.clone(), options, notes.clone(), |reader| {
                sieve.read(reader, rows)
            })?;
            if sieve.agrees_with(&rates.reader) {
                return Ok(rates);
            }
        }
        match held {
            Some(mut text) => {
                lines.append_all(&mut text)?;
                Self::build(source, options, notes, |reader| reader.read_text(text))
            }
            None if source.can_reopen() => Self::read(source, &options.keeping_every_quote()),
            None => Err(too_large().in_file(source.name())),
        }
    }

    /// Reads rows of cells, the header first, as if they were the lines of a file called `name`.
    ///
    /// # Errors
    /// As for [`Rates::read`].
    pub fn from_table(
        name: &str,
        rows: impl IntoIterator<Item = impl IntoIterator<Item = impl AsRef<str>>>,
        options: &ReadOptions,
    ) -> Result<Self> {
        Self::from_rows(Source::bytes(name, []), rows, options)
    }

    /// As [`from_table`](Self::from_table), with the name and the options of `source`, whose content
    /// is not read.
    ///
    /// # Errors
    /// As for [`Rates::read`].
    pub fn from_rows(
        source: Source,
        rows: impl IntoIterator<Item = impl IntoIterator<Item = impl AsRef<str>>>,
        options: &ReadOptions,
    ) -> Result<Self> {
        Self::build(source, options, Vec::new(), |reader| {
            reader.read_rows("a table", numbered(rows))
        })
    }

    fn build(
        source: Source,
        options: &ReadOptions,
        mut notes: Vec<Note>,
        read: impl FnOnce(&mut Reader) -> Result<Vec<Quote>>,
    ) -> Result<Self> {
        let mut reader = Reader::new(source, options)?;
        let quotes = (read(&mut reader))
            .and_then(|mut quotes| reader.review(&mut quotes).map(|()| quotes))
            .map_err(|error| error.in_file(reader.source().name()))?;
        notes.extend(reader.take_notes());
        Ok(Self {
            quotes,
            notes: notes.into(),
            reader,
        })
    }

    /// The quotes, including those that say there is no market.
    pub fn quotes(&self) -> &[Quote] {
        &self.quotes
    }

    /// The quotes, without copying them.
    pub fn into_quotes(self) -> Vec<Quote> {
        self.quotes
    }

    /// What was assumed or skipped in reading.
    pub fn notes(&self) -> &[String] {
        &self.notes.texts
    }

    /// The same notes, each with its kind and the settings that it mentions.
    pub fn typed_notes(&self) -> &[Note] {
        &self.notes.typed
    }

    /// The name of the file.
    pub fn name(&self) -> &str {
        self.reader.source().name()
    }

    /// Streams further quotes from `source`, each line a row in this file's columns, a new
    /// header, or a JSON ticker.
    pub fn updates(&self, source: impl Into<Source>) -> Updates {
        Updates::new(source.into(), self.reader.clone())
    }

    /// How the file was read: its format, the role of each field, and the first quotes in words.
    pub fn explanation(&self) -> &Explanation {
        &self.reader.explanation
    }

    /// Whether there is one price for each pair, with no spread.
    pub(crate) fn is_last_prices(&self) -> bool {
        self.reader.is_last_prices
    }

    /// Whether each date has a whole table, so that a currency absent on a date has no rate then.
    pub(crate) fn is_snapshots(&self) -> bool {
        self.reader.is_snapshots
    }
}

/// Rates with no file behind them, named `quotes`.
impl FromIterator<Quote> for Rates {
    fn from_iter<I: IntoIterator<Item = Quote>>(quotes: I) -> Self {
        let reader = Reader::plain(Source::bytes("quotes", []));
        Self {
            quotes: quotes.into_iter().collect(),
            notes: Notes::default(),
            reader,
        }
    }
}

fn numbered(rows: impl IntoIterator<Item = impl IntoIterator<Item = impl AsRef<str>>>) -> Vec<Row> {
    let rows = (1..).zip(rows).map(|(line, cells)| Row::new(line, cells));
    rows.filter(|row| row.width() > 0).collect()
}
