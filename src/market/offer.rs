//! One venue's terms for converting one currency to another: a side of a book, or a pool.

use std::sync::{Arc, OnceLock};

use super::curve::{Curve, Piece};
use super::rates::{self, Fee, Quote, Terms};
use super::ratio::Ratio;
use super::weight::{Weight, weigh};
use crate::input::Decimal;

/// What one quote offers in one direction.
#[derive(Clone, Debug)]
pub(super) struct Level {
    pub(super) quote: Arc<Quote>,
    /// Whether the quote's base is what goes in.
    pub(super) sells_base: bool,
    /// What the first unit yields, after the fee.
    rate: Ratio,
    depth: Depth,
}

#[derive(Clone, Debug)]
enum Depth {
    Unlimited,
    /// What the whole level takes in and gives out. Both are decimals, so that they add cheaply.
    Limited {
        input: Ratio,
        output: Ratio,
    },
    /// `x` yields `rate x / (1 + bend x)`.
    Pool {
        bend: Ratio,
    },
}

impl Level {
    /// `None` if the quote has no price on that side. A one-way rate is taken to run both ways.
    pub(super) fn new(quote: &Arc<Quote>, sells_base: bool, default_fee: &Fee) -> Option<Self> {
        let fee = quote.fee().unwrap_or(default_fee).fraction();
        let kept = Ratio::one().saturating_sub(&fee.into());
        let (rate, depth) = if let Terms::Pool(reserves) = &quote.terms {
            let [base, counter] = reserves.as_ref()?.each_ref().map(Ratio::from);
            let (incoming, outgoing) = if sells_base {
                (base, counter)
            } else {
                (counter, base)
            };
            // A pool takes its fee from what goes in, before that moves the price.
            let bend = &kept / &incoming;
            (&bend * &outgoing, Depth::Pool { bend })
        } else {
            let (price, size) = price_and_size(quote, sells_base)?;
            let (price, size) = (Ratio::from(price), size.map(Ratio::from));
            let whole = |size: Ratio| {
                let cost = &size * &price;
                let (input, gross) = if sells_base {
                    (size, cost)
                } else {
                    (cost, size)
                };
                Depth::Limited {
                    input,
                    output: &gross * &kept,
                }
            };
            (
                if sells_base {
                    &kept * &price
                } else {
                    &kept / &price
                },
                size.map_or(Depth::Unlimited, whole),
            )
        };
        Some(Self {
            quote: Arc::clone(quote),
            sells_base,
            rate,
            depth,
        })
    }

    /// The price as quoted. A pool has none.
    pub(super) fn price(&self) -> Option<&Decimal> {
        price_and_size(&self.quote, self.sells_base).map(|(price, _)| price)
    }

    pub(super) fn is_pool(&self) -> bool {
        matches!(self.depth, Depth::Pool { .. })
    }

    fn piece(&self) -> Piece {
        let flat = Piece::straight(f64::INFINITY, self.rate.to_f64());
        match &self.depth {
            Depth::Unlimited => flat,
            Depth::Limited { input, .. } => Piece {
                width: input.to_f64(),
                ..flat
            },
            Depth::Pool { bend } => Piece {
                bend: bend.to_f64(),
                ..flat
            },
        }
    }
}

fn price_and_size(quote: &Quote, sells_base: bool) -> Option<(&Decimal, Option<&Decimal>)> {
    match &quote.terms {
        Terms::Rate(price) | Terms::Price(price) => Some((price.as_ref()?, None)),
        Terms::Book { bid, ask } => {
            let rates::Level { price, size } = if sells_base { bid } else { ask }.as_ref()?;
            Some((price, size.as_ref()))
        }
        Terms::Pool(_) => None,
    }
}

/// What came out of an offer, and the deepest level that it took.
pub(super) struct Fill<'a> {
    pub(super) output: Ratio,
    pub(super) deepest: &'a Level,
}

