//! How one kind of record is read: the shape of its table, if it has one, and its layout.

use super::context::Context;
use super::detect::{Detected, Evidence, Refusal, detect};
use super::layout::{Entry, Layout};
use super::roles::{Names, Prices, Role, Roles};
use super::sample::{SAMPLE, Sample, draw};
use super::spot::Message;
use super::table::{Shape, Unpivot, check_columns};
use crate::decimal::Decimal;
use crate::input::records::{Field, Origin, Records};
use crate::input::{Row, header_key};
use crate::market::currencies::fold;
use crate::market::quote::Quote;
use crate::message::message;
use crate::wording::shown;
use crate::{Error, Note, Result, Setting};

/// How many quotes an explanation shows.
const EXAMPLES: usize = 5;

#[derive(Clone, Debug)]
pub(super) struct Plan {
    pub(super) shape: Option<Shape>,
    pub(super) fields: Vec<Field>,
    pub(super) layout: Layout,
    pub(super) evidence: Evidence,
    pub(super) notes: Vec<Note>,
    /// The fields of the names and prices, which a row must reach.
    needed: Vec<usize>,
}

/// What some rows came to.
#[derive(Default)]
pub(super) struct Reading {
    pub(super) quotes: Vec<Quote>,
    /// For each quote, the index of its row.
    pub(super) rows: Vec<u32>,
    /// The kind and the line of each record that is no spot quote.
    pub(super) others: Vec<(Message, u64)>,
    /// The first quotes with a price, each with the units that it was written for.
    pub(super) examples: Vec<(Quote, Option<Decimal>)>,
}

impl Reading {
    fn add(&mut self, quote: Quote, units: Option<Decimal>, row: u32) {
        if self.examples.len() < EXAMPLES && !quote.is_empty() {
            self.examples.push((quote.clone(), units));
        }
        self.quotes.push(quote);
        self.rows.push(row);
    }
}

impl Plan {
    /// `date` is a field that has turned out to be the date.
    pub(super) fn new(
        records: &Records,
        shape: Option<Shape>,
        date: Option<usize>,
        context: &mut Context,
    ) -> Result<Self, Refusal> {
        let unpivot = shape.as_ref().and_then(|shape| shape.unpivot.as_ref());
        let fields = unpivot
            .map_or(&records.fields, |unpivot| &unpivot.fields)
            .clone();
        let mut unpivoted = Vec::new();
        let rows = match unpivot {
            None => draw(&records.rows, SAMPLE),
            Some(unpivot) => {
                for row in draw(&records.rows, 4 + SAMPLE / unpivot.len().max(1)) {
                    // A row that is at fault is reported when it is read.
                    drop(unpivot.each(row, |record| {
                        unpivoted.push(record.clone());
                        Ok(())
                    }));
                }
                draw(&unpivoted, 4 * SAMPLE)
            }
        };
        let at_header = |error: Error| {
            if records.line > 0 {
                error.at_line(records.line)
            } else {
                error
            }
        };
        check_columns(fields.len()).map_err(|error| Refusal(at_header(error), Evidence::None))?;
        let (mut roles, off) = Roles::given(&context.source, &fields)
            .map_err(|error| Refusal(at_header(error), Evidence::None))?;
        if date.is_some() {
            roles = roles.without(Role::Date);
            roles.set(Role::Date, date);
        }
        let sample = Sample::new(&fields, rows);
        let learn = |field, context: &mut Context| {
            let rows = if unpivot.is_some() {
                &unpivoted
            } else {
                &records.rows
            };
            context
                .symbols
                .learn(rows.iter().map(|row| row.cell(field)));
        };
        let Detected {
            mut layout,
            evidence,
            mut notes,
        } = detect(&sample, &records.path, (roles, off), context, learn)
            .map_err(|Refusal(error, evidence)| Refusal(at_header(error), evidence))?;
        observe_all(&mut layout, unpivot, &records.rows);
        notes.extend(layout.settle_scale(&sample.rows, context));
        let needed = Role::NAMES
            .iter()
            .chain(&Role::PRICES)
            .filter_map(|&role| layout.roles.get(role));
        let needed = needed.filter(|_| unpivot.is_none()).collect();
        let plan = Self {
            shape,
            fields,
            layout,
            evidence,
            notes,
            needed,
        };
        plan.check_distinct(context)
            .map_err(|error| Refusal(at_header(error), evidence))?;
        Ok(plan)
    }

    /// Refuses a header in which a name or a price could be either of two columns.
    fn check_distinct(&self, context: &Context) -> Result<()> {
        for &field in self
            .needed
            .iter()
            .filter(|_| self.shape.is_some() && context.source.columns.is_empty())
        {
            let key = header_key(&self.fields[field].name);
            if key.len() > 1
                && self
                    .fields
                    .iter()
                    .filter(|field| header_key(&field.name) == key)
                    .count()
                    > 1
            {
                let role = self.layout.roles.of(field).map_or("", Role::name);
                let error =
                    Error::invalid(format!("more than one column is called {}", shown(&key)));
                return Err(error.advise(message!(
                    "choose one by its position, as in {}",
                    Setting::Column.to(format_args!("{role}={}", field + 1))
                )));
            }
        }
        Ok(())
    }

