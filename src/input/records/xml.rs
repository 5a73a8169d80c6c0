//! XML as a tree. Attributes and children are an element's members, and namesakes make a list.

use std::borrow::Cow;

use indexmap::IndexMap;
use quick_xml::XmlVersion;
use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};

use super::tree::{Node, Value, check_depth};
use crate::{Error, Result};

pub(crate) fn is_xml(text: &str) -> bool {
    let text = text.trim_start();
    // A table may head its columns `<DATE>`, but closes none.
    text.starts_with("<?")
        || text.starts_with("<!")
        || text.starts_with('<') && (text.contains("</") || text.contains("/>"))
}

/// An element that is still open.
#[derive(Default)]
struct Element {
    name: String,
    line: u64,
    members: IndexMap<String, Vec<Node<'static>>>,
    text: String,
}

/// `depth` is that of the element whose text this is, if it is one's.
pub(super) fn parse(text: &str, mut line: u64, depth: usize) -> Result<Node<'static>> {
    let mut reader = quick_xml::Reader::from_str(text);
    let (mut current, mut outer, mut counted) = (
        Element {
            line,
            ..Element::default()
        },
        Vec::new(),
        0,
    );
    loop {
        let event = reader.read_event();
        let position = (reader.buffer_position() as usize).clamp(counted, text.len());
        line += memchr::memchr_iter(b'\n', &text.as_bytes()[counted..position]).count() as u64;
        counted = position;
        let depth = depth + outer.len();
        check_depth(depth, line)?;
        match event.map_err(|error| malformed(error, line))? {
            Event::Start(tag) => {
                outer.push(std::mem::replace(&mut current, Element::open(&tag, line)?))
            }
            Event::Empty(tag) => current.adopt(Element::open(&tag, line)?, depth),
            Event::End(_) => {
                let parent = outer
                    .pop()
                    .ok_or_else(|| malformed("an element ends that never began", line))?;
                let child = std::mem::replace(&mut current, parent);
                current.adopt(child, depth);
            }
            Event::Text(part) => current.text += &part,
            Event::CData(part) => current.text += &part,
            Event::GeneralRef(name) => {
                let written = format!("&{};", &*name);
                current.text += &unescape(&written).unwrap_or(Cow::Borrowed(&written));
            }
            Event::Eof if outer.is_empty() => return Ok(current.close(depth)),
            Event::Eof => return Err(malformed("the file is cut off", line)),
            _ => {}
        }
    }
}

impl Element {
    fn open(tag: &BytesStart, line: u64) -> Result<Self> {
        let mut element = Self {
            name: tag.local_name().as_ref().to_owned(),
            line,
            ..Self::default()
        };
        for attribute in tag.attributes().with_checks(false) {
            let attribute = attribute.map_err(|error| malformed(error, line))?;
            // Those with a prefix are about the markup, as `xml:lang` and `xsi:type` are.
            if attribute.key.prefix().is_none() && attribute.key.as_namespace_binding().is_none() {
                let text = attribute.normalized_value(XmlVersion::Implicit1_0);
                let value = Value::Text(
                    text.map_err(|error| malformed(error, line))?
                        .into_owned()
                        .into(),
                );
                element.add(attribute.key.as_ref().to_owned(), Node { line, value });
            }
        }
        Ok(element)
    }

    fn add(&mut self, name: String, node: Node<'static>) {
        self.members.entry(name).or_default().push(node);
    }

    /// `<Value id="CURRENCY" value="USD"/>` is the member `CURRENCY`.
    fn adopt(&mut self, mut child: Self, depth: usize) {
        let plain = |key: &str| child.members.get(key)?.first()?.text();
        let name = ["id", "concept"]
            .into_iter()
            .find_map(plain)
            .filter(|_| child.members.len() == 2);
        if let Some(name) = name.map(str::to_owned)
            && let Some(mut value) = child.members.swap_remove("value")
        {
            return self.add(name, value.swap_remove(0));
        }
        self.add(child.name.clone(), child.close(depth));
    }

    fn close(mut self, depth: usize) -> Node<'static> {
        let (line, text) = (self.line, self.text.trim().to_owned());
        // SOAP services wrap a whole document as text.
        if self.members.is_empty()
            && is_xml(&text)
            && let Ok(inner) = parse(&text, line, depth + 8)
        {
            return inner;
        }
        if self.members.is_empty() || !text.is_empty() {
            let own = Node {
                line,
                value: Value::Text(text.into()),
            };
            if self.members.is_empty() {
                return own;
            }
            // The text is a field of the same name as its element.
            self.add(self.name.clone(), own);
        }
        let member = |(name, mut nodes): (String, Vec<Node<'static>>)| match nodes.len() {
            1 => (name.into(), nodes.swap_remove(0)),
            _ => (
                name.into(),
                Node {
                    line,
                    value: Value::List(nodes),
                },
            ),
        };
        Node {
            line,
            value: Value::Object(self.members.into_iter().map(member).collect()),
        }
    }
}

fn malformed(cause: impl Into<Box<dyn std::error::Error + Send + Sync>>, line: u64) -> Error {
    let cause = cause.into();
    let error = Error::invalid(format!(
        "invalid XML: {:.200}",
        cause.to_string().escape_debug().to_string()
    ));
    error.at_line(line).with_source(cause)
}
