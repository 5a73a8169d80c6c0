//! A tokenizer as a file that is mapped, and not parsed.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::Tokenizer;
use super::array::Backing;
use super::container::{self, Container, HEADER_BYTES};
use super::jieba::Jieba;
use super::learned::Crf;
use super::model::Model;
use super::sections::{Reader, Writer};
use super::unigram::Unigram;
use super::words::Words;
use crate::input::{Explanation, Source};
use crate::{Error, Result};

/// What an explanation of a compiled lexicon says before that of its source.
pub(super) const MADE_FROM: &str = ", made from ";

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Kind {
    Words,
    Jieba,
    Unigram,
    Learned,
}

#[derive(Serialize, Deserialize)]
struct Outline {
    kind: Kind,
    entries: usize,
    special: bool,
    format: String,
    records: Vec<String>,
}

pub(super) struct Compiled {
    pub model: Model,
    pub entries: usize,
    /// Whether it adds special tokens.
    pub special: bool,
    /// That of its source, with no file.
    pub explanation: Explanation,
}

impl Tokenizer {
    /// Writes this tokenizer as a compiled lexicon, whole or not at all. [`Tokenizer::read`] maps
    /// that file, so while it is in use it may be replaced, but must not be changed in place.
    ///
    /// # Errors
    /// If the file cannot be written, or the processor is big-endian.
    pub fn compile(&self, path: impl AsRef<Path>) -> Result<()> {
        require_little_endian()?;
        let Explanation {
            format, records, ..
        } = &*self.explanation;
        let mut out = Writer::default();
        out.settings(&Outline {
            kind: match *self.model {
                Model::Words(_) => Kind::Words,
                Model::Jieba(_) => Kind::Jieba,
                Model::Unigram(_) => Kind::Unigram,
                Model::Learned(_) => Kind::Learned,
            },
            entries: self.entries,
            special: !self.template.is_empty(),
            format: format.rsplit(MADE_FROM).next().unwrap_or_default().into(),
            records: records.clone(),
        });
        match &*self.model {
            Model::Words(words) => words.store(&mut out),
            Model::Jieba(jieba) => jieba.store(&mut out),
            Model::Unigram(unigram) => unigram.store(&mut out),
            Model::Learned(crf) => crf.store(&mut out),
        }
        container::save(path.as_ref(), &out.finish())
    }
}

impl Compiled {
    pub fn load(backing: &Backing, container: Container) -> Result<Self> {
        require_little_endian()?;
        let mut input = Reader::new(backing, container);
        let outline: Outline = input.settings()?;
        let model = match outline.kind {
            Kind::Words => Model::Words(Words::load(&mut input)?),
            Kind::Jieba => Model::Jieba(Jieba::load(&mut input)?),
            Kind::Unigram => Model::Unigram(Unigram::load(&mut input)?),
            Kind::Learned => Model::Learned(Crf::load(&mut input)?),
        };
        input.finish()?;
        Ok(Self {
            model,
            entries: outline.entries,
            special: outline.special,
            explanation: Explanation {
                format: outline.format,
                records: outline.records,
                ..Explanation::default()
            },
        })
    }
}

fn require_little_endian() -> Result<()> {
    if cfg!(target_endian = "big") {
        return Err(Error::invalid(
            "a compiled lexicon needs a little-endian processor",
        ));
    }
    Ok(())
}

/// The source's bytes, if it is a stored model in a file that can be mapped. Any other is read.
pub(super) fn mapped(source: &Source) -> Option<Backing<'static>> {
    let (mut file, mut header) = (File::open(source.file()?).ok()?, [0; HEADER_BYTES]);
    file.read_exact(&mut header).ok()?;
    container::is_container(&header).then(|| Backing::map(&file).ok())?
}
