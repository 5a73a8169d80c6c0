//! Takes edges from any reader, and makes a graph or one process's share of it.

use super::legend::{Names, plain_integer};
use super::scaled::{Fixed, Scaled, Values, round_hint};
use super::{GraphOptions, Legend};
use crate::graph::Columns;
#[cfg(feature = "distributed")]
use crate::graph::{
    Number,
    share::{Fingerprint, Holder, Share},
};
use crate::{Error, Graph, Note, Result};

pub(super) struct Collector {
    pub(super) names: Names,
    pub(super) notes: Vec<Note>,
    /// One more than the vertex of each small number met so far, which spares hashing it again.
    by_number: Vec<u32>,
    options: GraphOptions,
    tails: Vec<u32>,
    heads: Vec<u32>,
    weights: Scaled,
    #[cfg(feature = "distributed")]
    share: Option<(Holder, Fingerprint)>,
}

/// Evaluates an expression on the collector's edges, whatever the width of their weights.
macro_rules! with_columns {
    ($collector:ident, $columns:ident => $body:expr) => {{
        let (tails, heads) = ($collector.tails, $collector.heads);
        match $collector.weights.values {
            Values::Small(weights) => {
                let $columns = Columns {
                    tails,
                    heads,
                    weights,
                };
                $body
            }
            Values::Large(weights) => {
                let $columns = Columns {
                    tails,
                    heads,
                    weights,
                };
                $body
            }
        }
    }};
}

impl Collector {
    pub(super) fn new(options: &GraphOptions) -> Self {
        Self {
            names: Names::Numbers(Default::default()),
            notes: Vec::new(),
            by_number: Vec::new(),
            options: options.clone(),
            tails: Vec::new(),
            heads: Vec::new(),
            weights: Scaled::new(),
            #[cfg(feature = "distributed")]
            share: None,
        }
    }

    /// The vertex of a name, new if need be.
    #[inline]
    pub(super) fn vertex(&mut self, name: &str) -> Result<u32> {
        // The table grows no faster than the names do.
        let small = 0..64 * self.names.len() as i64;
        let Some(number) = plain_integer(name).filter(|number| small.contains(number)) else {
            return self.names.intern(name);
        };
        let number = number as usize;
        if number >= self.by_number.len() {
            self.by_number.resize(number + 1, 0);
        }
        if self.by_number[number] == 0 {
            self.by_number[number] = self.names.intern(name)? + 1;
        }
        Ok(self.by_number[number] - 1)
    }

    #[inline]
    pub(super) fn edge(&mut self, tail: u32, head: u32, weight: Fixed) -> Result<()> {
        let weight = self
            .options
            .round
            .map_or(weight, |places| weight.rounded_up(places));
        let value = self.weights.admit(weight)?;
        self.keep(tail, head, value);
        if self.options.undirected && tail != head {
            self.keep(head, tail, value);
        }
        Ok(())
    }

    /// Many edges with whole weights, at once where none needs any work.
    pub(super) fn edges(&mut self, plain: &Columns<i64>) -> Result<()> {
        let as_they_are = !self.options.undirected && self.weights.places == 0 && self.keeps_all();
        if let Values::Small(weights) = &mut self.weights.values
            && as_they_are
        {
            let heaviest = plain
                .weights
                .iter()
                .map(|weight| weight.unsigned_abs())
                .max();
            self.weights.heaviest = self.weights.heaviest.max(heaviest.unwrap_or(0).into());
            weights.extend_from_slice(&plain.weights);
            self.tails.extend_from_slice(&plain.tails);
            self.heads.extend_from_slice(&plain.heads);
            return Ok(());
        }
        let mut edges = plain.tails.iter().zip(&plain.heads).zip(&plain.weights);
        edges.try_for_each(|((&tail, &head), &weight)| {
            self.edge(tail, head, Fixed::whole(weight.into()))
        })
    }

    #[inline]
    fn keep(&mut self, tail: u32, head: u32, value: i128) {
        if let Some(row) = self.row(tail, head, value) {
            self.tails.push(row);
            self.heads.push(head);
            self.weights.keep(value);
        }
    }

    /// Numbered vertices are put in numeric order, since ties go to the earliest parent.
    pub(super) fn into_graph(mut self) -> Result<(Graph<i128>, Legend)> {
        if let (Some(order), Names::Numbers(numbers)) =
            (self.names.numeric_order(), &mut self.names)
        {
            let mut place = vec![0; order.len()];
            order
                .into_iter()
                .zip(0..)
                .for_each(|(vertex, rank)| place[vertex as usize] = rank);
            self.tails
                .iter_mut()
                .chain(&mut self.heads)
                .for_each(|end| *end = place[*end as usize]);
            numbers.sort_unstable();
        }
        let legend = Legend {
            names: self.names,
            places: self.weights.places,
            notes: self.notes.into(),
        };
        let graph =
            with_columns!(self, columns => Graph::from_columns(legend.names.len(), columns));
        let graph = graph.map_err(|error| advise(error, &legend))?;
        Ok((
            if self.options.undirected {
                graph.doubled()
            } else {
                graph
            },
            legend,
        ))
    }
}

fn advise(error: Error, legend: &Legend) -> Error {
    if legend.places > 0 {
        error.advise(round_hint())
    } else {
        error
    }
}

#[cfg(not(feature = "distributed"))]
impl Collector {
    fn keeps_all(&self) -> bool {
        true
    }

    fn row(&mut self, tail: u32, _: u32, _: i128) -> Option<u32> {
        Some(tail)
    }
}

#[cfg(feature = "distributed")]
impl Collector {
    pub(super) fn for_share(options: &GraphOptions, holder: Holder) -> Self {
        Self {
            share: Some((holder, Fingerprint::default())),
            ..Self::new(options)
        }
    }

    fn keeps_all(&self) -> bool {
        self.share.is_none()
    }

    /// The row under which to keep an edge, if it is to be kept.
    #[inline]
    fn row(&mut self, tail: u32, head: u32, value: i128) -> Option<u32> {
        let Some((holder, fingerprint)) = &mut self.share else {
            return Some(tail);
        };
        fingerprint.edge(tail, head, value);
        fingerprint.bytes(&self.weights.places.to_le_bytes());
        holder.row(tail)
    }

    /// Vertices keep the numbers that decided whose they are.
    pub(super) fn into_share(self) -> Result<(Share<i128>, Legend)> {
        let (holder, mut fingerprint) = self.share.expect("made for a share");
        let (count, heaviest) = (self.names.len(), Number::Integer(self.weights.heaviest));
        for vertex in 0..count {
            fingerprint.bytes(self.names.name(vertex).as_bytes());
            fingerprint.bytes(&[0xFF]);
        }
        let legend = Legend {
            names: self.names,
            places: self.weights.places,
            notes: self.notes.into(),
        };
        let share = with_columns!(self, columns => Share::from_columns(holder, count, columns, heaviest, fingerprint));
        Ok((share.map_err(|error| advise(error, &legend))?, legend))
    }
}
