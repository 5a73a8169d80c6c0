//! The market as a graph whose edges can change: a currency is a vertex, and the offers that
//! convert one currency to another are an edge that weighs -lg of the best of their rates.

use std::cmp::Reverse;
use std::collections::hash_map::Entry;
use std::sync::OnceLock;

use foldhash::HashMap;

use super::currencies::Currencies;
use super::offer::Offer;
use super::quote::Quote;
use super::rational::Rational;
use super::weight::Weight;
use crate::solve::hop_bounds::HopBounds;

/// An edge as one of its ends sees it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    pub(super) weight: Weight,
    /// The other end.
    pub(super) end: u32,
}

#[derive(Clone, Debug)]
struct Link {
    /// Best rate first; never empty.
    offers: Box<[Offer]>,
    /// The places of the edge in `outgoing` and in `incoming`.
    slots: [u32; 2],
}

/// The currencies from the best connected down, then by name.
///
/// It breaks every tie, so that an answer depends on the quotes and not on their order.
#[derive(Clone, Debug)]
pub(super) struct Ranking {
    pub(super) order: Vec<u32>,
    pub(super) rank: Vec<u32>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Network {
    currencies: Currencies,
    outgoing: Vec<Vec<Edge>>,
    incoming: Vec<Vec<Edge>>,
    links: HashMap<(u32, u32), Link>,
    ranking: OnceLock<Ranking>,
    /// The offers of pools with more than two tokens.
    shared_count: usize,
}

impl Network {
    pub(super) fn currencies(&self) -> &Currencies {
        &self.currencies
    }

    /// The numbers of a quote's base and counter currency, which are added if they are new.
    pub(super) fn add_currencies(&mut self, quote: &Quote) -> [u32; 2] {
        [quote.base(), quote.counter()].map(|name| self.add_currency(name))
    }

    pub(super) fn add_currency(&mut self, name: &str) -> u32 {
        let currency = self.currencies.get_or_insert(name);
        if self.outgoing.len() < self.currencies.span() {
            self.outgoing.push(Vec::new());
            self.incoming.push(Vec::new());
            self.ranking.take();
        }
        currency
    }

    pub(super) fn reserve_edges(&mut self, count: usize) {
        self.links.reserve(count);
    }

    pub(super) fn remove_currency(&mut self, currency: u32) {
        debug_assert_eq!(self.degree(currency), 0);
        self.currencies.remove(currency);
    }

    pub(super) fn name(&self, currency: u32) -> &str {
        self.currencies.name(currency)
    }

    pub(super) fn vertex_count(&self) -> usize {
        self.outgoing.len()
    }

    pub(super) fn vertices(&self) -> std::ops::Range<u32> {
        0..self.outgoing.len() as u32
    }

    pub(super) fn edge_count(&self) -> usize {
        self.links.len()
    }

    #[inline]
    pub(super) fn outgoing(&self, from: u32) -> &[Edge] {
        &self.outgoing[from as usize]
    }

    #[inline]
    pub(super) fn incoming(&self, to: u32) -> &[Edge] {
        &self.incoming[to as usize]
    }

    pub(super) fn degree(&self, currency: u32) -> usize {
        self.outgoing(currency).len() + self.incoming(currency).len()
    }

    /// Best rate first; empty where there is no edge.
    pub(super) fn offers(&self, from: u32, to: u32) -> &[Offer] {
        self.links.get(&(from, to)).map_or(&[], |link| &link.offers)
    }

    /// The offers that a trip along `path` takes, given each one's place on its edge.
    pub(super) fn chosen(&self, path: &[u32], places: &[usize]) -> Vec<&Offer> {
        let legs = path.windows(2).zip(places);
        legs.map(|(leg, &place)| &self.offers(leg[0], leg[1])[place])
            .collect()
    }

    /// Whether any pool has more than two tokens.
    pub(super) fn has_shared_pools(&self) -> bool {
        self.shared_count > 0
    }

    /// Whether any offer has order rules or a fixed fee.
    pub(super) fn has_rules(&self) -> bool {
        let mut offers = self.links.values().flat_map(|link| &link.offers);
        offers.any(|offer| offer.rules().is_some())
    }

    /// The exact rate of an edge that exists.
    pub(super) fn rate(&self, from: u32, to: u32) -> &Rational {
        self.offers(from, to)[0].rate()
    }

    /// The exact rate along a path, if all its edges exist.
    pub(super) fn rate_along(&self, path: &[u32]) -> Option<Rational> {
        let rates = path
            .windows(2)
            .map(|leg| self.offers(leg[0], leg[1]).first().map(Offer::rate));
        Some(Rational::product(&rates.collect::<Option<Vec<_>>>()?))
    }

