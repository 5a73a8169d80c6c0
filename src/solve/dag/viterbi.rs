//! Viterbi's algorithm: Bellman-Ford in one pass, for graphs whose edges all point forward.
//!
//! When the pass comes to a vertex, every edge into it has been relaxed, so its label is final and
//! no second round is needed. Edges are asked for one vertex at a time and need not be stored.

use std::hint::select_unpredictable;
use std::ops::Add;

/// A number that adds up along a path. The caller rules out overflow.
pub(crate) trait Cost: Copy + PartialOrd + Add<Output = Self> {
    /// Above the cost of every path.
    const UNREACHED: Self;
}

macro_rules! costs {
    ($($number:ident::$top:ident),*) => {
        $(impl Cost for $number {
            const UNREACHED: Self = $number::$top;
        })*
    };
}
costs!(i32::MAX, i64::MAX, i128::MAX, f32::INFINITY, f64::INFINITY);

/// A source of edges over the vertices `0..vertices()`, of which there are fewer than 2^32.
pub(crate) trait Edges {
    type Cost: Cost;
    /// What a path remembers about an edge.
    type Tag: Copy;

    fn vertices(&self) -> usize;

    /// The next vertex that the edges given so far may have reached.
    #[inline]
    fn after(&self, vertex: usize) -> usize {
        vertex + 1
    }

    /// Calls `edge(to, cost, tag)` for each edge out of `from`, always with `to > from`.
    ///
    /// A pass asks in ascending order, and only about the vertices that it has reached. An infinite
    /// float stands for no edge, which spares a source the branch.
    fn leaving(&mut self, from: usize, edge: impl FnMut(usize, Self::Cost, Self::Tag));
}

/// What a vertex keeps of the paths that arrive at it.
pub(crate) trait Label<C, T>: Copy {
    fn unreached() -> Self;

    fn is_reached(&self) -> bool;

    /// Takes in the paths of `tail`, the label of the vertex `from`, extended by one edge.
    fn relax(&mut self, tail: &Self, from: u32, cost: C, tag: T);
}

/// The cheapest path's cost and last edge. Of equal paths, the one that arrived first stays.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Best<C, T> {
    pub cost: C,
    /// [`NO_PARENT`] at a source that no path improves, and at an unreached vertex.
    pub parent: u32,
    pub tag: T,
}

pub(crate) const NO_PARENT: u32 = u32::MAX;

impl<C, T: Default> Best<C, T> {
    /// The label of a vertex at which paths begin with `cost`.
    pub fn source(cost: C) -> Self {
        Self {
            cost,
            parent: NO_PARENT,
            tag: T::default(),
        }
    }
}

impl<C: Cost, T: Copy + Default> Label<C, T> for Best<C, T> {
    fn unreached() -> Self {
        Self::source(C::UNREACHED)
    }

    #[inline]
    fn is_reached(&self) -> bool {
        self.cost < C::UNREACHED
    }

    #[inline]
    fn relax(&mut self, tail: &Self, from: u32, cost: C, tag: T) {
        let cost = tail.cost + cost;
        let better = cost < self.cost;
        self.parent = select_unpredictable(better, from, self.parent);
        self.tag = select_unpredictable(better, tag, self.tag);
        self.cost = if better { cost } else { self.cost };
    }
}

/// Fills `labels` with one label for each vertex, from the paths that begin at `sources`.
#[inline]
pub(crate) fn solve<E: Edges, L: Label<E::Cost, E::Tag>>(
    edges: &mut E,
    sources: impl IntoIterator<Item = (usize, L)>,
    labels: &mut Vec<L>,
) {
    solve_with(edges, sources, labels, |_| {});
}

/// As [`solve`], and before each vertex is left, `adjust` sees its label and all the later ones.
#[inline]
pub(crate) fn solve_with<E: Edges, L: Label<E::Cost, E::Tag>>(
    edges: &mut E,
    sources: impl IntoIterator<Item = (usize, L)>,
    labels: &mut Vec<L>,
    mut adjust: impl FnMut(&mut [L]),
) {
    labels.clear();
    labels.resize(edges.vertices(), L::unreached());
    let labels = labels.as_mut_slice();
    for (vertex, label) in sources {
        labels[vertex] = label;
    }
    let mut from = 0;
    while from < labels.len() {
        if labels[from].is_reached() {
            adjust(&mut labels[from..]);
            let tail = labels[from];
            edges.leaving(from, |to, cost, tag| {
                debug_assert!(to > from, "the edge {from} -> {to} does not point forward");
                labels[to].relax(&tail, from as u32, cost, tag);
            });
        }
        from = edges.after(from);
    }
}
