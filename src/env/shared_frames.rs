//! Linked frames of values, each in one allocation of its exact size, behind a pointer of one word.
//!
//! Safe Rust cannot put a header and an array of run-time length in one `Rc`.
#![allow(unsafe_code)]

use std::alloc::{Layout, alloc, dealloc, handle_alloc_error};
use std::cell::Cell;
use std::marker::PhantomData;
use std::mem::ManuallyDrop;
use std::ptr::{NonNull, slice_from_raw_parts_mut};

use super::tracer::Tracer;
use super::var::Slot;

/// An immutable, reference-counted chain of frames, each with the values of a run of slots.
///
/// It is one word whatever `V` is, so a value can hold it: see [`Env::close`](crate::Env::close).
pub struct SharedFrames<V> {
    newest: Option<Link>,
    values: PhantomData<V>,
}

/// One counted reference to a frame. It does not name `V`, so that values may borrow what is dropped with
/// them, as in an `Rc`.
struct Link(NonNull<Header>);

/// `len` values follow it.
struct Header {
    references: Cell<u64>,
    first: u32,
    len: u32,
    older: Option<Link>,
    free: unsafe fn(NonNull<Header>),
}

impl Link {
    #[inline(always)]
    fn header(&self) -> &Header {
        // SAFETY: a frame lives as long as a link to it does.
        unsafe { self.0.as_ref() }
    }

    /// Gives up this reference, and tells whether it was the last.
    #[inline(always)]
    fn release(&self) -> bool {
        let references = &self.header().references;
        references.set(references.get() - 1);
        references.get() == 0
    }
}

impl Clone for Link {
    #[inline(always)]
    fn clone(&self) -> Self {
        let references = &self.header().references;
        references.set(references.get() + 1);
        Self(self.0)
    }
}

impl Drop for Link {
    #[inline(always)]
    fn drop(&mut self) {
        if self.release() {
            // SAFETY: that was the last reference.
            unsafe { (self.header().free)(self.0) }
        }
    }
}

/// Frees `frame` and the older ones that only it holds, in a loop, since a chain may be long.
///
/// # Safety
///
/// `SharedFrames::<V>::push` made `frame`, and nothing refers to it.
#[inline(never)]
unsafe fn free<V>(mut frame: NonNull<Header>) {
    loop {
        // SAFETY: `push` filled the frame and gave it this layout. Nothing reads it again.
        let older = unsafe {
            let Header { len, older, .. } = frame.read();
            let older = ManuallyDrop::new(older);
            slice_from_raw_parts_mut(values::<V>(frame), len as usize).drop_in_place();
            dealloc(frame.as_ptr().cast(), layout::<V>(len));
            older
        };
        match &*older {
            Some(link) if link.release() => frame = link.0,
            _ => return,
        }
    }
}

#[inline(always)]
const fn offset<V>() -> usize {
    size_of::<Header>().next_multiple_of(align_of::<V>())
}

#[inline(always)]
fn layout<V>(len: u32) -> Layout {
    let size = size_of::<V>().saturating_mul(len as usize).saturating_add(offset::<V>());
    Layout::from_size_align(size, align_of::<Header>().max(align_of::<V>())).expect("a frame fits in memory")
}

#[inline(always)]
fn values<V>(frame: NonNull<Header>) -> *mut V {
    frame.as_ptr().wrapping_byte_add(offset::<V>()).cast()
}

impl<V> SharedFrames<V> {
    /// No frames.
    pub const EMPTY: Self = Self { newest: None, values: PhantomData };

    /// Links a frame whose slots start at `first`, after those of the older ones, and hold `value(0)` up to
    /// `value(len - 1)`. An empty frame is left out.
    ///
    /// # Panics
    ///
    /// If `len` does not fit a [`Slot`].
    #[inline(always)]
    pub fn push(&mut self, first: Slot, len: usize, mut value: impl FnMut(usize) -> V) {
        let len = u32::try_from(len).expect("a frame has fewer than 2^32 slots");
        if len == 0 {
            return;
        }
        // SAFETY: the layout has room for a header, so it is not empty.
        let block = unsafe { alloc(layout::<V>(len)) };
        let Some(frame) = NonNull::new(block.cast::<Header>()) else { handle_alloc_error(layout::<V>(len)) };
        for i in 0..len as usize {
            // SAFETY: the layout has room for `len` values. If `value` panics, the frame only leaks.
            unsafe { values::<V>(frame).add(i).write(value(i)) };
        }
        let older = self.newest.take();
        // SAFETY: the block starts with room for a header.
        unsafe {
            frame.write(Header { references: Cell::new(1), first: first.0, len, older, free: free::<V> })
        };
        self.newest = Some(Link(frame));
    }

