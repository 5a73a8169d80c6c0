//! Gathers quotes and options into a market.

use std::sync::Arc;

use super::books::Books;
use super::market::Market;
use super::network::Network;
use super::quote::{BYTES_A_RATE, Fee, Mark, Quote, Terms};
use super::read::{Rates, ReadOptions};
use super::thresholds::Age;
use crate::input::Source;
use crate::message::message;
use crate::time::Time;
use crate::wording::counted;
use crate::{Error, ErrorKind, Note, Result, Setting, memory};

/// A date further than this past the data is worth a note: no holiday lasts as long.
const STALE_DAYS: i64 = 7;

/// The quotes and options of a [`Market`].
///
/// ```
/// use bellford::market::{Market, Quote};
///
/// let market = Market::builder()
///     .quotes([Quote::rate("EUR", "USD", 1.25)?])
///     .fee("1%".parse()?)
///     .inverse(true)
///     .build()?;
/// assert!(market.rates_from("USD").eq([("EUR", 0.792)]));
/// # Ok::<(), bellford::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct MarketBuilder {
    files: Vec<File>,
    notes: Vec<Note>,
    fee: Fee,
    inverse: bool,
    on: Option<Time>,
    max_age: Option<Age>,
}

impl Market {
    /// The market of these quotes, with no fee but their own.
    pub fn new(quotes: impl IntoIterator<Item = Quote>) -> Result<Self> {
        Self::builder().quotes(quotes).build()
    }

    /// The market in a file of any layout that [`Rates::read`] takes, with no options.
    pub fn read(source: impl Into<Source>) -> Result<Self> {
        Self::builder()
            .rates(Rates::read(source, &ReadOptions::new().latest(None))?)
            .build()
    }

    /// For fees, dates and several venues.
    pub fn builder() -> MarketBuilder {
        MarketBuilder::default()
    }
}

impl MarketBuilder {
    /// Adds quotes. Those of one pair, venue and time are the levels of a book, and a newer one
    /// replaces an older in both directions.
    #[must_use]
    pub fn quotes(self, quotes: impl IntoIterator<Item = Quote>) -> Self {
        self.rates(quotes.into_iter().collect())
    }

    /// Adds a file's quotes, and its notes.
    #[must_use]
    pub fn rates(mut self, rates: Rates) -> Self {
        self.notes.extend_from_slice(rates.typed_notes());
        if rates.is_last_prices() {
            self.notes.push(Note::doubt(format!("{}: single prices, such as last trades, have no spread and may be stale; bids and asks show what can be traded",
                rates.name())));
        }
        self.files.push(File {
            is_snapshots: rates.is_snapshots(),
            quotes: rates.into_quotes(),
            venue: None,
        });
        self
    }

    /// Adds a file as the venue `name`, except where a quote names its own.
    ///
    /// If it is the first thing added, updates that name no venue belong to it too.
    #[must_use]
    pub fn venue(mut self, name: &str, rates: Rates) -> Self {
        self = self.rates(rates);
        if let Some(file) = self.files.last_mut() {
            file.venue = Some(name.into());
        }
        self
    }

    /// Takes this fee on each leg whose quote has none of its own.
    #[must_use]
    pub fn fee(mut self, fee: Fee) -> Self {
        self.fee = fee;
        self
    }

    /// Lets a one-way rate `r` run backwards at `1/r`, unless that way has a rate of its own.
    #[must_use]
    pub fn inverse(mut self, inverse: bool) -> Self {
        self.inverse = inverse;
        self
    }

    /// Leaves out the quotes made after this instant, or after this date as they write it.
    #[must_use]
    pub fn on(mut self, time: Time) -> Self {
        self.on = Some(time);
        self
    }

    /// Drops the quotes that are more than this much older than the newest, or than
    /// [`on`](Self::on). Updates go on doing so. A quote with no time is kept.
    #[must_use]
    pub fn max_age(mut self, age: impl Into<Age>) -> Self {
        self.max_age = Some(age.into());
        self
    }

    /// Builds the market, and finds out whether it holds any arbitrage.
    ///
    /// # Errors
    /// [`ErrorKind::NoAnswer`] if every quote is later than [`on`](Self::on).
    pub fn build(mut self) -> Result<Market> {
        self.check_date()?;
        let undated = self
            .files
            .iter()
            .flat_map(|file| &file.quotes)
            .filter(|quote| quote.time.is_none());
        let undated = undated.count();
        memory::require(undated, BYTES_A_RATE - size_of::<Quote>(), "quotes")?;
        let mut network = Network::new(Books::new(self.fee, self.inverse));
        network.books.reserve(undated);
        let home = self.files.first().and_then(|file| file.venue.clone());
        let mut self_quotes = Tally::default();
        for file in self.files {
            let in_force = file.in_force(self.on);
            for mut quote in shrinking(file.quotes) {
                // Even a quote that is not in force makes its currencies known.
                let [base, counter] = network.add_currencies(&quote);
                if !in_force(quote.time()) {
                    continue;
                } else if base == counter {
                    self_quotes.add(&quote);
                } else {
                    quote.venue = quote.venue.or_else(|| file.venue.clone());
                    network.books.enter([base, counter], quote);
                }
            }
        }
        let books = &mut network.books;
        if let Some(Age(max_age)) = self.max_age {
            let note = match books.newest {
                Some(newest) => {
                    let old = books.expire(self.on.unwrap_or(newest), max_age);
                    let old: Tally = old.iter().map(|(_, quote)| &**quote).collect();
                    old.note(Note::skipped, |count| {
                        format!("skipped {} as too old", counted(count, "market"))
                    })
                }
                None => books.quotes().next().map(|_| {
                    Note::doubt(message!(
                        "the quotes have no dates, so {} changes nothing",
                        Setting::MaxAge
                    ))
                }),
            };
            self.notes.extend(note);
        }
        self.notes.extend(doubts(books, self_quotes));
        Market::assemble(network, self.notes, home, self.max_age)
    }

