//! Runs every `console` block of the README and of docs/, and compares what it prints.
//!
//! A `$` line is a command, the lines after it are its output, and a line `...` skips any lines.
#![cfg(all(unix, feature = "cli"))]

use std::path::Path;
use std::process::Command;

/// Each command of a page, with the lines expected of it.
fn examples(page: &str) -> Vec<(&str, Vec<&str>)> {
    let mut examples: Vec<(&str, Vec<&str>)> = Vec::new();
    for block in page.split("```console\n").skip(1) {
        for line in block.lines().take_while(|&line| line != "```") {
            match line.strip_prefix("$ ") {
                Some(command) => examples.push((command, Vec::new())),
                None => examples
                    .last_mut()
                    .expect("a block starts with a command")
                    .1
                    .push(line),
            }
        }
    }
    examples
}

fn fits(expected: &[&str], printed: &[&str]) -> bool {
    match (expected, printed) {
        (["...", rest @ ..], _) => {
            (0..=printed.len()).any(|skipped| fits(rest, &printed[skipped..]))
        }
        ([line, rest @ ..], [first, more @ ..]) => {
            line.trim_end() == first.trim_end() && fits(rest, more)
        }
        _ => expected.is_empty() && printed.is_empty(),
    }
}

fn output_of(command: &str, scratch: &Path) -> String {
    let programs = Path::new(env!("CARGO_BIN_EXE_bellford")).parent().unwrap();
    let path = format!("{}:{}", programs.display(), std::env::var("PATH").unwrap());
    let mut shell = Command::new("sh");
    shell
        .args(["-c", &format!("exec 2>&1; {command}")])
        .current_dir(scratch);
    String::from_utf8(
        shell
            .env("PATH", path)
            .env_remove("CLICOLOR_FORCE")
            .output()
            .unwrap()
            .stdout,
    )
    .unwrap()
}

#[test]
fn every_example_prints_what_the_docs_show() {
    let docs = std::fs::read_dir("docs")
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let pages = docs.filter(|path| path.extension().is_some_and(|end| end == "md"));
    let (mut count, mut faults) = (0, Vec::new());
    for page in pages.chain(["README.md".into()]) {
        // Examples may write files, so they run beside a link to the fixtures.
        let scratch = tempfile::tempdir().unwrap();
        let fixtures = Path::new("fixtures").canonicalize().unwrap();
        std::os::unix::fs::symlink(fixtures, scratch.path().join("fixtures")).unwrap();
        for (command, expected) in examples(&std::fs::read_to_string(&page).unwrap()) {
            count += 1;
            let printed = output_of(command, scratch.path());
            if !fits(&expected, &printed.lines().collect::<Vec<_>>()) {
                faults.push(format!("{}: $ {command}\n{printed}", page.display()));
            }
        }
    }
    assert!(count > 0 && faults.is_empty(), "{}", faults.join("\n"));
}
