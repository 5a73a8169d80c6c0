//! Which quotes are current, and the offers that they make.

use std::cmp::Ordering;
use std::sync::Arc;
use std::time::Duration;

use foldhash::fast::RandomState;
use indexmap::IndexMap;

use super::offer::{Directed, Offer};
use super::quote::{Fee, Mark, PoolKey, Quote, Terms};
use super::withdrawals::Withdrawals;
use crate::decimal::Decimal;
use crate::time::Time;

/// Two currencies, the lower number first.
pub(super) type Pair = [u32; 2];

#[derive(Clone, Debug)]
struct Row {
    quote: Arc<Quote>,
    base: u32,
    /// The file or the update that brought it.
    batch: u64,
}

/// One venue's newest quotes of one pair, whichever way round they name it. Each pool has its own.
#[derive(Clone, Debug)]
struct Book {
    venue: Option<Arc<str>>,
    pool: Option<PoolKey>,
    time: Option<Time>,
    rows: Vec<Row>,
}

#[derive(Clone, Debug)]
pub(super) struct Books {
    pub(super) fee: Arc<Fee>,
    pub(super) inverse: bool,
    /// The books of each pair, in order of venue and pool.
    by_pair: IndexMap<Pair, Vec<Book>, RandomState>,
    batch: u64,
    /// The time of the newest quote with a price.
    pub(super) newest: Option<Time>,
    /// No book with a time is older than this.
    oldest: Option<Time>,
    pub(super) withdrawals: Withdrawals,
}

impl Books {
    pub(super) fn new(fee: Fee, inverse: bool) -> Self {
        Self {
            fee: fee.into(),
            inverse,
            by_pair: IndexMap::default(),
            batch: 0,
            newest: None,
            oldest: None,
            withdrawals: Withdrawals::default(),
        }
    }

    /// From here on, a quote replaces those before it instead of joining their book.
    pub(super) fn begin_batch(&mut self) {
        self.batch += 1;
    }

    /// Enters a quote of `base` in `counter`, and returns its pair unless its book is newer.
    pub(super) fn enter(&mut self, [base, counter]: [u32; 2], mut quote: Quote) -> Option<Pair> {
        let pair = [base.min(counter), base.max(counter)];
        if self.batch > 0 {
            self.complete(pair, base, &mut quote);
        }
        if self.withdrawals.supersedes(&quote) {
            return None;
        }
        self.newest = self.newest.max(quote.time().filter(|_| !quote.is_empty()));
        self.oldest = self.oldest.into_iter().chain(quote.time).min();
        let pool = quote.pool_key();
        let books = self
            .by_pair
            .entry(pair)
            .or_insert_with(|| Vec::with_capacity(1));
        if self.batch > 0 {
            books.retain(|book| !book.gives_way_to(&quote, &pool, self.batch));
        }
        let (book, batch) = (Book::among(books, &quote, pool), self.batch);
        let is_undated_update = quote.time.is_none() && batch > 0;
        let age = if is_undated_update {
            Ordering::Equal
        } else {
            quote.time.cmp(&book.time)
        };
        match (age, &quote.mark) {
            (Ordering::Less, _) => return None,
            (_, Some(Mark::Delta { is_bid, price })) => {
                book.time = book.time.max(quote.time);
                book.make_room(base, *is_bid, price, !quote.is_empty());
            }
            (Ordering::Equal, _) => {
                let runs_the_other_way =
                    |row: &Row| row.base != base && is_one_way(&row.quote) && is_one_way(&quote);
                // A pool has one state. Otherwise a file has nothing to replace, and its books may
                // be deep.
                if matches!(book.pool, Some(PoolKey::Named(_))) {
                    book.rows.clear();
                } else if batch > 0 {
                    book.rows
                        .retain(|row| row.batch == batch || runs_the_other_way(row));
                }
            }
            (Ordering::Greater, _) => {
                book.time = quote.time;
                book.rows.clear();
            }
        }
        book.rows.push(Row {
            quote: Arc::new(quote),
            base,
            batch,
        });
        Some(pair)
    }

    /// The time and the quotes of each book.
    pub(super) fn all(&self) -> impl Iterator<Item = (Option<Time>, Vec<Arc<Quote>>)> {
        let quotes = |book: &Book| book.rows.iter().map(|row| row.quote.clone()).collect();
        (self.by_pair.values().flatten()).map(move |book| (book.time, quotes(book)))
    }

