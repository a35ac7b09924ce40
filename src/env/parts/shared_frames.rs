//! Linked frames of values, each in one allocation of its exact size, behind a pointer of one word.
//!
//! Safe Rust cannot put a header and an array of run-time length in one `Rc`. Of the crates that can, triomphe
//! counts atomically, and slice-dst builds a box and then copies it.
#![allow(unsafe_code)]

use std::alloc::{Layout, alloc, dealloc, handle_alloc_error, realloc};
use std::cell::Cell;
use std::marker::PhantomData;
use std::mem::{ManuallyDrop, MaybeUninit};
use std::ptr::{NonNull, slice_from_raw_parts_mut};

use crate::env::{Slot, Tracer, point};

const TOO_MANY: &str = "a frame has fewer than 2^32 slots and references";

/// An immutable, reference-counted chain of frames, each with the values of a run of slots.
///
/// It is one word whatever `V` is, so a value can hold it: see [`Env::close`](crate::Env::close).
///
/// A panic in the `Drop` of a value in it aborts the process. The frames of one chain are dropped in a loop, but
/// values that hold further chains are dropped recursively, so nesting them deeply enough overflows the stack.
pub struct SharedFrames<V> {
    newest: Option<Link>,
    values: PhantomData<V>,
}

/// One counted reference to a frame. It has the `Drop`, and no type parameter, because a `Drop` that named `V`
/// would make the compiler refuse values that borrow from a variable declared after them. An `Rc` allows those.
struct Link(NonNull<Header>);

