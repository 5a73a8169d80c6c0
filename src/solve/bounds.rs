//! Distances to a target within each number of hops.