    /// Puts back a quote that [`all`](Self::all) gave. It replaces nothing.
    pub(super) fn restore(
        &mut self,
        [base, counter]: [u32; 2],
        quote: Arc<Quote>,
        time: Option<Time>,
    ) {
        let books = self.by_pair.entry([base.min(counter), base.max(counter)]);
        let book = Book::among(books.or_default(), &quote, quote.pool_key());
        book.time = time;
        book.rows.push(Row {
            quote,
            base,
            batch: 0,
        });
        self.oldest = self.oldest.into_iter().chain(time).min();
    }

    /// Gives an update what it leaves unsaid and its market has: the order rules, and a pool's fee
    /// and name. A pool is known by what the update does say, if only one fits.
    fn complete(&self, pair: Pair, base: u32, update: &mut Quote) {
        let books = self.by_pair.get(&pair).map_or(&[][..], Vec::as_slice);
        let first = books.partition_point(|book| book.venue < update.venue);
        let at_venue = books[first..]
            .iter()
            .take_while(|book| book.venue == update.venue);
        let key = update.pool_key();
        let could_be = |book: &&Book| {
            let is_alike = |Row { quote, batch, .. }: &Row| {
                *batch < self.batch
                    && quote.pool_shape() == update.pool_shape()
                    && (update.fee.is_none() || update.fee == quote.fee)
            };
            matches!(key, Some(PoolKey::Unnamed(..)))
                && book.pool.is_some()
                && book.rows.iter().any(is_alike)
        };
        let book = at_venue.clone().find(|book| book.pool == key).or_else(|| {
            let mut fitting = at_venue.filter(could_be);
            fitting.next().filter(|_| fitting.next().is_none())
        });
        let Some(Book { rows, .. }) = book else {
            return;
        };
        let mut alike = rows.iter().filter(|row| row.base == base);
        if update.rules.is_none() {
            update.rules = alike.find_map(|row| row.quote.rules.clone());
        }
        if let Some(Row { quote, .. }) = rows.first().filter(|_| key.is_some()) {
            update.fee = update.fee.take().or_else(|| quote.fee.clone());
            if update.pool_name().is_none() {
                update.pool.clone_from(&quote.pool);
            }
        }
    }

    /// Drops the books that are more than `max_age` older than `now`. Gives the pair and a quote of
    /// each.
    pub(super) fn expire(&mut self, now: Time, max_age: Duration) -> Vec<(Pair, Arc<Quote>)> {
        let is_old =
            |time: Option<Time>| time.is_some_and(|time| now.end().since(time.end()) > max_age);
        let mut dropped = Vec::new();
        // A date ends later than the instants in it, so the oldest time is taken by its start.
        if self
            .oldest
            .is_some_and(|oldest| now.end().since(oldest) > max_age)
        {
            for (&pair, books) in &mut self.by_pair {
                let old = books.extract_if(.., |book| is_old(book.time));
                dropped.extend(old.filter_map(|mut book| Some((pair, book.rows.pop()?.quote))));
            }
            self.oldest = self
                .by_pair
                .values()
                .flatten()
                .filter_map(|book| book.time)
                .min();
        }
        dropped
    }

    /// Drops a pair's quotes that offer nothing, now that they have replaced older ones.
    pub(super) fn sweep(&mut self, pair: Pair) {
        let Some(books) = self.by_pair.get_mut(&pair) else {
            return;
        };
        books.retain_mut(|book| {
            if let Some((last, time)) = book.rows.last().zip(book.time)
                && book.rows.iter().all(|row| row.quote.is_empty())
            {
                self.withdrawals.add(&last.quote, time);
            }
            book.rows.retain(|row| !row.quote.is_empty());
            !book.rows.is_empty()
        });
        if books.is_empty() {
            self.by_pair.swap_remove(&pair);
        }
    }

    pub(super) fn pairs(&self) -> Vec<Pair> {
        self.by_pair.keys().copied().collect()
    }

    pub(super) fn quotes(&self) -> impl Iterator<Item = &Quote> {
        self.by_pair
            .values()
            .flatten()
            .flat_map(|book| &book.rows)
            .map(|row| &*row.quote)
    }

    /// A quote from each book that bids more than it asks.
    pub(super) fn crossed(&self) -> impl Iterator<Item = &Quote> {
        self.by_pair
            .values()
            .flatten()
            .filter(|book| book.is_crossed())
            .map(|book| &*book.rows[0].quote)
    }

