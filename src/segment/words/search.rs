//! Viterbi over a text of any length, a window at a time. The path is final up to the last vertex
//! that all surviving paths share.

use std::collections::BTreeSet;
use std::ops::Range;

use super::alphabet::Alphabet;
use super::bigram_lattice::{BigramLattice, States};
use super::lattice::{Lattice, Positioned, Tables};
use super::listed::{GAP, INSIDE, UNKNOWN};
use super::symbols::{Class, LONGEST_JOINED, Symbols};
use super::{Unlisted, Words};
use crate::message::message;
use crate::segment::tokens::{Span, Tokens, uncovered};
use crate::solve::dag::stored::Stored;
use crate::solve::dag::viterbi::{self, Best, Label};
use crate::{Error, Result, Setting, memory};

/// The symbols searched at once. A window doubles while no part of its best path is settled.
const WINDOW: usize = 1 << 11;
/// The largest window with bigrams, whose lattice takes some hundreds of bytes a symbol.
const LARGEST_BIGRAM_WINDOW: usize = 1 << 22;
/// The largest window with built-in bigrams. A larger one is searched without them.
const LARGEST_BUILT_IN_WINDOW: usize = 1 << 16;
/// The memory that a window takes for each symbol, with the tokens.
const SYMBOL_BYTES: usize = 90;
const BIGRAM_SYMBOL_BYTES: usize = 400;
/// How far an edge, with what it looks at, can pass the longest word.
const OVERHANG: usize = 8 + LONGEST_JOINED;

#[derive(Default)]
pub(in crate::segment) struct Scratch {
    symbols: Symbols,
    tables: Tables,
    states: States,
    pass: Pass,
}

#[derive(Default)]
struct Pass {
    labels: Vec<Best<f64, u32>>,
    /// The settled edges, from last to first.
    path: Vec<Span>,
}

impl Scratch {
    /// The tags of the first and last token in the window that was searched last.
    pub(super) fn outer_tags(&self) -> Option<(u32, u32)> {
        let tags = self.pass.path.iter().map(|span| span.id);
        let mut tags = tags.filter(|&tag| tag != GAP);
        let last = tags.next()?;
        Some((tags.next_back().unwrap_or(last), last))
    }
}

impl Words {
    pub fn best(&self, text: &str, scratch: &mut Scratch, tokens: &mut Tokens) -> Result<()> {
        self.best_in_windows(text, WINDOW, scratch, tokens)
    }

    fn best_in_windows(
        &self,
        text: &str,
        first_window: usize,
        scratch: &mut Scratch,
        tokens: &mut Tokens,
    ) -> Result<()> {
        let Scratch {
            symbols,
            tables,
            states,
            pass,
        } = scratch;
        let mut output = Output::new(&self.alphabet, text, tokens);
        let (mut start, mut context, mut window) = (0, GAP, first_window);
        loop {
            start = text.len() - text[start..].trim_start().len();
            if start == text.len() {
                output.finish();
                return Ok(());
            }
            if window > LARGEST_BUILT_IN_WINDOW {
                let bytes_each = if self.needs_bigrams {
                    BIGRAM_SYMBOL_BYTES
                } else {
                    SYMBOL_BYTES
                };
                let what = "characters in which no word boundary is certain";
                memory::require(window.min(text.len() - start), bytes_each, what)?;
            }
            self.read(text, start, window, symbols);
            let reach = (symbols.starts.last() != Some(&(text.len() as u32)))
                .then_some(self.trie.longest() + OVERHANG);
            let mut lattice = Lattice::new(self, text, symbols, tables);
            let bigrams = (self.bigrams.as_ref())
                .filter(|_| self.needs_bigrams || window <= LARGEST_BUILT_IN_WINDOW);
            let settled = match bigrams {
                Some(bigrams) => {
                    let mut lattice = BigramLattice::new(bigrams, lattice, context, states);
                    lattice.solve(&mut pass.labels);
                    pass.settle(&lattice, symbols, reach)
                }
                None => {
                    viterbi::solve(&mut lattice, [(0, Best::source(0.0))], &mut pass.labels);
                    pass.settle(&lattice, symbols, reach)
                }
            };
            output.tokens.score -= settled.map_err(|at| uncovered(text, at))?;
            pass.path.iter().rev().for_each(|&span| output.push(span));
            if let Some(last) = pass.path.first() {
                context = bigrams.map_or(GAP, |_| last.id);
                start = last.end as usize;
            }
            // Searching again what was left open must not take more than half of the work.
            let middle = symbols.starts[symbols.values.len() / 2] as usize;
            window = if start <= middle {
                window * 2
            } else {
                (window / 2).max(first_window)
            };
            if self.needs_bigrams && window > LARGEST_BIGRAM_WINDOW {
                let cause = format!(
                    "no word boundary is certain within {LARGEST_BIGRAM_WINDOW} characters of byte {start}"
                );
                return Err(Error::limit(cause).advise(message!(
                    "there is no such limit without {}",
                    Setting::Bigrams
                )));
            }
        }
    }

