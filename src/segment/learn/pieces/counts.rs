//! Streams text into counts of distinct words, in bounded memory.
//!
//! A word is a stretch that a piece may span. As in SentencePiece it has one script, and a space
//! only at its start.

use std::hash::BuildHasher;
use std::sync::LazyLock;

use foldhash::HashMap;
use rayon::prelude::*;
use unicode_script::{Script, UnicodeScript};

use crate::input::Source;
use crate::segment::learn::progress::Progress;
use crate::segment::unigram::Draft;
use crate::{Note, Result};

/// The text that is counted before the cap is looked at, and the part of it for one task. Both
/// depend on the text alone, so the sample does not depend on the threads or on how a pipe fills.
const BATCH_BYTES: usize = 1 << 21;
const TASK_BYTES: usize = 1 << 18;
/// A longer word is cut, which loses only the few substrings across the cut.
const LONGEST_WORD: usize = 1024;
/// The most memory that any stage of learning holds for a word, and for each of its characters.
const WORD_BYTES: usize = 96;
const CHARACTER_BYTES: usize = 40;

pub(super) struct Counts {
    pub words: HashMap<Box<str>, f64>,
    /// These stay exact when words are sampled.
    pub characters: HashMap<char, u64>,
    pub lines: usize,
    /// A sampled word stands for this many, and 1 means that none is sampled.
    pub threshold: f64,
    bytes: usize,
    cap: usize,
    samplings: u64,
}

fn footprint(word: &str) -> usize {
    WORD_BYTES + CHARACTER_BYTES * word.chars().count()
}

impl Counts {
    pub fn new(cap: usize) -> Self {
        Self {
            words: HashMap::default(),
            characters: HashMap::default(),
            lines: 0,
            threshold: 1.0,
            bytes: 0,
            cap,
            samplings: 0,
        }
    }

    pub fn read(
        &mut self,
        source: &Source,
        draft: &Draft,
        notes: &mut Vec<Note>,
        progress: &mut Progress,
    ) -> Result<()> {
        let (mut blocks, mut batch) = (source.lines()?, String::new());
        for block in &mut blocks {
            for (_, line) in block?.lines() {
                self.lines += 1;
                for part in parts(line) {
                    batch.push_str(part);
                    batch.push('\n');
                    if batch.len() >= BATCH_BYTES {
                        self.add(&batch, draft)?;
                        batch.clear();
                        progress.report(format_args!("counted {} lines", self.lines))?;
                    }
                }
            }
        }
        notes.extend(blocks.take_typed_notes());
        self.add(&batch, draft)
    }

    fn add(&mut self, mut batch: &str, draft: &Draft) -> Result<()> {
        let mut tasks = Vec::new();
        while !batch.is_empty() {
            let rest = batch.as_bytes().get(TASK_BYTES..).unwrap_or_default();
            let end = memchr::memchr(b'\n', rest).map_or(batch.len(), |at| TASK_BYTES + at + 1);
            tasks.push(&batch[..end]);
            batch = &batch[end..];
        }
        let texts = tasks.par_iter().map(|task| draft.normalize(task));
        let texts = texts.collect::<Result<Vec<_>>>()?;
        let counted: Vec<_> = texts.par_iter().map(|text| count(text)).collect();
        for (words, characters) in counted {
            for (word, count) in words {
                if let Some(known) = self.words.get_mut(word) {
                    *known += f64::from(count);
                } else {
                    self.words.insert(word.into(), count.into());
                    self.bytes += footprint(word);
                }
            }
            for (c, count) in characters {
                *self.characters.entry(c).or_default() += count;
            }
            if self.bytes > self.cap {
                self.sample();
            }
        }
        Ok(())
    }

    /// Priority sampling (Duffield, Lund and Thorup, 2007), down to three quarters of the cap. A
    /// word stays if its count over a random share passes a threshold, and then counts at least
    /// that much, so that every expected count is unchanged.
    fn sample(&mut self) {
        self.samplings += 1;
        let hasher = foldhash::quality::FixedState::with_seed(self.samplings);
        let priority = |word: &str, count: f64| {
            count * 2_f64.powi(53) / ((hasher.hash_one(word) >> 11) + 1) as f64
        };
        let words = self.words.iter();
        let mut ranked: Vec<_> =
            (words.map(|(word, &count)| (priority(word, count), footprint(word)))).collect();
        ranked.par_sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        let mut bytes = 0;
        let first_dropped = ranked.iter().find(|(_, footprint)| {
            bytes += footprint;
            bytes > self.cap / 4 * 3
        });
        let threshold = first_dropped.map_or(1.0, |&(priority, _)| priority);
        self.words.retain(|word, count| {
            let stays = priority(word, *count) > threshold;
            *count = count.max(threshold.round());
            stays
        });
        self.bytes = self.words.keys().map(|word| footprint(word)).sum();
        self.threshold = self.threshold.max(threshold);
    }
}

/// A line in parts that fit a task, cut at spaces if it has any.
fn parts(mut line: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let fitting = (0..=TASK_BYTES.min(line.len())).rfind(|&end| line.is_char_boundary(end))?;
        let space = (fitting < line.len()).then(|| line[..fitting].rfind(' ').filter(|&at| at > 0));
        let part;
        (part, line) = line.split_at(space.flatten().unwrap_or(fitting));
        (!part.is_empty()).then_some(part)
    })
}

/// The words and the characters of normalised lines.
fn count(text: &str) -> (HashMap<&str, u32>, HashMap<char, u64>) {
    let (mut words, mut characters) = (HashMap::<&str, u32>::default(), HashMap::default());
    let scripts = &**SCRIPTS;
    for line in text.split('\n').filter(|line| !line.is_empty()) {
        // A space goes with any script.
        let (mut start, mut current) = (0, None);
        for (at, c) in line.char_indices() {
            let script = (scripts.get(c as usize).copied()).unwrap_or_else(|| script(c));
            let is_new = script != Script::Inherited && current.is_some_and(|old| old != script);
            if at > start && (c == ' ' || is_new || at - start >= LONGEST_WORD) {
                *words.entry(&line[start..at]).or_default() += 1;
                start = at;
            }
            current = match script {
                _ if c == ' ' => None,
                Script::Inherited => current,
                _ => Some(script),
            };
        }
        *words.entry(&line[start..]).or_default() += 1;
    }
    for (word, &count) in &words {
        for c in word.chars() {
            *characters.entry(c).or_default() += u64::from(count);
        }
    }
    (words, characters)
}

/// [`script`] for the Basic Multilingual Plane.
static SCRIPTS: LazyLock<Vec<Script>> = LazyLock::new(|| {
    let of_code = |code| char::from_u32(code).map_or(Script::Unknown, script);
    (0..0x10000).map(of_code).collect()
});

/// Japanese counts as one script.
fn script(c: char) -> Script {
    match c.script() {
        Script::Hiragana | Script::Katakana => Script::Han,
        _ if c == 'ー' => Script::Han,
        script => script,
    }
}
