//! Dated quotes in order of time, for a backtest.

use std::iter::Peekable;
use std::sync::Arc;
use std::{fmt, iter};

use foldhash::HashSet;

use super::Rates;
use super::options::ReadOptions;
use super::reader::blocks::Blocks;
use crate::input::Source;
use crate::market::quote::Quote;
use crate::sorting::Sorting;
use crate::time::Time;
use crate::{Error, ErrorKind, Note, Result};

type Quotes = Box<dyn Iterator<Item = Result<Quote>> + Send>;

/// The quotes of each time in turn, ready for [`Market::update`](crate::market::Market::update).
///
/// A table or JSON lines in order of time are read as they are played, in memory that does not
/// grow. Anything else is read whole and sorted. Quotes with no time come with the first that have one.
/// See [`Replay`](crate::market::Replay).
#[derive(Default)]
pub struct History {
    files: Vec<File>,
    notes: Vec<Note>,
}

struct File {
    name: String,
    quotes: Peekable<Quotes>,
    venue: Option<Arc<str>>,
    /// Set if each date has a whole table: the quotes of the date before.
    table: Option<Vec<Quote>>,
}

impl History {
    /// Opens a file of any layout that [`Rates::read`] takes.
    ///
    /// # Errors
    /// As for [`Rates::read`]. A pipe cannot be looked through first, so its faults come as it is
    /// played. One of them is a time out of order, unless the first lines show that already.
    pub fn read(source: impl Into<Source>, options: &ReadOptions) -> Result<Self> {
        let source = source.into();
        let (quotes, notes, is_snapshots) = if source.can_reopen() {
            of_file(&source, options)?
        } else {
            of_pipe(&source, options)?
        };
        let file = File {
            name: source.name().into(),
            quotes: quotes.peekable(),
            venue: None,
            table: is_snapshots.then(Vec::new),
        };
        Ok(Self {
            files: vec![file],
            notes,
        })
    }

    /// Names the venue of the quotes that name none.
    #[must_use]
    pub fn venue(mut self, name: &str) -> Self {
        self.files
            .iter_mut()
            .for_each(|file| file.venue = Some(name.into()));
        self
    }

    /// Plays another history together with this one.
    #[must_use]
    pub fn merge(mut self, other: Self) -> Self {
        self.files.extend(other.files);
        self.notes.extend(other.notes);
        self
    }

    /// What was assumed or skipped in reading; of a pipe, in its first lines.
    pub fn typed_notes(&self) -> &[Note] {
        &self.notes
    }

    fn advance(&mut self) -> Result<Option<(Time, Vec<Quote>)>> {
        let mut quotes = Vec::new();
        loop {
            let mut times = Vec::new();
            for file in &mut self.files {
                times.extend(file.next_time()?);
            }
            let Some(time) = times.into_iter().min() else {
                let error = Error::invalid("the quotes have no dates, so they cannot be replayed");
                return if quotes.is_empty() {
                    Ok(None)
                } else {
                    Err(error.in_file(&self.files[0].name))
                };
            };
            self.files
                .iter_mut()
                .for_each(|file| file.take(time, &mut quotes));
            if let Some(time) = time {
                return Ok(Some((time, quotes)));
            }
        }
    }
}

impl Iterator for History {
    type Item = Result<(Time, Vec<Quote>)>;

    fn next(&mut self) -> Option<Self::Item> {
        self.advance()
            .inspect_err(|_| self.files.clear())
            .transpose()
    }
}

impl fmt::Debug for History {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names: Vec<_> = self.files.iter().map(|file| &file.name).collect();
        f.debug_tuple("History").field(&names).finish()
    }
}

impl File {
    /// `None` at the end.
    fn next_time(&mut self) -> Result<Option<Option<Time>>> {
        self.quotes.next_if(Result::is_err).transpose()?;
        Ok(self
            .quotes
            .peek()
            .and_then(|quote| Some(quote.as_ref().ok()?.time)))
    }

