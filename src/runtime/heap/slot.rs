//! Building a large value in place.

/// Fills a vacant slot. An assignment would first park the value on the stack, to drop what is not there.
#[inline(always)]
pub(crate) fn fill<T>(slot: &mut Option<T>, value: T) {
    debug_assert!(slot.is_none());
    std::mem::forget(slot.replace(value));
}
