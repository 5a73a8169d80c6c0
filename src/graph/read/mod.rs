//! Reads graphs from files.
//!
//! Tables, JSON and XML become records, whose fields get `roles` that `checks` then questions.
//! Matrices and the numbered formats have readers of their own. All give edges to a `Collector`.

mod cells;
mod checks;
mod collector;
mod counts;
mod dimacs;
mod edge_list;
mod foreign;
mod json;
mod legend;
mod matrix;
mod matrix_market;
mod networkx;
mod numbered;
mod options;
mod roles;
mod rows;
mod scaled;
mod xml;

use collector::Collector;
pub use legend::Legend;
use matrix::Matrix;
pub use options::GraphOptions;

#[cfg(feature = "distributed")]
use super::share::{Holder, Share};
use crate::input::json::is_json;
use crate::input::records::is_xml;
use crate::input::{Source, Table, without_remarks};
use crate::message::message;
use crate::{Error, Graph, Result, Setting};

impl Graph<i128> {
    /// Reads an edge list, an adjacency matrix, JSON, GraphML, GEXF, DIMACS or Matrix Market, told
    /// apart by content.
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
    let without_fields = || match source.columns.is_empty() {
        true => Ok(()),
        false => Err(Error::invalid(message!(
            "this format has no fields for {} to choose among",
            Setting::Column
        ))),
    };
    let start = without_remarks(table.start());
    if is_json(&start) || is_list_of_numbers(&start) {
        json::read(source, &without_remarks(&table.whole_text()?), &mut edges)?;
    } else if is_xml(&start) && !start.trim_start().starts_with("<http") {
        xml::read(source, &without_remarks(&table.whole_text()?), &mut edges)?;
    } else if matrix_market::fits(&table) {
        without_fields()?;
        matrix_market::read(source, &mut table, &mut edges)?;
    } else if dimacs::fits(&table) {
        without_fields()?;
        dimacs::read(source, &mut table, &mut edges)?;
    } else {
        foreign::refuse(&table)?;
        if networkx::fits(&table) {
            networkx::read(source, &mut table, &mut edges)?;
        } else if let Some(matrix) =
            Matrix::find(&table.head()).filter(|_| source.columns.is_empty())
        {
            matrix.read(source, &mut table, &mut edges)?;
        } else {
            edge_list::read(source, &mut table, &mut edges)?;
        }
    }
    edges.notes.extend(checks::look_alikes(&edges.names));
    edges.finish(source, table.take_notes());
    Ok(edges)
}

/// A line of JSON such as `[1, 2, 5]`.
fn is_list_of_numbers(text: &str) -> bool {
    let first = text.trim_start().lines().next().unwrap_or_default();
    serde_json::from_str::<Vec<f64>>(first).is_ok_and(|numbers| numbers.len() > 1)
}
