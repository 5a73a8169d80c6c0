//! Picks an engine by watching the solve, and changes it without losing the distances.
//!
//! Tarjan's method does the least needless work while the set of waiting vertices is narrow. A wide
//! set is bound by cache misses, which the frontier engine overlaps and shares among threads. But
//! that engine carries an improvement only an edge or two a round, so a tree that is deep, or whose
//! parents have stopped changing, goes to Goldberg and Radzik. Every engine has inputs that defeat
//! it, so each turn has a budget, and the budgets double.

use super::{Engine, frontier, goldberg_radzik, one_pass, tarjan};
use crate::graph::Label;
use crate::solve::parents::Loop;
use crate::solve::run::Run;

/// From this many waiting vertices, the set is wide.
const WIDE: usize = 1 << 13;

/// A tree is deep when a chain of parents is this much longer than the rounds so far explain.
const DEEP: u64 = 64;

/// The first budget, in passes over all edges.
const PASSES: u64 = 12;

pub(super) fn solve<L: Label>(
    run: &mut Run<'_, L>,
    sources: &[u32],
    used: &mut Vec<Engine>,
) -> Result<(), Loop> {
    if one_pass::solve(run).is_ok() {
        used.push(Engine::Forward);
        return Ok(());
    }
    let mut budget = PASSES * run.graph.edge_count() as u64;

    let mut pending = sources.to_vec();
    if pending.len() < WIDE {
        used.push(Engine::Tarjan);
        pending = tarjan::resume(run, &pending, |run: &Run<'_, L>, waiting: &[u32]| {
            waiting.len() >= WIDE || run.calls > budget
        })?;
    }
    if !pending.is_empty() && run.calls <= budget {
        used.push(Engine::Frontier);
        let mut sample = Sample {
            states: Vec::new(),
            patience: 0,
        };
        pending = frontier::resume(run, &pending, |run: &Run<'_, L>, waiting: &[u32]| {
            let deep = run.depth as u64 > 4 * run.rounds + DEEP;
            deep || sample.repeats(run, waiting) || run.calls > 2 * budget
        })?;
    }
    for engine in [Engine::GoldbergRadzik, Engine::Tarjan].into_iter().cycle() {
        if pending.is_empty() {
            break;
        }
        used.push(engine);
        let limit = run.calls + budget;
        let spent = |run: &Run<'_, L>, _: &[u32]| run.calls > limit;
        pending = match engine {
            Engine::Tarjan => tarjan::resume(run, &pending, spent)?,
            _ => goldberg_radzik::resume(run, &pending, spent)?,
        };
        budget *= 2;
    }
    Ok(())
}

struct Sample<L> {
    /// Some vertices that were waiting, each with its parent and distance then.
    states: Vec<(usize, u32, L)>,
    /// The sample is kept while fewer than this wait. It starts at the number that did, and halves.
    patience: usize,
}

impl<L: Label> Sample<L> {
    const SIZE: usize = 64;

    /// Whether nearly all have improved again through the same parent. Then the parents are
    /// settled, and each round only moves the same improvement one level down the tree. Takes the
    /// next sample when one is due.
    fn repeats(&mut self, run: &Run<'_, L>, waiting: &[u32]) -> bool {
        let again = self.states.iter().filter(|&&(vertex, parent, distance)| {
            run.parent[vertex] == parent && run.distance[vertex] < distance
        });
        let repeats = again.count() > Self::SIZE * 7 / 8;
        // The waiting set may narrow for a few rounds, as at a hub, before the sampled vertices
        // improve again.
        self.patience /= 2;
        if waiting.len() < self.patience {
            return repeats;
        }
        let vertices = waiting.iter().step_by((waiting.len() / Self::SIZE).max(1));
        let state = |v: usize| (v, run.parent[v], run.distance[v]);
        self.patience = waiting.len();
        self.states = vertices
            .take(Self::SIZE)
            .map(|&vertex| state(vertex as usize))
            .collect();
        repeats
    }
}
