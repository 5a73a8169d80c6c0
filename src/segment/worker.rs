//! Searches with buffers that last from one text to the next.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt;

use super::model::{Model, Scratch};
use super::tokens::{MAX_TEXT_BYTES, Span, Tokens, require_short};
use super::unigram::Template;
use super::{Candidate, Segmentation};
use crate::message::message;
use crate::solve::dag::viterbi::Edges;
use crate::solve::dag::{k_best::KBest, sample::Sampler, stored::Stored};
use crate::{Engine, Error, Graph, Result, Setting, Solver};

/// The longest text whose lattice is stored whole.
const MAX_LATTICE_BYTES: usize = 1 << 20;
/// An engine that works in rounds needs one for each token, so its time is quadratic.
const MAX_SOLVER_BYTES: usize = 1 << 16;
/// The most tokens in all the alternatives of one text.
const MAX_ALTERNATIVE_TOKENS: usize = 20_000_000;
/// No score overflows when it is multiplied by this.
const MAX_ALPHA: f64 = 1e6;

/// One thread's buffers and cache for a [`Tokenizer`](super::Tokenizer).
///
/// Once they have grown, [`segment`](Self::segment) allocates nothing.
///
/// ```
/// let tokenizer = bellford::segment::Tokenizer::english();
/// let mut worker = tokenizer.worker();
/// for line in ["firstline", "secondline"] {
///     assert_eq!(worker.segment(line)?.tokens().last(), Some("line"));
/// }
/// # Ok::<(), bellford::Error>(())
/// ```
pub struct Worker<'t> {
    pub(super) model: &'t Model,
    pub(super) template: &'t Template,
    pub(super) engine: Engine,
    pub(super) buffers: Box<Buffers>,
}

#[derive(Default)]
pub(super) struct Buffers {
    scratch: Scratch,
    tokens: Tokens,
}

impl<'t> Worker<'t> {
    /// The segmentation with the greatest total score.
    ///
    /// # Errors
    /// [`NoAnswer`](crate::ErrorKind::NoAnswer) if the tokenizer is strict and its words cannot
    /// cover the text. [`Limit`](crate::ErrorKind::Limit) if the text is longer than
    /// [`MAX_TEXT_BYTES`], or than 64 KiB with an engine other than the default.
    pub fn segment<'a>(&'a mut self, text: &'a str) -> Result<Segmentation<'a>> {
        let Self { model, engine, .. } = *self;
        let Buffers { scratch, tokens } = &mut *self.buffers;
        if matches!(engine, Engine::Auto | Engine::Forward) {
            require_short(text, MAX_TEXT_BYTES, "for one line")?;
            tokens.clear();
            model.best(text, scratch, tokens)?;
        } else {
            require_short(text, MAX_SOLVER_BYTES, "with this engine").map_err(|error| {
                error.advise(message!("{} takes long lines", Setting::Engine.to("auto")))
            })?;
            let lattice = model.lattice(text, scratch)?;
            *tokens = model.follow(text, &lattice, &solve(&lattice, engine)?, scratch);
        }
        self.template.apply(tokens);
        Ok(Segmentation {
            text,
            vocabulary: model.vocabulary(),
            tokens: Cow::Borrowed(tokens),
        })
    }

