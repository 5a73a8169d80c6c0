//! A published table of the textbook algorithm's relaxation calls, again with `sweep`.

use std::ops::RangeInclusive;

use bellford::{Engine, Graph, Solver};
use bellford_suite::{figure, heading, row};

/// Vertices, edges, and thousands of calls as the mean of seven random graphs.
const PUBLISHED: [(usize, usize, f64); 5] = [
    (100, 1_000, 6.3),
    (100, 10_000, 64.7),
    (1_000, 10_000, 91.0),
    (1_000, 100_000, 900.0),
    (10_000, 100_000, 1238.6),
];

/// A mean of only seven varies by about 6 % from one draw to the next.
const GRAPHS: u32 = 70;

pub fn table(title: &str) {
    let columns = [
        "Vertices",
        "Edges",
        "Published",
        "`sweep`",
        "Off by",
        "`auto`",
        "Negative: vertices × edges",
        "Negative: `sweep`",
        "Negative: `auto`",
    ];
    heading(title, &columns);
    for (vertices, edges, published) in PUBLISHED {
        let calls = |engine, weights| mean_calls(engine, vertices, edges, weights);
        let sweep = calls(Engine::Sweep, 0..=1000);
        let off = sweep / published - 1.0;
        assert!(off.abs() < 0.15, "{sweep} against {published}");
        let others = [
            calls(Engine::Auto, 0..=1000),
            (vertices * edges) as f64 / 1e3,
            calls(Engine::Sweep, -1000..=-10),
            calls(Engine::Auto, -1000..=-10),
        ];
        row(&[
            &vertices,
            &edges,
            &published,
            &figure(sweep),
            &format!("{:+.0} %", 100.0 * off),
            &others.map(figure).join(" | "),
        ]);
    }
}

fn mean_calls(engine: Engine, vertices: usize, edges: usize, weights: RangeInclusive<i64>) -> f64 {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut calls = || {
        let edge = |_| {
            (
                rng.usize(..vertices),
                rng.usize(..vertices),
                rng.i64(weights.clone()),
            )
        };
        let graph = Graph::from_edges(vertices, (0..edges).map(edge)).unwrap();
        let solution = Solver::new().engine(engine).solve(&graph, [0]).unwrap();
        solution.verify(&graph).unwrap();
        solution.stats().relaxation_calls
    };
    (0..GRAPHS).map(|_| calls()).sum::<u64>() as f64 / f64::from(GRAPHS) / 1e3
}
