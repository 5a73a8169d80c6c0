//! The best trips found so far, and the bar that another must clear to join them.

use std::cmp::{Ordering, Reverse};
use std::collections::BTreeSet;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use foldhash::HashMap;

use super::goal::{Goal, Valuation};
use crate::market::network::Network;
use crate::market::ratio::Ratio;
use crate::market::weight::{Weight, weigh};

/// A trip and what it is worth. The order is total, and the best trip is the least.
#[derive(Clone, Debug)]
pub(in crate::market) struct Found {
    pub(in crate::market) path: Vec<u32>,
    pub(in crate::market) value: Valuation,
    /// The path in terms of the network's ranking.
    ranks: Vec<u32>,
}

impl Found {
    pub(super) fn new(network: &Network, path: Vec<u32>, value: Valuation) -> Self {
        let rank = &network.ranking().rank;
        Self {
            ranks: path
                .iter()
                .map(|&currency| rank[currency as usize])
                .collect(),
            path,
            value,
        }
    }

    /// The trip along `path` that takes the best rate on each leg, if it can be made.
    pub(super) fn by_best_offers(
        network: &Network,
        goal: &impl Goal,
        path: Vec<u32>,
    ) -> Option<Self> {
        let value = goal.value(network, &path, vec![0; path.len() - 1])?;
        Some(Self::new(network, path, value))
    }

    fn key(&self) -> impl Ord {
        (
            Reverse(&self.value.score),
            self.ranks.len(),
            &self.ranks,
            &self.value.offers,
        )
    }
}

impl Ord for Found {
    fn cmp(&self, other: &Self) -> Ordering {
        self.key().cmp(&other.key())
    }
}

impl PartialOrd for Found {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Found {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Found {}

/// What a trip must beat, in each of the forms that the search prunes by.
#[derive(Debug)]
pub(super) struct Bar {
    last: Arc<Found>,
    /// The score of `last`.
    pub(super) score: f64,
    /// With a lower marginal rate than this, no trip scores as much.
    pub(super) rate: Ratio,
    /// The weight of `rate`.
    pub(super) weight: Weight,
}

impl Bar {
    fn new(last: Arc<Found>, goal: &impl Goal) -> Arc<Self> {
        let rate = goal.rate_needed(&last.value.score);
        Arc::new(Self {
            score: last.value.score.to_f64(),
            weight: weigh(&rate),
            rate,
            last,
        })
    }

    pub(super) fn admits(&self, found: &Found) -> bool {
        *found < *self.last
    }

    /// Whether an equal score could be enough for a trip of `legs` whose ranks begin with `ranks`.
    pub(super) fn admits_tie(&self, legs: usize, ranks: impl Iterator<Item = u32>) -> bool {
        let by_ranks = || ranks.cmp(self.last.ranks.iter().copied());
        (legs + 1)
            .cmp(&self.last.ranks.len())
            .then_with(by_ranks)
            .is_le()
    }
}

#[derive(Default)]
struct Entries {
    best_first: BTreeSet<Arc<Found>>,
    by_path: HashMap<Vec<u32>, Arc<Found>>,
    bar: Option<Arc<Bar>>,
}

/// The best `top` trips, one for each path, shared between threads.
pub(super) struct Board {
    top: usize,
    entries: Mutex<Entries>,
    /// Counts the raises of the bar, so that a thread can tell without locking.
    edition: AtomicU64,
}

impl Board {
    /// Takes any trip until it is full.
    pub(super) fn for_routes(top: usize) -> Self {
        Self {
            top,
            entries: Mutex::default(),
            edition: AtomicU64::new(0),
        }
    }

    /// Takes only trips that beat staying at home, which has no legs and so wins any tie.
    pub(super) fn for_cycles(top: usize, goal: &impl Goal) -> Self {
        let value = Valuation {
            score: goal.break_even(),
            amount_in: None,
            offers: Vec::new(),
        };
        let at_home = Found {
            path: Vec::new(),
            ranks: Vec::new(),
            value,
        };
        let board = Self::for_routes(top);
        board.lock().bar = Some(Bar::new(Arc::new(at_home), goal));
        board
    }

    #[inline]
    pub(super) fn edition(&self) -> u64 {
        self.edition.load(Relaxed)
    }

    pub(super) fn bar(&self) -> Option<Arc<Bar>> {
        self.lock().bar.clone()
    }

    pub(super) fn submit(&self, found: Found, goal: &impl Goal) {
        let found = Arc::new(found);
        let Entries {
            best_first,
            by_path,
            bar,
        } = &mut *self.lock();
        let rival = by_path.get(&found.path);
        if bar.as_ref().is_some_and(|bar| !bar.admits(&found))
            || rival.is_some_and(|rival| *rival <= found)
        {
            return;
        }
        if let Some(beaten) = by_path.insert(found.path.clone(), Arc::clone(&found)) {
            best_first.remove(&beaten);
        }
        best_first.insert(found);
        if best_first.len() > self.top
            && let Some(dropped) = best_first.pop_last()
        {
            by_path.remove(&dropped.path);
        }
        if best_first.len() == self.top {
            *bar = best_first
                .last()
                .map(|last| Bar::new(Arc::clone(last), goal));
            self.edition.fetch_add(1, Relaxed);
        }
    }

    /// Best first.
    pub(super) fn trips(&self) -> Vec<Found> {
        self.lock()
            .best_first
            .iter()
            .map(|found| Found::clone(found))
            .collect()
    }

    fn lock(&self) -> MutexGuard<'_, Entries> {
        self.entries.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