    /// Takes what further rows show of symbols, decimal marks and dates, ahead of reading them.
    pub(super) fn prepare(&mut self, rows: &[Row], context: &mut Context) {
        let unpivot = self.shape.as_ref().and_then(|shape| shape.unpivot.as_ref());
        if let (Names::Pair(field), None) = (self.layout.names, unpivot) {
            context
                .symbols
                .learn(rows.iter().map(|row| row.cell(field)));
        }
        observe_all(&mut self.layout, unpivot, rows);
    }

    pub(super) fn unpivot(&self) -> Option<&Unpivot> {
        self.shape.as_ref()?.unpivot.as_ref()
    }

    /// The column of a row that has a field, unless a heading gives it.
    pub(super) fn column(&self, field: usize) -> Option<usize> {
        self.unpivot()
            .map_or(Some(field), |unpivot| unpivot.kept.get(field).copied())
    }

    /// Whether it lists currencies against one other.
    pub(super) fn is_list(&self) -> bool {
        matches!(self.layout.names, Names::Listed(..) | Names::PricedIn(..))
    }

    /// Whether each date has a whole list, so that a currency absent on a date has no rate then.
    pub(super) fn is_snapshots(&self) -> bool {
        let date = self.layout.roles.get(Role::Date);
        self.is_list()
            && date.is_some_and(|field| {
                self.fields[field].origin != Origin::Own || self.unpivot().is_some()
            })
    }

    /// Whether it has one price for each pair, with no spread.
    pub(super) fn is_last_prices(&self) -> bool {
        matches!(self.layout.prices, Prices::Single(_))
            && matches!(
                self.layout.names,
                Names::Pair(_) | Names::Stated(..) | Names::Given
            )
    }

    /// What one row of a table with no unpivoting comes to.
    pub(super) fn read_one(&mut self, row: &Row, context: &mut Context) -> Result<Entry> {
        if let Some(shape) = &self.shape {
            shape.check_width(row, &self.needed, context.delimiter)?;
        }
        self.layout.read(row, context)
    }

    pub(super) fn read(&mut self, rows: &[Row], context: &mut Context) -> Result<Reading> {
        let mut reading = Reading::default();
        reading
            .quotes
            .reserve(rows.len() * self.unpivot().map_or(1, Unpivot::len));
        let is_base_outside = matches!(self.layout.names, Names::Listed(_, None));
        let is_list = self.is_list();
        let unpivot = self.shape.as_ref().and_then(|shape| shape.unpivot.as_ref());
        for (index, row) in (0..).zip(rows) {
            let at_line = |error: Error| error.at_line(row.line());
            if let Some(shape) = &self.shape {
                shape
                    .check_width(row, &self.needed, context.delimiter)
                    .map_err(at_line)?;
            }
            let read = each_record(unpivot, row, |record| {
                match self.layout.read(record, context)? {
                    Entry::Quote(quote, _)
                        if (is_list || self.shape.is_none()) && is_of_itself(&quote) =>
                    {
                        if is_base_outside {
                            check_base(&quote)?;
                        }
                    }
                    Entry::Quote(quote, units) => reading.add(quote, units, index),
                    Entry::Pool(quotes) => quotes
                        .into_iter()
                        .for_each(|quote| reading.add(quote, None, index)),
                    Entry::Other(message) => reading.others.push((message, row.line())),
                    Entry::Nothing => {}
                }
                Ok(())
            });
            read.map_err(at_line)?;
        }
        Ok(reading)
    }
}

fn observe_all(layout: &mut Layout, unpivot: Option<&Unpivot>, rows: &[Row]) {
    for row in rows {
        drop(each_record(unpivot, row, |record| {
            layout.observe(record);
            Ok(())
        }));
    }
    layout.settle_marks();
}

fn each_record(
    unpivot: Option<&Unpivot>,
    row: &Row,
    mut visit: impl FnMut(&Row) -> Result<()>,
) -> Result<()> {
    match unpivot {
        Some(unpivot) => unpivot.each(row, visit),
        None => visit(row),
    }
}

fn is_of_itself(quote: &Quote) -> bool {
    fold(quote.base()) == fold(quote.counter())
}

fn check_base(own: &Quote) -> Result<()> {
    match own.single_price().filter(|rate| **rate != Decimal::from(1)) {
        None => Ok(()),
        Some(rate) => {
            let error = Error::invalid(format!(
                "{} cannot be the base, as its own rate is {rate}",
                shown(own.base())
            ));
            Err(error.advise(message!(
                "{} names the currency that the rates are against",
                Setting::Base
            )))
        }
    }
}
