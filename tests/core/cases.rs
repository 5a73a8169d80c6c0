//! One table of cases, run over every engine.

use bellford::{Engine, ErrorKind, Graph, KeyedGraph, Solver};

use crate::{distances, engines, solved};

enum Expect {
    Distances(&'static [Option<i64>]),
    Cycle(&'static [usize], i64),
}
use Expect::{Cycle, Distances};

const BIG: i64 = i64::MAX / 2;

type Case = (
    &'static str,
    &'static [(usize, usize, i64)],
    &'static [usize],
    Expect,
);

#[rustfmt::skip]
const CASES: &[Case] = &[
    ("no edges", &[], &[1], Distances(&[None, Some(0), None, None])),
    ("no sources", &[(0, 0, -1)], &[], Distances(&[None; 4])),
    ("where Dijkstra fails", &[(0, 1, 3), (0, 2, 2), (1, 2, -2)], &[0], Distances(&[Some(0), Some(3), Some(1), None])),
    ("a path against the order", &[(0, 3, 1), (3, 2, 1), (2, 1, 1)], &[0], Distances(&[Some(0), Some(3), Some(2), Some(1)])),
    ("a zero cycle", &[(0, 1, 1), (1, 2, 5), (2, 1, -5), (2, 2, 0)], &[0], Distances(&[Some(0), Some(1), Some(6), None])),
    ("an unreachable cycle", &[(0, 1, 4), (2, 2, -1), (2, 0, 1)], &[0], Distances(&[Some(0), Some(4), None, None])),
    ("one source improves another", &[(0, 1, -2), (1, 2, 1)], &[1, 0, 1], Distances(&[Some(0), Some(-2), Some(-1), None])),
    ("the ends of the range", &[(0, 1, i64::MAX), (0, 2, i64::MIN), (1, 3, i64::MIN), (2, 1, i64::MAX)], &[3, 2], Distances(&[None, Some(i64::MAX), Some(0), Some(-1)])),
    ("a negative self-loop", &[(0, 1, 1), (1, 1, -1)], &[0], Cycle(&[1, 1], -1)),
    ("the lighter parallel edge", &[(0, 1, 5), (0, 1, 1), (1, 0, -2)], &[0], Cycle(&[0, 1, 0], -1)),
    ("a cycle with a tail", &[(3, 2, 1), (2, 1, -3), (1, 2, -3), (1, 0, 9)], &[3], Cycle(&[1, 2, 1], -6)),
    ("a cycle that would overflow in two laps", &[(0, 1, -BIG / 2), (1, 0, -BIG / 2), (1, 2, 0)], &[0], Cycle(&[0, 1, 0], -BIG / 2 * 2)),
];

#[test]
fn every_engine_answers_every_case() {
    for (name, edges, sources, expect) in CASES {
        let graph = Graph::from_edges(4, edges.iter().copied()).unwrap();
        for engine in engines() {
            let solution = solved(engine, &graph, sources);
            match expect {
                Distances(all) => {
                    assert_eq!(distances(&solution, 4).unwrap(), *all, "{name}: {engine}")
                }
                Cycle(path, weight) => {
                    let cycle = solution.cycle().unwrap();
                    assert_eq!(
                        (&cycle.path()[..], cycle.weight()),
                        (*path, *weight),
                        "{name}: {engine}"
                    );
                }
            }
        }
    }
}

#[test]
fn an_empty_graph_has_empty_potentials() {
    let graph = Graph::<i32>::from_edges(0, []).unwrap();
    for engine in engines() {
        let solution = Solver::new().engine(engine).potentials(&graph).unwrap();
        assert_eq!(solution.tree().unwrap().distances().count(), 0);
    }
}

#[test]
fn a_distance_out_of_range_is_an_error() {
    let graph = Graph::from_edges(3, [(0, 1, i32::MIN), (1, 2, -1)]).unwrap();
    for engine in engines() {
        let error = Solver::new().engine(engine).solve(&graph, [0]).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit);
        let short_of_it = Solver::new()
            .engine(engine)
            .solve_to(&graph, [0], 1)
            .unwrap();
        assert_eq!(short_of_it.tree().unwrap().distance(1), Some(i32::MIN));
    }
    assert!(Graph::from_edges(2, [(0, 1, i128::MAX)]).is_err());
}

#[test]
fn vertices_outside_the_graph_are_refused() {
    assert!(
        Graph::from_edges(2, [(0, 2, 1)])
            .unwrap_err()
            .to_string()
            .contains("vertex 2")
    );
    let graph = Graph::from_edges(2, [(0, 1, 1)]).unwrap();
    assert!(Solver::new().solve(&graph, [2]).is_err());
    assert!(Solver::new().solve_to(&graph, [0], 2).is_err());
    assert_eq!(
        solved(Engine::Auto, &graph, &[0]).tree().unwrap().path(2),
        None
    );
    assert_eq!(
        Graph::<i64>::from_edges(usize::MAX, []).unwrap_err().kind(),
        ErrorKind::Limit
    );
}

#[test]
fn forward_graphs_take_one_pass() {
    let graph = Graph::from_edges(4, [(0, 1, 3), (0, 2, 2), (1, 2, -2)]).unwrap();
    let solution = solved(Engine::Auto, &graph, &[0]);
    assert_eq!(solution.stats().engines, [Engine::Forward]);
    assert_eq!(
        (solution.stats().rounds, solution.stats().relaxation_calls),
        (1, 3)
    );
    let backward = Graph::from_edges(2, [(1, 0, 1)]).unwrap();
    assert!(
        Solver::new()
            .engine(Engine::Forward)
            .solve(&backward, [1])
            .is_err()
    );
}

#[test]
fn keyed_and_undirected_graphs() {
    let names =
        |edges: [(&str, &str, i32); 2]| edges.map(|(a, b, w)| (a.to_owned(), b.to_owned(), w));
    let roads = KeyedGraph::undirected(names([("a", "b", 2), ("c", "b", 3)])).unwrap();
    let found = roads.shortest_paths("a").unwrap();
    assert_eq!((found.distance("c"), found.distance("z")), (Some(5), None));
    assert!(
        roads
            .shortest_paths("z")
            .unwrap_err()
            .to_string()
            .contains("\"z\"")
    );
    let negative = KeyedGraph::undirected(names([("a", "b", 2), ("c", "b", -1)])).unwrap();
    assert_eq!(
        negative.shortest_paths("a").unwrap().cycle().unwrap(),
        ["b", "c", "b"]
    );
}

#[test]
fn long_rows_are_solved_in_every_type_of_weight() {
    fn check<W: bellford::Weight>(family: &crate::families::Family, weigh: fn(i64) -> W) {
        let edges = (family.edges.iter()).map(|&(from, to, weight)| (from, to, weigh(weight)));
        let graph = Graph::from_edges(family.vertices, edges).unwrap();
        for engine in [Engine::Tarjan, Engine::Dijkstra, Engine::Frontier] {
            assert!(solved(engine, &graph, &[0]).tree().is_some());
        }
    }
    let complete = || crate::families::Family::complete(150);
    for family in [complete(), complete().shuffled()] {
        check(&family, |weight| weight);
        check(&family, |weight| weight << 30);
        check(&family, |weight| i128::from(weight) << 70);
        check(&family, |weight| weight as f64 / 7.0);
    }
}
