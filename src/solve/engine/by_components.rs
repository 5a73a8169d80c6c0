//! Solves the strong components in topological order, so that none is solved twice.
//!
//! One sweep in reverse postorder settles a component unless a back edge improves. An acyclic graph
//! therefore takes one scan of each vertex, however it is numbered.

use crate::graph::Label;
use crate::solve::components::{Components, SMALL, Subgraphs};
use crate::solve::parents::{Loop, NO_PARENT};
use crate::solve::run::Run;

/// A small component is swept up to this often before it is copied out.
const SMALL_SWEEPS: usize = 4;

/// `finish` solves a component that sweeps do not settle, from the vertices that wait in it.
pub(super) fn solve<L: Label>(
    run: &mut Run<'_, L>,
    pending: &[u32],
    components: &Components,
    mut finish: impl FnMut(&mut Run<'_, L>, &[u32]) -> Result<(), Loop>,
) -> Result<(), Loop> {
    let mut waits = vec![false; run.graph.vertex_count()];
    pending.iter().for_each(|&v| waits[v as usize] = true);
    let mut subgraphs = Subgraphs::default();
    run.rounds += 1;
    'components: for members in components.iter() {
        let is_small = members.len() <= SMALL;
        for _ in 0..if is_small { SMALL_SWEEPS } else { 1 } {
            sweep(run, members, &mut waits)?;
            if !members.iter().any(|&member| waits[member as usize]) {
                continue 'components;
            }
        }
        solve_apart(run, members, &mut waits, &mut subgraphs, &mut finish)?;
        // Only the edges that leave the component can still improve.
        sweep(run, members, &mut waits)?;
    }
    Ok(())
}

#[inline]
fn sweep<L: Label>(run: &mut Run<'_, L>, members: &[u32], waits: &mut [bool]) -> Result<(), Loop> {
    for &tail in members {
        if std::mem::take(&mut waits[tail as usize]) {
            run.scan(tail, |head| waits[head as usize] = true)?;
        }
    }
    Ok(())
}

/// Solves a copy of the component, and marks the vertices that this improves.
fn solve_apart<L: Label>(
    run: &mut Run<'_, L>,
    members: &[u32],
    waits: &mut [bool],
    subgraphs: &mut Subgraphs,
    finish: impl FnOnce(&mut Run<'_, L>, &[u32]) -> Result<(), Loop>,
) -> Result<(), Loop> {
    let graph = subgraphs.of(run.graph, members);
    let mut part = Run::new(&graph, &[]);
    let mut pending = Vec::new();
    for (place, &member) in members.iter().enumerate() {
        let parent = subgraphs.place_in(members, run.parent[member as usize]);
        part.parent[place] = parent.unwrap_or(NO_PARENT);
        part.distance[place] = run.distance[member as usize];
        pending.extend(waits[member as usize].then_some(place as u32));
    }
    let ended = finish(&mut part, &pending);
    run.calls += part.calls;
    run.rounds += part.rounds;
    let whole = |place: u32| members[place as usize];
    ended.map_err(|Loop(places)| Loop(places.into_iter().map(whole).collect()))?;
    for (place, &member) in members.iter().enumerate() {
        let member = member as usize;
        waits[member] |= part.distance[place] < run.distance[member];
        run.distance[member] = part.distance[place];
        if part.parent[place] != NO_PARENT {
            run.parent[member] = whole(part.parent[place]);
        }
    }
    Ok(())
}
