//! Several processes that solve one graph together.

use std::time::Duration;

use timely::communication::allocator::ProcessBuilder;
use timely::communication::allocator::zero_copy::initialize::initialize_networking_from_sockets;
use timely::communication::{AllocatorBuilder, Hooks};

use super::network::{Hosts, Key, Terms, Watch, meet};
use super::shard::{Gathered, Job, Layout};
use super::{cannot_start, execute, worker_count};
use crate::graph::distinct_vertices;
use crate::graph::share::{Fingerprint, Holder, Share};
use crate::graph::{Adjacency, Label, checked_vertex, with_stored};
use crate::solve::parents::top_down;

use crate::{Cycle, Engine, Error, Outcome, Result, Solution, Stats, Tree, Weight};

/// This process's place among several that each hold a [`Share`] of one graph.
///
/// Every process asks the same question, and process 0 gets the answer. Peers prove that they hold
/// the same key, but their traffic is not encrypted. For workers in one process, use
/// [`Engine::Distributed`].
///
/// ```
/// use bellford::{Cluster, Share};
///
/// // One line for each process; here there is only one.
/// let cluster = Cluster::listen("127.0.0.1:0", 0, None)?.workers(2);
/// let share = Share::from_edges(&cluster, 3, [(0, 1, 3), (0, 2, 2), (1, 2, -2)])?;
/// if let Some(solution) = cluster.solve(share, [0], None)? {
///     assert_eq!(solution.tree().and_then(|tree| tree.distance(2)), Some(1));
/// }
/// # Ok::<(), bellford::Error>(())
/// ```
#[derive(Debug)]
pub struct Cluster {
    hosts: Hosts,
    key: Key,
    workers: usize,
    timeout: Duration,
}

impl Cluster {
    /// Listens on this process's own address and no other.
    ///
    /// `hosts` has one `host:port` a line, and `process` counts those from 0. Blank lines and `#`
    /// comments are skipped. White space at the ends of the key is no part of it.
    ///
    /// # Errors
    ///
    /// If an address is malformed or in use, or if there is no key and one is not a loopback address.
    pub fn listen(hosts: &str, process: usize, key: Option<&[u8]>) -> Result<Self> {
        let hosts = Hosts::listen(hosts, process, key.is_some())?;
        Ok(Self {
            hosts,
            key: Key::new(key)?,
            workers: 1,
            timeout: Duration::from_secs(20),
        })
    }

    /// Sets the number of worker threads, which must be the same in every process. The default is 1.
    #[must_use]
    pub fn workers(mut self, workers: usize) -> Self {
        self.workers = workers;
        self
    }

    /// Sets how long a peer may be absent or silent before the solve fails. The default is 20 seconds.
    #[must_use]
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.timeout = timeout;
        self
    }

    pub(crate) fn holder(&self) -> Holder {
        Holder {
            process: self.hosts.own as u32,
            processes: self.hosts.count() as u32,
        }
    }

    /// Meets the other processes and solves as [`Solver::solve`](crate::Solver::solve) does, or with a
    /// target as [`Solver::solve_to`](crate::Solver::solve_to) does. All but process 0 get `None`.
    ///
    /// # Errors
    ///
    /// As the solver's, or if a peer has another graph, question or version, never comes, dies or
    /// falls silent. The error names that peer.
    pub fn solve<W: Weight>(
        self,
        share: Share<W>,
        sources: impl IntoIterator<Item = usize>,
        target: Option<usize>,
    ) -> Result<Option<Solution<W>>> {
        if share.holder != self.holder() {
            return Err(Error::invalid("the share was made for another process"));
        }
        let vertex_count = share.vertex_count;
        let sources = distinct_vertices(sources, vertex_count)?;
        let target = target
            .map(|target| checked_vertex(target, vertex_count))
            .transpose()?;
        let mut query = Fingerprint::default();
        query.bytes(format!("{target:?}").as_bytes());
        sources
            .iter()
            .for_each(|source| query.bytes(&source.to_le_bytes()));
        let terms = Terms::new(&self.hosts, self.workers, share.fingerprint, query.finish());
        let answer = with_stored!(share.rows, rows => {
            let job = self.job(rows, vertex_count, &sources, target)?;
            self.run(job, terms)?.map(conclude).transpose()
        })?;
        Ok(answer.map(|(outcome, stats)| Solution {
            outcome,
            stats,
            sources,
            target,
        }))
    }

    fn job<L>(
        &self,
        rows: Adjacency<L>,
        vertex_count: usize,
        sources: &[u32],
        target: Option<u32>,
    ) -> Result<Job<L>> {
        let layout = Layout {
            processes: self.hosts.count(),
            threads: worker_count(Some(self.workers))?,
        };
        Ok(Job {
            rows,
            vertex_count,
            layout,
            sources: sources.to_vec(),
            target,
        })
    }

    fn run<L: Label>(self, job: Job<L>, terms: Terms) -> Result<Option<Gathered<L>>> {
        let (own, threads, hooks) = (self.hosts.own, job.layout.threads, Hooks::default());
        let peers = meet(self.hosts, self.key, terms, self.timeout)?;
        let (watch, links) = Watch::start(peers, self.timeout).map_err(cannot_start)?;
        let local = ProcessBuilder::new_typed_vector(threads, hooks.refill.clone(), None);
        let answer = initialize_networking_from_sockets(local, links, own, threads, hooks)
            .map_err(cannot_start)
            .and_then(|(builders, guard)| {
                let builders = builders.into_iter().map(AllocatorBuilder::Tcp).collect();
                execute(job, builders, Box::new(guard), watch.alarm())
            });
        watch.finish(answer)
    }
}

fn conclude<W: Weight, L: Label>(all: Gathered<L>) -> Result<(Outcome<W>, Stats)> {
    let outcome = match top_down(&all.parent) {
        Err(found) => {
            Outcome::NegativeCycle(Cycle::through(found, |_, to| all.weight[to as usize])?)
        }
        Ok(order) => {
            let floats = (!L::EXACT).then_some((order, all.weight));
            Outcome::Paths(Tree::new(&all.distance, all.parent, floats)?)
        }
    };
    let engines = vec![Engine::Distributed];
    Ok((
        outcome,
        Stats {
            engines,
            rounds: all.rounds,
            relaxation_calls: all.calls,
        },
    ))
}
