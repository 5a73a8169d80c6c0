//! `--replay`: plays a history, prints the answer whenever it changes, and sums up.

use std::cell::Cell;
use std::io::{self, Write};
use std::time::{Duration, Instant};

use bellford::market::{Backtest, History, Market, Moment, Replay};

use super::common::style::{self, paint};
use super::common::{self, Failure, Format, escape};
use super::figures::duration;
use super::output::Printer;
use super::text::{cycle_yield, route_yield, write_warnings};

pub fn run(market: Market, history: History, mut printer: Printer) -> Result<(), Failure> {
    let (mut replay, mut told) = (Replay::new(market, history), Vec::new());
    let mut started = Instant::now();
    let searching = Cell::new(Duration::ZERO);
    while let Some((time, answer)) = replay.advance(|market| {
        let started = Instant::now();
        let answer = printer.question.ask_again(market);
        searching.set(searching.get() + started.elapsed());
        answer
    })? {
        for note in &answer.typed_notes {
            if !told.contains(note) {
                common::note(note);
                told.push(note.clone());
            }
        }
        let search_time = searching.take();
        let load_time = started.elapsed().saturating_sub(search_time);
        printer.question.respell(replay.market());
        printer.time = Some(time);
        printer.print(&answer, replay.market(), [load_time, search_time])?;
        started = Instant::now();
    }
    if printer.format == Format::Text {
        write_summary(printer.out, replay.summary())?;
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
            write_warnings(out, &trip.warnings)?;
        }
    }
    Ok(())
}
