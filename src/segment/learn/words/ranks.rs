//! A lexicon as training sees it: folded words with their ranks, which mean the same in any list.

use foldhash::HashMap;

use crate::message::message;
use crate::segment::Scores;
use crate::segment::learned::text;
use crate::segment::learned::weights::MAX_WORD;
use crate::segment::lexicon::{Given, Lexicon};
use crate::segment::recognise::{Recognised, recognise};
use crate::segment::word_list::Role;
use crate::{Error, Note, Result, Setting};

/// Each word's symbols, and how many words are at least as frequent.
pub(super) type Ranks = Vec<(Vec<u32>, u32)>;

pub(super) fn read(
    given: Option<Given>,
    scores: Option<Scores>,
    notes: &mut Vec<Note>,
) -> Result<Ranks> {
    let lexicon = match given {
        Some(given) => load(given)?,
        None if scores.is_none() => return Ok(Ranks::new()),
        None => {
            return Err(Error::invalid(message!(
                "{} needs a lexicon",
                Setting::Scores
            )));
        }
    };
    notes.extend_from_slice(lexicon.notes());
    let mut entries = lexicon.entries();
    if entries.is_empty() {
        return Err(lexicon.name(Error::invalid("the list holds no words")));
    }
    let scores = scores.unwrap_or_else(|| lexicon.guess_scores(&entries, notes));
    lexicon.prepare(&mut entries, scores)?;
    let mut numbers = HashMap::<Vec<u32>, f64>::default();
    for entry in entries {
        let number = entry.number.filter(|_| scores != Scores::Fewest);
        let word = text::symbols(entry.word.trim()).map(Vec::from_iter);
        if let Some(word) = word.filter(|word| word.len() <= MAX_WORD && number != Some(0.0)) {
            let number = number.unwrap_or(1.0);
            let merge = |known: &mut f64| match scores.are_frequencies() {
                true => *known += number,
                false => *known = known.max(number),
            };
            numbers.entry(word).and_modify(merge).or_insert(number);
        }
    }
    let mut sorted: Vec<f64> = numbers.values().copied().collect();
    sorted.sort_by(|a, b| b.total_cmp(a));
    let rank = |number| sorted.partition_point(|&other| other >= number) as u32;
    let ranked = numbers
        .into_iter()
        .map(|(word, number)| (word, rank(number)));
    Ok(ranked.collect())
}

fn load(given: Given) -> Result<Lexicon> {
    let Given::File(source) = given else {
        return given.load(Role::Lexicon);
    };
    match recognise(&source, &mut Vec::new())? {
        Recognised::List(lexicon) => Ok(lexicon),
        Recognised::Stored(_) | Recognised::Subword(_) => {
            let cause = "this is a model, and learning takes a word list or a dictionary";
            Err(Error::invalid(cause).in_file(source.name()))
        }
    }
}
