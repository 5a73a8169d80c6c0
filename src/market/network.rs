//! The market as a graph whose edges can change: a currency is a vertex, and the offers that
//! convert one currency to another are an edge that weighs -lg of the best of their rates.

use std::sync::{Arc, OnceLock};

use smallvec::SmallVec;

use super::books::{Books, Pair, pair_of};
use super::currencies::Currencies;
use super::offer::Offer;
use super::quote::Quote;
use super::rational::Rational;
use super::weight::{Weigher, Weight};
use crate::solve::hop_bounds::HopBounds;
use crate::sorting::Sorting;

/// An edge as one of its ends sees it. Packing saves 12 of 32 bytes.
#[derive(Clone, Copy, Debug)]
#[repr(Rust, packed(4))]
pub(super) struct Edge {
    pub(super) weight: Weight,
    /// The other end.
    pub(super) end: u32,
}

/// Most tokens have one pool.
type Edges = SmallVec<[Edge; 1]>;

/// The edges of one pair: from its first currency to its second, and back.
#[derive(Clone, Debug)]
struct Link {
    /// The places of each in `outgoing` and in `incoming`, or [`NO_EDGE`].
    slots: [[u32; 2]; 2],
    /// Made on first use, or at once for a pool of more than two tokens.
    offers: OnceLock<Box<[Box<[Offer]>; 2]>>,
}

const NO_EDGE: [u32; 2] = [u32::MAX; 2];

impl Link {
    fn new() -> Self {
        Self {
            slots: [NO_EDGE; 2],
            offers: OnceLock::new(),
        }
    }

    fn shared_count(&self) -> usize {
        let offers = self.offers.get().into_iter().flat_map(|both| both.iter());
        offers.flatten().filter(|offer| offer.is_shared()).count()
    }
}

/// The currencies from the best connected down, then by name.
///
/// It breaks every tie, so that an answer depends on the quotes and not on their order.
#[derive(Clone, Debug)]
pub(super) struct Ranking {
    pub(super) order: Vec<u32>,
    pub(super) rank: Vec<u32>,
}

#[derive(Clone, Debug)]
pub(super) struct Network {
    /// After a change to these, the pairs that it touched must be [repriced](Self::reprice).
    pub(super) books: Books,
    currencies: Currencies,
    outgoing: Vec<Edges>,
    incoming: Vec<Edges>,
    /// By the number that the books give a pair.
    links: Vec<Link>,
    edge_count: usize,
    ranking: OnceLock<Ranking>,
    /// The offers of pools with more than two tokens.
    shared_count: usize,
}

impl Network {
    pub(super) fn new(books: Books) -> Self {
        Self {
            books,
            currencies: Currencies::default(),
            outgoing: Vec::new(),
            incoming: Vec::new(),
            links: Vec::new(),
            edge_count: 0,
            ranking: OnceLock::new(),
            shared_count: 0,
        }
    }

    pub(super) fn currencies(&self) -> &Currencies {
        &self.currencies
    }

    /// The numbers of a quote's base and counter currency, which are added if they are new.
    pub(super) fn add_currencies(&mut self, quote: &Quote) -> [u32; 2] {
        [&quote.base, &quote.counter].map(|name| self.add_currency(name))
    }

    /// It becomes a vertex with the next [`reprice`](Self::reprice).
    pub(super) fn add_currency(&mut self, name: &Arc<str>) -> u32 {
        self.currencies.get_or_insert(name)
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
        self.edge_count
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
        let number = self.books.number(pair_of(from, to));
        number.map_or(&[], |number| {
            &self.offers_of(number)[usize::from(from > to)]
        })
    }

