//! JSON whose numbers stay as written, whose keys keep their order and whose values know their
//! lines.

use std::borrow::Cow;
use std::fmt;

use memchr::memchr_iter;
use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use crate::{Error, Result};

/// Whether the text opens as a JSON object or array does, unlike the word `[PAD]`.
pub(crate) fn is_json(text: &str) -> bool {
    let text = text.trim_start();
    let Some(rest) = text.strip_prefix(['{', '[']).map(str::trim_start) else {
        return false;
    };
    rest.starts_with('"')
        || text.starts_with('[') && rest.starts_with(['{', '['])
        || matches!(rest.trim_end(), "}" | "]")
}

/// One or more JSON values in a text.
pub(crate) struct Document<'a> {
    text: &'a str,
    first_line: u64,
    line_ends: Vec<usize>,
    pub(crate) roots: Vec<Json<'a>>,
}

impl<'a> Document<'a> {
    /// The text with Python's bare `NaN` and `Infinity`, which JSON lacks, made strings.
    pub(crate) fn without_nan(text: &str) -> Cow<'_, str> {
        if !text.contains("NaN") && !text.contains("Infinity") {
            return text.into();
        }
        let (mut repaired, mut in_string) = (String::with_capacity(text.len()), false);
        for piece in text.split_inclusive('"') {
            let backslashes = piece
                .bytes()
                .rev()
                .skip(1)
                .take_while(|&byte| byte == b'\\')
                .count();
            if in_string {
                repaired.push_str(piece);
            } else {
                let piece = piece
                    .replace("NaN", "\"NaN\"")
                    .replace("Infinity", "\"Infinity\"");
                repaired.push_str(&piece.replace("-\"Infinity", "\"-Infinity"));
            }
            in_string ^= backslashes % 2 == 0;
        }
        repaired.into()
    }

    pub(crate) fn parse(text: &'a str, first_line: u64) -> Result<Self> {
        let values = serde_json::Deserializer::from_str(text).into_iter::<&RawValue>();
        let roots = values.map(|value| value.map(|raw| Json(raw.get())));
        let roots = roots.collect::<Result<_, _>>().map_err(|error| {
            let place = format!(" at line {} column {}", error.line(), error.column());
            let cause = error.to_string().replace(&place, "");
            Error::invalid(format!(
                "invalid JSON: {cause}, at column {}",
                error.column()
            ))
            .at_line(first_line + error.line().saturating_sub(1) as u64)
            .with_source(error)
        })?;
        Ok(Self {
            text,
            first_line,
            line_ends: memchr_iter(b'\n', text.as_bytes()).collect(),
            roots,
        })
    }

    /// The line on which a value of this document starts.
    pub(crate) fn line(&self, value: Json<'a>) -> u64 {
        let offset = value.0.as_ptr().addr() - self.text.as_ptr().addr();
        self.line_ends.partition_point(|&end| end < offset) as u64 + self.first_line
    }
}

/// The text of a valid value. Its parts are parsed on demand, so nothing recurses.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Json<'a>(&'a str);

pub(crate) type Members<'a> = Vec<(Cow<'a, str>, Json<'a>)>;

impl<'a> Json<'a> {
    /// An object's members, duplicates included.
    pub(crate) fn members(self) -> Option<Members<'a>> {
        let mut parser = serde_json::Deserializer::from_str(self.0);
        self.0
            .starts_with('{')
            .then(|| parser.deserialize_map(InOrder).ok())?
    }

    /// An array's items.
    pub(crate) fn items(self) -> Option<Vec<Self>> {
        let items: Vec<&RawValue> = self
            .0
            .starts_with('[')
            .then(|| serde_json::from_str(self.0).ok())??;
        Some(items.into_iter().map(|item| Self(item.get())).collect())
    }

    /// A string's content, or any other value as written.
    pub(crate) fn text(self) -> Cow<'a, str> {
        match self
            .0
            .strip_prefix('"')
            .and_then(|rest| rest.strip_suffix('"'))
        {
            Some(plain) if !plain.contains('\\') => plain.into(),
            Some(escaped) => {
                serde_json::from_str::<String>(self.0).map_or(escaped.into(), Cow::Owned)
            }
            None => self.0.into(),
        }
    }

    pub(crate) fn is_number(self) -> bool {
        self.0.starts_with(|c: char| c == '-' || c.is_ascii_digit())
    }

    pub(crate) fn is_scalar(self) -> bool {
        !self.0.starts_with(['{', '['])
    }
}

struct InOrder;

impl<'a> Visitor<'a> for InOrder {
    type Value = Members<'a>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<M: MapAccess<'a>>(self, mut map: M) -> Result<Self::Value, M::Error> {
        let mut members = Vec::new();
        while let Some((key, value)) = map.next_entry::<&RawValue, &RawValue>()? {
            members.push((Json(key.get()).text(), Json(value.get())));
        }
        Ok(members)
    }
}
