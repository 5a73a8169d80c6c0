//! One compiled sort for all the lists whose sorting takes no time worth counting.
//!
//! The standard sorts are compiled again for each comparison, which made an eighth of the library.

use std::cmp::Ordering;

/// Stable, as the standard `sort` is.
pub(crate) trait Sorting<T> {
    fn order_by(&mut self, compare: impl FnMut(&T, &T) -> Ordering);

    fn order_by_key<K: Ord>(&mut self, mut key: impl FnMut(&T) -> K) {
        self.order_by(|a, b| key(a).cmp(&key(b)));
    }

    fn order(&mut self)
    where
        T: Ord,
    {
        self.order_by(T::cmp);
    }
}

impl<T> Sorting<T> for [T] {
    fn order_by(&mut self, mut compare: impl FnMut(&T, &T) -> Ordering) {
        if self.len() > 1 {
            let swaps = swaps(self.len(), &mut |a, b| compare(&self[a], &self[b]));
            (swaps.into_iter().enumerate()).for_each(|(place, other)| self.swap(place, other));
        }
    }
}

/// For each place in turn, the one to swap it with, so that the items end in order.
#[inline(never)]
fn swaps(count: usize, compare: &mut dyn FnMut(usize, usize) -> Ordering) -> Vec<usize> {
    let mut sources = Vec::from_iter(0..count);
    sources.sort_by(|&a, &b| compare(a, b));
    // Where each item is by now, and which item each place holds.
    let (mut place_of, mut item_at) = (Vec::from_iter(0..count), Vec::from_iter(0..count));
    for (place, source) in sources.iter_mut().enumerate() {
        let (other, displaced) = (place_of[*source], item_at[place]);
        (place_of[displaced], item_at[other], *source) = (other, displaced, other);
    }
    sources
}

#[cfg(test)]
mod tests {
    use super::Sorting;

    #[test]
    fn the_order_is_that_of_the_standard_stable_sort() {
        let mut rng = fastrand::Rng::with_seed(1);
        for count in 0..200 {
            let mut items = Vec::from_iter((0..count).map(|place| (rng.u8(..9), place)));
            let mut expected = items.clone();
            expected.sort_by_key(|item| item.0);
            items.order_by_key(|item| item.0);
            assert_eq!(items, expected);
        }
    }
}
