//! The whole `bellford` program on a large file: its times and its peak memory, by GNU `time`.

use std::io::{BufWriter, Write};
use std::net::TcpListener;
use std::process::{Child, Command, Stdio};

use bellford_suite::{figure, heading, measured, peak_bytes, program, row};
use serde_json::Value;
use tempfile::NamedTempFile;

use crate::FAMILIES;
use crate::families::Family;

pub fn dimacs(family: &Family) -> NamedTempFile {
    let file = NamedTempFile::new().unwrap();
    let mut out = BufWriter::new(file.as_file());
    writeln!(out, "p sp {} {}", family.vertices, family.edges.len()).unwrap();
    for (from, to, weight) in &family.edges {
        writeln!(out, "a {} {} {weight}", from + 1, to + 1).unwrap();
    }
    drop(out);
    file
}

fn start(graph: &NamedTempFile, flags: &str) -> Child {
    let mut command = Command::new(program("bellford"));
    command
        .arg(graph.path())
        .args(["1", "2", "--format", "json", "--stats"])
        .args(flags.split_whitespace());
    measured(&command)
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .expect("GNU time is installed")
}

struct Finished {
    answer: Value,
    peak_bytes: f64,
}

impl Finished {
    fn of(child: Child) -> Self {
        let output = child.wait_with_output().unwrap();
        Self {
            answer: serde_json::from_slice(&output.stdout).unwrap_or_default(),
            peak_bytes: peak_bytes(&output),
        }
    }

    fn seconds(&self) -> [f64; 2] {
        ["read_seconds", "solve_seconds"].map(|name| self.answer["stats"][name].as_f64().unwrap())
    }

    fn distance(&self) -> i64 {
        self.answer["paths"][0]["distance"].as_i64().unwrap()
    }
}

/// The median of five runs, by their total time.
fn typical(graph: &NamedTempFile) -> Finished {
    let mut runs: Vec<_> = (0..5).map(|_| Finished::of(start(graph, ""))).collect();
    runs.sort_by(|a, b| {
        a.seconds()
            .iter()
            .sum::<f64>()
            .total_cmp(&b.seconds().iter().sum())
    });
    runs.swap_remove(2)
}

pub fn reading(title: &str) {
    heading(
        title,
        &[
            "Edges",
            "Read and build, s",
            "Solve, s",
            "Read / solve",
            "Peak bytes an edge",
        ],
    );
    for (name, times, by_tail) in [
        ("8M, in no order", 1, false),
        ("8M, by tail", 1, true),
        ("80M, in no order", 10, false),
    ] {
        let mut family = FAMILIES[0].1(times);
        if by_tail {
            family.edges.sort_by_key(|edge| edge.0);
        }
        let run = typical(&dimacs(&family));
        let expected = bellford::Solver::new().solve(&family.graph(), [0]).unwrap();
        assert_eq!(Some(run.distance()), expected.tree().unwrap().distance(1));
        let [read, solve] = run.seconds();
        row(&[
            &name,
            &figure(read),
            &figure(solve),
            &figure(read / solve),
            &figure(run.peak_bytes / family.edges.len() as f64),
        ]);
    }
}

pub fn distributed(title: &str) {
    heading(
        title,
        &[
            "Run",
            "Read, s",
            "Solve, s",
            "Peak MB of the largest process",
            "Of `auto`'s",
        ],
    );
    let graph = dimacs(&FAMILIES[0].1(1));
    let auto = typical(&graph);
    let report = |name: &str, runs: &[Finished]| {
        assert_eq!(runs[0].distance(), auto.distance());
        let peak = runs.iter().map(|run| run.peak_bytes).fold(0.0, f64::max);
        let [read, solve] = runs[0].seconds().map(figure);
        row(&[
            &name,
            &read,
            &solve,
            &figure(peak / 1e6),
            &format!("{:.0} %", 100.0 * peak / auto.peak_bytes),
        ]);
    };
    report("`auto`", std::slice::from_ref(&auto));
    report(
        "1 process, 2 workers",
        &[Finished::of(start(
            &graph,
            "--engine distributed --workers 2",
        ))],
    );
    for processes in [2, 4] {
        let ports: Vec<_> = (0..processes)
            .map(|_| TcpListener::bind("127.0.0.1:0").unwrap())
            .collect();
        let mut hosts = NamedTempFile::new().unwrap();
        ports
            .into_iter()
            .for_each(|port| writeln!(hosts, "{}", port.local_addr().unwrap()).unwrap());
        let flags = |process| {
            format!(
                "--engine distributed --hosts {} --process {process}",
                hosts.path().display()
            )
        };
        let children: Vec<_> = (0..processes)
            .map(|process| start(&graph, &flags(process)))
            .collect();
        report(
            &format!("{processes} processes"),
            &children.into_iter().map(Finished::of).collect::<Vec<_>>(),
        );
    }
}