    /// The `count` best segmentations, best first, or all of them if there are fewer.
    ///
    /// # Errors
    /// As for [`segment`](Self::segment), but the text may have 1 MiB, and the answer 20 million tokens.
    pub fn nbest<'a>(&mut self, text: &'a str, count: usize) -> Result<Vec<Segmentation<'a>>>
    where
        't: 'a,
    {
        let lattice = self.lattice(text)?;
        let mut ranked = self.follow_all(text, &lattice, KBest::new(&lattice, count))?;
        // A model's own arithmetic settles ties, and its choice comes first here too.
        let best = self.segment_owned(text)?;
        let is_best = |other: &Segmentation| {
            other.tokens.offsets == best.tokens.offsets && other.tokens.ids == best.tokens.ids
        };
        if let Some(place) = ranked
            .iter()
            .position(is_best)
            .or(ranked.len().checked_sub(1))
        {
            ranked[place] = best;
            ranked[..=place].rotate_right(1);
        }
        Ok(ranked)
    }

    /// `count` independent segmentations, each drawn in proportion to exp(score).
    ///
    /// # Errors
    /// As for [`nbest`](Self::nbest).
    pub fn sample<'a>(
        &mut self,
        text: &'a str,
        count: usize,
        seed: u64,
    ) -> Result<Vec<Segmentation<'a>>>
    where
        't: 'a,
    {
        self.sample_with_alpha(text, count, seed, 1.0)
    }

    /// As [`sample`](Self::sample), but in proportion to exp(`alpha` × score). Below 1 that flattens
    /// the distribution, and at 0 all segmentations are equally likely. Their scores are unchanged.
    ///
    /// # Errors
    /// As for [`nbest`](Self::nbest), and unless `alpha` is from 0 to a million.
    pub fn sample_with_alpha<'a>(
        &mut self,
        text: &'a str,
        count: usize,
        seed: u64,
        alpha: f64,
    ) -> Result<Vec<Segmentation<'a>>>
    where
        't: 'a,
    {
        if !(0.0..=MAX_ALPHA).contains(&alpha) {
            return Err(Error::invalid(format!(
                "alpha must be from 0 to {MAX_ALPHA}, not {alpha}"
            )));
        }
        let lattice = self.lattice(text)?;
        // Every edge is reached and stays finite, so the copy numbers them alike.
        let scaled = (alpha != 1.0).then(|| Stored::new(&mut Scaled(&lattice, alpha)));
        let paths = Sampler::new(scaled.as_ref().unwrap_or(&lattice), seed);
        self.follow_all(text, &lattice, paths.take(count))
    }

    /// The lattice, in order of position: the best path, and the listed words that competed with it.
    ///
    /// # Errors
    /// As for [`nbest`](Self::nbest).
    pub fn candidates(&mut self, text: &str) -> Result<Vec<Candidate>> {
        let lattice = self.lattice(text)?;
        let model = self.model;
        let candidate = |span: Span, cost: f64, is_best: bool| Candidate {
            range: span.range(),
            text: model.spell(text, &span, &self.buffers.scratch).into_owned(),
            score: 0.0 - cost,
            is_listed: model.lists(&span),
            is_best,
        };
        let mut found = BTreeMap::new();
        for edge in lattice.edges().iter().filter(|edge| model.lists(&edge.tag)) {
            let known = found
                .entry((edge.tag.start, edge.tag.end))
                .or_insert_with(|| candidate(edge.tag, edge.cost, false));
            known.score = known.score.max(-edge.cost);
        }
        let path = KBest::new(&lattice, 1)
            .flatten()
            .map(|edge| lattice.edges()[edge as usize]);
        for edges in path
            .collect::<Vec<_>>()
            .chunk_by(|edge, _| model.continues(&edge.tag))
        {
            let span = Span {
                start: edges[0].tag.start,
                ..edges[edges.len() - 1].tag
            };
            found.insert(
                (span.start, span.end),
                candidate(span, edges.iter().map(|edge| edge.cost).sum(), true),
            );
        }
        Ok(found
            .into_values()
            .filter(|candidate| !candidate.text.trim().is_empty())
            .collect())
    }

    /// The ids of the best segmentation. This is quicker than [`segment`](Self::segment), which
    /// also finds offsets.
    ///
    /// # Errors
    /// As for [`segment`](Self::segment), and if the model is a word list.
    pub fn encode(&mut self, text: &str) -> Result<&[u32]> {
        match (self.model, self.engine) {
            (Model::Unigram(unigram), Engine::Auto | Engine::Forward) => {
                require_short(text, MAX_TEXT_BYTES, "for one line")?;
                let Buffers { scratch, tokens } = &mut *self.buffers;
                tokens.clear();
                unigram.search::<false>(text, &mut scratch.unigram, tokens)?;
                self.template.apply(tokens);
            }
            _ => _ = self.segment(text)?.ids()?,
        }
        Ok(&self.buffers.tokens.ids)
    }

    pub(super) fn segment_owned<'a>(&mut self, text: &'a str) -> Result<Segmentation<'a>>
    where
        't: 'a,
    {
        let tokens = self.segment(text)?.tokens.into_owned();
        Ok(self.owned(text, tokens))
    }

    fn owned<'a>(&self, text: &'a str, tokens: Tokens) -> Segmentation<'a>
    where
        't: 'a,
    {
        Segmentation {
            text,
            vocabulary: self.model.vocabulary(),
            tokens: Cow::Owned(tokens),
        }
    }

    fn lattice(&mut self, text: &str) -> Result<Stored<Span>> {
        require_short(text, MAX_LATTICE_BYTES, "for a whole lattice")?;
        self.model.lattice(text, &mut self.buffers.scratch)
    }

    fn follow_all<'a>(
        &self,
        text: &'a str,
        lattice: &Stored<Span>,
        paths: impl Iterator<Item = Vec<u32>>,
    ) -> Result<Vec<Segmentation<'a>>>
    where
        't: 'a,
    {
        // An alternative takes as much memory as this many tokens, even with none.
        const OVERHEAD: usize = 16;
        let mut total = 0;
        let alternatives = paths.map(|path| {
            total += path.len().max(OVERHEAD);
            if total > MAX_ALTERNATIVE_TOKENS {
                let cause = format!("the alternatives pass the limit of {MAX_ALTERNATIVE_TOKENS} tokens for one text");
                return Err(Error::limit(cause).with_hint("ask for fewer"));
            }
            let mut tokens = self.model.follow(text, lattice, &path, &self.buffers.scratch);
            self.template.apply(&mut tokens);
            Ok(self.owned(text, tokens))
        });
        alternatives.collect()
    }
}

