//! What the program prints.

use bellford::Engine;
use insta::assert_snapshot;
use serde_json::json;

use crate::common::{Run, program};

fn transcripts(question: &str, formats: &[&str]) -> String {
    let run = |format| {
        let line = format!("bellford fixtures/graphs/{question} --format {format}");
        format!("$ {line}\n{}\n\n", Run::new(&line).finish().transcript())
    };
    formats.iter().map(run).collect()
}

#[test]
fn each_kind_of_answer_in_each_format() {
    let all = ["text", "json", "csv", "dot"];
    assert_snapshot!("tree", transcripts("valley.csv dam", &all));
    assert_snapshot!("path", transcripts("valley.csv dam port", &all));
    assert_snapshot!("potentials", transcripts("valley.csv", &all[..2]));
    assert_snapshot!("cycle", transcripts("loop.gr 1", &all));
    assert_snapshot!("walk", transcripts("loop.gr 1 3 --hops 6", &all));
    assert_snapshot!("trace", transcripts("ring.mtx 1 --trace", &all));
    assert_snapshot!("all_pairs", transcripts("ferries.json --all-pairs", &all));
    assert_snapshot!(
        "no_all_pairs",
        transcripts("loop.gr --all-pairs", &all[..2])
    );
    assert_snapshot!(
        "least_mean",
        transcripts("valley.csv --min-mean-cycle", &all)
    );
    assert_snapshot!(
        "explain",
        transcripts("ferries.graphml --explain", &all[..2])
    );
    assert_snapshot!("no_path", transcripts("valley.csv dam quarry", &all[..2]));
}

#[test]
fn every_engine_gives_the_same_path_and_its_counts() {
    for engine in Engine::ALL
        .iter()
        .filter(|&&engine| engine != Engine::Forward)
    {
        let line = format!(
            "bellford fixtures/graphs/valley.csv dam port --engine {engine} --format json --stats"
        );
        let answer = Run::new(&line).finish().json();
        assert_eq!(
            answer["paths"][0]["path"],
            json!(["dam", "mill", "town", "port"])
        );
        let stats = &answer["stats"];
        assert_eq!(
            stats["engine"],
            if *engine == Engine::Auto {
                "tarjan"
            } else {
                engine.name()
            }
        );
        assert!(
            stats["rounds"].as_u64() > Some(0) && stats["relaxation_calls"].as_u64() >= Some(7)
        );
        assert!(stats["solve_seconds"].is_f64());
    }
}

#[test]
fn several_sources() {
    let ran =
        Run::new("bellford fixtures/graphs/valley.csv dam port --also-from quarry --format json")
            .finish();
    assert_eq!(
        ran.json()["paths"][0]["path"],
        json!(["quarry", "farm", "port"])
    );
}

#[test]
fn sums_are_exact_to_the_last_digit_or_refused() {
    let ask = |edges: &str| {
        Run::new("bellford - a c --format json")
            .stdin(edges)
            .finish()
    };
    let exact = ask("a,b,0.30000000000000004\nb,c,1234567.1\n");
    assert!(
        exact
            .stdout
            .contains("\"distance\":1234567.40000000000000004,")
    );
    assert!(
        ask("a,b,-9223372036854775807\nb,c,-1\n")
            .stdout
            .contains("-9223372036854775808")
    );
    let past = ask("a,b,-9223372036854775807\nb,c,-2\n");
    assert!(
        past.code == 2 && past.stdout.is_empty() && past.stderr.contains("-9223372036854775809")
    );
}

#[test]
fn names_stay_text() {
    let edges = "from,to,weight\n=SUM(A1),\"say \"\"hi\"\"\\\",1\n=SUM(A1),\u{1b}[2Jx,2\n";
    let show = |format: &str| {
        Run::new("bellford - =SUM(A1) --format")
            .arg(format)
            .stdin(edges)
            .finish()
            .stdout
    };
    assert!(show("csv").contains("\n'=SUM(A1),0"));
    assert!(show("dot").contains(r#"label="say \"hi\"\\\n1""#));
    assert!(
        ["text", "csv", "dot", "json"]
            .iter()
            .all(|format| !show(format).contains('\u{1b}'))
    );
}

#[test]
fn mistakes_are_explained() {
    let questions = [
        "valley.csv dma",
        "loop.gr 9",
        "valley.csv dam --engine yen --hops 2",
        "valley.csv dam --workers 2",
        "valley.csv dam --engine forward",
    ];
    assert_snapshot!(
        questions
            .map(|question| transcripts(question, &["text"]))
            .concat()
    );
}

#[test]
fn all_three_programs_describe_themselves() {
    for name in ["arbitrage", "tokenize", "bellford"] {
        let print = |flags: &str| Run::new(&format!("{name} {flags}")).finish().stdout;
        assert!(print("--help").contains("Examples:"));
        assert!(print("--version").starts_with(name));
        assert!(print("--completions bash").contains("--format"));
    }
}

#[test]
fn a_graph_with_no_cycle_has_no_least_mean() {
    let ran = Run::new("bellford - --min-mean-cycle")
        .stdin("a,b,-1\n")
        .finish();
    assert!(ran.code == 1 && ran.stdout.is_empty() && ran.stderr.contains("no cycle"));
}

#[test]
fn a_closed_pipe_ends_it_quietly_and_keeps_the_verdict() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("ring.csv");
    // The longer answer fills the output's buffer before it is complete.
    for (length, weight, code) in [(3, 1, 0), (3, -1, 1), (20_000, 1, 0), (20_000, -1, 1)] {
        let ring = (0..length).map(|at| format!("{at},{},{weight}\n", (at + 1) % length));
        std::fs::write(&file, ring.collect::<String>()).unwrap();
        for format in ["text", "json", "csv", "dot"] {
            let (reader, writer) = std::io::pipe().unwrap();
            drop(reader);
            let mut command = std::process::Command::new(program("bellford"));
            command.arg(&file).args(["--format", format]).stdout(writer);
            let ran = command.output().unwrap();
            assert!(ran.status.code() == Some(code) && ran.stderr.is_empty());
        }
    }
}
