//! Subword models: SentencePiece's unigram search, for its own files and for `tokenizer.json`.

mod cache;
mod charsmap;
mod draft;
mod json;
mod literals;
mod nfkc;
mod normalizer;
mod pipeline;
mod post_processor;
mod rewrite;
mod search;
mod sentencepiece;
mod stored;
mod vocab_file;
mod vocabulary;

use std::borrow::Cow;

use super::tokens::{Span, Tokens, require_memory, uncovered};
use super::trie::{Keys, Trie};
use crate::input::Source;
use crate::solve::dag::stored::Stored;
use crate::{Error, Note, Result};
use cache::Entry;
pub(super) use draft::{Draft, RESERVED};
use pipeline::{Prepared, Step, stretches};
pub(super) use post_processor::Template;
use search::{Search, WholeLine};
pub(super) use vocabulary::Vocabulary;
use vocabulary::{Kind, Piece};

/// How pieces spell a space. In prepared text it is a plain space, which is two bytes shorter and
/// leaves most lines as they were.
const SPACE_MARK: char = '▁';

/// The id on an edge over a character that no piece covers.
pub(super) const UNKNOWN: u32 = u32::MAX;
/// How far such an edge scores below the lowest piece.
const UNKNOWN_PENALTY: f32 = 10.0;

/// What the trie holds. Where no piece ends, the cost is infinite.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Scored {
    cost: f32,
    id: u32,
}

impl Scored {
    const NONE: Self = Self {
        cost: f32::INFINITY,
        id: UNKNOWN,
    };
}

pub(super) struct Unigram {
    pub vocabulary: Vocabulary,
    pub strict: bool,
    /// What kind of file it came from.
    pub format: Format,
    /// The special tokens around a text, or the name of a post-processor that is not implemented.
    template: Result<Template, String>,
    steps: Vec<Step>,
    trie: Trie<Scored>,
    unknown_cost: f32,
    /// No edge costs or gains more.
    largest_cost: f32,
    word_split: WordSplit,
}

#[derive(Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub(super) enum Format {
    SentencePiece,
    Vocab,
    TokenizerJson,
}

/// Where a line can be cut into words that no piece joins.
#[derive(Clone, Copy, PartialEq, serde::Serialize, serde::Deserialize)]
enum WordSplit {
    BeforeSpaces,
    AfterSpaces,
    Nowhere,
}

#[derive(Default)]
pub(super) struct Scratch {
    prepared: Prepared,
    search: Search,
}

impl Unigram {
    /// The model in a file, or `None` if the file is not meant as one.
    pub fn recognise(bytes: &[u8], name: &str, notes: &mut Vec<Note>) -> Result<Option<Self>> {
        if sentencepiece::is_model(bytes, name) {
            return sentencepiece::read(bytes).map(Some);
        }
        json::read(bytes, notes)
    }

    /// The model in a SentencePiece `.vocab`, or `None` if the text is not one.
    pub fn recognise_text(
        text: &str,
        source: &Source,
        notes: &mut Vec<Note>,
    ) -> Result<Option<Self>> {
        vocab_file::read(text, source, notes)
    }

    /// The special tokens that the model puts around a text.
    pub fn template(&self) -> Result<Template> {
        self.template
            .clone()
            .map_err(|name| Error::invalid(format!("the post-processor {name} is not supported")))
    }

    /// With `split`, each space starts a word, so that a piece with a space inside never matches.
    fn new(
        format: Format,
        pieces: &[Piece],
        vocabulary: Vocabulary,
        template: Result<Template, String>,
        steps: Vec<Step>,
        split: bool,
    ) -> Result<Self> {
        let mut keys = Keys::default();

        let mut values = Vec::new();
        let (mut lowest, mut before, mut after) = (f32::MAX, true, true);
        for (id, piece) in (0..).zip(pieces) {
            if !piece.score.is_finite() {
                return Err(Error::invalid(format!(
                    "the piece {:?} has the score {}",
                    piece.text, piece.score
                )));
            }
            if piece.kind == Kind::Normal {
                lowest = lowest.min(piece.score);
            }
            let inner_space = |text: &str| text.chars().skip(1).any(|c| c == ' ');
            let Some(text) = piece
                .prepared(vocabulary.marked)
                .filter(|text| !(split && inner_space(text)))
            else {
                continue;
            };
            before &= !text.trim_start_matches(' ').contains(' ');
            after &= !text.trim_end_matches(' ').contains(' ');
            keys.push(text.chars().map(u32::from));

            values.push(Scored {
                cost: -piece.score,
                id,
            });
        }
        if lowest == f32::MAX {
            return Err(Error::invalid("the model has no ordinary pieces"));
        }
        let (mut trie, nodes) = Trie::new(&keys, Scored::NONE);
        nodes
            .into_iter()
            .zip(&values)
            .for_each(|(node, &value)| trie.set(node, value));
        let unknown_cost = UNKNOWN_PENALTY - lowest;
        let largest_cost = values
            .iter()
            .fold(unknown_cost.abs(), |largest, Scored { cost, .. }| {
                cost.abs().max(largest)
            });
        let word_split = match (before, after) {
            (true, _) => WordSplit::BeforeSpaces,
            (_, true) => WordSplit::AfterSpaces,
            _ => WordSplit::Nowhere,
        };
        let strict = vocabulary.unknown.is_none();
        Ok(Self {
            template,
            vocabulary,
            strict,
            format,
            steps,
            trie,
            unknown_cost,
            largest_cost,
            word_split,
        })
    }

