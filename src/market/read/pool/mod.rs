//! Reads a record as a pool: its tokens, and the curve that its fields show it to have.

mod lists;

use std::sync::Arc;

use smallvec::SmallVec;

use super::context::Context;
use super::numbers::{Numbers, with_point};
use super::roles::{Role, Roles};
use super::sample::Sample;
use super::scale::{Holding, Holdings};
use super::spot::is_set;
use super::vocabulary::Name;
use crate::decimal::Decimal;
use crate::input::{Row, header_key, is_missing, is_number};
use crate::market::liquidity::Concentrated;
use crate::market::quote::{Fee, Invariant, Quote, read_price, read_size};
use crate::wording::{counted, shown};
use crate::{Error, Note, Result};
use lists::{Item, items, whole};

/// Words for curves that are not modelled, and fields that only such pools set.
const OTHER_KINDS: &str = "crypto gyro composable phantom meta linear element dodo dlmm maverick";
const OTHER_FIELDS: [&str; 3] = ["gamma", "ismetapool", "pricescale"];
/// Fields that a subgraph derives, which it does once it has scaled the reserves.
const DERIVED_FIELDS: [&str; 3] = ["reserveusd", "reserveeth", "token0price"];

/// What a layout of pools has beside its roles.
#[derive(Clone, Debug)]
pub(super) struct PoolFields {
    of_other_kinds: Vec<usize>,
    is_subgraph: bool,
}

impl PoolFields {
    pub(super) fn new(sample: &Sample) -> Self {
        let among = |names: [&'static str; 3]| {
            let key = |field: usize| {
                header_key(
                    sample.fields[field]
                        .name
                        .rsplit('.')
                        .next()
                        .unwrap_or_default(),
                )
            };
            (0..sample.fields.len()).filter(move |&field| names.contains(&&*key(field)))
        };
        Self {
            of_other_kinds: among(OTHER_FIELDS).collect(),
            is_subgraph: among(DERIVED_FIELDS).next().is_some(),
        }
    }

    /// Decides from some of a file's pools whether its reserves are raw.
    pub(super) fn settle_scale(&self, pools: &[Holdings], context: &mut Context) -> Option<Note> {
        context.scale.settle(pools, self.is_subgraph)
    }
}

/// Anyone can give a token any symbol, so the start of its address is part of its name.
pub(super) fn token_name(symbol: &str, address: Option<&str>, context: &mut Context) -> Arc<str> {
    match address {
        Some(address) => context
            .names
            .get(&format!("{symbol}@{:.8}", address.trim_start_matches("0x"))),
        None => context.names.get(symbol),
    }
}

pub(super) struct PoolRecord<'a> {
    pub(super) row: &'a Row,
    pub(super) roles: &'a Roles,
    pub(super) numbers: &'a mut Numbers,
}

