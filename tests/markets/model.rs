//! Random markets, and what their offers yield, from the definitions and in plain floats.

use bellford::market::{Market, Quote};
use fastrand::Rng;

use crate::oracle::{name, simple_paths};

pub const SIZE: usize = 5;

/// What a pool keeps constant.
#[derive(Clone, Debug)]
enum Invariant {
    Weighted(Vec<f64>),
    Solidly,
    StableSwap { a: f64, d: f64 },
}

impl Invariant {
    /// A number that rises with each balance.
    fn level(&self, x: &[f64]) -> f64 {
        match self {
            Self::Weighted(weights) => x.iter().zip(weights).map(|(x, w)| w * x.ln()).sum(),
            Self::Solidly => x[0] * x[1] * (x[0] * x[0] + x[1] * x[1]),
            Self::StableSwap { a, d } => {
                let n = x.len() as f64;
                let k = x.iter().fold(*d, |k, x| k * d / (n * x));
                a * n * (x.iter().sum::<f64>() - d) + d - k
            }
        }
    }
}

/// Where a test that holds for small numbers stops holding.
fn bisect(most: f64, holds: impl Fn(f64) -> bool) -> f64 {
    (0..56)
        .fold((0.0, most / 2.0), |(low, step), _| {
            (if holds(low + step) { low + step } else { low }, step / 2.0)
        })
        .0
}

/// The greatest value of a concave function from 0 to `most`.
pub fn peak(most: f64, value: impl Fn(f64) -> f64) -> f64 {
    let (mut low, mut high) = (0.0, most);
    for _ in 0..80 {
        let (left, right) = (low + (high - low) / 3.0, high - (high - low) / 3.0);
        if value(left) < value(right) {
            low = left;
        } else {
            high = right;
        }
    }
    value(low)
}

/// One direction of a market, before its fee.
#[derive(Clone, Debug)]
enum Depth {
    /// Rate and capacity, best first.
    Levels(Vec<(f64, f64)>),
    Pool {
        invariant: Invariant,
        balances: Vec<f64>,
        ends: [usize; 2],
    },
    /// The square root of the rate, and the ranges below it: where each ends, and its liquidity.
    Ticks(f64, [(f64, f64); 2]),
}

impl Depth {
    fn output(&self, mut input: f64) -> Option<f64> {
        let mut output = 0.0;
        match self {
            Self::Levels(levels) => {
                for &(rate, capacity) in levels {
                    output += input.min(capacity) * rate;
                    input -= input.min(capacity);
                }
            }
            Self::Ticks(root, ranges) => {
                let mut root = *root;
                for &(end, liquidity) in ranges {
                    let taken = input.min(liquidity * (1.0 / end - 1.0 / root));
                    output += taken * root * root / (1.0 + taken * root / liquidity);
                    (root, input) = (end, input - taken);
                }
            }
            Self::Pool {
                invariant,
                balances,
                ends: [from, to],
            } => {
                let level = invariant.level(balances);
                return Some(bisect(balances[*to], |output| {
                    let mut after = [0.0; 3];
                    after[..balances.len()].copy_from_slice(balances);
                    after[*from] += input;
                    after[*to] -= output;
                    invariant.level(&after[..balances.len()]) >= level
                }));
            }
        }
        (input <= 1e-11).then_some(output)
    }

    fn takes_fee_first(&self) -> bool {
        !matches!(
            self,
            Self::Levels(_)
                | Self::Pool {
                    invariant: Invariant::StableSwap { .. },
                    ..
                }
        )
    }
}

/// Zero is no rule.
#[derive(Clone, Copy, Debug, Default)]
pub struct Rules {
    pub lot: f64,
    min_size: f64,
    min_notional: f64,
    fixed_fee: f64,
}

#[derive(Clone, Debug)]
pub struct Offer {
    depth: Depth,
    kept: f64,
    sells_base: bool,
    pub rules: Rules,
    pub venue: &'static str,
}

/// The venue of the one pool that has three tokens.
pub const SHARED: &str = "z";

