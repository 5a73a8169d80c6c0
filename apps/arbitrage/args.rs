//! The command line.

use std::path::{Path, PathBuf};

use bellford::input::{DateOrder, Decimal, Source, Time};
use bellford::market::{Age, Fee, Gain, ReadOptions, Reserves, Search};
use clap::Parser;

use super::columns::Columns;
use super::common::reading::Reading;
use super::common::{Format, Shared};
use super::question::Question;

const EXAMPLES: &str = "\
Examples:
  arbitrage rates.csv                        the most profitable cycles
  arbitrage rates.csv EUR                    those that start and end in EUR
  arbitrage rates.csv EUR JPY --fee 0.1%     the best route, and any cycle on the way
  arbitrage books.csv BTC USD --amount 3     the route that delivers most for 3 BTC
  arbitrage books.csv BTC USD --amount 9 --split   the orders that do, over several routes
  arbitrage north.csv USD --with south.csv   cycles across two venues
  feed | arbitrage books.csv --follow        a new answer whenever a quote changes it
  arbitrage ticks.csv --replay --fee 0.1%    how often there was arbitrage, and for how long

RATES may be a table, a workbook, JSON, XML or a journal that lists rates, order books or pools.
--explain shows how it is read, and --column overrules that.

Exit status: 0 answered, 1 no route, 2 bad input.";

/// Finds the best way to convert one currency to another, and arbitrage cycles
#[derive(Debug, Parser)]
#[command(name = "arbitrage", version, after_help = EXAMPLES, arg_required_else_help = true)]
pub struct Args {
    /// The file of rates, or - for standard input
    pub rates: PathBuf,

    /// The currency to start from; alone, the one that cycles start and end in
    from: Option<String>,

    /// The currency to arrive at
    to: Option<String>,

    /// Show the N best [default: 1 route, 5 cycles]
    #[arg(long, value_name = "N")]
    top: Option<usize>,

    /// Allow at most K legs [default: 4 for cycles, and for routes with a cycle on the way]
    #[arg(long, value_name = "K")]
    max_hops: Option<usize>,

    /// Convert all of X through the real depth; for cycles, spend at most X and rank by profit
    #[arg(long, value_name = "X", allow_negative_numbers = true)]
    amount: Option<Decimal>,

    /// Convert the amount over any number of routes and venues at once
    #[arg(long, requires_all = ["to", "amount"], conflicts_with_all = ["top", "max_hops", "min_gain"])]
    split: bool,

    /// Pass through only these currencies
    #[arg(long, value_name = "A,B,...", value_delimiter = ',')]
    only: Option<Vec<String>>,

    /// Pass through none of these currencies
    #[arg(long, value_name = "A,B,...", value_delimiter = ',')]
    exclude: Vec<String>,

    /// List only the cycles that gain as much, as 0.1%, 10bp or 0.001
    #[arg(long, value_name = "GAIN", allow_hyphen_values = true)]
    min_gain: Option<Gain>,

    /// Play a dated file in order of time, and print the answer whenever it changes
    #[arg(long, conflicts_with_all = ["on", "follow"])]
    pub replay: bool,

    /// Then read updates from standard input, and print the answer whenever it changes
    #[arg(long, conflicts_with = "on")]
    pub follow: bool,

    /// How to print the answer
    #[arg(long, default_value = "text")]
    pub format: Format,

    /// Take a fee on each leg, as 0.1%, 10bp or 0.001; a row's own fee wins
    #[arg(long, help_heading = "The market", allow_hyphen_values = true)]
    pub fee: Option<Fee>,

    /// Use the newest quotes not after DATE [default: the newest]
    #[arg(long, value_name = "DATE", help_heading = "The market")]
    pub on: Option<Time>,

