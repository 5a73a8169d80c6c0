//! Shortest paths and negative cycles in graph files.

mod all_pairs;
mod answer;
mod args;
#[path = "../common/columns.rs"]
mod columns;
#[path = "../common/mod.rs"]
mod common;
mod csv;
mod dot;
mod json;
mod question;
mod text;

use std::ffi::OsString;
use std::io::{ErrorKind, Write};
use std::process::ExitCode;

use answer::{Answer, Effort};
use args::Args;
use common::{Failure, Format, Out};
use question::Question;

fn main() -> ExitCode {
    start(std::env::args_os().collect())
}

/// The whole program, which the Python package also runs.
pub fn start(arguments: Vec<OsString>) -> ExitCode {
    common::run(&arguments, run)
}

fn run(args: Args, out: &mut Out) -> Result<ExitCode, Failure> {
    args.check()?;
    let (mut question, share) = Question::read(&args)?;
    if args.columns.explain {
        let explanation = question.legend.explanation();
        question.progress.take();
        columns::explain(out, explanation, args.format == Format::Json)?;
        return Ok(ExitCode::SUCCESS);
    }
    let found = if args.all_pairs {
        all_pairs::write(out, &args, &mut question)?
    } else {
        question.solve(&args, share)?
    };
    let Some((found, trace)) = found else {
        return Ok(ExitCode::SUCCESS);
    };
    let effort = question.effort(found.stats());
    let answer = Answer {
        trace,
        ..question.answer(found)
    };
    answer.check_trace()?;
    answer.check_range()?;
    // A reader that stops early does not change the verdict.
    match write(out, &args, &answer, &effort) {
        Err(Failure::Output(error)) if error.kind() == ErrorKind::BrokenPipe => {}
        written => written?,
    }
    answer.check_target(args.hops)?;
    Ok(if answer.negative_cycle().is_some() {
        common::NO_ANSWER.into()
    } else {
        ExitCode::SUCCESS
    })
}

fn write(out: &mut Out, args: &Args, answer: &Answer, effort: &Effort) -> Result<(), Failure> {
    let effort = args.shared.stats.then_some(effort);
    match args.format {
        Format::Text => text::write(out, answer)?,
        Format::Json => return json::write(out, answer, effort),
        Format::Csv => csv::write(out, answer)?,
        Format::Dot => dot::write(out, answer)?,
    }
    out.flush()?;
    effort.map(text::stats).into_iter().for_each(common::stats);
    Ok(())
}
