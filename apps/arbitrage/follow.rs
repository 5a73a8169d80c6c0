//! `--follow`: applies each update, and prints the answer whenever it changes.

use std::time::{Duration, Instant};

use bellford::market::{Answer, Market, Updates};
use bellford::{Error, ErrorKind, Note};

use super::common::{self, Failure, style};
use super::output::Printer;
use super::question::Question;

pub fn run(
    mut market: Market,
    load_time: Duration,
    updates: Updates,
    printer: Printer,
) -> Result<(), Failure> {
    let mut watcher = Watcher {
        printer,
        shown: None,
        complaint: None,
    };
    watcher.look(&market, load_time)?;
    for quotes in updates {
        let quotes = match quotes {
            Ok(quotes) => quotes,
            Err(error) if error.kind() == ErrorKind::Io => return Err(error.into()),
            Err(error) => {
                warn(error.message().spelled(common::flag) + "; passed over");
                continue;
            }
        };
        let line = quotes
            .first()
            .and_then(|quote| quote.line())
            .unwrap_or_default();
        let started = Instant::now();
        if market.update(quotes)? > 0 {
            warn(format!(
                "the update on line {line} is older than the quote it would replace; passed over"
            ));
        }
        watcher.look(&market, started.elapsed())?;
    }
    Ok(())
}

fn warn(message: String) {
    common::tell(style::WARNING, "warning", message);
}

/// Remembers what was said last, so as to say only what is new.
struct Watcher<'a> {
    printer: Printer<'a>,
    shown: Option<Answer>,
    complaint: Option<String>,
}

impl Watcher<'_> {
    fn look(&mut self, market: &Market, load_time: Duration) -> Result<(), Failure> {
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
        let is_new = |note: &&Note| {
            self.shown
                .as_ref()
                .is_none_or(|shown| !shown.typed_notes.contains(note))
        };
        answer
            .typed_notes
            .iter()
            .filter(is_new)
            .for_each(common::note);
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
