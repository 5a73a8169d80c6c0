//! Answers in the caller's own edges and keys.

use bellford::{Graph, KeyedGraph};

use super::small_graph;

#[test]
fn an_index_is_that_of_the_first_lightest_edge_as_given() {
    let mut random = fastrand::Rng::with_seed(6);
    for round in 0..600 {
        let (vertices, mut edges) = small_graph(&mut random);
        if round % 3 == 0 {
            edges.sort_by_key(|edge| edge.0);
        }
        let undirected = round % 2 == 0;
        let build = if undirected {
            Graph::undirected
        } else {
            Graph::from_edges
        };
        let graph = build(vertices, edges.clone()).unwrap();
        for (from, to) in (0..=vertices).flat_map(|from| (0..vertices).map(move |to| (from, to))) {
            let joins = |&index: &usize| {
                let (tail, head, _) = edges[index];
                (tail, head) == (from, to) || undirected && (head, tail) == (from, to)
            };
            let lightest = (0..edges.len())
                .filter(joins)
                .min_by_key(|&index| edges[index].2);
            assert_eq!(
                graph.edge_indices(&[from, to]),
                lightest.map(|index| vec![index])
            );
        }
    }
}

#[test]
fn a_keyed_graph_lists_its_keys_and_holds_isolated_vertices() {
    let graph = KeyedGraph::undirected([("a", "b", 5), ("c", "b", 1), ("b", "a", 2)]).unwrap();
    let graph = graph.with_vertices(["b", "island"]).unwrap();
    assert!(graph.keys().eq(&["a", "b", "c", "island"]));
    assert_eq!(
        graph.shortest_paths("a").unwrap().path_edges("c"),
        Some(vec![2, 1])
    );
    let alone = graph.shortest_paths("island").unwrap();
    assert_eq!(
        (alone.distance("island"), alone.distance("a")),
        (Some(0), None)
    );

    let ring = KeyedGraph::from_edges([("a", "b", 1), ("b", "a", 1), ("b", "a", -2)]).unwrap();
    assert_eq!(
        ring.shortest_paths("a").unwrap().cycle_edges(),
        Some(vec![0, 2])
    );
}
