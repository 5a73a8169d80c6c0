use super::*;

fn exact(number: f64) -> Rational {
    Rational::from_f64(number).unwrap()
}

fn both(first: f64, second: f64) -> [Decimal; 2] {
    [first, second].map(|number| number.try_into().unwrap())
}

/// At a price of 1, which is exactly on tick 0.
fn on_a_tick(tick: i32, liquidity: u128, ticks: &[(i32, i128)]) -> Concentrated {
    Concentrated {
        decimals: [0, 0],
        sqrt_price: (1_u128 << 96).to_string().parse().unwrap(),
        liquidity,
        tick,
        ticks: ticks.into(),
    }
}

fn stableswap(balances: [f64; 2], others: &[i64], amplification: i64) -> StableSwap {
    StableSwap {
        balances: both(balances[0], balances[1]),
        others: others.iter().map(|&balance| balance.into()).collect(),
        amplification: amplification.into(),
    }
}

fn free(pool: &dyn PoolKind, sells_first: bool) -> Arc<dyn Liquidity> {
    pool.check().unwrap();
    pool.liquidity(sells_first, &Rational::one()).unwrap()
}

#[track_caller]
fn assert_close(found: f64, expected: f64) {
    let error = (found / expected - 1.0).abs();
    assert!(error < curve::MARGIN, "{found} is not {expected}");
}

#[test]
fn every_kind_agrees_with_its_inverse_its_floats_and_its_limit() {
    let kept = exact(0.99);
    let level = |price: i64| PriceLevel::new(&price.into(), Some(&5.into()), false, &kept);
    let weighted = Weighted {
        balances: both(40.0, 90.0),
        weights: both(0.4, 0.6),
    };
    let pools: [&dyn PoolKind; 5] = [
        &ConstantProduct(both(40.0, 90.0)),
        &Solidly(both(400.0, 900.0)),
        &stableswap([400.0, 900.0], &[70], 50),
        &weighted,
        &on_a_tick(0, 900, &[(-900, 500), (-90, 400), (600, -900)]),
    ];
    let mut kinds: Vec<Arc<dyn Liquidity>> = vec![
        Arc::new(FixedRate(exact(3.0))),
        Arc::new(OrderBook::new(vec![level(2), level(3)])),
    ];
    for sells_first in [true, false] {
        kinds.extend(pools.map(|pool| pool.liquidity(sells_first, &kept).unwrap()));
    }
    for kind in kinds {
        let curve = kind.curve();
        let floats = kind.estimate().unwrap_or(&curve);
        assert_close(floats.at(0.0).unwrap().slope, kind.marginal_rate().to_f64());
        for size in [1e-9, 1.0, 11.0, 24.0, 26.0, 1000.0] {
            let (input, point) = (exact(size), floats.at(size));
            let output = kind.output(&input);
            let fits = kind.limit().is_none_or(|limit| input <= limit);
            assert_eq!([output.is_some(), point.is_some()], [fits; 2]);
            let Some((output, point)) = output.zip(point) else {
                continue;
            };
            assert!(output <= &input * kind.marginal_rate());
            assert_close(point.output, output.to_f64());
            assert!(curve.output(size).unwrap() >= point.output * (1.0 - 1e-13));
            let further = floats.output(size * (1.0 + 1e-6)).unwrap();
            assert!(((further - point.output) / (size * 1e-6) / point.slope - 1.0).abs() < 1e-4);
            let back = kind.input(&output).unwrap();
            assert!(kind.output(&back).unwrap() >= output);
            assert!((back.to_f64() / size - 1.0).abs() < 1e-8);
        }
    }
}

