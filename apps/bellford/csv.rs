//! The answer as one table for a spreadsheet: the trace, the cycle's edges, or the reached vertices.

use crate::answer::{Answer, Reached};
use crate::common::{Failure, Out, escape};

pub fn write(out: &mut Out, answer: &Answer) -> Result<(), Failure> {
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
        for edge in cycle.edges() {
            table.write_record([name(edge.from), name(edge.to), number(edge.weight)])?;
        }
    } else {
        table.write_record(["vertex", "distance", "hops", "parent"])?;
        for Reached {
            vertex,
            distance,
            hops,
            parent,
        } in rows(answer)
        {
            table.write_record([
                name(vertex),
                number(distance),
                hops.to_string(),
                parent.map(name).unwrap_or_default(),
            ])?;
        }
    }
    Ok(table.flush()?)
}

/// With a target, each vertex on the way to it.
fn rows(answer: &Answer) -> Box<dyn Iterator<Item = Reached> + '_> {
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
