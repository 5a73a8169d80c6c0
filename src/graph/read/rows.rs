//! Turns records into edges, once their fields have roles.

use super::cells::{is_infinite, truth, type_is_two_way};
use super::checks;
use super::collector::Collector;
use super::roles::{Role, Roles, Sample, names_two_way, shown_row};
use super::scaled::Fixed;
use crate::input::records::Records;
use crate::input::{FieldRole, NumberColumn, Row, Source, header_key};
use crate::message::message;
use crate::wording::{counted, shown};
use crate::{Error, Note, Result, Setting};

/// How many records in memory are looked at to find the roles.
const SAMPLE: usize = 1000;

/// What a format says of all its records.
#[derive(Clone, Copy, Default)]
pub(super) struct Defaults {
    /// Edges run both ways, unless their own record says not.
    pub(super) two_way: bool,
    /// A record may leave its weight out, which is then 1.
    pub(super) unit_weight: bool,
}

pub(super) struct RowReader {
    pub(super) ends: [usize; 2],
    pub(super) weight: Option<usize>,
    reverse: Option<usize>,
    /// The field, and what a true value in it says of running both ways.
    direction: Option<(usize, bool)>,
    /// Whether a negative cost means no edge, as in pgRouting's tables.
    negative_is_absent: bool,
    width: usize,
    defaults: Defaults,
    pub(super) numbers: NumberColumn,
    without_weight: usize,
    negative: usize,
}

impl RowReader {
    pub(super) fn new(
        source: &Source,
        sample: Sample,
        defaults: Defaults,
        edges: &mut Collector,
    ) -> Result<Self> {
        let roles = Roles::detect(source, sample, &mut edges.notes)?;
        edges.notes.extend(checks::of_fields(&roles, sample)?);
        let fields = sample
            .names
            .iter()
            .enumerate()
            .map(|(field, name)| FieldRole {
                position: field + 1,
                name: name.clone(),
                role: roles.name_of(field).map(String::from),
            });
        edges.explanation.fields = fields.collect();
        let [weight, reverse, direction] =
            [Role::Weight, Role::Reverse, Role::Direction].map(|role| roles.get(role));
        let mut numbers = source.number_column();
        let weights = weight.into_iter().chain(reverse);
        weights.for_each(|field| sample.cells(field).for_each(|cell| numbers.observe(cell)));
        let is_cost = |field: usize| header_key(&sample.names[field]).contains("cost");
        Ok(Self {
            ends: [Role::From, Role::To].map(|role| roles.get(role).expect("ends are required")),
            weight,
            reverse,
            direction: direction.map(|field| (field, names_two_way(&sample.names[field]))),
            negative_is_absent: reverse.is_some_and(is_cost) && !roles.is_given(Role::Reverse),
            width: sample.names.len(),
            defaults,
            numbers,
            without_weight: 0,
            negative: 0,
        })
    }

    pub(super) fn of_records(
        source: &Source,
        records: &Records,
        defaults: Defaults,
        edges: &mut Collector,
    ) -> Result<Self> {
        let names: Vec<_> = records.fields.iter().map(|f| f.name.clone()).collect();
        // A field may be absent from all the first records.
        let mut rows = records.rows[..SAMPLE.min(records.rows.len())].to_vec();
        for field in 0..names.len() {
            let first = records
                .rows
                .iter()
                .position(|row| !row.cell(field).is_empty());
            rows.extend(
                first
                    .filter(|&at| at >= SAMPLE)
                    .map(|at| records.rows[at].clone()),
            );
        }
        let sample = Sample {
            names: &names,
            rows: &rows,
            line: records.line,
        };
        Self::new(source, sample, defaults, edges)
    }

    pub(super) fn read(&mut self, row: &Row, edges: &mut Collector) -> Result<()> {
        let ends = self.ends.map(|field| row.cell(field));
        self.read_between(ends, row, edges)
    }

    /// The same, with the ends' names found in another way.
    pub(super) fn read_between(
        &mut self,
        ends: [&str; 2],
        row: &Row,
        edges: &mut Collector,
    ) -> Result<()> {
        edges.line = row.line();
        self.edge(ends, row, edges)
            .map_err(|error| error.at_line(row.line()))
    }

