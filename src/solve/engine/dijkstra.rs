//! The hybrid of Dijkstra's method and Bellman-Ford (Dinitz and Itzhak).
//!
//! Each round is one run of Dijkstra's method, which scans a vertex at most once. One that improves
//! after its scan, as only a negative edge can make it, waits for the next round. So the rounds are
//! at most two more than the negative edges on a shortest path.

use super::GiveUp;
use crate::graph::Label;
use crate::solve::heap::Heap;
use crate::solve::parents::Loop;
use crate::solve::prefetch;
use crate::solve::run::{CACHED_VERTICES, Run};

/// How many scans pass before the caller is first asked whether to stop. The number then doubles.
const FIRST_PAUSE: u64 = 1 << 10;

#[derive(Clone, Copy, Default)]
struct State {
    /// The last round that scanned it, counted from 1.
    scanned_in: u32,
    /// Whether it has improved since.
    waits: bool,
}

/// Which waiting vertex is scanned first.
pub(in crate::solve) trait Order<L> {
    /// The least key goes first.
    fn key(&self, vertex: u32, distance: L) -> L;

    fn scanned(&mut self, _vertex: u32, _distance: L) {}
}

/// The nearest, as in plain Dijkstra.
pub(super) struct Nearest;

impl<L> Order<L> for Nearest {
    fn key(&self, _: u32, distance: L) -> L {
        distance
    }
}

/// The nearest once weights are reduced by these feasible potentials, which takes one round.
pub(in crate::solve) struct Reduced<'p, L>(pub(in crate::solve) &'p [L]);

impl<L: Label> Order<L> for Reduced<'_, L> {
    fn key(&self, vertex: u32, distance: L) -> L {
        distance.minus(self.0[vertex as usize])
    }
}

/// The one that has improved most since its last scan, whose distance is kept here. This is the
/// "robust Dijkstra" of Cherkassky et al., which shifting the weights by potentials does not affect.
pub(super) struct MostImproved<L>(pub(super) Vec<L>);

impl<L: Label> Order<L> for MostImproved<L> {
    fn key(&self, vertex: u32, distance: L) -> L {
        distance.minus(self.0[vertex as usize])
    }

    fn scanned(&mut self, vertex: u32, distance: L) {
        self.0[vertex as usize] = distance;
    }
}

/// Within a round, `give_up` is shown only the vertex that is next.
pub(in crate::solve) fn resume<L: Label>(
    run: &mut Run<'_, L>,
    pending: &[u32],
    mut order: impl Order<L>,
    mut give_up: impl GiveUp<L>,
) -> Result<Vec<u32>, Loop> {
    let mut states = vec![State::default(); run.graph.vertex_count()];
    pending
        .iter()
        .for_each(|&v| states[v as usize].waits = true);
    let mut deferred = pending.to_vec();
    // An entry that an improvement has outdated stays, and is dropped when it comes up.
    let mut heap = Heap::new();
    let is_large = run.graph.vertex_count() > CACHED_VERTICES;

    let (mut round, mut scans) = (0, 0u64);
    while !deferred.is_empty() && !give_up(run, &deferred) {
        round += 1;
        for vertex in deferred.drain(..) {
            heap.push(order.key(vertex, run.distance[vertex as usize]), vertex);
        }
        while let Some(tail) = heap.pop() {
            let state = &mut states[tail as usize];
            if state.scanned_in == round {
                continue;
            }
            scans += 1;
            if scans >= FIRST_PAUSE && scans.is_power_of_two() && give_up(run, &[tail]) {
                let waits = |&vertex: &u32| states[vertex as usize].waits;
                return Ok(run.graph.vertices().filter(waits).collect());
            }
            (state.scanned_in, state.waits) = (round, false);
            if is_large && let Some(next) = heap.peek() {
                for &head in run.graph.row(next).0.iter().take(8) {
                    prefetch::item(&states, head);
                    prefetch::item(&run.distance, head);
                    prefetch::at(run.graph.offset(head));
                }
            }
            let base = run.extendable(tail)?;
            order.scanned(tail, base);
            run.for_offers(
                tail,
                base,
                #[inline(always)]
                |run, offer| {
                    if run.relax(offer) {
                        let state = &mut states[offer.to as usize];
                        let waited = std::mem::replace(&mut state.waits, true);
                        if state.scanned_in != round {
                            heap.push(order.key(offer.to, offer.distance), offer.to);
                            if is_large {
                                prefetch::row(run.graph.row(offer.to));
                            }
                        } else if !waited {
                            deferred.push(offer.to);
                        }
                    }
                    Ok::<_, Loop>(())
                },
            )?;
        }
        run.end_round(&deferred)?;
    }
    Ok(deferred)
}
