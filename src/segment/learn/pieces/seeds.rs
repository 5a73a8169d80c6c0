//! The first pieces: substrings that repeat, found by sorting the suffixes of the distinct words.
//!
//! No trie is built. Each place in the words keeps the longest piece that begins there, and each
//! piece keeps its longest prefix, so the pieces at a place are a chain.

use rayon::prelude::*;

use super::alphabet::{END, Words};

/// The characters in the longest piece, as in SentencePiece.
const LONGEST_PIECE: usize = 16;
pub(super) const NO_PIECE: u32 = u32::MAX;

/// The first pieces are the characters, in the order of the alphabet.
#[derive(Clone, Copy)]
pub(super) struct Piece {
    /// A place at which it occurs. A character may have none.
    pub place: u32,
    pub length: u32,
    pub prefix: u32,
    pub count: f64,
}

/// A substring, and the stretch of the sorted suffixes that begin with it.
struct Repeat {
    first: u32,
    suffixes: u32,
    length: u8,
    count: f32,
}

impl Repeat {
    /// The characters that it covers.
    fn worth(&self) -> f32 {
        self.count * f32::from(self.length)
    }
}

#[derive(Clone, Copy, Default)]
struct Suffix {
    place: u32,
    /// Its symbol at the depth that is being sorted.
    symbol: u32,
    weight: f32,
}

/// The characters and at most `most` other pieces, and the longest piece at each place.
pub(super) fn find(words: &Words, most: usize) -> (Vec<Piece>, Vec<u32>) {
    let mut suffixes = by_first_symbol(words);
    let (mut groups, mut first) = (Vec::new(), 0);
    for group in suffixes.chunk_by_mut(|a, b| a.symbol == b.symbol) {
        let next = first + group.len();
        groups.push((std::mem::replace(&mut first, next), group));
    }
    let repeats: Vec<Vec<Repeat>> = (groups.into_par_iter())
        .map(|(first, group)| {
            let mut repeats = Vec::new();
            refine(words, group, first, 1, &mut repeats);
            repeats.shrink_to_fit();
            repeats
        })
        .collect();

    let mut worths: Vec<_> = repeats.iter().flatten().map(Repeat::worth).collect();
    let (mut least, mut ties) = (0.0, 0);
    if worths.len() > most {
        least = *worths.select_nth_unstable_by(most, |a, b| b.total_cmp(a)).1;
        ties = worths[..most]
            .iter()
            .filter(|&&worth| worth == least)
            .count();
    }
    drop(worths);

    let character = |&(_, count): &(char, u64)| Piece {
        place: 0,
        length: 1,
        prefix: NO_PIECE,
        count: count as f64,
    };
    let mut pieces: Vec<_> = words.alphabet.iter().map(character).collect();
    let mut longest = words.symbols.clone();
    // A prefix comes before what extends it, which then takes over part of its suffixes.
    for repeat in repeats.iter().flatten() {
        if repeat.worth() == least && ties > 0 {
            ties -= 1;
        } else if repeat.worth() <= least {
            continue;
        }
        let suffixes = &suffixes[repeat.first as usize..][..repeat.suffixes as usize];
        let (id, place) = (pieces.len() as u32, suffixes[0].place);
        pieces.push(Piece {
            place,
            length: repeat.length.into(),
            prefix: longest[place as usize],
            count: repeat.count.into(),
        });
        for suffix in suffixes {
            longest[suffix.place as usize] = id;
        }
    }
    (pieces, longest)
}

/// A counting sort.
fn by_first_symbol(words: &Words) -> Vec<Suffix> {
    let mut next = vec![0; words.alphabet.len() + 1];
    for &symbol in words.symbols.iter().filter(|&&symbol| symbol != END) {
        next[symbol as usize + 1] += 1;
    }
    for symbol in 1..next.len() {
        next[symbol] += next[symbol - 1];
    }
    let mut suffixes = vec![Suffix::default(); next[words.alphabet.len()]];
    for (bounds, &weight) in words.starts.windows(2).zip(&words.weights) {
        for place in bounds[0]..bounds[1] - 1 {
            let symbol = words.symbols[place as usize];
            suffixes[next[symbol as usize]] = Suffix {
                place,
                symbol,
                weight: weight as f32,
            };
            next[symbol as usize] += 1;
        }
    }
    suffixes
}

/// Sorts suffixes that share `length` symbols, and lists the repeats among them. A substring that
/// always goes on in one way is left out, since the longer one does its work.
fn refine(
    words: &Words,
    suffixes: &mut [Suffix],
    mut first: usize,
    length: usize,
    repeats: &mut Vec<Repeat>,
) {
    let count: f64 = suffixes.iter().map(|suffix| f64::from(suffix.weight)).sum();
    // One sampled word is no repeat, however much it weighs.
    if count < 2.0 || suffixes.len() == 1 && count <= words.unit {
        return;
    }
    for suffix in suffixes.iter_mut() {
        suffix.symbol = match length {
            LONGEST_PIECE => END,
            _ => words.symbols[suffix.place as usize + length],
        };
    }
    suffixes.sort_unstable_by_key(|suffix| suffix.symbol);
    let (lowest, highest) = (suffixes[0].symbol, suffixes[suffixes.len() - 1].symbol);
    if length > 1 && (lowest != highest || lowest == END) {
        repeats.push(Repeat {
            first: first as u32,
            suffixes: suffixes.len() as u32,
            length: length as u8,
            count: count as f32,
        });
    }
    for group in suffixes.chunk_by_mut(|a, b| a.symbol == b.symbol) {
        if group[0].symbol != END {
            refine(words, group, first, length + 1, repeats);
        }
        first += group.len();
    }
}
