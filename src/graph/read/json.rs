//! Graphs in JSON: a list of edges, node-link data, or a map from each vertex to its neighbours.

use foldhash::HashSet;

use super::cells::{is_weight, truth, type_is_two_way};
use super::collector::Collector;
use super::matrix::Matrix;
use super::roles::{is_known_header, name_ends};
use super::rows::{self, Defaults, RowReader};
use crate::input::records::{Node, Records, Value, frames, json_values};
use crate::input::{Row, Source};
use crate::{Error, Note, Result};

const EDGES: [&str; 6] = [
    "edges",
    "links",
    "arcs",
    "relationships",
    "connections",
    "edge_list",
];
const NODES: [&str; 2] = ["nodes", "vertices"];
/// Members that wrap a graph, or the fields of a node.
const WRAPPERS: [&str; 4] = ["graph", "graphs", "elements", "data"];
const NODE_NAMES: [&str; 4] = ["id", "key", "name", "label"];

const UNIT_WEIGHT: Defaults = Defaults {
    two_way: false,
    unit_weight: true,
};

pub(super) fn read(source: &Source, text: &str, edges: &mut Collector) -> Result<()> {
    json_values(text, |roots| match roots {
        [root] if !root.members().is_empty() => object(source, root, UNIT_WEIGHT, edges),
        [root] if !root.is_plain_list() => list(source, root.items(), &[], UNIT_WEIGHT, edges),
        lines => list(source, lines, &[], UNIT_WEIGHT, edges),
    })
}

/// The list or object under the earliest of these keys.
fn member<'n>(object: &'n Node<'n>, keys: &[&str]) -> Option<&'n Node<'n>> {
    keys.iter().find_map(|wanted| {
        let mut members = object.members().iter();
        let found =
            members.find(|(key, node)| key.eq_ignore_ascii_case(wanted) && node.text().is_none());
        found.map(|(_, node)| node)
    })
}

fn keys_of(object: &Node) -> Vec<String> {
    object
        .members()
        .iter()
        .map(|(key, _)| key.to_string())
        .collect()
}

fn object(
    source: &Source,
    root: &Node,
    mut defaults: Defaults,
    edges: &mut Collector,
) -> Result<()> {
    let said = |object: &Node, key: &str| object.get(key)?.text().map(str::to_owned);
    let stated = [Some(root), root.get("options")]
        .into_iter()
        .flatten()
        .find_map(|object| {
            let directed = said(object, "directed").and_then(|text| truth(&text));
            directed
                .map(|directed| !directed)
                .or_else(|| type_is_two_way(&said(object, "type")?))
        });
    defaults.two_way = stated.unwrap_or(defaults.two_way);
    let nodes = member(root, &NODES).map(node_list).unwrap_or_default();
    if let Some(found) = member(root, &EDGES) {
        return match found.value {
            Value::List(_) => list(source, found.items(), &nodes, defaults, edges),
            _ => object(source, found, defaults, edges),
        };
    }
    if let Some(lists) = member(root, &["adjacency"]).filter(|_| !nodes.is_empty()) {
        // NetworkX lists an undirected edge under both its ends.
        let names = nodes
            .iter()
            .map(|node| name_under(node, "id").unwrap_or_default());
        return adjacency(source, names.zip(lists.items()), UNIT_WEIGHT, edges);
    }
    let keys = keys_of(root);
    if let Some(rows) = frames::by_rows(root) {
        return table(source, rows, &nodes, defaults, edges);
    }
    if name_ends(&keys) || !source.columns.is_empty() && member(root, &WRAPPERS).is_none() {
        if let Some(rows) = frames::by_columns(root) {
            return table(source, rows, &nodes, defaults, edges);
        }
        if root.members().iter().any(|(_, node)| node.text().is_some()) {
            return list(source, std::slice::from_ref(root), &[], defaults, edges);
        }
    }
    let is_vertex = |key: &String| {
        root.members()
            .iter()
            .any(|(_, node)| node.get(key).is_some())
    };
    let wrapped = member(root, &WRAPPERS).filter(|_| !keys.iter().take(8).any(is_vertex));
    match wrapped.map(|node| (node, node.items())) {
        Some((_, [only])) if member(only, &EDGES).is_some() => {
            object(source, only, defaults, edges)
        }
        Some((_, items @ [_, ..])) => list(source, items, &nodes, defaults, edges),
        Some((inner, _)) if !inner.members().is_empty() => object(source, inner, defaults, edges),
        _ => keyed(source, root, defaults, edges),
    }
}

