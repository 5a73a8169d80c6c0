//! The command line.

use std::path::PathBuf;
use std::time::Duration;

use bellford::Engine;
use clap::Parser;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::columns::Columns;
use super::common::reading::Reading;
use super::common::{Failure, Format, Shared};

const EXAMPLES: &str = "\
Examples:
  bellford roads.csv                  any negative cycle, else feasible potentials
  bellford roads.csv dam              shortest paths from dam
  bellford roads.csv dam port         the one to port
  bellford roads.csv dam --hops 2     the best walks of at most two edges
  bellford roads.csv --all-pairs      shortest paths from every vertex
  bellford roads.csv --min-mean-cycle
  bellford city.gr 1 --format json --stats

Exit status: 0 answered; 1 a negative cycle, or no path; 2 bad input.";

/// Shortest paths in a graph with negative weights, or the cycle that rules them out
#[derive(Parser, Debug)]
#[command(name = "bellford", version, after_help = EXAMPLES, allow_negative_numbers = true)]
pub struct Args {
    /// An edge list (from,to,weight), an adjacency matrix, JSON, GraphML, DIMACS or Matrix Market; - is standard input
    pub graph: PathBuf,

    /// Where paths start [default: at every vertex]
    pub source: Option<String>,

    /// Give only the path to this vertex
    pub target: Option<String>,

    /// Start at this vertex as well; repeatable
    #[arg(long, value_name = "VERTEX", requires = "source")]
    pub also_from: Vec<String>,

    /// Give the shortest paths from each vertex in turn
    #[arg(long, conflicts_with_all = ["source", "hops", "trace", "hosts", "min_mean_cycle"])]
    pub all_pairs: bool,

    /// Give the cycle of least mean weight, whatever its sign
    #[arg(long, conflicts_with_all = ["source", "hops", "trace", "hosts"])]
    pub min_mean_cycle: bool,

    /// The form of Bellman-Ford to run
    #[arg(long, default_value = "auto", value_parser = engine())]
    pub engine: Engine,

    /// Seed the order of --engine random
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,

    /// Give the best walks of at most K edges, which exist with negative cycles too
    #[arg(long, value_name = "K")]
    pub hops: Option<usize>,

    /// Let every edge run both ways
    #[arg(long)]
    pub undirected: bool,

    /// Let every edge run one way, though the file calls itself undirected
    #[arg(long, conflicts_with = "undirected")]
    pub directed: bool,

    /// Round each weight up to N decimal places
    #[arg(long, value_name = "N")]
    pub round: Option<u32>,

    /// Show the distances after each round, with changes marked
    #[arg(long)]
    pub trace: bool,

    /// How to print the answer
    #[arg(long, value_enum, default_value_t = Format::Text)]
    pub format: Format,

    #[command(flatten)]
    pub distributed: Distributed,

    #[command(flatten)]
    pub reading: Reading,

    #[command(flatten)]
    pub columns: Columns,

    #[command(flatten)]
    pub shared: Shared,
}

#[derive(clap::Args, Debug)]
#[command(next_help_heading = "With --engine distributed")]
pub struct Distributed {
    /// Worker threads in each process [default: one per core; 1 with --hosts]
    #[arg(long, value_name = "N")]
    pub workers: Option<usize>,

    /// Run as several processes: FILE has a host:port line for each
    #[arg(long, value_name = "FILE", requires = "process")]
    pub hosts: Option<PathBuf>,

    /// Which of them this is, from 0; process 0 prints the answer
    #[arg(long, value_name = "I", requires = "hosts")]
    pub process: Option<usize>,

    /// A secret that all processes hold; required unless every host is a loopback address
    #[arg(long, value_name = "FILE", requires = "hosts")]
    pub key: Option<PathBuf>,

    /// Give up on a process that is absent or silent for this long [default: 20]
    #[arg(long, value_name = "SECONDS", requires = "hosts", value_parser = seconds)]
    pub timeout: Option<Duration>,
}

impl Args {
    /// Refuses flags that would otherwise be ignored.
    pub fn check(&self) -> Result<(), Failure> {
        let by_rounds = [Engine::Auto, Engine::Rounds, Engine::Algebraic].contains(&self.engine);
        let distributes = self.distributed.workers.is_some() || self.distributed.hosts.is_some();
        let fault = if (self.hops.is_some() || self.trace) && !by_rounds {
            "--hops and --trace need rounds that add one edge each: use --engine rounds"
        } else if distributes && self.engine != Engine::Distributed {
            "--workers and --hosts need --engine distributed"
        } else if self.trace && self.format == Format::Dot {
            "--trace cannot be drawn: use --format text, json or csv"
        } else if self.all_pairs && self.format == Format::Dot {
            "--all-pairs cannot be drawn: use --format text, json or csv"
        } else if self.columns.explain && self.distributed.hosts.is_some() {
            "--explain reads the file in one process: leave out --hosts"
        } else {
            return Ok(());
        };
        Err(Failure::usage(fault))
    }
}

fn engine() -> impl TypedValueParser<Value = Engine> {
    let names = Engine::ALL.iter().map(|engine| engine.name());
    PossibleValuesParser::new(names).try_map(|name| name.parse::<Engine>())
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let time = text
        .parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.filter(|time| time.as_millis() >= 200)
        .ok_or("expected a number of seconds, at least 0.2")
}
