//! Reads a Hugging Face `tokenizer.json` whose model is Unigram.

use base64::Engine;
use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::value::RawValue;
use serde_json::{Value, json};

use super::charsmap::Charsmap;
use super::literals::{AddedToken, AddedTokens};
use super::normalizer::{Normalizer, Spacing};
use super::pipeline::{Prefix, Prepared, Step};
use super::vocabulary::{Kind, Piece, Trim, Vocabulary};
use super::{Format, SPACE_MARK, Template, Unigram};
use crate::message::message;
use crate::sorting::Sorting;
use crate::{Error, Note, Result, Setting};

#[derive(Deserialize)]
struct Outline<'a> {
    #[serde(borrow)]
    model: &'a RawValue,
}

#[derive(Deserialize)]
struct ModelType {
    r#type: Option<String>,
    merges: Option<IgnoredAny>,
    continuing_subword_prefix: Option<IgnoredAny>,
    unk_token: Option<IgnoredAny>,
}

impl ModelType {
    /// Older files give no type, and their fields tell it.
    fn name(&self) -> &str {
        match self {
            Self {
                r#type: Some(name), ..
            } => name,
            Self {
                merges: Some(_), ..
            } => "BPE",
            Self {
                continuing_subword_prefix: Some(_),
                ..
            } => "WordPiece",
            Self {
                unk_token: Some(_), ..
            } => "WordLevel",
            _ => "Unigram",
        }
    }
}

#[derive(Deserialize)]
struct File {
    version: Option<String>,
    model: ModelFields,
    #[serde(default)]
    added_tokens: Vec<AddedToken>,
    normalizer: Option<Value>,
    /// From format 2.0 on, `Metaspace` stands here and the pre-tokenizer only splits.
    piece_normalizer: Option<Value>,
    pre_tokenizer: Option<Value>,
    post_processor: Option<Value>,
    truncation: Option<Value>,
    padding: Option<Value>,
}

#[derive(Deserialize)]
struct ModelFields {
    vocab: Vec<(String, f64)>,
    unk_id: Option<u32>,
    #[serde(default)]
    byte_fallback: bool,
}

/// `None` unless this is a JSON object with an object under `model`, which no word list has.
pub(super) fn read(bytes: &[u8], notes: &mut Vec<Note>) -> Result<Option<Unigram>> {
    let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
    if !bytes.trim_ascii_start().starts_with(b"{") {
        return Ok(None);
    }
    let model = match serde_json::from_slice::<Outline>(bytes) {
        Ok(Outline { model }) if model.get().starts_with('{') => model,
        Err(error)
            if error.is_eof() && memchr::memmem::find(bytes, b"\"added_tokens\"").is_some() =>
        {
            return Err(malformed(error));
        }
        _ => return Ok(None),
    };
    let model: ModelType = serde_json::from_str(model.get()).map_err(malformed)?;
    let name = model.name();
    if name != "Unigram" {
        return Err(Error::invalid(format!(
            "this tokenizer's model is {name}, and only Unigram models are supported"
        )));
    }
    let file: File = serde_json::from_slice(bytes).map_err(malformed)?;
    if let Some(version) = file
        .version
        .as_ref()
        .filter(|version| !matches!(version.as_str(), "1.0" | "2.0"))
    {
        return Err(unsupported(format_args!(
            "version {version} of tokenizer.json"
        )));
    }
    if file.truncation.is_some() || file.padding.is_some() {
        notes.push(Note::skipped(
            "the tokenizer's truncation and padding are not applied",
        ));
    }
    assemble(file).map(Some)
}

fn malformed(error: serde_json::Error) -> Error {
    let cause = error.to_string();
    let cause = cause
        .rsplit_once(" at line ")
        .map_or(cause.as_str(), |(cause, _)| cause);
    Error::invalid(format!(
        "this tokenizer.json is cut off or malformed: {cause}"
    ))
    .at_line(error.line() as u64)
}