/// A lattice with its costs multiplied by a number.
struct Scaled<'a>(&'a Stored<Span>, f64);

impl Edges for Scaled<'_> {
    type Cost = f64;
    type Tag = Span;

    fn vertices(&self) -> usize {
        self.0.last_vertex() + 1
    }

    fn leaving(&mut self, from: usize, mut edge: impl FnMut(usize, f64, Span)) {
        for stored in &self.0.edges()[self.0.out_of(from)] {
            edge(stored.to as usize, self.1 * stored.cost, stored.tag);
        }
    }
}

/// The edges of the cheapest path, as one of the general engines finds it.
fn solve(lattice: &Stored<Span>, engine: Engine) -> Result<Vec<u32>> {
    let (edges, last) = (lattice.edges(), lattice.last_vertex());
    let graph = Graph::from_edges(
        last + 1,
        edges
            .iter()
            .map(|edge| (edge.from as usize, edge.to as usize, edge.cost)),
    )?;
    let solution = Solver::new().engine(engine).solve(&graph, [0])?;
    let vertices = solution
        .tree()
        .and_then(|tree| tree.path(last))
        .expect("a lattice has no cycle and reaches its end");
    let cheapest_edge = |step: &[usize]| {
        let parallel = lattice
            .out_of(step[0])
            .filter(|&edge| edges[edge].to as usize == step[1]);
        parallel
            .min_by(|&a, &b| edges[a].cost.total_cmp(&edges[b].cost))
            .map(|edge| edge as u32)
    };
    Ok(vertices.windows(2).filter_map(cheapest_edge).collect())
}

impl fmt::Debug for Worker<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Worker")
            .field("engine", &self.engine)
            .finish_non_exhaustive()
    }
}
