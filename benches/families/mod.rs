//! Seeded graphs on which the engines differ, for benchmarks and tests. Vertex 0 is the source.

use fastrand::Rng;

pub struct Family {
    pub vertices: usize,
    pub edges: Vec<(usize, usize, i64)>,
}

impl Family {
    /// Weights 1..=10,000, shifted by potentials below 100,000: about half are negative, no cycle is.
    fn shifted(vertices: usize, ends: impl IntoIterator<Item = (usize, usize)>) -> Self {
        let mut rng = Rng::with_seed(1);
        let potential: Vec<i64> = (0..vertices).map(|_| rng.i64(0..100_000)).collect();
        let weigh = |(from, to): (usize, usize)| {
            (
                from,
                to,
                rng.i64(1..=10_000) + potential[from] - potential[to],
            )
        };
        Self {
            vertices,
            edges: ends.into_iter().map(weigh).collect(),
        }
    }

    pub fn random(vertices: usize, edges: usize) -> Self {
        let mut rng = Rng::with_seed(2);
        // The first edge makes sure that the source leads somewhere.
        let ends = (0..edges).map(|i| {
            (
                if i == 0 { 0 } else { rng.usize(..vertices) },
                rng.usize(..vertices),
            )
        });
        Self::shifted(vertices, ends)
    }

    /// A random graph with one negative cycle of ten edges planted in it.
    pub fn planted_cycle(vertices: usize, edges: usize) -> Self {
        let mut family = Self::random(vertices, edges);
        let ring = Rng::with_seed(3).choose_multiple(1..vertices, 10);
        // The shift depends on the vertex count alone, so these edges get the same potentials.
        let shifted = Self::shifted(vertices, (0..10).map(|i| (ring[i], ring[(i + 1) % 10])));
        let total: i64 = shifted.edges.iter().map(|edge| edge.2).sum();
        let lowered = shifted
            .edges
            .iter()
            .map(|&(from, to, weight)| (from, to, weight - total / 10 - 1));
        family.edges.extend(lowered);
        family
    }

    pub fn grid(side: usize) -> Self {
        let neighbours = (0..side * side).flat_map(|at| {
            let right = (at % side + 1 < side).then_some(at + 1);
            let below = (at / side + 1 < side).then_some(at + side);
            right
                .into_iter()
                .chain(below)
                .flat_map(move |next| [(at, next), (next, at)])
        });
        Self::shifted(side * side, neighbours)
    }

    pub fn complete(vertices: usize) -> Self {
        let pairs = (0..vertices).flat_map(|from| (0..vertices).map(move |to| (from, to)));
        Self::shifted(vertices, pairs.filter(|(from, to)| from != to))
    }

    /// Bad for subtree disassembly: a backward path, every third vertex of which feeds a hub.
    pub fn aug_bfct(k: usize) -> Self {
        let hub = 3 * k - 2;
        let path = (1..hub).map(|i| (i, i - 1, -1));
        Self::augmented(
            k,
            hub,
            path.chain((0..hub).step_by(3).map(|i| (i, hub, -1))),
        )
    }

    /// Bad for Dijkstra-like orders: a path with shortcuts, every other vertex of which feeds a hub.
    pub fn aug_rd2(k: usize) -> Self {
        let hub = 2 * k;
        let path = (1..hub).map(|i| (i - 1, i, -1));
        let shortcuts = (2..hub).step_by(2).map(|i| (i - 2, i, -1));
        Self::augmented(
            k,
            hub,
            path.chain(shortcuts)
                .chain((1..hub).step_by(2).map(|i| (i, hub, -1))),
        )
    }

    /// Bad for plain Goldberg-Radzik: a rising path that offers a hub ever better distances.
    pub fn aug_gor(k: usize) -> Self {
        let start = [(0, 1, -3 * k as i64), (0, k, -1)];
        let path = (2..k).map(|i| (i - 1, i, 1));
        let offers = (1..k).map(|i| (i, k, 2 * (k - 1 - i) as i64));
        Self::augmented(k, k, start.into_iter().chain(path).chain(offers))
    }

    /// Adds `k` leaves below the hub, a source that reaches all, and five heavy edges for each edge.
    fn augmented(k: usize, hub: usize, core: impl Iterator<Item = (usize, usize, i64)>) -> Self {
        let vertices = hub + k + 2;
        let leaves = (hub + 1..=hub + k).map(|leaf| (hub, leaf, -1));
        let mut edges: Vec<_> = core
            .chain(leaves)
            .map(|(from, to, w)| (from + 1, to + 1, w))
            .collect();
        let mut rng = Rng::with_seed(4);
        for _ in 0..5 * edges.len() {
            edges.push((rng.usize(1..vertices), rng.usize(1..vertices), 6 * k as i64));
        }
        edges.extend((1..vertices).map(|vertex| (0, vertex, 0)));
        Self { vertices, edges }.shuffled()
    }

    /// Renumbers every vertex but the source, and lists the edges in no order.
    pub fn shuffled(mut self) -> Self {
        let mut rng = Rng::with_seed(5);
        let mut number: Vec<usize> = (0..self.vertices).collect();
        rng.shuffle(&mut number[1..]);
        for (from, to, _) in &mut self.edges {
            (*from, *to) = (number[*from], number[*to]);
        }
        rng.shuffle(&mut self.edges);
        self
    }

    pub fn graph(&self) -> bellford::Graph<i64> {
        bellford::Graph::from_edges(self.vertices, self.edges.iter().copied())
            .expect("ends are in range")
    }
}
