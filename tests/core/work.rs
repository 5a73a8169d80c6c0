//! The promised bounds on rounds and relaxation calls.

use bellford::{Engine, Graph, Solver};

use crate::families::Family;
use crate::{engines, solved};

fn path_through(order: &[usize]) -> Graph<i64> {
    Graph::from_edges(
        order.len(),
        order.windows(2).map(|pair| (pair[0], pair[1], 1)),
    )
    .unwrap()
}

#[test]
fn yen_needs_half_as_many_rounds_as_vertices() {
    for vertices in 2..40usize {
        // High, low, high, low: the path turns at every vertex, which is the worst case.
        let zigzag: Vec<_> = (0..vertices)
            .map(|i| {
                if i % 2 == 0 {
                    vertices - 1 - i / 2
                } else {
                    i / 2
                }
            })
            .collect();
        let rounds = solved(Engine::Yen, &path_through(&zigzag), &zigzag[..1])
            .stats()
            .rounds;
        assert_eq!(rounds as usize - 1, vertices.div_ceil(2));
    }
}

#[test]
fn a_random_order_needs_about_a_third() {
    let graph = path_through(&Vec::from_iter(0..300));
    let rounds = |seed| {
        Solver::new()
            .engine(Engine::Random)
            .seed(seed)
            .solve(&graph, [0])
            .unwrap()
            .stats()
            .rounds
    };
    let mean = (0..20).map(rounds).sum::<u64>() / 20;
    assert!((96..=106).contains(&mean), "{mean}");
}

#[test]
fn a_cycle_is_found_soon_after_it_forms() {
    // A cycle off to the side of a long path, which needs a round for each vertex.
    let path = (3..2000).map(|vertex| (vertex + 1, vertex, 1));
    let graph = Graph::from_edges(2001, path.chain([(2000, 1, 1), (1, 2, -2), (2, 1, 1)])).unwrap();
    for engine in engines() {
        let solution = solved(engine, &graph, &[2000]);
        assert!(solution.cycle().is_some());
        assert!(
            solution.stats().rounds < 100,
            "{engine}: {:?}",
            solution.stats()
        );
    }
}

/// The calls for each edge, and the engines that made them.
fn work(engine: Engine, family: &Family) -> (f64, Vec<Engine>) {
    let stats = solved(engine, &family.graph(), &[0]).stats().clone();
    (
        stats.relaxation_calls as f64 / family.edges.len() as f64,
        stats.engines,
    )
}

#[test]
fn no_form_of_a_chain_that_feeds_a_hub_is_quadratic() {
    type Form = fn(Family) -> Family;
    let forms: [(Form, f64); 5] = [
        (|family| family, 4.5),
        (Family::closed, 4.5),
        (Family::augmented, 14.0),
        (Family::two_way, 14.0),
        (Family::tangled, 22.0),
    ];
    for chain in [Family::bfct, Family::rd2, Family::gor] {
        for (k, copies) in [(2000, 1), (200, 10), (20, 100)] {
            for (index, (form, most)) in forms.into_iter().enumerate() {
                let plain = || form(chain(k).in_series(copies));
                for family in [plain(), plain().reweighted().shuffled()] {
                    let (passes, engines) = work(Engine::Auto, &family);
                    assert!(
                        passes < most,
                        "{k} x {copies}, form {index}: {passes} {engines:?}"
                    );
                }
            }
        }
    }
}

#[test]
fn goldberg_radzik_follows_a_chain_that_it_has_not_reached() {
    for chain in [Family::bfct, Family::rd2, Family::gor] {
        let (passes, _) = work(Engine::GoldbergRadzik, &chain(3000).closed().shuffled());
        assert!(passes < 6.0, "{passes}");
    }
}

#[test]
fn few_negative_edges_take_dijkstra_one_pass() {
    for family in [Family::ring(30_000), Family::road(150)] {
        let (passes, engines) = work(Engine::Auto, &family.shuffled());
        assert!(
            passes < 1.1 && engines == [Engine::Dijkstra],
            "{passes} {engines:?}"
        );
    }
}