    /// Whether a closed path exists and gains, in exact arithmetic.
    pub(super) fn is_profitable(&self, cycle: &[u32]) -> bool {
        self.rate_along(cycle)
            .is_some_and(|rate| rate > Rational::one())
    }

    /// Replaces an edge's offers, given best first, and returns its weight. No offers, no edge.
    pub(super) fn set(&mut self, from: u32, to: u32, offers: Vec<Offer>) -> Option<Weight> {
        let shared = |offers: &[Offer]| offers.iter().filter(|offer| offer.is_shared()).count();
        if self.has_shared_pools() {
            self.shared_count -= shared(self.offers(from, to));
        }
        self.shared_count += shared(&offers);
        let Some(weight) = offers.first().map(Offer::weight) else {
            self.remove(from, to);
            return None;
        };
        let (outgoing, incoming) = (
            &mut self.outgoing[from as usize],
            &mut self.incoming[to as usize],
        );
        match self.links.entry((from, to)) {
            Entry::Occupied(mut entry) => {
                let link = entry.get_mut();
                link.offers = offers.into();
                outgoing[link.slots[0] as usize].weight = weight;
                incoming[link.slots[1] as usize].weight = weight;
            }
            Entry::Vacant(entry) => {
                entry.insert(Link {
                    offers: offers.into(),
                    slots: [outgoing.len() as u32, incoming.len() as u32],
                });
                for (edges, end) in [(outgoing, to), (incoming, from)] {
                    // Most tokens have one pool, and a vector would start with room for four.
                    edges.reserve_exact(usize::from(edges.is_empty()));
                    edges.push(Edge { weight, end });
                }
                self.ranking.take();
            }
        }
        Some(weight)
    }

    fn remove(&mut self, from: u32, to: u32) {
        let Some(Link { slots, .. }) = self.links.remove(&(from, to)) else {
            return;
        };
        self.ranking.take();
        let lists = [
            &mut self.outgoing[from as usize],
            &mut self.incoming[to as usize],
        ];
        for (side, edges) in lists.into_iter().enumerate() {
            edges.swap_remove(slots[side] as usize);
            if let Some(moved) = edges.get(slots[side] as usize) {
                let ends = [(from, moved.end), (moved.end, to)][side];
                self.links
                    .get_mut(&ends)
                    .expect("every edge has a link")
                    .slots[side] = slots[side];
            }
        }
    }

    pub(super) fn ranking(&self) -> &Ranking {
        self.ranking.get_or_init(|| {
            let mut order: Vec<u32> = self.vertices().collect();
            order.sort_by_cached_key(|&currency| {
                (Reverse(self.degree(currency)), self.name(currency))
            });
            let mut rank = vec![0; order.len()];
            for (place, &currency) in (0..).zip(&order) {
                rank[currency as usize] = place;
            }
            Ranking { order, rank }
        })
    }

    /// The fewest steps from `origin` to each currency, where `next` lists the steps from one.
    pub(super) fn steps_from<I>(&self, origin: u32, next: impl Fn(u32) -> I) -> Vec<Option<usize>>
    where
        I: Iterator<Item = u32>,
    {
        let mut reached = HopBounds::new(self.vertex_count());
        reached.reset([origin], ());
        reached.extend(usize::MAX, |currency, ()| {
            next(currency).map(|next| (next, ()))
        });
        let steps = |currency| Some(reached.within(currency, usize::MAX)?.hops as usize);
        self.vertices().map(steps).collect()
    }

    /// The fewest legs from `from` to each currency, within a region.
    pub(super) fn legs_from(&self, from: u32, region: &Region) -> Vec<Option<usize>> {
        self.steps_from(from, |currency| region.ends_of(self.outgoing(currency)))
    }

    /// The currencies of a region that `from` reaches and that reach `to`.
    pub(super) fn between(&self, from: u32, to: u32, region: &Region) -> Region {
        let back = self.steps_from(to, |currency| region.ends_of(self.incoming(currency)));
        let both = self.legs_from(from, region).into_iter().zip(back);
        Region(
            both.map(|(onward, back)| onward.is_none() || back.is_none())
                .collect(),
        )
    }
}

/// A set of currencies, held as a flag on each that is left out. The default is all of them.
#[derive(Clone, Debug, Default)]
pub(super) struct Region(Vec<bool>);

impl Region {
    #[inline]
    pub(super) fn contains(&self, currency: u32) -> bool {
        self.0.get(currency as usize) != Some(&true)
    }

    fn ends_of(&self, edges: &[Edge]) -> impl Iterator<Item = u32> {
        edges
            .iter()
            .map(|edge| edge.end)
            .filter(|&end| self.contains(end))
    }

    pub(super) fn remove(&mut self, currency: u32) {
        self.0
            .resize(self.0.len().max(currency as usize + 1), false);
        self.0[currency as usize] = true;
    }
}
