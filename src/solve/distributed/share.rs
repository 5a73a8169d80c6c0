//! Makes the share of a graph that one process of a cluster keeps.

use super::Cluster;
#[cfg(feature = "input")]
use crate::{GraphOptions, Legend, input::Source};
use crate::{Result, Share, Weight};

impl<W: Weight> Share<W> {
    /// Streams the whole graph, which every process must give in the same order, and keeps a part.
    ///
    /// # Errors
    ///
    /// As [`Graph::from_edges`](crate::Graph::from_edges). The limit on edges is for each share.
    pub fn from_edges(
        cluster: &Cluster,
        vertex_count: usize,
        edges: impl IntoIterator<Item = (usize, usize, W)>,
    ) -> Result<Self> {
        Self::of_edges(cluster.holder(), vertex_count, edges)
    }
}

#[cfg(feature = "input")]
impl Share<i128> {
    /// Streams a file as [`Graph::read`](crate::Graph::read) does, and keeps only this process's edges.
    pub fn read(
        cluster: &Cluster,
        source: impl Into<Source>,
        options: &GraphOptions,
    ) -> Result<(Self, Legend)> {
        Self::of_file(cluster.holder(), &source.into(), options)
    }
}
