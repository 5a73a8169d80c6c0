//! Takes edges from any reader, and makes a graph or one process's share of it.

use super::legend::{Exact, Legend, Names, plain_integer};
use super::options::GraphOptions;
use super::scaled::{Fixed, Scaled, Values, round_hint};
use crate::graph::{Columns, with_stored};
#[cfg(feature = "distributed")]
use crate::graph::{
    Number,
    share::{Fingerprint, Holder, Share},
};
use crate::input::{Explanation, Source};
use crate::message::message;
use crate::wording::{counted, shown};
use crate::{Error, Graph, Note, Result, Setting};

/// How many edges an explanation shows.
const EXAMPLES: usize = 3;

pub(super) struct Collector {
    pub(super) names: Names,
    pub(super) notes: Vec<Note>,
    pub(super) explanation: Explanation,
    /// The line that is being read.
    pub(super) line: u64,
    /// How many edges were left out for an infinite weight.
    pub(super) infinite: usize,
    /// How many the file says run both ways.
    two_way: usize,
    /// Whether the format's other readers add repeated entries up, so that they deserve a note.
    pub(super) minds_repeats: bool,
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
            explanation: Explanation::default(),
            line: 0,
            infinite: 0,
            two_way: 0,
            minds_repeats: false,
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
        self.show(tail, head, weight);
        let value = self.weights.admit(weight)?;
        self.keep(tail, head, value);
        if self.options.undirected && tail != head {
            self.keep(head, tail, value);
        }
        Ok(())
    }

    /// An edge that the file may say runs both ways.
    #[inline]
    pub(super) fn link(
        &mut self,
        tail: u32,
        head: u32,
        weight: Fixed,
        is_two_way: bool,
    ) -> Result<()> {
        self.edge(tail, head, weight)?;
        if is_two_way && tail != head && !self.direction_is_given() {
            self.two_way += 1;
            self.edge(head, tail, weight)?;
        }
        Ok(())
    }

    pub(super) fn direction_is_given(&self) -> bool {
        self.options.directed || self.options.undirected
    }

    /// Keeps the first few edges in plain words.
    #[inline]
    fn show(&mut self, tail: u32, head: u32, Fixed { digits, places }: Fixed) {
        if self.explanation.records.len() < EXAMPLES {
            let [from, to] = [tail, head].map(|end| shown(&self.names.name(end as usize)));
            let weight = Exact {
                scaled: digits,
                places: places as usize,
            };
            let record = format!("line {}: {from} to {to} weighs {weight}", self.line);
            self.explanation.records.push(record);
        }
    }

    /// Reads a row that was held back, and gives its edges their place before all others.
    pub(super) fn put_first(&mut self, read: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let (before, later) = (
            self.tails.len(),
            std::mem::take(&mut self.explanation.records),
        );
        read(self)?;
        self.explanation.records.extend(later);
        self.explanation.records.truncate(EXAMPLES);
        self.tails.rotate_left(before);
        self.heads.rotate_left(before);
        match &mut self.weights.values {
            Values::Small(weights) => weights.rotate_left(before),
            Values::Large(weights) => weights.rotate_left(before),
        }
        Ok(())
    }

    /// Completes the notes, which follow those made in decoding the text.
    pub(super) fn finish(&mut self, source: &Source, decoding: Vec<Note>) {
        if self.two_way > 0 {
            self.notes.push(Note::assumed(message!(
                "took {} both ways, as the file says undirected; {} overrules it",
                counted(self.two_way, "edge"),
                Setting::Directed
            )));
        }
        if self.infinite > 0 {
            let count = counted(self.infinite, "edge");
            self.notes.push(Note::skipped(format!(
                "left out {count} of infinite weight"
            )));
        }
        let own = std::mem::replace(&mut self.notes, decoding);
        self.notes
            .extend(own.into_iter().map(|note| source.note(note)));
        self.explanation.file = source.name().into();
    }

    /// Many edges with whole weights, at once where none needs any work.
    pub(super) fn edges(&mut self, plain: &Columns<i64>) -> Result<()> {
        let mut edges = plain.tails.iter().zip(&plain.heads).zip(&plain.weights);
        for ((&tail, &head), &weight) in edges.clone().take(EXAMPLES) {
            self.show(tail, head, Fixed::whole(weight.into()));
            self.line += 1;
        }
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
        let mut legend = Legend {
            names: self.names,
            places: self.weights.places,
            notes: self.notes.into(),
            explanation: self.explanation,
        };
        let graph =
            with_columns!(self, columns => Graph::from_columns(legend.names.len(), columns));
        let graph = graph.map_err(|error| advise(error, &legend))?;
        if self.minds_repeats && !self.options.undirected {
            let note = repeated_entries(&graph, &legend);
            let note = note.map(|note| note.in_file(&legend.explanation.file));
            legend.notes = [legend.notes.typed, note.into_iter().collect()]
                .concat()
                .into();
        }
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

fn repeated_entries(graph: &Graph<i128>, legend: &Legend) -> Option<Note> {
    let mut latest_tail = vec![u32::MAX; graph.vertex_count()];
    let (tail, head) = with_stored!(&graph.stored, rows => rows.vertices().find_map(|tail| {
        let is_repeat = |head: &&u32| std::mem::replace(&mut latest_tail[**head as usize], tail) == tail;
        Some((tail, *rows.row(tail).0.iter().find(is_repeat)?))
    }))?;
    Some(Note::doubt(format!(
        "the entry ({}, {}) is repeated; repeats are parallel edges here, of which paths take the lightest, where SciPy adds them up",
        legend.name(tail as usize),
        legend.name(head as usize)
    )))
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
            explanation: self.explanation,
        };
        let share = with_columns!(self, columns => Share::from_columns(holder, count, columns, heaviest, fingerprint));
        Ok((share.map_err(|error| advise(error, &legend))?, legend))
    }
}
