//! The lines of a word list.

use memchr::memchr_iter;

pub(super) const SAMPLE_LINES: usize = 200;

/// What one line of a list holds.
pub(super) enum Line<'a> {
    /// A word, and its number as written or else nothing.
    Entry(&'a str, &'a str),
    Comment,
    Blank,
}

pub(super) fn numbered_lines(text: &str) -> impl Iterator<Item = (u64, &str)> + Clone {
    let mut start = 0;
    (1..).zip(memchr_iter(b'\n', text.as_bytes()).map(move |end| {
        let line = &text[start..end];
        start = end + 1;
        line
    }))
}

/// Lines from all through the text, since a sorted list starts with its oddest entries.
pub(super) fn sample(text: &str, skip: usize) -> Vec<&str> {
    let mut lines: Vec<&str> = text.lines().skip(skip).take(SAMPLE_LINES / 2).collect();
    let head: usize = lines.iter().map(|line| line.len() + 1).sum();
    let step = (text.len() / SAMPLE_LINES).max(256);
    for start in (head + step..text.len()).step_by(step) {
        let window = &text.as_bytes()[start..text.len().min(start + step)];
        let line = window.split_inclusive(|&byte| byte == b'\n').nth(1);
        lines.extend(line.and_then(|line| str::from_utf8(line.strip_suffix(b"\n")?).ok()));
    }
    lines
}
