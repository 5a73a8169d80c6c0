//! `auto` beside the best of our engines, on graphs that suit or defeat each.

use std::time::Duration;

use bellford::Engine;
use bellford_suite::{figure, heading, row};

use crate::families::Family;
use crate::race::{contestant, in_turns};
use crate::{FAMILIES, Maker, Sources, answer, solve};

const ENGINES: [Engine; 6] = [
    Engine::Auto,
    Engine::Frontier,
    Engine::Tarjan,
    Engine::GoldbergRadzik,
    Engine::Dijkstra,
    Engine::Components,
];

/// Long chains that feed a hub, on which most orders of scanning are quadratic.
pub const CHAINS: [(&str, Maker); 8] = [
    ("GOR, shuffled", |times| {
        Family::gor(170_000 * times).shuffled()
    }),
    ("RD2, shifted", |times| {
        Family::rd2(100_000 * times).reweighted().shuffled()
    }),
    ("BFCT, closed", |times| {
        Family::bfct(100_000 * times).closed().shuffled()
    }),
    ("GOR, two-way", |times| {
        Family::gor(85_000 * times).two_way().shuffled()
    }),
    ("100 GOR in series", |times| {
        Family::gor(1700 * times)
            .closed()
            .in_series(100)
            .reweighted()
            .shuffled()
    }),
    ("AUG-BFCT", |times| Family::bfct(16_000 * times).augmented()),
    ("AUG-RD2", |times| Family::rd2(16_500 * times).augmented()),
    ("AUG-GOR", |times| Family::gor(27_500 * times).augmented()),
];

const OTHERS: [(&str, Maker, Sources); 8] = [
    (
        "express",
        |_| Family::express(200_000).shuffled(),
        Sources::First,
    ),
    ("ring", |_| Family::ring(200_000).shuffled(), Sources::First),
    ("roads", |_| Family::road(700), Sources::First),
    (
        "roads, shifted",
        |_| Family::road(700).reweighted(),
        Sources::First,
    ),
    (
        "short cycles",
        |_| Family::short_cycles(500_000, 2_500_000),
        Sources::First,
    ),
    (
        "roads, shifted, from all",
        |_| Family::road(700).reweighted(),
        Sources::All,
    ),
    (
        "short cycles, from all",
        |_| Family::short_cycles(500_000, 2_500_000),
        Sources::All,
    ),
    (
        "random, from all",
        |_| Family::random(500_000, 2_500_000),
        Sources::All,
    ),
];

pub fn cases() -> impl Iterator<Item = (&'static str, Maker, Sources)> {
    let from_first = FAMILIES.into_iter().chain(CHAINS);
    from_first
        .map(|(name, make)| (name, make, Sources::First))
        .chain(OTHERS)
}

pub fn table(title: &str) {
    let columns = [
        "Graph",
        "Calls an edge",
        "auto",
        "Best engine",
        "Its time",
        "auto / best",
    ];
    heading(title, &columns);
    for (name, make, sources) in cases() {
        let graph = make(1).graph();
        let (solution, seconds) = solve(&graph, sources, Engine::Auto, 2);
        // A contestant solves five times, so this stops only those that are far slower.
        let limit = Duration::from_secs_f64(0.2 + 20.0 * seconds);
        let mut commands = ENGINES.map(|engine| contestant(engine.name(), name, 2));
        let times = in_turns(&mut commands, &answer(&solution), limit);
        let auto = times[0].unwrap();
        let others = times.iter().zip(ENGINES).skip(1);
        let (best, engine) = others
            .filter_map(|(&seconds, engine)| Some((seconds?, engine)))
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .unwrap();
        let calls = solution.stats().relaxation_calls as f64 / graph.edge_count() as f64;
        row(&[
            &name,
            &figure(calls),
            &figure(1e3 * auto),
            &engine.name(),
            &figure(1e3 * best),
            &figure(auto / best),
        ]);
    }
}
