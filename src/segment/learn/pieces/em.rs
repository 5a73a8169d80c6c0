//! Expectation-maximisation of the pieces' probabilities, and pruning.

use std::ops::Range;

use rayon::prelude::*;

use super::alphabet::Words;
use super::seeds::{self, NO_PIECE, Piece};
use crate::solve::dag::marginals::{Factor, ForwardBackward};
use crate::solve::dag::viterbi::{self, Best, Edges};
use crate::sorting::Sorting;

/// Counts are summed as whole numbers of this fraction, so that their order does not matter.
const FRACTION: f64 = 65536.0;
/// A piece that is expected less often than this is unused.
const UNUSED: f64 = 0.5;
/// No piece has a probability of zero, so that every word can be spelled.
const LEAST_WEIGHT: f64 = 0.01;
/// The share of the pieces in use that pruning keeps.
const KEPT_SHARE: f64 = 0.75;
/// Each task has counts of its own, so there are only a few.
const MOST_TASKS: usize = 16;

pub(super) struct Model<'a> {
    words: &'a Words,
    pieces: Vec<Piece>,
    /// What the lattices need of the pieces, close together.
    links: Vec<Link>,
    /// The longest piece at each place in the words.
    longest: Vec<u32>,
}

#[derive(Clone, Copy)]
struct Link {
    probability: f32,
    length: u32,
    prefix: u32,
}

impl<'a> Model<'a> {
    pub fn new(words: &'a Words, seeds: usize) -> Self {
        let (pieces, longest) = seeds::find(words, seeds);
        let mut model = Self {
            words,
            pieces,
            links: Vec::new(),
            longest,
        };
        model.weigh(|piece| piece.count * f64::from(piece.length));
        model
    }

    pub fn len(&self) -> usize {
        self.pieces.len()
    }

    /// Makes the probabilities proportional to `weight`.
    fn weigh(&mut self, weight: impl Fn(&Piece) -> f64) {
        let weight = |piece: &Piece| weight(piece).max(LEAST_WEIGHT);
        let total: f64 = self.pieces.iter().map(weight).sum();
        let link = |piece: &Piece| Link {
            probability: (weight(piece) / total) as f32,
            length: piece.length,
            prefix: piece.prefix,
        };
        self.links = self.pieces.iter().map(link).collect();
    }

    /// Calls `visit(id, link)` for each piece that begins at `place`, longest first.
    #[inline]
    fn pieces_at(&self, place: usize, mut visit: impl FnMut(u32, &Link)) {
        let mut id = self.longest[place];
        while let Some(link) = self.links.get(id as usize) {
            visit(id, link);
            id = link.prefix;
        }
    }

    /// Counts the pieces over all segmentations, and makes their probabilities fit the counts.
    pub fn step(&mut self) {
        let (starts, tasks) = (
            &self.words.starts,
            rayon::current_num_threads().min(MOST_TASKS),
        );
        let bound = |task: usize| {
            let place = self.longest.len() * task / tasks;
            starts.partition_point(|&start| (start as usize) < place)
        };
        let counts: Vec<_> = (0..tasks)
            .into_par_iter()
            .map(|task| self.expect(bound(task)..bound(task + 1)))
            .collect();
        for (id, piece) in self.pieces.iter_mut().enumerate() {
            piece.count = counts.iter().map(|counts| counts[id]).sum::<u64>() as f64 / FRACTION;
        }
        // Taking a half off starves rare pieces, much as variational Bayes does.
        self.weigh(|piece| (piece.count - 0.5).max(piece.count / 8.0));
    }

