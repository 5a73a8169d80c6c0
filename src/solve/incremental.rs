//! Incremental negative-cycle detection: feasible potentials, kept up while edges change.
//!
//! Potentials `p` with `w + p(u) - p(v) >= 0` on every edge prove that no cycle is negative. Most
//! changes leave that true and cost one comparison. An edge that breaks it is mended by lowering
//! its head, and then whatever that breaks in turn, deepest drop first. The other edges' reduced
//! weights are not negative, so each vertex is lowered once, as in Dijkstra's method; and if the
//! drop comes back to the edge's tail, the edge closes a negative cycle.

use std::collections::BinaryHeap;

use foldhash::HashMap;
use indexmap::IndexMap;

/// Potentials only fall, so an endless stream could take them out of range.
const FLOOR: i128 = i128::MIN / 4;

/// What a repair came to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Repair {
    /// No cycle is negative.
    Feasible,
    /// Some cycle is negative. A later repair carries on from here.
    NegativeCycle,
    /// The potentials have fallen too far and must be solved afresh.
    OutOfRange,
}

/// Potentials that are feasible for every edge but those in `broken`.
#[derive(Clone, Debug)]
pub(crate) struct Potentials {
    values: Vec<i128>,
    broken: IndexMap<(u32, u32), i128, foldhash::fast::RandomState>,
    /// The new values of one mending, which are dropped if it meets a cycle.
    lowered: HashMap<u32, i128>,
    deepest_first: BinaryHeap<(i128, u32)>,
}

impl Potentials {
    /// Takes over potentials that are feasible.
    pub(crate) fn new(values: Vec<i128>) -> Self {
        Self {
            values,
            broken: IndexMap::default(),
            lowered: HashMap::default(),
            deepest_first: BinaryHeap::new(),
        }
    }

    /// Records an edge's new weight, or its removal. Its ends may be new vertices.
    pub(crate) fn change(&mut self, from: u32, to: u32, weight: Option<i128>) {
        let vertex_count = self.values.len().max(from.max(to) as usize + 1);
        self.values.resize(vertex_count, 0);
        match weight.filter(|&weight| self.reduced(from, to, weight) < 0) {
            Some(weight) => self.broken.insert((from, to), weight),
            None => self.broken.swap_remove(&(from, to)),
        };
    }

    /// Mends the edges that changes broke. `out(v)` lists the heads and weights of `v`'s edges.
    pub(crate) fn repair<I>(&mut self, out: impl Fn(u32) -> I) -> Repair
    where
        I: Iterator<Item = (u32, i128)>,
    {
        while let Some((&(from, to), &weight)) = self.broken.last() {
            match self.mend(from, to, weight, &out) {
                Repair::Feasible => self.broken.pop(),
                failure => return failure,
            };
        }
        Repair::Feasible
    }

    fn mend<I>(&mut self, tail: u32, head: u32, weight: i128, out: impl Fn(u32) -> I) -> Repair
    where
        I: Iterator<Item = (u32, i128)>,
    {
        self.lowered.clear();
        self.deepest_first.clear();
        self.deepest_first
            .push((-self.reduced(tail, head, weight), head));
        while let Some((drop, vertex)) = self.deepest_first.pop() {
            if drop <= 0 || self.lowered.contains_key(&vertex) {
                continue;
            }
            let value = self.values[vertex as usize] - drop;
            if vertex == tail {
                return Repair::NegativeCycle;
            } else if value < FLOOR {
                return Repair::OutOfRange;
            }
            self.lowered.insert(vertex, value);
            for (next, weight) in out(vertex) {
                // An edge that is broken already waits for its own turn.
                let room = self.reduced(vertex, next, weight);
                if (0..drop).contains(&room) {
                    self.deepest_first.push((drop - room, next));
                }
            }
        }
        for (&vertex, &value) in &self.lowered {
            self.values[vertex as usize] = value;
        }
        Repair::Feasible
    }

    #[inline]
    fn reduced(&self, from: u32, to: u32, weight: i128) -> i128 {
        weight + self.values[from as usize] - self.values[to as usize]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const N: usize = 6;
    type Matrix = [[Option<i128>; N]; N];

    fn repair(potentials: &mut Potentials, weights: &Matrix) -> Repair {
        potentials.repair(|from| {
            let row = (0..).zip(weights[from as usize]);
            row.filter_map(|(to, weight)| Some((to, weight?)))
        })
    }

    /// Floyd-Warshall.
    fn has_negative_cycle(mut best: Matrix) -> bool {
        for (via, from, to) in (0..N * N * N).map(|i| (i / N / N, i / N % N, i % N)) {
            let detour = best[from][via]
                .zip(best[via][to])
                .map(|(first, second)| first + second);
            best[from][to] = best[from][to].into_iter().chain(detour).min();
        }
        (0..N).any(|vertex| best[vertex][vertex].is_some_and(|weight| weight < 0))
    }

    #[test]
    fn repairs_agree_with_solving_afresh() {
        let mut random = fastrand::Rng::with_seed(2);
        let mut weights: Matrix = Default::default();
        let mut potentials = Potentials::new(vec![0]);
        let mut feasible = 0;
        for _ in 0..3000 {
            for _ in 0..random.u32(1..4) {
                let (from, to) = (random.usize(..N), random.usize(..N));
                weights[from][to] = random.bool().then(|| random.i128(-4..12));
                potentials.change(from as u32, to as u32, weights[from][to]);
            }
            let outcome = repair(&mut potentials, &weights);
            assert_eq!(
                outcome == Repair::NegativeCycle,
                has_negative_cycle(weights)
            );
            feasible += usize::from(outcome == Repair::Feasible);
        }
        assert!(
            (300..2700).contains(&feasible),
            "both outcomes must be tried: {feasible}"
        );
    }

    #[test]
    fn potentials_that_sink_too_far_are_given_up() {
        let mut potentials = Potentials::new(vec![FLOOR; N]);
        potentials.change(0, 1, Some(-1));
        assert_eq!(
            repair(&mut potentials, &Matrix::default()),
            Repair::OutOfRange
        );
    }
}
