//! What the three programs share: flags, exit codes and ways of writing.

pub mod escape;
pub mod progress;
pub mod reading;
pub mod style;
pub mod table;

use std::ffi::OsString;
use std::fmt::Display;
use std::io::{self, BufWriter, StdoutLock, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use bellford::{Error, ErrorKind, Message, Note, Setting};
use clap::{Args, Command, Parser, ValueEnum};
use clap_complete::Shell;

/// The exit code when what was asked for does not exist.
pub const NO_ANSWER: u8 = 1;
const BAD_INPUT: u8 = 2;

// Flags of every program. `run` acts on all but `--stats`.
#[derive(Args, Debug)]
#[command(next_help_heading = "Running")]
pub struct Shared {
    /// Use N threads [default: one per core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,

    /// Report counts and times
    #[arg(long)]
    pub stats: bool,

    /// Print a completion script for SHELL
    #[arg(long, value_name = "SHELL", exclusive = true)]
    completions: Option<Shell>,
}

/// How `arbitrage` and `bellford` can print.
#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum Format {
    Text,
    Json,
    Csv,
    Dot,
}

/// Why a program stops early.
#[derive(Debug)]
pub enum Failure {
    Library(Error),
    Output(io::Error),
}

impl Failure {
    /// Flags that do not go together, or the like.
    pub fn usage(cause: impl Into<String>) -> Self {
        Error::new(ErrorKind::Invalid, cause).into()
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Library(error)
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

impl From<serde_json::Error> for Failure {
    fn from(error: serde_json::Error) -> Self {
        Self::Output(error.into())
    }
}

impl From<csv::Error> for Failure {
    fn from(error: csv::Error) -> Self {
        Self::Output(match error.into_kind() {
            csv::ErrorKind::Io(error) => error,
            other => io::Error::other(format!("{other:?}")),
        })
    }
}

/// Buffered standard output.
pub type Out = BufWriter<StdoutLock<'static>>;

/// A program's `main`. `A` must flatten [`Shared`].
pub fn run<A: Parser>(
    arguments: &[OsString],
    program: impl FnOnce(A, &mut Out) -> Result<ExitCode, Failure>,
) -> ExitCode {
    let mut command = A::command();
    let matches = command
        .try_get_matches_from_mut(arguments)
        .unwrap_or_else(|error| error.exit());
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    let ended = match matches.get_one::<Shell>("completions") {
        Some(&shell) => completions(shell, &mut command, &mut out),
        None => {
            let args = A::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
            use_threads(matches.get_one("threads").copied()).and_then(|()| program(args, &mut out))
        }
    };
    // What was answered before a failure is still printed, and before the message.
    let flushed = out.flush().or_else(|error| match error.kind() {
        io::ErrorKind::BrokenPipe => Ok(()),
        _ => Err(error),
    });
    match ended.and_then(|code| Ok(flushed.map(|()| code)?)) {
        Ok(code) => code,
        Err(Failure::Output(error)) if error.kind() == io::ErrorKind::BrokenPipe => {
            ExitCode::SUCCESS
        }
        Err(Failure::Output(error)) => {
            tell(
                style::BAD,
                "error",
                format!("cannot write the output: {error}"),
            );
            BAD_INPUT.into()
        }
        Err(Failure::Library(error)) => {
            report(&error, arguments);
            if error.kind() == ErrorKind::NoAnswer {
                NO_ANSWER
            } else {
                BAD_INPUT
            }
            .into()
        }
    }
}

fn completions(shell: Shell, command: &mut Command, out: &mut Out) -> Result<ExitCode, Failure> {
    // The generator panics on a closed pipe, so it writes to memory.
    let (name, mut script) = (command.get_name().to_owned(), Vec::new());
    clap_complete::generate(shell, command, name, &mut script);
    out.write_all(&script)?;
    Ok(ExitCode::SUCCESS)
}

fn use_threads(threads: Option<u16>) -> Result<(), Failure> {
    let Some(threads) = threads else {
        return Ok(());
    };
    rayon::ThreadPoolBuilder::new()
        .num_threads(threads.into())
        .build_global()
        .map_err(|error| Failure::usage(format!("cannot start {threads} threads: {error}")))
}

/// A setting of the library as a flag.
pub fn flag(setting: Setting, value: Option<&str>) -> String {
    let name = match setting {
        Setting::DecimalMark => "decimal",
        Setting::DateOrder => "dates",
        Setting::Hops => "hops",
        _ => setting.name(),
    };
    let value = value.map_or_else(String::new, |value| format!(" {value}"));
    format!("--{}{value}", name.replace('_', "-"))
}

/// Writes an error and its hint to standard error.
fn report(error: &Error, arguments: &[OsString]) {
    tell(style::BAD, "error", error.message().spelled(flag));
    if let Some(hint) = error.typed_hint() {
        tell(style::NOTE, "hint", hint.spelled(flag));
        if let Some(line) = mended_command(hint, arguments) {
            tell(style::NOTE, "try", line);
        }
    }
}

/// The command line as it was typed, with the settings of a hint that say how to read a file.
fn mended_command(hint: &Message, arguments: &[OsString]) -> Option<String> {
    let names_fields = |setting| matches!(setting, Setting::Column | Setting::Base | Setting::Pair);
    let added: Vec<String> = hint
        .settings()
        .filter(|&(setting, value)| names_fields(setting) && value.is_some())
        .map(|(setting, value)| flag(setting, value))
        .collect();
    let mut typed = arguments.iter().cloned();
    let program = PathBuf::from(typed.next()?).file_stem()?.to_owned();
    let quoted = |word: OsString| match word.to_string_lossy() {
        word if !word.is_empty()
            && word
                .chars()
                .all(|c| c.is_alphanumeric() || "-_./=:%,@+".contains(c)) =>
        {
            word.into_owned()
        }
        word => format!("'{}'", word.replace('\'', r"'\''")),
    };
    let words: Vec<String> = [program].into_iter().chain(typed).map(quoted).collect();
    (!added.is_empty()).then(|| [words, added].concat().join(" "))
}

/// Writes `note: …` to standard error.
pub fn note(note: &Note) {
    tell(style::NOTE, "note", note.message.spelled(flag));
}

/// Writes `stats: …` to standard error.
pub fn stats(message: impl Display) {
    tell(style::NOTE, "stats", message);
}

/// Writes `LABEL: …` to standard error.
pub fn tell(style: anstyle::Style, label: &str, message: impl Display) {
    let message = message.to_string();
    let line = format!("{style}{label}:{style:#} {}\n", escape::terminal(&message));
    // With standard error closed there is nobody left to tell.
    progress::suspend(|| drop(anstream::stderr().write_all(line.as_bytes())));
}

/// Writes one line of JSON.
pub fn write_json(out: &mut impl Write, value: &impl serde::Serialize) -> Result<(), Failure> {
    serde_json::to_writer(&mut *out, value)?;
    Ok(writeln!(out)?)
}
