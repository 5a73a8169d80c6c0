//! What is settled about records before their fields get roles.

use super::context::Context;
use super::magnitudes::Fit;
use super::plan::Plan;
use super::table::Shape;
use crate::input::records::Records;
use crate::input::{DecimalMark, Row, is_missing, is_number};
use crate::message::message;
use crate::wording::shown;
use crate::{Note, Setting};

/// Where every number reads both ways, as `17,918` does, takes the mark by which the rates fit.
pub(super) fn settle_decimal_mark(records: &Records, shape: Option<&Shape>, context: &mut Context) {
    /// How many rows are tried, and how many rates must fit.
    const TRIED: usize = 200;
    const FEWEST: usize = 3;
    let (mut numbers, mut open) = (context.source.number_column(), None);
    for cell in records.rows.iter().flat_map(Row::cells) {
        numbers.observe(cell);
        if numbers.is_settled() {
            return;
        }
        open = open.or_else(|| (cell.contains(',') && is_number(cell)).then_some(cell));
    }
    let Some(cell) = open else { return };
    let fitting = |mark| {
        let mut context = context.clone();
        context.source = context.source.decimal_mark(mark);
        let mut plan = Plan::new(records, shape.cloned(), None, &mut context).ok()?;
        let rows = &records.rows[..records.rows.len().min(TRIED)];
        Some(Fit::of(&plan.read(rows, &mut context).ok()?.quotes).confirmed())
    };
    let (mark, meaning, other) =
        match [DecimalMark::Comma, DecimalMark::Point].map(|mark| fitting(mark).unwrap_or(0)) {
            [count, 0] if count >= FEWEST => (DecimalMark::Comma, "a decimal", "point"),
            [0, count] if count >= FEWEST => (DecimalMark::Point, "a thousands", "comma"),
            _ => return,
        };
    context.source = context.source.clone().decimal_mark(mark);
    context.notes.push(Note::assumed(message!(
        "the size of the rates shows that {} has {meaning} comma; {} says otherwise",
        shown(cell),
        Setting::DecimalMark.to(other)
    )));
}

/// Removes a first record that has words wherever the next have numbers, as a header does.
pub(super) fn drop_captions(records: &mut Records) -> Option<Note> {
    let [first, rest @ ..] = &records.rows[..] else {
        return None;
    };
    let is_numeric = |&field: &usize| {
        rest.len() > 1 && rest.iter().take(10).all(|row| is_number(row.cell(field)))
    };
    let is_words = |&field: &usize| !is_missing(first.cell(field)) && !is_number(first.cell(field));
    let is_fraction =
        |field| is_number(first.cell(field)) && first.cell(field).contains(['.', ',']);
    let fields = 0..records.fields.len();
    let is_captions = fields.clone().filter(is_numeric).filter(is_words).count() > 1
        && !fields.into_iter().any(is_fraction);
    is_captions.then(|| {
        let line = records.rows.remove(0).line();
        Note::skipped(format!(
            "skipped the record on line {line}, which has captions for numbers"
        ))
    })
}