    fn edge(&mut self, ends: [&str; 2], row: &Row, edges: &mut Collector) -> Result<()> {
        let cell = self.weight.map(|field| row.cell(field));
        let may_lack_weight = self.defaults.unit_weight || self.reverse.is_some();
        if row.width() > self.width || ends.contains(&"") || cell == Some("") && !may_lack_weight {
            let form = cell.map_or("from and to", |_| "from, to and weight");
            return Err(Error::invalid(format!(
                "expected {form} in {} cells, found {}",
                self.width,
                shown_row(row)
            )));
        }
        let (tail, head) = (edges.vertex(ends[0])?, edges.vertex(ends[1])?);
        let weight = match cell {
            None => Some(Fixed::whole(1)),
            Some("") if self.defaults.unit_weight => {
                self.without_weight += 1;
                Some(Fixed::whole(1))
            }
            Some(cell) => self.weight_in(cell, edges)?,
        };
        let Some(field) = self.reverse else {
            let is_two_way = self.is_two_way(row)?;
            return weight.map_or(Ok(()), |w| edges.link(tail, head, w, is_two_way));
        };
        let back = self.weight_in(row.cell(field), edges)?;
        for (from, to, weight, other) in [(tail, head, weight, back), (head, tail, back, weight)] {
            match weight {
                Some(weight) if weight.digits < 0 && self.negative_is_absent => {
                    check_absent(weight, other, row, field)?;
                    self.negative += 1;
                }
                Some(weight) => edges.edge(from, to, weight)?,
                None => {}
            }
        }
        Ok(())
    }

    #[inline]
    fn weight_in(&mut self, cell: &str, edges: &mut Collector) -> Result<Option<Fixed>> {
        match self.numbers.read(cell) {
            Ok(number) => Fixed::new(&number).map(Some),
            Err(_) if cell.is_empty() => Ok(None),
            Err(_) if is_infinite(cell) => {
                edges.infinite += 1;
                Ok(None)
            }
            Err(error) => Err(error),
        }
    }

    fn is_two_way(&self, row: &Row) -> Result<bool> {
        let stated = self
            .direction
            .map(|(field, if_true)| (row.cell(field), if_true));
        let Some((cell, if_true)) = stated.filter(|(cell, _)| !cell.is_empty()) else {
            return Ok(self.defaults.two_way);
        };
        let is_two_way = type_is_two_way(cell).or_else(|| Some(truth(cell)? == if_true));
        is_two_way.ok_or_else(|| {
            let cause = format!("{} does not say whether the edge is directed", shown(cell));
            let hint = message!("{} ignores that field", Setting::Column.to("direction="));
            Error::invalid(cause).advise(hint)
        })
    }

    pub(super) fn finish(self, edges: &mut Collector) {
        if self.without_weight > 0 {
            let count = counted(self.without_weight, "edge");
            edges.notes.push(Note::assumed(format!(
                "gave the weight 1 to {count} with none"
            )));
        }
        if let Some(field) = self.reverse.filter(|_| self.negative > 0) {
            edges.notes.push(Note::skipped(message!(
                "took {} for no edge, as pgRouting does; {} keeps them",
                counted(self.negative, "negative cost"),
                Setting::Column.to(format!("reverse={}", field + 1))
            )));
        }
    }
}

/// pgRouting's tools close a direction with -1, or with the other direction's cost negated. Any
/// other negative cost may as well be meant as a weight.
fn check_absent(cost: Fixed, other: Option<Fixed>, row: &Row, field: usize) -> Result<()> {
    if [Some(Fixed::whole(1)), other].contains(&Some(cost.negated())) {
        return Ok(());
    }
    let cause = format!(
        "the negative cost in {} is either a weight or, as in pgRouting, no edge",
        shown_row(row)
    );
    Err(Error::invalid(cause).advise(message!(
        "write -1 for no edge, or take every cost as a weight with {}",
        Setting::Column.to(format!("reverse={}", field + 1))
    )))
}

/// Reads records that are all in memory.
pub(super) fn read_all(
    source: &Source,
    records: &Records,
    defaults: Defaults,
    edges: &mut Collector,
) -> Result<()> {
    let mut reader = RowReader::of_records(source, records, defaults, edges)?;
    for row in &records.rows {
        reader.read(row, edges)?;
    }
    reader.finish(edges);
    Ok(())
}
