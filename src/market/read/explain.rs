//! Says in plain words how records were read.

use super::plan::{Plan, Reading};
use super::roles::Role;
use crate::decimal::Decimal;
use crate::input::records::Field;
use crate::input::{Explanation, FieldRole};
use crate::market::quote::{Quote, Terms};
use crate::market::rational::Rational;

/// `format` is that of the file, and `path` the keys that lead to the records.
pub(super) fn explain(format: &str, path: &str, plan: &Plan, reading: &Reading) -> Explanation {
    let layout = match plan.unpivot() {
        Some(unpivot) => format!("a record for each cell of {} columns", unpivot.len()),
        None if plan.shape.is_some() => "a record a row".into(),
        None if path.is_empty() => "records".into(),
        None => format!("records at {path}"),
    };
    let field = |(place, field): (usize, &Field)| FieldRole {
        position: place + 1,
        name: field.name.clone(),
        role: plan.layout.roles.of(place).map(|role| role.name().into()),
    };
    Explanation {
        file: String::new(),
        format: format!("{format}, {layout}"),
        fields: plan.fields.iter().enumerate().map(field).collect(),
        records: reading
            .examples
            .iter()
            .map(|(quote, units)| in_words(quote, units.clone().unwrap_or(1.into())))
            .collect(),
    }
}

/// `line 3: 100 JPY cost 15.6 CZK`
fn in_words(quote: &Quote, units: Decimal) -> String {
    let (base, counter) = (quote.base(), quote.counter());
    let (is_one, whole) = (units == 1.into(), Rational::from(&units));
    let s = if is_one { "s" } else { "" };
    let price = |sells_base| {
        let (price, size) = quote.terms.side(sells_base)?;
        let price = (&Rational::from(price) * &whole)
            .to_decimal()
            .filter(|_| !is_one)
            .unwrap_or(price.clone());
        Some(format!(
            "{price} {counter}{}",
            size.map_or_else(String::new, |size| format!(" (up to {size})"))
        ))
    };
    let phrases = match &quote.terms {
        Terms::Rate(_) => vec![price(true).map(|price| format!("buy{s} {price}"))],
        Terms::Price(_) => vec![price(true).map(|price| format!("cost{s} {price}"))],
        Terms::Book { .. } => vec![
            price(true).map(|bid| format!("sell{s} for {bid}")),
            price(false).map(|ask| format!("cost{s} {ask}")),
        ],
        Terms::Pool(_) => Vec::new(),
    };
    let phrases: Vec<String> = phrases.into_iter().flatten().collect();
    let terms = if phrases.is_empty() {
        quote.to_string()
    } else {
        format!("{units} {base} {}", phrases.join(" and "))
    };
    let details = [
        quote.fee().map(|fee| format!(", less {fee}")),
        quote.rules.as_ref().map(|rules| {
            let each = Role::RULES.iter().zip(rules.each());
            each.filter_map(|(role, rule)| Some(format!(", {} {}", role.name(), rule?)))
                .collect()
        }),
        quote.pool_name().map(|name| format!(", called {name}")),
        quote.venue().map(|venue| format!(", at {venue}")),
        quote.time().map(|time| format!(", on {time:#}")),
    ];
    format!(
        "line {}: {terms}{}",
        quote.line().unwrap_or_default(),
        details.into_iter().flatten().collect::<String>()
    )
}
