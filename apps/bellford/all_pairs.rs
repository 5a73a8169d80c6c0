//! `--all-pairs`: each source is solved and formatted on one thread, and written in order.

use std::io::Write;

use bellford::{Solution, Stats};

use super::answer::{Answer, Found};
use super::args::Args;
use super::common::{self, Failure, Format, Out};
use super::question::{Question, Solved, solver};
use super::{csv, json, text};

/// Writes all the paths, or else returns the negative cycle to be written as any other.
pub fn write(
    out: &mut Out,
    args: &Args,
    question: &mut Question,
) -> Result<Option<Solved>, Failure> {
    let graph = question.graph.as_ref().expect("a cluster is refused");
    let pairs = solver(args).all_pairs(graph)?;
    let mut stats = pairs.stats().clone();
    if let Some(cycle) = pairs.cycle() {
        return Ok(Some((Found::Cycle(cycle.clone(), stats), None)));
    }
    question.progress.take();
    if args.format == Format::Csv {
        writeln!(out, "source,{}", csv::PATH_COLUMNS.join(","))?;
    }
    let legend = &question.legend;
    let format = |source: usize, solution: Solution<i128>| -> Result<(Vec<u8>, Stats), Failure> {
        let answer = Answer {
            legend,
            graph: Some(graph),
            sources: &[source],
            target: None,
            found: Found::Solved(solution),
            trace: None,
        };
        answer.check_range()?;
        let mut bytes = Vec::new();
        match args.format {
            Format::Json => json::write_source(&mut bytes, &answer)?,
            Format::Csv => csv::write_source(&mut bytes, &answer)?,
            _ => text::write(&mut bytes, &answer)?,
        }
        Ok((bytes, answer.found.stats().clone()))
    };
    for formatted in pairs.map(legend.vertices(), format) {
        let (bytes, work) = formatted??;
        out.write_all(&bytes)?;
        stats.merge(&work);
    }
    if args.shared.stats {
        out.flush()?;
        common::stats(text::stats(&question.effort(&stats)));
    }
    Ok(None)
}
