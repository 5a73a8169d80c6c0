//! What the user says of a graph file.

/// How to read a graph file.
#[derive(Clone, Debug, Default)]
pub struct GraphOptions {
    pub(super) undirected: bool,
    pub(super) directed: bool,
    pub(super) round: Option<u32>,
}

impl GraphOptions {
    /// Edges run one way unless the file says not, and weights are kept exactly.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes every edge run both ways.
    #[must_use]
    pub fn undirected(mut self, undirected: bool) -> Self {
        self.undirected = undirected;
        self
    }

    /// Makes every edge run one way, though the file calls itself undirected.
    #[must_use]
    pub fn directed(mut self, directed: bool) -> Self {
        self.directed = directed;
        self
    }

    /// Rounds weights to so many decimal places: upwards, so that no cycle turns negative by it.
    #[must_use]
    pub fn round(mut self, places: u32) -> Self {
        self.round = Some(places);
        self
    }
}
