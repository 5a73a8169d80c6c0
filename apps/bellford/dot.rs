//! The graph for Graphviz, with the answer picked out.

use std::collections::BTreeSet;
use std::io::{self, Write};

use super::answer::Answer;
use super::common::escape;

/// A larger graph is no picture, so only its answer is drawn.
const MOST_EDGES: usize = 300;

pub fn write(out: &mut impl Write, answer: &Answer) -> io::Result<()> {
    let colour = if answer.negative_cycle().is_some() {
        "#c62828"
    } else {
        "#1565c0"
    };
    let mut chosen = chosen_edges(answer);
    let mut on_answer: BTreeSet<_> = chosen
        .iter()
        .flat_map(|&(from, to, _)| [from, to])
        .collect();
    on_answer.extend(answer.paths().map(|reached| reached.vertex));
    let whole = answer
        .graph
        .filter(|graph| graph.edge_count() <= MOST_EDGES);

    writeln!(out, "digraph {{\n  rankdir=LR")?;
    writeln!(
        out,
        "  node [fontname=Helvetica shape=box style=rounded color=gray60 fontcolor=gray40]"
    )?;
    writeln!(
        out,
        "  edge [fontname=Helvetica fontsize=11 color=gray70 fontcolor=gray40]"
    )?;
    let marked = format!(" color=\"{colour}\" fontcolor=\"{colour}\" penwidth=2");
    let mark = |is_marked: bool| if is_marked { &marked[..] } else { "" };
    for vertex in answer
        .legend
        .vertices()
        .filter(|vertex| whole.is_some() || on_answer.contains(vertex))
    {
        let is_marked = on_answer.contains(&vertex);
        let distance = answer
            .reached(vertex)
            .filter(|_| is_marked)
            .map(|r| format!("\\n{}", answer.number(r.distance)));
        let label = escape::dot(&answer.name(vertex)) + &distance.unwrap_or_default();
        writeln!(out, "  {vertex} [label=\"{label}\"{}]", mark(is_marked))?;
    }
    let edges: Vec<_> = match whole {
        Some(graph) => graph
            .edges()
            .map(|edge| (edge.from, edge.to, edge.weight))
            .collect(),
        None => chosen.iter().copied().collect(),
    };
    for edge @ (from, to, weight) in edges {
        writeln!(
            out,
            "  {from} -> {to} [label=\"{}\"{}]",
            answer.number(weight),
            mark(chosen.remove(&edge))
        )?;
    }
    writeln!(out, "}}")
}

/// The edges of the cycle, of the path to the target, or into each reached vertex.
fn chosen_edges(answer: &Answer) -> BTreeSet<(usize, usize, i128)> {
    if answer.route().is_some() {
        return answer
            .steps()
            .iter()
            .map(|step| (step.from, step.to, step.weight))
            .collect();
    }
    let last_edges = answer
        .paths()
        .filter_map(|reached| Some((reached.parent?, reached.vertex)));
    last_edges
        .map(|(from, to)| (from, to, answer.weight(from, to)))
        .collect()
}
