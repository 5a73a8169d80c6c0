//! Reads text as [`Symbols`]. Folding is done here, once, before any search.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use foldhash::HashMap;
use unicode_segmentation::UnicodeSegmentation;

use super::folding::{Folding, SOFT_HYPHEN};
use super::script;
use super::symbols::{Capitals, Class, Symbols};
use crate::Result;
use crate::segment::sections::{Reader, Writer};
use crate::segment::trie::Keys;
use crate::sorting::Sorting;

/// A symbol of one folded character is that character. Longer ones are numbered from here.
const FIRST_COMPOUND: u32 = char::MAX as u32 + 1;
/// A longer symbol that the list does not have.
const UNLISTED: u32 = u32::MAX;

/// What is known about a character: its symbol, its class and some flags.
#[derive(Clone, Copy)]
struct Traits(u32);

impl Traits {
    const CLASS_SHIFT: u32 = 24;
    const KNOWN: u32 = 1 << 31;
    /// It can share a grapheme cluster with a character that has no such flag, or it folds to several.
    const JOINS: u32 = 1 << 30;
    /// It is a whole symbol unless the next character joins it.
    const PLAIN: u32 = 1 << 29;
    /// It folds to several letters.
    const LIGATURE: u32 = 1 << 28;
    /// It is a vowel that is joined to its consonant.
    const BOUND: u32 = 1 << 27;

    #[cold]
    fn new(c: char, folding: Folding) -> Self {
        let class = Class::of(c);
        if class == Class::Space {
            return Self(Self::KNOWN | (class as u32) << Self::CLASS_SHIFT | u32::from(' '));
        }
        let spelling = folding.apply(c.encode_utf8(&mut [0; 4]));
        let folded = single(&spelling);
        let neighbours = String::from_iter(['a', c, c, 'a']);
        let flag = match folded {
            _ if script::is_bound_vowel(c) => Self::BOUND,
            Some(_) if c != SOFT_HYPHEN && neighbours.graphemes(true).count() == 4 => {
                u32::from(class != Class::Digit) * Self::PLAIN
            }
            None if spelling.graphemes(true).count() > 1 => Self::JOINS | Self::LIGATURE,
            _ => Self::JOINS,
        };
        Self(Self::KNOWN | flag | (class as u32) << Self::CLASS_SHIFT | folded.unwrap_or(0))
    }

    fn has(self, flag: u32) -> bool {
        self.0 & flag != 0
    }

    fn symbol(self) -> u32 {
        self.0 & ((1 << Self::CLASS_SHIFT) - 1)
    }

    fn class(self) -> Class {
        Class::BY_BITS[(self.0 >> Self::CLASS_SHIFT) as usize & 7]
    }
}

fn single(text: &str) -> Option<u32> {
    let mut chars = text.chars();
    chars
        .next()
        .filter(|_| chars.next().is_none())
        .map(u32::from)
}

/// The symbols of one word list.
pub(super) struct Alphabet {
    scanner: Scanner,
    compounds: HashMap<String, u32>,
}

impl Alphabet {
    /// With `numbers`, a number such as 42.50 is one symbol.
    pub fn new(folding: Folding, numbers: bool) -> Self {
        let traits = (0..TABLED).map(|_| AtomicU32::new(0)).collect();
        Self {
            scanner: Scanner {
                folding,
                numbers,
                traits,
            },
            compounds: HashMap::default(),
        }
    }

    pub fn store(&self, out: &mut Writer) {
        let mut compounds = Vec::from_iter(self.compounds.keys());
        compounds.order_by_key(|&spelling| self.compounds[spelling]);
        out.settings(&(self.scanner.folding, self.scanner.numbers, compounds));
    }

    pub fn load(input: &mut Reader) -> Result<Self> {
        let (folding, numbers, compounds): (_, _, Vec<String>) = input.settings()?;
        Ok(Self {
            compounds: compounds.into_iter().zip(FIRST_COMPOUND..).collect(),
            ..Self::new(folding, numbers)
        })
    }

    /// Adds an entry of the list to `keys`, and gives its capitals and whether it is all letters.
    /// `symbols` is working space.
    #[inline]
    pub fn learn(
        &mut self,
        word: &str,
        keys: &mut Keys,
        symbols: &mut Symbols,
    ) -> (Capitals, bool) {
        // Small ASCII letters are their own symbols under any folding.
        if word.bytes().all(|byte| byte.is_ascii_lowercase()) {
            keys.push(word.bytes().map(u32::from));
            return (Capitals::NONE, true);
        }
        let (mut plain, mut letters, mut capitals) = (true, true, Capitals::NONE);
        keys.push(word.chars().map(|c| {
            let traits = self.scanner.traits(c);
            plain &= traits.has(Traits::PLAIN);
            letters &= traits.class().is_letter();
            capitals = capitals.then(traits.class());
            traits.symbol()
        }));
        if plain {
            return (capitals, letters);
        }
        keys.pop();
        self.scanner
            .scan(word.trim(), 0, usize::MAX, symbols, |cluster| {
                let folded = self.scanner.folding.apply(cluster);
                let next = FIRST_COMPOUND + self.compounds.len() as u32;
                single(&folded).unwrap_or_else(|| *self.compounds.entry(folded).or_insert(next))
            });
        keys.push(symbols.values.iter().copied());
        let letters = symbols.classes.iter().all(|class| class.is_letter());
        (Capitals::of(&symbols.classes), letters)
    }

