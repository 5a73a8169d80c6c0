//! The best few paths, and random ones, where all edges point forward.
