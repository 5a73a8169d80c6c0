//! `--follow`: applies each update, and prints the answer whenever it changes.

use std::time::{Duration, Instant};

use bellford::ErrorKind;
use bellford::market::{Market, Updates};

use crate::common::{self, Failure};
use crate::output::Printer;
use crate::watch::{Watcher, warn};

pub fn run(
    mut market: Market,
    load_time: Duration,
    updates: Updates,
    printer: Printer,
) -> Result<(), Failure> {
    let mut watcher = Watcher::new(printer);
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
