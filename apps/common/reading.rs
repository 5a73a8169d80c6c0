//! The flags that settle what an input file leaves open.

use std::path::Path;

use bellford::input::{DateOrder, DecimalMark, Encoding, Source};
use clap::{Args, ValueEnum};

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Reading files (found from the content unless given)")]
pub struct Reading {
    /// The encoding of text files, such as windows-1252, gbk or shift_jis
    #[arg(long, value_name = "NAME")]
    encoding: Option<Encoding>,

    /// The character between a table's cells, or "tab" or "space"
    #[arg(long, value_name = "CHAR", value_parser = separator)]
    separator: Option<char>,

    /// The decimal mark, for numbers such as 1,234
    #[arg(long, value_name = "MARK")]
    decimal: Option<Mark>,

    /// The sheet of a workbook, or the file in a zip archive
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Mark {
    #[value(alias = ".")]
    Point,
    #[value(alias = ",")]
    Comma,
}

/// [`Reading`], for files that may hold dates.
#[derive(Args, Clone, Debug)]
pub struct DatedReading {
    #[command(flatten)]
    reading: Reading,

    /// The order of day and month, for dates such as 03/02/2025
    #[arg(long, value_name = "ORDER")]
    dates: Option<Order>,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Order {
    DayFirst,
    MonthFirst,
}

impl Reading {
    pub fn source(&self, path: impl AsRef<Path>) -> Source {
        let mut source = Source::path(path);
        if let Some(encoding) = self.encoding {
            source = source.encoding(encoding);
        }
        if let Some(separator) = self.separator {
            source = source.delimiter(separator);
        }
        if let Some(sheet) = &self.sheet {
            source = source.sheet(sheet);
        }
        match self.decimal {
            Some(Mark::Point) => source.decimal_mark(DecimalMark::Point),
            Some(Mark::Comma) => source.decimal_mark(DecimalMark::Comma),
            None => source,
        }
    }
}

impl DatedReading {
    pub fn source(&self, path: impl AsRef<Path>) -> Source {
        let source = self.reading.source(path);
        match self.dates {
            Some(Order::DayFirst) => source.date_order(DateOrder::DayFirst),
            Some(Order::MonthFirst) => source.date_order(DateOrder::MonthFirst),
            None => source,
        }
    }
}

fn separator(text: &str) -> Result<char, &'static str> {
    match text {
        "tab" | "\\t" => Ok('\t'),
        "space" => Ok(' '),
        _ => text
            .parse()
            .map_err(|_| "expected one character, \"tab\" or \"space\""),
    }
}
