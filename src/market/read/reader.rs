//! Takes text of any format to quotes, and remembers how, for the updates that may follow.

use std::mem;
use std::sync::Arc;

use foldhash::HashSet;

use super::columns::Columns;
use super::currencies::is_money;
use super::layout::{self, Layout};
use super::symbols::Symbols;
use super::{Kind, Quote, ReadOptions, Terms, json, listing, xml};
use crate::input::json::is_json;
use crate::input::{Delimiter, Row, Source, Table, is_number, is_remark, without_remarks};
use crate::message::message;
use crate::wording::{counted, shown};
use crate::{Error, Note, Result, Setting};

#[derive(Clone, Debug)]
pub(super) struct Reader {
    context: Context,
    /// The layout of the last table, which updates follow.
    layout: Option<Layout>,
    pub(super) kind: Kind,
    pub(super) is_snapshots: bool,
}

/// What every layout needs besides its rows.
#[derive(Clone, Debug)]
pub(super) struct Context {
    pub(super) source: Source,
    pub(super) options: ReadOptions,
    /// What separated the cells, if they came from text.
    pub(super) delimiter: Option<Delimiter>,
    pub(super) symbols: Symbols,
    pub(super) names: Names,
    pub(super) notes: Vec<Note>,
}

/// One shared string for each name.
#[derive(Clone, Debug, Default)]
pub(super) struct Names(HashSet<Arc<str>>);

impl Names {
    pub(super) fn get(&mut self, name: &str) -> Arc<str> {
        self.0.get(name).cloned().unwrap_or_else(|| {
            let name = Arc::<str>::from(name);
            self.0.insert(name.clone());
            name
        })
    }

    /// A note, if a name looks like another with a stray mark after it.
    fn doubts(&self) -> Option<Note> {
        let slips = self.0.iter().filter_map(|name| {
            let bare = name.strip_suffix(['.', ',', ';', ':'])?;
            (self.0.contains(bare) || is_money(bare)).then_some((name, bare))
        });
        let (name, bare) = slips.min()?;
        Some(Note::doubt(format!(
            "{} and {} count as different currencies",
            shown(name),
            shown(bare)
        )))
    }
}

impl Context {
    /// The base that the options give, for a file that names none.
    pub(super) fn given_base(&mut self) -> Result<Arc<str>> {
        let base = self.options.base.as_deref().ok_or_else(|| {
            Error::invalid("the file does not say which currency its rates are against").advise(
                message!(
                    "name it with {}, as in {}",
                    Setting::Base,
                    Setting::Base.to("EUR")
                ),
            )
        })?;
        Ok(self.names.get(base.trim()))
    }
}

impl Reader {
    pub(super) fn plain(source: Source) -> Self {
        let (options, symbols, names, notes) = Default::default();
        let context = Context {
            source,
            options,
            delimiter: None,
            symbols,
            names,
            notes,
        };
        Self {
            context,
            layout: None,
            kind: Kind::Offers,
            is_snapshots: false,
        }
    }

    pub(super) fn new(source: Source, options: &ReadOptions) -> Result<Self> {
        let mut reader = Self::plain(source);
        let listed = options.symbols.as_ref().map(listing::read).transpose()?;
        reader.context.symbols = Symbols::new(listed.unwrap_or_default(), options.quote_first);
        reader.context.options = options.clone();
        Ok(reader)
    }

    pub(super) fn source(&self) -> &Source {
        &self.context.source
    }

    pub(super) fn take_notes(&mut self) -> Vec<Note> {
        let notes = mem::take(&mut self.context.notes);
        notes
            .into_iter()
            .map(|note| self.source().note(note))
            .collect()
    }

    pub(super) fn read_text(&mut self, text: String) -> Result<Vec<Quote>> {
        let document = without_remarks(&text);
        let (rows, kind) = if is_json(&document) {
            json::rows(&document, 1)?
        } else if xml::is_xml(&document) {
            (xml::rows(&document)?, Some(Kind::Reference))
        } else {
            return self.read_table(Table::from_text(self.source(), text)?);
        };
        let quotes = self.read_rows(rows)?;
        self.layout = None;
        self.kind = kind.unwrap_or(self.kind);
        self.is_snapshots |= kind == Some(Kind::Reference);
        Ok(quotes)
    }

    fn read_table(&mut self, mut table: Table) -> Result<Vec<Quote>> {
        self.context.delimiter = Some(table.delimiter());
        let commented = table
            .commented_header()
            .filter(|row| Columns::find(row).is_some());
        let mut rows = Vec::new();
        while let Some(row) = table.next_row()? {
            rows.push(row.clone());
        }
        if !rows
            .iter()
            .take(layout::HEADER_ROWS)
            .any(|row| Columns::find(row).is_some())
        {
            rows.splice(..0, commented);
        }
        let doubt = self
            .source()
            .number_column()
            .doubt(table.delimiter(), rows.iter().flat_map(Row::cells));
        self.context.notes.extend(doubt);
        self.read_rows(rows)
    }

