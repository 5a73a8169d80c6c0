//! Where a writing system demands a boundary in unlisted text, and where it allows none in any.

use unicode_script::{Script, UnicodeScript};

/// Whether two neighbouring letters or digits belong to different scripts.
///
/// Digits go with any script, except those that are written without spaces.
#[inline]
pub(super) fn changes(before: char, after: char) -> bool {
    // Below U+1000 a block of 128 has one script, except where Armenian lies.
    let block = |c: char| u32::from(c) >> 7;
    let is_one_block = block(before) == block(after) && matches!(block(before), ..10 | 12..32);
    !is_one_block && differ(before, after)
}

fn differ(before: char, after: char) -> bool {
    use Script::{Hiragana, Katakana, Khmer, Lao, Myanmar, Thai};
    let scripts = [before, after].map(|c| c.script_extension());
    match scripts {
        [common, other] | [other, common] if common.is_common() && !other.is_common() => {
            [Hiragana, Katakana, Thai, Lao, Khmer, Myanmar]
                .into_iter()
                .any(|script| other.contains_script(script))
        }
        [before, after] => before.intersection(after).is_empty(),
    }
}

/// A vowel that is a grapheme cluster of its own, though it cannot stand without a consonant.
pub(super) fn is_bound_vowel(c: char) -> bool {
    is_leading_vowel(c) || is_following_vowel(c)
}

/// Whether no word can end between the grapheme clusters that begin with these characters.
///
/// At most four clusters are bound in a row. Khmer needs no rule: its vowels and subscript
/// consonants lie inside their grapheme cluster.
pub(super) fn binds(before: char, after: char) -> bool {
    is_leading_vowel(before) && is_consonant(after)
        || is_consonant(before) && is_following_vowel(after)
        || matches!((before, after), ('า', 'ะ') | ('າ', 'ະ'))
}

/// Thai and Lao write these before the consonant that they follow in speech.
fn is_leading_vowel(c: char) -> bool {
    matches!(c, 'เ'..='ไ' | 'ເ'..='ໄ')
}

/// Of Thai, Lao and Burmese.
fn is_following_vowel(c: char) -> bool {
    matches!(
        c,
        'ะ' | 'า' | 'ๅ' | 'ະ' | 'າ' | 'ຽ' | '\u{102b}' | '\u{102c}'
    )
}

fn is_consonant(c: char) -> bool {
    matches!(c, 'ก'..='ฮ' | 'ກ'..='ຮ' | 'ໜ'..='ໟ' | 'က'..='အ')
}
