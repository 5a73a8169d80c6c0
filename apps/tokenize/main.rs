//! `tokenize`: splits text into words or subword pieces.

mod args;
#[path = "../common/columns.rs"]
mod columns;
#[path = "../common/mod.rs"]
mod common;
mod dot;
mod evaluate;
mod figures;
mod input;
mod make;
mod render;
mod stream;

use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;
use std::time::Instant;

use args::{Args, Format};
use common::progress::Progress;
use common::{Failure, Out};
use input::Input;
use render::Job;

fn main() -> ExitCode {
    start(std::env::args_os().collect())
}

/// The whole program, which the Python package also runs.
pub fn start(arguments: Vec<OsString>) -> ExitCode {
    common::run(&arguments, run)
}

fn run(args: Args, out: &mut Out) -> Result<ExitCode, Failure> {
    check(&args)?;
    if let Some(output) = &args.learning.output {
        let make = if args.learning.compile {
            make::compile
        } else {
            make::learn
        };
        return make(&args, output, out).map(|()| ExitCode::SUCCESS);
    }
    let started = Instant::now();
    let loading = Progress::start("loading the lexicon");
    let tokenizer = args.builder().build()?;
    drop(loading);
    let load_seconds = started.elapsed().as_secs_f64();
    tokenizer.typed_notes().iter().for_each(common::note);
    if args.columns.explain {
        columns::explain(out, tokenizer.explanation(), args.format == Format::Json)?;
        return Ok(ExitCode::SUCCESS);
    }
    // What no line can be answered with is refused before any is read.
    if args.format == Format::Ids {
        tokenizer.encode("")?;
    }
    tokenizer.sample_with_alpha("", 0, 0, args.alpha)?;

    let job = Job::new(&args, tokenizer, load_seconds);
    let started = Instant::now();
    let totals = match &args.evaluate {
        Some(gold) => evaluate::run(&args, gold, &job, out)?,
        None => {
            let alternatives = args.nbest.or(args.sample).unwrap_or(1);
            stream::run(
                job,
                Input::of_text(&args).for_output(alternatives as usize),
                out,
            )?
        }
    };
    if args.shared.stats && args.format != Format::Json {
        let seconds = started.elapsed().as_secs_f64();
        common::stats(format_args!("loaded the lexicon in {load_seconds:.3} s"));
        common::stats(format_args!(
            "{} lines, {} bytes, {} tokens in {seconds:.3} s ({:.1} MB/s, with reading and writing)",
            totals.lines,
            totals.bytes,
            totals.tokens,
            totals.bytes as f64 / 1e6 / seconds.max(1e-9),
        ));
    }
    Ok(ExitCode::SUCCESS)
}

/// Refuses flags that do not go together.
fn check(args: &Args) -> Result<(), Failure> {
    if args.format == Format::Dot && (args.nbest.is_some() || args.sample.is_some()) {
        return Err(Failure::usage(
            "--format dot draws the whole lattice, so it does not go with --nbest or --sample",
        ));
    }
    if args.evaluate.is_some() && matches!(args.format, Format::Ids | Format::Dot) {
        return Err(Failure::usage("--evaluate prints text or json"));
    }
    let by_default = args.files.is_empty()
        && args.text.is_none()
        && args.evaluate.is_none()
        && args.learning.learn.is_none()
        && !args.learning.compile
        && !args.columns.explain;
    let paths = args
        .files
        .iter()
        .chain(&args.lexicon)
        .chain(&args.user)
        .chain(&args.bigrams)
        .chain(&args.evaluate)
        .chain(&args.learning.learn);
    if paths.filter(|path| *path == Path::new("-")).count() + usize::from(by_default) > 1 {
        return Err(Failure::usage(
            "standard input can be read only once, so give the text as a FILE or with --text",
        ));
    }
    Ok(())
}
