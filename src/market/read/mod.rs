//! Quotes, and the files that hold them.
//!
//! Every format is first turned into rows of cells. The rows are then one of three layouts:
//! a quote a row (`records`), a square `matrix`, or a `history` with a column per currency.

mod columns;
mod currencies;

mod headerless;
mod history;
mod json;
mod layout;
mod listing;
mod margins;
mod matrix;

mod reader;
mod records;
mod symbols;
mod updates;
mod xml;

use super::quote::{Fee, Level, Quote, Terms};
use crate::note::Notes;
pub use updates::Updates;

use crate::input::{Row, Source};
use crate::{Note, Result};
use reader::Reader;

/// What a file of rates cannot say for itself.
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    base: Option<String>,
    transpose: bool,
    quote_first: bool,
    symbols: Option<Source>,
}

impl ReadOptions {
    /// The options that suit most files.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the currency against which rates are quoted, for a file that does not name it.
    #[must_use]
    pub fn base(mut self, currency: impl Into<String>) -> Self {
        self.base = Some(currency.into());
        self
    }

    /// Reads a matrix from column to row.
    #[must_use]
    pub fn transpose(mut self, yes: bool) -> Self {
        self.transpose = yes;
        self
    }

    /// Reads pair names as `QUOTE_BASE`, and a list of currencies as their prices in the base.
    #[must_use]
    pub fn quote_first(mut self, yes: bool) -> Self {
        self.quote_first = yes;
        self
    }

    /// Splits symbols, and drops halted markets, by an exchange's list of its markets, such as
    /// Binance's `exchangeInfo`.
    #[must_use]
    pub fn symbols(mut self, listing: impl Into<Source>) -> Self {
        self.symbols = Some(listing.into());
        self
    }
}

/// What a table's numbers are, which bears on whether a cycle among them could be traded.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Kind {
    /// One-way rates, bids and asks, or pools.
    #[default]
    Offers,
    /// A cross table.
    Matrix,
    /// One price a pair, with no spread.
    LastPrices,
    /// Rates against one base currency.
    Reference,
}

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
    /// Reads a table, a workbook, JSON or the ECB's XML, telling the layout from the content.
    ///
    /// # Errors
    /// If the input is unreadable, malformed or ambiguous, or holds no quotes.
    pub fn read(source: impl Into<Source>, options: &ReadOptions) -> Result<Self> {
        let source = source.into();
        let (text, notes) = source.contents()?.text()?;
        Self::build(source, options, notes, |reader| reader.read_text(text))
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
        let rows = numbered(rows);
        Self::build(Source::bytes(name, []), options, Vec::new(), |reader| {
            reader.read_rows(rows)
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
            .and_then(|quotes| reader.review(&quotes).map(|()| quotes))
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

    pub(crate) fn kind(&self) -> Kind {
        self.reader.kind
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
