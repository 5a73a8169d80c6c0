//! The `tokenize` program, run for real.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use insta::assert_snapshot;

use crate::common::{Run, program};

const WORDS: &str = "tokenize -l fixtures/words.tsv";

/// Each command with all that it prints.
pub fn session(commands: &[&str], run: impl Fn(Run) -> Run) -> String {
    let transcript = |command: &&str| {
        format!(
            "$ {command}\n{}\n\n",
            run(Run::new(command)).finish().transcript()
        )
    };
    commands.iter().map(transcript).collect()
}

#[test]
fn formats() {
    let commands = [
        "tokenize -l fixtures/words.tsv",
        "tokenize -l fixtures/words.tsv --delimiter \\t --engine rounds",
        "tokenize -l fixtures/words.tsv --format json",
        "tokenize -l fixtures/words.tsv --nbest 2",
        "tokenize -l fixtures/words.tsv --nbest 2 --format json --text nowhere",
        "tokenize -l fixtures/words.tsv --sample 4 --seed 1 --text nowhere",
        "tokenize -l fixtures/words.tsv --format dot --text nowhere\"",
        "tokenize -l fixtures/words.tsv --strict",
        "tokenize -l fixtures/models/plain.model",
        "tokenize -l fixtures/models/plain.model --format ids",
        "tokenize -l fixtures/models/stripped.json --format json --text theΩ",
        "tokenize -l fixtures/models/jieba.txt --compat jieba --text 研究生命的起源",
        "tokenize --text thequickbrownfox",
        "tokenize -l fixtures/models/plain.model --special --format ids",
        "tokenize -l fixtures/words.tsv --sample 4 --seed 1 --alpha 0 --text nowhere",
    ];
    let session = session(&commands, |run| run.stdin("nowhere\n\nNow 9here"));
    assert_snapshot!(session);
}

#[test]
fn scores_and_evaluation() {
    let commands = [
        "tokenize -l counts.txt --format json",
        "tokenize -l counts.txt --scores raw --format json",
        "tokenize -l counts.txt --scores rank --format json",
        "tokenize -l counts.txt --scores fewest --format json",
        "tokenize -l ranks.csv --nbest 2",
        "tokenize -l counts.txt --scores counts --user mine.txt",
        "tokenize -l counts.txt --scores counts --bigrams pairs.txt --nbest 2",
        "tokenize -l counts.txt --scores counts --evaluate gold.txt",
        "tokenize -l counts.txt --scores counts --evaluate gold.txt --format json gold.txt",
    ];
    let session = session(&commands, |run| {
        run.file("counts.txt", "ice 30\ncream 60\nicecream 10\n")
            .file("ranks.csv", "word,rank\nicecream,3\nice,1\ncream,2\n")
            .file("mine.txt", "icecream\n")
            .file("pairs.txt", "ice cream 15\nice tea 2\n")
            .file("gold.txt", "ice cream\nicecream ice\n")
            .stdin("icecream\n")
    });
    assert_snapshot!(session);
}

#[test]
fn refusals() {
    let commands = [
        "tokenize -l list.txt --format ids",
        "tokenize -l list.txt --scores counts",
        "tokenize -l list.txt --bigrams list.txt",
        "tokenize -l list.txt --format dot --nbest 2",
        "tokenize -l list.txt --evaluate list.txt --text b",
        "tokenize -l list.txt --evaluate list.txt --text a",
        "tokenize -l negative.txt --scores counts",
        "tokenize -l negative.txt --compat jieba --strict",
        "tokenize -l cut.model",
        "tokenize -l whole.model --user list.txt",
        "tokenize -l -",
        "tokenize --compat jieba",
        "tokenize -l list.txt --special",
        "tokenize -l list.txt --sample 1 --alpha -1",
        "tokenize -l whole.model --column word=1",
    ];
    let model = std::fs::read(crate::fixture("models/plain.model")).unwrap();
    let session = session(&commands, |run| {
        run.file("list.txt", "a\nb\n")
            .file("negative.txt", "a 1\nb -2\n")
            .file("cut.model", &model[..99])
            .file("whole.model", &model)
    });
    assert_snapshot!(session);
}

#[test]
fn a_corpus_comes_out_in_order_on_any_number_of_threads() {
    let text: String = (0..12_000)
        .map(|line| format!("nowhere{line}here\n"))
        .collect();
    let expected: String = (0..12_000)
        .map(|line| format!("now here {line} here\n"))
        .collect();
    let run = |flags: &str| {
        Run::new(&format!("{WORDS} {flags}"))
            .stdin(&text)
            .finish()
            .stdout
    };
    assert!(run("--threads 1") == expected && run("--threads 4") == expected);
    assert!(run("--threads 1 --sample 1 --seed 3") == run("--threads 4 --sample 1 --seed 3"));
}

#[test]
fn a_failure_late_in_a_corpus_follows_the_lines_before_it() {
    let text = "nowhere\n".repeat(30_000) + "now?\n" + &"here\n".repeat(30_000);
    let ran = Run::new(&format!("{WORDS} --strict --threads 4"))
        .stdin(text)
        .finish();
    assert_eq!((ran.code, ran.stdout.lines().count()), (1, 30_000));
    assert!(ran.stderr.contains("<stdin>:30001: "), "{}", ran.stderr);
}

#[test]
fn each_line_is_answered_before_the_next_arrives() {
    let mut command = Command::new(program("tokenize"));
    command
        .arg("-l")
        .arg(crate::fixture("words.tsv"))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let (mut input, mut output) = (
        child.stdin.take().unwrap(),
        BufReader::new(child.stdout.take().unwrap()).lines(),
    );
    for (line, expected) in [("nowhere", "now here"), ("hereno", "here no")] {
        writeln!(input, "{line}").unwrap();
        assert_eq!(output.next().unwrap().unwrap(), expected);
    }
    drop(input);
    assert!(child.wait().unwrap().success());
}

#[test]
fn statistics_go_under_stats_in_json_and_else_to_standard_error() {
    let json = Run::new(&format!("{WORDS} --text nowhere --stats --format json"))
        .finish()
        .json();
    assert_eq!(json["stats"]["tokens"], 2);
    assert!(json["stats"]["load_seconds"].is_f64() && json["stats"]["solve_seconds"].is_f64());
    let ran = Run::new(&format!("{WORDS} --text nowhere --stats")).finish();
    assert_eq!(ran.stdout, "now here\n");
    assert!(ran.stderr.contains("7 bytes"), "{}", ran.stderr);
}

#[test]
fn searches_that_would_run_away_are_refused() {
    for (flags, bytes) in [("--engine rounds", 70_000), ("--nbest 2", 1_100_000)] {
        let ran = Run::new(&format!("{WORDS} {flags}"))
            .stdin("n".repeat(bytes))
            .finish();
        assert!(
            ran.code == 2 && ran.stderr.contains("limit"),
            "{}",
            ran.stderr
        );
    }
}
