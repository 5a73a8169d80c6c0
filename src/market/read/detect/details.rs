//! The roles that a quote can do without: sizes, fee, venue, date and status.

use super::Detector;
use crate::Note;
use crate::input::records::Origin;
use crate::input::{DateColumn, header_key};
use crate::market::read::roles::Role::{self, *};
use crate::market::read::roles::{Names, Prices, assignment, label};
use crate::market::read::spot::{self, Classifier};
use crate::market::read::vocabulary::{Match, NO_DATE, SIZE};
use crate::message::message;
use crate::wording::shown;

impl Detector<'_, '_> {
    pub(super) fn find_details(&mut self) {
        let sample = self.sample;
        let is_own = |field: usize| sample.origin(field) == Origin::Own;
        let is_whole =
            |role, field: usize| matches!(sample.names[field].matches(role), Some(Match::Whole(_)));
        self.find_sizes();
        // An exchange's list price for fees is not what each of its users pays.
        let is_paid = |field: usize| {
            is_whole(Fee, field) && is_own(field) && sample.fields[field].name != "feeRate"
        };
        self.roles.set(Fee, self.settled(Fee, is_paid));
        self.roles.set(
            Venue,
            self.settled(Venue, |field| {
                is_whole(Venue, field) && (is_own(field) || sample.varies(field))
            }),
        );
        self.find_date();
        self.find_status();
        self.roles.set(
            Sequence,
            self.settled(Sequence, |field| {
                sample.rows.iter().all(|row| row.is_typed_number(field))
                    && self.context.delimiter.is_none()
            }),
        );
    }

    fn find_sizes(&mut self) {
        let sample = self.sample;
        let is_own = |field: usize| sample.origin(field) != Origin::Inherited;
        match self.roles.prices() {
            Some(Prices::Level(..)) => self.roles.set(Size, self.settled(Size, is_own)),
            Some(Prices::BidAsk(bid, ask)) => {
                // Beside a last price, a plain size is that of the last trade.
                let is_of_trade = self.settled(Rate, is_own).is_some()
                    || Classifier::new(sample, "", false).has_trade_id();
                let is_plain = |field: usize| {
                    !is_of_trade
                        && ["size", "qty", "quantity"]
                            .contains(&&*header_key(&sample.fields[field].name))
                };
                let shared = self.settled(Size, |field| is_own(field) && is_plain(field));
                for (role, price) in [(BidSize, bid), (AskSize, ask)] {
                    // A side that is a list or an object has its size in it: last, or by name.
                    let name = &sample.fields[price].name;
                    let stem = name.strip_suffix(".price").unwrap_or(name);
                    let is_part = |&field: &usize| {
                        let rest = sample.fields[field]
                            .name
                            .strip_prefix(stem)
                            .and_then(|rest| rest.strip_prefix('.'));
                        rest.is_some_and(|rest| {
                            SIZE.split(' ').any(|size| size == rest)
                                || rest.len() == 1 && self.context.delimiter.is_none()
                        })
                    };
                    let size = self
                        .settled(role, is_own)
                        .or_else(|| self.free().filter(is_part).last())
                        .or(shared);
                    self.roles
                        .set(role, size.filter(|_| !self.off.contains(&role)));
                }
            }
            _ => {}
        }
    }

    fn find_date(&mut self) {
        let sample = self.sample;
        if self.is_open(Date) && self.roles.get(Year).is_none() {
            let parts = [Year, Month, Day].map(|role| {
                self.settled(role, |field| {
                    sample
                        .cells(field)
                        .all(|cell| !DateColumn::is_date(cell) && cell.len() <= 9)
                })
            });
            match (self.date_field(), parts) {
                (date, [Some(year), month, day]) if date.is_none() || date == day => {
                    [(Year, Some(year)), (Month, month), (Day, day)]
                        .into_iter()
                        .for_each(|(role, field)| self.roles.set(role, field));
                }
                (date, _) => self.roles.set(Date, date),
            }
        }
        let is_clock = |cell: &str| {
            cell.len() <= 16 && cell.get(1..3).is_some_and(|start| start.contains(':'))
        };
        let by_contents = || {
            self.free()
                .find(|&field| sample.mostly(field, is_clock) && sample.varies(field))
                .filter(|_| self.is_open(Time))
        };
        let Some(date) = self.roles.get(Date).or(self.roles.get(Year)) else {
            return;
        };
        let is_beside = |field: usize| {
            sample.origin(field) <= sample.origin(date)
                && matches!(sample.names[field].matches(Time), Some(Match::Whole(_)))
        };
        self.roles
            .set(Time, self.settled(Time, is_beside).or_else(by_contents));
    }

