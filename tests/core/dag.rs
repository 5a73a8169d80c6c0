//! The public one-pass engine, against a list of all paths.

use bellford::dag::{Lattice, shortest_path};

type Edge = (usize, usize, f64);

/// Each edge is tagged with its index.
fn leaving(edges: &[Edge]) -> impl Fn(usize) -> Vec<(usize, f64, usize)> {
    move |from| {
        let own = edges.iter().enumerate().filter(|(_, edge)| edge.0 == from);
        own.map(|(index, edge)| (edge.1, edge.2, index)).collect()
    }
}

fn all_paths(edges: &[Edge], to: usize) -> Vec<(f64, Vec<usize>)> {
    let mut paths = vec![(0.0, Vec::new()); usize::from(to == 0)];
    for (index, edge) in edges.iter().enumerate().filter(|(_, edge)| edge.1 == to) {
        let longer =
            |(cost, tags): (f64, Vec<usize>)| (cost + edge.2, [tags, vec![index]].concat());
        paths.extend(all_paths(edges, edge.0).into_iter().map(longer));
    }
    paths.sort_by(|a, b| a.partial_cmp(b).unwrap());
    paths
}

#[test]
fn the_best_and_the_n_best_are_those_of_all_paths() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..500 {
        let last = random.usize(..7);
        let edge = |_| {
            let from = random.usize(..last);
            (
                from,
                random.usize(from + 1..=last),
                f64::from(random.i8(-3..6)),
            )
        };
        let edges: Vec<Edge> = (0..2 * last).map(edge).collect();
        let all = all_paths(&edges, last);
        let best = shortest_path(last, leaving(&edges)).unwrap();
        assert_eq!(
            best.as_ref().map(|path| path.cost),
            all.first().map(|path| path.0)
        );
        assert!(best.is_none_or(|path| all.contains(&(path.cost, path.tags))));

        let lattice = Lattice::new(last, leaving(&edges)).unwrap();
        let mut ranked: Vec<_> = lattice
            .nbest(usize::MAX)
            .map(|path| (path.cost, path.tags))
            .collect();
        assert!(ranked.is_sorted_by_key(|path| path.0));
        ranked.sort_by(|a, b| a.partial_cmp(b).unwrap());
        assert_eq!(ranked, all);
        assert_eq!(lattice.samples(1).next().is_some(), !all.is_empty());
    }
}

#[test]
fn samples_come_in_proportion_to_their_probability() {
    let edges = [(0, 1, 0.5), (1, 2, 0.5), (0, 2, 1.0 + 3_f64.ln())];
    let lattice = Lattice::new(2, leaving(&edges)).unwrap();
    let direct = lattice
        .samples(2)
        .take(4000)
        .filter(|path| path.tags == [2])
        .count();
    assert!((900..1100).contains(&direct), "{direct}");
}

#[test]
fn bad_edges_are_errors() {
    for edge in [
        (0, 0, 1.0),
        (0, 3, 1.0),
        (0, 2, f64::NAN),
        (0, 2, f64::NEG_INFINITY),
    ] {
        let error = shortest_path(2, leaving(&[edge])).unwrap_err();
        assert!(
            error.to_string().starts_with("the edge from 0 to"),
            "{error}"
        );
        assert!(Lattice::new(2, leaving(&[edge])).is_err());
    }
    assert!(shortest_path(usize::MAX, leaving(&[])).is_err());
    assert_eq!(
        shortest_path(2, leaving(&[(0, 2, f64::INFINITY)])).unwrap(),
        None
    );
}
