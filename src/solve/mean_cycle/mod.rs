//! The cycle of least mean weight, with potentials that prove it.

mod howard;

use howard::{Howard, Mean};

use super::check::check_closed;
use super::components::{Components, Subgraphs};
use super::parents::Loop;
use super::solution::lightest;
use super::{Cycle, Outcome, Solver, Stats};
use crate::graph::{Adjacency, Label, Number, Stored, with_stored};
use crate::{Edge, Error, Graph, Result, Weight};

/// Howard's method has no good worst case. After this many rounds Bellman-Ford takes a turn, and
/// either proves the mean or finds a lower one.
const ROUNDS_IN_A_TURN: u64 = 40;

/// The vertex count squared times the heaviest weight stays below 2 to this power. A value is at
/// most four times that product, which leaves room to add two of them.
const PRODUCT_BITS: i32 = 120;

/// A cycle whose mean weight is the least of any in its graph. It starts at its lowest vertex.
///
/// ```
/// use bellford::{Graph, Solver};
///
/// let graph = Graph::from_edges(3, [(0, 1, 1), (1, 0, 4), (1, 2, 2), (2, 0, 3)])?;
/// let least = Solver::new().min_mean_cycle(&graph)?.unwrap();
/// assert_eq!((least.path(), least.weight(), least.mean()), (vec![0, 1, 2, 0], 6, 2.0));
/// least.verify(&graph)?;
/// # Ok::<(), bellford::Error>(())
/// ```
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct MeanCycle<W> {
    #[cfg_attr(feature = "serde", serde(flatten))]
    cycle: Cycle<W>,
    potentials: Vec<i128>,
    scale: f64,
    #[cfg_attr(feature = "serde", serde(skip))]
    stats: Stats,
}

impl<W: Weight> MeanCycle<W> {
    /// Its edges in order. The last ends where the first starts.
    pub fn edges(&self) -> &[Edge<W>] {
        self.cycle.edges()
    }

    /// Its vertices in order, with the first repeated at the end.
    pub fn path(&self) -> Vec<usize> {
        self.cycle.path()
    }

    /// The sum of its weights, which may have either sign.
    pub fn weight(&self) -> W {
        self.cycle.weight()
    }

    /// That sum over the number of its edges, rounded to a float.
    pub fn mean(&self) -> f64 {
        self.weight().into_number().float() / self.edges().len() as f64
    }

    /// The proof, by vertex. If the cycle has `k` edges, every edge of the graph has
    /// `k * weight + p[from] - p[to] >= self.weight()`, so no cycle has a lower mean.
    ///
    /// Float weights are first multiplied by [`scale`](Self::scale) and rounded.
    pub fn potentials(&self) -> &[i128] {
        &self.potentials
    }

    /// 1 for whole weights. For others, a power of two that keeps at least 56 bits of the heaviest.
    pub fn scale(&self) -> f64 {
        self.scale
    }

    /// The rounds and the edges examined. It lists only the engines that Howard's method called on.
    pub fn stats(&self) -> &Stats {
        &self.stats
    }

    /// Checks the cycle and its proof against `graph`, in time linear in its size.
    ///
    /// # Errors
    ///
    /// The first fault found.
    pub fn verify(&self, graph: &Graph<W>) -> Result<()> {
        let wrong = |fault: String| Error::invalid(format!("the mean cycle is wrong: {fault}"));
        with_stored!(&graph.stored, stored => check_closed(stored, &self.cycle)).map_err(wrong)?;
        let (_, scale) = whole_weights(graph)?;
        if (self.potentials.len(), self.scale) != (graph.vertex_count(), scale) {
            return Err(wrong("it is for another graph".into()));
        }
        let whole = |edge: &Edge<W>| scaled(edge.weight.into_number(), scale);
        let mean = Mean {
            weight: self.edges().iter().map(whole).sum(),
            length: self.edges().len() as i128,
        };
        let slack = |edge: &Edge<W>| {
            mean.excess(whole(edge)) + self.potentials[edge.from] - self.potentials[edge.to]
        };
        match graph.edges().find(|edge| slack(edge) < 0) {
            Some(Edge { from, to, .. }) => Err(wrong(format!(
                "the edge from {from} to {to} breaks the proof"
            ))),
            None => Ok(()),
        }
    }
}

