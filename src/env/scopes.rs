//! A shared chain of arrays, each in one allocation with its count and its link.
//!
//! `Rc` cannot allocate a header together with a slice whose length is known only at run time. Of the crates
//! that can, triomphe counts atomically, and slice-dst builds a box and then copies it.
#![allow(unsafe_code)]

use std::alloc::{self, Layout};
use std::cell::Cell;
use std::marker::PhantomData;
use std::mem::{ManuallyDrop, MaybeUninit};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::ptr::{self, NonNull};
use std::slice;

use super::interface::Tracer;

const TOO_LARGE: &str = "a scope has fewer than 2³² values and owners";

/// The start of an allocation that has room for `capacity` items, of which the first `len` are initialised.
/// Only `owners` changes while there is more than one.
#[repr(C)]
struct Header<L, T> {
    parent: Scopes<L, T>,
    owners: Cell<u32>,
    len: u32,
    capacity: u32,
    label: L,
    items: [T; 0],
}

/// Arrays of `T`, each with a label. A handle is one word, and owns one count of the newest array.
pub(super) struct Scopes<L, T>(Option<NonNull<Header<L, T>>>, PhantomData<T>);

impl<L, T> Header<L, T> {
    #[inline(always)]
    fn layout(capacity: u32) -> Layout {
        let items = Layout::array::<T>(capacity as usize);
        items.and_then(|items| Layout::new::<Self>().extend(items)).expect(TOO_LARGE).0
    }

    /// The items follow the header, whose last field gives it their alignment.
    #[inline(always)]
    fn items(header: NonNull<Self>) -> *mut T {
        header.as_ptr().wrapping_add(1).cast()
    }

    #[inline(always)]
    fn allocated(memory: *mut u8, layout: Layout) -> NonNull<Self> {
        NonNull::new(memory.cast()).unwrap_or_else(|| alloc::handle_alloc_error(layout))
    }
}

/// Moves in as many of `items` as fit, and counts them.
#[inline(always)]
fn fill<T>(room: &mut [MaybeUninit<T>], items: impl Iterator<Item = T>) -> u32 {
    let mut filled = 0;
    for (place, item) in room.iter_mut().zip(items) {
        place.write(item);
        filled += 1;
    }
    filled
}

impl<L: Copy, T> Scopes<L, T> {
    /// Starts a scope of exactly `items`.
    #[inline(always)]
    pub(super) fn push(&mut self, label: L, items: impl ExactSizeIterator<Item = T>) {
        self.push_with_capacity(label, items.len(), items);
    }

    /// Starts a scope with room for `capacity` items, which `items` must not exceed.
    #[inline(always)]
    pub(super) fn push_with_capacity(&mut self, label: L, capacity: usize, items: impl Iterator<Item = T>) {
        let capacity = u32::try_from(capacity).expect(TOO_LARGE);
        let layout = Header::<L, T>::layout(capacity);
        // SAFETY: the layout is not empty, and has room for a header and `capacity` items. If `items` panics,
        // the allocation leaks before anything points to it.
        unsafe {
            let header = Header::<L, T>::allocated(alloc::alloc(layout), layout);
            let len = fill(slice::from_raw_parts_mut(Header::items(header).cast(), capacity as usize), items);
            let parent = Self(self.0, PhantomData);
            header.write(Header { parent, owners: Cell::new(1), len, capacity, label, items: [] });
            self.0 = Some(header);
        }
    }

    /// Adds `items` to the newest scope, in amortised constant time each.
    ///
    /// # Panics
    ///
    /// Unless it [is unshared](Self::is_unshared).
    #[inline(always)]
    pub(super) fn append(&mut self, items: impl ExactSizeIterator<Item = T>) {
        let mut header = self.0.filter(|_| self.is_unshared()).expect("only an unshared scope grows");
        // SAFETY: `self` is the only owner and is borrowed mutably, so nothing else can reach the allocation.
        // The slice is the uninitialised rest of its capacity, and `len` counts only what was written.
        unsafe {
            let Header { len, capacity, .. } = *header.as_ptr();
            if items.len() > (capacity - len) as usize {
                header = Self::grow(header, items.len());
                self.0 = Some(header);
            }
            let room = Header::items(header).add(len as usize).cast();
            let room = slice::from_raw_parts_mut(room, (header.as_ref().capacity - len) as usize);
            header.as_mut().len = len + fill(room, items);
        }
    }

    /// # Safety
    ///
    /// `header` is live, and the result replaces the only pointer to it.
    #[inline(never)]
    unsafe fn grow(header: NonNull<Header<L, T>>, more: usize) -> NonNull<Header<L, T>> {
        // SAFETY: the allocation was made with the layout of its capacity, and the new one has the same alignment.
        unsafe {
            let Header { len, capacity, .. } = *header.as_ptr();
            let needed = u32::try_from(more).ok().and_then(|more| more.checked_add(len)).expect(TOO_LARGE);
            let larger = needed.max(capacity.saturating_mul(2)).max(4);
            let (old, new) = (Header::<L, T>::layout(capacity), Header::<L, T>::layout(larger));
            let mut header =
                Header::<L, T>::allocated(alloc::realloc(header.as_ptr().cast(), old, new.size()), new);
            header.as_mut().capacity = larger;
            header
        }
    }

    /// The label and the items of the newest scope, and the scopes around it.
    #[inline(always)]
    pub(super) fn first(&self) -> Option<(L, &[T], &Self)> {
        let (header, items) = (self.header()?, Header::items(self.0?));
        // SAFETY: `len` items are initialised, and change only through a mutable borrow of the only owner.
        Some((header.label, unsafe { slice::from_raw_parts(items, header.len as usize) }, &header.parent))
    }

