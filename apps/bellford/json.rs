//! The answer as one line of JSON. Sums are written digit for digit, never by way of a float.

use std::borrow::Cow;
use std::io::Write;

use serde::{Serialize, Serializer};
use serde_json::value::RawValue;

use super::answer::{Answer, Effort, Found};
use super::common::{self, Failure};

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
struct FromSource<Paths> {
    source: String,
    paths: Paths,
}

#[derive(Serialize)]
struct LeastMeanDocument<'a> {
    min_mean_cycle: LeastMean<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    stats: Option<Stats>,
}

#[derive(Serialize)]
struct LeastMean<'a> {
    #[serde(flatten)]
    cycle: Cycle<'a>,
    mean: f64,
    potentials: Vec<Potential<'a>>,
}

#[derive(Serialize)]
struct Potential<'a> {
    vertex: Name<'a>,
    potential: Exact,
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

fn exact(answer: &Answer, sum: i128) -> Exact {
    RawValue::from_string(answer.number(sum).to_string()).expect("a decimal is JSON")
}

fn route<'a>(answer: &'a Answer) -> Option<Vec<Name<'a>>> {
    let vertices = answer.route()?.into_iter();
    Some(vertices.map(|vertex| answer.name(vertex)).collect())
}

fn paths<'a>(answer: &'a Answer) -> impl Serialize + 'a {
    Lazy(move || {
        answer.paths().map(move |reached| Path {
            vertex: answer.name(reached.vertex),
            distance: exact(answer, reached.distance),
            hops: reached.hops,
            parent: reached.parent.map(|parent| answer.name(parent)),
            path: route(answer),
        })
    })
}

fn cycle<'a>(answer: &'a Answer) -> Option<Cycle<'a>> {
    let weights = answer.cycle()?.iter().map(|edge| edge.weight);
    Some(Cycle {
        path: route(answer)?,
        weights: weights
            .clone()
            .map(|weight| exact(answer, weight))
            .collect(),
        weight: exact(answer, weights.sum()),
    })
}

/// One source's line among all pairs.
pub fn write_source(out: &mut impl Write, answer: &Answer) -> Result<(), Failure> {
    let (source, paths) = (answer.source_names(), paths(answer));
    common::write_json(out, &FromSource { source, paths })
}

pub fn write(
    out: &mut impl Write,
    answer: &Answer,
    effort: Option<&Effort>,
) -> Result<(), Failure> {
    let stats = effort.map(stats);
    if let Found::LeastMean(least) = &answer.found {
        let potential = |vertex| Potential {
            vertex: answer.name(vertex),
            potential: exact(answer, least.potentials()[vertex]),
        };
        let min_mean_cycle = LeastMean {
            cycle: cycle(answer).expect("it is a cycle"),
            mean: answer.mean(least),
            potentials: answer.legend.vertices().map(potential).collect(),
        };
        return common::write_json(
            out,
            &LeastMeanDocument {
                min_mean_cycle,
                stats,
            },
        );
    }
    let rounds = Lazy(|| {
        answer.rounds().enumerate().map(|(round, all)| {
            let distances = answer.legend.vertices().filter_map(|vertex| {
                let (distance, changed) =
                    (exact(answer, all[vertex].distance?), all[vertex].changed);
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
            paths: paths(answer),
            cycle: cycle(answer),
            trace,
            stats,
        },
    )
}

fn stats(effort: &Effort) -> Stats {
    let stats = &effort.stats;
    let engines: Vec<_> = stats.engines.iter().map(|engine| engine.name()).collect();
    Stats {
        engine: engines.last().copied(),
        engines,
        rounds: stats.rounds,
        relaxation_calls: stats.relaxation_calls,
        read_seconds: effort.read_seconds,
        solve_seconds: effort.solve_seconds,
    }
}
