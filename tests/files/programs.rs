//! The flags that settle what a file leaves open, in the real programs.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use crate::common::{Run, program};

#[test]
fn a_refusal_names_the_flag_that_mends_it() {
    let rates = "date,from,to,rate\n03/02/2025,USD,KRW,\"1,234\"\n";
    let run = |flags: &str| {
        Run::new(&format!("arbitrage - USD KRW --format json {flags}"))
            .stdin(rates)
            .finish()
    };
    for (flags, wanted) in [
        ("", "--decimal point"),
        ("--decimal point", "--dates day-first"),
    ] {
        let refused = run(flags);
        assert!(
            refused.code == 2 && refused.stderr.contains(wanted),
            "{}",
            refused.stderr
        );
    }
    let answer = run("--decimal point --dates day-first").json();
    assert_eq!(answer["routes"][0]["rate"], 1234.0);
    assert_eq!(answer["as_of"], "2025-02-03");
}

#[test]
fn a_graph_takes_a_separator_and_an_encoding() {
    let run = Run::new("bellford - a --separator : --encoding koi8-r --format json");
    assert_eq!(
        run.stdin(b"a:\xC1:2\n").finish().json()["paths"][1]["vertex"],
        "а"
    );
}

#[test]
fn a_lexicon_may_be_a_sheet_of_a_workbook() {
    let run = Run::new("tokenize -l fixtures/layouts/workbook.xlsx --sheet words --delimiter /");
    assert_eq!(
        run.stdin("New York\"now").finish().stdout,
        "New York/\"/now\n"
    );
}

#[test]
fn a_line_is_answered_before_the_next_is_written() {
    let mut command = Command::new(program("tokenize"));
    command
        .args(["-l", "fixtures/layouts/scores.tsv"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
    for (line, answer) in [
        ("no\n", "no"),
        ("nowhere\r", "now here"),
        ("\nnoé\n", "no é"),
    ] {
        input.write_all(line.as_bytes()).unwrap();
        assert_eq!(answers.next().unwrap().unwrap(), answer);
    }
    drop(input);
    assert!(child.wait().unwrap().success());
}
