//! Decodes a stream into blocks of whole lines.

use std::{fmt, mem};

use encoding_rs::{Decoder, DecoderResult};
use memchr::{memchr, memchr_iter, memchr2, memrchr};

use super::Encoding;
use super::stream::{self, Stream};
use crate::interrupt::Watched;
use crate::message::message;
use crate::{Error, Note, Result, Setting};

/// How much of the text is examined, at most, to guess its encoding.
const SAMPLE: usize = 64 << 10;

const SPOILED: &str = "\u{FFFD}";

/// Whole lines of text. Each ends in `\n`, whatever it ended in before.
#[derive(Clone, Debug)]
pub struct Block {
    pub(super) text: String,
    pub(super) first_line: u64,
}

impl Block {
    #[cfg(feature = "market")]
    pub(crate) fn new(text: String, first_line: u64) -> Self {
        Self { text, first_line }
    }

    /// The lines as one string.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The lines as one string, without copying them.
    pub fn into_text(self) -> String {
        self.text
    }

    /// The number of the first line, counted from 1.
    pub fn first_line(&self) -> u64 {
        self.first_line
    }

    /// Runs of whole lines of about `bytes` each, with the number of the first.
    #[cfg(feature = "market")]
    pub(crate) fn parts(&self, bytes: usize) -> impl Iterator<Item = (u64, &str)> {
        let (mut line, mut rest) = (self.first_line, self.text());
        std::iter::from_fn(move || {
            let least = bytes.min(rest.len()).checked_sub(1)?;
            let part;
            (part, rest) = rest.split_at(least + memchr(b'\n', &rest.as_bytes()[least..])? + 1);
            let next = line + memchr_iter(b'\n', part.as_bytes()).count() as u64;
            Some((mem::replace(&mut line, next), part))
        })
    }

    /// Each line's number, and its text without the line end.
    pub fn lines(&self) -> impl Iterator<Item = (u64, &str)> {
        (self.first_line..).zip(self.text.split_terminator('\n'))
    }
}

/// What [`Lines`] needs to know of its input.
#[derive(Clone, Debug)]
pub(super) struct Decoding {
    pub(super) name: String,
    pub(super) encoding: Option<Encoding>,
    pub(super) line_limit: usize,
}

/// The text of a [`Source`](super::Source), as an iterator over blocks of lines.
///
/// A block holds the lines that have arrived, so a line typed into a pipe comes out at once.
/// Bytes that are not valid in the encoding end the text with an error, after the lines before
/// them.
pub struct Lines {
    source: Decoding,
    stream: Stream,
    buffer: Vec<u8>,
    decoded: String,
    /// Absent while all the text has been ASCII, which says nothing of its encoding.
    decoder: Option<Decoder>,
    /// Whether a fault spoils only its own line, which then holds a [`SPOILED`].
    goes_on: bool,
    at_start: bool,
    at_end: bool,
    after_cr: bool,
    /// Decoded text that no line end follows yet.
    partial: String,
    next_line: u64,
    failure: Option<Error>,
    notes: Vec<Note>,
}

impl Lines {
    pub(super) fn new(source: Decoding, stream: Stream, notes: Vec<Note>) -> Self {
        Self {
            source,
            stream,
            buffer: Vec::new(),
            decoded: String::new(),
            decoder: None,
            goes_on: false,
            at_start: true,
            at_end: false,
            after_cr: false,
            partial: String::new(),
            next_line: 1,
            failure: None,
            notes,
        }
    }

    /// For a live stream, which one garbled or endless line must not end. Its encoding is never
    /// guessed, since one garbled byte would decide it. Pass each line to [`Self::check`].
    #[cfg(feature = "market")]
    pub(crate) fn going_on(self) -> Self {
        Self {
            goes_on: true,
            ..self
        }
    }

    /// Refuses a line that a fault has spoiled.
    #[cfg(feature = "market")]
    pub(crate) fn check(line: &str) -> Result<()> {
        if line.contains(SPOILED) {
            let cause = format!(
                "{} is too long, or not valid in its encoding",
                crate::wording::shown(line)
            );
            return Err(Error::invalid(cause));
        }
        Ok(())
    }

