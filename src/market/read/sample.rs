//! Some of the records, by which the contents of each field are judged.

use super::roles::Role;
use super::vocabulary::{Match, Name, rank};
use crate::input::records::{Field, Origin};
use crate::input::{Row, is_missing, is_number, mostly};
use crate::sorting::Sorting;

/// How many records stand for a file.
pub(super) const SAMPLE: usize = 1000;
/// How many of a field's cells show what it holds.
const CELLS: usize = 60;

/// The first row, and others at random: an even stride could meet one currency only.
pub(super) fn draw(rows: &[Row], count: usize) -> Vec<&Row> {
    let mut random = fastrand::Rng::with_seed(0);
    let mut drawn = random.choose_multiple(rows.iter().skip(1), count.saturating_sub(1));
    random.shuffle(&mut drawn);
    rows.first().into_iter().chain(drawn).collect()
}

pub(super) struct Sample<'r> {
    pub(super) fields: &'r [Field],
    pub(super) names: Vec<Name>,
    pub(super) rows: Vec<&'r Row>,
}

impl<'r> Sample<'r> {
    pub(super) fn new(fields: &'r [Field], rows: Vec<&'r Row>) -> Self {
        Self {
            fields,
            names: fields.iter().map(|field| Name::new(&field.name)).collect(),
            rows,
        }
    }

    pub(super) fn origin(&self, field: usize) -> Origin {
        self.fields[field].origin
    }

    /// The cells of a field that are not missing.
    pub(super) fn cells(&self, field: usize) -> impl Iterator<Item = &'r str> + Clone {
        self.rows
            .iter()
            .map(move |row| row.cell(field))
            .filter(|cell| !is_missing(cell))
    }

    pub(super) fn is_empty(&self, field: usize) -> bool {
        self.cells(field).next().is_none()
    }

    pub(super) fn mostly(&self, field: usize, passes: impl Fn(&str) -> bool) -> bool {
        mostly(self.cells(field).take(CELLS), passes)
    }

    pub(super) fn is_numeric(&self, field: usize) -> bool {
        self.mostly(field, is_number)
    }

    pub(super) fn varies(&self, field: usize) -> bool {
        let first = self.cells(field).next();
        self.cells(field).any(|cell| Some(cell) != first)
    }

    /// The fields whose names settle a role, the surest first. The keys of the objects that enclose
    /// a field may be left off its name, except a token's own and an exchange's raw `info`.
    pub(super) fn called(&self, role: Role) -> Vec<usize> {
        let ranked = |(field, Field { name, .. }): (usize, &Field)| {
            let is_wrapper =
                |key: &str| !key.starts_with("token") && key != "info" && key != "outer";
            let wrappers = name.split('.').take_while(|key| is_wrapper(key)).count();
            let endings = (0..=wrappers).filter_map(|depth| name.splitn(depth + 1, '.').nth(depth));
            let (depth, rank) = endings
                .enumerate()
                .find_map(|(depth, ending)| Some((depth, rank(ending, role)?)))?;
            Some((depth, rank, field))
        };
        let mut found: Vec<_> = self.fields.iter().enumerate().filter_map(ranked).collect();
        found.order();
        found.into_iter().map(|(.., field)| field).collect()
    }

    /// The fields whose names give `role`, the surest first.
    pub(super) fn named(&self, role: Role) -> Vec<(usize, Match)> {
        let matching = |(field, name): (usize, &Name)| Some((field, name.matches(role)?));
        let mut found: Vec<_> = self.names.iter().enumerate().filter_map(matching).collect();
        found.order_by_key(|&(field, how)| {
            (
                how == Match::Word,
                self.origin(field) == Origin::Inherited,
                how,
            )
        });
        found
    }
}
