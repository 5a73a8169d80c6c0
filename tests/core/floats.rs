//! Rounding makes neither a false cycle nor a loop of parents.

use bellford::Graph;
use fastrand::Rng;

use crate::{distances, engines, small_graph, solved};

#[test]
fn decimals_that_sum_to_zero_are_no_cycle() {
    let graph = Graph::from_edges(3, [(0, 1, 0.3), (1, 2, -0.1), (2, 0, -0.2)]).unwrap();
    for engine in engines() {
        let expected = [Some(0.0), Some(0.3), Some(0.3 - 0.1)];
        assert_eq!(
            distances(&solved(engine, &graph, &[0]), 3).unwrap(),
            expected
        );
        assert!(solved(engine, &graph, &[0, 1, 2]).cycle().is_none());
    }
}

#[test]
fn a_slightly_negative_cycle_is_found() {
    let graph =
        Graph::from_edges(3, [(0, 1, 0.3), (1, 2, -0.1), (2, 0, -0.200_000_000_001)]).unwrap();
    engines().for_each(|engine| assert!(solved(engine, &graph, &[0]).cycle().is_some()));
}

#[test]
fn what_is_not_finite_is_refused() {
    for weight in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY, f64::MIN] {
        assert!(Graph::from_edges(2, [(0, 1, weight)]).is_err());
    }
}

#[test]
fn tenths_behave_like_the_integers_they_scale() {
    let mut rng = Rng::with_seed(4);
    for _ in 0..400 {
        let (vertices, edges) = small_graph(&mut rng);
        let tenths = edges
            .iter()
            .map(|&(from, to, weight)| (from, to, weight as f64 / 10.0));
        let floats = Graph::from_edges(vertices, tenths).unwrap();
        let integers = Graph::from_edges(vertices, edges).unwrap();
        for engine in engines() {
            let scaled = distances(&solved(engine, &floats, &[0]), vertices).map(|all| {
                all.into_iter()
                    .map(|distance| Some((distance? * 10.0).round() as i64))
                    .collect()
            });
            assert_eq!(
                scaled,
                distances(&solved(engine, &integers, &[0]), vertices)
            );
        }
    }
}

#[test]
fn wildly_mixed_magnitudes_pass_the_checker() {
    let mut rng = Rng::with_seed(5);
    let mut cycles = 0;
    for _ in 0..500 {
        let (vertices, edges) = small_graph(&mut rng);
        let mut magnitude = || [1e-17, 3e-16, 0.1, 1.0, 1e16, 1e300][rng.usize(..6)];
        let edges = edges
            .into_iter()
            .map(|(from, to, weight)| (from, to, weight as f64 * magnitude()));
        let graph = Graph::from_edges(vertices, edges).unwrap();
        cycles += engines()
            .filter(|&engine| solved(engine, &graph, &[0]).cycle().is_some())
            .count();
    }
    assert!(cycles > 0);
}
