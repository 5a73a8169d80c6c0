//! The `arbitrage` program.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::time::Duration;

use serde_json::{Value, json};

use crate::common::{Run, program};

fn transcripts(lines: &[&str]) -> String {
    let transcript = |line: &&str| {
        format!(
            "$ arbitrage {line}\n{}\n\n",
            Run::new(&format!("arbitrage {line}")).finish().transcript()
        )
    };
    lines.iter().map(transcript).collect()
}

#[test]
fn text() {
    let shown = transcripts(&[
        "fixtures/rates.csv EUR JPY --top 3",
        "fixtures/rates.csv",
        "fixtures/cycle.csv --top 2",
        "fixtures/cycle.csv usdt btc --top 1 --fee 10bp",
        "fixtures/books.csv USD BTC --amount 60000 --top 2",
        "fixtures/pools.csv ETH --amount 100 --top 2",
        "fixtures/history.csv --base EUR USD JPY --on 2023-01-01",
    ]);
    insta::assert_snapshot!(shown);
}

#[test]
fn orders_and_pools() {
    let shown = transcripts(&[
        "fixtures/orders.csv SOL BTC --amount 2.379 --top 2",
        "fixtures/orders.csv SOL BTC --amount 2.379 --top 2 --format csv",
        "fixtures/orders.csv USD BTC --amount 100 --format json",
        "fixtures/orders.csv SOL BTC --amount 0.02",
        "fixtures/orders.csv SOL BTC --exclude usd,GBP",
        "fixtures/cycle.csv --min-gain 1%",
        "fixtures/layouts/pools.json BAL DOLA --amount 50000",
        "fixtures/layouts/pools.json WETH DAI --amount 1000",
        "fixtures/layouts/pools.json --explain",
    ]);
    insta::assert_snapshot!(shown);
}

#[test]
fn splits() {
    let shown = transcripts(&[
        "fixtures/venues.csv BTC USD --amount 3.5 --split",
        "fixtures/venues.csv BTC USD --amount 1.5 --split --format json",
        "fixtures/venues.csv BTC USD --amount 1.5 --split --format csv",
        "fixtures/venues.csv BTC USD --amount 3.5 --split --format dot",
        "fixtures/venues.csv BTC USD --amount 3.5",
        "fixtures/venues.csv BTC USD --amount 9 --split",
        "fixtures/venues.csv BTC BTC --amount 9 --split",
        "fixtures/pools.csv ETH DAI --amount 50 --split",
        "fixtures/orders.csv SOL BTC --amount 2.379 --split",
        "fixtures/orders.csv SOL BTC --amount 0.02 --split",
        "fixtures/rates.csv JPY EUR --amount 5 --split",
    ]);
    insta::assert_snapshot!(shown);
}

#[test]
fn other_formats() {
    let shown = transcripts(&[
        "fixtures/rates.csv EUR JPY --format json",
        "fixtures/books.csv BTC USD --amount 1 --format json",
        "fixtures/cycle.csv --top 1 --format csv",
        "fixtures/rates.csv EUR JPY --format dot",
        "fixtures/cycle.csv --top 2 --format dot",
        "fixtures/history.csv --base EUR --format dot",
    ]);
    insta::assert_snapshot!(shown);
}

#[test]
fn failures() {
    let shown = transcripts(&[
        "fixtures/rates.csv EUR JYP",
        "fixtures/rates.csv JPY EUR",
        "fixtures/rates.csv EUR CNY --max-hops 1",
        "fixtures/books.csv BTC USD --amount 100",
        "fixtures/books.csv --amount 100",
        "fixtures/books.csv BTC USD --amount -1",
        "fixtures/history.csv --base EUR USD HRK",
        "fixtures/history.csv --base EUR USD JPY --on 2020-01-01",
        "fixtures/cycle.csv --work-limit 10",
        "- --follow",
    ]);
    insta::assert_snapshot!(shown);
}

