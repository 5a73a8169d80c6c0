//! jieba's segmentation with its HMM off, to the last tie.
//!
//! jieba sums from right to left, and rounding depends on that order. So the text and the words are
//! reversed here: vertex `v` is the position `v` characters before the end.

use super::sections::{Reader, Writer};
use super::tokens::{Span, Tokens};
use super::trie::{Keys, ROOT, Trie};
use super::word_list::Entry;
use crate::Result;
use crate::solve::dag::stored::Stored;
use crate::solve::dag::viterbi::{self, Best, Edges};

/// The tag of a listed word.
pub(super) const WORD: u32 = 0;
/// The tag of a character at which no word starts. It counts 1.
const LONE: u32 = u32::MAX;
/// The tag of a character that jieba does not segment. It scores nothing.
const OUTSIDE: u32 = u32::MAX - 1;

pub(super) struct Jieba {
    /// The logarithm of each word's count.
    trie: Trie<f64>,
    log_total: f64,
}

#[derive(Default)]
pub(super) struct Scratch {
    /// By vertex: the byte at which it lies, and the character before it.
    bytes: Vec<u32>,
    codes: Vec<u32>,
    /// By vertex: whether a word starts there.
    started: Vec<bool>,
    labels: Vec<Best<f64, u32>>,
}

#[inline]
fn is_segmented(c: char) -> bool {
    matches!(
        c,
        '\u{4e00}'..='\u{9fd5}' | '+' | '#' | '&' | '.' | '_' | '%' | '-'
    ) || c.is_ascii_alphanumeric()
}

/// The code of every character outside the runs that jieba segments.
const OUTSIDE_CODE: u32 = u32::MAX;

impl Jieba {
    /// A later entry replaces an earlier one, but both add to the total.
    pub fn new(words: &[Entry], user: &[Entry]) -> Self {
        let mut keys = Keys::default();
        for entry in words.iter().chain(user) {
            let reachable = entry.word.chars().all(is_segmented);
            keys.push(
                entry
                    .word
                    .chars()
                    .rev()
                    .map(u32::from)
                    .filter(|_| reachable),
            );
        }
        let (trie, nodes) = Trie::new(&keys, f64::NEG_INFINITY);
        let mut jieba = Self {
            trie,
            log_total: 0.0,
        };
        let mut total = 0.0_f64;
        for (entry, &node) in words.iter().zip(&nodes) {
            let count = entry.number.unwrap_or_default();
            jieba.trie.set(node, count.ln());
            total += count;
        }
        for (entry, &node) in user.iter().zip(&nodes[words.len()..]) {
            jieba.log_total = total.ln();
            let count = entry
                .number
                .unwrap_or_else(|| jieba.count_to_stay_whole(entry.word, total));
            jieba.trie.set(node, count.ln());
            total += count;
        }
        jieba.log_total = total.ln();
        jieba
    }

    pub fn store(&self, out: &mut Writer) {
        out.array(&[self.log_total]);
        self.trie.store(out);
    }

    pub fn load(input: &mut Reader) -> Result<Self> {
        /// Above the logarithm of any count.
        const LARGEST: f64 = 1e3;
        let [log_total] = input.numbers::<f64, 1>()?;
        input.require("counts", || log_total.abs() < LARGEST)?;
        let is_sound = |log: f64| (log.abs() < LARGEST) | (log == f64::NEG_INFINITY);
        let trie = Trie::load(input, is_sound)?;
        Ok(Self { trie, log_total })
    }

    /// jieba's `suggest_freq`.
    fn count_to_stay_whole(&self, word: &str, total: f64) -> f64 {
        let count = |word: &str| {
            let codes: Vec<_> = word
                .chars()
                .rev()
                .map(|c| self.trie.code(c.into()))
                .collect();
            self.trie
                .descend(ROOT, &codes)
                .map_or(1.0, |node| self.trie.value(node).exp().round().max(1.0))
        };
        let mut tokens = Tokens::default();
        self.best(word, &mut Scratch::default(), &mut tokens);
        let parts = tokens
            .offsets
            .iter()
            .map(|&[start, end]| &word[start as usize..end as usize]);
        let share: f64 = parts.map(|part| count(part) / total).product();
        ((share * total).floor() + 1.0).max(count(word))
    }