/// An object whose keys are data: the ids of edges, or vertices.
fn keyed(source: &Source, root: &Node, defaults: Defaults, edges: &mut Collector) -> Result<()> {
    let values = || root.members().iter().map(|(_, node)| node);
    let is_edge = |node: &Node| {
        name_ends(&keys_of(node))
            && node
                .members()
                .iter()
                .all(|(key, _)| root.get(key).is_none())
    };
    if values().take(8).all(is_edge) {
        return list(
            source,
            &values().cloned().collect::<Vec<_>>(),
            &[],
            defaults,
            edges,
        );
    }
    let size = root.members().len();
    let zeros = values()
        .flat_map(Node::members)
        .filter(|(_, entry)| entry.text().is_some_and(|text| text.parse() == Ok(0.0)));
    if values().all(|row| row.members().len() == size) && zeros.count() > size {
        let cause =
            "this is a whole matrix, whose keys may be its columns and whose zeros may be no edges";
        return Err(
            Error::invalid(cause).with_hint("save it as CSV, or list only the edges that exist")
        );
    }
    let members = root.members().iter();
    adjacency(
        source,
        members.map(|(key, node)| (key.to_string(), node)),
        defaults,
        edges,
    )
}

/// The nodes of a list, or of a map from their ids.
fn node_list<'n>(nodes: &Node<'n>) -> Vec<Node<'n>> {
    let keyed = nodes
        .members()
        .iter()
        .map(|(key, node)| Node::plain(node.line, key));
    nodes.items().iter().cloned().chain(keyed).collect()
}

/// A plain value, or a list of them as Python prints a tuple.
fn name(node: &Node) -> Option<String> {
    let parts = || {
        node.items()
            .iter()
            .filter_map(Node::text)
            .collect::<Vec<_>>()
    };
    let tuple = || {
        node.is_plain_list()
            .then(|| format!("({})", parts().join(", ")))
    };
    node.text().map(String::from).or_else(tuple)
}

fn name_under(node: &Node, key: &str) -> Option<String> {
    let fields = node.get("data").filter(|data| data.get(key).is_some());
    name(node).or_else(|| name(fields.unwrap_or(node).get(key)?))
}

fn list(
    source: &Source,
    items: &[Node],
    nodes: &[Node],
    defaults: Defaults,
    edges: &mut Collector,
) -> Result<()> {
    if !items.is_empty() && items.iter().all(Node::is_plain_list) {
        let rows = items
            .iter()
            .map(|item| frames::row(item.line, item.items()));
        return table(source, rows.collect(), nodes, defaults, edges);
    }
    // Cytoscape keeps nodes and edges in one list.
    let is_node = |item: &&Node| {
        let data = item.get("data");
        data.is_some_and(|data| data.get("id").is_some() && data.get("source").is_none())
            && items.iter().take(1).chain(items.last()).any(|other| {
                other
                    .get("data")
                    .is_some_and(|data| data.get("source").is_some())
            })
    };
    let (listed, items): (Vec<_>, Vec<_>) = items.iter().partition(is_node);
    let nodes: Vec<Node> = nodes.iter().chain(listed).cloned().collect();
    let objects = items.into_iter().map(|item| match item.items() {
        [from, to, rest @ ..] => edge_object(item.line, [("from", from), ("to", to)], rest),
        _ if item.members().is_empty() => Err(not_an_edge(item)),
        _ => Ok(with_tuples_named(item)),
    });
    between_nodes(
        source,
        &Records::of_objects(objects)?,
        &nodes,
        defaults,
        edges,
    )
}

fn table(
    source: &Source,
    mut rows: Vec<Row>,
    nodes: &[Node],
    defaults: Defaults,
    edges: &mut Collector,
) -> Result<()> {
    if let Some(matrix) = Matrix::find(&rows).filter(|_| source.columns.is_empty()) {
        return matrix.read_rows(source, &rows, edges);
    }
    let is_heading = !rows[0].cells().any(is_weight)
        && rows.last().is_some_and(|row| row.cells().any(is_weight));
    let header = if is_known_header(&rows[0]) || is_heading && rows[0].len() > 2 {
        rows.remove(0)
    } else {
        let width = rows.iter().map(Row::len).max().unwrap_or_default();
        Row::new(rows[0].line(), vec![""; width])
    };
    between_nodes(
        source,
        &Records::of_table(&header, rows),
        nodes,
        defaults,
        edges,
    )
}

fn not_an_edge(node: &Node) -> Error {
    let what = node
        .text()
        .map_or("this value".into(), crate::wording::shown);
    Error::invalid(format!(
        "{what} is neither an edge nor a vertex's neighbours"
    ))
    .at_line(node.line)
    .with_hint("write edges as [{\"from\": \"a\", \"to\": \"b\", \"weight\": 1}, ...]")
}

fn with_tuples_named<'n>(object: &Node<'n>) -> Node<'n> {
    let members = object.members().iter().map(|(key, node)| match name(node) {
        Some(text) if node.text().is_none() => (key.clone(), Node::plain(node.line, &text)),
        _ => (key.clone(), node.clone()),
    });
    Node::object(object.line, members)
}

