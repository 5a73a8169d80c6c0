//! A semiring of one's own: the path whose narrowest edge is widest.

use bellford::Graph;
use bellford::semiring::{Products, Semiring};

#[derive(Clone, PartialEq)]
struct Width(i64);

impl Semiring for Width {
    fn zero() -> Self {
        Self(0)
    }

    fn one() -> Self {
        Self(i64::MAX)
    }

    fn plus(&self, other: &Self) -> Self {
        Self(self.0.max(other.0))
    }

    fn times(&self, next: &Self) -> Self {
        Self(self.0.min(next.0))
    }
}

fn main() -> bellford::Result<()> {
    let pipes = Graph::from_edges(4, [(0, 1, 10), (1, 3, 4), (0, 2, 7), (2, 3, 6), (3, 0, 9)])?;
    let mut products = Products::new(&pipes, [0], |pipe| Width(pipe.weight))?;
    assert!(products.converge(pipes.vertex_count()));
    println!(
        "the widest path from 0 to 3 carries {}",
        products.values()[3].0
    );
    Ok(())
}
