//! The answer, in the form that every format prints.

use std::borrow::Cow;
use std::fmt::Display;

use bellford::{
    Cycle, Edge, Error, ErrorKind, Graph, Legend, MeanCycle, Result, Solution, Stats, Walks,
};

/// More digits after the point than a float can tell apart.
const MEAN_DIGITS: usize = 40;

/// A trace shows every vertex in every round.
const MOST_TRACED: usize = 50_000_000;

pub enum Found {
    Solved(Solution<i128>),
    Walks(Walks<i128>),
    /// The negative cycle that rules out all pairs.
    Cycle(Cycle<i128>, Stats),
    LeastMean(MeanCycle<i128>),
}

impl Found {
    pub fn stats(&self) -> &Stats {
        match self {
            Self::Solved(solution) => solution.stats(),
            Self::Walks(walks) => walks.stats(),
            Self::Cycle(_, stats) => stats,
            Self::LeastMean(least) => least.stats(),
        }
    }
}

pub struct Answer<'q> {
    pub legend: &'q Legend,
    /// Absent in a cluster, where no process has it whole.
    pub graph: Option<&'q Graph<i128>>,
    /// Empty when every vertex is a source.
    pub sources: &'q [usize],
    pub target: Option<usize>,
    pub found: Found,
    pub trace: Option<Walks<i128>>,
}

/// What `--stats` reports.
pub struct Effort {
    pub stats: Stats,
    pub read_seconds: f64,
    pub solve_seconds: f64,
}

/// A reached vertex.
#[derive(Clone, Copy)]
pub struct Reached {
    pub vertex: usize,
    pub distance: i128,
    pub hops: usize,
    pub parent: Option<usize>,
}

/// An edge of a path or a cycle, and the weight up to its end.
#[derive(Clone, Copy)]
pub struct Step {
    pub from: usize,
    pub to: usize,
    pub weight: i128,
    pub total: i128,
}

/// A vertex after one round.
#[derive(Clone, Copy, Default)]
pub struct Traced {
    pub distance: Option<i128>,
    pub changed: bool,
}