    /// Drop quotes more than this much older than the newest, or than --on: 30s, 5m, 2h or 3d
    #[arg(
        long,
        value_name = "AGE",
        help_heading = "The market",
        allow_hyphen_values = true
    )]
    pub max_age: Option<Age>,

    /// Add another venue, named by its file; may be repeated
    #[arg(long, value_name = "FILE", help_heading = "The market")]
    pub with: Vec<PathBuf>,

    /// Let one-way rates also run backwards at 1/rate
    #[arg(long, help_heading = "The market")]
    pub inverse: bool,

    /// The currency that rates are quoted against, where the file does not say
    #[arg(long, value_name = "CURRENCY", help_heading = "The market")]
    base: Option<String>,

    /// The pair of a file that holds one and does not name it
    #[arg(long, value_name = "BASE/QUOTE", help_heading = "The market")]
    pair: Option<String>,

    /// Read a matrix from column to row
    #[arg(long, help_heading = "The market")]
    transpose: bool,

    /// Read pair names as BASE_QUOTE, and a list as what one base buys [default: the rates decide]
    #[arg(long, help_heading = "The market")]
    base_first: bool,

    /// Read pair names as QUOTE_BASE, and a list as each currency's price in the base
    #[arg(long, help_heading = "The market")]
    quote_first: bool,

    /// The unit of pools' reserves beside their tokens' decimals [default: their size decides]
    #[arg(long, value_name = "raw|whole", help_heading = "The market")]
    reserves: Option<Reserves>,

    /// Take symbols, status and order rules from a listing: Binance's exchangeInfo, ccxt's markets
    #[arg(long, value_name = "FILE", help_heading = "The market")]
    symbols: Option<PathBuf>,

    #[command(flatten)]
    pub reading: DatedReading,

    #[command(flatten)]
    pub columns: Columns,

    #[command(flatten)]
    pub shared: Shared,

    /// Give up a search after this many steps
    #[arg(long, value_name = "STEPS", help_heading = "Running", default_value_t = Search::DEFAULT_WORK_LIMIT)]
    work_limit: u64,
}

impl Args {
    pub fn question(&self) -> Question {
        let mut search = Search::new().work_limit(self.work_limit);
        search = self.top.into_iter().fold(search, Search::top);
        search = self.max_hops.into_iter().fold(search, Search::max_hops);
        search = self
            .amount
            .iter()
            .cloned()
            .fold(search, Search::exact_amount);
        let names = |list: &[String]| -> Vec<String> {
            let names = list.iter().map(|name| name.trim().to_owned());
            names.filter(|name| !name.is_empty()).collect()
        };
        search = self
            .only
            .as_deref()
            .map(names)
            .into_iter()
            .fold(search, Search::only);
        search = search.exclude(names(&self.exclude));
        search = self.min_gain.iter().cloned().fold(search, Search::min_gain);
        Question {
            from: self.from.clone(),
            to: self.to.clone(),
            search,
            has_max_hops: self.max_hops.is_some(),
            is_split: self.split,
            has_amount: self.amount.is_some(),
            is_narrowed: self.only.is_some() || !self.exclude.is_empty(),
            min_gain: self.min_gain.clone(),
        }
    }

    pub fn read_options(&self) -> ReadOptions {
        let options = ReadOptions::new()
            .transpose(self.transpose)
            .base_first(self.base_first)
            .quote_first(self.quote_first);
        let options = self.pair.iter().fold(options, ReadOptions::pair);
        let options = self.base.iter().fold(options, ReadOptions::base);
        let options = self
            .reserves
            .into_iter()
            .fold(options, ReadOptions::reserves);
        self.symbols.iter().fold(options, ReadOptions::symbols)
    }

    /// The files of rates, the main one first.
    pub fn files(&self) -> impl Iterator<Item = &PathBuf> {
        [&self.rates].into_iter().chain(&self.with)
    }
}

/// [`Reading`], for files that may hold dates.
#[derive(clap::Args, Clone, Debug)]
pub struct DatedReading {
    #[command(flatten)]
    reading: Reading,

    /// The order of day and month, for dates such as 03/02/2025
    #[arg(long, value_name = "day-first|month-first")]
    dates: Option<DateOrder>,
}

impl DatedReading {
    pub fn source(&self, path: impl AsRef<Path>) -> Source {
        self.dates
            .into_iter()
            .fold(self.reading.source(path), Source::date_order)
    }
}
