//! Tarjan's subtree disassembly.
//!
//! When a vertex improves, its descendants are sure to improve too, so they leave the tree and are
//! not scanned until they have. If the vertex that made the offer is among them, a cycle has closed.

use super::GiveUp;
use crate::graph::Label;
use crate::solve::parents::{Loop, loop_above};
use crate::solve::prefetch;
use crate::solve::run::{CACHED_VERTICES, Run};

pub(super) fn resume<L: Label>(
    run: &mut Run<'_, L>,
    pending: &[u32],
    mut give_up: impl GiveUp<L>,
) -> Result<Vec<u32>, Loop> {
    let mut forest = Forest::new(run.graph.vertex_count());
    let (mut active, mut next) = (pending.to_vec(), Vec::new());
    active
        .iter()
        .for_each(|&vertex| forest.node(vertex).queued = true);
    while !active.is_empty() {
        if give_up(run, &active) {
            return Ok(forest.unsettled());
        }
        run.count_round()?;
        for (index, &tail) in active.iter().enumerate() {
            if run.graph.vertex_count() > CACHED_VERTICES {
                look_ahead(run, &forest, &active[index..]);
            }
            let node = forest.node(tail);
            node.queued = false;
            if !node.detached {
                scan(run, tail, &mut forest, &mut next)?;
            }
        }
        active.clear();
        std::mem::swap(&mut active, &mut next);
    }
    Ok(active)
}

/// A scan needs a vertex's node, then its row, then its heads: each is asked for a little earlier
/// than the next.
#[inline(always)]
fn look_ahead<L: Label>(run: &Run<'_, L>, forest: &Forest, queue: &[u32]) {
    let Some(&[.., near, _, _, _, middle, _, _, _, far]) = queue.first_chunk::<12>() else {
        return;
    };
    let fetch = |vertex: u32| {
        prefetch::item(&forest.0, vertex);
        prefetch::item(&run.distance, vertex);
    };
    fetch(far);
    prefetch::at(run.graph.offset(far));
    prefetch::row(run.graph.row(middle));
    if !forest.0[near as usize].detached {
        run.graph.row(near).0.iter().take(8).for_each(|&head| {
            fetch(head);
            prefetch::at(run.parent.as_ptr().wrapping_add(head as usize))
        });
    }
}

#[inline(always)]
fn scan<L: Label>(
    run: &mut Run<'_, L>,
    tail: u32,
    forest: &mut Forest,
    next: &mut Vec<u32>,
) -> Result<(), Loop> {
    run.for_offers(
        tail,
        run.extendable(tail)?,
        #[inline(always)]
        |run, offer| {
            let head = offer.to;
            if !run.relax(offer) {
                // Rounding can swallow the improvement that a detached vertex waits for.
                let tie = !L::EXACT && offer.distance == run.distance[head as usize];
                if !(tie && forest.node(head).detached) {
                    return Ok(());
                }
                run.parent[head as usize] = tail;
            }
            if forest.detach_subtree(head, tail) {
                return Err(loop_above(&run.parent, head));
            }
            forest.attach(head, tail);
            if !std::mem::replace(&mut forest.node(head).queued, true) {
                next.push(head);
            }
            Ok(())
        },
    )
}

/// Each tree is a ring of its vertices in preorder, so a subtree is a stretch of greater depth.
struct Forest(Vec<Node>);

struct Node {
    before: u32,
    after: u32,
    depth: u32,
    detached: bool,
    queued: bool,
}

impl Forest {
    /// Every vertex starts as a tree of its own, whatever parent another engine has given it.
    fn new(vertex_count: usize) -> Self {
        let alone = |v| Node {
            before: v,
            after: v,
            depth: 0,
            detached: false,
            queued: false,
        };
        Self((0..vertex_count as u32).map(alone).collect())
    }

    #[inline]
    fn node(&mut self, vertex: u32) -> &mut Node {
        &mut self.0[vertex as usize]
    }

    /// Takes `root` and its descendants out of their tree, and tells whether `sought` is among them.
    #[inline]
    fn detach_subtree(&mut self, root: u32, sought: u32) -> bool {
        let &mut Node {
            before,
            mut after,
            depth,
            detached,
            ..
        } = self.node(root);
        if detached || root == sought {
            return root == sought;
        }
        while self.node(after).depth > depth {
            if after == sought {
                return true;
            }
            self.node(after).detached = true;
            after = self.node(after).after;
        }
        self.node(before).after = after;
        self.node(after).before = before;
        false
    }

    #[inline]
    fn attach(&mut self, child: u32, parent: u32) {
        let &mut Node { after, depth, .. } = self.node(parent);
        let node = self.node(child);
        (node.before, node.after, node.depth, node.detached) = (parent, after, depth + 1, false);
        self.node(parent).after = child;
        self.node(after).before = child;
    }

    /// The vertices that may not have been scanned at their present distance.
    fn unsettled(&self) -> Vec<u32> {
        let nodes = self.0.iter().zip(0..);
        nodes
            .filter(|(node, _)| node.queued || node.detached)
            .map(|(_, vertex)| vertex)
            .collect()
    }
}
