//! Orders that cannot all be placed: those round a cycle, and two swaps in one pool.

use foldhash::HashMap;

use super::problem::Problem;

/// The outcome of cancelling every cycle among the edges that have weight.
pub(super) struct Cancelled {
    /// The currencies, with each edge that has weight left pointing forward.
    pub(super) order: Vec<usize>,
    /// The edges of the first cycle, if there was one.
    pub(super) cycle: Option<Vec<usize>>,
}

/// A depth-first search takes the weight of its lightest edge off each cycle that it meets.
pub(super) fn cancel_cycles(problem: &Problem, mut weights: Vec<f64>) -> Cancelled {
    const UNSEEN: usize = usize::MAX;
    const DONE: usize = usize::MAX - 1;
    let size = problem.currencies.len();
    let mut untried: Vec<_> = (0..size)
        .map(|currency| problem.leaving(currency))
        .collect();
    let (mut depths, mut order, mut cycle) = (vec![UNSEEN; size], Vec::new(), None);
    for root in 0..size {
        // The path goes on from each currency by the first of its untried edges.
        let mut path = Vec::from_iter((depths[root] == UNSEEN).then_some(root));
        while let Some(&from) = path.last() {
            depths[from] = path.len() - 1;
            let Some(edge) = untried[from].clone().next() else {
                depths[from] = DONE;
                order.extend(path.pop());
                continue;
            };
            let to = problem.edges[edge].to;
            if weights[edge] <= 0.0 || depths[to] == DONE {
                untried[from].next();
            } else if depths[to] == UNSEEN {
                path.push(to);
            } else {
                let edges = || {
                    path[depths[to]..]
                        .iter()
                        .map(|&currency| untried[currency].start)
                };
                let lightest = edges()
                    .min_by(|&a, &b| weights[a].total_cmp(&weights[b]))
                    .unwrap_or(edge);
                let least = weights[lightest];
                edges().for_each(|edge| weights[edge] -= least);
                cycle.get_or_insert_with(|| edges().collect());
                weights[lightest] = 0.0;
                let kept = depths[problem.edges[lightest].from] + 1;
                path.drain(kept..)
                    .for_each(|currency| depths[currency] = UNSEEN);
            }
        }
    }
    order.reverse();
    Cancelled { order, cycle }
}

/// As many edges as can all be used together, the heavy ones first: those that point forward once
/// cycles are cancelled, and of each pool only one.
pub(super) fn compatible(problem: &Problem, weights: &[f64]) -> Vec<bool> {
    let mut turns = vec![0; problem.currencies.len()];
    for (turn, currency) in cancel_cycles(problem, weights.into())
        .order
        .into_iter()
        .enumerate()
    {
        turns[currency] = turn;
    }
    let mut open: Vec<bool> = problem
        .edges
        .iter()
        .map(|edge| turns[edge.from] < turns[edge.to])
        .collect();
    let mut heaviest = HashMap::default();
    for (edge, pool) in problem.edges.iter().map(|edge| edge.pool).enumerate() {
        if let Some(pool) = pool.filter(|_| open[edge]) {
            let best = heaviest.entry(pool).or_insert(edge);
            if *best != edge {
                let loser = if weights[edge] > weights[*best] {
                    std::mem::replace(best, edge)
                } else {
                    edge
                };
                open[loser] = false;
            }
        }
    }
    open
}

/// If the edges with inputs conflict, some sets of edges such that any split avoids a whole one.
pub(super) fn ways_out(problem: &Problem, inputs: &[f64]) -> Option<Vec<Vec<usize>>> {
    let edges = &problem.edges;
    let mut used = HashMap::default();
    for edge in (0..edges.len()).filter(|&edge| inputs[edge] > 0.0) {
        if let Some(first) = edges[edge].pool.and_then(|pool| used.insert(pool, edge)) {
            let others = (0..edges.len())
                .filter(|&other| other != first && edges[other].pool == edges[first].pool);
            return Some(vec![vec![first], others.collect()]);
        }
    }
    let parallel = |edge: usize| {
        problem
            .leaving(edges[edge].from)
            .filter(|&other| edges[other].to == edges[edge].to)
            .collect()
    };
    let cycle = cancel_cycles(problem, inputs.into()).cycle?;
    Some(cycle.into_iter().map(parallel).collect())
}
