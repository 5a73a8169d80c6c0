//! One venue's liquidity from one currency to another, with the quote that it comes from.

use std::sync::{Arc, OnceLock};

use super::liquidity::curve::Curve;
use super::liquidity::estimate::Estimate;
use super::liquidity::{FixedRate, Liquidity, OrderBook, PriceLevel};
use super::order::Orders;
use super::quote::{Fee, Quote, Rules, Terms};
use super::rational::Rational;
use super::weight::{Weigher, Weight, weigh};
use crate::decimal::Decimal;
use crate::sorting::Sorting;

/// A quote, taken in one direction.
#[derive(Clone, Debug)]
pub(super) struct Directed {
    pub(super) quote: Arc<Quote>,
    /// Whether the quote's base is what goes in.
    pub(super) sells_base: bool,
}

impl Directed {
    /// The price as quoted. A pool has none.
    pub(super) fn price(&self) -> Option<&Decimal> {
        Some(self.quote.terms.side(self.sells_base)?.0)
    }
}

/// An offer's rules in both arithmetics, and its depth before the percentage fee.
#[derive(Debug)]
struct Ruled {
    written: Rules,
    exact: Rules<Rational>,
    floats: Rules<f64>,
    /// A pool's fee is part of its price, so it has none but the offer's own.
    gross: Option<(Arc<dyn Liquidity>, Curve)>,
}

#[derive(Clone, Debug)]
pub(super) struct Offer {
    /// The quote that the first unit takes.
    pub(super) top: Directed,
    /// Whether its book bids more than it asks.
    pub(super) is_crossed: bool,
    /// Whether any amount gets the marginal rate.
    is_fixed_rate: bool,
    liquidity: Arc<dyn Liquidity>,
    ruled: Option<Arc<Ruled>>,
    curve: OnceLock<Curve>,
}

impl Offer {
    fn new(liquidity: Arc<dyn Liquidity>, top: Directed) -> Self {
        Self {
            top,
            is_crossed: false,
            is_fixed_rate: false,
            liquidity,
            ruled: None,
            curve: OnceLock::new(),
        }
    }

    pub(super) fn liquidity(&self) -> &dyn Liquidity {
        &*self.liquidity
    }

    fn ruled(&self) -> Option<&Ruled> {
        self.ruled.as_deref()
    }

    fn under(
        mut self,
        rules: Option<&Rules>,
        gross: impl FnOnce() -> Option<Arc<dyn Liquidity>>,
    ) -> Self {
        if let Some(rules) = rules.filter(|rules| !rules.is_empty()) {
            self.is_fixed_rate = false;
            self.ruled = Some(Arc::new(Ruled {
                written: rules.clone(),
                exact: rules.map(|rule| rule.into()),
                floats: rules.map(Decimal::to_f64),
                gross: gross().map(|gross| (gross.clone(), gross.curve())),
            }));
        }
        self
    }

    /// Adds the offers of one book's quotes: one for each pool, and one for all the prices, unless
    /// their rules part them.
    pub(super) fn gather(
        quotes: impl Iterator<Item = Directed>,
        default_fee: &Fee,
        is_crossed: bool,
        offers: &mut Vec<Self>,
    ) {
        let (mut levels, mut rules) = (Vec::new(), [None, None]);
        for directed in quotes {
            let Directed { quote, sells_base } = &directed;
            let kept = kept_after(quote.fee().unwrap_or(default_fee));
            if let Terms::Pool(Some(pool)) = &quote.terms {
                let liquidity = pool.kind().liquidity(*sells_base, &kept);
                let offer = liquidity.map(|liquidity| Self::new(liquidity, directed.clone()));
                offers.extend(offer.map(|offer| offer.under(quote.rules.as_deref(), || None)));
                continue;
            }
            if let Some(own) = quote.rules.as_deref().filter(|own| !own.is_empty()) {
                let all: &mut Option<Rules> = &mut rules[usize::from(*sells_base)];
                *all = Some(own.and(all.as_ref().unwrap_or(own)));
            }
            if let Some((price, size)) = quote.terms.side(*sells_base) {
                levels.push((PriceLevel::new(price, size, *sells_base, &kept), directed));
            }
        }
        levels.order_by(|a, b| b.0.rate.cmp(&a.0.rate));
        let mut add = |levels, rules: Option<&Rules>| {
            let offer = Self::of_levels(levels, rules);
            offers.extend(offer.map(|offer| Self {
                is_crossed,
                ..offer
            }));
        };
        if rules == [None, None] {
            add(levels, None);
        } else if levels.iter().all(|(level, _)| level.is_endless()) {
            // Prices with no sizes are alternatives, each on its own terms.
            for level in levels {
                let rules = level.1.quote.rules.clone();
                add(vec![level], rules.as_deref());
            }
        } else {
            let (sales, purchases) = levels.into_iter().partition(|(_, top)| top.sells_base);
            add(purchases, rules[0].as_ref());
            add(sales, rules[1].as_ref());
        }
    }

    /// The best level is first.
    fn of_levels(levels: Vec<(PriceLevel, Directed)>, rules: Option<&Rules>) -> Option<Self> {
        let (levels, quotes): (Vec<_>, Vec<_>) = levels.into_iter().unzip();
        let is_fixed_rate = levels.first()?.is_endless();
        let gross = || {
            let level = |Directed { quote, sells_base }: &Directed| {
                let (price, size) = quote.terms.side(*sells_base)?;
                Some(PriceLevel::new(price, size, *sells_base, &Rational::one()))
            };
            Some(book_of(quotes.iter().filter_map(level).collect()))
        };
        let offer = Self::new(book_of(levels), quotes[0].clone());
        Some(
            Self {
                is_fixed_rate,
                ..offer
            }
            .under(rules, gross),
        )
    }

