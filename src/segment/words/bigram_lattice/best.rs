//! Viterbi with bigrams, for the best path alone and a position at a time.
//!
//! A vertex with context backs off to the context-free one by a single edge. It then needs edges only
//! for its listed bigrams, and few of those can win.

use super::{BigramLattice, Edge, States};
use crate::segment::words::bigrams::{Bigrams, Member, Side};
use crate::segment::words::listed::GAP;
use crate::solve::dag::viterbi::{Best, Edges, Label};

/// A leading word that ends where the search is, and whose bigrams may beat leaving without context.
#[derive(Clone, Copy, Default)]
pub(super) struct Context {
    vertex: u32,
    word: Member,
    side: Side,
    /// Of the path to its vertex.
    cost: f64,
}

impl BigramLattice<'_> {
    /// Fills `labels` with the best path to each vertex that can lie on the best to the end.
    pub fn solve(&mut self, labels: &mut Vec<Best<f64, u32>>) {
        labels.clear();
        labels.resize(self.vertices(), Best::unreached());
        labels[0] = Best::source(0.0);
        self.space
            .contexts
            .resize(1 << self.shift, Context::default());
        if self.bigrams.has_stand_ins() {
            let bigrams = self.bigrams;
            self.pass(labels, |word| bigrams.ends(word));
        } else {
            self.pass(labels, |word| (word, word));
        }
    }

    /// `ends` is [`Bigrams::ends`].
    fn pass(
        &mut self,
        labels: &mut [Best<f64, u32>],
        ends: impl Fn(Member) -> (Member, Member) + Copy,
    ) {
        for position in 0..=self.classes.len() {
            let (first, last) = (position << self.shift, ((position + 1) << self.shift) - 1);
            let inside = labels[first];
            if position > 0 && inside.is_reached() {
                self.leaving_inside(
                    position,
                    #[inline(always)]
                    |to, cost, tag| {
                        labels[to].relax(&inside, first as u32, cost, tag);
                    },
                );
            }
            let count = self.back_off(position, &mut labels[first..=last], ends);
            let free = labels[last];
            if free.is_reached() {
                self.gather(position);
                let States {
                    edges, contexts, ..
                } = &*self.space;
                relax_pairs(
                    self.bigrams,
                    &contexts[..count],
                    free.cost,
                    edges,
                    labels,
                    ends,
                );
                for &Edge { cost, to, tag } in edges {
                    labels[to as usize].relax(&free, last as u32, cost, tag);
                }
            }
        }
    }

    /// Settles the last of a position's `labels`, and lists and counts the contexts that may beat it.
    #[inline(always)]
    fn back_off(
        &mut self,
        position: usize,
        labels: &mut [Best<f64, u32>],
        ends: impl Fn(Member) -> (Member, Member),
    ) -> usize {
        let States {
            arrived,
            words,
            contexts,
            ..
        } = &mut *self.space;
        let Some((settled, labels)) = labels.split_last_mut() else {
            return 0;
        };
        let (first, sides) = (position << self.shift, self.bigrams.as_first());
        let (mut free, mut count, contexts) = (*settled, 0, &mut contexts[..]);
        let places = usize::from(position > 0)..1 + arrived[position] as usize;
        let arrivals = labels[places.clone()]
            .iter()
            .zip(&words[first..][places.clone()]);
        for ((label, &word), vertex) in arrivals.zip((first + places.start) as u32..) {
            let (_, word) = ends(word);
            let side = *sides.get(word as usize).unwrap_or(&Side::NONE);
            let backoff = if position == self.classes.len() {
                0.0
            } else {
                side.backoff
            };
            free.relax(label, vertex, backoff.into(), GAP);
            contexts[count] = Context {
                vertex,
                word,
                side,
                cost: label.cost,
            };
            // The free vertex can only get cheaper, so this keeps too many if anything.
            count += usize::from(label.cost - free.cost <= side.most_gain.into());
        }
        *settled = free;
        count
    }
}

/// Relaxes the listed bigrams of a context and an edge, where they may beat a path that costs `free`
/// up to there.
#[inline(always)]
fn relax_pairs(
    bigrams: &Bigrams,
    contexts: &[Context],
    free: f64,
    edges: &[Edge],
    labels: &mut [Best<f64, u32>],
    ends: impl Fn(Member) -> (Member, Member),
) {
    let sides = bigrams.as_second();
    for &Context {
        vertex,
        word,
        side: first,
        cost,
    } in contexts
    {
        let needed = cost - free;
        if needed > first.most_gain.into() {
            continue;
        }
        for edge in edges {
            let (second, _) = ends(edge.tag);
            let side = sides.get(second as usize).unwrap_or(&Side::NONE);
            if first.may_pair_with(second)
                & side.may_pair_with(word)
                & (needed <= side.most_gain.into())
                && let Some(gain) = bigrams.gain(word, second)
            {
                let cost_with_gain = edge.cost - f64::from(gain);
                labels[edge.to as usize].relax(
                    &Best::source(cost),
                    vertex,
                    cost_with_gain,
                    edge.tag,
                );
            }
        }
    }
}
