//! The parts of a compiled lexicon, which are read in the order that they were written.
//!
//! Small settings are JSON. An array is its items as they lie in memory, after the zeros that bring
//! it to a multiple of 16 bytes in the file.

use std::ops::Range;

use bytemuck::Pod;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::array::{Array, Backing};
use super::container::{self, Container, Kind, damaged};
use crate::Result;

/// No node of a trie then straddles two lines of the processor's cache.
const ALIGNMENT: usize = 16;

#[derive(Default)]
pub(super) struct Writer(Vec<Vec<u8>>);

impl Writer {
    pub fn settings(&mut self, settings: &impl Serialize) {
        self.0
            .push(serde_json::to_vec(settings).expect("settings are JSON"));
    }

    pub fn array<T: Pod>(&mut self, items: &[T]) {
        let start = container::next_start(&self.0);
        let mut section = vec![0; start.next_multiple_of(ALIGNMENT) - start];
        section.extend_from_slice(bytemuck::cast_slice(items));
        self.0.push(section);
    }

    pub fn finish(self) -> Vec<u8> {
        container::write(Kind::Compiled, &self.0)
    }
}

pub(super) struct Reader<'a> {
    backing: &'a Backing<'a>,
    sections: std::vec::IntoIter<Range<usize>>,
}

impl<'a> Reader<'a> {
    pub fn new(backing: &'a Backing<'a>, container: Container) -> Self {
        Self {
            backing,
            sections: container.sections.into_iter(),
        }
    }

    fn next(&mut self) -> Result<Range<usize>> {
        self.sections
            .next()
            .ok_or_else(|| damaged("it has too few sections"))
    }

    pub fn settings<T: DeserializeOwned>(&mut self) -> Result<T> {
        let bytes = &self.backing.bytes()[self.next()?];
        serde_json::from_slice(bytes).map_err(|_| damaged("its settings are malformed"))
    }

    pub fn array<T: Pod>(&mut self) -> Result<Array<T>> {
        let Range { start, end } = self.next()?;
        Array::within(self.backing, start.next_multiple_of(ALIGNMENT)..end)
            .ok_or_else(|| damaged("an array has the wrong length"))
    }

    /// An array of exactly `N` items.
    pub fn numbers<T: Pod, const N: usize>(&mut self) -> Result<[T; N]> {
        (*self.array::<T>()?)
            .try_into()
            .map_err(|_| damaged("an array has the wrong length"))
    }

    /// Checks an invariant that a search relies on. What is built in is checked by a test instead.
    pub fn require(&self, what: &str, holds: impl FnOnce() -> bool) -> Result<()> {
        if matches!(self.backing, Backing::BuiltIn(_)) || holds() {
            return Ok(());
        }
        Err(damaged(&format!("its {what} are malformed")))
    }

    pub fn finish(self) -> Result<()> {
        self.require("sections", || self.sections.len() == 0)
    }
}

/// As `Iterator::all`, but with no early exit, so that it runs at the speed of memory.
pub(super) fn every<T>(items: impl IntoIterator<Item = T>, test: impl Fn(T) -> bool) -> bool {
    items.into_iter().fold(true, |all, item| all & test(item))
}

/// Whether sums of such costs stay numbers. Infinity stands for no edge.
pub(super) fn is_cost(cost: f64) -> bool {
    cost > f64::NEG_INFINITY
}
