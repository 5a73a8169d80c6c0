//! The options of a search.

use std::fmt;
use std::sync::Arc;

use super::budget::Progress;
use crate::decimal::Decimal;
use crate::market::thresholds::Gain;

/// How many trips to find, how long they may be, and for what amount.
///
/// ```
/// # use bellford::market::Search;
/// let search = Search::new().top(3).max_hops(5).amount(1000.0);
/// ```
#[derive(Clone)]
pub struct Search {
    pub(super) top: Option<usize>,
    pub(super) max_hops: Option<usize>,
    /// A float that is no number is kept, to be refused with the question.
    pub(super) amount: Option<Result<Decimal, f64>>,
    pub(super) only: Option<Vec<String>>,
    pub(super) exclude: Vec<String>,
    pub(super) min_gain: Option<Gain>,
    pub(super) work_limit: u64,
    pub(super) progress: Option<Arc<Progress>>,
}

impl Search {
    /// The steps that a search may take unless told otherwise: some seconds' worth.
    pub const DEFAULT_WORK_LIMIT: u64 = 1_000_000_000;

    /// The best route and the five best cycles, by rate.
    pub fn new() -> Self {
        Self {
            top: None,
            max_hops: None,
            amount: None,
            only: None,
            exclude: Vec::new(),
            min_gain: None,
            work_limit: Self::DEFAULT_WORK_LIMIT,
            progress: None,
        }
    }

    /// Finds the `count` best routes and cycles.
    #[must_use]
    pub fn top(mut self, count: usize) -> Self {
        self.top = Some(count);
        self
    }

    /// Allows no trip more than this many legs.
    #[must_use]
    pub fn max_hops(mut self, legs: usize) -> Self {
        self.max_hops = Some(legs);
        self
    }

    /// Trades through the real depth of books and pools.
    ///
    /// A route converts all of `amount`. A cycle through a currency spends at most `amount`, and
    /// is ranked by its profit at its best size.
    #[must_use]
    pub fn amount(mut self, amount: f64) -> Self {
        self.amount = Some(Decimal::try_from(amount).or(Err(amount)));
        self
    }

    /// As [`amount`](Self::amount), with more digits than a float holds.
    #[must_use]
    pub fn exact_amount(mut self, amount: Decimal) -> Self {
        self.amount = Some(Ok(amount));
        self
    }

    /// Passes through no currencies but these. Those that the question names are always allowed.
    #[must_use]
    pub fn only(mut self, currencies: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.only = Some(currencies.into_iter().map(Into::into).collect());
        self
    }

    /// Passes through none of these currencies.
    #[must_use]
    pub fn exclude(mut self, currencies: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.exclude = currencies.into_iter().map(Into::into).collect();
        self
    }

    /// Lists only the cycles that gain as much; with an amount, at their most profitable size.
    #[must_use]
    pub fn min_gain(mut self, gain: Gain) -> Self {
        self.min_gain = Some(gain);
        self
    }

    /// Fails with [`ErrorKind::Limit`](crate::ErrorKind::Limit) after this many steps. A step is
    /// about the work of examining one edge.
    #[must_use]
    pub fn work_limit(mut self, steps: u64) -> Self {
        self.work_limit = steps;
        self
    }

    /// Has a long search report the steps it has taken and their limit, from any of its threads.
    #[must_use]
    pub fn progress(mut self, report: impl Fn(u64, u64) + Send + Sync + 'static) -> Self {
        self.progress = Some(Arc::new(report));
        self
    }
}

impl Default for Search {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Search {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Search")
            .field("top", &self.top)
            .field("max_hops", &self.max_hops)
            .field("amount", &self.amount)
            .field("only", &self.only)
            .field("exclude", &self.exclude)
            .field("min_gain", &self.min_gain)
            .field("work_limit", &self.work_limit)
            .finish_non_exhaustive()
    }
}
