//! A long table of ticks gives the same market whether or not it is thinned as it is read.

use bellford::Result;
use bellford::input::{Source, Time};
use bellford::market::{Market, Rates, ReadOptions, Search};
use fastrand::Rng;

const ROWS: u32 = 9000;
const START: u32 = 1_700_000_000;

/// Padding makes a few rows as long as a table must be to be thinned.
fn table(header: &str, mut row: impl FnMut(u32, &mut Rng) -> String) -> String {
    let mut random = Rng::with_seed(1);
    let rows = (0..ROWS).map(|index| format!("{:260}\n", row(index, &mut random)));
    format!("{header}\n{}", String::from_iter(rows))
}

fn tick(time: u32, random: &mut Rng) -> String {
    let (pair, price) = random
        .choice([("EUR/USD", 1.1), ("USD/JPY", 150.0), ("EUR/JPY", 165.0)])
        .unwrap();
    let bid = price * (1.0 + random.f64() / 100.0);
    format!("{},{pair},{bid:.4},{:.4}", START + time, bid * 1.0001)
}

/// The number of quotes read, and all that the market says.
fn outcome(source: Source, options: &ReadOptions, on: Option<Time>) -> Result<(usize, String)> {
    let rates = Rates::read(source, options)?;
    let (count, explanation) = (rates.quotes().len(), rates.explanation().to_string());
    let builder = on
        .into_iter()
        .fold(Market::builder(), |builder, on| builder.on(on));
    let market = builder.rates(rates).build()?;
    let route = market.route("EUR", "JPY", &Search::new().top(5))?;
    let said = (explanation, market.notes(), route, &market);
    Ok((count, serde_json::to_string(&said).unwrap()))
}

#[track_caller]
fn kept(text: &str, on: Option<Time>) -> usize {
    let whole = outcome(Source::bytes("ticks", text), &ReadOptions::new(), on).unwrap();
    let pipe = Source::reader("ticks", std::io::Cursor::new(text.to_owned()));
    let thinned = outcome(pipe, &ReadOptions::new().latest(on), on).unwrap();
    assert_eq!(thinned.1, whole.1);
    thinned.0
}

#[test]
fn in_any_order_and_on_any_date() {
    let shuffled = table("time,pair,bid,ask", |_, random| {
        tick(random.u32(..ROWS / 4), random)
    });
    let on = (START + 700).to_string().parse().ok();
    for on in [None, on] {
        assert!(kept(&shuffled, on) < ROWS as usize / 2);
    }
}

#[test]
fn with_venues_withdrawals_and_margins() {
    let text = table(
        "time,pair,bid,ask,venue,status",
        |index, random| match index {
            5000 => "time,pair,bid,ask,venue,status".into(),
            6000 => "# a remark".into(),
            8990 => format!("{},EUR/JPY,0,0,south,open", START + ROWS),
            _ => {
                let venue = random.choice(["north", "south"]).unwrap();
                let status = if index % 500 == 7 { "halted" } else { "open" };
                format!("{},{venue},{status}", tick(index / 3, random))
            }
        },
    );
    assert!(kept(&text, None) < ROWS as usize / 2);
}

#[test]
fn a_misleading_head_or_a_cell_of_two_lines_has_all_read() {
    let late = table("pair,bid,ask,time,created", |index, random| {
        let tick = tick(index, random);
        let (time, rest) = tick.split_once(',').unwrap();
        if index < 2000 {
            format!("{rest},,{time}")
        } else {
            format!("{rest},{time},{time}")
        }
    });
    kept(&late, None);
    let quoted = table("time,pair,bid,ask,remark", |index, random| {
        tick(index, random)
            + if index == 4000 {
                ",\"two\nlines\""
            } else {
                ","
            }
    });
    assert_eq!(kept(&quoted, None), ROWS as usize);
}

#[test]
fn a_fault_in_an_old_row_is_still_reported() {
    let text = table("time,pair,bid,ask", |index, random| match index {
        4321 => format!("{START},EUR/USD,1.1x,1.2"),
        _ => tick(index, random),
    });
    let error = Market::read(Source::bytes("ticks", text)).unwrap_err();
    assert_eq!(error.to_string(), "ticks:4323: \"1.1x\" is not a number");
}
