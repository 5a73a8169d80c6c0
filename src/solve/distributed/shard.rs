//! One worker's part of a solve: its vertices, and the offers that it makes and takes.

use std::collections::VecDeque;

use timely::worker::Worker;

use super::exchange::{Exchange, Item, Signal};
use super::network::Alarm;
use crate::Result;
use crate::graph::{Adjacency, Label};
use crate::solve::parents::NO_PARENT;

/// About how many edges a worker scans in a round, which bounds the memory that messages take.
const ROUND_EDGES: usize = 1 << 16;

/// For how many vertices a worker remembers its best offer, so as not to send a worse one.
const REMEMBERED: usize = 1 << 19;

/// From how many of its waiting vertices a worker looks for a loop of parents.
const WITNESSES: usize = 32;

/// Vertices are dealt out to the processes in turn, and a process's rows to its workers in turn.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub(super) processes: usize,
    pub(super) threads: usize,
}

impl Layout {
    fn workers(self) -> u32 {
        (self.processes * self.threads) as u32
    }

    fn row(self, vertex: u32) -> u32 {
        vertex / self.processes as u32
    }

    #[inline]
    fn owner(self, vertex: u32) -> usize {
        let process = vertex % self.processes as u32;
        (process * self.threads as u32 + self.row(vertex) % self.threads as u32) as usize
    }

    /// The place of a vertex among its owner's.
    #[inline]
    fn slot(self, vertex: u32) -> usize {
        (vertex / self.workers()) as usize
    }
}

/// What the workers of one process share.
pub(super) struct Job<L> {
    pub(super) rows: Adjacency<L>,
    pub(super) vertex_count: usize,
    pub(super) layout: Layout,
    pub(super) sources: Vec<u32>,
    pub(super) target: Option<u32>,
}

/// "The distance of `to` could be `distance`, by an edge of `weight` from `from`."
#[derive(Clone, Copy)]
struct Offer<L> {
    to: u32,
    from: u32,
    distance: L,
    weight: L,
}

impl<L: Label> Item for Offer<L> {
    const WORDS: usize = 2 + size_of::<L>() / 2;

    #[inline]
    fn write(self, words: &mut Vec<u32>) {
        let (mut own, each) = ([0; 10], size_of::<L>() / 4);
        [own[0], own[1]] = [self.to, self.from];
        for word in 0..each {
            own[2 + word] = (self.distance.to_bits() >> (32 * word)) as u32;
            own[2 + each + word] = (self.weight.to_bits() >> (32 * word)) as u32;
        }
        words.extend_from_slice(&own[..Self::WORDS]);
    }

    #[inline]
    fn read(words: &[u32]) -> Self {
        let label = |words: &[u32]| {
            L::from_bits(
                words
                    .iter()
                    .rfold(0, |bits, &word| bits << 32 | u128::from(word)),
            )
        };
        let (distance, weight) = words[2..].split_at(size_of::<L>() / 4);
        Self {
            to: words[0],
            from: words[1],
            distance: label(distance),
            weight: label(weight),
        }
    }
}

/// A walk up the parents, which has met a loop if it comes back to `mark` (Brent's method).
#[derive(Clone, Copy)]
struct Climb {
    at: u32,
    mark: u32,
}

impl Item for Climb {
    const WORDS: usize = 2;

    fn write(self, words: &mut Vec<u32>) {
        words.extend([self.at, self.mark]);
    }

    fn read(words: &[u32]) -> Self {
        Self {
            at: words[0],
            mark: words[1],
        }
    }
}

/// The offer that each vertex holds at the end. If a loop was found, the parents still form it.
pub(super) struct Gathered<L> {
    pub(super) distance: Vec<L>,
    pub(super) parent: Vec<u32>,
    pub(super) weight: Vec<L>,
    pub(super) rounds: u64,
    pub(super) calls: u64,
}