/// An edge from its ends and what follows them: a weight, attributes, or a key and attributes.
fn edge_object<'n, const N: usize>(
    line: u64,
    ends: [(&'static str, &Node<'n>); N],
    rest: &[Node<'n>],
) -> Result<Node<'n>> {
    let mut members: Vec<_> = ends
        .iter()
        .map(|&(key, node)| (key.into(), node.clone()))
        .collect();
    match rest {
        [] => {}
        [weight] if weight.text().is_some() => members.push(("weight".into(), weight.clone())),
        [attributes] | [_, attributes] if matches!(attributes.value, Value::Object(_)) => {
            // A multigraph has a map of attributes for each parallel edge.
            if attributes
                .members()
                .iter()
                .any(|(key, node)| key == "0" && node.text().is_none())
            {
                return Err(not_an_edge(attributes));
            }
            members.extend_from_slice(attributes.members());
        }
        [other, ..] => return Err(not_an_edge(other)),
    }
    Ok(with_tuples_named(&Node::object(line, members)))
}

/// `{"a": {"b": 3}}`, `{"a": [["b", 3]]}`, `{"a": ["b"]}`, or the like with attributes for a weight.
fn adjacency<'n>(
    source: &Source,
    vertices: impl Iterator<Item = (String, &'n Node<'n>)>,
    defaults: Defaults,
    edges: &mut Collector,
) -> Result<()> {
    let mut objects = Vec::new();
    for (vertex, neighbours) in vertices {
        edges.vertex(&vertex)?;
        if neighbours.text().is_some() {
            return Err(not_an_edge(neighbours));
        }
        let from = ("from", &Node::plain(neighbours.line, &vertex));
        for (key, value) in neighbours.members() {
            let to = ("to", &Node::plain(value.line, key));
            objects.push(edge_object(
                value.line,
                [from, to],
                std::slice::from_ref(value),
            ));
        }
        for item in neighbours.items() {
            let named = ["to", "target", "node", "neighbor", "neighbour", "id"]
                .iter()
                .find_map(|key| item.get(key));
            objects.push(match (item.items(), named) {
                ([to, rest @ ..], _) => edge_object(item.line, [from, ("to", to)], rest),
                (_, Some(to)) => {
                    edge_object(item.line, [from, ("to", to)], std::slice::from_ref(item))
                }
                _ if item.text().is_some() => edge_object(item.line, [from, ("to", item)], &[]),
                _ => Err(not_an_edge(item)),
            });
        }
    }
    let records = Records::of_objects(objects.into_iter())?;
    edges.explanation.format = "JSON with each vertex's neighbours".into();
    edges.notes.push(Note::assumed(
        "each key is read as a vertex, and its value as its neighbours",
    ));
    if records.rows.is_empty() {
        return Err(Error::invalid("there are no edges"));
    }
    rows::read_all(source, &records, defaults, edges)
}

/// Edges give their ends by a field of the nodes or, as D3 allows, by their places in the list.
fn between_nodes(
    source: &Source,
    records: &Records,
    nodes: &[Node],
    defaults: Defaults,
    edges: &mut Collector,
) -> Result<()> {
    let format = if nodes.is_empty() {
        "a JSON list of edges"
    } else {
        "node-link JSON"
    };
    edges.explanation.format = format.into();
    let under = |key: &&str| {
        nodes
            .iter()
            .map(|node| name_under(node, key))
            .collect::<Option<Vec<_>>>()
    };
    let mut namings: Vec<Vec<String>> = NODE_NAMES.iter().filter_map(under).collect();
    if records.rows.is_empty() {
        let names = namings.first().filter(|names| !names.is_empty());
        let names = names.ok_or_else(|| Error::invalid("there are no edges"))?;
        return names
            .iter()
            .try_for_each(|name| edges.vertex(name).map(drop));
    }
    let mut reader = RowReader::of_records(source, records, defaults, edges)?;
    let fields = reader.ends;
    let mut ends = records
        .rows
        .iter()
        .flat_map(|row| fields.map(|field| row.cell(field)));
    let has_all = |names: &Vec<String>| {
        let known: HashSet<&str> = names.iter().map(|name| &**name).collect();
        ends.clone().all(|end| known.contains(end))
    };
    let matching = namings.iter().position(has_all);
    let names = if namings.is_empty() {
        Vec::new()
    } else {
        namings.swap_remove(matching.unwrap_or(0))
    };
    let at_place = |end: &str| names.get(end.parse::<usize>().ok()?).map(|name| &**name);
    let is_distinct = names.iter().collect::<HashSet<_>>().len() == names.len();
    let by_place = matching.is_none() && ends.all(|end| at_place(end).is_some());
    if by_place && is_distinct {
        edges.notes.push(Note::assumed(
            "edges give their ends as places in the list of nodes",
        ));
    }
    if is_distinct || !by_place {
        names
            .iter()
            .try_for_each(|name| edges.vertex(name).map(drop))?;
    }
    for row in &records.rows {
        let ends = fields.map(|field| row.cell(field));
        if ends.contains(&"null") {
            return Err(Error::invalid("an end of this edge is null").at_line(row.line()));
        }
        let named = ends.map(|end| {
            at_place(end)
                .filter(|_| by_place && is_distinct)
                .unwrap_or(end)
        });
        reader.read_between(named, row, edges)?;
    }
    reader.finish(edges);
    Ok(())
}
