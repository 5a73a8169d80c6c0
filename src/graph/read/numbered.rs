//! The body of a DIMACS or Matrix Market file: a stated number of lines `from to weight`, over
//! vertices numbered from 1.

use rayon::prelude::*;

use super::cells::is_infinite;
use super::collector::Collector;
use super::legend::Names;
use super::scaled::Fixed;
use crate::graph::{Columns, within_limit};
use crate::input::{Block, NumberColumn, Source, Table, is_remark};
use crate::wording::shown;
use crate::{Error, MAX_VERTICES, Result};

/// A header may name this many vertices that its edges cannot touch. Past that, only the vertices
/// on edges are kept, so that memory follows the file and not its claims.
const SPARE_VERTICES: u64 = 1 << 20;

/// Text is parsed in parallel in batches of about this size.
const BATCH_BYTES: usize = 2 << 20;

/// What the header says of the lines after it.
pub(super) struct Header {
    pub(super) line: u64,
    pub(super) vertices: u64,
    pub(super) edges: u64,
    /// What each line starts with.
    pub(super) prefix: &'static str,
    pub(super) weighted: bool,
    pub(super) mirror: Option<Mirror>,
    pub(super) is_comment: fn(&str) -> bool,
}

/// The weight of each entry's mirror image, in a matrix that stores one triangle.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Mirror {
    Same,
    Negated,
}

impl Mirror {
    pub(super) fn of(self, weight: Fixed) -> Fixed {
        match self {
            Self::Same => weight,
            Self::Negated => weight.negated(),
        }
    }
}

/// A count in a header.
pub(super) fn count(word: &str) -> Result<u64> {
    word.parse()
        .map_err(|_| Error::invalid(format!("{} is not a count that can be read", shown(word))))
}

pub(super) fn read(
    header: &Header,
    source: &Source,
    table: &mut Table,
    edges: &mut Collector,
) -> Result<()> {
    within_limit("vertices", header.vertices, MAX_VERTICES).map_err(|e| e.at_line(header.line))?;
    let is_dense = header.vertices
        <= header
            .edges
            .saturating_mul(2)
            .saturating_add(SPARE_VERTICES);
    if is_dense {
        edges.names = Names::FromOne(header.vertices as usize);
    }
    let is_plain = is_dense && header.weighted && header.mirror.is_none();
    let parse = |block: &Block| is_plain.then(|| plain_edges(header, block.text().as_bytes()))?;
    let mut body = Body {
        header,
        edges,
        numbers: source.number_column(),
        found: 0,
    };
    let mut batch = next_batch(table)?;
    while !batch.is_empty() {
        let (parsed, next): (Vec<_>, _) = match &batch[..] {
            [block] => (vec![parse(block)], next_batch(table)),
            _ => rayon::join(
                || batch.par_iter().map(parse).collect(),
                || next_batch(table),
            ),
        };
        batch
            .iter()
            .zip(parsed)
            .try_for_each(|(block, plain)| body.take(block, plain))?;
        batch = next?;
    }
    if body.found != header.edges {
        let cause = format!(
            "the header says {} edges, but the file holds {}",
            header.edges, body.found
        );
        return Err(Error::invalid(cause).at_line(header.line));
    }
    Ok(())
}

fn next_batch(table: &mut Table) -> Result<Vec<Block>> {
    let (mut batch, mut bytes) = (Vec::new(), 0);
    while bytes < BATCH_BYTES
        && let Some(block) = table.next_block()?
    {
        bytes += block.text().len();
        batch.push(block);
    }
    Ok(batch)
}

struct Body<'a> {
    header: &'a Header,
    edges: &'a mut Collector,
    numbers: NumberColumn,
    found: u64,
}

impl Body<'_> {
    fn take(&mut self, block: &Block, plain: Option<Columns<i64>>) -> Result<()> {
        if let Some(plain) = plain {
            self.found += plain.len() as u64;
            self.edges.line = block.first_line();
            return self
                .edges
                .edges(&plain)
                .map_err(|error| error.at_line(block.first_line()));
        }
        let is_comment = self.header.is_comment;
        let mut lines = block
            .lines()
            .filter(|(_, line)| !is_remark(line) && !is_comment(line));
        lines.try_for_each(|(number, line)| {
            self.edges.line = number;
            self.line(line).map_err(|error| error.at_line(number))
        })
    }

    fn line(&mut self, line: &str) -> Result<()> {
        let Header {
            prefix,
            weighted,
            mirror,
            ..
        } = *self.header;
        let mut words = line.split_whitespace();
        let starts_right = prefix.is_empty()
            || words
                .next()
                .is_some_and(|word| word.eq_ignore_ascii_case(prefix.trim()));
        let (from, to, weight) = match [(); 4].map(|()| words.next()) {
            [Some(from), Some(to), weight, None]
                if starts_right && weight.is_some() == weighted =>
            {
                (from, to, weight)
            }
            _ => {
                let form = format!("{prefix}FROM TO{}", if weighted { " WEIGHT" } else { "" });
                return Err(Error::invalid(format!(
                    "expected \"{form}\", found {}",
                    shown(line)
                )));
            }
        };
        let (tail, head) = (self.vertex(from)?, self.vertex(to)?);
        self.found += 1;
        let weight = match weight {
            None => Fixed::whole(1),
            Some(word) if is_infinite(word) && mirror != Some(Mirror::Negated) => {
                self.edges.infinite += 1;
                return Ok(());
            }
            Some(word) => Fixed::new(&self.numbers.read(word)?)?,
        };
        self.edges.edge(tail, head, weight)?;
        match mirror.filter(|_| tail != head) {
            Some(mirror) => self.edges.edge(head, tail, mirror.of(weight)),
            None => Ok(()),
        }
    }

    fn vertex(&mut self, word: &str) -> Result<u32> {
        let last = self.header.vertices;
        let Some(number) = word
            .parse()
            .ok()
            .filter(|number| (1..=last).contains(number))
        else {
            return Err(Error::invalid(format!(
                "{} is not a vertex from 1 to {last}",
                shown(word)
            )));
        };
        match &mut self.edges.names {
            Names::FromOne(_) => Ok(number as u32 - 1),
            names => names.intern(&number.to_string()),
        }
    }
}

/// The edges of a block as programs write it: whole numbers and single spaces. Anything else, faults
/// included, gives `None`, and the block is read again line by line.
fn plain_edges(header: &Header, mut text: &[u8]) -> Option<Columns<i64>> {
    let mut edges = Columns::default();
    while !text.is_empty() {
        for &letter in header.prefix.as_bytes() {
            text = text.strip_prefix(&[letter])?;
        }
        let (from, to) = (integer(&mut text, b' ')?, integer(&mut text, b' ')?);
        let negative = text.first() == Some(&b'-');
        text = &text[usize::from(negative)..];
        let weight = integer(&mut text, b'\n')? as i64;
        if from.wrapping_sub(1).max(to.wrapping_sub(1)) >= header.vertices {
            return None;
        }
        edges.push(
            from as u32 - 1,
            to as u32 - 1,
            if negative { -weight } else { weight },
        );
    }
    Some(edges)
}

/// Takes up to 18 digits, and the byte that must end them.
#[inline(always)]
fn integer(text: &mut &[u8], end: u8) -> Option<u64> {
    let mut value = 0;
    for (count, &byte) in text.iter().take(19).enumerate() {
        if !byte.is_ascii_digit() {
            *text = &text[count + 1..];
            return (count > 0 && byte == end).then_some(value);
        }
        value = value * 10 + u64::from(byte - b'0');
    }
    None
}
