//! The market around the answer, for Graphviz.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};

use bellford::market::{Answer, Market, Trip};
use indexmap::{IndexMap, IndexSet};

use super::common::escape;
use super::figures::amount;
use super::question::Question;
use super::text;

/// Currencies off the answer are drawn until there are this many in all.
const CURRENCIES: usize = 7;
/// The most edges drawn, unless the answer has more: enough to join all those currencies.
const EDGES: usize = CURRENCIES * (CURRENCIES - 1) / 2;

pub const ROUTE: Pen = Pen {
    line: "#1a7f37",
    fill: "#dafbe1",
};
const CYCLE: Pen = Pen {
    line: "#bc4c00",
    fill: "#fff1e5",
};
const OTHER: &str = "#8c959f";

#[derive(Clone, Copy)]
pub struct Pen {
    pub line: &'static str,
    pub fill: &'static str,
}

type Ends<'a> = (&'a str, &'a str);

pub fn write(
    out: &mut impl Write,
    answer: &Answer,
    market: &Market,
    question: &Question,
) -> io::Result<()> {
    let mut currencies = IndexMap::new();
    let mut legs = IndexMap::new();
    for (rank, trip, pen) in by_importance(answer) {
        for leg in &trip.legs {
            legs.entry((&*leg.from, &*leg.to))
                .or_insert((leg.rate, pen, rank == 0));
            for name in [&leg.from, &leg.to] {
                currencies.entry(name.as_str()).or_insert(pen);
            }
        }
    }
    let mut drawn: IndexSet<&str> = currencies.keys().copied().collect();
    drawn.extend(bystanders(market, &drawn));
    let edge = |(from, to): Ends| {
        format!(
            "{} -> {}",
            drawn.get_index_of(from).unwrap_or(0),
            drawn.get_index_of(to).unwrap_or(0)
        )
    };

    writeln!(out, "digraph market {{")?;
    writeln!(
        out,
        "  rankdir=LR; pad=0.25; nodesep=0.4; fontname=Helvetica; label=\"\\n{}\";",
        caption(answer, question)
    )?;
    writeln!(
        out,
        "  node [fontname=Helvetica, color=\"{OTHER}\", fontcolor=\"#57606a\"];"
    )?;
    writeln!(
        out,
        "  edge [fontname=Helvetica, fontsize=11, color=\"{OTHER}\", fontcolor=\"#57606a\", arrowsize=0.7];"
    )?;
    for (id, name) in drawn.iter().enumerate() {
        let look = currencies
            .get(name)
            .map_or_else(String::new, |Pen { line, fill }| {
                format!(", style=filled, color=\"{line}\", fillcolor=\"{fill}\", fontcolor=black")
            });
        writeln!(out, "  {id} [label=\"{}\"{look}];", escape::dot(name))?;
    }
    for (&ends, &(rate, Pen { line, .. }, is_best)) in &legs {
        let emphasis = if is_best {
            "penwidth=3, weight=20, fontsize=13"
        } else {
            "penwidth=1.2"
        };
        writeln!(
            out,
            "  {} [label=\"{}\", color=\"{line}\", fontcolor=\"{line}\", {emphasis}];",
            edge(ends),
            amount(rate)
        )?;
    }
    let is_used =
        |(from, to): Ends| legs.contains_key(&(from, to)) || legs.contains_key(&(to, from));
    for (ends, rate) in other_markets(market, &drawn)
        .filter(|&(ends, _)| !is_used(ends))
        .take(EDGES.saturating_sub(legs.len()))
    {
        let look = rate.map_or_else(
            || "dir=none".into(),
            |rate| format!("label=\"{}\"", amount(rate)),
        );
        writeln!(out, "  {} [{look}];", edge(ends))?;
    }
    writeln!(out, "}}")
}

/// The best of each kind first, since the first trip to use a leg colours it.
fn by_importance(answer: &Answer) -> Vec<(usize, &Trip, Pen)> {
    let kinds = [(&answer.routes, ROUTE), (&answer.cycles, CYCLE)].into_iter();
    let ranked = kinds.flat_map(|(trips, pen)| {
        trips
            .iter()
            .enumerate()
            .map(move |(rank, trip)| (rank, trip, pen))
    });
    let mut trips: Vec<_> = ranked.collect();
    trips.sort_by_key(|trip| trip.0);
    trips
}

fn caption(answer: &Answer, question: &Question) -> String {
    let results = [
        answer.routes.first().map(text::route_yield),
        answer.cycles.first().map(text::cycle_yield),
    ];
    let lines: Vec<_> = results
        .iter()
        .flatten()
        .map(|line| escape::dot(line))
        .collect();
    if lines.is_empty() {
        escape::dot(&text::verdict(answer, question))
    } else {
        lines.join("\\n")
    }
}

/// The currencies that most of the answer's convert to; with no answer, that most of all do.
fn bystanders<'a>(market: &'a Market, answer: &IndexSet<&'a str>) -> Vec<&'a str> {
    let sources: Vec<_> = if answer.is_empty() {
        market.currencies().collect()
    } else {
        answer.iter().copied().collect()
    };
    let mut links: BTreeMap<&str, usize> = sources.iter().map(|&name| (name, 0)).collect();
    for (name, _) in sources.iter().flat_map(|from| market.rates_from(from)) {
        *links.entry(name).or_default() += 1;
    }
    let best_linked: BTreeSet<_> = links
        .into_iter()
        .map(|(name, links)| (Reverse(links), name))
        .collect();
    best_linked
        .into_iter()
        .map(|(_, name)| name)
        .filter(|name| !answer.contains(name))
        .take(CURRENCIES.saturating_sub(answer.len()))
        .collect()
}

/// The markets among `drawn`, those between its first currencies first; with a rate if one-way.
fn other_markets<'a>(
    market: &'a Market,
    drawn: &IndexSet<&'a str>,
) -> impl Iterator<Item = (Ends<'a>, Option<f64>)> {
    let mut markets = BTreeMap::new();
    for (first, &from) in drawn.iter().enumerate() {
        for (to, rate) in market.rates_from(from) {
            let Some(second) = drawn.get_index_of(to) else {
                continue;
            };
            let entry = markets.entry((first.max(second), first.min(second)));
            entry
                .and_modify(|(_, rate)| *rate = None)
                .or_insert(((from, to), Some(rate).filter(|rate| rate.is_normal())));
        }
    }
    markets.into_values()
}
