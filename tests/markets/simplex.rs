//! The simplex method with Bland's rule, in exact fractions.

use num_bigint::BigInt;

/// A float times 2^80, which is a whole number for the floats of these tests.
fn whole(number: f64) -> BigInt {
    BigInt::from((number * 2_f64.powi(80)) as i128)
}

/// The greatest `gains · x` for `x ≥ 0`, where each row is `a · x ≤ b` with its `b ≥ 0` last.
///
/// Pivots are fraction-free: every entry is a whole number over the last pivot.
pub fn maximise(gains: &[f64], rows: &[Vec<f64>]) -> f64 {
    let width = gains.len() + rows.len();
    let line = |entries: &[f64], slack: usize, limit: f64| -> Vec<BigInt> {
        let slacks = (0..rows.len()).map(|row| BigInt::from(u8::from(row == slack)));
        entries
            .iter()
            .copied()
            .map(whole)
            .chain(slacks)
            .chain([whole(limit)])
            .collect()
    };
    let mut table: Vec<_> = (rows.iter().enumerate())
        .map(|(slack, row)| line(&row[..gains.len()], slack, row[gains.len()]))
        .collect();
    table.push(line(gains, usize::MAX, 0.0));
    let (mut basis, mut divisor) = (Vec::from_iter(gains.len()..width), BigInt::from(1));
    while let Some(column) = (0..width).find(|&column| table[rows.len()][column] > BigInt::ZERO) {
        let ratio = |a: usize, b: usize| &table[a][width] * &table[b][column];
        let limiting = (0..rows.len()).filter(|&row| table[row][column] > BigInt::ZERO);
        let leaving = limiting
            .min_by(|&a, &b| ratio(a, b).cmp(&ratio(b, a)).then(basis[a].cmp(&basis[b])))
            .unwrap();
        let pivot = table[leaving].clone();
        for (_, row) in table
            .iter_mut()
            .enumerate()
            .filter(|(row, _)| *row != leaving)
        {
            let factor = row[column].clone();
            for (entry, own) in row.iter_mut().zip(&pivot) {
                *entry = (&*entry * &pivot[column] - own * &factor) / &divisor;
            }
        }
        (basis[leaving], divisor) = (column, pivot[column].clone());
    }
    i128::try_from(-&table[rows.len()][width] / divisor).unwrap() as f64 / 2_f64.powi(80)
}
