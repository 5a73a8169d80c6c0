//! What comes out of a trade as a function of what goes in, in floats.
//!
//! Books, constant products and ranges of concentrated liquidity are made of pieces
//! `a x / (1 + b x)`, and such pieces bound any other pool. They compose into another, so a whole
//! trip is a curve too, and its most profitable size has a closed form. Curves steer the search;
//! what is reported is worked out again exactly.

use super::estimate::{Estimate, Point};

/// Covers the rounding of the floats here, so that pruning by them is safe.
pub(in crate::market) const MARGIN: f64 = 1e-11;

/// A stretch on which `x` more in gives `slope x / (1 + bend x)` more out.
#[derive(Clone, Copy, Debug)]
pub(in crate::market) struct Piece {
    /// How much it takes in, perhaps infinity.
    pub(in crate::market) width: f64,
    pub(in crate::market) slope: f64,
    /// Zero in a book.
    pub(in crate::market) bend: f64,
}

impl Piece {
    pub(in crate::market) fn straight(width: f64, slope: f64) -> Self {
        Self {
            width,
            slope,
            bend: 0.0,
        }
    }

    fn output(&self, input: f64) -> f64 {
        self.slope / (input.recip() + self.bend)
    }

    /// The inverse of `output`, for less than the whole piece yields.
    fn input(&self, output: f64) -> f64 {
        (self.slope / output - self.bend).max(0.0).recip()
    }

    /// What is left once `input` has gone in.
    fn after(&self, input: f64) -> Self {
        let damping = 1.0 + self.bend * input;
        Self {
            width: self.width - input,
            slope: self.slope / (damping * damping),
            bend: self.bend / damping,
        }
    }

    /// The input up to which one more unit in gives more than one out, when the slope at the
    /// start is `1 + excess`.
    fn worthwhile(&self, excess: f64) -> f64 {
        let unbounded = excess / ((1.0 + excess).sqrt() + 1.0) / self.bend;
        unbounded.min(self.width)
    }
}

/// Pieces end to end, each no steeper than the one before.
#[derive(Clone, Debug)]
pub(in crate::market) struct Curve(pub(in crate::market) Vec<Piece>);

impl Estimate for Curve {
    fn at(&self, input: f64) -> Option<Point> {
        let (mut left, mut output) = (input, 0.0);
        for piece in &self.0 {
            if left <= piece.width {
                return Some(Point {
                    output: output + piece.output(left),
                    slope: piece.after(left).slope,
                });
            }
            output += piece.output(piece.width);
            left -= piece.width;
        }
        (left <= input * MARGIN).then_some(Point { output, slope: 0.0 })
    }

    fn input(&self, output: f64) -> Option<f64> {
        let (mut left, mut input) = (output, 0.0);
        for piece in &self.0 {
            let whole = piece.output(piece.width);
            if left <= whole {
                return Some(input + piece.input(left));
            }
            input += piece.width;
            left -= whole;
        }
        (left <= output * MARGIN).then_some(input)
    }

    fn limit(&self) -> f64 {
        self.0.iter().map(|piece| piece.width).sum()
    }

    fn most_output(&self) -> f64 {
        self.0.iter().map(|piece| piece.output(piece.width)).sum()
    }
}

impl Curve {
    /// The tangents of a smooth trade at inputs in geometric steps. It is concave, so they lie
    /// above it.
    pub(super) fn of_tangents(trade: &impl Estimate) -> Self {
        let Some(mut last) = trade.at(0.0) else {
            return Self(Vec::new());
        };
        let (scale, flat) = (trade.most_output() / last.slope, last.slope * 1e-12);
        let (mut pieces, mut touched, mut covered) = (Vec::new(), 0.0, 0.0);
        for input in (-32..32).map(|step| scale * (f64::from(step) / 2.0).exp2()) {
            let Some(next) = trade.at(input).filter(|next| next.slope > flat) else {
                break;
            };
            if next.slope < last.slope {
                let step = input - touched;
                let above = next.output - last.output - next.slope * step;
                let meeting = touched + (above / (last.slope - next.slope)).max(0.0).min(step);
                pieces.push(Piece::straight(meeting - covered, last.slope));
                (last, touched, covered) = (next, input, meeting);
            }
        }
        pieces.push(Piece::straight(f64::INFINITY, last.slope));
        pieces.retain(|piece| piece.width > 0.0);
        Self(pieces)
    }

