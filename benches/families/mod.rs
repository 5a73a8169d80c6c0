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

    /// Streets of a grid with a third missing, cut by junctions, and a fast road every 32 blocks.
    pub fn road(side: usize) -> Self {
        let mut rng = Rng::with_seed(6);
        let mut family = Self {
            vertices: side * side,
            edges: Vec::new(),
        };
        for at in 0..side * side {
            let (column, row) = (at % side, at / side);
            for (next, exists, line) in [
                (at + 1, column + 1 < side, row),
                (at + side, row + 1 < side, column),
            ] {
                let is_fast = line % 32 == 0;
                if exists && (is_fast || rng.u8(..3) > 0) {
                    let time = rng.i64(100..1000) / if is_fast { 4 } else { 1 };
                    family.edges.extend([(at, next, time), (next, at, time)]);
                }
            }
        }
        family
    }

    /// A random graph with a negative triangle for every 100 vertices.
    pub fn short_cycles(vertices: usize, edges: usize) -> Self {
        let mut rng = Rng::with_seed(7);
        let mut family = Self {
            vertices,
            edges: Vec::new(),
        };
        for i in 0..edges {
            let from = if i == 0 { 0 } else { rng.usize(..vertices) };
            family
                .edges
                .push((from, rng.usize(..vertices), rng.i64(1..=10_000)));
        }
        for _ in 0..vertices / 100 {
            let [a, b, c] = [(); 3].map(|()| rng.usize(..vertices));
            family.edges.extend([(a, b, 0), (b, c, 0), (c, a, -1)]);
        }
        family.reweighted()
    }

    /// A light path with a few negative edges, and jumps that are always a little worse.
    pub fn express(vertices: usize) -> Self {
        let mut rng = Rng::with_seed(8);
        let mut family = Self::light_ring(vertices);
        for _ in 0..4 * vertices {
            let (from, far) = (
                rng.usize(..vertices),
                1 + (vertices as f64).powf(rng.f64()) as usize,
            );
            if from + far < vertices {
                family
                    .edges
                    .push((from, from + far, rng.usize(far + 1..=2 * far) as i64));
            }
        }
        family
    }

    /// The same path among heavy random edges.
    pub fn ring(vertices: usize) -> Self {
        let mut rng = Rng::with_seed(9);
        let mut family = Self::light_ring(vertices);
        let heavy = |_| {
            (
                rng.usize(..vertices),
                rng.usize(..vertices),
                rng.i64(0..5 * vertices as i64),
            )
        };
        family.edges.extend((0..3 * vertices).map(heavy));
        family
    }

    fn light_ring(vertices: usize) -> Self {
        let step = |i: usize| {
            (
                i,
                (i + 1) % vertices,
                if i % 20_000 == 10_000 { -1 } else { 1 },
            )
        };
        Self {
            vertices,
            edges: (0..vertices).map(step).collect(),
        }
    }

    /// Bad for subtree disassembly: a path, every third vertex of which feeds a hub.
    pub fn bfct(k: usize) -> Self {
        let hub = 3 * k - 2;
        let path = (1..hub).map(|i| (i - 1, i, -1));
        Self::with_leaves(
            k,
            hub,
            path.chain((0..hub).step_by(3).map(|i| (i, hub, -1))),
        )
    }

    /// Bad for Dijkstra-like orders: a path with shortcuts, every other vertex of which feeds a hub.
    pub fn rd2(k: usize) -> Self {
        let hub = 2 * k;
        let path = (1..hub).map(|i| (i - 1, i, -1));
        let shortcuts = (2..hub).step_by(2).map(|i| (i - 2, i, -1));
        let offers = (1..hub).step_by(2).map(|i| (i, hub, -1));
        Self::with_leaves(k, hub, path.chain(shortcuts).chain(offers))
    }

    /// Bad for plain Goldberg-Radzik: a rising path that offers a hub ever better distances.
    pub fn gor(k: usize) -> Self {
        let start = [(0, 1, -3 * k as i64), (0, k, -1)];
        let path = (2..k).map(|i| (i - 1, i, 1));
        let offers = (1..k).map(|i| (i, k, 2 * (k - 1 - i) as i64));
        Self::with_leaves(k, k, start.into_iter().chain(path).chain(offers))
    }

    fn with_leaves(k: usize, hub: usize, core: impl Iterator<Item = (usize, usize, i64)>) -> Self {
        let leaves = (hub + 1..=hub + k).map(|leaf| (hub, leaf, -1));
        Self {
            vertices: hub + k + 1,
            edges: core.chain(leaves).collect(),
        }
    }

    /// A weight that makes an edge useless, where the graph is one of the chains above.
    fn heavy(&self) -> i64 {
        2 * self.vertices as i64
    }

    /// Copies in a row, the last vertex of each leading to the first of the next.
    pub fn in_series(&self, copies: usize) -> Self {
        let mut edges = Vec::new();
        for first in (0..copies).map(|copy| copy * self.vertices) {
            edges.extend(first.checked_sub(1).map(|last| (last, first, 0)));
            edges.extend(
                self.edges
                    .iter()
                    .map(|&(from, to, w)| (first + from, first + to, w)),
            );
        }
        Self {
            vertices: copies * self.vertices,
            edges,
        }
    }

    /// Adds a heavy edge from the last vertex to the source.
    pub fn closed(mut self) -> Self {
        self.edges.push((self.vertices - 1, 0, self.heavy()));
        self
    }

    /// Adds a heavy edge against each edge.
    pub fn two_way(mut self) -> Self {
        let heavy = self.heavy();
        let back: Vec<_> = self
            .edges
            .iter()
            .map(|&(from, to, _)| (to, from, heavy))
            .collect();
        self.edges.extend(back);
        self
    }

    /// Adds five heavy random edges for each edge.
    pub fn tangled(mut self) -> Self {
        let (mut rng, heavy) = (Rng::with_seed(4), self.heavy());
        for _ in 0..5 * self.edges.len() {
            self.edges.push((
                rng.usize(..self.vertices),
                rng.usize(..self.vertices),
                heavy,
            ));
        }
        self
    }

    /// Tangles and shuffles it, below a new source with an edge to every vertex.
    pub fn augmented(self) -> Self {
        let Self { vertices, edges } = self.tangled();
        let moved = edges.into_iter().map(|(from, to, w)| (from + 1, to + 1, w));
        let edges = moved
            .chain((1..=vertices).map(|vertex| (0, vertex, 0)))
            .collect();
        Self {
            vertices: vertices + 1,
            edges,
        }
        .shuffled()
    }

    /// Shifts the weights by random potentials, which changes no path and no cycle.
    pub fn reweighted(mut self) -> Self {
        let mut rng = Rng::with_seed(10);
        let potential: Vec<i64> = (0..self.vertices).map(|_| rng.i64(0..100_000)).collect();
        for (from, to, weight) in &mut self.edges {
            *weight += potential[*from] - potential[*to];
        }
        self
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
