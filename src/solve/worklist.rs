//! The vertices whose distance has changed since they were last scanned.

/// A list with a bitmap beside it, so that a vertex waits in it only once.
pub(super) struct Worklist {
    waiting: Vec<u64>,
    added: Vec<u32>,
    /// Whether `added` has all that wait, which it has not once the bitmap has been lent.
    is_listed: bool,
}

impl Worklist {
    pub(super) fn new(vertex_count: usize, vertices: &[u32]) -> Self {
        let mut list = Self {
            waiting: vec![0; vertex_count.div_ceil(64)],
            added: Vec::new(),
            is_listed: true,
        };
        vertices.iter().for_each(|&vertex| list.insert(vertex));
        list
    }

    #[inline]
    pub(super) fn insert(&mut self, vertex: u32) {
        let (word, bit) = (&mut self.waiting[vertex as usize / 64], 1 << (vertex % 64));
        if *word & bit == 0 {
            *word |= bit;
            self.added.push(vertex);
        }
    }

    /// A bit for each vertex, for threads that each insert their own by setting it.
    pub(super) fn bitmap(&mut self) -> &mut [u64] {
        self.is_listed = false;
        &mut self.waiting
    }

    /// False for any number that is no vertex.
    #[inline]
    pub(super) fn contains(&self, vertex: u32) -> bool {
        let word = self.waiting.get(vertex as usize / 64);
        word.is_some_and(|word| word & (1 << (vertex % 64)) != 0)
    }

    /// Notes that a vertex from [`next_round`](Self::next_round) is being scanned.
    #[inline]
    pub(super) fn release(&mut self, vertex: u32) {
        self.waiting[vertex as usize / 64] &= !(1 << (vertex % 64));
    }

    /// The waiting vertices, ascending, so that their edges are read in memory order.
    ///
    /// The caller releases each before it asks for another round. Until then a vertex that improves
    /// again is not listed again, since its coming scan will see the improvement.
    pub(super) fn next_round(&mut self) -> Vec<u32> {
        let mut round = std::mem::take(&mut self.added);
        if std::mem::replace(&mut self.is_listed, true) && round.len() * 8 < self.waiting.len() {
            round.sort_unstable();
            return round;
        }
        round.clear();
        for (index, mut word) in self.waiting.iter().copied().enumerate() {
            while word != 0 {
                round.push(index as u32 * 64 + word.trailing_zeros());
                word &= word - 1;
            }
        }
        round
    }

    /// The waiting vertices, ascending and all released.
    pub(super) fn drain(&mut self) -> Vec<u32> {
        let round = self.next_round();
        round.iter().for_each(|&vertex| self.release(vertex));
        round
    }
}