    fn date_field(&self) -> Option<usize> {
        let sample = self.sample;
        let reads = |field: usize| {
            let mut dates = self.context.source.date_column();
            sample.cells(field).for_each(|cell| dates.observe(cell));
            sample.mostly(field, |cell| dates.clone().read(cell).is_ok())
        };
        let is_one_way = matches!(self.roles.names(), Names::OneWay(..));
        let candidate = |field: usize| {
            let how = sample.names[field].matches(Date);
            let is_dated = sample.mostly(field, |cell| {
                DateColumn::is_date(cell) || how.is_some() && DateColumn::is_numeric_date(cell)
            });
            let is_inherited = sample.origin(field) == Origin::Inherited;
            let suits = match how {
                // What is surely the date is read whatever it holds, unless it is only a time of day.
                Some(Match::Whole(_)) if !is_inherited => {
                    is_dated || !sample.mostly(field, |cell| cell.contains(':') && cell.len() <= 12)
                }
                // A newer one-way rate ends the other way's, so such a guess could lose a rate.
                _ => {
                    is_dated
                        && reads(field)
                        && !sample.names[field].has_exactly(NO_DATE)
                        && !(is_one_way && sample.varies(field) && !is_inherited)
                }
            };
            let is_whole = matches!(how, Some(Match::Whole(_))) && !is_inherited;
            // A wrapper's time is often that of the reply, and its date that of the rates.
            let is_day = is_inherited && header_key(&sample.fields[field].name) == "date";
            suits.then(|| {
                (
                    (
                        sample.is_empty(field),
                        !is_dated,
                        !is_whole,
                        !sample.varies(field),
                        is_inherited,
                        !is_day,
                        how.is_none(),
                        how,
                    ),
                    field,
                )
            })
        };
        Some(self.free().filter_map(candidate).min()?.1)
    }

    /// Only values that are known to be live count, in a field that is known to be a status.
    fn find_status(&mut self) {
        let sample = self.sample;
        let is_book = matches!(
            self.roles.prices(),
            Some(Prices::BidAsk(..) | Prices::Level(..))
        );
        let is_flag =
            |cell: &str| matches!(&*cell.to_ascii_lowercase(), "true" | "false" | "0" | "1");
        let is_of_market = |field: usize| {
            sample.origin(field) == Origin::Own
                || sample.varies(field)
                || is_book && self.is_beside_names(field)
        };
        let fields = |role: Role| {
            if self.is_open(role) {
                self.named(role)
            } else {
                Vec::new()
            }
        };
        let (statuses, halts) = (fields(Status), fields(Halted));
        let (mut found, mut notes) = (Vec::new(), Vec::new());
        for (field, how) in statuses
            .into_iter()
            .filter(|&(field, _)| is_of_market(field) && !sample.is_empty(field))
        {
            let name = &sample.names[field];
            let is_whole = matches!(how, Match::Whole(_));
            let cells = || sample.cells(field);
            if !is_whole && !spot::is_of_trading(name) {
                continue;
            }
            let is_flagged = cells().all(is_flag)
                && (!name.has_exactly("status state") || cells().any(spot::is_live));
            if is_flagged
                || spot::is_status(cells())
                || is_book && is_whole && !sample.is_numeric(field) && !sample.varies(field)
            {
                found.push((Status, field));
            } else if sample.varies(field) {
                let (name, value) = (
                    label(sample.fields, field),
                    shown(cells().next().unwrap_or_default()),
                );
                notes.push(Note::doubt(message!("{name} is not used, since none of its values, such as {value}, is known to mean that a market is open; {} drops all that do not", assignment(Status, sample.fields, field))));
            }
        }
        let is_halt = |&(field, how): &(usize, Match)| {
            is_of_market(field)
                && sample.cells(field).all(is_flag)
                && (how != Match::Word
                    || sample.names[field].words.len()
                        == 1 + usize::from(sample.names[field].has_exactly("is")))
        };
        found.extend(
            halts
                .into_iter()
                .filter(is_halt)
                .map(|(field, _)| (Halted, field)),
        );
        self.roles = self.roles.clone().with(&found);
        self.notes.append(&mut notes);
    }

    /// Whether a field is inherited as the pair is, and so may be of the same market.
    fn is_beside_names(&self, field: usize) -> bool {
        let pair = self
            .roles
            .get(Pair)
            .filter(|&pair| self.sample.origin(pair) == Origin::Inherited);
        pair.is_some()
            && !self.sample.fields[field].name.starts_with("outer.")
            && !self.sample.is_numeric(field)
    }
}
