//! Picks an engine by watching the solve, and changes it without losing the distances.
//!
//! Dijkstra's order suits few negative edges, unless the graph is a large map. The order of a
//! depth-first search suits a graph with few cycles. Otherwise Tarjan's method does the least needless
//! work. A wide set of waiting vertices in a graph of small diameter is bound by cache misses, which
//! the frontier engine overlaps and shares among threads. Both carry an improvement only an edge or two
//! a round, so a tree that is deep, or whose parents have stopped changing, goes to Goldberg and
//! Radzik. Every engine has inputs that defeat it, so each turn has a budget, and the budgets double.

use super::signs::{self, Repeats};
use super::{Engine, by_components, dijkstra, frontier, goldberg_radzik, one_pass, tarjan};
use crate::graph::Label;
use crate::solve::components::Components;
use crate::solve::parents::Loop;
use crate::solve::run::{CACHED_VERTICES, Run};

/// Below this many edges, looking at the graph first costs more than it can save.
const FEW_EDGES: usize = 1 << 10;

/// From this many waiting vertices, the set is wide.
const WIDE: usize = 1 << 13;

/// From how many of the sources a short cycle is sought first.
const PROBED: usize = 1 << 9;

/// A tree is deep when a chain of parents is this much longer than the rounds so far explain.
const DEEP: usize = 64;

/// The first budget, in passes over all edges.
const PASSES: u64 = 6;

/// The turns that follow when rounds are too slow, with their budgets. A graph that suits one of
/// these orders takes it only two or three passes.
const RELIEF: [(Turn, u64); 3] = [
    (Turn::DepthFirst, 2),
    (Turn::MostImproved, 3),
    (Turn::DepthFirst, PASSES),
];

/// Dijkstra's budget, since its scans cost more and it should need one pass.
const DIJKSTRA_PASSES: u64 = 2;

pub(super) fn solve<L: Label>(
    run: &mut Run<'_, L>,
    sources: &[u32],
    used: &mut Vec<Engine>,
) -> Result<(), Loop> {
    if one_pass::solve(run).is_ok() {
        used.push(Engine::Forward);
        return Ok(());
    }
    let mut pending = sources.to_vec();
    let graph = run.graph;
    if graph.edge_count() >= FEW_EDGES {
        let suits_dijkstra = pending.len() < WIDE && signs::has_few_negative_edges(graph);
        if !suits_dijkstra {
            used.push(Engine::Tarjan);
            pending = after_probe(run, pending)?;
        }
        if !pending.is_empty()
            && let Some(components) = Components::if_nearly_acyclic(graph, sources, &mut run.calls)
        {
            return each_component(run, &pending, &components, used);
        }
        if suits_dijkstra
            && graph.vertex_count() > CACHED_VERTICES
            && !signs::expands(graph, &pending)
        {
            used.push(Engine::Tarjan);
            pending = while_spreading(run, &pending)?;
        }
        if suits_dijkstra && !pending.is_empty() {
            used.push(Engine::Dijkstra);
            pending = while_dijkstra_suits(run, &pending)?;
        }
    }
    pending = first_turns(run, pending, used)?;
    if pending.is_empty() {
        return Ok(());
    }
    let components = Components::of(graph, &pending, &mut run.calls);
    each_component(run, &pending, &components, used)
}

pub(super) fn each_component<L: Label>(
    run: &mut Run<'_, L>,
    pending: &[u32],
    components: &Components,
    used: &mut Vec<Engine>,
) -> Result<(), Loop> {
    used.push(Engine::Components);
    by_components::solve(run, pending, components, |part, pending| {
        let pending = first_turns(part, pending.to_vec(), &mut Vec::new())?;
        later_turns(part, pending)
    })
}

/// The count of calls at which a turn of so many passes ends.
fn limit<L>(run: &Run<'_, L>, passes: u64) -> u64 {
    run.calls + passes * run.graph.edge_count() as u64
}

/// Tarjan's method, for as long as it keeps reaching new vertices. It knows its next scans and can
/// ask for their memory, so on a map it beats a heap that does less work.
fn while_spreading<L: Label>(run: &mut Run<'_, L>, pending: &[u32]) -> Result<Vec<u32>, Loop> {
    const SAMPLE: usize = 2048;
    /// It looks so many times a pass, and expects a third of the progress of a single pass.
    const LOOKS: usize = 16;
    let between = (run.graph.edge_count() / LOOKS) as u64;
    let (mut next_look, mut reached) = (run.calls + between, 0);
    tarjan::resume(run, pending, |run: &Run<'_, L>, _: &[u32]| {
        run.calls > next_look && {
            let sample = signs::spread(run.graph.vertices(), SAMPLE);
            let now = sample.filter(|&vertex| run.is_reached(vertex)).count();
            next_look = run.calls + between;
            now < std::mem::replace(&mut reached, now) + SAMPLE / LOOKS / 3
        }
    })
}

