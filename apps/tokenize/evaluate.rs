//! `--evaluate`: scores the tokenizer against a gold file.

use std::io::Write;
use std::path::Path;

use bellford::segment::{Evaluation, conllu_sentences};
use bellford::{Error, ErrorKind, Result};
use serde::Serialize;

use super::args::{Args, Format};
use super::common::progress::Progress;
use super::common::table::{self, Align, cell};
use super::common::{self, Failure, Out};
use super::input::Input;
use super::render::{Job, Stats};
use super::stream::Totals;

#[derive(Serialize)]
struct Report {
    precision: f64,
    recall: f64,
    f1: f64,
    gold: u64,
    found: u64,
    correct: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    stats: Option<Stats>,
}

pub fn run(args: &Args, gold: &Path, job: &Job, out: &mut Out) -> Result<Totals, Failure> {
    let clock = job.clock();
    let (evaluation, totals) = score(args, gold, job)?;
    let Evaluation {
        gold,
        found,
        correct,
        ..
    } = evaluation;
    let (precision, recall, f1) = (evaluation.precision(), evaluation.recall(), evaluation.f1());
    if args.format == Format::Json {
        let stats = job.stats(clock, totals.bytes, totals.tokens);
        common::write_json(
            out,
            &Report {
                precision,
                recall,
                f1,
                gold,
                found,
                correct,
                stats,
            },
        )?;
    } else {
        let rows = [
            (
                "precision",
                precision,
                format!("{correct} of {found} tokens"),
            ),
            ("recall", recall, format!("{correct} of {gold} gold words")),
            ("F1", f1, String::new()),
        ];
        table::write(out, "", &[Align::Left, Align::Right, Align::Left], || {
            rows.iter().map(|(name, share, counts)| {
                vec![
                    cell(name),
                    cell(format_args!("{:.2} %", 100.0 * share)),
                    cell(counts),
                ]
            })
        })?;
    }
    out.flush()?;
    Ok(totals)
}

fn score(args: &Args, gold: &Path, job: &Job) -> Result<(Evaluation, Totals)> {
    let _progress = Progress::start("evaluating");
    let name = args.reading.source(gold).name().to_owned();
    let invalid = |cause: &str| Error::new(ErrorKind::Invalid, cause).in_file(&name);
    let has_text = args.text.is_some() || !args.files.is_empty();
    let mut texts = has_text.then(|| lines(Input::of_text(args)));
    let mut worker = job.tokenizer.worker();
    let (mut evaluation, mut totals) = (Evaluation::new(), Totals::default());
    let written = lines(Input::of_file(args, gold)).collect::<Result<Vec<_>>>()?;
    let sentences = conllu_sentences(&written.join("\n")).map_err(|error| error.in_file(&name))?;
    for (number, gold) in (1..).zip(sentences.unwrap_or(written)) {
        let text = match &mut texts {
            Some(texts) => texts
                .next()
                .ok_or_else(|| invalid("the text ends before this line").at_line(number))??,
            None => gold.split_whitespace().collect(),
        };
        let locate = |error: Error| error.in_file(&name).at_line(number);
        let found = worker.segment(&text).map_err(locate)?;
        evaluation.add(&found, &gold).map_err(locate)?;
        totals += Totals::of_line(&text, found.offsets().len());
    }
    if texts
        .and_then(|mut texts| texts.next())
        .transpose()?
        .is_some()
    {
        return Err(invalid("the text has more lines than this file"));
    }
    if evaluation.gold == 0 {
        return Err(invalid("the file holds no words"));
    }
    Ok((evaluation, totals))
}

fn lines(input: Input) -> impl Iterator<Item = Result<String>> {
    input.flat_map(|chunk| match chunk {
        Ok(chunk) => chunk.lines().map(|(_, line)| Ok(line.to_owned())).collect(),
        Err(error) => vec![Err(error)],
    })
}
