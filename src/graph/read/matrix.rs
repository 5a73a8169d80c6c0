//! Adjacency matrices, in which the entry at (row, column) is an edge from row to column.

use foldhash::{HashMap, HashSet};

use super::cells::{is_infinite, is_timestamp, is_weight};
use super::collector::Collector;
use super::roles::{is_known_header, shown_row};
use super::scaled::Fixed;
use crate::input::{NumberColumn, Row, Source, Table, is_missing, mostly};
use crate::message::message;
use crate::wording::shown;
use crate::{Error, Note, Result, Setting};

/// Takes a matrix's entries in any order, and settles what its zeros mean.
///
/// Zero is no edge, as in SciPy and NetworkX, unless the matrix has another way to say so.
pub(super) struct Entries {
    numbers: NumberColumn,
    /// The zeros off the diagonal, a bit each, by row and block of 64 columns.
    zeros: HashMap<(u32, u32), u64>,
    has_gaps: bool,
    /// Whether there are edges below the diagonal, and above it.
    triangles: [bool; 2],
}

impl Entries {
    pub(super) fn new(numbers: NumberColumn) -> Self {
        Self {
            numbers,
            zeros: HashMap::default(),
            has_gaps: false,
            triangles: [false; 2],
        }
    }

    pub(super) fn parse(&mut self, cell: &str) -> Result<Option<Fixed>> {
        match self.numbers.read(cell) {
            Ok(number) => Fixed::new(&number).map(Some),
            Err(_) if is_gap(cell) => Ok(None),
            Err(error) => Err(error),
        }
    }

    pub(super) fn take(
        &mut self,
        from: u32,
        to: u32,
        entry: Option<Fixed>,
        edges: &mut Collector,
    ) -> Result<()> {
        match entry {
            None => self.has_gaps |= from != to,
            Some(weight) if weight.digits != 0 => {
                self.triangles[usize::from(from < to)] |= from != to;
                edges.edge(from, to, weight)?;
            }
            Some(_) if from != to => {
                *self.zeros.entry((from, to / 64)).or_default() |= 1 << (to % 64)
            }
            Some(_) => {}
        }
        Ok(())
    }

    pub(super) fn finish(self, edges: &mut Collector) -> Result<()> {
        if self.triangles[0] != self.triangles[1] && !edges.direction_is_given() {
            edges.notes.push(Note::doubt(message!(
                "only one triangle of the matrix has edges; {} mirrors them",
                Setting::Undirected
            )));
        }
        if self.zeros.is_empty() {
            return Ok(());
        }
        edges.notes.push(Note::assumed(if self.has_gaps {
            "empty and infinite entries are no edges, so a zero off the diagonal is an edge of weight 0"
        } else {
            "a zero in the matrix is no edge"
        }));
        let mut blocks: Vec<_> = self.zeros.into_iter().filter(|_| self.has_gaps).collect();
        blocks.sort_unstable();
        for ((from, block), bits) in blocks {
            for bit in (0..64).filter(|bit| bits >> bit & 1 == 1) {
                edges.edge(from, 64 * block + bit, Fixed::whole(0))?;
            }
        }
        Ok(())
    }
}

fn is_gap(cell: &str) -> bool {
    is_missing(cell) || is_infinite(cell)
}

fn is_entry(cell: &str) -> bool {
    is_weight(cell) || is_gap(cell)
}

/// A square table of entries.
pub(super) struct Matrix {
    /// The columns' vertices, in order.
    labels: Vec<String>,
    /// The rows above the entries.
    above: usize,
    has_row_labels: bool,
}

impl Matrix {
    pub(super) fn find(head: &[Row]) -> Option<Self> {
        let titles = head
            .iter()
            .take_while(|row| row.width() == 1 && !is_entry(row.cell(0)))
            .count();
        let (first, rest) = head[titles..].split_first()?;
        let matrix = Self::labelled(first, rest).or_else(|| Self::bare(first, rest))?;
        Some(Self {
            above: matrix.above + titles,
            ..matrix
        })
    }

    /// Each row starts with one of the header's labels. R leaves the header's corner out.
    fn labelled(header: &Row, rows: &[Row]) -> Option<Self> {
        let corner = usize::from(header.len() >= rows.first()?.len());
        let labels: Vec<&str> = header.cells().take(header.width()).skip(corner).collect();
        let mut unused: HashSet<&str> = labels.iter().copied().collect();
        // `0,1,2` over `1,2,3` and `2,0,4` is three edges.
        let is_edge = corner == 1
            && !header.cell(0).is_empty()
            && (is_weight(header.cell(0)) || header.len() == 3 && is_weight(header.cell(2)));
        // Under an empty corner, a stray label is a fault to report.
        let is_labelled = |row: &Row| labels.contains(&row.cell(0));
        let fits = labels.len() > 1
            && unused.len() == labels.len()
            && !is_edge
            && rows.len() > 1
            && (rows.iter().all(|row| unused.remove(row.cell(0)))
                || header.cell(0).is_empty() && mostly(rows, is_labelled))
            && rows.iter().any(|row| row.cells().skip(1).all(is_entry));
        fits.then(|| Self {
            labels: labels.into_iter().map(String::from).collect(),
            above: 1,
            has_row_labels: true,
        })
    }