    /// The piece at a node of the trie, or the unknown one.
    #[inline]
    fn piece(&self, node: u32) -> Scored {
        match node {
            UNKNOWN => Scored {
                cost: self.unknown_cost,
                id: UNKNOWN,
            },
            _ => self.trie.value(node),
        }
    }

    /// The longest stretch of a line that is searched at once, or about that.
    fn longest_word<'a>(&self, line: &'a str) -> &'a str {
        let words = line.split(|c| c == ' ' && self.word_split != WordSplit::Nowhere);
        words.max_by_key(|word| word.len()).unwrap_or_default()
    }

    /// Whether characters that no piece covers get an edge.
    fn allows_unknown(&self) -> bool {
        !self.strict || self.vocabulary.bytes.is_some()
    }

    pub fn best(&self, line: &str, scratch: &mut Scratch, tokens: &mut Tokens) -> Result<()> {
        self.search::<true>(line, scratch, tokens)?;
        self.locate(line, &scratch.prepared, tokens);
        Ok(())
    }

    /// As [`best`](Self::best), but with offsets into the prepared text. Unless it is
    /// `DETAILED`, only the ids are to be relied on.
    pub fn search<const DETAILED: bool>(
        &self,
        line: &str,
        scratch: &mut Scratch,
        tokens: &mut Tokens,
    ) -> Result<()> {
        let Scratch { prepared, search } = scratch;
        require_memory(line, || "")?;
        prepared.run(&self.steps, line)?;
        require_memory(prepared.text(), || self.longest_word(prepared.text()))?;
        let mut output = Output {
            model: self,
            text: prepared.text(),
            tokens,
        };
        search.start_line();
        for (free, claim) in stretches(prepared.text(), prepared.claims()) {
            search
                .run::<DETAILED>(free, &mut output)
                .map_err(|at| stuck(line, prepared, at))?;
            if let Some(claim) = claim {
                output.push(Span::new(claim.range.clone(), claim.id));
            }
        }
        Ok(())
    }

    /// Moves the tokens' offsets from the prepared text to the line, as the file's own library does.
    fn locate(&self, line: &str, prepared: &Prepared, tokens: &mut Tokens) {
        if self.format != Format::TokenizerJson {
            return prepared.trace(tokens.offsets.as_flattened_mut());
        }
        if self.vocabulary.bytes.is_some() {
            // Each byte of a run of unknown characters stands for the whole run.
            let is_byte = |&id: &u32| matches!(self.vocabulary.kind(id), Kind::Byte(_));
            let mut rest = tokens.offsets.as_mut_slice();
            for ids in tokens.ids.chunk_by(|a, b| is_byte(a) && is_byte(b)) {
                let run;
                (run, rest) = rest.split_at_mut(ids.len());
                run.fill([run[0][0], run[ids.len() - 1][1]]);
            }
        }
        prepared.align(&self.steps, line, &mut tokens.offsets);
    }

    /// The whole line's lattice, whose spans lie in [`Scratch::text`].
    pub fn lattice(&self, line: &str, scratch: &mut Scratch) -> Result<Stored<Span>> {
        let prepared = &mut scratch.prepared;
        prepared.run(&self.steps, line)?;
        let text = prepared.text();
        let starts: Vec<usize> = text
            .char_indices()
            .map(|(at, _)| at)
            .chain([text.len()])
            .collect();
        let lattice = Stored::new(&mut WholeLine::new(self, prepared, &starts));
        if lattice.last_reached() != lattice.last_vertex() {
            return Err(stuck(line, prepared, starts[lattice.last_reached()]));
        }
        Ok(lattice.retag(|edge| {
            Span::new(
                starts[edge.from as usize]..starts[edge.to as usize],
                edge.tag,
            )
        }))
    }

    /// Turns a path through the last [`lattice`](Self::lattice) into tokens.
    pub fn follow(
        &self,
        line: &str,
        path: impl Iterator<Item = Span>,
        scratch: &Scratch,
        tokens: &mut Tokens,
    ) {
        let mut output = Output {
            model: self,
            text: scratch.text(),
            tokens,
        };
        path.for_each(|span| output.push(span));
        self.locate(line, &scratch.prepared, tokens);
    }

    /// Prepared text as pieces spell it.
    pub fn spell<'a>(&self, text: &'a str) -> Cow<'a, str> {
        if self.vocabulary.marked && text.contains(' ') {
            text.replace(' ', SPACE_MARK.encode_utf8(&mut [0; 4]))
                .into()
        } else {
            text.into()
        }
    }
}

