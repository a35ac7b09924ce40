//! A table of objects of one type, for a mark-and-sweep collector.
//!
//! Allocation walks the mark bitmap for clear bits, so an arena of plain data needs no sweep.

use std::num::NonZeroU64;

const WORD: usize = u64::BITS as usize;

const MAX_IDLE_BYTES: usize = 4 << 20;

#[derive(Debug)]
pub(crate) struct Arena<T> {
    /// `WORD` slots for each word of `marks`. A free slot holds garbage or the default.
    slots: Vec<T>,
    marks: Vec<u64>,
    /// The marks and cursor from before a collection, which tell the sweep what was in use.
    previous: Vec<u64>,
    /// The first word that allocation has not reached.
    cursor: usize,
    /// The free slots that are left in the word before `cursor`.
    free: u64,
    /// The index of that word's first slot.
    base: u32,
}

impl<T> Default for Arena<T> {
    fn default() -> Self {
        Self { slots: Vec::new(), marks: Vec::new(), previous: Vec::new(), cursor: 0, free: 0, base: 0 }
    }
}

impl<T: Default> Arena<T> {
    #[inline(always)]
    pub(crate) fn insert(&mut self, object: T) -> u32 {
        let (index, slot) = self.allocate();
        *slot = object;
        index
    }

    /// A free slot, for the caller to fill.
    #[inline(always)]
    pub(crate) fn allocate(&mut self) -> (u32, &mut T) {
        let free = NonZeroU64::new(self.free).unwrap_or_else(|| self.advance());
        let index = self.base + free.trailing_zeros();
        self.free = free.get() & (free.get() - 1);
        (index, &mut self.slots[index as usize])
    }

    /// Moves on to a word that has free slots, and returns those.
    #[cold]
    #[inline(never)]
    fn advance(&mut self) -> NonZeroU64 {
        loop {
            if self.cursor == self.marks.len() {
                self.grow();
            }
            self.base = (self.cursor * WORD) as u32;
            self.cursor += 1;
            if let Some(free) = NonZeroU64::new(!self.marks[self.cursor - 1]) {
                return free;
            }
        }
    }

    fn grow(&mut self) {
        let len = self.slots.len();
        assert!(len < u32::MAX as usize - WORD, "the memory limit is below 2^32 objects");
        if len == self.slots.capacity() {
            // Doubling would spend up to half of the memory limit on unused capacity.
            self.slots.reserve_exact((len / 4).next_multiple_of(WORD).max(16 * WORD));
        }
        self.slots.resize_with(len + WORD, T::default);
        self.marks.push(0);
    }

    /// Gives back a large end that has been idle since the last collection, since the program may now be
    /// filling another arena instead.
    fn release_unused(&mut self) {
        let used = self.marks.iter().rposition(|word| *word != 0).map_or(0, |last| last + 1).max(self.cursor);
        if (self.marks.len() - used) * WORD * size_of::<T>() > MAX_IDLE_BYTES {
            self.marks.truncate(used);
            self.slots.truncate(used * WORD);
            self.slots.shrink_to_fit();
        }
    }

    /// Starts a collection.
    #[inline(never)]
    pub(crate) fn clear_marks(&mut self) {
        self.release_unused();
        self.previous.clone_from(&self.marks);
        self.previous[..self.cursor].fill(u64::MAX);
        self.marks.fill(0);
        (self.cursor, self.free) = (0, 0);
    }

    /// Whether this is the first time in this collection.
    #[inline(always)]
    pub(crate) fn mark(&mut self, index: u32) -> bool {
        let (word, bit) = (&mut self.marks[index as usize / WORD], 1 << (index as usize % WORD));
        let first = *word & bit == 0;
        *word |= bit;
        first
    }

    /// Drops the unmarked objects now, instead of when their slots are reused.
    #[inline(never)]
    pub(crate) fn sweep(&mut self) {
        let words = self.previous.iter().zip(&self.marks);
        for ((used, marked), slots) in words.zip(self.slots.chunks_exact_mut(WORD)) {
            let mut dead = used & !marked;
            while dead != 0 {
                slots[dead.trailing_zeros() as usize] = T::default();
                dead &= dead - 1;
            }
        }
    }

    /// How many objects the last collection marked.
    pub(crate) fn live(&self) -> usize {
        self.marks.iter().map(|word| word.count_ones() as usize).sum()
    }
}

impl<T> std::ops::Index<u32> for Arena<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, index: u32) -> &T {
        &self.slots[index as usize]
    }
}

impl<T> std::ops::IndexMut<u32> for Arena<T> {
    #[inline(always)]
    fn index_mut(&mut self, index: u32) -> &mut T {
        &mut self.slots[index as usize]
    }
}
