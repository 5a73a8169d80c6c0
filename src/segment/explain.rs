//! Says how a lexicon was read.

use super::learned::weights::Weights;
use super::lexicon::Lexicon;
use super::unigram::{Format, Unigram};
use super::word_list::{Entry, Fields, Heading};
use super::{Scores, english};
use crate::input::{Explanation, FieldRole, Source};
use crate::wording::{counted, shown};

/// How many entries are spelled out.
const RECORDS: usize = 5;

/// `entries` are as the list gives them.
pub(super) fn word_list(lexicon: &Lexicon, entries: &[Entry], scores: Scores) -> Explanation {
    let is_ranked =
        matches!(lexicon, Lexicon::File(list, _) if list.heading == Some(Heading::Ranks));
    let (number_role, meaning) = match scores {
        Scores::Raw => (Some("score"), "the greatest sum of scores wins"),
        Scores::Counts => (Some("count"), "each scores ln(count / total)"),
        Scores::Rank => (is_ranked.then_some("rank"), "the n-th counts 1 / n"),
        Scores::Fewest => (None, "the fewest words win"),
    };
    let (file, format, fields) = match lexicon {
        Lexicon::BuiltIn(_) => (english::NAME, "a word list", Vec::new()),
        Lexicon::Memory(_) => ("the words given", "a word list", Vec::new()),
        Lexicon::File(list, source) => (
            source.name(),
            list.fields.format.as_str(),
            roles(&list.fields, number_role),
        ),
    };
    let record = |entry: &Entry| {
        let place = match lexicon {
            Lexicon::File(..) => format!("line {}: ", entry.line),
            _ => String::new(),
        };
        match number_role.zip(entry.number) {
            Some((role, number)) => format!("{place}{} has the {role} {number}", shown(entry.word)),
            None => format!("{place}{} is a word", shown(entry.word)),
        }
    };
    Explanation {
        file: file.to_owned(),
        format: format!(
            "{format}; {}, and {meaning}",
            counted(entries.len(), "word")
        ),
        fields,
        records: entries.iter().take(RECORDS).map(record).collect(),
    }
}

fn roles(fields: &Fields, number_role: Option<&str>) -> Vec<FieldRole> {
    let role = |place| match Some(place) {
        _ if fields.words.contains(&place) => Some("word"),
        place if place == fields.second_word => Some("word2"),
        place if place == fields.number => number_role,
        _ => None,
    };
    let field = |(place, name): (usize, &String)| FieldRole {
        position: place + 1,
        name: name.clone(),
        role: role(place).map(String::from),
    };
    fields.names.iter().enumerate().map(field).collect()
}

pub(super) fn subword_model(model: &Unigram, source: &Source) -> Explanation {
    let format = match model.format {
        Format::SentencePiece => "a SentencePiece unigram model",
        Format::Vocab => "a SentencePiece .vocab",
        Format::TokenizerJson => "a tokenizer.json with a Unigram model",
    };
    let vocabulary = &model.vocabulary;
    let record = |id| format!("id {id} is {}", shown(vocabulary.piece(id)));
    Explanation {
        file: source.name().to_owned(),
        format: format!("{format}; {}", counted(vocabulary.len(), "piece")),
        fields: Vec::new(),
        records: (0..vocabulary.len().min(RECORDS) as u32)
            .map(record)
            .collect(),
    }
}

pub(super) fn learned_model(
    weights: &Weights,
    order: usize,
    version: u32,
    source: &Source,
) -> Explanation {
    Explanation {
        file: source.name().to_owned(),
        format: format!(
            "a learned model of format version {version}; {}, and {} of up to {}",
            counted(weights.word_weights.len(), "word"),
            counted(weights.rows.len(), "n-gram"),
            counted(order, "character")
        ),
        ..Explanation::default()
    }
}
