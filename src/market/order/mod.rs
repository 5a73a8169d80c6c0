//! From an amount in hand to an order that its venue accepts: whole lots, within the minimums and
//! maximums, with the fixed fee paid.

mod amount;

use amount::{Amount, Depth};

use super::quote::Rules;

/// An order, and what comes of it.
#[derive(Clone, Debug)]
pub(super) struct Fill<T> {
    /// What leaves the trader's hands. The rest of what was held is left over.
    pub(super) spent: T,
    /// The part of that which enters the book or the pool: all but a purchase's fixed fee.
    pub(super) traded: T,
    /// What arrives, after every fee.
    pub(super) received: T,
    /// The order's size in the base, before any fee. `None` where there are no rules.
    pub(super) quantity: Option<T>,
}

/// Why no order can be made of an amount.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Misfit {
    /// It is under a lot or a minimum, or the fixed fee takes it all.
    TooSmall,
    /// It is past the depth or a maximum.
    TooLarge,
}

/// The orders that one offer takes.
pub(super) struct Orders<'a, T, D> {
    /// The depth after the percentage fee.
    pub(super) net: D,
    /// The rules, and the depth before that fee, to which they apply.
    pub(super) ruled: Option<(&'a Rules<T>, D)>,
    pub(super) sells_base: bool,
}

impl<T: Amount, D: Depth<T>> Orders<'_, T, D> {
    /// The largest order that `held` pays for. All of it goes in, but for less than a lot.
    pub(super) fn fill(&self, held: &T) -> Result<Fill<T>, Misfit> {
        let Some((rules, gross)) = self.ruled else {
            return Ok(Fill {
                spent: held.clone(),
                traded: held.clone(),
                received: self.net.output(held).ok_or(Misfit::TooLarge)?,
                quantity: None,
            });
        };
        let (fee, lot) = (self.fixed_fee(), rules.lot_size.as_ref());
        let sized = if self.sells_base {
            let quantity = lot.map_or_else(|| held.clone(), |lot| held.round_down(lot));
            gross.output(&quantity).map(|value| [quantity, value])
        } else {
            purchase(gross, held.minus(&fee), lot)
        };
        let [quantity, notional] = sized.ok_or(Misfit::TooLarge)?;
        let is_over = |amount: &T, most: &Option<T>| most.iter().any(|most| most.is_below(amount));
        let is_under =
            |amount: &T, least: &Option<T>| least.iter().any(|least| amount.is_below(least));
        if is_over(&quantity, &rules.max_size) || is_over(&notional, &rules.max_notional) {
            return Err(Misfit::TooLarge);
        }
        if is_under(&quantity, &rules.min_size) || is_under(&notional, &rules.min_notional) {
            return Err(Misfit::TooSmall);
        }
        let traded = if self.sells_base {
            quantity.clone()
        } else {
            notional
        };
        let output = self.net.output(&traded).ok_or(Misfit::TooLarge)?;
        let (spent, received) = if self.sells_base {
            (traded.clone(), output.minus(&fee))
        } else {
            (traded.plus(&fee), output)
        };
        if received.is_nothing() {
            return Err(Misfit::TooSmall);
        }
        Ok(Fill {
            spent,
            traded,
            received,
            quantity: Some(quantity),
        })
    }

    /// The least that must be held to receive `wanted`, by an order that meets the minimums.
    pub(super) fn cost(&self, wanted: &T) -> Option<T> {
        let Some((rules, gross)) = self.ruled else {
            return self.net.input(wanted);
        };
        let at_least = |amount: T, least: Option<&T>| {
            least
                .filter(|&least| amount < *least)
                .cloned()
                .unwrap_or(amount)
        };
        let in_lots = |quantity: T| {
            let quantity = at_least(quantity, rules.min_size.as_ref());
            match &rules.lot_size {
                Some(lot) => at_least(quantity.round_up(lot), Some(lot)),
                None => quantity,
            }
        };
        let (fee, least_value) = (self.fixed_fee(), rules.min_notional.as_ref());
        if self.sells_base {
            let least = gross.input(least_value.unwrap_or(&T::zero()))?;
            return Some(in_lots(at_least(
                self.net.input(&wanted.plus(&fee))?,
                Some(&least),
            )));
        }
        let mut value = at_least(self.net.input(wanted)?, least_value);
        if rules.lot_size.is_some() || rules.min_size.is_some() {
            value = gross.input(&in_lots(gross.output(&value)?))?;
        }
        Some(value.plus(&fee))
    }

    /// The most that one order can spend, lots apart, if there is such an amount.
    pub(super) fn limit(&self) -> Option<T> {
        let Some((rules, gross)) = self.ruled else {
            return self.net.limit();
        };
        let (most_in, most_out, fee) = if self.sells_base {
            (&rules.max_size, &rules.max_notional, T::zero())
        } else {
            (&rules.max_notional, &rules.max_size, self.fixed_fee())
        };
        let by_output = most_out.as_ref().and_then(|most| gross.input(most));
        let limits = [gross.limit(), most_in.clone(), by_output]
            .into_iter()
            .flatten();
        Some(limits.reduce(|a, b| if b < a { b } else { a })?.plus(&fee))
    }

    /// In the counter currency: what a purchase spends, or what a sale receives.
    pub(super) fn fixed_fee(&self) -> T {
        let fee = self.ruled.and_then(|(rules, _)| rules.fixed_fee.clone());
        fee.unwrap_or_else(T::zero)
    }
}

/// How much `budget` buys in whole lots, and what that costs. `None` if the depth would leave
/// enough of it for another lot.
fn purchase<T: Amount>(gross: impl Depth<T>, budget: T, lot: Option<&T>) -> Option<[T; 2]> {
    let Some(lot) = lot else {
        return Some([gross.output(&budget)?, budget]);
    };
    let affordable = gross.output(&budget).or_else(|| {
        let limit = gross.limit()?;
        let is_remainder = budget.minus(&limit).is_below(&gross.input(lot)?);
        gross.output(&limit).filter(|_| is_remainder)
    })?;
    let quantity = affordable.round_down(lot);
    // A pool that rounds may ask a hair more than the budget that it has just accepted.
    let cost = gross.input(&quantity).filter(|cost| *cost < budget);
    Some([quantity, cost.unwrap_or(budget)])
}
