//! A min-heap of vertices with four children to a node, which halves the levels of a binary one.
//!
//! The least child is picked with no branch, since no processor foresees which it is.

use std::hint::select_unpredictable;

/// Entries are a key and a vertex. Equal keys leave in no set order, but always in the same.
pub(super) struct Heap<K>(Vec<(K, u32)>);

impl<K: Copy + Ord> Heap<K> {
    pub(super) fn new() -> Self {
        Self(Vec::new())
    }

    #[inline]
    pub(super) fn peek(&self) -> Option<u32> {
        Some(self.0.first()?.1)
    }

    #[inline]
    pub(super) fn push(&mut self, key: K, vertex: u32) {
        self.0.push((key, vertex));
        self.rise(self.0.len() - 1, (key, vertex));
    }

    /// The vacancy at the top sinks to a leaf, from which the last entry rises, seldom far.
    #[inline]
    pub(super) fn pop(&mut self) -> Option<u32> {
        let last = self.0.pop()?;
        let (entries, mut vacant) = (&mut self.0[..], 0);
        let Some(&(_, least)) = entries.first() else {
            return Some(last.1);
        };
        let lesser = |a: (K, usize), b: (K, usize)| select_unpredictable(b.0 < a.0, b, a);
        while let Some(children) = entries
            .get(4 * vacant + 1..)
            .filter(|rest| !rest.is_empty())
        {
            let child = match children.first_chunk::<4>() {
                Some([a, b, c, d]) => {
                    lesser(lesser((a.0, 0), (b.0, 1)), lesser((c.0, 2), (d.0, 3))).1
                }
                None => (0..children.len())
                    .min_by_key(|&at| children[at].0)
                    .unwrap_or(0),
            };
            entries[vacant] = children[child];
            vacant = 4 * vacant + 1 + child;
        }
        self.rise(vacant, last);
        Some(least)
    }

    #[inline]
    fn rise(&mut self, mut vacant: usize, entry: (K, u32)) {
        while vacant > 0 && entry.0 < self.0[(vacant - 1) / 4].0 {
            self.0[vacant] = self.0[(vacant - 1) / 4];
            vacant = (vacant - 1) / 4;
        }
        self.0[vacant] = entry;
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_least_key_leaves_first() {
        let mut rng = fastrand::Rng::with_seed(1);
        let keys = Vec::from_iter((0..3000).map(|_| rng.i32(-200..200)));
        let (mut heap, mut held) = (super::Heap::new(), Vec::new());
        for vertex in 0..keys.len() as u32 {
            heap.push(keys[vertex as usize], vertex);
            held.push(vertex);
            while (rng.u8(..3) == 0 || vertex == 2999)
                && let Some(least) = heap.pop()
            {
                held.swap_remove(held.iter().position(|&held| held == least).unwrap());
                assert!(
                    held.iter()
                        .all(|&other| keys[least as usize] <= keys[other as usize])
                );
            }
        }
        assert!(held.is_empty());
    }
}
