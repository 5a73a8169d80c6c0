//! A first row of whole numbers, which may be an edge or the counts of the graph.

use super::legend::{Names, plain_integer};
use super::roles::shown_row;
use crate::input::Row;
use crate::message::message;
use crate::{Error, Note, Result, Setting};

/// From this many edges, a row that counts them right does not do so by chance.
const BEYOND_CHANCE: u64 = 20;

pub(super) fn is_whole_numbers(row: &Row) -> bool {
    let mut cells = row.cells().take(row.width());
    cells.all(|cell| cell.parse::<u64>().is_ok())
}

/// `VERTICES EDGES`, perhaps with a source and a target after it, or `ROWS COLUMNS ENTRIES`.
pub(super) struct Counts {
    pub(super) row: Row,
    vertices: u64,
    /// The numbers that could be that of the edges.
    edges: Vec<u64>,
    /// Whether the rows below have another width, so that this one is no edge.
    is_apart: bool,
    /// Whether the next row starts where this one would end, as in a path.
    leads_on: bool,
}

impl Counts {
    /// `None` if the first rows below it, which may be all, show that it is an edge.
    pub(super) fn of(row: &Row, below: &[Row], is_all: bool) -> Option<Self> {
        let cells = row.cells().take(row.width());
        let numbers: Vec<u64> = cells.map(|cell| cell.parse().ok()).collect::<Option<_>>()?;
        let (&[vertices, second, ref rest @ ..], Some(next)) = (&numbers[..], below.first()) else {
            return None;
        };
        let is_apart = below.iter().all(|other| other.width() != row.width());
        let edges = match rest {
            &[entries] if vertices == second && entries > vertices => vec![entries],
            &[entries] if vertices == second => vec![entries, second],
            [] if is_apart => vec![second, vertices],
            _ if is_apart || rest.iter().all(|&vertex| vertex <= vertices) => vec![second],
            _ => return None,
        };
        let ends = below.iter().flat_map(|row| [row.cell(0), row.cell(1)]);
        let seen = below.len() as u64;
        let may_count = edges
            .iter()
            .any(|&count| count == seen || count > seen && !is_all)
            && ends
                .filter_map(plain_integer)
                .all(|end| end.unsigned_abs() <= vertices);
        (rest.len() <= 2 && (may_count || is_apart && rest.is_empty())).then(|| Self {
            row: row.clone(),
            vertices,
            edges,
            is_apart,
            leads_on: next.cell(0) == row.cell(1),
        })
    }

    /// Whether it is an edge after all, given the rows that followed and their vertices.
    pub(super) fn is_edge(&self, rows: u64, names: &Names, notes: &mut Vec<Note>) -> Result<bool> {
        let (line, row) = (self.row.line(), shown_row(&self.row));
        let counts_right = self.edges.contains(&rows);
        if self.is_apart && !counts_right {
            let cause = format!(
                "{row} is neither an edge like the others nor the counts of this graph, which has {rows} edges"
            );
            return Err(Error::invalid(cause).at_line(line));
        }
        let is_in_range =
            |vertex| plain_integer(&names.name(vertex)).is_none_or(|n| n as u64 <= self.vertices);
        let fits = || names.len() as u64 <= self.vertices && (0..names.len()).all(is_in_range);
        if self.is_apart || !counts_right || rows < 2 || !fits() {
            return Ok(!self.is_apart);
        }
        let as_edge = Setting::Column.to("from=1");
        let is_named = plain_integer(&names.name(0)).is_none();
        if rows >= BEYOND_CHANCE || rows > self.vertices || is_named {
            notes.push(Note::assumed(message!(
                "line {line}, {row}, is taken for the counts of the graph; {} reads it as an edge",
                as_edge
            )));
            Ok(false)
        } else if self.leads_on {
            notes.push(Note::doubt(format!(
                "line {line}, {row}, is read as an edge, though it could be the counts of the graph"
            )));
            Ok(true)
        } else {
            let cause = format!("{row} is either an edge or the counts of this graph");
            Err(Error::invalid(cause).at_line(line).advise(message!(
                "if it is the counts, start the line with \"# \"; {} reads it as an edge",
                as_edge
            )))
        }
    }
}