    /// The whole text's lattice.
    pub fn lattice(&self, text: &str, scratch: &mut Scratch) -> Result<Stored<Span>> {
        let Scratch {
            symbols,
            tables,
            states,
            ..
        } = scratch;
        self.read(text, 0, usize::MAX, symbols);
        let mut lattice = Lattice::new(self, text, symbols, tables);
        match &self.bigrams {
            Some(bigrams) => store(
                &mut BigramLattice::new(bigrams, lattice, GAP, states),
                symbols,
            ),
            None => store(&mut lattice, symbols),
        }
        .map_err(|at| uncovered(text, at))
    }

    /// Turns a path through a [`lattice`](Self::lattice) into tokens.
    pub fn follow(&self, text: &str, path: impl Iterator<Item = Span>, tokens: &mut Tokens) {
        let mut output = Output::new(&self.alphabet, text, tokens);
        path.for_each(|span| output.push(span));
        output.finish();
    }

    /// Reads symbols as codes of the trie.
    pub(super) fn read(&self, text: &str, start: usize, limit: usize, symbols: &mut Symbols) {
        self.alphabet.read(text, start, limit, symbols);
        symbols
            .values
            .iter_mut()
            .for_each(|value| *value = self.trie.code(*value));
        if self.keeps_loanwords {
            symbols.join_cased_letters(text);
        }
        if let Unlisted::Costs(_, Some(ngram)) = &self.unlisted {
            // Letters of another script are no part of an unlisted word. They stay together as unknown symbols.
            for ((&code, class), &start) in symbols
                .values
                .iter()
                .zip(&mut symbols.classes)
                .zip(&symbols.starts)
            {
                if class.is_letter() && ngram.is_foreign(code, &text[start as usize..]) {
                    *class = Class::Other;
                }
            }
            // Joined symbols are all letters or none, so that some edge passes over them.
            for (at, _) in (symbols.joined.iter().enumerate()).filter(|(_, joined)| **joined) {
                if symbols.classes[at].is_letter() != symbols.classes[at - 1].is_letter() {
                    symbols.classes[at] = symbols.classes[at - 1];
                }
            }
        }
    }
}

/// Gives the byte that no path passes if the end is not reached.
fn store(lattice: &mut impl Positioned, symbols: &Symbols) -> Result<Stored<Span>, usize> {
    let stored = Stored::new(lattice);
    if stored.last_reached() != stored.last_vertex() {
        return Err(symbols.starts[lattice.position(stored.last_reached())] as usize);
    }
    Ok(stored.retag(|edge| {
        span(
            lattice,
            symbols,
            edge.from as usize..edge.to as usize,
            edge.tag,
        )
    }))
}

/// The bytes under an edge, less any white space that it took along at its end.
#[inline]
fn span(lattice: &impl Positioned, symbols: &Symbols, edge: Range<usize>, id: u32) -> Span {
    let (start, end) = (lattice.position(edge.start), lattice.position(edge.end));
    let spaced = id != GAP && symbols.classes[end - 1] == Class::Space;
    Span {
        start: symbols.starts[start],
        end: symbols.starts[end - usize::from(spaced)],
        id,
    }
}

impl Pass {
    /// Keeps the part of a solved window's best path that is certain, and returns its cost.
    ///
    /// `reach` bounds an edge's length if the text goes on after the window. The error is the byte
    /// that no path passes.
    fn settle(
        &mut self,
        lattice: &impl Positioned,
        symbols: &Symbols,
        reach: Option<usize>,
    ) -> Result<f64, usize> {
        let labels = &self.labels;
        let certain = match reach {
            None => Some(labels.len() - 1).filter(|&last| labels[last].is_reached()),
            Some(reach) => {
                // Labels this far from the window's end are right, and every path has a vertex among them.
                let length = symbols.values.len();
                let band = length.saturating_sub(2 * reach)..=length.saturating_sub(reach);
                let vertices = (0..labels.len())
                    .rev()
                    .skip_while(|&vertex| lattice.position(vertex) > *band.end());
                let vertices =
                    vertices.take_while(|&vertex| band.contains(&lattice.position(vertex)));
                last_shared_boundary(
                    labels,
                    vertices
                        .filter(|&vertex| labels[vertex].is_reached())
                        .collect(),
                )
            }
        };
        let Some(mut vertex) = certain else {
            let furthest = labels.iter().rposition(Best::is_reached).unwrap_or(0);
            return Err(symbols.starts[lattice.position(furthest)] as usize);
        };
        let cost = labels[vertex].cost;
        self.path.clear();
        while vertex != 0 {
            let Best { parent, tag, .. } = labels[vertex];
            self.path
                .push(span(lattice, symbols, parent as usize..vertex, tag));
            vertex = parent as usize;
        }
        Ok(cost)
    }
}

