//! Whole tables inside a tree, as data frames write them: by rows or by columns.

use foldhash::HashSet;

use super::tree::{Node, Value};
use crate::input::{DateColumn, Row, header_key, is_missing, is_number};

/// A row of the plain values among `cells`. Any other is an empty cell.
pub(crate) fn row<'n>(line: u64, cells: impl IntoIterator<Item = &'n Node<'n>>) -> Row {
    let mut row = Row::new(line, None::<&str>);
    for cell in cells {
        row.push_typed(
            cell.text().unwrap_or_default(),
            matches!(cell.value, Value::Number(_)),
        );
    }
    row
}

/// The header and the rows of an object that is a table.
pub(super) fn table(object: &Node, is_field: impl Fn(&str) -> bool) -> Option<Vec<Row>> {
    by_rows(object)
        .or_else(|| by_lists(object))
        .or_else(|| by_objects(object, is_field))
}

/// `{"columns": [...], "index": [...], "data": [[...], ...]}`
pub(crate) fn by_rows(object: &Node) -> Option<Vec<Row>> {
    let is_header = |key: &str| {
        ["columns", "columnnames", "fields", "header", "headers"].contains(&&*header_key(key))
    };
    let members = object.members();
    let (_, header) = members
        .iter()
        .find(|(key, node)| is_header(key) && node.is_plain_list())?;
    let (_, body) = members
        .iter()
        .find(|(_, node)| node.items().first().is_some_and(Node::is_plain_list))?;
    let index = object
        .get("index")
        .map(Node::items)
        .filter(|index| index.len() == body.items().len());
    let rows = body.items().iter().enumerate().map(|(place, cells)| {
        row(
            cells.line,
            index
                .map(|index| &index[place])
                .into_iter()
                .chain(cells.items()),
        )
    });
    let header = row(header.line, header.items());
    Some(
        [if index.is_some() {
            header.prefixed("")
        } else {
            header
        }]
        .into_iter()
        .chain(rows)
        .collect(),
    )
}

/// `{"pair": [...], "price": [...]}`: lists of one length, of which one holds names or dates.
fn by_lists(object: &Node) -> Option<Vec<Row>> {
    let mut columns = Vec::new();
    lists_within(object, &mut columns);
    let labels = |(_, cells): &&(&str, &[Node])| {
        let first = cells[0].text().unwrap_or_default();
        !is_number(first) && !is_missing(first)
            || first.len() >= 8 && DateColumn::is_numeric_date(first)
    };
    let keys: HashSet<&str> = object.members().iter().map(|(key, _)| &**key).collect();
    let own = |(name, _): &&(&str, &[Node])| keys.contains(name);
    let height = columns
        .iter()
        .filter(own)
        .filter(labels)
        .map(|(_, cells)| cells.len())
        .max()?;
    columns.retain(|(_, cells)| cells.len() == height);
    if columns.len() < 2 {
        return None;
    }
    let rows = (0..height).map(|place| {
        row(
            columns[0].1[place].line,
            columns.iter().map(|(_, cells)| &cells[place]),
        )
    });
    Some(
        [Row::new(object.line, columns.iter().map(|(name, _)| name))]
            .into_iter()
            .chain(rows)
            .collect(),
    )
}

/// An object that is known to hold columns: lists of one length, or maps from a shared index.
pub(crate) fn by_columns(object: &Node) -> Option<Vec<Row>> {
    let members = object.members();
    let height = members.first()?.1.items().len();
    if !members
        .iter()
        .all(|(_, node)| node.is_plain_list() && node.items().len() == height)
    {
        return by_objects(object, |key| members.iter().any(|(name, _)| name == key));
    }
    let cells = |place: usize| {
        members
            .iter()
            .map(move |(_, column)| &column.items()[place])
    };
    let rows = (0..height).map(|place| row(members[0].1.items()[place].line, cells(place)));
    let header = Row::new(object.line, members.iter().map(|(name, _)| name));
    Some([header].into_iter().chain(rows).collect())
}

/// The lists of plain values in an object, and in the lone objects within it.
fn lists_within<'n>(object: &'n Node<'n>, found: &mut Vec<(&'n str, &'n [Node<'n>])>) {
    for (key, node) in object.members() {
        match node.items() {
            cells if node.is_plain_list() => found.push((key, cells)),
            [only] => lists_within(only, found),
            _ => lists_within(node, found),
        }
    }
}

/// `{"bid": {"EUR/USD": 1.1}, "ask": {"EUR/USD": 1.2}}`: columns that share an index.
fn by_objects(object: &Node, is_field: impl Fn(&str) -> bool) -> Option<Vec<Row>> {
    let [(_, first), _, ..] = object.members() else {
        return None;
    };
    let index = || first.members().iter().map(|(key, _)| key);
    let is_column = |node: &Node| {
        node.members().iter().map(|(key, _)| key).eq(index())
            && node.members().iter().all(|(_, cell)| cell.text().is_some())
    };
    let is_numbered = index().next()? == "0";
    let is_table = object.members().iter().all(|(_, column)| is_column(column))
        && (is_numbered
            || object.members().iter().any(|(name, _)| is_field(name))
                && !index().any(|key| is_field(key)));
    let rows = index().enumerate().map(|(place, key)| {
        let cells = object
            .members()
            .iter()
            .map(|(_, column)| &column.members()[place].1);
        row(first.members()[place].1.line, cells).prefixed(key)
    });
    let header =
        || Row::new(object.line, object.members().iter().map(|(name, _)| name)).prefixed("");
    is_table.then(|| [header()].into_iter().chain(rows).collect())
}
