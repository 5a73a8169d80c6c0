//! Shortest paths and negative cycles in graph files.

mod answer;
mod args;
#[path = "../common/mod.rs"]
mod common;
mod csv;
mod dot;
mod json;
mod question;
mod text;

use std::process::ExitCode;

use args::Args;
use common::{Failure, Format, Out};

fn main() -> ExitCode {
    common::run(run)
}

fn run(args: Args, out: &mut Out) -> Result<ExitCode, Failure> {
    args.check()?;
    let Some(answer) = question::ask(&args)? else {
        return Ok(ExitCode::SUCCESS);
    };
    answer.check_range()?;
    match args.format {
        Format::Text => text::write(out, &answer)?,
        Format::Json => json::write(out, &answer, args.shared.stats)?,
        Format::Csv => csv::write(out, &answer)?,
        Format::Dot => dot::write(out, &answer)?,
    }
    if args.shared.stats && args.format != Format::Json {
        std::io::Write::flush(out)?;
        common::stats(text::stats(&answer));
    }
    answer.check_target(args.hops)?;
    Ok(if answer.cycle().is_some() {
        common::NO_ANSWER.into()
    } else {
        ExitCode::SUCCESS
    })
}
