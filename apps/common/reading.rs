//! The flags that settle what an input file leaves open.

use std::path::Path;

use bellford::input::{DecimalMark, Encoding, Source};
use clap::Args;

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
    #[arg(long, value_name = "point|comma")]
    decimal: Option<DecimalMark>,

    /// The sheet of a workbook, or the file in a zip archive
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
}

impl Reading {
    pub fn source(&self, path: impl AsRef<Path>) -> Source {
        let source = self
            .encoding
            .into_iter()
            .fold(Source::path(path), Source::encoding);
        let source = self.separator.into_iter().fold(source, Source::delimiter);
        let source = self.sheet.iter().fold(source, Source::sheet);
        self.decimal.into_iter().fold(source, Source::decimal_mark)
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
