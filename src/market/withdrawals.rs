//! When markets were withdrawn, so that an older update cannot revive one.

use std::sync::Arc;

use foldhash::HashMap;

use super::currencies::fold;
use super::quote::{PoolKey, Quote};
use crate::sorting::Sorting;
use crate::time::Time;

/// Past this many, the older half is forgotten, so that memory does not grow with a stream.
const MOST: usize = 1 << 16;

/// A venue, a pool and two names. A currency's number is reused once nothing quotes it.
type Key = (Option<Arc<str>>, Option<PoolKey>, [String; 2]);

pub(super) type Withdrawal = (Key, Time);

#[derive(Clone, Debug, Default)]
pub(super) struct Withdrawals(HashMap<Key, Time>);

impl Withdrawals {
    pub(super) fn add(&mut self, quote: &Quote, time: Time) {
        self.0.insert(key(quote), time);
        if self.0.len() > MOST {
            let mut times: Vec<Time> = self.0.values().copied().collect();
            let (_, &mut median, _) = times.select_nth_unstable(MOST / 2);
            self.0.retain(|_, time| *time > median);
        }
    }

    pub(super) fn all(&self) -> Vec<Withdrawal> {
        let mut all = Vec::from_iter(self.0.clone());
        all.order();
        all
    }

    /// Whether the quote's market was withdrawn after it was made.
    pub(super) fn supersedes(&self, quote: &Quote) -> bool {
        let made = quote.time().filter(|_| !self.0.is_empty());
        made.is_some_and(|made| {
            self.0
                .get(&key(quote))
                .is_some_and(|&withdrawn| made < withdrawn)
        })
    }
}

impl FromIterator<Withdrawal> for Withdrawals {
    fn from_iter<I: IntoIterator<Item = Withdrawal>>(all: I) -> Self {
        Self(all.into_iter().collect())
    }
}

fn key(quote: &Quote) -> Key {
    let mut names = [quote.base(), quote.counter()].map(|name| fold(name).into_owned());
    names.order();
    (quote.venue.clone(), quote.pool_key(), names)
}
