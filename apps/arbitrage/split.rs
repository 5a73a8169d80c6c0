//! A split, as a list of orders and as a flow for Graphviz.

use std::io::{self, Write};

use bellford::market::{Answer, Leg, Split};
use indexmap::IndexMap;

use super::common::escape;
use super::common::style::{self, paint};
use super::common::table::{self, Align};
use super::dot::{Pen, ROUTE};
use super::figures::{amount, share};
use super::question::Question;
use super::text::{amount_or, instruction, write_verdict, write_warnings};

/// A split this near its bound is the best, as far as it is worked out.
const OPTIMAL: f64 = 1e-6;

fn ends(split: &Split) -> [&str; 2] {
    [&split.legs[0].from, &split.legs[split.legs.len() - 1].to]
}

fn conversion(split: &Split) -> String {
    let [from, to] = ends(split);
    let [spent, received] =
        [&split.exact_amount_in, &split.exact_amount_out].map(|exact| amount_or(exact, 0.0));
    format!(
        "{spent} {from} yields {received} {to} ({} each)",
        amount(split.rate)
    )
}

fn comparison(split: &Split) -> String {
    match split.gain {
        None => "no single route takes that much".into(),
        Some(0.0) => "the same as the best single route".into(),
        Some(gain) => format!("{} more than the best single route", share(gain)),
    }
}

pub fn write_text(
    out: &mut impl Write,
    split: &Split,
    answer: &Answer,
    question: &Question,
) -> io::Result<()> {
    let ([from, to], count) = (ends(split), split.legs.len());
    let title = format!(
        "{from} to {to} in {count} order{}",
        if count == 1 { "" } else { "s" }
    );
    writeln!(
        out,
        "Best split: {}",
        paint(style::STRONG, escape::terminal(&title))
    )?;
    let result = format!("{}; {}", conversion(split), comparison(split));
    writeln!(out, "{}", paint(style::GOOD, escape::terminal(&result)))?;
    table::write(out, "  ", &[Align::Left; 3], || {
        split.legs.iter().map(|leg| instruction(leg, 0.0))
    })?;
    if split.unused > 0.0 {
        writeln!(
            out,
            "  {} {} is not used.",
            amount(split.unused),
            escape::terminal(from)
        )?;
    }
    if split.cycle_profit > 0.0 {
        let text = format!(
            "{} {to} of this is arbitrage: the rest converts back to the whole amount.",
            amount(split.cycle_profit)
        );
        writeln!(out, "  {}", paint(style::WARNING, escape::terminal(&text)))?;
    }
    write_warnings(out, &split.warnings)?;
    writeln!(out)?;
    write_verdict(out, &question.qualify(verdict(split)), answer)
}

fn verdict(split: &Split) -> String {
    let (gap, to) = (split.bound / split.amount_out - 1.0, ends(split)[1]);
    let limit = match gap {
        ..=OPTIMAL => format!("more than {} {to}", amount(split.bound)),
        _ => format!(
            "more than {} {to}, which is {} more, even with no order rules or fixed fees",
            amount(split.bound),
            share(gap)
        ),
    };
    if split.overall_bound == Some(split.bound) {
        return format!("No split delivers {limit}");
    }
    let count = split.closed.len();
    let overall = split
        .overall_bound
        .map(|bound| format!(", and none at all more than {} {to}", amount(bound)));
    format!(
        "Left out, as closing a cycle or using a pool twice: {count} offer{}. No split without them delivers {limit}{}",
        if count == 1 { "" } else { "s" },
        overall.unwrap_or_default()
    )
}

/// An order's width is the share of the result that passes through it.
pub fn write_dot(out: &mut impl Write, split: &Split) -> io::Result<()> {
    // What is spent of each currency, and the share of the result that this comes to.
    let mut flows = IndexMap::from([(ends(split)[1], (split.amount_out, 1.0))]);
    let mut shares = Vec::new();
    let mut received = IndexMap::<&str, f64>::new();
    for leg in &split.legs {
        *received.entry(&leg.to).or_default() += leg.amount_out.unwrap_or_default();
    }
    for leg in split.legs.iter().rev() {
        let onward = flows.entry(&leg.to).or_default().1;
        let share = onward * leg.amount_out.unwrap_or_default() / received[&*leg.to];
        let (spent, passed) = flows.entry(&leg.from).or_default();
        (*spent, *passed) = (*spent + leg.amount_in.unwrap_or_default(), *passed + share);
        shares.push(share);
    }

    let Pen { line, fill } = ROUTE;
    let caption = [conversion(split), comparison(split)]
        .map(|text| escape::dot(&text))
        .join("\\n");
    writeln!(out, "digraph split {{")?;
    writeln!(
        out,
        "  rankdir=LR; pad=0.25; nodesep=0.4; fontname=Helvetica; label=\"\\n{caption}\";"
    )?;
    writeln!(
        out,
        "  node [fontname=Helvetica, style=filled, color=\"{line}\", fillcolor=\"{fill}\"];"
    )?;
    writeln!(
        out,
        "  edge [fontname=Helvetica, fontsize=11, color=\"{line}\", arrowsize=0.6];"
    )?;
    for (id, (name, (spent, _))) in flows.iter().enumerate() {
        writeln!(
            out,
            "  {id} [label=\"{}\\n{}\"];",
            escape::dot(name),
            amount(*spent)
        )?;
    }
    for (leg, part) in split.legs.iter().zip(shares.into_iter().rev()) {
        let [from, to] = [&leg.from, &leg.to].map(|name| flows.get_index_of(&**name).unwrap_or(0));
        writeln!(
            out,
            "  {from} -> {to} [label=\"{}\", penwidth={:.1}];",
            escape::dot(&label(leg)),
            0.6 + 11.0 * part
        )?;
    }
    writeln!(out, "}}")
}

fn label(leg: &Leg) -> String {
    let place = leg
        .venue
        .as_ref()
        .or(leg.pool.as_ref())
        .map(|place| format!(", {place}"));
    format!(
        "{} {}{}",
        amount(leg.amount_in.unwrap_or_default()),
        leg.from,
        place.unwrap_or_default()
    )
}
