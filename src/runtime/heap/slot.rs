//! Building a large value in place, and dropping it there.

/// Fills a vacant slot. An assignment would first park the value on the stack, to drop what is not there.
#[inline(always)]
pub(crate) fn fill<T>(slot: &mut Option<T>, value: T) {
    debug_assert!(slot.is_none());
    std::mem::forget(slot.replace(value));
}

/// A plain `None` would be built on the stack and copied whole, which stalls the processor.
#[inline(always)]
pub(crate) fn vacate<T>(slot: &mut Option<T>) {
    *slot = const { None };
}
