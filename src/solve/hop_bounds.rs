//! k-hop distances: Bellman-Ford in rounds, keeping the distance of every round.
//!
//! After `k` rounds, [`HopBounds::within`] gives the best walk of at most `j` edges between a vertex
//! and an origin, for each `j <= k`. No simple path is shorter than the best walk, so a branch and
//! bound over simple paths may prune by it, with negative cycles too. Only improvements are stored,
//! so time and memory go to the vertices near the origins, and a reset costs no more than the run
//! before it.

#[cfg(feature = "market")]
use crate::stack::VertexStack;

/// A walk to the origin that is shorter than any of fewer edges from the same vertex.
#[derive(Clone, Debug)]
pub(crate) struct Label<D> {
    pub(crate) distance: D,
    pub(crate) hops: u32,
    pub(crate) vertex: u32,
    /// The rest of the walk.
    next: Place,
    /// The label of the same vertex that this one improves on.
    older: Place,
}

/// One more than a place in `labels`, or [`NOWHERE`].
type Place = u32;
const NOWHERE: Place = 0;

/// The distances of every round so far, in any totally ordered measure `D`; less is better.
#[derive(Clone, Debug)]
pub(crate) struct HopBounds<D> {
    /// In order of hops.
    labels: Vec<Label<D>>,
    newest: Vec<Place>,
    /// Where the labels of the last round begin.
    frontier: usize,
    rounds: u32,
    /// Empty, or for each round, a row with the best label of each vertex.
    table: Vec<Place>,
}

impl<D: Clone + Ord> HopBounds<D> {
    /// Buffers for the vertices `0..vertex_count`, with no origin yet.
    pub(crate) fn new(vertex_count: usize) -> Self {
        Self {
            labels: Vec::new(),
            newest: vec![NOWHERE; vertex_count],
            frontier: 0,
            rounds: 0,
            table: Vec::new(),
        }
    }

    /// Starts again from `origins`, each at the distance `zero`.
    pub(crate) fn reset(&mut self, origins: impl IntoIterator<Item = u32>, zero: D) {
        for label in self.labels.drain(..) {
            self.newest[label.vertex as usize] = NOWHERE;
        }
        (self.frontier, self.rounds) = (0, 0);
        self.table.clear();
        for origin in origins {
            self.relax(origin, zero.clone(), NOWHERE);
        }
    }

    /// Runs up to `rounds` more rounds, and returns the number of edges examined.
    ///
    /// `onward(v, d)` lists each vertex one edge beyond `v`, and its distance by way of that
    /// edge when `v` is at `d`. The latter must not fall as `d` grows.
    pub(crate) fn extend<I>(&mut self, rounds: usize, mut onward: impl FnMut(u32, D) -> I) -> u64
    where
        I: Iterator<Item = (u32, D)>,
    {
        let mut examined = 0;
        self.table.clear();
        for _ in 0..rounds {
            if self.is_settled() {
                break;
            }
            let improved = self.frontier..self.labels.len();
            self.frontier = improved.end;
            self.rounds += 1;
            for index in improved {
                let label = &self.labels[index];
                onward(label.vertex, label.distance.clone()).for_each(|(vertex, distance)| {
                    examined += 1;
                    self.relax(vertex, distance, index as Place + 1);
                });
            }
        }
        examined
    }

    #[inline]
    fn relax(&mut self, vertex: u32, distance: D, next: Place) {
        let older = self.newest[vertex as usize];
        if older != NOWHERE {
            let label = &mut self.labels[older as usize - 1];
            if label.distance <= distance {
                return;
            }
            if label.hops == self.rounds {
                (label.distance, label.next) = (distance, next);
                return;
            }
        }
        self.labels.push(Label {
            distance,
            hops: self.rounds,
            vertex,
            next,
            older,
        });
        self.newest[vertex as usize] = self.labels.len() as Place;
    }

    /// Puts the last round's vertices in ascending order, in which the next round then takes them.
    /// Of equal walks, the one by the earliest vertex wins.
    pub(crate) fn sort_frontier(&mut self) {
        let frontier = &mut self.labels[self.frontier..];
        frontier.sort_unstable_by_key(|label| label.vertex);
        for (label, place) in frontier.iter().zip(self.frontier as Place + 1..) {
            self.newest[label.vertex as usize] = place;
        }
    }

    /// Whether the last round improved nothing, so that the distances hold for any number of hops.
    pub(crate) fn is_settled(&self) -> bool {
        self.frontier == self.labels.len()
    }

    /// The improvements stored so far, which is what takes memory.
    pub(crate) fn label_count(&self) -> usize {
        self.labels.len()
    }
}

impl<D> HopBounds<D> {
    /// The best walk of at most `hops` edges from `vertex`; of equals, the one of fewest edges.
    #[inline]
    pub(crate) fn within(&self, vertex: u32, hops: usize) -> Option<&Label<D>> {
        if !self.table.is_empty() {
            let row = hops.min(self.rounds as usize) * self.newest.len();
            return self.at(self.table[row + vertex as usize]);
        }
        let mut label = self.at(self.newest[vertex as usize])?;
        while label.hops as usize > hops {
            label = self.at(label.older)?;
        }
        Some(label)
    }

