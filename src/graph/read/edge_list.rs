//! A table with a row `from, to, weight` for each edge.

use std::collections::HashMap;

use unicode_normalization::UnicodeNormalization;

use super::collector::Collector;
use super::legend::Names;
use super::scaled::Fixed;
use crate::input::{NumberColumn, Row, Source, Table, find_column, header_key, is_number};
use crate::wording::shown;
use crate::{Error, Note, Result};

const FROM: &str = "from source src tail origin start u fromnode fromnodeid fromid sourceid sourcenode \
                    startnode node1 vertex1 parent";
const TO: &str = "to target dst dest destination head end v tonode tonodeid toid targetid targetnode \
                  endnode node2 vertex2 child";
const WEIGHT: &str = "weight cost distance length w dist wt edgeweight value time duration";

const HEADER_HINT: &str = "name the columns in a header: from, to, weight";

/// Returns its notes.
pub(super) fn read(source: &Source, table: &mut Table, edges: &mut Collector) -> Result<Vec<Note>> {
    let head = table.head();
    let mut notes = Vec::new();
    let layout = Layout::find(&head, table.commented_header(), &mut notes)?;
    let mut numbers = source.number_column();
    let rows = head[layout.first_row..].iter();
    let weights = rows.filter_map(|row| Some(row.cell(layout.weight?)));
    weights.clone().for_each(|cell| numbers.observe(cell));
    notes.extend(numbers.clone().doubt(table.delimiter(), weights));
    let (mut rows, mut found) = (0, 0);
    while let Some(row) = table.next_row()? {
        rows += 1;
        if layout.is_total(row) {
            notes.push(Note::skipped(format!(
                "skipped the total on line {}",
                row.line()
            )));
        } else if rows > layout.first_row && !layout.is_header(row) {
            layout
                .read_row(row, &mut numbers, edges)
                .map_err(|error| error.at_line(row.line()))?;
            found += 1;
        }
    }
    notes.extend(look_alikes(&edges.names));
    // Two bare numbers above the edges are counts only if they count right.
    match head[..layout.first_row]
        .iter()
        .find(|row| is_counts(row) && row.width() == 2)
    {
        _ if found == 0 => Err(Error::invalid("there are no edges")),
        Some(row) if row.cell(1).parse() != Ok(found) => {
            let cause = format!(
                "{} is neither an edge with a weight nor the counts of this graph, which has {found} edges",
                shown_row(row)
            );
            Err(Error::invalid(cause).at_line(row.line()))
        }
        _ => Ok(notes),
    }
}

/// Which rows and columns hold the edges.
struct Layout {
    header: Option<Row>,
    first_row: usize,
    ends: [usize; 2],
    weight: Option<usize>,
    width: usize,
}

impl Layout {
    fn find(head: &[Row], comment: Option<Row>, notes: &mut Vec<Note>) -> Result<Self> {
        let layout = match head.iter().position(is_known_header) {
            _ if head.first().is_some_and(is_networkx) => Self {
                header: None,
                first_row: 0,
                ends: [0, 1],
                weight: Some(3),
                width: 4,
            },
            Some(place) if !head[..place].iter().any(has_weight) => {
                Self::named(&head[place], place + 1, notes)?
            }
            _ => match comment.filter(names_every_column) {
                Some(header) => Self::named(&header, 0, notes)?,
                None => Self::unnamed(head, notes)?,
            },
        };
        if layout.weight.is_none() {
            notes.push(Note::assumed(
                "there is no weight column, so every edge weighs 1",
            ));
        }
        Ok(layout)
    }

    fn named(header: &Row, first_row: usize, notes: &mut Vec<Note>) -> Result<Self> {
        let keys = keys(header);
        let [from, to, weight] = [FROM, TO, WEIGHT].map(|synonyms| find_column(&keys, synonyms));
        let is_index =
            |key: &str| ["", "id", "index", "row"].contains(&key) || key.starts_with("unnamed");
        let is_spare = |column: &usize| {
            ![from, to, weight].contains(&Some(*column)) && !is_index(&keys[*column])
        };
        let mut spare = (0..keys.len()).filter(is_spare);
        let unclear = || {
            Error::invalid(format!(
                "cannot tell the columns of {} apart",
                shown_row(header)
            ))
            .at_line(header.line())
            .with_hint(HEADER_HINT)
        };
        let mut or_spare = |column: Option<usize>| column.or_else(|| spare.next());
        let ends = [
            or_spare(from).ok_or_else(unclear)?,
            or_spare(to).ok_or_else(unclear)?,
        ];
        let guessed = or_spare(weight);
        if weight.is_none() && spare.next().is_some() {
            return Err(unclear());
        }
        if from.is_none() || to.is_none() || weight != guessed {
            let name = |column| shown(header.cell(column));
            let weighing = guessed
                .map(|column| format!(", weighing {}", name(column)))
                .unwrap_or_default();
            notes.push(Note::assumed(format!(
                "edges are read from {} to {}{weighing}",
                name(ends[0]),
                name(ends[1])
            )));
        }
        Ok(Self {
            header: Some(header.clone()),
            first_row,
            ends,
            weight: guessed,
            width: header.width(),
        })
    }

