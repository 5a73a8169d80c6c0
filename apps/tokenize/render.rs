//! Answers one line, as text, ids or JSON.

use std::io::{self, IsTerminal, Write};
use std::time::Instant;

use bellford::segment::{Segmentation, Tokenizer, Worker};
use bellford::{Engine, Error, ErrorKind};
use serde::Serialize;

use super::args::{Args, Format};
use super::common::{self, Failure, escape};
use super::dot;
use super::figures::short;

/// All that a thread needs to answer lines.
pub struct Job {
    pub tokenizer: Tokenizer,
    alternatives: Option<Alternatives>,
    format: Format,
    delimiter: String,
    /// On a terminal, control codes in tokens are spelled out. A pipe gets the text as it is.
    escapes: bool,
    /// Present if JSON is to carry statistics.
    stats: Option<(Engine, f64)>,
}

#[derive(Clone, Copy)]
enum Alternatives {
    Best(usize),
    Drawn { count: usize, seed: u64, alpha: f64 },
}

#[derive(Serialize)]
pub struct Stats {
    engine: String,
    load_seconds: f64,
    solve_seconds: f64,
    bytes: u64,
    tokens: u64,
}

impl Job {
    pub fn new(args: &Args, tokenizer: Tokenizer, load_seconds: f64) -> Self {
        let seed = args.seed.unwrap_or_else(|| fastrand::u64(..));
        let drawn = args.sample.map(|count| Alternatives::Drawn {
            count: count as usize,
            seed,
            alpha: args.alpha,
        });
        Self {
            tokenizer,
            alternatives: args
                .nbest
                .map(|count| Alternatives::Best(count as usize))
                .or(drawn),
            format: args.format,
            delimiter: args.delimiter(),
            escapes: io::stdout().is_terminal(),
            stats: (args.shared.stats && args.format == Format::Json)
                .then(|| (args.engine(), load_seconds)),
        }
    }

    /// Starts a clock if JSON is to carry statistics.
    pub fn clock(&self) -> Option<Instant> {
        self.stats.map(|_| Instant::now())
    }

    pub fn stats(&self, clock: Option<Instant>, bytes: u64, tokens: u64) -> Option<Stats> {
        let (engine, load_seconds) = self.stats?;
        let solve_seconds = clock?.elapsed().as_secs_f64();
        Some(Stats {
            engine: engine.to_string(),
            load_seconds,
            solve_seconds,
            bytes,
            tokens,
        })
    }

    /// Writes the answer to the line with this number, and returns how many tokens it has.
    pub fn line(
        &self,
        worker: &mut Worker,
        number: u64,
        text: &str,
        out: &mut Vec<u8>,
    ) -> Result<usize, Failure> {
        if self.format == Format::Dot {
            let candidates = worker.candidates(text)?;
            dot::write(out, &candidates)?;
            return Ok(candidates
                .iter()
                .filter(|candidate| candidate.is_best)
                .count());
        }
        let clock = self.clock();
        let alternatives = match self.alternatives {
            None => None,
            Some(Alternatives::Best(count)) => Some(worker.nbest(text, count)?),
            // Each line has its own seed, so the draws do not depend on which thread makes them.
            Some(Alternatives::Drawn { count, seed, alpha }) => {
                let seed = seed ^ fastrand::Rng::with_seed(number).u64(..);
                Some(worker.sample_with_alpha(text, count, seed, alpha)?)
            }
        };
        if self.format == Format::Ids && alternatives.is_none() {
            let ids = worker.encode(text)?;
            self.make_room(out, text, ids.len())?;
            self.write_ids(ids, out);
            return Ok(ids.len());
        }
        let best = worker.segment(text)?;
        let tokens = best.offsets().len();
        self.make_room(out, text, tokens)?;
        if self.format == Format::Json {
            let stats = self.stats(clock, text.len() as u64, tokens as u64);
            common::write_json(
                out,
                &Json {
                    best: &best,
                    alternatives: alternatives.as_deref(),
                    stats,
                },
            )?;
        } else if let Some(alternatives) = alternatives {
            self.write_scored(&alternatives, out)?;
        } else {
            self.write_plain(&best, out)?;
        }
        Ok(tokens)
    }

    /// Refuses an answer that would not fit in memory, where growing `out` would abort.
    #[inline]
    fn make_room(&self, out: &mut Vec<u8>, text: &str, tokens: usize) -> Result<(), Failure> {
        const FEW_TOKENS: usize = 1 << 20;
        let bytes_each = if self.format == Format::Json {
            36
        } else {
            3 + self.delimiter.len()
        };
        if tokens < FEW_TOKENS || out.try_reserve(text.len() + tokens * bytes_each).is_ok() {
            return Ok(());
        }
        let cause = format!("{tokens} tokens on one line need more memory than the system gives");
        Err(Error::new(ErrorKind::Limit, cause).into())
    }

