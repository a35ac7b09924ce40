//! A stack that keeps a pointer to its top, and builds a new element in place.
//!
//! With a `Vec`, each of the machine's pushes and pops first works out an address, and a large element is built
//! elsewhere and copied.
#![allow(unsafe_code)]

use std::alloc::{Layout, alloc, dealloc, handle_alloc_error, realloc};
use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};

const NOT_EMPTY: &str = "the stack has an element";

/// One allocation runs from `base` to `end`, and holds initialised elements up to `top`.
pub(super) struct Stack<T> {
    top: *mut T,
    base: *mut T,
    end: *mut T,
    elements: PhantomData<T>,
}

impl<T> Stack<T> {
    /// An element of no size still moves the top.
    const STRIDE: usize = if size_of::<T>() == 0 { align_of::<T>() } else { size_of::<T>() };

    fn layout(bytes: usize) -> Layout {
        Layout::from_size_align(bytes, align_of::<T>()).expect("the stack fits in memory")
    }

    pub(super) fn with_capacity(capacity: usize) -> Self {
        let layout = Self::layout(capacity.max(1).saturating_mul(Self::STRIDE));
        // SAFETY: the layout is not empty.
        let base: *mut T = unsafe { alloc(layout) }.cast();
        if base.is_null() {
            handle_alloc_error(layout);
        }
        Self { top: base, base, end: base.wrapping_byte_add(layout.size()), elements: PhantomData }
    }

    #[cold]
    #[inline(never)]
    fn grow(&mut self) {
        let (used, size) = (self.top.addr() - self.base.addr(), self.end.addr() - self.base.addr());
        let larger = Self::layout(size.saturating_mul(2));
        // SAFETY: `base` has this layout, and the new size is valid for its alignment.
        let base: *mut T = unsafe { realloc(self.base.cast(), Self::layout(size), larger.size()) }.cast();
        if base.is_null() {
            handle_alloc_error(larger);
        }
        (self.base, self.top, self.end) =
            (base, base.wrapping_byte_add(used), base.wrapping_byte_add(larger.size()));
    }

    #[inline(always)]
    pub(super) fn is_empty(&self) -> bool {
        self.top == self.base
    }

    /// Whether the next push would allocate.
    #[inline(always)]
    pub(super) fn is_full(&self) -> bool {
        self.top == self.end
    }

    #[inline(always)]
    pub(super) fn push(&mut self, element: T) {
        self.push_with(|| element);
    }

    #[inline(always)]
    pub(super) fn push_all<const N: usize>(&mut self, elements: [T; N]) {
        while self.end.addr() - self.top.addr() < N * Self::STRIDE {
            self.grow();
        }
        let place = self.top;
        // SAFETY: there is room for that many at the top.
        unsafe {
            place.cast::<[T; N]>().write(elements);
            self.top = place.byte_add(N * Self::STRIDE);
        }
    }

    /// # Panics
    ///
    /// If it has fewer than `N`.
    #[inline(always)]
    pub(super) fn newest<const N: usize>(&mut self) -> &mut [T; N] {
        assert!(self.top.addr() - self.base.addr() >= N * Self::STRIDE, "{NOT_EMPTY}");
        // SAFETY: that many initialised elements lie beneath the top.
        unsafe { &mut *self.top.byte_sub(N * Self::STRIDE).cast() }
    }

    #[inline(always)]
    pub(super) fn pop_all<const N: usize>(&mut self) -> [T; N] {
        self.newest::<N>();
        // SAFETY: `newest` found that many, which are now no longer on the stack.
        unsafe {
            self.top = self.top.byte_sub(N * Self::STRIDE);
            self.top.cast::<[T; N]>().read()
        }
    }

    #[inline(always)]
    pub(super) fn push_with(&mut self, make: impl FnOnce() -> T) {
        self.put_with(false, make, |_| ());
    }

    /// Pushes an element, after dropping the last one if it `replaces` that. It is finished in its place.
    #[inline(always)]
    pub(super) fn put_with(&mut self, replaces: bool, make: impl FnOnce() -> T, finish: impl FnOnce(&mut T)) {
        let place = if replaces {
            self.drop_last()
        } else {
            if self.is_full() {
                self.grow();
            }
            self.top
        };
        // SAFETY: `place` is the top, and either way there is room for an element there.
        unsafe {
            place.write(make());
            finish(&mut *place);
            self.top = place.byte_add(Self::STRIDE);
        }
    }