/// Room for `capacity` values follows it, and the first `len` are there. Only `references` changes while it is
/// above one.
struct Header {
    references: Cell<u32>,
    first: u32,
    len: u32,
    capacity: u32,
    older: Option<Link>,
    /// Drops the values as the type of the last one written. `SharedFrames` is covariant, so that may be a supertype
    /// of the earlier ones, which is sound, but never a subtype, which would not be.
    ///
    /// It is `extern "C"` so that it cannot unwind, which keeps the drop of an environment short enough to inline.
    free: unsafe extern "C" fn(NonNull<Header>),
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
        references.set(references.get().checked_add(1).expect(TOO_MANY));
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

/// Frees `frame` and the older ones that only it holds, in a loop, since a chain may be long. The values go
/// first, so that one which holds an older frame is not its last owner.
///
/// # Safety
///
/// The values of `frame` and of the older ones are valid as `V`, and nothing refers to `frame`.
#[inline(never)]
unsafe extern "C" fn free<V>(mut frame: NonNull<Header>) {
    loop {
        // SAFETY: the frame has `len` values, and the layout of its capacity. Nothing reads it again.
        let older = unsafe {
            let Header { len, capacity, older, .. } = frame.read();
            let older = ManuallyDrop::new(older);
            slice_from_raw_parts_mut(values::<V>(frame), len as usize).drop_in_place();
            dealloc(frame.as_ptr().cast(), layout::<V>(capacity));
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
fn layout<V>(capacity: u32) -> Layout {
    let size = size_of::<V>().saturating_mul(capacity as usize).saturating_add(offset::<V>());
    Layout::from_size_align(size, align_of::<Header>().max(align_of::<V>())).expect("a frame fits in memory")
}

#[inline(always)]
fn values<V>(frame: NonNull<Header>) -> *mut V {
    frame.as_ptr().wrapping_byte_add(offset::<V>()).cast()
}

#[inline(always)]
fn allocate<V>(capacity: u32) -> NonNull<Header> {
    // SAFETY: the layout has room for a header, so it is not empty.
    let block = unsafe { alloc(layout::<V>(capacity)) };
    NonNull::new(block.cast()).unwrap_or_else(|| handle_alloc_error(layout::<V>(capacity)))
}

/// Writes as many of `items` as fit in the places from `len` to `capacity`, and returns the new length.
///
/// # Safety
///
/// `frame` has that capacity for values of this type, and nothing refers to those places.
#[inline(always)]
unsafe fn fill<V>(
    frame: NonNull<Header>,
    mut len: u32,
    capacity: u32,
    items: impl Iterator<Item = V>,
) -> u32 {
    // SAFETY: the caller's promise.
    let room: &mut [MaybeUninit<V>] = unsafe {
        std::slice::from_raw_parts_mut(values::<V>(frame).add(len as usize).cast(), (capacity - len) as usize)
    };
    for (place, item) in room.iter_mut().zip(items) {
        place.write(item);
        len += 1;
    }
    len
}

/// Makes room for `more` values, and at least doubles it.
///
/// # Safety
///
/// `link` is the only reference to a frame of `V`.
#[inline(never)]
unsafe fn grow<V>(link: &mut Link, more: usize) {
    let Header { len, capacity, .. } = *link.header();
    let needed = u32::try_from(more).ok().and_then(|more| more.checked_add(len)).expect(TOO_MANY);
    let larger = needed.max(capacity.saturating_mul(2)).max(4);
    let new = layout::<V>(larger);
    // SAFETY: the frame has the layout of its capacity, and the new one has the same alignment.
    unsafe {
        let block = realloc(link.0.as_ptr().cast(), layout::<V>(capacity), new.size());
        link.0 = NonNull::new(block.cast()).unwrap_or_else(|| handle_alloc_error(new));
        link.0.as_mut().capacity = larger;
    }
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
        let len = u32::try_from(len).expect(TOO_MANY);
        if len == 0 {
            return;
        }
        let frame = allocate::<V>(len);
        for i in 0..len as usize {
            // SAFETY: the layout has room for `len` values. If `value` panics, the frame only leaks.
            unsafe { values::<V>(frame).add(i).write(value(i)) };
        }
        // SAFETY: the frame is new and full.
        unsafe { self.link(frame, first, len, len) };
    }

    /// Links a frame with room for `capacity` values, which `items` must not exceed.
    #[inline(always)]
    pub(crate) fn push_items(&mut self, first: Slot, capacity: usize, items: impl Iterator<Item = V>) {
        let capacity = u32::try_from(capacity).expect(TOO_MANY);
        let frame = allocate::<V>(capacity);
        // SAFETY: the frame is new, and `fill` counts what it writes. If `items` panics, the frame only leaks.
        unsafe { self.link(frame, first, fill(frame, 0, capacity, items), capacity) };
    }

    /// # Safety
    ///
    /// `frame` is from `allocate::<V>(capacity)`, has `len` values, and is not linked yet.
    #[inline(always)]
    unsafe fn link(&mut self, frame: NonNull<Header>, Slot(first): Slot, len: u32, capacity: u32) {
        let older = self.newest.take();
        // SAFETY: the block starts with room for a header.
        unsafe {
            frame.write(Header { references: Cell::new(1), first, len, capacity, older, free: free::<V> })
        };
        self.newest = Some(Link(frame));
    }

    /// Whether there is a frame, and nothing else holds the newest.
    #[inline(always)]
    pub(crate) fn is_unshared(&self) -> bool {
        self.newest.as_ref().is_some_and(|link| link.header().references.get() == 1)
    }

    /// Adds `items` to the newest frame, which must be unshared, in amortised constant time each.
    #[inline(always)]
    pub(crate) fn append(&mut self, items: impl ExactSizeIterator<Item = V>) {
        let unshared = self.is_unshared();
        let link = self.newest.as_mut().filter(|_| unshared).expect("only an unshared frame grows");
        let Header { len, capacity, .. } = *link.header();
        // SAFETY: the only reference is borrowed mutably, so nothing else reaches the frame. If `items` panics,
        // those already written only leak. `V` may now be a supertype of what the frame was made with, so the
        // frame gets the destructor of `V` together with its new values.
        unsafe {
            if items.len() > (capacity - len) as usize {
                grow::<V>(link, items.len());
            }
            let len = fill(link.0, len, link.header().capacity, items);
            (link.0.as_mut().len, link.0.as_mut().free) = (len, free::<V>);
        }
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

    /// Each frame's values, the newest frame first.
    #[inline(always)]
    pub(crate) fn arrays(&self) -> impl Iterator<Item = &[V]> {
        self.frames().map(|(_, values)| values)
    }

    /// Shows `tracer` the values of the frames that it has not seen.
    #[inline(always)]
    pub fn trace(&self, tracer: &mut impl Tracer<V>) {
        self.trace_by(tracer, |value| value);
    }

    /// The same, where a frame holds more than the value that `part` finds.
    #[inline(always)]
    pub(crate) fn trace_by<P>(&self, tracer: &mut impl Tracer<P>, part: impl Fn(&V) -> &P) {
        point(tracer, self, self.newest.as_ref().map(Link::header));
        for (header, values) in self.frames() {
            if header.references.get() > 1 && !tracer.first_visit(std::ptr::from_ref(header).cast()) {
                return;
            }
            values.iter().for_each(|value| tracer.visit(part(value)));
            point(tracer, header, header.older.as_ref().map(Link::header));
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
                // SAFETY: the frame has that many values of this type, and `self` keeps them alive.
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

impl<V> Unpin for SharedFrames<V> {}

/// As an `Rc` is: a panic leaves no count half changed.
impl<V: std::panic::RefUnwindSafe> std::panic::UnwindSafe for SharedFrames<V> {}
impl<V: std::panic::RefUnwindSafe> std::panic::RefUnwindSafe for SharedFrames<V> {}

#[cfg(test)]
mod tests {
    use std::any::TypeId;
    use std::panic::{AssertUnwindSafe, catch_unwind};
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

    fn grown<T: Clone + PartialEq>(item: T) {
        let mut frames = SharedFrames::EMPTY;
        frames.push(Slot(0), 1, |_| item.clone());
        let outer = frames.clone();
        frames.push_items(Slot(1), 0, [].into_iter());
        (0..100).for_each(|count| frames.append(vec![item.clone(); count].into_iter()));
        assert_eq!((frames.end(), outer.end()), (Slot(4951), Slot(1)));
        assert!(frames.values().all(|value| std::ptr::from_ref(value).is_aligned() && *value == item));
    }

    #[test]
    fn items_of_any_size_and_alignment_survive_growth() {
        #[derive(Clone, PartialEq)]
        #[repr(align(64))]
        struct Aligned(u8);
        grown(());
        grown(3u8);
        grown(Aligned(5));
        grown("owned".to_owned());
    }

    #[test]
    fn a_panic_while_filling_leaves_the_chain_as_it_was() {
        let (mut frames, item) = (SharedFrames::EMPTY, Rc::new(()));
        frames.push(Slot(0), 1, |_| item.clone());
        let failing = || (0..9).map(|_| -> Rc<()> { panic!("a clone fails") });
        catch_unwind(AssertUnwindSafe(|| frames.push_items(Slot(1), 9, failing()))).unwrap_err();
        catch_unwind(AssertUnwindSafe(|| frames.append(failing()))).unwrap_err();
        assert_eq!(frames.arrays().map(<[_]>::len).collect::<Vec<_>>(), [1]);
        drop(frames);
        assert_eq!(Rc::strong_count(&item), 1);
    }

    #[test]
    fn a_value_added_after_a_coercion_is_dropped_as_its_own_type() {
        type General = for<'a> fn(&'a str);
        type Narrow = fn(&'static str);
        struct Noted<F: 'static>(F, Rc<Cell<Option<TypeId>>>);
        impl<F> Drop for Noted<F> {
            fn drop(&mut self) {
                self.1.set(Some(TypeId::of::<F>()));
            }
        }
        let (mut frames, dropped_as) = (SharedFrames::<Noted<General>>::EMPTY, Rc::default());
        frames.push(Slot(0), 1, |_| Noted(|_| (), Rc::default()));
        let mut frames: SharedFrames<Noted<Narrow>> = frames;
        frames.append([Noted::<Narrow>(|_| (), Rc::clone(&dropped_as))].into_iter());
        drop(frames);
        assert_eq!(dropped_as.get(), Some(TypeId::of::<Narrow>()));
    }

    #[test]
    #[should_panic = "only an unshared frame grows"]
    fn a_shared_frame_cannot_grow() {
        let mut frames = SharedFrames::EMPTY;
        frames.push(Slot(0), 1, |_| 1);
        frames.clone().append([2].into_iter());
    }
}
