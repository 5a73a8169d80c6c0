//! One side of an order book: price levels, taken best first.

use std::ops::Range;

use super::Liquidity;
use super::curve::{Curve, Piece};
use crate::decimal::Decimal;
use crate::market::rational::Rational;

#[derive(Debug)]
pub(in crate::market) struct PriceLevel {
    price: Decimal,
    /// What a unit yields, after the fee.
    pub(in crate::market) rate: Rational,
    /// What the whole level takes in and gives out, unless it is endless. Both are decimals, so
    /// that they add cheaply.
    depth: Option<[Rational; 2]>,
}

impl PriceLevel {
    /// `size` is in the base. The fee leaves `kept` of what is received.
    pub(in crate::market) fn new(
        price: &Decimal,
        size: Option<&Decimal>,
        sells_base: bool,
        kept: &Rational,
    ) -> Self {
        let each = Rational::from(price);
        let depth = size.map(Rational::from).map(|size| {
            let cost = &size * &each;
            let (input, gross) = if sells_base {
                (size, cost)
            } else {
                (cost, size)
            };
            [input, &gross * kept]
        });
        let rate = if sells_base {
            kept * &each
        } else {
            kept / &each
        };
        Self {
            price: price.clone(),
            rate,
            depth,
        }
    }

    pub(in crate::market) fn is_endless(&self) -> bool {
        self.depth.is_none()
    }
}

/// The places of the two amounts in a level's depth.
const IN: usize = 0;
const OUT: usize = 1;

#[derive(Debug)]
pub(in crate::market) struct OrderBook(Box<[PriceLevel]>);

impl OrderBook {
    /// There is at least one level, and the best is first.
    pub(in crate::market) fn new(levels: Vec<PriceLevel>) -> Self {
        Self(levels.into())
    }

    /// Takes whole levels off an amount that goes `IN` or comes `OUT`. Gives the level at which it
    /// ends, what is left for that one, and what the others came to in the other currency.
    fn walk(&self, amount: &Rational, way: usize) -> Option<(&PriceLevel, Rational, Rational)> {
        let (mut left, mut other) = (amount.clone(), Rational::zero());
        for level in &self.0 {
            match &level.depth {
                Some(depth) if depth[way] < left => {
                    left = left.saturating_sub(&depth[way]);
                    other = &other + &depth[1 - way];
                }
                _ => return Some((level, left, other)),
            }
        }
        None
    }
}

impl Liquidity for OrderBook {
    fn marginal_rate(&self) -> &Rational {
        &self.0[0].rate
    }

    fn output(&self, input: &Rational) -> Option<Rational> {
        let (level, left, received) = self.walk(input, IN)?;
        Some(&received + &(&level.rate * &left))
    }

    fn input(&self, output: &Rational) -> Option<Rational> {
        let (level, left, spent) = self.walk(output, OUT)?;
        Some(&spent + &(&left / &level.rate))
    }

    fn limit(&self) -> Option<Rational> {
        self.0.iter().try_fold(Rational::zero(), |sum, level| {
            Some(&sum + &level.depth.as_ref()?[IN])
        })
    }

    fn curve(&self) -> Curve {
        let piece = |level: &PriceLevel| {
            let width = level
                .depth
                .as_ref()
                .map_or(f64::INFINITY, |depth| depth[IN].to_f64());
            Piece::straight(width, level.rate.to_f64())
        };
        Curve(self.0.iter().map(piece).collect())
    }

    fn level_end_within(&self, inputs: Range<f64>) -> Option<Rational> {
        let start = Rational::from_f64(inputs.start)?;
        let (level, left, _) = self.walk(&start, IN)?;
        let end = &start.saturating_sub(&left) + &level.depth.as_ref()?[IN];
        (end.to_f64() < inputs.end).then_some(end)
    }

    fn last_price(&self, input: &Rational) -> Option<&Decimal> {
        Some(&self.walk(input, IN)?.0.price)
    }
}
