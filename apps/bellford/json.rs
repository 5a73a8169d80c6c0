//! The answer as one line of JSON. Sums are written digit for digit, never by way of a float.

use std::borrow::Cow;

use serde::{Serialize, Serializer};
use serde_json::value::RawValue;

use crate::answer::Answer;
use crate::common::{self, Failure, Out};

type Exact = Box<RawValue>;
type Name<'a> = Cow<'a, str>;

#[derive(Serialize)]
struct Document<'a, Paths, Trace> {
    paths: Paths,
    cycle: Option<Cycle<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    trace: Option<Trace>,
    #[serde(skip_serializing_if = "Option::is_none")]
    stats: Option<Stats>,
}

#[derive(Serialize)]
struct Path<'a> {
    vertex: Name<'a>,
    distance: Exact,
    hops: usize,
    parent: Option<Name<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    path: Option<Vec<Name<'a>>>,
}

#[derive(Serialize)]
struct Cycle<'a> {
    path: Vec<Name<'a>>,
    weights: Vec<Exact>,
    weight: Exact,
}

#[derive(Serialize)]
struct Round<'a> {
    round: usize,
    distances: Vec<Distance<'a>>,
}

#[derive(Serialize)]
struct Distance<'a> {
    vertex: Name<'a>,
    distance: Exact,
    changed: bool,
}

#[derive(Serialize)]
struct Stats {
    engine: Option<&'static str>,
    engines: Vec<&'static str>,
    rounds: u64,
    relaxation_calls: u64,
    read_seconds: f64,
    solve_seconds: f64,
}

/// A list that is made as it is written.
struct Lazy<F>(F);

impl<F: Fn() -> I, I: Iterator<Item: Serialize>> Serialize for Lazy<F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0())
    }
}

pub fn write(out: &mut Out, answer: &Answer, with_stats: bool) -> Result<(), Failure> {
    let exact =
        |sum| RawValue::from_string(answer.number(sum).to_string()).expect("a decimal is JSON");
    let names = |route: Vec<usize>| {
        route
            .into_iter()
            .map(|vertex| answer.name(vertex))
            .collect()
    };
    let paths = Lazy(|| {
        answer.paths().map(|reached| Path {
            vertex: answer.name(reached.vertex),
            distance: exact(reached.distance),
            hops: reached.hops,
            parent: reached.parent.map(|parent| answer.name(parent)),
            path: answer.route().map(names),
        })
    });
    let cycle = answer.cycle().map(|cycle| Cycle {
        path: names(cycle.path()),
        weights: cycle
            .edges()
            .iter()
            .map(|edge| exact(edge.weight))
            .collect(),
        weight: exact(cycle.weight()),
    });
    let rounds = Lazy(|| {
        answer.rounds().enumerate().map(|(round, all)| {
            let distances = answer.legend.vertices().filter_map(|vertex| {
                let (distance, changed) = (exact(all[vertex].distance?), all[vertex].changed);
                Some(Distance {
                    vertex: answer.name(vertex),
                    distance,
                    changed,
                })
            });
            Round {
                round,
                distances: distances.collect(),
            }
        })
    });
    let trace = answer.trace.is_some().then_some(rounds);
    common::write_json(
        out,
        &Document {
            paths,
            cycle,
            trace,
            stats: with_stats.then(|| stats(answer)),
        },
    )
}

fn stats(answer: &Answer) -> Stats {
    let stats = answer.stats();
    let engines: Vec<_> = stats.engines.iter().map(|engine| engine.name()).collect();
    Stats {
        engine: engines.last().copied(),
        engines,
        rounds: stats.rounds,
        relaxation_calls: stats.relaxation_calls,
        read_seconds: answer.read_seconds,
        solve_seconds: answer.solve_seconds,
    }
}