    /// Takes the notes made so far, such as that an encoding was guessed.
    pub fn take_notes(&mut self) -> Vec<String> {
        self.take_typed_notes()
            .iter()
            .map(Note::to_string)
            .collect()
    }

    /// Takes the same notes, each with its kind and the settings that it mentions.
    pub fn take_typed_notes(&mut self) -> Vec<Note> {
        mem::take(&mut self.notes)
    }

    /// Adds blocks to `text` until it has `bytes`, and tells whether that was reached.
    #[cfg(feature = "market")]
    pub(crate) fn append_up_to(&mut self, text: &mut String, bytes: usize) -> Result<bool> {
        while text.len() < bytes {
            match self.next().transpose()? {
                Some(block) if text.is_empty() => *text = block.text,
                Some(block) => text.push_str(&block.text),
                None => return Ok(false),
            }
        }
        Ok(true)
    }

    /// Adds all the rest to `text`, within the limit on what is held.
    #[cfg(feature = "market")]
    pub(crate) fn append_all(&mut self, text: &mut String) -> Result<()> {
        // The last line may be given an end.
        if self.append_up_to(text, stream::SIZE_LIMIT + 2)? {
            return Err(stream::too_large().in_file(&self.source.name));
        }
        Ok(())
    }

    fn read_more(&mut self) -> Result<()> {
        let count = stream::read_some(&mut self.stream, &mut self.buffer);
        self.at_end = count.map_err(stream::failure)? == 0;
        Ok(())
    }

    /// Decodes one read's worth of bytes onto the end of `partial`.
    fn advance(&mut self) -> Result<()> {
        Watched::here().check()?;
        self.buffer.clear();
        self.read_more()?;
        if mem::take(&mut self.at_start) {
            self.settle_from_head()?;
        }
        if self.decoder.is_none() && !self.buffer.is_ascii() {
            self.settle_from_sample()?;
        }
        self.decode()
    }

    fn settle_from_head(&mut self) -> Result<()> {
        while !self.at_end && matches!(self.buffer[..], [0x80..=0xFF] | [0xEF, 0xBB]) {
            self.read_more()?;
        }
        if let Some((encoding, length)) = Encoding::marked(&self.buffer) {
            self.buffer.drain(..length);
            self.settle(encoding);
        } else if let Some(encoding) = self.source.encoding {
            self.settle(encoding);
        } else if let Some(encoding) = Encoding::unmarked_utf16(&self.buffer) {
            self.settle_by_guess(encoding);
        } else if let Some(encoding) = Encoding::declared(&self.buffer) {
            self.settle(encoding);
        } else if self.goes_on {
            self.settle(Encoding::UTF_8);
        }
        Ok(())
    }

    fn settle_from_sample(&mut self) -> Result<()> {
        let first = encoding_rs::Encoding::ascii_valid_up_to(&self.buffer);
        let is_enough = |rest: &[u8]| rest.len() >= SAMPLE || memchr2(b'\n', b'\r', rest).is_some();
        // After a full read, more is surely at hand, and the sample need not end with it.
        if self.buffer.len() >= stream::CHUNK && self.buffer.len() < first + SAMPLE {
            self.read_more()?;
        }
        while !self.at_end && !is_enough(&self.buffer[first..]) {
            self.read_more()?;
        }
        let end = self.buffer.len().min(first + SAMPLE);
        let sample = &self.buffer[first.saturating_sub(64)..end];
        match Encoding::legacy(sample, self.at_end && end == self.buffer.len()) {
            Some(encoding) => self.settle_by_guess(encoding),
            None => self.settle(Encoding::UTF_8),
        }
        Ok(())
    }

    fn settle(&mut self, encoding: Encoding) {
        self.decoder = Some(encoding.0.new_decoder_without_bom_handling());
    }

    fn settle_by_guess(&mut self, encoding: Encoding) {
        let note = Note::assumed(message!(
            "not UTF-8, so read as {encoding}; {} sets another",
            Setting::Encoding
        ));
        self.notes.push(note.in_file(&self.source.name));
        self.settle(encoding);
    }

