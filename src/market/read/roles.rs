//! What each field of a record stands for.

use crate::input::{Row, Source, is_missing, named_field, records::Field};
use crate::message::message;
use crate::wording::shown;
use crate::{Error, Result, Setting};

macro_rules! roles {
    ($($(#[$doc:meta])* $role:ident $name:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(super) enum Role {
            $($(#[$doc])* $role,)*
        }

        impl Role {
            pub(super) const ALL: &[Self] = &[$(Self::$role,)*];

            pub(super) fn name(self) -> &'static str {
                match self {
                    $(Self::$role => $name,)*
                }
            }
        }
    };
}

roles! {
    From "from",
    To "to",
    Base "base",
    Quote "quote",
    Pair "pair",
    Currency "currency",
    Token0 "token0",
    Token1 "token1",
    Rate "rate",
    Bid "bid",
    Ask "ask",
    Reserve0 "reserve0",
    Reserve1 "reserve1",
    Side "side",
    Size "size",
    BidSize "bid_size",
    AskSize "ask_size",
    Address0 "address0",
    Address1 "address1",
    /// How much of the priced currency a price is for.
    Units "units",
    /// The same as a power of ten.
    UnitMult "unit_mult",
    Fee "fee",
    Venue "venue",
    Date "date",
    Time "time",
    Year "year",
    Month "month",
    Day "day",
    Status "status",
    Halted "halted",
    /// Orders the messages of a recorded stream.
    Sequence "sequence",
    LotSize "lot_size",
    MinSize "min_size",
    MaxSize "max_size",
    MinNotional "min_notional",
    MaxNotional "max_notional",
    FixedFee "fixed_fee",
    /// A pool's name or address.
    Pool "pool",
    /// Words that name a pool's curve.
    Kind "kind",
    /// Whether a pool is on Solidly's stable curve.
    Stable "stable",
    Amplification "amplification",
    /// A fee in millionths.
    FeeTier "fee_tier",
    Decimals0 "decimals0",
    Decimals1 "decimals1",
    Weight0 "weight0",
    Weight1 "weight1",
    /// Like the next three: a list of all, or else a field for each after the second.
    Tokens "tokens",
    Balances "balances",
    Weights "weights",
    Decimals "decimals",
    SqrtPrice "sqrt_price",
    Liquidity "liquidity",
    Tick "tick",
    Ticks "ticks",
    TickSpacing "tick_spacing",
}

impl Role {
    /// In the order of the fields of `Rules`.
    pub(super) const RULES: [Self; 6] = [
        Self::LotSize,
        Self::MinSize,
        Self::MaxSize,
        Self::MinNotional,
        Self::MaxNotional,
        Self::FixedFee,
    ];
    pub(super) const NAMES: [Self; 8] = [
        Self::From,
        Self::To,
        Self::Base,
        Self::Quote,
        Self::Pair,
        Self::Currency,
        Self::Token0,
        Self::Token1,
    ];
    pub(super) const PRICES: [Self; 5] = [
        Self::Rate,
        Self::Bid,
        Self::Ask,
        Self::Reserve0,
        Self::Reserve1,
    ];
}

/// Fields by role. A field may have several roles, and only `Status`, `Halted`, `Kind` and a
/// pool's lists several fields.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Roles {
    fields: Vec<(Role, usize)>,
    /// A bit for each role that has a field. Most that a row is asked for have none.
    present: u64,
}

const _: () = assert!(Role::ALL.len() <= u64::BITS as usize);

/// How a record names its two currencies.
#[derive(Clone, Copy, Debug)]
pub(super) enum Names {
    OneWay(usize, usize),
    /// The base and the counter currency, called so.
    Stated(usize, usize),
    Pair(usize),
    /// One of a list of currencies, against a base in this field or in the options.
    Listed(usize, Option<usize>),
    /// One of a list of currencies, priced in the currency of the second field.
    PricedIn(usize, usize),
    /// The options name the pair, or a pool lists its tokens.
    Given,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Prices {
    Single(usize),
    BidAsk(usize, usize),
    /// One level of a book: its side and its price.
    Level(usize, usize),
    Pool,
}

impl Roles {
    /// The roles that the user gave, and those that the user switched off by naming no field.
    pub(super) fn given(source: &Source, fields: &[Field]) -> Result<(Self, Vec<Role>)> {
        let (mut roles, mut off) = (Self::default(), Vec::new());
        let names: Vec<&str> = fields.iter().map(|field| &*field.name).collect();
        for (name, wanted) in &source.columns {
            let role = Role::ALL
                .iter()
                .find(|role| role.name() == name.replace('-', "_"))
                .ok_or_else(|| {
                    let all: Vec<_> = Role::ALL.iter().map(|role| role.name()).collect();
                    Error::invalid(message!(
                        "{} knows no role {}",
                        Setting::Column,
                        shown(name)
                    ))
                    .with_hint(format!("the roles are {}", all.join(", ")))
                })?;
            match named_field(&names, wanted) {
                Some(field) => roles.set(*role, field),
                None if wanted.is_empty()
                    || *role == Role::Units && common_units(source, fields).is_some() =>
                {
                    off.push(*role)
                }
                None => {
                    return Err(Error::invalid(format!(
                        "there is no field {}; {}",
                        shown(wanted),
                        listing(fields)
                    )));
                }
            }
        }
        Ok((roles, off))
    }

    #[inline(always)]
    pub(super) fn get(&self, role: Role) -> Option<usize> {
        self.all(role).next()
    }

    #[inline(always)]
    pub(super) fn all(&self, role: Role) -> impl Iterator<Item = usize> {
        let is_present = self.present >> role as u32 & 1 == 1;
        (if is_present { &self.fields[..] } else { &[] })
            .iter()
            .filter(move |pair| pair.0 == role)
            .map(|pair| pair.1)
    }

    /// A role's cell, unless it is missing.
    #[inline(always)]
    pub(super) fn cell<'r>(&self, row: &'r Row, role: Role) -> Option<&'r str> {
        Some(row.cell(self.get(role)?)).filter(|cell| !is_missing(cell))
    }

    pub(super) fn of(&self, field: usize) -> Option<Role> {
        Some(self.fields.iter().find(|pair| pair.1 == field)?.0)
    }

    pub(super) fn set(&mut self, role: Role, field: impl Into<Option<usize>>) {
        let new = field
            .into()
            .map(|field| (role, field))
            .filter(|pair| !self.fields.contains(pair));
        self.present |= u64::from(new.is_some()) << role as u32;
        self.fields.extend(new);
    }

    pub(super) fn with(mut self, more: &[(Role, usize)]) -> Self {
        more.iter().for_each(|&(role, field)| self.set(role, field));
        self
    }

    pub(super) fn without(mut self, role: Role) -> Self {
        self.present &= !(1 << role as u32);
        self.fields.retain(|pair| pair.0 != role);
        self
    }

    fn both(&self, first: Role, second: Role) -> Option<(usize, usize)> {
        self.get(first).zip(self.get(second))
    }

    pub(super) fn names(&self) -> Names {
        let stated = self
            .both(Role::Base, Role::Quote)
            .or(self.both(Role::Token0, Role::Token1));
        match (
            self.both(Role::From, Role::To),
            stated,
            self.get(Role::Pair),
            self.get(Role::Currency),
            self.get(Role::Quote),
        ) {
            (Some((from, to)), ..) => Names::OneWay(from, to),
            (_, Some((base, counter)), ..) => Names::Stated(base, counter),
            (_, _, Some(pair), ..) => Names::Pair(pair),
            (.., Some(currency), Some(counter)) => Names::PricedIn(currency, counter),
            (.., Some(currency), None) => Names::Listed(currency, self.get(Role::Base)),
            _ => Names::Given,
        }
    }

    pub(super) fn prices(&self) -> Option<Prices> {
        let is_pool = self.both(Role::Reserve0, Role::Reserve1).is_some()
            || self.both(Role::SqrtPrice, Role::Liquidity).is_some()
            || self
                .get(Role::Tokens)
                .or(self.get(Role::Balances))
                .is_some();
        let pool = is_pool.then_some(Prices::Pool);
        let book = || {
            self.both(Role::Bid, Role::Ask)
                .map(|(bid, ask)| Prices::BidAsk(bid, ask))
        };
        let level = || {
            self.both(Role::Side, Role::Rate)
                .map(|(side, price)| Prices::Level(side, price))
        };
        pool.or_else(book)
            .or_else(level)
            .or_else(|| self.get(Role::Rate).map(Prices::Single))
    }
}

