//! A table with a row for each edge.

use super::cells::is_weight;
use super::collector::Collector;
use super::counts::{Counts, is_whole_numbers};
use super::roles::{Sample, is_known_header, name_ends, names_weight, shown_row};
use super::rows::{Defaults, RowReader};
use crate::input::{Row, Source, Table, commonest, header_key, is_number, is_remark};
use crate::message::message;
use crate::{Error, Note, Result, Setting};

pub(super) fn read(source: &Source, table: &mut Table, edges: &mut Collector) -> Result<()> {
    edges.explanation.format = "an edge list".into();
    let head = table.head();
    let (header, mut first_row) =
        find_header(source, &head, table.commented_header(), &mut edges.notes);
    let counts = match &head[first_row..] {
        [first, below @ ..]
            if header.is_none() && head[..first_row].iter().all(|row| row.width() < 3) =>
        {
            let is_overruled = below
                .first()
                .is_some_and(|next| next.width() == first.width())
                && source.columns.iter().any(|(role, _)| role == "from");
            Counts::of(first, below, table.head_is_all()).filter(|_| !is_overruled)
        }
        _ => None,
    };
    first_row += usize::from(counts.is_some());
    let rows = &head[first_row..];
    let first = rows.first().ok_or_else(|| no_edges(table))?;
    let names: Vec<String> = match &header {
        Some(header) => header
            .cells()
            .take(header.width())
            .map(String::from)
            .collect(),
        None => vec![String::new(); width_of(rows)],
    };
    let line = header.as_ref().unwrap_or(first).line();
    let sample = Sample {
        names: &names,
        rows,
        line,
    };
    let defaults = Defaults {
        two_way: says_undirected(table, edges)?,
        unit_weight: false,
    };
    let mut reader = RowReader::new(source, sample, defaults, edges)?;
    if let Some(weight) = reader.weight {
        let doubt = reader
            .numbers
            .clone()
            .doubt(table.delimiter(), sample.cells(weight));
        edges.notes.extend(doubt);
    }

    // Joined files repeat their header. Without weights, it could be an edge.
    let header = header.filter(|header| header.width() > 2);
    let is_header = |row: &Row| header.as_ref().is_some_and(|h| h.cells().eq(row.cells()));
    let (mut seen, mut found) = (0, 0);
    while let Some(row) = table.next_row()? {
        seen += 1;
        if is_total(row, reader.ends) {
            let note = format!("skipped the total on line {}", row.line());
            edges.notes.push(Note::skipped(note));
        } else if seen > first_row && !is_header(row) {
            reader.read(row, edges)?;
            found += 1;
        }
    }
    if let Some(counts) = counts
        && counts.is_edge(found, &edges.names, &mut edges.notes)?
    {
        edges.put_first(|edges| reader.read(&counts.row, edges))?;
    } else if found == 0 {
        return Err(no_edges(table));
    }
    reader.finish(edges);
    Ok(())
}

/// A fault in the text comes first, as it may be why no row was seen.
fn no_edges(table: &mut Table) -> Error {
    loop {
        match table.next_row() {
            Ok(Some(row)) if row.width() > 2 && row.cells().any(is_number) => {
                let cause = "the edges start too far down the file to be found";
                return Error::invalid(cause).at_line(row.line());
            }
            Ok(Some(_)) => {}
            Ok(None) => return Error::invalid("there are no edges"),
            Err(error) => return error,
        }
    }
}

/// The header if there is one, and the place of the first row that may be an edge.
fn find_header(
    source: &Source,
    head: &[Row],
    comment: Option<Row>,
    notes: &mut Vec<Note>,
) -> (Option<Row>, usize) {
    let has_weight = |row: &Row| row.width() >= 3 && row.cells().skip(2).any(is_weight);
    let is_named_by_user = |row: &Row| {
        let mut wanted = source.columns.iter().map(|(_, field)| header_key(field));
        wanted.any(|key| {
            !is_number(&key) && !key.is_empty() && row.cells().any(|cell| header_key(cell) == key)
        })
    };
    if let Some(place) = head
        .iter()
        .position(|row| is_known_header(row) || is_named_by_user(row))
        && !head[..place].iter().any(has_weight)
    {
        return (Some(head[place].clone()), place + 1);
    }
    if let Some(header) = comment.filter(names_every_column) {
        return (Some(header), 0);
    }
    // Titles, lone counts and a header in words that are not known lie above the edges.
    let weighted = head.iter().any(has_weight);
    let is_above = |row: &&Row| row.width() == 1 || weighted && !row.cells().any(is_weight);
    let above = &head[..head.iter().take_while(is_above).count()];
    for row in above.iter().filter(|row| !is_whole_numbers(row)) {
        let note = format!(
            "line {} is taken for a heading: {}",
            row.line(),
            shown_row(row)
        );
        notes.push(Note::assumed(note));
    }
    (None, above.len())
}

/// A comment is prose, such as `from A to B`, unless it names the ends and any weight.
fn names_every_column(row: &Row) -> bool {
    let names: Vec<String> = row.cells().map(String::from).collect();
    name_ends(&names) && (row.width() < 3 || row.cells().any(names_weight))
}

/// The width of rows with no header. A stray row is then reported as such.
fn width_of(rows: &[Row]) -> usize {
    let usual = commonest(rows.iter().map(Row::width)).unwrap_or_default();
    let has_weight = |row: &Row| is_weight(row.cell(2));
    usual.max(if rows.iter().any(has_weight) { 3 } else { 2 })
}

/// A spreadsheet's sum of the weights. It lacks an end, or starts with the word in another field.
fn is_total(row: &Row, ends: [usize; 2]) -> bool {
    let says_total = |cell: &str| header_key(cell) == "total";
    ends.iter().any(|&column| row.cell(column).is_empty()) && row.cells().any(says_total)
        || !ends.contains(&0) && row.cell(0).eq_ignore_ascii_case("total")
}

/// Whether a comment at the top says so: KONECT's `% sym`, or `# Undirected graph` as in SNAP's.
fn says_undirected(table: &Table, edges: &mut Collector) -> Result<bool> {
    for (line, text) in table.head_lines().take_while(|(_, text)| is_remark(text)) {
        let text = text.trim().to_lowercase();
        let words = text.split(|c: char| !c.is_alphanumeric());
        let words: Vec<&str> = words.filter(|word| !word.is_empty()).collect();
        let is_konect = text.starts_with('%') && words.len() <= 3;
        match words[..] {
            ["sym", ..] if is_konect => return Ok(true),
            ["undirected", ..] if !words.contains(&"false") => return Ok(true),
            ["bip", ..] if is_konect && !edges.direction_is_given() => {
                let cause = "this graph is bipartite, so its two columns number different vertices";
                return Err(Error::invalid(cause).at_line(line).advise(message!(
                    "give one side other names; {} reads the numbers as they are",
                    Setting::Directed
                )));
            }
            _ if words.contains(&"undirected") && !edges.direction_is_given() => {
                edges.notes.push(Note::doubt(message!(
                    "line {line} speaks of an undirected graph, but edges run one way without {}",
                    Setting::Undirected
                )));
            }
            _ => {}
        }
    }
    Ok(false)
}
