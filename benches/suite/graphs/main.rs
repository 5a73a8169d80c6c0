//! `auto` beside its peers and our other engines, on the graph families.
//!
//! `--peer NAME=COMMAND` adds a peer: it is given a DIMACS file, and prints `ready` once it has built
//! the graph, then its solve seconds and its answer.

mod engines;
#[path = "../../families/mod.rs"]
mod families;
mod files;
mod race;
mod relaxations;

use std::process::Command;
use std::time::Duration;

use bellford::{Engine, Graph, Solution, Solver};
use bellford_suite::{
    figure, heading, median, on_threads, one_and_two_threads, option, row, wanted,
};
use families::Family;
use race::{contestant, in_turns};

/// A peer is stopped after this long.
const LIMIT: Duration = Duration::from_secs(10);

/// Makes a graph at a multiple of its usual size.
type Maker = fn(usize) -> Family;

#[derive(Clone, Copy)]
enum Sources {
    First,
    All,
}

const FAMILIES: [(&str, Maker); 5] = [
    ("random 1M / 8M", |times| {
        Family::random(1_000_000 * times, 8_000_000 * times)
    }),
    ("grid 1000 x 1000", |times| {
        Family::grid((1_000_000 * times).isqrt())
    }),
    ("grid, shuffled", |times| {
        Family::grid((1_000_000 * times).isqrt()).shuffled()
    }),
    ("complete 2,000", |times| {
        Family::complete((4_000_000 * times).isqrt())
    }),
    ("planted cycle 100k / 800k", |times| {
        Family::planted_cycle(100_000 * times, 800_000 * times)
    }),
];

fn main() {
    if let Some((contestant, family)) = option("--contestant").zip(option("--family")) {
        return contest(&contestant, &family);
    }
    let sections = [
        ("Graph solves, in seconds", solves as fn(&str)),
        ("Engines, in milliseconds", engines::table),
        ("Rounds on the random graph, in seconds", rounds),
        ("Graphs at ten times the size", growth),
        ("Reading the random graph as DIMACS", files::reading),
        ("Distributed on the random graph", files::distributed),
        ("Relaxation calls, in thousands", relaxations::table),
    ];
    sections
        .iter()
        .filter(|(title, _)| wanted(title))
        .for_each(|(title, run)| run(title));
}

/// The solution and the seconds, once the checker has agreed.
fn solve(
    graph: &Graph<i64>,
    sources: Sources,
    engine: Engine,
    threads: usize,
) -> (Solution<i64>, f64) {
    let solver = Solver::new().engine(engine);
    let once = || match sources {
        Sources::First => solver.solve(graph, [0]).unwrap(),
        Sources::All => solver.potentials(graph).unwrap(),
    };
    let (solution, seconds) = on_threads(threads, || median(once));
    solution.verify(graph).unwrap();
    (solution, seconds)
}

/// The sum of the distances, or `cycle`.
fn answer(solution: &Solution<i64>) -> String {
    let sum = solution
        .tree()
        .map(|tree| tree.distances().map(|(_, distance)| distance).sum::<i64>());
    sum.map_or("cycle".into(), |sum| sum.to_string())
}

fn contest(contestant: &str, family: &str) {
    let (_, make, sources) = engines::cases().find(|case| case.0 == family).unwrap();
    let family = make(1);
    let (answer, seconds) = if let Ok(engine) = contestant.parse() {
        let graph = family.graph();
        println!("ready");
        let threads = option("--threads").unwrap().parse().unwrap();
        let (solution, seconds) = solve(&graph, sources, engine, threads);
        (answer(&solution), seconds)
    } else {
        let edges = family
            .edges
            .iter()
            .map(|&(from, to, weight)| (from as u32, to as u32, weight as f64));
        let graph = petgraph::graph::DiGraph::<(), f64>::from_edges(edges);
        println!("ready");
        let (paths, seconds) = median(|| petgraph::algo::bellman_ford(&graph, 0.into()));
        let sum = paths.map(|paths| {
            paths
                .distances
                .iter()
                .filter(|d| d.is_finite())
                .sum::<f64>()
        });
        (sum.map_or("cycle".into(), |sum| sum.to_string()), seconds)
    };
    println!("{seconds} {answer}");
}

fn solves(title: &str) {
    let words: Vec<String> = std::env::args().collect();
    let peers: Vec<_> = words
        .windows(2)
        .filter(|pair| pair[0] == "--peer")
        .filter_map(|pair| pair[1].split_once('='))
        .collect();
    let mut columns = vec!["Graph", "auto", "auto, 1 thread", "petgraph"];
    columns.extend(peers.iter().map(|(name, _)| *name));
    columns.push("Fastest peer / auto");
    heading(title, &columns);
    for (name, make) in FAMILIES {
        let family = make(1);
        let expected = answer(&Solver::new().solve(&family.graph(), [0]).unwrap());
        let file = files::dimacs(&family);
        let mut commands = vec![
            contestant("auto", name, 2),
            contestant("auto", name, 1),
            contestant("petgraph", name, 1),
        ];
        commands.extend(peers.iter().map(|(_, peer)| {
            let mut command = Command::new("sh");
            command
                .args(["-c", &format!("exec {peer} \"$0\"")])
                .arg(file.path());
            command
        }));
        let times = in_turns(&mut commands, &expected, LIMIT);
        let auto = times[0].unwrap();
        let best = times[2..].iter().flatten().copied().reduce(f64::min);
        let at_least = |seconds: f64| format!("> {}", figure(seconds));
        let time = |seconds: &Option<f64>| seconds.map_or(format!("> {}", LIMIT.as_secs()), figure);
        let times: Vec<_> = times.iter().map(time).collect();
        let lead = best.map_or(at_least(LIMIT.as_secs_f64() / auto), |peer| {
            figure(peer / auto)
        });
        row(&[&name, &times.join(" | "), &lead]);
    }
}

fn rounds(title: &str) {
    heading(title, &["1 thread", "2 threads", "Gain"]);
    let graph = FAMILIES[0].1(1).graph();
    let [first, second] =
        [1, 2].map(|threads| answer(&solve(&graph, Sources::First, Engine::Rounds, threads).0));
    assert_eq!(first, second);
    let solver = Solver::new().engine(Engine::Rounds);
    let [one, two] = one_and_two_threads(|threads| {
        on_threads(threads, || solver.solve(&graph, [0]).unwrap());
    });
    row(&[&figure(one), &figure(two), &figure(one / two)]);
}

fn growth(title: &str) {
    heading(
        title,
        &[
            "Graph",
            "auto, seconds",
            "Growth in time",
            "Growth in relaxation calls",
        ],
    );
    for (name, make) in FAMILIES.into_iter().chain(engines::CHAINS) {
        let [usual, large] = [1, 10].map(|times| {
            let (solution, seconds) = solve(&make(times).graph(), Sources::First, Engine::Auto, 2);
            (seconds, solution.stats().relaxation_calls as f64)
        });
        row(&[
            &name,
            &figure(large.0),
            &figure(large.0 / usual.0),
            &figure(large.1 / usual.1),
        ]);
    }
}
