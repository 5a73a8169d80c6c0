//! Checks an answer against its graph in linear time, trusting no engine.

use super::parents::{NO_PARENT, top_down};
use super::solution::parent_weights;
use super::{Cycle, Outcome, Solution, Tree};
use crate::graph::{Adjacency, Label, Number, with_stored};
use crate::{Edge, Error, Graph, Result, Weight};

impl<W: Weight> Solution<W> {
    /// Proves the answer right for `graph`, in time linear in its size.
    ///
    /// A tree must grow from the sources along tight edges, and no edge may improve on it. A cycle
    /// must be closed, made of the graph's edges, negative, and on the way from a source.
    ///
    /// # Errors
    ///
    /// The first fault found.
    pub fn verify(&self, graph: &Graph<W>) -> Result<()> {
        with_stored!(&graph.stored, stored => self.verify_stored(stored))
            .map_err(|fault| Error::invalid(format!("the solution is wrong: {fault}")))
    }

    fn verify_stored<L: Label>(&self, graph: &Adjacency<L>) -> Result<(), String> {
        let mut asked = self.sources.iter().chain(&self.target);
        ensure(
            asked.all(|vertex| graph.vertices().contains(vertex)),
            || "it is for a larger graph".into(),
        )?;
        let matters = match self.target {
            Some(target) => graph.reversed().reachable_from(&[target]),
            None => vec![true; graph.vertex_count()],
        };
        match &self.outcome {
            Outcome::Paths(tree) => check_tree(graph, tree, &self.sources, &matters),
            Outcome::NegativeCycle(cycle) => {
                check_closed(graph, cycle)?;
                ensure(cycle.weight < W::NOTHING, || {
                    "the cycle is not negative".into()
                })?;
                let start = cycle.edges[0].from;
                let on_the_way = matters[start] && graph.reachable_from(&self.sources)[start];
                ensure(on_the_way, || "the cycle is not on the way".into())
            }
        }
    }
}

fn check_tree<W: Weight, L: Label>(
    graph: &Adjacency<L>,
    tree: &Tree<W>,
    sources: &[u32],
    matters: &[bool],
) -> Result<(), String> {
    ensure(tree.parent.len() == graph.vertex_count(), || {
        "it is for another graph".into()
    })?;
    let labels = labels_along(graph, tree, sources)?;
    for &source in sources {
        ensure(labels[source as usize] <= L::ZERO, || {
            format!("source {source} is above 0")
        })?;
    }
    for from in graph
        .vertices()
        .filter(|&from| labels[from as usize] != L::UNREACHED)
    {
        for (to, weight) in graph.edges(from).filter(|&(to, _)| matters[to as usize]) {
            let improves = labels[from as usize].extend(weight) < labels[to as usize];
            ensure(!improves, || {
                format!("the edge from {from} to {to} improves on it")
            })?;
        }
    }
    Ok(())
}

/// Adds up the tree's edges in the engines' arithmetic, checking each distance on the way.
fn labels_along<W: Weight, L: Label>(
    graph: &Adjacency<L>,
    tree: &Tree<W>,
    sources: &[u32],
) -> Result<Vec<L>, String> {
    let order = top_down(&tree.parent).map_err(|_| "its parents form a loop")?;
    let weights = parent_weights(graph, &tree.parent);
    let mut labels = vec![L::UNREACHED; graph.vertex_count()];
    sources
        .iter()
        .for_each(|&source| labels[source as usize] = L::ZERO);
    for vertex in order {
        let (at, parent) = (vertex as usize, tree.parent[vertex as usize]);
        let expected = if parent == NO_PARENT {
            (labels[at] == L::ZERO).then_some(W::NOTHING)
        } else {
            let base = tree
                .distance(parent as usize)
                .filter(|_| weights[at] != L::UNREACHED);
            let base = base.ok_or_else(|| format!("no path leads through {parent} to {vertex}"))?;
            labels[at] = labels[parent as usize].extend(weights[at]);
            match labels[at].number() {
                exact @ Number::Integer(_) => W::from_number(exact),
                Number::Float(_) => {
                    base.checked_sum(Edge::stored(parent, vertex, weights[at]).weight)
                }
            }
        };
        ensure(tree.distance(at) == expected, || {
            format!("the distance of {vertex} is not its path's")
        })?;
    }
    Ok(labels)
}

