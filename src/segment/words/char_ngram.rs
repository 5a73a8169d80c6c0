//! The probability of a string of letters as a word that is out of vocabulary (OOV).
//!
//! This is a letter 4-gram model, trained on the list's own words, each counted once, and smoothed
//! by Witten and Bell's method over Kneser and Ney's counts of contexts.

use crate::Result;
use crate::segment::array::Array;
use crate::segment::sections::{Reader, Writer, every};
use crate::segment::trie::ABSENT;
use crate::sorting::Sorting;

/// The share of running words that are taken to be unlisted.
const UNLISTED_SHARE: f64 = 0.02;
/// k in P(c | h) = (n(h c) + k T P(c | h')) / (n(h) + k T), where T distinct letters follow the
/// history h, and h' is h without its oldest letter.
const SMOOTHING: f32 = 2.0;
/// The same at the start of a word, where names and abbreviations depart most from listed words.
const SMOOTHING_AT_START: f32 = 30.0;
/// With fewer words than this, a list says too little about spelling.
pub(super) const FEWEST_WORDS: usize = 1000;

/// The model tells apart the edge of a word, the 30 commonest letters, and any other letter.
const LETTERS: usize = 32;
const EDGE: usize = 0;
const OTHER: u8 = LETTERS as u8 - 1;
/// How many letters the next one depends on.
pub(super) const MEMORY: usize = 3;

type Row = [f32; LETTERS];

/// The last [`MEMORY`] letters. The default is the start of a word.
#[derive(Clone, Copy, Default)]
struct History(usize);

impl History {
    const COUNT: usize = LETTERS.pow(MEMORY as u32);

    #[inline]
    fn then(self, letter: Letter) -> Self {
        Self((self.0 * LETTERS + usize::from(letter.index)) % Self::COUNT)
    }
}

#[derive(Clone, Copy, serde::Serialize, serde::Deserialize)]
pub(super) struct Letter {
    index: u8,
    /// Whether some word has it.
    is_seen: bool,
    /// The cost of being this one among the letters that share the index.
    extra: f32,
}

pub(super) struct CharNgram {
    /// By code in the trie. The first is for letters that no word has.
    letters: Vec<Letter>,
    row_of: Array<u16>,
    /// The cost of each next letter.
    rows: Array<Row>,
    /// The cost of any unlisted word, before its letters.
    pub opening: f64,
    is_latin: bool,
}

impl CharNgram {
    /// Learns from words given as symbols. `codes` has the trie's code for each symbol.
    pub fn new<'w>(words: impl Iterator<Item = &'w [u32]> + Clone, codes: &[u32]) -> Self {
        let words = words.map(|word| word.iter().map(|&symbol| codes[symbol as usize]));
        let mut occurrences = vec![0; codes.iter().max().map_or(1, |&code| code as usize + 1)];
        words
            .clone()
            .flatten()
            .for_each(|code| occurrences[code as usize] += 1);
        let letters = letters(&occurrences);
        let mut counts = Counts::new(History::COUNT);
        for word in words {
            let history = word.map(|code| letters[code as usize]).fold(
                History::default(),
                |history, letter| {
                    counts.row(history.0)[usize::from(letter.index)] += 1.0;
                    history.then(letter)
                },
            );
            counts.row(history.0)[EDGE] += 1.0;
        }
        let Counts { row_of, mut rows } = counts.smoothed();
        rows.as_flattened_mut()
            .iter_mut()
            .for_each(|chance| *chance = -chance.ln());
        let is_latin = letters[*codes.get('a' as usize).unwrap_or(&ABSENT) as usize].index != OTHER;
        Self {
            is_latin,
            letters,
            row_of: row_of.into(),
            rows: rows.into(),
            opening: -UNLISTED_SHARE.ln(),
        }
    }

    pub fn store(&self, out: &mut Writer) {
        out.settings(&(self.opening, self.is_latin, &self.letters));
        out.array(&self.row_of);
        out.array(&self.rows);
    }

    pub fn load(input: &mut Reader) -> Result<Self> {
        let (opening, is_latin, letters) = input.settings()?;
        let ngram = Self {
            opening,
            is_latin,
            letters,
            row_of: input.array()?,
            rows: input.array()?,
        };
        let Self {
            letters,
            row_of,
            rows,
            ..
        } = &ngram;
        input.require("letters", || {
            !letters.is_empty()
                && row_of.len() == History::COUNT
                && every(&**row_of, |&row| usize::from(row) < rows.len())
                && every(rows.as_flattened(), |cost| cost.abs() < 1e6)
        })?;
        Ok(ngram)
    }

    #[inline]
    pub fn letter(&self, code: u32) -> Letter {
        *self.letters.get(code as usize).unwrap_or(&self.letters[0])
    }

    /// Whether the letter that begins `text` is new, and Latin where the words are not, or the reverse.
    #[inline]
    pub fn is_foreign(&self, code: u32, text: &str) -> bool {
        let is_latin = |c: char| c <= '\u{2af}' || ('\u{1e00}'..='\u{1eff}').contains(&c);
        !self.letter(code).is_seen && text.starts_with(is_latin) != self.is_latin
    }

    /// Costs letters one after another, from the start of a text.
    pub fn speller(&self) -> Speller<'_> {
        let (row_of, rows) = (&*self.row_of, &*self.rows);
        let start = &rows[usize::from(row_of[0])];
        Speller {
            row_of,
            rows,
            history: History::default(),
            next: [start; MEMORY + 1],
        }
    }
}

