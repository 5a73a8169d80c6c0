//! Reads the graph and puts the command line's question to the library.

use std::path::Path;
use std::time::Instant;

use bellford::input::Source;
use bellford::{
    Cluster, Engine, Error, ErrorKind, Graph, GraphOptions, Legend, Result, Share, Solver, Walks,
};

use crate::answer::{Answer, Found};
use crate::args::Args;
use crate::common::{self, progress::Progress};

/// Reading a key stops here, in case it is a device that never ends.
const LONGEST_KEY: u64 = 1 << 20;

/// `None` in a process of a cluster that does not print.
pub fn ask(args: &Args) -> Result<Option<Answer>> {
    let progress = Progress::start(format!(
        "reading {}",
        common::escape::terminal(&args.graph.to_string_lossy())
    ));
    let source = args.reading.source(&args.graph);
    let options = GraphOptions::new().undirected(args.undirected);
    let options = args.round.into_iter().fold(options, GraphOptions::round);
    let start = Instant::now();
    let begin = |legend: Legend| {
        legend.typed_notes().iter().for_each(common::note);
        progress.setter()("solving".into());
        Question::new(args, legend, start).map_err(|error| error.in_file(source.name()))
    };
    let Some(cluster) = cluster(args)? else {
        let (graph, legend) = Graph::read(&source, &options)?;
        let question = begin(legend)?;
        let (found, trace) = question.solve(args, &graph)?;
        return Ok(Some(question.answered(found, trace, Some(graph))));
    };
    let (share, legend) = Share::read(&cluster, &source, &options)?;
    let question = begin(legend)?;
    let solution = cluster.solve(share, question.starts(), question.target)?;
    Ok(solution.map(|solution| question.answered(Found::Solved(solution), None, None)))
}

struct Question {
    legend: Legend,
    sources: Vec<usize>,
    target: Option<usize>,
    read_seconds: f64,
    asked: Instant,
}

impl Question {
    fn new(args: &Args, legend: Legend, start: Instant) -> Result<Self> {
        let sources = args
            .source
            .iter()
            .chain(&args.also_from)
            .map(|name| legend.vertex(name));
        Ok(Self {
            sources: sources.collect::<Result<_>>()?,
            target: args
                .target
                .as_ref()
                .map(|name| legend.vertex(name))
                .transpose()?,
            legend,
            read_seconds: start.elapsed().as_secs_f64(),
            asked: Instant::now(),
        })
    }

    fn starts(&self) -> Vec<usize> {
        if self.sources.is_empty() {
            self.legend.vertices().collect()
        } else {
            self.sources.clone()
        }
    }

    /// The answer, and the rounds that led to it if they are to be shown.
    fn solve(&self, args: &Args, graph: &Graph<i128>) -> Result<(Found, Option<Walks<i128>>)> {
        if let Some(hops) = args.hops {
            let walks = Walks::within(graph, self.starts(), hops)?;
            let trace = args.trace.then(|| walks.clone());
            return Ok((Found::Walks(walks), trace));
        }
        let engine = if args.trace && args.engine == Engine::Auto {
            Engine::Rounds
        } else {
            args.engine
        };
        let solver = Solver::new().engine(engine).seed(args.seed);
        let solver = args
            .distributed
            .workers
            .into_iter()
            .fold(solver, Solver::workers);
        let solution = match self.target {
            Some(target) => solver.solve_to(graph, self.starts(), target)?,
            None => solver.solve(graph, self.starts())?,
        };
        let trace = args
            .trace
            .then(|| Walks::within(graph, self.starts(), solution.stats().rounds as usize));
        Ok((Found::Solved(solution), trace.transpose()?))
    }

    fn answered(
        self,
        found: Found,
        trace: Option<Walks<i128>>,
        graph: Option<Graph<i128>>,
    ) -> Answer {
        let Self {
            legend,
            sources,
            target,
            read_seconds,
            asked,
        } = self;
        let solve_seconds = asked.elapsed().as_secs_f64();
        Answer {
            legend,
            graph,
            sources,
            target,
            found,
            trace,
            read_seconds,
            solve_seconds,
        }
    }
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
