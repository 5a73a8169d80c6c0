//! What the answers over a history come to.

use serde::{Deserialize, Serialize};

use super::answer::{Answer, Trip};
use crate::time::Time;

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
    /// Takes in the answer after the update at `time`.
    pub fn record(&mut self, time: Time, answer: &Answer) {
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