    /// The slot after the last of the newest frame.
    #[inline(always)]
    pub fn end(&self) -> Slot {
        Slot(self.newest.as_ref().map_or(0, |link| link.header().first + link.header().len))
    }

    /// The value in `slot`, if a frame has it.
    #[inline(always)]
    pub fn get(&self, slot: Slot) -> Option<&V> {
        let (header, values) = self.frames().find(|(header, _)| header.first <= slot.0)?;
        values.get((slot.0 - header.first) as usize)
    }

    /// The values of every frame, the newest frame first.
    pub fn values(&self) -> impl Iterator<Item = &V> {
        self.frames().flat_map(|(_, values)| values)
    }

    /// Shows `tracer` the values of the frames that it has not seen.
    #[inline(always)]
    pub fn trace(&self, tracer: &mut impl Tracer<V>) {
        for (header, values) in self.frames() {
            if header.references.get() > 1 && !tracer.first_visit(std::ptr::from_ref(header).cast()) {
                return;
            }
            values.iter().for_each(|value| tracer.visit(value));
        }
    }

    #[inline(always)]
    fn frames(&self) -> impl Iterator<Item = (&Header, &[V])> {
        let mut next = &self.newest;
        std::iter::from_fn(
            #[inline(always)]
            move || {
                let link = next.as_ref()?;
                let header = link.header();
                next = &header.older;
                // SAFETY: `push` wrote that many values of this type, and `self` keeps them alive.
                Some((header, unsafe {
                    std::slice::from_raw_parts(values::<V>(link.0), header.len as usize)
                }))
            },
        )
    }
}

impl<V> Clone for SharedFrames<V> {
    #[inline(always)]
    fn clone(&self) -> Self {
        Self { newest: self.newest.clone(), values: PhantomData }
    }
}

impl<V> Default for SharedFrames<V> {
    #[inline(always)]
    fn default() -> Self {
        Self::EMPTY
    }
}

/// As an `Rc` is: a panic leaves no count half changed.
impl<V: std::panic::RefUnwindSafe> std::panic::UnwindSafe for SharedFrames<V> {}
impl<V: std::panic::RefUnwindSafe> std::panic::RefUnwindSafe for SharedFrames<V> {}

#[cfg(test)]
mod tests {
    use std::rc::Rc;

    use super::*;

    #[test]
    fn frames_may_leave_gaps_and_hold_aligned_values() {
        #[repr(align(64))]
        struct Wide(usize);
        let mut frames = SharedFrames::EMPTY;
        frames.push(Slot(1), 2, Wide);
        frames.push(Slot(5), 1, |_| Wide(7));
        let found = [0, 1, 2, 3, 5, 6].map(|slot| frames.get(Slot(slot)).map(|value| value.0));
        assert_eq!(found, [None, Some(0), Some(1), None, Some(7), None]);
        assert!(frames.values().all(|value| std::ptr::from_ref(value).is_aligned()));
        assert_eq!(frames.end(), Slot(6));
    }

    #[test]
    fn a_million_frames_drop_without_recursion_and_spare_the_shared_one() {
        let (value, mut oldest) = (Rc::new(()), SharedFrames::EMPTY);
        oldest.push(Slot(0), 1, |_| value.clone());
        let mut frames = oldest.clone();
        (1..1_000_000).for_each(|slot| frames.push(Slot(slot), 1, |_| value.clone()));
        drop(frames);
        assert_eq!(Rc::strong_count(&value), 2);
    }

    #[test]
    fn values_may_borrow_what_is_dropped_first() {
        let mut frames = SharedFrames::EMPTY;
        let text = String::from("x");
        frames.push(Slot(0), 1, |_| &text);
        assert_eq!(frames.get(Slot(0)), Some(&&text));
    }
}
