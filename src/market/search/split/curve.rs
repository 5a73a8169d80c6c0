//! What an offer trades when its two currencies have prices.
//!
//! At prices `p` in and `q` out, the best input `x` maximises the surplus `q f(x) - p x`. A barrier
//! of weight `μ` at each end of its range makes that input a smooth function of the prices.

use crate::market::liquidity::curve::Piece;
use crate::market::liquidity::estimate::{Estimate, least_where};
use crate::market::offer::Offer;

/// An offer's curve, up to the most that one order may trade.
pub(super) enum Shape<'a> {
    /// A book, or one rate for any amount.
    Levels(Vec<Piece>),
    Product(Piece),
    /// Any other pool, and its limit.
    Curved(&'a dyn Estimate, f64),
}

/// The best trade under a barrier, and how it changes. Changes are in value: price times amount.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Response {
    pub(super) input: f64,
    pub(super) output: f64,
    /// The second derivatives of the surplus, by relative changes in `p` and `p`, in `p` and `q`
    /// with the sign turned, and in `q` and `q`.
    pub(super) hessian: [f64; 3],
    /// The derivatives of the input and of the output by `ln μ`.
    pub(super) drift: [f64; 2],
}

impl Response {
    /// Adds a trade whose input grows by `give` for each relative fall in `p`, and whose last unit
    /// returns `ratio` times its price.
    fn add(&mut self, [input, output]: [f64; 2], give: f64, ratio: f64) {
        self.input += input;
        self.output += output;
        self.hessian[0] += give;
        self.hessian[1] += give * ratio;
        self.hessian[2] += give * ratio * ratio;
        self.drift[0] += give * (1.0 - ratio);
        self.drift[1] += give * (1.0 - ratio) * ratio;
    }
}

impl<'a> Shape<'a> {
    pub(super) fn of(offer: &'a Offer) -> Self {
        let orders = offer.rough_orders();
        let set_aside = if offer.top.sells_base {
            0.0
        } else {
            orders.fixed_fee()
        };
        let limit = orders
            .limit()
            .map_or(f64::INFINITY, |limit| limit - set_aside);
        if offer.liquidity().estimate().is_some() {
            return Self::Curved(offer.estimate(), limit);
        }
        match offer.curve().0[..] {
            [pool] if pool.bend > 0.0 && limit.is_infinite() => Self::Product(pool),
            [pool] if pool.bend > 0.0 => Self::Curved(offer.estimate(), limit),
            ref levels => Self::Levels(up_to(levels, limit).collect()),
        }
    }

    /// What as much of `input` as fits yields.
    pub(super) fn output(&self, input: f64) -> f64 {
        match self {
            Self::Levels(levels) => up_to(levels, input)
                .map(|level| level.width * level.slope)
                .sum(),
            Self::Product(pool) => pool.slope / (input.recip() + pool.bend),
            Self::Curved(pool, limit) => pool
                .output(input.min(*limit))
                .unwrap_or_else(|| pool.most_output()),
        }
    }

    /// The greatest surplus with no barrier, which may be infinite.
    pub(super) fn surplus(&self, [p, q]: [f64; 2]) -> f64 {
        match self {
            Self::Levels(levels) => {
                let gaining = levels.iter().take_while(|level| q * level.slope > p);
                gaining
                    .map(|level| (q * level.slope - p) * level.width)
                    .sum()
            }
            Self::Product(pool) => {
                let (first, root) = (q * pool.slope, (q * pool.slope).sqrt() + p.sqrt());
                ((first - p).max(0.0) / root).powi(2) / pool.bend
            }
            Self::Curved(pool, limit) => {
                let loses = |input| pool.at(input).is_none_or(|point| q * point.slope <= p);
                if loses(0.0) {
                    return 0.0;
                }
                let input = least_where(limit.min(f64::MAX), loses);
                (q * self.output(input) - p * input).max(0.0)
            }
        }
    }

    /// The best rate of at most `most` that is still open after `input`, or else that of an endless
    /// level. Where `most` is `p / q`, that is the rate at which more would trade.
    pub(super) fn next_rate(&self, input: f64, most: f64) -> Option<f64> {
        let rate = match self {
            Self::Levels(levels) => {
                let is_open = |level: &&Piece| level.slope <= most || level.width.is_infinite();
                return Some(levels.iter().find(is_open)?.slope);
            }
            Self::Product(pool) => pool.slope / (1.0 + pool.bend * input).powi(2),
            Self::Curved(pool, _) => pool.at(input)?.slope,
        };
        (rate <= most).then_some(rate)
    }

