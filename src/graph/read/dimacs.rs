//! The shortest-path format of the DIMACS challenges: `p sp VERTICES EDGES`, then `a FROM TO WEIGHT`.

use super::collector::Collector;
use super::numbered::{self, Header, count};
use crate::input::{Source, Table, is_remark};
use crate::wording::shown;
use crate::{Error, Result};

pub(super) fn fits(table: &Table) -> bool {
    let mut lines = table
        .head_lines()
        .map(|(_, line)| line)
        .filter(|line| !is_skipped(line));
    match lines.next() {
        Some(line) => problem(line).is_some(),
        // Nothing but `c` lines, and not edges that leave a vertex named c.
        None => table
            .head_lines()
            .any(|(_, line)| line.split_whitespace().count() > 4 && is_comment(line)),
    }
}

pub(super) fn read(source: &Source, table: &mut Table, edges: &mut Collector) -> Result<()> {
    edges.explanation.format = "a DIMACS shortest-path file".into();
    while let Some((line, text)) = table.next_text()? {
        if !is_skipped(text) {
            let header = header(line, text).map_err(|error| error.at_line(line))?;
            return numbered::read(&header, source, table, edges);
        }
    }
    Err(Error::invalid("there is no \"p sp VERTICES EDGES\" line"))
}

fn header(line: u64, text: &str) -> Result<Header> {
    let expected = || {
        Error::invalid(format!(
            "expected \"p sp VERTICES EDGES\", found {}",
            shown(text)
        ))
    };
    let [kind, vertices, edges] = problem(text).ok_or_else(expected)?;
    // These give their arcs capacities, which must not pass for weights.
    if ["max", "min"].contains(&kind) {
        return Err(expected());
    }
    let (vertices, edges) = (count(vertices)?, count(edges)?);
    Ok(Header {
        line,
        vertices,
        edges,
        prefix: "a ",
        weighted: true,
        mirror: None,
        is_comment: is_aside,
    })
}

fn problem(line: &str) -> Option<[&str; 3]> {
    match line.split_whitespace().collect::<Vec<_>>()[..] {
        ["p" | "P", kind, vertices, edges] => Some([kind, vertices, edges]),
        _ => None,
    }
}

fn is_comment(line: &str) -> bool {
    matches!(line.split_whitespace().next(), Some("c" | "C"))
}

/// A comment, or SPLIB's lines for a title and for the source.
fn is_aside(line: &str) -> bool {
    let mut words = line.split_whitespace();
    match words.next() {
        Some("t") => true,
        Some("n") => words.count() == 1,
        _ => is_comment(line),
    }
}

fn is_skipped(line: &str) -> bool {
    is_remark(line) || is_aside(line)
}
