//! Streams chunks of lines through all threads, and writes their answers in order.

use std::io::Write;
use std::ops::AddAssign;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::sync::{Arc, Mutex};
use std::thread;

use bellford::Result;
use bellford::segment::Worker;

use super::common::progress::{self, Progress};
use super::common::{self, Failure, Out};
use super::input::{Chunk, Input};
use super::render::Job;

/// No thread is started for the first bytes of the input, which are often all of it.
const SERIAL_BYTES: u64 = 1 << 15;
/// How many chunks for each thread may wait to be written. This bounds the memory.
const BACKLOG: usize = 4;

#[derive(Clone, Copy, Default)]
pub struct Totals {
    pub lines: u64,
    pub bytes: u64,
    pub tokens: u64,
}

impl Totals {
    pub fn of_line(text: &str, tokens: usize) -> Self {
        Self {
            lines: 1,
            bytes: text.len() as u64,
            tokens: tokens as u64,
        }
    }
}

impl AddAssign for Totals {
    fn add_assign(&mut self, other: Self) {
        self.lines += other.lines;
        self.bytes += other.bytes;
        self.tokens += other.tokens;
    }
}

/// The output of a chunk, up to the line that failed if one did.
struct Answer {
    output: Vec<u8>,
    totals: Totals,
    ended: Result<(), Failure>,
}

pub fn run(job: Job, mut input: Input, out: &mut Out) -> Result<Totals, Failure> {
    let progress = (!input.is_typed).then(|| Progress::start("tokenizing"));
    let mut writer = Writer {
        out,
        totals: Totals::default(),
        progress,
    };
    let mut worker = job.tokenizer.worker();
    while writer.totals.bytes < SERIAL_BYTES || rayon::current_num_threads() == 1 {
        let Some(chunk) = input.next() else {
            return Ok(writer.totals);
        };
        if let (0, Ok(chunk)) = (writer.totals.lines, &chunk) {
            job.tokenizer
                .coverage_note(chunk.text())
                .iter()
                .for_each(common::note);
        }
        writer.write(answer(&job, &mut worker, chunk))?;
    }
    drop(worker);
    for turn in start_threads(job, input)? {
        writer.write(
            turn.recv()
                .expect("a thread answers the chunk that it took"),
        )?;
    }
    Ok(writer.totals)
}

/// Gives, in the order of the input, the channel on which each chunk's answer will come.
///
/// The threads are never joined, so one that waits for input cannot hold up the exit after an error.
fn start_threads(job: Job, input: Input) -> Result<Receiver<Receiver<Answer>>, Failure> {
    let threads = rayon::current_num_threads();
    let (turns, in_order) = sync_channel(BACKLOG * threads);
    let shared = Arc::new((job, Mutex::new(input)));
    for _ in 0..threads {
        let (shared, turns) = (Arc::clone(&shared), turns.clone());
        let started = thread::Builder::new().spawn(move || work(&shared.0, &shared.1, &turns));
        started
            .map_err(|error| Failure::usage(format!("cannot start {threads} threads: {error}")))?;
    }
    Ok(in_order)
}

fn work(job: &Job, input: &Mutex<Input>, turns: &SyncSender<Receiver<Answer>>) -> Option<()> {
    let mut worker = job.tokenizer.worker();
    loop {
        let (reply, turn) = sync_channel(1);
        let mut input = input.lock().ok()?;
        let chunk = input.next()?;
        turns.send(turn).ok()?;
        drop(input);
        reply.send(answer(job, &mut worker, chunk)).ok()?;
    }
}

fn answer(job: &Job, worker: &mut Worker, chunk: Result<Chunk>) -> Answer {
    let (mut output, mut totals) = (Vec::new(), Totals::default());
    let ended = chunk.map_err(Failure::from).and_then(|chunk| {
        output.reserve(2 * chunk.text().len());
        chunk.lines().try_for_each(
            |(line, text)| match job.line(worker, line, text, &mut output) {
                Ok(tokens) => {
                    totals += Totals::of_line(text, tokens);
                    Ok(())
                }
                Err(Failure::Library(error)) => {
                    Err(error.in_file(&*chunk.file).at_line(line).into())
                }
                Err(other) => Err(other),
            },
        )
    });
    Answer {
        output,
        totals,
        ended,
    }
}

struct Writer<'a> {
    out: &'a mut Out,
    totals: Totals,
    progress: Option<Progress>,
}

impl Writer<'_> {
    /// Flushes too, so that a program at the other end of a pipe gets each answer at once.
    fn write(&mut self, answer: Answer) -> Result<(), Failure> {
        progress::suspend(|| {
            self.out
                .write_all(&answer.output)
                .and_then(|()| self.out.flush())
        })?;
        self.totals += answer.totals;
        if let Some(progress) = &self.progress {
            progress.setter()(format!(
                "tokenized {} lines, {} MB",
                self.totals.lines,
                self.totals.bytes / 1_000_000
            ));
        }
        answer.ended
    }
}
