//! Reasons to doubt a trip that is right by its quotes.

use std::cell::OnceCell;
use std::time::Duration;

use super::answer::Warning;
use super::books::Books;
use super::currencies::fold;
use super::known::Known;
use super::offer::Offer;
use super::precision::Precision;
use super::quote::Terms;
use crate::message::message;
use crate::time::Time;
use crate::{Message, Setting};

/// A leg is stale if it is more than this much older than another.
const STALE: Duration = Duration::from_secs(5 * 60);
/// The same where a quote has only a date. No holiday lasts as long.
const STALE_DAYS: i64 = 7;
/// No market lets a round trip yield more than this for long.
const MOST_RATE: f64 = 1.1;
/// How many powers of ten a rate may lie outside the range that its currencies have had.
const MOST_DECADES: f64 = 2.0;

pub(super) struct Doubts<'a> {
    books: &'a Books,
    precision: OnceCell<Precision>,
}

impl<'a> Doubts<'a> {
    pub(super) fn new(books: &'a Books) -> Self {
        Self {
            books,
            precision: OnceCell::new(),
        }
    }

    /// `round_trip` is what one unit comes back as: by a cycle, or by a route and one leg home.
    pub(super) fn about(
        &self,
        offers: &[&Offer],
        is_cycle: bool,
        round_trip: Option<f64>,
    ) -> Vec<Warning> {
        let quotes = || offers.iter().map(|offer| &offer.top.quote);
        let times = || quotes().filter_map(|quote| quote.time());
        let days = || times().map(Time::date);
        let precision = || {
            self.precision
                .get_or_init(|| Precision::of(self.books.quotes()))
        };
        let is_from_table = is_cycle && quotes().all(|quote| Precision::figure(quote).is_some());
        let is_stale = |old: Time| {
            times()
                .max()
                .is_some_and(|new| match old.has_clock() && new.has_clock() {
                    true => new.since(old) > STALE,
                    false => new.days_since(old) > STALE_DAYS,
                })
        };
        let checks = [
            (
                Warning::Rounding,
                is_from_table && precision().could_explain(offers),
            ),
            (
                Warning::NoSpread,
                is_cycle && quotes().any(|quote| matches!(quote.terms, Terms::Price(_))),
            ),
            (
                Warning::CrossedBook,
                offers.iter().any(|offer| offer.is_crossed),
            ),
            (Warning::MixedDates, days().min() != days().max()),
            (Warning::Stale, times().min().is_some_and(is_stale)),
            (
                Warning::Implausible,
                round_trip.is_some_and(|rate| rate > MOST_RATE)
                    || offers.iter().any(|offer| is_unheard_of(offer)),
            ),
        ];
        checks
            .into_iter()
            .filter_map(|(warning, applies)| applies.then_some(warning))
            .collect()
    }
}

fn is_unheard_of(offer: &Offer) -> bool {
    let quote = &offer.top.quote;
    let [Some(base), Some(counter)] =
        [quote.base(), quote.counter()].map(|name| Known::by_code(&fold(name)))
    else {
        return false;
    };
    let [low, high] = if offer.top.sells_base {
        base.worth_in(counter)
    } else {
        counter.worth_in(base)
    };
    !(low - MOST_DECADES..=high + MOST_DECADES).contains(&offer.rate().to_f64().log10())
}

/// A note for an answer with this warning. The others are about the quotes themselves, and are
/// among the market's own notes.
pub(super) fn explain(warning: Warning) -> Option<Message> {
    Some(match warning {
        Warning::Rounding => {
            "a gain shown is within the rounding of the printed rates, so it may not be real".into()
        }
        Warning::MixedDates => {
            "a trip shown mixes quotes of different dates, which may never have held together"
                .into()
        }
        Warning::Stale => message!(
            "a trip shown has a leg much older than the others; {} drops old quotes",
            Setting::MaxAge
        ),
        Warning::Implausible => message!(
            "a trip shown may pass through a dead market, or a name that two coins share; {} leaves a currency out",
            Setting::Exclude
        ),
        Warning::NoSpread | Warning::CrossedBook => return None,
    })
}
