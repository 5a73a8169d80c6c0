//! One file per form of Bellman-Ford.
//!
//! An engine lowers the distances of a [`Run`] until no edge improves, or returns a [`Loop`].

mod algebraic;
mod auto;
mod frontier;
mod goldberg_radzik;
mod one_pass;
pub(super) mod rounds;
mod sweep;
mod tarjan;
mod yen;

use std::fmt;
use std::str::FromStr;

use super::Solver;
use super::parents::Loop;
use super::run::Run;
use crate::graph::Label;
use crate::{Error, Result};

/// A form of Bellman-Ford. All give the same distances; they differ in speed and in how ties fall.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// Watches its own progress and changes engine, keeping its distances, when another suits better.
    #[default]
    Auto,
    /// Parallel rounds in which each vertex takes the best offer of its in-neighbours. Ties go to the
    /// fewest hops, then the earliest parent.
    Rounds,
    /// Parallel matrix-vector products over [`MinPath`](crate::semiring::MinPath). Ties as `Rounds`.
    Algebraic,
    /// In-place passes over all edges, as in the textbook.
    Sweep,
    /// Yen's forward and backward pass in each round.
    Yen,
    /// Yen's passes over a [seeded](crate::Solver::seed) random order (Bannister and Eppstein).
    Random,
    /// Scans only the vertices that changed, in parallel.
    Frontier,
    /// Tarjan's subtree disassembly, which sees a cycle the moment it closes.
    Tarjan,
    /// Goldberg and Radzik's scans in topological order, for deep trees of shortest paths.
    GoldbergRadzik,
    /// One pass, for graphs in which every edge enters a later vertex than it leaves.
    Forward,
    /// [Workers](crate::Solver::workers) that each own some vertices and send each other offers, on
    /// timely dataflow. A [`Cluster`](crate::Cluster) runs it in several processes.
    #[cfg(feature = "distributed")]
    Distributed,
}

impl Engine {
    /// Every engine in this build.
    pub const ALL: &[Self] = &[
        Self::Auto,
        Self::Rounds,
        Self::Algebraic,
        Self::Sweep,
        Self::Yen,
        Self::Random,
        Self::Frontier,
        Self::Tarjan,
        Self::GoldbergRadzik,
        Self::Forward,
        #[cfg(feature = "distributed")]
        Self::Distributed,
    ];

    /// Its name on the command line, which [`FromStr`] reads.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Rounds => "rounds",
            Self::Algebraic => "algebraic",
            Self::Sweep => "sweep",
            Self::Yen => "yen",
            Self::Random => "random",
            Self::Frontier => "frontier",
            Self::Tarjan => "tarjan",
            Self::GoldbergRadzik => "goldberg-radzik",
            Self::Forward => "forward",
            #[cfg(feature = "distributed")]
            Self::Distributed => "distributed",
        }
    }
}

/// Runs the solver's engine to the end from distinct `sources`, and lists in `used` those that did
/// the work. The outer error is a failure; the inner one is an answer.
pub(super) fn solve<L: Label>(
    solver: &Solver,
    run: &mut Run<'_, L>,
    sources: &[u32],
    used: &mut Vec<Engine>,
) -> Result<Result<(), Loop>> {
    if solver.engine != Engine::Auto {
        used.push(solver.engine);
    }
    let never = |_: &Run<'_, L>, _: &[u32]| false;
    Ok(match solver.engine {
        Engine::Auto => auto::solve(run, sources, used),
        Engine::Rounds => rounds::solve(run, sources),
        Engine::Algebraic => algebraic::solve(run, sources),
        Engine::Sweep => sweep::solve(run),
        Engine::Yen => yen::in_vertex_order(run),
        Engine::Random => yen::in_random_order(run, sources, solver.seed),
        Engine::Frontier => frontier::resume(run, sources, never).map(drop),
        Engine::Tarjan => tarjan::resume(run, sources, never).map(drop),
        Engine::GoldbergRadzik => goldberg_radzik::resume(run, sources, never).map(drop),
        Engine::Forward => Ok(one_pass::solve(run)?),
        #[cfg(feature = "distributed")]
        Engine::Distributed => super::distributed::solve(run, sources, solver.workers)?,
    })
}

/// Asked between rounds, with the vertices that wait for a scan, whether to stop early.
///
/// The engine then returns every vertex that still needs one, and any other can resume from there.
trait GiveUp<L>: FnMut(&Run<'_, L>, &[u32]) -> bool {}

impl<L, F: FnMut(&Run<'_, L>, &[u32]) -> bool> GiveUp<L> for F {}

impl fmt::Display for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Engine {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let engines = Self::ALL.iter().copied();
        engines
            .clone()
            .find(|engine| engine.name() == name)
            .ok_or_else(|| {
                let names: Vec<_> = engines.map(Self::name).collect();
                Error::invalid(format!("no engine is named {name:?}"))
                    .with_hint(format!("the engines are {}", names.join(", ")))
            })
    }
}
