//! Colours, on a terminal only.

use std::fmt::Display;
use std::sync::LazyLock;

use anstream::ColorChoice;
use anstyle::{AnsiColor, Style};

pub const PLAIN: Style = Style::new();
#[allow(dead_code, reason = "`tokenize` prints plain text")]
pub const STRONG: Style = Style::new().bold();
#[allow(dead_code, reason = "`tokenize` prints plain text")]
pub const FAINT: Style = Style::new().dimmed();
#[allow(dead_code, reason = "`tokenize` prints plain text")]
pub const GOOD: Style = AnsiColor::Green.on_default().bold();
pub const BAD: Style = AnsiColor::Red.on_default().bold();
#[allow(dead_code, reason = "only `arbitrage` warns")]
pub const WARNING: Style = AnsiColor::Yellow.on_default().bold();
pub const NOTE: Style = AnsiColor::Cyan.on_default().bold();

static COLOURED: LazyLock<bool> =
    LazyLock::new(|| anstream::stdout().current_choice() != ColorChoice::Never);

/// `text` for standard output.
pub fn paint(style: Style, text: impl Display) -> String {
    if *COLOURED {
        format!("{style}{text}{style:#}")
    } else {
        text.to_string()
    }
}
