//! Folds trained weights into those that are stored: one number a word, and no n-gram that says little.

use super::features::LENGTH;
use super::parameters::{Known, Parameters};
use crate::segment::learned::text::{Class, class_trigram};
use crate::segment::learned::weights::{SCALE, Weights};

/// An n-gram with no larger weight is left out.
const LEAST_WEIGHT: f32 = 0.05;
/// The weight for or against a boundary between classes that the text never has side by side.
const UNSEEN_PAIR: f32 = 16.0;

fn fixed(weight: f32) -> i16 {
    (weight * SCALE).round() as i16
}

pub(super) fn weights(trained: &Parameters) -> Weights {
    let features = trained.features;
    let lengths = &trained.scalars[LENGTH..=LENGTH + features.short];
    let mut weights = Weights {
        lengths: lengths.iter().map(|&weight| fixed(weight)).collect(),
        classes: Vec::new(),
        ngrams: String::new(),
        rows: Vec::new(),
        words: String::new(),
        word_weights: Vec::new(),
    };
    for before in Class::ALL {
        for middle in Class::ALL {
            let trigrams = Class::ALL.map(|after| [before, middle, after]);
            (weights.classes).extend(trigrams.map(|trigram| classes(trained, trigram)));
        }
    }
    let spell = |key: usize, text: &mut String| {
        let symbols = features.keys.get(key).iter();
        text.extend(symbols.filter_map(|&symbol| char::from_u32(symbol)));
        text.push('\n');
    };
    for (key, row) in trained.rows.iter().enumerate() {
        if (row.as_flattened().iter()).any(|weight| weight.abs() > LEAST_WEIGHT) {
            spell(key, &mut weights.ngrams);
            weights.rows.push(row.map(|side| side.map(fixed)));
        }
    }
    for (index, word) in features.words.iter().enumerate() {
        let key = features.ngrams + index;
        let length = features.keys.get(key).len();
        let score = |evidence| {
            let known = Known {
                word: index as u32,
                evidence,
                identity: 1.0,
            };
            fixed(trained.word_score(&known, length))
        };
        let weight = word.evidence(&[]).map_or(0, score);
        if weight != 0 {
            spell(key, &mut weights.words);
            weights.word_weights.push(weight);
        }
    }
    weights
}

/// Where the text says nothing, a word ends at punctuation and where the kind of character changes,
/// and a number or a foreign word stays whole.
fn classes(trained: &Parameters, trigram: [Class; 3]) -> [i16; 3] {
    use Class::{Capital, Edge, Han, HanNumeral, Other, Small};
    let pairs = |class: Class| trained.features.class_pairs[class as usize];
    let stand_in = |class| match class {
        _ if pairs(class).iter().any(|&count| count > 0) => class,
        Capital => Small,
        HanNumeral => Han,
        _ => class,
    };
    let known = trigram.map(stand_in);
    let [mut before, after, alone] = trained.class_scores(class_trigram(&known.map(|c| c as u8)));
    before += match (trigram[0], trigram[1]) {
        (Edge, _) | (_, Edge) => 0.0,
        (Small, Capital) if known[1] == Small => UNSEEN_PAIR / 2.0,
        _ if pairs(known[0])[known[1] as usize] > 0 => 0.0,
        (Capital, Small) => -UNSEEN_PAIR,
        _ if known[0] == known[1] && !matches!(known[0], Han | Other) => -UNSEEN_PAIR,
        _ => UNSEEN_PAIR,
    };
    [before, after, alone].map(fixed)
}