/// `the fields are "a", "b", 3`, for a refusal.
pub(super) fn listing(fields: &[Field]) -> String {
    const MOST: usize = 24;
    let names: Vec<String> = (0..fields.len().min(MOST))
        .map(|field| label(fields, field))
        .collect();
    format!(
        "the fields are {}{}",
        names.join(", "),
        if fields.len() > MOST { ", …" } else { "" }
    )
}

/// A field for a message: its name, or with none, its position.
pub(super) fn label(fields: &[Field], field: usize) -> String {
    match &*fields[field].name {
        "" => (field + 1).to_string(),
        name => shown(name),
    }
}

/// The setting that gives `role` to a field, by its position unless its name is plain.
pub(super) fn assignment(role: Role, fields: &[Field], field: usize) -> crate::Message {
    let name = &fields[field].name;
    let is_plain = name.starts_with(char::is_alphabetic)
        && name
            .chars()
            .all(|c| c.is_alphanumeric() || "_.".contains(c));
    let field = if is_plain {
        name.clone()
    } else {
        (field + 1).to_string()
    };
    Setting::Column.to(format_args!("{}={field}", role.name()))
}

/// The power of ten in a setting such as `units=100`, where that is no field's position.
pub(super) fn common_units(source: &Source, fields: &[Field]) -> Option<i32> {
    let (_, wanted) = source
        .columns
        .iter()
        .find(|(role, _)| role == Role::Units.name())?;
    let units = wanted
        .parse::<usize>()
        .ok()
        .filter(|&units| units > fields.len())?;
    (10usize.pow(units.ilog10()) == units).then_some(units.ilog10() as i32)
}