impl<'a> PoolRecord<'a> {
    fn cell(&self, role: Role) -> Option<&'a str> {
        self.roles.cell(self.row, role)
    }

    /// `pair` has the first two tokens, unless the record lists them all.
    pub(super) fn holdings(
        &mut self,
        pair: Option<[Arc<str>; 2]>,
        context: &mut Context,
    ) -> Result<Holdings> {
        let bare = |token| Holding {
            token,
            balance: None,
            decimals: None,
            weight: None,
            has_rate: false,
        };
        let mut holdings = match pair {
            Some(pair) => {
                let mut holdings = Holdings::from(pair.map(bare));
                let further = self
                    .roles
                    .all(Role::Tokens)
                    .map(|field| self.row.cell(field));
                for name in further.filter(|cell| !is_missing(cell)) {
                    holdings.push(bare(context.names.get(name)));
                }
                holdings
            }
            None => {
                let tokens = items(self.cell(Role::Tokens).unwrap_or_default())?;
                tokens
                    .iter()
                    .map(|item| listed(item, context))
                    .collect::<Result<_>>()?
            }
        };
        let count = holdings.len();
        self.series(
            [Role::Reserve0, Role::Reserve1, Role::Balances],
            count,
            |place, balance| {
                if !balance.is_zero() {
                    holdings[place].balance = Some(balance);
                }
                Ok(())
            },
        )?;
        self.series(
            [Role::Weight0, Role::Weight1, Role::Weights],
            count,
            |place, weight| {
                holdings[place].weight = Some(weight);
                Ok(())
            },
        )?;
        self.series(
            [Role::Decimals0, Role::Decimals1, Role::Decimals],
            count,
            |place, decimals| {
                holdings[place].decimals = Some(whole(&decimals.to_string(), "decimals")?);
                Ok(())
            },
        )?;
        Ok(holdings)
    }

    /// Gives `take` the place and the number of each of `count` tokens that has one: in a list, or
    /// in a field of its own.
    fn series(
        &mut self,
        [first, second, rest]: [Role; 3],
        count: usize,
        mut take: impl FnMut(usize, Decimal) -> Result<()>,
    ) -> Result<()> {
        let mut take = |place: usize, value: Option<Decimal>| match value {
            Some(value) if place < count => take(place, value),
            // Some lists are padded with zeros.
            Some(extra) if !extra.is_zero() => Err(Error::invalid(format!(
                "no token goes with {extra}, among the pool's {}",
                rest.name()
            ))),
            _ => Ok(()),
        };
        let is_list =
            |cell: &&str| cell.starts_with('[') || self.cell(first).is_none() && !is_number(cell);
        if let Some(list) = self.cell(rest).filter(is_list) {
            let value = |item: &Item| read_size(item.get(&[""]).unwrap_or(list), &mut with_point());
            let values = items(list)?.iter().map(value).collect::<Result<Vec<_>>>()?;
            if values.len() < count {
                let (tokens, name) = (counted(count, "token"), rest.name());
                return Err(Error::invalid(format!(
                    "the pool has {tokens}, and the {name} {}",
                    shown(list)
                )));
            }
            return (0..)
                .zip(values)
                .try_for_each(|(place, value)| take(place, value));
        }
        let mut read = |place, field| take(place, self.numbers.amount(self.row, field, read_size)?);
        for (place, role) in [(0, first), (1, second)] {
            self.roles
                .get(role)
                .map_or(Ok(()), |field| read(place, field))?;
        }
        (2..)
            .zip(self.roles.all(rest))
            .try_for_each(|(place, field)| read(place, field))
    }

    /// A quote for each pair of tokens, or `None` for a kind that is not modelled.
    pub(super) fn quotes(
        &mut self,
        holdings: &[Holding],
        fields: &PoolFields,
        context: &mut Context,
    ) -> Result<Option<Vec<Quote>>> {
        let mut kind = String::new();
        for (place, field) in self.roles.all(Role::Kind).enumerate() {
            kind.extend([if place == 0 { "" } else { " " }, self.row.cell(field)]);
        }
        if !kind.is_empty() && Name::new(&kind).has(OTHER_KINDS)
            || fields
                .of_other_kinds
                .iter()
                .any(|&field| is_set(self.row.cell(field)))
            || holdings.iter().any(|holding| holding.has_rate)
        {
            return Ok(None);
        }
        let lacks_reserves = || {
            self.roles
                .get(Role::Reserve0)
                .or(self.roles.get(Role::Tokens))
                .is_none()
        };
        if self.cell(Role::SqrtPrice).is_some() || lacks_reserves() {
            return Ok(Some(vec![self.concentrated(holdings, context)?]));
        }
        let invariant = self.invariant(&kind, holdings)?;
        let (mut tokens, mut balances) = (SmallVec::<[_; 2]>::new(), SmallVec::<[_; 2]>::new());
        for holding in holdings {
            tokens.push(holding.token.clone());
            balances.push(context.scale.in_tokens(holding)?);
        }
        Quote::of_balances(&tokens, &balances, &invariant).map(Some)
    }

    /// The fields show the curve. A kind that they do not bear out is refused, since a constant
    /// product in its place would be mispriced.
    fn invariant(&mut self, kind: &str, holdings: &[Holding]) -> Result<Invariant> {
        let weights: Vec<Decimal> = holdings
            .iter()
            .filter_map(|holding| holding.weight.clone())
            .collect();
        let amplification = self.number(Role::Amplification)?;
        let is_stable = self.cell(Role::Stable).map(flag).transpose()?;
        let has_figures = amplification.is_some() || is_stable.is_some() || !weights.is_empty();
        if kind.is_empty() && holdings.len() == 2 && !has_figures {
            return Ok(Invariant::ConstantProduct);
        }
        let words = Name::new(kind);
        let lacking = match (amplification, is_stable) {
            (Some(amplification), _) if !words.has("weighted") => {
                return Ok(Invariant::StableSwap(amplification));
            }
            _ if weights.iter().any(|weight| !weight.is_zero()) => {
                return Ok(Invariant::Weighted(weights));
            }
            _ if words.has("stableswap") => "an A",
            (_, Some(true)) => return Ok(Invariant::Solidly),
            (_, Some(false)) => return Ok(Invariant::ConstantProduct),
            _ if words.has("stable solidly curve") => {
                "an A for StableSwap, or stable for Solidly's curve"
            }
            _ if words.has("weighted balancer") => "weights",
            _ if words.has("concentrated clmm cl slipstream whirlpool algebra")
                || ["v3", "v4"]
                    .iter()
                    .any(|version| header_key(kind).contains(version)) =>
            {
                "a sqrtPrice, a liquidity and ticks"
            }
            _ if holdings.len() > 2 => {
                let cause = format!("a pool of {} tokens needs an A or weights", holdings.len());
                return Err(Error::invalid(cause));
            }
            _ => return Ok(Invariant::ConstantProduct),
        };
        Err(Error::invalid(format!(
            "a pool of the kind {} needs {lacking}",
            shown(kind.trim())
        )))
    }

    fn concentrated(&mut self, holdings: &[Holding], context: &mut Context) -> Result<Quote> {
        let [first, second] = holdings else {
            let tokens = counted(holdings.len(), "token");
            return Err(Error::invalid(format!(
                "the pool has a square-root price and {tokens}"
            )));
        };
        let tokens = [first.token.clone(), second.token.clone()];
        let Some(sqrt_price) = self.number(Role::SqrtPrice)? else {
            return Quote::of_ticks(tokens, None);
        };
        if sqrt_price < Decimal::from(1 << 32) {
            let error = Error::invalid(format!("the square-root price {sqrt_price} is too small"));
            return Err(error.with_hint("give sqrtPriceX96 as the contract holds it, times 2^96"));
        }
        let tick = match self.cell(Role::Tick) {
            Some(tick) => whole(tick, "a tick")?,
            None => Concentrated::tick_at(&sqrt_price),
        };
        let ticks = match (self.cell(Role::Ticks), self.cell(Role::TickSpacing)) {
            (Some(ticks), _) => lists::ticks(ticks)?,
            // Liquidity changes only at multiples of the spacing.
            (None, Some(spacing)) => {
                let spacing =
                    i32::from(whole::<std::num::NonZeroU16>(spacing, "a tick spacing")?.get());
                let below = tick.saturating_sub(tick.rem_euclid(spacing));
                vec![(below, 0), (below.saturating_add(spacing), 0)]
            }
            (None, None) => Vec::new(),
        };
        let state = Concentrated {
            decimals: [
                context.scale.decimals(first)?,
                context.scale.decimals(second)?,
            ],
            liquidity: whole(
                self.cell(Role::Liquidity).unwrap_or_default(),
                "a liquidity",
            )?,
            sqrt_price,
            tick,
            ticks,
        };
        Quote::of_ticks(tokens, Some(state))
    }

    /// The fee, where it is in millionths: a tier, or the whole number that a contract with ticks
    /// reports.
    pub(super) fn fee_tier(&mut self) -> Result<Option<Fee>> {
        let has_ticks = self.cell(Role::SqrtPrice).is_some();
        let (role, cell) = match (self.cell(Role::Fee), self.cell(Role::FeeTier)) {
            (Some(fee), _) if has_ticks && fee.parse::<u32>().is_ok() => (Role::Fee, fee),
            (None, Some(tier)) => (Role::FeeTier, tier),
            _ => return Ok(None),
        };
        if Fee::split_unit(cell).1.is_some() {
            return cell.parse().map(Some);
        }
        let tier = self
            .number(role)?
            .map_or("0".into(), |tier| tier.to_string());
        let millionths = whole::<u32>(&tier, "a fee tier in millionths")?;
        format!("{}%", f64::from(millionths) / 1e4)
            .parse()
            .map(Some)
    }

    fn number(&mut self, role: Role) -> Result<Option<Decimal>> {
        let field = self.roles.get(role);
        field.map_or(Ok(None), |field| {
            self.numbers.read(self.row, field, read_price)
        })
    }
}

