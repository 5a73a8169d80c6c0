//! Orders the messages of a stream by their sequence numbers.

use std::sync::Arc;

use foldhash::HashMap;

use super::plan::{Plan, Reading};
use super::roles::Role;
use crate::decimal::Decimal;
use crate::input::Row;
use crate::market::quote::{Mark, PoolKey, Quote};

/// Two currencies, a venue and a pool.
pub(super) type Market = (Arc<str>, Arc<str>, Option<Arc<str>>, Option<PoolKey>);

/// The sequence number of each market's last whole book.
#[derive(Clone, Debug, Default)]
pub(super) struct Snapshots(HashMap<Market, Option<Decimal>>);

impl Snapshots {
    /// Keeps each market's quotes of the highest number, and the deltas that they do not hold yet.
    pub(super) fn keep_latest(&mut self, plan: &Plan, rows: &[Row], reading: &mut Reading) {
        let Some(field) = plan.layout.roles.get(Role::Sequence) else {
            return;
        };
        let number = |row: u32| rows[row as usize].cell(field).parse::<Decimal>().ok();
        let market = |quote: &Quote| {
            (
                quote.base.clone(),
                quote.counter.clone(),
                quote.venue.clone(),
                quote.pool_key(),
            )
        };
        let is_whole = |quote: &Quote| !matches!(quote.mark, Some(Mark::Delta { .. }));
        let mut latest = HashMap::default();
        for (quote, &row) in reading
            .quotes
            .iter()
            .zip(&reading.rows)
            .filter(|(quote, _)| is_whole(quote))
        {
            let highest = latest.entry((market(quote), quote.time)).or_insert(None);
            *highest = number(row).max(highest.take());
            if quote.mark == Some(Mark::Level) {
                self.0.insert(market(quote), highest.clone());
            }
        }
        let is_kept = |(quote, row): &(Quote, u32)| match is_whole(quote) {
            true => latest[&(market(quote), quote.time)] == number(*row),
            false => self
                .0
                .get(&market(quote))
                .is_none_or(|held| number(*row) > *held),
        };
        let all = std::mem::take(&mut reading.quotes)
            .into_iter()
            .zip(std::mem::take(&mut reading.rows));
        (reading.quotes, reading.rows) = all.filter(is_kept).unzip();
    }
}