impl Answer<'_> {
    pub fn name(&self, vertex: usize) -> Cow<'_, str> {
        self.legend.name(vertex)
    }

    pub fn number(&self, scaled: i128) -> impl Display + use<> {
        self.legend.decimal(scaled)
    }

    pub fn negative_cycle(&self) -> Option<&Cycle<i128>> {
        match &self.found {
            Found::Solved(solution) => solution.cycle(),
            Found::Cycle(cycle, _) => Some(cycle),
            Found::Walks(_) | Found::LeastMean(_) => None,
        }
    }

    /// The edges of the negative cycle, or of the one of least mean.
    pub fn cycle(&self) -> Option<&[Edge<i128>]> {
        match &self.found {
            Found::LeastMean(least) => Some(least.edges()),
            _ => self.negative_cycle().map(Cycle::edges),
        }
    }

    /// The mean in the file's units, rounded once.
    pub fn mean(&self, least: &MeanCycle<i128>) -> f64 {
        let (sum, length) = (least.weight(), least.edges().len() as i128);
        let (mut digits, mut rest) = ((sum / length).abs().to_string() + ".", (sum % length).abs());
        for _ in 0..MEAN_DIGITS {
            digits += &(rest * 10 / length).to_string();
            rest = rest * 10 % length;
        }
        let sign = if sum < 0 { "-" } else { "" };
        let text = format!("{sign}{digits}e-{}", self.legend.decimal_places());
        text.parse().expect("it is a decimal")
    }

    pub fn reached(&self, vertex: usize) -> Option<Reached> {
        let (distance, hops, parent) = match &self.found {
            Found::Solved(solution) => {
                let tree = solution.tree()?;
                // `hops` counts for every vertex at once, which a lone target does not need.
                let hops = if self.target == Some(vertex) {
                    tree.path(vertex)?.len() - 1
                } else {
                    tree.hops(vertex)?
                };
                (tree.distance(vertex)?, hops, tree.parent(vertex))
            }
            Found::Walks(walks) => (
                walks.distance(vertex)?,
                walks.hops(vertex)?,
                walks.parent(vertex),
            ),
            Found::Cycle(..) | Found::LeastMean(_) => return None,
        };
        Some(Reached {
            vertex,
            distance,
            hops,
            parent,
        })
    }

    /// The target alone if there is one, else every reached vertex.
    pub fn paths(&self) -> impl Iterator<Item = Reached> {
        let others = self.target.is_none().then(|| self.legend.vertices());
        self.target
            .into_iter()
            .chain(others.into_iter().flatten())
            .filter_map(|vertex| self.reached(vertex))
    }

    /// The vertices of the cycle, or of the path to the target.
    pub fn route(&self) -> Option<Vec<usize>> {
        match &self.found {
            Found::Walks(walks) => walks.path(self.target?),
            Found::Cycle(cycle, _) => Some(cycle.path()),
            Found::LeastMean(least) => Some(least.path()),
            Found::Solved(solution) => solution
                .cycle()
                .map(Cycle::path)
                .or_else(|| solution.tree()?.path(self.target?)),
        }
    }

    /// The edges of that route.
    pub fn steps(&self) -> Vec<Step> {
        let route = self.route().unwrap_or_default();
        let mut total = 0;
        let step = |(place, ends): (usize, &[usize])| {
            let (from, to) = (ends[0], ends[1]);
            let weight = self
                .cycle()
                .map_or_else(|| self.weight(from, to), |cycle| cycle[place].weight);
            total += weight;
            Step {
                from,
                to,
                weight,
                total,
            }
        };
        route.windows(2).enumerate().map(step).collect()
    }

    /// The weight of an edge that some path or walk of the answer takes.
    pub fn weight(&self, from: usize, to: usize) -> i128 {
        let weight = match (&self.found, &self.graph) {
            (Found::Walks(_), Some(graph)) => graph
                .edges_from(from)
                .filter(|edge| edge.to == to)
                .map(|edge| edge.weight)
                .min(),
            (Found::Solved(solution), _) => {
                (solution.tree()).and_then(|tree| Some(tree.distance(to)? - tree.distance(from)?))
            }
            _ => None,
        };
        weight.expect("paths follow edges")
    }

    /// Every vertex after each round, from round 0.
    pub fn rounds(&self) -> impl Iterator<Item = Vec<Traced>> {
        let mut all = Vec::new();
        self.trace
            .iter()
            .flat_map(Walks::trace)
            .map(move |changes| {
                all.resize(self.legend.vertices().len(), Traced::default());
                all.iter_mut().for_each(|traced| traced.changed = false);
                for (vertex, distance) in changes {
                    all[vertex] = Traced {
                        distance: Some(distance),
                        changed: true,
                    };
                }
                all.clone()
            })
    }

    /// Sums are exact in 128 bits, but those printed must suit a reader's 64-bit integers.
    pub fn check_range(&self) -> Result<()> {
        let unit = 10i128.saturating_pow(self.legend.decimal_places());
        let range = unit.saturating_mul(i64::MIN.into())..=unit.saturating_mul(i64::MAX.into());
        let distances = self.paths().map(|reached| reached.distance);
        match distances
            .chain(
                self.cycle()
                    .map(|edges| edges.iter().map(|edge| edge.weight).sum()),
            )
            .find(|sum| !range.contains(sum))
        {
            Some(sum) => {
                let cause = format!(
                    "the sum {} is out of range: it does not fit 64 bits",
                    self.number(sum)
                );
                Err(Error::new(ErrorKind::Limit, cause))
            }
            None => Ok(()),
        }
    }

    pub fn check_trace(&self) -> Result<()> {
        let rounds = self
            .trace
            .as_ref()
            .map_or(0, |trace| trace.stats().rounds as usize);
        let vertices = self.legend.vertices().len();
        if rounds.saturating_mul(vertices) <= MOST_TRACED {
            return Ok(());
        }
        let cause = format!(
            "a trace of {rounds} rounds of {vertices} vertices is past the limit of {MOST_TRACED} distances"
        );
        let hint = format!("--hops {} traces the first rounds", MOST_TRACED / vertices);
        Err(Error::new(ErrorKind::Limit, cause).with_hint(hint))
    }

    pub fn check_target(&self, hops: Option<usize>) -> Result<()> {
        let Some(target) = self.target.filter(|_| self.route().is_none()) else {
            return Ok(());
        };
        let within = hops
            .map(|hops| format!(" within --hops {hops}"))
            .unwrap_or_default();
        let cause = format!(
            "no path leads from {} to {}{within}",
            self.source_names(),
            self.name(target)
        );
        Err(Error::new(ErrorKind::NoAnswer, cause))
    }

    pub fn source_names(&self) -> String {
        self.sources
            .iter()
            .map(|&source| self.name(source))
            .collect::<Vec<_>>()
            .join(" or ")
    }
}