    pub fn best(&self, text: &str, scratch: &mut Scratch, tokens: &mut Tokens) {
        self.read(text, scratch);
        let Scratch {
            bytes,
            codes,
            started,
            labels,
        } = scratch;
        // jieba sums each run from zero.
        viterbi::solve_with(
            &mut Lattice {
                model: self,
                codes,
                started,
            },
            [(0, Best::source(0.0))],
            labels,
            |pending| {
                if pending[0].tag == OUTSIDE {
                    tokens.score -= std::mem::take(&mut pending[0].cost);
                }
            },
        );
        let mut vertex = codes.len();
        tokens.score -= labels[vertex].cost;
        let path = std::iter::from_fn(|| {
            let Best { parent, tag, .. } = *labels.get(vertex).filter(|_| vertex != 0)?;
            let start = bytes[std::mem::replace(&mut vertex, parent as usize)];
            Some(Span {
                start,
                end: bytes[vertex],
                id: tag,
            })
        });
        follow(text, path, tokens);
    }

    /// The lattice, whose paths run from the end of the text to its start.
    pub fn lattice(&self, text: &str, scratch: &mut Scratch) -> Stored<Span> {
        self.read(text, scratch);
        let Scratch {
            bytes,
            codes,
            started,
            ..
        } = scratch;
        let lattice = Stored::new(&mut Lattice {
            model: self,
            codes,
            started,
        });
        lattice.retag(|edge| Span {
            start: bytes[edge.to as usize],
            end: bytes[edge.from as usize],
            id: edge.tag,
        })
    }

    fn read(&self, text: &str, scratch: &mut Scratch) {
        let Scratch {
            bytes,
            codes,
            started,
            ..
        } = scratch;
        bytes.clear();
        codes.clear();
        bytes.push(text.len() as u32);
        for (at, c) in text.char_indices().rev() {
            bytes.push(at as u32);
            codes.push(if is_segmented(c) {
                self.trie.code(c.into())
            } else {
                OUTSIDE_CODE
            });
        }
        started.clear();
        started.resize(bytes.len(), false);
    }
}

/// Turns a path, from left to right, into tokens. Single ASCII letters and digits in a row are joined.
pub(super) fn follow(text: &str, path: impl Iterator<Item = Span>, tokens: &mut Tokens) {
    let mut joining = false;
    for Span { start, end, .. } in path {
        let joins = end - start == 1 && text.as_bytes()[start as usize].is_ascii_alphanumeric();
        match tokens.offsets.last_mut() {
            Some(last) if joining && joins => last[1] = end,
            _ => tokens.offsets.push([start, end]),
        }
        joining = joins;
    }
}

struct Lattice<'a> {
    model: &'a Jieba,
    codes: &'a [u32],
    started: &'a mut [bool],
}

impl Edges for Lattice<'_> {
    type Cost = f64;
    type Tag = u32;

    fn vertices(&self) -> usize {
        self.codes.len() + 1
    }

    #[inline]
    fn leaving(&mut self, from: usize, mut edge: impl FnMut(usize, f64, u32)) {
        let Some(&code) = self.codes.get(from) else {
            return;
        };
        if code == OUTSIDE_CODE {
            return edge(from + 1, 0.0, OUTSIDE);
        }
        let log_total = self.model.log_total;
        self.model
            .trie
            .prefixes(self.codes, from, |to, _, log_count| {
                self.started[to] |= log_count > f64::NEG_INFINITY;
                edge(to, log_total - log_count, WORD);
            });
        // Every word that starts at the next vertex has been seen by now.
        if !self.started[from + 1] {
            edge(from + 1, log_total, LONE);
        }
    }
}