    fn check_date(&mut self) -> Result<()> {
        let Some(on) = self.on else { return Ok(()) };
        let times = || self.files.iter().flat_map(File::times);
        if times().all(|time| time.is_none()) {
            self.notes.push(Note::doubt(message!(
                "the quotes have no dates, so {} changes nothing",
                Setting::On
            )));
        } else if let Some(first) = times().min().flatten().filter(|&first| !first.is_by(on)) {
            let cause = format!("no quotes on or before {on:#}; the first are of {first:#}");
            return Err(Error::new(ErrorKind::NoAnswer, cause));
        } else if let Some(last) = times()
            .max()
            .flatten()
            .filter(|&last| on.days_since(last) > STALE_DAYS)
        {
            let days = on.days_since(last);
            self.notes.push(Note::doubt(format!(
                "the newest quotes are of {last}, {days} days before {on}"
            )));
        }
        Ok(())
    }
}

#[derive(Clone, Debug)]
struct File {
    quotes: Vec<Quote>,
    venue: Option<Arc<str>>,
    /// Whether each date has a whole table, so that nothing is carried forward from the one before.
    is_snapshots: bool,
}

impl File {
    /// The times of the quotes that have a price.
    fn times(&self) -> impl Iterator<Item = Option<Time>> {
        self.quotes
            .iter()
            .filter(|quote| !quote.is_empty())
            .map(Quote::time)
    }

    /// Whether a quote of some time counts on a date. One with no time always has been made.
    fn in_force(&self, on: Option<Time>) -> impl Fn(Option<Time>) -> bool + use<> {
        let is_made =
            move |time: Option<Time>| on.zip(time).is_none_or(|(on, time)| time.is_by(on));
        let snapshot = self
            .is_snapshots
            .then(|| self.times().filter(|&time| is_made(time)).max().flatten());
        move |time| snapshot.map_or(is_made(time), |newest| time == newest)
    }
}

/// The quotes in order. Their memory is given back as they go, since the books take as much again.
fn shrinking(mut quotes: Vec<Quote>) -> impl Iterator<Item = Quote> {
    const STEP: usize = 1024;
    quotes.reverse();
    std::iter::from_fn(move || {
        if quotes.capacity() - quotes.len() > STEP.max(quotes.len() / 4) {
            quotes.shrink_to_fit();
        }
        quotes.pop()
    })
}

/// Notes on the current quotes that are skipped or suspect.
fn doubts(books: &Books, self_quotes: Tally) -> impl Iterator<Item = Note> {
    let lacks_a_price = |quote: &&Quote| match &quote.terms {
        // The reader has told of these.
        _ if quote.mark == Some(Mark::Halted) => false,
        Terms::Book { bid, ask } if quote.mark.is_none() => bid.is_none() || ask.is_none(),
        _ => quote.is_empty(),
    };
    let unpriced: Tally = books.quotes().filter(lacks_a_price).collect();
    let crossed: Tally = books.crossed().collect();
    let notes = [
        unpriced.note(Note::skipped, |count| {
            format!(
                "skipped the zero or missing prices of {}",
                counted(count, "quote")
            )
        }),
        self_quotes.note(Note::skipped, |count| {
            format!(
                "skipped {} of a currency in itself",
                counted(count, "quote")
            )
        }),
        crossed.note(Note::doubt, |count| {
            format!(
                "{}, with the bid above the ask",
                counted(count, "crossed book")
            )
        }),
    ];
    notes.into_iter().flatten()
}

/// Counts the quotes that one note is about, and names the first.
#[derive(Default)]
struct Tally {
    count: usize,
    first: Option<String>,
}

impl Tally {
    fn add(&mut self, quote: &Quote) {
        self.count += 1;
        self.first.get_or_insert_with(|| {
            let venue = quote
                .venue()
                .map_or_else(String::new, |venue| format!(" at {venue}"));
            let line = quote
                .line()
                .map_or_else(String::new, |line| format!(" on line {line}"));
            format!("{}/{}{venue}{line}", quote.base(), quote.counter())
        });
    }

    fn note(self, kind: fn(String) -> Note, about: impl FnOnce(usize) -> String) -> Option<Note> {
        let which = if self.count == 1 { "" } else { "the first is " };
        self.first
            .map(|first| kind(format!("{} ({which}{first})", about(self.count))))
    }
}

impl<'a> FromIterator<&'a Quote> for Tally {
    fn from_iter<I: IntoIterator<Item = &'a Quote>>(quotes: I) -> Self {
        let mut tally = Self::default();
        quotes.into_iter().for_each(|quote| tally.add(quote));
        tally
    }
}
