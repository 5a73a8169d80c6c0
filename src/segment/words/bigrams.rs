//! Scores a word by the one before it.
//!
//! P(b | a) = w count(a b) / count(a *) + (1 - w) P(b), where the weight w is the share of a's
//! occurrences that its listed pairs account for, up to a limit.

use foldhash::HashMap;

use super::lattice::{GAP, Lattice, Positioned};
use crate::segment::trie::Trie;
use crate::solve::forward::Edges;
use crate::solve::ranked::Stored;

/// The greatest weight of the pairs, which leaves every word possible after any other.
const MOST_WEIGHT: f64 = 0.8;

/// The context after anything but a word that leads pairs.
pub(super) const NO_WORD: u32 = u32::MAX;

pub(super) struct Bigrams {
    /// By two trie nodes, how much less the second word costs after the first than it does alone.
    gains: HashMap<(u32, u32), f32>,
    /// By trie node, how much more an unlisted successor costs: -ln(1 - w).
    backoffs: Vec<f32>,
}

impl Bigrams {
    /// From `(first, second, count)`, with words as nodes of `trie`, whose costs are -ln(count / `total`).
    pub fn new(trie: &Trie<f64>, total: f64, pairs: &[(u32, u32, f64)]) -> Self {
        let mut led = vec![0.0; trie.nodes()];
        let mut gains = HashMap::with_capacity_and_hasher(pairs.len(), Default::default());
        for &(first, second, count) in pairs {
            led[first as usize] += count;
            *gains.entry((first, second)).or_default() += count as f32;
        }
        let chance = |node: u32| (-trie.value(node)).exp();
        let most = super::knob("MOST", MOST_WEIGHT);
        let weight = |node: u32| (led[node as usize] / (total * chance(node))).min(most);
        for (&(first, second), gain) in &mut gains {
            let lift = f64::from(*gain) / led[first as usize] / chance(second);
            *gain = (weight(first) * lift + 1.0 - weight(first)).ln() as f32;
        }
        let backoff = |node: usize| {
            if led[node] > 0.0 {
                -(-weight(node as u32)).ln_1p() as f32
            } else {
                0.0
            }
        };
        Self {
            gains,
            backoffs: (0..led.len()).map(backoff).collect(),
        }
    }

    /// The context that an edge with this tag leaves behind.
    pub fn context_after(&self, tag: u32) -> u32 {
        if self
            .backoffs
            .get(tag as usize)
            .is_some_and(|&backoff| backoff > 0.0)
        {
            tag
        } else {
            NO_WORD
        }
    }
}

/// The working space of a [`Paired`] lattice.
#[derive(Default)]
pub(super) struct States {
    plain: Stored<u32>,
    /// By state, its vertex in the plain lattice and the word that led there.
    states: Vec<(u32, u32)>,
    /// By plain edge, the state that it leads to.
    targets: Vec<u32>,
    /// By plain vertex, first the number of its states and then the next one free.
    next: Vec<u32>,
}

/// A lattice whose vertices also remember the last word, so that the search stays exact.
///
/// A plain vertex becomes one state with no context, and one for each edge into it whose word leads
/// pairs. A last vertex gathers the states at the end.
pub(super) struct Paired<'a> {
    bigrams: &'a Bigrams,
    lattice: Lattice<'a>,
    space: &'a States,
}

impl<'a> Paired<'a> {
    /// `context` is the word before the text.
    pub fn new(
        bigrams: &'a Bigrams,
        mut lattice: Lattice<'a>,
        context: u32,
        space: &'a mut States,
    ) -> Self {
        let States {
            plain,
            states,
            targets,
            next,
        } = space;
        plain.fill(&mut lattice);
        // Context carries over white space, so an edge that ends before some takes it along.
        let past_gap = |vertex: u32| {
            let gap = plain.edges()[plain.out_of(vertex as usize)]
                .first()
                .filter(|edge| edge.tag == GAP);
            gap.map_or(vertex, |gap| gap.to) as usize
        };
        next.clear();
        next.resize(plain.last_vertex() + 1, 1);
        targets.clear();
        for edge in plain.edges() {
            let to = past_gap(edge.to);
            next[to] += u32::from(bigrams.context_after(edge.tag) != NO_WORD);
            targets.push(to as u32);
        }
        states.clear();
        for (vertex, next) in (0..).zip(next.iter_mut()) {
            let first = states.len();
            states.resize(first + *next as usize, (vertex, NO_WORD));
            *next = states.len() as u32 - 1;
        }
        // Words fill each vertex's states from the last down, which leaves `next` at the one with no context.
        let leads = |tag: u32| bigrams.context_after(tag) != NO_WORD;
        for (edge, target) in plain
            .edges()
            .iter()
            .zip(targets.iter_mut())
            .filter(|(edge, _)| leads(edge.tag))
        {
            let state = &mut next[*target as usize];
            states[*state as usize].1 = edge.tag;
            *target = *state;
            *state -= 1;
        }
        for (_, target) in plain
            .edges()
            .iter()
            .zip(targets.iter_mut())
            .filter(|(edge, _)| !leads(edge.tag))
        {
            *target = next[*target as usize];
        }
        states[0].1 = context;
        Self {
            bigrams,
            lattice,
            space,
        }
    }
}

impl Edges for Paired<'_> {
    type Cost = f64;
    type Tag = u32;

    fn vertices(&self) -> usize {
        self.space.states.len() + 1
    }

    #[inline]
    fn leaving(&mut self, from: usize, mut edge: impl FnMut(usize, f64, u32)) {
        let States {
            plain,
            states,
            targets,
            ..
        } = self.space;
        let Some(&(vertex, word)) = states.get(from) else {
            return;
        };
        if vertex as usize == plain.last_vertex() {
            return edge(states.len(), 0.0, GAP);
        }
        let Bigrams { gains, backoffs } = self.bigrams;
        let backoff = backoffs.get(word as usize).copied();
        let out = plain.out_of(vertex as usize);
        for (plain, &target) in plain.edges()[out.clone()].iter().zip(&targets[out]) {
            let gain = backoff.map_or(0.0, |backoff| {
                let listed = (plain.tag < GAP)
                    .then(|| gains.get(&(word, plain.tag)))
                    .flatten();
                listed.copied().unwrap_or(-backoff)
            });
            edge(target as usize, plain.cost - f64::from(gain), plain.tag);
        }
    }
}

impl Positioned for Paired<'_> {
    fn position(&self, state: usize) -> usize {
        let vertex = self
            .space
            .states
            .get(state)
            .map_or(self.space.plain.last_vertex(), |state| state.0 as usize);
        self.lattice.position(vertex)
    }
}
