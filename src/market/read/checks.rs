//! Accounts for what is left over once the records are read.

use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use super::magnitudes::{reversed, too_dear};
use super::plan::{Plan, Reading};
use super::roles::{Names, Prices, Role, assignment, label};
use super::spot::Message;
use super::vocabulary::Name;

use crate::input::{DateColumn, Row, is_number, mostly};
use crate::market::quote::{Fee, Mark, Quote, Terms};
use crate::message::message;
use crate::wording::{counted, shown};
use crate::{Error, Note, Result, Setting};

/// What it means that several records quote one market at one time.
pub(super) enum Collisions {
    /// They are the levels of a book, or there are none.
    Harmless,
    /// This field is their date.
    Dated(usize),
    Doubtful(Note),
}

/// Looks for an unused field that tells colliding records apart.
pub(super) fn collisions(plan: &Plan, rows: &[Row], reading: &Reading) -> Result<Collisions> {
    /// How many collisions show which field tells them apart.
    const ENOUGH: usize = 1000;
    let roles = &plan.layout.roles;
    let unused: Vec<(usize, usize)> = (0..plan.fields.len())
        .filter(|&field| roles.of(field).is_none())
        .filter_map(|field| Some((field, plan.column(field)?)))
        .collect();
    if unused.is_empty() || matches!(plan.layout.prices, Prices::Pool) {
        return Ok(Collisions::Harmless);
    }
    let (mut last, mut pairs, mut examined) = (HashMap::default(), Vec::new(), 0);
    for (quote, &row) in reading
        .quotes
        .iter()
        .zip(&reading.rows)
        .filter(|(quote, _)| !quote.is_empty())
    {
        examined += 1;
        let before = last.insert(
            (quote.base(), quote.counter(), quote.venue(), quote.time()),
            (quote, row),
        );
        pairs.extend(
            before
                .filter(|(other, _)| other.terms != quote.terms)
                .map(|before| [before, (quote, row)]),
        );
        if pairs.len() == ENOUGH || examined == 200 * ENOUGH {
            break;
        }
    }
    let is_size = |&&(field, _): &&(usize, usize)| {
        Name::new(&plan.fields[field].name).has_exactly("size sz qty quantity")
    };
    if let (Some((field, _)), Some([(quote, _), _])) = (unused.iter().find(is_size), pairs.first())
        && plan.shape.is_none()
        && !plan.is_list()
        && matches!(quote.terms, Terms::Price(_))
    {
        let (base, counter, size) = (quote.base(), quote.counter(), label(&plan.fields, *field));
        let error = Error::invalid(format!(
            "{base}/{counter} has several prices at one time, each with a {size} and no side"
        ));
        return Err(error.at_line(quote.line().unwrap_or(1)).advise(message!(
            "{} names the field that tells bids from asks",
            Setting::Column.to("side=FIELD")
        )));
    }
    let cells = |column: usize| {
        pairs
            .iter()
            .map(move |pair| pair.map(|(_, row)| rows[row as usize].cell(column)))
    };
    let is_book =
        matches!(plan.layout.prices, Prices::Level(..)) || roles.get(Role::BidSize).is_some();
    // Within a book only some neighbours differ, where one snapshot ends and the next begins.
    let tells_apart = |column| {
        let differing = cells(column)
            .filter(|[first, second]| first != second)
            .count();
        differing > 0 && (10 * differing >= 9 * pairs.len() || is_book)
    };
    let telling: Vec<(usize, usize)> = unused
        .into_iter()
        .filter(|&(_, column)| tells_apart(column))
        .collect();
    let is_dated = |cell: &str| {
        DateColumn::is_date(cell)
            || DateColumn::is_numeric_date(cell) && (cell.len() >= 8 || !is_book)
    };
    // The levels of one book may each have a time, but they never cross.
    let is_crossed = pairs
        .iter()
        .any(|[(first, _), (second, _)]| crosses(first, second) || crosses(second, first));
    if is_book && !is_crossed {
        return Ok(Collisions::Harmless);
    }
    if let Some(&(field, _)) = telling
        .iter()
        .find(|&&(_, column)| cells(column).flatten().all(is_dated))
    {
        return Ok(Collisions::Dated(field));
    }
    let is_text = |column| !mostly(cells(column).flatten(), is_number);
    let is_whole = |column| {
        is_crossed
            && cells(column)
                .flatten()
                .all(|cell| cell.parse::<u16>().is_ok())
    };
    let Some(&(field, column)) = telling
        .iter()
        .find(|(_, column)| is_text(*column))
        .or_else(|| telling.iter().find(|(_, column)| is_whole(*column)))
    else {
        return Ok(Collisions::Harmless);
    };
    let Some(([(quote, _), _], values)) = pairs
        .iter()
        .zip(cells(column))
        .find(|(_, [first, second])| first != second)
    else {
        return Ok(Collisions::Harmless);
    };
    let cause = format!(
        "{}/{} has several prices that only {} tells apart, as {} and {}",
        quote.base(),
        quote.counter(),
        label(&plan.fields, field),
        shown(values[0]),
        shown(values[1])
    );
    let remedy = message!(
        "keep the rows of one value, or if all can be traded, give {}",
        assignment(Role::Venue, &plan.fields, field)
    );
    // Read as one book, they would be arbitrage that is not there.
    if is_crossed && is_text(column) && 10 * pairs.len() >= examined {
        return Err(Error::invalid(cause)
            .at_line(quote.line().unwrap_or(1))
            .advise(remedy));
    }
    Ok(Collisions::Doubtful(Note::doubt(message!(
        "{cause}; {}",
        remedy
    ))))
}

