//! Shortest paths between named vertices, and the cycle that can spoil them.

use bellford::KeyedGraph;

fn main() -> bellford::Result<()> {
    let mut edges = vec![("dam", "mill", 6), ("dam", "town", 4), ("mill", "town", -3)];
    let graph = KeyedGraph::from_edges(edges.clone())?;
    let found = graph.shortest_paths("dam")?;
    if let Some((path, distance)) = found.path("town").zip(found.distance("town")) {
        println!("{path:?} weighs {distance}");
    }

    edges.push(("town", "mill", 2));
    let graph = KeyedGraph::from_edges(edges)?;
    if let Some(cycle) = graph.shortest_paths("dam")?.cycle() {
        println!("{cycle:?} is a negative cycle");
    }
    Ok(())
}
