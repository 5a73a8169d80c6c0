//! A graph file's own terms: the names of its vertices and the scale of its weights.

use std::borrow::Cow;
use std::fmt::{self, Display};

use foldhash::fast::RandomState;
use indexmap::IndexSet;

use crate::graph::within_limit;
use crate::input::{Explanation, closest};
use crate::note::Notes;
use crate::wording::shown;
use crate::{Error, MAX_VERTICES, Note, Result};

/// Translates between a [`Graph`](crate::Graph) and the file that it was read from.
#[derive(Clone, Debug)]
pub struct Legend {
    pub(super) names: Names,
    pub(super) places: u32,
    pub(super) notes: Notes,
    pub(super) explanation: Explanation,
}

impl Legend {
    /// The vertex that the file calls `name`.
    ///
    /// # Errors
    ///
    /// If there is none. The hint suggests a near name.
    pub fn vertex(&self, name: &str) -> Result<usize> {
        let found = match (&self.names, plain_integer(name)) {
            (Names::FromOne(count), Some(number)) => (1..=*count as i64)
                .contains(&number)
                .then(|| number as usize - 1),
            (Names::Numbers(numbers), Some(number)) => numbers.get_index_of(&number),
            (Names::Texts(texts), _) => texts.get_index_of(name),
            (_, None) => None,
        };
        found.ok_or_else(|| {
            let error = Error::invalid(format!("the graph has no vertex {}", shown(name)));
            let hint = match &self.names {
                Names::FromOne(count) => Some(format!("the vertices are numbered 1 to {count}")),
                Names::Numbers(_) => None,
                Names::Texts(texts) => closest(name, texts.iter().map(|text| &**text))
                    .map(|near| format!("did you mean {}?", shown(near))),
            };
            hint.into_iter().fold(error, Error::with_hint)
        })
    }

    /// What the file calls `vertex`.
    ///
    /// # Panics
    ///
    /// If the graph has no such vertex.
    pub fn name(&self, vertex: usize) -> Cow<'_, str> {
        assert!(
            vertex < self.names.len(),
            "vertex {vertex} is not in the graph"
        );
        self.names.name(vertex)
    }

    /// Every vertex: numbered ones in numeric order, named ones in order of first appearance.
    pub fn vertices(&self) -> impl ExactSizeIterator<Item = usize> + Clone + use<> {
        let order = self.names.numeric_order();
        (0..self.names.len())
            .map(move |place| order.as_ref().map_or(place, |order| order[place] as usize))
    }

    /// The graph's weights are the file's times ten to this power.
    pub fn decimal_places(&self) -> u32 {
        self.places
    }

    /// A weight or a sum of weights as an exact decimal, in the file's units.
    pub fn decimal(&self, scaled: i128) -> impl Display + use<> {
        Exact {
            scaled,
            places: self.places as usize,
        }
    }

    /// How the file was read.
    pub fn explanation(&self) -> &Explanation {
        &self.explanation
    }

    /// What the reader guessed or passed over.
    pub fn notes(&self) -> &[String] {
        &self.notes.texts
    }

    /// The same notes, each with its kind and the settings that it mentions.
    pub fn typed_notes(&self) -> &[Note] {
        &self.notes.typed
    }
}

pub(super) struct Exact {
    pub(super) scaled: i128,
    pub(super) places: usize,
}

impl Display for Exact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.places == 0 {
            return self.scaled.fmt(f);
        }
        let digits = format!("{:01$}", self.scaled.unsigned_abs(), self.places + 1);
        let (whole, fraction) = digits.split_at(digits.len() - self.places);
        let unsigned = format!("{whole}.{}", fraction.trim_end_matches('0'));
        f.pad_integral(self.scaled >= 0, "", unsigned.trim_end_matches('.'))
    }
}

/// Each vertex's name, in the most compact form that holds them all.
#[derive(Clone, Debug)]
pub(super) enum Names {
    /// 1, 2, … up to this count.
    FromOne(usize),
    Numbers(IndexSet<i64, RandomState>),
    Texts(IndexSet<Box<str>, RandomState>),
}

impl Names {
    pub(super) fn len(&self) -> usize {
        match self {
            Self::FromOne(count) => *count,
            Self::Numbers(numbers) => numbers.len(),
            Self::Texts(texts) => texts.len(),
        }
    }

    pub(super) fn name(&self, vertex: usize) -> Cow<'_, str> {
        match self {
            Self::FromOne(_) => (vertex + 1).to_string().into(),
            Self::Numbers(numbers) => numbers[vertex].to_string().into(),
            Self::Texts(texts) => Cow::Borrowed(&texts[vertex]),
        }
    }

    /// The vertex of a name, new if need be.
    pub(super) fn intern(&mut self, name: &str) -> Result<u32> {
        let vertex = match (&mut *self, plain_integer(name)) {
            (Self::Numbers(numbers), Some(number)) => numbers.insert_full(number).0,
            (Self::Texts(texts), _) => texts
                .get_index_of(name)
                .unwrap_or_else(|| texts.insert_full(name.into()).0),
            _ => {
                *self = Self::Texts(
                    (0..self.len())
                        .map(|vertex| self.name(vertex).into())
                        .collect(),
                );
                return self.intern(name);
            }
        };
        within_limit("vertices", vertex as u64 + 1, MAX_VERTICES)?;
        Ok(vertex as u32)
    }

    /// The vertices by ascending number, where that is not the order that they have.
    pub(super) fn numeric_order(&self) -> Option<Vec<u32>> {
        let Self::Numbers(numbers) = self else {
            return None;
        };
        (!numbers.iter().is_sorted()).then(|| {
            let mut order: Vec<u32> = (0..numbers.len() as u32).collect();
            order.sort_unstable_by_key(|&vertex| numbers[vertex as usize]);
            order
        })
    }
}

/// Only a number that prints back as it was written: `007` is a name.
pub(super) fn plain_integer(name: &str) -> Option<i64> {
    let plain = matches!(
        name.as_bytes(),
        b"0" | [b'1'..=b'9', ..] | [b'-', b'1'..=b'9', ..]
    );
    name.parse().ok().filter(|_| plain)
}
