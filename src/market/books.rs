//! Which quotes are current, and the offers that they make.

use std::cmp::Ordering;
use std::sync::Arc;
use std::time::Duration;

use foldhash::fast::RandomState;
use indexmap::IndexMap;
use smallvec::SmallVec;

use super::offer::{self, Directed, Offer};
use super::quote::{Fee, Mark, PoolKey, Quote, Terms};
use super::weight::{Weigher, Weight};
use super::withdrawals::Withdrawals;
use crate::decimal::Decimal;
use crate::time::Time;

/// Two currencies, the lower number first.
pub(super) type Pair = [u32; 2];

pub(super) fn pair_of(first: u32, second: u32) -> Pair {
    [first.min(second), first.max(second)]
}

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
    time: Option<Time>,
    /// Never empty, and all of one venue and pool.
    rows: SmallVec<[Row; 1]>,
}

/// The books of one pair, in order of venue and pool. Most pairs have one, with one quote.
type PairBooks = SmallVec<[Book; 1]>;

#[derive(Clone, Debug)]
pub(super) struct Books {
    pub(super) fee: Fee,
    pub(super) inverse: bool,
    /// A pair's place here is its number.
    by_pair: IndexMap<Pair, PairBooks, RandomState>,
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
            fee,
            inverse,
            by_pair: IndexMap::default(),
            batch: 0,
            newest: None,
            oldest: None,
            withdrawals: Withdrawals::default(),
        }
    }

    pub(super) fn reserve(&mut self, pairs: usize) {
        self.by_pair.reserve(pairs);
    }

    /// From here on, a quote replaces those before it instead of joining their book.
    pub(super) fn begin_batch(&mut self) {
        self.batch += 1;
    }

    /// Enters a quote of `base` in `counter`, and returns its pair unless its book is newer.
    pub(super) fn enter(&mut self, [base, counter]: [u32; 2], mut quote: Quote) -> Option<Pair> {
        let pair = pair_of(base, counter);
        if self.batch > 0 {
            self.complete(pair, base, &mut quote);
        }
        if self.withdrawals.supersedes(&quote) {
            return None;
        }
        self.newest = self.newest.max(quote.time().filter(|_| !quote.is_empty()));
        self.oldest = self.oldest.into_iter().chain(quote.time).min();
        let (books, batch) = (self.by_pair.entry(pair).or_default(), self.batch);
        if batch > 0 {
            books.retain(|book| !book.gives_way_to(&quote, batch));
        }
        let book = Book::among(books, &quote);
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
                if matches!(quote.terms, Terms::Pool(_)) && quote.pool_name().is_some() {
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
        let books = self.by_pair.entry(pair_of(base, counter));
        let book = Book::among(books.or_default(), &quote);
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
        let books = self.by_pair.get(&pair).map_or(&[][..], |books| books);
        let first = books.partition_point(|book| book.venue() < update.venue());
        let at_venue = books[first..]
            .iter()
            .take_while(|book| book.venue() == update.venue());
        let key = update.pool_key();
        let could_be = |book: &&Book| {
            let is_alike = |Row { quote, batch, .. }: &Row| {
                *batch < self.batch
                    && quote.pool_shape() == update.pool_shape()
                    && (update.fee.is_none() || update.fee == quote.fee)
            };
            matches!(key, Some(PoolKey::Unnamed(..)))
                && book.pool().is_some()
                && book.rows.iter().any(is_alike)
        };
        let book = at_venue
            .clone()
            .find(|book| book.pool() == key)
            .or_else(|| {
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
                let old = books.iter().filter(|book| is_old(book.time));
                dropped
                    .extend(old.filter_map(|book| Some((pair, book.rows.last()?.quote.clone()))));
                books.retain(|book| !is_old(book.time));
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
    pub(super) fn sweep(&mut self, number: usize) {
        let books = &mut self.by_pair[number];
        if books
            .iter()
            .flat_map(|book| &book.rows)
            .all(|row| !row.quote.is_empty())
        {
            return;
        }
        books.retain_mut(|book| {
            if let Some((last, time)) = book.rows.last().zip(book.time)
                && book.rows.iter().all(|row| row.quote.is_empty())
            {
                self.withdrawals.add(&last.quote, time);
            }
            book.rows.retain(|row| !row.quote.is_empty());
            !book.rows.is_empty()
        });
    }

    /// Forgets a pair that has no books, and tells whether it had none. The last takes its number.
    pub(super) fn remove_if_empty(&mut self, number: usize) -> bool {
        self.by_pair[number].is_empty() && self.by_pair.swap_remove_index(number).is_some()
    }

    pub(super) fn pair_count(&self) -> usize {
        self.by_pair.len()
    }

    #[inline]
    pub(super) fn number(&self, pair: Pair) -> Option<usize> {
        self.by_pair.get_index_of(&pair)
    }

    pub(super) fn pair(&self, number: usize) -> Pair {
        self.by_pair.keys()[number]
    }

    pub(super) fn quotes_of(&self, number: usize) -> impl Iterator<Item = &Quote> {
        let rows = self.by_pair[number].iter().flat_map(|book| &book.rows);
        rows.map(|row| &*row.quote)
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

    /// The offers from a pair's first currency to its second, and back; best first.
    pub(super) fn offers(&self, number: usize) -> [Box<[Offer]>; 2] {
        self.pair(number).map(|from| {
            let mut offers = Vec::with_capacity(1);
            for book in &self.by_pair[number] {
                let takes = book.takes(from, self.inverse);
                let quotes = book.rows.iter().filter(|row| takes(row));
                let quotes = quotes.map(|row| Directed {
                    quote: Arc::clone(&row.quote),
                    sells_base: row.base == from,
                });
                Offer::gather(quotes, &self.fee, book.is_crossed(), &mut offers);
            }
            Offer::rank(&mut offers);
            offers.into()
        })
    }

    /// The weight of the best of those offers each way, if there is one.
    pub(super) fn weights(&self, number: usize, weigher: &mut Weigher) -> [Option<Weight>; 2] {
        let (pair, mut least) = (self.pair(number), [None::<Weight>; 2]);
        for book in &self.by_pair[number] {
            let takes = pair.map(|from| book.takes(from, self.inverse));
            for row in &book.rows {
                let ways = if row.base == pair[0] { [0, 1] } else { [1, 0] };
                let wanted = ways.map(|way| takes[way](row));
                let weights = offer::weights(&row.quote, wanted, &self.fee, weigher);
                for (way, weight) in ways.into_iter().zip(weights) {
                    if weight.is_some() && (least[way].is_none() || weight < least[way]) {
                        least[way] = weight;
                    }
                }
            }
        }
        least
    }
}

impl Book {
    fn venue(&self) -> Option<&str> {
        self.rows[0].quote.venue()
    }

    fn pool(&self) -> Option<PoolKey> {
        self.rows[0].quote.pool_key()
    }

    /// The book that a quote belongs in. If there is none, one is opened for the caller to fill.
    fn among<'a>(books: &'a mut PairBooks, quote: &Quote) -> &'a mut Self {
        let order = |book: &Self| {
            (book.venue().cmp(&quote.venue())).then_with(|| book.pool().cmp(&quote.pool_key()))
        };
        let place = books.binary_search_by(order).unwrap_or_else(|place| {
            let (time, rows) = (quote.time, SmallVec::new());
            books.insert(place, Self { time, rows });
            place
        });
        &mut books[place]
    }

    /// Tells the rows that `from` can be spent on. With `inverse`, one-way rates may run backwards.
    fn takes(&self, from: u32, inverse: bool) -> impl Fn(&Row) -> bool + use<> {
        // Turning a price round where the other way has its own would invent arbitrage.
        let has_own_row =
            (self.rows.iter()).any(|row| row.base == from && is_single_figure(&row.quote));
        move |row| match row.quote.terms {
            _ if row.base == from => true,
            Terms::Rate(_) => inverse && !has_own_row,
            Terms::Price(_) => !has_own_row,
            Terms::Book { .. } | Terms::Pool(_) => true,
        }
    }

    /// Whether an update of the other kind replaces it. With no name to tell them apart, prices and
    /// a pool at one venue are the same market.
    fn gives_way_to(&self, update: &Quote, batch: u64) -> bool {
        let kinds = matches!(
            (self.pool(), update.pool_key()),
            (None, Some(PoolKey::Unnamed(..))) | (Some(PoolKey::Unnamed(..)), None)
        );
        kinds
            && self.venue() == update.venue()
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
