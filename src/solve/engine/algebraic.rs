//! Shortest paths as matrix-vector products over the path semiring.

use crate::graph::Label;
use crate::solve::parents::{Loop, NO_PARENT};
use crate::solve::run::Run;
use crate::solve::semiring::{PathLabel, Products};

pub(super) fn solve<L: Label>(run: &mut Run<'_, L>, sources: &[u32]) -> Result<(), Loop> {
    let mut products = Products::over(run.graph, sources, |from, _, weight| {
        PathLabel::edge(from, weight)
    });
    loop {
        let moved = products.step();
        run.calls += run.graph.edge_count() as u64;
        let mut changed = Vec::new();
        for (vertex, path) in products.values().iter().enumerate() {
            let Some(path) = path.0 else { continue };
            run.parent[vertex] = path.parent.unwrap_or(NO_PARENT);
            if std::mem::replace(&mut run.distance[vertex], path.weight) != path.weight {
                changed.push(vertex as u32);
            }
        }
        changed
            .iter()
            .try_for_each(|&vertex| run.extendable(vertex).map(drop))?;
        run.end_round(&changed)?;
        if !moved {
            return Ok(());
        }
    }
}