#[test]
fn a_stream_prints_only_changes_and_outlives_its_route() {
    let updates = "A/B,2,3\nC/D,1,2\nA/B,oops,3\nA/B,0,0\nA/B,0,0\nA/C,1,2\nB/C,1,2\n";
    let run = Run::new("arbitrage rates.csv A B --follow --format csv");
    insta::assert_snapshot!(
        run.file("rates.csv", "pair,bid,ask\nA/B,2,3\n")
            .stdin(updates)
            .finish()
            .transcript()
    );
}

#[test]
fn each_answer_is_flushed_before_the_next_update_is_read() {
    let mut command = Command::new(program("arbitrage"));
    command.args("fixtures/books.csv BTC USD --follow --format json".split(' '));
    let piped = command
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped());
    let mut child = piped.spawn().unwrap();
    let (mut stdin, stdout) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    let (sender, lines) = mpsc::channel();
    std::thread::spawn(move || {
        BufReader::new(stdout)
            .lines()
            .try_for_each(|line| sender.send(line.unwrap()))
    });
    let next_rate = || {
        let line = lines.recv_timeout(Duration::from_secs(30)).unwrap();
        serde_json::from_str::<Value>(&line).unwrap()["routes"][0]["rate"].clone()
    };
    assert_eq!(next_rate(), 64000.0);
    writeln!(stdin, "BTC/USD,63990,1,64010,1").unwrap();
    assert_eq!(next_rate(), 63990.0);
    drop(stdin);
    assert!(child.wait().unwrap().success());
}

#[test]
fn venues_are_named_by_their_files() {
    let venues = |other: &str| {
        let run = Run::new("arbitrage north.csv USD --format json --with").arg(other);
        let run = run
            .file("north.csv", "pair,bid,ask\nBTC/USD,100,101\n")
            .file(other, "pair,bid,ask\n\nBTC/USD,103,104\n");
        let legs = run.finish().json()["cycles"][0]["legs"].take();
        json!([
            legs[0]["venue"],
            legs[0]["line"],
            legs[1]["venue"],
            legs[1]["line"]
        ])
    };
    assert_eq!(venues("south.csv"), json!(["north", 2, "south", 3]));
    assert_eq!(venues("north.txt"), json!(["north.csv", 2, "north.txt", 3]));
}

#[test]
fn doubtful_quotes_get_notes() {
    let notes = |rates| {
        Run::new("arbitrage rates.csv --top 1")
            .file("rates.csv", rates)
            .finish()
            .transcript()
    };
    let files = [
        "pair,last\nA/B,2\nB/C,2\nC/A,0.3\n",
        "pair,bid,ask\nA/B,2.1,2\nC/D,0,0\nE/F,,1\nG/g,1,1\n",
        ",USD,JPY\nUSD,1,150.1234\nJPY,0.0067,1\n",
    ];
    insta::assert_snapshot!(files.map(notes).join("\n\n"));
}

#[test]
fn names_stay_text_in_every_format() {
    let rates = "from,to,rate\nA,=1+1,2\n=1+1,\"x\"\"\u{1b}[31m\",2\n\"x\"\"\u{1b}[31m\",A,2\n";
    for format in ["text", "csv", "dot"] {
        let ran = Run::new("arbitrage rates.csv --format")
            .arg(format)
            .file("rates.csv", rates)
            .finish();
        assert!(
            ran.stdout.contains("[31m") && !ran.stdout.contains('\u{1b}'),
            "{}",
            ran.transcript()
        );
        assert!(!ran.stdout.contains(",=1+1") && (format != "dot" || ran.stdout.contains("x\\\"")));
    }
}

#[test]
fn stats_go_under_their_key_in_json_and_else_to_standard_error() {
    let ran = Run::new("arbitrage fixtures/rates.csv EUR JPY --stats --format json").finish();
    assert_eq!(
        (&ran.json()["stats"]["currencies"], &*ran.stderr),
        (&json!(6), "")
    );
    assert!(
        Run::new("arbitrage fixtures/rates.csv --stats")
            .finish()
            .stderr
            .contains("6 currencies and 10 rates")
    );
}