impl Offer {
    /// What `input` yields after the percentage fee, with no rules.
    pub fn output(&self, input: f64) -> Option<f64> {
        if self.depth.takes_fee_first() {
            self.depth.output(input * self.kept)
        } else {
            Some(self.depth.output(input)? * self.kept)
        }
    }

    /// A book's levels: the rate after the fee, and what each takes in.
    pub fn levels(&self) -> Vec<(f64, f64)> {
        let Depth::Levels(levels) = &self.depth else {
            panic!("a pool has no levels")
        };
        levels
            .iter()
            .map(|&(rate, capacity)| (rate * self.kept, capacity))
            .collect()
    }

    /// What must be held to place an order for `quantity` of a book's base.
    pub fn cost(&self, quantity: f64) -> Option<f64> {
        if self.sells_base {
            return Some(quantity);
        }
        let turned = |(rate, capacity): (f64, f64)| (self.kept / rate, capacity * rate / self.kept);
        let asks = Depth::Levels(self.levels().into_iter().map(turned).collect());
        Some(asks.output(quantity)? + self.rules.fixed_fee)
    }

    /// What the largest order that `held` pays for yields.
    pub fn fill(&self, held: f64) -> Option<f64> {
        let Rules {
            lot,
            min_size,
            min_notional,
            fixed_fee,
        } = self.rules;
        if lot + min_size + min_notional + fixed_fee == 0.0 {
            return self.output(held);
        }
        let in_lots = |quantity: f64| {
            if lot > 0.0 {
                (quantity / lot + 1e-9).floor() * lot
            } else {
                quantity
            }
        };
        let (quantity, notional, received) = if self.sells_base {
            let value = self.depth.output(in_lots(held))?;
            (in_lots(held), value, value * self.kept - fixed_fee)
        } else {
            let quantity = in_lots(self.depth.output(held - fixed_fee)?);
            (
                quantity,
                self.cost(quantity)? - fixed_fee,
                quantity * self.kept,
            )
        };
        let is_allowed = quantity + 1e-9 >= min_size && notional + 1e-9 >= min_notional;
        (is_allowed && received > 0.0).then_some(received)
    }
}

/// What a random market is made of.
#[derive(Clone, Copy, PartialEq)]
pub enum Mix {
    Books,
    /// Books, and pools of every kind.
    Pools,
    /// Books with rules, each of which is there by this chance in four.
    Ruled(u8),
}

#[derive(Default)]
pub struct Model {
    pub offers: [[Vec<Offer>; SIZE]; SIZE],
    quotes: Vec<Quote>,
    prices: [f64; SIZE],
    kept: f64,
    venue: &'static str,
}

impl Model {
    /// Up to two venues for each pair, mispriced by up to `noise`.
    pub fn random(random: &mut Rng, mix: Mix, noise: f64) -> (Market, Self) {
        let fee = random.choice([0.0, 0.003]).unwrap();
        let mut model = Self {
            kept: 1.0 - fee,
            // The last three are the coins of a stable pool.
            prices: std::array::from_fn(|place| {
                if place < 2 {
                    0.5 + 2.0 * random.f64()
                } else {
                    1.0
                }
            }),
            quotes: (0..SIZE)
                .map(|currency| Quote::rate(&name(currency), "void", 0).unwrap())
                .collect(),
            ..Self::default()
        };
        for pair in (0..SIZE).flat_map(|base| (0..base).map(move |counter| [base, counter])) {
            for venue in ["x", "y"].into_iter().take(random.usize(..3)) {
                model.venue = venue;
                let mid = model.prices[pair[0]] / model.prices[pair[1]]
                    * (1.0 + noise * (random.f64() - 0.5));
                match (mix, random.u8(..8)) {
                    (Mix::Pools, 0 | 1) => model.add_product(random, pair, mid),
                    (Mix::Pools, 2) => model.add_ticks(random, pair, mid),
                    (Mix::Pools, 3) => model.add_weighted(random, &pair, noise),
                    (Mix::Pools, 4) if pair[1] >= 2 => model.add_stable(random, &pair, noise),
                    _ => model.add_book(random, pair, mid, mix),
                }
            }
        }
        model.venue = SHARED;
        match (mix, random.u8(..3)) {
            (Mix::Pools, 0) => model.add_stable(random, &[2, 3, 4], noise),
            (Mix::Pools, 1) => model.add_weighted(random, &[0, 1, 2], noise),
            _ => {}
        }
        let mut quotes = std::mem::take(&mut model.quotes);
        random.shuffle(&mut quotes);
        let builder = Market::builder()
            .quotes(quotes)
            .fee(fee.try_into().unwrap());
        (builder.build().unwrap(), model)
    }

