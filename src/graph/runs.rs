//! The heads of a dense graph as runs of consecutive vertices, so that a scan reads only weights.

use std::ops::Range;

/// Runs are kept if they have this many edges on average.
const MEAN_LENGTH: usize = 64;

#[derive(Clone, Debug)]
pub(crate) struct Runs {
    /// The runs of row `v` lie at `offsets[v]..offsets[v + 1]`.
    offsets: Vec<u32>,
    heads: Vec<Range<u32>>,
}

impl Runs {
    /// `None` unless these rows, which have `edges` in all, are long runs.
    pub(super) fn of<'a>(
        rows: impl ExactSizeIterator<Item = &'a [u32]>,
        edges: usize,
    ) -> Option<Self> {
        let most = Some(edges / MEAN_LENGTH).filter(|&most| most >= rows.len())?;
        let (mut offsets, mut heads) = (vec![0], Vec::new());
        for row in rows {
            let runs = row.chunk_by(|&head, &next| next == head + 1);
            heads.extend(runs.map(|run| run[0]..run[0] + run.len() as u32));
            if heads.len() > most {
                return None;
            }
            offsets.push(heads.len() as u32);
        }
        Some(Self { offsets, heads })
    }

    /// Adds empty rows.
    pub(super) fn grow_to(&mut self, rows: usize) {
        self.offsets.resize(rows + 1, self.heads.len() as u32);
    }

    /// In the order of the row's edges.
    #[inline]
    pub(crate) fn row(&self, tail: u32) -> &[Range<u32>] {
        let [start, end] = [0, 1].map(|next| self.offsets[tail as usize + next] as usize);
        &self.heads[start..end]
    }
}