/// The last vertex between tokens that lies on the best paths to all of `ends`.
fn last_shared_boundary(labels: &[Best<f64, u32>], mut ends: BTreeSet<usize>) -> Option<usize> {
    loop {
        let last = ends.pop_last()?;
        if ends.is_empty() && labels[last].tag != INSIDE {
            return Some(last);
        }
        ends.insert(labels[last].parent as usize);
    }
}

/// Collects the edges of a path as tokens.
struct Output<'a> {
    alphabet: &'a Alphabet,
    text: &'a str,
    tokens: &'a mut Tokens,
    /// The edges that wait for their token's end: unknown symbols, or parts of an unlisted word.
    open: Option<Span>,
}

impl<'a> Output<'a> {
    fn new(alphabet: &'a Alphabet, text: &'a str, tokens: &'a mut Tokens) -> Self {
        Self {
            alphabet,
            text,
            tokens,
            open: None,
        }
    }

    #[inline]
    fn push(&mut self, mut span: Span) {
        match self.open.take() {
            Some(open) if open.id == INSIDE || (span.id == UNKNOWN && open.end == span.start) => {
                span.start = open.start
            }
            Some(unknowns) => self.push_unknowns(unknowns),
            None => {}
        }
        match span.id {
            UNKNOWN | INSIDE => self.open = Some(span),
            GAP => {}
            _ => self.tokens.offsets.push([span.start, span.end]),
        }
    }

    fn push_unknowns(&mut self, mut unknowns: Span) {
        while unknowns.start < unknowns.end {
            let end =
                unknowns.start + self.alphabet.unknown_token(&self.text[unknowns.range()]) as u32;
            self.tokens.offsets.push([unknowns.start, end]);
            unknowns.start = end;
        }
    }

    fn finish(mut self) {
        if let Some(unknowns) = self.open {
            self.push_unknowns(unknowns);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::segment::Scores;
    use crate::segment::word_list::Entry;
    use crate::segment::words::{Pairs, Recipe};

    fn string(random: &mut fastrand::Rng, letters: &[&str], length: Range<usize>) -> String {
        (0..random.usize(length))
            .map(|_| letters[random.usize(..letters.len())])
            .collect()
    }

    fn entries<'a>(random: &mut fastrand::Rng, words: &'a [String]) -> Vec<Entry<'a>> {
        words
            .iter()
            .map(|word| Entry {
                word,
                number: Some(1.0 + 999.0 * random.f64()),
                line: 0,
            })
            .collect()
    }

    #[test]
    fn small_windows_find_the_path_that_one_window_does() {
        let random = &mut fastrand::Rng::with_seed(1);
        let letters = ["a", "b", "d", "s", "t", "e"];
        let in_text = [
            &letters[..],
            &letters,
            &letters,
            &[
                "A",
                " ",
                "'",
                "4.2",
                "e\u{301}",
                "-",
                "ﬆ",
                "เกาะ",
                "d\u{ad}",
            ],
        ]
        .concat();
        for (size, with_bigrams) in [(20, false), (20, true), (1200, false), (1200, true)] {
            let words: Vec<_> = (0..size).map(|_| string(random, &letters, 1..6)).collect();
            let pair = |_| {
                format!(
                    "{} {}",
                    words[random.usize(..size)],
                    words[random.usize(..size)]
                )
            };
            let pairs: Vec<_> = (0..if with_bigrams { 4 * size } else { 0 })
                .map(pair)
                .collect();
            let (words, pairs) = (&entries(random, &words), &entries(random, &pairs));
            let (model, _) = Words::new(&Recipe {
                words,
                user: &[],
                pairs: Pairs::Listed(pairs),
                scores: Scores::Counts,
                strict: false,
            });
            for _ in 0..40 {
                let text = string(random, &in_text, 0..400);
                let [whole, windowed] = [1 << 20, random.usize(1..60)].map(|window| {
                    let mut tokens = Tokens::default();
                    model
                        .best_in_windows(&text, window, &mut Scratch::default(), &mut tokens)
                        .unwrap();
                    let solid = tokens
                        .offsets
                        .iter()
                        .map(|&[start, end]| &text[start as usize..end as usize]);
                    assert_eq!(solid.collect::<String>(), text.replace(' ', ""));
                    tokens.score
                });
                assert!(
                    (whole - windowed).abs() < 1e-9,
                    "{text}: {whole} and {windowed}"
                );
            }
        }
    }
}
