//! Asks again after each update, and prints the answer whenever it changes.

use std::time::{Duration, Instant};

use bellford::market::{Answer, Market};
use bellford::{Error, ErrorKind, Note};

use crate::common::{self, Failure, style};
use crate::output::Printer;
use crate::question::Question;

pub fn warn(message: String) {
    common::tell(style::WARNING, "warning", message);
}

/// Remembers what was said last, so as to say only what is new.
pub struct Watcher<'a> {
    pub printer: Printer<'a>,
    pub shown: Option<Answer>,
    complaint: Option<String>,
    /// The notes of the last answer, or in a replay, of all so far.
    told: Vec<Note>,
}

impl<'a> Watcher<'a> {
    pub fn new(printer: Printer<'a>) -> Self {
        Self {
            printer,
            shown: None,
            complaint: None,
            told: Vec::new(),
        }
    }

    pub fn look(&mut self, market: &Market, load_time: Duration) -> Result<(), Failure> {
        let started = Instant::now();
        let ask = if self.shown.is_none() {
            Question::ask
        } else {
            Question::ask_again
        };
        let answer = match ask(&self.printer.question, market) {
            Ok(answer) => {
                self.complaint = None;
                answer
            }
            // A backtest with answers missing would mislead.
            Err(error) if error.kind() == ErrorKind::Limit && self.printer.time.is_some() => {
                return Err(error.into());
            }
            // A search that was cut short shows neither the old trips to be gone nor new ones.
            Err(error) if error.kind() == ErrorKind::Limit => return self.bear(error, market),
            Err(error) => self.bear(error, market).map(|()| Answer::default())?,
        };
        let search_time = started.elapsed();
        if self
            .shown
            .as_ref()
            .is_some_and(|shown| shown.same_trips(&answer))
        {
            return Ok(());
        }
        for note in &answer.typed_notes {
            if !self.told.contains(note) {
                common::note(note);
                self.told.push(note.clone());
            }
        }
        if self.printer.time.is_none() {
            self.told.clone_from(&answer.typed_notes);
        }
        self.printer
            .print(&answer, market, [load_time, search_time])?;
        self.shown = Some(answer);
        Ok(())
    }

    /// A missing route or currency may yet arrive, and a quote that passes a limit may yet go.
    fn bear(&mut self, error: Error, market: &Market) -> Result<(), Failure> {
        let may_pass = self.shown.is_some()
            || error.kind() == ErrorKind::NoAnswer
            || !self.printer.question.names_are_known(market);
        if !may_pass {
            return Err(error.into());
        }
        if self.printer.time.is_some() {
            return Ok(());
        }
        let complaint = error.message().spelled(common::flag);
        if self.complaint.as_ref() != Some(&complaint) {
            warn(complaint.clone());
            if let Some(hint) = error.typed_hint() {
                common::tell(style::NOTE, "note", hint.spelled(common::flag));
            }
        }
        self.complaint = Some(complaint);
        Ok(())
    }
}
