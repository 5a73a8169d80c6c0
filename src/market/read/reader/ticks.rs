//! Thins a long table of ticks to the rows that can matter, in memory that follows its markets.
//!
//! The head of the table shows how to read a row. Every row is then read, and one is dropped if it
//! is an ordinary quote and its market has both an older and a newer one. The ordinary reader gets
//! the rest, with a random sample. So faults, notes and the roles of the fields remain its own work.

use std::sync::Arc;

use foldhash::fast::RandomState;
use indexmap::IndexMap;
use rayon::prelude::*;

use super::{ROW_BYTES, Reader};
use crate::input::{Block, Delimiter, Row, Source, Table, is_remark};
use crate::market::quote::{Mark, Quote};
use crate::market::read::context::Context;
use crate::market::read::layout::Entry;
use crate::market::read::options::ReadOptions;
use crate::market::read::plan::Plan;
use crate::market::read::roles::{Prices, Role};
use crate::market::read::sequence::Market;
use crate::sorting::Sorting;
use crate::time::Time;
use crate::{Error, Result, memory};

/// A shorter text is read whole.
pub(in crate::market::read) const LONG_BYTES: usize = 2 << 20;
const HEAD_LINES: usize = 1500;
/// The sample has between half this many rows and all.
const MOST_SAMPLED: usize = 6000;
/// The text that one thread takes at a time.
const SHARE_BYTES: usize = 1 << 18;

/// A line's number and its text.
type Line<Text> = (u64, Text);

/// The lines that are held for one market.
struct Held<Text> {
    /// Its first line, from which a list's direction is judged, and its oldest.
    first: (Time, Line<Text>),
    oldest: (Time, Line<Text>),
    /// Those of its newest time, and of the newest that is no later than the date asked for.
    newest: [(Option<Time>, Vec<Line<Text>>); 2],
}

struct Markets<Text>(IndexMap<Market, Held<Text>, RandomState>);

/// So few markets are quicker to tell by the addresses of their names than by a hash.
const FEW_MARKETS: usize = 16;

impl<Text: Clone> Markets<Text> {
    /// Lines must come in order.
    #[inline]
    fn offer(&mut self, market: Market, time: Time, line: Line<Text>, on: Option<Time>) {
        let is_it = |known: &Market| {
            Arc::ptr_eq(&known.0, &market.0)
                && Arc::ptr_eq(&known.1, &market.1)
                && (&known.2, &known.3) == (&market.2, &market.3)
        };
        let held = match self.0.keys().take(FEW_MARKETS).position(is_it) {
            Some(place) => &mut self.0[place],
            None => self.0.entry(market).or_insert_with(|| Held {
                first: (time, line.clone()),
                oldest: (time, line.clone()),
                newest: Default::default(),
            }),
        };
        if time < held.oldest.0 {
            held.oldest = (time, line.clone());
        }
        let lists = 1 + usize::from(on.is_some_and(|on| time.is_by(on)));
        for (newest, lines) in &mut held.newest[..lists] {
            match Some(time).cmp(newest) {
                std::cmp::Ordering::Less => continue,
                std::cmp::Ordering::Equal => {}
                std::cmp::Ordering::Greater => lines.clear(),
            }
            *newest = Some(time);
            lines.push(line.clone());
        }
    }

    /// In order, and a line once for each market.
    fn into_lines(self) -> Vec<(Market, Time, Line<Text>)> {
        let mut all = Vec::new();
        for (
            market,
            Held {
                first,
                oldest,
                newest,
            },
        ) in self.0
        {
            let mut own = vec![first, oldest];
            for (time, lines) in newest {
                own.extend(lines.into_iter().filter_map(|line| Some((time?, line))));
            }
            own.order_by_key(|(_, (number, _))| *number);
            own.dedup_by_key(|(_, (number, _))| *number);
            all.extend(
                own.into_iter()
                    .map(|(time, line)| (market.clone(), time, line)),
            );
        }
        all.order_by_key(|(_, _, (number, _))| *number);
        all
    }
}

/// What is kept of some lines.
struct Kept<Text> {
    markets: Markets<Text>,
    /// Those that are no ordinary quote: faults, other records and empty markets.
    others: Vec<Line<Text>>,
    sample: Vec<Line<Text>>,
}

impl<Text> Default for Kept<Text> {
    fn default() -> Self {
        Self {
            markets: Markets(IndexMap::default()),
            others: Vec::new(),
            sample: Vec::new(),
        }
    }
}

pub(in crate::market::read) struct Sieve {
    head: String,
    plan: Plan,
    context: Context,
    delimiter: Delimiter,
    on: Option<Time>,
    /// A line is in the sample with a chance of 2 to minus this power.
    rarity: u32,
}

impl Sieve {
    /// `None` unless `start` begins a table with a dated quote a row.
    pub fn new(
        source: &Source,
        options: &ReadOptions,
        start: &str,
        on: Option<Time>,
    ) -> Option<Self> {
        let head: String = start.split_inclusive('\n').take(HEAD_LINES).collect();
        let mut reader = Reader::new(source.clone(), options).ok()?;
        if head.len() > LONG_BYTES / 2 || reader.read_text(head.clone()).ok()?.is_empty() {
            return None;
        }
        let plan = reader.plan.filter(|plan| {
            let has = |role| plan.layout.roles.get(role).is_some();
            // The levels of numbered books are judged in the order of the file.
            let is_numbered =
                has(Role::Sequence) && matches!(plan.layout.prices, Prices::Level(..));
            has(Role::Date) && plan.unpivot().is_none() && !is_numbered
        })?;
        Some(Self {
            head,
            plan,
            delimiter: reader.context.delimiter?,
            context: reader.context,
            on,
            rarity: 3,
        })
    }

