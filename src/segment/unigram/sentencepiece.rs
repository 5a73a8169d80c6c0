//! Reads a SentencePiece `.model` file, which is a protocol buffer.

use prost::Message;

use super::charsmap::Charsmap;
use super::normalizer::{Normalizer, Spacing};
use super::pipeline::Step;
use super::vocabulary::{Kind, Piece, Trim, Vocabulary};
use super::{Format, Template, Unigram};
use crate::{Error, Result};

#[derive(Message)]
pub(super) struct ModelProto {
    #[prost(message, repeated, tag = "1")]
    pub pieces: Vec<PieceProto>,
    #[prost(message, optional, tag = "2")]
    pub trainer: Option<TrainerSpec>,
    #[prost(message, optional, tag = "3")]
    pub normalizer: Option<NormalizerSpec>,
    #[prost(message, optional, tag = "5")]
    pub denormalizer: Option<NormalizerSpec>,
}

#[derive(Message)]
pub(super) struct PieceProto {
    #[prost(string, tag = "1")]
    pub text: String,
    #[prost(float, tag = "2")]
    pub score: f32,
    #[prost(int32, optional, tag = "3", default = "1")]
    pub kind: Option<i32>,
}

#[derive(Message)]
pub(super) struct TrainerSpec {
    #[prost(int32, optional, tag = "3", default = "1")]
    pub model_type: Option<i32>,
    #[prost(int32, optional, tag = "4")]
    pub vocab_size: Option<i32>,
    #[prost(float, optional, tag = "10")]
    pub character_coverage: Option<f32>,
    #[prost(bool, tag = "24")]
    pub whitespace_as_suffix: bool,
    #[prost(string, repeated, tag = "31")]
    pub user_defined_symbols: Vec<String>,
    #[prost(bool, tag = "35")]
    pub byte_fallback: bool,
    #[prost(string, optional, tag = "44")]
    pub unknown_surface: Option<String>,
    #[prost(string, optional, tag = "46", default = "<s>")]
    pub bos_piece: Option<String>,
    #[prost(string, optional, tag = "47", default = "</s>")]
    pub eos_piece: Option<String>,
}

#[derive(Clone, Message)]
pub(super) struct NormalizerSpec {
    #[prost(string, optional, tag = "1")]
    pub name: Option<String>,
    #[prost(bytes = "vec", tag = "2")]
    pub charsmap: Vec<u8>,
    #[prost(bool, optional, tag = "3", default = "true")]
    pub add_dummy_prefix: Option<bool>,
    #[prost(bool, optional, tag = "4", default = "true")]
    pub remove_extra_whitespaces: Option<bool>,
    #[prost(bool, optional, tag = "5", default = "true")]
    pub escape_whitespaces: Option<bool>,
}

/// A model opens with the tag of its first piece, which is a line feed, and control bytes follow.
pub(super) fn is_model(bytes: &[u8], name: &str) -> bool {
    let is_control = |byte: &u8| *byte < b' ' && !byte.is_ascii_whitespace();
    let is_utf16 = bytes.get(1) == Some(&0);
    bytes.starts_with(b"\n")
        && !is_utf16
        && (name.ends_with(".model") || bytes.iter().take(64).any(is_control))
}

pub(super) fn read(bytes: &[u8]) -> Result<Unigram> {
    let model = ModelProto::decode(bytes).ok();
    // The settings follow the pieces, so a file that was cut between two pieces lacks them.
    let model = model.filter(|model| model.trainer.is_some() || model.normalizer.is_some());
    let model =
        model.ok_or_else(|| Error::invalid("this SentencePiece model is cut off or damaged"))?;
    let (trainer, normalizer) = (
        model.trainer.unwrap_or_default(),
        model.normalizer.unwrap_or_default(),
    );
    require_unigram(trainer.model_type())?;
    let pieces = model
        .pieces
        .into_iter()
        .map(piece)
        .collect::<Result<Vec<_>>>()?;
    let unknown = pieces.iter().position(|piece| piece.kind == Kind::Unknown);
    let unknown =
        unknown.ok_or_else(|| Error::invalid("the model has no piece for unknown text"))?;
    let user_defined = pieces
        .iter()
        .filter(|piece| piece.kind == Kind::UserDefined);
    let protected: Vec<_> = user_defined.map(|piece| piece.text.as_str()).collect();
    let step = normalizer.step(&protected, trainer.whitespace_as_suffix)?;

    let mut vocabulary = Vocabulary::new(&pieces, Some(unknown as u32), trainer.byte_fallback)?;
    vocabulary.marked = normalizer.escape_whitespaces();
    vocabulary.trim = match (
        normalizer.remove_extra_whitespaces(),
        normalizer.add_dummy_prefix(),
    ) {
        (true, _) => Trim::LeadingSpaces,
        (false, true) => Trim::FirstSpace,
        (false, false) => Trim::Nothing,
    };
    let template = Template::of_controls(&vocabulary, trainer.bos_piece(), trainer.eos_piece());
    if let Some(surface) = trainer.unknown_surface {
        vocabulary.unknown_surface = surface;
    }
    let denormalizer = model.denormalizer.filter(|spec| !spec.charsmap.is_empty());
    vocabulary.denormalizer = denormalizer.map(|spec| spec.step(&[], false)).transpose()?;
    Unigram::new(
        Format::SentencePiece,
        &pieces,
        vocabulary,
        Ok(template),
        vec![step],
        false,
    )
}

fn require_unigram(model_type: i32) -> Result<()> {
    let name = match model_type {
        1 => return Ok(()),
        2 => "BPE",
        3 => "word",
        4 => "char",
        _ => "unknown",
    };
    Err(Error::invalid(format!(
        "this SentencePiece model is of type {name}, and only unigram models are supported"
    )))
}

fn piece(proto: PieceProto) -> Result<Piece> {
    let kind = match proto.kind() {
        1 => Some(Kind::Normal),
        2 => Some(Kind::Unknown),
        3 => Some(Kind::Control),
        4 => Some(Kind::UserDefined),
        5 => Some(Kind::Unused),
        6 => Kind::byte(&proto.text),
        _ => None,
    };
    let kind = kind.ok_or_else(|| {
        Error::invalid(format!(
            "the piece {:?} cannot have the type {}",
            proto.text,
            proto.kind()
        ))
    })?;
    Ok(Piece::new(proto.text, proto.score, kind))
}

impl NormalizerSpec {
    pub fn step(&self, protected: &[&str], as_suffix: bool) -> Result<Step> {
        let spacing = Spacing {
            collapse: self.remove_extra_whitespaces(),
            prefix: self.add_dummy_prefix() && !as_suffix,
            suffix: self.add_dummy_prefix() && as_suffix,
            marked: self.escape_whitespaces(),
        };
        Ok(Step::Normalize(Box::new(Normalizer::new(
            Charsmap::parse(&self.charsmap)?,
            protected,
            spacing,
        ))))
    }
}