/// Whether the first bids more than the second asks.
fn crosses(first: &Quote, second: &Quote) -> bool {
    let prices = first.terms.side(true).zip(second.terms.side(false));
    first.one_way_rate().is_none() && prices.is_some_and(|((bid, _), (ask, _))| bid > ask)
}

/// Refuses "currencies" that are dates or fractions, which shows that the fields are not as they seem.
pub(super) fn check_names(quotes: &[Quote]) -> Result<()> {
    let mut seen = HashSet::default();
    let is_odd =
        |name: &str| DateColumn::is_date(name) || name.contains(['.', ',']) && is_number(name);
    for quote in quotes.iter().take(10_000) {
        if let Some(name) = [quote.base(), quote.counter()].into_iter().find(|name| {
            name.starts_with(|c: char| c.is_ascii_digit()) && seen.insert(*name) && is_odd(name)
        }) {
            let error = Error::invalid(format!(
                "{} is a date or a number, where a currency should be",
                shown(name)
            ));
            return Err(error
                .at_line(quote.line().unwrap_or(1))
                .advise(message!("{} names the right field", Setting::Column)));
        }
    }
    Ok(())
}

/// Drops the currencies of a list that are priced for units which it does not state.
pub(super) fn drop_unstated_units(plan: &Plan, quotes: &mut [Quote]) -> Option<Note> {
    let prices_each = matches!(
        (plan.layout.names, plan.layout.is_turned),
        (Names::Listed(..), true) | (Names::PricedIn(..), false)
    );
    let newest = quotes
        .iter()
        .filter(|quote| prices_each && !quote.is_empty())
        .max_by_key(|quote| quote.time())?;
    let together: Vec<&Quote> = quotes
        .iter()
        .filter(|quote| quote.time() == newest.time() && quote.counter() == newest.counter())
        .collect();
    let dear = too_dear(&together);
    let first = dear.first()?.to_string();
    let mut names: Vec<Arc<str>> = dear.iter().map(|quote| quote.base.clone()).collect();
    names.dedup();
    let set: HashSet<&Arc<str>> = names.iter().collect();
    for quote in quotes.iter_mut().filter(|quote| set.contains(&quote.base)) {
        quote.halt();
    }
    let names = names[..names.len().min(12)].join(", ");
    Some(Note::skipped(message!(
        "skipped {names}, whose prices are far too high for one unit, as in {first}; add a column of units, and name it with {}",
        Setting::Column.to("units=FIELD")
    )))
}

