//! Turns the ECB's XML into rows.

use std::borrow::Cow;

use quick_xml::XmlVersion;
use quick_xml::events::{BytesStart, Event};

use crate::input::Row;
use crate::{Error, Result};

pub(super) fn is_xml(text: &str) -> bool {
    let Some(tag) = text.trim_start().strip_prefix('<') else {
        return false;
    };
    // MetaTrader heads its columns `<DATE>`.
    tag.starts_with(|c: char| c.is_ascii_lowercase() || matches!(c, '?' | '!'))
        || tag.starts_with("Cube")
}

/// A row for each `<Cube currency="USD" rate="1.1"/>`, dated by the `<Cube time=…>` around it.
pub(super) fn rows(text: &str) -> Result<Vec<Row>> {
    let mut reader = quick_xml::Reader::from_str(text);
    let mut rows = vec![Row::new(1, ["date", "base", "currency", "rate"])];
    let (mut date, mut line, mut counted, mut depth) = (String::new(), 1, 0, 0_usize);
    loop {
        let event = reader.read_event();
        let position = (reader.buffer_position() as usize).clamp(counted, text.len());
        line += memchr::memchr_iter(b'\n', &text.as_bytes()[counted..position]).count() as u64;
        counted = position;
        let event = event.map_err(|error| malformed(error).at_line(line))?;
        depth += usize::from(matches!(event, Event::Start(_)));
        match event {
            Event::Start(tag) | Event::Empty(tag)
                if tag.local_name().as_ref().eq_ignore_ascii_case("cube") =>
            {
                let value = |name| attribute(&tag, name).map_err(|error| error.at_line(line));
                if let Some(time) = value("time")? {
                    date = time.into_owned();
                }
                if let Some(currency) = value("currency")? {
                    rows.push(Row::new(
                        line,
                        [&date, "EUR", &currency, &value("rate")?.unwrap_or_default()],
                    ));
                }
            }
            Event::End(_) => depth = depth.saturating_sub(1),
            Event::Eof if rows.len() == 1 => {
                return Err(Error::invalid(
                    "this XML or HTML has none of the ECB's <Cube currency=… rate=…> elements",
                ));
            }
            Event::Eof if depth > 0 => {
                return Err(malformed("the file is cut off").at_line(line));
            }
            Event::Eof => return Ok(rows),
            _ => {}
        }
    }
}

fn attribute<'a>(tag: &'a BytesStart, name: &str) -> Result<Option<Cow<'a, str>>> {
    let found = tag.try_get_attribute(name).map_err(malformed)?;
    found
        .map(|found| {
            found
                .normalized_value(XmlVersion::Implicit1_0)
                .map_err(malformed)
        })
        .transpose()
}

fn malformed(cause: impl ToString) -> Error {
    Error::invalid(format!(
        "invalid XML: {:.200}",
        cause.to_string().escape_debug().to_string()
    ))
}
