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

#[test]
fn auto_stays_near_linear_on_the_hard_families() {
    for k in [500, 5000, 5001, 5002, 5003] {
        for family in [Family::aug_bfct(k), Family::aug_rd2(k), Family::aug_gor(k)] {
            let solution = solved(Engine::Auto, &family.graph(), &[0]);
            let passes = solution.stats().relaxation_calls / family.edges.len() as u64;
            // Below the width at which `auto` watches for repeats, it waits for its first budget.
            let most = if k < 5000 { 20 } else { 5 };
            assert!(passes < most, "{passes} passes: {:?}", solution.stats());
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
