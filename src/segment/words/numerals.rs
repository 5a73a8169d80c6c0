//! English ordinals and decades: `21st`, `1990s` and `80's`.

/// The ending that `number` takes at the start of `rest`, as `rest` spells it.
pub(super) fn ending<'a>(number: &str, rest: &'a str) -> Option<&'a str> {
    if !number
        .bytes()
        .all(|byte| matches!(byte, b'0'..=b'9' | b','))
    {
        return None;
    }
    let endings: &[&str] = match number.as_bytes() {
        [.., b'0'] => &["th", "s", "'s", "’s"],
        [.., b'1', _] => &["th"],
        [.., b'1'] => &["st"],
        [.., b'2'] => &["nd"],
        [.., b'3'] => &["rd"],
        _ => &["th"],
    };
    endings.iter().find_map(|ending| {
        let (found, after) = rest.split_at_checked(ending.len())?;
        // In `10Steps` the capital starts a word.
        let is_in_capitals =
            *found == ending.to_uppercase() && !after.starts_with(char::is_lowercase);
        (found == *ending || is_in_capitals).then_some(found)
    })
}