/// A token of a list: its name, or an object with its symbol and perhaps its balance.
fn listed(item: &Item, context: &mut Context) -> Result<Holding> {
    let address = item.get(&["address", "id"]);
    let token = match (item.get(&["symbol", ""]), address) {
        (Some(symbol), _) => token_name(symbol, address, context),
        (None, Some(address)) => token_name(address, None, context),
        (None, None) => {
            return Err(Error::invalid(
                "a token of the pool has no symbol and no address",
            ));
        }
    };
    let number = |keys| read_price(item.get(keys).unwrap_or_default(), &mut with_point());
    Ok(Holding {
        token,
        balance: number(&["balance", "poolbalance", "reserve"])?,
        weight: number(&["weight", "normalizedweight"])?,
        decimals: item
            .get(&["decimals", "decimal"])
            .map(|text| whole(text, "decimals"))
            .transpose()?,
        has_rate: number(&["pricerate"])?.is_some_and(|rate| rate != 1.into()),
    })
}

fn flag(cell: &str) -> Result<bool> {
    match &*cell.to_lowercase() {
        "true" | "t" | "yes" | "y" | "1" | "1.0" | "stable" => Ok(true),
        "false" | "f" | "no" | "n" | "0" | "0.0" | "volatile" => Ok(false),
        _ => Err(Error::invalid(format!(
            "stable is {}, and neither true nor false",
            shown(cell)
        ))),
    }
}
