//! Turns a tree into records, grouped by the path that leads to them.

use std::borrow::Cow;

use foldhash::fast::RandomState;
use indexmap::IndexMap;

use super::tree::{Node, Value};
use super::{Field, MAX_CELLS, Origin, Records, frames};
use crate::input::{DateColumn, Row, is_missing, is_number, mostly};
use crate::{Error, Result};

/// The most fields that one kind of record has. Any more are left out.
const MAX_FIELDS: usize = 256;
/// A longer text is prose, and is not handed down.
const LONGEST_INHERITED: usize = 200;

/// What a key may be, beside the name of a field.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Key {
    Date,
    /// Names a list of the levels on one side of a book.
    Side,
    /// Names what a record is about.
    Name,
}

/// The words of a subject, by which keys that are data are told from the names of fields.
pub(crate) trait Vocabulary {
    /// Whether any key can be data.
    const HAS_DATA_KEYS: bool = true;

    /// Whether the key is surely the name of a field.
    fn is_field(&self, key: &str) -> bool;
    /// Whether the key is surely a [`Key::Name`].
    fn is_name(&self, key: &str) -> bool;
    /// Whether the key could be a [`Key::Side`].
    fn is_side(&self, key: &str) -> bool;
    /// Whether the key is that of an amount.
    fn is_amount(&self, key: &str) -> bool;
    /// Whether a field of this name holds numbers by name.
    fn holds_values(&self, key: &str) -> bool;
    /// Whether a list or an object is one cell, as its JSON, given the keys beside its own.
    #[cfg_attr(
        not(feature = "market"),
        expect(dead_code, reason = "only rates need it")
    )]
    fn is_one_cell(&self, key: &str, json: &str, keys: &[&str]) -> bool;
}

/// For records whose every key names a field.
pub(super) struct OnlyFields;

impl Vocabulary for OnlyFields {
    fn is_one_cell(&self, _: &str, _: &str, _: &[&str]) -> bool {
        false
    }

    const HAS_DATA_KEYS: bool = false;

    fn is_field(&self, _: &str) -> bool {
        true
    }

    fn is_name(&self, _: &str) -> bool {
        false
    }

    fn is_side(&self, _: &str) -> bool {
        false
    }

    fn is_amount(&self, _: &str) -> bool {
        false
    }

    fn holds_values(&self, _: &str) -> bool {
        false
    }
}

#[derive(Clone)]
struct Cell<'t> {
    name: Cow<'t, str>,
    text: &'t str,
    is_number: bool,
    origin: Origin,
}

impl<'t> Cell<'t> {
    fn of(name: impl Into<Cow<'t, str>>, node: &'t Node) -> Option<Self> {
        let is_number = matches!(node.value, Value::Number(_));
        Some(Self {
            name: name.into(),
            text: node.text()?,
            is_number,
            origin: Origin::Own,
        })
    }
}

/// A value inside an object that holds records of its own.
struct Child<'t> {
    /// The name of the field that holds it, or that holds the map that it is in.
    name: Cow<'t, str>,
    key: Option<(Key, &'t str)>,
    node: &'t Node<'t>,
}

struct Group {
    line: u64,
    fields: IndexMap<String, Origin, RandomState>,
    rows: Vec<Row>,
}

pub(super) struct Flattener<'v, V> {
    vocabulary: &'v V,
    groups: IndexMap<String, Group, RandomState>,
    /// The cells in all the rows so far.
    size: usize,
}

impl<'v, V: Vocabulary> Flattener<'v, V> {
    pub(super) fn new(vocabulary: &'v V) -> Self {
        Self {
            vocabulary,
            groups: IndexMap::default(),
            size: 0,
        }
    }

    pub(super) fn add(&mut self, root: &Node) -> Result<()> {
        self.visit(root, "", "value", &mut Vec::new())
    }

    pub(super) fn finish(self) -> Vec<Records> {
        let records = |(path, Group { line, fields, rows }): (String, Group)| {
            let fields = fields
                .into_iter()
                .map(|(name, origin)| Field { name, origin })
                .collect();
            Records {
                line,
                path: path.trim_end_matches("[]").trim_start_matches('.').into(),
                fields,
                rows,
            }
        };
        self.groups.into_iter().map(records).collect()
    }

