//! Reads the `.vocab` that SentencePiece writes beside a model: a piece, a tab and a score a line.
//!
//! It has neither the model's settings nor its pieces' kinds, so the defaults stand in for them.

use super::pipeline::{Prefix, Step};
use super::vocabulary::{Kind, Piece, Trim, Vocabulary};
use super::{Format, SPACE_MARK, Template, Unigram};
use crate::input::Source;
use crate::message::message;
use crate::wording::shown;
use crate::{Error, Note, Result, Setting};

const UNKNOWN: &str = "<unk>";
const CONTROLS: [&str; 3] = ["<s>", "</s>", "<pad>"];
/// Special and byte pieces come first, so a piece with a space may be some way down.
const SAMPLE_LINES: usize = 2000;

fn split(line: &str) -> Option<(&str, f32)> {
    let (piece, score) = line.rsplit_once('\t')?;
    let score = score.trim().parse().ok();
    Some((piece, score.filter(|score: &f32| score.is_finite())?))
}

/// `None` unless the first lines are pieces with log-probabilities, of which some mark a space.
pub(super) fn read(text: &str, source: &Source, notes: &mut Vec<Note>) -> Result<Option<Unigram>> {
    let lines = || {
        (1..)
            .zip(text.lines())
            .filter(|(_, line)| !line.trim().is_empty())
    };
    let head = || {
        let rows = lines()
            .take(SAMPLE_LINES)
            .map_while(|(_, line)| split(line));
        rows.take_while(|&(_, score)| score <= 0.0)
    };
    if !head().any(|(piece, _)| piece.contains(SPACE_MARK)) {
        return Ok(None);
    }
    let mut pieces = lines()
        .map(|(number, line)| piece(line).map_err(|error| error.at_line(number)))
        .collect::<Result<Vec<_>>>()?;
    refuse_merge_ranks(&pieces)?;
    let unknown = pieces.iter().position(|piece| piece.kind == Kind::Unknown);
    let unknown = unknown.unwrap_or_else(|| {
        pieces.push(Piece::new(UNKNOWN.to_owned(), 0.0, Kind::Unknown));
        pieces.len() - 1
    });
    let count =
        |is_marked: fn(&str) -> bool| pieces.iter().filter(|piece| is_marked(&piece.text)).count();
    if count(|text| text.ends_with(SPACE_MARK)) > count(|text| text.starts_with(SPACE_MARK)) {
        let error = Error::invalid("this SentencePiece .vocab marks the ends of words");
        return Err(error.advise(message!("give its .model to {}", Setting::Lexicon)));
    }
    let has_bytes = (pieces.iter()).any(|piece| matches!(piece.kind, Kind::Byte(_)));
    let mut vocabulary = Vocabulary::new(&pieces, Some(unknown as u32), has_bytes)?;
    vocabulary.trim = Trim::LeadingSpaces;
    let template = Template::of_controls(&vocabulary, CONTROLS[0], CONTROLS[1]);
    let steps = vec![
        Step::Nmt,
        Step::Unicode {
            compose: true,
            compatibility: true,
        },
        Step::SpaceWords,
        Step::Metaspace(Prefix::Always),
    ];
    notes.push(source.note(Note::assumed(
        "read as a SentencePiece .vocab, with the default rules for spaces and NFKC; the .model has the true ones",
    )));
    Unigram::new(
        Format::Vocab,
        &pieces,
        vocabulary,
        Ok(template),
        steps,
        false,
    )
    .map(Some)
}

fn piece(line: &str) -> Result<Piece> {
    let (text, score) = split(line).ok_or_else(|| {
        Error::invalid(format!(
            "expected a piece, a tab and a score, found {}",
            shown(line)
        ))
    })?;
    // The trainer scores every piece but the special ones.
    let kind = match text {
        UNKNOWN => Kind::Unknown,
        _ if score != 0.0 => Kind::Normal,
        _ if CONTROLS.contains(&text) => Kind::Control,
        _ => Kind::byte(text).unwrap_or(Kind::UserDefined),
    };
    Ok(Piece::new(text.to_owned(), score, kind))
}

/// A BPE model's scores count its merges: -1, -2, -3 and so on.
fn refuse_merge_ranks(pieces: &[Piece]) -> Result<()> {
    let scores = pieces.iter().filter(|piece| piece.kind == Kind::Normal);
    let counted = (1..)
        .zip(scores)
        .take_while(|&(rank, piece)| piece.score == -(rank as f32));
    if counted.take(8).count() == 8 {
        return Err(Error::invalid(
            "this SentencePiece .vocab is of type BPE, and only unigram models are supported",
        ));
    }
    Ok(())
}
