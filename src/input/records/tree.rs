//! The tree that JSON and XML have in common.

use std::borrow::Cow;

use crate::input::json::{Document, Json};
use crate::{Error, Result};

/// How deeply values may nest.
const MAX_DEPTH: usize = 32;

#[derive(Clone, Debug)]
pub(crate) struct Node<'a> {
    pub(crate) line: u64,
    pub(crate) value: Value<'a>,
}

pub(crate) type Members<'a> = Vec<(Cow<'a, str>, Node<'a>)>;

#[derive(Clone, Debug)]
pub(crate) enum Value<'a> {
    Text(Cow<'a, str>),
    Number(Cow<'a, str>),
    Object(Members<'a>),
    List(Vec<Node<'a>>),
}

impl<'a> Node<'a> {
    pub(crate) fn plain(line: u64, text: &str) -> Self {
        let value = Value::Text(text.to_owned().into());
        Self { line, value }
    }

    pub(crate) fn object(
        line: u64,
        members: impl IntoIterator<Item = (Cow<'a, str>, Self)>,
    ) -> Self {
        let value = Value::Object(members.into_iter().collect());
        Self { line, value }
    }

    /// The XML elements of this name within it.
    pub(crate) fn each(&self, name: &str) -> &[Self] {
        self.get(name).map_or(&[], |node| match &node.value {
            Value::List(items) => items,
            _ => std::slice::from_ref(node),
        })
    }

    /// Itself, if it is a plain value.
    pub(crate) fn text(&self) -> Option<&str> {
        match &self.value {
            Value::Text(text) | Value::Number(text) => Some(text),
            _ => None,
        }
    }

    pub(crate) fn members(&self) -> &[(Cow<'a, str>, Self)] {
        match &self.value {
            Value::Object(members) => members,
            _ => &[],
        }
    }

    pub(crate) fn items(&self) -> &[Self] {
        match &self.value {
            Value::List(items) => items,
            _ => &[],
        }
    }

    pub(crate) fn get(&self, key: &str) -> Option<&Self> {
        Some(&self.members().iter().find(|(own, _)| own == key)?.1)
    }

    /// Whether it is a list of plain values, and not empty.
    pub(crate) fn is_plain_list(&self) -> bool {
        !self.items().is_empty() && self.items().iter().all(|item| item.text().is_some())
    }
}

pub(super) fn check_depth(depth: usize, line: u64) -> Result<()> {
    if depth > MAX_DEPTH {
        return Err(Error::limit(format!(
            "values nest deeper than the limit of {MAX_DEPTH} levels"
        ))
        .at_line(line));
    }
    Ok(())
}

/// See `Vocabulary::is_one_cell`.
type IsOneCell<'f> = &'f dyn Fn(&str, &str, &[&str]) -> bool;

/// Visits the values of a text in turn, so that only one is a tree at a time.
#[cfg(feature = "market")]
pub(super) fn each_json_value(
    text: &str,
    first_line: u64,
    is_one_cell: IsOneCell,
    mut visit: impl FnMut(Node) -> Result<()>,
) -> Result<()> {
    let repaired = Document::without_nan(text);
    let document = Document::parse(&repaired, first_line)?;
    document
        .roots
        .iter()
        .try_for_each(|&root| visit(of_json(root, &document, is_one_cell, 0)?))
}

/// Lends all the values of a text at once.
pub(crate) fn json_values<T>(text: &str, read: impl FnOnce(&[Node]) -> Result<T>) -> Result<T> {
    let repaired = Document::without_nan(text);
    let document = Document::parse(&repaired, 1)?;
    let roots = document
        .roots
        .iter()
        .map(|&root| of_json(root, &document, &|_, _, _| false, 0));
    read(&roots.collect::<Result<Vec<_>>>()?)
}

fn of_json<'a>(
    json: Json<'a>,
    document: &Document<'a>,
    is_one_cell: IsOneCell,
    depth: usize,
) -> Result<Node<'a>> {
    let line = document.line(json);
    check_depth(depth, line)?;
    let inner = |json| of_json(json, document, is_one_cell, depth + 1);
    let value = if json.is_number() {
        Value::Number(json.text())
    } else if json.is_scalar() {
        Value::Text(json.text())
    } else if let Some(members) = json.members() {
        let keys: Vec<&str> = members.iter().map(|(key, _)| &**key).collect();
        let members = members.iter().map(|(key, json)| {
            let node = if !json.is_scalar() && is_one_cell(key, &json.text(), &keys) {
                Node {
                    line,
                    value: Value::Text(json.text()),
                }
            } else {
                inner(*json)?
            };
            Ok((key.clone(), node))
        });
        Value::Object(members.collect::<Result<_>>()?)
    } else {
        Value::List(
            json.items()
                .unwrap_or_default()
                .into_iter()
                .map(inner)
                .collect::<Result<_>>()?,
        )
    };
    Ok(Node { line, value })
}
