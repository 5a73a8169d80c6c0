//! A backtest: one question, asked of a market after each update of a history.

use serde::{Deserialize, Serialize};

use super::answer::{Answer, Trip};
use super::market::Market;
use super::read::History;
use crate::time::Time;
use crate::{Error, ErrorKind, Result};

/// Plays a history into a market.
///
/// ```
/// use bellford::market::{History, Market, ReadOptions, Replay, Search};
///
/// let history = History::read("fixtures/ticks.csv", &ReadOptions::new())?;
/// let mut replay = Replay::new(Market::new([])?, history);
/// while let Some((time, answer)) = replay.advance(|market| market.cycles(&Search::new()))? {
///     println!("{time:#}: {} cycles", answer.cycles.len());
/// }
/// assert!(replay.summary().opportunities > 0);
/// # Ok::<(), bellford::Error>(())
/// ```
#[derive(Debug)]
pub struct Replay {
    market: Market,
    history: History,
    last: Option<Answer>,
    /// Why there is no answer, as long as there has never been one.
    failure: Option<Error>,
    summary: Backtest,
}

impl Replay {
    /// `market` has the options, such as a fee, and any quotes to start from.
    pub fn new(market: Market, history: History) -> Self {
        Self {
            market,
            history,
            last: None,
            failure: None,
            summary: Backtest::default(),
        }
    }

    /// Plays on until the answer to `ask` has other trips, and gives it with its time; `None` at
    /// the end. While a currency or a route is missing, the answer is empty.
    ///
    /// # Errors
    /// If the history is at fault or a search reaches a limit; and at the end, if `ask` has failed
    /// every time.
    pub fn advance(
        &mut self,
        ask: impl Fn(&Market) -> Result<Answer>,
    ) -> Result<Option<(Time, Answer)>> {
        for moment in &mut self.history {
            let (time, quotes) = moment?;
            self.market.update(quotes)?;
            let answer = match ask(&self.market) {
                Ok(answer) => {
                    self.failure = None;
                    answer
                }
                Err(error) if error.kind() == ErrorKind::NoAnswer || is_unknown(&error) => {
                    if self.last.is_none() || self.failure.is_some() {
                        self.failure = Some(error);
                    }
                    Answer::default()
                }
                Err(error) => return Err(error),
            };
            self.summary.record(time, &answer);
            if self
                .last
                .as_ref()
                .is_none_or(|last| !last.same_trips(&answer))
            {
                self.last = Some(answer.clone());
                return Ok(Some((time, answer)));
            }
        }
        self.failure.take().map_or(Ok(None), Err)
    }

    /// The market as it stands.
    pub fn market(&self) -> &Market {
        &self.market
    }

    /// What the answers so far come to.
    pub fn summary(&self) -> &Backtest {
        &self.summary
    }
}

/// A summary of answers in order of time.
///
/// An opportunity is a stretch of time in which there is some cycle. One that is still open counts
/// up to the last answer.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Backtest {
    /// How many answers there were.
    pub updates: u64,
    /// The time of the first.
    pub start: Option<Time>,
    /// The time of the last.
    pub end: Option<Time>,
    /// How many opportunities there were.
    pub opportunities: u64,
    /// How long they lasted in all.
    pub total_seconds: f64,
    /// How long the longest lasted.
    pub longest_seconds: f64,
    /// When the one that is still open began.
    pub open_since: Option<Time>,
    /// The cycle of the greatest profit, or with no amount, of the greatest gain.
    pub best_cycle: Option<Moment>,
    /// The route of the best rate.
    pub best_route: Option<Moment>,
}

/// A trip, and when it was first there.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Moment {
    /// The time of the update.
    pub time: Time,
    /// The trip as it was then.
    pub trip: Trip,
}

impl Backtest {
    fn record(&mut self, time: Time, answer: &Answer) {
        if let Some((opened, last)) = self.open_since.zip(self.end) {
            self.total_seconds += time.since(last).as_secs_f64();
            self.longest_seconds = self.longest_seconds.max(time.since(opened).as_secs_f64());
        }
        let is_open = !answer.cycles.is_empty();
        self.opportunities += u64::from(is_open && self.open_since.is_none());
        self.open_since = self.open_since.or(Some(time)).filter(|_| is_open);
        self.updates += 1;
        (self.start, self.end) = (self.start.or(Some(time)), Some(time));
        keep_best(&mut self.best_cycle, time, &answer.cycles, |cycle| {
            cycle.profit.or(cycle.gain).unwrap_or(cycle.rate)
        });
        keep_best(&mut self.best_route, time, &answer.routes, |route| {
            route.rate
        });
    }
}

fn keep_best(best: &mut Option<Moment>, time: Time, trips: &[Trip], worth: fn(&Trip) -> f64) {
    let is_better = |trip: &&Trip| {
        best.as_ref()
            .is_none_or(|best| worth(trip) > worth(&best.trip))
    };
    if let Some(trip) = trips.first().filter(is_better).cloned() {
        *best = Some(Moment { time, trip });
    }
}

/// Only a refused setting would be refused at every time. A name may yet appear.
fn is_unknown(error: &Error) -> bool {
    error.kind() == ErrorKind::Invalid && error.message().settings().next().is_none()
}