pub(super) struct Shard<'a, L> {
    job: &'a Job<L>,
    worker: &'a mut Worker,
    alarm: &'a Alarm,
    /// The best offer so far for each of this worker's vertices.
    held: Vec<Offer<L>>,
    waiting: VecDeque<u32>,
    is_waiting: Vec<bool>,
    rounds: u64,
    calls: u64,
}

impl<'a, L: Label> Shard<'a, L> {
    pub(super) fn new(job: &'a Job<L>, worker: &'a mut Worker, alarm: &'a Alarm) -> Self {
        let (held, waiting, is_waiting) = Default::default();
        Self {
            job,
            worker,
            alarm,
            held,
            waiting,
            is_waiting,
            rounds: 0,
            calls: 0,
        }
    }

    pub(super) fn solve(mut self) -> Result<Option<Gathered<L>>> {
        if self.relax_all(|_| true)? == Signal::Loop
            && let Some(target) = self.job.target
        {
            let leads_there = self.leading_to(target)?;
            self.relax_all(|vertex| leads_there[vertex as usize])?;
        }
        self.gather()
    }

    fn owns(&self, vertex: u32) -> bool {
        self.job.layout.owner(vertex) == self.worker.index()
    }

    /// Starts afresh and ends `Idle` with no edge into a `wanted` vertex improving, or at a `Loop`.
    fn relax_all(&mut self, wanted: impl Fn(u32) -> bool) -> Result<Signal> {
        let no_offer = |to, distance| Offer {
            to,
            from: NO_PARENT,
            distance,
            weight: L::ZERO,
        };
        let own = (0..self.job.vertex_count as u32).filter(|&vertex| self.owns(vertex));
        self.held = own.map(|vertex| no_offer(vertex, L::UNREACHED)).collect();
        (self.waiting, self.is_waiting) = (VecDeque::new(), vec![false; self.held.len()]);
        for &source in &self.job.sources {
            if self.owns(source) {
                self.take(no_offer(source, L::ZERO));
            }
        }

        let mut offers = Exchange::open(self.worker, self.alarm);
        let mut sent =
            vec![(NO_PARENT, L::ZERO); REMEMBERED.min(self.job.vertex_count.next_power_of_two())];
        loop {
            let signal = self.scan_some(&mut offers, &mut sent, &wanted);
            let (signal, arrived) = offers.swap(self.worker, signal)?;
            self.rounds += 1;
            if signal != Signal::Busy {
                return Ok(signal);
            }
            arrived.for_each(|offer| self.take(offer));
            if self.rounds.is_power_of_two() && self.climb()? == Signal::Loop {
                return Ok(Signal::Loop);
            }
        }
    }

    #[inline]
    fn take(&mut self, offer: Offer<L>) {
        let slot = self.job.layout.slot(offer.to);
        if offer.distance < self.held[slot].distance {
            self.held[slot] = offer;
            if !std::mem::replace(&mut self.is_waiting[slot], true) {
                self.waiting.push_back(offer.to);
            }
        }
    }

    fn scan_some(
        &mut self,
        offers: &mut Exchange<Offer<L>>,
        sent: &mut [(u32, L)],
        wanted: impl Fn(u32) -> bool,
    ) -> Signal {
        let (layout, limit) = (self.job.layout, self.calls + ROUND_EDGES as u64);
        while self.calls < limit {
            let Some(from) = self.waiting.pop_front() else {
                return Signal::Idle;
            };
            self.is_waiting[layout.slot(from)] = false;
            let base = self.held[layout.slot(from)].distance;
            if base < L::FLOOR {
                return Signal::Loop;
            }
            for (to, weight) in self
                .job
                .rows
                .edges(layout.row(from))
                .filter(|&(to, _)| wanted(to))
            {
                self.calls += 1;
                let (distance, best) = (
                    base.extend(weight),
                    &mut sent[to as usize & (sent.len() - 1)],
                );
                if best.0 != to || distance < best.1 {
                    *best = (to, distance);
                    offers.post(
                        layout.owner(to),
                        Offer {
                            to,
                            from,
                            distance,
                            weight,
                        },
                    );
                }
            }
        }
        Signal::Busy
    }

