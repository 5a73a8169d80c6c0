//! Prints answers in the chosen format.

use std::io::Write;
use std::time::Duration;

use bellford::input::Time;
use bellford::market::{Answer, Market};
use serde::Serialize;

use super::common::style::{self, paint};
use super::common::{self, Failure, Format, Out};
use super::question::Question;
use super::{dot, sheet, split, text};

#[derive(Serialize)]
struct Json<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    time: Option<Time>,
    #[serde(flatten)]
    answer: &'a Answer,
    #[serde(skip_serializing_if = "Option::is_none")]
    stats: Option<&'a Stats>,
}

#[derive(Serialize)]
struct Stats {
    currencies: usize,
    rates: usize,
    steps: u64,
    /// Reading and building, or in a stream, applying the update.
    load_seconds: f64,
    search_seconds: f64,
}

pub struct Printer<'a> {
    pub out: &'a mut Out,
    pub question: Question,
    pub format: Format,
    pub wants_stats: bool,
    /// In a stream, the number of answers printed so far.
    pub printed: Option<u64>,
    /// In a replay, the time that it has come to.
    pub time: Option<Time>,
}

impl Printer<'_> {
    /// Prints an answer, which took these times to load and to search. Only a replay waits to flush.
    pub fn print(
        &mut self,
        answer: &Answer,
        market: &Market,
        [load, search]: [Duration; 2],
    ) -> Result<(), Failure> {
        let stats = self.wants_stats.then(|| Stats {
            currencies: market.currencies().count(),
            rates: market.rate_count(),
            steps: answer.steps,
            load_seconds: load.as_secs_f64(),
            search_seconds: search.as_secs_f64(),
        });
        self.printed = self.printed.map(|count| count + 1);
        let heading = match (self.time, self.printed) {
            (Some(time), _) => Some(format!("--- {time:#}")),
            (None, Some(serial @ 2..)) => Some(format!("--- answer {serial}")),
            _ => None,
        };
        if let Some(heading) = heading.filter(|_| self.format == Format::Text) {
            let gap = if self.printed == Some(1) { "" } else { "\n" };
            writeln!(self.out, "{gap}{}", paint(style::FAINT, heading))?;
        }
        match (self.format, &answer.split) {
            (Format::Text, Some(split)) => {
                split::write_text(self.out, split, answer, &self.question)?
            }
            (Format::Dot, Some(split)) => split::write_dot(self.out, split)?,
            (Format::Text, None) => text::write(self.out, answer, &self.question)?,
            (Format::Json, _) => common::write_json(
                self.out,
                &Json {
                    time: self.time,
                    answer,
                    stats: stats.as_ref(),
                },
            )?,
            (Format::Csv, _) => match self.time {
                Some(time) => sheet::write_series(
                    self.out,
                    answer,
                    &self.question,
                    time,
                    self.printed == Some(1),
                )?,
                None => sheet::write(self.out, answer, self.printed)?,
            },
            (Format::Dot, None) => dot::write(self.out, answer, market, &self.question)?,
        }
        if self.time.is_none() {
            self.out.flush()?;
        }
        if let Some(Stats {
            currencies,
            rates,
            steps,
            ..
        }) = stats.filter(|_| self.format != Format::Json)
        {
            common::stats(format!(
                "{currencies} currencies and {rates} rates loaded in {load:.2?}; {steps} steps of search in {search:.2?}"
            ));
        }
        Ok(())
    }
}