    /// `cap` is more than any input that is wanted, and `guess` an earlier one, or zero.
    pub(super) fn respond(&self, [p, q]: [f64; 2], mu: f64, cap: f64, guess: f64) -> Response {
        let mut response = Response::default();
        match self {
            Self::Levels(levels) => {
                for Piece { width, slope, .. } in up_to(levels, cap) {
                    // The root of q r - p + μ / x - μ / (w - x), from the nearer end.
                    let pull = (q * slope - p) * width / (2.0 * mu);
                    let near = width / (1.0 + pull.abs() + (1.0 + pull * pull).sqrt());
                    let input = if pull > 0.0 { width - near } else { near };
                    let give = (p * near).powi(2) / (mu * (1.0 + (near / (width - near)).powi(2)));
                    response.add([input, input * slope], give, q * slope / p);
                }
            }
            Self::Product(Piece { slope, bend, .. }) => {
                // With the barrier ln(x / (2 + b x)), y = (1 + b x)² - 1 is the root of a quadratic.
                let (first, push) = (q * slope / p, 2.0 * bend * mu / p);
                let half = (first - 1.0 + push) / 2.0;
                let root = (half * half + push).sqrt();
                let y = if half > 0.0 {
                    half + root
                } else {
                    push / (root - half)
                };
                let (growth, ratio) = ((1.0 + y).sqrt(), first / (1.0 + y));
                let input = y / (bend * (1.0 + growth));
                let give = p / (2.0 * bend * growth * (ratio / (1.0 + y) + push / (y * y)));
                response.add([input, slope * input / growth], give, ratio);
            }
            Self::Curved(pool, limit) => {
                curved(*pool, limit.min(cap), [p, q, mu], guess, &mut response)
            }
        }
        response
    }
}

/// The levels, cut off where they have taken in `most`.
fn up_to(levels: &[Piece], most: f64) -> impl Iterator<Item = Piece> {
    levels.iter().scan(most, |left, level| {
        let width = level.width.min(*left);
        *left = if width < *left { *left - width } else { 0.0 };
        (width > 0.0).then_some(Piece { width, ..*level })
    })
}

/// Finds the root of `q f'(x) - p + μ / x - μ / (width - x)` by Newton's method within a bracket.
/// Only `f'` is linearised, with a finite difference; the nearer barrier is kept whole.
fn curved(
    pool: &dyn Estimate,
    width: f64,
    [p, q, mu]: [f64; 3],
    guess: f64,
    response: &mut Response,
) {
    let (mut low, mut high) = (0.0_f64, width);
    let mut x = if guess > 0.0 && guess < width {
        guess
    } else {
        (mu / p).min(width / 2.0)
    };
    for round in 1.. {
        let Some(point) = pool.at(x) else { return };
        let (ratio, rest) = (q * point.slope / p, width - x);
        let step = (1e-7 * x.max(mu / p).max(1e-3 * width.min(1.0 / p))).min(width / 2.0);
        let step = if step < rest { step } else { -step };
        let next = pool.at(x + step).map_or(point.slope, |next| next.slope);
        let fall = (q * (point.slope - next) / (p * step)).max(0.0);
        let push = mu / p;
        let excess = ratio - 1.0 + push / x - push / rest;
        *(if excess > 0.0 { &mut low } else { &mut high }) = x;

        // The positive root of `linear - fall e + push / e`.
        let root = |linear: f64| {
            let length = linear.hypot(2.0 * (fall * push).sqrt());
            if linear > 0.0 {
                (linear + length) / (2.0 * fall)
            } else {
                2.0 * push / (length - linear)
            }
        };
        let newton = if x < rest {
            root(ratio - 1.0 + fall * x - push / rest)
        } else {
            width - root(1.0 - ratio + fall * rest - push / x)
        };
        let is_settled = excess.abs() < 4.0 * f64::EPSILON || (newton - x).abs() < 1e-13 * x;
        if is_settled || high - low < 1e-14 * high || round == 200 {
            let give = p / (fall + push / x / x + push / rest / rest);
            return response.add([x, point.output], give, ratio);
        }
        x = if low < newton && newton < high && round % 6 != 0 {
            newton
        } else if low > 0.0 {
            low.sqrt() * high.sqrt()
        } else {
            high / 1024.0
        };
    }
}