    fn add(&mut self, [from, to]: [usize; 2], depth: Depth, rules: Rules) {
        let (kept, venue, sells_base) = (self.kept, self.venue, from > to);
        self.offers[from][to].push(Offer {
            depth,
            kept,
            sells_base,
            rules,
            venue,
        });
    }

    fn quote(&mut self, quotes: impl IntoIterator<Item = Quote>) {
        self.quotes
            .extend(quotes.into_iter().map(|quote| quote.with_venue(self.venue)));
    }

    fn add_pool(&mut self, tokens: &[usize], balances: &[f64], invariant: &Invariant) {
        for from in 0..tokens.len() {
            for to in (0..tokens.len()).filter(|&to| to != from) {
                let depth = Depth::Pool {
                    invariant: invariant.clone(),
                    balances: balances.into(),
                    ends: [from, to],
                };
                self.add([tokens[from], tokens[to]], depth, Rules::default());
            }
        }
    }

    fn add_product(&mut self, random: &mut Rng, pair: [usize; 2], mid: f64) {
        let reserve = 20.0 + 2000.0 * random.f64();
        self.add_pool(
            &pair,
            &[reserve, reserve * mid],
            &Invariant::Weighted(vec![1.0; 2]),
        );
        self.quote(Quote::pool(
            &name(pair[0]),
            &name(pair[1]),
            reserve,
            reserve * mid,
        ));
    }

    fn add_weighted(&mut self, random: &mut Rng, tokens: &[usize], noise: f64) {
        let worth = 20.0 + 200.0 * random.f64();
        let weights: Vec<f64> = tokens.iter().map(|_| random.u8(1..5).into()).collect();
        let balance = |(&token, weight): (&usize, &f64)| {
            worth * weight / self.prices[token] * (1.0 + noise * (random.f64() - 0.5))
        };
        let balances: Vec<f64> = tokens.iter().zip(&weights).map(balance).collect();
        let names: Vec<_> = tokens.iter().copied().map(name).collect();
        let parts =
            (0..tokens.len()).map(|place| (&*names[place], balances[place], weights[place]));
        self.quote(Quote::weighted_pool(parts).unwrap());
        self.add_pool(tokens, &balances, &Invariant::Weighted(weights));
    }

    fn add_stable(&mut self, random: &mut Rng, tokens: &[usize], noise: f64) {
        let (size, a) = (20.0 + 200.0 * random.f64(), f64::from(random.u8(1..100)));
        let balances: Vec<f64> = tokens
            .iter()
            .map(|_| size * (1.0 + 10.0 * noise * random.f64()))
            .collect();
        let names: Vec<_> = tokens.iter().copied().map(name).collect();
        if tokens.len() == 2 && random.bool() {
            self.quote(Quote::solidly_pool(
                &names[0],
                &names[1],
                balances[0],
                balances[1],
            ));
            return self.add_pool(tokens, &balances, &Invariant::Solidly);
        }
        let d = bisect(10.0 * size, |d| {
            Invariant::StableSwap { a, d }.level(&balances) >= 0.0
        });
        self.quote(
            Quote::stableswap_pool(names.iter().map(String::as_str).zip(&balances), a).unwrap(),
        );
        self.add_pool(tokens, &balances, &Invariant::StableSwap { a, d });
    }

