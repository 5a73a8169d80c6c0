//! The flags that show and overrule how a file's fields are read.

use std::io::Write;

use bellford::input::{Explanation, Source};
use clap::Args;

use super::common::{self, Failure, Out, escape};

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Reading files (found from the content unless given)")]
pub struct Columns {
    /// Give a role to the field with this name or position; may be repeated
    #[arg(long, value_name = "ROLE=FIELD", value_parser = assignment)]
    column: Vec<(String, String)>,

    /// Print how the file is read, in place of an answer
    #[arg(long)]
    pub explain: bool,
}

impl Columns {
    pub fn apply(&self, source: Source) -> Source {
        let assign = |source: Source, (role, field): &(String, String)| source.column(role, field);
        self.column.iter().fold(source, assign)
    }
}

fn assignment(text: &str) -> Result<(String, String), &'static str> {
    let (role, field) = text
        .split_once('=')
        .ok_or("expected ROLE=FIELD, where FIELD is a name or a position")?;
    Ok((role.into(), field.into()))
}

pub fn explain(out: &mut Out, explanation: &Explanation, as_json: bool) -> Result<(), Failure> {
    if as_json {
        return common::write_json(out, explanation);
    }
    for line in explanation.to_string().lines() {
        writeln!(out, "{}", escape::terminal(line))?;
    }
    Ok(())
}
