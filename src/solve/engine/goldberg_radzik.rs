//! Goldberg and Radzik's method: scan in the order in which improvements will flow.
//!
//! Each round searches depth first from the changed vertices along edges that improve, then scans
//! what it met in reverse order of finishing. A chain of any length settles in one round. The search
//! takes the improvements as it goes, so it also follows edges that only they make useful.

use super::GiveUp;
use crate::graph::Label;
use crate::solve::parents::Loop;
use crate::solve::run::{Offer, Run};
use crate::solve::worklist::Worklist;
use crate::stack::VertexStack;

/// A round that makes more scans than this for each vertex that it reaches has stalled.
const SCANS_PER_NEW_VERTEX: usize = 64;

pub(super) fn resume<L: Label>(
    run: &mut Run<'_, L>,
    pending: &[u32],
    mut give_up: impl GiveUp<L>,
) -> Result<Vec<u32>, Loop> {
    let vertex_count = run.graph.vertex_count();
    let mut search = Search {
        path: VertexStack::new(vertex_count),
        next_edges: Vec::new(),
        due: vec![false; vertex_count],
        finished: Vec::new(),
        enters_unreached: false,
    };
    let mut improved = Worklist::new(vertex_count, pending);
    let mut changed = improved.drain();
    let mut scanned: Vec<bool> = run.graph.vertices().map(|v| run.is_reached(v)).collect();
    while !changed.is_empty() && !give_up(run, &changed) {
        for &root in &changed {
            search.explore(run, root)?;
        }
        let (scans, mut new) = (search.finished.len(), 0);
        while let Some(tail) = search.finished.pop() {
            search.due[tail as usize] = false;
            new += usize::from(!std::mem::replace(&mut scanned[tail as usize], true));
            run.scan(tail, |head| {
                if !search.due[head as usize] {
                    improved.insert(head);
                }
            })?;
        }
        search.enters_unreached = scans > SCANS_PER_NEW_VERTEX * new;
        changed = improved.drain();
        run.end_round(&changed)?;
    }
    Ok(changed)
}

struct Search {
    path: VertexStack,
    /// For each vertex on the path, how many of its edges have been tried.
    next_edges: Vec<usize>,
    /// Whether the search has met a vertex that this round has yet to scan.
    due: Vec<bool>,
    finished: Vec<u32>,
    /// A depth-first path gives unreached vertices poor distances, so they are left to the scan. But
    /// that advances one edge a round, which must not cost a rescan of all that has been reached.
    enters_unreached: bool,
}

impl Search {
    fn explore<L: Label>(&mut self, run: &mut Run<'_, L>, root: u32) -> Result<(), Loop> {
        if !self.due[root as usize] {
            self.enter(root);
        }
        while let Some(&from) = self.path.as_slice().last() {
            match self.improve_next(run, from)? {
                Some(head) => self.enter(head),
                None => {
                    self.next_edges.pop();
                    self.finished.extend(self.path.pop());
                }
            }
        }
        Ok(())
    }

    fn enter(&mut self, vertex: u32) {
        self.due[vertex as usize] = true;
        self.path.push(vertex);
        self.next_edges.push(0);
    }

    fn improve_next<L: Label>(
        &mut self,
        run: &mut Run<'_, L>,
        from: u32,
    ) -> Result<Option<u32>, Loop> {
        let base = run.extendable(from)?;
        let (heads, weights) = run.graph.row(from);
        let tried = self
            .next_edges
            .last_mut()
            .expect("one for each vertex on the path");
        for (&to, &weight) in heads[*tried..].iter().zip(&weights[*tried..]) {
            *tried += 1;
            run.calls += 1;
            let distance = base.extend(weight);
            if distance < run.distance[to as usize]
                && !self.due[to as usize]
                && (self.enters_unreached || run.is_reached(to))
            {
                run.relax(Offer { to, from, distance });
                return Ok(Some(to));
            }
        }
        Ok(None)
    }
}