    /// The rows to keep after the head. `None` if a cell runs over several lines.
    pub fn sift(
        &mut self,
        mut start: String,
        rest: impl Iterator<Item = Result<Block>>,
    ) -> Result<Option<Vec<Row>>> {
        start.drain(..self.head.len());
        let first = Block::new(start, self.head.lines().count() as u64 + 1);
        let (mut blocks, mut all) = (
            [Ok(first)].into_iter().chain(rest),
            Kept::<Arc<str>>::default(),
        );
        let mut vouched = MOST_SAMPLED;
        let mut next_batch = || {
            let (mut batch, mut bytes) = (Vec::new(), 0);
            while bytes < 8 * SHARE_BYTES * rayon::current_num_threads()
                && let Some(block) = blocks.next().transpose()?
            {
                bytes += block.text().len();
                batch.push(block);
            }
            Ok::<_, Error>(batch)
        };
        let mut next = next_batch();
        loop {
            let batch = next?;
            if batch.is_empty() {
                return Ok(Some(self.rows(all)));
            }
            let shares = Vec::from_iter(batch.iter().flat_map(|block| block.parts(SHARE_BYTES)));
            // The calling thread reads on meanwhile, since it is the one that an interrupt reaches.
            let mut parts: Option<Vec<_>> = None;
            next = rayon::in_place_scope(|scope| {
                scope.spawn(|_| {
                    parts = shares
                        .par_iter()
                        .map(|&share| self.sift_share(share))
                        .collect()
                });
                next_batch()
            });
            let Some(parts) = parts else { return Ok(None) };
            parts
                .into_iter()
                .for_each(|part| self.merge(&mut all, part));
            let count = all.others.len() + 2 * all.markets.0.len();
            if count > vouched {
                vouched = count + count / 4;
                memory::require(vouched, 2 * ROW_BYTES, "rows")?;
            }
        }
    }

    fn sift_share<'t>(&self, (first, text): Line<&'t str>) -> Option<Kept<&'t str>> {
        let (mut plan, mut context) = (self.plan.clone(), self.context.clone());
        plan.layout.unshare();
        context.symbols.unshare();
        context.names = Default::default();
        let (mut kept, mut row) = (Kept::default(), Row::default());
        let mut start = 0;
        let lines = memchr::memchr_iter(b'\n', text.as_bytes())
            .map(|end| &text[std::mem::replace(&mut start, end + 1)..end]);
        for line in (first..).zip(lines).filter(|(_, text)| !is_remark(text)) {
            if !row.split(line.0, line.1, self.delimiter) {
                return None;
            }
            if self.is_sampled(line.0) {
                kept.sample.push(line);
            }
            let mut offer = |quote: Quote| {
                let is_whole = matches!(quote.mark, None | Some(Mark::Level));
                let is_ordinary = is_whole && !quote.is_empty() && quote.base != quote.counter;
                let time = quote.time.filter(|_| is_ordinary)?;
                let pool = quote.pool_key();
                kept.markets.offer(
                    (quote.base, quote.counter, quote.venue, pool),
                    time,
                    line,
                    self.on,
                );
                Some(())
            };
            let offered = match plan.read_one(&row, &mut context) {
                Ok(Entry::Quote(quote, _)) => offer(quote),
                Ok(Entry::Pool(quotes)) => quotes.into_iter().try_for_each(offer),
                _ => None,
            };
            if offered.is_none() {
                kept.others.push(line);
            }
        }
        Some(kept)
    }

    /// By a hash of the line's number, so that the sample does not depend on the threads.
    #[inline]
    fn is_sampled(&self, line: u64) -> bool {
        fastrand::Rng::with_seed(line).u64(..).leading_zeros() >= self.rarity
    }

    fn merge(&mut self, all: &mut Kept<Arc<str>>, part: Kept<&str>) {
        let owned = |(number, text): Line<&str>| (number, Arc::from(text));
        for (market, time, line) in part.markets.into_lines() {
            all.markets.offer(market, time, owned(line), self.on);
        }
        all.others.extend(part.others.into_iter().map(owned));
        let sampled = part
            .sample
            .into_iter()
            .filter(|line| self.is_sampled(line.0));
        all.sample.extend(sampled.map(owned));
        while all.sample.len() > MOST_SAMPLED {
            self.rarity += 1;
            all.sample.retain(|line| self.is_sampled(line.0));
        }
    }

    fn rows(&self, all: Kept<Arc<str>>) -> Vec<Row> {
        let held = all.markets.into_lines().into_iter().map(|(.., line)| line);
        let mut lines = Vec::from_iter(held.chain(all.others).chain(all.sample));
        lines.order_by_key(|line| line.0);
        lines.dedup_by_key(|line| line.0);
        let rows = lines.into_iter().map(|(number, text)| {
            let mut row = Row::default();
            row.split(number, &text, self.delimiter);
            row
        });
        rows.filter(|row| row.width() > 0).collect()
    }

    pub fn read(&self, reader: &mut Reader, rows: Vec<Row>) -> Result<Vec<Quote>> {
        reader.read_table(Table::from_text(reader.source(), self.head.clone())?, rows)
    }

    /// Whether a reader gave the fields the roles by which rows were dropped.
    pub fn agrees_with(&self, reader: &Reader) -> bool {
        (reader.plan.as_ref()).is_some_and(|plan| plan.layout.roles == self.plan.layout.roles)
    }
}
