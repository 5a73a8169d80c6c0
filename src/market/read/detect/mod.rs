//! Proposes a role for each field, from its name and from its contents.
//!
//! A whole name settles a role. A word in a name, or contents alone, only suggest one, and where
//! several fields are suggested, the rough worth of the currencies chooses.

mod details;
mod direction;
mod names;
mod pools;
mod prices;
mod units;

use super::context::Context;
use super::layout::Layout;
use super::magnitudes::Fit;
use super::roles::{Names, Role, Roles, assignment, listing};
use super::sample::Sample;
use super::vocabulary::{Match, Name, rank};
use crate::input::Row;
use crate::input::records::Origin;
use crate::message::message;
use crate::{Error, Message, Note, Setting};

/// How sure it is that records hold rates. The surest is the greatest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Evidence {
    None,
    Contents,
    Word,
    Name,
}

pub(super) struct Detected {
    pub(super) layout: Layout,
    pub(super) evidence: Evidence,
    pub(super) notes: Vec<Note>,
}

/// Why records are not read, and how much they look like rates all the same.
pub(super) struct Refusal(pub(super) Error, pub(super) Evidence);

/// Whether the names of a header settle both a price and what it is the price of.
pub(super) fn is_header(row: &Row) -> bool {
    let names: Vec<Name> = row.cells().take(1000).map(Name::new).collect();
    let has = |role| {
        names
            .iter()
            .any(|name| matches!(name.matches(role), Some(Match::Whole(_))))
    };
    let is_named = [
        [Role::From, Role::To],
        [Role::Base, Role::Quote],
        [Role::Base, Role::To],
        [Role::Token0, Role::Token1],
        [Role::Pair; 2],
        [Role::Currency; 2],
    ];
    let is_priced = [
        [Role::Rate; 2],
        [Role::Bid, Role::Ask],
        [Role::Reserve0, Role::Reserve1],
    ];
    let is_called = |role| {
        row.cells()
            .take(1000)
            .any(|name| rank(name, role).is_some())
    };
    let is_pool = [
        [Role::Tokens, Role::Balances],
        [Role::Token0, Role::SqrtPrice],
    ];
    is_named.iter().any(|roles| roles.iter().copied().all(has))
        && is_priced.iter().any(|roles| roles.iter().copied().all(has))
        || is_pool
            .iter()
            .any(|roles| roles.iter().copied().all(is_called))
}

struct Detector<'a, 'r> {
    sample: &'a Sample<'r>,
    /// The keys that lead to the records.
    path: &'a str,
    context: &'a mut Context,
    roles: Roles,
    /// The roles that no field is to have.
    off: Vec<Role>,
    notes: Vec<Note>,
}

/// `learn` shows the reader of symbols all the values of a field.
pub(super) fn detect(
    sample: &Sample,
    path: &str,
    given: (Roles, Vec<Role>),
    context: &mut Context,
    learn: impl FnOnce(usize, &mut Context),
) -> Result<Detected, Refusal> {
    let (roles, off) = given;
    let mut detector = Detector {
        sample,
        path,
        context,
        roles,
        off,
        notes: Vec::new(),
    };
    Role::RULES
        .into_iter()
        .for_each(|role| detector.claim(role, |_| true));
    let is_pool = detector.find_pool();
    let lists_tokens = [Role::Tokens, Role::Token1]
        .iter()
        .any(|&role| detector.roles.get(role).is_some());
    if !(is_pool && lists_tokens || detector.find_names()) {
        let evidence = detector
            .price_candidates()
            .first()
            .map_or(Evidence::None, |candidate| candidate.evidence);
        return Err(Refusal(
            detector.refusal("both currencies", evidence),
            evidence,
        ));
    }
    if let Names::Pair(field) = detector.roles.names() {
        learn(field, detector.context);
    }
    let Some(evidence) = is_pool
        .then_some(Evidence::Name)
        .or_else(|| detector.find_prices())
    else {
        return Err(Refusal(
            detector.refusal("a rate, or both a bid and an ask", Evidence::None),
            Evidence::None,
        ));
    };
    detector.find_details();
    let layout = detector
        .find_direction()
        .map_err(|error| Refusal(error, evidence))?;
    Ok(Detected {
        layout,
        evidence,
        notes: detector.notes,
    })
}