    /// A line for each alternative, with its score before a tab, and then an empty line.
    fn write_scored(
        &self,
        alternatives: &[Segmentation],
        out: &mut Vec<u8>,
    ) -> Result<(), Failure> {
        for alternative in alternatives {
            write!(out, "{}\t", short(alternative.score()))?;
            self.write_plain(alternative, out)?;
        }
        Ok(writeln!(out)?)
    }

    fn write_plain(&self, segmentation: &Segmentation, out: &mut Vec<u8>) -> Result<(), Failure> {
        if self.format == Format::Ids {
            self.write_ids(segmentation.ids()?, out);
        } else if self.escapes {
            self.join(segmentation.tokens(), out, |token, out| {
                out.extend(escape::terminal(token).as_bytes())
            });
        } else {
            self.join(segmentation.tokens(), out, |token, out| {
                out.extend(token.as_bytes())
            });
        }
        Ok(())
    }

    fn write_ids(&self, ids: &[u32], out: &mut Vec<u8>) {
        const RUN: usize = 64;
        let (&[delimiter], true) = (
            self.delimiter.as_bytes(),
            ids.iter().all(|&id| id < SHORT_IDS),
        ) else {
            return self.join(ids, out, |&id, out| write_id(id, out));
        };
        let mut text = [0; 8 * RUN];
        for run in ids.chunks(RUN) {
            let end = run.iter().fold(0, |end, &id| {
                let (word, length) = digits_and(id, delimiter);
                text[end..][..8].copy_from_slice(&word);
                end + length
            });
            out.extend_from_slice(&text[..end]);
        }
        out.truncate(out.len() - ids.len().min(1));
        out.push(b'\n');
    }

    fn join<T>(
        &self,
        items: impl IntoIterator<Item = T>,
        out: &mut Vec<u8>,
        write: impl Fn(T, &mut Vec<u8>),
    ) {
        for (index, item) in items.into_iter().enumerate() {
            match self.delimiter.as_bytes() {
                _ if index == 0 => {}
                &[byte] => out.push(byte),
                bytes => out.extend(bytes),
            }
            write(item, out);
        }
        out.push(b'\n');
    }
}

fn write_id(id: u32, out: &mut Vec<u8>) {
    if id < SHORT_IDS {
        let (word, length) = digits_and(id, 0);
        out.extend_from_slice(&word[..length - 1]);
    } else {
        out.extend(id.to_string().bytes());
    }
}

/// An id below this fits in one word with its delimiter.
const SHORT_IDS: u32 = 10_000_000;

/// A short id and a delimiter, and their length.
///
/// With no branch on the number of digits, which a processor cannot foresee: each step halves the
/// groups of digits side by side in one word, and the leading zeros are then shifted out.
#[inline]
fn digits_and(id: u32, delimiter: u8) -> ([u8; 8], usize) {
    let fours = u64::from(id / 10_000) | u64::from(id % 10_000) << 32;
    let hundreds = ((fours * 10_486) >> 20) & 0x7f_0000_007f;
    let twos = (fours - 100 * hundreds) << 16 | hundreds;
    let tens = ((twos * 103) >> 10) & 0xf_000f_000f_000f;
    let digits = (twos - 10 * tens) << 8 | tens;
    let seven = digits >> 8;
    let zeros = (seven | 1 << 48).trailing_zeros() / 8;
    let text = seven | 0x30_3030_3030_3030 | u64::from(delimiter) << 56;
    ((text >> (8 * zeros)).to_le_bytes(), 8 - zeros as usize)
}

#[derive(Serialize)]
struct Json<'a> {
    #[serde(flatten)]
    best: &'a Segmentation<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    alternatives: Option<&'a [Segmentation<'a>]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    stats: Option<Stats>,
}

#[cfg(test)]
mod tests {
    #[test]
    fn ids_are_written_in_decimal() {
        for id in (0..300_000).chain((0..u32::MAX).step_by(9_973)) {
            let mut out = Vec::new();
            super::write_id(id, &mut out);
            assert_eq!(out, id.to_string().as_bytes());
        }
    }

    #[test]
    fn a_short_id_is_followed_by_its_delimiter() {
        for id in (0..300_000).chain((0..super::SHORT_IDS).rev().step_by(997)) {
            let (word, length) = super::digits_and(id, b',');
            assert_eq!(&word[..length], format!("{id},").as_bytes());
        }
    }
}
