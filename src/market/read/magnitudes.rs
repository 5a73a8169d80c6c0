//! Holds rates against the rough worth of known currencies. Yen have never been near dollars.

use foldhash::HashSet;

use crate::input::mostly;
use crate::market::known::Known;
use crate::market::quote::Quote;
use crate::sorting::Sorting;

/// How far outside its range a rate may lie and still fit, as a common logarithm: 1.4 times.
const NEAR: f64 = 0.15;
/// How far out a reading must be to be ruled out: 2.5 times.
const FAR: f64 = 0.4;
/// How far out a reading of round numbers must be, since those may be made up: 4 times.
const GROSS: f64 = 0.6;
/// How much too dear a currency must be for its rate to be for more than one unit: 5 times.
const TOO_DEAR: f64 = 0.7;

/// How many rates fit as they are read, only turned round, either way, or neither.
#[derive(Clone, Copy, Debug, Default)]
struct Votes {
    forward: usize,
    backward: usize,
    either: usize,
    neither: usize,
    /// How many of those that fit only turned round are grossly out as read.
    gross: usize,
}

impl Votes {
    /// One `base` costs `10^rate` of `counter`.
    fn add(&mut self, base: &Known, counter: &Known, rate: f64) {
        let [low, high] = base.worth_in(counter);
        let [forward, backward] = [rate, -rate].map(|rate| (low - rate).max(rate - high));
        self.gross += usize::from(forward >= GROSS && backward <= NEAR);
        *match (forward <= NEAR, backward <= NEAR) {
            (true, false) if backward >= FAR => &mut self.forward,
            (false, true) if forward >= FAR => &mut self.backward,
            (false, false) => &mut self.neither,
            _ => &mut self.either,
        } += 1;
    }

    fn total(self) -> usize {
        self.forward + self.backward + self.either + self.neither
    }

    fn agreeing(self) -> usize {
        self.forward.max(self.backward) + self.either
    }

    /// A clear win is four to one, and has most of the rates on its side.
    fn is_turned(self) -> Option<bool> {
        let (most, fewest) = (
            self.forward.max(self.backward),
            self.forward.min(self.backward),
        );
        (most > 0 && most >= 4 * fewest && 2 * self.agreeing() > self.total())
            .then_some(self.backward > self.forward)
    }
}

/// How well some quotes fit what is known.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Fit {
    direct: Votes,
    /// Of the rates that two quotes imply through the currency that they share. These hold
    /// whatever that currency is, and however it has been inflated.
    crosses: Votes,
    /// The most significant digits in any price.
    digits: usize,
}

impl Fit {
    /// Each pair counts once.
    pub(super) fn of(quotes: &[Quote]) -> Self {
        Self::per(quotes, 1)
    }

    /// The fit if each price is for so many units.
    fn per(quotes: &[Quote], units: u32) -> Self {
        let (mut fit, mut seen) = (Self::default(), HashSet::default());
        let mut last: Option<(&Quote, [Option<&Known>; 2], f64)> = None;
        for quote in quotes {
            let Some(rate) =
                magnitude(quote).filter(|_| seen.insert((quote.base(), quote.counter())))
            else {
                continue;
            };
            fit.digits = fit.digits.max(digits(quote));
            let rate = rate - f64::from(units).log10();
            let known = [quote.base(), quote.counter()].map(Known::identify);
            match known {
                [Some(base), Some(counter)] => fit.direct.add(base, counter, rate),
                [None, None] => continue,
                _ => {}
            }
            match (last, known) {
                (Some((other, [_, Some(first)], before)), [_, Some(second)])
                    if other.base() == quote.base() =>
                {
                    fit.crosses.add(first, second, rate - before)
                }
                (Some((other, [Some(first), _], before)), [Some(second), _])
                    if other.counter() == quote.counter() =>
                {
                    fit.crosses.add(first, second, before - rate)
                }
                (Some((_, [Some(_), Some(_)], _)), [None, _] | [_, None]) => continue,
                _ => {}
            }
            last = Some((quote, known, rate));
        }
        fit
    }

    /// Whether the quotes are the wrong way round, if one reading clearly wins.
    pub(super) fn is_turned(self) -> Option<bool> {
        let has_inflated = 2 * self.direct.agreeing() <= self.direct.total();
        self.direct.is_turned().or_else(|| {
            self.crosses.is_turned().filter(|_| {
                has_inflated && self.crosses.agreeing() >= 3 || self.direct.total() == 0
            })
        })
    }

    /// Whether the prices are round and nowhere far out, as those of an example are.
    pub(super) fn may_be_made_up(self) -> bool {
        self.digits <= 2 && self.direct.gross + self.crosses.gross == 0
    }

    /// The units for which nearly all of `quotes`, whose fit this is, fit when few do for one.
    /// At least `fewest` must be of known currencies.
    pub(super) fn unstated_units(self, quotes: &[Quote], fewest: usize) -> Option<u32> {
        let total = self.direct.total();
        // A coin's worth may have been anything.
        let is_coin = |name| Known::identify(name).is_some_and(|known| !known.is_national());
        let is_misfit = total >= fewest
            && 3 * self.direct.agreeing() <= total
            && !mostly(quotes, |quote| {
                is_coin(quote.base()) || is_coin(quote.counter())
            });
        [100, 1000].into_iter().find(|&units| {
            is_misfit && 10 * Self::per(quotes, units).direct.agreeing() >= 8 * total
        })
    }