impl Detector<'_, '_> {
    /// The fields that have no role yet.
    fn free(&self) -> impl Iterator<Item = usize> {
        (0..self.sample.fields.len()).filter(|&field| self.roles.of(field).is_none())
    }

    /// Whether a role is still to be given.
    fn is_open(&self, role: Role) -> bool {
        self.roles.get(role).is_none() && !self.off.contains(&role)
    }

    /// The field that the user gave a role to, or else the free ones whose names give it.
    fn named(&self, role: Role) -> Vec<(usize, Match)> {
        if !self.is_open(role) {
            return self
                .roles
                .all(role)
                .map(|field| (field, Match::Whole(0)))
                .collect();
        }
        let mut found = self.sample.named(role);
        found.retain(|&(field, _)| self.roles.of(field).is_none());
        found
    }

    /// The first field whose name settles a role, and whose contents `suit` it.
    fn settled(&self, role: Role, suits: impl Fn(usize) -> bool) -> Option<usize> {
        let sure = self
            .named(role)
            .into_iter()
            .filter(|&(_, how)| how != Match::Word);
        sure.map(|(field, _)| field)
            .find(|&field| !self.is_open(role) || suits(field))
    }

    /// Whether `roles` has every one of `family` that the user gave.
    fn keeps_given(&self, family: &[Role], roles: &[Role]) -> bool {
        family
            .iter()
            .all(|role| self.roles.get(*role).is_none() || roles.contains(role))
    }

    /// How well the sample fits what is known, when it is read by these roles.
    fn fit(&mut self, roles: Roles) -> Fit {
        let layout = Layout::new(roles, self.sample, self.path, self.context);
        layout.map_or_else(Fit::default, |layout| {
            Fit::of(&layout.trial(&self.sample.rows, self.context))
        })
    }

    /// Lists the fields, and the settings that would read the likeliest of them.
    fn refusal(&self, lacking: &str, evidence: Evidence) -> Error {
        let (sample, fields) = (self.sample, self.sample.fields);
        let own = || {
            self.free().filter(|&field| {
                sample.origin(field) != Origin::Inherited && !sample.is_empty(field)
            })
        };
        let mut settings: Vec<Message> = Vec::new();
        if matches!(self.roles.names(), Names::Given) && self.context.options.pair.is_none() {
            let texts: Vec<usize> = own()
                .filter(|&field| {
                    self.is_text(field)
                        && sample.varies(field)
                        && sample.names[field].matches(Role::Side).is_none()
                })
                .collect();
            settings = match texts[..] {
                [] => vec![Setting::Pair.to("BASE/QUOTE")],
                [only] if self.context.options.base.is_some() => {
                    vec![assignment(Role::Currency, fields, only)]
                }
                [only] => vec![
                    assignment(Role::Currency, fields, only),
                    Setting::Base.to("CURRENCY"),
                ],
                [first, second, ..] => vec![
                    assignment(Role::From, fields, first),
                    assignment(Role::To, fields, second),
                ],
            };
        }
        if evidence < Evidence::Word {
            let numeric = || own().filter(|&field| sample.is_numeric(field));
            let fractional =
                numeric().find(|&field| sample.cells(field).any(|cell| cell.contains(['.', ','])));
            settings.extend(
                fractional
                    .or_else(|| numeric().next())
                    .map(|field| assignment(Role::Rate, fields, field)),
            );
        }
        let error = Error::invalid(format!(
            "cannot tell which fields hold {lacking}; {}",
            listing(fields)
        ));
        match settings
            .into_iter()
            .reduce(|all, next| message!("{} {}", all, next))
        {
            Some(settings) => error.advise(message!("say so, as in {}", settings)),
            None => error,
        }
    }
}