/// Only graphs this large pass from one engine to another, and each must take what the last left.
#[test]
fn every_change_of_engine_keeps_the_answer_right() {
    let mut rng = fastrand::Rng::with_seed(12);
    let mut orders = std::collections::HashSet::new();
    let families = [
        Family::random(20_000, 100_000),
        Family::random(30_000, 60_000),
        Family::road(130).reweighted(),
        Family::ring(20_000),
        Family::express(20_000).shuffled(),
        Family::gor(8000).two_way().reweighted().shuffled(),
        Family::rd2(3000).augmented(),
        Family::bfct(3000).tangled(),
    ];
    for family in families {
        let (graph, all) = (family.graph(), family.vertices);
        for count in [1, 600, 9000, all] {
            let sources = rng.choose_multiple(0..all, count);
            orders.insert(
                solved(Engine::Auto, &graph, &sources)
                    .stats()
                    .engines
                    .clone(),
            );
        }
    }
    assert!(orders.len() > 5, "{orders:?}");
}

#[test]
fn only_a_graph_of_small_diameter_goes_to_the_frontier_engine() {
    let takes_frontier = |family: Family| {
        let solution = Solver::new().potentials(&family.graph()).unwrap();
        solution.stats().engines.contains(&Engine::Frontier)
    };
    assert!(takes_frontier(Family::random(40_000, 200_000)));
    assert!(!takes_frontier(Family::road(200).reweighted()));
}

/// These are the worst graphs that hill climbing found. Each is joined to copies of itself.
#[test]
fn graphs_bred_to_defeat_auto_stay_linear() {
    for name in ["bred-12", "bred-24"] {
        let text = std::fs::read_to_string(format!("fixtures/graphs/{name}.txt")).unwrap();
        let rows = text.lines().filter(|line| !line.starts_with('#'));
        let numbers = rows.map(|row| row.split(' ').map(|word| word.parse().unwrap()).collect());
        let edges: Vec<_> = numbers
            .map(|row: Vec<i64>| (row[0] as usize, row[1] as usize, row[2]))
            .collect();
        // The last two edges lead to the next copy and back.
        let step = edges[edges.len() - 1].0;
        for copies in [12, 100, 1000] {
            let moved = |first| {
                edges
                    .iter()
                    .map(move |&(from, to, w)| (first + from, first + to, w))
            };
            let family = Family {
                vertices: copies * step + 1,
                edges: (0..copies).flat_map(|copy| moved(copy * step)).collect(),
            };
            let (passes, engines) = work(Engine::Auto, &family);
            assert!(passes < 35.0, "{name} x {copies}: {passes} {engines:?}");
        }
    }
}

#[test]
fn graphs_large_enough_to_prefetch_get_the_distances_of_a_plain_sweep() {
    let graph = Family::random(140_000, 420_000).graph();
    let distances = |engine| {
        let solution = solved(engine, &graph, &[0]);
        solution.tree().unwrap().distances().collect::<Vec<_>>()
    };
    let plain = distances(Engine::Sweep);
    assert!(plain.len() > 100_000);
    for engine in [Engine::Tarjan, Engine::Frontier, Engine::Rounds] {
        assert!(distances(engine) == plain, "{engine}");
    }
}

#[test]
fn many_short_cycles_show_within_a_quarter_of_a_pass() {
    let family = Family::short_cycles(40_000, 200_000);
    let solution = Solver::new().potentials(&family.graph()).unwrap();
    assert!(solution.cycle().is_some());
    let stats = solution.stats();
    assert!(
        stats.relaxation_calls < family.edges.len() as u64 / 4,
        "{stats:?}"
    );
}

#[test]
fn a_large_map_stays_with_tarjan_while_that_reaches_new_vertices() {
    let mut map = Family::road(370);
    assert_eq!(work(Engine::Auto, &map).1, [Engine::Tarjan]);

    // A cheap path that winds through every row undoes a search by breadth again and again.
    let at = |step: usize| match (step / 370, step % 370) {
        (row, column) if row % 2 == 0 => 370 * row + column,
        (row, column) => 370 * row + 369 - column,
    };
    (map.edges).extend((1..map.vertices).map(|step| (at(step - 1), at(step), 0)));
    let (calls, engines) = work(Engine::Auto, &map);
    assert_eq!(engines, [Engine::Tarjan, Engine::Dijkstra]);
    assert!(calls < 4.0, "{calls}");
}