/// Drops the currencies that a list seems to quote the other way round from the rest.
pub(super) fn drop_reversed(plan: &Plan, quotes: &mut [Quote]) -> Option<Note> {
    let pair = |quote: &Quote| (quote.base.clone(), quote.counter.clone());
    let mut seen = HashSet::default();
    let priced = quotes
        .iter()
        .take(if plan.is_list() || plan.layout.is_turned {
            10_000
        } else {
            0
        })
        .filter(|quote| !quote.is_empty());
    let distinct: Vec<Quote> = priced
        .filter(|quote| seen.insert(pair(quote)))
        .cloned()
        .collect();
    let suspects = reversed(&distinct);
    let first = suspects.first()?;
    let pairs: HashSet<_> = suspects.iter().map(|quote| pair(quote)).collect();
    for quote in quotes
        .iter_mut()
        .filter(|quote| pairs.contains(&pair(quote)))
    {
        quote.halt();
    }
    let names: Vec<String> = suspects
        .iter()
        .take(12)
        .map(|quote| format!("{}/{}", quote.base(), quote.counter()))
        .collect();
    Some(Note::skipped(message!(
        "skipped {}, which may be quoted the other way round from the rest, as in {first}; {} and {} each read the whole list one way",
        names.join(", "),
        Setting::BaseFirst,
        Setting::QuoteFirst
    )))
}

/// A board that says what the bank pays for each currency has them swapped when it is priced in
/// those currencies: to buy one is to sell the base.
pub(super) fn order_sides(plan: &Plan, quotes: &mut [Quote]) -> Option<Note> {
    let is_crossed = |quote: &Quote| {
        quote
            .bid()
            .zip(quote.ask())
            .is_some_and(|(bid, ask)| bid > ask)
    };
    let crossed = quotes.iter().filter(|quote| is_crossed(quote)).count();
    if 2 * crossed <= quotes.len() {
        return None;
    }
    if !plan.is_list()
        || quotes.iter().any(|quote| {
            quote
                .bid()
                .zip(quote.ask())
                .is_some_and(|(bid, ask)| bid < ask)
        })
    {
        return Some(Note::doubt(format!(
            "the bid is above the ask in {}: are the columns swapped?",
            counted(crossed, "quote")
        )));
    }
    for quote in quotes {
        if let Terms::Book { bid, ask } = &mut quote.terms {
            std::mem::swap(bid, ask);
        }
    }
    Some(Note::assumed(
        "every buying price is above its selling price, so the lower is read as the bid",
    ))
}

/// Notes on the records that are no spot quotes, and on the markets that are not open.
pub(super) fn left_out(reading: &Reading) -> impl Iterator<Item = Note> {
    let others = [
        (Message::Derivative, "future or option"),
        (Message::Trade, "trade or other event"),
        (Message::OtherPool, "pool whose curve is not modelled"),
    ]
    .into_iter()
    .filter_map(|(kind, noun)| {
        let mut lines = reading
            .others
            .iter()
            .filter(move |other| other.0 == kind)
            .map(|other| other.1);
        let first = lines.next()?;
        Some(format!(
            "skipped {} of a {noun}, the first on line {first}",
            counted(1 + lines.count(), "record")
        ))
    });
    let mut halted = reading
        .quotes
        .iter()
        .filter(|quote| quote.mark == Some(Mark::Halted));
    let halted = halted.next().map(|first| {
        let count = counted(1 + halted.count(), "quote");
        format!(
            "skipped {count} whose status is not that of an open market, such as {}/{} on line {}",
            first.base(),
            first.counter(),
            first.line().unwrap_or(1)
        )
    });
    others.chain(halted).map(Note::skipped)
}

/// The fixed rate between pounds and pence, if the quotes have both and do not join them.
pub(super) fn pence_link(quotes: &[Quote]) -> Option<Quote> {
    let is_pence = |name: &str| matches!(name, "GBp" | "GBX");
    let names = || {
        quotes
            .iter()
            .flat_map(|quote| [&quote.base, &quote.counter])
    };
    let pence = names().find(|name| is_pence(name))?;
    let is_joined = quotes.iter().any(|quote| {
        quote.base() == "GBP" && is_pence(quote.counter())
            || is_pence(quote.base()) && quote.counter() == "GBP"
    });
    let link = Quote::new("GBP".into(), pence.clone(), Terms::Price(Some(100.into())))
        .with_fee(Fee::default());
    (!is_joined && names().any(|name| &**name == "GBP")).then_some(link)
}