    pub(super) fn read_rows(&mut self, mut rows: Vec<Row>) -> Result<Vec<Quote>> {
        let layout = Layout::detect(&mut rows, &mut self.context)?;
        (self.kind, self.is_snapshots) = (layout.kind(), layout.is_snapshots());
        self.layout = Some(layout);
        self.read_in_layout(&rows)
    }

    /// Reads one line of a stream. A header changes the columns for the lines after it.
    pub(super) fn read_update(&mut self, line: u64, text: &str) -> Result<Vec<Quote>> {
        let quotes = if is_remark(text) {
            Vec::new()
        } else if is_json(text) {
            self.read_apart(json::rows(text, line)?.0)?
        } else {
            self.read_update_row(line, text)?
        };
        self.end_update(quotes)
    }

    /// Reads rows in the file's columns. Rows with a header, or that follow a file with no
    /// columns of quotes, are a table of their own.
    pub(super) fn read_update_table(&mut self, rows: Vec<Row>) -> Result<Vec<Quote>> {
        let has_header = rows.first().is_some_and(|row| Columns::find(row).is_some());
        let quotes = match self.layout.as_ref().map(Layout::is_records) {
            _ if rows.is_empty() => Vec::new(),
            Some(true) if !has_header => self.read_in_layout(&rows)?,
            Some(false) => self
                .read_in_layout(&rows)
                .or_else(|error| self.read_apart(rows).or(Err(error)))?,
            _ => self.read_apart(rows)?,
        };
        self.end_update(quotes)
    }

    fn read_update_row(&mut self, line: u64, text: &str) -> Result<Vec<Quote>> {
        let mut row = Row::default();
        // Most lines have a number, and so are no header.
        let own = self
            .context
            .delimiter
            .unwrap_or_else(|| Delimiter::sniff(&[text]));
        row.split(line, text, own);
        if !row.cells().any(is_number) {
            for delimiter in [own].into_iter().chain(Delimiter::USUAL) {
                let mut header = Row::default();
                header.split(line, text, delimiter);
                if Columns::find(&header).is_some() {
                    self.context.delimiter = Some(delimiter);
                    return self.read_rows(vec![header]);
                }
            }
        }
        if self.layout.is_some() {
            self.read_in_layout(&[row])
        } else {
            self.read_apart(vec![row])
        }
    }

    fn read_in_layout(&mut self, rows: &[Row]) -> Result<Vec<Quote>> {
        let mut quotes = Vec::new();
        if let Some(layout) = &mut self.layout {
            rows.iter()
                .try_for_each(|row| layout.read(row, &mut self.context, &mut quotes))?;
        }
        Ok(quotes)
    }

    /// Reads rows whose layout says nothing of those to come.
    fn read_apart(&mut self, rows: Vec<Row>) -> Result<Vec<Quote>> {
        let kept = (self.layout.take(), self.context.delimiter.take());
        let quotes = self.read_rows(rows);
        (self.layout, self.context.delimiter) = kept;
        quotes
    }

    /// An update has no notes, so a symbol that it skipped is an error.
    fn end_update(&mut self, quotes: Vec<Quote>) -> Result<Vec<Quote>> {
        self.context.notes.clear();
        self.context
            .symbols
            .take_unsplit()
            .map_or(Ok(quotes), |unsplit| Err(unsplit.refusal()))
    }

    /// Refuses a file that gave nothing, and notes signs that one was read the wrong way round.
    pub(super) fn review(&mut self, quotes: &[Quote]) -> Result<()> {
        let Context {
            symbols,
            names,
            notes,
            ..
        } = &mut self.context;
        match symbols.take_unsplit() {
            Some(unsplit) if quotes.is_empty() => return Err(unsplit.refusal()),
            None if quotes.is_empty() => return Err(layout::no_quotes()),
            unsplit => notes.extend(unsplit.map(|unsplit| unsplit.note())),
        }
        notes.extend(symbols.doubts(quotes));
        notes.extend(names.doubts());
        let crossed = quotes
            .iter()
            .filter(|quote| is_crossed(&quote.terms))
            .count();
        if crossed * 2 > quotes.len() {
            let quotes = counted(crossed, "quote");
            notes.push(Note::doubt(format!(
                "the bid is above the ask in {quotes}: are the columns swapped?"
            )));
        }
        Ok(())
    }
}

fn is_crossed(terms: &Terms) -> bool {
    let Terms::Book {
        bid: Some(bid),
        ask: Some(ask),
    } = terms
    else {
        return false;
    };
    bid.price > ask.price
}