fn assemble(file: File) -> Result<Unigram> {
    let (pieces, mut vocabulary) = vocabulary(file.model, &file.added_tokens)?;
    let normalizers = flatten(file.normalizer.as_ref(), "normalizers");
    let mut steps = normalizers
        .into_iter()
        .map(normalizer)
        .collect::<Result<Vec<_>>>()?;

    let (mut late, early): (Vec<_>, Vec<_>) = file
        .added_tokens
        .into_iter()
        .partition(|token| token.normalized);
    if !steps.is_empty() {
        let mut prepared = Prepared::default();
        for token in &mut late {
            prepared.run(&steps, &token.content)?;
            prepared.text().clone_into(&mut token.content);
        }
    }
    steps.insert(0, Step::Claim(Box::new(AddedTokens::from(early))));
    if !late.is_empty() {
        steps.push(Step::Claim(Box::new(AddedTokens::from(late))));
    }

    let pre_tokenizers = flatten(file.pre_tokenizer.as_ref(), "pretokenizers");
    let spaces = match &file.piece_normalizer {
        Some(step) => Some(Spaces::of_piece_normalizer(step, &pre_tokenizers)?),
        None => Spaces::of_pre_tokenizers(&pre_tokenizers)?,
    };
    vocabulary.marked = spaces.is_some();
    if let Some(Spaces {
        by_words, prefix, ..
    }) = spaces
    {
        steps.extend(by_words.then_some(Step::SpaceWords));
        steps.push(Step::Metaspace(prefix));
    }
    if steps.iter().any(|step| {
        matches!(
            step,
            Step::Prepend(_) | Step::Metaspace(Prefix::Always | Prefix::First)
        )
    }) {
        vocabulary.trim = Trim::FirstSpace;
    }
    let processors = flatten(file.post_processor.as_ref(), "processors");
    let template = Template::of_post_processors(&processors, vocabulary.len());
    Unigram::new(
        Format::TokenizerJson,
        &pieces,
        vocabulary,
        template,
        steps,
        spaces.is_some_and(|spaces| spaces.split),
    )
}

fn vocabulary(model: ModelFields, added: &[AddedToken]) -> Result<(Vec<Piece>, Vocabulary)> {
    let piece = |(text, score): (String, f64)| {
        let kind = Kind::byte(&text)
            .filter(|_| model.byte_fallback)
            .unwrap_or(Kind::Normal);
        Piece {
            text,
            score: score as f32,
            kind,
        }
    };
    let mut pieces: Vec<_> = model.vocab.into_iter().map(piece).collect();
    let mut added: Vec<_> = added.iter().collect();
    added.order_by_key(|token| token.id);
    for token in added {
        if token.id as usize == pieces.len() {
            pieces.push(Piece {
                text: token.content.clone(),
                score: 0.0,
                kind: Kind::Unused,
            });
        }
        let piece = pieces
            .get_mut(token.id as usize)
            .filter(|piece| piece.text == token.content);
        let misplaced = || {
            Error::invalid(format!(
                "the added token {:?} cannot have the id {}",
                token.content, token.id
            ))
        };
        let piece = piece.ok_or_else(misplaced)?;
        if token.special {
            piece.kind = Kind::Control;
        }
    }
    if let Some(id) = model.unk_id {
        let missing = || Error::invalid(format!("the unk_id {id} is not in the vocabulary"));
        pieces.get_mut(id as usize).ok_or_else(missing)?.kind = Kind::Unknown;
    }
    let has_bytes = pieces
        .iter()
        .any(|piece| matches!(piece.kind, Kind::Byte(_)));
    let vocabulary = Vocabulary::new(&pieces, model.unk_id, has_bytes)?;
    Ok((pieces, vocabulary))
}

/// The steps of a stage in order, out of any `Sequence`, which lists them under `field`.
fn flatten<'a>(stage: Option<&'a Value>, field: &str) -> Vec<&'a Value> {
    match stage.and_then(|stage| stage[field].as_array()) {
        Some(steps) => steps
            .iter()
            .flat_map(|step| flatten(Some(step), field))
            .collect(),
        None => stage.into_iter().collect(),
    }
}

fn type_of(step: &Value) -> &str {
    step["type"].as_str().unwrap_or("with no type")
}

fn unsupported(what: impl std::fmt::Display) -> Error {
    Error::invalid(format!("{what} is not supported")).advise(message!(
        "if the model comes with a SentencePiece .model file, give that to {}",
        Setting::Lexicon
    ))
}

fn field<'a, T: Deserialize<'a>>(step: &'a Value, name: &str) -> Result<T> {
    T::deserialize(&step[name]).map_err(|error| {
        Error::invalid(format!("the {name} of the step {}: {error}", type_of(step)))
    })
}