#[test]
fn a_price_on_a_tick_trades_with_the_liquidity_on_each_side_of_it() {
    let ticks = [(-6000, 1000), (0, 3000), (6000, -4000)];
    // The contract shows either state, by the side from which the price came.
    for pool in [on_a_tick(0, 4000, &ticks), on_a_tick(-1, 1000, &ticks)] {
        for (sells_first, liquidity) in [(true, 1000.0), (false, 4000.0)] {
            let swap = free(&pool, sells_first);
            assert_eq!(*swap.marginal_rate(), Rational::one());
            let output = swap.output(&exact(100.0)).unwrap().to_f64();
            assert_close(output, liquidity * 100.0 / (liquidity + 100.0));
            let limit = swap.limit().unwrap().to_f64();
            assert_close(limit, liquidity * (1.0001_f64.powi(3000) - 1.0));
        }
    }
    assert_eq!(Concentrated::tick_at(&on_a_tick(0, 0, &[]).sqrt_price), 0);
}

#[test]
fn a_gap_in_liquidity_is_crossed_for_nothing() {
    let pool = on_a_tick(0, 70, &[(-400, 50), (-200, -50), (0, 70), (100, -70)]);
    let rate = free(&pool, true).marginal_rate().to_f64();
    assert_close(rate, 1.0001_f64.powi(-200));
    let last_position = on_a_tick(0, 70, &[(0, 70), (100, -70)]);
    assert!(last_position.liquidity(true, &Rational::one()).is_none());
}

/// With two coins, `D = 300` and `A = 5`, balances of 100 and `y` obey `y² - 170 y - 6750 = 0`.
#[test]
fn a_two_coin_stableswap_follows_its_quadratic() {
    let swap = free(&stableswap([150.0, 150.0], &[], 5), true);
    let y = 85.0 + 13975_f64.sqrt();
    assert_close(swap.output(&exact(y - 150.0)).unwrap().to_f64(), 50.0);
    assert_close(swap.marginal_rate().to_f64(), 1.0);
    assert!(*swap.marginal_rate() <= Rational::one());
}

/// The invariants are polynomials, so exact arithmetic shows on which side of one a swap ends.
#[test]
fn no_swap_lowers_its_invariant_and_a_hair_more_would() {
    let mut random = fastrand::Rng::with_seed(17);
    for _ in 0..150 {
        let [x, y] = [(); 2].map(|()| 10_f64.powf(2.0 + 6.0 * random.f64()));
        let dx = exact(x * 10_f64.powf(13.0 * random.f64() - 12.0));
        let check = |pool: &dyn PoolKind, holds: &dyn Fn(&Rational, &Rational) -> bool| {
            let dy = free(pool, true).output(&dx).unwrap();
            let after = |dy: &Rational| holds(&(&exact(x) + &dx), &exact(y).saturating_sub(dy));
            assert!(after(&dy) && !after(&(&dy * &exact(1.0 + 1e-11))), "{pool}");
        };
        let solidly = |x: &Rational, y: &Rational| &(x * y) * &(&(x * x) + &(y * y));
        check(&Solidly(both(x, y)), &|u, v| {
            solidly(u, v) >= solidly(&exact(x), &exact(y))
        });

        let weighted = |x: &Rational, y: &Rational| Rational::product(&[x, x, x, x, y]);
        let (balances, weights) = (both(x, y), both(0.8, 0.2));
        check(&Weighted { balances, weights }, &|u, v| {
            weighted(u, v) >= weighted(&exact(x), &exact(y))
        });

        let (z, amplification) = (random.i64(1..1_000_000), random.i64(1..5000));
        let (third, a) = (exact(z as f64), exact(3.0 * amplification as f64));
        let reaches = |x: &Rational, y: &Rational, d: &Rational| {
            let k = &Rational::product(&[d; 4]) / &Rational::product(&[&exact(27.0), x, y, &third]);
            !y.is_zero() && &(&a * &(&(x + y) + &third)) + d >= &(&a * d) + &k
        };
        let (mut d, mut step) = (Rational::zero(), exact(1e9));
        for _ in 0..160 {
            step = &step * &exact(0.5);
            if reaches(&exact(x), &exact(y), &(&d + &step)) {
                d = &d + &step;
            }
        }
        check(&stableswap([x, y], &[z], amplification), &|u, v| {
            !v.is_zero() && reaches(u, v, &d)
        });
    }
}