    /// Looks for a loop above a few waiting vertices, while no parent changes.
    ///
    /// It takes at most four times the rounds so far, and runs each time that those double.
    fn climb(&mut self) -> Result<Signal> {
        let (layout, mut climbs) = (self.job.layout, Exchange::open(self.worker, self.alarm));
        let witnesses = self
            .waiting
            .iter()
            .step_by(self.waiting.len() / WITNESSES + 1);
        let mut here: Vec<_> = witnesses.map(|&at| Climb { at, mark: at }).collect();
        for step in 1..=4 * self.rounds {
            let mut signal = Signal::Idle;
            for Climb { at, mark } in here.drain(..) {
                let at = self.held[layout.slot(at)].from;
                if at == mark {
                    signal = Signal::Loop;
                } else if at != NO_PARENT {
                    let mark = if step.is_power_of_two() { at } else { mark };
                    climbs.post(layout.owner(at), Climb { at, mark });
                }
            }
            let (signal, arrived) = climbs.swap(self.worker, signal)?;
            if signal != Signal::Busy {
                return Ok(signal);
            }
            here.extend(arrived);
        }
        Ok(Signal::Idle)
    }

    /// Which vertices have a path to `target`. Edges lie with their tails, so all hear of each find.
    fn leading_to(&mut self, target: u32) -> Result<Vec<bool>> {
        let mut entering = Vec::new();
        for &Offer { to: tail, .. } in &self.held {
            let (heads, _) = self.job.rows.row(self.job.layout.row(tail));
            entering.extend(heads.iter().map(|&head| (head, tail)));
        }
        entering.sort_unstable();
        let mut leads = vec![false; self.job.vertex_count];
        let mut finds = Exchange::open(self.worker, self.alarm);
        let mut fresh = vec![target];
        while !fresh.is_empty() {
            fresh
                .iter()
                .for_each(|&vertex| leads[vertex as usize] = true);
            for &vertex in &fresh {
                let edges = &entering[entering.partition_point(|&(head, _)| head < vertex)..];
                for &(_, tail) in edges.iter().take_while(|&&(head, _)| head == vertex) {
                    if !std::mem::replace(&mut leads[tail as usize], true) {
                        (0..self.worker.peers()).for_each(|peer| finds.post(peer, tail));
                    }
                }
            }
            fresh = finds.swap(self.worker, Signal::Idle)?.1.collect();
        }
        Ok(leads)
    }

    /// Sends what each vertex holds to worker 0, a little at a time.
    fn gather(self) -> Result<Option<Gathered<L>>> {
        let mut counts = Exchange::open(self.worker, self.alarm);
        counts.post(0, self.calls);
        let is_first = self.worker.index() == 0;
        let vertex_count = if is_first { self.job.vertex_count } else { 0 };
        let mut all = Gathered {
            distance: vec![L::UNREACHED; vertex_count],
            parent: vec![NO_PARENT; vertex_count],
            weight: vec![L::ZERO; vertex_count],
            rounds: self.rounds,
            calls: counts.swap(self.worker, Signal::Idle)?.1.sum(),
        };
        let mut results = Exchange::open(self.worker, self.alarm);
        let mut chunks = self.held.chunks(ROUND_EDGES / self.worker.peers() + 1);
        loop {
            chunks
                .next()
                .into_iter()
                .flatten()
                .for_each(|&offer| results.post(0, offer));
            let (signal, arrived) = results.swap(self.worker, Signal::Idle)?;
            if signal == Signal::Idle {
                return Ok(is_first.then_some(all));
            }
            for Offer {
                to,
                from,
                distance,
                weight,
            } in arrived
            {
                let to = to as usize;
                (all.distance[to], all.parent[to], all.weight[to]) = (distance, from, weight);
            }
        }
    }
}
