//! A word list's edges over the symbols of a text. Each segmentation is exactly one path.

use super::spelling::{History, MEMORY, Spelling};
use super::symbols::{Class, Symbols};
use super::{Unlisted, Words};
use crate::segment::trie::{ROOT, Trie};
use crate::solve::forward::{self, Best, Edges};

// An edge's tag is the trie node of its word, or one of these.
/// One symbol that no word covers.
pub(super) const STRAY: u32 = u32::MAX;
/// An unlisted word, or the end of one.
pub(super) const SPELLED: u32 = u32::MAX - 1;
/// Part of an unlisted word that goes on.
pub(super) const INSIDE: u32 = u32::MAX - 2;
/// White space.
pub(super) const GAP: u32 = u32::MAX - 3;

/// The cost of running on from a small letter into a capital, as in `camelCase`.
pub(super) const HUMP: f64 = 8.0;
/// The cost of running on from capitals into a capitalised word, as in `HTMLParser`.
const HUMP_AFTER_CAPITALS: f64 = 3.0;
/// Endings that any word can take.
pub(super) const CLITICS: [&str; 7] = ["'s", "'t", "'d", "'m", "'ll", "'re", "'ve"];

/// Edges whose vertices lie in order along a text.
pub(super) trait Positioned: Edges<Cost = f64, Tag = u32> {
    /// How many symbols precede `vertex`.
    fn position(&self, vertex: usize) -> usize;
}

/// The lattice of any word list, before bigrams.
pub(super) enum Lattice<'a> {
    Listed(Listed<'a>),
    Covering(Listed<'a>, &'a [Best<i32, ()>]),
    Spelled(Spelled<'a>),
}

impl<'a> Lattice<'a> {
    /// `symbols` holds codes of the model's trie. `strays` is working space.
    pub fn new(model: &'a Words, symbols: &'a Symbols, strays: &'a mut Vec<Best<i32, ()>>) -> Self {
        let listed = |stray| Listed {
            trie: &model.trie,
            codes: &symbols.values,
            classes: &symbols.classes,
            stray,
        };
        match model.unlisted {
            Unlisted::Refused => Self::Listed(listed(f64::INFINITY)),
            Unlisted::Costs(stray, None) => Self::Listed(listed(stray)),
            Unlisted::Costs(stray, Some(ref spelling)) => {
                let apostrophe = model.trie.code('\''.into());
                Self::Spelled(Spelled {
                    listed: listed(stray),
                    spelling,
                    apostrophe,
                })
            }
            Unlisted::Fewest => {
                forward::solve(
                    &mut CountingStrays(listed(0.0)),
                    [(0, Best::source(0))],
                    strays,
                );
                Self::Covering(listed(0.0), strays)
            }
        }
    }
}

impl Edges for Lattice<'_> {
    type Cost = f64;
    type Tag = u32;

    fn vertices(&self) -> usize {
        match self {
            Self::Listed(listed) | Self::Covering(listed, _) => listed.codes.len() + 1,
            Self::Spelled(spelled) => boundary(spelled.listed.codes.len()) + 1,
        }
    }

    #[inline(always)]
    fn leaving(&mut self, from: usize, mut edge: impl FnMut(usize, f64, u32)) {
        match self {
            Self::Listed(listed) => listed.leaving(from, edge),
            // A path has the fewest strays exactly if each of its edges is tight in their count.
            Self::Covering(listed, strays) => listed.leaving(from, |to, cost, tag| {
                if strays[from].cost + i32::from(tag == STRAY) == strays[to].cost {
                    edge(to, cost, tag);
                }
            }),
            Self::Spelled(spelled) if from.is_multiple_of(2) => {
                spelled.leaving_boundary(from / 2, edge)
            }
            Self::Spelled(spelled) => spelled.leaving_inside(from.div_ceil(2), edge),
        }
    }
}

impl Positioned for Lattice<'_> {
    #[inline]
    fn position(&self, vertex: usize) -> usize {
        match self {
            Self::Spelled(_) => vertex.div_ceil(2),
            _ => vertex,
        }
    }
}

/// Listed words, white space, and a stray for each symbol that is no word.
#[derive(Clone, Copy)]
pub(super) struct Listed<'a> {
    trie: &'a Trie<f64>,
    codes: &'a [u32],
    classes: &'a [Class],
    stray: f64,
}

impl Listed<'_> {
    #[inline(always)]
    fn leaving(&self, from: usize, mut edge: impl FnMut(usize, f64, u32)) {
        let mut covered = false;
        self.trie.prefixes(self.codes, from, |to, node, cost| {
            covered |= (to == from + 1) & (cost < f64::INFINITY);
            edge(to, cost, node);
        });
        if !covered {
            match self.classes.get(from) {
                None => {}
                Some(Class::Space) => edge(from + 1, 0.0, GAP),
                Some(_) => edge(from + 1, self.stray, STRAY),
            }
        }
    }
}