    /// The first three columns, below any counts, titles, or header in words that are not known.
    fn unnamed(head: &[Row], notes: &mut Vec<Note>) -> Result<Self> {
        let weighted = head.iter().any(has_weight);
        let is_above = |row: &Row| match row.width() {
            1 => true,
            2 if !weighted => false,
            width => is_counts(row) && width == 2 || weighted && !row.cells().any(is_number),
        };
        let first_row = head
            .iter()
            .position(|row| !is_above(row))
            .unwrap_or(head.len());
        for row in head[..first_row].iter().filter(|row| !is_counts(row)) {
            notes.push(Note::assumed(format!(
                "line {} is taken for a heading: {}",
                row.line(),
                shown_row(row)
            )));
        }
        if let Some(row) = head.get(first_row).filter(|row| row.width() > 3) {
            let cause = format!(
                "cannot tell which of the {} cells of {} is which",
                row.width(),
                shown_row(row)
            );
            return Err(Error::invalid(cause)
                .at_line(row.line())
                .with_hint(HEADER_HINT));
        }
        let width = if weighted {
            3
        } else {
            head.get(first_row).map_or(3, Row::width)
        };
        Ok(Self {
            header: None,
            first_row,
            ends: [0, 1],
            weight: (width == 3).then_some(2),
            width,
        })
    }

    /// Joined files repeat their header.
    fn is_header(&self, row: &Row) -> bool {
        self.weight.is_some()
            && self
                .header
                .as_ref()
                .is_some_and(|header| header.cells().eq(row.cells()))
    }

    /// A spreadsheet's sum of the weights, which is no edge as it lacks an end.
    fn is_total(&self, row: &Row) -> bool {
        self.ends.iter().any(|&column| row.cell(column).is_empty())
            && row.cells().any(|cell| header_key(cell) == "total")
    }

    fn read_row(&self, row: &Row, numbers: &mut NumberColumn, edges: &mut Collector) -> Result<()> {
        let mut needed = self.ends.into_iter().chain(self.weight);
        if row.width() > self.width || needed.any(|column| row.cell(column).is_empty()) {
            let form = if self.weight.is_some() {
                "from, to and weight"
            } else {
                "from and to"
            };
            return Err(Error::invalid(format!(
                "expected {form} in {} cells, found {}",
                self.width,
                shown_row(row)
            )));
        }
        let [tail, head] = self.ends.map(|column| edges.vertex(row.cell(column)));
        let Some(cell) = self.weight.map(|column| weight_cell(row, column)) else {
            return edges.edge(tail?, head?, Fixed::whole(1));
        };
        edges.edge(tail?, head?, Fixed::new(&numbers.read(cell)?)?)
    }
}

/// A note, if two names differ only as slips in typing do. Larger graphs are not typed.
fn look_alikes(names: &Names) -> Option<Note> {
    let mut seen = HashMap::new();
    let typed = (0..names.len()).filter(|_| names.len() <= 50_000);
    typed.map(|vertex| names.name(vertex)).find_map(|name| {
        // `#a` may be a row commented out, but `a` and `A` are meant to differ.
        let bare: String = name
            .trim_start_matches('#')
            .trim_end_matches('.')
            .nfkc()
            .collect();
        let folded = if bare.len() > 2 {
            bare.to_lowercase()
        } else {
            bare
        };
        let other = seen.insert(folded, name.clone())?;
        Some(Note::doubt(format!(
            "{} and {} count as different vertices",
            shown(&other),
            shown(&name)
        )))
    })
}

fn keys(row: &Row) -> Vec<String> {
    row.cells().map(header_key).collect()
}

/// `source,target,5` is an edge, and so is `u,v` unless a weight column is named beside it.
fn is_known_header(row: &Row) -> bool {
    let keys = keys(row);
    let [from, to, weight] = [FROM, TO, WEIGHT].map(|synonyms| find_column(&keys, synonyms));
    let names_ends = from.zip(to).is_some_and(|(from, _)| keys[from].len() > 1);
    (names_ends || weight.is_some() && row.width() >= 3) && !row.cells().any(is_number)
}

/// A comment is prose, such as `from A to B`, unless it names the ends and any weight.
fn names_every_column(row: &Row) -> bool {
    let keys = keys(row);
    [FROM, TO, WEIGHT]
        .iter()
        .take(row.width())
        .all(|synonyms| find_column(&keys, synonyms).is_some())
}

/// `a b {'weight': 5}`, as NetworkX writes by default.
fn is_networkx(row: &Row) -> bool {
    row.cell(2) == "{'weight':"
}

fn weight_cell(row: &Row, column: usize) -> &str {
    let cell = row.cell(column);
    cell.strip_suffix('}')
        .filter(|_| is_networkx(row))
        .unwrap_or(cell)
}

fn has_weight(row: &Row) -> bool {
    row.width() >= 3 && is_number(row.cell(2))
}

fn is_counts(row: &Row) -> bool {
    row.cells()
        .take(row.width())
        .all(|cell| cell.parse::<u64>().is_ok())
}

fn shown_row(row: &Row) -> String {
    shown(&row.cells().take(row.width()).collect::<Vec<_>>().join(" "))
}