    /// Rows of entries alone, perhaps under a header. A small one must have an empty diagonal.
    fn bare(first: &Row, rest: &[Row]) -> Option<Self> {
        const LONGEST_EDGE: usize = 5;
        let size = first.len();
        let counts_up = (0..size).all(|column| first.cell(column) == column.to_string());
        let has_header = !first.cells().any(is_entry) || counts_up && rest.len() == size;
        let rows: Vec<&Row> = std::iter::once(first)
            .chain(rest)
            .skip(has_header.into())
            .collect();
        let is_zero = |cell: &str| is_gap(cell) || cell.replace(',', ".").parse() == Ok(0.0);
        let is_hollow = || rows.len() == size && (0..size).all(|at| is_zero(rows[at].cell(at)));
        let has_times =
            (0..size).any(|column| rows.iter().all(|row| is_timestamp(row.cell(column))));
        // As edges, its rows would have a self-loop or a vertex that is no whole number.
        let is_no_edge = |row: &&Row| {
            row.cell(0) == row.cell(1) || (0..2).any(|end| row.cell(end).parse::<u64>().is_err())
        };
        let is_symmetric = || (0..size).all(|a| (0..a).all(|b| rows[a].cell(b) == rows[b].cell(a)));
        let fits = !(has_times || has_header && is_known_header(first))
            && rows
                .iter()
                .all(|row| row.len() == size && row.cells().all(is_entry))
            && match size {
                ..=2 => false,
                3 => is_hollow() && (rows.iter().any(is_no_edge) || is_symmetric()),
                4..=LONGEST_EDGE => is_hollow(),
                _ => rows.len() <= size,
            };
        let label = |column: usize| match has_header {
            true => first.cell(column).to_owned(),
            false => column.to_string(),
        };
        fits.then(|| Self {
            labels: (0..size).map(label).collect(),
            above: has_header.into(),
            has_row_labels: false,
        })
    }

    pub(super) fn read(
        &self,
        source: &Source,
        table: &mut Table,
        edges: &mut Collector,
    ) -> Result<()> {
        let mut numbers = source.number_column();
        let (head, start) = (table.head(), usize::from(self.has_row_labels));
        let cells = head[self.above..]
            .iter()
            .flat_map(|row| row.cells().skip(start));
        cells.for_each(|cell| numbers.observe(cell));
        let mut reader = self.reader(numbers, edges)?;
        for _ in 0..self.above {
            table.next_row()?;
        }
        while let Some(row) = table.next_row()? {
            reader.read(row, edges)?;
        }
        reader.finish(edges)
    }

    /// Reads rows that are all in memory, from those that `find` was shown.
    pub(super) fn read_rows(
        &self,
        source: &Source,
        rows: &[Row],
        edges: &mut Collector,
    ) -> Result<()> {
        let mut reader = self.reader(source.number_column(), edges)?;
        for row in &rows[self.above..] {
            reader.read(row, edges)?;
        }
        reader.finish(edges)
    }

    fn reader(&self, numbers: NumberColumn, edges: &mut Collector) -> Result<Reader<'_>> {
        edges.explanation.format = "an adjacency matrix".into();
        if !self.has_row_labels {
            edges.notes.push(Note::assumed(format!(
                "read as an adjacency matrix of the vertices {} to {}",
                shown(&self.labels[0]),
                shown(&self.labels[self.labels.len() - 1])
            )));
        }
        let vertices = self.labels.iter().map(|label| edges.vertex(label));
        Ok(Reader {
            matrix: self,
            columns: vertices.collect::<Result<_>>()?,
            entries: Entries::new(numbers),
            rows: HashSet::default(),
        })
    }
}

struct Reader<'m> {
    matrix: &'m Matrix,
    columns: Vec<u32>,
    entries: Entries,
    /// The vertices whose rows have been read.
    rows: HashSet<u32>,
}

impl Reader<'_> {
    fn read(&mut self, row: &Row, edges: &mut Collector) -> Result<()> {
        edges.line = row.line();
        self.entries_of(row, edges)
            .map_err(|error| error.at_line(row.line()))
    }

    fn entries_of(&mut self, row: &Row, edges: &mut Collector) -> Result<()> {
        let (size, start) = (self.columns.len(), usize::from(self.matrix.has_row_labels));
        let from = match start {
            0 => self.columns.get(self.rows.len()).copied(),
            _ => Some(edges.vertex(row.cell(0))?).filter(|vertex| self.columns.contains(vertex)),
        };
        let Some(from) = from.filter(|&from| self.rows.insert(from)) else {
            let cause = format!("the row {} matches no column of the matrix", shown_row(row));
            return Err(Error::invalid(cause));
        };
        if row.width() > start + size || row.len() < start + size {
            let cause = format!("expected {size} entries, found {}", shown_row(row));
            return Err(Error::invalid(cause));
        }
        for (cell, &to) in row.cells().skip(start).zip(&self.columns) {
            let entry = self.entries.parse(cell)?;
            self.entries.take(from, to, entry, edges)?;
        }
        Ok(())
    }

    fn finish(self, edges: &mut Collector) -> Result<()> {
        let (rows, columns) = (self.rows.len(), self.columns.len());
        let cause = format!("the matrix has {columns} columns, but {rows} rows");
        match self.matrix.has_row_labels {
            _ if rows == columns => {}
            true => edges.notes.push(Note::doubt(cause)),
            false => return Err(Error::invalid(cause)),
        }
        self.entries.finish(edges)
    }
}
