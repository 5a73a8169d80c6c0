//! One file per form of Bellman-Ford.
//!
//! An engine lowers the distances of a [`Run`] until no edge improves, or returns a [`Loop`].

mod algebraic;
mod auto;
mod by_components;
pub(super) mod dijkstra;
mod frontier;
mod goldberg_radzik;
mod one_pass;
mod rounds;
mod signs;
mod sweep;
mod tarjan;
mod yen;

use super::components::Components;
use super::options::{Engine, Options};
use super::parents::Loop;
use super::run::Run;
use crate::Result;
use crate::graph::{ByLabel, Family, Label};

/// Runs the chosen engine to the end from distinct `sources`, and lists in `used` those that did
/// the work. The outer error is a failure; the inner one is an answer.
pub(super) fn solve<L: Label>(
    options: &Options,
    run: &mut Run<'_, L>,
    sources: &[u32],
    used: &mut Vec<Engine>,
) -> Result<Result<(), Loop>> {
    solve_any(options, L::wrap(run), sources, used)
}

struct Runs<'r, 'g>(std::marker::PhantomData<&'r mut &'g ()>);

impl<'r, 'g> Family for Runs<'r, 'g> {
    type Of<L: Label> = &'r mut Run<'g, L>;
}

#[inline(never)]
fn solve_any(
    options: &Options,
    run: ByLabel<Runs>,
    sources: &[u32],
    used: &mut Vec<Engine>,
) -> Result<Result<(), Loop>> {
    match run {
        ByLabel::Narrow(run) => dispatch(options, run, sources, used),
        ByLabel::Wide(run) => dispatch(options, run, sources, used),
        ByLabel::Huge(run) => dispatch(options, run, sources, used),
        ByLabel::Float(run) => dispatch(options, run, sources, used),
    }
}

fn dispatch<L: Label>(
    options: &Options,
    run: &mut Run<'_, L>,
    sources: &[u32],
    used: &mut Vec<Engine>,
) -> Result<Result<(), Loop>> {
    if options.engine != Engine::Auto {
        used.push(options.engine);
    }
    let never = |_: &Run<'_, L>, _: &[u32]| false;
    Ok(match options.engine {
        Engine::Auto => auto::solve(run, sources, used),
        Engine::Rounds => rounds::solve(run, sources),
        Engine::Algebraic => algebraic::solve(run, sources),
        Engine::Sweep => sweep::solve(run),
        Engine::Yen => yen::in_vertex_order(run),
        Engine::Random => yen::in_random_order(run, sources, options.seed),
        Engine::Frontier => frontier::resume(run, sources, never).map(drop),
        Engine::Tarjan => tarjan::resume(run, sources, never).map(drop),
        Engine::GoldbergRadzik => goldberg_radzik::resume(run, sources, never).map(drop),
        Engine::Forward => Ok(one_pass::solve(run)?),
        Engine::Dijkstra => dijkstra::resume(run, sources, dijkstra::Nearest, never).map(drop),
        Engine::Components => {
            let components = Components::of(run.graph, sources, &mut run.calls);
            auto::each_component(run, sources, &components, used)
        }
        #[cfg(feature = "distributed")]
        Engine::Distributed => super::distributed::solve(run, sources, options.workers)?,
    })
}

/// Asked between rounds, with the vertices that wait for a scan, whether to stop early.
///
/// The engine then returns every vertex that still needs one, and any other can resume from there.
pub(super) trait GiveUp<L>: FnMut(&Run<'_, L>, &[u32]) -> bool {}

impl<L, F: FnMut(&Run<'_, L>, &[u32]) -> bool> GiveUp<L> for F {}
