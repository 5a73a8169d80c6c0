//! Yen's rounds: up an order of the vertices along rising edges, then down it along falling ones.
//!
//! A round settles one rising and one falling stretch of every shortest path, so ⌈|V|/2⌉ rounds
//! suffice. In a random order a path turns at two of three vertices, which makes it about |V|/3.

use crate::graph::Label;
use crate::solve::parents::Loop;
use crate::solve::run::{Offer, Run};
use crate::solve::worklist::Worklist;

const UP: usize = 0;
const DOWN: usize = 1;

pub(super) fn in_vertex_order<L: Label>(run: &mut Run<'_, L>) -> Result<(), Loop> {
    let order: Vec<u32> = run.graph.vertices().collect();
    solve(run, &order)
}

pub(super) fn in_random_order<L: Label>(
    run: &mut Run<'_, L>,
    sources: &[u32],
    seed: u64,
) -> Result<(), Loop> {
    // The sources come first, so that no first pass is wasted.
    let mut order = sources.to_vec();
    order.extend(
        run.graph
            .vertices()
            .filter(|&vertex| !run.is_reached(vertex)),
    );
    let (first, rest) = order.split_at_mut(sources.len());
    let mut rng = fastrand::Rng::with_seed(seed);
    rng.shuffle(first);
    rng.shuffle(rest);
    solve(run, &order)
}

fn solve<L: Label>(run: &mut Run<'_, L>, order: &[u32]) -> Result<(), Loop> {
    let mut rank = vec![0; order.len()];
    for (place, &vertex) in order.iter().enumerate() {
        rank[vertex as usize] = place as u32;
    }
    // Whether a vertex has changed since its last scan in each direction.
    let mut stale: Vec<_> = run
        .graph
        .vertices()
        .map(|v| [run.is_reached(v); 2])
        .collect();
    let mut improved = Worklist::new(order.len(), &[]);
    loop {
        let up = order.iter().map(|&from| (from, UP));
        let down = order.iter().rev().map(|&from| (from, DOWN));
        for (from, direction) in up.chain(down) {
            if !std::mem::take(&mut stale[from as usize][direction]) {
                continue;
            }
            let base = run.extendable(from)?;
            for (to, weight) in run.graph.edges(from) {
                if (rank[to as usize] < rank[from as usize]) != (direction == DOWN) {
                    continue;
                }
                run.calls += 1;
                if run.relax(Offer {
                    to,
                    from,
                    distance: base.extend(weight),
                }) {
                    stale[to as usize] = [true; 2];
                    improved.insert(to);
                }
            }
        }
        let changed = improved.drain();
        run.end_round(&changed)?;
        if changed.is_empty() {
            return Ok(());
        }
    }
}