/// Whether the cycle is made of the graph's edges, visits no vertex twice, and has their weight.
pub(super) fn check_closed<W: Weight, L: Label>(
    graph: &Adjacency<L>,
    cycle: &Cycle<W>,
) -> Result<(), String> {
    let mut left = vec![false; graph.vertex_count()];
    for (edge, next) in cycle.edges.iter().zip(cycle.edges.iter().cycle().skip(1)) {
        let (from, to) = (edge.from, edge.to);
        ensure(to == next.from, || format!("the cycle breaks at {to}"))?;
        ensure(left.get(from) == Some(&false), || {
            format!("the cycle cannot pass {from} here")
        })?;
        left[from] = true;
        let mut edges = graph.edges(from as u32);
        let exists = edges.any(|(head, weight)| Edge::stored(from as u32, head, weight) == *edge);
        ensure(exists, || {
            format!("no edge from {from} to {to} has that weight")
        })?;
    }
    let weight = Number::total(cycle.edges.iter().map(|edge| edge.weight)).ok();
    ensure(weight == Some(cycle.weight), || {
        "the cycle's weight is not its edges'".into()
    })
}

fn ensure(holds: bool, fault: impl FnOnce() -> String) -> Result<(), String> {
    if holds { Ok(()) } else { Err(fault()) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Solver;

    /// The fault found when the answer for `solved` is spoiled and then checked against `checked`.
    fn fault(
        solved: &[(usize, usize, i64)],
        checked: &[(usize, usize, i64)],
        spoil: impl FnOnce(&mut Outcome<i64>),
    ) -> String {
        let graph = |edges: &[_]| Graph::from_edges(4, edges.iter().copied()).unwrap();
        let mut solution = Solver::new().solve(&graph(solved), [0]).unwrap();
        solution.verify(&graph(solved)).unwrap();
        spoil(&mut solution.outcome);
        solution.verify(&graph(checked)).unwrap_err().to_string()
    }

    #[test]
    fn wrong_trees_are_refused() {
        let edges = [(0, 1, 3), (1, 2, 0), (2, 1, 0)];
        let spoiled = |spoil: fn(&mut Tree<i64>)| {
            fault(&edges, &edges, |outcome| match outcome {
                Outcome::Paths(tree) => spoil(tree),
                Outcome::NegativeCycle(_) => unreachable!(),
            })
        };
        assert!(spoiled(|tree| tree.distance[2] = 2).contains("distance of 2"));
        assert!(spoiled(|tree| tree.reached[3] = true).contains("distance of 3"));
        assert!(spoiled(|tree| tree.parent[1] = 2).contains("loop"));
        assert!(spoiled(|tree| tree.parent[2] = 0).contains("through 0 to 2"));
        assert!(fault(&edges, &[(0, 1, 3), (1, 2, 0), (0, 2, 2)], |_| ()).contains("improves"));
        assert!(fault(&edges, &[(0, 1, 3), (1, 2, 0), (2, 3, 9)], |_| ()).contains("improves"));
    }

    #[test]
    fn wrong_cycles_are_refused() {
        let edges = [(0, 1, 3), (1, 2, 1), (2, 1, -2), (2, 1, -1)];
        let spoiled = |spoil: fn(&mut Cycle<i64>)| {
            fault(&edges, &edges, |outcome| match outcome {
                Outcome::NegativeCycle(cycle) => spoil(cycle),
                Outcome::Paths(_) => unreachable!(),
            })
        };
        assert!(spoiled(|cycle| cycle.edges.truncate(1)).contains("breaks"));
        assert!(spoiled(|cycle| cycle.edges[0].weight = 0).contains("no edge"));
        assert!(spoiled(|cycle| cycle.weight = -5).contains("not its edges'"));
        assert!(
            spoiled(|cycle| (cycle.edges[1].weight, cycle.weight) = (-1, 0))
                .contains("not negative")
        );
        assert!(fault(&edges, &edges[1..], |_| ()).contains("not on the way"));
    }
}
