//! Reads the graph and puts the command line's question to the library.

use std::path::Path;
use std::time::Instant;

use bellford::input::Source;
use bellford::{
    Cluster, Engine, Error, ErrorKind, Graph, GraphOptions, Legend, Result, Share, Solver, Stats,
    Walks,
};

use super::answer::{Answer, Effort, Found};
use super::args::Args;
use super::common::{self, progress::Progress};

/// Reading a key stops here, in case it is a device that never ends.
const LONGEST_KEY: u64 = 1 << 20;

/// What was found, and the rounds that led to it if they are to be shown.
pub type Solved = (Found, Option<Walks<i128>>);

/// A cluster, and this process's part of the graph.
type Part = (Cluster, Share<i128>);

pub struct Question {
    pub legend: Legend,
    /// Absent in a cluster, where no process has it whole.
    pub graph: Option<Graph<i128>>,
    /// Shown until there is something to print.
    pub progress: Option<Progress>,
    sources: Vec<usize>,
    target: Option<usize>,
    read_seconds: f64,
    asked: Instant,
}

impl Question {
    pub fn read(args: &Args) -> Result<(Self, Option<Part>)> {
        let progress = Progress::start(format!(
            "reading {}",
            common::escape::terminal(&args.graph.to_string_lossy())
        ));
        let source = args.columns.apply(args.reading.source(&args.graph));
        let options = GraphOptions::new()
            .undirected(args.undirected)
            .directed(args.directed);
        let options = args.round.into_iter().fold(options, GraphOptions::round);
        let start = Instant::now();
        let (graph, part, legend) = match cluster(args)? {
            Some(cluster) => {
                let (share, legend) = Share::read(&cluster, &source, &options)?;
                (None, Some((cluster, share)), legend)
            }
            None => {
                let (graph, legend) = Graph::read(&source, &options)?;
                (Some(graph), None, legend)
            }
        };
        legend.typed_notes().iter().for_each(common::note);
        progress.setter()("solving".into());
        let vertex = |name: &String| {
            legend
                .vertex(name)
                .map_err(|error| error.in_file(source.name()))
        };
        // An explanation is most needed when the names are not found.
        let names = args
            .source
            .iter()
            .chain(&args.also_from)
            .filter(|_| !args.columns.explain);
        let target = args.target.as_ref().filter(|_| !args.columns.explain);
        let question = Self {
            sources: names.map(vertex).collect::<Result<_>>()?,
            target: target.map(vertex).transpose()?,
            legend,
            graph,
            progress: Some(progress),
            read_seconds: start.elapsed().as_secs_f64(),
            asked: Instant::now(),
        };
        Ok((question, part))
    }

    fn starts(&self) -> Vec<usize> {
        if self.sources.is_empty() {
            self.legend.vertices().collect()
        } else {
            self.sources.clone()
        }
    }

    /// `None` in a process of a cluster that does not print.
    pub fn solve(&self, args: &Args, part: Option<Part>) -> Result<Option<Solved>> {
        let Some(graph) = &self.graph else {
            let (cluster, share) = part.expect("one of the two was read");
            let solution = cluster.solve(share, self.starts(), self.target)?;
            return Ok(solution.map(|solution| (Found::Solved(solution), None)));
        };
        if let Some(hops) = args.hops {
            let walks = Walks::within(graph, self.starts(), hops)?;
            let trace = args.trace.then(|| walks.clone());
            return Ok(Some((Found::Walks(walks), trace)));
        }
        let solver = solver(args);
        if args.min_mean_cycle {
            let none = || Error::new(ErrorKind::NoAnswer, "the graph has no cycle");
            let least = solver.min_mean_cycle(graph)?.ok_or_else(none)?;
            return Ok(Some((Found::LeastMean(least), None)));
        }
        let solution = match self.target {
            Some(target) => solver.solve_to(graph, self.starts(), target)?,
            None => solver.solve(graph, self.starts())?,
        };
        let trace = args
            .trace
            .then(|| Walks::within(graph, self.starts(), solution.stats().rounds as usize));
        Ok(Some((Found::Solved(solution), trace.transpose()?)))
    }

    pub fn effort(&self, stats: &Stats) -> Effort {
        Effort {
            stats: stats.clone(),
            read_seconds: self.read_seconds,
            solve_seconds: self.asked.elapsed().as_secs_f64(),
        }
    }

    pub fn answer(&mut self, found: Found) -> Answer<'_> {
        self.progress = None;
        Answer {
            legend: &self.legend,
            graph: self.graph.as_ref(),
            sources: &self.sources,
            target: self.target,
            found,
            trace: None,
        }
    }
}

pub fn solver(args: &Args) -> Solver {
    let engine = if args.trace && args.engine == Engine::Auto {
        Engine::Rounds
    } else {
        args.engine
    };
    let solver = Solver::new().engine(engine).seed(args.seed);
    let workers = args.distributed.workers.into_iter();
    workers.fold(solver, Solver::workers)
}

fn cluster(args: &Args) -> Result<Option<Cluster>> {
    let flags = &args.distributed;
    let Some((hosts, process)) = flags.hosts.as_ref().zip(flags.process) else {
        return Ok(None);
    };
    let hosts = Source::path(hosts);
    let list = hosts
        .lines()?
        .map(|block| Ok(block?.into_text()))
        .collect::<Result<String>>()?;
    let key = flags.key.as_deref().map(read_key).transpose()?;
    let cluster = Cluster::listen(&list, process, key.as_deref())
        .map_err(|error| error.in_file(hosts.name()))?;
    let cluster = flags.workers.into_iter().fold(cluster, Cluster::workers);
    Ok(Some(
        flags.timeout.into_iter().fold(cluster, Cluster::timeout),
    ))
}

fn read_key(path: &Path) -> Result<Vec<u8>> {
    use std::io::Read;
    let fault = |kind, cause: String| Error::new(kind, cause).in_file(path.to_string_lossy());
    let mut key = Vec::new();
    std::fs::File::open(path)
        .and_then(|file| file.take(LONGEST_KEY + 1).read_to_end(&mut key))
        .map_err(|error| fault(ErrorKind::Io, format!("cannot read the key: {error}")))?;
    if key.trim_ascii().is_empty() || key.len() as u64 > LONGEST_KEY {
        return Err(fault(
            ErrorKind::Invalid,
            format!("a key must hold 1 to {LONGEST_KEY} bytes"),
        ));
    }
    Ok(key)
}
