//! Johnson's method, against Floyd-Warshall and against single solves.

use bellford::{Graph, Solver};
use fastrand::Rng;

use crate::differential::all_pairs as floyd_warshall;
use crate::families::Family;
use crate::{distances, small_graph};

#[test]
fn all_pairs_match_floyd_warshall() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..3000 {
        let (vertices, edges) = small_graph(&mut rng);
        let wide = edges.iter().map(|&(from, to, w)| (from, to, i128::from(w)));
        let graph = Graph::from_edges(vertices, wide).unwrap();
        let best = floyd_warshall(vertices, &edges);
        let pairs = Solver::new().all_pairs(&graph).unwrap();
        let has_cycle = (0..vertices).any(|v| best[v][v] < Some(0));
        assert_eq!(pairs.cycle().is_some(), has_cycle, "{edges:?}");
        let solutions: Vec<_> = pairs.solutions().map(Result::unwrap).collect();
        assert_eq!(solutions.len(), vertices);
        for (solution, row) in solutions.iter().zip(best) {
            solution.verify(&graph).unwrap();
            assert!(distances(solution, vertices).map_or(has_cycle, |found| found == row));
        }
        assert!(pairs.solve(vertices).is_err());
    }
}

#[test]
fn each_source_takes_one_pass_and_comes_in_order_on_any_number_of_threads() {
    let family = Family::grid(25);
    let graph = family.graph();
    let pairs = Solver::new().all_pairs(&graph).unwrap();
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        let path_to_first = |source, solution: bellford::Solution<i64>| {
            assert_eq!(solution.stats().relaxation_calls, family.edges.len() as u64);
            (source, solution.tree().unwrap().path(0).unwrap())
        };
        let all = || {
            pairs
                .map(0..625, path_to_first)
                .map(Result::unwrap)
                .collect::<Vec<_>>()
        };
        pool.unwrap().install(all)
    };
    let paths = on(1);
    assert!((0..625).all(|source| paths[source].0 == source && paths[source].1[0] == source));
    assert_eq!(paths, on(3));
}

#[test]
fn float_weights_pass_the_checker() {
    let family = Family::random(60, 400);
    let edges = family
        .edges
        .iter()
        .map(|&(from, to, w)| (from, to, w as f64 / 7.0));
    let graph = Graph::from_edges(60, edges).unwrap();
    for solution in Solver::new().all_pairs(&graph).unwrap().solutions() {
        let solution = solution.unwrap();
        assert!(solution.tree().is_some());
        solution.verify(&graph).unwrap();
    }
}
