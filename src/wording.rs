//! Writes values as text: for messages, and for serde.

/// A user's value for a message: quoted, cut short, and with no control codes.
pub(crate) fn shown(value: &str) -> String {
    const MOST: usize = 60;
    let mut text = String::from('"');
    for c in value.chars().take(MOST) {
        if c.is_control() {
            text.extend(c.escape_default());
        } else {
            text.push(c);
        }
    }
    text + if value.chars().nth(MOST).is_some() {
        "…\""
    } else {
        "\""
    }
}

/// `1 row`, `2 rows`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Serializes a value as the text of a format, and deserializes it by `FromStr`.
macro_rules! serde_as_text {
    ($type:ty, $format:literal) => {
        impl serde::Serialize for $type {
            fn serialize<S: serde::Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
                to.collect_str(&format_args!($format, self))
            }
        }

        impl<'de> serde::Deserialize<'de> for $type {
            fn deserialize<D: serde::Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
                String::deserialize(from)?
                    .parse()
                    .map_err(serde::de::Error::custom)
            }
        }
    };
}
pub(crate) use serde_as_text;