    /// Puts the offers of an edge best first, and drops those that no amount would take.
    pub(super) fn rank(offers: &mut Vec<Self>) {
        offers.order_by(|a, b| b.rate().cmp(a.rate()));
        if let Some(place) = offers.iter().position(|offer| offer.is_fixed_rate) {
            offers.truncate(place + 1);
        }
    }

    /// Which of the `offers` that `qualify` gives most for `held`, and how much.
    pub(super) fn best_for(
        offers: &[Self],
        held: &Rational,
        qualifies: impl Fn(&Self) -> bool,
    ) -> Option<(usize, Rational)> {
        let outputs = (offers.iter().enumerate())
            .filter(|(_, offer)| qualifies(offer))
            .filter_map(|(index, offer)| Some((index, offer.orders().fill(held).ok()?.received)));
        outputs.min_by(|a, b| b.1.cmp(&a.1))
    }

    /// What the first unit yields through all of `offers` in turn.
    pub(super) fn rate_through(offers: &[&Self]) -> Rational {
        Rational::product(&offers.iter().map(|offer| offer.rate()).collect::<Vec<_>>())
    }

    pub(super) fn rate(&self) -> &Rational {
        self.liquidity().marginal_rate()
    }

    pub(super) fn is_one_way(&self) -> bool {
        matches!(self.top.quote.terms, Terms::Rate(_))
    }

    /// An upper bound on what any amount yields, which leaves out the rules.
    pub(super) fn curve(&self) -> &Curve {
        self.curve.get_or_init(|| self.liquidity().curve())
    }

    /// What any amount yields in floats, which leaves out the rules.
    pub(super) fn estimate(&self) -> &dyn Estimate {
        self.liquidity().estimate().unwrap_or_else(|| self.curve())
    }

    /// Whether [`curve`](Self::curve) is the whole truth, with no rules and no rounding.
    pub(super) fn is_plain(&self) -> bool {
        self.ruled().is_none() && self.liquidity().estimate().is_none()
    }

    pub(super) fn rules(&self) -> Option<&Rules> {
        Some(&self.ruled()?.written)
    }

    /// The orders that it takes, in exact arithmetic.
    pub(super) fn orders(&self) -> Orders<'_, Rational, &dyn Liquidity> {
        let net = self.liquidity();
        let ruled = self.ruled().map(|Ruled { exact, gross, .. }| {
            (exact, gross.as_ref().map_or(net, |gross| &*gross.0))
        });
        Orders {
            net,
            ruled,
            sells_base: self.top.sells_base,
        }
    }

    /// The same in floats, which err in the trader's favour.
    pub(super) fn rough_orders(&self) -> Orders<'_, f64, &dyn Estimate> {
        let net = self.estimate();
        let ruled = self.ruled().map(|Ruled { floats, gross, .. }| {
            (floats, gross.as_ref().map_or(net, |gross| &gross.1))
        });
        Orders {
            net,
            ruled,
            sells_base: self.top.sells_base,
        }
    }

    /// Whether it is one of the offers of a pool with more than two tokens.
    pub(super) fn is_shared(&self) -> bool {
        self.top.quote.is_of_shared_pool()
    }

    /// Whether both draw on one pool of more than two tokens, so that a swap by either would change
    /// the other.
    pub(super) fn shares_pool_with(&self, other: &Self) -> bool {
        let (ours, theirs) = (&self.top.quote, &other.top.quote);
        self.is_shared()
            && other.is_shared()
            && ours.venue == theirs.venue
            && ours.pool_key() == theirs.pool_key()
    }
}

/// The weights of a quote's first unit, in selling its base and in buying it, where it is `wanted`.
///
/// Few quotes reach an answer or a near tie, so this makes no fractions unless it must.
pub(super) fn weights(
    quote: &Quote,
    wanted: [bool; 2],
    default_fee: &Fee,
    weigher: &mut Weigher,
) -> [Option<Weight>; 2] {
    let (fee, one) = (quote.fee().unwrap_or(default_fee), Decimal::from(1));
    let mut quickly = |ratio| weigher.both_ways(ratio, fee.fraction());
    let quick = match &quote.terms {
        Terms::Pool(Some(pool)) => (pool.kind().marginal_ratio())
            .and_then(quickly)
            .map_or([None; 2], |both| both.map(Some)),
        terms => [0, 1].map(|way| {
            let (price, _) = terms.side(way == 0).filter(|_| wanted[way])?;
            Some(quickly([price, &one])?[way])
        }),
    };
    let exactly = |sells_base: bool| match &quote.terms {
        Terms::Pool(Some(pool)) => {
            let liquidity = pool.kind().liquidity(sells_base, &kept_after(fee))?;
            Some(weigh(liquidity.marginal_rate()))
        }
        terms => (terms.side(sells_base)).map(|(price, size)| {
            weigh(&PriceLevel::new(price, size, sells_base, &kept_after(fee)).rate)
        }),
    };
    [0, 1].map(|way| wanted[way].then(|| quick[way].or_else(|| exactly(way == 0)))?)
}

fn kept_after(fee: &Fee) -> Rational {
    Rational::one().saturating_sub(&fee.fraction().into())
}

/// There is at least one level, and the best is first.
fn book_of(mut levels: Vec<PriceLevel>) -> Arc<dyn Liquidity> {
    if levels[0].is_endless() {
        Arc::new(FixedRate(levels.swap_remove(0).rate))
    } else {
        Arc::new(OrderBook::new(levels))
    }
}