    /// The labels along a walk, from `last` back to its origin.
    pub(crate) fn walk<'a>(
        &'a self,
        last: Option<&'a Label<D>>,
    ) -> impl Iterator<Item = &'a Label<D>> {
        std::iter::successors(last, |label| self.at(label.next))
    }

    /// For each round from 0, the labels that it made.
    pub(crate) fn rounds(&self) -> impl Iterator<Item = &[Label<D>]> {
        let start = |round| self.labels.partition_point(|label| label.hops < round);
        (0..=self.rounds).map(move |round| &self.labels[start(round)..start(round + 1)])
    }

    /// The same walks in another measure, unless one does not convert.
    pub(crate) fn try_map<T, E>(
        self,
        convert: impl Fn(D) -> Result<T, E>,
    ) -> Result<HopBounds<T>, E> {
        let label = |Label {
                         distance,
                         hops,
                         vertex,
                         next,
                         older,
                     }| {
            Ok(Label {
                distance: convert(distance)?,
                hops,
                vertex,
                next,
                older,
            })
        };
        Ok(HopBounds {
            labels: self
                .labels
                .into_iter()
                .map(label)
                .collect::<Result<_, E>>()?,
            newest: self.newest,
            frontier: self.frontier,
            rounds: self.rounds,
            table: self.table,
        })
    }

    #[inline]
    fn at(&self, place: Place) -> Option<&Label<D>> {
        self.labels.get((place as usize).wrapping_sub(1))
    }
}

#[cfg(feature = "market")]
impl<D: Clone + Ord> HopBounds<D> {
    /// Lets [`Self::within`] look a label up instead of walking back to it, where the walks would
    /// be long and the table costs little beside the rounds.
    pub(crate) fn tabulate(&mut self) {
        const MAX_TABLE: usize = 1 << 24;
        let size = self.newest.len() * (self.rounds as usize + 1);
        if self.rounds < 8 || size > MAX_TABLE.min(64 * self.labels.len()) {
            return;
        }
        let mut row = vec![NOWHERE; self.newest.len()];
        let mut labels = self.labels.iter().zip(1..).peekable();
        self.table.clear();
        for round in 0..=self.rounds {
            while let Some((label, place)) = labels.next_if(|(label, _)| label.hops == round) {
                row[label.vertex as usize] = place;
            }
            self.table.extend_from_slice(&row);
        }
    }

    /// Whether enough rounds have run to answer for walks of `hops` edges.
    #[inline]
    pub(crate) fn covers(&self, hops: usize) -> bool {
        hops <= self.rounds as usize || self.is_settled()
    }

    /// A negative cycle on the walk that was improved last, in the order of the walk.
    ///
    /// A walk returns to a vertex only if that made it shorter. So while a negative cycle is in
    /// reach, this finds one after as many rounds as there are vertices, and usually far sooner.
    pub(crate) fn negative_cycle(&self, stack: &mut VertexStack) -> Option<Vec<u32>> {
        let last = self.labels[self.frontier..].last();
        let cycle = self.walk(last).find_map(|label| {
            let cycle = stack.since(label.vertex).map(<[u32]>::to_vec);
            if cycle.is_none() {
                stack.push(label.vertex);
            }
            cycle
        });
        while stack.pop().is_some() {}
        cycle
    }
}

#[cfg(all(test, feature = "market"))]
mod tests {
    use super::*;

    type Edge = (u32, u32, i64);

    fn run(bounds: &mut HopBounds<i64>, edges: &[Edge], rounds: usize) {
        bounds.extend(rounds, |vertex, distance| {
            let into = edges.iter().filter(move |edge| edge.1 == vertex);
            into.map(move |edge| (edge.0, edge.2 + distance))
        });
    }

    fn best_walk(edges: &[Edge], from: u32, to: u32, hops: usize) -> Option<i64> {
        let onward = edges.iter().filter(|edge| hops > 0 && edge.0 == from);
        let onward =
            onward.filter_map(|edge| Some(edge.2 + best_walk(edges, edge.1, to, hops - 1)?));
        onward.chain((from == to).then_some(0)).min()
    }

    #[test]
    fn every_round_equals_the_best_of_all_walks() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut bounds = HopBounds::new(6);
        for _ in 0..200 {
            let edge = |_| (random.u32(..6), random.u32(..6), random.i64(-4..9));
            let edges: Vec<Edge> = (0..10).map(edge).collect();
            let target = random.u32(..6);
            bounds.reset([target], 0);
            run(&mut bounds, &edges, 4);
            for (vertex, hops) in (0..6).flat_map(|vertex| (0..=4).map(move |hops| (vertex, hops)))
            {
                let found = bounds.within(vertex, hops).map(|label| label.distance);
                assert_eq!(found, best_walk(&edges, vertex, target, hops));
            }
        }
    }

    #[test]
    fn a_table_changes_no_answer() {
        let mut bounds = HopBounds::new(5);
        bounds.reset([0], 0);
        run(
            &mut bounds,
            &[(1, 0, 5), (1, 2, 1), (2, 3, 1), (3, 1, -3)],
            12,
        );
        let all = |bounds: &HopBounds<i64>| -> Vec<_> {
            let label = |i: usize| {
                bounds
                    .within(i as u32 % 5, i / 5)
                    .map(|label| (label.distance, label.hops))
            };
            (0..5 * 15).map(label).collect()
        };
        let walked = all(&bounds);
        bounds.tabulate();
        assert!(!bounds.table.is_empty());
        assert_eq!(all(&bounds), walked);
    }

    #[test]
    fn only_a_negative_cycle_is_reported() {
        for (closing, expected) in [(-2, None), (-3, Some(vec![1, 2, 3]))] {
            let edges = [(1, 0, 5), (1, 2, 1), (2, 3, 1), (3, 1, closing)];
            let mut bounds = HopBounds::new(4);
            bounds.reset([0], 0);
            run(&mut bounds, &edges, 4);
            assert_eq!(bounds.negative_cycle(&mut VertexStack::new(4)), expected);
        }
    }
}
