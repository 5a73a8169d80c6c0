//! Which engine solves, and with what settings.

use std::fmt;
use std::str::FromStr;

use crate::{Error, Result};

#[derive(Clone, Debug, Default)]
pub(super) struct Options {
    pub(super) engine: Engine,
    pub(super) seed: u64,
    #[cfg(feature = "distributed")]
    pub(super) workers: Option<usize>,
}

/// A form of Bellman-Ford. All give the same distances; they differ in speed and in how ties fall.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "kebab-case")
)]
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
    /// Rounds of Dijkstra's method, of which few are needed where few edges are negative.
    Dijkstra,
    /// The strong components in topological order, which is one pass for an acyclic graph.
    Components,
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
        Self::Dijkstra,
        Self::Components,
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
            Self::Dijkstra => "dijkstra",
            Self::Components => "components",
        }
    }
}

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
