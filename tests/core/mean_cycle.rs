//! The least mean, against every simple cycle and against its own proof.

use bellford::{ErrorKind, Graph, Solver};
use fastrand::Rng;

use crate::families::Family;
use crate::{Edges, small_graph};

/// The weight and length of each simple cycle that goes on from `path`, whose first vertex is its lowest.
fn cycles(edges: &Edges, path: &mut Vec<usize>, weight: i64, found: &mut Vec<(i64, i64)>) {
    let last = path[path.len() - 1];
    for &(_, to, w) in edges.iter().filter(|edge| edge.0 == last) {
        if to == path[0] {
            found.push((weight + w, path.len() as i64));
        } else if to > path[0] && !path.contains(&to) {
            path.push(to);
            cycles(edges, path, weight + w, found);
            path.pop();
        }
    }
}

#[test]
fn the_mean_is_the_least_of_all_simple_cycles() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..5000 {
        let (vertices, edges) = small_graph(&mut rng);
        let mut all = Vec::new();
        (0..vertices).for_each(|start| cycles(&edges, &mut vec![start], 0, &mut all));
        let least = all.into_iter().min_by(|a, b| (a.0 * b.1).cmp(&(b.0 * a.1)));

        let graph = Graph::from_edges(vertices, edges.clone()).unwrap();
        let found = Solver::new().min_mean_cycle(&graph).unwrap();
        assert_eq!(found.is_some(), least.is_some(), "{edges:?}");
        let Some((found, (weight, length))) = found.zip(least) else {
            continue;
        };
        let (k, p) = (found.edges().len() as i64, found.potentials());
        assert_eq!(found.weight() * length, weight * k, "{edges:?}");
        for &(from, to, w) in &edges {
            assert!(i128::from(k * w - found.weight()) + p[from] - p[to] >= 0);
        }
        found.verify(&graph).unwrap();

        let tenths = edges
            .iter()
            .map(|&(from, to, w)| (from, to, w as f64 / 10.0));
        let graph = Graph::from_edges(vertices, tenths).unwrap();
        let rounded = Solver::new().min_mean_cycle(&graph).unwrap().unwrap();
        rounded.verify(&graph).unwrap();
        assert!((10.0 * rounded.mean() - found.mean()).abs() < 1e-12);
    }
}

#[test]
fn large_graphs_are_proved_in_few_passes() {
    let families = [
        Family::random(3000, 12_000),
        Family::grid(100),
        Family::ring(5000).shuffled(),
        Family::gor(3000).closed().reweighted().shuffled(),
        Family::rd2(100).two_way().in_series(30).shuffled(),
        Family::rd2(3000).two_way().shuffled(),
    ];
    let mut was_relieved = false;
    for family in families {
        let graph = family.graph();
        let least = Solver::new().min_mean_cycle(&graph).unwrap().unwrap();
        least.verify(&graph).unwrap();
        assert!(least.stats().relaxation_calls < 150 * family.edges.len() as u64);
        was_relieved |= least.stats().rounds > 40 && !least.stats().engines.is_empty();
    }
    assert!(was_relieved);
}

#[test]
fn a_proof_fails_on_a_graph_with_a_lower_mean() {
    let with =
        |weight| Graph::from_edges(3, [(0, 1, 2), (1, 0, 3), (1, 2, weight), (2, 1, 9)]).unwrap();
    let least = Solver::new().min_mean_cycle(&with(9)).unwrap().unwrap();
    assert_eq!(least.mean(), 2.5);
    let fault = least.verify(&with(-5)).unwrap_err().to_string();
    assert!(fault.contains("breaks the proof"), "{fault}");
}

#[test]
fn means_that_no_float_tells_apart_are_exact_up_to_the_limit() {
    let ring =
        |big: i128| Graph::from_edges(3, [(0, 0, big), (1, 2, big), (2, 1, big - 1)]).unwrap();
    let least = Solver::new().min_mean_cycle(&ring(1 << 110)).unwrap();
    assert_eq!(least.unwrap().path(), [1, 2, 1]);
    let refusal = Solver::new().min_mean_cycle(&ring(1 << 120)).unwrap_err();
    assert_eq!(refusal.kind(), ErrorKind::Limit);
}
