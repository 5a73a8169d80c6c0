//! Solves sparse symmetric systems of one pattern, by `L D Lᵀ` in an order of minimum degree.
//!
//! Markets are hubs and spokes, so the spokes go first and leave little fill.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use foldhash::HashSet;

use crate::market::search::budget::{Budget, Exhausted};

/// The rounding error of a pivot, as a share of its diagonal entry.
const NOISE: f64 = 1e-15;

/// How many multiplications count for one step of work.
const PRODUCTS_PER_STEP: u64 = 16;

pub(super) struct Cholesky {
    /// When each unknown is eliminated. Rows and columns are numbered so.
    turns: Vec<usize>,
    /// The entries below the diagonal, by column and then by row.
    starts: Vec<usize>,
    rows: Vec<u32>,
    values: Vec<f64>,
    diagonal: Vec<f64>,
    /// The column and the place of each row's entries.
    by_row: Vec<Vec<(u32, u32)>>,
    /// What one factorisation costs.
    pub(super) steps: u64,
}

impl Cholesky {
    /// `pairs` are the unknowns that share an entry.
    pub(super) fn new(
        size: usize,
        pairs: impl Iterator<Item = [usize; 2]>,
        budget: &Budget,
    ) -> Result<Self, Exhausted> {
        let mut neighbours = vec![HashSet::<usize>::default(); size];
        for [a, b] in pairs {
            neighbours[a].insert(b);
            neighbours[b].insert(a);
        }
        let mut heap: BinaryHeap<_> = (0..size)
            .map(|unknown| Reverse((neighbours[unknown].len(), unknown)))
            .collect();
        let (mut turns, mut columns) = (vec![usize::MAX; size], Vec::<Vec<usize>>::new());
        while let Some(Reverse((degree, unknown))) = heap.pop() {
            if turns[unknown] != usize::MAX || degree != neighbours[unknown].len() {
                continue;
            }
            // What is left will fill in, so it is taken as dense.
            if degree > 8 && 4 * degree > size - columns.len() {
                break;
            }
            budget.spend((degree * degree) as u64)?;
            let column: Vec<usize> = neighbours[unknown].drain().collect();
            for &other in &column {
                neighbours[other].remove(&unknown);
                neighbours[other].extend(column.iter().filter(|&&third| third != other));
                heap.push(Reverse((neighbours[other].len(), other)));
            }
            turns[unknown] = columns.len();
            columns.push(column);
        }
        let rest = turns.iter_mut().filter(|turn| **turn == usize::MAX);
        rest.zip(columns.len()..)
            .for_each(|(turn, next)| *turn = next);
        budget
            .spend(((size - columns.len()) as u64).saturating_pow(3) / (6 * PRODUCTS_PER_STEP))?;

        let (mut starts, mut rows, mut by_row, mut products) =
            (vec![0], Vec::new(), vec![Vec::new(); size], 0);
        for column in 0..size {
            match columns.get(column) {
                Some(others) => rows.extend(others.iter().map(|&other| turns[other] as u32)),
                None => rows.extend(column as u32 + 1..size as u32),
            }
            let own = &mut rows[starts[column]..];
            own.sort_unstable();
            for (&row, place) in own.iter().zip(starts[column] as u32..) {
                by_row[row as usize].push((column as u32, place));
            }
            products += (own.len() as u64).pow(2) / 2;
            starts.push(rows.len());
        }
        Ok(Self {
            turns,
            starts,
            values: vec![0.0; rows.len()],
            rows,
            diagonal: vec![0.0; size],
            by_row,
            steps: products / PRODUCTS_PER_STEP,
        })
    }

    /// Where the entry of one of the pairs is kept.
    pub(super) fn place(&self, pair: [usize; 2]) -> usize {
        let [a, b] = pair.map(|unknown| self.turns[unknown]);
        let rows = &self.rows[self.column(a.min(b))];
        self.starts[a.min(b)] + rows.partition_point(|&row| (row as usize) < a.max(b))
    }

