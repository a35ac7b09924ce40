//! The values of a running call, for `flat` and `contexts`: an array that needs no allocation while it is short.
//!
//! A `SmallVec` would do the same job, but each use of one first tests where its elements are. Here the first
//! twelve never move, so the usual lookup is one comparison and one load. The array starts at some slot, and the slots
//! before that are in frames which it shares with closures.

use std::rc::Rc;

use crate::env::{SharedFrames, Slot, Tracer, point};

/// How many values need no allocation.
const INLINE: usize = 12;

// Aligned so that no instruction that clears `inline` writes to two cache lines or, far worse, two pages.
#[repr(C, align(16))]
pub(crate) struct Locals<V> {
    /// Filled from the front.
    inline: [Option<V>; INLINE],
    /// The slot of the first value.
    pub first: Slot,
    len: u32,
    /// The slots before the first. Kept outside this type, they made the compiler copy `inline` at every call.
    pub shared: SharedFrames<V>,
    /// The values after the first twelve.
    spilled: Spilled<V>,
}

/// It is never shared. It is an `Rc` because that is one word, and because the code that drops one is so short
/// that the compiler inlines the drop of the whole environment, in this crate and in any other.
type Spilled<V> = Option<Rc<Vec<V>>>;

/// An array of `INLINE` elements, written out in full. The compiler might leave a loop as a call.
macro_rules! unrolled {
    (|$i:ident| $element:expr) => { unrolled!($i, $element, 0 1 2 3 4 5 6 7 8 9 10 11) };
    ($i:ident, $element:expr, $($index:literal)*) => { [$({ let $i: usize = $index; $element }),*] };
}

impl<V: Clone> Locals<V> {
    #[inline(always)]
    pub(crate) fn of(shared: &SharedFrames<V>, first: Slot, values: &[V]) -> Self {
        let spilled = if values.len() > INLINE { copy_spilled(&values[INLINE..]) } else { None };
        Self {
            inline: unrolled!(|i| values.get(i).cloned()),
            first,
            len: values.len() as u32,
            shared: shared.clone(),
            spilled,
        }
    }

    /// Clones the few values that a closure holds.
    #[inline(always)]
    pub(crate) fn copied(shared: &SharedFrames<V>, room: &[Option<V>]) -> Self {
        let inline = unrolled!(|i| if let Some(value) = room.get(i) { value.clone() } else { None });
        let mut len = 0;
        for value in room {
            len += u32::from(value.is_some());
        }
        Self { inline, first: shared.end(), len, shared: shared.clone(), spilled: None }
    }

    /// Moves them instead. There are `len` of them.
    #[inline(always)]
    pub(crate) fn taken(shared: SharedFrames<V>, room: &mut [Option<V>], len: u32) -> Self {
        Self {
            inline: unrolled!(|i| room.get_mut(i).and_then(Option::take)),
            first: shared.end(),
            len,
            shared,
            spilled: None,
        }
    }

    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.len as usize
    }

    #[inline(always)]
    pub(crate) fn push(&mut self, value: V) {
        self.put(self.len(), value);
        self.len += 1;
    }

    #[inline(always)]
    pub(crate) fn extend(&mut self, values: &[V]) {
        let position = self.len();
        self.len += values.len() as u32;
        for (i, value) in values.iter().enumerate() {
            self.put(position + i, value.clone());
        }
    }

    #[inline(always)]
    pub(crate) fn get(&self, slot: Slot) -> Option<V> {
        let position = slot.0.wrapping_sub(self.first.0) as usize;
        if let Some(value) = self.inline.get(position) {
            return value.clone();
        }
        rarely();
        if slot < self.first {
            self.shared.get(slot).cloned()
        } else {
            self.spilled.as_ref()?.get(position - INLINE).cloned()
        }
    }

    /// In the order of their slots.
    #[inline(always)]
    pub(crate) fn for_each(&self, mut f: impl FnMut(&V)) {
        for value in &self.inline {
            let Some(value) = value else { return };
            f(value);
        }
        for value in self.spilled.as_deref().map_or(&[][..], Vec::as_slice) {
            f(value);
        }
    }

    #[inline(always)]
    pub(crate) fn trace(&self, tracer: &mut impl Tracer<V>) {
        self.shared.trace(tracer);
        point(tracer, self, self.spilled.as_deref());
        self.for_each(|value| tracer.visit(value));
    }

    /// `position` is the first vacant one, so there is no old value to test for and drop.
    #[inline(always)]
    fn put(&mut self, position: usize, value: V) {
        match self.inline.get_mut(position) {
            Some(place) => std::mem::forget(place.replace(value)),
            None => spill(&mut self.spilled, value),
        }
    }
}

impl<V: Clone> Clone for Locals<V> {
    #[inline(always)]
    fn clone(&self) -> Self {
        let spilled = if let Some(spilled) = &self.spilled { copy_spilled(spilled) } else { None };
        Self {
            inline: unrolled!(|i| self.inline[i].clone()),
            first: self.first,
            len: self.len,
            shared: self.shared.clone(),
            spilled,
        }
    }
}

/// Does nothing. A call of it tells the compiler to put the code around it out of the usual path's way.
#[cold]
#[inline(always)]
fn rarely() {}

#[cold]
#[inline(never)]
fn spill<V: Clone>(spilled: &mut Spilled<V>, value: V) {
    Rc::make_mut(spilled.get_or_insert_with(|| Rc::new(Vec::with_capacity(INLINE)))).push(value);
}

#[cold]
#[inline(never)]
fn copy_spilled<V: Clone>(spilled: &[V]) -> Spilled<V> {
    let mut copy = Vec::with_capacity(spilled.len() + INLINE);
    copy.extend_from_slice(spilled);
    Some(Rc::new(copy))
}