/// A heap is slower than the frontier engine in a large graph whose tree stays shallow.
fn while_dijkstra_suits<L: Label>(run: &mut Run<'_, L>, pending: &[u32]) -> Result<Vec<u32>, Loop> {
    let (start, limit) = (run.calls, limit(run, DIJKSTRA_PASSES));
    let is_large = run.graph.vertex_count() >= 8 * WIDE;
    let mut is_known = false;
    let unsuited = |run: &Run<'_, L>, next: &[u32]| {
        let is_first_look = run.calls > start && !std::mem::replace(&mut is_known, true);
        let is_shallow = || signs::is_within(run, next[0], DEEP) && signs::expands(run.graph, next);
        run.calls > limit || is_large && is_first_look && is_shallow()
    };
    dijkstra::resume(run, pending, dijkstra::Nearest, unsuited)
}

/// Tarjan's method, the frontier engine and Goldberg-Radzik, each for as long as it suits.
fn first_turns<L: Label>(
    run: &mut Run<'_, L>,
    mut pending: Vec<u32>,
    used: &mut Vec<Engine>,
) -> Result<Vec<u32>, Loop> {
    let (graph, spent) = (run.graph, limit(run, PASSES));
    // The test is repeated only when twice as many wait.
    let mut width = WIDE;
    let mut suits_frontier = |waiting: &[u32]| {
        waiting.len() >= width && {
            width = 2 * waiting.len();
            signs::expands(graph, waiting)
        }
    };
    let mut is_wide = suits_frontier(&pending);
    if !is_wide && !pending.is_empty() {
        if used.last() != Some(&Engine::Tarjan) {
            used.push(Engine::Tarjan);
        }
        let mut repeats = Repeats::new();
        pending = tarjan::resume(run, &pending, |run: &Run<'_, L>, waiting: &[u32]| {
            is_wide = suits_frontier(waiting);
            is_wide || run.calls > spent || repeats.seen(run, waiting)
        })?;
    }
    if is_wide {
        used.push(Engine::Frontier);
        let (spent, mut repeats) = (limit(run, PASSES), Repeats::new());
        pending = frontier::resume(run, &pending, |run: &Run<'_, L>, waiting: &[u32]| {
            let is_deep = run.depth > 4 * run.rounds as usize + DEEP;
            is_deep || run.calls > spent || repeats.seen(run, waiting)
        })?;
    }
    for (turn, passes) in RELIEF {
        pending = turn.take(run, pending, passes, used)?;
    }
    Ok(pending)
}

/// Tarjan's method from a sample of the waiting vertices, for a few rounds. It closes a short cycle
/// there for a small part of one pass, where the frontier engine needs several passes over all.
fn after_probe<L: Label>(run: &mut Run<'_, L>, mut pending: Vec<u32>) -> Result<Vec<u32>, Loop> {
    let sample: Vec<u32> = signs::spread(pending.iter().copied(), PROBED).collect();
    let calls = (8 * PROBED * run.graph.mean_degree()).min(run.graph.edge_count() / 8);
    let limit = run.calls + calls as u64;
    let spent = |run: &Run<'_, L>, _: &[u32]| run.calls > limit;
    let unsettled = tarjan::resume(run, &sample, spent)?;
    if sample.len() == pending.len() {
        return Ok(unsettled);
    }
    let mut waits = vec![false; run.graph.vertex_count()];
    pending.iter().for_each(|&v| waits[v as usize] = true);
    pending.extend(unsettled.into_iter().filter(|&v| !waits[v as usize]));
    Ok(pending)
}

fn later_turns<L: Label>(run: &mut Run<'_, L>, mut pending: Vec<u32>) -> Result<(), Loop> {
    let mut passes = PASSES;
    while !pending.is_empty() {
        passes *= 2;
        for turn in [Turn::MostImproved, Turn::DepthFirst, Turn::Tarjan] {
            pending = turn.take(run, pending, passes, &mut Vec::new())?;
        }
    }
    Ok(())
}

/// The orders of scanning that shifting the weights by potentials does not affect.
#[derive(Clone, Copy)]
enum Turn {
    DepthFirst,
    MostImproved,
    Tarjan,
}

impl Turn {
    fn take<L: Label>(
        self,
        run: &mut Run<'_, L>,
        pending: Vec<u32>,
        passes: u64,
        used: &mut Vec<Engine>,
    ) -> Result<Vec<u32>, Loop> {
        if pending.is_empty() {
            return Ok(pending);
        }
        let limit = limit(run, passes);
        let spent = |run: &Run<'_, L>, _: &[u32]| run.calls > limit;
        match self {
            Self::DepthFirst => {
                used.push(Engine::GoldbergRadzik);
                goldberg_radzik::resume(run, &pending, spent)
            }
            Self::MostImproved => {
                used.push(Engine::Dijkstra);
                let order = dijkstra::MostImproved(run.distance.clone());
                dijkstra::resume(run, &pending, order, spent)
            }
            Self::Tarjan => {
                used.push(Engine::Tarjan);
                tarjan::resume(run, &pending, spent)
            }
        }
    }
}