    fn expect(&self, words: Range<usize>) -> Vec<u64> {
        let mut counts = vec![0_u64; self.len()];
        let (mut edges, mut forward_backward) = (Vec::new(), ForwardBackward::default());
        for word in words {
            let start = self.words.starts[word];
            let length = self.words.starts[word + 1] - 1 - start;
            edges.clear();
            for from in 0..length {
                self.pieces_at((start + from) as usize, |tag, link| {
                    edges.push(Factor {
                        from,
                        to: from + link.length,
                        weight: link.probability.into(),
                        tag,
                    });
                });
            }
            let weight = self.words.weights[word] * FRACTION;
            forward_backward.run(length as usize, &edges, |edge, probability| {
                counts[edge.tag as usize] += (probability * weight) as i64 as u64;
            });
        }
        counts
    }

    /// Keeps the characters and the pieces that save the most tokens, at least `least` in all.
    pub fn prune(&mut self, least: usize) {
        let characters = self.words.alphabet.len();
        let mut ranked: Vec<_> = (characters as u32..self.len() as u32)
            .into_par_iter()
            .map_init(Vec::new, |labels, id| (self.saving(id, labels), id))
            .collect();
        let in_use = self.pieces[characters..]
            .iter()
            .filter(|piece| piece.count >= UNUSED);
        let kept = ((in_use.count() as f64 * KEPT_SHARE) as usize).max(least - characters);
        ranked.select_nth_unstable_by(kept, |a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        let mut stays = vec![true; self.len()];
        for &(_, id) in &ranked[kept..] {
            stays[id as usize] = false;
        }

        // A piece that goes is replaced in every chain by its longest prefix that stays.
        let (mut heirs, mut pieces) = (Vec::with_capacity(self.len()), Vec::new());
        for (piece, stays) in self.pieces.iter().zip(stays) {
            let prefix = heirs.get(piece.prefix as usize).map_or(NO_PIECE, |&id| id);
            heirs.push(if stays { pieces.len() as u32 } else { prefix });
            pieces.extend(stays.then_some(Piece { prefix, ..*piece }));
        }
        (self.longest.par_iter_mut())
            .for_each(|id| *id = heirs.get(*id as usize).map_or(NO_PIECE, |&id| id));
        self.pieces = pieces;
        self.weigh(|piece| piece.count);
    }

    /// The tokens that the text would gain without a piece, if its best split took its place.
    fn saving(&self, id: u32, labels: &mut Vec<Best<f64, ()>>) -> f64 {
        let piece = &self.pieces[id as usize];
        viterbi::solve(&mut Splits(self, piece), [(0, Best::source(0.0))], labels);
        let path = std::iter::successors(labels.last(), |label| labels.get(label.parent as usize));
        piece.count * (path.count() - 2) as f64
    }

    /// Each piece's text and log-probability, likeliest first.
    pub fn pieces(&self) -> Vec<(String, f32)> {
        let Words {
            alphabet, symbols, ..
        } = self.words;
        let spell = |id: usize, piece: &Piece| match alphabet.get(id) {
            Some(&(c, _)) => c.to_string(),
            None => (symbols[piece.place as usize..][..piece.length as usize].iter())
                .map(|&symbol| alphabet[symbol as usize].0)
                .collect(),
        };
        let scored = self.pieces.iter().zip(&self.links).enumerate();
        let mut pieces: Vec<_> = scored
            .map(|(id, (piece, link))| (spell(id, piece), link.probability.ln()))
            .collect();
        pieces.order_by(|a, b| b.1.total_cmp(&a.1).then_with(|| a.0.cmp(&b.0)));
        pieces
    }
}

/// The ways to spell a piece with shorter ones.
struct Splits<'a>(&'a Model<'a>, &'a Piece);

impl Edges for Splits<'_> {
    type Cost = f64;
    type Tag = ();

    fn vertices(&self) -> usize {
        self.1.length as usize + 1
    }

    fn leaving(&mut self, from: usize, mut edge: impl FnMut(usize, f64, ())) {
        let Self(model, whole) = *self;
        model.pieces_at(whole.place as usize + from, |_, link| {
            let to = from + link.length as usize;
            if to <= whole.length as usize && link.length < whole.length {
                edge(to, (-link.probability.ln()).into(), ());
            }
        });
    }
}