    /// Reads from the byte `start` until it has `limit` symbols. If it stops short, the last may be partial.
    pub fn read(&self, text: &str, start: usize, limit: usize, symbols: &mut Symbols) {
        self.scanner.scan(text, start, limit, symbols, |cluster| {
            self.compounds.get(cluster).copied().unwrap_or_else(|| {
                let folded = self.scanner.folding.apply(cluster);
                single(&folded)
                    .or_else(|| self.compounds.get(&folded).copied())
                    .unwrap_or(UNLISTED)
            })
        });
    }

    /// The bytes in the token that begins `text`, where no word covers it.
    ///
    /// Letters of one script and digits stay together, with the separators inside a number.
    pub fn unknown_token(&self, text: &str) -> usize {
        let (mut length, mut last, mut last_letter) = (0, None, None);
        while let Some(first) = text[length..].chars().next() {
            let (next, class) = self.scanner.unit(&text[length..], true);
            let mut before = last.into_iter().chain(last_letter);
            let is_new_script = before.any(|before| script::changes(before, first));
            if !class.is_alphanumeric() || is_new_script {
                return if length == 0 { next } else { length };
            }
            (length, last) = (length + next, Some(first));
            last_letter = last.filter(|_| class.is_letter()).or(last_letter);
        }
        length
    }
}

/// Characters below this have their traits remembered.
const TABLED: usize = 0x20000;

struct Scanner {
    folding: Folding,
    numbers: bool,
    /// Filled on first use. Racing threads store the same value, so no ordering is needed.
    traits: Box<[AtomicU32]>,
}

impl Scanner {
    #[inline]
    fn traits(&self, c: char) -> Traits {
        let slot = self.traits.get(c as usize);
        match slot.map(|slot| Traits(slot.load(Relaxed))) {
            Some(traits) if traits.has(Traits::KNOWN) => traits,
            _ => {
                let traits = Traits::new(c, self.folding);
                slot.inspect(|slot| slot.store(traits.0, Relaxed));
                traits
            }
        }
    }

    fn scan(
        &self,
        text: &str,
        mut at: usize,
        limit: usize,
        symbols: &mut Symbols,
        mut compound: impl FnMut(&str) -> u32,
    ) {
        symbols.truncate(0);
        symbols.joined.clear();
        while at < text.len() && symbols.values.len() < limit {
            let before = symbols.values.len();
            let mut stop = None;
            for c in text[at..].chars().take(limit - before) {
                let traits = self.traits(c);
                if !traits.has(Traits::PLAIN) {
                    stop = Some(traits);
                    break;
                }
                symbols.push(traits.symbol(), traits.class(), at);
                at += c.len_utf8();
            }
            let Some(stop) = stop else { break };
            if stop.has(Traits::JOINS) && symbols.values.len() > before {
                let last = symbols.values.len() - 1;
                at = symbols.starts[last] as usize;
                symbols.truncate(last);
            }
            let (length, class) = self.unit(&text[at..], self.numbers);
            let unit = &text[at..at + length];
            let first = unit.chars().next().unwrap_or_default();
            let traits = self.traits(first);
            if traits.has(Traits::BOUND)
                && let Some(last) = symbols.values.len().checked_sub(1)
                && script::binds(symbols.first_char(text, last), first)
            {
                symbols.join();
            }
            if traits.has(Traits::LIGATURE) {
                for (index, letter) in self.folding.apply(unit).graphemes(true).enumerate() {
                    if index > 0 {
                        symbols.join();
                    }
                    symbols.push(compound(letter), class, at);
                }
            } else if class == Class::Space || (first.len_utf8() == length && traits.symbol() != 0)
            {
                symbols.push(traits.symbol(), class, at);
            } else {
                symbols.push(compound(unit), class, at);
            }
            at += length;
            if traits.has(Traits::BOUND)
                && text[at..].starts_with(|next| script::binds(first, next))
            {
                symbols.join();
            }
        }
        // A symbol that was left unread is joined to nothing.
        symbols.joined.truncate(symbols.values.len());
        symbols.starts.push(at as u32);
    }

    /// The bytes and class of the symbol that begins `text`, which is not empty.
    fn unit(&self, text: &str, numbers: bool) -> (usize, Class) {
        let (mut length, class) = self.cluster(text);
        if class == Class::Space {
            return (text.len() - text.trim_start().len(), class);
        }
        if !numbers || class != Class::Digit {
            return (length, class);
        }
        loop {
            let separator = usize::from(text[length..].starts_with(['.', ',']));
            match self.cluster(&text[length + separator..]) {
                (digit, Class::Digit) => length += separator + digit,
                _ => return (length, class),
            }
        }
    }

    /// The bytes and class of the grapheme cluster that begins `text`. White space ends any cluster,
    /// and a letter takes the soft hyphens after it.
    fn cluster(&self, text: &str) -> (usize, Class) {
        let mut chars = text.chars();
        let Some(first) = chars.next() else {
            return (0, Class::Other);
        };
        let (traits, length) = (self.traits(first), first.len_utf8());
        let joined = traits.has(Traits::JOINS)
            || chars
                .next()
                .is_some_and(|next| self.traits(next).has(Traits::JOINS));
        if !joined || traits.class() == Class::Space {
            return (length, traits.class());
        }
        let cluster = text.graphemes(true).next().unwrap_or(text);
        let cluster = cluster.split(char::is_whitespace).next().unwrap_or(cluster);
        if traits.class().is_letter() {
            let rest = text[cluster.len()..].trim_start_matches(SOFT_HYPHEN);
            return (text.len() - rest.len(), traits.class());
        }
        let is_keycap = traits.class() == Class::Digit && cluster.len() > length;
        (
            cluster.len(),
            if is_keycap {
                Class::Other
            } else {
                traits.class()
            },
        )
    }
}