    /// The offers from the pair's first currency to its second, and back; best first.
    pub(super) fn offers(&self, pair: Pair) -> [Vec<Offer>; 2] {
        let books = self.by_pair.get(&pair).map_or(&[][..], Vec::as_slice);
        pair.map(|from| {
            let mut offers = Vec::with_capacity(books.len());
            for book in books {
                Offer::gather(
                    self.quotes_from(book, from),
                    &self.fee,
                    book.is_crossed(),
                    &mut offers,
                );
            }
            Offer::rank(&mut offers);
            offers
        })
    }

    /// The quotes of a book that `from` can be spent on.
    fn quotes_from(&self, book: &Book, from: u32) -> impl Iterator<Item = Directed> {
        // Turning a price round where the other way has its own would invent arbitrage.
        let has_own_row = book
            .rows
            .iter()
            .any(|row| row.base == from && is_single_figure(&row.quote));
        let applies = move |row: &&Row| match row.quote.terms {
            _ if row.base == from => true,
            Terms::Rate(_) => self.inverse && !has_own_row,
            Terms::Price(_) => !has_own_row,
            Terms::Book { .. } | Terms::Pool(_) => true,
        };
        book.rows.iter().filter(applies).map(move |row| Directed {
            quote: Arc::clone(&row.quote),
            sells_base: row.base == from,
        })
    }
}

impl Book {
    /// The book that a quote belongs in, which is opened if there is none.
    fn among<'a>(books: &'a mut Vec<Self>, quote: &Quote, pool: Option<PoolKey>) -> &'a mut Self {
        let place = books
            .binary_search_by(|book| (&book.venue, &book.pool).cmp(&(&quote.venue, &pool)))
            .unwrap_or_else(|place| {
                let book = Self {
                    venue: quote.venue.clone(),
                    pool,
                    time: quote.time,
                    rows: Vec::with_capacity(1),
                };
                books.insert(place, book);
                place
            });
        &mut books[place]
    }

    /// Whether an update of the other kind replaces it. With no name to tell them apart, prices and
    /// a pool at one venue are the same market.
    fn gives_way_to(&self, update: &Quote, pool: &Option<PoolKey>, batch: u64) -> bool {
        let kinds = matches!(
            (&self.pool, pool),
            (None, Some(PoolKey::Unnamed(..))) | (Some(PoolKey::Unnamed(..)), None)
        );
        kinds
            && self.venue == update.venue
            && (update.time.is_none() || update.time >= self.time)
            && self.rows.iter().all(|row| row.batch < batch)
    }

    /// Removes the level at a price. An order that `rests` there shows that those which it would
    /// have traded with are gone too, as are prices that are no part of this book.
    fn make_room(&mut self, base: u32, is_bid: bool, price: &Decimal, rests: bool) {
        self.rows.retain_mut(|row| {
            if row.base != base || !matches!(row.quote.terms, Terms::Book { .. }) {
                return !rests;
            }
            let is_replaced = row
                .quote
                .terms
                .side(is_bid)
                .is_some_and(|(own, _)| own == price);
            let is_taken = rests
                && row.quote.terms.side(!is_bid).is_some_and(|(other, _)| {
                    if is_bid {
                        other <= price
                    } else {
                        other >= price
                    }
                });
            if (is_replaced || is_taken)
                && let Terms::Book { bid, ask } = &mut Arc::make_mut(&mut row.quote).terms
            {
                let (own, other) = if is_bid { (bid, ask) } else { (ask, bid) };
                own.take_if(|_| is_replaced);
                other.take_if(|_| is_taken);
            }
            !row.quote.is_empty()
        });
    }

    fn is_crossed(&self) -> bool {
        let alike = || self.rows.iter().filter(|row| row.base == self.rows[0].base);
        let prices = || {
            alike().map(|row| match &row.quote.terms {
                Terms::Book { bid, ask } => {
                    [bid, ask].map(|side| side.as_ref().map(|level| &level.price))
                }
                Terms::Price(price) => [price.as_ref(); 2],
                Terms::Rate(_) | Terms::Pool(_) => [None; 2],
            })
        };
        let highest_bid = prices().filter_map(|[bid, _]| bid).max();
        let lowest_ask = prices().filter_map(|[_, ask]| ask).min();
        highest_bid
            .zip(lowest_ask)
            .is_some_and(|(bid, ask)| bid > ask)
    }
}

fn is_one_way(quote: &Quote) -> bool {
    matches!(quote.terms, Terms::Rate(_))
}

fn is_single_figure(quote: &Quote) -> bool {
    matches!(quote.terms, Terms::Rate(_) | Terms::Price(_))
}