impl Scratch {
    /// The last line, as the search saw it.
    pub fn text(&self) -> &str {
        self.prepared.text()
    }
}

fn stuck(line: &str, prepared: &Prepared, at: usize) -> Error {
    let mut at = [at as u32];
    prepared.trace(&mut at);
    uncovered(line, at[0] as usize)
}

/// Collects the edges of a path as tokens, with offsets into the prepared text.
struct Output<'a> {
    model: &'a Unigram,
    text: &'a str,
    tokens: &'a mut Tokens,
}

impl Output<'_> {
    /// Adds pieces with their bytes from `start` on, and returns `sum` with their costs added.
    #[inline]
    fn push_word(
        &mut self,
        start: usize,
        pieces: impl Iterator<Item = (Scored, u32)>,
        mut sum: f32,
    ) -> f32 {
        let mut start = start as u32;
        for (Scored { cost, id }, length) in pieces {
            self.push(Span {
                start,
                end: start + length,
                id,
            });
            self.tokens.score -= f64::from(cost);
            (start, sum) = (start + length, sum + cost);
        }
        sum
    }

    /// As [`push_word`](Self::push_word), but with no branch on the number of pieces: it adds every
    /// place of the entry, and then drops the vacant ones, which cost nothing.
    #[inline(always)]
    fn push_cached<const DETAILED: bool>(&mut self, start: usize, entry: &Entry, sum: f32) -> f32 {
        if entry.has_unknown() {
            return self.push_word(start, entry.pieces(), sum);
        }
        let Tokens {
            ids,
            offsets,
            score,
            ..
        } = self.tokens;
        let count = ids.len() + entry.count();
        ids.extend_from_slice(&entry.ids);
        ids.truncate(count);
        if DETAILED {
            let mut end = start as u32;
            offsets.extend_from_slice(&entry.lengths().map(|length| {
                end += length;
                [end - length, end]
            }));
            offsets.truncate(count);
            *score = (entry.costs.iter()).fold(*score, |score, &cost| score - f64::from(cost));
        }
        entry.costs.iter().fold(sum, |sum, cost| sum + cost)
    }

    #[inline(always)]
    fn push(&mut self, span: Span) {
        if span.id == UNKNOWN {
            self.push_unknown(span);
        } else {
            self.tokens.offsets.push([span.start, span.end]);
            self.tokens.ids.push(span.id);
        }
    }

    /// An unknown character becomes byte pieces, or else joins the unknown token before it.
    #[inline(never)]
    fn push_unknown(&mut self, span: Span) {
        let Self { model, tokens, .. } = self;
        let spelled = model.spell(&self.text[span.range()]);
        if let Some(bytes) = &model.vocabulary.bytes {
            // The last byte carries the character's range, and the others are empty.
            tokens
                .ids
                .extend(spelled.bytes().map(|byte| bytes[usize::from(byte)]));
            let empty = std::iter::repeat_n([span.start; 2], spelled.len() - 1);
            tokens.offsets.extend(empty);
            tokens.offsets.push([span.start, span.end]);
            return;
        }
        tokens.unknown_text.push_str(&spelled);
        let text_end = tokens.unknown_text.len() as u32;
        match (tokens.unknowns.last_mut(), tokens.offsets.last_mut()) {
            (Some((token, end)), Some(offsets)) if *token as usize + 1 == tokens.ids.len() => {
                (*end, offsets[1]) = (text_end, span.end)
            }
            _ => {
                tokens.unknowns.push((tokens.ids.len() as u32, text_end));
                tokens.offsets.push([span.start, span.end]);
                tokens.ids.extend(model.vocabulary.unknown);
            }
        }
    }
}

impl Piece {
    /// What the piece matches in prepared text, if it can match at all.
    fn prepared(&self, marked: bool) -> Option<Cow<'_, str>> {
        let matches =
            matches!(self.kind, Kind::Normal | Kind::UserDefined) && !self.text.is_empty();
        match (matches, marked) {
            (true, false) => Some(self.text.as_str().into()),
            (true, true) if !self.text.contains(' ') => {
                Some(self.text.replace(SPACE_MARK, " ").into())
            }
            _ => None,
        }
    }
}
