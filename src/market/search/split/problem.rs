//! The part of a market that can carry an amount from one currency to another.

use std::collections::VecDeque;

use foldhash::HashMap;

use super::curve::Shape;
use crate::market::network::{Network, Region};
use crate::market::offer::Offer;

/// The places of the two ends among a problem's currencies.
pub(super) const SOURCE: usize = 0;
pub(super) const TARGET: usize = 1;

/// One offer, between the places of its currencies.
pub(super) struct Edge<'a> {
    pub(super) from: usize,
    pub(super) to: usize,
    pub(super) offer: &'a Offer,
    pub(super) shape: Shape<'a>,
    /// A number for its pool, if other edges draw on that too.
    pub(super) pool: Option<usize>,
}

pub(super) struct Problem<'a> {
    pub(super) currencies: Vec<u32>,
    /// In order of `from`. None enters the source or leaves the target.
    pub(super) edges: Vec<Edge<'a>>,
    starts: Vec<usize>,
    entering: Vec<Vec<usize>>,
    pub(super) amount: f64,
}

impl<'a> Problem<'a> {
    pub(super) fn new(network: &'a Network, ends: [u32; 2], region: &Region, amount: f64) -> Self {
        let region = without_dead_ends(network, ends, network.between(ends[0], ends[1], region));
        let between = |currency: &&u32| region.contains(**currency) && !ends.contains(currency);
        let ranked = network.ranking().order.iter().filter(between);
        let currencies: Vec<u32> = ends.iter().chain(ranked).copied().collect();
        let mut places = vec![None; network.vertex_count()];
        for (place, &currency) in currencies.iter().enumerate() {
            places[currency as usize] = Some(place);
        }

        let (mut edges, mut starts, mut pools) = (Vec::new(), vec![0], HashMap::default());
        let mut entering = vec![Vec::new(); currencies.len()];
        for (from, &currency) in currencies.iter().enumerate() {
            let next = network.outgoing(currency).iter();
            let mut next: Vec<_> = next.filter_map(|edge| places[edge.end as usize]).collect();
            next.retain(|&to| from != TARGET && to != SOURCE);
            next.sort_unstable();
            for to in next {
                for offer in network.offers(currency, currencies[to]) {
                    let (quote, count) = (&offer.top.quote, pools.len());
                    let key = || (quote.venue.clone(), quote.pool_key());
                    entering[to].push(edges.len());
                    edges.push(Edge {
                        from,
                        to,
                        offer,
                        shape: Shape::of(offer),
                        pool: offer
                            .is_shared()
                            .then(|| *pools.entry(key()).or_insert(count)),
                    });
                }
            }
            starts.push(edges.len());
        }
        Self {
            currencies,
            edges,
            starts,
            entering,
            amount,
        }
    }

    pub(super) fn leaving(&self, currency: usize) -> std::ops::Range<usize> {
        self.starts[currency]..self.starts[currency + 1]
    }

    pub(super) fn entering(&self, currency: usize) -> impl Iterator<Item = usize> {
        self.entering[currency].iter().copied()
    }

    /// An edge's currencies, as the network numbers them.
    pub(super) fn ends(&self, edge: usize) -> [u32; 2] {
        [self.edges[edge].from, self.edges[edge].to].map(|place| self.currencies[place])
    }

    /// The edges that take these offers, which are a route.
    pub(super) fn edges_of(&self, offers: &[&Offer]) -> Vec<usize> {
        let next = |from: &mut usize, offer: &&Offer| {
            let edge = self
                .leaving(*from)
                .find(|&edge| std::ptr::eq(self.edges[edge].offer, *offer))?;
            *from = self.edges[edge].to;
            Some(edge)
        };
        offers.iter().scan(SOURCE, next).collect()
    }

    /// A route of the fewest legs, from its end. The target is in reach.
    pub(super) fn shortest_route(&self) -> Vec<usize> {
        let (mut last, mut waiting) = (vec![None; self.currencies.len()], VecDeque::from([SOURCE]));
        while let Some(from) = waiting.pop_front() {
            for edge in self.leaving(from) {
                let to = self.edges[edge].to;
                if last[to].is_none() {
                    last[to] = Some(edge);
                    waiting.push_back(to);
                }
            }
        }
        std::iter::successors(last[TARGET], |&edge| last[self.edges[edge].from]).collect()
    }

    /// The open edges on some walk of open edges from the source to the target.
    pub(super) fn usable(&self, open: &[bool]) -> Vec<usize> {
        let spread = |start: usize, next: &dyn Fn(usize) -> Vec<usize>| {
            let (mut seen, mut waiting) = (vec![false; self.currencies.len()], vec![start]);
            while let Some(currency) = waiting.pop() {
                if !std::mem::replace(&mut seen[currency], true) {
                    waiting.extend(next(currency));
                }
            }
            seen
        };
        let is_open = |edge: &usize| open[*edge];
        let reached = spread(SOURCE, &|from| {
            self.leaving(from)
                .filter(is_open)
                .map(|edge| self.edges[edge].to)
                .collect()
        });
        let arrives = spread(TARGET, &|to| {
            self.entering(to)
                .filter(is_open)
                .map(|edge| self.edges[edge].from)
                .collect()
        });
        let is_on_the_way =
            |edge: &usize| reached[self.edges[*edge].from] && arrives[self.edges[*edge].to];
        (0..open.len())
            .filter(is_open)
            .filter(is_on_the_way)
            .collect()
    }
}

/// Removes the currencies that trade with only one other, until there are none. A route that
/// entered one could only go back.
fn without_dead_ends(network: &Network, ends: [u32; 2], mut region: Region) -> Region {
    let mut waiting: Vec<u32> = network.vertices().collect();
    while let Some(currency) = waiting.pop() {
        if ends.contains(&currency) || !region.contains(currency) {
            continue;
        }
        let edges = network
            .outgoing(currency)
            .iter()
            .chain(network.incoming(currency));
        let mut others = edges
            .map(|edge| edge.end)
            .filter(|&end| region.contains(end));
        let first = others.next();
        if others.all(|other| Some(other) == first) {
            region.remove(currency);
            waiting.extend(first);
        }
    }
    region
}
