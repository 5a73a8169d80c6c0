//! The forward-backward algorithm: how likely each edge is to lie on a random path.

/// An edge whose `weight` is a factor of its paths' probabilities, from 1e-100 to 1e100.
#[derive(Clone, Copy)]
pub(crate) struct Factor<T> {
    pub from: u32,
    pub to: u32,
    pub weight: f64,
    pub tag: T,
}

/// Sums stay within this factor of 1, so that no product overflows.
const UNIT: f64 = 1e100;

/// `value` × [`UNIT`] ^ `exponent`. Long paths leave the range of a float, and logarithms are slow.
#[derive(Clone, Copy, Default)]
struct Mass {
    value: f64,
    exponent: i32,
}

impl Mass {
    #[inline]
    fn times(self, weight: f64) -> Self {
        let (value, step) = match self.value * weight {
            value if value > UNIT => (value / UNIT, 1),
            value if value < 1.0 / UNIT => (value * UNIT, -1),
            value => (value, 0),
        };
        Self {
            value,
            exponent: self.exponent + step,
        }
    }

    /// The value under an exponent that is no lower.
    #[inline]
    fn under(self, exponent: i32) -> f64 {
        match exponent - self.exponent {
            0 => self.value,
            steps => self.value * UNIT.powi(-steps),
        }
    }

    #[inline]
    fn add(&mut self, other: Self) {
        if self.exponent == other.exponent {
            self.value += other.value;
        } else if self.value == 0.0 {
            *self = other;
        } else {
            let exponent = self.exponent.max(other.exponent);
            let value = self.under(exponent) + other.under(exponent);
            *self = Self { value, exponent };
        }
    }
}

/// Buffers that last from one graph to the next.
#[derive(Default)]
pub(crate) struct ForwardBackward {
    masses: Vec<Mass>,
    /// The probability that a path passes each vertex.
    visits: Vec<f64>,
}

impl ForwardBackward {
    /// Calls `visit(edge, probability)` for each edge, from last to first, over the paths from 0 to
    /// `last`. The edges come in order of their source, which 0 must reach.
    #[inline]
    pub fn run<T>(
        &mut self,
        last: usize,
        edges: &[Factor<T>],
        mut visit: impl FnMut(&Factor<T>, f64),
    ) {
        let Self { masses, visits } = self;
        masses.clear();
        masses.resize(last + 1, Mass::default());
        masses[0].value = 1.0;
        for edge in edges {
            let mass = masses[edge.from as usize].times(edge.weight);
            masses[edge.to as usize].add(mass);
        }
        visits.clear();
        visits.resize(last + 1, 0.0);
        visits[last] = 1.0;
        for edge in edges.iter().rev() {
            let (from, to) = (edge.from as usize, edge.to as usize);
            let brought = masses[from].times(edge.weight).under(masses[to].exponent);
            let probability = visits[to] * (brought / masses[to].value);
            visits[from] += probability;
            visit(edge, probability);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Every path from `from` to `last`, as indices of edges.
    fn paths(edges: &[Factor<usize>], from: u32, last: u32) -> Vec<Vec<usize>> {
        if from == last {
            return vec![Vec::new()];
        }
        let leaving = edges.iter().filter(|edge| edge.from == from);
        leaving
            .flat_map(|edge| {
                let rests = paths(edges, edge.to, last).into_iter();
                rests.map(|rest| [vec![edge.tag], rest].concat())
            })
            .collect()
    }

    #[test]
    fn agrees_with_listing_every_path_at_any_scale() {
        let mut random = fastrand::Rng::with_seed(1);
        for round in 0..600 {
            let (last, mut edges) = (random.u32(1..11), Vec::new());
            let (middle, spread) = [(0.0, 4.0), (-70.0, 4.0), (70.0, 4.0), (0.0, 150.0)][round % 4];
            for from in 0..last {
                for to in from + 1..=last.min(from + 3) {
                    let log = middle * f64::from(to - from) + spread * (random.f64() - 0.5);
                    if to == from + 1 || random.bool() {
                        edges.push(Factor {
                            from,
                            to,
                            weight: log.exp(),
                            tag: edges.len(),
                        });
                    }
                }
            }
            let paths = paths(&edges, 0, last);
            let log = |path: &Vec<usize>| path.iter().map(|&at| edges[at].weight.ln()).sum::<f64>();
            let top = paths.iter().map(log).fold(f64::MIN, f64::max);
            let mass = |path: &Vec<usize>| (log(path) - top).exp();
            let total: f64 = paths.iter().map(mass).sum();
            ForwardBackward::default().run(last as usize, &edges, |edge, probability| {
                let through = paths.iter().filter(|path| path.contains(&edge.tag));
                assert!((probability - through.map(mass).sum::<f64>() / total).abs() < 1e-9);
            });
        }
    }
}
