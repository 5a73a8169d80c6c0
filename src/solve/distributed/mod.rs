//! Bellman-Ford on timely dataflow, in one process or in several.
//!
//! `shard` is the algorithm, `exchange` its one way of talking, and `network` finds and watches the
//! other processes.

mod cluster;
mod exchange;
mod network;
mod shard;
mod share;

use std::any::Any;
use std::sync::{Arc, Mutex};

pub use cluster::Cluster;
use network::Alarm;
use shard::{Gathered, Job, Layout, Shard};
use timely::communication::AllocatorBuilder;
use timely::worker::Worker;

use super::parents::{Loop, top_down};
use super::run::Run;
use crate::graph::{ByLabel, Family, Label, within_limit};
use crate::{Error, ErrorKind, Result};

/// Each worker writes to every other in each round, so many more would only be slow.
const MOST_WORKERS: usize = 256;

/// Runs the engine on `workers` threads of this process.
pub(super) fn solve<L: Label>(
    run: &mut Run<'_, L>,
    sources: &[u32],
    workers: Option<usize>,
) -> Result<Result<(), Loop>> {
    let threads = worker_count(workers)?;
    let job = Job {
        rows: run.graph.clone(),
        vertex_count: run.graph.vertex_count(),
        layout: Layout {
            processes: 1,
            threads,
        },
        sources: sources.to_vec(),
        target: None,
    };
    let (builders, guard) = timely::CommunicationConfig::Process(threads)
        .try_build()
        .map_err(cannot_start)?;
    let gathered = execute(job, builders, guard, &Alarm::default())?.expect("worker 0 is here");
    (run.distance, run.parent) = (gathered.distance, gathered.parent);
    (run.rounds, run.calls) = (gathered.rounds, gathered.calls);
    Ok(top_down(&run.parent).map(drop))
}

fn worker_count(asked: Option<usize>) -> Result<usize> {
    let workers = asked.unwrap_or_else(|| rayon::current_num_threads().min(MOST_WORKERS));
    within_limit("workers", workers as u64, MOST_WORKERS)?;
    if workers == 0 {
        return Err(Error::invalid("there must be at least 1 worker"));
    }
    Ok(workers)
}

/// Runs this process's workers to the end. Only the one with worker 0 gets the answer.
fn execute<L: Label>(
    job: Job<L>,
    builders: Vec<AllocatorBuilder>,
    guard: Box<dyn Any + Send>,
    alarm: &Alarm,
) -> Result<Option<Gathered<L>>> {
    let mut answer = None;
    execute_any(L::wrap((job, &mut answer)), builders, guard, alarm)?;
    Ok(answer)
}

/// A job, and the place for its answer.
struct Jobs<'a>(std::marker::PhantomData<&'a ()>);

impl<'a> Family for Jobs<'a> {
    type Of<L: Label> = (Job<L>, &'a mut Option<Gathered<L>>);
}

#[inline(never)]
fn execute_any(
    job: ByLabel<Jobs>,
    builders: Vec<AllocatorBuilder>,
    guard: Box<dyn Any + Send>,
    alarm: &Alarm,
) -> Result<()> {
    match job {
        ByLabel::Narrow(job) => run_workers(job, builders, guard, alarm),
        ByLabel::Wide(job) => run_workers(job, builders, guard, alarm),
        ByLabel::Huge(job) => run_workers(job, builders, guard, alarm),
        ByLabel::Float(job) => run_workers(job, builders, guard, alarm),
    }
}

fn run_workers<L: Label>(
    (job, answer): (Job<L>, &mut Option<Gathered<L>>),
    builders: Vec<AllocatorBuilder>,
    guard: Box<dyn Any + Send>,
    alarm: &Alarm,
) -> Result<()> {
    let (gathered, own_alarm) = (Arc::new(Mutex::new(None)), alarm.clone());
    let place = Arc::clone(&gathered);
    let work = move |worker: &mut Worker| {
        if let Some(all) = Shard::new(&job, worker, &own_alarm).solve()? {
            *place.lock().expect("workers do not panic") = Some(all);
        }
        Ok(())
    };
    on_each_worker(Box::new(work), builders, guard, alarm.clone())?;
    *answer = gathered.lock().expect("workers do not panic").take();
    Ok(())
}

type Work = Box<dyn Fn(&mut Worker) -> Result<()> + Send + Sync>;

fn on_each_worker(
    work: Work,
    builders: Vec<AllocatorBuilder>,
    guard: Box<dyn Any + Send>,
    alarm: Alarm,
) -> Result<()> {
    let workers =
        timely::execute::execute_from(builders, guard, Default::default(), move |worker| {
            let ended = work(worker);
            exchange::wind_down(worker, &alarm);
            ended
        });
    let ends = workers.map_err(cannot_start)?.join();
    (ends.into_iter()).try_for_each(|ended| ended.expect("workers do not panic"))
}

fn cannot_start(cause: impl Into<Box<dyn std::error::Error + Send + Sync>>) -> Error {
    let cause = cause.into();
    Error::new(ErrorKind::Io, format!("cannot start the workers: {cause}")).with_source(cause)
}
