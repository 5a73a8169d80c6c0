//! One process's part of a graph.

use std::marker::PhantomData;

use super::{Adjacency, Columns, Number, Stored, checked_vertex, within_limit};
use crate::{MAX_EDGES, MAX_VERTICES, Result, Weight};

/// The edges that one process of a [`Cluster`](crate::Cluster) keeps, and a fingerprint of them all.
#[derive(Clone, Debug)]
pub struct Share<W> {
    pub(crate) rows: Stored,
    pub(crate) vertex_count: usize,
    pub(crate) holder: Holder,
    pub(crate) fingerprint: blake3::Hash,
    weight: PhantomData<W>,
}

impl<W: Weight> Share<W> {
    pub(crate) fn of_edges(
        holder: Holder,
        vertex_count: usize,
        edges: impl IntoIterator<Item = (usize, usize, W)>,
    ) -> Result<Self> {
        let mut fingerprint = Fingerprint::default();
        let (mut columns, mut heaviest) = (Columns::default(), Number::Integer(0));
        for (from, to, weight) in edges {
            let [tail, head] = [from, to].map(|vertex| checked_vertex(vertex, vertex_count));
            let (tail, head, number) = (tail?, head?, weight.into_number().finite(from, to)?);
            fingerprint.edge(
                tail,
                head,
                number
                    .whole()
                    .unwrap_or_else(|| number.float().to_bits().into()),
            );
            heaviest = heaviest.heavier(number);
            if let Some(row) = holder.row(tail) {
                columns.push(row, head, weight);
            }
        }
        Self::from_columns(holder, vertex_count, columns, heaviest, fingerprint)
    }

    /// `heaviest` is over all edges, so that every process chooses the same type of label.
    pub(crate) fn from_columns<T: Weight>(
        holder: Holder,
        vertex_count: usize,
        columns: Columns<T>,
        heaviest: Number,
        mut fingerprint: Fingerprint,
    ) -> Result<Self> {
        within_limit("vertices", vertex_count as u64, MAX_VERTICES)?;
        within_limit("edges", columns.len() as u64, MAX_EDGES)?;
        fingerprint.bytes(format!("{vertex_count} {heaviest:?}").as_bytes());
        let rows = Adjacency::new(vertex_count.div_ceil(holder.processes as usize), columns);
        let rows = Stored::reaching(rows, heaviest.times(vertex_count))?;
        Ok(Self {
            rows,
            vertex_count,
            holder,
            fingerprint: fingerprint.finish(),
            weight: PhantomData,
        })
    }
}

/// Which process of how many keeps a share.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Holder {
    pub(crate) process: u32,
    pub(crate) processes: u32,
}

impl Holder {
    /// The row of the edges that leave `tail`, if they are this process's to keep.
    #[inline]
    pub(crate) fn row(self, tail: u32) -> Option<u32> {
        (tail % self.processes == self.process).then_some(tail / self.processes)
    }
}

/// A hash that takes many small pieces quickly.
#[derive(Default)]
pub(crate) struct Fingerprint {
    hasher: blake3::Hasher,
    unhashed: Vec<u8>,
}

impl Fingerprint {
    #[inline]
    pub(crate) fn edge(&mut self, tail: u32, head: u32, weight: i128) {
        self.bytes(&(u64::from(tail) << 32 | u64::from(head)).to_le_bytes());
        self.bytes(&weight.to_le_bytes());
    }

    #[inline]
    pub(crate) fn bytes(&mut self, bytes: &[u8]) {
        self.unhashed.extend_from_slice(bytes);
        if self.unhashed.len() >= 1 << 16 {
            self.hasher.update(&self.unhashed);
            self.unhashed.clear();
        }
    }

    pub(crate) fn finish(mut self) -> blake3::Hash {
        self.hasher.update(&self.unhashed).finalize()
    }
}
