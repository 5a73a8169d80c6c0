//! From a flow in floats to orders in exact amounts, a currency at a time.

use ordered_float::OrderedFloat;

use super::conflicts::cancel_cycles;
use super::problem::{Problem, SOURCE, TARGET};
use crate::market::offer::Offer;
use crate::market::order::Fill;
use crate::market::rational::Rational;
use crate::sorting::Sorting;

/// The smallest trades are left out while they deliver no more than this share in all.
const DUST: f64 = 2e-7;
/// An input this near the end of a level is meant to be there.
const SNAP: f64 = 1e-9;
/// The digits that are kept of a planned input, and of what an order receives.
const PLANNED_DIGITS: u32 = 10;
const RECEIVED_DIGITS: u32 = 30;

pub(in crate::market) struct Order<'a> {
    pub(in crate::market) ends: [u32; 2],
    pub(in crate::market) offer: &'a Offer,
    pub(in crate::market) fill: Fill<Rational>,
    /// What is left of the currency that it spends, if no later order spends that.
    pub(in crate::market) leftover: Rational,
}

/// Orders in a sequence in which each is paid for by those before it.
pub(super) struct Orders<'a> {
    pub(super) orders: Vec<Order<'a>>,
    pub(super) delivered: Rational,
    /// The edges of the orders, and those for which the flow was too small to make one.
    pub(super) edges: Vec<usize>,
    pub(super) misfits: Vec<usize>,
}

impl<'a> Orders<'a> {
    /// The `inputs` have no conflict. All of `amount` is spent that lots and depth allow.
    pub(super) fn of_flow(problem: &Problem<'a>, inputs: &[f64], amount: &Rational) -> Self {
        let sequence = cancel_cycles(problem, inputs.into()).order;
        let mut plan = Plan {
            problem,
            sequence,
            inputs: inputs.into(),
            misfits: Vec::new(),
        };
        plan.drop_dust();
        loop {
            if let Some(orders) = plan.place(amount) {
                return orders;
            }
        }
    }

    /// Whichever delivers more.
    pub(super) fn or(self, other: Option<Self>) -> Self {
        other
            .filter(|other| other.delivered > self.delivered)
            .unwrap_or(self)
    }

    /// `None` if the route does not take the amount.
    pub(super) fn of_route(
        problem: &Problem<'a>,
        route: &[usize],
        amount: &Rational,
    ) -> Option<Self> {
        let (mut held, mut orders) = (amount.clone(), Vec::new());
        for &edge in route {
            let offer = problem.edges[edge].offer;
            let fill = offer.orders().fill(&held).ok()?;
            let leftover =
                std::mem::replace(&mut held, fill.received.clone()).saturating_sub(&fill.spent);
            orders.push(Order {
                ends: problem.ends(edge),
                offer,
                fill,
                leftover,
            });
        }
        (!route.is_empty()).then(|| Self {
            orders,
            delivered: held,
            edges: route.into(),
            misfits: Vec::new(),
        })
    }
}

struct Plan<'p, 'a> {
    problem: &'p Problem<'a>,
    /// The currencies in topological order.
    sequence: Vec<usize>,
    inputs: Vec<f64>,
    misfits: Vec<usize>,
}

/// An edge, and what it is to be given.
struct Share {
    edge: usize,
    amount: Rational,
    /// Whether a little more or less would pass to the target at much the same rate.
    is_elastic: bool,
}