    /// How many rates fit, in the better direction. Of two readings, the better has more.
    pub(super) fn score(self) -> usize {
        self.direct.agreeing() + self.crosses.agreeing()
    }

    /// Whether there is any rate to judge by.
    pub(super) fn is_judged(self) -> bool {
        self.direct.total() + self.crosses.total() > 0
    }

    /// Whether there are rates to judge by, and none fits.
    pub(super) fn is_absurd(self) -> bool {
        self.direct.total() > 0 && self.score() == 0
    }

    /// Whether two in three fit.
    pub(super) fn is_plausible(self) -> bool {
        let fits = |votes: Votes, least| {
            votes.agreeing() >= least && 3 * votes.agreeing() >= 2 * votes.total()
        };
        fits(self.direct, 1) || fits(self.crosses, 3)
    }

    /// How many rates fit as they are read, if nine in ten do.
    pub(super) fn confirmed(self) -> usize {
        let fitting = self.direct.forward + self.direct.either;
        if 10 * fitting >= 9 * self.direct.total() {
            fitting
        } else {
            0
        }
    }
}

/// Of quotes that price currencies in one other at one time, those that are far dearer than the
/// rest imply. Inflation only makes a currency cheaper, so these are for 100 or 1000 units.
pub(super) fn too_dear<'q>(quotes: &[&'q Quote]) -> Vec<&'q Quote> {
    const FEWEST: usize = 5;
    let dollar = Known::by_code("USD").expect("the table has it");
    // For each quote, the least and the most that it makes a dollar cost.
    let implied = |&quote: &&'q Quote| {
        let (known, rate) = (Known::identify(quote.base())?, magnitude(quote)?);
        let [low, high] = known.worth_in(dollar);
        (known.is_national() && !known.code.starts_with('X')).then_some((
            quote,
            rate - high,
            rate - low,
        ))
    };
    let all: Vec<_> = quotes.iter().filter_map(implied).collect();
    let mut middles: Vec<f64> = all
        .iter()
        .filter(|(_, least, most)| most - least < 0.5)
        .map(|(_, least, most)| (least + most) / 2.0)
        .collect();
    middles.order_by(f64::total_cmp);
    let own = quotes
        .first()
        .and_then(|quote| Known::identify(quote.counter()));
    let ceiling = match own.map(|own| dollar.worth_in(own)) {
        _ if middles.len() >= FEWEST => middles[middles.len() / 3] + TOO_DEAR,
        // With few to compare, the counter currency's own range must do, and a wider margin.
        Some([_, high])
            if middles.first().is_some_and(|&least| least <= high + NEAR) && middles.len() > 1 =>
        {
            high + 2.0 * TOO_DEAR
        }
        _ => return Vec::new(),
    };
    all.into_iter()
        .filter(|&(_, least, _)| least > ceiling)
        .map(|(quote, ..)| quote)
        .collect()
}

/// Of a list against the dollar, the quotes that may be written the other way round from the rest.
///
/// Dealers price these four in dollars, and the dollar in all others. The pound shows when a list
/// does so, as it has always been worth more than a dollar.
pub(super) fn reversed(quotes: &[Quote]) -> Vec<&Quote> {
    const IN_DOLLARS: [&str; 4] = ["EUR", "GBP", "AUD", "NZD"];
    let codes = |quote: &Quote| {
        [quote.base(), quote.counter()]
            .map(|name| Known::identify(name).map_or("", |known| known.code))
    };
    let has_cheap_pound = quotes.iter().any(|quote| match codes(quote) {
        // A round one may be made up.
        _ if digits(quote) <= 3 => false,
        ["USD", "GBP"] => magnitude(quote).is_some_and(|rate| rate > 0.0),
        ["GBP", "USD"] => magnitude(quote).is_some_and(|rate| rate < 0.0),
        _ => false,
    });
    if !has_cheap_pound {
        return Vec::new();
    }
    let is_suspect = |quote: &Quote| {
        codes(quote).iter().any(|code| IN_DOLLARS.contains(code))
            || Fit::of(std::slice::from_ref(quote)).is_turned() == Some(true)
    };
    let rest: Vec<Quote> = quotes
        .iter()
        .filter(|quote| !is_suspect(quote))
        .cloned()
        .collect();
    let rest = Fit::of(&rest);
    let is_real = rest.confirmed() > 1 && rest.direct.forward > 0;
    quotes
        .iter()
        .filter(|quote| is_real && is_suspect(quote))
        .collect()
}

/// How many digits a quote's price has, from its first that is not zero.
fn digits(quote: &Quote) -> usize {
    let price = quote
        .any_price()
        .map_or_else(String::new, ToString::to_string);
    price
        .trim_start_matches(['0', '.'])
        .bytes()
        .filter(u8::is_ascii_digit)
        .count()
}

/// The common logarithm of a quote's price.
fn magnitude(quote: &Quote) -> Option<f64> {
    Some(quote.any_price()?.to_f64().log10())
}
