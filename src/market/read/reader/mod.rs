//! Takes a file of any format to quotes, and remembers how, for the updates that may follow.

pub(super) mod blocks;
mod stream;
pub(super) mod ticks;

use std::cmp::Reverse;
use std::mem;
use std::sync::Arc;

use foldhash::HashSet;

use super::checks::{self, Collisions};
use super::context::Context;
use super::detect::{Evidence, Refusal, is_header};
use super::explain::explain;
use super::keys::Words;
use super::options::ReadOptions;
use super::plan::{Plan, Reading};
use super::roles::{Names, Prices, Role};
use super::sequence::Snapshots;
use super::symbols::Symbols;
use super::table::{self, HEADER_ROWS, Shape, no_quotes};
use super::{ledger, listing, prepare};
use crate::input::json::is_json;
use crate::input::records::{Records, is_xml};
use crate::input::{Explanation, Row, Source, Table, without_remarks};
use crate::market::quote::Quote;
use crate::message::message;
use crate::sorting::Sorting;
use crate::wording::{counted, shown};
use crate::{Error, ErrorKind, Note, Result, Setting, memory};

/// The most kinds of record in one document that are tried, the largest first.
const MOST_KINDS: usize = 200;
/// The memory that reading takes for a row of a table, beside its text, and for a byte of a tree.
const ROW_BYTES: usize = 400;
const TREE_BYTES: usize = 10;

#[derive(Clone, Debug)]
pub(super) struct Reader {
    context: Context,
    /// The plan of the last table, which updates follow.
    plan: Option<Plan>,
    snapshots: Snapshots,
    pub(super) explanation: Explanation,
    pub(super) is_last_prices: bool,
    pub(super) is_snapshots: bool,
}

impl Reader {
    pub(super) fn plain(source: Source) -> Self {
        let (options, symbols, names, scale, notes) = Default::default();
        let context = Context {
            source,
            options,
            delimiter: None,
            symbols,
            names,
            scale,
            listed: Arc::default(),
            notes,
            turns_pairs: false,
        };
        Self {
            context,
            plan: None,
            snapshots: Snapshots::default(),
            explanation: Explanation::default(),
            is_last_prices: false,
            is_snapshots: false,
        }
    }

    pub(super) fn new(source: Source, options: &ReadOptions) -> Result<Self> {
        if options.base_first && (options.quote_first || options.transpose) {
            let other = if options.quote_first {
                Setting::QuoteFirst
            } else {
                Setting::Transpose
            };
            return Err(Error::invalid(message!(
                "{} does not go with {}",
                Setting::BaseFirst,
                other
            )));
        }
        let mut reader = Self::plain(source);
        let listed = options.symbols.as_ref().map(listing::read).transpose()?;
        let (symbols, pairs) = listed
            .map(|listed| (listed.symbols, listed.pairs))
            .unwrap_or_default();
        reader.context.symbols = Symbols::new(symbols, options.quote_first);
        reader.context.listed = pairs.into();
        reader.context.scale.reserves = options.reserves;
        reader.context.options = options.clone();
        if let Some(pair) = options
            .pair
            .as_ref()
            .filter(|pair| reader.context.symbols.split(pair, 0).is_none())
        {
            return Err(Error::invalid(message!(
                "{} takes two currencies, as EUR/USD, not {}",
                Setting::Pair,
                shown(pair)
            )));
        }
        Ok(reader)
    }

    pub(super) fn source(&self) -> &Source {
        &self.context.source
    }

    pub(super) fn take_notes(&mut self) -> Vec<Note> {
        let notes = mem::take(&mut self.context.notes);
        notes
            .into_iter()
            .map(|note| self.source().note(note))
            .collect()
    }

    #[cfg(feature = "xlsx")]
    pub(super) fn read_sheet(&mut self, mut rows: Vec<Row>) -> Result<Vec<Quote>> {
        rows.retain(|row| {
            row.width() > 0 && (row.width() > 1 || !crate::input::is_remark(row.cell(0)))
        });
        self.read_rows("a workbook", rows)
    }

