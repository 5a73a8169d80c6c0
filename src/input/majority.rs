//! A layout is told from what most of a sample does, so that one bad row is reported as such.

use std::collections::BTreeMap;

/// Whether there are any items, and at least half of them pass.
pub(crate) fn mostly<T>(items: impl IntoIterator<Item = T>, passes: impl Fn(T) -> bool) -> bool {
    let count = |(passed, all), item| (passed + usize::from(passes(item)), all + 1);
    let (passed, all) = items.into_iter().fold((0, 0), count);
    passed > 0 && passed * 2 >= all
}

/// The value that occurs most often; of several, the least.
pub(crate) fn commonest(values: impl Iterator<Item = usize>) -> Option<usize> {
    let mut counts = BTreeMap::<usize, usize>::new();
    values.for_each(|value| *counts.entry(value).or_default() += 1);
    let (value, _) = counts.into_iter().rev().max_by_key(|&(_, count)| count)?;
    Some(value)
}
