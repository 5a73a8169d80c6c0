//! The laws that the product loop relies on, and the loop itself.

use std::fmt::Debug;

use bellford::semiring::{MinPath, MinPlus, Products, Semiring};
use bellford::{Engine, Graph};
use fastrand::Rng;

use crate::{small_graph, solved};

fn obeys_the_laws<S: Semiring + Debug>(mut edges: Vec<S>) {
    let mut rng = Rng::with_seed(6);
    edges.extend([S::zero(), S::one()]);
    let pick = |rng: &mut Rng| edges[rng.usize(..edges.len())].clone();
    for _ in 0..5000 {
        let [a, b, c] = [(); 3].map(|()| pick(&mut rng).times(&pick(&mut rng)));
        assert_eq!(a.plus(&b), b.plus(&a));
        assert_eq!(a.plus(&b).plus(&c), a.plus(&b.plus(&c)));
        assert_eq!(a.plus(&S::zero()), a);
        assert_eq!(a.times(&b).times(&c), a.times(&b.times(&c)));
        assert_eq!(
            [a.times(&S::one()), S::one().times(&a)],
            [a.clone(), a.clone()]
        );
        assert_eq!(
            [a.times(&S::zero()), S::zero().times(&a)],
            [S::zero(), S::zero()]
        );
        assert_eq!(a.plus(&b).times(&c), a.times(&c).plus(&b.times(&c)));
    }
}

#[test]
fn both_shortest_path_semirings_obey_the_laws() {
    let graph = Graph::from_edges(3, (0..9).map(|i| (i % 3, 0, i as i64 / 3 - 1))).unwrap();
    obeys_the_laws(
        graph
            .edges()
            .map(|edge| MinPlus::edge(edge.weight))
            .collect(),
    );
    obeys_the_laws(graph.edges().map(MinPath::edge).collect());
}

#[test]
fn products_agree_with_rounds_down_to_the_ties() {
    let mut rng = Rng::with_seed(7);
    for _ in 0..500 {
        let (vertices, edges) = small_graph(&mut rng);
        let graph = Graph::from_edges(vertices, edges).unwrap();
        let mut plain = Products::new(&graph, [0], |edge| MinPlus::edge(edge.weight)).unwrap();
        let mut paths = Products::new(&graph, [0], MinPath::edge).unwrap();
        let [rounds, algebraic] =
            [Engine::Rounds, Engine::Algebraic].map(|e| solved(e, &graph, &[0]));
        assert_eq!(
            [plain.converge(vertices), paths.converge(vertices)],
            [rounds.tree().is_some(); 2]
        );
        for tree in rounds.tree().into_iter().chain(algebraic.tree()) {
            for (vertex, path) in paths.values().iter().enumerate() {
                let expected = (
                    tree.distance(vertex),
                    tree.hops(vertex),
                    tree.parent(vertex),
                );
                assert_eq!((path.weight(), path.hops(), path.parent()), expected);
                assert_eq!(plain.values()[vertex].weight(), expected.0);
            }
        }
    }
}

#[test]
fn a_semiring_that_adds_counts_each_walk_once() {
    #[derive(Clone, Debug, PartialEq)]
    struct Count(u32);
    impl Semiring for Count {
        fn zero() -> Self {
            Self(0)
        }
        fn one() -> Self {
            Self(1)
        }
        fn plus(&self, other: &Self) -> Self {
            Self(self.0 + other.0)
        }
        fn times(&self, next: &Self) -> Self {
            Self(self.0 * next.0)
        }
    }
    let stairs = (0..8).flat_map(|step| [(step, step + 1, 0), (step, step + 2, 0)]);
    let mut products =
        Products::new(&Graph::from_edges(10, stairs).unwrap(), [0], |_| Count(1)).unwrap();
    assert!(products.converge(10));
    assert_eq!(products.values()[8], Count(34));
}