    /// Whether this surely takes all that `other` does, and yields no less for any of it.
    pub(in crate::market) fn dominates(&self, other: &Self) -> bool {
        let ([ours, ..], [theirs, ..]) = (&self.0[..], &other.0[..]) else {
            return false;
        };
        if other.0.len() == 1 && ours.width >= theirs.width && ours.slope >= theirs.slope {
            // The reciprocal of a piece's average rate is linear, so its two ends decide.
            return ours.output(theirs.width) >= theirs.output(theirs.width);
        }
        // This is concave, so it lies above a straight piece if it does at both ends.
        let (mut input, mut output) = (0.0, 0.0);
        other.0.iter().all(|piece| {
            (input, output) = (input + piece.width, output + piece.width * piece.slope);
            self.output(input).is_some_and(|own| own >= output)
        })
    }

    /// This trade and then `next`, as far as both can go.
    pub(in crate::market) fn then(&self, next: &Self) -> Self {
        let (mut firsts, mut seconds) = (self.0.iter().copied(), next.0.iter().copied());
        let (mut first, mut second) = (firsts.next(), seconds.next());
        let mut pieces = Vec::with_capacity(self.0.len());
        while let (Some(inner), Some(outer)) = (first, second) {
            let passed = inner.output(inner.width);
            let width = if passed <= outer.width {
                (first, second) = (firsts.next(), Some(outer.after(passed)));
                inner.width
            } else {
                let width = inner.input(outer.width).min(inner.width);
                (first, second) = (Some(inner.after(width)), seconds.next());
                width
            };
            let bend = inner.bend + inner.slope * outer.bend;
            pieces.push(Piece {
                width,
                slope: inner.slope * outer.slope,
                bend,
            });
        }
        Self(pieces)
    }

    /// The greatest profit, if the output goes back into the first currency at `rate`; `None`
    /// if even the first unit loses.
    pub(in crate::market) fn best_profit(&self, rate: f64) -> Option<f64> {
        let gaining = self.0.iter().take_while(|piece| piece.slope * rate > 1.0);
        let profit = |piece: &Piece| {
            let size = piece.worthwhile(piece.slope * rate - 1.0);
            piece.output(size) * rate - size
        };
        gaining.map(profit).reduce(|sum, profit| sum + profit)
    }

    /// The least input with the greatest profit, for a cycle whose first unit gains `gain`.
    ///
    /// The gain is passed in because it may be too small to show in the first slope.
    pub(in crate::market) fn best_size(&self, gain: f64) -> f64 {
        let Some((first, rest)) = self.0.split_first() else {
            return 0.0;
        };
        let gaining = rest
            .iter()
            .take_while(|piece| piece.slope > 1.0 + 16.0 * f64::EPSILON);
        first.worthwhile(gain)
            + gaining
                .map(|piece| piece.worthwhile(piece.slope - 1.0))
                .sum::<f64>()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn book_then_pool() -> [Curve; 2] {
        let book = Curve(vec![Piece::straight(10.0, 3.0), Piece::straight(90.0, 2.0)]);
        [
            book,
            Curve(vec![Piece {
                width: f64::INFINITY,
                slope: 1.0,
                bend: 0.01,
            }]),
        ]
    }

    #[test]
    fn a_composed_curve_equals_its_trades_in_turn() {
        let [book, pool] = book_then_pool();
        let limit = Curve(vec![Piece::straight(500.0, 1.0)]);
        for (first, second) in [(&book, &pool), (&pool, &book)] {
            let both = limit.then(first).then(second);
            for input in [0.5, 10.0, 12.0, 99.0] {
                let output = second.output(first.output(input).unwrap()).unwrap();
                assert!((both.output(input).unwrap() / output - 1.0).abs() < MARGIN);
                assert!((both.input(output).unwrap() / input - 1.0).abs() < MARGIN);
            }
        }
        assert_eq!(book.then(&pool).output(101.0), None);
        assert_eq!(pool.input(101.0), None);
    }

    #[test]
    fn the_best_size_is_where_the_slope_is_one() {
        let [book, pool] = book_then_pool();
        let both = book.then(&pool);
        // 2 / (1 + (10 + 2x) / 100)^2 = 1
        let size = (100.0 * (2_f64.sqrt() - 1.0) - 10.0) / 2.0;
        assert!((both.best_size(2.0) - size).abs() < MARGIN);
        assert!(
            (both.best_profit(1.0).unwrap() - (both.output(size).unwrap() - size)).abs() < MARGIN
        );
    }
}