fn normalizer(step: &Value) -> Result<Step> {
    Ok(match type_of(step) {
        "Precompiled" => {
            let encoded = field::<Option<&str>>(step, "precompiled_charsmap")?.unwrap_or_default();
            let bytes = base64::prelude::BASE64_STANDARD.decode(encoded);
            let bytes = bytes.map_err(|error| {
                Error::invalid(format!("the precompiled_charsmap is not base64: {error}"))
            })?;
            Step::Normalize(Box::new(Normalizer::new(
                Charsmap::parse(&bytes)?,
                &[],
                Spacing::default(),
            )))
        }
        form @ ("NFC" | "NFD" | "NFKC" | "NFKD") => Step::Unicode {
            compose: form.ends_with('C'),
            compatibility: form.contains('K'),
        },
        "Lowercase" => Step::Lowercase,
        "StripAccents" => Step::StripAccents,
        "Nmt" => Step::Nmt,
        "Strip" => Step::Strip {
            left: field(step, "strip_left")?,
            right: field(step, "strip_right")?,
        },
        "Prepend" => Step::Prepend(field(step, "prepend")?),
        "Replace" => replacement(&step["pattern"], field(step, "content")?)?,
        other => return Err(unsupported(format_args!("the normalizer {other}"))),
    })
}

fn replacement(pattern: &Value, with: String) -> Result<Step> {
    if let Some(pattern) = pattern["String"]
        .as_str()
        .filter(|pattern| !pattern.is_empty())
    {
        return Ok(Step::Replace {
            pattern: pattern.to_owned(),
            with,
        });
    }
    let (any_white, least) = match pattern["Regex"]
        .as_str()
        .or(pattern["Regex"]["pattern"].as_str())
    {
        Some(" +") => (false, 1),
        Some(" {2,}") => (false, 2),
        Some(r"\s+") => (true, 1),
        Some(r"\s{2,}") => (true, 2),
        _ => {
            return Err(unsupported(format_args!(
                "the normalizer Replace with the pattern {pattern}"
            )));
        }
    };
    Ok(Step::ReplaceRuns {
        any_white,
        least,
        with,
    })
}

/// What a pipeline does with spaces, in the terms of either version of the format.
#[derive(Clone, Copy)]
struct Spaces {
    /// Any run of white space counts as one space, and none is left at the end.
    by_words: bool,
    prefix: Prefix,
    /// Each space starts a word.
    split: bool,
}

impl Spaces {
    fn of_pre_tokenizers(stage: &[&Value]) -> Result<Option<Self>> {
        let (by_words, step) = match stage {
            [] => return Ok(None),
            [step] if is_metaspace(step) => (false, step),
            [first, step] if type_of(first) == "WhitespaceSplit" && is_metaspace(step) => {
                (true, step)
            }
            _ => return Err(unsupported_stage("pre-tokenizer", stage)),
        };
        let prefix = match field(step, "add_prefix_space")? {
            Some(false) => Prefix::Never,
            _ => field::<Option<_>>(step, "prepend_scheme")?.unwrap_or(Prefix::Always),
        };
        let split = field::<Option<_>>(step, "split")?.unwrap_or(true);
        if by_words && !(split && prefix == Prefix::Always) {
            return Err(unsupported_stage("pre-tokenizer", stage));
        }
        Ok(Some(Self {
            by_words,
            prefix,
            split,
        }))
    }

    fn of_piece_normalizer(step: &Value, pre_tokenizers: &[&Value]) -> Result<Self> {
        let (by_words, prefix) = match step["whitespace_match"]
            .as_str()
            .filter(|_| is_metaspace(step))
        {
            Some("only_space") => (false, field(step, "prepend")?),
            Some("any_unicode") if step["prepend"] == "always" => (true, Prefix::Always),
            _ => return Err(unsupported_stage("piece normalizer", &[step])),
        };
        let before_spaces = json!({"type": "Split", "pattern": {"String": SPACE_MARK}, "behavior": "MergedWithNext", "invert": false});
        if pre_tokenizers.iter().any(|&step| *step != before_spaces) {
            return Err(unsupported_stage("pre-tokenizer", pre_tokenizers));
        }
        Ok(Self {
            by_words,
            prefix,
            split: !pre_tokenizers.is_empty(),
        })
    }
}

fn is_metaspace(step: &Value) -> bool {
    type_of(step) == "Metaspace" && step["replacement"] == json!(SPACE_MARK)
}

fn unsupported_stage(name: &str, stage: &[&Value]) -> Error {
    let steps: Vec<_> = stage.iter().map(|step| type_of(step)).collect();
    unsupported(format_args!(
        "the {name} {}, as it is set here,",
        steps.join(" then ")
    ))
}
