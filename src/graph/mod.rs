//! Directed graphs with weighted edges.