    fn column(&self, column: usize) -> std::ops::Range<usize> {
        self.starts[column]..self.starts[column + 1]
    }

    /// Factors the matrix with this diagonal, and the sum of the `entries` at each place.
    pub(super) fn factor(&mut self, diagonal: &[f64], entries: impl Iterator<Item = (usize, f64)>) {
        self.values.fill(0.0);
        entries.for_each(|(place, value)| self.values[place] += value);
        for (&turn, &value) in self.turns.iter().zip(diagonal) {
            self.diagonal[turn] = value;
        }
        let (mut sums, mut noise) = (vec![0.0; diagonal.len()], vec![0.0; diagonal.len()]);
        for column in 0..diagonal.len() {
            let mut pivot = self.diagonal[column];
            noise[column] = NOISE * pivot;
            for &(earlier, place) in &self.by_row[column] {
                let (earlier, place) = (earlier as usize, place as usize);
                let scale = self.values[place] * self.diagonal[earlier];
                pivot -= scale * self.values[place];
                noise[column] += noise[earlier] * self.values[place].powi(2);
                let below = place + 1..self.starts[earlier + 1];
                let (rows, values) = (&self.rows[below.clone()], &self.values[below]);
                if rows.len() == sums.len() - column - 1 {
                    let dense = sums[column + 1..].iter_mut().zip(values);
                    dense.for_each(|(sum, value)| *sum += scale * value);
                } else {
                    let sparse = rows.iter().zip(values);
                    sparse.for_each(|(&row, value)| sums[row as usize] += scale * value);
                }
            }
            // A pivot that is lost in its error is taken too large, which only shortens the step.
            pivot = pivot.max(noise[column]);
            self.diagonal[column] = pivot;
            for place in self.column(column) {
                let sum = std::mem::take(&mut sums[self.rows[place] as usize]);
                self.values[place] = (self.values[place] - sum) / pivot;
            }
        }
    }

    pub(super) fn solve(&self, right: impl Iterator<Item = f64>) -> Vec<f64> {
        let mut x = vec![0.0; self.turns.len()];
        self.turns
            .iter()
            .zip(right)
            .for_each(|(&turn, value)| x[turn] = value);
        for column in 0..x.len() {
            for place in self.column(column) {
                x[self.rows[place] as usize] -= self.values[place] * x[column];
            }
        }
        for column in (0..x.len()).rev() {
            let term = |place: usize| self.values[place] * x[self.rows[place] as usize];
            x[column] =
                x[column] / self.diagonal[column] - self.column(column).map(term).sum::<f64>();
        }
        self.turns.iter().map(|&turn| x[turn]).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_solution_gives_back_its_right_side() {
        let mut random = fastrand::Rng::with_seed(1);
        for size in 2..60 {
            let mut pairs: Vec<_> = (0..random.usize(..8 * size))
                .map(|_| [(); 2].map(|()| random.usize(..size)))
                .collect();
            pairs.retain(|[a, b]| a != b);
            let mut diagonal = vec![0.5; size];
            pairs.iter().flatten().for_each(|&end| diagonal[end] += 1.0);
            let mut matrix =
                Cholesky::new(size, pairs.iter().copied(), &Budget::new(u64::MAX, None)).unwrap();
            let entries: Vec<_> = pairs
                .iter()
                .map(|&pair| (matrix.place(pair), -1.0))
                .collect();
            matrix.factor(&diagonal, entries.into_iter());
            let x = matrix.solve((0..size).map(|row| row as f64));
            let mut product: Vec<f64> = x.iter().zip(&diagonal).map(|(x, d)| x * d).collect();
            for [a, b] in pairs {
                product[a] -= x[b];
                product[b] -= x[a];
            }
            assert!((0..size).all(|row| (product[row] - row as f64).abs() < 1e-9));
        }
    }
}