    pub(super) fn read_text(&mut self, text: String) -> Result<Vec<Quote>> {
        let inner = without_remarks(&text);
        let is_tree = is_json(&inner) || is_xml(&inner);
        memory::require(
            inner.len() * usize::from(is_tree),
            TREE_BYTES,
            "bytes of JSON or XML",
        )?;
        if is_json(&inner) || is_list_of_numbers(&inner) {
            self.read_tree("JSON", Records::of_json(&inner, 1, &Words::OF_RATES)?)
                .map_err(|refusal| refusal.0)
        } else if is_xml(&inner) {
            self.read_tree("XML", Records::of_xml(&inner, &Words::OF_RATES)?)
                .map_err(|refusal| refusal.0)
        } else if let Some(records) = ledger::records(&text, self.source().name())? {
            self.read_tree("a journal of prices", vec![records])
                .map_err(|refusal| refusal.0)
        } else {
            let fit = |rows: usize| {
                memory::require(rows, ROW_BYTES + 2 * text.len() / rows.max(1), "rows")
            };
            fit(memchr::memchr_iter(b'\n', text.as_bytes()).count())
                .or_else(|_| fit(text.lines().filter(|line| !line.is_empty()).count()))?;
            self.read_table(Table::from_text(self.source(), text)?, Vec::new())
        }
    }

    /// `later` are rows from further down the same table.
    fn read_table(&mut self, table: Table, later: Vec<Row>) -> Result<Vec<Quote>> {
        let delimiter = table.delimiter();
        self.context.delimiter = Some(delimiter);
        let commented = table.commented_header().filter(is_header);
        let mut rows = table.into_rows()?;
        rows.extend(later);
        if !rows.iter().take(HEADER_ROWS).any(is_header) {
            rows.splice(..0, commented);
        }
        let doubt = self
            .source()
            .number_column()
            .doubt(delimiter, rows.iter().flat_map(Row::cells));
        self.context.notes.extend(doubt);
        self.read_rows("a table", rows)
    }

    pub(super) fn read_rows(&mut self, format: &str, rows: Vec<Row>) -> Result<Vec<Quote>> {
        let (shape, records) = table::find(rows, &mut self.context)?;
        prepare::settle_decimal_mark(&records, Some(&shape), &mut self.context);
        let plan = Plan::new(&records, Some(shape), None, &mut self.context)
            .map_err(|refusal| refusal.0)?;
        let (plan, reading) = self.read_records(&records, plan)?;
        self.adopt(format, "", &plan, &reading);
        self.plan = Some(plan);
        Ok(reading.quotes)
    }

    /// Reads the kind of record that looks most like rates, and any others that are read alike.
    fn read_tree(&mut self, format: &str, mut kinds: Vec<Records>) -> Result<Vec<Quote>, Refusal> {
        kinds.order_by_key(|records| Reverse(records.rows.len()));
        let (mut plans, mut refusal) = (Vec::new(), None::<Refusal>);
        for records in kinds.into_iter().take(MOST_KINDS) {
            match self.plan_for(records) {
                Ok(plan) => plans.push(plan),
                Err(new) => refusal = refusal.filter(|old| old.1 >= new.1).or(Some(new)),
            }
        }
        plans.order_by_key(|(plan, _)| {
            let is_book = matches!(plan.layout.prices, Prices::BidAsk(..) | Prices::Level(..));
            Reverse((
                plan.evidence,
                !matches!(plan.layout.names, Names::Listed(_, None)),
                is_book,
            ))
        });
        let best = plans.first().map(|(plan, _)| plan.evidence);
        if let Some(refusal) = refusal.filter(|refusal| Some(refusal.1) > best) {
            return Err(refusal);
        }
        let best = best.ok_or_else(|| Refusal(no_quotes(), Evidence::None))?;
        let signature = |plan: &Plan| {
            let prices = Role::PRICES.map(|role| {
                plan.layout
                    .roles
                    .get(role)
                    .map(|field| plan.fields[field].name.clone())
            });
            (prices, mem::discriminant(&plan.layout.names))
        };
        let (mut quotes, mut first, mut markets) = (Vec::new(), None, HashSet::default());
        let market = |quote: &Quote| {
            (
                quote.base.clone(),
                quote.counter.clone(),
                quote.venue.clone(),
                quote.time,
                quote.pool_key(),
                quote.mark.as_ref().map(mem::discriminant),
            )
        };
        for (plan, records) in plans.into_iter().filter(|(plan, _)| plan.evidence == best) {
            let is_alike = first
                .as_ref()
                .is_none_or(|first| *first == signature(&plan))
                || !plan.is_list();
            let notes = self.context.notes.len();
            let read = self.read_records(&records, plan);
            let is_new = |reading: &Reading| {
                !reading
                    .quotes
                    .iter()
                    .any(|quote| markets.contains(&market(quote)))
            };
            match read {
                Err(error) if is_alike => return Err(Refusal(error, best)),
                Ok((plan, reading)) if is_alike && is_new(&reading) => {
                    if first.is_none() && !reading.quotes.is_empty() {
                        first = Some(signature(&plan));
                        self.adopt(format, &records.path, &plan, &reading);
                    }
                    markets.extend(reading.quotes.iter().map(market));
                    quotes.extend(reading.quotes);
                }
                _ => {
                    self.context.notes.truncate(notes);
                    let count = counted(records.rows.len(), "other record");
                    self.context.notes.push(Note::skipped(format!(
                        "skipped {count} with prices, at {}",
                        shown(&records.path)
                    )));
                }
            }
        }
        Ok(quotes)
    }

