//! Draws a lattice for Graphviz: positions from left to right, and the best path in bold.

use std::collections::BTreeSet;
use std::io::{self, Write};

use bellford::segment::Candidate;

use super::common::escape;
use super::figures::short;

const HEAD: &str = r##"digraph lattice {
  rankdir=LR; nodesep=0.3; ranksep=0.25;
  node [shape=circle, fontname="Helvetica", fontsize=10, width=0.32, fixedsize=true, color="#8c959f", fontcolor="#57606a"];
  edge [fontname="Helvetica", fontsize=11, arrowsize=0.7, color="#8c959f", fontcolor="#57606a"];"##;
const BEST: &str = r##"color="#1a7f37", fontcolor="#1a7f37", penwidth=2.2"##;

pub fn write(out: &mut impl Write, candidates: &[Candidate]) -> io::Result<()> {
    writeln!(out, "{HEAD}")?;
    let best: Vec<_> = candidates
        .iter()
        .filter(|candidate| candidate.is_best)
        .collect();
    let ends = |candidate: &Candidate| [candidate.range.start, candidate.range.end];
    for position in best.iter().copied().flat_map(ends).collect::<BTreeSet<_>>() {
        writeln!(out, "  {position} [{BEST}];")?;
    }
    for candidate in candidates {
        let [start, end] = ends(candidate);
        write!(
            out,
            "  {start} -> {end} [label=\"{}\\n{}\"",
            escape::dot(&candidate.text),
            short(candidate.score)
        )?;
        if candidate.is_best {
            write!(out, ", {BEST}, weight=10")?;
        }
        writeln!(
            out,
            "{}];",
            if candidate.is_listed {
                ""
            } else {
                ", style=dashed"
            }
        )?;
    }
    // White space is no token, but the path goes on across it.
    for pair in best
        .windows(2)
        .filter(|pair| pair[0].range.end < pair[1].range.start)
    {
        writeln!(
            out,
            "  {} -> {} [{BEST}, weight=10, minlen=3, style=dotted];",
            pair[0].range.end, pair[1].range.start
        )?;
    }
    // Unseen edges keep the positions in order.
    let positions: Vec<_> = candidates
        .iter()
        .flat_map(ends)
        .collect::<BTreeSet<_>>()
        .into_iter()
        .collect();
    for pair in positions.windows(2) {
        writeln!(out, "  {} -> {} [style=invis, weight=0];", pair[0], pair[1])?;
    }
    writeln!(out, "}}")
}
