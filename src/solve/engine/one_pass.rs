//! The [`viterbi`] pass, on a stored graph.

use std::ops::Add;

use crate::graph::{Adjacency, Label};
use crate::message::message;
use crate::solve::dag::viterbi::{self, Best};
use crate::solve::run::Run;
use crate::{Error, Result, Setting};

/// Fails, with nothing changed, unless every edge points forward.
pub(super) fn solve<L: Label>(run: &mut Run<'_, L>) -> Result<()> {
    if !run.graph.points_forward() {
        let cause = "the forward engine needs every edge to enter a later vertex than it leaves";
        return Err(Error::invalid(cause)
            .advise(message!("{} takes any graph", Setting::Engine.to("auto"))));
    }
    let sources = run
        .graph
        .vertices()
        .filter(|&vertex| run.is_reached(vertex));
    let sources = sources.map(|source| (source as usize, Best::source(Cost(L::ZERO))));
    let mut edges = Counted {
        graph: run.graph,
        calls: 0,
    };
    let mut labels = Vec::new();
    viterbi::solve(&mut edges, sources, &mut labels);
    (run.distance, run.parent) = labels.iter().map(|best| (best.cost.0, best.parent)).unzip();
    run.calls += edges.calls;
    run.rounds += 1;
    Ok(())
}

struct Counted<'g, L> {
    graph: &'g Adjacency<L>,
    calls: u64,
}

impl<L: Label> viterbi::Edges for Counted<'_, L> {
    type Cost = Cost<L>;
    type Tag = ();

    fn vertices(&self) -> usize {
        self.graph.vertex_count()
    }

    fn leaving(&mut self, from: usize, mut edge: impl FnMut(usize, Cost<L>, ())) {
        for (to, weight) in self.graph.edges(from as u32) {
            self.calls += 1;
            edge(to as usize, Cost(weight), ());
        }
    }
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct Cost<L>(L);

impl<L: Label> Add for Cost<L> {
    type Output = Self;

    fn add(self, weight: Self) -> Self {
        Self(self.0.extend(weight.0))
    }
}

impl<L: Label> viterbi::Cost for Cost<L> {
    const UNREACHED: Self = Self(L::UNREACHED);
}