#[derive(Clone, Debug)]
pub(super) struct Offer {
    /// Best first; never empty. A pool is alone.
    levels: Vec<Level>,
    weight: Weight,
    /// Whether its book bids more than it asks.
    pub(super) is_crossed: bool,
    curve: OnceLock<Curve>,
}

impl Offer {
    pub(super) fn new(mut levels: Vec<Level>, is_crossed: bool) -> Option<Self> {
        levels.sort_by(|a, b| b.rate.cmp(&a.rate));
        levels.shrink_to_fit();
        let weight = weigh(&levels.first()?.rate);
        Some(Self {
            levels,
            weight,
            is_crossed,
            curve: OnceLock::new(),
        })
    }

    /// Puts the offers of an edge best first, and drops those that no amount would take.
    pub(super) fn rank(offers: &mut Vec<Self>) {
        offers.sort_by(|a, b| b.rate().cmp(a.rate()));
        let is_endless = |offer: &Self| matches!(offer.top().depth, Depth::Unlimited);
        offers.truncate(
            offers
                .iter()
                .position(is_endless)
                .map_or(usize::MAX, |place| place + 1),
        );
        offers.shrink_to_fit();
    }

    /// Which of `offers` gives most for all of `input`, and how much.
    pub(super) fn best_for(offers: &[Self], input: &Ratio) -> Option<(usize, Ratio)> {
        let outputs = offers
            .iter()
            .enumerate()
            .filter_map(|(index, offer)| Some((index, offer.fill(input)?.output)));
        outputs.min_by(|a, b| b.1.cmp(&a.1))
    }

    /// What the first unit yields through all of `offers` in turn.
    pub(super) fn rate_through(offers: &[&Self]) -> Ratio {
        Ratio::product(&offers.iter().map(|offer| offer.rate()).collect::<Vec<_>>())
    }

    pub(super) fn top(&self) -> &Level {
        &self.levels[0]
    }

    /// What the first unit yields. No later one yields more.
    pub(super) fn rate(&self) -> &Ratio {
        &self.top().rate
    }

    pub(super) fn is_one_way(&self) -> bool {
        matches!(self.top().quote.terms, Terms::Rate(_))
    }

    pub(super) fn weight(&self) -> Weight {
        self.weight
    }

    pub(super) fn curve(&self) -> &Curve {
        self.curve
            .get_or_init(|| Curve(self.levels.iter().map(Level::piece).collect()))
    }

    /// Trades all of a positive `input`, if the offer is deep enough.
    pub(super) fn fill(&self, input: &Ratio) -> Option<Fill<'_>> {
        let (mut left, mut received) = (input.clone(), Ratio::zero());
        for level in &self.levels {
            let last = match &level.depth {
                Depth::Limited { input, output } if *input < left => {
                    received = &received + output;
                    left = left.saturating_sub(input);
                    continue;
                }
                Depth::Pool { bend } => &level.rate / &(&(&Ratio::one() / &left) + bend),
                _ => &level.rate * &left,
            };
            return Some(Fill {
                output: &received + &last,
                deepest: level,
            });
        }
        None
    }

    /// The most that can go in if no more than `most_out` may come out. `None` is no limit.
    pub(super) fn room(&self, mut most_out: Option<Ratio>) -> Option<Ratio> {
        let mut spent = Ratio::zero();
        for level in &self.levels {
            let last = match (&level.depth, most_out) {
                (Depth::Limited { input, output }, left)
                    if left.as_ref().is_none_or(|left| output < left) =>
                {
                    most_out = left.map(|left| left.saturating_sub(output));
                    spent = &spent + input;
                    continue;
                }
                (Depth::Pool { bend }, left) => {
                    let inverse = (&level.rate / &left?).saturating_sub(bend);
                    (!inverse.is_zero()).then(|| &Ratio::one() / &inverse)?
                }
                (_, left) => &left? / &level.rate,
            };
            return Some(&spent + &last);
        }
        Some(spent)
    }
}