    /// Pushes an element that is made from the last one.
    #[inline(always)]
    pub(super) fn push_from_last(&mut self, make: impl FnOnce(&T) -> T) -> &mut T {
        if self.is_full() {
            self.grow();
        }
        let (place, element) = (self.top, make(self.last().expect(NOT_EMPTY)));
        // SAFETY: there is room for an element at the top.
        unsafe {
            place.write(element);
            self.top = place.byte_add(Self::STRIDE);
            &mut *place
        }
    }

    #[inline(always)]
    fn last_place(&self) -> Option<*mut T> {
        // SAFETY: an element lies beneath the top.
        (!self.is_empty()).then(|| unsafe { self.top.byte_sub(Self::STRIDE) })
    }

    #[inline(always)]
    pub(super) fn last(&self) -> Option<&T> {
        // SAFETY: the last element is initialised.
        self.last_place().map(|place| unsafe { &*place })
    }

    #[inline(always)]
    pub(super) fn last_mut(&mut self) -> Option<&mut T> {
        // SAFETY: the last element is initialised.
        self.last_place().map(|place| unsafe { &mut *place })
    }

    #[inline(always)]
    pub(super) fn pop(&mut self) -> Option<T> {
        self.top = self.last_place()?;
        // SAFETY: the element is initialised, and no longer on the stack.
        Some(unsafe { self.top.read() })
    }

    /// Drops the last element where it lies, and returns the new top.
    #[inline(always)]
    pub(super) fn drop_last(&mut self) -> *mut T {
        let place = self.last_place().expect(NOT_EMPTY);
        self.top = place;
        // SAFETY: the element is initialised, and no longer on the stack.
        unsafe { place.drop_in_place() };
        place
    }

    /// Pops the newest `count`, which can be read until the next push.
    #[inline(always)]
    pub(super) fn pop_slice(&mut self, count: usize) -> &[T]
    where
        T: Copy,
    {
        assert!(count <= self.len(), "{NOT_EMPTY}");
        // SAFETY: that many initialised elements lie beneath the top, and the borrow keeps them as they are.
        unsafe {
            self.top = self.top.byte_sub(count * Self::STRIDE);
            std::slice::from_raw_parts(self.top, count)
        }
    }

    #[inline(always)]
    pub(super) fn truncate(&mut self, len: usize) {
        if std::mem::needs_drop::<T>() {
            while self.len() > len {
                self.drop_last();
            }
        } else if len <= self.len() {
            self.top = self.base.wrapping_byte_add(len * Self::STRIDE);
        }
    }
}

impl<T> Deref for Stack<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        // SAFETY: the elements from `base` to `top` are initialised.
        unsafe { std::slice::from_raw_parts(self.base, (self.top.addr() - self.base.addr()) / Self::STRIDE) }
    }
}

impl<T> DerefMut for Stack<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        // SAFETY: as for `deref`.
        unsafe { std::slice::from_raw_parts_mut(self.base, self.len()) }
    }
}

impl<T> Drop for Stack<T> {
    fn drop(&mut self) {
        // SAFETY: nothing uses the elements or the allocation again, and `base` has this layout.
        unsafe {
            std::ptr::drop_in_place(&raw mut **self);
            dealloc(self.base.cast(), Self::layout(self.end.addr() - self.base.addr()));
        }
    }
}

#[cfg(test)]
mod tests {
    use std::rc::Rc;

    use super::*;

    #[test]
    fn grows_and_drops_each_element_once() {
        let (counted, mut stack) = (Rc::new(()), Stack::with_capacity(1));
        stack.push((0, counted.clone()));
        for _ in 0..100 {
            stack.push_from_last(|(n, counted)| (n + 1, counted.clone()));
        }
        stack.put_with(true, || (6, counted.clone()), |(n, _)| *n += 1);
        assert_eq!([stack.pop().unwrap().0, stack.last().unwrap().0, stack[3].0], [7, 99, 3]);
        stack.truncate(10);
        assert_eq!(Rc::strong_count(&counted), 11);
        drop(stack);
        assert_eq!(Rc::strong_count(&counted), 1);
    }

    #[test]
    fn counts_elements_of_no_size() {
        let mut stack = Stack::with_capacity(2);
        stack.push_all([(); 5]);
        stack.pop_all::<1>();
        assert_eq!(stack.pop_slice(1).len(), 1);
        assert_eq!(std::iter::from_fn(|| stack.pop()).count(), 3);
    }
}