/// For a letter that follows 0, 1, … [`MEMORY`] or more others of its word: its cost, and that of
/// ending the word after it.
pub(super) type LetterCosts = [[f32; 2]; MEMORY + 1];

pub(super) struct Speller<'a> {
    row_of: &'a [u16],
    rows: &'a [Row],
    history: History,
    /// The row for the next letter, by how many precede it in its word.
    next: [&'a Row; MEMORY + 1],
}

impl Speller<'_> {
    #[inline]
    pub fn costs(&mut self, letter: Letter) -> LetterCosts {
        let index = usize::from(letter.index) % LETTERS;
        let going_on = self.next.map(|row| row[index] + letter.extra);
        self.history = self.history.then(letter);
        for length in 1..=MEMORY {
            let history = self.history.0 % LETTERS.pow(length as u32);
            self.next[length] = &self.rows[usize::from(self.row_of[history])];
        }
        std::array::from_fn(|before| [going_on[before], self.next[MEMORY.min(before + 1)][EDGE]])
    }
}

fn letters(counts: &[u32]) -> Vec<Letter> {
    let mut by_count: Vec<usize> = (0..counts.len()).filter(|&code| counts[code] > 0).collect();
    by_count.order_by_key(|&code| std::cmp::Reverse(counts[code]));
    let (common, rare) = by_count.split_at(by_count.len().min(usize::from(OTHER) - 1));
    let others = rare.iter().map(|&code| counts[code] as f32).sum::<f32>() + 1.0;
    let other = |&count: &u32| Letter {
        index: OTHER,
        is_seen: count > 0,
        extra: (others / count.max(1) as f32).ln(),
    };
    let mut letters: Vec<_> = counts.iter().map(other).collect();
    (1..).zip(common).for_each(|(index, &code)| {
        letters[code] = Letter {
            index,
            is_seen: true,
            extra: 0.0,
        }
    });
    letters
}

/// A row for each history that occurs.
struct Counts {
    row_of: Vec<u16>,
    rows: Vec<Row>,
}

impl Counts {
    const NO_ROW: u16 = u16::MAX;

    fn new(histories: usize) -> Self {
        Self {
            row_of: vec![Self::NO_ROW; histories],
            rows: Vec::new(),
        }
    }

    #[inline]
    fn row(&mut self, history: usize) -> &mut Row {
        if self.row_of[history] == Self::NO_ROW {
            self.row_of[history] = self.rows.len() as u16;
            self.rows.push([0.0; LETTERS]);
        }
        &mut self.rows[usize::from(self.row_of[history])]
    }

    /// Forgets the oldest letter of each history, and counts the histories that a letter follows.
    fn shortened(&self) -> Self {
        let histories = self.row_of.len() / LETTERS;
        let mut shorter = Self::new(histories);
        for (history, &row) in self
            .row_of
            .iter()
            .enumerate()
            .filter(|(_, row)| **row != Self::NO_ROW)
        {
            let counts = &self.rows[usize::from(row)];
            shorter
                .row(history % histories)
                .iter_mut()
                .zip(counts)
                .for_each(|(sum, count)| *sum += count.min(1.0));
        }
        shorter
    }

    /// Probabilities for every history, interpolated with the next shorter one by [`SMOOTHING`].
    fn smoothed(mut self) -> Self {
        let mut shorter = match self.row_of.len() {
            1 => Self {
                row_of: vec![0],
                rows: vec![[1.0 / LETTERS as f32; LETTERS]],
            },
            _ => self.shortened().smoothed(),
        };

        let starts = if self.row_of.len() == History::COUNT {
            History::COUNT / LETTERS
        } else {
            0
        };
        for (history, row) in self.row_of.iter_mut().enumerate() {
            let fallback = shorter.row_of[history % shorter.row_of.len()];
            let Some(counts) = self.rows.get(usize::from(*row)) else {
                *row = fallback;
                continue;
            };
            let kinds = if history < starts {
                SMOOTHING_AT_START
            } else {
                SMOOTHING
            } * counts.iter().filter(|&&count| count > 0.0).count() as f32;
            let total = counts.iter().sum::<f32>() + kinds;
            let prior = shorter.rows[usize::from(fallback)];
            *row = shorter.rows.len() as u16;
            shorter.rows.push(std::array::from_fn(|letter| {
                (counts[letter] + kinds * prior[letter]) / total
            }));
        }
        Self {
            row_of: self.row_of,
            rows: shorter.rows,
        }
    }
}
