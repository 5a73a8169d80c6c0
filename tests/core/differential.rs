//! Seeded graphs against Floyd-Warshall, and large ones across engines and thread counts.

use bellford::{Engine, Graph, Solver};
use fastrand::Rng;

use crate::families::Family;
use crate::{Edges, distances, engines, small_graph, solved};

/// The lightest walk between each pair, where a negative diagonal marks a negative cycle.
pub fn all_pairs(vertices: usize, edges: &Edges) -> Vec<Vec<Option<i128>>> {
    let mut best = vec![vec![None; vertices]; vertices];
    let lower = |slot: &mut Option<i128>, weight: i128| {
        *slot = Some(slot.map_or(weight, |old| weight.min(old)))
    };
    let stays = (0..vertices).map(|vertex| (vertex, vertex, 0));
    for (from, to, weight) in stays.chain(edges.iter().copied()) {
        lower(&mut best[from][to], weight.into());
    }
    for via in 0..vertices {
        for (from, to) in (0..vertices * vertices).map(|pair| (pair / vertices, pair % vertices)) {
            if let Some((first, second)) = best[from][via].zip(best[via][to]) {
                lower(&mut best[from][to], first + second);
            }
        }
    }
    best
}

fn matches_brute_force(rng: &mut Rng, engine: Engine, scale: i64) {
    let (vertices, mut edges) = small_graph(rng);
    edges.iter_mut().for_each(|edge| edge.2 *= scale);
    let wide = edges
        .iter()
        .map(|&(from, to, weight)| (from, to, i128::from(weight)));
    let graph = Graph::from_edges(vertices, wide).unwrap();
    let best = all_pairs(vertices, &edges);
    let sources: Vec<_> = (0..rng.usize(1..4))
        .map(|_| rng.usize(..vertices))
        .collect();
    let nearest = |to: usize| sources.iter().filter_map(|&source| best[source][to]).min();
    let mut cycles = (0..vertices).filter(|&v| best[v][v] < Some(0) && nearest(v).is_some());

    let expected = cycles
        .clone()
        .next()
        .is_none()
        .then(|| (0..vertices).map(nearest).collect());
    assert_eq!(
        distances(&solved(engine, &graph, &sources), vertices),
        expected,
        "{engine} {edges:?}"
    );

    let solver = Solver::new().engine(engine).seed(rng.u64(..));
    let target = rng.usize(..vertices);
    let solution = solver
        .solve_to(&graph, sources.iter().copied(), target)
        .unwrap();
    solution.verify(&graph).unwrap();
    let expected = (!cycles.any(|vertex| best[vertex][target].is_some())).then(|| nearest(target));
    assert_eq!(
        solution.tree().map(|tree| tree.distance(target)),
        expected,
        "{engine} {edges:?}"
    );

    let solution = solver.potentials(&graph).unwrap();
    solution.verify(&graph).unwrap();
    assert_eq!(
        solution.cycle().is_some(),
        (0..vertices).any(|v| best[v][v] < Some(0))
    );
}

#[test]
fn small_graphs_match_floyd_warshall() {
    for engine in engines() {
        let mut rng = Rng::with_seed(1);
        (0..600).for_each(|_| matches_brute_force(&mut rng, engine, 1));
    }
}

#[test]
fn so_do_weights_near_the_end_of_each_range() {
    for engine in engines() {
        let mut rng = Rng::with_seed(2);
        for scale in [1 << 24, 1 << 26, 1 << 56, 1 << 58, i64::MAX / 10] {
            (0..100).for_each(|_| matches_brute_force(&mut rng, engine, scale));
        }
    }
}

#[test]
fn forward_graphs_match_rounds() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..300 {
        let (vertices, edges) = small_graph(&mut rng);
        let graph =
            Graph::from_edges(vertices, edges.into_iter().filter(|edge| edge.0 < edge.1)).unwrap();
        let sources = [0, rng.usize(..vertices)];
        let by = |engine| distances(&solved(engine, &graph, &sources), vertices);
        assert_eq!(by(Engine::Forward), by(Engine::Rounds));
    }
}

#[test]
fn every_family_gives_every_engine_the_same_distances() {
    for family in [
        Family::random(2000, 8000),
        Family::planted_cycle(2000, 16_000),
        Family::grid(30).shuffled(),
        Family::complete(100),
        Family::complete(100).shuffled(),
        Family::bfct(60).augmented(),
        Family::rd2(60).augmented(),
        Family::gor(60).augmented(),
    ] {
        let graph = family.graph();
        let by = |engine| distances(&solved(engine, &graph, &[0]), family.vertices);
        let expected = by(Engine::Sweep);
        engines().for_each(|engine| assert_eq!(by(engine), expected, "{engine}"));
    }
}

#[test]
fn the_answer_is_the_same_on_any_number_of_threads() {
    for family in [
        Family::random(30_000, 270_000),
        Family::planted_cycle(10_000, 80_000),
    ] {
        for engine in [
            Engine::Auto,
            Engine::Rounds,
            Engine::Algebraic,
            Engine::Frontier,
        ] {
            let on = |threads| {
                let pool = rayon::ThreadPoolBuilder::new()
                    .num_threads(threads)
                    .build()
                    .unwrap();
                pool.install(|| format!("{:?}", solved(engine, &family.graph(), &[0])))
            };
            let alone = on(1);
            assert!(on(2) == alone && on(8) == alone, "{engine}");
        }
    }
}

/// Large enough for `auto` to look at them first, and with components of every size.
#[test]
fn chains_with_stray_edges_get_one_verdict_from_every_order_of_scanning() {
    let mut rng = Rng::with_seed(11);
    let mut verdicts = [0; 2];
    for _ in 0..150 {
        let chain = rng
            .choice([Family::gor, Family::rd2, Family::bfct])
            .unwrap();
        let k = rng.usize(2..120);
        let part = if rng.bool() {
            chain(k).two_way()
        } else {
            chain(k)
        };
        let mut family = part.in_series(400 / k);
        for _ in 0..rng.usize(..12) {
            let from = rng.usize(..family.vertices);
            let to = from.saturating_sub(rng.usize(..4 * k));
            family.edges.push((from, to, rng.i64(0..30 * k as i64)));
        }
        let family = if rng.bool() {
            family.reweighted()
        } else {
            family
        }
        .shuffled();
        let graph = family.graph();
        let thirds = family
            .edges
            .iter()
            .map(|&(from, to, w)| (from, to, w as f64 / 3.0));
        let floats = Graph::from_edges(family.vertices, thirds).unwrap();
        let expected = distances(&solved(Engine::Tarjan, &graph, &[0]), family.vertices);
        for engine in [
            Engine::Auto,
            Engine::Components,
            Engine::Dijkstra,
            Engine::GoldbergRadzik,
        ] {
            assert!(distances(&solved(engine, &graph, &[0]), family.vertices) == expected);
            assert_eq!(
                solved(engine, &floats, &[0]).tree().is_some(),
                expected.is_some()
            );
        }
        verdicts[usize::from(expected.is_some())] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 20), "{verdicts:?}");
}
