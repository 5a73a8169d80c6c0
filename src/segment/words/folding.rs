//! Which differences between a text and a word list do not matter.

use unicode_normalization::UnicodeNormalization;

pub(super) const SOFT_HYPHEN: char = '\u{ad}';

/// Brings the list and the text to one spelling, in small letters and with no presentation forms.
/// Accents, æ and œ count only if the list has some.
#[derive(Clone, Copy, serde::Serialize, serde::Deserialize)]
pub(super) struct Folding {
    accentless: bool,
    spells_out_ae: bool,
}

/// The accents of Latin, Greek and Cyrillic. Marks of other scripts are parts of their letters.
fn is_accent(c: char) -> bool {
    ('\u{300}'..='\u{36f}').contains(&c)
}

/// Ligatures, the long s, Arabic positional forms, and full-width, half-width and styled letters.
/// The rest of NFKC would change meanings, as from ² to 2.
fn is_presentation_form(c: char) -> bool {
    let is_in_range = matches!(c,
        'Ĳ' | 'ĳ' | 'ſ' | 'Ǆ'..='ǌ' | 'Ǳ'..='ǳ'
        | '\u{fb00}'..='\u{fdfb}'
        | '\u{fe70}'..='\u{fefc}'
        | '\u{ff01}'..='\u{ff9f}'
        | '\u{1d400}'..='\u{1d7ff}');
    is_in_range && !c.nfkd().any(char::is_whitespace)
}

impl Folding {
    pub fn of<'a>(words: impl Iterator<Item = &'a str>) -> Self {
        let mut folding = Self {
            accentless: true,
            spells_out_ae: true,
        };
        let mut seen = vec![false; char::MAX as usize + 1];
        for c in words.filter(|word| !word.is_ascii()).flat_map(str::chars) {
            if !std::mem::replace(&mut seen[c as usize], true) {
                let is_accented = is_accent(c) || (c.is_alphabetic() && c.nfd().any(is_accent));
                folding.accentless &= !is_accented || c == 'İ';
                folding.spells_out_ae &= !matches!(c, 'æ' | 'Æ' | 'œ' | 'Œ');
            }
        }
        folding
    }

    /// The spelling of one grapheme cluster, with any soft hyphens after it.
    pub fn apply(self, cluster: &str) -> String {
        let is_letter = cluster.starts_with(char::is_alphabetic);
        let mut letters = String::with_capacity(cluster.len());
        for c in cluster.chars() {
            match c {
                SOFT_HYPHEN if is_letter => {}
                _ if is_presentation_form(c) => letters.extend(c.nfkd()),
                _ => letters.push(c),
            }
        }
        let mut plain = String::with_capacity(letters.len());
        for c in letters.to_lowercase().nfd() {
            match c {
                '’' | 'ʼ' => plain.push('\''),
                'ς' => plain.push('σ'),
                'æ' if self.spells_out_ae => plain.push_str("ae"),
                'œ' if self.spells_out_ae => plain.push_str("oe"),
                // The dot that lower-casing leaves of İ.
                '\u{307}' if plain.ends_with('i') => {}
                _ if self.accentless && is_letter && is_accent(c) => {}
                _ => plain.push(c),
            }
        }
        plain.nfc().collect()
    }
}
