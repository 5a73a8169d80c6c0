//! The answer as one table for a spreadsheet: the trace, the cycle's edges, or the reached vertices.

use std::io::Write;

use super::answer::{Answer, Reached};
use super::common::{Failure, escape};

pub const PATH_COLUMNS: [&str; 4] = ["vertex", "distance", "hops", "parent"];

pub fn write(out: &mut impl Write, answer: &Answer) -> Result<(), Failure> {
    let mut table = csv::Writer::from_writer(out);
    let name = |vertex| escape::cell(&answer.name(vertex)).into_owned();
    let number = |sum| answer.number(sum).to_string();
    if answer.trace.is_some() {
        table.write_record(["round", "vertex", "distance", "changed"])?;
        for (round, all) in answer.rounds().enumerate() {
            for (vertex, traced) in answer.legend.vertices().map(|vertex| (vertex, all[vertex])) {
                let Some(distance) = traced.distance else {
                    continue;
                };
                table.write_record([
                    round.to_string(),
                    name(vertex),
                    number(distance),
                    traced.changed.to_string(),
                ])?;
            }
        }
    } else if let Some(cycle) = answer.cycle() {
        table.write_record(["from", "to", "weight"])?;
        for edge in cycle {
            table.write_record([name(edge.from), name(edge.to), number(edge.weight)])?;
        }
    } else {
        table.write_record(PATH_COLUMNS)?;
        for reached in rows(answer) {
            table.write_record(path_cells(answer, reached))?;
        }
    }
    Ok(table.flush()?)
}

/// One source's rows among all pairs.
pub fn write_source(out: &mut impl Write, answer: &Answer) -> Result<(), Failure> {
    let mut table = csv::Writer::from_writer(out);
    let source = escape::cell(&answer.source_names()).into_owned();
    for reached in answer.paths() {
        table.write_field(&source)?;
        table.write_record(path_cells(answer, reached))?;
    }
    Ok(table.flush()?)
}

fn path_cells(answer: &Answer, reached: Reached) -> [String; 4] {
    let name = |vertex| escape::cell(&answer.name(vertex)).into_owned();
    [
        name(reached.vertex),
        answer.number(reached.distance).to_string(),
        reached.hops.to_string(),
        reached.parent.map(name).unwrap_or_default(),
    ]
}

/// With a target, each vertex on the way to it.
fn rows<'a>(answer: &'a Answer) -> Box<dyn Iterator<Item = Reached> + 'a> {
    let Some(route) = answer.route() else {
        return Box::new(answer.paths());
    };
    let start = Reached {
        vertex: route[0],
        distance: 0,
        hops: 0,
        parent: None,
    };
    let onward = answer
        .steps()
        .into_iter()
        .zip(1..)
        .map(|(step, hops)| Reached {
            vertex: step.to,
            distance: step.total,
            hops,
            parent: Some(step.from),
        });
    Box::new(std::iter::once(start).chain(onward))
}
