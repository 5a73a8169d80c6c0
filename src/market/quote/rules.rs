//! What a venue demands of an order.

use serde::{Deserialize, Serialize};

use crate::decimal::Decimal;

/// Each rule is positive or absent. Sizes are in the base, and the rest in the counter currency.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Rules<T = Decimal> {
    pub(crate) lot_size: Option<T>,
    pub(crate) min_size: Option<T>,
    pub(crate) max_size: Option<T>,
    pub(crate) min_notional: Option<T>,
    pub(crate) max_notional: Option<T>,
    pub(crate) fixed_fee: Option<T>,
}

impl Default for Rules {
    fn default() -> Self {
        Self::from_array(Default::default())
    }
}

impl<T> Rules<T> {
    /// From the rules in the order of the fields.
    pub(crate) fn from_array(rules: [Option<T>; 6]) -> Self {
        let [
            lot_size,
            min_size,
            max_size,
            min_notional,
            max_notional,
            fixed_fee,
        ] = rules;
        Self {
            lot_size,
            min_size,
            max_size,
            min_notional,
            max_notional,
            fixed_fee,
        }
    }

    pub(crate) fn each(&self) -> [Option<&T>; 6] {
        [
            &self.lot_size,
            &self.min_size,
            &self.max_size,
            &self.min_notional,
            &self.max_notional,
            &self.fixed_fee,
        ]
        .map(Option::as_ref)
    }

    pub(crate) fn map<U>(&self, convert: impl Fn(&T) -> U) -> Rules<U> {
        Rules::from_array(self.each().map(|rule| rule.map(&convert)))
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.each().iter().all(Option::is_none)
    }
}

impl Rules {
    /// These rules, and those of `others` where these have none.
    pub(crate) fn or(&self, others: &Self) -> Self {
        let (ours, theirs) = (self.each(), others.each());
        Self::from_array(std::array::from_fn(|rule| {
            ours[rule].or(theirs[rule]).cloned()
        }))
    }

    /// The stricter of each rule.
    pub(crate) fn and(&self, others: &Self) -> Self {
        let greater = |a: &Option<Decimal>, b: &Option<Decimal>| a.max(b).clone();
        let lesser = |a: &Option<Decimal>, b: &Option<Decimal>| a.iter().chain(b).min().cloned();
        Self {
            lot_size: greater(&self.lot_size, &others.lot_size),
            min_size: greater(&self.min_size, &others.min_size),
            max_size: lesser(&self.max_size, &others.max_size),
            min_notional: greater(&self.min_notional, &others.min_notional),
            max_notional: lesser(&self.max_notional, &others.max_notional),
            fixed_fee: greater(&self.fixed_fee, &others.fixed_fee),
        }
    }

    /// Holds deserialized rules to what the constructors allow.
    pub(super) fn deserialize_checked<'de, D: serde::Deserializer<'de>>(
        from: D,
    ) -> Result<Option<std::sync::Arc<Self>>, D::Error> {
        let rules = Option::<Self>::deserialize(from)?;
        (rules.iter().flat_map(Self::each).flatten())
            .try_for_each(Decimal::require_positive)
            .map_err(serde::de::Error::custom)?;
        Ok(rules.map(Into::into))
    }
}
