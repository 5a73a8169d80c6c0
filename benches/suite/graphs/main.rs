//! The engines beside their peers, on the graph families.
//!
//! Each contestant runs in a process of its own, so that a slow one can be stopped. `--peer
//! NAME=COMMAND` adds one: it is given a DIMACS file, and prints `ready` once it has built the graph,
//! then its solve seconds and its answer.

#[path = "../../families/mod.rs"]
mod families;
mod files;
mod relaxations;

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::time::Duration;

use bellford::{Engine, Solver};
use bellford_suite::{
    figure, heading, median, middle, on_threads, one_and_two_threads, option, row, wanted,
};
use families::Family;

/// A contestant is stopped after this long.
const LIMIT: Duration = Duration::from_secs(10);

const OUR_ENGINES: [Engine; 3] = [Engine::Frontier, Engine::Tarjan, Engine::GoldbergRadzik];

/// Makes a graph at a multiple of its usual size.
type Maker = fn(usize) -> Family;

const FAMILIES: [(&str, Maker); 8] = [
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
    ("AUG-BFCT", |times| Family::bfct(16_000 * times).augmented()),
    ("AUG-RD2", |times| Family::rd2(16_500 * times).augmented()),
    ("AUG-GOR", |times| Family::gor(27_500 * times).augmented()),
];

fn main() {
    if let Some((contestant, family)) = option("--contestant").zip(option("--family")) {
        return contest(
            &contestant,
            &FAMILIES[family.parse::<usize>().unwrap()].1(1),
        );
    }
    let sections = [
        ("Graph solves, in seconds", solves as fn(&str)),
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

/// The answer (the sum of the distances, or `cycle`) and the seconds, once the checker has agreed.
fn solve(graph: &bellford::Graph<i64>, engine: Engine, threads: usize) -> (String, f64) {
    let solver = Solver::new().engine(engine);
    let (solution, seconds) = on_threads(threads, || median(|| solver.solve(graph, [0]).unwrap()));
    solution.verify(graph).unwrap();
    let sum = solution
        .tree()
        .map(|tree| tree.distances().map(|(_, distance)| distance).sum::<i64>());
    (sum.map_or("cycle".into(), |sum| sum.to_string()), seconds)
}

fn contest(contestant: &str, family: &Family) {
    let (answer, seconds) = if let Ok(engine) = contestant.parse() {
        let graph = family.graph();
        println!("ready");
        solve(
            &graph,
            engine,
            option("--threads").unwrap().parse().unwrap(),
        )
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

/// The contestant's seconds, or `None` if it had to be stopped.
fn race(command: &mut Command, expected: &str) -> Option<f64> {
    let mut child = command.stdout(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    assert_eq!(lines.next().unwrap().unwrap(), "ready");
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || sender.send(lines.next()));
    let line = receiver.recv_timeout(LIMIT).ok();
    drop((child.kill(), child.wait()));
    let line = line?.expect("a contestant failed").unwrap();
    let (seconds, answer) = line.split_once(' ').unwrap();
    assert_eq!(answer, expected, "{command:?}");
    seconds.parse().ok()
}

/// Each contestant's median of three turns, so that all meet the same changes in the machine's load.
/// One that takes over half the limit gets no more turns.
fn in_turns(commands: &mut [Command], expected: &str) -> Vec<Option<f64>> {
    let mut turns = [(); 3].map(|()| Vec::new());
    for turn in 0..turns.len() {
        for (index, command) in commands.iter_mut().enumerate() {
            let seconds = match turns[0].get(index) {
                Some(&slow) if slow > LIMIT.as_secs_f64() / 2.0 => slow,
                _ => race(command, expected).unwrap_or(f64::INFINITY),
            };
            turns[turn].push(seconds);
        }
    }
    let median = |index: usize| middle(turns.each_ref().map(|turn| turn[index]));
    (0..commands.len())
        .map(|index| Some(median(index)).filter(|seconds| seconds.is_finite()))
        .collect()
}

fn solves(title: &str) {
    let words: Vec<String> = std::env::args().collect();
    let peers: Vec<_> = words
        .windows(2)
        .filter(|pair| pair[0] == "--peer")
        .filter_map(|pair| pair[1].split_once('='))
        .collect();
    let mut columns = vec!["Graph", "auto", "auto, 1 thread"];
    columns.extend(OUR_ENGINES.map(Engine::name));
    columns.extend(
        ["petgraph"]
            .into_iter()
            .chain(peers.iter().map(|(name, _)| *name)),
    );
    columns.extend(["Fastest peer / auto", "auto / our best"]);
    heading(title, &columns);
    for (index, (name, make)) in FAMILIES.iter().enumerate() {
        let family = make(1);
        let graph = family.graph();
        let (answer, _) = solve(&graph, Engine::Auto, 2);
        let file = files::dimacs(&family);
        let here = |contestant: &str, threads: &str| {
            let mut command = Command::new(std::env::current_exe().unwrap());
            command.args([
                "--contestant",
                contestant,
                "--family",
                &index.to_string(),
                "--threads",
                threads,
            ]);
            command
        };
        let mut commands = vec![here("auto", "2"), here("auto", "1")];
        commands.extend(OUR_ENGINES.map(|engine| here(engine.name(), "2")));
        commands.push(here("petgraph", "1"));
        commands.extend(peers.iter().map(|(_, peer)| {
            let mut command = Command::new("sh");
            command
                .args(["-c", &format!("exec {peer} \"$0\"")])
                .arg(file.path());
            command
        }));
        let times = in_turns(&mut commands, &answer);
        let (auto, (ours, theirs)) = (times[0].unwrap(), times[2..].split_at(OUR_ENGINES.len()));
        let best = |times: &[Option<f64>]| times.iter().flatten().copied().reduce(f64::min);
        let at_least = |seconds: f64| format!("> {}", figure(seconds));
        let time = |seconds: &Option<f64>| seconds.map_or(format!("> {}", LIMIT.as_secs()), figure);
        let times: Vec<_> = times.iter().map(time).collect();
        let lead = best(theirs).map_or(at_least(LIMIT.as_secs_f64() / auto), |peer| {
            figure(peer / auto)
        });
        row(&[
            name,
            &times.join(" | "),
            &lead,
            &figure(auto / best(ours).unwrap()),
        ]);
    }
}

fn rounds(title: &str) {
    heading(title, &["1 thread", "2 threads", "Gain"]);
    let graph = FAMILIES[0].1(1).graph();
    let [(first, _), (second, _)] = [1, 2].map(|threads| solve(&graph, Engine::Rounds, threads));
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
    for (name, make) in FAMILIES {
        let [usual, large] = [1, 10].map(|times| {
            let graph = make(times).graph();
            let calls = Solver::new()
                .solve(&graph, [0])
                .unwrap()
                .stats()
                .relaxation_calls;
            (solve(&graph, Engine::Auto, 2).1, calls as f64)
        });
        row(&[
            &name,
            &figure(large.0),
            &figure(large.0 / usual.0),
            &figure(large.1 / usual.1),
        ]);
    }
}
