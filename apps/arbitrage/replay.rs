//! `--replay`: plays a history, prints the answer whenever it changes, and sums up.

use std::io::{self, Write};
use std::time::Instant;

use bellford::market::{Backtest, History, Market, Moment};

use crate::common::style::{self, paint};
use crate::common::{Failure, Format, escape};
use crate::figures::duration;
use crate::output::Printer;
use crate::text::{cycle_yield, route_yield, write_warnings};
use crate::watch::Watcher;

pub fn run(mut market: Market, history: History, printer: Printer) -> Result<(), Failure> {
    let (mut watcher, mut backtest, mut was_known) =
        (Watcher::new(printer), Backtest::default(), false);
    for moment in history {
        let (time, quotes) = moment?;
        let started = Instant::now();
        market.update(quotes)?;
        if !was_known && watcher.printer.question.names_are_known(&market) {
            watcher.printer.question.respell(&market);
            was_known = true;
        }
        watcher.printer.time = Some(time);
        watcher.look(&market, started.elapsed())?;
        watcher
            .shown
            .iter()
            .for_each(|answer| backtest.record(time, answer));
    }
    let Printer {
        out,
        question,
        format,
        ..
    } = watcher.printer;
    // A currency that never came, or a route that never was, fails as it would at any one time.
    if !was_known || question.is_route() && backtest.best_route.is_none() {
        question.ask_again(&market)?;
    }
    if format == Format::Text {
        write_summary(out, &backtest)?;
    }
    Ok(())
}

fn write_summary(out: &mut impl Write, backtest: &Backtest) -> io::Result<()> {
    let Backtest {
        updates,
        opportunities,
        ..
    } = *backtest;
    let Some((start, end)) = backtest.start.zip(backtest.end) else {
        return Ok(());
    };
    let s = if updates == 1 { "" } else { "s" };
    writeln!(out, "\n{}", paint(style::FAINT, "--- summary"))?;
    writeln!(out, "{updates} update{s} from {start:#} to {end:#}.")?;
    let (total, longest) = (
        duration(backtest.total_seconds),
        duration(backtest.longest_seconds),
    );
    let mean = duration(backtest.total_seconds / opportunities as f64);
    match opportunities {
        0 => write!(out, "No opportunities."),
        1 => write!(out, "1 opportunity, which lasted {total}."),
        _ => write!(
            out,
            "{opportunities} opportunities, which lasted {total} in all, {mean} on average and {longest} at most."
        ),
    }?;
    let still_open = backtest
        .open_since
        .map(|_| " The last was still open at the end.");
    writeln!(out, "{}", still_open.unwrap_or_default())?;
    let bests = [
        (
            "route",
            &backtest.best_route,
            route_yield as fn(&_) -> String,
        ),
        ("cycle", &backtest.best_cycle, cycle_yield),
    ];
    for (kind, best, result) in bests {
        if let Some(Moment { time, trip, .. }) = best {
            writeln!(
                out,
                "Best {kind}, at {time:#}: {}",
                paint(style::STRONG, escape::terminal(&trip.to_string()))
            )?;
            writeln!(
                out,
                "{}",
                paint(style::GOOD, escape::terminal(&result(trip)))
            )?;
            write_warnings(out, trip)?;
        }
    }
    Ok(())
}
