//! Rates against one base, as rate services give them.

use std::borrow::Cow;

use super::records::Record;
use super::{are_numbers, member};
use crate::input::json::{Document, Json, Members};
use crate::input::{DateColumn, is_missing};
use crate::market::read::Kind;
use crate::market::read::columns::TIME;
use crate::wording::shown;
use crate::{Error, Result};

const RATES: &str = "rates quotes conversionrates results data";
const BASE: &str = "base basecode basecurrency source currency from";

/// `{"base": "EUR", "rates": {"USD": 1.1}}`, or the same with a level of dates inside `rates`.
pub(super) fn reference_rates<'a>(
    members: &Members<'a>,
    document: &Document<'a>,
) -> Result<Option<(Vec<Record<'a>>, Option<Kind>)>> {
    let Some((object, rates)) =
        member(members, RATES).and_then(|object| Some((object, object.members()?)))
    else {
        return Ok(None);
    };
    let scalar = |names| {
        member(members, names).filter(|value| value.is_scalar() && !is_missing(value.text().trim()))
    };
    let dated = rates.iter().filter(|(key, _)| DateColumn::is_date(key));
    let mut days: Vec<_> = dated
        .filter_map(|(date, day)| Some((Some(date.clone()), day.members()?)))
        .collect();
    if days.is_empty() {
        if !are_numbers(&rates) || Record::of(object, &rates).is_quote() {
            return Ok(None);
        }
        let date = ["date", TIME, "timelastupdateunix"]
            .into_iter()
            .find_map(scalar);
        days.push((date.map(Json::text), rates));
    }
    if let Some(amount) = scalar("amount").filter(|amount| amount.text().parse() != Ok(1.0)) {
        let cause = format!(
            "the rates are for an amount of {}, not 1",
            shown(&amount.text())
        );
        return Err(Error::invalid(cause).at_line(document.line(amount)));
    }
    let base = scalar(BASE).map(Json::text);
    let records = days.iter().flat_map(|(date, rates)| {
        against(base.as_ref(), rates).map(|record| record.with("date", date.clone()))
    });
    Ok(Some((
        records.collect(),
        base.is_some().then_some(Kind::Reference),
    )))
}

/// `{"EUR/USD": 1.1}`, or `{"USD": 1.1}` against a base given elsewhere.
pub(super) fn prices_by_name<'a>(members: &Members<'a>) -> Vec<Record<'a>> {
    let is_code =
        |name: &str| name.len() == 3 || name.contains('/') || !name.contains(char::is_lowercase);
    let codes = members.iter().filter(|(name, _)| is_code(name)).count();
    if codes * 2 > members.len() && are_numbers(members) {
        against(None, members).collect()
    } else {
        Vec::new()
    }
}

fn against<'a>(
    base: Option<&Cow<'a, str>>,
    rates: &Members<'a>,
) -> impl Iterator<Item = Record<'a>> {
    let is_base = move |name: &str| base.is_some_and(|base| base.trim().eq_ignore_ascii_case(name));
    rates.iter().filter_map(move |(name, rate)| {
        // currencylayer writes the base before each currency: `USDJPY`.
        let halves = name
            .split_at_checked(3)
            .filter(|(prefix, rest)| rest.len() == 3 && is_base(prefix));
        let currency = halves.map_or(&**name, |(_, rest)| rest);
        let record = Record::new(*rate)
            .with("base", base.cloned())
            .with("rate", rate.text());
        (!is_base(currency)).then(|| record.with("currency", Cow::from(currency.to_owned())))
    })
}
