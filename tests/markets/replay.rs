//! Backtests.

use bellford::input::Source;
use bellford::market::{History, Market, ReadOptions, Replay, Search};
use fastrand::Rng;

use crate::common::Run;
use crate::table;

#[test]
fn each_answer_is_that_of_the_rows_so_far_in_any_order_of_the_file() {
    let mut random = Rng::with_seed(11);
    let row = |(second, random): (usize, &mut Rng)| {
        let (pair, bid) = (
            random.choice(["A/B", "B/C", "A/C"]).unwrap(),
            0.98 + f64::from(random.u8(..4)) / 100.0,
        );
        format!(
            "2025-01-14T09:00:{second:02}Z,{pair},{bid:.2},{:.2}\n",
            bid + 0.01
        )
    };
    let rows: Vec<String> = (0..60).map(|second| row((second, &mut random))).collect();
    let file = |rows: &[String]| format!("time,pair,bid,ask\n{}", rows.concat());
    let rates = |answer: bellford::market::Answer| {
        answer
            .cycles
            .iter()
            .map(|cycle| cycle.rate)
            .collect::<Vec<_>>()
    };
    let each: Vec<_> = (1..=60)
        .map(|count| rates(table(&file(&rows[..count])).cycles(&Search::new()).unwrap()))
        .collect();
    let mut shuffled = rows.clone();
    random.shuffle(&mut shuffled);
    for rows in [rows, shuffled] {
        let history =
            History::read(Source::bytes("ticks", file(&rows)), &ReadOptions::new()).unwrap();
        let (mut replay, mut played) = (Replay::new(Market::new([]).unwrap(), history), Vec::new());
        while let Some((time, answer)) = replay
            .advance(|market| market.cycles(&Search::new()))
            .unwrap()
        {
            let second: usize = format!("{time:#}")[17..19].parse().unwrap();
            played.resize(second, played.last().cloned().unwrap_or_default());
            played.push(rates(answer));
        }
        played.resize(60, played.last().cloned().unwrap());
        assert_eq!(played, each);
        let open = |rates: &Vec<f64>| !rates.is_empty();
        let stretches = each
            .split(|rates| !open(rates))
            .filter(|run| !run.is_empty())
            .count();
        let seconds = each[..59].iter().filter(|rates| open(rates)).count();
        let summary = replay.summary();
        assert!(stretches > 3);
        assert_eq!(
            (summary.opportunities, summary.total_seconds),
            (stretches as u64, seconds as f64)
        );
    }
}

#[test]
fn every_format() {
    let ticks = "time,pair,bid,ask\n\
        2025-01-14T09:00:00Z,A/B,2,2.1\n2025-01-14T09:00:00Z,B/C,2,2.1\n2025-01-14T09:00:00Z,A/C,4,4.1\n\
        2025-01-14T09:00:05Z,A/C,4.5,4.6\n2025-01-14T09:00:06Z,D/C,1,2\n2025-01-14T09:00:09Z,A/C,4,4.1\n";
    let shown = [
        "",
        "--format csv",
        "--format json",
        "A C --format csv",
        "A E",
    ]
    .map(|flags| {
        let run = Run::new(&format!("arbitrage ticks.csv --replay {flags}"));
        format!(
            "$ {flags}\n{}",
            run.file("ticks.csv", ticks).finish().transcript()
        )
    });
    insta::assert_snapshot!(shown.join("\n\n"));
}

#[test]
fn a_file_with_no_dates_is_refused() {
    let ran = Run::new("arbitrage fixtures/rates.csv --replay").finish();
    assert!(
        ran.code == 2 && ran.stderr.contains("no dates"),
        "{}",
        ran.stderr
    );
}
