//! Distances within k hops, against every walk.

use bellford::{ErrorKind, Graph, Walks};
use fastrand::Rng;

use crate::{Edges, small_graph};

/// Every walk of at most `hops` edges from vertex 0, with its weight.
fn every_walk(edges: &Edges, hops: usize) -> Vec<(i64, Vec<usize>)> {
    let mut walks = vec![(0, vec![0])];
    let mut next = 0;
    while let Some((weight, walk)) = walks
        .get(next)
        .filter(|(_, walk)| walk.len() <= hops)
        .cloned()
    {
        let onward = edges.iter().filter(|edge| Some(&edge.0) == walk.last());
        walks.extend(onward.map(|&(_, to, step)| (weight + step, [&walk[..], &[to]].concat())));
        next += 1;
    }
    walks
}

#[test]
fn the_best_walk_is_lightest_then_shortest_then_earliest() {
    let mut rng = Rng::with_seed(8);
    for _ in 0..400 {
        let ((vertices, edges), hops) = (small_graph(&mut rng), rng.usize(0..6));
        let walks = Walks::within(
            &Graph::from_edges(vertices, edges.clone()).unwrap(),
            [0],
            hops,
        )
        .unwrap();
        let every = every_walk(&edges, hops);
        for vertex in 0..vertices {
            let arriving = every
                .iter()
                .filter(|(_, walk)| walk.last() == Some(&vertex));
            let best = arriving.min_by_key(|(weight, walk)| {
                (*weight, walk.len(), Vec::from_iter(walk.iter().rev()))
            });
            assert_eq!(
                walks.distance(vertex).zip(walks.path(vertex)).as_ref(),
                best
            );
            assert_eq!(walks.hops(vertex), best.map(|(_, walk)| walk.len() - 1));
        }
    }
}

#[test]
fn the_trace_lists_what_each_round_improved() {
    let graph = Graph::from_edges(3, [(0, 1, 3.5), (0, 2, 2.0), (1, 2, -2.0)]).unwrap();
    let trace: Vec<_> = Walks::within(&graph, [0], usize::MAX)
        .unwrap()
        .trace()
        .collect();
    assert_eq!(
        trace,
        [
            vec![(0, 0.0)],
            vec![(1, 3.5), (2, 2.0)],
            vec![(2, 1.5)],
            vec![]
        ]
    );
}

#[test]
fn laps_of_a_cycle_neither_overflow_nor_run_for_ever() {
    let lap = |weight: i64| Graph::from_edges(1, [(0, 0, weight)]).unwrap();
    assert_eq!(
        Walks::within(&lap(-1 << 29), [0], 64).unwrap().distance(0),
        Some(-1 << 35)
    );
    assert_eq!(
        Walks::within(&lap(-1 << 61), [0], 5).unwrap_err().kind(),
        ErrorKind::Limit
    );
    assert_eq!(
        Walks::within(&lap(-1), [0], usize::MAX).unwrap_err().kind(),
        ErrorKind::Limit
    );
}