    fn offers_of(&self, number: usize) -> &[Box<[Offer]>; 2] {
        (self.links[number].offers).get_or_init(|| self.books.offers(number).into())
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
        let may_have = |&number: &usize| {
            self.books
                .quotes_of(number)
                .any(|quote| quote.rules.is_some())
        };
        let pairs = (0..self.links.len()).filter(may_have);
        let mut offers = pairs.flat_map(|number| self.offers_of(number)).flatten();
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

    /// Brings the edges of these pairs into line with the books, and reports each to `changed` with
    /// its weight, unless it has no offers.
    pub(super) fn reprice(
        &mut self,
        pairs: &[Pair],
        mut changed: impl FnMut(u32, u32, Option<Weight>),
    ) {
        self.make_room();
        let mut weigher = Weigher::default();
        for &pair in pairs {
            if let Some(number) = self.books.number(pair) {
                let weights = self.reprice_pair(number, &mut weigher);
                changed(pair[0], pair[1], weights[0]);
                changed(pair[1], pair[0], weights[1]);
                self.remove_if_empty(number);
            }
        }
    }

    /// Makes the edges of all pairs, in a network that has none yet.
    pub(super) fn price_all(&mut self) {
        self.make_room();
        let (pairs, mut weigher) = (0..self.links.len(), Weigher::default());
        let mut degrees = vec![0_u32; self.vertex_count()];
        let ends = pairs.clone().flat_map(|number| self.books.pair(number));
        ends.for_each(|end| degrees[end as usize] += 1);
        for lists in [&mut self.outgoing, &mut self.incoming] {
            for (edges, &degree) in lists.iter_mut().zip(&degrees) {
                edges.reserve_exact(degree as usize);
            }
        }
        for number in pairs.clone() {
            self.reprice_pair(number, &mut weigher);
        }
        pairs.rev().for_each(|number| self.remove_if_empty(number));
    }

    /// Adds the vertices and links of new currencies and pairs.
    fn make_room(&mut self) {
        if self.outgoing.len() < self.currencies.span() {
            self.outgoing
                .resize_with(self.currencies.span(), Edges::new);
            self.incoming
                .resize_with(self.currencies.span(), Edges::new);
            self.ranking.take();
        }
        self.links.resize_with(self.books.pair_count(), Link::new);
    }

    fn reprice_pair(&mut self, number: usize, weigher: &mut Weigher) -> [Option<Weight>; 2] {
        self.shared_count -= self.links[number].shared_count();
        self.links[number].offers.take();
        self.books.sweep(number);
        if self.books.quotes_of(number).any(Quote::is_of_shared_pool) {
            self.offers_of(number);
            self.shared_count += self.links[number].shared_count();
        }
        let ([low, high], weights) = (self.books.pair(number), self.books.weights(number, weigher));
        self.set(number, low, high, weights[0]);
        self.set(number, high, low, weights[1]);
        weights
    }

    fn remove_if_empty(&mut self, number: usize) {
        if self.books.remove_if_empty(number) {
            self.links.swap_remove(number);
        }
    }

    /// Adds, changes or removes one edge of the pair with this number.
    fn set(&mut self, number: usize, from: u32, to: u32, weight: Option<Weight>) {
        let slots = &mut self.links[number].slots[usize::from(from > to)];
        let (outgoing, incoming) = (
            &mut self.outgoing[from as usize],
            &mut self.incoming[to as usize],
        );
        match (weight, *slots) {
            (None, NO_EDGE) => {}
            (None, _) => {
                let slots = std::mem::replace(slots, NO_EDGE);
                self.remove(from, to, slots);
            }
            (Some(weight), NO_EDGE) => {
                *slots = [outgoing.len() as u32, incoming.len() as u32];
                outgoing.push(Edge { weight, end: to });
                incoming.push(Edge { weight, end: from });
                self.edge_count += 1;
                self.ranking.take();
            }
            (Some(weight), _) => {
                outgoing[slots[0] as usize].weight = weight;
                incoming[slots[1] as usize].weight = weight;
            }
        }
    }

    fn remove(&mut self, from: u32, to: u32, slots: [u32; 2]) {
        self.edge_count -= 1;
        self.ranking.take();
        let lists = [
            &mut self.outgoing[from as usize],
            &mut self.incoming[to as usize],
        ];
        for (side, edges) in lists.into_iter().enumerate() {
            edges.swap_remove(slots[side] as usize);
            if let Some(moved) = edges.get(slots[side] as usize) {
                let (from, to) = [(from, moved.end), (moved.end, to)][side];
                let number = self.books.number(pair_of(from, to));
                let link = &mut self.links[number.expect("every edge has a pair")];
                link.slots[usize::from(from > to)][side] = slots[side];
            }
        }
    }

    pub(super) fn ranking(&self) -> &Ranking {
        self.ranking.get_or_init(|| {
            // The first bytes of a name, as a number, settle nearly every tie.
            let key = |currency: u32| {
                let bytes = self.name(currency).bytes().chain([0; 8]).take(8);
                let start = bytes.fold(0, |start, byte| start << 8 | u64::from(byte));
                (u32::MAX - self.degree(currency) as u32, start, currency)
            };
            let mut keys: Vec<_> = self.vertices().map(key).collect();
            keys.sort_unstable_by_key(|&(rarity, start, _)| {
                u128::from(rarity) << 64 | u128::from(start)
            });
            for tied in keys.chunk_by_mut(|a, b| (a.0, a.1) == (b.0, b.1)) {
                tied.order_by_key(|&(.., currency)| (self.name(currency), currency));
            }
            let order: Vec<u32> = keys.iter().map(|&(.., currency)| currency).collect();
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