    /// Newest first.
    #[inline(always)]
    pub(super) fn iter(&self) -> impl Iterator<Item = (L, &[T])> {
        let mut rest = self;
        std::iter::from_fn(move || {
            let (label, items, parent) = rest.first()?;
            rest = parent;
            Some((label, items))
        })
    }

    /// Shows `tracer` the value of each item in the scopes that it has not seen.
    #[inline(always)]
    pub(super) fn trace<V>(&self, tracer: &mut impl Tracer<V>, value: impl Fn(&T) -> &V) {
        let mut rest = self;
        while let Some((_, items, parent)) = rest.first()
            && (rest.is_unshared() || tracer.first_visit(ptr::from_ref(parent).cast()))
        {
            items.iter().for_each(|item| tracer.visit(value(item)));
            rest = parent;
        }
    }
}

impl<L, T> Scopes<L, T> {
    pub(super) const EMPTY: Self = Self(None, PhantomData);

    #[inline(always)]
    fn header(&self) -> Option<&Header<L, T>> {
        // SAFETY: the count that `self` owns keeps the allocation alive.
        self.0.map(|header| unsafe { header.as_ref() })
    }

    /// Whether there is a scope, and nothing else holds the newest.
    #[inline(always)]
    pub(super) fn is_unshared(&self) -> bool {
        self.header().is_some_and(|header| header.owners.get() == 1)
    }

    /// Gives up this handle's count, and returns the scope if that was the last.
    #[inline(always)]
    fn release(&mut self) -> Option<NonNull<Header<L, T>>> {
        let owners = &self.header()?.owners;
        owners.set(owners.get() - 1);
        if owners.get() == 0 { self.0 } else { None }
    }

    /// A loop, since a drop of the parent would recur once for each scope. The items go first, so that one
    /// which holds the parent is not its last owner.
    ///
    /// # Safety
    ///
    /// `header` has just lost its last owner.
    #[inline(never)]
    unsafe fn free(header: NonNull<Header<L, T>>) {
        let mut dead = Some(header);
        while let Some(header) = dead {
            // SAFETY: nothing else points to the allocation, which was made with the layout of its capacity.
            // The parent's count moves out of it, and is released once. A label is `Copy`, so needs no drop.
            let mut parent = unsafe {
                let Header { len, capacity, .. } = *header.as_ptr();
                let parent = ManuallyDrop::new(ptr::read(&header.as_ref().parent));
                ptr::slice_from_raw_parts_mut(Header::items(header), len as usize).drop_in_place();
                alloc::dealloc(header.as_ptr().cast(), Header::<L, T>::layout(capacity));
                parent
            };
            dead = parent.release();
        }
    }
}

impl<L, T> Clone for Scopes<L, T> {
    #[inline(always)]
    fn clone(&self) -> Self {
        if let Some(Header { owners, .. }) = self.header() {
            owners.set(owners.get().checked_add(1).expect(TOO_LARGE));
        }
        Self(self.0, PhantomData)
    }
}

impl<L, T> Drop for Scopes<L, T> {
    #[inline(always)]
    fn drop(&mut self) {
        if let Some(header) = self.release() {
            // SAFETY: `release` returns only a scope with no owner left.
            unsafe { Self::free(header) }
        }
    }
}

// As for `Rc`.
impl<L, T> Unpin for Scopes<L, T> {}
impl<L, T: RefUnwindSafe> UnwindSafe for Scopes<L, T> {}
impl<L, T: RefUnwindSafe> RefUnwindSafe for Scopes<L, T> {}

#[cfg(test)]
mod tests {
    use std::panic::{AssertUnwindSafe, catch_unwind};
    use std::rc::Rc;

    use super::*;

    fn grown<T: Clone + PartialEq>(item: T) {
        let mut scopes = Scopes::EMPTY;
        scopes.push(7u8, [item.clone()].into_iter());
        let outer = scopes.clone();
        scopes.push(8, [].into_iter());
        (0..100).for_each(|count| scopes.append(vec![item.clone(); count].into_iter()));
        let shape = |scopes: &Scopes<u8, T>| -> Vec<_> {
            scopes.iter().map(|(label, items)| (label, items.len())).collect()
        };
        assert_eq!((shape(&scopes), shape(&outer)), (vec![(8, 4950), (7, 1)], vec![(7, 1)]));
        assert!(
            scopes.iter().all(|(_, items)| items.as_ptr().is_aligned() && items.iter().all(|i| *i == item))
        );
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
        let (mut scopes, item) = (Scopes::EMPTY, Rc::new(()));
        scopes.push((), [item.clone()].into_iter());
        let failing = || (0..9).map(|_| -> Rc<()> { panic!("a clone fails") });
        catch_unwind(AssertUnwindSafe(|| scopes.push((), failing()))).unwrap_err();
        catch_unwind(AssertUnwindSafe(|| scopes.append(failing()))).unwrap_err();
        assert_eq!(scopes.iter().map(|(_, items)| items.len()).collect::<Vec<_>>(), [1]);
        drop(scopes);
        assert_eq!(Rc::strong_count(&item), 1);
    }

    #[test]
    #[should_panic = "only an unshared scope grows"]
    fn a_shared_scope_cannot_grow() {
        let mut scopes = Scopes::EMPTY;
        scopes.push((), [1].into_iter());
        scopes.clone().append([2].into_iter());
    }
}
