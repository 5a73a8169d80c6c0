//! Reads the updates that follow a file, by its plan where they have no layout of their own.

use super::{Reader, is_list_of_numbers};
use crate::Result;
use crate::input::json::is_json;
use crate::input::records::Records;
use crate::input::{Delimiter, Row, is_number, is_remark};
use crate::market::quote::Quote;
use crate::market::read::detect::{Evidence, Refusal, is_header};
use crate::market::read::keys::Words;

impl Reader {
    /// Reads one line of a stream. A header changes the columns for the lines after it.
    pub(in crate::market::read) fn read_update(
        &mut self,
        line: u64,
        text: &str,
    ) -> Result<Vec<Quote>> {
        let quotes = if is_remark(text) {
            Vec::new()
        } else if is_json(text) || is_list_of_numbers(text) {
            let kinds = Records::of_json(text, line, &Words::OF_RATES)?;
            match self.apart(|reader| reader.read_tree("JSON", kinds)) {
                // Heartbeats, subscriptions and the like have no prices.
                Err(Refusal(_, evidence)) if evidence < Evidence::Name => Vec::new(),
                read => read.map_err(|refusal| refusal.0)?,
            }
        } else {
            self.read_update_row(line, text)?
        };
        self.end_update(quotes)
    }

    /// Reads rows in the file's columns. Rows with a header, or that follow a file with no
    /// columns of quotes, are a table of their own.
    pub(in crate::market::read) fn read_update_table(
        &mut self,
        rows: Vec<Row>,
    ) -> Result<Vec<Quote>> {
        let has_header = rows.first().is_some_and(is_header);
        let quotes = match self.plan.as_ref().map(|plan| plan.unpivot().is_none()) {
            _ if rows.is_empty() => Vec::new(),
            Some(true) if !has_header => self.read_by_plan(rows)?,
            Some(false) => self
                .read_by_plan(rows.clone())
                .or_else(|error| self.read_apart(rows).or(Err(error)))?,
            _ => self.read_apart(rows)?,
        };
        self.end_update(quotes)
    }

    fn read_update_row(&mut self, line: u64, text: &str) -> Result<Vec<Quote>> {
        let mut row = Row::default();
        // Most lines have a number, and so are no header.
        let own = self
            .context
            .delimiter
            .unwrap_or_else(|| Delimiter::sniff(&[text]));
        row.split(line, text, own);
        let is_repeat = self
            .plan
            .as_ref()
            .and_then(|plan| plan.shape.as_ref())
            .is_some_and(|shape| shape.is_margin(&row));
        if !is_repeat && !row.cells().any(is_number) {
            for delimiter in [own].into_iter().chain(Delimiter::USUAL) {
                let mut header = Row::default();
                header.split(line, text, delimiter);
                if is_header(&header) {
                    self.context.delimiter = Some(delimiter);
                    return self.read_rows("a table", vec![header]);
                }
            }
        }
        if self.plan.is_some() {
            self.read_by_plan(vec![row])
        } else {
            self.read_apart(vec![row])
        }
    }

    fn read_by_plan(&mut self, mut rows: Vec<Row>) -> Result<Vec<Quote>> {
        let Some(plan) = &mut self.plan else {
            return Ok(Vec::new());
        };
        rows.retain(|row| {
            !plan
                .shape
                .as_ref()
                .is_some_and(|shape| shape.is_margin(row))
        });
        Ok(plan.read(&rows, &mut self.context)?.quotes)
    }

    fn read_apart(&mut self, rows: Vec<Row>) -> Result<Vec<Quote>> {
        self.apart(|reader| reader.read_rows("a table", rows))
    }

    /// Reads something whose layout says nothing of what is to come.
    fn apart<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        let kept = (self.plan.take(), self.context.delimiter.take());
        let read = read(self);
        (self.plan, self.context.delimiter) = kept;
        read
    }

    /// An update has no notes, so a symbol that it skipped is an error.
    fn end_update(&mut self, quotes: Vec<Quote>) -> Result<Vec<Quote>> {
        self.context.notes.clear();
        self.context
            .symbols
            .take_unsplit()
            .map_or(Ok(quotes), |unsplit| Err(unsplit.refusal()))
    }
}
