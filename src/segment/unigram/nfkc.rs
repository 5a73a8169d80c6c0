//! NFKC as the rules of a character map, the only form in which a `.model` can hold it.

use std::collections::BTreeMap;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::{compose, decompose_compatible};

use super::pipeline::nmt;

/// No later character has a decomposition.
const LAST_DECOMPOSED: char = '\u{2ffff}';

/// Each text that is rewritten, and what it becomes.
///
/// A map cannot reorder marks in general. It has each character alone, each letter with the marks
/// that compose with it, and half-width kana with their voicing.
pub(super) fn rules() -> BTreeMap<String, String> {
    let mut rules = BTreeMap::new();
    let mut add = |text: String| {
        // The joiners are part of the spelling of Persian, Indic scripts and emoji.
        let cleaned = |c| matches!(c, '\u{200c}' | '\u{200d}').then_some(c).or(nmt(c));
        let normal: String = text.nfkc().filter_map(cleaned).collect();
        if normal != text {
            rules.insert(text, normal);
        }
    };
    for c in '\u{1}'..=LAST_DECOMPOSED {
        let mut changes = nmt(c) != Some(c);
        decompose_compatible(c, |part| changes |= part != c);
        if !changes {
            continue;
        }
        add(c.into());
        let parts: Vec<char> = c.nfd().collect();
        for last in 1..parts.len() {
            let mut rest = parts.clone();
            let mark = rest.remove(last);
            for mut text in [
                rest.iter().collect(),
                String::from_iter(rest.into_iter().nfc()),
            ] {
                text.push(mark);
                if text.nfc().eq([c]) {
                    add(text);
                }
            }
        }
    }
    for kana in 'ｦ'..='ﾝ' {
        for (half_width, mark) in [('ﾞ', '\u{3099}'), ('ﾟ', '\u{309a}')] {
            if kana.nfkc().any(|kana| compose(kana, mark).is_some()) {
                add(String::from_iter([kana, half_width]));
            }
        }
    }
    rules
}
