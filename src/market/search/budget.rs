//! The limit on a search's work, shared between its threads.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::interrupt::Watched;

/// Called with the steps taken so far and the limit.
pub(super) type Progress = dyn Fn(u64, u64) + Send + Sync;

/// What one product of exact rates counts for, where examining an edge is one step.
pub(super) const EXACT_STEP: u64 = 50;

/// Progress is reported whenever this many more steps have been taken.
const REPORT_EVERY: u64 = 1 << 22;

/// The limit on work or on trips was reached, or the search was interrupted.
#[derive(Clone, Copy, Debug)]
pub(super) struct Exhausted;

pub(super) struct Budget<'a> {
    limit: u64,
    spent: AtomicU64,
    /// The limit of each optional search.
    spare: AtomicU64,
    progress: Option<&'a Progress>,
    is_shared: bool,
    interrupt: Watched,
}

impl<'a> Budget<'a> {
    pub(super) fn new(limit: u64, progress: Option<&'a Progress>) -> Self {
        Self {
            limit,
            spent: AtomicU64::new(0),
            spare: AtomicU64::new(limit / 20),
            progress,
            is_shared: true,
            interrupt: Watched::here(),
        }
    }

    /// Whether several threads may spend it.
    pub(super) fn is_shared(&self) -> bool {
        self.is_shared
    }

    pub(super) fn spent(&self) -> u64 {
        self.spent.load(Relaxed)
    }

    pub(super) fn spend(&self, steps: u64) -> Result<(), Exhausted> {
        let before = self.spent.fetch_add(steps, Relaxed);
        let after = before + steps;
        if after > self.limit || self.interrupt.is_raised() {
            return Err(Exhausted);
        }
        if let Some(report) = self
            .progress
            .filter(|_| before / REPORT_EVERY != after / REPORT_EVERY)
        {
            report(after, self.limit);
        }
        Ok(())
    }

    pub(super) fn limit_optional(&self, steps: u64) {
        self.spare.fetch_min(steps, Relaxed);
    }

    /// Gives at most a twentieth of the limit to a search that the answer can do without.
    ///
    /// It runs on one thread, so that it gives up at the same point every time.
    pub(super) fn optional<T>(&self, search: impl FnOnce(&Self) -> T) -> T {
        let side = Self {
            is_shared: false,
            interrupt: self.interrupt.clone(),
            ..Self::new(self.spare.load(Relaxed), None)
        };
        let outcome = search(&side);
        self.spent.fetch_add(side.spent(), Relaxed);
        outcome
    }
}
