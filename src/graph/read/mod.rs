//! Reads graphs from edge lists, DIMACS files and Matrix Market files.

mod collector;
mod dimacs;
mod edge_list;
mod legend;
mod matrix_market;
mod numbered;
mod scaled;

use collector::Collector;
pub use legend::Legend;

#[cfg(feature = "distributed")]
use super::share::{Holder, Share};
use crate::input::{Source, Table};
use crate::{Graph, Result};

/// How to read a graph file.
#[derive(Clone, Debug, Default)]
pub struct GraphOptions {
    undirected: bool,
    round: Option<u32>,
}

impl GraphOptions {
    /// Edges run one way, and weights are kept exactly.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes every edge run both ways.
    #[must_use]
    pub fn undirected(mut self, undirected: bool) -> Self {
        self.undirected = undirected;
        self
    }

    /// Rounds weights to so many decimal places: upwards, so that no cycle turns negative by it.
    #[must_use]
    pub fn round(mut self, places: u32) -> Self {
        self.round = Some(places);
        self
    }
}

impl Graph<i128> {
    /// Reads an edge list, a DIMACS `.gr` file or a Matrix Market file, told apart by content.
    ///
    /// Weights are scaled to whole numbers, so that they add exactly. The [`Legend`] turns vertices
    /// and sums back into the file's terms.
    ///
    /// ```
    /// use bellford::{Graph, GraphOptions, Solver, input::Source};
    ///
    /// let file = Source::bytes("trip.csv", "from,to,weight\na,b,0.3\nb,c,-0.1\n");
    /// let (graph, legend) = Graph::read(file, &GraphOptions::new())?;
    /// let solution = Solver::new().solve(&graph, [legend.vertex("a")?])?;
    /// let distance = solution.tree().unwrap().distance(legend.vertex("c")?).unwrap();
    /// assert_eq!(legend.decimal(distance).to_string(), "0.2");
    /// # Ok::<(), bellford::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the file is malformed, or its weights span more digits than can be added exactly.
    pub fn read(source: impl Into<Source>, options: &GraphOptions) -> Result<(Self, Legend)> {
        let source = source.into();
        let read = collect(&source, Collector::new(options)).and_then(Collector::into_graph);
        read.map_err(|error| error.in_file(source.name()))
    }
}

#[cfg(feature = "distributed")]
impl Share<i128> {
    pub(crate) fn of_file(
        holder: Holder,
        source: &Source,
        options: &GraphOptions,
    ) -> Result<(Self, Legend)> {
        let read =
            collect(source, Collector::for_share(options, holder)).and_then(Collector::into_share);
        read.map_err(|error| error.in_file(source.name()))
    }
}

fn collect(source: &Source, mut edges: Collector) -> Result<Collector> {
    let mut table = Table::open(source)?;
    let own_notes = if matrix_market::fits(&table) {
        matrix_market::read(source, &mut table, &mut edges).map(|()| Vec::new())
    } else if dimacs::fits(&table) {
        dimacs::read(source, &mut table, &mut edges).map(|()| Vec::new())
    } else {
        edge_list::read(source, &mut table, &mut edges)
    }?;
    edges.notes = table.take_notes();
    edges
        .notes
        .extend(own_notes.into_iter().map(|note| source.note(note)));
    Ok(edges)
}