    fn decode(&mut self) -> Result<()> {
        let mut ascii = Encoding::UTF_8.0.new_decoder_without_bom_handling();
        let decoder = self.decoder.as_mut().unwrap_or(&mut ascii);
        let room = decoder.max_utf8_buffer_length(self.buffer.len());
        let mut text = mem::take(&mut self.decoded);
        text.clear();
        text.reserve(room.unwrap_or_default());
        let (result, read) = if self.goes_on {
            let (_, read, _) = decoder.decode_to_string(&self.buffer, &mut text, self.at_end);
            (DecoderResult::InputEmpty, read)
        } else {
            decoder.decode_to_string_without_replacement(&self.buffer, &mut text, self.at_end)
        };
        let encoding = Encoding(decoder.encoding());
        self.append(&text);
        self.decoded = text;
        let DecoderResult::Malformed(_, after) = result else {
            return Ok(());
        };
        let before = &self.buffer[read.saturating_sub(usize::from(after) + 16)..read];
        let cause = format!(
            "the text is not valid {encoding}, at \"{}\"",
            before.escape_ascii()
        );
        Err(Error::invalid(cause).advise(message!(
            "if this is text, name its encoding with {}",
            Setting::Encoding
        )))
    }

    /// Appends text with its line ends made `\n`, though a CRLF may straddle two calls.
    fn append(&mut self, mut text: &str) {
        self.partial.reserve(text.len() + 1);
        while !text.is_empty() {
            if mem::take(&mut self.after_cr) {
                text = text.strip_prefix('\n').unwrap_or(text);
            }
            let Some(cr) = memchr(b'\r', text.as_bytes()) else {
                return self.partial.push_str(text);
            };
            self.partial.push_str(&text[..cr]);
            self.partial.push('\n');
            self.after_cr = true;
            text = &text[cr + 1..];
        }
    }

    /// Splits the whole lines off `partial`, of which the first `searched` bytes hold no line end.
    fn take_block(&mut self, searched: usize) -> Option<Block> {
        let end = searched + memrchr(b'\n', &self.partial.as_bytes()[searched..])? + 1;
        let rest = self.partial.split_off(end);
        let text = mem::replace(&mut self.partial, rest);
        let first_line = self.next_line;
        self.next_line += memchr_iter(b'\n', text.as_bytes()).count() as u64;
        Some(Block { text, first_line })
    }

    /// Drops `partial` from its first overlong line on, and reports that line.
    fn enforce_limit(&mut self) -> Result<()> {
        let limit = self.source.line_limit;
        let mut start = 0;
        while self.partial.len() - start > limit {
            let rest = &self.partial.as_bytes()[start..];
            if let Some(end) = memrchr(b'\n', &rest[..=limit]) {
                start += end + 1;
            } else if self.goes_on {
                let end = start + memchr(b'\n', rest).unwrap_or(rest.len());
                self.partial.replace_range(start..end, SPOILED);
                start += SPOILED.len();
            } else {
                self.partial.truncate(start);
                return Err(line_too_long(limit));
            }
        }
        Ok(())
    }
}

pub(super) fn line_too_long(limit: usize) -> Error {
    Error::limit(format!(
        "the line is longer than the limit of {limit} bytes"
    ))
}

impl Iterator for Lines {
    type Item = Result<Block>;

    fn next(&mut self) -> Option<Result<Block>> {
        while !self.at_end {
            // A live line may be cut short below, and so must be searched again.
            let before = if self.goes_on { 0 } else { self.partial.len() };
            let advanced = self.advance();
            self.failure = self.enforce_limit().and(advanced).err();
            if self.failure.is_some() {
                self.at_end = true;
            } else if self.at_end && !self.partial.is_empty() && !self.partial.ends_with('\n') {
                self.partial.push('\n');
            }
            if let Some(block) = self.take_block(before.min(self.partial.len())) {
                return Some(Ok(block));
            }
        }
        let failure = self.failure.take()?;
        Some(Err(failure
            .in_file(&self.source.name)
            .at_line(self.next_line)))
    }
}

impl fmt::Debug for Lines {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut lines = f.debug_struct("Lines");
        lines
            .field("source", &self.source)
            .field("next_line", &self.next_line);
        lines.finish_non_exhaustive()
    }
}
