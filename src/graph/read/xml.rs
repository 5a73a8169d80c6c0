//! GraphML, and GEXF, which differs only in its names.

use foldhash::HashMap;

use super::collector::Collector;
use super::rows::{self, Defaults};
use crate::input::Source;
use crate::input::records::{Node, Records, xml_tree};
use crate::{Error, Result};

pub(super) fn read(source: &Source, text: &str, edges: &mut Collector) -> Result<()> {
    let tree = xml_tree(text)?;
    let (format, root) = [("GraphML", "graphml"), ("GEXF", "gexf")]
        .into_iter()
        .find_map(|(format, tag)| Some((format, tree.get(tag)?)))
        .ok_or_else(|| Error::invalid("this XML is neither GraphML nor GEXF"))?;
    edges.explanation.format = format.into();
    let [graph] = root.each("graph") else {
        let count = root.each("graph").len();
        return Err(Error::invalid(format!(
            "the file holds {count} graphs, and not one"
        )));
    };
    let mut reader = Reader {
        keys: HashMap::default(),
        fallbacks: Vec::new(),
        objects: Vec::new(),
    };
    let attributes = graph.each("attributes").iter();
    let of_edges = attributes.filter(|list| text_of(list, "class") == Some("edge"));
    let keys = root
        .each("key")
        .iter()
        .chain(of_edges.flat_map(|list| list.each("attribute")));
    keys.for_each(|key| reader.declare(key));
    // GEXF is undirected unless it says otherwise. GraphML must say.
    reader.add(graph, format == "GEXF", edges)?;
    let records = Records::of_objects(reader.objects.into_iter().map(Ok))?;
    match records.rows.len() {
        0 if edges.names.len() == 0 => Err(Error::invalid("there are no edges")),
        0 => Ok(()),
        _ => {
            let defaults = Defaults {
                two_way: false,
                unit_weight: true,
            };
            rows::read_all(source, &records, defaults, edges)
        }
    }
}

fn text_of<'n>(element: &'n Node, name: &str) -> Option<&'n str> {
    element.get(name)?.text()
}

struct Reader<'n> {
    /// The name of each attribute, by its id.
    keys: HashMap<&'n str, &'n str>,
    /// The values of attributes that an edge leaves out.
    fallbacks: Vec<(&'n str, &'n Node<'n>)>,
    objects: Vec<Node<'n>>,
}

impl<'n> Reader<'n> {
    fn declare(&mut self, key: &'n Node<'n>) {
        let Some(id) = text_of(key, "id") else { return };
        if matches!(text_of(key, "for"), None | Some("edge" | "all")) {
            let name = text_of(key, "attr.name")
                .or(text_of(key, "title"))
                .unwrap_or(id);
            self.keys.insert(id, name);
            self.fallbacks
                .extend(key.get("default").map(|value| (name, value)));
        }
    }

    /// Takes in a graph, and those inside its nodes.
    fn add(&mut self, graph: &'n Node<'n>, is_two_way: bool, edges: &mut Collector) -> Result<()> {
        if let Some(hyperedge) = graph.get("hyperedge") {
            return Err(Error::invalid("hyperedges cannot be read").at_line(hyperedge.line));
        }
        let stated = text_of(graph, "edgedefault").or(text_of(graph, "defaultedgetype"));
        let is_two_way = stated.map_or(is_two_way, |kind| kind != "directed");
        let within = |list: &str, tag: &'static str| graph.get(list).unwrap_or(graph).each(tag);
        for node in within("nodes", "node") {
            let id = text_of(node, "id").filter(|id| !id.is_empty());
            edges
                .vertex(id.ok_or_else(|| Error::invalid("a node has no id").at_line(node.line))?)?;
            for inner in node.each("graph") {
                self.add(inner, is_two_way, edges)?;
            }
        }
        for edge in within("edges", "edge") {
            self.objects.push(self.edge(edge, is_two_way));
        }
        Ok(())
    }

    fn edge(&self, edge: &'n Node<'n>, is_two_way: bool) -> Node<'n> {
        let kind = if is_two_way { "undirected" } else { "directed" };
        let own_kind = text_of(edge, "directed").or(text_of(edge, "type"));
        let kind = Node::plain(edge.line, own_kind.unwrap_or(kind));
        let ends = ["source", "target"].map(|end| (end, text_of(edge, end).unwrap_or_default()));
        let [source, target] = ends.map(|(end, id)| (end, Node::plain(edge.line, id)));
        let mut members = vec![source, target, ("directed", kind)];
        let values = edge.each("data").iter().chain(
            edge.get("attvalues")
                .map_or(&[][..], |list| list.each("attvalue")),
        );
        let given = values.filter_map(|value| {
            let id = text_of(value, "key").or(text_of(value, "for"))?;
            Some((
                self.keys.get(id).copied().unwrap_or(id),
                value.get("data").or(value.get("value"))?,
            ))
        });
        let weight = edge.get("weight").map(|weight| ("weight", weight));
        for (name, value) in weight
            .into_iter()
            .chain(given)
            .chain(self.fallbacks.iter().copied())
        {
            if value.text().is_some() && members.iter().all(|(known, _)| *known != name) {
                members.push((name, value.clone()));
            }
        }
        Node::object(
            edge.line,
            members.into_iter().map(|(name, node)| (name.into(), node)),
        )
    }
}