    /// Bare lists are a table, with or without a header.
    fn plan_for(&mut self, mut records: Records) -> Result<(Plan, Records), Refusal> {
        let (notes, path) = (self.context.notes.len(), records.path.clone());
        self.context
            .notes
            .extend(prepare::drop_captions(&mut records));
        let found: Result<(Option<Shape>, Records)> = match records.fields.is_empty() {
            true => table::find(records.rows, &mut self.context)
                .map(|(shape, records)| (Some(shape), Records { path, ..records })),
            false => Ok((None, records)),
        };
        let own_notes = self.context.notes.split_off(notes);
        let (shape, records) = found.map_err(|error| {
            let evidence = if error.kind() == ErrorKind::Limit {
                Evidence::Name
            } else {
                Evidence::None
            };
            Refusal(error, evidence)
        })?;
        // Names that were made up for the columns are only as sure as their contents.
        let is_invented = shape.as_ref().is_some_and(|shape| shape.header.line() == 0);
        let most = if is_invented {
            Evidence::Contents
        } else {
            Evidence::Name
        };
        let mut plan = Plan::new(&records, shape, None, &mut self.context)
            .map_err(|Refusal(error, evidence)| Refusal(error, evidence.min(most)))?;
        plan.evidence = plan.evidence.min(most);
        plan.notes.splice(..0, own_notes);
        Ok((plan, records))
    }

    fn read_records(&mut self, records: &Records, mut plan: Plan) -> Result<(Plan, Reading)> {
        let mut reading = plan.read(&records.rows, &mut self.context)?;
        self.snapshots
            .keep_latest(&plan, &records.rows, &mut reading);
        let mut collisions = checks::collisions(&plan, &records.rows, &reading)?;
        if let Collisions::Dated(field) = collisions {
            plan = Plan::new(records, plan.shape, Some(field), &mut self.context)
                .map_err(|refusal| refusal.0)?;
            reading = plan.read(&records.rows, &mut self.context)?;
            collisions = checks::collisions(&plan, &records.rows, &reading)?;
        }
        checks::check_names(&reading.quotes)?;
        let notes = &mut self.context.notes;
        notes.append(&mut plan.notes);
        if let Collisions::Doubtful(note) = collisions {
            notes.push(note);
        }
        notes.extend(checks::left_out(&reading));
        notes.extend(checks::order_sides(&plan, &mut reading.quotes));
        notes.extend(checks::drop_unstated_units(&plan, &mut reading.quotes));
        if !self.context.options.base_first && !self.context.options.quote_first {
            notes.extend(checks::drop_reversed(&plan, &mut reading.quotes));
        }
        Ok((plan, reading))
    }

    /// Takes a plan as the file's own.
    fn adopt(&mut self, format: &str, path: &str, plan: &Plan, reading: &Reading) {
        (self.is_last_prices, self.is_snapshots) = (plan.is_last_prices(), plan.is_snapshots());
        self.context.turns_pairs |=
            matches!(plan.layout.names, Names::Pair(_)) && plan.layout.is_turned;
        self.explanation = Explanation {
            file: self.source().name().into(),
            ..explain(format, path, plan, reading)
        };
    }

    /// Refuses a file that gave nothing, and notes what is odd about the whole of it.
    pub(super) fn review(&mut self, quotes: &mut Vec<Quote>) -> Result<()> {
        let Context {
            symbols,
            names,
            notes,
            turns_pairs,
            ..
        } = &mut self.context;
        match symbols.take_unsplit() {
            Some(unsplit) if quotes.is_empty() => return Err(unsplit.refusal()),
            None if quotes.is_empty() => {
                return Err(notes
                    .pop()
                    .into_iter()
                    .fold(no_quotes(), |error, note| error.advise(note.message)));
            }
            unsplit => notes.extend(unsplit.map(|unsplit| unsplit.note())),
        }
        notes.extend(symbols.doubts(quotes, *turns_pairs));
        notes.extend(names.doubts());
        if !self.is_snapshots {
            quotes.extend(checks::pence_link(quotes));
        }
        // Updates that bring fields of their own are read by those.
        self.context.source.columns.clear();
        Ok(())
    }
}

/// JSON such as `[17, "hb"]`.
fn is_list_of_numbers(text: &str) -> bool {
    let text = text.trim();
    text.strip_prefix('[')
        .is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
        && text.ends_with(']')
}
