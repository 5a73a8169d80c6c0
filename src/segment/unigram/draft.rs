//! A SentencePiece model that is being learned: its settings are fixed, and its pieces are to come.

use prost::Message;

use super::charsmap::Charsmap;
use super::literals::Literals;
use super::pipeline::{Prepared, Step};
use super::sentencepiece::{ModelProto, NormalizerSpec, PieceProto, TrainerSpec};
use super::{SPACE_MARK, nfkc};
use crate::Result;

/// The first pieces, at the ids that SentencePiece expects of them.
pub(in crate::segment) const RESERVED: [&str; 3] = ["<unk>", "<s>", "</s>"];

// The types of pieces in the protocol buffer.
const NORMAL: i32 = 1;
const UNKNOWN: i32 = 2;
const CONTROL: i32 = 3;
const USER_DEFINED: i32 = 4;
const BYTE: i32 = 6;

pub(in crate::segment) struct Draft<'a> {
    user_pieces: &'a [String],
    literals: Option<Literals>,
    byte_fallback: bool,
    normalizer: NormalizerSpec,
    step: Step,
}

impl<'a> Draft<'a> {
    pub fn new(user_pieces: &'a [String], byte_fallback: bool, nfkc: bool) -> Result<Self> {
        let (name, charsmap) = match nfkc {
            true => ("nmt_nfkc", Charsmap::compile(&nfkc::rules())),
            false => ("identity", Vec::new()),
        };
        let normalizer = NormalizerSpec {
            name: Some(name.into()),
            charsmap,
            ..NormalizerSpec::default()
        };
        let protected: Vec<_> = user_pieces.iter().map(String::as_str).collect();
        Ok(Self {
            step: normalizer.step(&protected, false)?,
            literals: (!protected.is_empty()).then(|| Literals::new(protected)),
            user_pieces,
            byte_fallback,
            normalizer,
        })
    }

    /// How many pieces are not learned.
    pub fn fixed_pieces(&self) -> usize {
        RESERVED.len() + self.user_pieces.len() + 256 * usize::from(self.byte_fallback)
    }

    /// Lines as the model will see them, with a line end in place of each user piece.
    pub fn normalize(&self, lines: &str) -> Result<String> {
        let mut prepared = Prepared::default();
        let mut normal = String::with_capacity(lines.len() + lines.len() / 8);
        for line in lines.split_terminator('\n') {
            prepared.run(std::slice::from_ref(&self.step), line)?;
            let (text, mut start) = (prepared.text(), 0);
            if let Some(literals) = &self.literals {
                for (at, _) in text.char_indices() {
                    if at >= start
                        && let Some((length, _)) = literals.longest(&text.as_bytes()[at..])
                    {
                        normal.extend([&text[start..at], "\n"]);
                        start = at + length;
                    }
                }
            }
            normal.extend([&text[start..], "\n"]);
        }
        Ok(normal)
    }

    /// The `.model` file with these pieces, in which a space is still a space.
    pub fn to_bytes(&self, learned: Vec<(String, f32)>, coverage: f64) -> Vec<u8> {
        let piece = |text: String, score, kind| PieceProto {
            text,
            score,
            kind: Some(kind),
        };
        let reserved = RESERVED.into_iter().zip([UNKNOWN, CONTROL, CONTROL]);
        let mut pieces: Vec<_> =
            (reserved.map(|(text, kind)| piece(text.into(), 0.0, kind))).collect();
        pieces.extend((self.user_pieces.iter()).map(|text| piece(text.clone(), 0.0, USER_DEFINED)));
        if self.byte_fallback {
            pieces.extend((0..=u8::MAX).map(|byte| piece(format!("<0x{byte:02X}>"), 0.0, BYTE)));
        }
        let mark = SPACE_MARK.to_string();
        for (text, score) in learned {
            pieces.push(piece(text.replace(' ', &mark), score, NORMAL));
        }
        let trainer = TrainerSpec {
            model_type: Some(1),
            vocab_size: Some(pieces.len() as i32),
            character_coverage: Some(coverage as f32),
            user_defined_symbols: self.user_pieces.to_vec(),
            byte_fallback: self.byte_fallback,
            ..TrainerSpec::default()
        };
        let model = ModelProto {
            pieces,
            trainer: Some(trainer),
            normalizer: Some(self.normalizer.clone()),
            denormalizer: None,
        };
        model.encode_to_vec()
    }
}
