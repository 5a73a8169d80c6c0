//! A stack of distinct vertices that knows at once whether it holds one.

/// The path of a depth-first search or of a walk along parents.
#[derive(Clone, Debug)]
pub(crate) struct VertexStack {
    order: Vec<u32>,
    /// One more than each vertex's place in `order`, or 0.
    place: Vec<u32>,
}

impl VertexStack {
    /// An empty stack for the vertices `0..vertex_count`.
    pub(crate) fn new(vertex_count: usize) -> Self {
        Self {
            order: Vec::new(),
            place: vec![0; vertex_count],
        }
    }

    #[inline]
    pub(crate) fn push(&mut self, vertex: u32) {
        debug_assert!(!self.contains(vertex));
        self.order.push(vertex);
        self.place[vertex as usize] = self.order.len() as u32;
    }

    #[inline]
    pub(crate) fn pop(&mut self) -> Option<u32> {
        let vertex = self.order.pop()?;
        self.place[vertex as usize] = 0;
        Some(vertex)
    }

    #[inline]
    pub(crate) fn contains(&self, vertex: u32) -> bool {
        self.place[vertex as usize] != 0
    }

    /// Bottom first.
    #[inline]
    pub(crate) fn as_slice(&self) -> &[u32] {
        &self.order
    }

    /// `vertex` and everything above it: the loop that meeting it again closes.
    pub(crate) fn since(&self, vertex: u32) -> Option<&[u32]> {
        let place = self.place[vertex as usize].checked_sub(1)?;
        Some(&self.order[place as usize..])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn membership_follows_pushes_and_pops() {
        let mut stack = VertexStack::new(5);
        [3, 0, 4].into_iter().for_each(|vertex| stack.push(vertex));
        assert_eq!(stack.since(0), Some(&[0, 4][..]));
        assert_eq!(stack.pop(), Some(4));
        assert!(stack.contains(3) && !stack.contains(4));
        assert_eq!(stack.since(4), None);
        assert_eq!(stack.as_slice(), [3, 0]);
    }
}