impl Solver {
    /// The cycle of least mean weight, by Howard's method, or `None` if the graph has no cycle.
    ///
    /// # Errors
    ///
    /// If the vertex count squared times the heaviest integer weight reaches 2^120, or the cycle's
    /// weight does not fit the weight type.
    pub fn min_mean_cycle<W: Weight>(&self, graph: &Graph<W>) -> Result<Option<MeanCycle<W>>> {
        let (whole, scale) = whole_weights(graph)?;
        let mut stats = Stats::default();
        let all: Vec<u32> = whole.vertices().collect();
        let components = Components::of(&whole, &all, &mut stats.relaxation_calls);
        let mut subgraphs = Subgraphs::default();
        let mut best: Option<(Least, &[u32])> = None;
        for members in components.iter() {
            if members.len() > 1 || whole.row(members[0]).0.contains(&members[0]) {
                let least = self.least_mean(&subgraphs.of(&whole, members), &mut stats)?;
                if best
                    .as_ref()
                    .is_none_or(|(best, _)| least.mean.is_below(best.mean))
                {
                    best = Some((least, members));
                }
            }
        }
        let Some((least, members)) = best else {
            return Ok(None);
        };
        let potentials = if members.len() == all.len() {
            let mut by_vertex: Vec<_> = members.iter().zip(least.potentials).collect();
            by_vertex.sort_unstable();
            by_vertex.into_iter().map(|(_, value)| value).collect()
        } else {
            let proof = self.prove(&whole, least.mean, &mut stats)?;
            proof.expect("no component has a lower mean")
        };
        let vertices = Loop(least.cycle.iter().map(|&v| members[v as usize]).collect());
        let cycle = with_stored!(&graph.stored, stored => {
            Cycle::through(vertices, |from, to| lightest(stored, from, to))
        })?;
        Ok(Some(MeanCycle {
            cycle,
            potentials,
            scale,
            stats,
        }))
    }

    fn least_mean(&self, component: &Adjacency<i128>, stats: &mut Stats) -> Result<Least> {
        let mut howard = Howard::new(component);
        while !howard.iterate(ROUNDS_IN_A_TURN)? {
            let better = match self.prove(component, howard.mean, stats)? {
                Ok(potentials) => {
                    howard.values = potentials;
                    break;
                }
                Err(cycle) => cycle,
            };
            let ends = better.edges().iter().map(|e| (e.from as u32, e.to as u32));
            howard.adopt(ends.map(|(from, to)| (from, to, lightest(component, from, to))));
        }
        stats.rounds += howard.rounds;
        stats.relaxation_calls += howard.rounds * component.edge_count() as u64;
        Ok(Least {
            cycle: howard.cycle(),
            mean: howard.mean,
            potentials: howard.values,
        })
    }

    /// Potentials that prove that no mean is below `mean`, or a cycle whose mean is.
    fn prove(
        &self,
        graph: &Adjacency<i128>,
        mean: Mean,
        stats: &mut Stats,
    ) -> Result<Result<Vec<i128>, Cycle<i128>>> {
        let excesses = graph.clone().map(|weight| mean.excess(weight));
        let all: Vec<u32> = graph.vertices().collect();
        let mut work = Stats::default();
        let outcome = with_stored!(&Stored::narrowest(excesses)?, stored => {
            self.outcome(stored, &all, &mut work)
        })?;
        stats.merge(&work);
        Ok(match outcome {
            Outcome::Paths(tree) => Ok(tree.distance),
            Outcome::NegativeCycle(cycle) => Err(cycle),
        })
    }
}

/// The answer for one component, in its own numbering.
struct Least {
    /// Each vertex is followed by the one before it.
    cycle: Vec<u32>,
    mean: Mean,
    potentials: Vec<i128>,
}

fn scaled(weight: Number, scale: f64) -> i128 {
    match weight {
        Number::Integer(whole) => whole,
        Number::Float(float) => (float * scale).round() as i128,
    }
}

/// The graph with integer weights, and the factor that made them so.
fn whole_weights<W: Weight>(graph: &Graph<W>) -> Result<(Adjacency<i128>, f64)> {
    with_stored!(&graph.stored, stored => {
        let numbers = stored.weights.iter().map(|weight| weight.number());
        let heaviest = numbers.fold(Number::Integer(0), Number::heavier);
        let product_bits = heaviest.float().log2() + 2.0 * (stored.vertex_count() as f64).log2();
        let spare_bits = f64::from(PRODUCT_BITS) - product_bits;
        let scale = match heaviest {
            Number::Float(_) => spare_bits.floor().min(f64::from(f64::MAX_EXP - 1)).exp2(),
            Number::Integer(_) if spare_bits > 0.0 => 1.0,
            Number::Integer(_) => {
                return Err(Error::limit(format!(
                    "the weights have too many digits for the exact mean of {} vertices",
                    stored.vertex_count()
                )));
            }
        };
        Ok((stored.clone().map(|weight| scaled(weight.number(), scale)), scale))
    })
}
