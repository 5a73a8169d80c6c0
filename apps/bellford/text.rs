//! The answer for people.

use std::io::{self, Write};

use super::answer::{Answer, Effort, Found, Traced};
use super::common::escape;
use super::common::style::{self, paint};
use super::common::table::Align::{Left, Right};
use super::common::table::{self, Cell, cell, styled};

pub fn write(out: &mut impl Write, answer: &Answer) -> io::Result<()> {
    if answer.trace.is_some() {
        write_trace(out, answer)?;
        writeln!(out)?;
    }
    match answer.route() {
        Some(route) => write_route(out, answer, &route),
        None if answer.target.is_some() => Ok(()),
        None => write_paths(out, answer),
    }
}

fn heading<const N: usize>(names: [&str; N]) -> impl Iterator<Item = Vec<Cell>> {
    std::iter::once(names.map(|name| styled(style::FAINT, name)).into())
}

fn write_route(out: &mut impl Write, answer: &Answer, route: &[usize]) -> io::Result<()> {
    let steps = answer.steps();
    let (what, colour) = match answer.found {
        _ if answer.negative_cycle().is_some() => ("Negative cycle", style::BAD),
        Found::LeastMean(_) => ("Cycle of least mean", style::GOOD),
        Found::Walks(_) => ("Best walk", style::GOOD),
        _ => ("Shortest path", style::GOOD),
    };
    let names: Vec<_> = route.iter().map(|&vertex| answer.name(vertex)).collect();
    let weight = answer.number(steps.last().map_or(0, |step| step.total));
    let path = names.join(" → ");
    let mean = match &answer.found {
        Found::LeastMean(least) => format!(
            ", which is {} an edge",
            paint(style::STRONG, answer.mean(least))
        ),
        _ => String::new(),
    };
    writeln!(
        out,
        "{}: {} weighs {}{mean}",
        paint(colour, what),
        escape::terminal(&path),
        paint(style::STRONG, weight)
    )?;
    if steps.is_empty() {
        return Ok(());
    }
    table::write(out, "  ", &[Left, Left, Right, Right], || {
        heading(["from", "to", "weight", "total"]).chain(steps.iter().map(|step| {
            let ends = [step.from, step.to].map(|vertex| cell(answer.name(vertex)));
            ends.into_iter()
                .chain([step.weight, step.total].map(|sum| cell(answer.number(sum))))
                .collect()
        }))
    })
}

fn write_paths(out: &mut impl Write, answer: &Answer) -> io::Result<()> {
    let (reached, all) = (answer.paths().count(), answer.legend.vertices().len());
    let what = if matches!(answer.found, Found::Walks(_)) {
        "Best walks"
    } else {
        "Shortest paths"
    };
    let (what, rest) = match answer.found {
        _ if !answer.sources.is_empty() => (
            what,
            format!(
                " from {} reach {reached} of {all} vertices",
                answer.source_names()
            ),
        ),
        Found::Solved(_) => (
            "No negative cycle",
            ". These distances from the nearest vertex are feasible potentials".into(),
        ),
        _ => (what, " from any vertex".into()),
    };
    writeln!(
        out,
        "{}{}:",
        paint(style::GOOD, what),
        escape::terminal(&rest)
    )?;
    table::write(out, "  ", &[Left, Right, Right, Left], || {
        heading(["vertex", "distance", "hops", "parent"]).chain(answer.paths().map(|reached| {
            let parent = reached
                .parent
                .map(|parent| answer.name(parent))
                .unwrap_or_default();
            vec![
                cell(answer.name(reached.vertex)),
                cell(answer.number(reached.distance)),
                cell(reached.hops),
                cell(parent),
            ]
        }))
    })
}

fn write_trace(out: &mut impl Write, answer: &Answer) -> io::Result<()> {
    let vertices = answer.legend.vertices();
    let entry = |traced: Traced| match traced.distance.map(|distance| answer.number(distance)) {
        Some(distance) if traced.changed => styled(style::GOOD, format_args!("*{distance}")),
        Some(distance) => cell(distance),
        None => styled(style::FAINT, "-"),
    };
    writeln!(out, "Distances after each round (* changed, - unreached):")?;
    table::write(out, "  ", &vec![Right; vertices.len() + 1], || {
        let names = vertices
            .clone()
            .map(|vertex| styled(style::FAINT, answer.name(vertex)));
        let rounds = answer.rounds().enumerate().map(|(round, all)| {
            std::iter::once(cell(round))
                .chain(vertices.clone().map(|vertex| entry(all[vertex])))
                .collect()
        });
        std::iter::once(heading(["round"]).flatten().chain(names).collect()).chain(rounds)
    })
}

pub fn stats(effort: &Effort) -> String {
    let stats = &effort.stats;
    let engines: Vec<_> = stats.engines.iter().map(|engine| engine.name()).collect();
    let engines = match engines.join(", then ") {
        none if none.is_empty() => none,
        names => format!("engine {names}; "),
    };
    format!(
        "{engines}{} rounds; {} relaxation calls; read in {:.3} s; solved in {:.3} s",
        stats.rounds, stats.relaxation_calls, effort.read_seconds, effort.solve_seconds
    )
}
