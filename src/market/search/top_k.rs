//! The best trips found so far, and the threshold that another must clear to join them.

use std::cmp::{Ordering, Reverse};
use std::collections::BTreeSet;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use foldhash::HashMap;

use super::min_amounts::MinAmounts;
use super::objective::{Objective, Proposal, Valuation};
use crate::market::network::{Network, Region};
use crate::market::rational::Rational;
use crate::market::weight::{Weight, weigh};

/// The most trips in one answer. Each takes some kilobytes.
pub(super) const MOST_TRIPS: usize = 200_000;

/// A trip and what it is worth. The order is total, and the best trip is the least.
#[derive(Clone, Debug)]
pub(in crate::market) struct Candidate {
    pub(in crate::market) path: Vec<u32>,
    pub(in crate::market) value: Valuation,
    /// The path in terms of the network's ranking.
    ranks: Vec<u32>,
}

impl Candidate {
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
        objective: &impl Objective,
        path: Vec<u32>,
    ) -> Option<Self> {
        let offers = vec![0; path.len() - 1];
        let mut shared = network.chosen(&path, &offers);
        shared.retain(|offer| offer.is_shared());
        while let Some(last) = shared.pop() {
            if shared.iter().any(|offer| offer.shares_pool_with(last)) {
                return None;
            }
        }
        let trip = Proposal {
            path: &path,
            offers,
            to_beat: 0.0,
        };
        let value = objective.value(network, trip, &mut 0)?;
        Some(Self::new(network, path, value))
    }

    /// What must be held on the way for another trip of at most `hops` to score as much.
    pub(super) fn min_amounts(
        &self,
        network: &Network,
        region: &Region,
        hops: usize,
    ) -> MinAmounts {
        let target = self.path[self.path.len() - 1];
        MinAmounts::to_reach(target, self.value.score.to_f64(), network, region, hops)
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

impl Ord for Candidate {
    fn cmp(&self, other: &Self) -> Ordering {
        self.key().cmp(&other.key())
    }
}

impl PartialOrd for Candidate {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Candidate {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Candidate {}

/// What a trip must beat, in each of the forms that the search prunes by.
#[derive(Debug)]
pub(super) struct Threshold {
    last: Arc<Candidate>,
    /// The score of `last`.
    pub(super) score: f64,
    /// With a lower marginal rate than this, no trip scores as much.
    pub(super) rate: Rational,
    /// The weight of `rate`.
    pub(super) weight: Weight,
}

impl Threshold {
    fn new(
        last: Arc<Candidate>,
        objective: &impl Objective,
        least_rate: Option<&Rational>,
    ) -> Arc<Self> {
        let needed = objective.rate_needed(&last.value.score);
        // A cycle at exactly the least rate counts, so it must not look like a tie that loses.
        let just_under = least_rate.map(|rate| rate.saturating_sub(&Rational::decimal(1_u32, -30)));
        let rate = just_under.filter(|least| *least > needed).unwrap_or(needed);
        Arc::new(Self {
            score: last.value.score.to_f64(),
            weight: weigh(&rate),
            rate,
            last,
        })
    }

    pub(super) fn admits(&self, candidate: &Candidate) -> bool {
        *candidate < *self.last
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
    best_first: BTreeSet<Arc<Candidate>>,
    /// Each with its score as a float.
    by_path: HashMap<Vec<u32>, (Arc<Candidate>, f64)>,
    threshold: Option<Arc<Threshold>>,
}

/// The best `top` trips, one for each path, shared between threads.
pub(super) struct TopK {
    top: usize,
    /// What a cycle must yield for each unit, if more than to gain at all.
    least_rate: Option<Rational>,
    entries: Mutex<Entries>,
    /// Counts the raises of the threshold, so that a thread can tell without locking.
    version: AtomicU64,
}

impl TopK {
    /// Takes any trip until it has `top`.
    pub(super) fn for_routes(top: usize) -> Self {
        Self {
            top,
            least_rate: None,
            entries: Mutex::default(),
            version: AtomicU64::new(0),
        }
    }

    /// Takes only profitable trips: the first threshold is the empty trip, which breaks even and
    /// wins any tie.
    pub(super) fn for_cycles(
        top: usize,
        objective: &impl Objective,
        least_rate: Option<&Rational>,
    ) -> Self {
        let value = Valuation {
            score: objective.break_even(),
            amount_in: None,
            offers: Vec::new(),
        };
        let empty = Candidate {
            path: Vec::new(),
            ranks: Vec::new(),
            value,
        };
        let top_k = Self {
            least_rate: least_rate.cloned(),
            ..Self::for_routes(top)
        };
        top_k.lock().threshold = Some(Threshold::new(Arc::new(empty), objective, least_rate));
        top_k
    }

    #[inline]
    pub(super) fn version(&self) -> u64 {
        self.version.load(Relaxed)
    }

    pub(super) fn threshold(&self) -> Option<Arc<Threshold>> {
        self.lock().threshold.clone()
    }

    /// The score of the trip that it holds along `path`.
    pub(super) fn score_of(&self, path: &[u32]) -> Option<f64> {
        Some(self.lock().by_path.get(path)?.1)
    }

    /// Whether more trips were asked for, and have been found, than an answer may have.
    pub(super) fn is_overfull(&self) -> bool {
        self.top > MOST_TRIPS && self.lock().best_first.len() > MOST_TRIPS
    }

    pub(super) fn submit(&self, candidate: Candidate, objective: &impl Objective) {
        if self
            .least_rate
            .as_ref()
            .is_some_and(|least| candidate.value.cycle_rate() < *least)
        {
            return;
        }
        let candidate = Arc::new(candidate);
        let Entries {
            best_first,
            by_path,
            threshold,
        } = &mut *self.lock();
        let same_path = by_path.get(&candidate.path);
        if threshold
            .as_ref()
            .is_some_and(|threshold| !threshold.admits(&candidate))
            || same_path.is_some_and(|(same_path, _)| *same_path <= candidate)
        {
            return;
        }
        let entry = (Arc::clone(&candidate), candidate.value.score.to_f64());
        if let Some((beaten, _)) = by_path.insert(candidate.path.clone(), entry) {
            best_first.remove(&beaten);
        }
        best_first.insert(candidate);
        if best_first.len() > self.top
            && let Some(dropped) = best_first.pop_last()
        {
            by_path.remove(&dropped.path);
        }
        if best_first.len() == self.top {
            *threshold = best_first
                .last()
                .map(|last| Threshold::new(Arc::clone(last), objective, self.least_rate.as_ref()));
            self.version.fetch_add(1, Relaxed);
        }
    }

    /// Best first.
    pub(super) fn trips(&self) -> Vec<Candidate> {
        self.lock()
            .best_first
            .iter()
            .map(|candidate| Candidate::clone(candidate))
            .collect()
    }

    fn lock(&self) -> MutexGuard<'_, Entries> {
        self.entries.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
