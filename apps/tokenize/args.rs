//! The command line.

use std::path::PathBuf;

use bellford::Engine;
use bellford::segment::{Compat, Scores, Tokenizer, TokenizerBuilder};
use clap::{ArgGroup, Parser, ValueEnum, ValueHint};

use super::columns::Columns;
use super::common::Shared;
use super::common::reading::Reading;

const EXAMPLES: &str = "\
Examples:
  tokenize --text thequickbrownfox                built-in English
  tokenize -l words.tsv --nbest 3 --text nowhere  your own scores, and the runners-up
  tokenize -l spiece.model --format ids book.txt  the ids that SentencePiece gives
  tokenize -l dict.txt --compat jieba news.txt    the tokens that jieba gives with its HMM off
  tokenize --evaluate gold.txt                    precision, recall and F1
  tokenize --learn gold.txt -o my.model           learn scores from segmented text
  tokenize --learn-pieces 8000 *.txt -o my.model  learn a SentencePiece model from raw text
  tokenize -l dict.txt --compile -o dict.model    a lexicon that loads at once
  tokenize --text nowhere --format dot | dot -Tsvg > lattice.svg

Built-in English is derived from CMU Sphinx's language model, T5's vocabulary, Google Research's domain
names, SCOWL, cspell's lists of names and the King James Bible. src/segment/english/LICENSE has the notices.";

/// Splits each line into the words or subword pieces with the greatest total score
#[derive(Debug, Parser)]
#[command(name = "tokenize", version, after_help = EXAMPLES)]
#[command(mut_arg("column", |column| column.requires("lexicon")))]
#[command(group = ArgGroup::new("job").args(["nbest", "sample", "evaluate"]))]
pub struct Args {
    /// Text files; - is standard input [default: -]
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub files: Vec<PathBuf>,

    /// Split TEXT instead of a file
    #[arg(long, conflicts_with = "files", allow_hyphen_values = true)]
    pub text: Option<String>,

    /// A word list or dictionary, a SentencePiece unigram .model or .vocab, a Unigram tokenizer.json, or a learned or compiled model [default: built-in English]
    #[arg(short, long, value_name = "FILE", help_heading = "Model")]
    pub lexicon: Option<PathBuf>,

    /// What the list's numbers mean [default: by its header, else by its numbers]
    #[arg(long, value_name = "KIND", help_heading = "Model")]
    scores: Option<ScoresFlag>,

    /// More words, over the lexicon's own; one without a number stays whole
    #[arg(long, value_name = "FILE", help_heading = "Model")]
    pub user: Vec<PathBuf>,

    /// Rows of `word word count`, to score each word by the one before it
    #[arg(long, value_name = "FILE", help_heading = "Model")]
    pub bigrams: Option<PathBuf>,

    /// Give exactly this tokenizer's output (jieba: with its HMM off)
    #[arg(long, value_name = "NAME", help_heading = "Model")]
    compat: Option<CompatFlag>,

    /// Exit 1 where the words cannot cover the text
    #[arg(long, help_heading = "Model")]
    strict: bool,

    /// One pass, or the parallel engine on the same lattice
    #[arg(long, default_value = "auto", help_heading = "Model")]
    engine: EngineFlag,