/// The same edges, at a cost of one for each stray.
struct CountingStrays<'a>(Listed<'a>);

impl Edges for CountingStrays<'_> {
    type Cost = i32;
    type Tag = ();

    fn vertices(&self) -> usize {
        self.0.codes.len() + 1
    }

    #[inline]
    fn leaving(&mut self, from: usize, mut edge: impl FnMut(usize, i32, ())) {
        self.0.leaving(from, |to, cost, tag| {
            if cost < f64::INFINITY {
                edge(to, i32::from(tag == STRAY), ());
            }
        });
    }
}

/// Listed words, and every other string of letters as an unlisted word, however long.
///
/// Each position has two vertices: between words, and inside an unlisted word. Once a string has
/// left the trie and filled the spelling model's memory, the cost of going on no longer depends on
/// where it began. All such strings share the inner vertices, so the edges stay linear in number.
pub(super) struct Spelled<'a> {
    listed: Listed<'a>,
    spelling: &'a Spelling,
    apostrophe: u32,
}

fn boundary(position: usize) -> usize {
    2 * position
}

fn inside(position: usize) -> usize {
    2 * position - 1
}

impl Spelled<'_> {
    #[inline]
    fn leaving_boundary(&self, start: usize, mut edge: impl FnMut(usize, f64, u32)) {
        let Listed {
            trie,
            codes,
            classes,
            ..
        } = self.listed;
        if !classes.get(start).is_some_and(|class| class.is_letter()) {
            return self
                .listed
                .leaving(start, |to, cost, tag| edge(boundary(to), cost, tag));
        }
        let mut node = Some(ROOT);
        let (mut history, mut spelled, mut humps) =
            (History::default(), self.spelling.opening, 0.0);
        for at in start..codes.len() {
            node = node.and_then(|node| trie.child(node, codes[at]));
            if at > start {
                humps += self.hump(at);
            }
            let letter = self.spelling.letter(codes[at]);
            spelled += if classes[at].is_letter() {
                self.spelling.cost(history, letter)
            } else {
                f64::INFINITY
            };
            history = history.then(letter);
            let end = at + 1;
            if node.is_none() && end - start >= MEMORY {
                return edge(inside(end), spelled + humps, INSIDE);
            }
            let listed = node
                .map(|node| (trie.value(node), node))
                .filter(|(cost, _)| cost.is_finite());
            let (cost, tag) = listed.unwrap_or((spelled + self.spelling.closing(history), SPELLED));
            self.end_word(end, node, cost + humps, tag, &mut edge);
        }
    }

    #[inline]
    fn leaving_inside(&self, at: usize, mut edge: impl FnMut(usize, f64, u32)) {
        let Listed { codes, classes, .. } = self.listed;
        let last = codes[at - MEMORY..at]
            .iter()
            .map(|&code| self.spelling.letter(code));
        let history = last.fold(History::default(), History::then);
        self.end_word(at, None, self.spelling.closing(history), SPELLED, &mut edge);
        if classes.get(at).is_some_and(|class| class.is_letter()) {
            let cost = self.spelling.cost(history, self.spelling.letter(codes[at]));
            edge(inside(at + 1), cost + self.hump(at), INSIDE);
        }
    }

    #[inline]
    fn end_word(
        &self,
        end: usize,
        node: Option<u32>,
        cost: f64,
        tag: u32,
        edge: &mut impl FnMut(usize, f64, u32),
    ) {
        edge(boundary(end), cost, tag);
        if self.listed.codes.get(end) == Some(&self.apostrophe) {
            // An ending costs what its apostrophe would alone.
            self.clitics(end, node)
                .for_each(|end| edge(boundary(end), cost + self.listed.stray, SPELLED));
        }
    }

    /// Where the word that ends at `end` could end with a clitic, in forms that the list lacks.
    fn clitics(&self, end: usize, node: Option<u32>) -> impl Iterator<Item = usize> {
        let Listed { trie, codes, .. } = self.listed;
        CLITICS.iter().filter_map(move |clitic| {
            let ending = codes.get(end..end + clitic.len())?;
            let matches = clitic
                .chars()
                .zip(ending)
                .all(|(c, &code)| trie.code(c.into()) == code);
            let is_listed = || {
                node.and_then(|node| trie.descend(node, ending))
                    .is_some_and(|node| trie.value(node).is_finite())
            };
            (matches && !is_listed()).then_some(end + clitic.len())
        })
    }

    /// The cost of not starting a word at `at`, by the letter case around it.
    #[inline]
    fn hump(&self, at: usize) -> f64 {
        let classes = self.listed.classes;
        if classes[at] != Class::Capital {
            return 0.0;
        }
        match (classes[at - 1], classes.get(at + 1)) {
            (Class::Letter, _) => HUMP,
            (Class::Capital, Some(Class::Letter)) => HUMP_AFTER_CAPITALS,
            _ => 0.0,
        }
    }
}
