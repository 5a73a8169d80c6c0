//! Graph formats that are not read. They are named, since some would pass for an edge list.

use crate::input::{Table, is_remark};
use crate::{Error, Result};

pub(super) fn refuse(table: &Table) -> Result<()> {
    let Some(format) = format_of(table) else {
        return Ok(());
    };
    Err(Error::invalid(format!(
        "this is in the format {format}, which cannot be read"
    ))
    .with_hint("save it as GraphML or as an edge list, which NetworkX, igraph and Gephi all do"))
}

fn format_of(table: &Table) -> Option<&'static str> {
    let lines = table.head_lines().map(|(_, line)| line.trim());
    let is_comment = |line: &&str| {
        is_remark(line)
            || line.starts_with(['%', '#'])
            || line.starts_with("/*")
            || line.starts_with("* ")
            || line.starts_with("*/")
            || line.starts_with("//")
    };
    let start: Vec<&str> = lines.filter(|line| !is_comment(line)).take(4).collect();
    let start = start
        .join(" ")
        .to_lowercase()
        .replace('[', " [ ")
        .replace('{', " { ");
    let words: Vec<&str> = start.split_whitespace().take(40).collect();
    match words[..] {
        ["graph", "[", ..] => Some("GML"),
        ["creator" | "version", ..] if words.windows(2).any(|pair| pair == ["graph", "["]) => {
            Some("GML")
        }
        ["*vertices" | "*network" | "*arcs" | "*edges", ..] => Some("Pajek"),
        ["strict" | "digraph" | "graph", ..] if words.iter().take(8).any(|&word| word == "{") => {
            Some("DOT")
        }
        ["dl", next, ..] if next == "n" || next.starts_with("n=") => Some("UCINET DL"),
        [first, ..] if first.starts_with("nodedef>") => Some("GDF"),
        ["leda.graph", ..] => Some("LEDA"),
        _ if is_large_graph_layout(table) => Some("LGL"),
        _ => is_trivial_graph_format(table).then_some("Trivial Graph Format"),
    }
}

/// Numbered nodes with their labels, a lone `#`, and then edges between the numbers.
fn is_trivial_graph_format(table: &Table) -> bool {
    let words = table
        .head_lines()
        .map(|(_, line)| line.split_whitespace().take(2).collect());
    let lines: Vec<Vec<&str>> = words.filter(|words: &Vec<_>| !words.is_empty()).collect();
    let Some(mark) = lines.iter().position(|words| words == &["#"]) else {
        return false;
    };
    let (nodes, edges) = (&lines[..mark], &lines[mark + 1..]);
    let is_id = |word: &&str| nodes.iter().filter(|node| node[0] == *word).count() == 1;
    !edges.is_empty()
        && edges.iter().flatten().all(is_id)
        && nodes
            .iter()
            .all(|node| is_id(&node[0]) && node[0].parse::<u64>().is_ok())
        && nodes.iter().any(|node| {
            node.get(1)
                .is_some_and(|label| label.parse::<u64>().is_err())
        })
}

/// A line `# NAME` for each vertex, and under it a line for each neighbour, with a weight.
fn is_large_graph_layout(table: &Table) -> bool {
    let words = table
        .head_lines()
        .map(|(_, line)| line.split_whitespace().take(3).collect());
    let lines: Vec<Vec<&str>> = words.filter(|words: &Vec<_>| !words.is_empty()).collect();
    let (heads, rows): (Vec<_>, Vec<_>) = lines.iter().partition(|words| words[0] == "#");
    let is_neighbour = |head: &&Vec<&str>| rows.iter().any(|row| row[0] == head[1]);
    lines.iter().all(|words| words.len() == 2)
        && heads.len() > 1
        && lines[0][0] == "#"
        && heads.iter().any(is_neighbour)
}
