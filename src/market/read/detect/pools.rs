//! Whether records are pools, and which fields hold their state.

use super::Detector;
use crate::Note;
use crate::input::records::Origin;
use crate::input::{find_column, header_key};
use crate::market::read::roles::Prices;
use crate::market::read::roles::Role::{self, *};

impl Detector<'_, '_> {
    /// Gives the roles of a pool, if the records have the state of one.
    pub(super) fn find_pool(&mut self) -> bool {
        let (sample, before) = (self.sample, self.roles.clone());
        if !self.keeps_given(&Role::PRICES, &[Reserve0, Reserve1]) {
            return false;
        }
        for role in [Reserve0, Reserve1, SqrtPrice, Liquidity, Balances] {
            self.claim(role, |_| true);
        }
        let has_balances = self.roles.get(Balances).is_some();
        let holds_balances = |cell: &str| cell.starts_with('[') && cell.contains("alance");
        self.claim(Tokens, |field| {
            has_balances || sample.mostly(field, holds_balances)
        });
        if self.keeps_given(&Role::NAMES, &[Token0, Token1]) {
            self.claim(Token0, |_| true);
            self.claim(Token1, |_| true);
        }
        let is_listed = self.roles.get(Tokens).is_some();
        let is_pool = matches!(self.roles.prices(), Some(Prices::Pool))
            && (is_listed || self.roles.get(Token1).is_some() || !has_balances);
        if !is_pool {
            self.roles = before;
            return false;
        }
        self.find_pool_details();
        true
    }

    fn find_pool_details(&mut self) {
        let sample = self.sample;
        let roles = [
            Decimals0,
            Decimals1,
            Weight0,
            Weight1,
            Weights,
            Stable,
            Amplification,
            Fee,
            FeeTier,
        ];
        roles
            .into_iter()
            .for_each(|role| self.claim(role, |_| true));
        // Alone, `decimals` are those of the pool's own token.
        self.claim(Decimals, |field| !sample.is_numeric(field));
        for role in [Address0, Address1] {
            self.claim(role, |field| sample.fields[field].name.contains('.'));
        }
        if self.roles.get(SqrtPrice).is_some() {
            [Tick, Ticks, TickSpacing]
                .into_iter()
                .for_each(|role| self.claim(role, |_| true));
            if self.roles.get(Ticks).is_none() {
                self.notes.push(Note::doubt(
                    "the pools list no ticks, so their depth is known only next to the price",
                ));
            }
        } else if !self
            .context
            .source
            .columns
            .iter()
            .any(|(role, _)| role == Liquidity.name())
        {
            self.roles = self.roles.clone().without(Liquidity);
        }
        if self.is_open(Kind) {
            let mut kinds = sample.called(Kind);
            kinds.retain(|&field| {
                sample.origin(field) == Origin::Own && self.roles.of(field).is_none()
            });
            kinds
                .into_iter()
                .for_each(|field| self.roles.set(Kind, field));
        }
        // An `id` may number the rows of one pool's history.
        let names_pool = |&field: &usize| {
            sample.origin(field) != Origin::Inherited
                && self.roles.of(field).is_none()
                && (header_key(
                    sample.fields[field]
                        .name
                        .rsplit('.')
                        .next()
                        .unwrap_or_default(),
                )
                .starts_with("pool")
                    || sample.mostly(field, is_address))
        };
        let pool = sample.called(Pool).into_iter().find(names_pool);
        self.roles.set(Pool, pool.filter(|_| self.is_open(Pool)));
        self.find_further_tokens();
    }

    /// `token2`, `reserve2` and so on.
    fn find_further_tokens(&mut self) {
        let series = [
            (Tokens, "token#symbol symbol# token#"),
            (Balances, "reserve# reserves# balance#"),
            (Weights, "weight# token#weight"),
            (Decimals, "decimals# decimal# token#decimals"),
        ];
        let keys: Vec<String> = self
            .sample
            .fields
            .iter()
            .map(|field| header_key(&field.name))
            .collect();
        for (role, names) in series {
            let numbered = (2..).map_while(|number: u32| {
                find_column(&keys, &names.replace('#', &number.to_string()))
            });
            if self.is_open(role) {
                numbered.for_each(|field| self.roles.set(role, field));
            }
        }
    }

    /// Gives a role that is open to the first free field of the record's own that is called so and
    /// `suits` it.
    pub(super) fn claim(&mut self, role: Role, suits: impl Fn(usize) -> bool) {
        let is_free =
            |field| self.sample.origin(field) == Origin::Own && self.roles.of(field).is_none();
        let field =
            (self.sample.called(role).into_iter()).find(|&field| is_free(field) && suits(field));
        self.roles.set(role, field.filter(|_| self.is_open(role)));
    }
}

/// Hexadecimal, or as long as a key in base 58.
fn is_address(cell: &str) -> bool {
    cell.bytes().all(|byte| byte.is_ascii_alphanumeric())
        && (cell.starts_with("0x") || cell.len() >= 32)
}
