//! A serialized market comes back with the same answers, and takes updates alike.

use bellford::market::{Market, Quote, Search};

fn copy(market: &Market) -> Market {
    serde_json::from_str(&serde_json::to_string(market).unwrap()).unwrap()
}

#[test]
fn every_fixture_answers_as_before() {
    for name in [
        "books", "cycle", "orders", "pools", "rates", "ticks", "venues",
    ] {
        let market = Market::read(&format!("fixtures/{name}.csv")).unwrap();
        let (copy, names) = (copy(&market), Vec::from_iter(market.currencies()));
        assert!(copy.currencies().eq(names.iter().copied()));
        for (from, to) in names
            .iter()
            .flat_map(|from| names.iter().map(move |to| (from, to)))
        {
            let answer = |market: &Market| {
                let found = market.route(from, to, &Search::new().top(3).amount(2.0));
                found
                    .map(|found| (found.routes, found.cycles, found.as_of))
                    .map_err(|error| error.to_string())
            };
            assert_eq!(answer(&copy), answer(&market), "{name}");
        }
    }
}

#[test]
fn a_withdrawal_is_remembered_and_a_newer_version_is_refused() {
    let quote = |rate: u32, day: &str| {
        Quote::rate("A", "B", rate)
            .unwrap()
            .with_time(day.parse().unwrap())
    };
    let mut market = Market::new([quote(2, "2025-01-01")]).unwrap();
    market.update([quote(0, "2025-01-03")]).unwrap();
    assert_eq!(copy(&market).update([quote(3, "2025-01-02")]).unwrap(), 1);

    let newer = serde_json::to_string(&market)
        .unwrap()
        .replace("\"version\":1", "\"version\":2");
    let error = serde_json::from_str::<Market>(&newer).unwrap_err();
    assert!(error.to_string().contains("version 2"), "{error}");
}
