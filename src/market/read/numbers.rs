//! The numbers of records, each field with its own decimal mark.

use crate::Result;
use crate::decimal::Decimal;
use crate::input::{DecimalMark, NumberColumn, Row};
use crate::market::quote::Fee;

#[derive(Clone, Debug)]
pub(super) struct Numbers {
    /// One for each field.
    columns: Vec<NumberColumn>,
    /// The fields that hold numbers.
    fields: Vec<usize>,
}

impl Numbers {
    pub(super) fn new(columns: Vec<NumberColumn>, fields: Vec<usize>) -> Self {
        Self { columns, fields }
    }

    /// Takes decimal marks from a record, ahead of reading.
    pub(super) fn observe(&mut self, row: &Row) {
        for &field in &self.fields {
            if !row.is_typed_number(field) && !self.columns[field].is_settled() {
                self.columns[field].observe(Fee::split_unit(row.cell(field)).0);
            }
        }
    }

    /// A field whose own cells leave the decimal mark open follows the others.
    pub(super) fn settle_marks(&mut self) {
        let mut columns = self.fields.iter().map(|&field| &self.columns[field]);
        if let Some(settled) = columns.find(|column| column.is_settled()).cloned() {
            self.columns
                .iter_mut()
                .for_each(|column| column.follow(&settled));
        }
    }

    /// As [`read`](Self::read), with a short cut for a plain positive number.
    #[inline(always)]
    pub(super) fn amount(
        &mut self,
        row: &Row,
        field: usize,
        read: impl FnOnce(&str, &mut NumberColumn) -> Result<Option<Decimal>>,
    ) -> Result<Option<Decimal>> {
        match self.columns[field].read_plain(row.cell(field)) {
            Some(number) => Ok(Some(number)),
            None => self.read(row, field, read),
        }
    }

    /// Reads a cell with its field's decimal mark, unless it is a number by type.
    pub(super) fn read<T>(
        &mut self,
        row: &Row,
        field: usize,
        read: impl FnOnce(&str, &mut NumberColumn) -> Result<T>,
    ) -> Result<T> {
        match row.is_typed_number(field) {
            true => read(row.cell(field), &mut with_point()),
            false => read(row.cell(field), &mut self.columns[field]),
        }
    }
}

/// A reader of numbers as programs write them.
pub(super) fn with_point() -> NumberColumn {
    NumberColumn::new(Some(DecimalMark::Point))
}