    /// A narrow position inside a wide one. Tokens have 9 decimals.
    fn add_ticks(&mut self, random: &mut Rng, [base, counter]: [usize; 2], mid: f64) {
        let (root, tick) = (mid.sqrt(), mid.log(1.0001).floor() as i32);
        let [narrow, wide] = [(); 2].map(|()| random.i128(50..500));
        let [near, far] = [random.i32(10..500), random.i32(600..4000)];
        let ticks = [(-far, wide), (-near, narrow), (near, -narrow), (far, -wide)];
        for (ends, sign) in [([base, counter], 1), ([counter, base], -1)] {
            let range = |(step, liquidity): (i32, i128)| {
                (
                    1.0001_f64.powf(f64::from(sign * tick - step) / 2.0),
                    liquidity as f64,
                )
            };
            let ranges = [(near, narrow + wide), (far, wide)].map(range);
            self.add(
                ends,
                Depth::Ticks(root.powi(sign), ranges),
                Rules::default(),
            );
        }
        self.quote(Quote::concentrated_pool(
            [(&name(base), 9), (&name(counter), 9)],
            root * 2_f64.powi(96),
            (narrow + wide) as u128 * 1_000_000_000,
            tick,
            ticks.map(|(step, net)| (tick + step, net * 1_000_000_000)),
        ));
    }

    fn add_book(&mut self, random: &mut Rng, [base, counter]: [usize; 2], mid: f64, mix: Mix) {
        let chance = if let Mix::Ruled(chance) = mix {
            chance
        } else {
            0
        };
        let [lot, min_size, min_notional, fixed_fee] = [0.25, 0.5, 0.5, 1.0 / 64.0].map(|unit| {
            if random.u8(..4) < chance {
                unit * f64::from(random.u8(1..5))
            } else {
                0.0
            }
        });
        let (mut bids, mut asks, mut spread) = (Vec::new(), Vec::new(), 1.0);
        let levels = random.usize(1..4);
        for level in 1..=levels {
            spread += 0.03 * random.f64();
            // A book with rules ends in a level that no amount here passes.
            let size = match (chance > 0 && level == levels, random.u8(..8)) {
                (true, _) => 1000.0,
                (false, 0) if chance == 0 => f64::NAN,
                _ => 20.0 * random.f64(),
            };
            let (bid, ask) = (mid / spread, mid * spread);
            let quote = Quote::bid_ask(&name(base), &name(counter), bid, ask)
                .and_then(|quote| {
                    quote
                        .with_sizes(size, size)?
                        .with_lot_size(lot)?
                        .with_min_size(min_size)
                })
                .and_then(|quote| {
                    quote
                        .with_min_notional(min_notional)?
                        .with_fixed_fee(fixed_fee)
                });
            self.quote([quote.unwrap()]);
            let size = size.min(f64::INFINITY);
            bids.push((bid, size));
            asks.push((1.0 / ask, size * ask));
        }
        let rules = Rules {
            lot,
            min_size,
            min_notional,
            fixed_fee,
        };
        self.add([base, counter], Depth::Levels(bids), rules);
        self.add([counter, base], Depth::Levels(asks), rules);
    }

    pub fn paths(&self, ends: [usize; 2], hops: usize) -> Vec<Vec<usize>> {
        simple_paths(SIZE, ends, hops, &|from, to| {
            !self.offers[from][to].is_empty()
        })
    }

    /// Every choice of an offer for each leg that uses the shared pool at most once.
    pub fn choices(&self, path: &[usize]) -> Vec<Vec<&Offer>> {
        let mut choices = vec![vec![]];
        for leg in path.windows(2) {
            let offers = self.offers[leg[0]][leg[1]].iter();
            let longer = offers.flat_map(|offer| {
                choices
                    .iter()
                    .map(move |chosen: &Vec<_>| [chosen, &[offer][..]].concat())
            });
            choices = longer.collect();
        }
        choices.retain(|chosen| chosen.iter().filter(|offer| offer.venue == SHARED).count() <= 1);
        choices
    }
}

pub fn through(offers: &[&Offer], amount: f64) -> Option<f64> {
    offers
        .iter()
        .try_fold(amount, |held, offer| offer.fill(held))
}
