//! Matrix Market files, in which the entry at (row, column) is an edge from row to column.

use super::collector::Collector;
use super::legend::Names;
use super::matrix::Entries;
use super::numbered::{self, Header, Mirror, count};
use crate::graph::within_limit;
use crate::input::{Source, Table, is_remark};
use crate::wording::shown;
use crate::{Error, MAX_VERTICES, Result};

pub(super) fn fits(table: &Table) -> bool {
    let mut remarks = table.head_lines().take_while(|(_, line)| is_skipped(line));
    remarks.any(|(_, line)| banner(line).is_some())
}

pub(super) fn read(source: &Source, table: &mut Table, edges: &mut Collector) -> Result<()> {
    edges.explanation.format = "a Matrix Market file".into();
    let mut kind = None;
    while let Some((line, text)) = table.next_text()? {
        let at_line = |error: Error| error.at_line(line);
        let Some(Kind {
            is_array,
            weighted,
            mirror,
        }) = kind
        else {
            kind = banner(text)
                .map(|words| read_kind(&words))
                .transpose()
                .map_err(at_line)?;
            continue;
        };
        if is_skipped(text) {
            continue;
        }
        let (vertices, entries) = read_size(text, is_array).map_err(at_line)?;
        let header = Header {
            line,
            vertices,
            edges: entries,
            prefix: "",
            weighted,
            mirror,
            is_comment,
        };
        if is_array {
            return read_array(&header, source, table, edges);
        }
        edges.minds_repeats = true;
        return numbered::read(&header, source, table, edges);
    }
    Err(Error::invalid("there is no \"ROWS COLUMNS ENTRIES\" line"))
}

#[derive(Clone, Copy)]
struct Kind {
    is_array: bool,
    weighted: bool,
    mirror: Option<Mirror>,
}

/// Every entry, a column at a time. Where there is a mirror, only the lower triangle is given.
fn read_array(
    header: &Header,
    source: &Source,
    table: &mut Table,
    edges: &mut Collector,
) -> Result<()> {
    within_limit("vertices", header.vertices, MAX_VERTICES).map_err(|e| e.at_line(header.line))?;
    let size = header.vertices as u32;
    edges.names = Names::FromOne(size as usize);
    let first_row = |column: u32| match header.mirror {
        None => 0,
        Some(Mirror::Same) => column,
        Some(Mirror::Negated) => column + 1,
    };
    let mut places =
        (0..size).flat_map(|column| (first_row(column)..size).map(move |row| (row, column)));
    let mut entries = Entries::new(source.number_column());
    let miscount = |which: &str| {
        Error::invalid(format!(
            "there are too {which} entries for a matrix of {size} by {size}"
        ))
    };
    while let Some((line, text)) = table.next_text()? {
        edges.line = line;
        let mut take = |word: &str| {
            let (row, column) = places.next().ok_or_else(|| miscount("many"))?;
            let entry = entries.parse(word)?;
            entries.take(row, column, entry, edges)?;
            match header.mirror.filter(|_| row != column) {
                Some(mirror) => entries.take(column, row, entry.map(|w| mirror.of(w)), edges),
                None => Ok(()),
            }
        };
        if !is_skipped(text) {
            text.split_whitespace()
                .try_for_each(&mut take)
                .map_err(|error| error.at_line(line))?;
        }
    }
    match places.next() {
        Some(_) => Err(miscount("few").at_line(header.line)),
        None => entries.finish(edges),
    }
}

/// What follows `%%MatrixMarket`, in lower case.
fn banner(line: &str) -> Option<String> {
    let line = line
        .trim()
        .strip_prefix('%')?
        .trim_start_matches('%')
        .to_lowercase();
    Some(line.strip_prefix("matrixmarket")?.trim().to_owned())
}

fn read_kind(banner: &str) -> Result<Kind> {
    let unsupported = |what: &str| {
        let hint = "a graph is a square matrix of real, integer or pattern entries";
        Error::invalid(format!(
            "a Matrix Market file of kind {} is not a graph",
            shown(what)
        ))
        .with_hint(hint)
    };
    let ["matrix", layout @ ("coordinate" | "array"), field, symmetry] =
        banner.split_whitespace().collect::<Vec<_>>()[..]
    else {
        return Err(unsupported(banner));
    };
    let weighted = match field {
        "real" | "double" | "integer" | "unsigned-integer" => true,
        "pattern" => false,
        _ => return Err(unsupported(field)),
    };
    let mirror = match symmetry {
        "general" => None,
        "symmetric" => Some(Mirror::Same),
        "skew-symmetric" => Some(Mirror::Negated),
        _ => return Err(unsupported(symmetry)),
    };
    Ok(Kind {
        is_array: layout == "array",
        weighted,
        mirror,
    })
}

/// The vertices, and the entries unless it is an array, which has no count of them.
fn read_size(line: &str, is_array: bool) -> Result<(u64, u64)> {
    let (rows, columns, entries) = match line.split_whitespace().collect::<Vec<_>>()[..] {
        [rows, columns] if is_array => (rows, columns, "0"),
        [rows, columns, entries] if !is_array => (rows, columns, entries),
        _ => {
            let form = if is_array { "" } else { " ENTRIES" };
            let cause = format!("expected \"ROWS COLUMNS{form}\", found {}", shown(line));
            return Err(Error::invalid(cause));
        }
    };
    if count(rows)? != count(columns)? {
        return Err(Error::invalid(format!(
            "a matrix of {rows} by {columns} is not square"
        )));
    }
    Ok((count(rows)?, count(entries)?))
}

fn is_comment(line: &str) -> bool {
    line.trim_start().starts_with('%')
}

fn is_skipped(line: &str) -> bool {
    is_remark(line) || is_comment(line)
}