    /// Give the N best segmentations of each line
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..), help_heading = "Output")]
    pub nbest: Option<u32>,

    /// Draw N segmentations of each line, in proportion to exp(score)
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..), help_heading = "Output")]
    pub sample: Option<u32>,

    /// Draw in proportion to exp(A x score): below 1 is flatter, and 0 is uniform
    #[arg(
        long,
        value_name = "A",
        default_value_t = 1.0,
        requires = "sample",
        allow_negative_numbers = true,
        help_heading = "Output"
    )]
    pub alpha: f64,

    /// Make --sample repeatable
    #[arg(long, value_name = "S", requires = "sample", help_heading = "Output")]
    pub seed: Option<u64>,

    /// Add a subword model's special tokens, such as its end mark
    #[arg(long, help_heading = "Output")]
    special: bool,

    /// Score against space-separated words or CoNLL-U; with no FILE, the text is GOLD without its spaces
    #[arg(long, value_name = "GOLD", help_heading = "Output")]
    pub evaluate: Option<PathBuf>,

    /// Tokens, JSON lines, a subword model's ids, or the lattice for Graphviz
    #[arg(long, default_value = "text", help_heading = "Output")]
    pub format: Format,

    /// What goes between tokens; \t is a tab and \n a line end [default: a space]
    #[arg(
        long,
        value_name = "TEXT",
        allow_hyphen_values = true,
        help_heading = "Output"
    )]
    delimiter: Option<String>,

    #[command(flatten)]
    pub learning: Learning,

    #[command(flatten)]
    pub reading: Reading,

    #[command(flatten)]
    pub columns: Columns,

    #[command(flatten)]
    pub shared: Shared,
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Making a model")]
#[command(group = ArgGroup::new("maker").args(["learn", "learn_pieces", "compile"]))]
#[command(group = ArgGroup::new("learner").args(["learn", "learn_pieces"]).requires("output").conflicts_with_all([
    "text", "user", "bigrams", "compat", "strict", "engine", "nbest", "sample", "alpha", "seed",
    "evaluate", "special", "delimiter", "explain",
]))]
#[command(group = ArgGroup::new("pieces").multiple(true).requires("learn_pieces").conflicts_with("learn").args([
    "byte_fallback", "character_coverage", "user_piece", "no_nfkc", "max_memory",
]))]
pub struct Learning {
    /// Learn word scores from space-separated words or CoNLL-U, helped by --lexicon if given
    #[arg(long, value_name = "GOLD", conflicts_with = "files")]
    pub learn: Option<PathBuf>,

    /// Learn a SentencePiece unigram .model of N pieces from the text
    #[arg(long, value_name = "N", conflicts_with_all = ["lexicon", "scores", "column"])]
    pub learn_pieces: Option<usize>,

    /// Save the tokenizer that the other flags describe, in a form that loads at once
    #[arg(long, requires = "output", conflicts_with_all = [
        "files", "text", "engine", "job", "format", "delimiter", "explain",
    ])]
    pub compile: bool,

    /// Where the model goes; --lexicon reads it
    #[arg(short, long, value_name = "MODEL", requires = "maker")]
    pub output: Option<PathBuf>,

    /// Spell characters that have no piece as bytes
    #[arg(long)]
    pub byte_fallback: bool,

    /// Give pieces to the commonest characters that make up this share of the text [default: 0.9995]
    #[arg(long, value_name = "SHARE")]
    pub character_coverage: Option<f64>,

    /// A piece that always stays whole, such as <mask>; may be repeated
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub user_piece: Vec<String>,

    /// Leave characters as they are, where the default is NFKC
    #[arg(long)]
    pub no_nfkc: bool,

    /// Sample the distinct words once they need this many MiB [default: 1024]
    #[arg(long, value_name = "MIB")]
    pub max_memory: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum Format {
    Text,
    Json,
    Ids,
    Dot,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum ScoresFlag {
    Raw,
    Counts,
    Rank,
    Fewest,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum CompatFlag {
    Jieba,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum EngineFlag {
    Auto,
    Rounds,
}

impl Args {
    pub fn delimiter(&self) -> String {
        self.delimiter
            .as_deref()
            .unwrap_or(" ")
            .replace("\\t", "\t")
            .replace("\\n", "\n")
    }

    pub fn engine(&self) -> Engine {
        match self.engine {
            EngineFlag::Auto => Engine::Forward,
            EngineFlag::Rounds => Engine::Rounds,
        }
    }

    pub fn builder(&self) -> TokenizerBuilder {
        let mut builder = Tokenizer::builder()
            .strict(self.strict)
            .special(self.special)
            .engine(self.engine());
        if let Some(path) = &self.lexicon {
            builder = builder.lexicon(self.columns.apply(self.reading.source(path)));
        }
        for path in &self.user {
            builder = builder.user(self.reading.source(path));
        }
        if let Some(path) = &self.bigrams {
            builder = builder.bigrams(self.reading.source(path));
        }
        if let Some(CompatFlag::Jieba) = self.compat {
            builder = builder.compat(Compat::Jieba);
        }
        (self.scores().into_iter()).fold(builder, TokenizerBuilder::scores)
    }

    pub fn scores(&self) -> Option<Scores> {
        self.scores.map(|scores| match scores {
            ScoresFlag::Raw => Scores::Raw,
            ScoresFlag::Counts => Scores::Counts,
            ScoresFlag::Rank => Scores::Rank,
            ScoresFlag::Fewest => Scores::Fewest,
        })
    }
}
