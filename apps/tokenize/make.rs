//! `--learn`, `--learn-pieces` and `--compile`, which write a model.

use std::io::Write;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use bellford::segment::{Evaluation, Learned, MAX_TEXT_BYTES, PieceLearner, WordLearner};
use bellford::{Error, ErrorKind, Result};
use serde::Serialize;

use super::args::{Args, Format};
use super::common::progress::Progress;
use super::common::{self, Failure, Out};

#[derive(Serialize)]
struct Report {
    summary: String,
    held_out: Option<HeldOut>,
}

#[derive(Serialize)]
struct HeldOut {
    precision: f64,
    recall: f64,
    f1: f64,
    #[serde(flatten)]
    counts: Evaluation,
}

pub fn compile(args: &Args, output: &Path, out: &mut Out) -> Result<(), Failure> {
    check_output(args, output)?;
    let loading = Progress::start("loading the lexicon");
    let tokenizer = args.builder().build()?;
    drop(loading);
    tokenizer.typed_notes().iter().for_each(common::note);
    tokenizer.compile(output)?;
    Ok(writeln!(
        out,
        "compiled {} entries",
        tokenizer.entry_count()
    )?)
}

pub fn learn(args: &Args, output: &Path, out: &mut Out) -> Result<(), Failure> {
    if matches!(args.format, Format::Ids | Format::Dot) {
        return Err(Failure::usage("learning reports in text or json"));
    }
    check_output(args, output)?;
    let started = std::time::Instant::now();
    let learned = learned(args)?;
    learned.notes().iter().for_each(common::note);
    learned.write(output)?;
    if args.shared.stats {
        let (bytes, seconds) = (learned.as_bytes().len(), started.elapsed().as_secs_f64());
        common::stats(format_args!("learned {bytes} bytes in {seconds:.3} s"));
    }
    if args.format == Format::Json {
        let held_out = learned.held_out().map(|counts| HeldOut {
            precision: counts.precision(),
            recall: counts.recall(),
            f1: counts.f1(),
            counts,
        });
        let summary = learned.to_string();
        return common::write_json(out, &Report { summary, held_out });
    }
    writeln!(out, "learned {learned}")?;
    if let Some(score) = learned.held_out() {
        let (f1, words) = (100.0 * score.f1(), score.gold);
        writeln!(out, "F1 {f1:.2} % on {words} held-out words")?;
    }
    Ok(())
}

fn learned(args: &Args) -> Result<Learned> {
    let (flags, spinner) = (&args.learning, Progress::start("learning"));
    let show = spinner.setter();
    let progress = |step: &str| {
        show(format!("learning: {step}"));
        ControlFlow::Continue(())
    };
    if let Some(gold) = &flags.learn {
        let mut learner = WordLearner::new(args.reading.source(gold));
        if let Some(path) = &args.lexicon {
            learner = learner.lexicon(args.columns.apply(args.reading.source(path)));
        }
        let learner = args.scores().into_iter().fold(learner, WordLearner::scores);
        return learner.learn_with(progress);
    }
    let mut learner = PieceLearner::new(flags.learn_pieces.unwrap_or_default())
        .byte_fallback(flags.byte_fallback)
        .user_pieces(&flags.user_piece)
        .nfkc(!flags.no_nfkc);
    if let Some(share) = flags.character_coverage {
        learner = learner.character_coverage(share);
    }
    if let Some(mebibytes) = flags.max_memory {
        learner = learner.max_memory(mebibytes);
    }
    let stdin = args.files.is_empty().then(|| PathBuf::from("-"));
    for path in args.files.iter().chain(&stdin) {
        learner = learner.corpus(args.reading.source(path).line_limit(MAX_TEXT_BYTES));
    }
    learner.learn_with(progress)
}

/// Refuses an output that is sure to fail, or to destroy an input, before any time is spent.
fn check_output(args: &Args, output: &Path) -> Result<()> {
    let folder = output.parent().filter(|folder| *folder != Path::new(""));
    let mut inputs = (args.files.iter().chain(&args.lexicon))
        .chain(args.user.iter().chain(&args.bigrams))
        .chain(&args.learning.learn);
    let cause = match output.canonicalize() {
        _ if output == Path::new("-") => "a model is written to a file, and not to standard output",
        _ if output.is_dir() => "this is a directory, not a file",
        _ if folder.is_some_and(|folder| !folder.is_dir()) => "there is no such directory",
        Ok(real) if inputs.any(|input| input.canonicalize().is_ok_and(|input| input == real)) => {
            "the model would replace a file that it is made from"
        }
        _ => return Ok(()),
    };
    Err(Error::new(ErrorKind::Invalid, cause).in_file(output.display().to_string()))
}
