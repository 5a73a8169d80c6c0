//! Matrix Market coordinate files, in which the entry at (row, column) is an edge from row to column.

use super::collector::Collector;
use super::numbered::{self, Header, count};
use crate::input::{Source, Table, is_remark};
use crate::wording::shown;
use crate::{Error, Result};

pub(super) fn fits(table: &Table) -> bool {
    let mut remarks = table.head_lines().take_while(|(_, line)| is_skipped(line));
    remarks.any(|(_, line)| banner(line).is_some())
}

pub(super) fn read(source: &Source, table: &mut Table, edges: &mut Collector) -> Result<()> {
    let mut kind = None;
    while let Some((line, text)) = table.next_text()? {
        let at_line = |error: Error| error.at_line(line);
        match kind {
            None => {
                kind = banner(text)
                    .map(|words| read_kind(&words))
                    .transpose()
                    .map_err(at_line)?
            }
            Some(_) if is_skipped(text) => {}
            Some((weighted, mirror)) => {
                let (vertices, entries) = read_size(text).map_err(at_line)?;
                let header = Header {
                    line,
                    vertices,
                    edges: entries,
                    prefix: "",
                    weighted,
                    mirror,
                    is_comment,
                };
                return numbered::read(&header, source, table, edges);
            }
        }
    }
    Err(Error::invalid("there is no \"ROWS COLUMNS ENTRIES\" line"))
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

/// Whether entries have values, and the factor on their mirror images.
fn read_kind(banner: &str) -> Result<(bool, Option<i128>)> {
    let unsupported = |what: &str| {
        let hint = "a graph is a coordinate matrix of real, integer or pattern entries";
        Error::invalid(format!(
            "a Matrix Market file of kind {} is not a graph",
            shown(what)
        ))
        .with_hint(hint)
    };
    let ["matrix", "coordinate", field, symmetry] =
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
        "symmetric" => Some(1),
        "skew-symmetric" => Some(-1),
        _ => return Err(unsupported(symmetry)),
    };
    Ok((weighted, mirror))
}

fn read_size(line: &str) -> Result<(u64, u64)> {
    let [rows, columns, entries] = line.split_whitespace().collect::<Vec<_>>()[..] else {
        return Err(Error::invalid(format!(
            "expected \"ROWS COLUMNS ENTRIES\", found {}",
            shown(line)
        )));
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