    /// `name` is for a plain value. `outer` has the cells to hand down, the nearest last.
    fn visit<'t>(
        &mut self,
        node: &'t Node<'t>,
        path: &str,
        name: &str,
        outer: &mut Vec<Cell<'t>>,
    ) -> Result<()> {
        let is_level = outer.last().is_some_and(|cell| cell.name == SIDE);
        match &node.value {
            Value::Object(_) => self.visit_object(node, path, name, outer),
            Value::List(items)
                if node.is_plain_list()
                    || is_level && items.first().and_then(Node::text).is_some() =>
            {
                let names: &[&str] = match items[0].text() {
                    _ if is_level => &["price", "size"],
                    Some(first)
                        if self.vocabulary.is_side(first)
                            && !self.vocabulary.is_field(
                                items.last().and_then(Node::text).unwrap_or_default(),
                            )
                            && first.len() > 1 =>
                    {
                        &[SIDE, "price", "size"]
                    }
                    _ => return self.add_bare(path, vec![frames::row(node.line, items)]),
                };
                let cells = names
                    .iter()
                    .zip(items)
                    .filter_map(|(&name, item)| Cell::of(name, item));
                self.add_record(path, node.line, &cells.collect::<Vec<_>>(), outer)
            }
            Value::List(items) => items
                .iter()
                .try_for_each(|item| self.visit(item, path, name, outer)),
            _ => self.add_record(
                path,
                node.line,
                Cell::of(name.to_owned(), node).as_slice(),
                outer,
            ),
        }
    }

    fn visit_object<'t>(
        &mut self,
        object: &'t Node<'t>,
        path: &str,
        name: &str,
        outer: &mut Vec<Cell<'t>>,
    ) -> Result<()> {
        let (mut cells, mut children) = (Vec::new(), Vec::new());
        self.gather(object, path, name, "", &mut cells, &mut children)?;
        if !cells.is_empty() {
            self.add_record(path, object.line, &cells, outer)?;
        }
        let depth = outer.len();
        let short = cells
            .into_iter()
            .filter(|cell| cell.text.len() <= LONGEST_INHERITED)
            .take(MAX_FIELDS);
        outer.extend(short.map(|cell| Cell {
            origin: Origin::Inherited,
            ..cell
        }));
        outer[depth..].reverse();
        for Child { name, key, node } in children {
            let Some((kind, text)) = key else {
                self.visit(node, &format!("{path}.{name}"), &name, outer)?;
                continue;
            };
            let field = match kind {
                Key::Date => "date",
                Key::Side => SIDE,
                Key::Name => "key",
            };
            outer.push(Cell {
                name: field.into(),
                text,
                is_number: false,
                origin: Origin::Key,
            });
            // The second of two maps in a row has the name of the first already.
            let step = if path.ends_with('>') && path.contains(&*name) {
                ""
            } else {
                &name
            };
            self.visit(node, &format!("{path}.{step}<{field}>"), &name, outer)?;
            outer.pop();
        }
        outer.truncate(depth);
        Ok(())
    }

    /// Sorts an object's members into plain values, those of inner objects included, and children.
    fn gather<'t>(
        &mut self,
        object: &'t Node<'t>,
        path: &str,
        name: &str,
        prefix: &str,
        cells: &mut Vec<Cell<'t>>,
        children: &mut Vec<Child<'t>>,
    ) -> Result<()> {
        if V::HAS_DATA_KEYS
            && let Some(rows) = frames::table(object, |key| self.vocabulary.is_field(key))
        {
            return self.add_bare(&format!("{path}.{prefix}"), rows);
        }
        let own_name = if prefix.is_empty() {
            name
        } else {
            prefix.trim_end_matches('.')
        };
        for ((key, node), kind) in object.members().iter().zip(self.kinds(object, own_name)) {
            let full: Cow<str> = if prefix.is_empty() {
                Cow::Borrowed(key)
            } else {
                format!("{prefix}{key}").into()
            };
            match (kind, &node.value) {
                (Some(kind), _) => children.push(Child {
                    name: own_name.to_owned().into(),
                    key: Some((kind, key)),
                    node,
                }),
                (None, Value::Object(_)) => {
                    self.gather(node, path, name, &format!("{full}."), cells, children)?
                }
                (None, Value::List(items)) if node.is_plain_list() => {
                    let name = |place| {
                        if place == 0 {
                            full.clone()
                        } else {
                            format!("{full}.{}", place + 1).into()
                        }
                    };
                    cells.extend(
                        items
                            .iter()
                            .take(4)
                            .enumerate()
                            .filter_map(|(place, item)| Cell::of(name(place), item)),
                    );
                }
                // Two sums of money that are worth each other are the halves of one record.
                (None, Value::List(items))
                    if items.len() == 2 && items.iter().all(|item| self.is_sum(item)) =>
                {
                    for (place, item) in (1..).zip(items) {
                        cells.extend(item.members().iter().filter_map(|(key, node)| {
                            Cell::of(format!("{full}.{place}.{key}"), node)
                        }));
                    }
                }
                (None, Value::List(_)) => children.push(Child {
                    name: full,
                    key: None,
                    node,
                }),
                (None, _) => cells.extend(Cell::of(full, node)),
            }
        }
        Ok(())
    }

    /// Whether an object has an amount and a name, and no more.
    fn is_sum(&self, object: &Node) -> bool {
        let members = object.members();
        members.len() == 2
            && members
                .iter()
                .any(|(key, _)| self.vocabulary.is_amount(key))
            && members.iter().any(|(_, node)| {
                node.text()
                    .is_some_and(|text| self.vocabulary.is_name(text))
            })
    }

    /// For each key of an object that is the field `name`, what it is if it is data.
    fn kinds(&self, object: &Node, name: &str) -> Vec<Option<Key>> {
        let (words, members) = (self.vocabulary, object.members());
        if !V::HAS_DATA_KEYS {
            return vec![None; members.len()];
        }
        let is_value = |node: &Node| {
            node.text()
                .is_none_or(|text| is_number(text) || is_missing(text))
        };
        let sure = |key: &str, node: &Node| match &node.value {
            Value::List(items)
                if words.is_side(key) && (items.is_empty() || items[0].text().is_none()) =>
            {
                Some(Key::Side)
            }
            Value::Object(inner)
                if words.is_side(key)
                    && key.len() > 1
                    && inner.iter().any(|(key, node)| {
                        words.is_name(key) || !node.items().is_empty() && !node.is_plain_list()
                    }) =>
            {
                Some(Key::Side)
            }
            _ if words.is_field(key) || !is_value(node) => None,
            _ if DateColumn::is_date(key) || DateColumn::is_numeric_date(key) => Some(Key::Date),
            _ => words.is_name(key).then_some(Key::Name),
        };
        let kinds: Vec<_> = members.iter().map(|(key, node)| sure(key, node)).collect();

        // Beside names that are sure, or with no field among them, other keys are names too.
        let is_code = |key: &str| !key.contains(char::is_lowercase) || key.contains('/');
        let keys = || members.iter().map(|(key, _)| key);
        let is_flat = members.iter().all(|(_, node)| node.text().is_some());
        let fields = keys()
            .filter(|key| words.is_field(key) && (key.len() > 3 || !is_code(key)))
            .count();
        let names = kinds
            .iter()
            .filter(|&&kind| kind == Some(Key::Name))
            .count();
        let is_map = if is_flat {
            mostly(members, |(_, node)| is_value(node))
                && (names > fields
                    || fields == 0
                        && (words.holds_values(name)
                            || mostly(keys(), |key| is_code(key) && key.len() > 1)))
        } else {
            let shape = |node: &'_ Node| node.members().first().map(|(key, _)| key.to_string());
            let are_alike = || {
                members.len() > 1
                    && mostly(&members[1..], |(_, node)| {
                        shape(node).is_some() && shape(node) == shape(&members[0].1)
                    })
            };
            let all_objects = members
                .iter()
                .all(|(_, node)| matches!(node.value, Value::Object(_)));
            names > 0
                || fields == 0 && all_objects && (keys().all(|key| is_code(key)) || are_alike())
        };
        let is_named_like = |key: &str, node: &Node| {
            let fits = if is_flat {
                is_code(key) || !key.contains(['_', ' ']) || names == 0
            } else {
                node.text().is_none() || is_code(key) && is_value(node)
            };
            fits && (!words.is_field(key) || is_code(key) && key.len() <= 4)
        };
        let kind = |((key, node), kind): (&(Cow<str>, Node), Option<Key>)| {
            kind.or((is_map && is_named_like(key, node)).then_some(Key::Name))
        };
        members.iter().zip(kinds).map(kind).collect()
    }

    fn add_record(&mut self, path: &str, line: u64, own: &[Cell], outer: &[Cell]) -> Result<()> {
        let Group { fields, rows, .. } = self.group(path, line);
        let mut placed: Vec<Option<&Cell>> = vec![None; fields.len()];
        for cell in own.iter().chain(outer.iter().rev()) {
            let mut name = Cow::Borrowed(&*cell.name);
            while placed.len() < MAX_FIELDS || fields.contains_key(&*name) {
                match fields.get_index_of(&*name) {
                    Some(place) if placed[place].is_some() => name = format!("outer.{name}").into(),
                    Some(place) => {
                        placed[place] = Some(cell);
                        break;
                    }
                    None => {
                        fields.insert(name.to_string(), cell.origin);
                        placed.push(None);
                    }
                }
            }
        }
        let mut row = Row::new(line, None::<&str>);
        for cell in &placed {
            row.push_typed(
                cell.map_or("", |cell| cell.text),
                cell.is_some_and(|cell| cell.is_number),
            );
        }
        let size = cell_count(&row);
        rows.push(row);
        self.grow(size)
    }

    fn add_bare(&mut self, path: &str, rows: Vec<Row>) -> Result<()> {
        let size = rows.iter().map(cell_count).sum();
        self.group(&format!("{path}[]"), rows[0].line())
            .rows
            .extend(rows);
        self.grow(size)
    }

    fn group(&mut self, path: &str, line: u64) -> &mut Group {
        let place = self.groups.get_index_of(path).unwrap_or_else(|| {
            self.groups
                .insert_full(
                    path.into(),
                    Group {
                        line,
                        fields: IndexMap::default(),
                        rows: Vec::new(),
                    },
                )
                .0
        });
        &mut self.groups[place]
    }

    fn grow(&mut self, size: usize) -> Result<()> {
        self.size += size;
        if self.size > MAX_CELLS {
            return Err(Error::limit(format!(
                "the records have more than the limit of {MAX_CELLS} cells"
            )));
        }
        Ok(())
    }
}

const SIDE: &str = "side";

/// A long cell counts as several.
fn cell_count(row: &Row) -> usize {
    row.cells().map(|cell| 1 + cell.len() / 32).sum()
}
