//! Exact rates and their products, each worked out once.
//!
//! Exact bounds are needed where many trips tie, and trips tie mostly because their rates repeat.
//! Equal values are shared here, so that a repeat costs a look-up and a tie one comparison.

use std::cmp::Ordering;
use std::rc::Rc;

use foldhash::HashMap;

use crate::market::network::Network;
use crate::market::rational::Rational;
use crate::market::weight::Weight;

/// Past this many products, all are forgotten.
const MOST: usize = 1 << 16;

/// An exact rate. The best is the least, as with weights.
#[derive(Clone)]
pub(super) struct Rate(Rc<(Weight, Rational)>);

impl Rate {
    pub(super) fn one() -> Self {
        Self(Rc::new((0, Rational::one())))
    }

    pub(super) fn value(&self) -> &Rational {
        &self.0.1
    }
}

impl Ord for Rate {
    fn cmp(&self, other: &Self) -> Ordering {
        if Rc::ptr_eq(&self.0, &other.0) {
            Ordering::Equal
        } else {
            other.value().cmp(self.value())
        }
    }
}

impl PartialOrd for Rate {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Rate {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Rate {}

#[derive(Default)]
pub(super) struct Products {
    /// The rates of each currency's incoming edges, once they have been asked for.
    incoming: HashMap<u32, Rc<[Rate]>>,
    /// One value of each weight, which is shared by any that equals it.
    by_weight: HashMap<Weight, Rate>,
    /// By the weights of two factors: those factors, and their product.
    known: HashMap<[Weight; 2], [Rate; 3]>,
    /// How many products had to be worked out.
    pub(super) misses: u64,
}

impl Products {
    /// In the order of [`Network::incoming`].
    pub(super) fn rates_into(&mut self, to: u32, network: &Network) -> Rc<[Rate]> {
        if let Some(rates) = self.incoming.get(&to) {
            return Rc::clone(rates);
        }
        let edges = network.incoming(to).iter();
        let rates: Rc<[Rate]> = edges
            .map(|edge| self.share(edge.weight, network.rate(edge.end, to).clone()))
            .collect();
        self.incoming.insert(to, Rc::clone(&rates));
        rates
    }

    pub(super) fn product(&mut self, left: &Rate, right: &Rate) -> Rate {
        let weights = [left.0.0, right.0.0];
        if let Some([first, second, product]) = self.known.get(&weights)
            && (first, second) == (left, right)
        {
            return product.clone();
        }
        if self.known.len() >= MOST {
            self.known.clear();
            self.by_weight.clear();
        }
        self.misses += 1;
        let product = self.share(weights[0] + weights[1], left.value() * right.value());
        self.known
            .insert(weights, [left.clone(), right.clone(), product.clone()]);
        product
    }

    fn share(&mut self, weight: Weight, value: Rational) -> Rate {
        let rate = Rate(Rc::new((weight, value)));
        let known = self.by_weight.entry(weight).or_insert_with(|| rate.clone());
        if *known == rate { known.clone() } else { rate }
    }
}
