//! What separates cells.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Delimiter {
    /// One ASCII character.
    Byte(u8),
    /// Any run of spaces and tabs.
    Spaces,
    /// A run of two or more spaces, so that aligned cells may hold single ones.
    Gaps,
}

use Delimiter::{Byte, Gaps, Spaces};

impl Delimiter {
    /// In order of preference: the earlier a character, the less often it is part of a cell.
    pub(crate) const USUAL: [Self; 6] = [
        Byte(b'\t'),
        Byte(b';'),
        Byte(b'|'),
        Byte(b','),
        Spaces,
        Gaps,
    ];

    /// The character in Excel's `sep=;`.
    pub(crate) fn in_sep_line(line: &str) -> Option<char> {
        let (prefix, rest) = line.trim_start_matches('"').split_at_checked(4)?;
        let stated = rest.chars().next().filter(|c| !c.is_alphanumeric())?;
        let is_all = rest
            .chars()
            .all(|c| c == stated || matches!(c, '"' | ' ' | ','));
        (prefix.eq_ignore_ascii_case("sep=") && is_all).then_some(stated)
    }

    /// The first cell, and what follows its delimiter if it has one.
    #[inline]
    pub(super) fn split_first(self, text: &str) -> (&str, Option<&str>) {
        let bytes = text.as_bytes();
        let end = match self {
            Byte(delimiter) => bytes.iter().position(|&byte| byte == delimiter),
            Spaces => bytes.iter().position(is_blank),
            Gaps => bytes
                .windows(2)
                .position(|pair| pair[0] == b'\t' || pair.iter().all(is_blank)),
        };
        match (end, self) {
            (None, _) => (text, None),
            (Some(end), Byte(_)) => (&text[..end], Some(&text[end + 1..])),
            (Some(end), _) => (&text[..end], Some(text[end..].trim_ascii_start())),
        }
    }

    /// A line without the margins of aligned text or the outer bars of a Markdown table.
    #[inline]
    pub(super) fn without_frame(self, line: &str) -> &str {
        match self {
            Byte(b'|') => {
                let inner = line
                    .trim()
                    .strip_prefix('|')
                    .and_then(|rest| rest.strip_suffix('|'));
                inner.unwrap_or(line)
            }
            Byte(_) => line,
            Spaces | Gaps => line.trim_ascii(),
        }
    }
}

fn is_blank(byte: &u8) -> bool {
    matches!(byte, b' ' | b'\t')
}
