//! Which differences between a text and a word list do not matter.

use unicode_normalization::UnicodeNormalization;

/// Brings the list and the text to one spelling. What the list never shows, it does not distinguish.
#[derive(Clone, Copy)]
pub(super) struct Folding {
    caseless: bool,
    accentless: bool,
}

/// The accents of Latin, Greek and Cyrillic. Marks of other scripts are parts of their letters.
fn is_accent(c: char) -> bool {
    ('\u{300}'..='\u{36f}').contains(&c)
}

impl Folding {
    pub fn of<'a>(words: impl Iterator<Item = &'a str>) -> Self {
        let mut folding = Self {
            caseless: true,
            accentless: true,
        };
        let mut seen = vec![false; char::MAX as usize + 1];
        let telling = words.filter(|word| word.bytes().any(|byte| !byte.is_ascii_lowercase()));
        for c in telling.flat_map(str::chars) {
            if !std::mem::replace(&mut seen[c as usize], true) {
                folding.caseless &= c.to_lowercase().eq([c]);
                let is_accented = is_accent(c) || (c.is_alphabetic() && c.nfd().any(is_accent));
                folding.accentless &= !is_accented;
            }
        }
        folding
    }

    /// The spelling of one grapheme cluster.
    pub fn apply(self, cluster: &str) -> String {
        let lowered = if self.caseless {
            cluster.to_lowercase()
        } else {
            cluster.to_owned()
        };
        let strips = self.accentless && cluster.starts_with(char::is_alphabetic);
        let plain = lowered
            .nfd()
            .filter(|&c| !(strips && is_accent(c)))
            .map(|c| match c {
                '’' | 'ʼ' | '＇' => '\'',
                'ς' if self.caseless => 'σ',
                _ => c,
            });
        plain.nfc().collect()
    }
}