    /// Adds its quotes of this time, and withdraws what a whole table no longer has.
    fn take(&mut self, time: Option<Time>, all: &mut Vec<Quote>) {
        let is_due = |quote: &Result<Quote>| quote.as_ref().is_ok_and(|quote| quote.time == time);
        let mut own: Vec<Quote> = iter::from_fn(|| self.quotes.next_if(is_due)?.ok()).collect();
        for quote in &mut own {
            quote.venue = quote.venue.take().or_else(|| self.venue.clone());
        }
        if let Some(table) = self
            .table
            .as_mut()
            .filter(|_| own.iter().any(|quote| !quote.is_empty()))
        {
            let market = |quote: &Quote| {
                (
                    quote.base.clone(),
                    quote.counter.clone(),
                    quote.venue.clone(),
                )
            };
            let current: HashSet<_> = own.iter().map(market).collect();
            let gone = std::mem::replace(table, own.clone()).into_iter();
            for mut quote in gone.filter(|quote| !current.contains(&market(quote))) {
                quote.halt();
                own.push(Quote { time, ..quote });
            }
        } else if self.table.is_some() {
            // A date with no rates at all is a holiday.
            own.clear();
        }
        all.append(&mut own);
    }
}

/// A first pass finds any fault, and whether the file is in order.
fn of_file(source: &Source, options: &ReadOptions) -> Result<(Quotes, Vec<Note>, bool)> {
    let first_pass = || {
        let mut blocks = Blocks::open(source, options)?;
        let is_snapshots = blocks.is_snapshots();
        in_order(&mut blocks, source).try_for_each(|quote| quote.map(drop))?;
        Ok::<_, Error>((blocks.notes, is_snapshots))
    };
    let fault = match first_pass() {
        Ok((notes, is_snapshots)) => {
            let quotes = in_order(Blocks::open(source, options)?, source);
            return Ok((Box::new(quotes), notes, is_snapshots));
        }
        Err(fault) => fault,
    };
    // The whole file may also settle what its first lines leave open, such as the order of dates.
    let rates = Rates::read(source, &options.keeping_every_quote()).map_err(|error| {
        if error.kind() == ErrorKind::Limit {
            fault
        } else {
            error
        }
    })?;
    let (notes, is_snapshots) = (rates.typed_notes().to_vec(), rates.is_snapshots());
    Ok((sorted(rates.into_quotes()), notes, is_snapshots))
}

fn of_pipe(source: &Source, options: &ReadOptions) -> Result<(Quotes, Vec<Note>, bool)> {
    let mut blocks = Blocks::open(source, options)?;
    let (mut head, is_snapshots) = (
        blocks.next().transpose()?.unwrap_or_default(),
        blocks.is_snapshots(),
    );
    if head.is_sorted_by_key(Quote::time) {
        let notes = blocks.notes.clone();
        let quotes = in_order(iter::once(Ok(head)).chain(blocks), source);
        return Ok((Box::new(quotes), notes, is_snapshots));
    }
    for block in &mut blocks {
        head.append(&mut block?);
    }
    Ok((sorted(head), blocks.notes, is_snapshots))
}

fn sorted(mut quotes: Vec<Quote>) -> Quotes {
    quotes.order_by_key(Quote::time);
    Box::new(quotes.into_iter().map(Ok))
}

/// The quotes of each block, with an error for one that is older than the one before it.
fn in_order<B: Iterator<Item = Result<Vec<Quote>>>>(
    blocks: B,
    source: &Source,
) -> impl Iterator<Item = Result<Quote>> + use<B> {
    let (name, mut last) = (source.name().to_owned(), None);
    let quotes = blocks.flat_map(|block| {
        let (quotes, error) =
            block.map_or_else(|error| (Vec::new(), Some(error)), |quotes| (quotes, None));
        quotes.into_iter().map(Ok).chain(error.map(Err))
    });
    quotes.map(move |quote| {
        let quote = quote?;
        match std::mem::replace(&mut last, quote.time) {
            Some(before) if quote.time < Some(before) => {
                let time = quote
                    .time
                    .map_or("no time".into(), |time| format!("{time:#}"));
                let error =
                    Error::invalid(format!("a quote of {time} comes after one of {before:#}"));
                let error = error.in_file(&name).at_line(quote.line.unwrap_or(1));
                Err(error.with_hint(
                    "sort the rows by time; only a file under 512 MiB is sorted for you",
                ))
            }
            _ => Ok(quote),
        }
    })
}
