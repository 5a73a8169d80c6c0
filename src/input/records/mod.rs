//! JSON and XML as flat records with named fields, the form that a table has already.
//!
//! A record takes along the plain values of all that encloses it, and the keys on the way to it
//! that are data and not names: a date on the wrapper, a pair as the key.

mod flatten;
pub(crate) mod frames;
#[cfg(feature = "market")]
mod sdmx;
mod tree;
mod xml;

#[cfg(feature = "market")]
pub(crate) use flatten::Vocabulary;
pub(crate) use tree::{Node, Value, json_values};
pub(crate) use xml::is_xml;

use super::Row;
use crate::Result;

/// The most cells that the records of one file may have.
pub(crate) const MAX_CELLS: usize = 1 << 26;

/// Where a field's values come from. The nearest to the record is the least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Origin {
    Own,
    /// A key or a heading.
    Key,
    Inherited,
}

#[derive(Clone, Debug)]
pub(crate) struct Field {
    /// With a point after each enclosing object's key: `currency.code`.
    pub(crate) name: String,
    #[cfg_attr(
        not(feature = "market"),
        expect(dead_code, reason = "only rates need it")
    )]
    pub(crate) origin: Origin,
}

/// Records of one kind.
#[derive(Clone, Debug)]
pub(crate) struct Records {
    /// The line that names the fields.
    pub(crate) line: u64,
    /// The keys that lead to them.
    pub(crate) path: String,
    /// Empty where the rows are bare lists, which may or may not start with a header.
    pub(crate) fields: Vec<Field>,
    pub(crate) rows: Vec<Row>,
}

impl Records {
    pub(crate) fn of_table(header: &Row, rows: Vec<Row>) -> Self {
        let field = |name: &str| Field {
            name: name.into(),
            origin: Origin::Own,
        };
        Self {
            line: header.line(),
            path: String::new(),
            fields: header.cells().map(field).collect(),
            rows,
        }
    }

    /// A record for each object, whose keys are all names of fields. Inner lists are left out.
    pub(crate) fn of_objects<'n>(objects: impl Iterator<Item = Result<Node<'n>>>) -> Result<Self> {
        let mut flattener = flatten::Flattener::new(&flatten::OnlyFields);
        for object in objects {
            flattener.add(&object?)?;
        }
        let mut kinds = flattener.finish().into_iter();
        let own = kinds.find(|records| records.path.is_empty());
        Ok(own.unwrap_or_else(|| Self::of_table(&Row::default(), Vec::new())))
    }

    /// Each kind of record in a text of JSON values that starts on `first_line`.
    #[cfg(feature = "market")]
    pub(crate) fn of_json(
        text: &str,
        first_line: u64,
        vocabulary: &impl Vocabulary,
    ) -> Result<Vec<Self>> {
        let mut flattener = flatten::Flattener::new(vocabulary);
        tree::each_json_value(
            text,
            first_line,
            &|key, json, keys| vocabulary.is_one_cell(key, json, keys),
            |root| flattener.add(&sdmx::decoded(root)),
        )?;
        Ok(flattener.finish())
    }

    /// Each kind of record in an XML document.
    #[cfg(feature = "market")]
    pub(crate) fn of_xml(text: &str, vocabulary: &impl Vocabulary) -> Result<Vec<Self>> {
        let mut flattener = flatten::Flattener::new(vocabulary);
        flattener.add(&xml_tree(text)?)?;
        Ok(flattener.finish())
    }
}

pub(crate) fn xml_tree(text: &str) -> Result<Node<'static>> {
    xml::parse(text, 1, 0)
}
