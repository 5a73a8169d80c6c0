//! Exhaustive search in exact fractions, sharing no code with the library.

use std::cmp::Ordering;

use num_bigint::BigUint;

#[derive(Clone, Debug)]
pub struct Fraction(BigUint, BigUint);

impl Fraction {
    pub fn new(above: u128, below: u128) -> Self {
        Self(above.into(), below.into())
    }

    pub fn times(&self, other: &Self) -> Self {
        Self(&self.0 * &other.0, &self.1 * &other.1)
    }

    pub fn inverse(&self) -> Self {
        Self(self.1.clone(), self.0.clone())
    }

    pub fn compare(&self, other: &Self) -> Ordering {
        (&self.0 * &other.1).cmp(&(&other.0 * &self.1))
    }

    /// To 60 places, which is exact for the fractions that become quotes.
    pub fn decimal(&self) -> String {
        format!("{}e-60", &self.0 * BigUint::from(10_u8).pow(60) / &self.1)
    }

    pub fn to_f64(&self) -> f64 {
        self.decimal().parse().unwrap()
    }
}

pub fn name(currency: usize) -> String {
    format!("C{currency}")
}

pub fn numbers(path: &[String]) -> Vec<usize> {
    path.iter().map(|name| name[1..].parse().unwrap()).collect()
}

/// Every path of at most `hops` legs that repeats no currency, unless by ending at its start.
pub fn simple_paths(
    size: usize,
    [from, to]: [usize; 2],
    hops: usize,
    has_edge: &dyn Fn(usize, usize) -> bool,
) -> Vec<Vec<usize>> {
    let (mut complete, mut open) = (Vec::new(), vec![vec![from]]);
    while let Some(path) = open.pop() {
        for next in (0..size).filter(|&next| has_edge(path[path.len() - 1], next)) {
            if next == to {
                complete.push([&path[..], &[next]].concat());
            } else if path.len() < hops && !path.contains(&next) {
                open.push([&path[..], &[next]].concat());
            }
        }
    }
    complete
}

/// The best rate for each ordered pair.
pub struct Table(pub Vec<Vec<Option<Fraction>>>);

impl Table {
    pub fn offer(&mut self, from: usize, to: usize, rate: Fraction) {
        let best = &mut self.0[from][to];
        *best = best
            .take()
            .into_iter()
            .chain([rate])
            .max_by(Fraction::compare);
    }

    pub fn rate(&self, path: &[usize]) -> Fraction {
        let rates = path
            .windows(2)
            .map(|leg| self.0[leg[0]][leg[1]].as_ref().expect("no such leg"));
        rates.fold(Fraction::new(1, 1), |product, rate| product.times(rate))
    }

    /// Better rates first, then fewer legs.
    pub fn compare(&self, a: &[usize], b: &[usize]) -> Ordering {
        self.rate(b)
            .compare(&self.rate(a))
            .then(a.len().cmp(&b.len()))
    }

    pub fn routes(&self, from: usize, to: usize, hops: usize) -> Vec<Vec<usize>> {
        simple_paths(self.0.len(), [from, to], hops, &|from, to| {
            self.0[from][to].is_some()
        })
    }

    pub fn cycles_through(&self, root: usize, hops: usize) -> Vec<Vec<usize>> {
        let mut cycles = self.routes(root, root, hops);
        cycles.retain(|cycle| self.rate(cycle).compare(&Fraction::new(1, 1)).is_gt());
        cycles
    }

    pub fn cycles(&self, hops: usize) -> Vec<Vec<usize>> {
        let all = (0..self.0.len()).flat_map(|root| self.cycles_through(root, hops));
        all.filter(|cycle| cycle.iter().min() == cycle.first())
            .collect()
    }

    pub fn reaches(&self, from: usize, to: usize) -> bool {
        from == to || !self.routes(from, to, usize::MAX).is_empty()
    }
}
