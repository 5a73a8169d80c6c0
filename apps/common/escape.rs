//! Keeps a user's text from being read as anything but text.

use std::borrow::Cow;

/// Spells out control codes, and the marks that would reorder the rest of the line.
pub fn terminal(text: &str) -> Cow<'_, str> {
    let acts =
        |c: char| c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    if !text.contains(acts) {
        return text.into();
    }
    let mut shown = String::new();
    for c in text.chars() {
        if acts(c) {
            shown.extend(c.escape_default());
        } else {
            shown.push(c);
        }
    }
    shown.into()
}

/// A text cell that no spreadsheet takes for a formula. Quoting is the CSV writer's job.
#[allow(dead_code, reason = "`tokenize` writes no CSV")]
pub fn cell(text: &str) -> Cow<'_, str> {
    let is_integer =
        |digits: &str| !digits.is_empty() && digits.bytes().all(|b| b.is_ascii_digit());
    let formula = text.trim_start().starts_with(['=', '+', '-', '@']);
    let shown = terminal(text);
    if formula && !text.strip_prefix('-').is_some_and(is_integer) {
        format!("'{shown}").into()
    } else {
        shown
    }
}

/// The inside of a quoted Graphviz label.
pub fn dot(text: &str) -> String {
    terminal(text)
        .replace('\\', "\\\\")
        .replace('"', "\\\"")
        .replace('&', "&amp;")
}
