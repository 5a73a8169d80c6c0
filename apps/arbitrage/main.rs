//! `arbitrage`: best routes and arbitrage cycles in a file of rates.

mod args;
#[path = "../common/columns.rs"]
mod columns;
#[path = "../common/mod.rs"]
mod common;
mod dot;
mod figures;
mod follow;
mod output;
mod question;
mod replay;
mod sheet;
mod split;
mod text;

use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;
use std::time::Instant;

use bellford::input::Source;
use bellford::market::{History, Market, MarketBuilder, Rates, Updates};

use args::Args;
use common::progress::Progress;
use common::{Failure, Format, Out};
use output::Printer;

const STDIN: &str = "-";

fn main() -> ExitCode {
    start(std::env::args_os().collect())
}

/// The whole program, which the Python package also runs.
pub fn start(arguments: Vec<OsString>) -> ExitCode {
    common::run(&arguments, run)
}

fn run(args: Args, out: &mut Out) -> Result<ExitCode, Failure> {
    if args.columns.explain {
        for path in args.files() {
            let rates = read(&args, path)?;
            rates.typed_notes().iter().for_each(common::note);
            columns::explain(out, rates.explanation(), args.format == Format::Json)?;
        }
        return Ok(ExitCode::SUCCESS);
    }
    let from_stdin = args
        .files()
        .filter(|path| path.as_os_str() == STDIN)
        .count();
    if from_stdin + usize::from(args.follow) > 1 {
        return Err(Failure::usage(
            "standard input can be read only once: for one file of rates, or for --follow",
        ));
    }
    let mut printer = Printer {
        out,
        question: args.question(),
        format: args.format,
        wants_stats: args.shared.stats,
        printed: (args.follow || args.replay).then_some(0),
        time: None,
    };
    if args.replay {
        let history = history(&args)?;
        history.typed_notes().iter().for_each(common::note);
        replay::run(builder(&args).build()?, history, printer)?;
        return Ok(ExitCode::SUCCESS);
    }
    let started = Instant::now();
    let (market, updates) = load(&args)?;
    let load_time = started.elapsed();
    market.typed_notes().iter().for_each(common::note);
    printer.question.respell(&market);
    if let Some(updates) = updates {
        follow::run(market, load_time, updates, printer)?;
    } else {
        let started = Instant::now();
        let answer = printer.question.ask(&market)?;
        let search_time = started.elapsed();
        answer.typed_notes.iter().for_each(common::note);
        printer.print(&answer, &market, [load_time, search_time])?;
        // The process ends here, and freeing a large market piece by piece would only delay that.
        std::mem::forget(market);
    }
    Ok(ExitCode::SUCCESS)
}

/// The market, and with `--follow` the stream that updates it.
fn load(args: &Args) -> Result<(Market, Option<Updates>), Failure> {
    let _progress = Progress::start("reading the rates");
    let rates = read(args, &args.rates)?;
    let updates = args
        .follow
        .then(|| rates.updates(args.reading.source(STDIN)));

    let mut builder = builder(args);
    builder = if args.with.is_empty() {
        builder.rates(rates)
    } else {
        builder.venue(&venue_name(&args.rates, args), rates)
    };
    for path in &args.with {
        builder = builder.venue(&venue_name(path, args), read(args, path)?);
    }
    Ok((builder.build()?, updates))
}

fn builder(args: &Args) -> MarketBuilder {
    let builder = Market::builder()
        .fee(args.fee.clone().unwrap_or_default())
        .inverse(args.inverse);
    let builder = args.on.into_iter().fold(builder, MarketBuilder::on);
    args.max_age
        .into_iter()
        .fold(builder, MarketBuilder::max_age)
}

fn history(args: &Args) -> bellford::Result<History> {
    let _progress = Progress::start("reading the rates");
    let open = |path: &Path| {
        let history = History::read(source(args, path), &args.read_options())?;
        Ok(if args.with.is_empty() {
            history
        } else {
            history.venue(&venue_name(path, args))
        })
    };
    (args.with.iter()).try_fold(open(&args.rates)?, |all: History, path| {
        open(path).map(|other| all.merge(other))
    })
}

fn read(args: &Args, path: &Path) -> bellford::Result<Rates> {
    Rates::read(source(args, path), &args.read_options().latest(args.on))
}

/// Fields are named for the main file only.
fn source(args: &Args, path: &Path) -> Source {
    let source = args.reading.source(path);
    if path == args.rates {
        args.columns.apply(source)
    } else {
        source
    }
}

/// A file's name without its folder and extensions, unless another file has the same.
fn venue_name(path: &Path, args: &Args) -> String {
    fn stem(path: &Path) -> &Path {
        let stem = path.file_stem().map_or(path, Path::new);
        let is_packed = path.extension().is_some_and(|extension| extension == "gz");
        stem.file_stem()
            .filter(|_| is_packed)
            .map_or(stem, Path::new)
    }
    let is_shared = args
        .files()
        .any(|other| other != path && stem(other) == stem(path));
    if is_shared { path } else { stem(path) }
        .display()
        .to_string()
}