impl<'a> Plan<'_, 'a> {
    fn planned(&self, currency: usize) -> impl Iterator<Item = usize> {
        self.problem
            .leaving(currency)
            .filter(|&edge| self.inputs[edge] > 0.0)
    }

    /// Curves are concave, so to drop an edge loses at most its share of what is delivered.
    fn drop_dust(&mut self) {
        // What a unit of each currency delivers on average.
        let (mut worth, mut shares) = (vec![0.0; self.sequence.len()], Vec::new());
        worth[TARGET] = 1.0;
        for &currency in self.sequence.iter().rev() {
            let spent: f64 = self.planned(currency).map(|edge| self.inputs[edge]).sum();
            for edge in self.planned(currency) {
                let trade = &self.problem.edges[edge];
                let share = trade.shape.output(self.inputs[edge]) * worth[trade.to];
                worth[currency] += share / spent;
                shares.push((OrderedFloat(share), edge));
            }
        }
        shares.order();
        let mut allowance = DUST
            * worth[SOURCE]
            * self
                .planned(SOURCE)
                .map(|edge| self.inputs[edge])
                .sum::<f64>();
        for (OrderedFloat(share), edge) in shares {
            allowance -= share;
            if allowance >= 0.0 {
                self.inputs[edge] = 0.0;
            }
        }
    }

    /// Each currency's shares, with the one that is to take up any difference last. Edges that lead
    /// nowhere are dropped.
    fn shares(&mut self) -> Vec<Vec<Share>> {
        let mut shares: Vec<Vec<Share>> = self.sequence.iter().map(|_| Vec::new()).collect();
        for &currency in self.sequence.iter().rev() {
            let mut own = Vec::new();
            for edge in self.problem.leaving(currency) {
                let (trade, input) = (&self.problem.edges[edge], self.inputs[edge]);
                if trade.to != TARGET && shares[trade.to].is_empty() {
                    self.inputs[edge] = 0.0;
                } else if let Some(rounded) = Rational::from_f64(input * (1.0 + 1e-11)) {
                    let end = trade
                        .offer
                        .liquidity()
                        .level_end_within(input * (1.0 - SNAP)..input * (1.0 + SNAP));
                    let is_onward = shares[trade.to].last().is_none_or(|share| share.is_elastic);
                    let is_elastic = end.is_none() && is_onward;
                    let mut amount = end.unwrap_or_else(|| rounded.with_digits(PLANNED_DIGITS));
                    if !trade.offer.top.sells_base {
                        amount = &amount + &trade.offer.orders().fixed_fee();
                    }
                    own.push(Share {
                        edge,
                        amount,
                        is_elastic,
                    });
                }
            }
            own.order_by_key(|share| (share.is_elastic, OrderedFloat(self.inputs[share.edge])));
            shares[currency] = own;
        }
        shares
    }

    /// `None` if a currency arrives and cannot go on. Its edges are then out of the plan.
    fn place(&mut self, amount: &Rational) -> Option<Orders<'a>> {
        let (shares, problem) = (self.shares(), self.problem);
        let mut held = vec![Rational::zero(); shares.len()];
        held[SOURCE] = amount.clone();
        let (mut orders, mut edges, mut is_stranded) = (Vec::new(), Vec::new(), false);
        for &currency in &self.sequence {
            if currency == TARGET || held[currency].is_zero() {
                continue;
            }
            let (fills, leftover) = self.spend(&shares[currency], held[currency].clone());
            is_stranded |= currency != SOURCE && fills.iter().all(Option::is_none);
            let placed = orders.len();
            for (share, fill) in shares[currency].iter().zip(fills) {
                let (edge, trade) = (share.edge, &problem.edges[share.edge]);
                let Some(mut fill) = fill else {
                    self.misfits.push(edge);
                    self.inputs[edge] = 0.0;
                    continue;
                };
                fill.received = fill.received.with_digits(RECEIVED_DIGITS);
                held[trade.to] = &held[trade.to] + &fill.received;
                orders.push(Order {
                    ends: problem.ends(edge),
                    offer: trade.offer,
                    fill,
                    leftover: Rational::zero(),
                });
                edges.push(edge);
            }
            orders[placed..].order_by(|a, b| b.fill.spent.cmp(&a.fill.spent));
            if let Some(last) = orders[placed..].last_mut() {
                last.leftover = leftover;
            }
        }
        (!is_stranded).then(|| Orders {
            orders,
            delivered: held.swap_remove(TARGET),
            edges,
            misfits: self.misfits.clone(),
        })
    }

    /// Each share's order, and what is left. What lots and depth leave over is offered to each again.
    fn spend(
        &self,
        shares: &[Share],
        mut left: Rational,
    ) -> (Vec<Option<Fill<Rational>>>, Rational) {
        let order = |share: &Share, amount: Rational| {
            let orders = self.problem.edges[share.edge].offer.orders();
            let amount = orders
                .limit()
                .filter(|limit| *limit < amount)
                .unwrap_or(amount);
            orders
                .fill(&amount)
                .ok()
                .filter(|fill| !fill.received.is_zero())
        };
        let mut fills = Vec::with_capacity(shares.len());
        for (share, after) in shares.iter().zip((0..shares.len()).rev()) {
            let fill = order(
                share,
                if after == 0 {
                    &left
                } else {
                    (&share.amount).min(&left)
                }
                .clone(),
            );
            if let Some(fill) = &fill {
                left = left.saturating_sub(&fill.spent);
            }
            fills.push(fill);
        }
        for (share, fill) in shares.iter().zip(&mut fills).rev() {
            if left.is_zero() {
                break;
            }
            let all = fill
                .as_ref()
                .map_or_else(|| left.clone(), |fill| &left + &fill.spent);
            let is_more = |more: &Fill<Rational>| {
                fill.as_ref()
                    .is_none_or(|fill| more.received > fill.received)
            };
            if let Some(more) = order(share, all.clone()).filter(is_more) {
                left = all.saturating_sub(&more.spent);
                *fill = Some(more);
            }
        }
        (fills, left)
    }
}
