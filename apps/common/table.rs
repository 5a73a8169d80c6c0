//! Columns that line up on a terminal.

use std::fmt::Display;
use std::io::{self, Write};

use anstyle::Style;
use unicode_width::UnicodeWidthStr;

use super::{escape, style};

#[derive(Clone, Copy, PartialEq)]
pub enum Align {
    Left,
    Right,
}

/// Escaped text and its colour.
pub struct Cell {
    text: String,
    style: Style,
}

pub fn cell(text: impl Display) -> Cell {
    styled(style::PLAIN, text)
}

pub fn styled(style: Style, text: impl Display) -> Cell {
    Cell {
        text: escape::terminal(&text.to_string()).into_owned(),
        style,
    }
}

/// Writes `rows` after `indent`, two spaces between columns.
///
/// The rows are made twice, to measure and to write, so that a long table takes no memory.
pub fn write<Rows: Iterator<Item = Vec<Cell>>>(
    out: &mut impl Write,
    indent: &str,
    columns: &[Align],
    rows: impl Fn() -> Rows,
) -> io::Result<()> {
    let mut widths = vec![0; columns.len()];
    for row in rows() {
        for (width, cell) in widths.iter_mut().zip(row) {
            *width = cell.text.width().max(*width);
        }
    }
    for row in rows() {
        let mut line = indent.to_owned();
        for ((cell, &align), width) in row.iter().zip(columns).zip(&widths) {
            let gap = width - cell.text.width();
            let before = if align == Align::Right { gap } else { 0 };
            line.extend(std::iter::repeat_n(' ', before));
            line += &style::paint(cell.style, &cell.text);
            line.extend(std::iter::repeat_n(' ', gap - before + 2));
        }
        writeln!(out, "{}", line.trim_end())?;
    }
    Ok(())
}
